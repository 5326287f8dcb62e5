"""The names in a claim, written out in the part of the language that `patlang.recheck` reads.

Whatever is not listed here raises `NotApplicableError`, so a new kind is left out and not misread.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from string import ascii_lowercase
from typing import NamedTuple

from patlang.methods.certificates import catalan_readings
from patlang.methods.certificates.pattern_text import PYRAMID
from patlang.methods.claim import Claim, Correspondence, ForEachValue, Identity, Measure
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.prelude import prelude
from patlang.notation.scope import (
    FAMILY,
    FAMILY_WITH_PARAMETERS,
    STATISTIC,
    STATISTIC_WITH_PARAMETERS,
    Scope,
)
from patlang.notation.statements.family_names import spell_paths
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.builtin import faro
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.families.listed import ListedKind
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.maps.rule_map import RuleMap
from patlang.objects.maps.rules import Call, Guard, RuleRightSide, Variable
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.counter import LazyCounter, why_memory_is_unbounded
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.statistic import (
    LENGTH,
    ONE,
    LinearStatistic,
    MappedStatistic,
    NamedStatistic,
    Quantity,
    Terms,
)
from patlang.objects.statistics.term import Term
from patlang.support.errors import NotApplicableError, PatlangError
from patlang.support.graphs import explore

# The kinds of pattern that the checker reads.
_ORDINARY = (p.Steps, p.Anchor, p.Height, p.Concatenation, p.Either, p.Lookaround, p.Repeat)
_FARO = (faro.faro_words, faro.faro_permutations)
# The checker itself knows these maps from faro words to paths.
_FARO_BIJECTIONS = {"faro_words": "f", "faro_permutations": "g"}
# A name at a place in a claim, or in the heading of a map, where a family stands.
_FAMILY_NAME = re.compile(r"(?:^equal|^equinumerous| ->|:| on| from| onto| into| and) \(?(\w+)")

_BaseSpeller = Callable[[Family], str]


def spell_definitions(claim: Claim, scope: Scope) -> list[str]:
    """One line for each name that the claim uses, itself or through its maps."""
    body = claim.body
    require_no_parameters(claim, scope)
    if isinstance(body, Identity):
        families = [body.family]
    elif isinstance(body, Correspondence):
        families = [body.source.family, body.target.family]
    else:
        raise NotApplicableError("the checker does not know this kind of claim")
    # What it cannot read of a family is refused here, even if the claim spells it in full.
    bases = [base_text(family) for family in families]
    maps = list(body.maps)
    if maps and maps[0].name == _FARO_BIJECTIONS.get(bases[0]):
        del maps[0]
    lines = list(_let_lines(body.sides)) if isinstance(body, Identity) else []
    lines += _map_lines(maps, scope)
    if isinstance(body, Identity):
        for _, family, basic in body.terms:
            _require_counter(basic, family)
    for text in (claim.text, *lines):
        lines += _family_lines(text, scope, base_text)
    for family in families:
        lines += _let_lines_of_restrictions(family, scope)
    return list(dict.fromkeys(lines))


def spell_measure_definitions(text: str, measures: Sequence[Measure], scope: Scope) -> list[str]:
    """One line for each name in a claim about numbers, which has this text and these measures."""
    lines: list[str] = []
    for measure in measures:
        # What the checker cannot read of a family is refused here.
        _counted_base_text(measure.family)
        for condition in measure.family.conditions:
            statistic_text(condition.terms)
        for statistic in measure.statistics:
            if not PYRAMID.fullmatch(str(statistic)):
                lines += _let_lines((statistic,))
                for _, basic in statistic.flat:
                    _require_counter(basic, measure.family)
        lines += _let_lines_of_restrictions(measure.family, scope)
    return list(dict.fromkeys([*lines, *_family_lines(text, scope, _counted_base_text)]))


def _counted_base_text(family: Family) -> str:
    """Like `base_text`. In a claim about numbers the checker also knows the Catalan words."""
    catalan_words = prelude(family.limits).find(FAMILY, catalan_readings.NAME)
    if catalan_words and family.base == catalan_words.get().base:
        return catalan_readings.NAME
    return base_text(family)


def require_no_parameters(claim: Claim, scope: Scope) -> None:
    """Refuses a claim that has parameters, or names a definition that has."""
    called = re.findall(r"(\w+)\(", claim.text)
    kinds = (FAMILY_WITH_PARAMETERS, STATISTIC_WITH_PARAMETERS)
    names_one = any(scope.find(kind, name) for kind in kinds for name in called)
    if names_one or isinstance(claim.body, ForEachValue):
        raise NotApplicableError("the checker does not read parameters")


def _family_lines(text: str, scope: Scope, spell_base: _BaseSpeller) -> Iterator[str]:
    """The definition of each family that a claim, or the heading of a map, names."""
    heading, _, _ = text.partition(";")
    for name in _FAMILY_NAME.findall(heading):
        definition = scope.find(FAMILY, name)
        if definition:
            spelling = _restricted_text(definition.get(), spell_base)
            if spelling != name:
                yield f"family {name} = {spelling}"


def _require_counter(basic: Term, family: Family) -> None:
    """Refuses a pattern without a finite counter, sooner than the checker would run out."""
    if isinstance(basic, FactorCount) and isinstance(basic.counter(family.setting), LazyCounter):
        raise NotApplicableError(why_memory_is_unbounded(basic))


def statistic_text(terms: Terms, on_words: bool = False) -> str:
    """A sum of counts of patterns, spelt without names."""
    for _, basic in terms:
        is_ordinary = isinstance(basic, FactorCount) and all(
            type(node) in _ORDINARY for node in basic.pattern.walk()
        )
        if basic.on == "words" and type(basic) is not OrderPatternCount:
            raise NotApplicableError(f"{basic} is not an order pattern")
        if not (is_ordinary or type(basic) in (Quantity, OrderPatternCount)):
            raise NotApplicableError(f"{basic} is not an ordinary pattern")
    return str(LinearStatistic(terms, on_words))


def base_text(family: Family) -> str:
    """The family without its restrictions, spelt without names."""
    paths = family.base
    if type(paths) is not Paths:
        if isinstance(paths, ListedKind) and paths.function in _FARO:
            return paths.function.name
        raise NotApplicableError(f"{family} is not a family of paths with finitely many steps")
    return spell_paths(paths)


def family_text(family: Family) -> str:
    """The family with its restrictions, spelt without names."""
    return _restricted_text(family, base_text)


def _restricted_text(family: Family, spell_base: _BaseSpeller) -> str:
    clauses = [_clause(condition, family.of_words) for condition in family.conditions]
    text = spell_base(family)
    for keyword, group in groupby(clauses, key=lambda clause: clause.keyword):
        text += f" {keyword} " + ", ".join(clause.text for clause in group)
    return text


class _Clause(NamedTuple):
    """A restriction of a family."""

    # "avoiding" or "where".
    keyword: str
    text: str


def _clause(condition: Condition, on_words: bool) -> _Clause:
    """A condition of any kind, since the checker reads one only if the proof needs it."""
    left = tuple((times, term) for times, term in condition.terms if times > 0 and term != ONE)
    right = tuple((-times, term) for times, term in condition.terms if (times, term) not in left)
    if condition.relation == "=" and left and not right:
        return _Clause("avoiding", str(LinearStatistic(left, on_words)))
    comparison = (
        f"{LinearStatistic(left, on_words)} {condition.relation} {LinearStatistic(right, on_words)}"
    )
    return _Clause("where", comparison)


def _let_lines(statistics: tuple[LinearStatistic, ...]) -> Iterator[str]:
    """The definition of each named statistic in these. It refuses what the checker cannot read."""
    for statistic in statistics:
        for _, atom in statistic.terms:
            if isinstance(atom, MappedStatistic):
                yield from _let_lines((atom.body,))
            elif isinstance(atom, NamedStatistic):
                text = statistic_text(atom.body.flat, atom.body.on_words)
                if atom.name.isidentifier():
                    yield f"let {atom.name} = {text}"
            else:
                statistic_text(((1, atom),))


def _let_lines_of_restrictions(family: Family, scope: Scope) -> Iterator[str]:
    """The definition of each readable statistic that the family's restrictions name."""
    _, *restrictions = re.split(" avoiding | where ", family.name, maxsplit=1)
    for name in re.findall(r"\w+", "".join(restrictions)):
        if scope.find(STATISTIC, name):
            with suppress(PatlangError), warnings.catch_warnings(action="ignore"):
                reader = StatisticReader(scope, family, knows_k=True, numeric=True)
                statistic = reader.read_linear(parse_statistic(name, scope.limits))
                # A list, so that a statistic which is refused halfway gives no line at all.
                yield from list(_let_lines((statistic,)))


def _map_lines(chain: list[Map], scope: Scope) -> list[str]:
    """The definition of each map of the chain, and of each map that these call."""

    def callees(map_: Map | None) -> list[Map]:
        if map_ is None:
            return chain
        if type(map_) is not RuleMap:
            raise NotApplicableError(f"{map_.name} is not given by recursive rules")
        return [call.map for rule in map_.rules for call in rule.calls()]

    maps = [map_ for map_, _ in explore(None, callees) if isinstance(map_, RuleMap)]
    # A map that is only called gets a new name, if another has its name.
    names = {map_: map_.name for map_ in chain}
    for number, map_ in enumerate(maps, 1):
        is_taken = map_.name in names.values()
        names.setdefault(map_, f"{map_.name}_{number}" if is_taken else map_.name)
    return [_map_line(map_, names, scope) for map_ in maps]


def _map_line(map_: RuleMap, names: dict[Map, str], scope: Scope) -> str:
    """A map's heading and rules, on one line. Each variable is a single letter."""
    source = _family_name(map_.source, scope)
    target = _family_name(map_.target, scope)
    parts = [f"map {names[map_]}: {source} -> {target}"]
    for rule in map_.rules:
        letters = {variable: variable.name for variable in rule.variables}
        if not set(letters.values()) <= set(ascii_lowercase):
            letters = dict(zip(letters, ascii_lowercase, strict=False))
        text = " -> ".join(_side_text(side, letters, names) for side in (rule.left, rule.right))
        if rule.guards:
            guards = [f"{letters[_nonempty_variable(guard)]} != empty" for guard in rule.guards]
            text += " if " + ", ".join(guards)
        parts.append(text)
    return "; ".join(parts)


def _side_text(side: RuleRightSide, letters: dict[Variable, str], names: dict[Map, str]) -> str:
    """One side of a rule, with these letters for its variables and these names for its maps."""
    symbols = []
    for symbol in side:
        if isinstance(symbol, Call):
            symbols.append(f"{names[symbol.map]}({_side_text(symbol.argument, letters, names)})")
        else:
            symbols.append(letters.get(symbol, symbol))  # type: ignore[arg-type]
    return " ".join(symbols) if symbols else "empty"


def _nonempty_variable(guard: Guard) -> Variable:
    """The variable that a guard requires not to be empty. Any other guard is refused."""
    conditions = [(condition.terms, condition.relation) for condition in guard.family.conditions]
    if conditions != [(((1, LENGTH),), "!=")]:
        raise NotApplicableError("a guard says more than that a variable is not empty")
    return guard.variable


def _family_name(family: Family, scope: Scope) -> str:
    """The family's name; or its full spelling, if a later definition hides that name."""
    definition = scope.find(FAMILY, family.name)
    return family.name if definition and definition.get() == family else family_text(family)
