"""What one would write without patlang. Nothing here imports it."""

import re
from collections import Counter, defaultdict
from itertools import combinations_with_replacement, product


def lookahead(pattern):
    """A function that lists the overlapping matches of a pattern, at most one from each point."""
    return re.compile(f"(?={pattern.replace('(', '(?:')})").findall


def hyperscan_counter(pattern):
    """A function that counts the matches of a pattern in bytes, by Hyperscan."""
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

# For each order pattern, the sums of path patterns that its count equals. Spaces part the terms.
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
    claims = [(shape, side.split()) for shape, sides in THEOREMS.items() for side in sides]
    finders = {pattern: lookahead(pattern) for _, side in claims for pattern in side}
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
    """The order pattern of some letters: 5 2 5 gives 2 1 2."""
    letters = sorted(set(window))
    return tuple(letters.index(x) + 1 for x in window)


def _f(word, k):
    """The paper's bijection f, from a faro word over 1..k to a dispersed Dyck path."""
    runs = [0] + [1, 1, 0] * (k - 1)
    i = 0
    while i < len(word):
        if i + 1 < len(word) and word[i] > word[i + 1]:
            runs[3 * word[i] - 4] += 1
            runs[3 * word[i + 1] - 2] += 1
            i += 2
        else:
            runs[3 * word[i] - 3] += 1
            i += 1
    return "".join("FUD"[i % 3] * run for i, run in enumerate(runs))


def sage_distribution():
    """The distribution of UUDU on Dyck paths as a function of n. The import is not timed."""
    import passagemath_combinat  # noqa: F401 (it sets Sage up)
    from sage.combinat.dyck_word import DyckWords

    find = lookahead("UUDU")
    return lambda n: dict(Counter(len(find("".join("DU"[x] for x in w))) for w in DyckWords(n)))


def recursion_distribution(n):
    """The distribution of UUDU on the Dyck paths of semilength n.

    It keeps a polynomial for each height and number of steps of the pattern that are matched.
    """
    from flint import fmpz_poly

    next_state = {"U": [1, 2, 2, 1], "D": [0, 0, 3, 0]}
    cells = {(0, 0): fmpz_poly([1])}
    for steps_left in reversed(range(2 * n)):
        following = defaultdict(fmpz_poly)
        for (height, state), polynomial in cells.items():
            if height < steps_left:
                following[height + 1, next_state["U"][state]] += (
                    polynomial.left_shift(1) if state == 3 else polynomial
                )
            if height:
                following[height - 1, next_state["D"][state]] += polynomial
        cells = following
    return {i: int(paths) for i, paths in enumerate(sum(cells.values()).coeffs()) if paths}
