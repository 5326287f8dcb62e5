"""The reader that takes an image on through further maps, by parsing it with their grammar.

It is a left-corner parser, which unlike a top-down one can follow a rule such as `a U b D`. The
*corner* of a cut is its first symbol, if that is a part.
"""

from collections.abc import Mapping
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from ..file_format import as_integers, as_list
from ..rejection import RejectedError, require, spend
from .grammar import PATH, Cut, Grammar


class Goal(NamedTuple):
    """A path of `part`; or what is left of one that has begun with a path of the part `corner`."""

    part: int
    corner: int | None = None


# What is still expected, from the next symbol on: steps and goals. A None at the end stands for all
# that was set aside on entering the current part.
Stack = tuple[str | Goal | None, ...]


class GrammarReader:
    """Lemma 14. For each derivation of a path in `grammar`, it has a run of the same weight."""

    def __init__(self, rises: Mapping[str, int], grammar: Grammar) -> None:
        self._rises = rises
        self._grammar = grammar
        self._cached_unfoldings = cache(self._unfoldings)
        self._cached_expansions = cache(self._expansions)
        self.start: Stack = (Goal(0),)

    def step(self, state: Stack, step: str) -> list[tuple[Stack, int]]:
        unfoldings = self._cached_unfoldings(state)
        return [(stack[1:], weight) for stack, weight in unfoldings if stack[:1] == (step,)]

    def finish(self, state: Stack) -> list[int]:
        return [weight for stack, weight in self._cached_unfoldings(state) if not stack]

    def _unfoldings(self, state: Stack) -> list[tuple[Stack, int]]:
        """All that a stack can become without reading a step, with the weight on the way."""
        unfoldings = [(state, 0)]
        for stack, weight in unfoldings:
            spend(3 + len(stack))
            require(stack[:1] != (None,), "the maps cut paths in ways that do not fit together")
            if stack and isinstance(stack[0], Goal):
                for expansion, gain in self._cached_expansions(stack[0]):
                    unfoldings.append((expansion + stack[1:], weight + gain))
        return unfoldings

    def _expansions(self, goal: Goal) -> list[tuple[Stack, int]]:
        """What can stand in place of a goal: the rest of a cut that has the goal's corner.

        That cut completes a part. The part may be the goal's own, or the corner of a further cut.
        """
        corners = self._corners(goal.part)
        expansions: list[tuple[Stack, int]] = []
        for part in {goal.part} | corners:
            for cut in self._grammar[part]:
                spend(3)
                if _corner(cut) != goal.corner:
                    continue
                rest = _symbols(cut) if goal.corner is None else _symbols(cut)[1:]
                if part == goal.part:
                    expansions.append((rest, sum(cut.weights)))
                if part in corners:
                    expansions.append(((*rest, Goal(goal.part, part)), sum(cut.weights)))
        return expansions

    def _corners(self, part: int) -> set[int]:
        """The corners of the part's cuts, the corners of theirs, and so on."""
        corners: set[int] = set()
        queue = [part]
        for outer in queue:
            for corner in map(_corner, self._grammar[outer]):
                if corner is not None and corner not in corners:
                    corners.add(corner)
                    queue.append(corner)
        return corners

    def enter(self, state: Stack, margin: int) -> Stack:
        """Sets aside all that follows the first step that goes more than `margin` towards the axis.

        Any other place would be as sound, since `_unfoldings` rejects a run that comes to it.
        """
        rises = [self._rises.get(symbol, 0) if isinstance(symbol, str) else 0 for symbol in state]
        direction = 1 if sum(rises) > 0 else -1
        for kept, height in enumerate(accumulate(rises[:-1]), 1):
            if direction * height > margin:
                return (*state[:kept], None)
        return state

    def close(self, state: Stack, margin: int) -> Stack:
        return state

    def leave(self, outer: Stack, entered: Stack, closed: Stack) -> Stack:
        """Puts what was set aside in place of the None."""
        if entered == outer:
            return closed
        return closed[:-1] + outer[len(entered) - 1 :]

    def state_from_json(self, value: object) -> Stack:
        """A step is its name, and a goal is the list of its part and perhaps its corner."""
        return tuple(map(self._symbol_from_json, as_list(value)))

    def _symbol_from_json(self, value: object) -> str | Goal | None:
        if value is None or isinstance(value, str):
            return value
        numbers = as_integers(value)
        parts = range(len(self._grammar))
        if len(numbers) not in (1, 2) or not all(number in parts for number in numbers):
            raise RejectedError("a case has a goal that does not exist")
        return Goal(*numbers)


def _symbols(cut: Cut) -> Stack:
    """The path's side of a cut, with a goal for each part."""
    return tuple(
        symbol if isinstance(symbol, str) else Goal(cut.parts[symbol]) for symbol in cut.sides[PATH]
    )


def _corner(cut: Cut) -> int | None:
    spelling = cut.sides[PATH]
    return cut.parts[spelling[0]] if spelling and isinstance(spelling[0], int) else None
