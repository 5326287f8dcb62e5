"""Clearing the divisors that are not hypergeometric, such as motzkin(n), from a formula."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from patlang.algebra.formulas import formula as f

# For each function, how its argument compares with 0 where its value may be 0.
_ZEROS = {"fibonacci": "=", "motzkin": "<", "lucas": None, f.TERM: None}
# A higher power of a divisor is left where it is.
_GREATEST_POWER = 4
_ZERO = f.Integer(0)


class ClearedFormula(NamedTuple):
    """A formula as `numerator` over the product of `divisors`.

    The two are equal wherever each divisor has a value that is not 0.
    """

    numerator: f.Formula
    divisors: list[f.Call]

    @property
    def guards(self) -> list[f.Formula]:
        """For each divisor but a(...), a formula that is 0 only where the divisor has a value, and
        that value is not 0.
        """
        guards: list[f.Formula] = []
        for divisor in dict.fromkeys(self.divisors):
            if divisor.function != f.TERM:
                guards.append(f.times(_ZERO, divisor))
            if relation := _ZEROS[divisor.function]:
                guards.append(f.Bracket(divisor.arguments[0], relation, _ZERO))
        return guards


def clear_divisors(formula: f.Formula) -> ClearedFormula:
    """The formula over a common denominator of Fibonacci, Lucas and Motzkin numbers and a(...)."""
    match formula:
        case f.Addition(terms):
            cleared = [(sign, clear_divisors(term)) for sign, term in terms]
            common: list[f.Call] = []
            for _, term in cleared:
                common += _without(term.divisors, common)
            expanded = (
                (sign, f.times(numerator, *_without(common, divisors)))
                for sign, (numerator, divisors) in cleared
            )
            return ClearedFormula(f.Addition(tuple(expanded)) if common else formula, common)
        case f.Product(factors):
            kept = []
            divisors = []
            for sign, factor in factors:
                rest, taken = clear_divisors(factor) if sign > 0 else _split_divisor(factor)
                kept.append((sign, rest))
                divisors += taken
            return ClearedFormula(f.Product(tuple(kept)), divisors)
        case f.Power(base, f.Integer(power) as exponent) if 0 < power <= _GREATEST_POWER:
            numerator, divisors = clear_divisors(base)
            return ClearedFormula(f.Power(numerator, exponent), divisors * power)
    return ClearedFormula(formula, [])


def _split_divisor(divisor: f.Formula) -> tuple[f.Formula, list[f.Call]]:
    """What is left of a divisor without the factors that can be cleared, and those factors."""
    match divisor:
        case f.Call(function) if function in _ZEROS:
            return f.Integer(1), [divisor]
        case f.Power(base, f.Integer(power) as exponent) if 0 < power <= _GREATEST_POWER:
            rest, calls = _split_divisor(base)
            return f.Power(rest, exponent), calls * power
        case f.Product(factors) if all(sign > 0 for sign, _ in factors):
            parts = [_split_divisor(factor) for _, factor in factors]
            calls = [call for _, taken in parts for call in taken]
            return f.times(*(rest for rest, _ in parts)), calls
    return divisor, []


def _without(factors: Sequence[f.Call], removed: Sequence[f.Call]) -> list[f.Call]:
    """The factors that are left when each of `removed` cancels one copy of itself."""
    left = list(factors)
    for factor in removed:
        if factor in left:
            left.remove(factor)
    return left
