"""Testing identities on every object. Those with one family and one chain share the work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from patlang.methods.claim import Identity
from patlang.methods.enumeration.sweep import Interrupted, Parts, carried, sweep
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.maps.map import Map
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.batch import Batch
from patlang.objects.statistics.statistic import Terms
from patlang.objects.statistics.term import Term
from patlang.support.errors import PatlangError

# The statistics that must be 0, each as its terms at every stage.
_Differences = list[list[Terms]]
# The first object on which an identity fails, or what went wrong in counting.
_Failure = Object | PatlangError
# The number of objects, the greatest length, and the failure of each identity that has one.
_Result = tuple[int, int, dict[int, _Failure]]


@dataclass(frozen=True)
class Searched:
    """`longest` is the greatest length of an object or an image that was tested."""

    objects: int = 0
    longest: int = 0
    counterexample: tuple[Object, Size] | None = None

    def after(self, size: Size, objects: int, longest: int, failure: _Failure | None) -> Searched:
        if isinstance(failure, PatlangError):
            raise failure
        found = None if failure is None else (failure, size)
        return Searched(self.objects + objects, max(self.longest, longest), found)


def search(claims: Sequence[tuple[Identity, list[Size]]], workers: Workers) -> list[Searched]:
    """Each identity on its sizes. They must have the same family and maps."""
    family, maps = claims[0][0].family, claims[0][0].maps
    wanted = [set(sizes) for _, sizes in claims]
    found = [Searched()] * len(claims)
    open_ = {i: identity.differences for i, (identity, _) in enumerate(claims)}
    sizes = sorted(set().union(*wanted), key=lambda size: (size.n, size.k or 0))
    try:
        with sweep(family, sizes, partial(_test, family, maps, open_), workers) as results:
            for size, (objects, longest, failures) in results:
                for i in [i for i in open_ if size in wanted[i]]:
                    found[i] = found[i].after(size, objects, longest, failures.get(i))
                    if found[i].counterexample:
                        del open_[i]
                if not open_:
                    break
    except Interrupted as stop:
        held = "the claim" if len(claims) == 1 else f"{len(open_)} of the {len(claims)} identities"
        raise Interrupted(family, stop.whole, f"{held} held on") from None
    return found


def search_more(identity: Identity, size: Size, more: Iterator[Batch], found: Searched) -> Searched:
    objects, longest, failures = _test(
        identity.family, identity.maps, {0: identity.differences}, more
    )
    return found.after(size, objects, longest, failures.get(0))


def occurs(identity: Identity, stage: int, pattern: Term, among: Iterator[Batch]) -> bool:
    """Whether the pattern occurs in one of these objects, once `stage` maps have been applied."""
    terms: list[Terms] = [*[()] * stage, ((1, pattern),)]
    return bool(_test(identity.family, identity.maps[:stage], {0: [terms]}, among)[2])


def _test(
    family: Family, maps: Sequence[Map], claims: dict[int, _Differences], batches: Iterator[Batch]
) -> _Result:
    families = [family, *(map_.target for map_ in maps)]
    objects = longest = 0
    failures: dict[int, _Failure] = {}
    for batch in batches:
        objects += len(batch)
        parts = [[(np.arange(len(batch)), batch)]]
        for map_ in maps:
            parts.append(carried(parts[-1], map_.checked_images))
        longest = max(longest, *(len(part.data) for stage in parts for _, part in stage))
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
    return objects, longest, failures


def _values(terms: list[Terms], families: list[Family], parts: list[Parts]) -> Array:
    total = families[0].plan(terms[0]).many(parts[0][0][1])
    for own, family, stage in zip(terms[1:], families[1:], parts[1:], strict=True):
        for columns, images in stage if own else ():
            values = family.plan(own).many(images)
            # Each stage alone is far from overflow, but several together need not be.
            if values.dtype == object or len(terms) > 2:
                total = total.astype(object)
            total[slice(None) if len(stage) == 1 else columns] += values
    return total
