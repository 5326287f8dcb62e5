"""Order patterns on long words, and guards on long paths."""

import random
from dataclasses import replace
from itertools import combinations, product
from math import comb

import numpy as np
import pytest

import patlang
from patlang.api.context import family_named, scope_of
from patlang.objects.families.kind import Condition
from patlang.objects.maps import factors
from patlang.objects.maps.rules import Guard, Indexed
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.reading import longword
from patlang.support.meter import Meter


def order_patterns(length):
    for letters in product(range(1, length + 1), repeat=length):
        if set(letters) == set(range(1, max(letters) + 1)):
            for cuts in (
                own for i in range(1, length) for own in combinations(range(1, length), i)
            ):
                ends = zip((0, *cuts), (*cuts, length), strict=True)
                yield OrderPattern(tuple(letters[a:b] for a, b in ends))


def naive_count(pattern, word):
    letters = [letter for block in pattern.blocks for letter in block]
    joined = [i > 0 for block in pattern.blocks for i in range(len(block))]
    return sum(
        all(at[i] == at[i - 1] + 1 for i, own in enumerate(joined) if own)
        and [sorted({word[j] for j in at}).index(word[i]) + 1 for i in at] == letters
        for at in combinations(range(len(word)), len(letters))
    )


def test_each_method_for_long_words_agrees_with_the_definition():
    chance = random.Random(0)
    short = [*order_patterns(2), *order_patterns(3)]
    for pattern in short * 2 + chance.sample(list(order_patterns(4)), 80):
        word = chance.choices(range(chance.choice([2, 5, 20])), k=11)
        ranks, expected = longword.ranks_of(np.array(word)), naive_count(pattern, word)
        # Few letters favour the method that fixes their values, and many favour any other.
        for length, distinct in ((11, 1), (11, 10**6), (10**30, 10**6)):
            assert longword.best_method(pattern, length, distinct).count(ranks) == expected, pattern


def test_classical_patterns_on_words_of_ten_thousand_letters():
    n = 10_000
    falling = list(range(n, 0, -1))
    assert patlang.compile("inversions")(falling) == comb(n, 2)
    assert patlang.compile("6-5-4-3-2-1")(falling) == comb(n, 6) > 2**64
    assert patlang.compile("1-3-2")([1, *falling[:-1]]) == comb(n - 1, 2)
    assert patlang.compile("3-21")(falling) == comb(n - 1, 2)
    assert patlang.compile("2-4-1-3")([x for x in (2, 4, 1, 3) for _ in range(2500)]) == 2500**4
    with pytest.raises(patlang.LimitError, match="too many places"):
        patlang.compile("2-4-1-3")(falling)


FAMILIES = ["dyck", "grand_dyck", "paths(U=2, D=-1, E=-3, F=0)"]
GUARDS = [
    *[
        "UDUUDD",
        "^UU",
        "DD$",
        "@2UD",
        "@(odd)UUU",
        "@(-2)DU",
        "U{2}D{2}",
        "U^mD^mU^m",
        "U^mD^m@0",
        "@1U^mD^mU",
    ],
    *["U{m}D{m}U", "UU balanced DD$", "^U balanced D U", "@(even)UU balanced DDU"],
]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_guard_on_a_factor_is_the_pattern_on_that_factor(family):
    chance, free = random.Random(0), family_named(family, scope_of((), None))
    paths = replace(free.base, floor=None, end=None)
    free = replace(free, base=paths)
    names = [step.name for step in paths.steps]
    for pattern in GUARDS if len(names) == 2 else ["UD", "@3D", "U balanced DD", "@(odd)F^mU^m"]:
        terms = patlang.compile(pattern, family)._linear.flat
        guard = Guard(None, free.restricted(Condition(terms, "!=", "absent")))
        path = str(patlang.sample(family, 30, seed=chance)[0])
        test = factors.GuardTest(guard, Indexed(path, paths), Meter(free.limits, "cells", ""))
        for _ in range(150):
            start, end = sorted(chance.choices(range(0, len(path) + 1, 2), k=2))
            expected = not guard.family.defect(path[start:end], None)
            assert test.passes(start, end) == expected, (pattern, path, start, end)


@pytest.mark.parametrize("pattern", ["UDUUDD", "@1UD$", "DU^mD^m", "DU balanced D"])
@pytest.mark.parametrize("left", ["U a D b", "a U b D"])
def test_a_guard_does_not_read_a_long_path_again_and_again(pattern, left):
    right = left.replace("a", "same(a)").replace("b", "same(b)")
    rules = [f"{left} -> {right} if a {test} {pattern}" for test in ("contains", "avoids")]
    text = "\n    ".join(["map same: dyck -> dyck", "empty -> empty", *rules])
    path = "U" * 700 + "UD" * 700 + "D" * 700
    limits = patlang.Limits(cells=500_000)
    assert patlang.apply_map("same", path, definitions=patlang.define(text), limits=limits) == path
