"""The rules of a recursive map, and matching their left sides."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.counter import LazyCounter
from patlang.objects.statistics.statistic import LENGTH
from patlang.support.errors import NotApplicableError, Span

# A grammar must pair a guard's states with each other, so each counts as so many states.
_COST_PER_GUARD_STATE = 50
# Which neighbour of a variable is meant: the one after it, or the one before.
AFTER = 1
BEFORE = -1


class Variable(NamedTuple):
    """A variable of a rule, which stands for a factor of the path."""

    name: str
    # The height at which the factor starts.
    level: int
    # It stays on or above that level if this is 1, on or below if -1, and is free if 0.
    side: int
    # Whether it may end at any height. If not, it ends at its level.
    ends_anywhere: bool


class Call(NamedTuple):
    """A map applied to an argument, on the right side of a rule."""

    map: Map
    argument: RuleRightSide


# The two sides of a rule. Steps are single letters.
RuleLeftSide = tuple[str | Variable, ...]
RuleRightSide = tuple[str | Variable | Call, ...]
# A match of a left side: where the factor of each variable starts and ends.
Bindings = dict[Variable, tuple[int, int]]


@dataclass(frozen=True)
class Guard:
    """A condition of a rule: the factor of `variable`, as a path of its own, is in `family`."""

    variable: Variable
    family: Family

    @property
    def acceptor(self) -> Acceptor:
        """The finite automaton of the condition. Raises `GiveUpError` if there is no small one."""
        guard = coded_family(self.family).guard
        if isinstance(guard, LazyCounter):
            raise NotApplicableError("a guard has no finite automaton")
        cost = _COST_PER_GUARD_STATE * len(guard.targets)
        self.family.limits.require("states", cost, "a guard has too many states")
        return guard

    @cached_property
    def deciding_length(self) -> int | None:
        """How many steps of a factor tell whether it passes, or None if it may take them all.

        It is 1 for a guard that asks only whether the factor is empty.
        """
        terms = {term for condition in self.family.conditions for _, term in condition.terms}
        return 1 if terms == {LENGTH} else None


@dataclass(frozen=True)
class Rule:
    """A rule `left -> right` of a map. Each variable has at most one guard."""

    left: RuleLeftSide
    right: RuleRightSide
    span: Span
    guards: tuple[Guard, ...] = ()

    @property
    def variables(self) -> list[Variable]:
        """The variables of the left side, in their order."""
        return [symbol for symbol in self.left if isinstance(symbol, Variable)]

    def calls(self) -> Iterator[Call]:
        """Each call on the right side, at any depth."""
        pending = list(self.right)
        while pending:
            part = pending.pop()
            if isinstance(part, Call):
                yield part
                pending += part.argument


def left_side(names: list[str], paths: Paths) -> RuleLeftSide:
    """The left side with these steps and variables, each variable shaped by its place.

    A variable keeps to the far side of its level, seen from the axis. One on the axis is free,
    unless the paths have their floor there. Only the last symbol can be open.
    """
    rises = {step.name: step.rise for step in paths.steps}
    left: list[str | Variable] = []
    level = 0
    for place, name in enumerate(names, 1):
        if name in rises:
            level += rises[name]
            left.append(name)
            continue
        if level < 0:
            side = -1
        elif level > 0 or paths.floor == 0:
            side = 1
        else:
            side = 0
        is_open = place == len(names) and paths.end != 0
        left.append(Variable(name, level, side, is_open))
    return tuple(left)


def is_fenced(
    symbol: str | Variable, neighbour: str | Variable, direction: int, rises: dict[str, int]
) -> bool:
    """Whether the step beside a variable is on its wrong side, which fixes where it stops.

    `direction` is `AFTER` or `BEFORE`. In `U a D b`, a is fenced in both directions.
    """
    if isinstance(symbol, str) or symbol.ends_anywhere or not isinstance(neighbour, str):
        return False
    return rises.get(neighbour, 0) * direction * symbol.side < 0


class IndexedPath:
    """A path, with tables that find where a variable ends without reading it."""

    def __init__(self, path: str, paths: Paths) -> None:
        self.path = path
        self.paths = paths
        self.rises = {step.name: step.rise for step in paths.steps}
        self._furthest_points: dict[tuple[int, bool], list[int]] = {}

    @cached_property
    def heights(self) -> list[int]:
        """The height at each point, from the start of the path to its end."""
        return self.paths.heights(self.path)

    def matches(self, left: RuleLeftSide, start: int, end: int) -> Iterator[Bindings]:
        """Each way to read the factor from `start` to `end` as `left`.

        It works inwards from both ends. A fenced variable has one possible end, which a table
        gives. Only where there is none at either end is every cut tried.
        """
        # Each task is to read the symbols from i to j as the factor from start to end.
        pending: list[tuple[int, int, int, int, Bindings]] = [(0, len(left) - 1, start, end, {})]
        while pending:
            i, j, start, end, bindings = pending.pop()
            while i <= j and start < end and left[i] == self.path[start]:
                i += 1
                start += 1
            while i <= j and start < end and left[j] == self.path[end - 1]:
                j -= 1
                end -= 1
            if i > j:
                if start == end:
                    yield bindings
                continue
            first = left[i]
            last = left[j]
            if isinstance(first, str) or isinstance(last, str):
                continue
            cuts: range | list[int]
            if i == j:
                cuts = [end]
            elif is_fenced(first, left[i + 1], AFTER, self.rises):
                cuts = [self.furthest_points(first.side, True)[start]]
            elif is_fenced(last, left[j - 1], BEFORE, self.rises):
                cut = self.furthest_points(last.side, False)[end]
                if cut >= start and self._fits(last, cut, end):
                    pending.append((i, j - 1, start, cut, {**bindings, last: (cut, end)}))
                continue
            else:
                cuts = range(start, end + 1)
            for cut in cuts:
                if cut <= end and self._fits(first, start, cut):
                    pending.append((i + 1, j, cut, end, {**bindings, first: (start, cut)}))

    def furthest_points(self, side: int, forward: bool) -> list[int]:
        """For each point, the furthest point up to which the path keeps to `side` of it.

        This is the stack algorithm for all nearest smaller values.
        """
        if (side, forward) not in self._furthest_points:
            heights = self.heights if side > 0 else [-height for height in self.heights]
            points = range(len(heights)) if forward else range(len(heights) - 1, -1, -1)
            furthest = [points[-1]] * len(heights)
            waiting: list[int] = []
            for point in points:
                while waiting and heights[point] < heights[waiting[-1]]:
                    furthest[waiting.pop()] = point - points.step
                waiting.append(point)
            self._furthest_points[side, forward] = furthest
        return self._furthest_points[side, forward]

    def _fits(self, variable: Variable, start: int, end: int) -> bool:
        """Whether the factor from `start` to `end` has the shape that the variable stands for."""
        if not variable.ends_anywhere and self.heights[start] != self.heights[end]:
            return False
        return not variable.side or self.furthest_points(variable.side, True)[start] >= end
