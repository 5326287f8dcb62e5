"""Parts: the sets of paths that a variable can stand for, each path with its weight.

A part is known by an array with a weight for each small path, which is `OUTSIDE` for those that
are not in it. So it only suggests rules, and the prover has the last word.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from patlang.discovery.bijections.small_paths import PathTest, small_paths_of
from patlang.objects.families.family import Family
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.batch import step_indices
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.support.errors import NotApplicableError
from patlang.support.meter import tick

# A weight is one integer: the size from this bit up, and each statistic in so many bits below.
_SIZE_SHIFT = 44
_BITS_PER_STATISTIC = 11
# The weight of a path that is not in a part.
OUTSIDE = 1 << 58
# A part is of use if the small paths show so many sizes of it beyond its least.
LEAST_DEPTH = 3
# Parts are looked up by so many of their first weights.
_KEY_LENGTH = 3


class DistributionClasses:
    """Numbers the distributions of weights, as far as the small paths show them."""

    def __init__(self) -> None:
        # For each class, the depth and the sorted weights of its first member.
        self._representatives: list[tuple[int, Array]] = []

    def class_of(self, weights: Array, depth: int) -> int:
        """The number of the class of these weights, which are complete up to the size `depth`."""
        sorted_weights = np.sort(weights)
        for number, (known_depth, known_weights) in enumerate(self._representatives):
            # Half a unit of size more takes in all values of the statistics, of either sign.
            bound = (min(known_depth, depth) << _SIZE_SHIFT) + (1 << (_SIZE_SHIFT - 1))
            if np.array_equal(
                sorted_weights[: sorted_weights.searchsorted(bound)],
                known_weights[: known_weights.searchsorted(bound)],
            ):
                return number
        self._representatives.append((depth, sorted_weights))
        return len(self._representatives) - 1


class WeightedFamily:
    """One side of a bijection: a family with its statistics. It makes each of its parts once.

    A unit of its size weighs `scale`, so that sizes that correspond weigh the same on both sides.
    """

    def __init__(
        self,
        family: Family,
        statistics: Sequence[LinearStatistic],
        scale: int,
        classes: DistributionClasses,
    ) -> None:
        lattice = family.base.lattice
        if lattice is None:
            raise NotApplicableError(f"rules cannot work on {family}")
        self.family = family
        self.scale = scale
        self.classes = classes
        # A variable need not meet the family's conditions, so the small paths do not either.
        self.small_paths = small_paths_of(replace(family, name="", conditions=()), lattice)
        self._plans = [family.plan(statistic.flat) for statistic in statistics]
        self._parts_by_key: dict[bytes, list[Part]] = {}
        self._weights_between = cache(self._compute_weights_between)

    @cached_property
    def whole(self) -> Part:
        """The family itself, as a part."""
        return self._intern_part(self._weights_between("", ""), "", "")

    def part_with(self, first_weights: Array, before: str, after: str) -> Part | None:
        """The part that has these weights on the first paths, and stands between these steps.

        None if no tests tell its paths from the others that could stand there.
        """
        known_count = len(first_weights)
        is_member = first_weights < OUTSIDE
        sizes = self.small_paths.sizes
        if sizes[known_count - 1] - sizes[is_member.argmax()] >= LEAST_DEPTH:
            # Enough is known of the part to recognise it, if it has been met before.
            first_weights = _relative_to_lightest(first_weights)
            for part in self._parts_by_key.get(first_weights[:_KEY_LENGTH].tobytes(), ()):
                if np.array_equal(part.weights[:known_count], first_weights):
                    return part
        weights = self._weights_between(before, after)
        tests = self.small_paths.separating_tests(is_member, weights[:known_count] < OUTSIDE)
        if tests is None:
            return None
        for test in tests:
            weights = np.where(test.mask, weights, OUTSIDE)
        return self._intern_part(weights, before, after)

    def weights_with_statistic(self, values: Array) -> Array:
        """The weights that the family would have with one statistic of these values."""
        weights = ((self.scale * self.small_paths.sizes) << _SIZE_SHIFT) + values
        return _relative_to_lightest(np.where(self.whole.mask, weights, OUTSIDE))

    def _intern_part(self, weights: Array, before: str, after: str) -> Part:
        """The one part with these weights, up to a constant. It is made if it is new."""
        weights = _relative_to_lightest(weights)
        similar_parts = self._parts_by_key.setdefault(weights[:_KEY_LENGTH].tobytes(), [])
        for part in similar_parts:
            if np.array_equal(part.weights, weights):
                return part
        number = sum(map(len, self._parts_by_key.values()))
        part = Part(self, number, weights, before, after)
        similar_parts.append(part)
        return part

    def _compute_weights_between(self, before: str, after: str) -> Array:
        """The weight of `before` + path + `after`, for each small path."""
        tick()
        lattice = self.small_paths.lattice
        sizes = self.small_paths.sizes + lattice.size(before + after)
        weights: Array = (self.scale * sizes) << _SIZE_SHIFT
        # A batch has a column for each path.
        prefix = step_indices(before, lattice.steps)[:, None]
        suffix = step_indices(after, lattice.steps)[:, None]
        for places, middles in self.small_paths.batches_by_length:
            rows = [prefix.repeat(len(middles), 1), middles.data, suffix.repeat(len(middles), 1)]
            batch = replace(middles, data=np.concatenate(rows), n=sizes[places])
            for i, plan in enumerate(self._plans):
                values = plan.values_on(batch)
                if values.dtype == object:
                    values = values % (1 << _BITS_PER_STATISTIC)
                # A fifth statistic shares the bits of the first, which can only spoil a guess.
                shift = i * _BITS_PER_STATISTIC % _SIZE_SHIFT
                weights[places] += values.astype(np.int64) << shift
            weights[places[~self.family.members(batch)]] = OUTSIDE
        return weights


class PartDescription(NamedTuple):
    """A part as a family: the paths that pass the tests, and perhaps their side's conditions."""

    keeps_conditions: bool
    tests: list[PathTest]


@dataclass(frozen=True, eq=False)
class Part:
    """A set of paths that a variable stands for, with what each adds to the weight of the whole."""

    side: WeightedFamily
    # The parts of a side are numbered in the order in which they are met.
    number: int
    # For each small path, the weight of `before` + path + `after`, less the least such weight.
    weights: Array
    before: str
    after: str

    @cached_property
    def mask(self) -> Array:
        """Which small paths are in the part."""
        return self.weights < OUTSIDE

    @cached_property
    def weighted_paths(self) -> list[tuple[int, str]]:
        """Pairs of a weight and a path of the part, the lightest first."""
        paths = [self.side.small_paths.paths[i] for i in np.flatnonzero(self.mask).tolist()]
        return sorted(zip(self.weights[self.mask].tolist(), paths, strict=True))

    @cached_property
    def weight_of(self) -> dict[str, int]:
        return {path: weight for weight, path in self.weighted_paths}

    @cached_property
    def depth(self) -> int:
        """How far the sizes of the small paths go beyond the part's least size."""
        small_paths = self.side.small_paths
        return small_paths.largest_size - int(small_paths.sizes[self.weights.argmin()])

    @cached_property
    def distribution_class(self) -> int:
        """A number that two parts share if their weights are distributed alike."""
        return self.side.classes.class_of(self.weights, self.depth * self.side.scale)

    @cached_property
    def description(self) -> PartDescription | None:
        """The part as a family that can be written down, or None if no tests pick it out."""
        small_paths = self.side.small_paths
        in_family = self.side.whole.mask
        if not (self.mask & ~in_family).any():
            tests = small_paths.separating_tests(self.mask, in_family)
            if tests is not None:
                return PartDescription(keeps_conditions=True, tests=tests)
        tests = small_paths.separating_tests(self.mask, np.ones_like(in_family))
        return None if tests is None else PartDescription(keeps_conditions=False, tests=tests)


class PartPair(NamedTuple):
    """Two parts, of which a map is to carry the one onto the other."""

    source: Part
    target: Part


def _relative_to_lightest(weights: Array) -> Array:
    """The weights, less the least of them. What is outside stays so."""
    return np.where(weights < OUTSIDE, weights - weights.min(), OUTSIDE)
