"""The families of words by their definitions, and order patterns by trying every set of places."""

from functools import cache
from itertools import combinations, pairwise, permutations, product

from hypothesis import strategies as st


def _ranks(letters):
    return tuple(sorted(set(letters)).index(letter) for letter in letters)


def count(pattern, word):
    """The occurrences of an order pattern such as "2-13"."""
    blocks = pattern.split("-")
    wanted = _ranks("".join(blocks))
    is_adjacent = [place > 0 for block in blocks for place in range(len(block))][1:]
    return sum(
        _ranks([word[i] for i in places]) == wanted
        and all(
            j == i + 1 for (i, j), tied in zip(pairwise(places), is_adjacent, strict=True) if tied
        )
        for places in combinations(range(len(word)), len(wanted))
    )


def ascents(word):
    return sum(x < y for x, y in pairwise(word))


def _compositions(n):
    if n == 0:
        return [()]
    return [(part, *rest) for part in range(1, n + 1) for rest in _compositions(n - part)]


@cache
def members(family, n):
    """The words of a family that have the size n."""
    if family == "compositions":
        return _compositions(n)
    if family == "permutations":
        return list(permutations(range(1, n + 1)))
    if family == "binary_words":
        return list(product((0, 1), repeat=n))
    if family.startswith("words("):
        return list(product(range(1, int(family[6:-1]) + 1), repeat=n))
    sequences = list(product(*(range(i + 1) for i in range(n))))
    later = range(1, n)
    if family == "catalan_words":
        return [w for w in sequences if all(w[i] <= w[i - 1] + 1 for i in later)]
    if family == "ascent_sequences":
        return [w for w in sequences if all(w[i] <= ascents(w[:i]) + 1 for i in later)]
    if family == "set_partitions":
        growing = [w for w in sequences if all(w[i] <= max(w[:i]) + 1 for i in later)]
        return [tuple(x + 1 for x in w) for w in growing]
    assert family == "inversion_sequences"
    return sequences


@st.composite
def order_patterns(draw, longest=4, dashes=("", "-", "-")):
    """A consecutive, vincular or classical pattern, perhaps with equal letters."""
    first, *rest = _ranks(draw(st.lists(st.integers(1, 4), min_size=2, max_size=longest)))
    return str(first + 1) + "".join(f"{draw(st.sampled_from(dashes))}{x + 1}" for x in rest)
