"""What one would write without patlang. Nothing here imports it."""

import re
from collections import Counter, defaultdict
from itertools import combinations_with_replacement, product


def lookahead(pattern):
    """Counts overlapping matches, as long as at most one starts at each point."""
    return re.compile(f"(?={pattern.replace('(', '(?:')})").findall


def hyperscan_counter(pattern):
    import hyperscan

    database = hyperscan.Database()
    database.compile([pattern.encode()])

    def count(data):
        matches = 0

        def on_match(*_):
            nonlocal matches
            matches += 1

        database.scan(data, on_match)
        return matches

    return count


LINE_LOOP = """
import re, sys
find = re.compile("(?=DD(?:UD)*UU)").findall
for line in open(sys.argv[1]):
    print(len(find(line)))
"""

THEOREMS = {
    (1, 1): ["FF"],
    (2, 1): ["UU", "DD"],
    (1, 2): ["DD(UD)*UU DD(UD)*D DD(UD)*F F(UD)+F F(UD)*UU"],
    (1, 1, 1): ["FFF"],
    (1, 1, 2): ["FF(UD)+F FF(UD)*UU"],
    (1, 2, 2): ["F(UD)+FF DD(UD)*FF"],
    (1, 2, 1): ["FUU UUU"],
    (2, 1, 2): ["DDF DDD"],
    (1, 3, 2): ["F(UD)+UU U(UD)+UU DD(UD)*UU"],
    (2, 1, 3): ["DD(UD)+F DD(UD)+D DD(UD)*UU"],
    (1, 2, 3): ["DD(UD)*F(UD)*UU DD(UD)*F(UD)+F F(UD)+F(UD)*UU F(UD)+F(UD)+F"],
    **{absent: [""] for absent in [(2, 1, 1), (2, 2, 1), (2, 3, 1), (3, 1, 2), (3, 2, 1)]},
}


def check_theorems(up_to, alphabets):
    """Theorems 2.8 and 2.12, word by word. Returns the number of words."""
    finders = {p: lookahead(p) for sides in THEOREMS.values() for s in sides for p in s.split()}
    claims = [(shape, side.split()) for shape, sides in THEOREMS.items() for side in sides]
    words = 0
    for n, k in product(range(up_to + 1), range(1, alphabets + 1)):
        halves = [combinations_with_replacement(range(1, k + 1), m) for m in (n - n // 2, n // 2)]
        for odd, even in product(*halves):
            word = [0] * n
            word[0::2], word[1::2] = odd, even
            path = _f(word, k)
            counts = {pattern: len(find(path)) for pattern, find in finders.items()}
            shapes = Counter(_shape(word[i : i + m]) for m in (2, 3) for i in range(n - m + 1))
            assert all(shapes[shape] == sum(counts[p] for p in side) for shape, side in claims)
            assert n == 0 or shapes[1, 2] == n - 1 - counts["UU"] - counts["FF"]
            words += 1
    return words


def _shape(window):
    letters = sorted(set(window))
    return tuple(letters.index(x) + 1 for x in window)


def _f(word, k):
    runs = [0] + [1, 1, 0] * (k - 1)
    at = 0
    while at < len(word):
        if at + 1 < len(word) and word[at] > word[at + 1]:
            runs[3 * word[at] - 4] += 1
            runs[3 * word[at + 1] - 2] += 1
            at += 2
        else:
            runs[3 * word[at] - 3] += 1
            at += 1
    return "".join("FUD"[i % 3] * run for i, run in enumerate(runs))


def sage_distribution():
    """Returns the function of n, so that importing Sage is not timed."""
    import passagemath_combinat  # noqa: F401 (it sets Sage up)
    from sage.combinat.dyck_word import DyckWords

    find = lookahead("UUDU")
    return lambda n: dict(Counter(len(find("".join("DU"[x] for x in w))) for w in DyckWords(n)))


def recursion_distribution(n):
    """UUDU on Dyck paths: a polynomial for each height and number of steps matched."""
    from flint import fmpz_poly

    after = {"U": [1, 2, 2, 1], "D": [0, 0, 3, 0]}
    cells = {(0, 0): fmpz_poly([1])}
    for left in reversed(range(2 * n)):
        following = defaultdict(fmpz_poly)
        for (height, state), value in cells.items():
            if height < left:
                following[height + 1, after["U"][state]] += (
                    value.left_shift(1) if state == 3 else value
                )
            if height:
                following[height - 1, after["D"][state]] += value
        cells = following
    return {i: int(c) for i, c in enumerate(sum(cells.values()).coeffs()) if c}
