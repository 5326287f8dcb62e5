"""The leading asymptotics of the coefficients of an algebraic series, by singularity analysis."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from patlang.algebra.branch import Branch, ImpreciseError, ball, require_one_root
from patlang.algebra.curve import Curve, Singularity, norm
from patlang.algebra.equation import Equation
from patlang.algebra.system import Series
from patlang.errors import LimitError, OutsideMethodError
from patlang.limits import Limits

_MAX_PERIOD = 360
_MAX_EXACT = 40  # characters


@dataclass(frozen=True)
class Asymptotics:
    """a(n) = (constants[n mod period] + o(1)) * growth^n * n^exponent.

    A constant is 0.0 where the leading terms cancel, as far as the precision shows. The text says
    nothing of such n.
    """

    growth: float
    exponent: Fraction
    constants: tuple[float, ...]
    text: str

    @property
    def period(self) -> int:
        return len(self.constants)

    def __str__(self) -> str:
        return self.text


def asymptotics(equation: Equation, series: Series, limits: Limits) -> Asymptotics | None:
    """None if the series is a polynomial, oscillates with no period, or is too hard to decide."""
    if equation.variables != ("x",):
        raise OutsideMethodError("asymptotics need a series in x alone")
    try:
        curve = Curve(equation, limits)
        branch = Branch(curve, cache(series))
        for bits in (128, 256, 512, 1024, 2048):
            try:
                with ctx.workprec(4 * bits):
                    dominant = branch.dominant(bits)
                    return _transfer(curve, dominant) if dominant else None
            except ImpreciseError:
                continue
    except LimitError:
        pass
    return None


def _transfer(curve: Curve, dominant: list[Singularity]) -> Asymptotics:
    """Add up what the strongest singularities give to the coefficients."""
    if len(dominant) > 1:
        # The moduli are equal if one power of all the places is the same root of a polynomial.
        period, powers = _period(dominant), fmpz_poly([1])
        for at in dominant:
            image = norm([-(fmpz_poly([0, 1]) ** period), fmpz_poly([1])], at.minimal)
            image /= image.gcd(image.derivative())
            powers *= image / image.gcd(powers)
        require_one_root(acb_poly(powers.derivative()), [at.place**period for at in dominant])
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

    exact_growth, exact_constant = _exact(curve, leading, argument)
    base, exponent = _spell(exact_growth, growth, 10), -power - 1
    scale = [f"{base}^n" if base.replace(".", "").isdigit() else f"({base})^n"] * (base != "1")
    if exponent:
        plain = exponent > 0 and exponent.denominator == 1
        scale.append("n" if exponent == 1 else f"n^{exponent}" if plain else f"n^({exponent})")
    cases = []
    for r in shown:
        constant = _spell(exact_constant(r), constants[r], 6)
        constant = f"({constant})" if " " in constant and scale else constant
        where = {1: "", 2: f" for {('even', 'odd')[r % 2]} n"}.get(
            len(constants), f" for n = {r} mod {len(constants)}"
        )
        cases.append(" * ".join(scale if constant == "1" and scale else [constant, *scale]) + where)
    values = tuple(float(c) if r in shown else 0.0 for r, c in enumerate(constants))
    return Asymptotics(float(growth), exponent, values, "a(n) ~ " + ", ".join(cases))


def _period(singularities: list[Singularity]) -> int:
    """The least power that seems to take all the places to one positive number."""
    turns = [at.place / abs(singularities[0].place) for at in singularities]
    for period in range(1, _MAX_PERIOD + 1):
        if all((turn**period).contains(1) for turn in turns):
            return period
    raise ImpreciseError


def _exact(
    curve: Curve, leading: list[Singularity], argument: Fraction
) -> tuple[Any, Callable[[int], Any]]:
    """The growth, and the constant of each residue, as SymPy radicals; NaN where there is none."""
    import sympy

    real = [at for at in leading if at.place.imag.is_zero()]
    places = [_radical(at.minimal, at.place.real) for at in real]
    growth = sympy.radsimp(1 / abs(places[0])) if real else sympy.nan
    if real != leading or sympy.nan in places or argument.denominator > 2:
        return growth, lambda _: sympy.nan
    try:
        parts = [_radical(norm(curve.edge(at), at.minimal), at.amplitude.real) for at in real]
    except LimitError:
        return growth, lambda _: sympy.nan
    gamma = sympy.gamma(sympy.Rational(argument.numerator, argument.denominator))
    return (
        growth,
        lambda r: (
            sum(sympy.sign(place) ** r * part for place, part in zip(places, parts, strict=True))
            / gamma
        ),
    )


def _radical(polynomial: fmpz_poly, root: arb) -> Any:
    """A real root of `polynomial`, if a power of it is rational or quadratic, else NaN."""
    import sympy

    factors = [f for f, _ in polynomial.factor()[1] if acb_poly(f)(root).contains(0)]
    factor, k = factors[0].deflation()
    if len(factors) > 1 or factor.degree() > 2 or factor.height_bits() > 64:
        return sympy.nan
    c, b, a = (int(factor[i]) for i in range(3))
    side = 2 * a * root**k + b
    if side.contains(0) or root.contains(0):
        return sympy.nan
    surd = sympy.sqrt(b * b - 4 * a * c) * (1 if side > 0 else -1)
    value = (surd - b) / (2 * a) if a else sympy.Rational(-c, b)
    return (1 if root > 0 else -1) * sympy.root(abs(value), k)


def _spell(exact: Any, value: arb, digits: int) -> str:
    text = str(exact).replace("**", "^")
    return text if exact.is_finite and len(text) <= _MAX_EXACT else value.str(digits, radius=False)
