"""Refutations that rest only on a convention, which a paper may have chosen otherwise.

The claim is tried again under the other convention, on its first terms. If it then holds, the
refutation says so. The verdict stays as it is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from patlang.algebra.equations.system import Coefficients, order_of
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.compare import Closed
from patlang.support.errors import PatlangError, shorten
from patlang.support.limits import Limits

_ZERO, _ONE = f.Integer(0), f.Integer(1)


class Reading(NamedTuple):
    """A formula under another convention, and what to tell the user if it holds."""

    formula: f.Formula
    remark: str


def remark_on_binomials(formula: f.Formula, holds: Callable[[f.Formula], bool]) -> str:
    """What to add to a refutation if the formula `holds` with other values at negative tops."""
    for reading in _binomial_readings(formula):
        with suppress(PatlangError):
            if holds(reading.formula):
                return f"; {reading.remark}"
    return ""


def _binomial_readings(formula: f.Formula) -> Iterator[Reading]:
    binomials = list(dict.fromkeys(filter(_is_binomial, f.walk(formula))))[::-1]
    if not binomials:
        return
    # One binomial alone is the better advice, where it will do.
    for own in binomials[:4]:
        top, bottom = f.parts(own)
        name, natural = shorten(f.spell(own)), f.Bracket(top, ">=", _ZERO)
        yield Reading(
            _changed(formula, partial(_if_equal, own, _zero_below)),
            f"here {name} has a negative top and is not 0: "
            f"the first terms agree if you multiply it by {shorten(f.spell(natural))}",
        )
        corner = f.times(f.Bracket(top, "=", bottom), f.Bracket(top, "<", _ZERO))
        yield Reading(
            _changed(formula, partial(_if_equal, own, partial(f.plus, corner))),
            f"here {name} has a negative top and is 0, not 1: "
            f"the first terms agree if you add {shorten(f.spell(corner))} to it",
        )
    yield Reading(
        _changed(formula, _zero_below),
        "here a binomial has a negative top and is not 0: "
        "the first terms agree if you multiply each binomial(a, b) by [a >= 0]",
    )
    yield Reading(
        _changed(formula, _one_on_the_diagonal),
        "here a binomial has a negative top: the first terms agree if you write each "
        "binomial(a, b) as [a = b] + [a > b][a >= 0] binomial(a, b)",
    )


def _is_binomial(part: f.Formula) -> bool:
    return isinstance(part, f.Call) and part.function == "binomial"


def _changed(formula: f.Formula, change: Callable[[f.Formula], f.Formula]) -> f.Formula:
    """With each binomial changed."""
    if _is_binomial(formula):
        return change(formula)
    return f.mapped(formula, lambda part: _changed(part, change))


def _if_equal(
    chosen: f.Formula, change: Callable[[f.Formula], f.Formula], binomial: f.Formula
) -> f.Formula:
    return change(binomial) if binomial == chosen else binomial


def _zero_below(binomial: f.Formula) -> f.Formula:
    return f.times(f.Bracket(f.parts(binomial)[0], ">=", _ZERO), binomial)


def _one_on_the_diagonal(binomial: f.Formula) -> f.Formula:
    top, bottom = f.parts(binomial)
    off = f.times(f.Bracket(top, ">", bottom), _zero_below(binomial))
    return f.plus(f.Bracket(top, "=", bottom), off)


def remark_on_series(
    formula: f.Formula, variables: tuple[str, ...], terms: Coefficients, order: int, limits: Limits
) -> str:
    """What to add to a refutation if the formula gives the `terms` below `order`, but for a
    power of a variable, its constant term, or its terms with k = 0.
    """
    for reading in _series_readings(formula, variables, terms, limits):
        with suppress(PatlangError):
            if not Closed(variables, reading.formula, limits).against_terms(terms, order):
                return f"; {reading.remark}"
    return ""


def _series_readings(
    formula: f.Formula, variables: tuple[str, ...], terms: Coefficients, limits: Limits
) -> Iterator[Reading]:
    if not any(terms.values()):
        return
    agree = "the first terms agree if you"
    occurring = [exponents for exponents, coefficient in terms.items() if coefficient]
    true = min(occurring, key=lambda exponents: (order_of(variables, exponents), exponents))
    with suppress(PatlangError):
        # The first term in which the formula differs from 0 is its lowest.
        lowest = Closed(variables, formula, limits).against_terms({}, 2 * sum(true) + 10)
        if lowest and lowest.exponents and lowest.exponents != true:
            gaps = [a - b for a, b in zip(true, lowest.exponents, strict=True)]
            factor = _monomial(variables, gaps)
            remark = f"{agree} multiply the formula by {f.spell(factor)}"
            if "y" in f.variables(factor):
                remark = f"the power of y is k: {remark}"
            yield Reading(f.times(factor, formula), remark)
    if "y" in variables:
        yield Reading(
            f.minus(formula, f.substitute(formula, {"y": _ZERO})),
            f"k is at least 1, so y^0 has no terms: {agree} subtract the formula's value at y = 0",
        )
    else:
        yield Reading(f.plus(formula, _ONE), f"the series starts at n = 0: {agree} add 1")
        yield Reading(f.minus(formula, _ONE), f"{agree} subtract 1")


def _monomial(variables: tuple[str, ...], exponents: list[int]) -> f.Formula:
    factors: list[tuple[int, f.Formula]] = []
    for name, exponent in zip(variables, exponents, strict=True):
        if exponent:
            base = f.Variable(name)
            power = base if abs(exponent) == 1 else f.Power(base, f.Integer(abs(exponent)))
            factors.append((1 if exponent > 0 else -1, power))
    factors.sort(key=lambda factor: -factor[0])
    return f.Product(tuple(factors if factors[0][0] > 0 else [(1, _ONE), *factors]))
