"""A kind whose code carries a grammar, against a listing that knows no grammar."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations
from math import comb

import pytest

import patlang
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Code, Kind, Size
from patlang.objects.families.listing import list_batches
from patlang.objects.families.paths import Paths
from patlang.objects.families.step_grammar import StepGrammar
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import step_weight_counter
from patlang.objects.statistics.statistic import LENGTH, N
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# A separable permutation in prefix notation: F is a letter, U a direct sum and D a skew sum.
STEPS = (Step("U", 1), Step("D", 1), Step("F", -1))
FREE = Paths(STEPS, (0, 0, 1), None, None)
START, ANY, NOT_DIRECT, NOT_SKEW = range(4)
DIRECT, SKEW = ("U", NOT_DIRECT, ANY), ("D", NOT_SKEW, ANY)
SUMS = StepGrammar((((), (ANY,)), (("F",), DIRECT, SKEW), (("F",), SKEW), (("F",), DIRECT)))


def decode(path):
    blocks = []
    for step in reversed(path):
        if step == "F":
            blocks.append((1,))
            continue
        left, right = blocks.pop(), blocks.pop()
        if step == "U":
            blocks.append(left + tuple(letter + len(left) for letter in right))
        else:
            blocks.append(tuple(letter + len(right) for letter in left) + right)
    return (blocks[0] if blocks else ()), None


def counter(statistic, limits):
    """Each direct sum makes one ascent, and each skew sum one descent."""
    if statistic in (N, LENGTH):
        return step_weight_counter(STEPS, [0, 0, 1])
    if weights := {((1, 2),): [1, 0, 0], ((2, 1),): [0, 1, 0]}.get(
        getattr(statistic, "blocks", None)
    ):
        return step_weight_counter(STEPS, weights)
    raise NotApplicableError(f"{statistic} cannot be read off the sums")


def is_separable(word):
    quadruples = combinations(word, 4)
    return not any(c < a < d < b or b < d < a < c for a, b, c, d in quadruples)


@cache
def naive_separable(n):
    return [word for word in permutations(range(1, n + 1)) if is_separable(word)]


def descents(word):
    return sum(a > b for a, b in pairwise(word))


@patlang.family(contains=is_separable, code=Code(FREE, (), counter, decode, grammar=SUMS), up_to=6)
def separable(n):
    raise AssertionError("the objects must come from the grammar")


class ByGrammar(Kind):
    """The least that a kind must have. This one is only listed, so it needs no test."""

    steps = None

    def __init__(self, code):
        self._code = code

    def why_not_member(self, candidate, k):
        return None

    def size(self, member):
        return len(member)

    @property
    def code(self):
        return self._code


def listed(code, n, ranks=None):
    family = Family("by grammar", ByGrammar(code), (), Limits())
    return [word for batch in list_batches(family, Size(n), ranks) for word in batch.objects()]


RESTRICTIONS = {
    "separable": lambda word: True,
    "separable where 21 = 2": lambda word: descents(word) == 2,
    "separable where 21 <= 1": lambda word: descents(word) <= 1,
    # No automaton tests these two.
    "separable where 21 = (12)": lambda word: 2 * descents(word) == max(len(word) - 1, 0),
    "separable avoiding 3-2-1": lambda word: all(
        not a > b > c for a, b, c in combinations(word, 3)
    ),
}


def members(family, n):
    return [word for word in naive_separable(n) if RESTRICTIONS[family](word)]


@pytest.mark.parametrize("n", range(8))
def test_the_listing_has_each_object_once(n):
    assert sorted(listed(separable.code, n)) == naive_separable(n)


def test_any_range_of_ranks_is_that_part_of_the_listing():
    whole = listed(separable.code, 9)
    assert len(set(whole)) == 41586
    for ranks in (range(1), range(17, 9000), range(20790, 20800), range(41585, 41586)):
        assert listed(separable.code, 9, ranks) == whole[ranks.start : ranks.stop]


def test_left_recursion_and_nonterminals_that_spell_nothing():
    grammar = StepGrammar((((), (0, "F"), (0, "U", "F"), (1, "F")), ((1, "D"),)))
    code = Code(FREE, (), counter, lambda path: (tuple(map(ord, path)), None), grammar=grammar)
    assert len(set(listed(code, 6))) == len(listed(code, 6)) == 2**6


@pytest.mark.parametrize("family", RESTRICTIONS)
def test_tables(family):
    for n in (0, 1, 5, 6):
        row = patlang.distribution("21", family, n, definitions=separable)
        assert row == Counter(map(descents, members(family, n)))


@pytest.mark.parametrize("family", RESTRICTIONS)
def test_listing_with_restrictions(family):
    def descents_by_function(word):
        return descents(word)

    definitions = [separable, patlang.statistic(descents_by_function)]
    row = patlang.distribution("descents_by_function", family, 7, definitions=definitions)
    assert row == Counter(map(descents, members(family, 7)))


def test_a_table_far_beyond_listing():
    row = patlang.distribution("21", "separable where 21 <= 1", 30, definitions=separable)
    assert row == {0: 1, 1: comb(31, 3)}


@pytest.mark.parametrize("family", RESTRICTIONS)
def test_samples_reach_every_object_and_no_other(family):
    words = patlang.sample(family, 5, count=700, seed=1, definitions=separable)
    assert set(words) == set(members(family, 5))


def test_a_large_sample():
    (word,) = patlang.sample("separable where 21 = 2", 60, count=1, seed=1, definitions=separable)
    assert sorted(word) == list(range(1, 61))
    assert descents(word) == 2


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("12 + 21 = n - 1 for n >= 1 on separable", "proved"),
        ("12 = n - 3 on separable where 21 = 2", "proved"),
        ("12 = n - 3 on separable where 21 >= 2", "refuted"),
        ("12 ~ 21 on separable", "proved"),
        ("12 ~ 21 on separable where 21 <= 2", "refuted"),
        ("gf(count) = (3 - x - sqrt(1 - 6x + x^2))/2 on separable", "proved"),
        ("count = catalan(n) on separable", "refuted"),
        ("count = catalan(n) on separable avoiding 1-3-2", "checked"),
    ],
)
def test_verdicts(claim, status):
    assert patlang.check(claim, definitions=separable).verdict == status


def test_a_code_that_contradicts_itself_is_refused():
    with pytest.raises(ValueError, match="nonterminal 1"):
        StepGrammar(((("U", 1),),))
    with pytest.raises(ValueError, match="spells L"):
        Code(FREE, (), counter, grammar=StepGrammar(((("L",),),)))
    with pytest.raises(ValueError, match="floor"):
        Code(replace(FREE, floor=0), (), counter, grammar=SUMS)
