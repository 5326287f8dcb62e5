"""Grammars in which one derivation spells both a path and its image under a map."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple

from ..meaning.families import Family
from ..meaning.maps import Map, Rule, Side, Variable, slots
from ..rejection import require, spend
from .shapes import Form, Shape, covering_forms, unique_forms

# A word of steps and parts. A step is its name, and a part is its index in `Cut.parts`.
Spelling = tuple[str | int, ...]
# The indices of `Cut.sides`.
PATH = 0
IMAGE = 1


class Cut(NamedTuple):
    """A production: one way to make a path and its image of steps and of smaller parts."""

    # The path's spelling has each part once, and the image's has each at most once.
    sides: tuple[Spelling, Spelling]
    parts: tuple[int, ...]
    # What it weighs in each layer so far. A derivation weighs the sum of its cuts.
    weights: tuple[int, ...] = ()


# The cuts of each part. Part 0 is the whole path, and is no part of any cut.
Grammar = list[list[Cut]]


class Part(NamedTuple):
    """The paths of a shape, each with its image under `map`. Without a map, with itself."""

    map: Map | None
    shape: Shape
    nonempty: bool = False


class _Production(NamedTuple):
    """A cut whose parts have no numbers yet."""

    sides: tuple[Spelling, Spelling]
    parts: list[Part]


_Forms = Callable[[Shape, Mapping[str, int]], Iterable[Form]]


def covering_grammar(family: Family, map_: Map | None = None) -> Grammar:
    """Lemma 11. A grammar that derives every path of the family, with its image under the map.

    It may derive other paths too: it knows neither the family's conditions nor a floor below 0.
    """
    return _grammar(family, map_, covering_forms)


def unambiguous_grammar(family: Family) -> Grammar:
    """Lemma 10. A grammar with exactly one derivation for each path of the family's shape.

    These are the words that have the family's steps and end, and its floor if that is 0.
    """
    return _grammar(family, None, unique_forms)


def _grammar(family: Family, map_: Map | None, forms: _Forms) -> Grammar:
    """The parts are numbered from 1 as they are met, breadth first."""
    whole = Part(map_, Shape(1 if family.floor == 0 else 0, 0, family.end))
    numbers = {whole: 1}
    queue = [whole]

    def number(part: Part) -> int:
        if part not in numbers:
            queue.append(part)
            numbers[part] = len(queue)
        return numbers[part]

    grammar = [[Cut(((0,), (0,)), (1,))]]
    for part in queue:
        if part.map is None:
            productions = _copying_productions(part, forms(part.shape, family.rises))
        else:
            productions = _rule_productions(part, part.map, family.rises)
        grammar.append([])
        for sides, parts in productions:
            spend(30 + len(sides[PATH]) + len(sides[IMAGE]))
            grammar[-1].append(Cut(sides, tuple(map(number, parts))))
    return grammar


def _copying_productions(part: Part, forms: Iterable[Form]) -> Iterator[_Production]:
    """A production for each form, whose image is the path itself."""
    for form in forms:
        if part.nonempty and not form:
            continue
        spelling: list[str | int] = []
        parts: list[Part] = []
        for element in form:
            if isinstance(element, Shape):
                spelling.append(len(parts))
                parts.append(Part(None, element))
            else:
                spelling.append(element)
        yield _Production((tuple(spelling), tuple(spelling)), parts)


def _rule_productions(part: Part, map_: Map, rises: Mapping[str, int]) -> Iterator[_Production]:
    """A production for each rule of the map that may match a path of the part."""
    agree = all(rises.get(step, rise) == rise for step, rise in map_.source.rises.items())
    require(agree, f"{map_.name} gives a step another rise than its caller does")
    for rule in map_.rules:
        if _may_match(rule, part, map_, rises):
            shapes = _variable_shapes(rule, part.shape, map_)
            parts = [
                Part(rule.calls.get(variable), shape, variable.nonempty)
                for variable, shape in shapes.items()
            ]
            order = list(shapes)
            yield _Production((_spelling(rule.left, order), _spelling(rule.right, order)), parts)


def _may_match(rule: Rule, part: Part, map_: Map, rises: Mapping[str, int]) -> bool:
    """False only if the rule matches no path of the part, which starts at height 0.

    This is the one place where a rule is left out of the grammar.
    """
    side, _, end = part.shape
    steps = [symbol for symbol in rule.left if isinstance(symbol, str)]
    if not set(steps) <= set(rises):
        return False
    if part.nonempty and not rule.left:
        return False
    # Each variable but an open one ends where it starts, so the path passes through these heights.
    heights = [0, *accumulate(rises[step] for step in steps)]
    if any(height * side < 0 for height in heights) or (end is not None and end * side < 0):
        return False
    ends_openly = any(slot.is_open for slot in slots(rule.left, map_.source).values())
    return ends_openly or end is None or end == heights[-1]


def _variable_shapes(rule: Rule, shape: Shape, map_: Map) -> dict[Variable, Shape]:
    """A shape that each variable's path has, when the rule matches a path of this shape."""
    shapes = {}
    for variable, slot in slots(rule.left, map_.source).items():
        # A variable that is free starts on the axis, so it keeps to the side that the whole does.
        side = slot.side or shape.side
        if not slot.is_open:
            shapes[variable] = Shape(side, 0, 0)
        else:
            shapes[variable] = Shape(side, 0, None if shape.end is None else shape.end - slot.level)
    return shapes


def _spelling(symbols: Side, variables: list[Variable]) -> Spelling:
    return tuple(
        symbol if isinstance(symbol, str) else variables.index(symbol) for symbol in symbols
    )
