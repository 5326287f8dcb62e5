"""Sets of integer points that can be cut until given linear forms keep their signs on each.

A cone gives each variable of a formula as a linear form in parameters i and j, which run over
0, 1, 2, ... independently. Each of the three cuts below is a partition of the cone.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, product

from patlang.algebra.equations.polynomials import Polynomial, ring
from patlang.support.errors import NotApplicableError

# The third generator numbers the terms of a sum. It occurs on strips, and never on a cone.
PARAMETER_RING = ring("ijm")
# A cut takes off at most so many layers.
_MAX_LAYERS = 2_000


class ConeSplit(Exception):
    """No one rewriting holds on the whole cone, so each of its `parts` is to be taken alone."""

    def __init__(self, parts: Sequence[Cone]) -> None:
        self.parts = parts


def slopes(line: Polynomial) -> tuple[int, ...]:
    """The coefficients of i, j and m in a linear form."""
    return int(line[1, 0, 0]), int(line[0, 1, 0]), int(line[0, 0, 1])


def offset(line: Polynomial) -> int:
    """The constant term of a polynomial in i, j and m."""
    return int(line[0, 0, 0])


@dataclass(frozen=True)
class Cone:
    """The integer points that `forms` give as i and j run over 0, 1, 2, ...

    For example, n = i + j and k = j give the points with 0 <= k <= n. Only the points with n >=
    `least` count: to move the apex there would cost many cuts.
    """

    forms: Mapping[str, Polynomial]
    least: int = 0

    @classmethod
    def of(cls, /, **rays: tuple[int, int]) -> Cone:
        """The cone in which each variable starts at a value, with the step 1, -1 or 0."""
        pairs = zip(rays.items(), PARAMETER_RING.gens(), strict=False)
        return cls({name: start + step * parameter for (name, (start, step)), parameter in pairs})

    @property
    def apex(self) -> dict[str, int]:
        """The point at i = j = 0."""
        return {name: offset(form) for name, form in self.forms.items()}

    @property
    def parameters(self) -> list[int]:
        """The parameters that are still free: 0 for i, 1 for j. A ray has one, a point none."""
        return [
            index for index in range(2) if any(slopes(form)[index] for form in self.forms.values())
        ]

    @property
    def counted_part(self) -> Cone | None:
        """A part of the cone in which n >= `least` throughout, or None if there is none.

        Of a ray or a point, it is all that counts.
        """
        shortfall = self.least - self.apex["n"]
        if shortfall <= 0:
            return self
        rates = slopes(self.forms["n"])
        if not any(rates):
            return None
        steepest = rates.index(max(rates))
        steps = -(-shortfall // rates[steepest])
        return self._substitute(steepest, PARAMETER_RING.gen(steepest) + steps)

    def from_point(self, point: Mapping[str, int]) -> Cone:
        """The part of the cone that has this point as its apex."""
        return Cone({name: form - offset(form) + point[name] for name, form in self.forms.items()})

    def points(self) -> Iterator[dict[str, int]]:
        """All the points of the cone, from the apex outwards."""
        free = self.parameters
        for distance in count() if free else [0]:
            ranges = (range(distance + 1) if index in free else [0] for index in range(2))
            for at in product(*ranges):
                if max(at) == distance:
                    yield {name: int(form(*at, 0)) for name, form in self.forms.items()}

    def is_natural(self, line: Polynomial) -> bool:
        """True if `line` >= 0 on the whole cone, and False if it is nowhere; else a cut."""
        rates = slopes(line)
        constant = offset(line)
        if min(*rates, constant) >= 0:
            return True
        if max(rates) <= 0 and constant < 0:
            return False
        n = self.forms["n"]
        n_per_i, n_per_j, _ = slopes(n)
        if (n_per_i or n_per_j) and rates[0] * n_per_j == rates[1] * n_per_i:
            # The line depends on n alone: it is constant + rate * (n - offset(n)).
            rate = Fraction(sum(rates), n_per_i + n_per_j)
            starts_natural = constant + rate * (self.least - offset(n)) >= 0
            if starts_natural == (rate > 0):
                return starts_natural
        if min(rates) < 0 < max(rates):
            # i >= j, or j > i. Repeated, this is Euclid's algorithm on the two slopes.
            i, j, _ = PARAMETER_RING.gens()
            raise ConeSplit([self._substitute(0, i + j), self._substitute(1, i + j + 1)])
        # Take off the layers along the steepest parameter, up to where the sign has settled.
        steepest = max(range(len(rates)), key=lambda index: abs(rates[index]))
        slope = rates[steepest]
        layers = constant // -slope + 1 if constant >= 0 else -(constant // slope)
        if layers > _MAX_LAYERS:
            raise NotApplicableError("the formula changes its form too far out")
        fixed = [
            self._substitute(steepest, PARAMETER_RING.constant(layer)) for layer in range(layers)
        ]
        raise ConeSplit([*fixed, self._substitute(steepest, PARAMETER_RING.gen(steepest) + layers)])

    def require_multiples(self, line: Polynomial, modulus: int) -> None:
        """Cut into residue classes, unless `line` is constant modulo `modulus`."""
        for index, slope in enumerate(slopes(line)):
            if slope % modulus:
                if modulus > _MAX_LAYERS:
                    raise NotApplicableError("the formula has too long a period")
                raise ConeSplit(
                    [
                        self._substitute(index, modulus * PARAMETER_RING.gen(index) + residue)
                        for residue in range(modulus)
                    ]
                )

    def _substitute(self, parameter: int, replacement: Polynomial) -> Cone:
        """The part of the cone in which one parameter is replaced by a linear form."""
        gens = [
            replacement if index == parameter else generator
            for index, generator in enumerate(PARAMETER_RING.gens())
        ]
        return replace(self, forms={name: form.compose(*gens) for name, form in self.forms.items()})
