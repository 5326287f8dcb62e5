"""A statistic on one long path that arrives in pieces, none of which is kept."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from patlang.objects.families.family import Family
from patlang.objects.patterns import scan
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.statistic import N, Terms
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import Span


def can_stream(family: Family, terms: Terms) -> bool:
    """Whether the statistic and the family's conditions can all be counted piece by piece.

    A Python function, for one, needs the whole path.
    """
    plans = map(family.plan, _statistics_needed(family, terms))
    return bool(family.base.lattice) and all(plan.start_stream() for plan in plans)


def count_pieces(
    family: Family, terms: Terms, pieces: Iterable[Array], k: int | None, place: Span | None
) -> int:
    """The value of the statistic on the path whose pieces hold the indices of its steps.

    Raises `PatlangError` if the path is not in the family.
    """
    paths = family.base.lattice
    assert paths
    statistics = _statistics_needed(family, terms)
    runs = [run for statistic in statistics if (run := family.plan(statistic).start_stream())]
    needs_size = any(term == N for statistic in statistics for _, term in statistic)
    is_bounded = paths.floor is not None or paths.end is not None
    needs_heights = is_bounded or any(run.needs_height for run in runs)
    length = 0
    n = 0
    height = 0
    for piece in filter(len, pieces):
        for run in runs:
            run.read(piece, height)
        if needs_heights:
            heights = scan.heights_after_steps(paths.steps, piece, height)
            if paths.floor is not None and heights.min() < paths.floor:
                first_below = length + 1 + int((heights < paths.floor).argmax())
                raise family.not_member_error(
                    "this path", paths.below_floor_reason(first_below), place
                )
            height = int(heights[-1])
        if needs_size:
            for step, share in enumerate(paths.shares):
                n += share * int(np.count_nonzero(piece == step))
        length += len(piece)

    value, *condition_values = (run.total(length, n, k) for run in runs)
    if defect := paths.wrong_end_reason(height):
        raise family.not_member_error("this path", defect, place)
    for condition, condition_value in zip(family.conditions, condition_values, strict=True):
        if not RELATIONS[condition.relation](condition_value, 0):
            raise family.not_member_error("this path", condition.failure_reason, place)
    return value


def _statistics_needed(family: Family, terms: Terms) -> list[Terms]:
    """The statistic itself, and then that of each condition of the family."""
    return [terms, *(condition.terms for condition in family.conditions)]
