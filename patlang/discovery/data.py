"""The objects that identities are fitted to, and the values of statistics on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby, islice
from random import Random
from typing import NamedTuple

import numpy as np

from patlang.methods.claim import Identity, SizeRange
from patlang.methods.enumeration.sample import can_draw_directly, sample, sample_from_listing
from patlang.methods.enumeration.sweep import (
    images_of_parts,
    objects_in_order,
    usual_bound,
    usual_k,
)
from patlang.objects.families.kind import Size
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.batch import batches_by_length
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.support.errors import PatlangError, shorten
from patlang.support.meter import iterate_as_stage, tick

# Smaller values leave room for the sums that fitting takes in machine integers.
_VALUE_BOUND = 2**24


class DataPoint(NamedTuple):
    """An object with its size, which for a word includes that of its alphabet."""

    object: Object
    size: Size


class FittingData:
    """A growing set of objects, each with its images under some maps.

    `setting` gives the family and the maps; its sides are not used. Objects are only ever added,
    at the end, so the values of a statistic are computed once for each object.
    """

    def __init__(self, setting: Identity) -> None:
        self.setting = setting
        # For each object: itself, its image under the first map, the image of that, and so on.
        self.points: dict[DataPoint, tuple[Object, ...]] = {}
        # For each statistic, its values on the first so many objects.
        self._known_values: dict[LinearStatistic, list[int]] = {}

    def copy(self) -> FittingData:
        """The same objects, as data that can grow without changing these."""
        duplicate = FittingData(self.setting)
        duplicate.points = dict(self.points)
        return duplicate

    @property
    def largest_n(self) -> int:
        return max((point.size.n for point in self.points), default=0)

    def add(self, objects: Sequence[Object], size: Size) -> None:
        """Add objects of one size. Those that are there already keep their places."""
        family = self.setting.family
        stages = [objects]
        if objects and self.setting.maps:
            batches = batches_by_length(objects, family.steps, size.n, family.alphabet(*size))
            for map_ in self.setting.maps:
                batches = images_of_parts(batches, map_.checked_images)
                stages.append(objects_in_order(batches))
        for object_and_images in zip(*stages, strict=True):
            self.points[DataPoint(object_and_images[0], size)] = object_and_images

    def add_random(self, least_n: int, most_n: int, count: int) -> None:
        """Add up to about `count` objects with n in this range, always the same ones."""
        family = self.setting.family
        random = Random(least_n)
        most_k = 3 * usual_k(family) // 2 if family.has_k else None
        sizes = [
            size for size in SizeRange((), family.limits).sizes(most_n, most_k) if size.n >= least_n
        ]
        draw = sample if can_draw_directly(family) else sample_from_listing
        goal = len(self.points) + count
        for i, size in enumerate(iterate_as_stage("drawing objects", sizes)):
            # What the small sizes cannot give is left to the larger ones.
            share = (goal - len(self.points)) // (len(sizes) - i) + 1
            self.add(draw(family, size, share, random), size)

    def values_of(self, statistic: LinearStatistic) -> Array:
        """The value of a statistic on each object, in the order in which they were added."""
        values = self._known_values.setdefault(statistic, [])
        new_points = islice(self.points, len(values), None)
        for size, points in groupby(new_points, lambda point: point.size):
            tick()
            values += self._evaluate(statistic, points, size)
        if max(map(abs, values), default=0) >= _VALUE_BOUND:
            cause = f"the values of {shorten(str(statistic))} are too large to fit"
            raise PatlangError(cause, "divide it by a common factor, or take its terms one by one")
        return np.array(values, np.int32)

    def value_matrix(self, statistics: Iterable[LinearStatistic]) -> Array:
        """A matrix with a row for each statistic and a column for each object."""
        rows = list(map(self.values_of, iterate_as_stage("counting statistics", statistics)))
        return np.array(rows, np.int32).reshape(len(rows), len(self.points))

    def final_images(self) -> Sequence[Object]:
        """The image of each object under all the maps in turn."""
        return [object_and_images[-1] for object_and_images in self.points.values()]

    def _evaluate(
        self, statistic: LinearStatistic, points: Iterable[DataPoint], size: Size
    ) -> list[int]:
        """The values on objects of one size. Each term is read on the object or on an image."""
        setting = self.setting
        stages = list(zip(*map(self.points.__getitem__, points), strict=True))
        totals = np.zeros(len(stages[0]), object)
        k = setting.family.alphabet(*size)
        terms_by_stage = setting.terms_by_stage(statistic)
        for family, objects, terms in zip(setting.families, stages, terms_by_stage, strict=True):
            if terms:
                for places, batch in batches_by_length(objects, family.steps, size.n, k):
                    totals[places] += family.plan(terms).values_on(batch)
        values: list[int] = totals.tolist()
        return values


def draw_fitting_data(setting: Identity, least_n: int, count: int) -> FittingData:
    """About `count` random objects, from `least_n` up to the largest n that suits the family.

    A family that must be listed keeps its last usual size back, to test what was fitted.
    """
    bound = usual_bound(setting.family)
    most_n = bound + bound // 2 if can_draw_directly(setting.family) else bound - 1
    data = FittingData(setting)
    data.add_random(least_n, most_n, count)
    return data
