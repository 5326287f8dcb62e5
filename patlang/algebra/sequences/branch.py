"""Continuing a series to its singularities, in ball arithmetic: each decision is certain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import ceil, prod

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from patlang.algebra.equations.system import Series
from patlang.algebra.sequences.curve import Curve, Singularity, leading_term
from patlang.algebra.sequences.nearest import Roots, all_roots, nearest_roots
from patlang.support.meter import Meter

# One unit of the limit `algebra` buys products of balls with so many bits of precision in all.
_BITS_PER_UNIT = 4096


class ImpreciseError(Exception):
    """The balls are too wide to decide something."""


class Branch:
    """Analytic continuation of the series. H = lead * G is bounded, so Cauchy's bounds apply."""

    def __init__(self, curve: Curve, series: Series) -> None:
        self.curve, self.series = curve, series
        self._meter = Meter(curve.limits, "algebra", "too long a continuation")
        self._isolating = Meter(curve.limits, "algebra", "too many possible singularities")

    def dominant(self, bits: int) -> list[Singularity]:
        """The singularities of least modulus, and any too close to that modulus to tell."""
        candidates = self.curve.candidates
        found = self._first_among([nearest_roots(f, self._isolating) for f in candidates], bits)
        if found is None:
            found = self._first_among([all_roots(f, self._isolating) for f in candidates], bits)
        return found or []

    def _first_among(self, known: list[Roots], bits: int) -> list[Singularity] | None:
        """None if that depends on roots that are not `known`."""
        roots = [(root, own.polynomial) for own in known for root in own.roots]
        roots.sort(key=lambda pair: pair[0].abs_lower())
        fences = [own.fence for own in known if own.fence is not None]
        found: list[Singularity] = []
        for place, minimal in roots:
            if found and place.abs_lower() > found[0].place.abs_upper():
                break
            if not all(abs(place) < fence for fence in fences):
                return None
            if place.imag < 0:
                continue
            inner = (found[0].place if found else place).abs_lower()
            gaps = [(1 - other / place).abs_lower() for other, _ in roots if other is not place]
            gaps += [(fence / abs(place) - 1).lower() for fence in fences]
            if at := self.examine(place, minimal, inner, min([arb(0.25), *gaps]), bits):
                found.append(at)
                if not place.imag.is_zero():
                    found.append(
                        replace(at, place=place.conjugate(), amplitude=at.amplitude.conjugate())
                    )
        return found if found or not fences else None

    def examine(
        self, place: acb, minimal: fmpz_poly, inner: arb, gap: arb, bits: int
    ) -> Singularity | None:
        """Find the Puiseux series of H in z = 1 - x/place by Cauchy's integral, on a small circle.

        G is analytic for |x| < `inner`, and no other candidate has |z| < `gap`.
        """
        poles, unit = leading_term(self.curve.parts[-1], minimal)
        if len(self.curve.parts) == 2:
            # G is rational, and in its lowest terms. So H is a polynomial that is not zero here.
            amplitude = -acb_poly(self.curve.parts[0])(place) / acb_poly(unit)(place)
            if amplitude.contains(0):
                raise ImpreciseError
            return Singularity(place, minimal, Fraction(-poles), amplitude)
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
            factor = prod(k - ball(power) for k in range(ceil(power)))
            at = Singularity(place, minimal, power, c * factor)
            if not c.contains(0):
                return at
            # The terms before this one are zero. So is this one, unless it is a root of the edge.
            if specialised(self.curve.edge(at), place)(at.amplitude).contains(0):
                break
        raise ImpreciseError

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
        lead, slope = (
            acb_poly(self.curve.parts[-1]),
            specialised(self.curve.parts, xs[0]).derivative(),
        )
        values, g = [], first
        while True:
            for x, following in zip(xs, [*xs[1:], xs[0]], strict=True):
                values.append(lead(x) * g)
                g = self.step(x, g, (place * z).abs_lower(), following)
            if g.overlaps(first):
                require_one_root(slope, [first, g])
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
            raise ImpreciseError
        polynomial = specialised(self.curve.parts, target)
        slope, lead = polynomial.derivative(), polynomial[len(self.curve.parts) - 1]
        bound = self.bound(x, radius) / (1 - abs(w))
        for terms, taylor in expansions:
            products = (terms + self.curve.majorant.degree()) * len(slope)
            self._meter.spend(products * ctx.prec // _BITS_PER_UNIT)
            g = rough = (taylor(w) + _disc(bound * abs(w) ** terms)) / lead
            # The interval Newton method: each ball holds the root that the one before it holds.
            while (better := g.mid() - polynomial(g.mid()) / slope(g)).rad() < g.rad() / 16:
                g = better
            if g is not rough and g.is_finite():
                return g
        raise ImpreciseError

    def bound(self, x: acb, radius: arb) -> arb:
        return abs(acb_poly(self.curve.majorant)(abs(x) + radius))


def require_one_root(slope: acb_poly, roots: list[acb]) -> None:
    """A polynomial whose `slope` avoids zero on a box has at most one root in it."""
    if slope(reduce(acb.union, roots)).contains(0):
        raise ImpreciseError


def ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _compose(parts: list[acb_poly], g: acb_poly, terms: int) -> acb_poly:
    return reduce(lambda total, part: (total * g + part).truncate(terms), parts[::-1], acb_poly())


def specialised(parts: Sequence[fmpz_poly], x: acb) -> acb_poly:
    return acb_poly([acb_poly(part)(x) for part in parts])


def _turn(k: int, points: int) -> acb:
    return acb(fmpq(2 * k, points)).exp_pi_i()


def _disc(radius: arb) -> acb:
    return acb(arb(0, 1), arb(0, 1)) * radius
