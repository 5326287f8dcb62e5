"""A map as a grammar that spells each path together with its image.

A nonterminal is a map with the shape of the paths that it is applied to, and a production is a
rule. The rule `U a D b -> U f(b) D f(a)` on Dyck paths becomes F -> (U F1 D F2, U F2 D F1).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from patlang.methods.grammars.grammar import (
    SOURCE,
    Grammar,
    ProductionDraft,
    Spelling,
    build_grammar,
)
from patlang.methods.grammars.guards import enforce_guards, floor_guard, in_guard_brackets
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.of_paths import PathShape, decompositions, path_grammar
from patlang.methods.grammars.transducers import transducer_grammar
from patlang.objects.families.coding import coded_family
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map, Transducer
from patlang.objects.maps.rules import Call, Rule, RuleLeftSide, RuleRightSide, Variable
from patlang.objects.patterns.acceptor import Acceptor
from patlang.support.errors import NotApplicableError

# A nonterminal is one of these:
# - a map, or None to copy, with the shape of the paths that it is applied to;
# - the grammar of a transducer, with one of its nonterminals;
# - None, for the start.
_Nonterminal = tuple[Map | None, PathShape] | tuple[Grammar, int] | None
# The number of the guard on the whole path, if there is one.
_FLOOR_GUARD = 0


@lru_cache(maxsize=64)
def map_grammar(map_: Map) -> Grammar:
    """The grammar with a derivation for each path and its image under the map.

    It is right only for a map that is known to be well defined, and on the paths of its source.
    """
    if bijection := map_.undone_map:
        return _inverse_grammar(bijection)
    paths, rules, transducer = map_.rewriting_system()
    limits = map_.source.limits
    if transducer:
        return transducer_grammar(path_grammar(paths, limits), transducer, limits)
    return _RuleGrammarBuilder(map_, rules).build()


def argument_grammar(map_: Map, rule: Rule, argument: RuleRightSide) -> Grammar:
    """The grammar of the paths that match a rule, each with the argument of a call as its image."""
    return _RuleGrammarBuilder(map_, [replace(rule, right=argument)]).build()


def word_grammar(map_: Map) -> Grammar | None:
    """The map's grammar on all words of steps, paths or not; or None if the map heeds heights."""
    if map_.undone_map:
        return None
    paths, _, transducer = map_.rewriting_system()
    limits = map_.source.limits
    level_steps = tuple(step._replace(rise=0) for step in paths.steps)
    all_words = path_grammar(Paths(level_steps, paths.shares), limits)
    return transducer_grammar(all_words, transducer, limits) if transducer else None


def _inverse_grammar(bijection: Map) -> Grammar:
    """The grammar of a bijection on its own source, with the two sides exchanged.

    That has one derivation for each path of the source, and so for each path of the target. A
    child that the image omits stands for one path only, or the map would not be injective. That
    path is written out in its place.
    """
    view = coded_family(bijection.source)
    rows = family_grammar(view, [view.counter(())], map_grammar(bijection)).rows

    def only_path(head: int) -> Iterator[str]:
        (production,) = rows[head]
        for symbol in production.sides[SOURCE]:
            if isinstance(symbol, str):
                yield symbol
            else:
                yield from only_path(production.children[symbol])

    def drafts(head: int) -> Iterator[ProductionDraft[int]]:
        for (source, image), children, _ in rows[head]:
            kept_slots = [symbol for symbol in image if isinstance(symbol, int)]
            new_slots: dict[str | int, str | int] = {slot: i for i, slot in enumerate(kept_slots)}
            preimage: list[str | int] = []
            for symbol in source:
                if isinstance(symbol, int) and symbol not in new_slots:
                    preimage += only_path(children[symbol])
                else:
                    preimage.append(new_slots.get(symbol, symbol))
            yield ProductionDraft(
                tuple(new_slots.get(symbol, symbol) for symbol in image),
                tuple(children[slot] for slot in kept_slots),
                tuple(preimage),
            )

    return build_grammar(0, drafts, bijection.source.limits)


class _RuleGrammarBuilder:
    """Builds the grammar that applies `start_rules` to a path of the map's source."""

    def __init__(self, map_: Map, start_rules: Sequence[Rule]) -> None:
        self._map = map_
        self._start_rules = start_rules
        self._paths = map_.rewriting_system().paths
        self._limits = map_.source.limits
        self._rises = {step.name: step.rise for step in self._paths.steps}
        self._transducer_grammars: dict[tuple[Transducer, PathShape], Grammar] = {}
        self._guard_numbers: dict[Acceptor, int] = {}
        # Variables know nothing of a floor below the axis, so that is a guard on the whole path.
        if self._paths.floor:
            self._guard_numbers[floor_guard(self._paths, self._limits)] = _FLOOR_GUARD

    def build(self) -> Grammar:
        grammar = build_grammar(None, self._drafts, self._limits)
        if not self._guard_numbers:
            return grammar
        return enforce_guards(grammar, list(self._guard_numbers), self._paths.steps, self._limits)

    def _drafts(self, nonterminal: _Nonterminal) -> Iterator[ProductionDraft[_Nonterminal]]:
        """The productions of any nonterminal."""
        match nonterminal:
            case None:
                yield from self._start_drafts()
            case (Grammar() as grammar, int(head)):
                for (source, image), children, _ in grammar.rows[head]:
                    yield ProductionDraft(
                        source, tuple((grammar, child) for child in children), image
                    )
            case (None, PathShape() as shape):
                for draft in decompositions(shape, self._paths.steps):
                    yield ProductionDraft(
                        draft.source, tuple((None, child) for child in draft.children)
                    )
            case (Map() as callee, PathShape() as shape):
                yield from self._call_drafts(callee, shape)

    def _start_drafts(self) -> Iterator[ProductionDraft[_Nonterminal]]:
        side = 1 if self._paths.floor == 0 else 0
        for draft in self._rule_drafts(self._start_rules, PathShape(side, 0, self._paths.end)):
            if self._paths.floor:
                yield replace(draft, source=in_guard_brackets(_FLOOR_GUARD, draft.source))
            else:
                yield draft

    def _call_drafts(
        self, callee: Map, shape: PathShape
    ) -> Iterator[ProductionDraft[_Nonterminal]]:
        """The productions that apply `callee` to the paths of a shape."""
        callee_paths, rules, transducer = callee.rewriting_system()
        if any(self._rises.get(step.name, step.rise) != step.rise for step in callee_paths.steps):
            cause = f"{self._map.name} and {callee.name} give a step different rises"
            raise NotApplicableError(cause)
        if transducer:
            return self._drafts((self._transducer_grammar(transducer, shape), 0))
        return self._rule_drafts(rules, shape)

    def _rule_drafts(
        self, rules: Sequence[Rule], shape: PathShape
    ) -> Iterator[ProductionDraft[_Nonterminal]]:
        """A production for each rule that a path of the shape can match."""
        for rule in rules:
            shapes = _variable_shapes(rule.left, shape, self._rises)
            if shapes is None:
                continue
            numbers = self._guard_numbers
            guard_numbers = {
                guard.variable: numbers.setdefault(guard.acceptor, len(numbers))
                for guard in rule.guards
            }
            yield _rule_draft(rule, shapes, guard_numbers)

    def _transducer_grammar(self, transducer: Transducer, shape: PathShape) -> Grammar:
        """The grammar of a transducer on the paths of a shape. Each is made once."""
        if (transducer, shape) not in self._transducer_grammars:
            steps = self._paths.steps
            paths = build_grammar(shape, lambda part: decompositions(part, steps), self._limits)
            grammar = transducer_grammar(paths, transducer, self._limits)
            self._transducer_grammars[transducer, shape] = grammar
        return self._transducer_grammars[transducer, shape]


def _variable_shapes(
    left: RuleLeftSide, shape: PathShape, rises: dict[str, int]
) -> dict[Variable, PathShape] | None:
    """The shape of each variable if the whole path has `shape`, or None if no such path matches.

    Invariant: a path has `shape` and matches `left` just if each variable has the shape given
    here. For the steps of `left` keep to the whole's side, each variable starts on that side and
    keeps to its own, and only the last can end elsewhere than it starts.
    """
    shapes = {}
    level = 0
    for symbol in left:
        if isinstance(symbol, str):
            if symbol not in rises:
                return None
            level += rises[symbol]
            if level * shape.side < 0:
                return None
            continue
        if symbol.side * shape.side < 0:
            raise NotApplicableError("a map for paths above the axis is called on one below it")
        side = symbol.side if symbol.side else shape.side
        end: int | None = 0
        if symbol.ends_anywhere:
            end = None if shape.end is None else shape.end - level
        if end is not None and end * side < 0:
            return None
        shapes[symbol] = PathShape(side, 0, end)
    ends_open = bool(left) and isinstance(left[-1], Variable) and left[-1].ends_anywhere
    return shapes if ends_open or shape.end in (None, level) else None


def _rule_draft(
    rule: Rule, shapes: dict[Variable, PathShape], guard_numbers: dict[Variable, int]
) -> ProductionDraft[_Nonterminal]:
    """A rule as a production, with a child for each variable.

    Raises `NotApplicableError` unless each variable is used at most once, alone or in one call.
    """
    slots = {variable: slot for slot, variable in enumerate(shapes)}
    applied_maps: dict[Variable, Map | None] = {}
    image: list[str | int] = []
    for part in rule.right:
        if isinstance(part, str):
            image.append(part)
            continue
        map_, argument = part if isinstance(part, Call) else (None, (part,))
        variable = argument[0] if len(argument) == 1 else None
        if not isinstance(variable, Variable):
            raise NotApplicableError("a rule calls a map on more than a variable")
        if variable in applied_maps:
            raise NotApplicableError(f"a rule uses the variable {variable.name} twice")
        applied_maps[variable] = map_
        image.append(slots[variable])

    source: Spelling = ()
    for symbol in rule.left:
        if isinstance(symbol, str):
            source += (symbol,)
        elif symbol in guard_numbers:
            source += in_guard_brackets(guard_numbers[symbol], (slots[symbol],))
        else:
            source += (slots[symbol],)
    children = tuple((applied_maps.get(variable), shape) for variable, shape in shapes.items())
    return ProductionDraft(source, children, tuple(image))
