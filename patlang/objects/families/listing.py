"""Listing the objects of a size, in batches."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Listing, Size
from patlang.objects.families.lattice import lattice
from patlang.objects.statistics.batch import SIZE, Batch


def candidates(family: Family, size: Size) -> int | None:
    """How many objects `batches` looks at, some perhaps only to drop them. None if not known."""
    return listing(family, size)[0].count


def population(family: Family, size: Size) -> int:
    own, filters = listing(family, size)
    if own.count is None or filters:
        what = f"{family} has too many objects to count, at {size}"
        family.limits.require("objects", own.count or 0, what)
        return sum(map(len, batches(family, size)))
    return own.count


def batches(family: Family, size: Size, ranks: range | None = None) -> Iterator[Batch]:
    """The objects of a size, always in the same order; in a ranked listing, those of `ranks`."""
    own, filters = listing(family, size)
    for batch in own.batches(ranks):
        kept = batch.select(family.meets(filters, batch)) if filters else batch
        if len(kept):
            yield kept


def listing(family: Family, size: Size) -> tuple[Listing, tuple[Condition, ...]]:
    """Candidates for the objects of a size, and the conditions that they may still fail."""
    if own := family.base.listing(size):
        return own, family.at(size.k).conditions
    view = coded(family.at(size.k))
    guard, rest = view.partial_guard
    routes = lattice(view.paths, guard, size.n, family.limits)

    def unranked(ranks: range | None) -> Iterator[Batch]:
        ranks = range(routes.count) if ranks is None else ranks
        for start in ranks[::SIZE]:
            for data in routes.unrank(
                np.arange(start, min(start + SIZE, ranks.stop), dtype=np.int64)
            ):
                yield from view.code.objects(Batch(view.paths.steps, data, *size))

    return Listing(routes.count, True, unranked), tuple(condition for condition, _ in rest)
