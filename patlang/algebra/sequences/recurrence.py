"""From an algebraic equation to a linear differential equation, and on to a recurrence.

The derivatives of G lie in a field of finite degree, so they are linearly dependent: Comtet,
"Calcul pratique des coefficients de Taylor d'une fonction algébrique", 1964.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import count
from math import prod

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from patlang.algebra import display
from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.polynomials import AlgebraMeter, by_power, remember_outcome
from patlang.algebra.equations.quotients import (
    Quotient,
    divide_modulo,
    first_linear_relation,
    remove_common_factor,
)
from patlang.algebra.equations.system import Coefficients, Series
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.phrase import relation_phrase
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits
from patlang.support.meter import Stage

# A polynomial in n and t: entry [j][k] is the coefficient of t^j n^k.
CoefficientGrid = tuple[tuple[int, ...], ...]
# A Laurent polynomial: a polynomial in t, and the power of t (perhaps negative) that multiplies it.
_Laurent = tuple[fmpz_poly, int]

RECURRENCE_RING = fmpz_mpoly_ctx.get(("G", "x", "t", "n"), "lex")
# The places of the generators in that ring.
_AT_G, _AT_X, _AT_T, _AT_N = range(4)
_G = RECURRENCE_RING.gen(_AT_G)
_N = RECURRENCE_RING.gen(_AT_N)
_ZERO = RECURRENCE_RING.constant(0)
_ONE = RECURRENCE_RING.constant(1)


@dataclass(frozen=True)
class Recurrence:
    """A linear recurrence whose coefficients are polynomials in n and t.

    The sum of `coefficients[i]` times a(n - i) is zero for every n >= `start`.

    For those n, `coefficients[0]` is not zero and no index n - i is negative. With 0 for the terms
    of negative index, all but that holds from `given` on, so no more terms need be given.
    """

    coefficients: tuple[CoefficientGrid, ...]
    start: int
    given: int

    @classmethod
    def of(cls, polynomials: list[fmpz_mpoly], given: int, meter: AlgebraMeter) -> Recurrence:
        """The normal form of a recurrence that holds from `given` on. Its lead is not zero."""
        given = max(given, past_integer_roots(polynomials[0]), 0)
        # A common factor divides the leading coefficient, so it has no zero from `given` on.
        polynomials = remove_common_factor(polynomials, meter)
        lead = _grid_terms(_grid_of(polynomials[0]))
        sign = 1 if lead[max(lead)] > 0 else -1
        grids = tuple(_grid_of(sign * polynomial) for polynomial in polynomials)
        return cls(grids, start=max(given, len(grids) - 1), given=given)

    @property
    def polynomials(self) -> list[fmpz_mpoly]:
        """The coefficients, as polynomials of the ring of G, x, t and n."""
        return [
            RECURRENCE_RING.from_dict(
                {(0, 0, j, k): number for (k, j), number in _grid_terms(grid).items()}
            )
            for grid in self.coefficients
        ]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def relation(self) -> f.Bracket:
        """The recurrence as an equation, with a(n) on the left and earlier terms on the right."""
        lead, *rest = (
            display.polynomial_times("nt", _grid_terms(grid), _earlier_term(back))
            for back, grid in enumerate(self.coefficients)
            if grid
        )
        right = display.signed_sum([(-sign, term) for sign, term in rest])
        return f.Bracket(display.signed_sum([lead]), "=", right)

    def __str__(self) -> str:
        return str(relation_phrase(self.relation))

    def extend(self, series: Series, up_to: int, only_last: bool = False) -> list[dict[int, int]]:
        """The coefficient of each x^n up to x^`up_to`, as counts by exponent of t."""
        rows = []
        terms = self._all_terms(series, min(self.given, up_to + 1))
        with Stage("sizes", up_to, growing=True) as stage:
            for n, (polynomial, low) in zip(range(up_to + 1), terms, strict=False):
                if n == up_to or not only_last:
                    rows.append(
                        {
                            low + j: int(number)
                            for j, number in enumerate(polynomial.coeffs())
                            if number
                        }
                    )
                stage.reach(n)
        return rows

    def _all_terms(self, series: Series, given: int) -> Iterator[_Laurent]:
        """a(0), a(1), ...: the first `given` from the series, and the others by the recurrence."""
        # a(n - 1), a(n - 2), ..., as far back as the recurrence reaches.
        recent: deque[_Laurent] = deque([(fmpz_poly(), 0)] * self.order, self.order)
        for term in _first_terms(series, given):
            recent.appendleft(term)
            yield term

        lead, *rest = ([fmpz_poly(list(row)) for row in grid] for grid in self.coefficients)
        for n in count(given):
            low = min((shift for earlier, shift in recent if earlier), default=0)
            total = fmpz_poly()
            for rows, (earlier, shift) in zip(rest, recent, strict=True):
                if rows and earlier:
                    total -= fmpz_poly([row(n) for row in rows]).left_shift(shift - low) * earlier
            divisor, lost = _split_off_power_of_t(fmpz_poly([row(n) for row in lead]))
            total, gained = _split_off_power_of_t(total)
            # This division raises unless it is exact, as it is for a solution of the equation.
            term = total / divisor, low + gained - lost
            recent.appendleft(term)
            yield term


@remember_outcome
def derive_recurrence(equation: Equation, limits: Limits) -> Recurrence:
    """A recurrence for the coefficients in x of every power series that solves `equation`."""
    if "y" in equation.variables or len(equation.variables) > 2:
        raise NotApplicableError("a recurrence needs a series in x and at most one statistic")
    polynomial = RECURRENCE_RING.from_dict(
        {(*exponents, 0, 0)[:4]: number for exponents, number in equation.terms}
    )
    meter = AlgebraMeter(limits, "the equation is too large to derive a recurrence from")
    free, *operator = _differential_equation(polynomial, meter)
    return recurrence_from_operator(operator, free, meter)


def recurrence_from_operator(
    operator: list[fmpz_mpoly], free: fmpz_mpoly, meter: AlgebraMeter
) -> Recurrence:
    """The recurrence of a power series G such that `free` + sum `operator[k]` G^(k) is 0."""
    # The coefficient of x^m in x^j G^(k) is a falling factorial times a(m + k - j).
    parts = {}
    for k, polynomial in enumerate(operator):
        for j, part in enumerate(by_power(polynomial, _AT_X)):
            if part:
                parts[k, j] = part
    shifts = [k - j for k, j in parts]
    greatest_shift = max(shifts)
    coefficients = [_ZERO] * (greatest_shift - min(shifts) + 1)
    for (k, j), part in parts.items():
        back = greatest_shift - (k - j)
        coefficients[back] += prod((_N - back - i for i in range(k)), start=part)
    past_free_part = int(free.degrees()[_AT_X]) + greatest_shift + 1
    return Recurrence.of(coefficients, past_free_part, meter)


def _differential_equation(polynomial: fmpz_mpoly, meter: AlgebraMeter) -> list[fmpz_mpoly]:
    """The coefficients of the first linear relation among 1, G, G', G'', ... over Z[x, t]."""
    by_g, by_x = (Quotient(meter, polynomial.derivative(index)) for index in (_AT_G, _AT_X))
    slope = divide_modulo(by_x * -1, by_g, polynomial)

    def derivatives() -> Iterator[Quotient]:
        """1, G, G', G'', ..., each as a polynomial in G of lower degree than the equation."""
        yield Quotient(meter, _ONE)
        derivative = Quotient(meter, _G)
        while True:
            derivative = derivative.modulo(polynomial)
            yield derivative
            derivative = derivative.derivative(_AT_X) + derivative.derivative(_AT_G) * slope

    return remove_common_factor(
        first_linear_relation(derivatives(), int(polynomial.degrees()[0])), meter
    )


def past_integer_roots(polynomial: fmpz_mpoly) -> int:
    """An n from which on a polynomial in n and t is not zero."""
    common = reduce(fmpz_poly.gcd, (fmpz_poly(list(row)) for row in _grid_of(polynomial)))
    return max((int(root) + 1 for root, _ in common.roots()), default=0)


def _earlier_term(back: int) -> f.Call:
    """The formula a(n - `back`)."""
    n = f.Variable("n")
    return f.Call(f.TERM, (f.minus(n, f.Integer(back)) if back else n,))


def _grid_of(polynomial: fmpz_mpoly) -> CoefficientGrid:
    """The coefficients of a polynomial in t and n, with a row for each power of t."""
    return tuple(
        tuple(int(part.leading_coefficient()) for part in by_power(row, _AT_N))
        for row in by_power(polynomial, _AT_T)
    )


def _split_off_power_of_t(polynomial: fmpz_poly) -> _Laurent:
    low = next((j for j in range(len(polynomial)) if polynomial[j]), 0)
    return (polynomial.right_shift(low) if low else polynomial), low


def _grid_terms(grid: CoefficientGrid) -> Coefficients:
    """The nonzero coefficients, by the exponents of n and t."""
    return {(k, j): number for j, row in enumerate(grid) for k, number in enumerate(row) if number}


def _first_terms(series: Series, how_many: int) -> Iterator[_Laurent]:
    """The coefficients of x^0, x^1, ... in a series."""
    rows: list[dict[int, int]] = [{} for _ in range(how_many)]
    for (n, *marks), number in series(how_many).items():
        rows[n][sum(marks)] = number
    for row in rows:
        low, high = min(row, default=0), max(row, default=0)
        yield fmpz_poly([row.get(j, 0) for j in range(low, high + 1)]), low
