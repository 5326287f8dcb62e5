"""Rational functions over the integers, and linear relations among them."""

from __future__ import annotations

from collections.abc import Iterable

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial, by_power


class Quotient:
    """A rational function in lowest terms, whose arithmetic is charged to `meter`."""

    def __init__(self, meter: AlgebraMeter, top: Polynomial, bottom: Polynomial | int = 1) -> None:
        bottom = top.context().constant(0) + bottom
        common = meter.gcd(top, bottom)
        self.meter = meter
        self.top = top / common
        self.bottom = bottom / common

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: Quotient) -> Quotient:
        times = self.meter.times
        common = self.meter.gcd(self.bottom, other.bottom)
        left_scale, right_scale = other.bottom / common, self.bottom / common
        top = times(self.top, left_scale) + times(other.top, right_scale)
        return Quotient(self.meter, top, times(self.bottom, left_scale))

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
        """The partial derivative by the generator `index`."""
        times = self.meter.times
        # rate / part is the logarithmic derivative of the denominator, in lowest terms.
        rate, part = remove_common_factor([self.bottom.derivative(index), self.bottom], self.meter)
        top = times(self.top.derivative(index), part) - times(self.top, rate)
        return Quotient(self.meter, top, times(self.bottom, part))

    def modulo(self, modulus: Polynomial) -> Quotient:
        """The remainder, as polynomials in generator 0, which the denominator must not have."""
        top, bottom = pseudo_remainder(self.top, modulus, self.bottom, self.meter)
        return Quotient(self.meter, top, bottom)


def pseudo_remainder(
    top: Polynomial, modulus: Polynomial, bottom: Polynomial, meter: AlgebraMeter
) -> tuple[Polynomial, Polynomial]:
    """The remainder of `top` / `bottom` in generator 0, as a numerator and a denominator.

    `bottom` must not have that generator. No common factor is cancelled.
    """
    times = meter.times
    generator = top.context().gen(0)
    modulus_degree = modulus.degrees()[0]
    lead = modulus // generator**modulus_degree
    while (degree := top.degrees()[0]) >= modulus_degree:
        multiple = times(top // generator**degree, modulus) * generator ** (degree - modulus_degree)
        top = times(top, lead) - multiple
        bottom = times(bottom, lead)
    return top, bottom


def first_linear_relation(elements: Iterable[Quotient], degree: int) -> list[Polynomial]:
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
        for column, pivot_row in echelon:
            if row[column]:
                row = remove_common_factor(cancel_column(row, pivot_row, column, meter), meter)
        pivots = [column for column in range(degree) if row[column]]
        if not pivots:
            break
        echelon.append((min(pivots, key=lambda column: len(row[column])), row))
    return row[degree : degree + len(echelon) + 1]


def divide_modulo(top: Quotient, bottom: Quotient, modulus: Polynomial) -> Quotient:
    """`top` over `bottom` modulo a polynomial in generator 0 that is coprime to `bottom`."""
    generator = modulus.context().gen(0)
    degree = int(modulus.degrees()[0])
    multiples = [bottom.modulo(modulus)]
    while len(multiples) < degree:
        multiples.append((multiples[-1] * generator).modulo(modulus))
    *weights, divisor = first_linear_relation([*multiples, top.modulo(modulus)], degree)
    total = sum((weight * generator**i for i, weight in enumerate(weights)), modulus * 0)
    return Quotient(top.meter, -total, divisor)


def cancel_column(
    row: list[Polynomial], pivot: list[Polynomial], column: int, meter: AlgebraMeter
) -> list[Polynomial]:
    """A multiple of `row` less one of `pivot`, with 0 in `column`."""
    keep, remove = remove_common_factor([pivot[column], row[column]], meter)
    return [meter.times(keep, a) - meter.times(remove, b) for a, b in zip(row, pivot, strict=True)]


def remove_common_factor(polynomials: list[Polynomial], meter: AlgebraMeter) -> list[Polynomial]:
    """The polynomials divided by their greatest common divisor."""
    common = polynomials[0] * 0
    for polynomial in sorted(polynomials, key=len):
        common = meter.gcd(common, polynomial)
    return [polynomial / common for polynomial in polynomials]
