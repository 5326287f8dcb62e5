"""A recurrence for the coefficients of x^n y^n, by creative telescoping.

Their series is the residue in y of f = G(x/y, y)/y, which lies in Q(t)((y))((x)). There a
derivative in y has no residue. So if L f = dC/dy, for an operator L in x alone, L cancels it:
the idea of Almkvist and Zeilberger. L and the telescoping certificate C are found by reduction, as
in Bostan, Chen, Chyzak, Li and Xin, "Hermite reduction and creative telescoping for
hyperexponential functions", 2013.

Nothing rests on the reduction: each of its results is verified.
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
    remember_outcome,
    square_part,
)
from patlang.algebra.equations.quotients import (
    Quotient,
    divide_modulo,
    first_linear_relation,
    remove_common_factor,
)
from patlang.algebra.sequences.recurrence import (
    RECURRENCE_RING,
    Recurrence,
    recurrence_from_operator,
)
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# The first generator of the ring stands for y here.
_BY_Y, _BY_X = 0, 1
_Y = RECURRENCE_RING.gen(_BY_Y)
_ONE = RECURRENCE_RING.constant(1)


@remember_outcome
def diagonal_recurrence(equation: Equation, limits: Limits) -> Recurrence:
    """A recurrence for the coefficients of x^n y^n in every power series that solves `equation`."""
    if len(equation.variables) > 3:
        raise NotApplicableError("a recurrence needs at most one statistic")
    if equation.degree > 2:
        raise NotApplicableError("the series in x and y is not rational in one square root")
    meter = AlgebraMeter(limits, "the equation is too large to derive its diagonal from")
    summands = [_Summand(*summand) for summand in _split_integrand(equation, meter)]

    def remainders() -> Iterator[Quotient]:
        """The numerators of all the summands' remainders, side by side in one polynomial."""
        while True:
            total = Quotient(meter, _ONE * 0)
            for summand in summands:
                total = total * _Y**summand.degree + summand.advance() * summand.poles
            yield total

    operator = remove_common_factor(
        first_linear_relation(remainders(), sum(summand.degree for summand in summands)), meter
    )
    for summand in summands:
        terms = [rest * weight for rest, weight in zip(summand.remainders, operator, strict=True)]
        _require_zero(sum(terms[1:], terms[0]))
    return recurrence_from_operator(operator, _ONE * 0, meter)


def _split_integrand(equation: Equation, meter: AlgebraMeter) -> list[tuple[Quotient, Polynomial]]:
    """Pairs (r, d) such that f is the sum of r sqrt(d), for some choice of the root."""
    low = min(k - n for (_, n, k, *_), _ in equation.terms)
    # The equation of G(x/y, y), times the power of y that clears its denominators.
    parts = [
        RECURRENCE_RING.from_dict(
            {(k - n - low, n, sum(t), 0): number for (n, k, *t), number in part.items()}
        )
        for part in equation.parts()
    ]
    if equation.degree == 1:
        c, b = parts
        return [(Quotient(meter, -c, b * _Y), _ONE)]
    c, b, a = parts
    outside, inside = square_part(meter.times(b, b) - 4 * meter.times(a, c))
    below = 2 * a * _Y
    return [(Quotient(meter, -b, below), _ONE), (Quotient(meter, outside, below), inside)]


def _require_zero(difference: Quotient) -> None:
    if difference:
        raise NotApplicableError("the certificate of the diagonal failed its check")


class _Summand:
    """One term r sqrt(`square`) of f. A quotient q stands for q sqrt(`square`) throughout.

    Invariant: the i-th derivative of the term in x is `remainders[i]` plus a derivative in y. A
    remainder is a polynomial in y of less than `degree`, over `poles`; so the remainders span a
    space of finite dimension.
    """

    def __init__(self, term: Quotient, square: Polynomial) -> None:
        meter = term.meter
        self._term = term
        self._square = square
        factors = meter.squarefree_factors(meter.times(term.bottom, square) * _Y)
        self.poles = prod((p for p in factors if p.degrees()[_BY_Y]), start=_ONE)
        self.degree = int(self.poles.degrees()[_BY_Y])
        self.remainders: list[Quotient] = []
        # The logarithmic derivatives of the square root, in y and in x.
        self._rates = [Quotient(meter, square.derivative(by), 2 * square) for by in (_BY_Y, _BY_X)]
        self._one = Quotient(meter, _ONE)
        self._inverse = cache(
            lambda m: divide_modulo(self._one, self._derivative_numerator(self._one, m), self.poles)
        )

    def advance(self) -> Quotient:
        """The next remainder. Derivatives in x and y commute, so it comes from the last one."""
        whole = self._derivative(self.remainders[-1], _BY_X) if self.remainders else self._term
        antiderivative, remainder = self._hermite_reduce(whole)
        _require_zero(whole - self._derivative(antiderivative, _BY_Y) - remainder)
        self.remainders.append(remainder)
        return remainder

    def _derivative(self, quotient: Quotient, by: int) -> Quotient:
        return quotient.derivative(by) + quotient * self._rates[by]

    def _derivative_numerator(self, top: Quotient, m: int) -> Quotient:
        """The derivative in y of `top` over poles^m is this over poles^(m + 1)."""
        rate = self._rates[_BY_Y] * self.poles - self._one * (m * self.poles.derivative(_BY_Y))
        return top.derivative(_BY_Y) * self.poles + top * rate

    def _hermite_reduce(self, whole: Quotient) -> tuple[Quotient, Quotient]:
        """(C, r) such that `whole` is dC/dy plus the remainder r.

        Hermite's reduction lowers the order of the poles, and then the degree.
        """
        top = whole * self.poles
        antiderivative = whole * 0
        order = 0
        while top.bottom.degrees()[_BY_Y]:
            top = top * self.poles
            order += 1
        for m in range(order, 0, -1):
            piece = (top.modulo(self.poles) * self._inverse(m)).modulo(self.poles)
            top = (top - self._derivative_numerator(piece, m)) / self.poles
            antiderivative += piece / self.poles**m
        while top:
            excess = int(top.top.degrees()[_BY_Y]) - self.degree + 1
            if excess < 0:
                break
            power = self._one * _Y**excess
            image = self._derivative_numerator(power, 0)
            if not image:
                break
            ratio = self._one * (by_power(top.top, _BY_Y)[-1] * image.bottom)
            ratio /= by_power(image.top, _BY_Y)[-1] * top.bottom
            top = top - image * ratio
            antiderivative += power * ratio
        return antiderivative, top / self.poles
