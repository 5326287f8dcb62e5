"""The leading asymptotics of the coefficients of an algebraic series.

A singular term c (1 - x/p)^a gives c p^-n n^(-a-1) / Gamma(-a): Flajolet and Odlyzko, "Singularity
analysis of generating functions", 1990.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from threading import RLock
from typing import Any, TypeVar

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.system import Series
from patlang.algebra.formulas import formula as f
from patlang.algebra.sequences.branch import Branch, ImpreciseError, ball, require_one_root
from patlang.algebra.sequences.curve import Curve, Singularity, norm
from patlang.algebra.sequences.leading_term import Asymptotics, Real
from patlang.algebra.symbolic import formula_from_sympy
from patlang.support.errors import LimitError, NotApplicableError
from patlang.support.limits import Limits

# A norm costs about its degree cubed times its bits. One unit of the limit `algebra` buys so much.
_NORM_PER_UNIT = 5
# Singularities of one modulus are taken for a period only up to this one.
_MAX_PERIOD = 360
# The most characters in an exact constant.
_MAX_EXACT_LENGTH = 40
# The significant digits of a rounded growth rate, and of a rounded constant.
_GROWTH_DIGITS = 10
_CONSTANT_DIGITS = 6
_MAX_DIGITS = 40
# The precisions that are tried in turn, and the accuracy that a constant must have, in bits.
_PRECISIONS = (128, 256, 512, 1024, 2048)
_MIN_ACCURACY = 53
# python-flint keeps one working precision for all threads.
PRECISION_LOCK = RLock()
_Result = TypeVar("_Result")


def asymptotics(equation: Equation, series: Series, limits: Limits) -> Asymptotics | None:
    """The leading term of the coefficients, or None if the series is a polynomial.

    What cannot be decided raises an error that says why.
    """
    if equation.variables != ("x",):
        raise NotApplicableError("asymptotics need a series in x alone")
    return at_singularities(equation, series, limits, _transfer)


def at_singularities(
    equation: Equation,
    series: Series,
    limits: Limits,
    use: Callable[[Curve, list[Singularity]], _Result],
) -> _Result | None:
    """What `use` makes of the dominant singularities, or None if there are none.

    The precision is raised until the balls are narrow enough for all that it must decide.
    """
    curve = Curve(equation, limits)
    branch = Branch(curve, cache(series))
    for bits in _PRECISIONS:
        with suppress(ImpreciseError), PRECISION_LOCK, ctx.workprec(4 * bits):
            dominant = branch.dominant(bits)
            return use(curve, dominant) if dominant else None
    raise NotApplicableError("the nearest singularities have no short period, or are too close")


def _transfer(curve: Curve, dominant: list[Singularity]) -> Asymptotics:
    """Add up what the strongest singularities give to the coefficients."""
    require_one_modulus(dominant)
    power = min(at.power for at in dominant)
    leading = [at for at in dominant if at.power == power]
    growth = 1 / abs(leading[0].place)
    argument = leading[0].derivatives - power  # That of the Gamma function.
    constants = [
        sum((at.amplitude / (at.place * growth) ** residue for at in leading), acb(0)).real
        / ball(argument).gamma()
        for residue in range(rotation_period(leading))
    ]
    shown = [residue for residue, constant in enumerate(constants) if not constant.contains(0)]
    if not shown or any(
        constants[residue].rel_accuracy_bits() < _MIN_ACCURACY for residue in shown
    ):
        raise ImpreciseError

    roots = _amplitude_polynomials(curve, leading)
    return Asymptotics(
        growth=_growth(leading, growth),
        exponent=Fraction(-power - 1),
        period=len(constants),
        constants={
            residue: _constant(roots, argument, residue, constants[residue]) for residue in shown
        },
    )


def _growth(leading: list[Singularity], growth: arb) -> Real:
    """The growth rate, exact if it is a short radical. It is 1 over the singularities' modulus."""
    import sympy

    real = [at for at in leading if at.place.imag.is_zero()]
    first = real[0] if real else leading[0]
    exact = None
    if real:
        exact = _formula_if_short(
            sympy.radsimp(1 / abs(root_as_radical(first.minimal, first.place.real)))
        )
    return Real(
        _round_to_decimal(growth, _GROWTH_DIGITS) if exact is None else exact,
        is_rounded=exact is None,
        minimal=tuple(map(int, reversed(first.minimal.coeffs()))),
        is_modulus=not (real and first.place.real > 0),
    )


def _amplitude_polynomials(
    curve: Curve, leading: list[Singularity]
) -> list[tuple[Singularity, fmpz_poly]]:
    """Each singularity with the minimal polynomial of its amplitude.

    The list is empty if one of them is not real, or if the polynomials are too large to find.
    """
    if not all(at.place.imag.is_zero() for at in leading):
        return []
    try:
        # The norm is a resultant, and one of high degree would be too long to show.
        size = max(at.minimal.degree() ** 3 * at.minimal.height_bits() for at in leading)
        curve.limits.require("algebra", size // _NORM_PER_UNIT, "the constant is too large to find")
        return [
            (at, minimal_factor(norm(curve.edge(at), at.minimal), at.amplitude)) for at in leading
        ]
    except LimitError:
        return []


def _constant(
    roots: list[tuple[Singularity, fmpz_poly]], argument: Fraction, residue: int, constant: arb
) -> Real:
    """The `constant` of the leading term at n = `residue`, exact if that form is short.

    It is the sum of the amplitudes, each with its sign at that n, over Gamma(`argument`).
    """
    import sympy

    gamma = sympy.gamma(sympy.Rational(argument.numerator, argument.denominator))
    signs = [(1 if at.place.real > 0 else -1) ** residue for at, _ in roots]
    exact = None
    if roots and argument.denominator <= 2:
        amplitudes = [root_as_radical(polynomial, at.amplitude.real) for at, polynomial in roots]
        pairs = zip(signs, amplitudes, strict=True)
        exact = _formula_if_short(sum(sign * amplitude for sign, amplitude in pairs) / gamma)
    formula = _round_to_decimal(constant, _CONSTANT_DIGITS) if exact is None else exact
    if len(roots) != 1:
        return Real(formula, is_rounded=exact is None)
    [(_, polynomial)] = roots
    return Real(
        formula,
        is_rounded=exact is None,
        minimal=tuple(map(int, polynomial.coeffs())),
        factor=formula_from_sympy(signs[0] / gamma),
    )


def require_one_modulus(dominant: list[Singularity]) -> None:
    """Make sure that the singularities have exactly the same modulus.

    They have if one power of all the places is the same root of a polynomial.
    """
    if len(dominant) <= 1:
        return
    period = rotation_period(dominant)
    # A polynomial without square factors that has that power of each place as a root.
    powers = fmpz_poly([1])
    for at in dominant:
        image = norm([-(fmpz_poly([0, 1]) ** period), fmpz_poly([1])], at.minimal)
        image /= image.gcd(image.derivative())
        powers *= image / image.gcd(powers)
    require_one_root(acb_poly(powers.derivative()), [at.place**period for at in dominant])


def rotation_period(singularities: list[Singularity]) -> int:
    """The least power that seems to take all the places to one positive number."""
    turns = [at.place / abs(singularities[0].place) for at in singularities]
    for period in range(1, _MAX_PERIOD + 1):
        if all((turn**period).contains(1) for turn in turns):
            return period
    raise ImpreciseError


def minimal_factor(polynomial: fmpz_poly, root: acb) -> fmpz_poly:
    """The irreducible factor that has this root."""
    _, factorisation = polynomial.factor()
    factors = [factor for factor, _ in factorisation if acb_poly(factor)(root).contains(0)]
    if len(factors) != 1:
        raise ImpreciseError
    return factors[0]


def root_as_radical(polynomial: fmpz_poly, root: arb) -> Any:
    """A real root of `polynomial`, if a power of it is rational or quadratic, else NaN."""
    import sympy

    factor, k = polynomial.deflation()
    if factor.degree() > 2 or factor.height_bits() > 64:
        return sympy.nan
    c, b, a = (int(factor[i]) for i in range(3))
    side = 2 * a * root**k + b
    if side.contains(0) or root.contains(0):
        return sympy.nan
    surd = sympy.sqrt(b * b - 4 * a * c) * (1 if side > 0 else -1)
    kth_power = (surd - b) / (2 * a) if a else sympy.Rational(-c, b)
    return (1 if root > 0 else -1) * sympy.root(abs(kth_power), k)


def _formula_if_short(number: Any) -> f.Formula | None:
    """The formula of SymPy's number; None if it is NaN, or too long to show."""
    if not number.is_finite:
        return None
    formula = formula_from_sympy(number)
    return formula if len(f.spell(formula)) <= _MAX_EXACT_LENGTH else None


def _round_to_decimal(number: arb, digits: int) -> f.Formula:
    """A decimal. It has more digits where these would end like an exact number."""
    magnitude = abs(number)
    certain_digits = min(_MAX_DIGITS, number.rel_accuracy_bits() * 3 // 10 - 2)
    while magnitude.str(digits, radius=False).endswith("0000") and digits < certain_digits:
        digits += 4
    decimal = f.Constant(magnitude.str(digits, radius=False))
    return f.negated(decimal) if number < 0 else decimal
