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

from patlang.methods.claim import Range
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import batches, candidates, listing
from patlang.objects.maps.map import Map
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.batch import SIZE, Batch
from patlang.support.errors import LimitError, PatlangError
from patlang.support.meter import Stage, tick

Result = TypeVar("Result")
Task = Callable[[Iterator[Batch]], Result]
# The images of a batch by length, each with the columns that they come from.
Parts = list[tuple[Array, Batch]]

_SHARD = 8 * SIZE
# By default a family of paths is searched until it has given about this many, or reached this size.
_USUAL_OBJECTS, _USUAL_SIZE = 100_000, 40
# Images up to so many times as long as their path are usual. So many more steps end a search.
_USUAL_GROWTH, _EXCESS = 4, 300_000


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search, which had been through every object with n <= `whole`."""

    def __init__(self, family: Family, whole: int, outcome: str = "the search got through") -> None:
        super().__init__(f"{outcome} every object of {family} with n <= {whole}" * (whole >= 0))
        self.whole = whole


def usual_sizes(families: Sequence[Family], range_: Range, options: Options) -> list[Size]:
    """The sizes that a search of these families covers, unless the options say otherwise."""
    up_to = options.up_to if options.up_to is not None else min(map(usual_bound, families))
    ks = [usual_k(family) for family in families if family.has_k]
    return range_.sizes(up_to, (options.k or min(ks)) if ks else None)


def through_maps(options: Options, family: Family, maps: Sequence[Map]) -> Options:
    """With a lower bound than is usual, if the maps make paths too long for the usual one."""
    if options.up_to is not None or not maps or not family.base.lattice:
        return options
    for size in map(Size, range(1, usual_bound(family) + 1)):
        count = candidates(family, size) or 0
        ends = [batches(family, size, range(i, i + 1)) for i in (0, count - 1) if count]
        for path in (path for end in ends for batch in end for path in batch.objects()):
            image, allowed = path, _USUAL_GROWTH * len(path) * len(maps) + _EXCESS // count
            for map_ in maps:
                try:
                    allowed -= len(image := map_.apply(image, family.alphabet(*size)))
                except PatlangError:
                    return options  # The search will meet it too, on a smallest path.
                if allowed < 0:
                    return replace(options, up_to=size.n - 1)
    return options


def carried(parts: Parts, images: Callable[[Batch], Parts]) -> Parts:
    """After one more map. The columns remain those of the first batch."""
    return [(columns[inner], own) for columns, part in parts for inner, own in images(part)]


def in_order(parts: Parts) -> list[Object]:
    """The objects, in the order of their columns."""
    images = list(chain.from_iterable(part.objects() for _, part in parts))
    order = np.concatenate([columns for columns, _ in parts]).argsort()
    return list(map(images.__getitem__, order.tolist()))


@contextmanager
def sweep(
    family: Family, sizes: Sequence[Size], task: Task[Result], workers: Workers
) -> Iterator[Iterator[tuple[Size, Result]]]:
    """The size of each shard and the result of `task` on it, for as long as they are asked for.

    The shards and their order do not depend on the workers, so neither does the outcome.
    """
    total = require_searchable(family, sizes)
    sent: deque[Size] = deque()
    latest, stage = Size(0), Stage(str(family), total)

    def tasks() -> Iterator[Callable[[], tuple[int, Result]]]:
        for size in sizes:
            own = listing(family, size)[0]
            whole, ranked = range(own.count or 0), own.ranked and own.count is not None
            for ranks in (whole[i : i + _SHARD] for i in whole[::_SHARD]) if ranked else [None]:
                sent.append(size)
                yield partial(_run, task, family, size, ranks)

    def taken(results: Iterator[tuple[int, Result]]) -> Iterator[tuple[Size, Result]]:
        nonlocal latest
        counts: dict[int, int] = {}
        for seen, result in results:
            yield (latest := sent.popleft()), result
            counts[latest.n] = counts.get(latest.n, 0) + seen
            if total is None:
                _require_hope(family, counts, latest.n, sizes[-1].n)
            stage.reach(sum(counts.values()), f"{family}, {latest}")

    try:
        with stage, closing(workers.results(tasks())) as results:
            yield taken(results)
    except KeyboardInterrupt:
        whole = (sent[0] if sent else latest).n - 1
        raise Interrupted(family, whole) from None


def _run(task: Task[Result], family: Family, size: Size, ranks: range | None) -> tuple[int, Result]:
    seen = 0

    def counted() -> Iterator[Batch]:
        nonlocal seen
        for batch in batches(family, size, ranks):
            tick()
            seen += len(batch)
            yield batch

    result = task(counted())
    return seen if ranks is None else len(ranks), result


def require_searchable(family: Family, sizes: Sequence[Size]) -> int | None:
    """Refuse a search that is too large. Returns its number of objects, if that is known."""
    limits, total = family.limits, 0
    for size in sizes:
        limits.require("repetition", max(size.n, size.k or 0), f"{size} is too large to search")
        if (count := candidates(family, size)) is None:
            return None
        total += count
        limits.require("objects", total, f"{family} has too many objects to search, by {size}")
    return total


@contextmanager
def listed_because(reason: str) -> Iterator[None]:
    """A search of the block that is refused says why the objects had to be listed."""
    try:
        yield
    except LimitError as error:
        cause = f"{error.cause}; they have to be listed, because {reason}"
        raise LimitError(cause, error.fix, error.span) from None


def _require_hope(family: Family, counts: dict[int, int], n: int, last: int) -> None:
    """For a family that cannot count itself: refuse once its growth makes the end hopeless."""
    total = sum(counts.values())
    if counts[n] > 20_000 and (growth := counts[n] // (counts.get(n - 1) or counts[n])) > 1:
        total += counts[n] * growth ** (last - n) if n < last else 0
    what = f"{family} grows too fast to search up to n = {last}"
    family.limits.require("objects", total, what)


def usual_k(family: Family) -> int:
    return (family.base.usual or Size(0)).k or 1


def usual_bound(family: Family) -> int:
    if usual := family.base.usual:
        return usual.n
    total = 0
    for n in range(_USUAL_SIZE):
        total += candidates(family, Size(n + 1)) or 0
        if total > _USUAL_OBJECTS:
            return n
    return _USUAL_SIZE
