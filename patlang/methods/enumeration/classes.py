"""The number of different sets of places at which a pattern occurs, by enumeration."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from patlang.methods.claim import Measure
from patlang.methods.enumeration.sweep import listed_because, sweep
from patlang.methods.enumeration.tally import Row
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.batch import Batch
from patlang.objects.statistics.statistic import Terms
from patlang.objects.statistics.term import Term
from patlang.support.errors import PatlangError

# A class that is remembered takes the memory of so many cells.
_CELLS_PER_CLASS = 10
# The occurrences in one object, in order: each as the number of its pattern, and its positions.
_Class = tuple[tuple[int, tuple[int, ...]], ...]


def by_listing(
    measure: Measure, sizes: Sequence[Size], workers: Workers, why: PatlangError
) -> dict[Size, Row]:
    """The number of classes of each size.

    Two objects are in one class if each of the patterns occurs at the same places in both.
    """
    statistic = measure.statistics[0].flat
    family = measure.family
    counts = dict.fromkeys(sizes, 0)
    seen: set[_Class] = set()
    with (
        listed_because("no other way to count classes is known"),
        sweep(family, sizes, partial(_classes_among, statistic, family), workers) as shards,
    ):
        for size, classes_in_shard in shards:
            # The shards come size by size, so only the classes of one size are held.
            if not counts[size]:
                seen.clear()
            seen.update(classes_in_shard)
            counts[size] = len(seen)
            family.limits.require(
                "cells", _CELLS_PER_CLASS * len(seen), f"there are too many classes at {size}"
            )
    return {size: {(): count} for size, count in counts.items()}


def _classes_among(terms: Terms, family: Family, batches: Iterator[Batch]) -> set[_Class]:
    """The classes of some objects."""
    classes: set[_Class] = set()
    for batch in filter(len, batches):
        # For each occurrence that there could be, a mask of the objects that have it.
        masks = {
            (number, positions): mask
            for number, (_, term) in enumerate(terms)
            for positions, mask in _occurrence_masks(term, family, batch)
        }
        occurrences = sorted(masks)
        # A row for each object. The first column is blank, so that no row is empty.
        incidence = np.array([np.zeros(len(batch), bool), *map(masks.get, occurrences)]).T
        packed = np.ascontiguousarray(np.packbits(incidence, axis=1))
        _, representatives = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)
        for row in incidence[representatives]:
            classes.add(tuple(occurrences[column - 1] for column in np.flatnonzero(row)))
    return classes


def _occurrence_masks(
    term: Term, family: Family, batch: Batch
) -> Iterator[tuple[tuple[int, ...], Array]]:
    for pattern in term.patterns():
        yield from pattern.occurrence_masks(batch, family.setting)
