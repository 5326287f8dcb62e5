"""Polynomials with exact coefficients. Only the exponent of R may not be negative."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import inf
from operator import add, sub

from ..rejection import spend

# R is the algebraic series, x marks n, y marks k, and the others mark statistics.
VARIABLES = ("R", "x", "y", "t", "u", "v", "w")
R, X, Y, FIRST_MARK = range(4)

# The exponent of each variable.
Monomial = tuple[int, ...]
Rational = int | Fraction

# A product of two numbers of so many bits is one more unit of work.
_BITS_PER_UNIT = 1_000


def monomial(**exponents: int) -> Monomial:
    return tuple(exponents.get(name, 0) for name in VARIABLES)


def order_of(exponents: Monomial) -> int:
    """The *order* of a monomial: its degree in x and y together."""
    return exponents[X] + exponents[Y]


def bits(number: Rational) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


class Polynomial:
    """The sum of some terms. It is never changed, and keeps no coefficient that is 0."""

    def __init__(self, terms: Iterable[tuple[Monomial, Rational]] = ()) -> None:
        totals: dict[Monomial, Rational] = {}
        for exponents, coefficient in terms:
            totals[exponents] = totals.get(exponents, 0) + coefficient
        self.terms = {exponents: total for exponents, total in totals.items() if total}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    @cached_property
    def _weight(self) -> int:
        """The work of reading it, which grows with the lengths of its numbers."""
        return len(self.terms) + sum(map(bits, self.terms.values())) // _BITS_PER_UNIT

    def __add__(self, other: Polynomial) -> Polynomial:
        spend(3 + self._weight + other._weight)
        return Polynomial([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> Polynomial:
        return Polynomial((exponents, -number) for exponents, number in self.terms.items())

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        spend(5 + self._weight * other._weight)
        return Polynomial(
            (tuple(map(add, exponents, other_exponents)), number * other_number)
            for exponents, number in self.terms.items()
            for other_exponents, other_number in other.terms.items()
        )

    def degree(self, variable: int) -> int:
        """The greatest exponent of a variable. It is 0 for the polynomial 0."""
        return max((exponents[variable] for exponents in self.terms), default=0)

    def order(self) -> float:
        """The least order of a term, which is infinite if there is none."""
        return min(map(order_of, self.terms), default=inf)

    def below(self, order: float) -> Polynomial:
        """The terms of less than this order."""
        return Polynomial(term for term in self.terms.items() if order_of(term[0]) < order)

    def coefficient(self, variable: int, exponent: int) -> Polynomial:
        """What this power of a variable is multiplied by."""
        spend(3 + len(self.terms) // 2)
        return Polynomial(
            (_with_exponent(exponents, variable, 0), number)
            for exponents, number in self.terms.items()
            if exponents[variable] == exponent
        )

    def derivative(self, variable: int) -> Polynomial:
        return Polynomial(
            (_with_exponent(powers, variable, powers[variable] - 1), number * powers[variable])
            for powers, number in self.terms.items()
        )

    def exact_quotient(self, divisor: Polynomial) -> Polynomial | None:
        """The polynomial that gives this one when multiplied by `divisor`, or None if none does.

        This is long division. Throughout, self = quotient * divisor + rest.
        """
        leading = max(divisor.terms)
        least = list(map(sub, self._least_exponents(), divisor._least_exponents()))
        quotient = Polynomial()
        rest = self
        while rest:
            highest = max(rest.terms)
            exponents = tuple(map(sub, highest, leading))
            if any(exponent < bound for exponent, bound in zip(exponents, least, strict=True)):
                return None
            term = Polynomial([(exponents, _divide(rest.terms[highest], divisor.terms[leading]))])
            quotient += term
            rest -= term * divisor
        return quotient

    def _least_exponents(self) -> list[int]:
        return [min(column) for column in zip(*self.terms, strict=True)]


def _with_exponent(exponents: Monomial, variable: int, exponent: int) -> Monomial:
    return (*exponents[:variable], exponent, *exponents[variable + 1 :])


def _divide(top: Rational, bottom: Rational) -> Rational:
    """The quotient; as an `int` if it is whole, since those are far quicker."""
    quotient = Fraction(top, bottom)
    return quotient.numerator if quotient.denominator == 1 else quotient


def term(coefficient: Rational, **exponents: int) -> Polynomial:
    """A polynomial of one term: `term(3, x=2)` is 3x^2."""
    return Polynomial([(monomial(**exponents), coefficient)])


ONE = term(1)


def product(factors: Iterable[Polynomial]) -> Polynomial:
    total = ONE
    for factor in factors:
        total *= factor
    return total
