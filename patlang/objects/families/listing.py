"""Listing the objects of a size, in batches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from patlang.objects.families.coding import Coded, coded
from patlang.objects.families.family import Family
from patlang.objects.families.forest import derived_paths
from patlang.objects.families.kind import Condition, Listing, Size, path_itself
from patlang.objects.families.lattice import lattice
from patlang.objects.statistics.batch import SIZE, Batch, batched
from patlang.objects.statistics.statistic import ONE, K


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
    if direct_listing := family.base.listing(size):
        return direct_listing, family.at(size.k).conditions
    view = coded(with_k_fixed(family, size) if family.has_k else family.at(size.k))
    guard, unmet = view.partial_guard
    code, path_size = view.code, view.code.size(*size)
    if code.grammar:
        path_set = derived_paths(code.grammar, code.paths, guard, path_size, family.limits)
        count = path_set.count

        def paths_ranked(start: int, stop: int) -> Iterable[Batch]:
            paths = path_set.between(start, stop)
            return (batch for _, batch in batched(paths, view.steps, *size))

    else:
        routes = lattice(view.paths, guard, path_size, family.limits)
        count = routes.count

        def paths_ranked(start: int, stop: int) -> Iterable[Batch]:
            ranks = np.arange(start, stop, dtype=np.int64)
            return (Batch(view.steps, columns, *size) for columns in routes.unrank(ranks))

    def objects_ranked(ranks: range | None) -> Iterator[Batch]:
        if ranks is None:
            ranks = range(count)
        for start in ranks[::SIZE]:
            for paths in paths_ranked(start, min(start + SIZE, ranks.stop)):
                yield from _decode_batch(view, paths, size)

    return Listing(count, True, objects_ranked), tuple(condition for condition, _ in unmet)


def with_k_fixed(family: Family, size: Size) -> Family:
    """A family that has k as a second size, restricted to the k of `size`."""
    return family.restricted(Condition(((1, K), (-(size.k or 0), ONE)), "="))


def _decode_batch(view: Coded, paths: Batch, size: Size) -> Iterable[Batch]:
    """The objects that some paths stand for."""
    code, family = view.code, view.family
    if code.objects:
        return code.objects(paths)
    if code.decode is path_itself:
        return [paths]
    objects = [code.decode(str(path))[0] for path in paths.objects()]
    return (batch for _, batch in batched(objects, family.steps, size.n, family.alphabet(*size)))
