"""The kernel method, against paths that are counted naively."""

from functools import cache
from itertools import combinations
from math import prod

import pytest
from flint import fmpz_mpoly_ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.equations import elimination
from patlang.algebra.equations.polynomials import AlgebraMeter, by_power
from patlang.algebra.equations.quotients import Quotient
from patlang.algebra.equations.shortcuts import characteristic, is_root, products, shortened
from patlang.api.tabulating import _measure
from patlang.methods.series.translation import system
from patlang.support.limits import Limits

CONTEXT = fmpz_mpoly_ctx.get(("G", "x", "t"), "lex")
G, X, T = CONTEXT.gens()
WIDE = dict(zip("ABCUFDEGH", range(4, -5, -1), strict=True))


def naive(rises, floor, end, avoided, pattern, order):
    """The series of the paths by their length and the occurrences of `pattern`."""

    @cache
    def ways(left, height, last):
        if not left:
            return CONTEXT.constant(int(end in (None, height)))
        return sum(
            (
                ways(left - 1, height + rise, (last + step)[-2:])
                * T ** (last + step).endswith(pattern)
                for step, rise in rises.items()
                if (floor is None or height + rise >= floor) and not (last + step).endswith(avoided)
            ),
            0 * X,
        )

    return sum(ways(n, 0, "") * X**n for n in range(order))


def fits(rises, floor, end, avoided, pattern, kind, order=12, limit=20_000):
    steps = ", ".join(f"{step}={rise}" for step, rise in rises.items())
    bounds = f"floor={'none' if floor is None else floor}, end={'any' if end is None else end}"
    family = f"paths({steps}, {bounds})" + f" avoiding {avoided}" * bool(avoided)
    measure = _measure(pattern or None, family, kind, (), None)
    equation = elimination.solve(system(measure), Limits(algebra=limit))
    series = naive(rises, floor, end, avoided or "?", pattern or "?", order)
    series = series.derivative("t").subs({"t": 1}) if kind == "popularity" else series
    total = 0 * X
    for part in reversed(equation.parts()):
        own = CONTEXT.from_dict({(0, *key, 0)[:3]: c for key, c in part.items()})
        total = (total * series + own) % X**order
    return total == 0


@settings(max_examples=settings.default.max_examples // 4)
@given(st.data(), st.sampled_from([0, -1, None]), st.sampled_from([0, 1, None]))
def test_the_kernel_alone_gives_an_equation_that_fits(data, floor, end):
    rises = {"A": 2, "B": data.draw(st.sampled_from([1, 0, -1])), "E": -2}
    words = st.text("ABE", min_size=1, max_size=2)
    avoided, pattern = data.draw(st.sampled_from(["", "AE", "EA", "BB", "ABE"])), data.draw(words)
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
    value = elimination.Kernel._generating_function
    monkeypatch.setattr(elimination.Tower, "equation", lambda tower: tower.meter.require(False))
    monkeypatch.setattr(
        elimination.Kernel, "_generating_function", lambda *given: value(*given)[::-1]
    )
    with pytest.raises(patlang.LimitError):
        fits({"U": 2, "D": -2, "F": 1}, 0, 0, "", "", "distribution", limit=3_000)


@given(st.lists(st.integers(-5, 5).filter(bool), min_size=1, max_size=6), st.data())
def test_products_of_roots(roots, data):
    count, lead = data.draw(st.integers(1, len(roots))), 2 + X
    old = lead * prod(G - root for root in roots)
    new = prod(G - lead * prod(-r for r in chosen) for chosen in combinations(roots, count))
    parts = [old // G**i % G for i in range(len(roots) + 1)]
    assert (
        sum(p * G**i for i, p in enumerate(products(parts, count, AlgebraMeter(Limits(), ""))))
        == new
    )


@pytest.mark.parametrize("hidden", [G + T, 2**40 * G + X**20, G * X**40 + 3**80 * T])
def test_a_short_form_has_the_same_value_even_if_its_digits_mislead(hidden):
    modulus, meter = X * G**3 + T * G - 1, AlgebraMeter(Limits(), "")
    junk = (G + X) ** 3
    value = Quotient(meter, hidden * junk + modulus, modulus.derivative(0) * junk - X * modulus)
    found = shortened(value, modulus)
    assert not Quotient(meter, found.top * value.bottom - value.top * found.bottom).modulo(modulus)
    assert found.top in (hidden, -hidden, value.top)


@pytest.mark.parametrize("lead", [1, -1, 2, "x"])
def test_a_characteristic_polynomial_divides_the_resultant_and_is_checked(lead):
    z, goal, x = fmpz_mpoly_ctx.get(("z", "G", "x"), "lex").gens()
    modulus = (x if lead == "x" else lead) * z**3 + (1 + x) * z - 1
    value = Quotient(AlgebraMeter(Limits(), ""), z**2 + 3 * x, 1 - x * z)
    found = characteristic(value, modulus)
    assert found.degrees()[1] == 3
    assert not modulus.resultant(value.bottom * goal - value.top, 0) % found
    assert not is_root(value, by_power(found + x**40, 1), modulus)


def test_digits_that_mislead_give_no_wrong_equation():
    z, goal, x = fmpz_mpoly_ctx.get(("z", "G", "x"), "lex").gens()
    value = Quotient(AlgebraMeter(Limits(), ""), z)
    # At the first x that is tried, this is also z^2 - 2x.
    assert characteristic(value, z**2 - x - (2**127 - 1)) == goal**2 - x - (2**127 - 1)


def test_a_characteristic_polynomial_in_two_variables():
    z, goal, x, t = fmpz_mpoly_ctx.get(("z", "G", "x", "t"), "lex").gens()
    modulus = (x - t) * z**3 + (1 + x * t) * z - x
    value = Quotient(AlgebraMeter(Limits(), ""), z**2 + 3 * t, 1 - x * z)
    found = characteristic(value, modulus)
    assert found.degrees()[1] == 3
    assert not modulus.resultant(value.bottom * goal - value.top, 0) % found
    assert not is_root(value, by_power(found + t**9, 1), modulus)
