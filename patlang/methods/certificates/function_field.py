"""The rational functions of some variables and of one algebraic series R."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    by_power,
    coefficients,
    irreducible_factors,
    ring,
)
from patlang.algebra.equations.system import Coefficients, order_of
from patlang.support.errors import NotApplicableError

# The first generators of the ring: R, and the unknown Z of a polynomial that is to be solved.
R = 0
Z = 1
# Gives a polynomial in the variables that has all the terms of a series below some order.
Expansion = Callable[[int], "Element"]
# The orders to which series are expanded, until one of several candidates stands out.
_ORDERS = (6, 12, 24, 48)


@dataclass(frozen=True, eq=False)
class Element:
    """`top` / `bottom` in lowest terms. `top` is reduced by R's equation, and `bottom` has no R."""

    field: FunctionField
    top: Polynomial
    bottom: Polynomial

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: Element) -> Element:
        times = self.field.meter.times
        top = times(self.top, other.bottom) + times(other.top, self.bottom)
        return self.field.element(top, times(self.bottom, other.bottom))

    def __neg__(self) -> Element:
        return Element(self.field, -self.top, self.bottom)

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Element) -> Element:
        times = self.field.meter.times
        return self.field.element(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: Element) -> Element:
        return self * self.field.inverse(other)

    def __pow__(self, exponent: int) -> Element:
        base = self if exponent >= 0 else self.field.inverse(self)
        power = self.field.number(1)
        for _ in range(abs(exponent)):
            power *= base
        return power


class FunctionField:
    """R is a root of `equation`, which is monic and irreducible. At first R is 0."""

    def __init__(self, variables: tuple[str, ...], meter: AlgebraMeter) -> None:
        self.variables = variables
        self.meter = meter
        self.ring = ring(["R", "Z", *variables])
        self.equation = self.ring.gen(R)
        self.expansion: Expansion = lambda order: self.number(0)

    def element(self, top: Polynomial, bottom: Polynomial | None = None) -> Element:
        top %= self.equation
        if bottom is None:
            return Element(self, top, self.ring.constant(1))
        common = self.meter.gcd(top, bottom)
        return Element(self, top / common, bottom / common)

    def number(self, number: int) -> Element:
        return self.element(self.ring.constant(number))

    def generator(self, name: str) -> Element:
        return self.element(self.ring.gen(self.ring.variable_to_index(name)))

    def laurent(self, terms: Coefficients) -> Element:
        """A polynomial in the variables, whose exponents may be negative."""
        if not terms:
            return self.number(0)
        least = [min(0, *column) for column in zip(*terms, strict=True)]
        raised = {
            (0, 0, *(power - low for power, low in zip(powers, least, strict=True))): number
            for powers, number in terms.items()
        }
        below = {(0, 0, *(-low for low in least)): 1}
        return self.element(self.ring.from_dict(raised), self.ring.from_dict(below))

    def evaluate(self, polynomial: Polynomial, values: Mapping[str, Element]) -> Element:
        """A polynomial of any ring, with values for those generators that are no variables."""
        for index, name in enumerate(polynomial.context().names()):
            if name in values and polynomial.degrees()[index] > 0:
                parts = [self.evaluate(part, values) for part in by_power(polynomial, index)]
                return self._horner(parts, values[name])
        return self.element(polynomial.project_to_context(self.ring))

    def _horner(self, parts: Sequence[Element], value: Element) -> Element:
        total = self.number(0)
        for part in reversed(parts):
            total = total * value + part
        return total

    def inverse(self, element: Element) -> Element:
        """1 over an element, from its characteristic polynomial."""
        if not element:
            raise NotApplicableError("a formula divides by zero")
        if element.top.degrees()[R] <= 0:
            return self.element(element.bottom, element.top)
        norm, *others = by_power(self._norm(self.ring.gen(Z) - element.top), Z)
        cofactor = self._horner(list(map(self.element, others)), self.element(element.top))
        return cofactor * self.element(-element.bottom, norm)

    def _norm(self, polynomial: Polynomial) -> Polynomial:
        if polynomial.degrees()[R] <= 0:
            power: Polynomial = polynomial ** int(self.equation.degrees()[R])
            return power
        return self.meter.resultant(self.equation, polynomial)

    def _shifted_norm(self, polynomial: Polynomial) -> tuple[int, list[Polynomial]]:
        """A number c, and the minimal polynomials of the roots plus cR, which are all distinct."""
        for shift in count():
            factors = irreducible_factors(self._norm(self._shift(polynomial, -shift)))
            in_z = [(factor, power) for factor, power in factors if factor.degrees()[Z]]
            if all(power == 1 for _, power in in_z):
                break
        return shift, [factor for factor, _ in in_z]

    def _shift(self, polynomial: Polynomial, shift: int) -> Polynomial:
        """The polynomial with Z + shift * R in place of Z."""
        root, unknown, *variables = self.ring.gens()
        return polynomial.compose(root, unknown + shift * root, *variables) % self.equation

    def roots(self, polynomial: Polynomial) -> list[Element]:
        """The roots in this field of a square-free polynomial in Z, by Trager's algorithm."""
        shift, factors = self._shifted_norm(polynomial)
        return [
            self._common_root(polynomial, self._shift(factor, shift))
            for factor in factors
            if factor.degrees()[Z] == self.equation.degrees()[R]
        ]

    def _common_root(self, first: Polynomial, second: Polynomial) -> Element:
        """The only root that two polynomials in Z share, by Euclid's algorithm."""
        while second.degrees()[Z] > 1 or first.degrees()[Z] < second.degrees()[Z]:
            gap = int(first.degrees()[Z] - second.degrees()[Z])
            if gap < 0:
                first, second = second, first
                continue
            lead, other_lead = by_power(first, Z)[-1], by_power(second, Z)[-1]
            multiple = self.meter.times(second, lead) * self.ring.gen(Z) ** gap
            first = (self.meter.times(first, other_lead) - multiple) % self.equation
        constant, slope = map(self.element, by_power(second, Z))
        return -constant / slope

    def root_with(self, polynomial: Polynomial, expansion: Expansion) -> Element | None:
        """The root that has this expansion. If the field lacks it, it grows and returns None.

        Growing gives R a new meaning, so all the elements that were made before are void.
        """
        shift, factors = self._shifted_norm(polynomial)
        old = self.expansion

        def mixed(order: int) -> Element:
            return expansion(order) + old(order) * self.number(shift) if shift else expansion(order)

        minimal = self._vanishing(factors, mixed)
        degree = int(minimal.degrees()[Z])
        if degree == self.equation.degrees()[R]:
            return self._common_root(polynomial, self._shift(minimal, shift))
        # A root times the leading coefficient has a monic equation.
        *lower, lead = by_power(minimal, Z)
        self.equation = self.ring.gen(R) ** degree
        for power, part in enumerate(lower):
            self.equation += part * lead ** (degree - 1 - power) * self.ring.gen(R) ** power
        self.expansion = lambda order: mixed(order) * self.element(lead)
        return None

    def _vanishing(self, factors: Sequence[Polynomial], expansion: Expansion) -> Polynomial:
        """The one of some polynomials in Z that has this series for a root."""
        for order in _ORDERS:
            if len(factors) > 1:
                value = {"Z": expansion(order)}
                factors = [p for p in factors if self.order(self.evaluate(p, value)) >= order]
        if len(factors) != 1:
            raise NotApplicableError("two algebraic series were not told apart")
        return factors[0]

    def order(self, element: Element) -> float:
        """The order of an element that has no R."""
        if not element:
            return float("inf")
        top, bottom = (
            min(order_of(self.variables, powers[2:]) for powers in coefficients(part))
            for part in (element.top, element.bottom)
        )
        return top - bottom

    def derivative_of_root(self) -> Element:
        """x dR/dx."""
        by_x, by_root = (self.element(self.equation.derivative(name)) for name in ("x", "R"))
        return -self.generator("x") * by_x / by_root
