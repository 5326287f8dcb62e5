"""A seed gives the objects that it always gave, and large sizes are drawn or refused."""

import json
from itertools import accumulate, combinations, product
from pathlib import Path
from random import Random

import pytest

import patlang
from patlang.methods.enumeration.path_formulas import paths_by_formula
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import Step

# What `patlang.sample` gave at commit bbd7887.
RELEASED = json.loads((Path(__file__).parent.parent / "released/samples.json").read_text("utf-8"))


@pytest.mark.parametrize("case", RELEASED, ids=lambda case: f"{case['on']}, {case['n']}")
def test_a_seed_gives_the_objects_that_the_release_gave(case):
    arguments = {name: argument for name, argument in case.items() if name != "objects"}
    drawn = [x if isinstance(x, str) else list(x) for x in patlang.sample(**arguments)]
    assert drawn == case["objects"]


@pytest.mark.parametrize(
    ("rises", "floor", "end"),
    [
        ((1, -1), 0, 0),
        ((0, -1, 1), 0, 0),
        ((1, -1, -1), -2, -2),
        ((2, -1), 0, 0),
        ((3, -1, 0), 0, 0),
        ((2, -3, 0), None, 2),
        ((1, -1), None, -3),
        ((1, -1), 0, None),
        ((1, 0, -1), 0, None),
    ],
)
def test_the_formula_ranks_paths_in_the_order_of_their_steps(rises, floor, end):
    steps = tuple(map(Step, "ABC", rises))
    for length in range(7):
        expected = []
        for path in product(steps, repeat=length):
            heights = list(accumulate((step.rise for step in path), initial=0))
            if (floor is None or min(heights) >= floor) and end in (None, heights[-1]):
                expected.append("".join(step.name for step in path))
        ranked = paths_by_formula(Paths(steps, (1,) * len(steps), floor, end), length)
        assert list(map(ranked.path, range(ranked.count))) == expected


def test_words_that_are_drawn_ahead_leave_the_generator_as_if_they_were_not():
    chance, naive, expected = Random(1), Random(1), []
    while len(expected) < 3:
        word = tuple(naive.sample(range(1, 8), 7))
        if not any(a < b < c for a, b, c in combinations(word, 3)):
            expected.append(word)
    assert patlang.sample("permutations avoiding 1-2-3", 7, count=3, seed=chance) == expected
    assert chance.random() == naive.random()


@pytest.mark.parametrize("family", ["dyck", "motzkin"])
def test_a_path_of_size_ten_thousand(family):
    (path,) = patlang.sample(family, 10_000, seed=1)
    assert patlang.compile("n", family)(path) == 10_000


@pytest.mark.parametrize(
    ("family", "n"),
    [
        ("dyck", 10**6),
        ("dyck avoiding UUU", 10**4),
        ("nondecreasing_dyck", 10**4),
        ("permutations avoiding 2-4-1-3", 10**4),
    ],
)
def test_a_sample_that_is_too_large_is_refused(family, n):
    with pytest.raises(patlang.LimitError):
        patlang.sample(family, n)
