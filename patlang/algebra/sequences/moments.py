"""The mean and the variance of a statistic as n grows, and whether its law becomes normal.

If the nearest singularity r(t) of G(x, t) moves analytically and keeps its exponent, the
coefficient of x^n is a quasi-power, and Hwang's theorem applies: Flajolet and Sedgewick, "Analytic
Combinatorics", chapter IX. `docs/algebra.md` says why the tests below are its hypotheses.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from math import gcd
from typing import Any, NamedTuple

from flint import acb_poly, fmpz_mpoly, fmpz_poly

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.equation import Equation, branch_order
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.polynomials import AlgebraMeter, by_power, factored
from patlang.algebra.equations.quotients import Quotient
from patlang.algebra.equations.system import Series, System
from patlang.algebra.sequences.asymptotics import (
    at_singularities,
    minimal,
    radical,
    require_one_modulus,
)
from patlang.algebra.sequences.branch import ImpreciseError
from patlang.algebra.sequences.curve import Curve, Singularity, norm, polynomial_of, resultant
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.limits import Limits

# The places of x and t in the ring of `polynomial_of`.
_X, _T = 2, 3
# Any value of t will do. An unlucky one only leaves the law unproved.
_SAMPLE = 7


class Moments(NamedTuple):
    """The limits, as SymPy's numbers, of the mean and the variance over n; None if not known.

    The law is normal just if no `reason` says why that is not shown.
    """

    mean: Any = None
    variance: Any = None
    reason: str | None = None


def moments(system: System, limits: Limits) -> Moments:
    """`system` counts objects by x and t, and its statistic is at most linear in n."""

    def examined(own: System, use: Any) -> Any:
        return at_singularities(
            solve(own, limits), partial(expand, own, limits=limits), limits, use
        )

    counts, series = system.at_one("t"), partial(expand, system, limits=limits)
    try:
        equation = solve(system, limits)
        period = _period(equation, series)
        found = examined(counts, partial(_quasi_power, equation, period))
        return found or Moments(reason="the family is finite")
    except GiveUpError as error:
        reason = error.cause
    try:
        period = _period(solve(counts, limits), partial(expand, counts, limits=limits))
        both = [
            examined(own, partial(_leading, period)) for own in (counts, system.derivative("t"))
        ]
        return Moments(_mean(*both), None, reason)
    except GiveUpError:
        return Moments(reason=reason)


def _period(equation: Equation, series: Series) -> int:
    """A p such that the sizes of all objects are congruent modulo p.

    Then turning x by a p-th root of 1 keeps the equation, and the terms that single out its root.
    """
    order = branch_order(equation, series)
    sizes = [key[0] for key in series(order)]
    while not sizes and equation.parts()[0]:
        order *= 2
        sizes = [key[0] for key in series(order)]
    first = min(sizes, default=0)
    degrees = [j + first * i for (i, j, *_), _ in equation.terms]
    return gcd(*(n - first for n in sizes), *(n - degrees[0] for n in degrees)) or 1


def _positive(dominant: list[Singularity]) -> Singularity:
    found = [at for at in dominant if at.place.imag.is_zero() and at.place.real > 0]
    if len(found) != 1:
        raise NotApplicableError("there is not just one nearest singularity that is positive")
    return found[0]


def _quasi_power(
    equation: Equation, period: int, counts: Curve, dominant: list[Singularity]
) -> Moments:
    limits, at, polynomial = counts.limits, _positive(dominant), polynomial_of(equation)
    meter = AlgebraMeter(limits, "the equation is too large to find its singularities")
    curves = meter.factors(resultant(polynomial, polynomial.derivative(0), limits))
    near = [
        curve
        for curve in curves
        for root, times in _roots(_at_one(curve))
        for _ in range(times)
        if abs(root).overlaps(abs(at.place))
    ]
    own = [curve for curve in near if _at_one(curve).gcd(at.minimal).degree() > 0]
    if len(near) != period or not own:
        raise NotApplicableError("at t = 1 another possible singularity is as near as the first")
    curve = own[0]
    if not _keeps_its_kind(polynomial, curve, at.power, limits):
        raise NotApplicableError("the kind of the nearest singularity may change at t = 1")
    x, t = (curve.context().gen(index) for index in (_X, _T))
    mean = Quotient(meter, t * curve.derivative(_T), x * curve.derivative(_X))
    variance = mean.derivative(_T) * t - mean.derivative(_X) * mean * x
    values = [_value(own, at) for own in (mean, variance)]
    return Moments(values[0], values[1], None if values[1] else "the variance is not linear in n")


def _keeps_its_kind(
    polynomial: fmpz_mpoly, curve: fmpz_mpoly, power: Fraction, limits: Limits
) -> bool:
    """Whether no branch, for most t, has a singular term on `curve` below this `power`."""
    if power < 0:
        # Newton's polygon gives the least exponent of all the branches.
        parts = enumerate(by_power(polynomial, 0))
        *others, (degree, lead) = ((i, _order(part, curve)) for i, part in parts if part)
        return all(Fraction(order - lead, degree - i) >= power for i, order in others)
    # If at one point of the curve all branches are finite and no three meet, so it is at most.
    own, slope = polynomial.subs({"t": _SAMPLE}), polynomial.derivative(0).subs({"t": _SAMPLE})
    if power > Fraction(1, 2) or own.degrees()[0] < polynomial.degrees()[0]:
        return False
    crowded = resultant(own, slope + slope.derivative(0), limits)
    return any(crowded.gcd(f).is_constant() for f, _ in factored(curve.subs({"t": _SAMPLE})))


def _roots(polynomial: fmpz_poly) -> list[Any]:
    """Each with its multiplicity, which the stubs of python-flint leave out."""
    return polynomial.complex_roots()


def _at_one(polynomial: fmpz_mpoly) -> fmpz_poly:
    parts = by_power(polynomial.subs({"t": 1}), _X)
    return fmpz_poly([part.leading_coefficient() for part in parts])


def _order(polynomial: fmpz_mpoly, factor: fmpz_mpoly) -> int:
    order = 0
    while not (division := divmod(polynomial, factor))[1]:
        polynomial, order = division[0], order + 1
    return order


def _value(quotient: Quotient, at: Singularity) -> Any:
    """At the singularity and t = 1: a radical, or a numbered root of its minimal polynomial."""
    import sympy

    top, bottom = _at_one(quotient.top), _at_one(quotient.bottom)
    if top.gcd(at.minimal).degree() > 0:
        return sympy.Integer(0)
    value = acb_poly(top)(at.place) / acb_poly(bottom)(at.place)
    own = minimal(norm([-top, bottom], at.minimal), value)
    if (found := radical(own, value.real)) is not sympy.nan:
        return sympy.radsimp(found)
    real = [root.real for root, _ in _roots(own) if root.imag.is_zero()]
    if sum(root.overlaps(value.real) for root in real) != 1:
        raise ImpreciseError
    z = sympy.Symbol("x")
    terms = sympy.Poly([int(c) for c in reversed(own.coeffs())], z)
    return sympy.CRootOf(terms, sum(root < value.real for root in real))


def _leading(period: int, curve: Curve, dominant: list[Singularity]) -> tuple[Singularity, Any]:
    """The positive singularity, if no other rivals it, and the exact constant that it gives."""
    import sympy

    at = _positive(dominant)
    require_one_modulus(dominant)
    if sum(other.power <= at.power for other in dominant) != period:
        raise NotApplicableError("the coefficients oscillate")
    amplitude = radical(minimal(norm(curve.edge(at), at.minimal), at.amplitude), at.amplitude.real)
    return at, amplitude / sympy.gamma(sympy.Rational(at.derivatives - at.power))


def _mean(counts: tuple[Singularity, Any], totals: tuple[Singularity, Any] | None) -> Any:
    """From the leading terms of the number of objects and of the popularity."""
    import sympy

    if totals is None:
        return sympy.Integer(0)
    (at, below), (other, above) = counts, totals
    if at.minimal != other.minimal or not at.place.overlaps(other.place):
        return None
    if other.power != at.power - 1:
        return sympy.Integer(0) if other.power > at.power - 1 else None
    ratio = sympy.radsimp(sympy.gammasimp(above / below))
    return ratio if ratio.is_finite else None
