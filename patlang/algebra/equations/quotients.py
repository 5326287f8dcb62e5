"""Rational functions over the integers, and linear relations among them."""

from __future__ import annotations

from collections.abc import Iterable

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial, by_power


class Quotient:
    """In lowest terms. Its arithmetic is charged to `meter`."""

    def __init__(self, meter: AlgebraMeter, top: Polynomial, bottom: Polynomial | int = 1) -> None:
        bottom = top.context().constant(0) + bottom
        common = meter.gcd(top, bottom)
        self.meter, self.top, self.bottom = meter, top / common, bottom / common

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: Quotient) -> Quotient:
        times, common = self.meter.times, self.meter.gcd(self.bottom, other.bottom)
        left, right = other.bottom / common, self.bottom / common
        top = times(self.top, left) + times(other.top, right)
        return Quotient(self.meter, top, times(self.bottom, left))

    def __sub__(self, other: Quotient) -> Quotient:
        return self + other * -1

    def __mul__(self, other: Quotient | Polynomial | int) -> Quotient:
        if not isinstance(other, Quotient):
            other = Quotient(self.meter, self.top.context().constant(0) + other)
        times = self.meter.times
        return Quotient(self.meter, times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: Polynomial) -> Quotient:
        return Quotient(self.meter, self.top, self.meter.times(self.bottom, other))

    def derivative(self, index: int) -> Quotient:
        times = self.meter.times
        rate, part = primitive([self.bottom.derivative(index), self.bottom], self.meter)
        top = times(self.top.derivative(index), part) - times(self.top, rate)
        return Quotient(self.meter, top, times(self.bottom, part))

    def modulo(self, modulus: Polynomial) -> Quotient:
        """The remainder, as polynomials in generator 0, which the denominator must not have."""
        times, top, bottom = self.meter.times, self.top, self.bottom
        generator, degree = top.context().gen(0), modulus.degrees()[0]
        lead = modulus // generator**degree
        while (own := top.degrees()[0]) >= degree:
            multiple = times(top // generator**own, modulus) * generator ** (own - degree)
            top, bottom = times(top, lead) - multiple, times(bottom, lead)
        return Quotient(self.meter, top, bottom)


def relation(elements: Iterable[Quotient], degree: int) -> list[Polynomial]:
    """The weights of the first linear relation among polynomials of less than `degree`.

    They are polynomials in generator 0, over the field of the others. This is Gaussian elimination
    without fractions, in which each row is kept free of a common factor.
    """
    echelon: list[tuple[int, list[Polynomial]]] = []
    for index, element in enumerate(elements):
        meter = element.meter
        # The second part of a row records which combination of the elements it is.
        row = by_power(element.top, 0)
        row += [element.top * 0] * (2 * degree + 1 - len(row))
        row[degree + index] = element.bottom
        for column, other in echelon:
            if row[column]:
                row = primitive(cancelled(row, other, column, meter), meter)
        pivots = [column for column in range(degree) if row[column]]
        if not pivots:
            break
        echelon.append((min(pivots, key=lambda column: len(row[column])), row))
    return row[degree : degree + len(echelon) + 1]


def divided(top: Quotient, bottom: Quotient, modulus: Polynomial) -> Quotient:
    """`top` over `bottom` modulo a polynomial in generator 0 that is coprime to `bottom`."""
    generator, degree = modulus.context().gen(0), int(modulus.degrees()[0])
    multiples = [bottom.modulo(modulus)]
    while len(multiples) < degree:
        multiples.append((multiples[-1] * generator).modulo(modulus))
    *weights, divisor = relation([*multiples, top.modulo(modulus)], degree)
    total = sum((weight * generator**i for i, weight in enumerate(weights)), modulus * 0)
    return Quotient(top.meter, -total, divisor)


def cancelled(
    row: list[Polynomial], pivot: list[Polynomial], column: int, meter: AlgebraMeter
) -> list[Polynomial]:
    """A multiple of `row` less one of `pivot`, with 0 in `column`."""
    keep, remove = primitive([pivot[column], row[column]], meter)
    return [meter.times(keep, a) - meter.times(remove, b) for a, b in zip(row, pivot, strict=True)]


def primitive(polynomials: list[Polynomial], meter: AlgebraMeter) -> list[Polynomial]:
    common = polynomials[0] * 0
    for polynomial in sorted(polynomials, key=len):
        common = meter.gcd(common, polynomial)
    return [polynomial / common for polynomial in polynomials]
