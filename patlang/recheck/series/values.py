"""The exact value of a formula at one size. Where patlang has a convention, this has no value."""

import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from math import comb, factorial
from typing import NoReturn

from ..rejection import RejectedError, require, spend
from ..syntax.formulas import (
    Addition,
    Bound,
    Bracket,
    Call,
    Formula,
    Measure,
    Multiplication,
    Number,
    Parenthesised,
    Power,
    Variable,
)
from ..syntax.tokens import walk
from .polynomials import bits

RELATIONS: dict[str, Callable[[Fraction, Fraction], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Point:
    """The values of the variables. A subclass may also know those of sequences."""

    def __init__(self, variables: Mapping[str, int]) -> None:
        self.variables = variables

    def measure(self, measure: Measure) -> Fraction:
        """The value of `count`, or the like, at this size."""
        return self._reject(measure)

    def term(self, index: int) -> Fraction:
        """The a(index) of a recurrence."""
        return self._reject(f"a({index})")

    def _reject(self, formula: object) -> NoReturn:
        place = "".join(f", at {name} = {value}" for name, value in self.variables.items())
        raise RejectedError(f"the checker cannot work out {formula}{place}")

    def admits(self, bounds: Sequence[Bound]) -> bool:
        """Whether all the bounds hold here."""
        return all(
            RELATIONS[bound.relation](self.value(bound.left), self.value(bound.right))
            for bound in bounds
        )

    def integer(self, formula: Formula) -> int:
        value = self.value(formula)
        require(value.denominator == 1, f"{formula} is not a whole number")
        return value.numerator

    def value(self, formula: Formula) -> Fraction:
        spend(5)
        match formula:
            case Number(number):
                return Fraction(number)
            case Variable(name) if name in self.variables:
                return Fraction(self.variables[name])
            case Parenthesised(body):
                return self.value(body)
            case Bracket(bound):
                return Fraction(self.admits([bound]))
            case Addition(summands):
                values = ((-1 if s.negative else 1) * self.value(s.formula) for s in summands)
                return sum(values, Fraction(0))
            case Multiplication():
                return self._product(formula)
            case Power(base, exponent):
                return self._power(self.value(base), self.integer(exponent), formula)
            case Measure():
                return self.measure(formula)
            case Call(function, arguments):
                return self._call(function, [self.integer(inner) for inner in arguments], formula)
        return self._reject(formula)

    def _product(self, formula: Multiplication) -> Fraction:
        """A bracket that is false makes its product 0, even if another factor has no value."""
        multipliers = [factor.formula for factor in formula.factors if not factor.divides]
        if any(isinstance(factor, Bracket) and not self.value(factor) for factor in multipliers):
            return Fraction(0)
        total = Fraction(1)
        for factor in formula.factors:
            total *= self._power(self.value(factor.formula), -1 if factor.divides else 1, formula)
        return total

    def _power(self, base: Fraction, exponent: int, formula: Formula) -> Fraction:
        if base == 0 and exponent < 0:
            self._reject(formula)
        spend(bits(base) * abs(exponent))
        return base**exponent

    def _call(self, function: str, arguments: list[int], formula: Formula) -> Fraction:
        spend(sum(argument * argument for argument in arguments) // 10)
        match function, arguments:
            case "a", [index]:
                return self.term(index)
            case "binomial", [top, bottom]:
                return Fraction(_binomial(top, bottom))
            case "factorial", [m] if m >= 0:
                return Fraction(factorial(m))
            case "catalan", [m] if m >= 0:
                return Fraction(comb(2 * m, m), m + 1)
            case "fibonacci", [m]:
                return Fraction(fibonacci(m))
        return self._reject(formula)


def _binomial(top: int, bottom: int) -> int:
    """0 if bottom < 0, and otherwise top (top - 1) ... (top - bottom + 1) / bottom!."""
    if bottom < 0:
        return 0
    if top >= 0:
        return comb(top, bottom)
    return (-1 if bottom % 2 else 1) * comb(bottom - top - 1, bottom)


def fibonacci(index: int) -> int:
    """F(0) = 0, F(1) = 1, and F(m + 2) = F(m + 1) + F(m) for every integer m."""
    spend(abs(index) + index * index // 1_000)
    current, following = 0, 1
    for _ in range(abs(index)):
        current, following = following, current + following
    return -current if index < 0 and index % 2 == 0 else current


def require_bounds_on(sizes: Collection[str], bounds: Sequence[Bound]) -> None:
    """The range speaks only of these sizes. A proof may never need to work it out."""
    names = {node.name for node in walk(tuple(bounds)) if isinstance(node, Variable)}
    require(names <= set(sizes), "the range has a variable that is no size")
