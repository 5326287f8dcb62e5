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
from patlang.algebra.formulas.compare import RadicalFormula
from patlang.support.errors import PatlangError, shorten
from patlang.support.limits import Limits

_ZERO = f.Integer(0)
_ONE = f.Integer(1)
# So many binomials are amended one at a time, before all are amended together.
_MOST_AMENDED_ALONE = 4
# A formula's lowest term is looked for this far past twice the degree of the true one.
_SPARE_ORDERS = 10

_BinomialChange = Callable[[f.Formula], f.Formula]


class _Amendment(NamedTuple):
    """A formula under another convention, and what to tell the user if it holds."""

    formula: f.Formula
    remark: str


def remark_on_binomials(formula: f.Formula, holds: Callable[[f.Formula], bool]) -> str:
    """What to add to a refutation if the formula `holds` with other values at negative tops."""
    for amendment in _amendments_of_binomials(formula):
        with suppress(PatlangError):
            if holds(amendment.formula):
                return f"; {amendment.remark}"
    return ""


def _amendments_of_binomials(formula: f.Formula) -> Iterator[_Amendment]:
    """The formula with binomial(a, b) for a < 0 taken to be 0, or to be 1 where a = b."""
    binomials = list(dict.fromkeys(filter(_is_binomial, f.walk(formula))))
    if not binomials:
        return
    # One binomial alone is the better advice, where it will do.
    for binomial in reversed(binomials[-_MOST_AMENDED_ALONE:]):
        top, bottom = f.parts(binomial)
        name = shorten(f.spell(binomial))
        top_is_natural = f.Bracket(top, ">=", _ZERO)
        yield _Amendment(
            _change_binomials(formula, _zero_at_negative_top, only=binomial),
            f"here {name} has a negative top and is not 0: "
            f"the first terms agree if you multiply it by {shorten(f.spell(top_is_natural))}",
        )
        on_negative_diagonal = f.times(f.Bracket(top, "=", bottom), f.Bracket(top, "<", _ZERO))
        yield _Amendment(
            _change_binomials(formula, partial(f.plus, on_negative_diagonal), only=binomial),
            f"here {name} has a negative top and is 0, not 1: "
            f"the first terms agree if you add {shorten(f.spell(on_negative_diagonal))} to it",
        )
    yield _Amendment(
        _change_binomials(formula, _zero_at_negative_top),
        "here a binomial has a negative top and is not 0: "
        "the first terms agree if you multiply each binomial(a, b) by [a >= 0]",
    )
    yield _Amendment(
        _change_binomials(formula, _one_on_the_diagonal),
        "here a binomial has a negative top: the first terms agree if you write each "
        "binomial(a, b) as [a = b] + [a > b][a >= 0] binomial(a, b)",
    )


def _is_binomial(part: f.Formula) -> bool:
    return isinstance(part, f.Call) and part.function == "binomial"


def _change_binomials(
    formula: f.Formula, change: _BinomialChange, only: f.Formula | None = None
) -> f.Formula:
    """The formula with `change` applied to each outermost binomial, or `only` to that one."""
    if not _is_binomial(formula):
        return f.map_parts(formula, lambda part: _change_binomials(part, change, only))
    return change(formula) if only is None or formula == only else formula


def _zero_at_negative_top(binomial: f.Formula) -> f.Formula:
    """[a >= 0] binomial(a, b)."""
    top, _ = f.parts(binomial)
    return f.times(f.Bracket(top, ">=", _ZERO), binomial)


def _one_on_the_diagonal(binomial: f.Formula) -> f.Formula:
    """[a = b] + [a > b][a >= 0] binomial(a, b)."""
    top, bottom = f.parts(binomial)
    off_diagonal = f.times(f.Bracket(top, ">", bottom), _zero_at_negative_top(binomial))
    return f.plus(f.Bracket(top, "=", bottom), off_diagonal)


def remark_on_series(
    formula: f.Formula, variables: tuple[str, ...], terms: Coefficients, order: int, limits: Limits
) -> str:
    """What to add to a refutation if the formula nearly gives the true `terms` below `order`.

    It may be off by a power of a variable, by its constant term, or by its terms with k = 0.
    """
    for amendment in _amendments_of_series(formula, variables, terms, limits):
        with suppress(PatlangError):
            if not RadicalFormula(variables, amendment.formula, limits).against_terms(terms, order):
                return f"; {amendment.remark}"
    return ""


def _amendments_of_series(
    formula: f.Formula, variables: tuple[str, ...], terms: Coefficients, limits: Limits
) -> Iterator[_Amendment]:
    """The small changes to a formula that may make it give the true `terms`."""
    occurring = [exponents for exponents, coefficient in terms.items() if coefficient]
    if not occurring:
        return
    agree = "the first terms agree if you"
    true_lowest = min(occurring, key=lambda exponents: (order_of(variables, exponents), exponents))
    with suppress(PatlangError):
        # The first term in which the formula differs from 0 is its lowest.
        order = 2 * sum(true_lowest) + _SPARE_ORDERS
        lowest = RadicalFormula(variables, formula, limits).against_terms({}, order)
        if lowest and lowest.exponents and lowest.exponents != true_lowest:
            pairs = zip(true_lowest, lowest.exponents, strict=True)
            factor = _laurent_monomial(variables, [true - stated for true, stated in pairs])
            remark = f"{agree} multiply the formula by {f.spell(factor)}"
            if "y" in f.variables(factor):
                remark = f"the power of y is k: {remark}"
            yield _Amendment(f.times(factor, formula), remark)
    if "y" in variables:
        yield _Amendment(
            f.minus(formula, f.substitute(formula, {"y": _ZERO})),
            f"k is at least 1, so y^0 has no terms: {agree} subtract the formula's value at y = 0",
        )
    else:
        yield _Amendment(f.plus(formula, _ONE), f"the series starts at n = 0: {agree} add 1")
        yield _Amendment(f.minus(formula, _ONE), f"{agree} subtract 1")


def _laurent_monomial(variables: tuple[str, ...], exponents: list[int]) -> f.Formula:
    """The product of the variables to these powers, written as a fraction such as x^2/y."""
    numerator: list[tuple[int, f.Formula]] = []
    denominator: list[tuple[int, f.Formula]] = []
    for name, exponent in zip(variables, exponents, strict=True):
        base = f.Variable(name)
        power = base if abs(exponent) == 1 else f.Power(base, f.Integer(abs(exponent)))
        if exponent > 0:
            numerator.append((1, power))
        elif exponent < 0:
            denominator.append((-1, power))
    if not numerator:
        numerator.append((1, _ONE))
    return f.Product((*numerator, *denominator))
