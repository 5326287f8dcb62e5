"""A tracker as a pushdown automaton, which a grammar can be intersected with.

Here the shelves of the tracker are a part of the state. A part of a path can take down only so
many of them, so the intersection sets the others aside while it reads that part.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

from patlang.objects.patterns.counter import Counter, LazyCounter, why_memory_is_unbounded
from patlang.objects.patterns.product import Weight, WeightedAutomaton
from patlang.objects.statistics.tracker import (
    AFTER,
    BEFORE,
    EMPTY_SHELF,
    HELD,
    SURE,
    OccurrenceWeight,
    Summary,
    Tracker,
    TrackerMove,
)
from patlang.support.errors import NotApplicableError

# Shelves from the top down. Below them all are empty. None stands for those that are set aside.
_Shelves = tuple[Summary | None, ...]


class PushdownState(NamedTuple):
    """The whole state of a tracker: its summary, and its shelves."""

    summary: Summary
    shelves: _Shelves = ()


def stack_counter(tracker: Tracker, name: str) -> Counter:
    """A lazy counter of the occurrences; if the tracker keeps the greatest, of whether any exists.

    In the second case the state is None once an occurrence has been counted.
    """
    stops_at_first = tracker.gauge.greatest
    most_in_doubt = tracker.matcher.node_count

    def move(stack: PushdownState | None, letter: int) -> tuple[PushdownState | None, int]:
        if stack is None:
            return None, 0
        transition, shelves = _read_letter(tracker, stack, letter)
        summary = transition.summary
        if any(count > most_in_doubt for count, _ in summary.tallies.values()):
            raise NotApplicableError(why_memory_is_unbounded(name))
        _give_up_if_too_deep(tracker, summary, name)
        if stops_at_first and transition.sure:
            return None, transition.sure
        return PushdownState(summary, shelves), transition.sure

    def final(stack: PushdownState | None) -> int:
        return 0 if stack is None else tracker.final(stack.summary).occurrences

    reason = why_memory_is_unbounded(name, "a stack of unfinished occurrences")
    return LazyCounter(tracker.alphabet, PushdownState(tracker.start), move, final, reason)


class OccurrenceAutomaton(WeightedAutomaton):
    """A machine with one accepting run for each occurrence, whose weight is its number.

    A run guesses one marking, and follows it. A state is None at the start, and SURE once the
    marking cannot fail. In between it is a triple: the marking's phase, whether it is on a shelf,
    and a `Stack`. The first two entries of a weight, for n and k, are 0.
    """

    initial = (0, 0, 0)

    def __init__(self, tracker: Tracker, gauge: OccurrenceWeight, name: str) -> None:
        super().__init__(None, tracker.alphabet, tracker.matcher.has_arches)
        self._tracker = tracker
        self.gauge = gauge
        self._name = name
        self._known_moves: dict[tuple[int, int], list[tuple[int, Weight]]] = {}

    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        letter = self.alphabet.letter(step, height)
        key = state, letter
        if key not in self._known_moves:
            self._known_moves[key] = self._compute_moves(self.states[state], step, letter)
        return self._known_moves[key]

    def final(self, state: int) -> Weight | None:
        return self.initial if self._accepts(self.states[state]) else None

    def occurrences(self, path: str) -> list[tuple[int, int]]:
        """The start and the end of each occurrence in a path, in order."""
        # Each run is a state, with the start and the end of its marking so far.
        runs: list[tuple[Any, int, int]] = [(None, 0, 0)]
        spans = []
        for letter in self.alphabet.letters_of_path(path):
            runs_in_doubt = []
            for state, start, end in runs:
                for phase, target in self._successors(state, letter):
                    new_start = start + 1 if phase == BEFORE else start
                    new_end = end if phase == AFTER else end + 1
                    if target == SURE:
                        spans.append((new_start, new_end))
                    else:
                        runs_in_doubt.append((target, new_start, new_end))
            runs = runs_in_doubt
        spans += [(start, end) for state, start, end in runs if self._accepts(state)]
        return sorted(spans)

    def _compute_moves(self, state: Any, step: int, letter: int) -> list[tuple[int, Weight]]:
        if state not in (None, SURE):
            _, _, stack = state
            _give_up_if_too_deep(self._tracker, stack.summary, self._name)
        share = self.gauge.share(self.alphabet.steps[step])
        return [
            (self.number(target), (0, 0, share if self.gauge.counts(phase) else 0))
            for phase, target in self._successors(state, letter)
        ]

    def _accepts(self, state: Any) -> bool:
        """Whether the marking of this state is an occurrence, if the path ends here."""
        if state is None:
            return False
        if state == SURE:
            return True
        _, _, stack = state
        return self._tracker.final(stack.summary).occurrences > 0

    def _successors(self, state: Any, letter: int) -> Iterator[tuple[int, Any]]:
        """Each state after a letter, paired with the phase in which the letter was read."""
        if state == SURE:
            yield AFTER, SURE
            return
        tracker = self._tracker
        sources = self._guess_one_marking(tracker.start, ()) if state is None else [state]
        for phase, is_shelved, stack in sources:
            transition, shelves = _read_letter(tracker, stack, letter)
            taken_down = stack.shelves[: tracker.falls[letter]]
            stays_shelved = is_shelved and not any(map(_has_marking, taken_down))
            if stays_shelved or any(map(_has_marking, transition.shelves)):
                yield phase, (phase, True, PushdownState(transition.summary, shelves))
            else:
                for target in self._guess_one_marking(transition.summary, shelves):
                    yield phase, target
            if transition.sure:
                yield phase, SURE

    def _guess_one_marking(self, summary: Summary, shelves: _Shelves) -> list[Any]:
        """For each marking of a summary, the state that follows it alone."""
        states = []
        for (phase, threads), tally in summary.tallies.items():
            alone = self._tracker.summary(summary.lookbehinds, {(phase, threads): tally})
            states.append((phase, False, PushdownState(alone, shelves)))
        return states


def set_aside_shelves(state: Any, depth: float) -> Any:
    """The state with what is below the top `depth` shelves of each of its stacks set aside.

    A state may be a `Stack`, a plain tuple of states, or anything else, which has no shelves.
    """
    if type(state) is tuple:
        return tuple(set_aside_shelves(component, depth) for component in state)
    if not isinstance(state, PushdownState):
        return state
    if depth == inf:
        if state.shelves:
            raise NotApplicableError("a part of the path can fall any distance out of its brackets")
        return state
    return PushdownState(state.summary, (*_top_shelves(state.shelves, int(depth)), None))


def restore_shelves(state: Any, earlier: Any, depth: float, most_shelves: float) -> Any:
    """The state with the shelves put back that were set aside from `earlier`, below `depth`.

    Only the top `most_shelves` of each stack are kept, as the rest of the path reaches no others.
    """
    if type(state) is tuple and type(earlier) is tuple and len(state) == len(earlier):
        return tuple(
            restore_shelves(component, earlier_component, depth, most_shelves)
            for component, earlier_component in zip(state, earlier, strict=True)
        )
    if not isinstance(state, PushdownState):
        return state
    shelves = state.shelves
    if depth < inf and shelves[-1:] == (None,):
        shelves = shelves[:-1] + earlier.shelves[int(depth) :]
    if most_shelves < inf:
        shelves = shelves[: int(most_shelves)]
    return PushdownState(state.summary, _without_empty_bottom(shelves))


def _read_letter(
    tracker: Tracker, stack: PushdownState, letter: int
) -> tuple[TrackerMove, _Shelves]:
    """The tracker's move on a letter, and all the shelves after it."""
    fall = tracker.falls[letter]
    taken_down = [(shelf, 0) for shelf in _top_shelves(stack.shelves, fall) if shelf is not None]
    assert len(taken_down) == fall, "a path fell further than the bound on its dip"
    move = tracker.move(stack.summary, letter, tuple(taken_down))
    return move, _without_empty_bottom(move.shelves[::-1] + stack.shelves[fall:])


def _top_shelves(shelves: _Shelves, count: int) -> _Shelves:
    """Exactly `count` shelves from the top, with empty ones where the stack has no more."""
    return (shelves + (EMPTY_SHELF,) * count)[:count]


def _without_empty_bottom(shelves: _Shelves) -> _Shelves:
    while shelves and shelves[-1] is EMPTY_SHELF:
        shelves = shelves[:-1]
    return shelves


def _has_marking(shelf: Summary | None) -> bool:
    """Whether a marking waits on this very shelf."""
    return shelf is not None and any(marking != HELD for marking in shelf.tallies)


def _give_up_if_too_deep(tracker: Tracker, summary: Summary, name: str) -> None:
    """Raise `NotApplicableError` if a thread is so deep in an arch that its depth has no bound.

    That happens to a marking that is never wholly asleep, and so is never put on a shelf.
    """
    matcher = tracker.matcher
    thread_sets = [*summary.lookbehinds, *(threads for _, threads in summary.tallies)]
    if max(map(matcher.greatest_depth, thread_sets), default=0) > matcher.depth_bound:
        raise NotApplicableError(
            f"a match of {name} may be inside any number of its brackets at once"
        )
