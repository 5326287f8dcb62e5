"""Testing identities on every object. Those with one family and one chain share the work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from patlang.automata.scan import Array
from patlang.errors import PatlangError
from patlang.model.batch import Batch
from patlang.model.claim import Identity
from patlang.model.family import Family
from patlang.model.generate import Size
from patlang.model.maps import Map
from patlang.model.objects import Object
from patlang.model.statistic import Terms
from patlang.search.sweep import Interrupted, sweep
from patlang.search.workers import Workers

# The statistics that must be 0, each as its terms at every stage.
_Differences = list[list[Terms]]
# The first object on which an identity fails, or what went wrong in counting.
_Failure = Object | PatlangError


@dataclass(frozen=True)
class Searched:
    objects: int = 0
    counterexample: tuple[Object, Size] | None = None


def search(claims: Sequence[tuple[Identity, list[Size]]], workers: Workers) -> list[Searched]:
    """Each identity on its sizes. They must have the same family and maps."""
    family, maps = claims[0][0].family, claims[0][0].maps
    wanted = [set(sizes) for _, sizes in claims]
    found = [Searched()] * len(claims)
    open_ = {i: identity.differences for i, (identity, _) in enumerate(claims)}

    def take(size: Size, result: tuple[int, dict[int, _Failure]]) -> bool:
        objects, failures = result
        for i in [i for i in open_ if size in wanted[i]]:
            found[i] = replace(found[i], objects=found[i].objects + objects)
            if isinstance(failure := failures.get(i), PatlangError):
                raise failure
            if failure is not None:
                found[i] = replace(found[i], counterexample=(failure, size))
                del open_[i]
        return bool(open_)

    sizes = sorted(set().union(*wanted), key=lambda size: (size.n, size.k or 0))
    try:
        sweep(family, sizes, lambda: partial(_test, family, maps, dict(open_)), take, workers)
    except Interrupted as stop:
        held = "the claim" if len(claims) == 1 else f"{len(open_)} of the {len(claims)} identities"
        raise Interrupted(family, stop.whole, f"{held} held on") from None
    return found


def _stages(maps: Sequence[Map], batch: Batch) -> list[list[tuple[Array, Batch]]]:
    """The batch, its images, their images and so on; each part with its columns in the batch."""
    found = [[(np.arange(len(batch)), batch)]]
    for map_ in maps:
        found.append(
            [
                (columns[inner], images)
                for columns, part in found[-1]
                for inner, images in map_.checked_images(part)
            ]
        )
    return found


def _test(
    family: Family, maps: Sequence[Map], claims: dict[int, _Differences], batches: Iterator[Batch]
) -> tuple[int, dict[int, _Failure]]:
    families = [family, *(map_.target for map_ in maps)]
    objects = 0
    failures: dict[int, _Failure] = {}
    for batch in batches:
        objects += len(batch)
        parts = _stages(maps, batch)
        for i in claims.keys() - failures.keys():
            try:
                wrong = [np.flatnonzero(_values(own, families, parts))[:1] for own in claims[i]]
            except PatlangError as error:
                # It counts only if the identity has not failed on an earlier shard.
                failures[i] = error
            else:
                if any(map(len, wrong)):
                    failures[i] = batch.object(np.concatenate(wrong).min())
        if len(failures) == len(claims):
            break
    return objects, failures


def _values(
    terms: list[Terms], families: list[Family], parts: list[list[tuple[Array, Batch]]]
) -> Array:
    total = families[0].plan(terms[0]).many(parts[0][0][1])
    for own, family, stage in zip(terms[1:], families[1:], parts[1:], strict=True):
        for columns, images in stage if own else ():
            values = family.plan(own).many(images)
            # Each stage alone is far from overflow, but several together need not be.
            if values.dtype == object or len(terms) > 2:
                total = total.astype(object)
            total[slice(None) if len(stage) == 1 else columns] += values
    return total
