"""A set of .pat texts and Python definitions, read into one scope and its claims."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from patlang.methods.claim import Claim
from patlang.methods.proofs.well_defined import certify
from patlang.notation.parsing import trees as s
from patlang.notation.parsing.layout import statements
from patlang.notation.parsing.parse_statements import defined, parse_statement
from patlang.notation.scope import (
    FAMILY,
    FORMULA,
    MAP,
    ON_WORDS,
    STATISTIC,
    Lazy,
    Let,
    Scope,
)
from patlang.notation.statements.read_claims import read_claim
from patlang.notation.statements.read_families import family_from_text, read_family
from patlang.notation.statements.read_formulas import indices_in_circles, read_definition
from patlang.notation.statements.read_maps import require_paths
from patlang.notation.statements.read_rules import read_replacements, read_rules
from patlang.objects.families.family import Family
from patlang.objects.families.listed import Listed
from patlang.objects.maps.map import FunctionMap, Map
from patlang.objects.maps.replacing import ReplaceMap
from patlang.objects.maps.rulemap import RuleMap
from patlang.objects.plugins import Definition, PythonFamily, PythonMap
from patlang.support.errors import PatlangError, Span

# So many restrictions in a chain of families count as one level of the limit `nesting`.
_RESTRICTIONS_PER_LEVEL = 3
# A text, and the name of its file if it has one.
Source = tuple[str, str | None]
_DASHED = re.compile(r"(?<![\w-])[0-9](-[0-9]){2,}\b")


@dataclass(frozen=True)
class Document:
    scope: Scope
    assertions: tuple[s.Assertion, ...]
    rule_maps: tuple[tuple[Map, Span], ...]

    def claims(self, on: s.Family | None = None) -> list[Claim]:
        return [read_claim(assertion, self.scope, on) for assertion in self.assertions]

    def certified(self) -> Document:
        """Refuses rules that do not define a map."""
        for map_, span in self.rule_maps:
            try:
                certify(map_)
            except PatlangError as error:
                raise error.at(span) from None
        return self


def read_document(
    sources: Sequence[Source], functions: Sequence[Definition], outer: Scope
) -> Document:
    """A name can be used anywhere in the document, and hides the same name in `outer`."""
    scope = Scope(outer.limits, lambda: outer)
    spans = [span for own in sources for span in statements(*own)]
    local = {*map(defined, spans), *((function.name, "let") for function in functions)}

    @cache
    def meanings(name: str) -> set[str]:
        found = {kind for kind in ("formula", "function", "let", "map") if (name, kind) in local}
        if not found & {"formula", "function"} and (entry := outer.find(FORMULA, name)):
            found.add("function" if entry.get().parameters else "formula")
        return found | {"let" for kind in (STATISTIC, MAP) if outer.find(kind, name)}

    nodes = [parse_statement(span, scope.limits, meanings) for span in spans]
    scope.writes_dashes = len(nodes) > 1 and any(_DASHED.search(text) for text, _ in sources)
    _require_short_chains(nodes, scope)
    indices = indices_in_circles([own for own in nodes if isinstance(own, s.FormulaDefinition)])
    definitions = [*functions, *(node for node in nodes if not isinstance(node, s.Assertion))]
    lazy = [_define(node, scope, indices) for node in definitions]
    values = [entry.get() for entry in lazy if entry]
    maps = [value for value in values if isinstance(value, RuleMap | ReplaceMap)]
    written = [node for node in nodes if isinstance(node, s.MapDefinition)]
    for i, (map_, node) in enumerate(zip(maps, written, strict=True)):
        if any((other.name, other.source) == (map_.name, map_.source) for other in maps[:i]):
            cause = f"{map_.name} is defined twice on {map_.source}"
            raise PatlangError(cause, "rename or remove one of them", node.name.span)
        if isinstance(map_, RuleMap):
            map_.rules.extend(read_rules(map_, node.rules, scope))
    return Document(
        scope,
        tuple(node for node in nodes if isinstance(node, s.Assertion)),
        tuple((map_, node.name.span) for map_, node in zip(maps, written, strict=True)),
    )


def _require_short_chains(nodes: Sequence[s.Statement], scope: Scope) -> None:
    """A family that is defined from another has all its restrictions, each to be compiled."""
    chains: dict[str, frozenset[str]] = {}
    for node in nodes:
        if isinstance(node, s.FamilyDefinition):
            parent, span = node.value.name, node.value.span
            own = span.text[parent.span.end : span.end]
            chain = chains[node.name.text] = chains.get(parent.text, frozenset()) | {own}
            what = f"{node.name.text} is defined through too many families"
            scope.limits.require(
                "nesting", len(chain) // _RESTRICTIONS_PER_LEVEL, what, node.name.span
            )


def _define(
    node: s.Definition | Definition, scope: Scope, indices: Mapping[str, set[str]]
) -> Lazy[object] | None:
    """Statistics have nothing to resolve until they meet a family."""
    name, span = (node.name, None) if isinstance(node, Definition) else node.name
    resolve: Callable[[], object]
    match node:
        case s.FormulaDefinition():
            kind, resolve = FORMULA, partial(read_definition, node, scope, indices[name])
        case s.FamilyDefinition(_, family):
            kind, resolve = FAMILY, lambda: replace(read_family(family, scope), name=name)
        case s.MapDefinition():
            kind, resolve = MAP, partial(_rule_map, node, scope)
        case PythonFamily():
            listed = Listed(node, node.steps)
            kind, resolve = FAMILY, partial(Family, name, listed, (), scope.limits)
        case PythonMap():
            kind, resolve = MAP, partial(_function_map, node, scope)
        case _:
            entry = Let(node.value, scope) if isinstance(node, s.LetDefinition) else node
            on_words = isinstance(node, s.LetDefinition) and node.on_words
            scope.define(ON_WORDS if on_words else STATISTIC, name, entry, span)
            return None
    lazy: Lazy[object] = Lazy(name, span, resolve)
    scope.define(kind, name, lazy, span)
    return lazy


def _rule_map(node: s.MapDefinition, scope: Scope) -> Map:
    """Still without its rules, which may call it."""
    source, target = (read_family(family, scope) for family in (node.source, node.target))
    require_paths(source, node.source.span)
    require_paths(target, node.target.span)
    if replacements := read_replacements(node, source, target):
        return ReplaceMap(node.name.text, source, target, replacements, span=node.name.span)
    return RuleMap(node.name.text, source, target, span=node.name.span)


def _function_map(function: PythonMap, scope: Scope) -> Map:
    try:
        source, target = (
            family_from_text(own, scope) for own in (function.source, function.target)
        )
    except PatlangError as error:
        raise type(error)(f"in the map {function}: {error.cause}", error.fix, error.span) from None
    return FunctionMap(function.name, source, target, function)
