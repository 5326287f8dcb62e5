"""A set of .pat texts and Python definitions, read into one scope and its claims."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

from patlang.methods.claim import Claim
from patlang.methods.proofs.well_defined import why_ill_defined
from patlang.notation.parsing import trees
from patlang.notation.parsing.layout import split_statements
from patlang.notation.parsing.parse_formulas import Meanings
from patlang.notation.parsing.parse_statements import name_defined_by, parse_statement
from patlang.notation.scope import (
    FAMILY,
    FAMILY_WITH_PARAMETERS,
    FORMULA,
    MAP,
    ON_WORDS,
    STATISTIC,
    STATISTIC_WITH_PARAMETERS,
    DefinitionTemplate,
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
from patlang.objects.families.listed import ListedKind
from patlang.objects.maps.map import FunctionMap, Map
from patlang.objects.maps.replace_map import ReplaceMap
from patlang.objects.maps.rule_map import RuleMap
from patlang.objects.plugins import Definition, PythonFamily, PythonMap
from patlang.support.errors import PatlangError, Span

# So many restrictions in a chain of families count as one level of the limit `nesting`.
_RESTRICTIONS_PER_LEVEL = 3
# A text, and the name of its file if it has one.
Source = tuple[str, str | None]
# A classical pattern, such as 3-2-1.
DASHED_PATTERN = re.compile(r"(?<![\w-])[0-9](-[0-9]){2,}\b")


class PlacedMap(NamedTuple):
    """A map that is defined by rules or replacements, and the place of its name."""

    map: Map
    span: Span


@dataclass(frozen=True)
class Document:
    """The definitions of some texts, in a scope, and their claims, which are still trees."""

    scope: Scope
    assertions: tuple[trees.Assertion, ...]
    rule_maps: tuple[PlacedMap, ...]

    def claims(self, on: trees.FamilyNode | None = None) -> list[Claim]:
        """The claims of the texts. `on` is the family for those that name none."""
        return [read_claim(assertion, self.scope, on) for assertion in self.assertions]

    def require_well_defined(self) -> Document:
        """The document itself, once the rules of each map in it are shown to define a map."""
        for map_, span in self.rule_maps:
            try:
                why_ill_defined(map_)
            except PatlangError as error:
                raise error.at(span) from None
        return self


def read_document(
    sources: Sequence[Source], functions: Sequence[Definition], outer: Scope
) -> Document:
    """The document of some texts and Python definitions.

    A name can be used anywhere in the document, and hides the same name in `outer`. So all names
    are entered in the scope before any definition is resolved.
    """
    scope = Scope(outer.limits, lambda: outer)
    spans = [span for text, file in sources for span in split_statements(text, file)]
    meanings = _meanings_of_names(spans, functions, outer)
    nodes = [parse_statement(span, scope.limits, meanings) for span in spans]
    scope.writes_dashes = len(nodes) > 1 and any(DASHED_PATTERN.search(text) for text, _ in sources)
    _require_short_chains(nodes, scope)
    indices = indices_in_circles(
        [node for node in nodes if isinstance(node, trees.FormulaDefinition)]
    )
    definitions = [*functions, *(node for node in nodes if not isinstance(node, trees.Assertion))]
    pending = [_define(node, scope, indices) for node in definitions]
    resolved = [lazy.get() for lazy in pending if lazy]
    maps = [map_ for map_ in resolved if isinstance(map_, RuleMap | ReplaceMap)]
    map_nodes = [node for node in nodes if isinstance(node, trees.MapDefinition)]
    assertions = tuple(node for node in nodes if isinstance(node, trees.Assertion))
    return Document(scope, assertions, _complete_maps(maps, map_nodes, scope))


def definitions_in_text(text: str) -> list[str]:
    """The statements of a text that define something, as they are written there."""
    statements = (span.text for span in split_statements(text, None))
    return [text for text in statements if re.match(r"\s*(let|family|map|formula)\s", text)]


def _meanings_of_names(
    spans: Sequence[Span], functions: Sequence[Definition], outer: Scope
) -> Meanings:
    """What each name is defined as, which the parser must know to tell a call from a product."""
    local = {*map(name_defined_by, spans), *((function.name, "let") for function in functions)}

    @cache
    def meanings(name: str) -> set[str]:
        kinds = {kind for kind in ("formula", "function", "let", "map") if (name, kind) in local}
        if not kinds & {"formula", "function"} and (formula := outer.find(FORMULA, name)):
            kinds.add("function" if formula.get().parameters else "formula")
        if outer.find(STATISTIC, name) or outer.find(MAP, name):
            kinds.add("let")
        return kinds

    return meanings


def _complete_maps(
    maps: Sequence[Map], nodes: Sequence[trees.MapDefinition], scope: Scope
) -> tuple[PlacedMap, ...]:
    """The maps, with their rules read. That comes last, as a rule may call any of the maps."""
    placed: list[PlacedMap] = []
    for map_, node in zip(maps, nodes, strict=True):
        if any((earlier.name, earlier.source) == (map_.name, map_.source) for earlier, _ in placed):
            cause = f"{map_.name} is defined twice on {map_.source}"
            raise PatlangError(cause, "rename or remove one of them", node.name.span)
        if isinstance(map_, RuleMap):
            map_.rules.extend(read_rules(map_, node.rules, scope))
        placed.append(PlacedMap(map_, node.name.span))
    return tuple(placed)


def _require_short_chains(nodes: Sequence[trees.Statement], scope: Scope) -> None:
    """Refuse a family that is defined through too many others.

    A family that is defined from another has all its restrictions, each to be compiled.
    """
    restrictions_of: dict[str, frozenset[str]] = {}
    for node in nodes:
        if not isinstance(node, trees.FamilyDefinition):
            continue
        parent = node.family.name
        span = node.family.span
        added = span.text[parent.span.end : span.end]
        restrictions = restrictions_of.get(parent.text, frozenset()) | {added}
        restrictions_of[node.name.text] = restrictions
        levels = len(restrictions) // _RESTRICTIONS_PER_LEVEL
        cause = f"{node.name.text} is defined through too many families"
        scope.limits.require("nesting", levels, cause, node.name.span)


def _define(
    node: trees.DefinitionNode | Definition, scope: Scope, indices: Mapping[str, set[str]]
) -> Lazy[object] | None:
    """Enter a definition in the scope, and return it, still to be resolved.

    For a statistic this is None: it has nothing to resolve until it meets a family.
    """
    if isinstance(node, trees.DefinitionWithParameters):
        kind = STATISTIC_WITH_PARAMETERS if node.keyword == "let" else FAMILY_WITH_PARAMETERS
        scope.define(kind, node.name.text, DefinitionTemplate(node, scope), node.name.span)
        return None
    name, span = (node.name, None) if isinstance(node, Definition) else node.name

    def define_lazily(kind: str, resolve: Callable[[], object]) -> Lazy[object]:
        lazy = Lazy(name, span, resolve)
        scope.define(kind, name, lazy, span)
        return lazy

    match node:
        case trees.FormulaDefinition():
            return define_lazily(FORMULA, partial(read_definition, node, scope, indices[name]))
        case trees.FamilyDefinition(_, family):
            return define_lazily(FAMILY, lambda: replace(read_family(family, scope), name=name))
        case trees.MapDefinition():
            return define_lazily(MAP, partial(_read_map_header, node, scope))
        case PythonFamily():
            listed = ListedKind(node, node.steps)
            return define_lazily(FAMILY, partial(Family, name, listed, (), scope.limits))
        case PythonMap():
            return define_lazily(MAP, partial(_read_python_map, node, scope))
        case trees.LetDefinition(_, statistic, on_words):
            scope.define(ON_WORDS if on_words else STATISTIC, name, Let(statistic, scope), span)
        case _:
            scope.define(STATISTIC, name, node, span)
    return None


def _read_map_header(node: trees.MapDefinition, scope: Scope) -> Map:
    """The map of a definition, still without its rules, which may call it."""
    source, target = (read_family(family, scope) for family in (node.source, node.target))
    require_paths(source, node.source.span)
    require_paths(target, node.target.span)
    if replacements := read_replacements(node, source, target):
        return ReplaceMap(node.name.text, source, target, replacements, span=node.name.span)
    return RuleMap(node.name.text, source, target, span=node.name.span)


def _read_python_map(function: PythonMap, scope: Scope) -> Map:
    """The map of a Python function, with the families that it names looked up."""
    try:
        source = family_from_text(function.source, scope)
        target = family_from_text(function.target, scope)
    except PatlangError as error:
        raise type(error)(f"in the map {function}: {error.cause}", error.fix, error.span) from None
    return FunctionMap(function.name, source, target, function)
