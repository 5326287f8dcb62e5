"""The two readers whose states the layers of a certificate list.

The format fixes their moves: see "Readers" in docs/internals/certificates.md.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from patlang.methods.certificates.counters import CounterTable
from patlang.methods.certificates.cuts import PATH, Cut, Grammar
from patlang.methods.certificates.work import spend
from patlang.objects.patterns.alphabet import HeightWindow
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import NotApplicableError


class MarginError(NotApplicableError):
    """A part needs what the reader set aside on entering it. A wider margin may help."""


# The state of a guard's table, and the sum of its weights.
GuardState = tuple[int, int]


class Guard:
    """Follows a table whose weights have one sign, until its `relation` to 0 is settled."""

    def __init__(self, table: CounterTable, relation: str) -> None:
        self.table = table
        self._relation = RELATIONS[relation]
        self._sign = -1 if any(weight < 0 for row in table.moves for _, weight in row) else 1
        self._enough = 1 - min(self._sign * final for final in table.finals)

    def move(self, state: GuardState, step: str, height: int) -> GuardState | None:
        """The next state, or None if the condition has failed for good."""
        row, total = state
        row, weight = self.table.move(row, step, height)
        if self._sign * (total + weight) < self._enough:
            return row, total + weight
        return (0, self._sign * self._enough) if self._relation(self._sign, 0) else None

    def holds(self, state: GuardState) -> bool:
        row, total = state
        return bool(self._relation(total + self.table.final(row), 0))


class PathState(NamedTuple):
    height: int = 0
    # Whether the true height may be further out, and whether by more than when the part began.
    far: bool = False
    lost: bool = False
    row: int = 0
    guards: tuple[GuardState, ...] = ()


class PathReader:
    """Adds up a counter along a path. It drops a path that fails a guard, and notes that it did."""

    def __init__(self, rises: dict[str, int], counter: CounterTable, guards: Sequence[Guard]):
        self.rises = rises
        self._counter = counter
        self._guards = guards
        tests = [*counter.tests, *(test for guard in guards for test in guard.table.tests)]
        self.window = HeightWindow.of(tests)
        self._tests_a_level = any(test.relation != "mod" for test in tests)
        self.start = PathState(guards=((0, 0),) * len(guards))
        self.has_dropped = False
        self.step = cache(self._step)

    def _step(self, state: PathState, step: str) -> list[tuple[PathState, int]]:
        if step not in self.rises:
            raise NotApplicableError(f"the step {step} is not one of the family's")
        low, high, period = self.window
        height = state.height + self.rises[step]
        if not self._tests_a_level:
            height %= period
        if state.far and min(state.height, height) <= high and max(state.height, height) >= low:
            raise MarginError("a height that is not known is tested")
        guards = []
        for guard, before in zip(self._guards, state.guards, strict=True):
            after = guard.move(before, step, height)
            if after is None:
                self.has_dropped = True
                return []
            guards.append(after)
        row, weight = self._counter.move(state.row, step, height)
        return [(state._replace(height=height, row=row, guards=tuple(guards)), weight)]

    def finish(self, state: PathState) -> list[int]:
        if all(map(Guard.holds, self._guards, state.guards)):
            return [self._counter.final(state.row)]
        self.has_dropped = True
        return []

    def fold(self, height: int, margin: int) -> int:
        """The height that stands for this one, once the window is widened by the margin."""
        low, high, period = self.window
        return HeightWindow(low - margin, high + margin, period).fold(height)

    def enter(self, state: PathState, margin: int) -> PathState:
        height = self.fold(state.height, margin)
        return PathState(
            height, state.far or height != state.height, False, state.row, state.guards
        )

    def close(self, state: PathState, margin: int) -> PathState:
        height = self.fold(state.height, 2 * margin + 1)
        return (
            state if height == state.height else state._replace(height=height, far=True, lost=True)
        )

    def leave(self, outer: PathState, entered: PathState, closed: PathState) -> PathState:
        height = outer.height + closed.height - entered.height
        far, lost = outer.far or closed.lost, outer.lost or closed.lost
        return PathState(height, far, lost, closed.row, closed.guards)

    def to_json(self, state: PathState) -> list[int]:
        guards = [number for guard in state.guards for number in guard]
        return [state.height, int(state.far), int(state.lost), state.row, *guards]


# What is still expected: steps; (part,) for a path of that part; (part, corner) for the rest of one
# that has begun with a path of `corner`; and last perhaps None, for what was set aside.
Stack = tuple[str | tuple[int, ...] | None, ...]


class GrammarReader:
    """Adds the weight that a path has in a grammar, by parsing it from its left corners."""

    def __init__(self, rises: dict[str, int], grammar: Grammar) -> None:
        self.rises = rises
        self._grammar = grammar
        self.start: Stack = ((0,),)
        self._unfolded = cache(self._unfold)
        self._expanded = cache(self._expand)

    def step(self, stack: Stack, step: str) -> list[tuple[Stack, int]]:
        return [(new[1:], weight) for new, weight in self._unfolded(stack) if new[:1] == (step,)]

    def finish(self, stack: Stack) -> list[int]:
        return [weight for new, weight in self._unfolded(stack) if not new]

    def _unfold(self, stack: Stack) -> list[tuple[Stack, int]]:
        """All that the stack can become without reading a step."""
        ways = [(stack, 0)]
        for old, weight in ways:
            spend(3 + len(old))
            if old[:1] == (None,):
                raise MarginError("the maps cut paths in ways that do not fit together")
            if old and isinstance(old[0], tuple):
                ways += [(new + old[1:], weight + gain) for new, gain in self._expanded(*old[0])]
        return ways

    def _expand(self, goal: int, corner: int | None = None) -> list[tuple[Stack, int]]:
        """The rest of each cut with this corner that completes the goal, or a corner of it."""
        heads = [goal]
        corners = set()
        fitting = []
        for head in heads:
            for cut in self._grammar[head]:
                spend(3)
                first, rest = _corner_and_rest(cut)
                if first == corner:
                    fitting.append((head, rest, sum(cut.weights)))
                if first is not None and first != goal and first not in corners:
                    heads.append(first)
                corners.add(first)
        complete = [(rest, weight) for head, rest, weight in fitting if head == goal]
        return complete + [
            ((*rest, (goal, head)), weight) for head, rest, weight in fitting if head in corners
        ]

    def enter(self, stack: Stack, margin: int) -> Stack:
        rises = [self.rises.get(symbol, 0) if isinstance(symbol, str) else 0 for symbol in stack]
        heights = list(accumulate(rises, initial=0))
        direction = 1 if heights[-1] > 0 else -1
        deep = [kept for kept, height in enumerate(heights[:-1]) if direction * height > margin]
        return (*stack[: deep[0]], None) if deep else stack

    def close(self, stack: Stack, margin: int) -> Stack:
        return stack

    def leave(self, outer: Stack, entered: Stack, closed: Stack) -> Stack:
        return closed if entered == outer else closed[:-1] + outer[len(entered) - 1 :]

    def to_json(self, stack: Stack) -> Any:
        return stack


def _corner_and_rest(cut: Cut) -> tuple[int | None, Stack]:
    """The part with which a cut's path starts, if it does; and the symbols after that."""
    symbols = tuple(
        symbol if isinstance(symbol, str) else (cut.parts[symbol],) for symbol in cut.sides[PATH]
    )
    if symbols and isinstance(symbols[0], tuple):
        return symbols[0][0], symbols[1:]
    return None, symbols
