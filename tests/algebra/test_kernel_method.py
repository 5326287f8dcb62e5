"""The kernel method, against paths that are counted naively."""

from functools import cache

import pytest
from flint import fmpz_mpoly_ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.equations import elimination
from patlang.api.tabulating import requested_measure
from patlang.methods.series.systems import measure_system
from patlang.support.limits import Limits

CONTEXT = fmpz_mpoly_ctx.get(("G", "x", "t"), "lex")
G, X, T = CONTEXT.gens()
WIDE = dict(zip("ABCUFDEGH", range(4, -5, -1), strict=True))


def naive(rises, floor, end, avoided, pattern, order):
    """The series of the paths by their length and the occurrences of the pattern."""

    @cache
    def ways(steps_left, height, last_steps):
        if steps_left == 0:
            return CONTEXT.constant(1 if end in (None, height) else 0)
        total = 0 * X
        for step, rise in rises.items():
            suffix = last_steps + step
            if floor is not None and height + rise < floor:
                continue
            if avoided and suffix.endswith(avoided):
                continue
            weight = T if pattern and suffix.endswith(pattern) else 1
            total += weight * ways(steps_left - 1, height + rise, suffix[-2:])
        return total

    return sum(ways(n, 0, "") * X**n for n in range(order))


def fits(rises, floor, end, avoided, pattern, kind, order=12, limit=20_000):
    steps = ", ".join(f"{step}={rise}" for step, rise in rises.items())
    bounds = f"floor={'none' if floor is None else floor}, end={'any' if end is None else end}"
    family = f"paths({steps}, {bounds})"
    if avoided:
        family += f" avoiding {avoided}"
    measure = requested_measure(pattern if pattern else None, family, kind, (), None)
    equation = elimination.solve(measure_system(measure), Limits(algebra=limit))
    series = naive(rises, floor, end, avoided, pattern, order)
    series = series.derivative("t").subs({"t": 1}) if kind == "popularity" else series
    total = 0 * X
    for part in reversed(equation.parts()):
        coefficient = CONTEXT.from_dict(
            {(0, *exponents, 0)[:3]: number for exponents, number in part.items()}
        )
        total = (total * series + coefficient) % X**order
    return total == 0


@settings(max_examples=settings.default.max_examples // 4)
@given(st.data(), st.sampled_from([0, -1, None]), st.sampled_from([0, 1, None]))
def test_the_kernel_alone_gives_an_equation_that_fits(data, floor, end):
    rises = {"A": 2, "B": data.draw(st.sampled_from([1, 0, -1])), "E": -2}
    words = st.text("ABE", min_size=1, max_size=2)
    avoided = data.draw(st.sampled_from(["", "AE", "EA", "BB", "ABE"]))
    pattern = data.draw(words)
    kind = data.draw(st.sampled_from(["distribution", "popularity"]))
    assume(pattern not in ("AA", "EE"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(elimination.Tower, "equation", lambda tower: tower.meter.require(False))
        try:
            assume(floor is not None or end is not None)
            assert fits(rises, floor, end, avoided, pattern, kind)
        except patlang.LimitError:
            assume(False)


@pytest.mark.parametrize(
    ("rises", "floor", "end", "avoided", "pattern", "kind"),
    [
        (WIDE, 0, 0, "", "", "distribution"),
        (WIDE, 0, 0, "", "DU", "distribution"),
        (WIDE, 0, None, "", "", "distribution"),
        ({"A": 2, "B": 1, "C": 0, "D": -1, "E": -2}, 0, 0, "EAB", "BD", "popularity"),
        ({"U": 2, "D": -3}, None, 0, "", "UD", "distribution"),
    ],
)
def test_long_steps_are_within_the_limit(rises, floor, end, avoided, pattern, kind):
    assert fits(rises, floor, end, avoided, pattern, kind, 16, 200_000)


def test_an_equation_that_the_grammar_contradicts_is_refused(monkeypatch):
    correct = elimination.Kernel._generating_function
    monkeypatch.setattr(elimination.Tower, "equation", lambda tower: tower.meter.require(False))
    monkeypatch.setattr(
        elimination.Kernel, "_generating_function", lambda *arguments: correct(*arguments)[::-1]
    )
    with pytest.raises(patlang.LimitError):
        fits({"U": 2, "D": -2, "F": 1}, 0, 0, "", "", "distribution", limit=3_000)
