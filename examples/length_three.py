"""The generating functions of the eight patterns of length 3 that occur in faro words.

The paper leaves them as an exercise. x marks the length, y the alphabet's size and t the pattern.
Run: python examples/length_three.py
"""

import patlang

for pattern in ["111", "112", "122", "121", "212", "132", "213", "123"]:
    series = patlang.generating_function(pattern, "faro_words")
    # The closed form is a claim like any other, so it can be held to the words themselves.
    claim = f"gf({pattern}) = {series.closed_form} on faro_words"
    by_listing = patlang.check(claim, exhaustive=True)
    print(f"{pattern}: {series.status}, and {by_listing.verdict} by enumeration")
    print(f"    {series.closed_form}")
