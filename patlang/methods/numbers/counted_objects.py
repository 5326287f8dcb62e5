"""The objects behind a number that a claim has wrong, so that a reader can count them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from patlang.methods.claim import Measure, SizedFamily
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.statistics.statistic import ONE, LinearStatistic, collect_like_terms
from patlang.support.digits import integer_text
from patlang.support.errors import PatlangError

_MOST_SHOWN = 6
# Objects are shown only of a size that is this quick to list.
_MOST_CANDIDATES = 20_000
_LARGEST_N = 16
_LARGEST_K = 15


def show_counted_objects(
    measure: Measure, sized: SizedFamily, size: Size, values: Sequence[int]
) -> tuple[str, ...]:
    """A line with the first objects that the measure counts at `values`; no line if none is."""
    family = measure.family
    conditions = _conditions_to_be_counted(measure, values)
    spellings: list[str] = []
    with suppress(PatlangError):
        object_size = sized.object_size(size)
        if object_size is not None and _is_quick_to_list(family, object_size):
            counted = (
                object_
                for batch in list_batches(family, object_size)
                for object_ in batch.select(family.meets(conditions, batch)).objects()
            )
            for object_ in islice(counted, _MOST_SHOWN + 1):
                spellings.append(family.base.spell(object_, True))
    if not spellings:
        return ()
    if len(spellings) > _MOST_SHOWN:
        spellings[-1] = "..."
    return (f"in {sized}: {'; '.join(spellings)}",)


def spell_values(statistics: Sequence[LinearStatistic], values: Sequence[int]) -> str:
    """The words that follow "objects", as in " with UD = 2, UU = 1". Without statistics, none."""
    equations = ", ".join(
        f"{statistic} = {integer_text(number)}"
        for statistic, number in zip(statistics, values, strict=True)
    )
    return f" with {equations}" if equations else ""


def _conditions_to_be_counted(measure: Measure, values: Sequence[int]) -> tuple[Condition, ...]:
    if measure.kind == "distribution":
        return tuple(
            Condition(collect_like_terms([*statistic.flat, (-number, ONE)]), "=")
            for statistic, number in zip(measure.statistics, values, strict=True)
        )
    relation = "=" if measure.kind == "avoidance" else "!="
    return (Condition(measure.statistics[0].flat, relation),)


def _is_quick_to_list(family: Family, size: Size) -> bool:
    # A formula can have a term with k < 1, which is no size.
    if size.n > _LARGEST_N or (size.k is not None and not 1 <= size.k <= _LARGEST_K):
        return False
    count = count_candidates(family, size)
    return count is not None and 0 < count <= _MOST_CANDIDATES
