"""A map as a grammar that spells each path together with its image."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from patlang.methods.grammars.grammar import Draft, Grammar, Spelling, written
from patlang.methods.grammars.rewriting import bracketed, floor_guard, guarded, transduced
from patlang.methods.grammars.shapes import Shape, decompositions, path_grammar
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map, Transducer
from patlang.objects.maps.rules import Call, Left, Right, Rule, Variable
from patlang.support.errors import NotApplicableError

# The map that is applied to the paths of a shape, where None copies them. Or a nonterminal of the
# grammar of a transducer. Or None for the start.
_Name = tuple[Map | None, Shape] | tuple[Grammar, int] | None


@lru_cache(maxsize=64)
def map_grammar(map_: Map) -> Grammar:
    """It is right only for a map that `certify` accepts, and on the paths of its source."""
    paths, rules, machine = map_.scheme()
    if machine:
        return transduced(path_grammar(paths, map_.source.limits), machine, map_.source.limits)
    return _grammar(map_, rules)


def argument_grammar(map_: Map, rule: Rule, argument: Right) -> Grammar:
    """The paths that match a rule, each with the argument of a call as its image."""
    return _grammar(map_, [replace(rule, right=argument)])


def word_grammar(map_: Map) -> Grammar | None:
    """The grammar on all words of steps, paths or not, if the map pays no heed to heights."""
    paths, _, machine = map_.scheme()
    level = tuple(step._replace(rise=0) for step in paths.steps)
    words = path_grammar(Paths(level, paths.shares), map_.source.limits)
    return transduced(words, machine, map_.source.limits) if machine else None


def _grammar(top: Map, first: Sequence[Rule]) -> Grammar:
    paths, limits = top.scheme().paths, top.source.limits
    rises = {step.name: step.rise for step in paths.steps}
    whole = Shape(int(paths.floor == 0), 0, paths.end)
    # Variables know nothing of a floor below the axis, so that is a guard on the whole path.
    guards = {floor_guard(paths, limits): 0} if paths.floor else {}

    @cache
    def replaced(machine: Transducer, shape: Shape) -> Grammar:
        plain = written(shape, lambda own: decompositions(own, paths.steps), limits)
        return transduced(plain, machine, limits)

    def by_rules(rules: Sequence[Rule], shape: Shape) -> Iterator[Draft[_Name]]:
        for rule in rules:
            if (shapes := _shapes(rule.left, shape, paths)) is not None:
                numbers = {
                    own.variable: guards.setdefault(own.acceptor, len(guards))
                    for own in rule.guards
                }
                yield _draft(rule, shapes, numbers)

    def drafts(name: _Name) -> Iterator[Draft[_Name]]:
        match name:
            case None:
                for draft in by_rules(first, whole):
                    yield (
                        replace(draft, source=bracketed(0, draft.source)) if paths.floor else draft
                    )
            case (Grammar() as grammar, int(head)):
                for (source, image), children, _ in grammar.rows[head]:
                    yield Draft(source, tuple((grammar, child) for child in children), image)
            case (None, Shape() as shape):
                for own in decompositions(shape, paths.steps):
                    yield Draft(own.source, tuple((None, child) for child in own.children))
            case (Map() as map_, Shape() as shape):
                own_paths, rules, machine = map_.scheme()
                if any(rises.get(step.name, step.rise) != step.rise for step in own_paths.steps):
                    cause = f"{top.name} and {map_.name} give a step different rises"
                    raise NotApplicableError(cause)
                yield from (
                    drafts((replaced(machine, shape), 0)) if machine else by_rules(rules, shape)
                )

    grammar = written(None, drafts, limits)
    return guarded(grammar, list(guards), paths.steps, limits) if guards else grammar


def _shapes(left: Left, shape: Shape, paths: Paths) -> dict[Variable, Shape] | None:
    """The shape of each variable, if the whole has `shape`. None if it cannot.

    Invariant: a path has `shape` and matches `left` just if each variable has the shape given
    here. For the steps of `left` keep to the whole's side, each variable starts on that side and
    keeps to its own, and only the last can end elsewhere than it starts.
    """
    rises = {step.name: step.rise for step in paths.steps}
    shapes = {}
    level = 0
    for item in left:
        if isinstance(item, str):
            if item not in rises:
                return None
            level += rises[item]
            if level * shape.side < 0:
                return None
            continue
        if item.side * shape.side < 0:
            raise NotApplicableError("a map for paths above the axis is called on one below it")
        end = (None if shape.end is None else shape.end - level) if item.open else 0
        shapes[item] = Shape(item.side or shape.side, 0, end)
        if (end or 0) * shapes[item].side < 0:
            return None
    ends_open = bool(left) and isinstance(left[-1], Variable) and left[-1].open
    return shapes if ends_open or shape.end in (None, level) else None


def _draft(rule: Rule, shapes: dict[Variable, Shape], guards: dict[Variable, int]) -> Draft[_Name]:
    slots = {variable: slot for slot, variable in enumerate(shapes)}
    maps: dict[Variable, Map | None] = {}
    image: list[str | int] = []
    for item in rule.right:
        if isinstance(item, str):
            image.append(item)
            continue
        map_, argument = item if isinstance(item, Call) else (None, (item,))
        if len(argument) != 1 or not isinstance(variable := argument[0], Variable):
            raise NotApplicableError("a rule calls a map on more than a variable")
        if variable in maps:
            raise NotApplicableError(f"a rule uses the variable {variable.name} twice")
        maps[variable] = map_
        image.append(slots[variable])
    source: Spelling = ()
    for x in rule.left:
        own = (x if isinstance(x, str) else slots[x],)
        source += bracketed(guards[x], own) if isinstance(x, Variable) and x in guards else own
    children = tuple((maps.get(variable), shape) for variable, shape in shapes.items())
    return Draft(source, children, tuple(image))
