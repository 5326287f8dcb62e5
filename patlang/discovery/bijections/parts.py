"""The sets of paths that a variable can stand for, each path with its share of the statistics.

All is read off the paths in stock, so it only suggests rules. The prover has the last word.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from patlang.discovery.bijections.stock import Test, stock
from patlang.objects.families.family import Family
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.batch import step_indices
from patlang.objects.statistics.statistic import Linear
from patlang.support.errors import NotApplicableError
from patlang.support.meter import tick

# A weight is one integer: the size from this bit up, and each statistic in so many bits below.
_SIZE, _STATISTIC = 44, 11
# The weight of a path that is not in a part.
OUTSIDE = 1 << 58
# A part is of use if the stock shows so many sizes of it beyond its least.
DEPTH = 3


class Kinds:
    """Numbers for the distributions of weights, as far as the stock shows them."""

    def __init__(self) -> None:
        self._seen: list[tuple[int, Array]] = []

    def number(self, weights: Array, depth: int) -> int:
        own = np.sort(weights)
        for number, (known, other) in enumerate(self._seen):
            bound = (min(known, depth) << _SIZE) + (1 << _SIZE - 1)
            if np.array_equal(own[: own.searchsorted(bound)], other[: other.searchsorted(bound)]):
                return number
        self._seen.append((depth, own))
        return len(self._seen) - 1


class Side:
    """A family with its statistics. A unit of its size weighs `scale`."""

    def __init__(
        self, family: Family, statistics: Sequence[Linear], scale: int, kinds: Kinds
    ) -> None:
        if (base := family.base.lattice) is None:
            raise NotApplicableError(f"rules cannot work on {family}")
        self.family, self.scale, self.kinds = family, scale, kinds
        self.stock = stock(replace(family, name="", conditions=()), base)
        self._plans = [family.plan(own.flat) for own in statistics]
        self._parts: dict[bytes, list[Part]] = {}
        self._weights = cache(self._weigh)

    @cached_property
    def whole(self) -> Part:
        return self._part(self._weights("", ""), "", "")

    def part(self, seen: Array, before: str, after: str) -> Part | None:
        """The part that has the weights `seen` on the first paths, and stands in this context.

        None if no guards tell its paths from the others that could stand there.
        """
        inside, sizes = seen < OUTSIDE, self.stock.sizes
        if sizes[len(seen) - 1] - sizes[inside.argmax()] >= DEPTH:
            seen = _normal(seen)
            for part in self._parts.get(seen[:DEPTH].tobytes(), ()):
                if np.array_equal(part.weights[: len(seen)], seen):
                    return part
        weights = self._weights(before, after)
        tests = self.stock.describe(inside, weights[: len(seen)] < OUTSIDE)
        for test in tests or ():
            weights = np.where(test.mask, weights, OUTSIDE)
        return None if tests is None else self._part(weights, before, after)

    def weighed(self, values: Array) -> Array:
        """The weights that the family would have with one statistic of these values."""
        weights = (self.scale * self.stock.sizes << _SIZE) + values
        return _normal(np.where(self.whole.mask, weights, OUTSIDE))

    def _part(self, weights: Array, before: str, after: str) -> Part:
        weights = _normal(weights)
        known = self._parts.setdefault(weights[:DEPTH].tobytes(), [])
        if not (same := [part for part in known if np.array_equal(part.weights, weights)]):
            number = sum(map(len, self._parts.values()))
            known.append(Part(self, number, weights, before, after))
        return (same or known)[-1]

    def _weigh(self, before: str, after: str) -> Array:
        """Of `before` + path + `after`, for each path in stock."""
        tick()
        base = self.stock.base
        n = self.stock.sizes + base.size(before + after)
        weights: Array = self.scale * n << _SIZE
        first, last = (step_indices(text, base.steps)[:, None] for text in (before, after))
        for places, batch in self.stock.by_length:
            rows = [first.repeat(len(batch), 1), batch.data, last.repeat(len(batch), 1)]
            batch = replace(batch, data=np.concatenate(rows), n=n[places])
            for i, plan in enumerate(self._plans):
                values = plan.many(batch)
                values = values % (1 << _STATISTIC) if values.dtype == object else values
                weights[places] += values.astype(np.int64) << i * _STATISTIC % _SIZE
            weights[places[~self.family.members(batch)]] = OUTSIDE
        return weights


@dataclass(frozen=True, eq=False)
class Part:
    """The weight of each path in stock, between `before` and `after`, less the least of them."""

    side: Side
    number: int
    weights: Array
    before: str
    after: str

    @cached_property
    def mask(self) -> Array:
        return self.weights < OUTSIDE

    @cached_property
    def members(self) -> list[tuple[int, str]]:
        """Each path with its weight, the lightest first."""
        paths = [self.side.stock.paths[i] for i in np.flatnonzero(self.mask).tolist()]
        return sorted(zip(self.weights[self.mask].tolist(), paths, strict=True))

    @cached_property
    def weight_of(self) -> dict[str, int]:
        return {path: weight for weight, path in self.members}

    @cached_property
    def depth(self) -> int:
        """How far the stock reaches beyond the part's least size."""
        own = self.side.stock
        return own.reach - int(own.sizes[self.weights.argmin()])

    @cached_property
    def kind(self) -> int:
        """Parts with one distribution of weights are of one kind."""
        return self.side.kinds.number(self.weights, self.depth * self.side.scale)

    @cached_property
    def description(self) -> tuple[bool, list[Test]] | None:
        """The part as a family: whether it keeps the conditions of its side, and further tests."""
        whole, own = self.side.whole.mask, self.side.stock
        if not (self.mask & ~whole).any() and (tests := own.describe(self.mask, whole)) is not None:
            return True, tests
        tests = own.describe(self.mask, np.ones_like(whole))
        return None if tests is None else (False, tests)


def _normal(weights: Array) -> Array:
    return np.where(weights < OUTSIDE, weights - weights.min(), OUTSIDE)
