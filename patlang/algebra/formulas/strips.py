"""The values of a sum's index over a cone, cut until given linear forms keep their signs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import gcd

from patlang.algebra.equations.polynomials import Polynomial
from patlang.algebra.formulas.cones import PARAMETER_RING, Cone, offset, slopes
from patlang.support.errors import NotApplicableError

# The parameter m, which numbers the terms of a sum from 0, and its place among the generators.
AT_M = 2
M = PARAMETER_RING.gen(AT_M)
# A strip is cut into at most so many residue classes.
_MAX_PERIOD = 60


def at_m(polynomial: Polynomial, m: Polynomial | int) -> Polynomial:
    """The polynomial with something else in the place of m."""
    i, j, _ = PARAMETER_RING.gens()
    return polynomial.compose(i, j, PARAMETER_RING.constant(0) + m)


class StripSplit(Exception):
    """No one rewriting holds on the whole strip, so each of its `parts` is to be summed alone."""

    def __init__(self, parts: Sequence[Strip]) -> None:
        self.parts = parts


@dataclass(frozen=True)
class Strip:
    """For each point of a cone, the values that the form `index` has for m = 0, 1, ..., `last`.

    `last` is a linear form in the cone's parameters. A strip answers the same two questions as a
    cone does, provided that `last` >= 0 on the whole cone. Each of its cuts is a partition.
    """

    cone: Cone
    index: Polynomial
    last: Polynomial

    def is_natural(self, line: Polynomial) -> bool:
        """True if `line` >= 0 on the whole strip, and False if it is nowhere; else a cut."""
        rate, at_start = divmod(line, M)
        starts_natural = self.cone.is_natural(at_start)
        if not rate or starts_natural == self.cone.is_natural(at_start + rate * self.last):
            return starts_natural
        # The sign changes once, after the term m = `turn`.
        turn = self._floor(at_start if starts_natural else -at_start - 1, abs(offset(rate)))
        rest = Strip(self.cone, at_m(self.index, M + turn + 1), self.last - turn - 1)
        raise StripSplit([replace(self, last=turn), rest])

    def require_multiples(self, line: Polynomial, modulus: int) -> None:
        """Cut into residue classes, unless `line` is constant modulo `modulus`."""
        if modulus == 1:
            return
        period = modulus // gcd(slopes(line)[AT_M], modulus)
        if period > _MAX_PERIOD:
            raise NotApplicableError("the terms of a sum have too long a period")
        if period > 1:
            raise StripSplit([self._residue_class(residue, period) for residue in range(period)])
        self.cone.require_multiples(at_m(line, 0), modulus)

    def _residue_class(self, residue: int, period: int) -> Strip:
        """The terms whose m leaves this residue."""
        last = self._floor(self.last - residue, period)
        return Strip(self.cone, at_m(self.index, period * M + residue), last)

    def _floor(self, line: Polynomial, divisor: int) -> Polynomial:
        """The floor of `line` / `divisor`. The cone is cut until that is a linear form."""
        self.cone.require_multiples(line, divisor)
        return (line - offset(line) % divisor) / divisor
