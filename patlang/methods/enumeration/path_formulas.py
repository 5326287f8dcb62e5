"""Paths without restrictions, counted and unranked by formula: in time linear in their length.

Let P be the sum of x^rise over the steps. The free walks of m steps are counted by the coefficients
of P^m, and those that keep above a floor by a few of these. So no table is needed: a few
neighbouring coefficients are carried along the path, from each power to the one below.
"""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from functools import cached_property
from math import gcd, log2

from flint import fmpq_poly, fmpz

from patlang.objects.families.paths import Paths
from patlang.support.meter import iterate_as_stage

# The work of a step grows with the square of the span of the rises, and is not worth it past this.
_WIDEST = 16
# A step takes about `_PRODUCTS` products of a long integer and a short one, times the square of the
# number of terms of P. Each is a cell for Python's share, and one more for each so many bits.
_BITS_PER_CELL = 20_000
_PRODUCTS = 12


def paths_by_formula(paths: Paths, size: int) -> PathsByFormula | None:
    """The paths of a size, if they all have one length and there is a formula for them."""
    rises = sorted(step.rise for step in paths.steps)
    if rises[0] >= 0 or rises[-1] <= 0:
        return None
    length = _common_length(paths, size)
    if length is None or not _has_formula(paths, rises):
        return None
    polynomial = _StepPolynomial(rises)
    if polynomial.degree > _WIDEST or not polynomial.bezout:
        return None
    return PathsByFormula(paths, length, polynomial)


def _has_formula(paths: Paths, rises: list[int]) -> bool:
    """Whether free walks count the paths: directly, by reflection or by the cycle lemma."""
    if paths.end is None:
        is_symmetric = rises == [-rise for rise in reversed(rises)]
        return paths.floor == 0 and max(rises) == 1 and is_symmetric
    return paths.floor is None or (paths.floor == paths.end and min(rises) == -1)


def _common_length(paths: Paths, size: int) -> int | None:
    """The number of steps of every path of a size, or None if that is not known to be one number.

    It is one number if each step's share of the size is a + b * rise, with a > 0.
    """
    points = sorted(zip((step.rise for step in paths.steps), paths.shares, strict=True))
    lowest_rise, share_of_lowest = points[0]
    highest_rise, share_of_highest = points[-1]
    b = Fraction(share_of_highest - share_of_lowest, highest_rise - lowest_rise)
    a = share_of_lowest - b * lowest_rise
    is_linear = all(share == a + b * rise for rise, share in points)
    if not is_linear or a <= 0 or (b != 0 and paths.end is None):
        return None
    length = (size - b * (paths.end or 0)) / a
    return int(length) if length >= 0 and length.denominator == 1 else None


class PathsByFormula:
    """The paths of one length, with their number and the path of each rank.

    They are ranked as a `Lattice` ranks them.
    """

    def __init__(self, paths: Paths, length: int, polynomial: _StepPolynomial) -> None:
        self._paths = paths
        self.length = length
        self._polynomial = polynomial
        self._rises = [step.rise for step in paths.steps]

    @property
    def cells(self) -> int:
        """The work of one path."""
        bits = self.length * int(1 + log2(len(self._rises)))
        products = _PRODUCTS * (self._polynomial.degree + 1) ** 2 * self.length
        return products + products * bits // _BITS_PER_CELL

    @cached_property
    def count(self) -> int:
        """The number of paths."""
        power = self._whole_power
        if self._paths.end is None:
            return int(power.walks_rising_by(0) + power.walks_rising_by(1))
        return int(self._ways_to_end(power, 0))

    def path(self, rank: int) -> str:
        """The path with this rank.

        Invariant: of the `ways` paths that begin with `names`, it has the rank `rank_left`.
        """
        rank_left = fmpz(rank)
        ways = fmpz(self.count)
        power = self._whole_power
        height = 0
        names = []
        for _ in iterate_as_stage("drawing a path", range(self.length)):
            power = power.next_lower()
            if self._paths.end is None:
                ways_by_step = self._ways_with_free_end(power, height, ways)
            else:
                ways_by_step = [self._ways_to_end(power, height + rise) for rise in self._rises]
            for step, ways in zip(self._paths.steps, ways_by_step, strict=True):
                if rank_left < ways:
                    names.append(step.name)
                    height += step.rise
                    break
                rank_left -= ways
        return "".join(names)

    @cached_property
    def _whole_power(self) -> _Power:
        """The power that counts whole paths, known at its lowest coefficient."""
        exponent = self.length
        if self._paths.floor is not None and self._paths.end is not None:
            # The cycle lemma counts walks of one step more, which go just below the floor.
            exponent += 1
        lowest = fmpz(self._polynomial.terms[0]) ** exponent
        window = [fmpz(0)] * (self._polynomial.degree - 1) + [lowest]
        return _Power(self._polynomial, exponent, window, 0)

    def _ways_to_end(self, power: _Power, height: int) -> fmpz:
        """The ways to go on from a height to the fixed end."""
        floor, end = self._paths.floor, self._paths.end or 0
        if floor is None:
            return power.walks_rising_by(end - height)
        fall = height - floor + 1
        if fall <= 0:
            return fmpz(0)
        # Of the walks of m steps that fall by f, f in m do so only at their last step.
        return fall * power.walks_rising_by(-fall) // (power.exponent * self._rises.count(-1))

    def _ways_with_free_end(self, power: _Power, height: int, total: fmpz) -> list[fmpz]:
        """The ways to go on after each step, where a path may end anywhere. `total` is their sum.

        By reflection, there are as many from the height h as free walks that rise by -h to h + 1.
        So the differences between heights are known, and with the sum they give the numbers.
        """
        below, at, above = (power.walks_rising_by(height + i) for i in range(3))
        offset_by_rise = {0: fmpz(0), 1: at + above, -1: -below - at}
        offsets = [offset_by_rise[rise] for rise in self._rises]
        level = (total - sum(offsets)) // len(offsets)
        return [level + offset for offset in offsets]


class _StepPolynomial:
    """The polynomial P of the steps, kept as Q, where P(x) = x^low Q(x^stride) and Q(0) is not 0.

    For the steps U and D, P is 1/x + x, so Q is 1 + x, with low -1 and stride 2.
    """

    def __init__(self, rises: list[int]) -> None:
        self.low = min(rises)
        self.stride = gcd(*(rise - self.low for rise in rises))
        self.degree = (max(rises) - self.low) // self.stride
        self.terms = [rises.count(self.low + i * self.stride) for i in range(self.degree + 1)]

    @cached_property
    def bezout(self) -> tuple[list[int], list[int], int] | None:
        """The terms of A and B, and r, with A Q + B Q' = r. None if Q has a double root."""
        q = fmpq_poly(self.terms)
        divisor, a, b = q.xgcd(q.derivative())
        if divisor.degree():
            return None
        r = int(a.denom() * b.denom())
        return [int(x) for x in (a * r).numer()], [int(x) for x in (b * r).numer()], r


class _Power:
    """Q^exponent, of which a window of coefficients is known, up to that of x^last.

    The window has at least as many as the degree of Q. It slides either way by J. C. P. Miller's
    recurrence, which is Q F' = m Q' F for F = Q^m.
    """

    def __init__(self, q: _StepPolynomial, exponent: int, window: list[fmpz], last: int) -> None:
        self._q = q
        self.exponent = exponent
        self._last = last
        self._window = deque(window, 3 * q.degree + 2)

    def walks_rising_by(self, rise: int) -> fmpz:
        """The number of free walks of `exponent` steps with this rise."""
        index, remainder = divmod(rise - self.exponent * self._q.low, self._q.stride)
        return fmpz(0) if remainder else self._coefficient(index)

    def next_lower(self) -> _Power:
        """The power below, near the same place: r m Q^(m-1) = m A Q^m + B (Q^m)'."""
        q, m = self._q, self.exponent
        assert q.bezout
        a, b, r = q.bezout
        last = min(max(self._last - 1, 0), (m - 1) * q.degree)
        window = []
        for j in range(last - q.degree + 1, last + 1):
            total = fmpz(0)
            for i, term in enumerate(b):
                factor = term * (j - i + 1)
                if 0 < i <= len(a):
                    factor += m * a[i - 1]
                total += factor * self._coefficient(j - i + 1)
            window.append(total // (r * m))
        return _Power(q, m - 1, window, last)

    def _coefficient(self, index: int) -> fmpz:
        """The coefficient of x^index. The window slides until it has it.

        For each j, the sum over i of terms[i] (j - i - m i) times the coefficient j - i is 0.
        """
        if not 0 <= index <= self.exponent * self._q.degree:
            return fmpz(0)
        terms, degree = self._q.terms, self._q.degree
        m = self.exponent
        window = self._window
        while index > self._last:
            # Upwards: solve for the summand with i = 0.
            self._last += 1
            j = self._last
            total = fmpz(0)
            for i in range(1, degree + 1):
                total += terms[i] * (m * i + i - j) * window[-i]
            window.append(total // (terms[0] * j))
        while index <= self._last - len(window):
            # Downwards: solve for the summand with i = degree.
            below_window = self._last - len(window)
            j = below_window + degree
            total = fmpz(0)
            for i in range(degree):
                total += terms[i] * (m * i + i - j) * window[degree - 1 - i]
            if len(window) == window.maxlen:
                self._last -= 1  # The highest coefficient is about to drop out.
            window.appendleft(total // (terms[degree] * (below_window - m * degree)))
        return window[index - self._last - 1]
