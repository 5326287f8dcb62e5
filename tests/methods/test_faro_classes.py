"""Claims about parts of the faro words and permutations, against their definitions."""

from collections import Counter
from functools import cache
from itertools import combinations, pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang

LARGEST = 8


def shape(letters):
    return "".join(str(sorted(letters).index(letter) + 1) for letter in letters)


@cache
def faro_permutations(n):
    words = []
    for odd in combinations(range(1, n + 1), n - n // 2):
        word = [0] * n
        word[0::2], word[1::2] = odd, sorted(set(range(1, n + 1)) - set(odd))
        words.append(tuple(word))
    return words


def alternates(word):
    return all(x < y if i % 2 else x > y for i, (x, y) in enumerate(pairwise(word)))


NAMED = {
    "alternating": alternates,
    "fixed_points": lambda word: sum(x == i for i, x in enumerate(word, 1)),
    "derangement": lambda word: all(x != i for i, x in enumerate(word, 1)),
    "excedances": lambda word: sum(x > i for i, x in enumerate(word, 1)),
    "first_letter": lambda word: word[0] if word else 0,
}


def value(statistic, word):
    if statistic in NAMED:
        return NAMED[statistic](word)
    length = len(statistic)
    return sum(shape(word[i : i + length]) == statistic for i in range(len(word) - length + 1))


WINDOWS = st.integers(2, 6).flatmap(lambda m: st.sampled_from(faro_permutations(m))).map(shape)


@settings(max_examples=15)
@given(st.one_of(WINDOWS, st.sampled_from(list(NAMED))), WINDOWS)
def test_tables_and_verdicts_are_those_of_a_listing(statistic, avoided):
    family = f"faro_permutations avoiding ({avoided})"
    members = [
        [word for word in faro_permutations(n) if not value(avoided, word)]
        for n in range(LARGEST + 1)
    ]
    assert [dict(row.counts) for row in patlang.table(statistic, family, up_to=LARGEST).rows] == [
        Counter(value(statistic, word) for word in words) for words in members
    ]
    failures = [len(word) for words in members for word in words if value(statistic, word)]
    verdict = patlang.check(f"{statistic} = 0 on {family}")
    assert verdict.verdict != "checked"
    if failures:
        assert verdict.counterexample.n == failures[0]


@pytest.mark.parametrize(
    ("name", "holds"),
    [
        ("surjective", lambda word, k: len(set(word)) == k),
        ("injective", lambda word, k: len(set(word)) == len(word)),
        ("alternating", lambda word, k: alternates(word)),
    ],
)
def test_properties_are_read_off_the_path_of_f(name, holds):
    from patlang.objects.builtin import faro, windows
    from patlang.objects.plugins import BuiltInStatistic
    from patlang.support.limits import Limits

    counter = windows.counter(BuiltInStatistic(name), Limits())
    for n, k in product(range(6), range(1, 5)):
        for word in faro.faro_words(n, k):
            assert counter(faro.f(word, k)) == holds(word, k)


SURJECTIVE = "dispersed where UD = k - 1 avoiding UDUD, ^UD, UD$"
PERMUTATIONS = f"{SURJECTIVE}, UD((?!UD).){{2,}}?UD"
ONTO_SURJECTIVE = "bijection f from faro_words where surjective onto"
FROM_ALTERNATING = "g from faro_permutations where alternating"


@pytest.mark.parametrize(
    "claim",
    [
        f"bijection f from faro_permutations onto {PERMUTATIONS} size 3n - 2 for n >= 1",
        f"bijection f from faro_permutations onto {SURJECTIVE} size 3n - 2 for n >= 1",
        f"injection {FROM_ALTERNATING} size 2n into motzkin size 2n",
        "bijection code from permutations avoiding 1-2-3 onto dyck",
        "bijection code from permutations avoiding 3-2-1 where derangement onto dyck avoiding @0UD",
        "equal faro_permutations and permutations avoiding 3-2-1, (231), (312)",
        "g(1234) = [DF]U*?FU*?FU*?[DF] on faro_permutations",
        "1324 = 0 on faro_permutations avoiding (132)",
        "gf(count) = 1/(1 - x - x^2) on faro_permutations avoiding 2-3-1",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        # An image lacks the size, breaks a condition, has a foreign step, or has the wrong k.
        (f"injection {FROM_ALTERNATING} size 2n into dyck size 2n", 1),
        (f"injection {FROM_ALTERNATING} size 2n into dyck avoiding U^12", 12),
        ("injection g from faro_permutations into paths(U=1, D=-1, size=U) size n/2", 1),
        (
            "injection f from faro_words into dispersed where UD = k size n + 2k - 2",
            0,
        ),
        # An image goes below the floor, or ends elsewhere.
        ("injection g from faro_permutations into paths(U=1, D=-1, F=0, end=1)", 0),
        # A path is missed: it is no code, or that of a word outside the source or the size.
        ("bijection g from faro_permutations onto motzkin", 3),
        ("bijection g from faro_permutations avoiding (123456789) onto dispersed", 9),
        (f"{ONTO_SURJECTIVE} {SURJECTIVE} size n + 2(k - 1)", 0),
        (f"{ONTO_SURJECTIVE} dispersed where UD = k - 1 size n + 2(k - 1) for n >= 1", 1),
        (f"bijection f from faro_permutations onto {PERMUTATIONS} size 3n - 2", 0),
        (
            "bijection f from faro_permutations where n < 0 onto dispersed where UD = k - 1, n = 0",
            0,
        ),
        ("bijection code from permutations avoiding 1-3-2, 1-2-3-4 onto dyck", 4),
        ("count = fibonacci(n + 1) on faro_permutations avoiding 1-3-2", 3),
        ("equal faro_permutations avoiding 2-3-1 and faro_permutations avoiding 2-4-1-3", 4),
        ("equal faro_permutations and permutations avoiding 3-2-1, (231)", 3),
    ],
)
def test_refuted(claim, n):
    assert patlang.check(claim).counterexample.n == n


def test_the_theorem_that_is_assumed_is_not_proved():
    claim = "bijection f from faro_words onto dispersed where UD = k - 1 size n + 2(k - 1)"
    verdict = patlang.check(claim, up_to=3)
    assert verdict.verdict == "checked"
    assert "would assume Theorem 2.7" in verdict.reason
