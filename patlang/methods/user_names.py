"""Putting the user's own names into the reasons that methods give.

An engine sees only what a name such as `height` stands for, and so spells that out in its reasons.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from patlang.methods.claim import (
    Agreement,
    Chain,
    ClaimBody,
    Correspondence,
    Equidistribution,
    ForEachValue,
    Identity,
    Measure,
    SequenceRelation,
)
from patlang.objects.families.family import Family
from patlang.objects.statistics.statistic import LinearStatistic, MappedStatistic, NamedStatistic
from patlang.support.errors import GiveUpError


def in_names_of(body: ClaimBody | Measure, reason: str) -> str:
    """`reason`, with each statistic that the claim or the measure names called by that name."""
    names = _names_by_spelling(_statistics_in(body))
    if not names:
        return reason
    spellings = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    whole_word = rf"(?<!\S)(?:{spellings})(?![^\s,;:])"
    return re.sub(whole_word, lambda match: names[match.group()], reason)


@contextmanager
def errors_in_names_of(measure: Measure) -> Iterator[None]:
    """A context in which a method that gives up says why in the names that the measure uses."""
    try:
        yield
    except GiveUpError as error:
        error.cause = in_names_of(measure, error.cause)
        raise


def _statistics_in(body: ClaimBody | Measure) -> list[LinearStatistic]:
    """The statistics of a claim or a measure, and those that restrict its families."""
    statistics: list[LinearStatistic] = []
    families: list[Family]
    match body:
        case Measure():
            statistics += body.statistics
            families = [body.family]
        case Identity():
            statistics += body.sides
            families = list(body.families)
        case Equidistribution():
            for side in body.measures:
                statistics += _statistics_in(side.measure)
            return statistics
        case ForEachValue() | Chain():
            # The reason of each part has the names already.
            return []
        case SequenceRelation():
            for side in body.counted:
                statistics += _statistics_in(side.measure)
            return statistics
        case Correspondence():
            families = [body.source.family, body.target.family]
        case Agreement():
            families = [body.family]
        case _:
            return _statistics_in(body.measure)
    for family in families:
        for condition in family.conditions:
            statistics += condition.sides
    return statistics


def _names_by_spelling(statistics: Iterable[LinearStatistic]) -> dict[str, str]:
    """For the spelling of a term, the outermost name that stands for that term alone."""
    names: dict[str, str] = {}
    visited: set[int] = set()
    queue = list(statistics)
    for statistic in queue:
        for _, atom in statistic.terms:
            if not isinstance(atom, NamedStatistic | MappedStatistic) or id(atom) in visited:
                continue
            visited.add(id(atom))
            queue.append(atom.body)
            if isinstance(atom, NamedStatistic) and len(atom.body.flat) == 1:
                ((coefficient, term),) = atom.body.flat
                # A plain word of steps in a reason may be a path, and is clear as it is.
                if coefficient == 1 and not str(term).isalnum():
                    names.setdefault(str(term), atom.name)
    return names
