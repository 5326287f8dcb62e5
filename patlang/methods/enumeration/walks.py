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
from patlang.support.meter import staged

# The work of a step grows with the square of the span of the rises, and is not worth it past this.
_WIDEST = 16
# A step takes about `_PRODUCTS` products of a long integer and a short one, times the square of the
# number of terms of P. Each is a cell for Python's share, and one more for each so many bits.
_BITS_A_CELL, _PRODUCTS = 20_000, 12


def walks(paths: Paths, size: int) -> Walks | None:
    """The paths of a size, if they all have one length and there is a formula for them."""
    rises = sorted(step.rise for step in paths.steps)
    if rises[0] >= 0 or rises[-1] <= 0 or (length := _length(paths, size)) is None:
        return None
    if paths.end is None:
        known = paths.floor == 0 and rises[-1] == 1 and rises == [-rise for rise in rises[::-1]]
    else:
        known = paths.floor is None or (paths.floor == paths.end and rises[0] == -1)
    polynomial = _StepPolynomial(rises)
    if not known or polynomial.degree > _WIDEST or not polynomial.bezout:
        return None
    return Walks(paths, length, polynomial)


def _length(paths: Paths, size: int) -> int | None:
    """The number of steps, if each step's share of the size is a + b * rise with a > 0."""
    points = sorted(zip((step.rise for step in paths.steps), paths.shares, strict=True))
    (low, first), (high, last) = points[0], points[-1]
    b = Fraction(last - first, high - low)
    a = first - b * low
    if a <= 0 or (b and paths.end is None) or any(share != a + b * rise for rise, share in points):
        return None
    length = (size - b * (paths.end or 0)) / a
    return int(length) if length >= 0 and length.denominator == 1 else None


class Walks:
    """Paths are ranked as a `Lattice` ranks them."""

    def __init__(self, paths: Paths, length: int, polynomial: _StepPolynomial) -> None:
        self._paths, self.length, self._polynomial = paths, length, polynomial
        self._rises = [step.rise for step in paths.steps]
        # The cycle lemma counts walks of one step more, which go just below the floor.
        self._extra = int(paths.floor is not None and paths.end is not None)

    @property
    def cells(self) -> int:
        """The work of one path."""
        bits = self.length * int(1 + log2(len(self._rises)))
        products = _PRODUCTS * (self._polynomial.degree + 1) ** 2 * self.length
        return products + products * bits // _BITS_A_CELL

    @cached_property
    def count(self) -> int:
        if self._paths.end is None:
            return int(self._top.rising(0) + self._top.rising(1))
        return int(self._ways(self._top, 0))

    def path(self, rank: int) -> str:
        left, total = fmpz(rank), fmpz(self.count)
        power, height, names = self._top, 0, []
        for _ in staged("drawing a path", range(self.length)):
            power = power.lowered()
            if self._paths.end is None:
                shares = self._meanders(power, height, total)
            else:
                shares = [self._ways(power, height + rise) for rise in self._rises]
            for step, total in zip(self._paths.steps, shares, strict=True):
                if left < total:
                    names.append(step.name)
                    height += step.rise
                    break
                left -= total
        return "".join(names)

    @cached_property
    def _top(self) -> _Power:
        exponent, terms = self.length + self._extra, self._polynomial.terms
        first = [fmpz(0)] * (self._polynomial.degree - 1) + [fmpz(terms[0]) ** exponent]
        return _Power(self._polynomial, exponent, first, 0)

    def _ways(self, power: _Power, height: int) -> fmpz:
        """The ways to go on from a height to the fixed end."""
        floor, end = self._paths.floor, self._paths.end or 0
        if floor is None:
            return power.rising(end - height)
        if (fall := height - floor + 1) <= 0:
            return fmpz(0)
        # Of the walks of m steps that fall by f, f in m do so only at their last step.
        return fall * power.rising(-fall) // (power.exponent * self._rises.count(-1))

    def _meanders(self, power: _Power, height: int, total: fmpz) -> list[fmpz]:
        """The ways to go on after each step, where a path may end anywhere. `total` is their sum.

        By reflection, there are as many from the height h as free walks that rise by -h to h + 1.
        So the differences between heights are known, and with the sum they give the numbers.
        """
        below, at, above = (power.rising(height + i) for i in range(3))
        offsets = [(0, at + above, -below - at)[rise] for rise in self._rises]
        level = (total - sum(offsets)) // len(offsets)
        return [level + offset for offset in offsets]


class _StepPolynomial:
    """Q, where P(x) = x^low Q(x^stride) and Q(0) is not 0."""

    def __init__(self, rises: list[int]) -> None:
        self.low = min(rises)
        self.stride = gcd(*(rise - self.low for rise in rises))
        self.degree = (max(rises) - self.low) // self.stride
        self.terms = [rises.count(self.low + i * self.stride) for i in range(self.degree + 1)]

    @cached_property
    def bezout(self) -> tuple[list[int], list[int], int] | None:
        """The terms of A and B, and r, with A Q + B Q' = r. None if Q has a double root."""
        q = fmpq_poly(self.terms)
        common, a, b = q.xgcd(q.derivative())
        if common.degree():
            return None
        r = int(a.denom() * b.denom())
        return [int(x) for x in (a * r).numer()], [int(x) for x in (b * r).numer()], r


class _Power:
    """Q^exponent, of which a window of coefficients is known, up to that of x^last.

    The window has at least as many as the degree of Q. It slides either way by J. C. P. Miller's
    recurrence, which is Q F' = m Q' F for F = Q^m.
    """

    def __init__(self, q: _StepPolynomial, exponent: int, window: list[fmpz], last: int) -> None:
        self._q, self.exponent, self._last = q, exponent, last
        self._window = deque(window, 3 * q.degree + 2)

    def rising(self, rise: int) -> fmpz:
        """The number of free walks of `exponent` steps with this rise."""
        index, rest = divmod(rise - self.exponent * self._q.low, self._q.stride)
        return fmpz(0) if rest else self._coefficient(index)

    def lowered(self) -> _Power:
        """The power below, near the same place: r m Q^(m-1) = m A Q^m + B (Q^m)'."""
        q, m = self._q, self.exponent
        assert q.bezout
        a, b, r = q.bezout
        last = min(max(self._last - 1, 0), (m - 1) * q.degree)
        window = []
        for j in range(last - q.degree + 1, last + 1):
            total = fmpz(0)
            for i, term in enumerate(b):
                factor = term * (j - i + 1) + (m * a[i - 1] if 0 < i <= len(a) else 0)
                total += factor * self._coefficient(j - i + 1)
            window.append(total // (r * m))
        return _Power(q, m - 1, window, last)

    def _coefficient(self, index: int) -> fmpz:
        terms, degree, m, window = self._q.terms, self._q.degree, self.exponent, self._window
        if not 0 <= index <= m * degree:
            return fmpz(0)
        # For each j, the sum over i of terms[i] (j - i - m i) times the coefficient j - i is 0.
        while index > self._last:
            j = self._last = self._last + 1
            total = fmpz(0)
            for i in range(1, degree + 1):
                total += terms[i] * (m * i + i - j) * window[-i]
            window.append(total // (terms[0] * j))
        while index <= (lowest := self._last - len(window)):
            j, total = lowest + degree, fmpz(0)
            for i in range(degree):
                total += terms[i] * (m * i + i - j) * window[degree - 1 - i]
            self._last -= len(window) == window.maxlen
            window.appendleft(total // (terms[degree] * (lowest - m * degree)))
        return window[index - self._last - 1]
