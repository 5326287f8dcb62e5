"""The mean and the variance of a statistic as n grows, and whether its law becomes normal.

If the nearest singularity r(t) of G(x, t) moves analytically and keeps its exponent, the
coefficient of x^n is a quasi-power, and Hwang's theorem applies: Flajolet and Sedgewick, "Analytic
Combinatorics", chapter IX. `docs/internals/algebra.md` says why the tests below are its hypotheses.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import gcd
from typing import Any, NamedTuple

from flint import acb_poly, fmpz_mpoly, fmpz_poly

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.equation import Equation, branch_order
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.polynomials import AlgebraMeter, by_power, irreducible_factors
from patlang.algebra.equations.quotients import Quotient
from patlang.algebra.equations.system import Series, System
from patlang.algebra.sequences.asymptotics import (
    at_singularities,
    minimal_factor,
    require_one_modulus,
    root_as_radical,
)
from patlang.algebra.sequences.branch import ImpreciseError
from patlang.algebra.sequences.curve import Curve, Singularity, norm, polynomial_of, resultant
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.limits import Limits

# The places of x and t in the ring of `polynomial_of`.
_X, _T = 2, 3
# Any value of t will do. An unlucky one only leaves the law unproved.
_SAMPLE_T = 7


class Moments(NamedTuple):
    """The limits, as SymPy's numbers, of the mean and the variance over n; None if not known.

    The law is normal just if no `reason` says why that is not shown.
    """

    mean: Any = None
    variance: Any = None
    reason: str | None = None


def moments(system: System, limits: Limits) -> Moments:
    """The moments of the statistic that t marks in `system`, which is at most linear in n.

    If Hwang's theorem cannot be shown to apply, the mean alone is sought, from the popularity.
    """

    def examine(series_in_x: System, use: Callable[[Curve, list[Singularity]], Any]) -> Any:
        series = partial(expand, series_in_x, limits=limits)
        return at_singularities(solve(series_in_x, limits), series, limits, use)

    counts = system.at_one("t")
    try:
        equation = solve(system, limits)
        period = _period(equation, partial(expand, system, limits=limits))
        law: Moments | None = examine(counts, partial(_quasi_power, equation, period))
        return Moments(reason="the family is finite") if law is None else law
    except GiveUpError as error:
        reason = error.cause
    try:
        period = _period(solve(counts, limits), partial(expand, counts, limits=limits))
        totals = system.derivative("t")
        of_counts = examine(counts, partial(_leading_term, period))
        of_totals = examine(totals, partial(_leading_term, period))
        return Moments(mean=_mean_from_totals(of_counts, of_totals), reason=reason)
    except GiveUpError:
        return Moments(reason=reason)


def _period(equation: Equation, series: Series) -> int:
    """A p such that the sizes of all objects are congruent modulo p.

    Then turning x by a p-th root of 1 keeps the equation, and the terms that single out its root.
    """
    order = branch_order(equation, series)
    sizes = [n for n, *_ in series(order)]
    while not sizes and equation.parts()[0]:
        order *= 2
        sizes = [n for n, *_ in series(order)]
    first = min(sizes, default=0)
    degrees = [j + first * i for (i, j, *_), _ in equation.terms]
    return max(1, gcd(*(n - first for n in sizes), *(n - degrees[0] for n in degrees)))


def _positive_singularity(dominant: list[Singularity]) -> Singularity:
    positive = [at for at in dominant if at.place.imag.is_zero() and at.place.real > 0]
    if len(positive) != 1:
        raise NotApplicableError("there is not just one nearest singularity that is positive")
    return positive[0]


def _quasi_power(
    equation: Equation, period: int, counts: Curve, dominant: list[Singularity]
) -> Moments:
    """The moments by Hwang's theorem, from the curve on which the nearest singularity moves."""
    limits = counts.limits
    at = _positive_singularity(dominant)
    polynomial = polynomial_of(equation)
    meter = AlgebraMeter(limits, "the equation is too large to find its singularities")
    # Each curve of possible singularities, as often as it has a point of that modulus at t = 1.
    as_near = []
    for curve in meter.factors(resultant(polynomial, polynomial.derivative(0), limits)):
        for root, multiplicity in _roots(_at_one(curve)):
            if abs(root).overlaps(abs(at.place)):
                as_near += [curve] * multiplicity
    through_singularity = [
        curve for curve in as_near if _at_one(curve).gcd(at.minimal).degree() > 0
    ]
    if len(as_near) != period or not through_singularity:
        raise NotApplicableError("at t = 1 another possible singularity is as near as the first")
    curve = through_singularity[0]
    if not _keeps_its_kind(polynomial, curve, at.power, limits):
        raise NotApplicableError("the kind of the nearest singularity may change at t = 1")
    # These are the first two derivatives of -log r in log t, along the curve.
    x, t = (curve.context().gen(index) for index in (_X, _T))
    first = Quotient(meter, t * curve.derivative(_T), x * curve.derivative(_X))
    second = first.derivative(_T) * t - first.derivative(_X) * first * x
    mean = _exact_value_at(first, at)
    variance = _exact_value_at(second, at)
    return Moments(mean, variance, None if variance else "the variance is not linear in n")


def _keeps_its_kind(
    polynomial: fmpz_mpoly, curve: fmpz_mpoly, power: Fraction, limits: Limits
) -> bool:
    """Whether no branch, for most t, has a singular term on `curve` below this `power`."""
    if power < 0:
        # Newton's polygon gives the least exponent of all the branches.
        parts = enumerate(by_power(polynomial, 0))
        *others, (degree, lead) = ((i, _multiplicity(part, curve)) for i, part in parts if part)
        return all(Fraction(order - lead, degree - i) >= power for i, order in others)
    # If at one point of the curve all branches are finite and no three meet, then the same is
    # true at most of its points.
    at_sample = polynomial.subs({"t": _SAMPLE_T})
    slope = polynomial.derivative(0).subs({"t": _SAMPLE_T})
    if power > Fraction(1, 2) or at_sample.degrees()[0] < polynomial.degrees()[0]:
        return False
    where_three_meet = resultant(at_sample, slope + slope.derivative(0), limits)
    return any(
        where_three_meet.gcd(factor).is_constant()
        for factor, _ in irreducible_factors(curve.subs({"t": _SAMPLE_T}))
    )


def _roots(polynomial: fmpz_poly) -> list[Any]:
    """The roots with their multiplicities, which the stubs of python-flint leave out."""
    return polynomial.complex_roots()


def _at_one(polynomial: fmpz_mpoly) -> fmpz_poly:
    """The polynomial in x that is left at t = 1."""
    parts = by_power(polynomial.subs({"t": 1}), _X)
    return fmpz_poly([part.leading_coefficient() for part in parts])


def _multiplicity(polynomial: fmpz_mpoly, factor: fmpz_mpoly) -> int:
    """How often `factor` divides a polynomial that is not zero."""
    multiplicity = 0
    while True:
        polynomial, remainder = divmod(polynomial, factor)
        if remainder:
            return multiplicity
        multiplicity += 1


def _exact_value_at(quotient: Quotient, at: Singularity) -> Any:
    """A rational function at the singularity and t = 1, as one of SymPy's numbers.

    It is a radical, or else a numbered root of its minimal polynomial.
    """
    import sympy

    top, bottom = _at_one(quotient.top), _at_one(quotient.bottom)
    if top.gcd(at.minimal).degree() > 0:
        return sympy.Integer(0)
    enclosure = acb_poly(top)(at.place) / acb_poly(bottom)(at.place)
    polynomial = minimal_factor(norm([-top, bottom], at.minimal), enclosure)
    exact = root_as_radical(polynomial, enclosure.real)
    if exact is not sympy.nan:
        return sympy.radsimp(exact)
    real = [root.real for root, _ in _roots(polynomial) if root.imag.is_zero()]
    if sum(root.overlaps(enclosure.real) for root in real) != 1:
        raise ImpreciseError
    x = sympy.Symbol("x")
    terms = sympy.Poly([int(number) for number in reversed(polynomial.coeffs())], x)
    return sympy.CRootOf(terms, sum(root < enclosure.real for root in real))


def _leading_term(
    period: int, curve: Curve, dominant: list[Singularity]
) -> tuple[Singularity, Any]:
    """The positive singularity, if no other rivals it, and the exact constant that it gives."""
    import sympy

    at = _positive_singularity(dominant)
    require_one_modulus(dominant)
    if sum(rival.power <= at.power for rival in dominant) != period:
        raise NotApplicableError("the coefficients oscillate")
    amplitude = root_as_radical(
        minimal_factor(norm(curve.edge(at), at.minimal), at.amplitude), at.amplitude.real
    )
    return at, amplitude / sympy.gamma(sympy.Rational(at.derivatives - at.power))


def _mean_from_totals(
    counts: tuple[Singularity, Any], totals: tuple[Singularity, Any] | None
) -> Any:
    """The mean over n, from the leading terms of the counts and of the popularity; or None."""
    import sympy

    if totals is None:
        return sympy.Integer(0)
    of_counts, count_constant = counts
    of_totals, total_constant = totals
    if of_counts.minimal != of_totals.minimal or not of_counts.place.overlaps(of_totals.place):
        return None
    # One power less at the singularity is one factor n more in the coefficients.
    linear_power = of_counts.power - 1
    if of_totals.power > linear_power:
        return sympy.Integer(0)
    if of_totals.power < linear_power:
        return None
    ratio = sympy.radsimp(sympy.gammasimp(total_constant / count_constant))
    return ratio if ratio.is_finite else None
