"""A counter, with a stack, of the neighbouring points of a path whose heights fail a comparison.

The points are those at which a pattern's occurrences start, or end. The counter keeps the *offset*:
how far the path is above the latest point. Within a window it is exact.

- When the path leaves the window upwards, a pebble is put on the stack, which has a shelf for each
  height. Until that pebble comes off, the offset is above the window; then it is exact again.
- When the path leaves it downwards, only an upper bound is kept.

A place may not be known to be a point until later steps are read. Until then it is a *candidate*,
whose own offset must be exact. Whenever the counter would need more than it knows, it gives up.
See docs/internals/word-patterns.md.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from patlang.objects.patterns.alphabet import Alphabet, HeightTest
from patlang.objects.patterns.counter import Counter, LazyCounter, why_memory_is_unbounded
from patlang.objects.patterns.marked_automaton import MARK, MarkedAutomaton
from patlang.objects.statistics.pushdown import PushdownState
from patlang.objects.statistics.tracker import EMPTY_SHELF
from patlang.support.errors import NotApplicableError

_PEBBLE = "pebble"
# The kinds of offset.
_NO_POINT, _EXACT, _ABOVE, _AT_MOST, _LOST = range(5)


@dataclass(frozen=True)
class PointReader:
    """How the points are found on a path.

    `read` takes a state and a letter of `alphabet` to the next state, and to a symbol for
    `automaton` or None. That automaton accepts with the symbol of one point marked.
    """

    alphabet: Alphabet
    start: Hashable
    read: Callable[[Any, int], tuple[Hashable, int | None]]
    automaton: MarkedAutomaton
    # Whether a point is where the step that gave its symbol ends, and not where it starts.
    is_after_step: bool


class _HeightAbovePoint(NamedTuple):
    """What is known of the height less that of the latest point."""

    kind: int
    # The offset itself, or the bound of `_AT_MOST`.
    distance: int = 0


class _PossiblePoint(NamedTuple):
    """A place that may be a point."""

    # The state of the automaton, with this place marked.
    state: int
    # The height less that of this place.
    offset: int
    # Its height less that of the latest point.
    climb: _HeightAbovePoint


class _Knowledge(NamedTuple):
    """The state of the counter, without its stack."""

    reader_state: Hashable
    # The state of the automaton with nothing marked, or None if no more points can come.
    unmarked_state: int | None
    offset: _HeightAbovePoint
    # From the earliest to the latest.
    candidates: tuple[_PossiblePoint, ...]


def difference_counter(points: PointReader, test: HeightTest, name: str) -> Counter:
    """The counter of the points whose height, less that of the point before, fails the test."""
    machine = _DifferenceMachine(points, test, name)
    start: Any = _Knowledge(points.start, 0, _HeightAbovePoint(_NO_POINT), ())
    reason = why_memory_is_unbounded(name, "a stack of heights")
    return LazyCounter(points.alphabet, PushdownState(start), machine.move, machine.final, reason)


class _DifferenceMachine:
    """The moves of the counter.

    Invariant: each offset is true of the path so far; and while the offset is `_ABOVE`, the highest
    pebble is on the shelf at which the path will come back into the window.
    """

    def __init__(self, points: PointReader, test: HeightTest, name: str) -> None:
        self._points = points
        self._automaton = points.automaton
        self._test = test
        self._name = name
        # A pattern without a loop is settled within as many symbols as its automaton has states.
        self._most_candidates = len(self._automaton.moves)
        steepest = max(abs(step.rise) for step in points.alphabet.steps)
        self._reach = abs(test.value) + self._most_candidates * steepest

    def move(self, state: PushdownState, letter: int) -> tuple[PushdownState, int]:
        """The state after a letter, and the number of failures that become sure."""
        knowledge: Any = state.summary
        reader_state, unmarked_state, offset, candidates = knowledge
        step, _ = self._points.alphabet.letters[letter]
        rise = self._points.alphabet.steps[step].rise
        reader_state, symbol = self._points.read(reader_state, letter)

        new_offset, shelves = self._climb(offset, state.shelves, rise)
        candidates = [each._replace(offset=each.offset + rise) for each in candidates]
        if symbol is not None:
            candidates = self._advance(candidates, symbol)
            marked_state = self._follow(unmarked_state, MARK, symbol, MARK)
            if marked_state is not None and self._points.is_after_step:
                candidates.append(_PossiblePoint(marked_state, 0, new_offset))
            elif marked_state is not None:
                candidates.append(_PossiblePoint(marked_state, rise, offset))
            unmarked_state = self._follow(unmarked_state, symbol)
        too_far = any(abs(candidate.offset) > self._reach for candidate in candidates)
        if too_far or len(candidates) > self._most_candidates:
            raise NotApplicableError(
                f"an occurrence in {self._name} may stay in doubt for too long"
            )

        failures = 0
        while candidates and candidates[0].state == self._automaton.sure_state:
            point, *later = candidates
            failures += self._fails(point.climb)
            new_offset = _HeightAbovePoint(_EXACT, point.offset)
            candidates = _measured_from(point, later)
        knowledge = _Knowledge(reader_state, unmarked_state, new_offset, tuple(candidates))
        return PushdownState(knowledge, shelves), failures

    def final(self, state: PushdownState) -> int:
        """The number of failures among the candidates, if the path ends here."""
        knowledge: Any = state.summary
        points = [each for each in knowledge.candidates if each.state in self._automaton.accepting]
        failures = 0
        while points:
            point, *later = points
            failures += self._fails(point.climb)
            points = _measured_from(point, later)
        return failures

    def _follow(self, state: int | None, *symbols: int) -> int | None:
        """The state of the automaton after some symbols; None if it is hopeless."""
        for symbol in symbols:
            if state is not None:
                state = self._automaton.moves[state][symbol]
        return state

    def _advance(self, candidates: list[_PossiblePoint], symbol: int) -> list[_PossiblePoint]:
        """The candidates that remain after a symbol."""
        targets = [self._follow(candidate.state, symbol) for candidate in candidates]
        return [
            candidate._replace(state=target)
            for candidate, target in zip(candidates, targets, strict=True)
            if target is not None
        ]

    def _climb(
        self, offset: _HeightAbovePoint, shelves: tuple[Any, ...], rise: int
    ) -> tuple[_HeightAbovePoint, tuple[Any, ...]]:
        """The offset and the stack after a step, which is taken one unit of height at a time."""
        for _ in range(rise):
            leaves_window = offset == _HeightAbovePoint(_EXACT, self._reach)
            offset = _HeightAbovePoint(_ABOVE) if leaves_window else self._shift(offset, 1)
            if leaves_window or shelves:
                shelves = (_PEBBLE if leaves_window else EMPTY_SHELF, *shelves)
        for _ in range(-rise):
            shelf = shelves[0] if shelves else EMPTY_SHELF
            assert shelf is not None, "a path fell further than the bound on its dip"
            shelves = shelves[1:]
            if offset.kind == _ABOVE and shelf == _PEBBLE:
                offset = _HeightAbovePoint(_EXACT, self._reach)
            else:
                offset = self._shift(offset, -1)
        return offset, shelves

    def _shift(self, offset: _HeightAbovePoint, unit: int) -> _HeightAbovePoint:
        """The offset after a rise of 1 or -1 that neither puts down a pebble nor finds one."""
        if offset.kind not in (_EXACT, _AT_MOST):
            return offset
        distance = offset.distance + unit
        if distance < -self._reach:
            return _HeightAbovePoint(_AT_MOST, -self._reach - 1)
        if offset.kind == _AT_MOST and distance > self._test.value:
            return _HeightAbovePoint(_LOST)
        return _HeightAbovePoint(offset.kind, distance)

    def _fails(self, climb: _HeightAbovePoint) -> bool:
        """Whether a point that is so far above the one before fails the test."""
        test = self._test
        if climb.kind == _NO_POINT:
            return False
        if climb.kind == _EXACT:
            return not test.holds(climb.distance)
        if climb.kind == _ABOVE:
            return not test.holds(self._reach + 1)
        if climb.kind == _AT_MOST and test.holds(climb.distance) == test.holds(-self._reach - 1):
            return not test.holds(climb.distance)
        why = "the path may fall far and rise again between two occurrences"
        raise NotApplicableError(f"a stack cannot follow {self._name}, as {why}")


def _measured_from(point: _PossiblePoint, later: list[_PossiblePoint]) -> list[_PossiblePoint]:
    """The later candidates, once `point` is the latest point."""
    return [
        each._replace(climb=_HeightAbovePoint(_EXACT, point.offset - each.offset)) for each in later
    ]
