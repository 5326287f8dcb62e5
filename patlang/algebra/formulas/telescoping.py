"""The algebra of creative telescoping: which part of a hypergeometric term is a difference.

Let H(m + 1)/H(m) = a(m)/b(m). For any polynomial x, the term G(m) = x(m) b(m - 1) H(m) has

    G(m + 1) - G(m) = (a(m) x(m + 1) - b(m - 1) x(m)) H(m).

So a polynomial times H is such a difference, plus a remainder of bounded degree times H. If a and b
are in Gosper's form, the remainder is 0 whenever the term telescopes at all. See Petkovšek, Wilf
and Zeilberger, "A = B", chapters 5 and 6. The coefficients are polynomials in the parameters i and
j of a cone. Nothing here knows at which points a term has a value: that is for `sums.py`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from math import gcd
from typing import NamedTuple

from patlang.algebra.equations.polynomials import STEPS_PER_CALL, AlgebraMeter, Polynomial
from patlang.algebra.equations.quotients import remove_common_factor
from patlang.algebra.formulas.cones import PARAMETER_RING, offset, slopes
from patlang.algebra.formulas.strips import AT_M, M, at_m
from patlang.support.errors import NotApplicableError

_ZERO = PARAMETER_RING.constant(0)
_ONE = PARAMETER_RING.constant(1)
# Two parallel factors of a term may be at most so far apart.
_MAX_DISTANCE = 400
# What Python spends on one linear factor, in the steps of an `AlgebraMeter`.
_STEPS_PER_FACTOR = 400


class LinearForm(NamedTuple):
    """A linear form in i, j and m. Unlike a polynomial, it can be a key."""

    slopes: tuple[int, ...]
    offset: int

    @classmethod
    def of(cls, polynomial: Polynomial) -> LinearForm:
        return cls(slopes(polynomial), offset(polynomial))

    @property
    def polynomial(self) -> Polynomial:
        pairs = zip(self.slopes, PARAMETER_RING.gens(), strict=True)
        return sum((slope * parameter for slope, parameter in pairs), _ZERO + self.offset)

    @property
    def rate(self) -> int:
        """The coefficient of m."""
        return self.slopes[AT_M]

    def plus(self, number: int) -> LinearForm:
        return LinearForm(self.slopes, self.offset + number)


@dataclass
class LinearFactors:
    """A number times powers of linear forms, each of which is primitive and rises with m."""

    number: Fraction = Fraction(1)
    powers: Counter[LinearForm] = field(default_factory=Counter)

    def multiply(self, line: LinearForm, power: int) -> None:
        """Multiply by a power of a linear form in which m occurs."""
        content = gcd(*line.slopes, line.offset) * (1 if line.rate > 0 else -1)
        self.number *= Fraction(content) ** power
        primitive_slopes = tuple(slope // content for slope in line.slopes)
        self.powers[LinearForm(primitive_slopes, line.offset // content)] += power

    def multiply_by_factorials(self, line: LinearForm, distance: int, power: int) -> None:
        """Multiply by a power of (`line` + `distance`)! / `line`!."""
        if abs(distance) > _MAX_DISTANCE:
            raise NotApplicableError("a sum has factorials that are too far apart")
        for step in range(1, distance + 1):
            self.multiply(line.plus(step), power)
        for step in range(distance + 1, 1):
            self.multiply(line.plus(step), -power)


def expand(powers: Mapping[LinearForm, int], meter: AlgebraMeter) -> Polynomial:
    """The product of those of the linear forms that have a positive power, multiplied out."""
    total = _ONE
    for line, power in powers.items():
        for _ in range(power):
            meter.spend(_STEPS_PER_FACTOR)
            total = meter.times(total, line.polynomial)
    return total


class Reduction(NamedTuple):
    """A polynomial p, split into a part that telescopes and a remainder.

    That is, `scale` p = a(m) x(m + 1) - b(m - 1) x(m) + `remainder`, for x = `certificate`.
    """

    scale: Polynomial
    certificate: Polynomial
    remainder: Polynomial


class _EchelonRow(NamedTuple):
    """A polynomial x, and its `image` a(m) x(m + 1) - b(m - 1) x(m)."""

    certificate: Polynomial
    image: Polynomial


class Telescoper:
    """Reduces polynomial multiples of one term H, which is z^m times factorials over `divisors`.

    The `divisors` are those that were asked for, and any more that Gosper's form needs.
    """

    def __init__(
        self,
        z: Fraction,
        factorials: Iterable[tuple[LinearForm, int]],
        divisors: Counter[LinearForm],
        meter: AlgebraMeter,
    ) -> None:
        self._meter = meter
        ratio = LinearFactors(z)
        for line, power in factorials:
            ratio.multiply_by_factorials(line, line.rate, power)
        for line, power in divisors.items():
            ratio.multiply(line, power)
            ratio.multiply(line.plus(line.rate), -power)
        self.divisors = divisors + _take_out_shifted_factors(ratio.powers)
        self._a = expand(ratio.powers, meter) * ratio.number.numerator
        self.previous_b = at_m(expand(-ratio.powers, meter) * ratio.number.denominator, M - 1)
        # The differences of 1, m, m^2, ... in echelon form, by the degrees of their images.
        self._echelon: dict[int, _EchelonRow] = {}
        self._next_power = 0

    def reduce(self, polynomial: Polynomial) -> Reduction:
        """The polynomial as a difference and a remainder. The identity is verified."""
        self._extend_echelon(_degree(polynomial))
        reduction = self._eliminate(polynomial)
        scaled = self._meter.times(reduction.scale, polynomial)
        if scaled != self._image(reduction.certificate) + reduction.remainder:
            raise NotApplicableError("the telescoping identity of a sum could not be verified")
        return reduction

    def _image(self, x: Polynomial) -> Polynomial:
        """The polynomial a(m) x(m + 1) - b(m - 1) x(m), whose product with H telescopes."""
        times = self._meter.times
        self._meter.spend(STEPS_PER_CALL + len(x) * (1 + _degree(x)) ** 2)
        return times(self._a, at_m(x, M + 1)) - times(self.previous_b, x)

    def _extend_echelon(self, degree: int) -> None:
        """Add every difference that can help with a polynomial of this degree."""
        ratio_degree = max(_degree(self._a), _degree(self.previous_b))
        last_power = max(degree - ratio_degree + 1, self._exceptional_power(ratio_degree))
        while self._next_power <= last_power:
            x = M**self._next_power
            self._next_power += 1
            image = self._image(x)
            if _degree(image) in self._echelon:
                scale, certificate, image = self._eliminate(image)
                x = scale * x - certificate
            if image:
                self._echelon[_degree(image)] = _EchelonRow(x, image)

    def _exceptional_power(self, ratio_degree: int) -> int:
        """The power of m whose image loses its two leading terms; or 0, if none does."""
        gap = self.previous_b - self._a
        if ratio_degree == 0 or _degree(gap) >= ratio_degree:
            return 0
        second = _coefficient(gap, ratio_degree - 1)
        if not second.is_constant():
            return 0
        power, rest = divmod(offset(second), offset(_coefficient(self._a, ratio_degree)))
        return power if rest == 0 and power <= _MAX_DISTANCE else 0

    def _eliminate(self, polynomial: Polynomial) -> Reduction:
        """Remove each power of m that leads an image, from the highest down, without fractions."""
        times = self._meter.times
        scale = _ONE
        certificate = _ZERO
        remainder = polynomial
        for degree in sorted(self._echelon, reverse=True):
            coefficient = _coefficient(remainder, degree)
            if not coefficient:
                continue
            difference = self._echelon[degree]
            lead = _coefficient(difference.image, degree)
            keep, remove = remove_common_factor([lead, coefficient], self._meter)
            scale = times(scale, keep)
            certificate = times(certificate, keep) + times(difference.certificate, remove)
            remainder = times(remainder, keep) - times(difference.image, remove)
        return Reduction(scale, certificate, remainder)


def _take_out_shifted_factors(ratio: Counter[LinearForm]) -> Counter[LinearForm]:
    """Bring the `ratio` of a term to Gosper's form. Returns what that divides the term by.

    In that form no factor of the numerator is a later shift u(m + h) of a factor u(m) of the
    denominator. Such a pair goes when the term is divided by u(m) u(m + 1) ... u(m + h - 1).
    """
    divisors: Counter[LinearForm] = Counter()
    for above, below in product(+ratio, -ratio):
        shift, rest = divmod(above.offset - below.offset, below.rate)
        if above.slopes == below.slopes and rest == 0 and 0 < shift <= _MAX_DISTANCE:
            power = min(ratio[above], -ratio[below])
            ratio[above] -= power
            ratio[below] += power
            for step in range(shift):
                divisors[below.plus(step * below.rate)] += power
    return divisors


def _degree(polynomial: Polynomial) -> int:
    """The degree in m, which is -1 for 0."""
    return int(polynomial.degrees()[AT_M])


def _coefficient(polynomial: Polynomial, degree: int) -> Polynomial:
    """The coefficient of a power of m."""
    return (polynomial // M**degree) % M
