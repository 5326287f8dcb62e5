"""The leading asymptotics of the coefficients of an algebraic series, by singularity analysis.

The branch of the series is continued to each possible singularity in ball arithmetic, so every
decision is certain. `docs/sequences.md` gives the bounds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce
from math import ceil, prod
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from patlang.algebra.equation import Equation
from patlang.algebra.system import Series
from patlang.errors import LimitError, OutsideMethodError
from patlang.limits import Limits

_RING = fmpz_mpoly_ctx.get(("G", "w", "x"), "lex")
_G, _W, _X = _RING.gens()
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


class _ImpreciseError(Exception):
    """The balls are too wide to decide something."""


@dataclass(frozen=True)
class _Singularity:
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


def asymptotics(equation: Equation, series: Series, limits: Limits) -> Asymptotics | None:
    """None if the series is a polynomial, oscillates with no period, or is too hard to decide."""
    if equation.variables != ("x",):
        raise OutsideMethodError("asymptotics need a series in x alone")
    try:
        curve = _Curve(equation, limits)
        branch = _Branch(curve, cache(series))
        for bits in (128, 256, 512, 1024, 2048):
            try:
                with ctx.workprec(4 * bits):
                    dominant = branch.dominant(bits)
                    return _transfer(curve, dominant) if dominant else None
            except _ImpreciseError:
                continue
    except LimitError:
        pass
    return None


class _Curve:
    """What the equation says, exactly, of all its branches."""

    def __init__(self, equation: Equation, limits: Limits) -> None:
        self.limits = limits
        self.polynomial = _RING.from_dict({(i, 0, j): c for (i, j), c in equation.terms})
        self.parts = _parts(self.polynomial, 0)
        # Cauchy's bound on roots: |lead * G| <= majorant(|x|), where lead = parts[-1].
        self.majorant = sum(
            (fmpz_poly([abs(c) for c in part.coeffs()]) for part in self.parts), fmpz_poly()
        )
        self.require_small(self.polynomial)
        (critical,) = _parts(self.polynomial.resultant(self.polynomial.derivative(0), 0), 0)
        limits.require("algebra", critical.degree() ** 2, "too many possible singularities")
        self.candidates = [factor for factor, _ in critical.factor()[1] if factor[0]]
        self.derived = cache(self._derived)

    def require_small(self, other: fmpz_mpoly) -> None:
        """Refuse to eliminate G between the equation and `other` if that is too much work."""
        (d, _, a), (e, _, b) = self.polynomial.degrees(), other.degrees()
        self.limits.require("algebra", int(d * (d + e) * (a * e + b * d)), "too large a resultant")

    def _derived(self, derivatives: int) -> list[fmpz_poly]:
        """The coefficients of an equation for (x d/dx)^derivatives G."""
        by_g, by_x = self.polynomial.derivative(0), self.polynomial.derivative(2)
        top, bottom = _G, _RING.constant(1)
        for _ in range(derivatives):
            a, b = (p.derivative(2) * by_g - p.derivative(0) * by_x for p in (top, bottom))
            top, bottom = _X * (a * bottom - b * top), bottom**2 * by_g
            self.require_small(top)
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        return _parts(self.polynomial.resultant(bottom * _W - top, 0), 1)

    def edge(self, at: _Singularity) -> list[fmpz_poly]:
        """The edge of the Newton polygon: a polynomial in w and x, zero at (amplitude, place)."""
        slope = at.power - at.derivatives
        parts = enumerate(self.derived(at.derivatives))
        leading = {i: _leading(part, at.minimal) for i, part in parts if part}
        least = min(order + i * slope for i, (order, _) in leading.items())
        edge = {i: unit for i, (order, unit) in leading.items() if order + i * slope == least}
        return [edge.get(i, fmpz_poly()) for i in range(min(edge), max(edge) + 1)]


class _Branch:
    """Analytic continuation of the series. H = lead * G is bounded, so Cauchy's bounds apply."""

    def __init__(self, curve: _Curve, series: Series) -> None:
        self.curve, self.series = curve, series
        self.work = 0

    def dominant(self, bits: int) -> list[_Singularity]:
        """The singularities of least modulus, and any too close to that modulus to tell."""
        # The stubs of python-flint leave out the multiplicity that comes with each root.
        isolated: list[tuple[Any, fmpz_poly]] = [
            (root, f) for f in self.curve.candidates for root in f.complex_roots()
        ]
        roots: list[tuple[acb, fmpz_poly]] = [(root, f) for (root, _), f in isolated]
        roots.sort(key=lambda pair: pair[0].abs_lower())
        found: list[_Singularity] = []
        for place, minimal in roots:
            if found and place.abs_lower() > found[0].place.abs_upper():
                break
            if place.imag < 0:
                continue
            inner = (found[0].place if found else place).abs_lower()
            gaps = [(1 - other / place).abs_lower() for other, _ in roots if other is not place]
            if at := self.examine(place, minimal, inner, min([arb(0.25), *gaps]), bits):
                found.append(at)
                if not place.imag.is_zero():
                    found.append(
                        replace(at, place=place.conjugate(), amplitude=at.amplitude.conjugate())
                    )
        return found

    def examine(
        self, place: acb, minimal: fmpz_poly, inner: arb, gap: arb, bits: int
    ) -> _Singularity | None:
        """Find the Puiseux series of H in z = 1 - x/place by Cauchy's integral, on a small circle.

        G is analytic for |x| < `inner`, and no other candidate has |z| < `gap`.
        """
        poles, unit = _leading(self.curve.parts[-1], minimal)
        points = 16 + poles
        z, g = self.approach(place, inner, gap / 2 ** (2 + bits // points))
        values = self.circle(place, z, g, points)
        sheets = len(values) // points
        aliased = (z / gap) ** points
        error = self.bound(place, abs(place) * gap) * aliased / (1 - aliased)
        for j in range(len(values)):
            power = Fraction(j, sheets) - poles
            if power >= 0 and sheets == 1:
                return None
            if power >= 0 and power.denominator == 1:
                continue
            mean = acb_poly(values)(_turn(-j, len(values))) / len(values)
            exponent = arb(fmpq(j, sheets))
            c = (mean / z**exponent + _disc(error / gap**exponent)) / acb_poly(unit)(place)
            factor = prod(k - _ball(power) for k in range(ceil(power)))
            at = _Singularity(place, minimal, power, c * factor)
            if not c.contains(0):
                return at
            # The terms before this one are zero. So is this one, unless it is a root of the edge.
            if _at(self.curve.edge(at), place)(at.amplitude).contains(0):
                break
        raise _ImpreciseError

    def approach(self, place: acb, inner: arb, near: arb) -> tuple[arb, acb]:
        """Some 0 < z < `near`, and G there."""

        def expansions() -> Iterator[tuple[int, acb_poly]]:
            for terms in (2**k for k in range(4, 11)):
                known = self.series(terms)
                g = fmpz_poly([known.get((n,), 0) for n in range(terms)])
                h = acb_poly(g.mul_low(self.curve.parts[-1], terms))
                yield terms, h(acb_poly([0, inner]))

        # These points are transcendental, so none is a candidate that was passed earlier.
        z = 1 - arb.pi() ** -2
        g = self.settle(expansions(), acb(0), inner, place * (1 - z))
        while not z < near:
            x, z = place * (1 - z), z * 5 / 8
            g = self.step(x, g, (inner - abs(x)).lower(), place * (1 - z))
        return z, g

    def circle(self, place: acb, z: arb, first: acb, points: int) -> list[acb]:
        """H at `points` points a turn about `place`, until the branch returns to itself."""
        xs = [place * (1 - z * _turn(k, points)) for k in range(points)]
        lead, slope = acb_poly(self.curve.parts[-1]), _at(self.curve.parts, xs[0]).derivative()
        values, g = [], first
        while True:
            for x, following in zip(xs, [*xs[1:], xs[0]], strict=True):
                values.append(lead(x) * g)
                g = self.step(x, g, (place * z).abs_lower(), following)
            if g.overlaps(first):
                _require_one_root(slope, [first, g])
                return values

    def step(self, x: acb, g: acb, radius: arb, target: acb) -> acb:
        """G at `target`, from its value at x, where it is analytic within `radius`."""
        parts = [acb_poly(part)(acb_poly([x, radius])) for part in self.curve.parts]
        slopes = [part * i for i, part in enumerate(parts)][1:]

        def expansions() -> Iterator[tuple[int, acb_poly]]:
            # Newton's method: each round doubles the terms of G and of 1 / (dP/dG).
            taylor, terms = acb_poly([g]), 1
            inverse = acb_poly([1 / _compose(slopes, taylor, 1)[0]])
            while terms < ctx.prec:
                excess = _compose(parts, taylor, 2 * terms).right_shift(terms)
                taylor -= (excess * inverse).truncate(terms).left_shift(terms)
                yield 2 * terms, (parts[-1] * taylor).truncate(2 * terms)
                excess = (_compose(slopes, taylor, 2 * terms) * inverse).right_shift(terms)
                inverse -= (excess * inverse).truncate(terms).left_shift(terms)
                terms *= 2

        return self.settle(expansions(), x, radius, target)

    def settle(
        self, expansions: Iterator[tuple[int, acb_poly]], x: acb, radius: arb, target: acb
    ) -> acb:
        """G at `target`, from the first Taylor polynomial of H that singles out one root."""
        w = (target - x) / radius
        if not (radius > 0 and abs(w) < 1):
            raise _ImpreciseError
        polynomial = _at(self.curve.parts, target)
        slope, lead = polynomial.derivative(), polynomial[len(self.curve.parts) - 1]
        bound = self.bound(x, radius) / (1 - abs(w))
        for terms, taylor in expansions:
            self.work += (terms + self.curve.majorant.degree()) * len(slope) * ctx.prec // 4096
            self.curve.limits.require("algebra", self.work, "too long a continuation")
            g = rough = (taylor(w) + _disc(bound * abs(w) ** terms)) / lead
            # The interval Newton method: each ball holds the root that the one before it holds.
            while (better := g.mid() - polynomial(g.mid()) / slope(g)).rad() < g.rad() / 16:
                g = better
            if g is not rough and g.is_finite():
                return g
        raise _ImpreciseError

    def bound(self, x: acb, radius: arb) -> arb:
        return abs(acb_poly(self.curve.majorant)(abs(x) + radius))


def _transfer(curve: _Curve, dominant: list[_Singularity]) -> Asymptotics:
    """Add up what the strongest singularities give to the coefficients."""
    if len(dominant) > 1:
        # The moduli are equal if one power of all the places is the same root of a polynomial.
        period, powers = _period(dominant), fmpz_poly([1])
        for at in dominant:
            image = _norm([-(fmpz_poly([0, 1]) ** period), fmpz_poly([1])], at.minimal)
            image /= image.gcd(image.derivative())
            powers *= image / image.gcd(powers)
        _require_one_root(acb_poly(powers.derivative()), [at.place**period for at in dominant])
    power = min(at.power for at in dominant)
    leading = [at for at in dominant if at.power == power]
    growth, argument = 1 / abs(leading[0].place), leading[0].derivatives - power
    constants = [
        sum((at.amplitude / (at.place * growth) ** r for at in leading), acb(0)).real
        / _ball(argument).gamma()
        for r in range(_period(leading))
    ]
    shown = [r for r, constant in enumerate(constants) if not constant.contains(0)]
    if not shown or any(constants[r].rel_accuracy_bits() < 53 for r in shown):
        raise _ImpreciseError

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


def _period(singularities: list[_Singularity]) -> int:
    """The least power that seems to take all the places to one positive number."""
    turns = [at.place / abs(singularities[0].place) for at in singularities]
    for period in range(1, _MAX_PERIOD + 1):
        if all((turn**period).contains(1) for turn in turns):
            return period
    raise _ImpreciseError


def _exact(
    curve: _Curve, leading: list[_Singularity], argument: Fraction
) -> tuple[Any, Callable[[int], Any]]:
    """The growth, and the constant of each residue, as SymPy radicals; NaN where there is none."""
    import sympy

    real = [at for at in leading if at.place.imag.is_zero()]
    places = [_radical(at.minimal, at.place.real) for at in real]
    growth = sympy.radsimp(1 / abs(places[0])) if real else sympy.nan
    if real != leading or sympy.nan in places or argument.denominator > 2:
        return growth, lambda _: sympy.nan
    try:
        parts = [_radical(_norm(curve.edge(at), at.minimal), at.amplitude.real) for at in real]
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


def _require_one_root(slope: acb_poly, roots: list[acb]) -> None:
    """A polynomial whose `slope` avoids zero on a box has at most one root in it."""
    if slope(reduce(acb.union, roots)).contains(0):
        raise _ImpreciseError


def _parts(polynomial: fmpz_mpoly, variable: int) -> list[fmpz_poly]:
    """The coefficient, a polynomial in x, of each power of one variable."""
    parts = [fmpz_poly() for _ in range(polynomial.degrees()[variable] + 1)]
    for key, c in polynomial.terms():
        parts[key[variable]][key[2]] = c
    return parts


def _norm(parts: Sequence[fmpz_poly], minimal: fmpz_poly) -> fmpz_poly:
    """A polynomial in w that is zero wherever the one with these `parts` and `minimal` both are."""
    both = [
        _RING.from_dict({(0, i, j): c for i, p in enumerate(ps) for j, c in enumerate(p.coeffs())})
        for ps in (parts, [minimal])
    ]
    return fmpz_poly([part[0] for part in _parts(both[0].resultant(both[1], 2), 1)])


def _leading(polynomial: fmpz_poly, minimal: fmpz_poly) -> tuple[int, fmpz_poly]:
    """(k, u) such that `polynomial` ~ u(p) (1 - x/p)^k at each root p of `minimal`."""
    order = 0
    while polynomial.gcd(minimal).degree() > 0:
        polynomial, order = polynomial / minimal, order + 1
    return order, polynomial * (-minimal.derivative().left_shift(1)) ** order


def _compose(parts: list[acb_poly], g: acb_poly, terms: int) -> acb_poly:
    return reduce(lambda total, part: (total * g + part).truncate(terms), parts[::-1], acb_poly())


def _at(parts: Sequence[fmpz_poly], x: acb) -> acb_poly:
    return acb_poly([acb_poly(part)(x) for part in parts])


def _turn(k: int, points: int) -> acb:
    return acb(fmpq(2 * k, points)).exp_pi_i()


def _disc(radius: arb) -> acb:
    return acb(arb(0, 1), arb(0, 1)) * radius


def _ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))
