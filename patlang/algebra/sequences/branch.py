"""Continuing a series to its singularities, in ball arithmetic: each decision is certain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import ceil, prod
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from patlang.algebra.equations.system import Series
from patlang.algebra.sequences.curve import Curve, Singularity, leading_term
from patlang.algebra.sequences.nearest_roots import Roots, all_roots, nearest_roots
from patlang.support.meter import Meter

# One unit of the limit `algebra` buys products of balls with so many bits of precision in all.
_BITS_PER_UNIT = 4096
# The neighbourhood of a candidate that is examined has at most this radius, relative to its own.
_MAX_GAP = 0.25
# Cauchy's integral takes so many points a turn, and one more for each order of a pole.
_POINTS_PER_TURN = 16
# How many terms of the series are tried for the first step away from 0.
_TERM_COUNTS = tuple(2**k for k in range(4, 11))


class ImpreciseError(Exception):
    """The balls are too wide to decide something."""


class _PossibleSingularity(NamedTuple):
    """A place at which the series may be singular, and the minimal polynomial of that place."""

    place: acb
    minimal: fmpz_poly


class Branch:
    """Analytic continuation of the series. H = lead * G is bounded, so Cauchy's bounds apply."""

    def __init__(self, curve: Curve, series: Series) -> None:
        self.curve = curve
        self.series = series
        self._meter = Meter(curve.limits, "algebra", "too long a continuation")
        self._isolation_meter = Meter(curve.limits, "algebra", "too many possible singularities")

    def dominant(self, bits: int) -> list[Singularity]:
        """The singularities of least modulus, and any too close to that modulus to tell."""
        for find_roots in (nearest_roots, all_roots):
            known = [find_roots(factor, self._isolation_meter) for factor in self.curve.candidates]
            singularities = self._nearest_among(known, bits)
            if singularities is not None:
                return singularities
        return []

    def _nearest_among(self, known: list[Roots], bits: int) -> list[Singularity] | None:
        """The nearest singularities, or None if they depend on roots that are not `known`."""
        candidates = [
            _PossibleSingularity(root, group.polynomial) for group in known for root in group.roots
        ]
        candidates.sort(key=lambda candidate: candidate.place.abs_lower())
        fences = [group.fence for group in known if group.fence is not None]
        singularities: list[Singularity] = []
        for place, minimal in candidates:
            if singularities and place.abs_lower() > singularities[0].place.abs_upper():
                break
            if not all(abs(place) < fence for fence in fences):
                return None
            if place.imag < 0:
                continue  # It comes with its conjugate.
            nearest = singularities[0].place if singularities else place
            gaps = [(1 - root / place).abs_lower() for root, _ in candidates if root is not place]
            gaps += [(fence / abs(place) - 1).lower() for fence in fences]
            singularity = self._singularity_at(
                place, minimal, nearest.abs_lower(), min([arb(_MAX_GAP), *gaps]), bits
            )
            if singularity is None:
                continue
            singularities.append(singularity)
            if not place.imag.is_zero():
                singularities.append(
                    replace(
                        singularity,
                        place=place.conjugate(),
                        amplitude=singularity.amplitude.conjugate(),
                    )
                )
        if fences and not singularities:
            return None
        return singularities

    def _singularity_at(
        self, place: acb, minimal: fmpz_poly, inner: arb, gap: arb, bits: int
    ) -> Singularity | None:
        """The singularity of G at `place`, or None if G is analytic there.

        The Puiseux series of H in z = 1 - x/place is found by Cauchy's integral, on a small circle.
        G is analytic for |x| < `inner`, and no other candidate has |z| < `gap`.
        """
        poles, unit = leading_term(self.curve.parts[-1], minimal)
        if len(self.curve.parts) == 2:
            # G is rational, and in its lowest terms. So H is a polynomial that is not zero here.
            amplitude = -acb_poly(self.curve.parts[0])(place) / acb_poly(unit)(place)
            if amplitude.contains(0):
                raise ImpreciseError
            return Singularity(place, minimal, Fraction(-poles), amplitude)
        points = _POINTS_PER_TURN + poles
        z, g = self._approach(place, inner, gap / 2 ** (2 + bits // points))
        samples = self._sample_circle(place, z, g, points)
        sheets = len(samples) // points
        aliased = (z / gap) ** points
        error = self._bound(place, abs(place) * gap) * aliased / (1 - aliased)
        for j in range(len(samples)):
            power = Fraction(j, sheets) - poles
            if power >= 0 and sheets == 1:
                return None
            if power >= 0 and power.denominator == 1:
                continue
            mean = acb_poly(samples)(_root_of_unity(-j, len(samples))) / len(samples)
            exponent = arb(fmpq(j, sheets))
            coefficient = (mean / z**exponent + _disc(error / gap**exponent)) / acb_poly(unit)(
                place
            )
            factor = prod(k - ball(power) for k in range(ceil(power)))
            singularity = Singularity(place, minimal, power, coefficient * factor)
            if not coefficient.contains(0):
                return singularity
            # The terms before this one are zero. So is this one, unless it is a root of the edge.
            edge = specialise_at(self.curve.edge(singularity), place)
            if edge(singularity.amplitude).contains(0):
                break
        raise ImpreciseError

    def _approach(self, place: acb, inner: arb, near: arb) -> tuple[arb, acb]:
        """Some 0 < z < `near`, and G at x = `place` (1 - z), by steps along the ray from 0."""

        def expansions() -> Iterator[tuple[int, acb_poly]]:
            """Ever longer Taylor polynomials of H at 0, each after its number of terms."""
            for terms in _TERM_COUNTS:
                known = self.series(terms)
                g = fmpz_poly([known.get((n,), 0) for n in range(terms)])
                h = acb_poly(g.mul_low(self.curve.parts[-1], terms))
                yield terms, h(acb_poly([0, inner]))

        # These points are transcendental, so none is a candidate that was passed earlier.
        z = 1 - arb.pi() ** -2
        g = self._single_out_root(expansions(), acb(0), inner, place * (1 - z))
        while not z < near:
            x = place * (1 - z)
            z = z * 5 / 8
            g = self._continue_to(x, g, (inner - abs(x)).lower(), place * (1 - z))
        return z, g

    def _sample_circle(self, place: acb, z: arb, first: acb, points: int) -> list[acb]:
        """H at `points` points a turn about `place`, until the branch returns to itself."""
        xs = [place * (1 - z * _root_of_unity(k, points)) for k in range(points)]
        lead = acb_poly(self.curve.parts[-1])
        slope = specialise_at(self.curve.parts, xs[0]).derivative()
        samples = []
        g = first
        while True:
            for x, following in zip(xs, [*xs[1:], xs[0]], strict=True):
                samples.append(lead(x) * g)
                g = self._continue_to(x, g, (place * z).abs_lower(), following)
            if g.overlaps(first):
                require_one_root(slope, [first, g])
                return samples

    def _continue_to(self, x: acb, g: acb, radius: arb, target: acb) -> acb:
        """G at `target`, from its value at x, where it is analytic within `radius`."""
        parts = [acb_poly(part)(acb_poly([x, radius])) for part in self.curve.parts]
        slopes = [part * i for i, part in enumerate(parts)][1:]

        def expansions() -> Iterator[tuple[int, acb_poly]]:
            """Ever longer Taylor polynomials of H at x, each after its number of terms."""
            # Newton's method: each round doubles the terms of G and of 1 / (dP/dG).
            taylor = acb_poly([g])
            terms = 1
            inverse = acb_poly([1 / _compose(slopes, taylor, 1)[0]])
            while terms < ctx.prec:
                excess = _compose(parts, taylor, 2 * terms).right_shift(terms)
                taylor -= (excess * inverse).truncate(terms).left_shift(terms)
                yield 2 * terms, (parts[-1] * taylor).truncate(2 * terms)
                excess = (_compose(slopes, taylor, 2 * terms) * inverse).right_shift(terms)
                inverse -= (excess * inverse).truncate(terms).left_shift(terms)
                terms *= 2

        return self._single_out_root(expansions(), x, radius, target)

    def _single_out_root(
        self, expansions: Iterator[tuple[int, acb_poly]], x: acb, radius: arb, target: acb
    ) -> acb:
        """G at `target`, from the first Taylor polynomial of H that singles out one root."""
        w = (target - x) / radius
        if not (radius > 0 and abs(w) < 1):
            raise ImpreciseError
        polynomial = specialise_at(self.curve.parts, target)
        slope = polynomial.derivative()
        lead = polynomial[len(self.curve.parts) - 1]
        bound = self._bound(x, radius) / (1 - abs(w))
        for terms, taylor in expansions:
            products = (terms + self.curve.majorant.degree()) * len(slope)
            self._meter.spend(products * ctx.prec // _BITS_PER_UNIT)
            g = rough = (taylor(w) + _disc(bound * abs(w) ** terms)) / lead
            # The interval Newton method: each ball holds the root that the one before it holds.
            while True:
                better = g.mid() - polynomial(g.mid()) / slope(g)
                if not better.rad() < g.rad() / 16:
                    break
                g = better
            if g is not rough and g.is_finite():
                return g
        raise ImpreciseError

    def _bound(self, x: acb, radius: arb) -> arb:
        """A bound on |H| within `radius` of x."""
        return abs(acb_poly(self.curve.majorant)(abs(x) + radius))


def require_one_root(slope: acb_poly, roots: list[acb]) -> None:
    """Make sure that the balls `roots` all hold the same root.

    A polynomial whose `slope` avoids zero on a box has at most one root in it.
    """
    if slope(reduce(acb.union, roots)).contains(0):
        raise ImpreciseError


def ball(number: Fraction) -> arb:
    """A ball that holds a fraction."""
    return arb(fmpq(number.numerator, number.denominator))


def _compose(parts: list[acb_poly], g: acb_poly, terms: int) -> acb_poly:
    """The first `terms` of the sum of `parts[i]` g^i, by Horner's rule."""
    return reduce(lambda total, part: (total * g + part).truncate(terms), parts[::-1], acb_poly())


def specialise_at(parts: Sequence[fmpz_poly], x: acb) -> acb_poly:
    """The polynomial in G that has the coefficients `parts` at the point x."""
    return acb_poly([acb_poly(part)(x) for part in parts])


def _root_of_unity(k: int, points: int) -> acb:
    return acb(fmpq(2 * k, points)).exp_pi_i()


def _disc(radius: arb) -> acb:
    """A box about 0 that holds the disc of this radius."""
    return acb(arb(0, 1), arb(0, 1)) * radius
