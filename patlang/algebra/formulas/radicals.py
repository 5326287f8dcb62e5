"""Exact arithmetic with rational functions and square roots, nested or not.

The elements are series in x and y whose part of each order is a function of all the variables. They
form an ordered field, in which the sign is that of the lowest term, and a square root is the
positive one. A root becomes a new generator only if the field does not hold it already, so each
element has one form, and only zero has the numerator 0.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint.utils.flint_exceptions import DomainError

from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    by_power,
    clear_denominators,
    ring,
)
from patlang.algebra.equations.system import SIZE_VARIABLES, Coefficients

# What Python spends to make one term and to read one, in the steps of an `AlgebraMeter`.
_STEPS_TO_MAKE_TERM = 1000
_STEPS_TO_READ_TERM = 200
_MAX_ROOTS = 6


class RadicalElement(NamedTuple):
    """A quotient in lowest terms. No root is squared in `top`, and none occurs in `bottom`."""

    top: Polynomial
    bottom: Polynomial

    def __neg__(self) -> RadicalElement:
        return RadicalElement(-self.top, self.bottom)

    def __bool__(self) -> bool:
        return not self.top.is_zero()


class LowestPart(NamedTuple):
    """The lead of a series: its nonzero part of least order. That of x t + x + x^2 is x (t + 1)."""

    order: Fraction
    part: RadicalElement


class _Root(NamedTuple):
    """A square root that is a generator of the field."""

    square: Polynomial
    lead: LowestPart


class RadicalField:
    """The rational functions of `variables`, and the square roots taken so far."""

    def __init__(self, variables: tuple[str, ...], meter: AlgebraMeter) -> None:
        self.meter = meter
        self._variable_count = len(variables)
        self._size_indices = [i for i, name in enumerate(variables) if name in SIZE_VARIABLES]
        self._ring = ring([*variables, *(f"root {i}" for i in range(_MAX_ROOTS))])
        self._one = self._ring.constant(1)
        self._roots: dict[int, _Root] = {}

    def polynomial(self, terms: Coefficients) -> RadicalElement:
        self.meter.spend(_STEPS_TO_MAKE_TERM * len(terms))
        return RadicalElement(*clear_denominators(self._ring, terms))

    def number(self, value: int) -> RadicalElement:
        return self._over_one(self._ring.constant(value))

    def add(self, a: RadicalElement, b: RadicalElement) -> RadicalElement:
        times = self.meter.times
        common = self.meter.gcd(a.bottom, b.bottom)
        left, right = b.bottom / common, a.bottom / common
        return self._quotient(times(a.top, left) + times(b.top, right), times(a.bottom, left))

    def multiply(self, a: RadicalElement, b: RadicalElement) -> RadicalElement:
        return self._quotient(self._times(a.top, b.top), self.meter.times(a.bottom, b.bottom))

    def divide(self, a: RadicalElement, b: RadicalElement) -> RadicalElement:
        """a / b. The roots leave the denominator by conjugates, the last one first."""
        if not b:
            raise ZeroDivisionError
        top, bottom = self._times(a.top, b.bottom), b.top
        while (index := self._last_root(bottom)) is not None:
            low, high = by_power(bottom, index)
            conjugate = low - high * self._ring.gen(index)
            top, bottom = self._times(top, conjugate), self._times(bottom, conjugate)
        return self._quotient(top, self.meter.times(bottom, a.bottom))

    def power(self, base: RadicalElement, exponent: int) -> RadicalElement:
        """An integer power, by repeated squaring."""
        is_variable = base.bottom.is_one() and base.top in self._ring.gens()[: self._variable_count]
        if exponent >= 0 and is_variable:
            return self._over_one(base.top**exponent)
        power = self.number(1)
        for bit in f"{abs(exponent):b}":
            power = self.multiply(power, power)
            if bit == "1":
                power = self.multiply(power, base)
        return power if exponent >= 0 else self.divide(self.number(1), power)

    def sqrt(self, a: RadicalElement) -> RadicalElement:
        """The positive square root of an element that is not negative."""
        root = self._root_in_field(a, self._variable_count + len(self._roots))
        if root is not None:
            return -root if self.is_negative(root) else root
        # The root of top/bottom is that of top * bottom, over a positive denominator.
        scale = self._over_one(-a.bottom if self._is_negative(a.bottom) else a.bottom)
        square = self.multiply(a, self.multiply(scale, scale))
        order, part = self.lead(square)
        lead = None if part == square else self.sqrt(part)
        # The root of the lead may have enlarged the field by just what was missing.
        if (
            lead is not None
            and self._root_in_field(a, self._variable_count + len(self._roots)) is not None
        ):
            return self.sqrt(a)
        self.meter.require(len(self._roots) < _MAX_ROOTS)
        index = self._variable_count + len(self._roots)
        root = self._over_one(self._ring.gen(index))
        self._roots[index] = _Root(square.top, LowestPart(order / 2, lead if lead else root))
        return self.divide(root, scale)

    def is_negative(self, a: RadicalElement) -> bool:
        """Whether the lowest term is negative."""
        return bool(a) and self._is_negative(a.top) != self._is_negative(a.bottom)

    def is_rational(self, a: RadicalElement) -> bool:
        """Whether the element has no square root in it."""
        return self._last_root(a.top) is None

    def conjugate(self, a: RadicalElement) -> RadicalElement:
        """The element with the sign of its last root changed."""
        index = self._last_root(a.top) or 0
        low, high = by_power(a.top, index)
        return RadicalElement(low - high * self._ring.gen(index), a.bottom)

    def lead(self, a: RadicalElement) -> LowestPart:
        """The lead of an element that is not zero, however high its order."""
        top, bottom = self._lead(a.top), self._lead(a.bottom)
        return LowestPart(top.order - bottom.order, self.divide(top.part, bottom.part))

    def _over_one(self, polynomial: Polynomial) -> RadicalElement:
        return RadicalElement(polynomial, self._one)

    def _quotient(self, top: Polynomial, bottom: Polynomial) -> RadicalElement:
        common = self.meter.gcd(top, bottom)
        if bottom.leading_coefficient() < 0:
            common = -common
        return RadicalElement(top / common, bottom / common)

    def _last_root(self, polynomial: Polynomial) -> int | None:
        """The index of the last root that a polynomial has, or None if it has none."""
        degrees = polynomial.degrees()
        return next((index for index in reversed(self._roots) if degrees[index] > 0), None)

    def _times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """The product, with the square of each root replaced by its value."""
        product = self.meter.times(a, b)
        for index, root in reversed(self._roots.items()):
            while product.degrees()[index] > 1:
                high, low = divmod(product, self._ring.gen(index) ** 2)
                product = low + self.meter.times(high, root.square)
        return product

    def _norm(self, a: Polynomial, b: Polynomial, index: int) -> Polynomial:
        """(a + b r)(a - b r) for the root r."""
        return self._times(a, a) - self._times(self._times(b, b), self._roots[index].square)

    def _is_negative(self, polynomial: Polynomial) -> bool:
        """Whether a + b r is negative, by induction on its last root r."""
        index = self._last_root(polynomial)
        if index is None:
            lowest = self._lead(polynomial).part.top
            return lowest.coefficient(len(lowest) - 1) < 0
        a, b = by_power(polynomial, index)
        negative = self._is_negative(b)
        if a.is_zero() or self._is_negative(a) == negative:
            return negative
        # The signs differ, and that of the larger square wins.
        return negative == self._is_negative(self._norm(a, b, index))

    def _lead(self, polynomial: Polynomial) -> LowestPart:
        """The lead of a + b r, which is not zero, by induction on its last root r."""
        index = self._last_root(polynomial)
        if index is None:
            self.meter.spend(_STEPS_TO_READ_TERM * len(polynomial))
            monomials = polynomial.monoms()
            orders = [sum(powers[i] for i in self._size_indices) for powers in monomials]
            least = min(orders)
            lowest = {
                monomials[i]: polynomial.coefficient(i)
                for i, order in enumerate(orders)
                if order == least
            }
            return LowestPart(Fraction(int(least)), self._over_one(self._ring.from_dict(lowest)))
        a, b = by_power(polynomial, index)
        factor = self._lead(b)
        root = self._roots[index].lead
        right = LowestPart(factor.order + root.order, self.multiply(factor.part, root.part))
        if a.is_zero():
            return right
        left = self._lead(a)
        if left.order != right.order:
            return left if left.order < right.order else right
        total = self.add(left.part, right.part)
        if total:
            return LowestPart(left.order, total)
        # The leads of a and b r cancel. Then those of the conjugate a - b r do not.
        norm = self._lead(self._norm(a, b, index))
        return LowestPart(
            norm.order - left.order, self.divide(norm.part, self.add(left.part, left.part))
        )

    def _root_in_field(self, a: RadicalElement, below: int) -> RadicalElement | None:
        """A square root of `a` that uses only the generators before `below`, if there is one."""
        square = self.meter.times(a.top, a.bottom)
        scale = self._over_one(a.bottom)
        if below == self._variable_count:
            try:
                return self._quotient(square.sqrt(), a.bottom)
            except (DomainError, ValueError):
                return None
        index = below - 1
        root = self._over_one(self._ring.gen(index))
        if square.degrees()[index] < 1:
            # The square root is u or u r, for some u without the root r.
            u = self._root_in_field(a, index)
            if u is not None:
                return u
            u = self._root_in_field(self.multiply(a, self.multiply(root, root)), index)
            return None if u is None else self.divide(u, root)
        # If (u + v r)^2 = low + high r, the norm is a square n^2, and 4 u^2 is 2 (low ± n).
        low, high = by_power(square, index)
        norm = self._root_in_field(self._over_one(self._norm(low, high, index)), index)
        if norm is None:
            return None
        for n in (norm, -norm):
            twice_u_squared = self.add(self._over_one(low), n)
            twice_u = self._root_in_field(self.add(twice_u_squared, twice_u_squared), index)
            if twice_u:
                top = self.add(twice_u_squared, self.multiply(self._over_one(high), root))
                return self.divide(top, self.multiply(twice_u, scale))
        return None
