"""Reasons in the user's own names. Engines see only what a name such as `height` stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from patlang.methods import claim as c
from patlang.objects.families.family import Family
from patlang.objects.statistics.statistic import Carried, Linear, Named
from patlang.support.errors import GiveUpError


def in_names_of(body: c.Body | c.Measure, reason: str) -> str:
    """`reason`, with each statistic that the claim or the measure names called by that name."""
    names = _names(_written(body))
    if not names:
        return reason
    spellings = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(rf"(?<!\S)(?:{spellings})(?![^\s,;:])", lambda found: names[found[0]], reason)


@contextmanager
def errors_in_names_of(measure: c.Measure) -> Iterator[None]:
    try:
        yield
    except GiveUpError as error:
        error.cause = in_names_of(measure, error.cause)
        raise


def _written(body: c.Body | c.Measure) -> list[Linear]:
    """Its statistics, and those that restrict its families."""
    statistics: list[Linear] = []
    families: list[Family]
    match body:
        case c.Measure():
            statistics, families = list(body.statistics), [body.family]
        case c.Identity():
            statistics, families = list(body.sides), list(body.families)
        case c.Equidistribution():
            return [own for measure, _ in body.measures for own in _written(measure)]
        case c.Correspondence():
            families = [body.source.family, body.target.family]
        case c.Agreement():
            families = [body.family]
        case _:
            return _written(body.measure)
    return statistics + [x for family in families for own in family.conditions for x in own.sides]


def _names(statistics: Iterable[Linear]) -> dict[str, str]:
    """For the spelling of a term, the outermost name that stands for it alone."""
    names: dict[str, str] = {}
    pending, seen = list(statistics), set()
    for statistic in pending:
        for _, atom in statistic.terms:
            if not isinstance(atom, Named | Carried) or id(atom) in seen:
                continue
            seen.add(id(atom))
            pending.append(atom.body)
            if isinstance(atom, Named) and [own for own, _ in atom.body.flat] == [1]:
                spelling = str(atom.body.flat[0][1])
                # A plain word of steps in a reason may be a path, and is clear as it is.
                if not spelling.isalnum():
                    names.setdefault(spelling, atom.name)
    return names
