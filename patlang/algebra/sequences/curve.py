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


@dataclass(frozen=True)
class Singularity:
    """G has the leading singular term c (1 - x/place)^power, at a root of `minimal`.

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
    def __init__(self, equation: Equation, limits: Limits) -> None:
        self.limits = limits
        self.polynomial = polynomial_of(equation)
        self.parts = _parts(self.polynomial, 0)
        # Cauchy's bound on roots: |lead * G| <= majorant(|x|), where lead = parts[-1].
        self.majorant = sum(
            (fmpz_poly([abs(c) for c in part.coeffs()]) for part in self.parts), fmpz_poly()
        )
        (critical,) = _parts(resultant(self.polynomial, self.polynomial.derivative(0), limits), 0)
        limits.require("algebra", critical.degree() ** 2, "too many possible singularities")
        self.candidates = [factor for factor, _ in critical.factor()[1] if factor[0]]
        self.derived = cache(lambda k: _parts(derived(self.polynomial, k, limits), 1))

    def edge(self, at: Singularity) -> list[fmpz_poly]:
        """The edge of the Newton polygon: a polynomial in w and x, zero at (amplitude, place)."""
        slope = at.power - at.derivatives
        parts = enumerate(self.derived(at.derivatives))
        leading = {i: leading_term(part, at.minimal) for i, part in parts if part}
        least = min(order + i * slope for i, (order, _) in leading.items())
        edge = {i: unit for i, (order, unit) in leading.items() if order + i * slope == least}
        return [edge.get(i, fmpz_poly()) for i in range(min(edge), max(edge) + 1)]


def polynomial_of(equation: Equation) -> fmpz_mpoly:
    """In the ring of G, w, x and t."""
    return _RING.from_dict({(i, 0, j, sum(t)): c for (i, j, *t), c in equation.terms})


def resultant(polynomial: fmpz_mpoly, other: fmpz_mpoly, limits: Limits) -> fmpz_mpoly:
    """With G eliminated. It is refused by the size of Sylvester's matrix and of the result."""
    (d, _, a, s), (e, _, b, u) = polynomial.degrees(), other.degrees()
    size = d * (d + e) * (a * e + b * d) * (1 + (s * e + u * d) // 10)
    limits.require("algebra", int(size), "the equation is too large to find its singularities")
    return polynomial.resultant(other, 0)


def derived(polynomial: fmpz_mpoly, derivatives: int, limits: Limits) -> fmpz_mpoly:
    """An equation for w = (x d/dx)^derivatives G."""
    meter = AlgebraMeter(limits, "the equation is too large to find its singularities")
    slope = Quotient(meter, -polynomial.derivative(2), polynomial.derivative(0))
    value = Quotient(meter, _G)
    for _ in range(derivatives):
        value = (value.derivative(2) + value.derivative(0) * slope) * _X
    return resultant(polynomial, value.bottom * _W - value.top, limits)


def norm(parts: Sequence[fmpz_poly], minimal: fmpz_poly) -> fmpz_poly:
    """A polynomial in w that is zero wherever the one with these `parts` and `minimal` both are."""
    both = [
        _RING.from_dict(
            {(0, i, j, 0): c for i, p in enumerate(ps) for j, c in enumerate(p.coeffs())}
        )
        for ps in (parts, [minimal])
    ]
    return fmpz_poly([part[0] for part in _parts(both[0].resultant(both[1], 2), 1)])


def leading_term(polynomial: fmpz_poly, minimal: fmpz_poly) -> tuple[int, fmpz_poly]:
    """(k, u) such that `polynomial` ~ u(p) (1 - x/p)^k at each root p of `minimal`."""
    order = 0
    while polynomial.gcd(minimal).degree() > 0:
        polynomial, order = polynomial / minimal, order + 1
    return order, polynomial * (-minimal.derivative().left_shift(1)) ** order


def _parts(polynomial: fmpz_mpoly, variable: int) -> list[fmpz_poly]:
    """The coefficient, a polynomial in x, of each power of one variable."""
    parts = [fmpz_poly() for _ in range(polynomial.degrees()[variable] + 1)]
    for key, c in polynomial.terms():
        parts[key[variable]][key[2]] = c
    return parts
