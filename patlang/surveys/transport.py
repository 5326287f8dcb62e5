"""What a map and its inverse turn each pattern into."""

from __future__ import annotations

from typing import NamedTuple

from patlang.discovery.templates import usual_template_length
from patlang.notation.parsing.parse_statements import parse_maps
from patlang.notation.statements.read_maps import map_names, resolve_map_chains
from patlang.objects.families.family import Family
from patlang.objects.maps.map import INVERSE_SUFFIX, Map
from patlang.output.results.survey import Transport
from patlang.support.errors import PatlangError
from patlang.surveys.shared_search import shortest_right_side
from patlang.surveys.subject import Subject, without_warnings


class Direction(NamedTuple):
    """A map or its inverse, by the name that a claim gives it, and the family that it starts on."""

    map_name: str
    on: str
    source: Family
    target: Family
    # The map that the user named. The direction of its inverse has the same one.
    map: Map


def directions_of(subject: Subject, map_name: str) -> list[Direction]:
    """The map and its inverse. The subject must be in its source, or else be its target."""
    names = map_names(parse_maps(map_name, subject.limits))
    if len(names) != 1:
        fix = "define the composition as a map of its own, with the rule a -> g(f(a))"
        raise PatlangError("a survey takes one map", fix)
    inverse_name = map_name + INVERSE_SUFFIX
    try:
        (map_,) = resolve_map_chains(names, subject.family, subject.scope)[0]
    except PatlangError:
        for (map_,) in resolve_map_chains(names, None, subject.scope):
            if subject.family.is_restriction_of(map_.target):
                return [
                    Direction(map_name, str(map_.source), map_.source, map_.target, map_),
                    Direction(inverse_name, subject.on, subject.family, map_.source, map_),
                ]
        raise
    return [
        Direction(map_name, subject.on, subject.family, map_.target, map_),
        Direction(inverse_name, str(map_.target), map_.target, map_.source, map_),
    ]


def find_transport(
    subject: Subject, map_name: str, on: str, longest_template: int, pattern: str
) -> Transport:
    """The shortest identity that is found for a pattern under a map, or why none is."""
    try:
        with without_warnings():
            findings = shortest_right_side(subject, f"{map_name}({pattern})", on, longest_template)
    except PatlangError as error:
        return Transport(map_name, pattern, None, error.cause)
    if findings:
        return Transport(map_name, pattern, findings[0])
    reason = f"no identity was found among {findings.candidates:,} candidates"
    return Transport(map_name, pattern, None, reason)


def longest_template_for(direction: Direction) -> int:
    """The length of the patterns that a right side may use, as `discover` chooses it."""
    return usual_template_length(direction.target.steps)
