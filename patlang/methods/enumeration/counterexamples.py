"""Testing identities on every object. Those with one family and one chain share the work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from patlang.methods.claim import Identity
from patlang.methods.enumeration.sweep import ImageParts, Interrupted, images_of_parts, sweep
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.maps.map import Map
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.batch import Batch
from patlang.objects.statistics.statistic import Terms
from patlang.objects.statistics.term import Term
from patlang.support.errors import PatlangError

# The statistics that must be 0, each as its terms at every stage.
_Differences = list[list[Terms]]
# The first object on which an identity fails, or what went wrong in counting.
_Failure = Object | PatlangError


class _ShardOutcome(NamedTuple):
    """What the test of some identities on one shard showed."""

    objects: int
    # The greatest length of an object or an image.
    longest: int
    # By the number of each identity that has one.
    failures: dict[int, _Failure]


@dataclass(frozen=True)
class SearchProgress:
    """How far the search for a counterexample to one identity has come."""

    objects: int = 0
    # The greatest length of an object or an image that was tested.
    longest: int = 0
    counterexample: tuple[Object, Size] | None = None

    def extended_by(self, size: Size, shard: _ShardOutcome, number: int) -> SearchProgress:
        """The search after one more shard, in which the identity has this number."""
        failure = shard.failures.get(number)
        if isinstance(failure, PatlangError):
            raise failure
        return SearchProgress(
            objects=self.objects + shard.objects,
            longest=max(self.longest, shard.longest),
            counterexample=None if failure is None else (failure, size),
        )


def search_identities(
    claims: Sequence[tuple[Identity, list[Size]]], workers: Workers
) -> list[SearchProgress]:
    """Search each identity on its sizes for a counterexample. All have one family and one chain."""
    first_identity, _ = claims[0]
    family = first_identity.family
    sizes_of = [set(sizes) for _, sizes in claims]
    all_sizes = sorted(set().union(*sizes_of), key=lambda size: (size.n, size.k or 0))
    searches = [SearchProgress()] * len(claims)
    # The task holds this very dictionary, so later shards skip what has been refuted.
    unrefuted = {i: identity.differences for i, (identity, _) in enumerate(claims)}
    task = partial(_test_shard, family, first_identity.maps, unrefuted)
    try:
        with sweep(family, all_sizes, task, workers) as shards:
            for size, shard in shards:
                for i in [i for i in unrefuted if size in sizes_of[i]]:
                    searches[i] = searches[i].extended_by(size, shard, i)
                    if searches[i].counterexample:
                        del unrefuted[i]
                if not unrefuted:
                    break
    except Interrupted as interruption:
        some = f"{len(unrefuted)} of the {len(claims)} identities"
        subject = "the claim" if len(claims) == 1 else some
        raise Interrupted(family, interruption.completed_n, f"{subject} held on") from None
    return searches


def continue_search(
    identity: Identity, size: Size, batches: Iterator[Batch], so_far: SearchProgress
) -> SearchProgress:
    """A search, continued on some more objects of one size."""
    shard = _test_shard(identity.family, identity.maps, {0: identity.differences}, batches)
    return so_far.extended_by(size, shard, 0)


def occurs_among(identity: Identity, stage: int, pattern: Term, among: Iterator[Batch]) -> bool:
    """Whether the pattern occurs in one of these objects, once `stage` maps have been applied."""
    # It occurs just where the identity "pattern = 0" fails.
    stages: list[Terms] = [() for _ in range(stage)]
    stages.append(((1, pattern),))
    return bool(_test_shard(identity.family, identity.maps[:stage], {0: [stages]}, among).failures)


def _test_shard(
    family: Family, maps: Sequence[Map], claims: dict[int, _Differences], batches: Iterator[Batch]
) -> _ShardOutcome:
    """Test identities on some objects, each until it fails. The images are computed once."""
    families = [family, *(map_.target for map_ in maps)]
    objects = 0
    longest = 0
    failures: dict[int, _Failure] = {}
    for batch in batches:
        objects += len(batch)
        stages = [[(np.arange(len(batch)), batch)]]
        for map_ in maps:
            stages.append(images_of_parts(stages[-1], map_.checked_images))
        longest = max(longest, *(len(part.data) for parts in stages for _, part in parts))
        for i in claims.keys() - failures.keys():
            try:
                failing_columns = [
                    np.flatnonzero(_sum_over_stages(difference, families, stages))[:1]
                    for difference in claims[i]
                ]
            except PatlangError as error:
                # It counts only if the identity has not failed on an earlier shard.
                failures[i] = error
                continue
            if any(map(len, failing_columns)):
                failures[i] = batch.object(np.concatenate(failing_columns).min())
        if len(failures) == len(claims):
            break
    return _ShardOutcome(objects, longest, failures)


def _sum_over_stages(
    difference: list[Terms], families: list[Family], stages: list[ImageParts]
) -> Array:
    """For each object of a batch, the sum of the terms on it and on each of its images."""
    ((_, sources),) = stages[0]
    total = families[0].plan(difference[0]).values_on(sources)
    for terms, family, parts in zip(difference[1:], families[1:], stages[1:], strict=True):
        if not terms:
            continue
        for columns, images in parts:
            values = family.plan(terms).values_on(images)
            # Each stage alone is far from overflow, but several together need not be.
            if values.dtype == object or len(difference) > 2:
                total = total.astype(object)
            if len(parts) == 1:
                total[:] += values
            else:
                total[columns] += values
    return total
