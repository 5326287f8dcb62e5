"""A tracker as a machine that a grammar can be intersected with: its shelves are in its state."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

from patlang.objects.patterns.counter import Counter, LazyCounter
from patlang.objects.patterns.product import Machine, Weight
from patlang.objects.statistics.tracker import (
    AFTER,
    BEFORE,
    EMPTY,
    HELD,
    SURE,
    Gauge,
    Move,
    Summary,
    Tracker,
)
from patlang.support.errors import NotApplicableError


class Stack(NamedTuple):
    """The shelves from the top down; below them all are empty. None is what `cut` has set aside."""

    summary: Summary
    shelves: tuple[Summary | None, ...] = ()


def stack_counter(tracker: Tracker, name: str) -> Counter:
    """The number of occurrences; or, if the tracker keeps the greatest, whether there is one."""
    only_one, most = tracker.gauge.greatest, tracker.matcher.size

    def move(state: Stack | None, letter: int) -> tuple[Stack | None, int]:
        if state is None:
            return None, 0
        found, shelves = _move(tracker, state, letter)
        if any(count > most for count, _ in found.summary.values.values()):
            raise NotApplicableError(f"{name} has no finite counting automaton")
        _require_shallow(tracker, found.summary, name)
        return None if only_one and found.sure else Stack(found.summary, shelves), found.sure

    def final(state: Stack | None) -> int:
        return tracker.final(state.summary)[0] if state else 0

    reason = f"the automaton of {name} needs a stack"
    return LazyCounter(tracker.alphabet, Stack(tracker.start), move, final, reason)


class Guesser(Machine):
    """A machine with one run for each occurrence, whose weight is the occurrence's number.

    It follows one marking. A state is SURE; or the marking's phase, whether it is on a shelf, and a
    stack. The first two entries of a weight, for n and k, are 0.
    """

    initial = (0, 0, 0)

    def __init__(self, tracker: Tracker, gauge: Gauge, name: str) -> None:
        super().__init__(None, tracker.alphabet, tracker.matcher.has_arches)
        self._tracker, self.gauge, self._name = tracker, gauge, name
        self._found: dict[tuple[int, int], list[tuple[int, Weight]]] = {}

    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        key = state, self.alphabet.letter(step, height)
        if key not in self._found:
            if (own := self.states[state]) not in (None, SURE):
                _require_shallow(self._tracker, own[2].summary, self._name)
            share = self.gauge.share(self.alphabet.steps[step])
            self._found[key] = [
                (self.number(after), (0, 0, share * self.gauge.counts(phase)))
                for phase, after in self._follow(own, key[1])
            ]
        return self._found[key]

    def final(self, state: int) -> Weight | None:
        return self.initial if self._succeeds(self.states[state]) else None

    def occurrences(self, path: str) -> list[tuple[int, int]]:
        """Each as (start, end), in order."""
        runs, sure = [(None, 0, 0)], []
        for letter in self.alphabet.spell(path):
            runs = [
                (after, start + (phase == BEFORE), end + (phase != AFTER))
                for state, start, end in runs
                for phase, after in self._follow(state, letter)
            ]
            sure += [run for run in runs if run[0] == SURE]
            runs = [run for run in runs if run[0] != SURE]
        return sorted((start, end) for state, start, end in runs + sure if self._succeeds(state))

    def _succeeds(self, state: Any) -> bool:
        return bool(state == SURE or (state and self._tracker.final(state[2].summary)[0]))

    def _follow(self, state: Any, letter: int) -> Iterator[tuple[int, Any]]:
        """Each next state, with the phase in which the letter was read."""
        tracker = self._tracker
        if state == SURE:
            yield AFTER, SURE
            return
        for phase, shelved, stack in [state] if state else self._branches(tracker.start, ()):
            found, shelves = _move(tracker, stack, letter)
            stays = shelved and not any(map(_has_marking, stack.shelves[: tracker.falls[letter]]))
            if stays or any(map(_has_marking, found.shelves)):
                yield phase, (phase, True, Stack(found.summary, shelves))
            else:
                yield from ((phase, own) for own in self._branches(found.summary, shelves))
            if found.sure:
                yield phase, SURE

    def _branches(self, summary: Summary, shelves: tuple[Summary | None, ...]) -> list[Any]:
        alone = self._tracker.summary
        return [
            (marking[0], False, Stack(alone(summary.behind, {marking: value}), shelves))
            for marking, value in summary.values.items()
        ]


def cut(state: Any, depth: float) -> Any:
    """A state, or a tuple of states, without what is below the top `depth` shelves."""
    if type(state) is tuple:
        return tuple(cut(part, depth) for part in state)
    if not isinstance(state, Stack):
        return state
    if depth == inf:
        if state.shelves:
            raise NotApplicableError("a part of the path can fall any distance out of its brackets")
        return state
    return Stack(state.summary, (*(state.shelves + (EMPTY,) * int(depth))[: int(depth)], None))


def joined(state: Any, before: Any, depth: float, kept: float) -> Any:
    """With what `cut(before, depth)` set aside put back, and at most `kept` shelves in all."""
    if type(state) is tuple and type(before) is tuple and len(state) == len(before):
        return tuple(joined(*pair, depth, kept) for pair in zip(state, before, strict=True))
    if not isinstance(state, Stack):
        return state
    shelves = state.shelves
    if depth < inf and shelves[-1:] == (None,):
        shelves = shelves[:-1] + before.shelves[int(depth) :]
    return Stack(state.summary, _trimmed(shelves[: int(kept)] if kept < inf else shelves))


def _move(tracker: Tracker, state: Stack, letter: int) -> tuple[Move, tuple[Summary | None, ...]]:
    fall = tracker.falls[letter]
    taken = [(shelf, 0) for shelf in (state.shelves + (EMPTY,) * fall)[:fall] if shelf]
    assert len(taken) == fall, "a path fell further than the bound on its dip"
    found = tracker.move(state.summary, letter, tuple(taken))
    return found, _trimmed(found.shelves[::-1] + state.shelves[fall:])


def _trimmed(shelves: tuple[Summary | None, ...]) -> tuple[Summary | None, ...]:
    while shelves and shelves[-1] is EMPTY:
        shelves = shelves[:-1]
    return shelves


def _has_marking(shelf: Summary | None) -> bool:
    return shelf is not None and any(marking != HELD for marking in shelf.values)


def _require_shallow(tracker: Tracker, summary: Summary, name: str) -> None:
    """A marking that is never wholly asleep is never shelved, and its depth has no bound."""
    sets = [*summary.behind, *(threads for _, threads in summary.values)]
    if max(map(tracker.matcher.depth, sets), default=0) > tracker.matcher.deepest:
        raise NotApplicableError(
            f"a match of {name} may be inside any number of its brackets at once"
        )
