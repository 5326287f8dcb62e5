"""Write a pattern, count it, and see where it occurs. Run: python examples/write_a_pattern.py"""

import patlang

# DD, then a maximal run of UD (perhaps empty), then UU.
pattern = patlang.compile("DD(UD)*UU")
path = "UUDDUDUDUUDDUUDD"

print(f"{pattern} occurs {pattern(path)} times in {path}:")
print(pattern.draw(path))
print("Dyck paths of semilength 8, by its count:", patlang.distribution("DD(UD)*UU", "dyck", 8))
