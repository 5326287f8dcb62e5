"""The objects that identities are fitted to, and the values of statistics on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby, islice
from random import Random

import numpy as np

from patlang.methods.claim import Identity, Range
from patlang.methods.enumeration.sample import draws_directly, sample, sample_of_list
from patlang.methods.enumeration.sweep import carried, in_order, usual_bound, usual_k
from patlang.objects.families.kind import Size
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.batch import batched
from patlang.objects.statistics.statistic import Linear
from patlang.support.errors import PatlangError, shorten
from patlang.support.meter import staged, tick


class Data:
    """Objects of the family of `setting`, each with its images under the maps."""

    def __init__(self, setting: Identity) -> None:
        self.setting = setting
        self.rows: dict[tuple[Object, Size], tuple[Object, ...]] = {}
        self._columns: dict[Linear, list[int]] = {}

    @property
    def largest(self) -> int:
        return max((size.n for _, size in self.rows), default=0)

    def add(self, items: Sequence[Object], size: Size) -> None:
        family, stages = self.setting.family, [items]
        if items and self.setting.maps:
            parts = batched(items, family.steps, size.n, family.alphabet(*size))
            for map_ in self.setting.maps:
                parts = carried(parts, map_.checked_images)
                stages.append(in_order(parts))
        self.rows.update(((own[0], size), own) for own in zip(*stages, strict=True))

    def draw(self, least: int, most: int, count: int) -> Data:
        """Add up to about `count` objects with n in this range, always the same ones."""
        family, random = self.setting.family, Random(least)
        k = 3 * usual_k(family) // 2 if family.has_k else None
        sizes = [size for size in Range((), family.limits).sizes(most, k) if size.n >= least]
        pick = sample if draws_directly(family) else sample_of_list
        goal = len(self.rows) + count
        for i, size in enumerate(staged("drawing objects", sizes)):
            # What the small sizes cannot give is left to the larger ones.
            share = (goal - len(self.rows)) // (len(sizes) - i) + 1
            self.add(pick(family, size, share, random), size)
        return self

    def column(self, statistic: Linear) -> Array:
        values = self._columns.setdefault(statistic, [])
        setting, new = self.setting, islice(self.rows.items(), len(values), None)
        for size, rows in groupby(new, lambda row: row[0][1]):
            tick()
            stages = list(zip(*(objects for _, objects in rows), strict=True))
            total, k = np.zeros(len(stages[0]), object), setting.family.alphabet(*size)
            for family, items, terms in zip(
                setting.families, stages, setting.stages(statistic), strict=True
            ):
                for places, batch in batched(items, family.steps, size.n, k) if terms else ():
                    total[places] += family.plan(terms).many(batch)
            values += total.tolist()
        if max(map(abs, values), default=0) >= 2**24:
            cause = f"the values of {shorten(str(statistic))} are too large to fit"
            raise PatlangError(cause, "divide it by a common factor, or take its terms one by one")
        return np.array(values, np.int32)

    def matrix(self, statistics: Iterable[Linear]) -> Array:
        """A row for each statistic."""
        columns = list(map(self.column, staged("counting statistics", statistics)))
        return np.array(columns, np.int32).reshape(len(columns), len(self.rows))

    def images(self) -> Sequence[Object]:
        return [objects[-1] for objects in self.rows.values()]


def reach(setting: Identity) -> int:
    """The largest n to fit. A family that must be listed keeps its last usual size for testing."""
    bound = usual_bound(setting.family)
    return bound + bound // 2 if draws_directly(setting.family) else bound - 1
