"""The rules of a recursive map, and matching their left sides."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.counter import LazyCounter
from patlang.objects.statistics.statistic import LENGTH
from patlang.support.errors import NotApplicableError, Span

# A grammar must pair a guard's states with each other, so each counts as so many states.
_GUARD_WEIGHT = 50


class Variable(NamedTuple):
    """A factor that starts at height `level` and, unless it is `open`, ends there.

    It stays on or above that level if `side` is 1, on or below if -1, and is free if 0.
    """

    name: str
    level: int
    side: int
    open: bool


class Call(NamedTuple):
    map: Map
    argument: Right


# Steps are single letters.
Left = tuple[str | Variable, ...]
Right = tuple[str | Variable | Call, ...]
Factors = dict[Variable, tuple[int, int]]


@dataclass(frozen=True)
class Guard:
    """The factor of `variable`, read as a path of its own, must be in `family`."""

    variable: Variable
    family: Family

    @property
    def acceptor(self) -> Acceptor:
        guard = coded(self.family).guard
        if isinstance(guard, LazyCounter):
            raise NotApplicableError("a guard has no finite automaton")
        self.family.limits.require(
            "states", _GUARD_WEIGHT * len(guard.targets), "a guard has too many states"
        )
        return guard

    @cached_property
    def reach(self) -> int | None:
        """How many steps of a factor tell whether it passes, if the first alone does."""
        terms = [basic for own in self.family.conditions for _, basic in own.terms]
        return 1 if set(terms) == {LENGTH} else None


@dataclass(frozen=True)
class Rule:
    """A variable has at most one guard."""

    left: Left
    right: Right
    span: Span
    guards: tuple[Guard, ...] = ()

    @property
    def variables(self) -> list[Variable]:
        return [item for item in self.left if isinstance(item, Variable)]

    def calls(self) -> Iterator[Call]:
        pending = list(self.right)
        while pending:
            if isinstance(item := pending.pop(), Call):
                yield item
                pending += item.argument


def left_side(names: list[str], paths: Paths) -> Left:
    """Steps and variables, each variable with the shape that its place gives it."""
    rises = {step.name: step.rise for step in paths.steps}
    left: list[str | Variable] = []
    level = 0
    for place, name in enumerate(names, 1):
        if name in rises:
            level += rises[name]
            left.append(name)
        else:
            side = (level > 0) - (level < 0) or int(paths.floor == 0)
            left.append(Variable(name, level, side, place == len(names) and paths.end != 0))
    return tuple(left)


def is_fenced(
    item: str | Variable, neighbour: str | Variable, direction: int, rises: dict[str, int]
) -> bool:
    """Whether the step beside a variable is on its wrong side, which fixes where it stops."""
    if isinstance(item, str) or item.open or not isinstance(neighbour, str):
        return False
    return rises.get(neighbour, 0) * direction * item.side < 0


class Indexed:
    """A path, with tables that find where a variable ends without reading it."""

    def __init__(self, path: str, paths: Paths) -> None:
        self.path = path
        self.paths = paths
        self.rises = {step.name: step.rise for step in paths.steps}
        self._reaches: dict[tuple[int, bool], list[int]] = {}

    @cached_property
    def heights(self) -> list[int]:
        return self.paths.heights(self.path)

    def matches(self, left: Left, start: int, end: int) -> Iterator[Factors]:
        """Each way to read the factor from `start` to `end` as `left`."""
        pending: list[tuple[int, int, int, int, Factors]] = [(0, len(left) - 1, start, end, {})]
        while pending:
            i, j, start, end, found = pending.pop()
            while i <= j and start < end and left[i] == self.path[start]:
                i, start = i + 1, start + 1
            while i <= j and start < end and left[j] == self.path[end - 1]:
                j, end = j - 1, end - 1
            if i > j:
                if start == end:
                    yield found
                continue
            first, last = left[i], left[j]
            if isinstance(first, str) or isinstance(last, str):
                continue
            if (
                i < j
                and not is_fenced(first, left[i + 1], 1, self.rises)
                and is_fenced(last, left[j - 1], -1, self.rises)
            ):
                cut = self.reach(last.side, False)[end]
                if cut >= start and self._fits(last, cut, end):
                    pending.append((i, j - 1, start, cut, {**found, last: (cut, end)}))
                continue
            cuts: range | list[int] = [end] if i == j else range(start, end + 1)
            if i < j and is_fenced(first, left[i + 1], 1, self.rises):
                cuts = [self.reach(first.side, True)[start]]
            pending += [
                (i + 1, j, cut, end, {**found, first: (start, cut)})
                for cut in cuts
                if cut <= end and self._fits(first, start, cut)
            ]

    def _fits(self, variable: Variable, start: int, end: int) -> bool:
        if not variable.open and self.heights[start] != self.heights[end]:
            return False
        return not variable.side or self.reach(variable.side, True)[start] >= end

    def reach(self, side: int, forward: bool) -> list[int]:
        """For each point, the furthest point up to which the path keeps to `side` of it."""
        if (side, forward) not in self._reaches:
            heights = self.heights if side > 0 else [-height for height in self.heights]
            points = range(len(heights)) if forward else range(len(heights) - 1, -1, -1)
            reach = [points[-1]] * len(heights)
            waiting: list[int] = []
            for point in points:
                while waiting and heights[point] < heights[waiting[-1]]:
                    reach[waiting.pop()] = point - points.step
                waiting.append(point)
            self._reaches[side, forward] = reach
        return self._reaches[side, forward]
