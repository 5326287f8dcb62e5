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
from patlang.algebra.equations.polynomials import AlgebraMeter, by_power, once
from patlang.algebra.equations.quotients import Quotient, divided, primitive, relation
from patlang.algebra.equations.system import Coefficients, Series
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.phrase import stated
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits
from patlang.support.meter import Stage

# A polynomial in n and t: entry [j][k] is the coefficient of t^j n^k.
Table = tuple[tuple[int, ...], ...]
# A polynomial in t, and the power of t (perhaps negative) that multiplies it.
_Laurent = tuple[fmpz_poly, int]

RING = fmpz_mpoly_ctx.get(("G", "x", "t", "n"), "lex")
_G, _N = RING.gen(0), RING.gen(3)
_ZERO, _ONE = RING.constant(0), RING.constant(1)


@dataclass(frozen=True)
class Recurrence:
    """The sum of `coefficients[i]` times a(n - i) is zero for every n >= `start`.

    For those n, `coefficients[0]` is not zero and no index n - i is negative. With 0 for the
    terms of negative index, all but that holds from `given` on, so no more terms need be given.
    """

    coefficients: tuple[Table, ...]
    start: int
    given: int

    @classmethod
    def of(cls, polynomials: list[fmpz_mpoly], given: int, meter: AlgebraMeter) -> Recurrence:
        """From coefficients in `RING` that hold from `given` on. The first is not zero."""
        given = max(given, past_roots(polynomials[0]), 0)
        # A common factor divides the leading coefficient, so it has no zero from `given` on.
        polynomials = primitive(polynomials, meter)
        sign = 1 if max(_terms(_table(polynomials[0])).items())[1] > 0 else -1
        tables = tuple(_table(sign * own) for own in polynomials)
        return cls(tables, max(given, len(tables) - 1), given)

    @property
    def polynomials(self) -> list[fmpz_mpoly]:
        terms = map(_terms, self.coefficients)
        return [RING.from_dict({(0, 0, j, k): c for (k, j), c in own.items()}) for own in terms]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def relation(self) -> f.Bracket:
        """The term in a(n) on the left, and the earlier terms on the right."""
        lead, *rest = (
            display.times("nt", _terms(table), _earlier_term(back))
            for back, table in enumerate(self.coefficients)
            if table
        )
        right = display.total([(-sign, term) for sign, term in rest])
        return f.Bracket(display.total([lead]), "=", right)

    def __str__(self) -> str:
        return str(stated(self.relation))

    def extend(self, series: Series, up_to: int, only_last: bool = False) -> list[dict[int, int]]:
        """The coefficient of each x^n up to x^`up_to`, as counts by exponent of t."""
        rows, terms = [], self._terms(series, min(self.given, up_to + 1))
        with Stage("sizes", up_to, growing=True) as stage:
            for n, (polynomial, low) in zip(range(up_to + 1), terms, strict=False):
                if n == up_to or not only_last:
                    rows.append({low + j: int(c) for j, c in enumerate(polynomial.coeffs()) if c})
                stage.reach(n)
        return rows

    def _terms(self, series: Series, given: int) -> Iterator[_Laurent]:
        rows: list[dict[int, int]] = [{} for _ in range(given)]
        for (n, *marks), value in series(given).items():
            rows[n][sum(marks)] = value
        recent: deque[_Laurent] = deque([(fmpz_poly(), 0)] * self.order, self.order)
        for row in rows:
            low, high = min(row, default=0), max(row, default=0)
            term = fmpz_poly([row.get(j, 0) for j in range(low, high + 1)]), low
            recent.appendleft(term)
            yield term

        lead, *rest = ([fmpz_poly(list(row)) for row in table] for table in self.coefficients)
        for n in count(given):
            low = min((shift for earlier, shift in recent if earlier), default=0)
            total = fmpz_poly()
            for table, (earlier, shift) in zip(rest, recent, strict=True):
                if table and earlier:
                    total -= fmpz_poly([row(n) for row in table]).left_shift(shift - low) * earlier
            divisor, lost = _strip(fmpz_poly([row(n) for row in lead]))
            total, gained = _strip(total)
            # This division raises unless it is exact, as it is for a solution of the equation.
            term = total / divisor, low + gained - lost
            recent.appendleft(term)
            yield term


@once
def recurrence(equation: Equation, limits: Limits) -> Recurrence:
    """A recurrence for the coefficients in x of every power series that solves `equation`."""
    if "y" in equation.variables or len(equation.variables) > 2:
        raise NotApplicableError("a recurrence needs a series in x and at most one statistic")
    polynomial = RING.from_dict({(*key, 0, 0)[:4]: value for key, value in equation.terms})
    meter = AlgebraMeter(limits, "the equation is too large to derive a recurrence from")
    free, *operator = _differential_equation(polynomial, meter)
    return of_coefficients(operator, free, meter)


def of_coefficients(
    operator: list[fmpz_mpoly], free: fmpz_mpoly, meter: AlgebraMeter
) -> Recurrence:
    """For a power series G such that `free` plus the sum of `operator[k]` G^(k) is 0."""
    # The coefficient of x^m in x^j G^(k) is a falling factorial times a(m + k - j).
    parts = {
        (k, j): part
        for k, p in enumerate(operator)
        for j, part in enumerate(by_power(p, 1))
        if part
    }
    lead = max(k - j for k, j in parts)
    coefficients = [_ZERO] * (lead - min(k - j for k, j in parts) + 1)
    for (k, j), part in parts.items():
        back = lead - (k - j)
        coefficients[back] += prod((_N - back - i for i in range(k)), start=part)

    return Recurrence.of(coefficients, int(free.degrees()[1]) + lead + 1, meter)


def _differential_equation(polynomial: fmpz_mpoly, meter: AlgebraMeter) -> list[fmpz_mpoly]:
    """The coefficients of the first linear relation among 1, G, G', G'', ... over Z[x, t]."""
    by_g, by_x = (Quotient(meter, polynomial.derivative(index)) for index in (0, 1))
    slope = divided(by_x * -1, by_g, polynomial)

    def derivatives() -> Iterator[Quotient]:
        yield Quotient(meter, _ONE)
        value = Quotient(meter, _G)
        while True:
            yield (value := value.modulo(polynomial))
            value = value.derivative(1) + value.derivative(0) * slope

    return primitive(relation(derivatives(), int(polynomial.degrees()[0])), meter)


def past_roots(polynomial: fmpz_mpoly) -> int:
    """An n from which on a polynomial in n and t is not zero."""
    common = reduce(fmpz_poly.gcd, (fmpz_poly(list(row)) for row in _table(polynomial)))
    return max((int(root) + 1 for root, _ in common.roots()), default=0)


def _earlier_term(back: int) -> f.Call:
    n = f.Variable("n")
    return f.Call(f.TERM, (f.minus(n, f.Integer(back)) if back else n,))


def _table(polynomial: fmpz_mpoly) -> Table:
    return tuple(
        tuple(int(c.leading_coefficient()) for c in by_power(row, 3))
        for row in by_power(polynomial, 2)
    )


def _strip(polynomial: fmpz_poly) -> _Laurent:
    low = next((j for j in range(len(polynomial)) if polynomial[j]), 0)
    return (polynomial.right_shift(low) if low else polynomial), low


def _terms(table: Table) -> Coefficients:
    """By the exponents of n and t."""
    return {(k, j): c for j, row in enumerate(table) for k, c in enumerate(row) if c}
