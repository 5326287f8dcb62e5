"""The grammar of a family's paths and their images, with its parts numbered as the format says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from patlang.methods.certificates.statement import Family, Map, Rule
from patlang.methods.certificates.work import spend
from patlang.support.errors import NotApplicableError

# (side, start, end): the paths from one height to another, or to any, with side * height >= 0.
Shape = tuple[int, int, int | None]
# The indices of `Cut.sides`.
PATH = 0
IMAGE = 1


class Cut(NamedTuple):
    """One way to make a path and its image. A side has steps, and indices into `parts`."""

    sides: tuple[tuple[str | int, ...], ...]
    parts: tuple[int, ...]
    # What it weighs in each layer so far.
    weights: tuple[int, ...] = ()


# The cuts of each part. Part 0 is the whole path.
Grammar = list[list[Cut]]


class Part(NamedTuple):
    """A set of paths for which a variable of a rule stands."""

    # The map that is applied to them, or None if they are copied into the image.
    map: Map | None
    shape: Shape
    is_nonempty: bool = False


class Slot(NamedTuple):
    """A variable starts at `level`, keeps to a `side` of it, and ends there unless `is_open`."""

    level: int
    side: int
    is_open: bool


def slots(symbols: Sequence[str], family: Family) -> dict[str, Slot]:
    """What each variable matches, on this side of a rule."""
    variables = {}
    level = 0
    for place, symbol in enumerate(symbols, 1):
        if symbol.isupper():
            level += family.rises.get(symbol, 0)
            continue
        side = int(family.floor == 0) if level == 0 else level // abs(level)
        variables[symbol] = Slot(level, side, place == len(symbols) and family.end != 0)
    return variables


def forms(
    shape: Shape, rises: dict[str, int], each_once: bool = False
) -> Iterator[list[str | Shape]]:
    """The ways to cut a path of the shape into steps and parts.

    Each path has just one, except that a free path is cut from both sides unless `each_once`.
    """
    side, start, end = shape
    if side == 0:
        own_side = -1 if start < 0 else 1
        for first_side in [own_side] if each_once else [1, -1]:
            yield [(first_side, start, end)]
            for step, rise in rises.items():
                for height in range(0, -rise, first_side):
                    yield [(first_side, start, height), step, (0, height + rise, end)]
    elif start * side < 0 or (end or 0) * side < 0:
        return
    elif start == 0:
        if not end:
            yield []
        for step, rise in rises.items():
            if rise == 0:
                yield [step, shape]
            else:
                yield from ([step, *rest] for rest in forms((side, rise, end), rises))
    else:
        if end != 0:
            yield [(side, start - side, None if end is None else end - side)]
        for step, rise in rises.items():
            if rise * side < 0:
                yield [(side, start - side, -rise - side), step, (side, 0, end)]


class PathGrammar:
    """The grammar of the paths with a family's steps and end, each with its image under a map.

    `parts` has the part of each number from 1 on, and `cuts` is the grammar.
    """

    def __init__(self, family: Family, map_: Map | None = None, each_once: bool = False) -> None:
        self._rises = family.rises
        self._numbers: dict[Part, int] = {}
        self.parts: dict[int, Part] = {}
        whole = self._number(Part(map_, (int(family.floor == 0), 0, family.end)))
        self.cuts: Grammar = [[Cut(((0,), (0,)), (whole,))]]
        while len(self.cuts) in self.parts:
            part = self.parts[len(self.cuts)]
            cuts = self._rule_cuts(part, part.map) if part.map else self._copies(part, each_once)
            self.cuts.append(list(cuts))

    def _number(self, part: Part) -> int:
        spend(20)
        number = self._numbers.setdefault(part, len(self._numbers) + 1)
        self.parts[number] = part
        return number

    def _copies(self, part: Part, each_once: bool) -> Iterator[Cut]:
        for form in forms(part.shape, self._rises, each_once):
            spelling: list[str | int] = []
            numbers: list[int] = []
            for element in form:
                if isinstance(element, str):
                    spelling.append(element)
                else:
                    spelling.append(len(numbers))
                    numbers.append(self._number(Part(None, element)))
            if form or not part.is_nonempty:
                yield Cut((tuple(spelling), tuple(spelling)), tuple(numbers))

    def _rule_cuts(self, part: Part, map_: Map) -> Iterator[Cut]:
        side, _, end = part.shape
        for rule in map_.rules:
            variables = slots(rule.left, map_.source)
            if not self._may_match(rule, part, variables):
                continue
            if any(symbol.islower() and symbol not in variables for symbol in rule.right):
                raise NotApplicableError(f"a rule of {map_.name} has a variable only on its right")
            numbers = []
            for variable, slot in variables.items():
                rest = None if end is None else end - slot.level
                shape = (slot.side or side, 0, rest if slot.is_open else 0)
                inner = Part(rule.calls.get(variable), shape, variable.endswith("+"))
                numbers.append(self._number(inner))
            indices: dict[str, str | int] = {variable: i for i, variable in enumerate(variables)}
            sides = tuple(
                tuple(indices.get(symbol, symbol) for symbol in symbols)
                for symbols in (rule.left, rule.right)
            )
            yield Cut(sides, tuple(numbers))

    def _may_match(self, rule: Rule, part: Part, variables: dict[str, Slot]) -> bool:
        side, _, end = part.shape
        steps = [symbol for symbol in rule.left if symbol not in variables]
        if not set(steps) <= set(self._rises) or (part.is_nonempty and not rule.left):
            return False
        heights = [0, *accumulate(self._rises[step] for step in steps)]
        keeps_to_side = all(height * side >= 0 for height in (*heights, end or 0))
        can_end = end in (None, heights[-1]) or any(slot.is_open for slot in variables.values())
        return keeps_to_side and can_end
