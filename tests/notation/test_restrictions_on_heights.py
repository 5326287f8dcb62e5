"""A restriction after `heights of` is put on the paths or on their words."""

import operator
import re
from itertools import pairwise, product

import pytest
from user_names import check

import patlang

WARNING = patlang.PatlangWarning
SIZES = range(7)


def catalan_words(n):
    words = product(*(range(i + 1) for i in range(n)))
    return [word for word in words if all(b <= a + 1 for a, b in pairwise(word))]


def count_pairs(word, relation):
    return sum(relation(a, b) for a, b in pairwise(word))


def ascents(word):
    return count_pairs(word, operator.lt)


def descents(word):
    return count_pairs(word, operator.gt)


def levels(word):
    return count_pairs(word, operator.eq)


def peaks_of_path(word):
    return len(word) - ascents(word)


def terms(keeps):
    return ", ".join(str(sum(map(keeps, catalan_words(n)))) for n in SIZES)


def assert_holds_and_reads_back(claim):
    verdict = check(claim)
    assert verdict.verdict == "checked"
    assert check(verdict.claim) == verdict


ON_WORDS = [
    ("asc = 1", lambda word: ascents(word) == 1),
    ("1 = asc", lambda word: ascents(word) == 1),
    ("either = 2", lambda word: ascents(word) + descents(word) == 2),
    ("12 + 11 = 2", lambda word: ascents(word) + levels(word) == 2),
    ("2 = 01 + 00", lambda word: ascents(word) + levels(word) == 2),
    ("1 = 21", lambda word: descents(word) == 1),
    ("1 = 10", lambda word: descents(word) == 1),
    ("2*10 = 2", lambda word: descents(word) == 1),
    ("n - 11 = 3", lambda word: len(word) - levels(word) == 3),
    ("length - asc = most", lambda word: len(word) - ascents(word) == 3),
    ("asc = (21)", lambda word: ascents(word) == descents(word)),
    ("product(10, 01) = 2", lambda word: ascents(word) * descents(word) == 2),
]


@pytest.mark.parametrize("family", ["heights of U in dyck", "catalan_words"])
@pytest.mark.parametrize(("condition", "keeps"), ON_WORDS)
def test_a_pattern_on_words_is_one_wherever_it_stands(condition, keeps, family):
    assert_holds_and_reads_back(f"count = {terms(keeps)} on {family} where {condition}")
    assert_holds_and_reads_back(f"count({condition}) = {terms(keeps)} on {family}")


@pytest.mark.parametrize(
    ("family", "keeps"),
    [
        ("heights of U in dyck avoiding either", lambda word: not ascents(word) + descents(word)),
        (
            "heights of U in dyck where UD = 2, des = 1",
            lambda word: peaks_of_path(word) == 2 and descents(word) == 1,
        ),
        ("heights of U in dyck where UD <= most", lambda word: peaks_of_path(word) <= 3),
        ("heights of U in dyck where UD <= 12", lambda word: True),
        ("heights of U in dyck where 10*1 - n >= 6", lambda word: len(word) <= 4),
        ("heights of U in (dyck where length = 4)", lambda word: len(word) == 2),
        ("heights of U in (dyck) where length = 4", lambda word: len(word) == 4),
        ("(heights of U in dyck) where length = 4", lambda word: len(word) == 4),
        (
            "(heights of U in dyck avoiding UDU) where height = 1",
            lambda word: max(word, default=0) == 1 and not levels(word),
        ),
    ],
)
def test_a_restriction_is_on_the_paths_or_on_the_words(family, keeps):
    assert_holds_and_reads_back(f"count = {terms(keeps)} on {family}")


@pytest.mark.parametrize(
    "clause", ["where length = n", "where height <= 1", "where peaks = 1", "avoiding descents"]
)
def test_a_restriction_with_both_meanings_is_on_the_paths_and_warns(clause):
    def counts(family):
        return patlang.table(None, family, up_to=5).to_oeis()

    with pytest.warns(WARNING) as caught:
        typed = counts(f"heights of U in dyck {clause}")
    same, other = re.search("write (.*) for that, or (.*) for the", str(caught[0].message)).groups()
    assert counts(same) == typed != counts(other) == counts(f"catalan_words {clause}")
