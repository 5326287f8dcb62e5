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
from patlang.objects.statistics.batch import Batch
from patlang.objects.statistics.statistic import Terms
from patlang.support.errors import PatlangError

# A class that is remembered takes the memory of so many cells.
_CELLS_PER_CLASS = 10
# The occurrences in one object, in order: each as the number of its pattern, and its positions.
_Class = tuple[tuple[int, tuple[int, ...]], ...]


def by_listing(
    measure: Measure, sizes: Sequence[Size], workers: Workers, why: PatlangError
) -> dict[Size, Row]:
    """Two objects are in one class if each of the patterns occurs at the same places in both."""
    terms, family = measure.statistics[0].flat, measure.family
    counts, seen = dict.fromkeys(sizes, 0), set[_Class]()
    with (
        listed_because("no other way to count classes is known"),
        sweep(family, sizes, partial(_classes, terms, family), workers) as results,
    ):
        for size, found in results:
            if not counts[size]:
                seen.clear()
            seen.update(found)
            counts[size] = len(seen)
            family.limits.require(
                "cells", _CELLS_PER_CLASS * len(seen), f"there are too many classes at {size}"
            )
    return {size: {(): count} for size, count in counts.items()}


def _classes(terms: Terms, family: Family, batches: Iterator[Batch]) -> set[_Class]:
    found: set[_Class] = set()
    for batch in filter(len, batches):
        having = {
            (i, place): which
            for i, (_, term) in enumerate(terms)
            for pattern in term.patterns()
            for place, which in pattern.having(batch, family.setting)
        }
        places = sorted(having)
        table = np.array([np.zeros(len(batch), bool), *map(having.get, places)]).T
        packed = np.ascontiguousarray(np.packbits(table, axis=1))
        _, chosen = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)
        found |= {tuple(places[j - 1] for j in np.flatnonzero(own)) for own in table[chosen]}
    return found
