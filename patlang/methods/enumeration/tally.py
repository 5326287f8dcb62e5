"""Joint distributions by enumeration."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from patlang.methods.enumeration.sweep import sweep
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.statistics.batch import Batch
from patlang.objects.statistics.statistic import Terms

# The number of objects with each tuple of values.
Row = dict[tuple[int, ...], int]


def tally(
    statistics: Sequence[Terms], family: Family, sizes: Sequence[Size], workers: Workers
) -> dict[Size, Row]:
    """The joint distribution of some statistics at each size, from every object in turn."""
    rows: dict[Size, Counter[tuple[int, ...]]] = {size: Counter() for size in sizes}
    with sweep(family, sizes, partial(_tally_shard, statistics, family), workers) as shards:
        for size, row in shards:
            rows[size].update(row)
    return {size: dict(row) for size, row in rows.items()}


def _tally_shard(
    statistics: Sequence[Terms], family: Family, batches: Iterator[Batch]
) -> Counter[tuple[int, ...]]:
    """The number of objects in the batches that have each tuple of values of the statistics."""
    row: Counter[tuple[int, ...]] = Counter()
    for batch in batches:
        columns = [family.plan(terms).values_on(batch) for terms in statistics]
        if len(columns) == 1:
            # NumPy counts the values of one statistic much faster than Python counts tuples.
            values, counts = np.unique(columns[0], return_counts=True)
            keys = [(statistic,) for statistic in values.tolist()]
            row.update(dict(zip(keys, counts.tolist(), strict=True)))
        elif columns:
            row.update(zip(*(column.tolist() for column in columns), strict=True))
        else:
            row[()] += len(batch)
    return row
