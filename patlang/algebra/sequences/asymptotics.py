"""The leading asymptotics of the coefficients of an algebraic series.

A singular term c (1 - x/p)^a gives c p^-n n^(-a-1) / Gamma(-a): Flajolet and Odlyzko, "Singularity
analysis of generating functions", 1990.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from threading import RLock
from typing import Any, TypeVar

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from patlang.algebra.display import falling, total
from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.system import Coefficients, Series
from patlang.algebra.formulas.formula import spell
from patlang.algebra.sequences.branch import Branch, ImpreciseError, ball, require_one_root
from patlang.algebra.sequences.curve import Curve, Singularity, norm
from patlang.support.errors import LimitError, OutsideMethodError
from patlang.support.limits import Limits

# A norm costs about its degree cubed times its bits. One unit of the limit `algebra` buys so much.
_NORM_PER_UNIT = 5
# Singularities of one modulus are taken for a period only up to this one.
_MAX_PERIOD = 360
# The most characters in an exact constant, and in the polynomial of a rounded one.
_MAX_EXACT, _MAX_POLYNOMIAL = 40, 120
# python-flint keeps one working precision for all threads.
_PRECISION_LOCK = RLock()
_Result = TypeVar("_Result")


def asymptotics(equation: Equation, series: Series, limits: Limits) -> str | None:
    """`a(n) ~ constant * growth^n * n^exponent`, with a constant for each residue of n.

    It says nothing of a residue at which the leading terms cancel. None if the series is a
    polynomial. What cannot be decided raises an error that says why.
    """
    if equation.variables != ("x",):
        raise OutsideMethodError("asymptotics need a series in x alone")
    return at_singularities(equation, series, limits, _transfer)


def at_singularities(
    equation: Equation,
    series: Series,
    limits: Limits,
    use: Callable[[Curve, list[Singularity]], _Result],
) -> _Result | None:
    """`use` the dominant ones, at a precision that is raised until it can decide what it needs."""
    curve = Curve(equation, limits)
    branch = Branch(curve, cache(series))
    for bits in (128, 256, 512, 1024, 2048):
        with suppress(ImpreciseError), _PRECISION_LOCK, ctx.workprec(4 * bits):
            dominant = branch.dominant(bits)
            return use(curve, dominant) if dominant else None
    raise OutsideMethodError("the nearest singularities have no short period, or are too close")


def _transfer(curve: Curve, dominant: list[Singularity]) -> str:
    """Add up what the strongest singularities give to the coefficients."""
    require_one_modulus(dominant)
    power = min(at.power for at in dominant)
    leading = [at for at in dominant if at.power == power]
    growth, argument = 1 / abs(leading[0].place), leading[0].derivatives - power
    constants = [
        sum((at.amplitude / (at.place * growth) ** r for at in leading), acb(0)).real
        / ball(argument).gamma()
        for r in range(_period(leading))
    ]
    shown = [r for r, constant in enumerate(constants) if not constant.contains(0)]
    if not shown or any(constants[r].rel_accuracy_bits() < 53 for r in shown):
        raise ImpreciseError

    import sympy

    notes: list[str] = []
    real = [at for at in leading if at.place.imag.is_zero()]
    first = (real or leading)[0]
    reversed_ = fmpz_poly(first.minimal.coeffs()[::-1])
    rate = sympy.radsimp(1 / abs(radical(first.minimal, first.place.real))) if real else sympy.nan
    kind = "a root" if real and first.place.real > 0 else "the modulus of a root"
    base = _exact(rate) or _rounded(growth, 10, notes, f" from {kind} of {_in_z(reversed_)}")
    exponent = -power - 1
    scale = [f"{base}^n" if base.replace(".", "").isdigit() else f"({base})^n"] * (base != "1")
    if exponent:
        plain = exponent > 0 and exponent.denominator == 1
        scale.append("n" if exponent == 1 else f"n^{exponent}" if plain else f"n^({exponent})")

    gamma = sympy.gamma(sympy.Rational(argument.numerator, argument.denominator))
    minimals: list[fmpz_poly] = []
    with suppress(LimitError):
        # The norm is a resultant, and one of high degree would be too long to show.
        size = max(at.minimal.degree() ** 3 * at.minimal.height_bits() for at in leading)
        curve.limits.require("algebra", size // _NORM_PER_UNIT, "the constant is too large to find")
        if real == leading:
            minimals = [minimal(norm(curve.edge(at), at.minimal), at.amplitude) for at in real]
    source = ""
    if len(minimals) == 1 and len(text := _in_z(minimals[0])) <= _MAX_POLYNOMIAL:
        source = " from " + (f"1/{gamma} times " if gamma != 1 else "") + f"a root of {text}"
    parts = [
        (1 if at.place.real > 0 else -1, radical(own, at.amplitude.real))
        for at, own in zip(real, minimals, strict=False)
    ]
    cases = []
    for r in shown:
        exact = sum(sign**r * part for sign, part in parts) / gamma
        known = parts and argument.denominator <= 2 and _exact(exact)
        constant = known or _rounded(constants[r], 6, notes, source * (r == 0))
        constant = f"({constant})" if " " in constant and scale else constant
        where = {1: "", 2: f" for {('even', 'odd')[r % 2]} n"}.get(
            len(constants), f" for n = {r} mod {len(constants)}"
        )
        cases.append(" * ".join(scale if constant == "1" and scale else [constant, *scale]) + where)
    return "a(n) ~ " + ", ".join(cases) + (", where " + "; ".join(notes) if notes else "")


def require_one_modulus(dominant: list[Singularity]) -> None:
    if len(dominant) > 1:
        # The moduli are equal if one power of all the places is the same root of a polynomial.
        period, powers = _period(dominant), fmpz_poly([1])
        for at in dominant:
            image = norm([-(fmpz_poly([0, 1]) ** period), fmpz_poly([1])], at.minimal)
            image /= image.gcd(image.derivative())
            powers *= image / image.gcd(powers)
        require_one_root(acb_poly(powers.derivative()), [at.place**period for at in dominant])


def _period(singularities: list[Singularity]) -> int:
    """The least power that seems to take all the places to one positive number."""
    turns = [at.place / abs(singularities[0].place) for at in singularities]
    for period in range(1, _MAX_PERIOD + 1):
        if all((turn**period).contains(1) for turn in turns):
            return period
    raise ImpreciseError


def minimal(polynomial: fmpz_poly, root: acb) -> fmpz_poly:
    """The irreducible factor that has this root."""
    factors = [f for f, _ in polynomial.factor()[1] if acb_poly(f)(root).contains(0)]
    if len(factors) != 1:
        raise ImpreciseError
    return factors[0]


def radical(polynomial: fmpz_poly, root: arb) -> Any:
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
    value = (surd - b) / (2 * a) if a else sympy.Rational(-c, b)
    return (1 if root > 0 else -1) * sympy.root(abs(value), k)


def _exact(value: Any) -> str | None:
    text = str(value).replace("**", "^")
    return text if value.is_finite and len(text) <= _MAX_EXACT else None


def _rounded(value: arb, digits: int, notes: list[str], source: str) -> str:
    """Rounded, and noted as such. It has more digits where these would end like an exact number."""
    most = value.rel_accuracy_bits() * 3 // 10 - 2
    while (text := value.str(digits, radius=False)).endswith("0000") and digits < min(most, 40):
        digits += 4
    notes.append(f"{text} is rounded{source}")
    return text


def _in_z(own: fmpz_poly) -> str:
    terms: Coefficients = {(i,): int(c) for i, c in enumerate(own.coeffs()) if c}
    return spell(total(falling("z", terms, 1 if own.leading_coefficient() > 0 else -1)))
