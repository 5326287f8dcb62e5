"""What an algebraic equation says, exactly, of the singularities of all its branches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import ceil

from flint import acb, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.polynomials import AlgebraMeter
from patlang.algebra.equations.quotients import Quotient
from patlang.support.limits import Limits

_RING = fmpz_mpoly_ctx.get(("G", "w", "x", "t"), "lex")
_G, _W, _X, _ = _RING.gens()
# The places of the generators in that ring.
_AT_G, _AT_W, _AT_X = range(3)


@dataclass(frozen=True)
class Singularity:
    """A singular point of the series G, with how G behaves there.

    G has the leading singular term c (1 - x/place)^power, at a root of `minimal`.

    (x d/dx)^k G is unbounded there from k = `derivatives` on, with leading coefficient `amplitude`.
    """

    place: acb
    minimal: fmpz_poly
    power: Fraction
    amplitude: acb

    @property
    def derivatives(self) -> int:
        return max(0, ceil(self.power))


class Curve:
    """The curve P(x, G) = 0 of an equation in x alone.

    `parts` are the coefficients of the powers of G. Every singularity of a branch, apart from 0, is
    a root of one of the irreducible `candidates`. `derived(k)` gives the parts of an equation for
    (x d/dx)^k G.
    """

    def __init__(self, equation: Equation, limits: Limits) -> None:
        self.limits = limits
        self.polynomial = polynomial_of(equation)
        self.parts = _by_power_in_x(self.polynomial, _AT_G)
        # Cauchy's bound on roots: |lead * G| <= majorant(|x|), where lead = parts[-1].
        self.majorant = sum(
            (fmpz_poly([abs(number) for number in part.coeffs()]) for part in self.parts),
            fmpz_poly(),
        )
        (critical,) = _by_power_in_x(
            resultant(self.polynomial, self.polynomial.derivative(_AT_G), limits), _AT_G
        )
        limits.require("algebra", critical.degree() ** 2, "too many possible singularities")
        _, factorisation = critical.factor()
        self.candidates = [factor for factor, _ in factorisation if factor[0]]
        self.derived = cache(
            lambda k: _by_power_in_x(equation_of_derivative(self.polynomial, k, limits), _AT_W)
        )

    def edge(self, at: Singularity) -> list[fmpz_poly]:
        """The edge of the Newton polygon: a polynomial in w and x, zero at (amplitude, place)."""
        slope = at.power - at.derivatives
        parts = enumerate(self.derived(at.derivatives))
        leading = {i: leading_term(part, at.minimal) for i, part in parts if part}
        least = min(order + i * slope for i, (order, _) in leading.items())
        edge = {i: unit for i, (order, unit) in leading.items() if order + i * slope == least}
        return [edge.get(i, fmpz_poly()) for i in range(min(edge), max(edge) + 1)]


def polynomial_of(equation: Equation) -> fmpz_mpoly:
    """The polynomial of an equation, in the ring of G, w, x and t."""
    return _RING.from_dict({(i, 0, j, sum(t)): number for (i, j, *t), number in equation.terms})


def resultant(first: fmpz_mpoly, second: fmpz_mpoly, limits: Limits) -> fmpz_mpoly:
    """The resultant in G. It is refused by the size of Sylvester's matrix and of the result."""
    m, _, first_in_x, first_in_t = first.degrees()
    n, _, second_in_x, second_in_t = second.degrees()
    degree_in_x = first_in_x * n + second_in_x * m
    degree_in_t = first_in_t * n + second_in_t * m
    size = m * (m + n) * degree_in_x * (1 + degree_in_t // 10)
    limits.require("algebra", int(size), "the equation is too large to find its singularities")
    return first.resultant(second, _AT_G)


def equation_of_derivative(polynomial: fmpz_mpoly, derivatives: int, limits: Limits) -> fmpz_mpoly:
    """An equation for w = (x d/dx)^derivatives G."""
    meter = AlgebraMeter(limits, "the equation is too large to find its singularities")
    slope = Quotient(meter, -polynomial.derivative(_AT_X), polynomial.derivative(_AT_G))
    w = Quotient(meter, _G)
    for _ in range(derivatives):
        w = (w.derivative(_AT_X) + w.derivative(_AT_G) * slope) * _X
    return resultant(polynomial, w.bottom * _W - w.top, limits)


def norm(parts: Sequence[fmpz_poly], minimal: fmpz_poly) -> fmpz_poly:
    """A polynomial in w that is zero wherever the one with these `parts` and `minimal` both are."""
    eliminant = _from_parts_in_w(parts).resultant(_from_parts_in_w([minimal]), _AT_X)
    return fmpz_poly([part[0] for part in _by_power_in_x(eliminant, _AT_W)])


def _from_parts_in_w(parts: Sequence[fmpz_poly]) -> fmpz_mpoly:
    """The sum of `parts[i]`(x) w^i."""
    return _RING.from_dict(
        {
            (0, i, j, 0): number
            for i, part in enumerate(parts)
            for j, number in enumerate(part.coeffs())
        }
    )


def leading_term(polynomial: fmpz_poly, minimal: fmpz_poly) -> tuple[int, fmpz_poly]:
    """(k, u) such that `polynomial` ~ u(p) (1 - x/p)^k at each root p of `minimal`."""
    order = 0
    while polynomial.gcd(minimal).degree() > 0:
        polynomial = polynomial / minimal
        order += 1
    return order, polynomial * (-minimal.derivative().left_shift(1)) ** order


def _by_power_in_x(polynomial: fmpz_mpoly, variable: int) -> list[fmpz_poly]:
    """The coefficient, a polynomial in x, of each power of one variable."""
    parts = [fmpz_poly() for _ in range(polynomial.degrees()[variable] + 1)]
    for exponents, number in polynomial.terms():
        parts[exponents[variable]][exponents[_AT_X]] = number
    return parts
