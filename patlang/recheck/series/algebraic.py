"""One algebraic series R, and the rational functions of R and the variables.

All of them lie in one field: that of the Laurent series in x whose coefficients are rational
functions of y/x and of the marks. So each that is not 0 has an order, and has *lowest terms*.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from ..rejection import RejectedError, require, spend
from .polynomials import Polynomial, R, X, product, term


class Approximation(NamedTuple):
    """All the terms of a series that have an order less than `precision`."""

    terms: Polynomial
    precision: float


class Root:
    """Lemma 24. The series R that is a root of `equation`, and begins with the given terms.

    By Hensel's lemma there is one, if those terms come near enough to solving the equation.
    """

    def __init__(self, equation: Polynomial, start: Approximation) -> None:
        self.equation = equation
        self._start = start
        self._degree = equation.degree(R)
        is_monic = self._degree > 0 and equation.coefficient(R, self._degree) == term(1)
        require(is_monic, "the equation of R does not start with a power of R")
        is_integral = equation.order() >= 0 and start.terms.order() >= 0
        require(is_integral, "the equation or the first terms of R have a negative order")
        require(not start.terms.degree(R), "the first terms of R have R in them")

        slope = self._at_start(equation.derivative(R), start.precision)
        require(slope, "too few first terms are given to tell R from the other roots")
        error = self._at_start(equation, start.precision + slope.order())
        require(not error, "the first terms of R do not solve its equation")

    def _at_start(self, polynomial: Polynomial, order: float) -> Polynomial:
        """The terms below this order, with the first terms of R put for R. It is Horner's rule."""
        total = Polynomial()
        for exponent in range(polynomial.degree(R), -1, -1):
            needed = self._start.terms.below(order - total.order())
            total = (total * needed + polynomial.coefficient(R, exponent)).below(order)
        return total

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial of the same value at R, and of a lower degree than the equation."""
        while (degree := polynomial.degree(R)) >= self._degree:
            multiple = polynomial.coefficient(R, degree) * term(1, R=degree - self._degree)
            polynomial -= multiple * self.equation
        return polynomial

    def approximate(self, polynomial: Polynomial) -> Approximation:
        """Lemma 25. As many terms of a polynomial in R as the first terms of R determine."""
        with_root = polynomial - polynomial.coefficient(R, 0)
        if not with_root:
            return Approximation(polynomial, inf)
        precision = self._start.precision + with_root.order()
        return Approximation(self._at_start(polynomial, precision), precision)

    def lowest_terms(self, polynomial: Polynomial) -> Polynomial:
        """The terms of least order of a polynomial in R. They show that it is not 0."""
        terms = self.approximate(polynomial).terms
        if not terms:
            raise RejectedError("too few first terms are given to show that a series is not 0")
        return terms.below(terms.order() + 1)


@dataclass(frozen=True, eq=False)
class Series:
    """`top` over the product of the factors in `bottom`. None of those is 0 at R.

    The factors are kept apart so that sums need no greatest common divisors to stay small.
    """

    root: Root
    top: Polynomial
    bottom: Counter[Polynomial] = field(default_factory=Counter)

    def is_zero(self) -> bool:
        """True only if the series is 0. If the equation of R is irreducible, also the converse."""
        return not self.root.reduce(self.top)

    def __add__(self, other: Series) -> Series:
        common = self.bottom | other.bottom
        return Series(self.root, self._top_over(common) + other._top_over(common), common)

    def _top_over(self, bottom: Counter[Polynomial]) -> Polynomial:
        """The numerator that goes with a multiple of the denominator."""
        top = self.top
        for factor in (bottom - self.bottom).elements():
            top = self.root.reduce(top * factor)
        return top

    def __neg__(self) -> Series:
        return Series(self.root, -self.top, self.bottom)

    def __sub__(self, other: Series) -> Series:
        return self + -other

    def __mul__(self, other: Series | Polynomial) -> Series:
        if isinstance(other, Polynomial):
            other = Series(self.root, other)
        top = self.root.reduce(self.top * other.top)
        return Series(self.root, top, self.bottom + other.bottom)

    def __truediv__(self, other: Series | Polynomial) -> Series:
        if isinstance(other, Polynomial):
            other = Series(self.root, other)
        # This rejects the proof unless the divisor is seen not to be 0.
        self.root.lowest_terms(other.top)
        return self * Series(self.root, product(other.bottom.elements()), Counter([other.top]))

    def __pow__(self, exponent: int) -> Series:
        spend(abs(exponent))
        one = power = Series(self.root, term(1))
        for _ in range(abs(exponent)):
            power *= self
        return power if exponent >= 0 else one / power

    def order(self) -> float:
        """The order of a series, which must be seen not to be 0."""
        below = sum(self.root.lowest_terms(factor).order() for factor in self.bottom.elements())
        return self.root.lowest_terms(self.top).order() - below

    def sign(self) -> int:
        """The sign of its lowest term. It must have just one, or the sign would be a convention."""
        below = product(map(self.root.lowest_terms, self.bottom.elements()))
        lowest = self.root.lowest_terms(self.top).exact_quotient(below) or Polynomial()
        require(len(lowest.terms) == 1, "a square root has no single lowest term to give its sign")
        return 1 if sum(lowest.terms.values()) > 0 else -1

    def as_polynomial(self) -> Polynomial | None:
        """The series as a polynomial in the variables, or None if it is not seen to be one."""
        quotient: Polynomial | None = self.root.reduce(self.top)
        for factor in self.bottom.elements():
            if quotient:
                quotient = quotient.exact_quotient(factor)
        if quotient is None or any(exponents[R] for exponents in quotient.terms):
            return None
        return quotient

    def first_terms(self, order: int) -> Polynomial:
        """Lemma 26. The terms below this order, of a series in x alone.

        This is long division. Throughout, the series is terms + rest/bottom.
        """
        bottom = product(self.bottom.elements())
        lowest = self.root.lowest_terms(bottom)
        needed = order + lowest.order()
        terms = Polynomial()
        rest = self.top
        while (known := self.root.approximate(rest)).terms.below(needed):
            next_term = known.terms.below(known.terms.order() + 1).exact_quotient(lowest)
            # The quotient is the next term of the series, which is a number times a power of x.
            assert next_term is not None
            terms += next_term
            rest -= next_term * bottom
        require(known.precision >= needed, "too few first terms are given for the small sizes")
        return terms


class Derivation:
    """Lemma 27. The operator x d/dx, which multiplies the coefficient of x^n by n."""

    def __init__(self, of_root: Series) -> None:
        self._of_root = of_root
        vanishes = self._of_polynomial(of_root.root.equation).is_zero()
        require(vanishes, "the derivative of R does not fit its equation")

    def _of_polynomial(self, polynomial: Polynomial) -> Series:
        """The chain rule."""
        direct = Series(self._of_root.root, polynomial.derivative(X) * term(1, x=1))
        through_root = polynomial.derivative(R)
        return direct + self._of_root * through_root if through_root else direct

    def __call__(self, series: Series) -> Series:
        """The quotient rule, for one factor of the denominator at a time."""
        total = self._of_polynomial(series.top) * Series(series.root, term(1), series.bottom)
        for factor, exponent in series.bottom.items():
            total -= series * self._of_polynomial(factor) * term(exponent) / factor
        return total
