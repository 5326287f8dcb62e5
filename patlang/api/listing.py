"""`list_objects`: every object of one size, with the values of some statistics."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from patlang.api.context import (
    Definitions,
    family_named,
    public,
    public_iterator,
    require_texts,
    scope_of,
)
from patlang.api.tabulating import require_size
from patlang.notation.parsing.parse_statistics import parse_statistics
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.output.results.returned import Path, Word, as_path_or_word
from patlang.support.limits import Limits
from patlang.support.meter import Meter


class ListedObject(NamedTuple):
    """An object, and the value of each statistic on it."""

    object: Path | Word
    values: tuple[int, ...]


@public
def list_objects(
    on: str,
    n: int,
    k: int | None = None,
    *,
    statistics: str | Iterable[str] = (),
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Iterator[ListedObject]:
    """Return an iterator over the objects of one size, as pairs of an `object` and its `values`.

    Args:
        on: The family.
        n: The size.
        k: The size of the alphabet, if the family needs one.
        statistics: Those whose values are wanted, separated by commas or in a list.
        definitions, limits: See `help(patlang)`.

    >>> sorted(tuple(pair) for pair in patlang.list_objects("dyck", 2, statistics="UD, UU"))
    [('UDUD', (2, 0)), ('UUDD', (1, 1))]
    """
    scope = scope_of(definitions, limits)
    family = family_named(on, scope)
    size = require_size(family, n, k)
    family.limits.require("repetition", n, "the size is too large to list")
    reader = StatisticReader(scope, family)
    wanted = [
        reader.read_standalone(tree)
        for text in require_texts(statistics, "a statistic")
        for tree in parse_statistics(text, scope.limits)
    ]
    meter = Meter(family.limits, "objects", f"{family} has too many objects to list, at {size}")
    meter.expect(count_candidates(family, size) or 0)
    return public_iterator(_listed_objects(family, size, wanted, meter))


def _listed_objects(
    family: Family, size: Size, statistics: Sequence[LinearStatistic], meter: Meter
) -> Iterator[ListedObject]:
    """Each object of one size, with the values of the statistics on it."""
    evaluators = [family.plan(statistic.flat) for statistic in statistics]
    for batch in list_batches(family, size):
        meter.spend(len(batch))
        columns = [evaluator.values_on(batch).tolist() for evaluator in evaluators]
        for index, member in enumerate(batch.objects()):
            values = tuple(int(column[index]) for column in columns)
            yield ListedObject(as_path_or_word(member, family, size.k), values)
