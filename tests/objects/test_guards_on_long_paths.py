"""Testing the guards of rules on the factors of long paths."""

import random
from dataclasses import replace

import pytest

import patlang
from patlang.api.context import family_named, scope_of
from patlang.objects.families.kind import Condition
from patlang.objects.maps import guard_tests
from patlang.objects.maps.rules import Guard, IndexedPath
from patlang.support.meter import Meter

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
    chance = random.Random(0)
    free = family_named(family, scope_of((), None))
    paths = replace(free.base, floor=None, end=None)
    free = replace(free, base=paths)
    names = [step.name for step in paths.steps]
    for pattern in GUARDS if len(names) == 2 else ["UD", "@3D", "U balanced DD", "@(odd)F^mU^m"]:
        terms = patlang.compile(pattern, family)._linear.flat
        guard = Guard(None, free.restricted(Condition(terms, "!=", "absent")))
        path = str(patlang.sample(family, 30, seed=chance)[0])
        test = guard_tests.GuardTest(
            guard, IndexedPath(path, paths), Meter(free.limits, "cells", "")
        )
        for _ in range(150):
            start, end = sorted(chance.choices(range(0, len(path) + 1, 2), k=2))
            expected = not guard.family.why_not_member(path[start:end], None)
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
