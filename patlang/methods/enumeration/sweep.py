"""Going through every object of some sizes, shard by shard."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TypeVar

import numpy as np

from patlang.methods.claim import SizeRange
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import (
    can_prune,
    count_candidates,
    filtered_listing,
    list_batches,
)
from patlang.objects.maps.map import Map
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.batch import BATCH_SIZE, Batch
from patlang.support.errors import LimitError, PatlangError
from patlang.support.meter import Stage, tick

Result = TypeVar("Result")
Task = Callable[[Iterator[Batch]], Result]
# The images of a batch by length, each with the columns that they come from.
ImageParts = list[tuple[Array, Batch]]

# A shard is the work that one worker is given at a time: so many candidates.
_SHARD_SIZE = 8 * BATCH_SIZE
# By default a family of paths is searched until it has given about this many, or reached this size.
_USUAL_OBJECTS = 100_000
_USUAL_SIZE = 40
# The same for a family of words that is grown.
_USUAL_GROWN_OBJECTS = 150_000
_USUAL_GROWN_SIZE = 16
# Images up to so many times as long as their path are usual. So many more steps end a search.
_USUAL_GROWTH = 4
_EXCESS_STEPS = 300_000
# The growth of a family is judged only at a size with more objects than this.
_TELLING_COUNT = 20_000


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search, which had been through every object with n <= `completed_n`."""

    def __init__(
        self, family: Family, completed_n: int, outcome: str = "the search got through"
    ) -> None:
        message = f"{outcome} every object of {family} with n <= {completed_n}"
        super().__init__(message if completed_n >= 0 else "")
        self.completed_n = completed_n


def usual_sizes(families: Sequence[Family], range_: SizeRange, options: Options) -> list[Size]:
    """The sizes that a search of these families covers, unless the options say otherwise."""
    up_to = options.up_to if options.up_to is not None else min(map(usual_bound, families))
    usual_ks = [usual_k(family) for family in families if family.has_k]
    if not usual_ks:
        return range_.sizes(up_to, None)
    return range_.sizes(up_to, min(usual_ks) if options.k is None else options.k)


def bound_for_maps(options: Options, family: Family, maps: Sequence[Map]) -> Options:
    """The options with a lower bound than is usual, if the maps make paths too long for that."""
    if options.up_to is not None or not maps or not family.base.lattice:
        return options
    for size in map(Size, range(1, usual_bound(family) + 1)):
        count = count_candidates(family, size) or 0
        for path in _first_and_last(family, size, count):
            steps_left = _USUAL_GROWTH * len(path) * len(maps) + _EXCESS_STEPS // count
            image = path
            for map_ in maps:
                try:
                    image = map_.apply(image, family.alphabet(*size))
                except PatlangError:
                    return options  # The search will meet it too, on a smallest path.
                steps_left -= len(image)
                if steps_left < 0:
                    return replace(options, up_to=size.n - 1)
    return options


def _first_and_last(family: Family, size: Size, count: int) -> Iterator[Object]:
    """The first and the last of the `count` candidates of a size, if they are in the family."""
    if count == 0:
        return
    for rank in (0, count - 1):
        for batch in list_batches(family, size, range(rank, rank + 1)):
            yield from batch.objects()


def images_of_parts(parts: ImageParts, images_of: Callable[[Batch], ImageParts]) -> ImageParts:
    """The images of some parts under one more map. The columns remain those of the first batch."""
    return [
        (columns[columns_in_part], images)
        for columns, part in parts
        for columns_in_part, images in images_of(part)
    ]


def objects_in_order(parts: ImageParts) -> list[Object]:
    """The objects of all the parts, in the order of their columns."""
    images = list(chain.from_iterable(part.objects() for _, part in parts))
    order = np.concatenate([columns for columns, _ in parts]).argsort()
    return list(map(images.__getitem__, order.tolist()))


@contextmanager
def sweep(
    family: Family, sizes: Sequence[Size], task: Task[Result], workers: Workers
) -> Iterator[Iterator[tuple[Size, Result]]]:
    """Run `task` on each shard of the objects. It yields each one's size and outcome, on demand.

    The shards and their order do not depend on the workers, so neither does what is yielded.
    """
    total = require_searchable(family, sizes)
    stage = Stage(str(family), total)
    # The sizes of the shards whose outcomes have not yet come back, and of the last that has.
    pending_sizes: deque[Size] = deque()
    latest_size = Size(0)

    def shard_tasks() -> Iterator[Callable[[], tuple[int, Result]]]:
        for size in sizes:
            for ranks in _shard_ranks(family, size):
                pending_sizes.append(size)
                yield partial(_run_shard, task, family, size, ranks)

    def with_sizes(outcomes: Iterator[tuple[int, Result]]) -> Iterator[tuple[Size, Result]]:
        nonlocal latest_size
        counts: dict[int, int] = {}
        for count, outcome in outcomes:
            latest_size = pending_sizes.popleft()
            yield latest_size, outcome
            counts[latest_size.n] = counts.get(latest_size.n, 0) + count
            if total is None:
                _refuse_if_forecast_exceeds(family, counts, latest_size.n, sizes[-1].n)
            # A forecast may have been too low.
            cause = f"{family} has too many objects to search, by {latest_size}"
            family.limits.require("objects", sum(counts.values()), cause)
            stage.reach(sum(counts.values()), f"{family}, {latest_size}")

    try:
        with stage, closing(workers.results(shard_tasks())) as outcomes:
            yield with_sizes(outcomes)
    except KeyboardInterrupt:
        unfinished = pending_sizes[0] if pending_sizes else latest_size
        raise Interrupted(family, unfinished.n - 1) from None


def _shard_ranks(family: Family, size: Size) -> Iterator[range | None]:
    """The ranks of each shard of a size. A listing that cannot be cut is one shard, None."""
    unfiltered = filtered_listing(family, size).candidates
    if not unfiltered.is_ranked or unfiltered.count is None:
        yield from unfiltered.shards or [None]
        return
    for start in range(0, unfiltered.count, _SHARD_SIZE):
        yield range(start, min(start + _SHARD_SIZE, unfiltered.count))


def _run_shard(
    task: Task[Result], family: Family, size: Size, ranks: range | None
) -> tuple[int, Result]:
    """The number of objects that a shard stands for, and the outcome of the task on it."""
    listed = 0

    def counting_batches() -> Iterator[Batch]:
        nonlocal listed
        for batch in list_batches(family, size, ranks):
            tick()
            listed += len(batch)
            yield batch

    outcome = task(counting_batches())
    if ranks is None or not filtered_listing(family, size).candidates.is_ranked:
        return listed, outcome
    return len(ranks), outcome


def require_searchable(family: Family, sizes: Sequence[Size]) -> int | None:
    """Refuse a search that is too large. Returns its number of objects, if that is known."""
    limits = family.limits
    total = 0
    for size in sizes:
        limits.require("repetition", max(size.n, size.k or 0), f"{size} is too large to search")
        count = count_candidates(family, size)
        if count is None:
            return None
        total += count
        limits.require("objects", total, f"{family} has too many objects to search, by {size}")
    return total


@contextmanager
def listed_because(reason: str) -> Iterator[None]:
    """Within this block, a search that is refused also says why the objects had to be listed."""
    try:
        yield
    except LimitError as error:
        cause = f"{error.cause}; they have to be listed, because {reason}"
        raise LimitError(cause, error.fix, error.span) from None


def _refuse_if_forecast_exceeds(family: Family, counts: dict[int, int], n: int, last: int) -> None:
    """Refuse to go on to the size `last` if the `counts` up to n grow too fast for the limit.

    This is for a family that cannot count its objects before it lists them.
    """
    total = sum(counts.values())
    if counts[n] > _TELLING_COUNT and n < last and counts.get(n - 1):
        growth = counts[n] // counts[n - 1]
        if growth > 1:
            total += counts[n] * growth ** (last - n)
    cause = f"{family} grows too fast to search up to n = {last}"
    family.limits.require("objects", total, cause)


def usual_k(family: Family) -> int:
    """The largest k that a search of the family covers by default."""
    usual = family.base.usual_size
    return usual.k if usual and usual.k else 1


def usual_bound(family: Family) -> int:
    """The largest n that a search of the family covers by default."""
    usual = family.base.usual_size
    if usual and (family.has_k or not can_prune(family, family.conditions)):
        return usual.n
    if usual or _is_grown(family):
        bound = _last_size_within(family, _USUAL_GROWN_OBJECTS, _USUAL_GROWN_SIZE)
        return max(bound, usual.n) if usual else bound
    return _last_size_within(family, _USUAL_OBJECTS, _USUAL_SIZE)


def _is_grown(family: Family) -> bool:
    """Whether a family that has no listing of its own is listed by growing its words."""
    return can_prune(family, family.conditions) and not (
        filtered_listing(family, Size(_USUAL_GROWN_SIZE)).candidates.is_ranked
    )


def _last_size_within(family: Family, objects: int, largest_n: int) -> int:
    """The last n, up to `largest_n`, by which the listings give no more than so many objects."""
    total = 0
    for n in range(largest_n):
        total += count_candidates(family, Size(n + 1)) or 0
        if total > objects:
            return n
    return largest_n
