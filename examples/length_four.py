"""Past the paper: which consecutive patterns of length 4 does f carry to patterns on paths?

An identity for one is only checked, since the prover reads patterns up to length 3.
Run: python examples/length_four.py [PATTERN...]
"""

import sys
from itertools import product

import patlang

# In a faro word no letter exceeds the one two places on.
PATTERNS = [
    f"{a}{b}{c}{d}"
    for a, b, c, d in product(range(1, 5), repeat=4)
    if a <= c and b <= d and len({a, b, c, d}) == max(a, b, c, d)
]

if __name__ == "__main__":
    for pattern in sys.argv[1:] or PATTERNS:
        identities = patlang.discover(f"f({pattern})", alternatives=1)
        if identities:
            best = identities[0]
            print(f"{best.claim}  # {best.verdict}")
        else:
            why = "certain" if identities.certain else "the search ran out"
            print(f"# f({pattern}): none among these candidates ({why})")
