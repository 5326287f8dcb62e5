"""The permutations that avoid 3-2-1 or 1-2-3, against a listing that knows nothing of codes."""

import re
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang

LARGEST = 7


def shape(letters):
    return "".join(str(sorted(letters).index(letter) + 1) for letter in letters)


@cache
def avoiders(avoided, n):
    if n == 0:
        return [()]
    longer = [(*w[:i], n, *w[i:]) for w in avoiders(avoided, n - 1) for i in range(n)]
    return [w for w in longer if all(shape(three) != avoided for three in combinations(w, 3))]


def records(word, choose):
    return sum(letter == choose(word[: i + 1]) for i, letter in enumerate(word))


NAMED = {
    "left_to_right_maxima": lambda word: records(word, max),
    "left_to_right_minima": lambda word: records(word, min),
    "right_to_left_maxima": lambda word: records(word[::-1], max),
    "right_to_left_minima": lambda word: records(word[::-1], min),
    "first_letter": lambda word: word[0] if word else 0,
}


def value(statistic, word):
    if statistic in NAMED:
        return NAMED[statistic](word)
    if statistic.isdigit():
        length = len(statistic)
        return sum(shape(word[i : i + length]) == statistic for i in range(len(word) - length + 1))
    signature = "".join("U" if x < y else "D" for x, y in pairwise(word))
    return len(re.findall(f"(?={statistic})", signature))


def family_of(avoided):
    return f"permutations avoiding {'-'.join(avoided)}"


@st.composite
def classes_with_statistics(draw):
    avoided = draw(st.sampled_from(["321", "123"]))
    windows = st.integers(2, 6).flatmap(lambda m: st.sampled_from(avoiders(avoided, m))).map(shape)
    signatures = st.from_regex(r"\^?[UD]{1,4}\$?", fullmatch=True)
    statistics = st.one_of(windows, signatures, st.sampled_from(list(NAMED)))
    return avoided, draw(statistics), draw(statistics), draw(st.integers(0, 2))


@settings(max_examples=25)
@given(classes_with_statistics())
def test_tables_and_verdicts_are_those_of_a_listing(case):
    avoided, statistic, restriction, most = case
    family = f"{family_of(avoided)} where {restriction} <= {most}"
    members = [
        [word for word in avoiders(avoided, n) if value(restriction, word) <= most]
        for n in range(LARGEST + 1)
    ]
    table = patlang.table(statistic, family, up_to=LARGEST)
    assert [dict(row.counts) for row in table.rows] == [
        Counter(value(statistic, word) for word in words) for words in members
    ]
    failures = [
        len(word)
        for words in members
        for word in words
        if value(statistic, word) != value(restriction, word)
    ]
    verdict = patlang.check(f"{statistic} = {restriction} on {family}")
    if failures:
        assert verdict.counterexample.n == failures[0]
    else:
        assert verdict.verdict != "checked"


@pytest.mark.parametrize("avoided", ["321", "123"])
def test_each_counter_is_right_on_each_path(avoided):
    from patlang.objects.builtin.holes import hole_code
    from patlang.objects.patterns.order_pattern import OrderPattern
    from patlang.support.limits import Limits

    code = hole_code(frozenset({tuple(map(int, avoided))}))
    paths = {word: code.encode(word) for word in avoiders(avoided, 6)}
    assert all(code.decode(path) == (word, None) for word, path in paths.items())
    for pattern in permutations(range(1, 5)):
        counter = code.counter(OrderPattern((pattern,)), Limits())
        assert all(counter(path) == value(shape(pattern), word) for word, path in paths.items())


@pytest.mark.parametrize(
    "claim",
    [
        "code(left_to_right_maxima) = UD on permutations avoiding 3-2-1",
        "code(left_to_right_minima) = UD on permutations avoiding 1-2-3",
        "132 ~ 213 on permutations avoiding 3-2-1",
        "11 + (4-3-2-1) = 0 on permutations avoiding 3-2-1",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        ("21 on permutations avoiding 1-2-3 ~ DU + DD on dyck", 2),
        ("code(21) = DU + DDD on permutations avoiding 3-2-1", 2),
        ("1-2-3 = 0 on permutations avoiding 3-2-1", 3),
        ("4-3-2-1 = 0 on permutations avoiding 1-2-3", 4),
        ("D_(>=2) = D on permutations avoiding 3-2-1", 2),
        ("count = catalan(n) on permutations avoiding 3-2-1, 2-1-4-3", 4),
        ("567891234 = 0 on permutations avoiding 3-2-1", 9),
    ],
)
def test_refuted(claim, n):
    assert patlang.check(claim).counterexample.n == n


def test_a_large_sample_is_in_its_class():
    (word,) = patlang.sample("permutations avoiding 1-2-3, (132)", n=40, seed=1)
    assert sorted(word) == list(range(1, 41))
    assert value("132", tuple(word)) == 0
    assert not any(x < y < z for x, y, z in combinations(word, 3))
