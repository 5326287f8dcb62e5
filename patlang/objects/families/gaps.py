"""What a family's paths can do between two marked steps, and whether the rise tells which.

The gaps are read off the automaton of the family's conditions, with any outcome for its tests of
the height. So they include all the true ones, and what holds of them holds of those.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

from patlang.objects.patterns.acceptor import Acceptor
from patlang.support.graphs import ancestors, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A node of a search, with the link back from it, takes the memory of so many cells.
_CELLS_PER_NODE = 30
# The state in which a gap has ended.
_END = -1
_TOO_LARGE = "the family's automaton is too large"


class GapPlace(NamedTuple):
    """Where a gap stands. On a side where the path goes on, there is a marked step."""

    begins_path: bool
    ends_path: bool


class _Move(NamedTuple):
    """A transition of the automaton of gaps. The one to `_END` has no step and no rise."""

    step_name: str
    rise: int
    target: int


# A state, with the directions in which the gap has moved so far: True for up, False for down.
_Directions = tuple[int, frozenset[bool]]
# The states of two gaps that have parted, and how much higher the first is. None before they part.
_Pair = tuple[int, int, int] | None
# A state, with the rise of the gap so far.
_Node = tuple[int, int]


class Gaps:
    """The deterministic automaton of the factors without the step `marked`, in one kind of place.

    In a Dyck path with U marked, the gaps between two marked steps are the words D*.
    """

    def __init__(self, guard: Acceptor, marked: int, place: GapPlace, limits: Limits) -> None:
        self._steps = guard.alphabet.steps
        self._limits = limits
        self._moves = _gap_moves(guard, marked, place, limits)
        self.gap_rising_by = cache(self._find_gap)

    @property
    def has_at_most_one(self) -> bool:
        """Whether there is at most one gap."""
        return all(len(moves) < 2 for moves in self._moves.values())

    @property
    def is_told_by_rise(self) -> bool:
        """Whether it can be shown that no two gaps have the same rise.

        It asks that no gap both rises and falls. Two such gaps with one rise part at some state,
        and can be read on side by side so that neither gets more than two steps ahead.
        """
        return not self._can_rise_and_fall() and not self._has_two_of_one_rise()

    def _can_rise_and_fall(self) -> bool:
        """Whether some walk from the start takes both a step that rises and one that falls."""

        def successors(node: _Directions) -> Iterator[_Directions]:
            state, directions = node
            for move in self._moves[state]:
                if move.rise:
                    yield move.target, directions | {move.rise > 0}
                else:
                    yield move.target, directions

        start = 0, frozenset[bool]()
        return any(len(directions) > 1 for (_, directions), _ in explore(start, successors))

    def _has_two_of_one_rise(self) -> bool:
        """Whether two gaps that part can end at one height. No gap may both rise and fall."""
        greatest_lead = 2 * max(abs(step.rise) for step in self._steps)

        def successors(pair: _Pair) -> list[_Pair]:
            if pair is None:
                forks = (fork for moves in self._moves.values() for fork in combinations(moves, 2))
                return [(a.target, b.target, a.rise - b.rise) for a, b in forks]
            first, second, lead = pair
            advanced = [(move.target, second, lead + move.rise) for move in self._moves[first]]
            advanced += [(first, move.target, lead - move.rise) for move in self._moves[second]]
            return [
                (p, q, new_lead) for p, q, new_lead in advanced if abs(new_lead) <= greatest_lead
            ]

        meter = Meter(self._limits, "proof", _TOO_LARGE)
        for pair, _ in explore(None, successors):
            meter.spend()
            if pair == (_END, _END, 0):
                return True
        return False

    def _find_gap(self, rise: int | None) -> str | None:
        """The gap with this rise, or with any rise for None, by breadth-first search.

        It returns None if there is no such gap. No gap may both rise and fall.
        """
        came_from: dict[_Node, tuple[_Node, str] | None] = {(0, 0): None}
        queue = [(0, 0)]
        meter = Meter(self._limits, "cells", "a letter of the word is too large")
        for node in queue:
            meter.reach(_CELLS_PER_NODE * len(queue))
            state, risen = node
            if state == _END and rise in (None, risen):
                return _spell_route(node, came_from)
            for step_name, step_rise, target in self._moves[state]:
                successor = target, risen + step_rise
                is_in_reach = rise is None or abs(risen + step_rise) <= abs(rise)
                if is_in_reach and successor not in came_from:
                    came_from[successor] = node, step_name
                    queue.append(successor)
        return None


def _spell_route(node: _Node, came_from: dict[_Node, tuple[_Node, str] | None]) -> str:
    """The steps by which a search came to a node."""
    names = []
    while link := came_from[node]:
        node, name = link
        names.append(name)
    return "".join(reversed(names))


def _gap_moves(
    guard: Acceptor, marked: int, place: GapPlace, limits: Limits
) -> dict[int, list[_Move]]:
    """The moves from each state, by the subset construction. Each of them can lead to an end."""
    steps = guard.alphabet.steps
    unmarked = [step for step in range(len(steps)) if step != marked]

    def after(states: Iterable[int], step: int) -> frozenset[int]:
        """The live states of the guard that a step leads to, at any height."""
        letters = [i for i, (read, _) in enumerate(guard.alphabet.letters) if read == step]
        reached = {guard.targets[state][letter] for state in states for letter in letters}
        return frozenset(state for state in reached if state != guard.dead_state)

    def can_end(states: frozenset[int]) -> bool:
        if place.ends_path:
            return any(not guard.finals[state] for state in states)
        return bool(after(states, marked))

    start = frozenset([0]) if place.begins_path else after(range(len(guard.targets)), marked)
    rows: list[list[int]] = []
    ends = []
    meter = Meter(limits, "states", _TOO_LARGE)
    for states, row in explore(start, lambda states: [after(states, step) for step in unmarked]):
        meter.reach(len(rows))
        if can_end(states):
            ends.append(len(rows))
        rows.append(row)

    live = ancestors(rows, ends)
    moves: dict[int, list[_Move]] = {_END: []}
    for state, row in enumerate(rows):
        moves[state] = [
            _Move(steps[step].name, steps[step].rise, target)
            for step, target in zip(unmarked, row, strict=True)
            if target in live
        ]
        if state in ends:
            moves[state].append(_Move("", 0, _END))
    return moves
