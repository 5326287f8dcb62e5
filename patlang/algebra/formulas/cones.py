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

RING = ring("ij")
# A cut takes off at most so many layers.
_LAYERS = 2_000


class Cut(Exception):
    """No one rewriting holds on the whole cone, so each of its `parts` is to be taken alone."""

    def __init__(self, parts: Sequence[Cone]) -> None:
        self.parts = parts


def slopes(line: Polynomial) -> tuple[int, ...]:
    return int(line[1, 0]), int(line[0, 1])


def offset(line: Polynomial) -> int:
    return int(line[0, 0])


@dataclass(frozen=True)
class Cone:
    """Only its points with n >= `least` count. To move its apex there would cost many cuts."""

    forms: Mapping[str, Polynomial]
    least: int = 0

    @classmethod
    def of(cls, /, **rays: tuple[int, int]) -> Cone:
        """Each variable starts at a value, and goes up (1), goes down (-1) or stays (0)."""
        pairs = zip(rays.items(), RING.gens(), strict=False)
        return cls({name: start + step * own for (name, (start, step)), own in pairs})

    @property
    def apex(self) -> dict[str, int]:
        return {name: offset(form) for name, form in self.forms.items()}

    @property
    def parameters(self) -> list[int]:
        """Those that are still free. A ray has one, and a point none."""
        return [v for v in range(2) if any(slopes(own)[v] for own in self.forms.values())]

    @property
    def late(self) -> Cone | None:
        """A part in which every point counts: of a ray or a point, all that does."""
        own, lack = slopes(self.forms["n"]), self.least - self.apex["n"]
        if lack <= 0 or not any(own):
            return self if lack <= 0 else None
        v = own.index(max(own))
        return self._with(v, RING.gen(v) - (-lack // own[v]))

    def from_point(self, point: Mapping[str, int]) -> Cone:
        """The part of the cone that has this point as its apex."""
        return Cone({x: form - offset(form) + point[x] for x, form in self.forms.items()})

    def points(self) -> Iterator[dict[str, int]]:
        """All of them, from the apex outwards."""
        free = self.parameters
        for reach in count() if free else [0]:
            for at in product(*(range(reach + 1) if v in free else [0] for v in range(2))):
                if max(at) == reach:
                    yield {name: int(form(*at)) for name, form in self.forms.items()}

    def is_natural(self, line: Polynomial) -> bool:
        """True if `line` >= 0 on the whole cone, False if it is nowhere, and else a `Cut`."""
        own, constant, gens = slopes(line), offset(line), RING.gens()
        if min(*own, constant) >= 0:
            return True
        if max(own) <= 0 and constant < 0:
            return False
        n = self.forms["n"]
        a, b = slopes(n)
        if (a or b) and own[0] * b == own[1] * a:
            # The line depends on n alone: it is constant + rate * (n - offset(n)).
            rate = Fraction(sum(own), a + b)
            if ((first := constant + rate * (self.least - offset(n))) >= 0) == (rate > 0):
                return first >= 0
        if min(own) < 0 < max(own):
            # i >= j, or j > i. Repeated, this is Euclid's algorithm on the two slopes.
            i, j = gens
            raise Cut([self._with(0, i + j), self._with(1, i + j + 1)])
        v = max(range(len(own)), key=lambda v: abs(own[v]))
        layers = constant // -own[v] + 1 if constant >= 0 else -(constant // own[v])
        if layers > _LAYERS:
            raise NotApplicableError("the formula changes its form too far out")
        fixed = [self._with(v, RING.constant(layer)) for layer in range(layers)]
        raise Cut([*fixed, self._with(v, gens[v] + layers)])

    def require_multiples(self, line: Polynomial, modulus: int) -> None:
        """Cut into residue classes, unless `line` is constant modulo `modulus`."""
        for v, slope in enumerate(slopes(line)):
            if slope % modulus:
                if modulus > _LAYERS:
                    raise NotApplicableError("the formula has too long a period")
                raise Cut([self._with(v, modulus * RING.gen(v) + r) for r in range(modulus)])

    def _with(self, v: int, value: Polynomial) -> Cone:
        gens = [value if index == v else own for index, own in enumerate(RING.gens())]
        return replace(self, forms={x: form.compose(*gens) for x, form in self.forms.items()})
