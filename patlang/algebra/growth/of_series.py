"""The leading term of the coefficients of an algebraic series, with exact constants."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any

from flint import acb, fmpz_poly

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.system import System
from patlang.algebra.growth.algebraic import Algebraic, isolated_roots
from patlang.algebra.growth.constants import RealConstant
from patlang.algebra.growth.expansions import GrowthTerm, Order
from patlang.algebra.sequences.asymptotics import (
    at_singularities,
    require_one_modulus,
    rotation_period,
)
from patlang.algebra.sequences.curve import Curve, Singularity, norm
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


def leading_terms(system: System, limits: Limits) -> list[GrowthTerm | None] | None:
    """The leading term of the coefficient of x^n, for each residue of n modulo the list's length.

    A residue has None if the contributions of the singularities may cancel there. The whole is None
    if the series is a polynomial.
    """
    series = partial(expand, system, limits=limits)
    return at_singularities(solve(system, limits), series, limits, _transfer_exactly)


def _transfer_exactly(curve: Curve, dominant: list[Singularity]) -> list[GrowthTerm | None]:
    """Flajolet and Odlyzko's transfer, added up over the strongest singularities.

    The places are 1/growth times roots of unity. One with the root w and the amplitude A gives
    A w^-n growth^n n^(-power - 1) / Gamma(derivatives - power).
    """
    require_one_modulus(dominant)
    period = rotation_period(dominant)
    power = min(at.power for at in dominant)
    strongest = [at for at in dominant if at.power == power]
    roots_of_unity = fmpz_poly([-1, 1]).inflate(period)
    turns = [Algebraic(at.place / abs(at.place), lambda: roots_of_unity) for at in strongest]
    first = strongest[0]
    growth = turns[0] * Algebraic(first.place, lambda: first.minimal).reciprocal()
    amplitudes = [
        Algebraic(at.amplitude, partial(_amplitude_polynomial, curve, at)) for at in strongest
    ]
    over_gamma = RealConstant.gamma(first.derivatives - power).power(Fraction(-1))

    terms: list[GrowthTerm | None] = []
    for residue in range(period):
        shares = [
            amplitude * turn.power(Fraction(-residue))
            for amplitude, turn in zip(amplitudes, turns, strict=True)
        ]
        total = sum(shares[1:], shares[0])
        if total.ball.real.contains(0):
            terms.append(None)
        else:
            terms.append(GrowthTerm(RealConstant.of(total) * over_gamma, Order(growth, -power - 1)))
    return terms


def _amplitude_polynomial(curve: Curve, at: Singularity) -> fmpz_poly:
    return norm(curve.edge(at), at.minimal)


def algebraic_from_sympy(number: Any) -> Algebraic:
    """A real number of SymPy's that is built from fractions, powers and roots of polynomials."""
    import sympy

    if number.is_Rational:
        return Algebraic.rational(Fraction(int(number.p), int(number.q)))
    if isinstance(number, sympy.CRootOf) and number.is_real:
        polynomial = fmpz_poly([int(each) for each in reversed(number.poly.all_coeffs())])
        # SymPy counts the real roots first, from the least.
        real_roots = [root.real for root in isolated_roots(polynomial) if root.imag.is_zero()]
        return Algebraic(acb(sorted(real_roots)[number.index]), lambda: polynomial)
    if number.is_Pow and number.exp.is_Rational:
        exponent = Fraction(int(number.exp.p), int(number.exp.q))
        return algebraic_from_sympy(number.base).power(exponent)
    if number.is_Add or number.is_Mul:
        total, *operands = map(algebraic_from_sympy, number.args)
        for operand in operands:
            total = total + operand if number.is_Add else total * operand
        return total
    raise NotApplicableError("the constant is not known exactly")
