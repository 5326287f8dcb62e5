"""Naming a family so that the name, where it is read, stands for that family."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from patlang.notation.parsing.expression import WordNode
from patlang.notation.scope import FAMILY, Scope
from patlang.notation.statements.read_families import family_from_text
from patlang.notation.statements.read_maps import resolve_map_chains
from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.support.errors import PatlangError, warn


def source_name(maps: tuple[Map, ...], names: Sequence[WordNode], scope: Scope) -> str | None:
    """What to write after `on` so that the `names` stand for these maps, on their whole source.

    A map keeps the family that it was defined on, even where a later definition hides its name.
    """
    source = maps[0].source
    with warnings.catch_warnings(action="ignore"):
        for text in _spellings(source):
            with suppress(PatlangError):
                candidate = family_from_text(text, scope)
                is_same = candidate.is_restriction_of(source) and source.is_restriction_of(
                    candidate
                )
                if is_same and resolve_map_chains(names, candidate, scope)[0] == maps:
                    return text
    meant = f"the one on {source} from outside this file, which your definitions hide"
    warn(f"{maps[0].name} is read as {meant}; rename them, or say `on`", names[0].span)
    return None


def unrestricted_name(family: Family, scope: Scope) -> str:
    """What to write for a family of paths without its conditions: a name, if it has one."""
    for name in scope.names(FAMILY):
        candidate = scope.find(FAMILY, name).get()
        if candidate.base == family.base and not candidate.conditions:
            return name
    return list(_spellings(replace(family, conditions=())))[-1]


def spell_paths(paths: Paths) -> str:
    """The text `paths(...)` of these paths, without the options that have their default."""
    arguments = [f"{step.name}={step.rise}" for step in paths.steps]
    arguments += [f"width({step.name})={step.width}" for step in paths.steps if step.width != 1]
    if paths.floor != 0:
        arguments.append(f"floor={'none' if paths.floor is None else paths.floor}")
    if paths.end != 0:
        arguments.append(f"end={'any' if paths.end is None else paths.end}")
    if paths.shares != tuple(step.width for step in paths.steps):
        terms = [
            f"{share}*{step.name}" if share > 1 else step.name
            for share, step in zip(paths.shares, paths.steps, strict=True)
            if share
        ]
        arguments.append(f"size={' + '.join(terms)}")
    return f"paths({', '.join(arguments)})"


def _spellings(family: Family) -> Iterator[str]:
    """Texts that may stand for a family: its name, and then its definition."""
    yield family.name
    if paths := family.base.lattice:
        conditions = [
            f"{LinearStatistic(condition.terms)} {condition.relation} 0"
            for condition in family.conditions
        ]
        where = f" where {', '.join(conditions)}" if conditions else ""
        yield spell_paths(paths) + where
