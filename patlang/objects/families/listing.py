"""Listing the objects of a size, in batches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.forest import derived_paths
from patlang.objects.families.growth import grown_listing, pruning_of
from patlang.objects.families.kind import Condition, Listing, Size, path_itself
from patlang.objects.families.lattice import cached_lattice
from patlang.objects.statistics.batch import BATCH_SIZE, Batch, batches_by_length
from patlang.objects.statistics.statistic import ONE, K
from patlang.support.errors import LimitError, NotApplicableError


class FilteredListing(NamedTuple):
    """Candidates for the objects of a size, and the conditions that they may still fail."""

    candidates: Listing
    filters: tuple[Condition, ...]


def count_candidates(family: Family, size: Size) -> int | None:
    """How many objects a listing looks at, some perhaps only to drop them. None if not known.

    For a family that is grown it may be a forecast.
    """
    return filtered_listing(family, size).candidates.count


def count_members(family: Family, size: Size) -> int:
    """The number of objects of a size. They are listed if there is no other way to count them."""
    unfiltered, filters = filtered_listing(family, size)
    if unfiltered.count is None or unfiltered.is_forecast or filters:
        cause = f"{family} has too many objects to count, at {size}"
        family.limits.require("objects", unfiltered.count or 0, cause)
        return sum(map(len, list_batches(family, size)))
    return unfiltered.count


def list_batches(family: Family, size: Size, ranks: range | None = None) -> Iterator[Batch]:
    """The objects of a size, always in the same order.

    If the listing is ranked, `ranks` chooses among the candidates. If it has shards, it is one.
    """
    unfiltered, filters = filtered_listing(family, size)
    for batch in unfiltered.batches(ranks):
        kept = batch.select(family.meets(filters, batch)) if filters else batch
        if len(kept):
            yield kept


def filtered_listing(family: Family, size: Size) -> FilteredListing:
    """How the objects of a size are listed: by the kind itself, by its code, or by growing them.

    They are grown if there is no other way, or if fewer candidates are then thrown away.
    """
    if direct_listing := family.base.listing(size):
        if can_prune(family, family.conditions):
            return _by_growth(family, size)
        return FilteredListing(direct_listing, family.at_k(size.k).conditions)
    try:
        by_code = _by_code(family, size)
    except NotApplicableError:
        if family.base.growth is None:
            raise
        return _by_growth(family, size)
    if can_prune(family, by_code.filters):
        with suppress(LimitError):
            by_growth = _by_growth(family, size)
            if (by_growth.candidates.count or 0) < (by_code.candidates.count or 0):
                return by_growth
    return by_code


def can_prune(family: Family, conditions: tuple[Condition, ...]) -> bool:
    """Whether the family's words can be grown, and these conditions then cut the growth short."""
    growth = family.base.growth
    return growth is not None and pruning_of(conditions, growth).prunes


def _by_growth(family: Family, size: Size) -> FilteredListing:
    growth = family.base.growth
    assert growth is not None
    filters = pruning_of(family.conditions, growth).filters
    return FilteredListing(grown_listing(family, size), filters)


def _by_code(family: Family, size: Size) -> FilteredListing:
    """The listing of a family by unranking the paths of its code, and decoding them."""
    view = coded_family(with_k_fixed(family, size.k) if family.has_k else family.at_k(size.k))
    guard, unmet = view.partial_guard
    code = view.code
    path_size = code.size(*size)
    if code.grammar:
        path_set = derived_paths(code.grammar, code.paths, guard, path_size, family.limits)
        count = path_set.count

        def paths_ranked(start: int, stop: int) -> Iterable[Batch]:
            paths = path_set.between(start, stop)
            return (batch for _, batch in batches_by_length(paths, view.steps, *size))

    else:
        routes = cached_lattice(view.paths, guard, path_size, family.limits)
        count = routes.count

        def paths_ranked(start: int, stop: int) -> Iterable[Batch]:
            ranks = np.arange(start, stop, dtype=np.int64)
            return (Batch(view.steps, columns, *size) for columns in routes.unrank(ranks))

    def objects_ranked(ranks: range | None) -> Iterator[Batch]:
        if ranks is None:
            ranks = range(count)
        for start in ranks[::BATCH_SIZE]:
            for paths in paths_ranked(start, min(start + BATCH_SIZE, ranks.stop)):
                yield from _decode_batch(view, paths, size)

    filters = tuple(condition for condition, _ in unmet)
    return FilteredListing(Listing(count, is_ranked=True, batches=objects_ranked), filters)


def with_k_fixed(family: Family, k: int | None) -> Family:
    """A family that has k as a second size, restricted to one value of it. None counts as 0."""
    return family.restricted(Condition(((1, K), (-(k or 0), ONE)), "="))


def _decode_batch(view: CodedFamily, paths: Batch, size: Size) -> Iterable[Batch]:
    """The objects that some paths stand for."""
    code = view.code
    family = view.family
    if code.decode_batch:
        return code.decode_batch(paths)
    if code.decode is path_itself:
        return [paths]
    objects = [code.decode(str(path))[0] for path in paths.objects()]
    return (
        batch
        for _, batch in batches_by_length(objects, family.steps, size.n, family.alphabet(*size))
    )
