"""The names in a claim, written out in the part of the language that `patlang.recheck` reads.

Whatever is not listed here raises `NotApplicableError`, so a new kind is left out and not misread.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from string import ascii_lowercase

from patlang.methods.claim import Claim, Correspondence, Identity
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import FAMILY, STATISTIC, Scope
from patlang.notation.statements.naming import spell_paths
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.builtin import faro
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.families.listed import Listed
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.maps.rulemap import RuleMap
from patlang.objects.maps.rules import Call, Guard, Right, Variable
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.counter import LazyCounter
from patlang.objects.statistics.occurrences import Factors, Subwords
from patlang.objects.statistics.statistic import (
    LENGTH,
    ONE,
    Carried,
    Linear,
    Named,
    Quantity,
    Terms,
)
from patlang.support.errors import NotApplicableError, PatlangError
from patlang.support.graphs import explore

_ORDINARY = (p.Steps, p.Anchor, p.Height, p.Concatenation, p.Either, p.Look, p.Repeat)
_FARO = (faro.faro_words, faro.faro_permutations)


def definitions(claim: Claim, scope: Scope) -> list[str]:
    """One line for each name that the claim uses, itself or through its maps."""
    body = claim.body
    if isinstance(body, Identity):
        families = [body.family]
    elif isinstance(body, Correspondence):
        families = [body.source.family, body.target.family]
    else:
        raise NotApplicableError("the checker knows only identities, bijections and equal families")
    # What it cannot read of a family is refused here, even if the claim spells it in full.
    bases = [base_text(family) for family in families]
    codes = {"faro_words": "f", "faro_permutations": "g"}
    maps = list(body.maps[bool(body.maps) and body.maps[0].name == codes.get(bases[0]) :])
    lines = list(_lets(body.sides)) if isinstance(body, Identity) else []
    lines += _maps(maps, scope)
    if isinstance(body, Identity):
        _require_counters(body)
    places = r"(?:^equal| ->|:| on| from| onto| into| and) (\w+)"
    for name in (
        x for text in (claim.text, *lines) for x in re.findall(places, text.split(";")[0])
    ):
        if (entry := scope.find(FAMILY, name)) and name != (text := family_text(entry.get())):
            lines.append(f"family {name} = {text}")
    for family in families:
        lines += _lets_of_restrictions(family, scope)
    return list(dict.fromkeys(lines))


def _require_counters(identity: Identity) -> None:
    """The checker would find this out too, but only by running out of states."""
    for _, family, basic in identity.terms:
        if isinstance(basic, Factors) and isinstance(basic.counter(family.setting), LazyCounter):
            raise NotApplicableError(f"{basic} has no finite counting automaton")


def statistic_text(terms: Terms, on_words: bool = False) -> str:
    for _, basic in terms:
        nodes = basic.pattern.walk() if isinstance(basic, Factors) else None
        plain = nodes is not None and all(map(_is_ordinary, nodes))
        if not (plain or type(basic) in (Quantity, Subwords)):
            raise NotApplicableError(f"{basic} is not an ordinary pattern")
    return str(Linear(terms, on_words))


def _is_ordinary(node: p.Pattern) -> bool:
    return type(node) in _ORDINARY and not (isinstance(node, p.Repeat) and node.period > 1)


def base_text(family: Family) -> str:
    paths = family.base
    if type(paths) is not Paths:
        if isinstance(paths, Listed) and paths.function in _FARO:
            return paths.function.name
        raise NotApplicableError(f"{family} is not a family of paths with finitely many steps")
    return spell_paths(paths)


def family_text(family: Family) -> str:
    clauses = [_clause(condition, family.of_words) for condition in family.conditions]
    groups = groupby(clauses, key=lambda clause: clause[0])
    return base_text(family) + "".join(f" {x} {', '.join(y for _, y in own)}" for x, own in groups)


def _clause(condition: Condition, on_words: bool) -> tuple[str, str]:
    """The checker reads a condition only if the proof needs it, so this may be of any kind."""
    left = tuple((c, x) for c, x in condition.terms if c > 0 and x != ONE)
    right = tuple((-c, x) for c, x in condition.terms if (c, x) not in left)
    if condition.relation == "=" and left and not right:
        return "avoiding", str(Linear(left, on_words))
    return "where", f"{Linear(left, on_words)} {condition.relation} {Linear(right, on_words)}"


def _lets(statistics: tuple[Linear, ...]) -> Iterator[str]:
    for _, atom in (term for statistic in statistics for term in statistic.terms):
        if isinstance(atom, Carried):
            yield from _lets((atom.body,))
        elif isinstance(atom, Named):
            text = statistic_text(atom.body.flat, atom.body.on_words)
            yield from [f"let {atom.name} = {text}"] * atom.name.isidentifier()
        else:
            statistic_text(((1, atom),))


def _lets_of_restrictions(family: Family, scope: Scope) -> Iterator[str]:
    for name in re.findall(
        r"\w+", "".join(re.split(" avoiding | where ", family.name, maxsplit=1)[1:])
    ):
        if scope.find(STATISTIC, name):
            with suppress(PatlangError), warnings.catch_warnings(action="ignore"):
                reader = StatisticReader(scope, family, knows_k=True, numeric=True)
                yield from list(_lets((reader.linear(parse_statistic(name, scope.limits)),)))


def _maps(chain: list[Map], scope: Scope) -> list[str]:
    """A map that is only called gets a name of its own, if another has its name."""
    names = {map_: map_.name for map_ in chain}

    def callees(map_: Map | None) -> list[Map]:
        if map_ is not None and type(map_) is not RuleMap:
            raise NotApplicableError(f"{map_.name} is not given by recursive rules")
        return chain if map_ is None else [c.map for rule in map_.rules for c in rule.calls()]

    maps = [map_ for map_, _ in explore(None, callees) if isinstance(map_, RuleMap)]
    for number, map_ in enumerate(maps, 1):
        names.setdefault(map_, map_.name + f"_{number}" * (map_.name in names.values()))

    def side(items: Right, letters: dict[Variable, str]) -> str:
        spelt = (
            f"{names[x.map]}({side(x.argument, letters)})"
            if isinstance(x, Call)
            else letters.get(x, x)  # type: ignore[arg-type]
            for x in items
        )
        return " ".join(spelt) or "empty"

    lines = []
    for map_ in maps:
        parts = [f"map {names[map_]}: {_name(map_.source, scope)} -> {_name(map_.target, scope)}"]
        for rule in map_.rules:
            letters = {x: x.name for x in rule.variables}
            if not set(letters.values()) <= set(ascii_lowercase):
                letters = dict(zip(letters, ascii_lowercase, strict=False))
            parts.append(f"{side(rule.left, letters)} -> {side(rule.right, letters)}")
            guards = [f"{letters[_nonempty(guard)]} != empty" for guard in rule.guards]
            parts[-1] += f" if {', '.join(guards)}" * bool(guards)
        lines.append("; ".join(parts))
    return lines


def _nonempty(guard: Guard) -> Variable:
    if [(own.terms, own.relation) for own in guard.family.conditions] != [(((1, LENGTH),), "!=")]:
        raise NotApplicableError("a guard says more than that a variable is not empty")
    return guard.variable


def _name(family: Family, scope: Scope) -> str:
    """A map keeps its families even where later definitions hide their names."""
    entry = scope.find(FAMILY, family.name)
    return family.name if entry and entry.get() == family else family_text(family)
