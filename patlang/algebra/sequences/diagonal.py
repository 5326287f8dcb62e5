"""A recurrence for the coefficients of x^n y^n, by creative telescoping.

Their series is the residue in y of f = G(x/y, y)/y, which lies in Q(t)((y))((x)). There a
derivative in y has no residue. So if L f = dC/dy, for an operator L in x alone, L cancels it:
the idea of Almkvist and Zeilberger. L and the certificate C are found by reduction, as in Bostan,
Chen, Chyzak, Li and Xin, "Hermite reduction and creative telescoping for hyperexponential
functions", 2013. Nothing rests on the reduction: each of its results is verified.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import prod

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    by_power,
    once,
    square_part,
)
from patlang.algebra.equations.quotients import Quotient, divided, primitive, relation
from patlang.algebra.sequences.recurrence import RING, Recurrence, of_coefficients
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# The first generator of the ring stands for y here.
_BY_Y, _BY_X = 0, 1
_Y, _ONE = RING.gen(_BY_Y), RING.constant(1)


@once
def diagonal(equation: Equation, limits: Limits) -> Recurrence:
    """It holds for every power series in x and y that solves `equation`."""
    if len(equation.variables) > 3:
        raise NotApplicableError("a recurrence needs at most one statistic")
    if equation.degree > 2:
        raise NotApplicableError("the series in x and y is not rational in one square root")
    meter = AlgebraMeter(limits, "the equation is too large to derive its diagonal from")
    parts = [_Part(*part) for part in _parts(equation, meter)]

    def rests() -> Iterator[Quotient]:
        """The numerators of all the parts' rests, side by side in one polynomial."""
        while True:
            total = Quotient(meter, _ONE * 0)
            for part in parts:
                total = total * _Y**part.degree + part.advance() * part.poles
            yield total

    operator = primitive(relation(rests(), sum(part.degree for part in parts)), meter)
    for part in parts:
        terms = [rest * weight for rest, weight in zip(part.rests, operator, strict=True)]
        _verify(sum(terms[1:], terms[0]))
    return of_coefficients(operator, _ONE * 0, meter)


def _parts(equation: Equation, meter: AlgebraMeter) -> list[tuple[Quotient, Polynomial]]:
    """Pairs (r, d) such that f is the sum of r sqrt(d), for some choice of the root."""
    low = min(k - n for (_, n, k, *_), _ in equation.terms)
    c, b, *rest = (
        RING.from_dict({(k - n - low, n, sum(t), 0): value for (n, k, *t), value in part.items()})
        for part in equation.parts()
    )
    if not rest:
        return [(Quotient(meter, -c, b * _Y), _ONE)]
    outside, inside = square_part(meter.times(b, b) - 4 * meter.times(rest[0], c))
    below = 2 * rest[0] * _Y
    return [(Quotient(meter, -b, below), _ONE), (Quotient(meter, outside, below), inside)]


def _verify(difference: Quotient) -> None:
    if difference:
        raise NotApplicableError("the certificate of the diagonal failed its check")


class _Part:
    """One term r sqrt(`square`) of f. A quotient q stands for q sqrt(`square`) throughout.

    Invariant: the i-th derivative of the term in x is `rests[i]` plus a derivative in y. A rest is
    a polynomial in y of less than `degree`, over `poles`; so the rests span finitely much.
    """

    def __init__(self, term: Quotient, square: Polynomial) -> None:
        meter = term.meter
        self._term, self._square = term, square
        factors = meter.divisors(meter.times(term.bottom, square) * _Y)
        self.poles = prod((p for p in factors if p.degrees()[_BY_Y]), start=_ONE)
        self.degree = int(self.poles.degrees()[_BY_Y])
        self.rests: list[Quotient] = []
        self._rates = [Quotient(meter, square.derivative(by), 2 * square) for by in (0, 1)]
        self._one = Quotient(meter, _ONE)
        self._inverse = cache(lambda m: divided(self._one, self._image(self._one, m), self.poles))

    def advance(self) -> Quotient:
        """The next rest. Derivatives in x and y commute, so it comes from the last one."""
        whole = self._derivative(self.rests[-1], _BY_X) if self.rests else self._term
        certificate, rest = self._reduced(whole)
        _verify(whole - self._derivative(certificate, _BY_Y) - rest)
        self.rests.append(rest)
        return rest

    def _derivative(self, value: Quotient, by: int) -> Quotient:
        return value.derivative(by) + value * self._rates[by]

    def _image(self, top: Quotient, m: int) -> Quotient:
        """The derivative in y of `top` over poles^m is this over poles^(m + 1)."""
        rate = self._rates[_BY_Y] * self.poles - self._one * (m * self.poles.derivative(_BY_Y))
        return top.derivative(_BY_Y) * self.poles + top * rate

    def _reduced(self, whole: Quotient) -> tuple[Quotient, Quotient]:
        """Hermite's reduction lowers the order of the poles, and then the degree."""
        top, order, certificate = whole * self.poles, 0, whole * 0
        while top.bottom.degrees()[_BY_Y]:
            top, order = top * self.poles, order + 1
        for m in range(order, 0, -1):
            piece = (top.modulo(self.poles) * self._inverse(m)).modulo(self.poles)
            top = (top - self._image(piece, m)) / self.poles
            certificate += piece / self.poles**m
        while (excess := int(top.top.degrees()[_BY_Y]) - self.degree + 1) >= 0 and top:
            if not (image := self._image(power := self._one * _Y**excess, 0)):
                break
            ratio = self._one * (by_power(top.top, _BY_Y)[-1] * image.bottom)
            ratio /= by_power(image.top, _BY_Y)[-1] * top.bottom
            top, certificate = top - image * ratio, certificate + power * ratio
        return certificate, top / self.poles
