"""Listing the objects of a size, in batches."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from patlang.model.batch import SIZE, Batch, batched
from patlang.model.coding import coded
from patlang.model.family import Condition, Family
from patlang.model.lattice import Lattice, lattice
from patlang.model.paths import Paths


class Size(NamedTuple):
    n: int
    k: int | None = None

    def __str__(self) -> str:
        return f"n = {self.n}" + (f", k = {self.k}" if self.k is not None else "")


def candidates(family: Family, size: Size) -> int | None:
    """How many objects `batches` looks at, some perhaps only to drop them. None if not known."""
    if isinstance(family.base, Paths):
        return _lattice(family.at(size.k), size.n).count
    return family.base.count(*size) if family.base.count else None


def population(family: Family, size: Size) -> int:
    count = None if _filters(family.at(size.k)) else candidates(family, size)
    if count is None:
        what = f"{family} has too many objects to count, at {size}"
        family.limits.require("objects", candidates(family, size) or 0, what)
        return sum(map(len, batches(family, size)))
    return count


def can_rank(family: Family) -> bool:
    return isinstance(family.base, Paths) or family.base.unrank is not None


def batches(family: Family, size: Size, ranks: range | None = None) -> Iterator[Batch]:
    """The objects of a size, always in the same order; if it `can_rank`, only those of `ranks`."""
    family = family.at(size.k)
    filters = _filters(family)
    for batch in _candidates(family, size, ranks):
        kept = batch.select(family.meets(filters, batch)) if filters else batch
        if len(kept):
            yield kept


def _filters(family: Family) -> tuple[Condition, ...]:
    """The conditions that the candidates do not meet by construction."""
    if isinstance(family.base, Paths):
        return tuple(condition for condition, _ in coded(family).partial_guard[1])
    return family.conditions


def _candidates(family: Family, size: Size, ranks: range | None) -> Iterator[Batch]:
    base, n, k = family.base, size.n, family.alphabet(*size)
    if not isinstance(base, Paths) and base.unrank is None:
        objects = base.objects(n, k)
        while some := list(islice(objects, SIZE)):
            yield from (batch for _, batch in batched(some, base.steps, n, k))
        return
    ranks = range(candidates(family, size) or 0) if ranks is None else ranks
    for start in ranks[::SIZE]:
        numbers = np.arange(start, min(start + SIZE, ranks.stop))
        if isinstance(base, Paths):
            yield from (
                Batch(base.steps, data, n, k) for data in _lattice(family, n).unrank(numbers)
            )
        elif base.unrank:
            yield Batch(base.steps, base.unrank(n, k, numbers), n, k)


def _lattice(family: Family, n: int) -> Lattice:
    view = coded(family)
    return lattice(view.paths, view.partial_guard[0], n, family.limits)
