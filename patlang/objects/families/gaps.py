"""What a family's paths can do between two marked steps, and whether the rise tells which.

The gaps are read off the automaton of the family's conditions, with any outcome for its tests of
the height. So they include all the true ones, and what holds of them holds of those.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations

from patlang.objects.patterns.acceptor import Acceptor
from patlang.support.graphs import ancestors, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A node of a search, with the link back from it, takes the memory of so many cells.
_CELLS_PER_NODE = 30
# Where a gap has ended.
_END = -1


class Gaps:
    """The deterministic automaton of the factors without the step `marked`, in one kind of place.

    They begin the path if `first`, and else follow that step; they end the path if `last`, and
    else come before that step.
    """

    def __init__(
        self, guard: Acceptor, marked: int, first: bool, last: bool, limits: Limits
    ) -> None:
        self._steps, self._limits = guard.alphabet.steps, limits

        def after(states: Iterable[int], step: int) -> frozenset[int]:
            own = [i for i, letter in enumerate(guard.alphabet.letters) if letter[0] == step]
            reached = {guard.targets[state][letter] for state in states for letter in own}
            return frozenset(state for state in reached if state != guard.dead)

        others = [step for step in range(len(self._steps)) if step != marked]
        start = frozenset([0]) if first else after(range(len(guard.targets)), marked)
        rows: list[list[int]] = []
        ends = []
        meter = Meter(limits, "states", "the family's automaton is too large")
        for states, row in explore(start, lambda states: [after(states, s) for s in others]):
            meter.reach(len(rows))
            if any(not guard.finals[q] for q in states) if last else after(states, marked):
                ends.append(len(rows))
            rows.append(row)
        live = ancestors(rows, ends)
        # From each state: a step's name or "" to end the gap, its rise, and the next state.
        self._moves: dict[int, list[tuple[str, int, int]]] = {_END: []}
        for state, row in enumerate(rows):
            pairs = [(self._steps[s], to) for s, to in zip(others, row, strict=True) if to in live]
            self._moves[state] = [(step.name, step.rise, to) for step, to in pairs]
            self._moves[state] += [("", 0, _END)] * (state in ends)
        self.rising_by = cache(self._rising_by)

    @property
    def single(self) -> bool:
        """Whether there is at most one gap."""
        return all(len(moves) < 2 for moves in self._moves.values())

    @property
    def told_by_rise(self) -> bool:
        """True only if no two gaps have the same rise.

        It asks that no gap both rises and falls. Two such gaps with one rise part at some state,
        and can be read on side by side so that neither gets more than two steps ahead.
        """

        def signs(node: tuple[int, frozenset[bool]]) -> Iterator[tuple[int, frozenset[bool]]]:
            for _, rise, to in self._moves[node[0]]:
                yield to, node[1] | {rise > 0} if rise else node[1]

        if any(len(seen) > 1 for (_, seen), _ in explore((0, frozenset[bool]()), signs)):
            return False
        ahead = 2 * max(abs(step.rise) for step in self._steps)

        def on(node: tuple[int, int, int] | None) -> list[tuple[int, int, int] | None]:
            if node is None:
                forks = (pair for own in self._moves.values() for pair in combinations(own, 2))
                return [(p, q, a - b) for (_, a, p), (_, b, q) in forks]
            p, q, lead = node
            moves = [(to, q, lead + rise) for _, rise, to in self._moves[p]]
            moves += [(p, to, lead - rise) for _, rise, to in self._moves[q]]
            return [move for move in moves if abs(move[2]) <= ahead]

        meter = Meter(self._limits, "proof", "the family's automaton is too large")
        for node, _ in explore(None, on):
            meter.spend()
            if node == (_END, _END, 0):
                return False
        return True

    def _rising_by(self, rise: int | None) -> str | None:
        """The gap with this rise, of gaps that are `told_by_rise`; for None, the `single` one."""
        came: dict[tuple[int, int], tuple[tuple[int, int], str] | None] = {(0, 0): None}
        queue = [(0, 0)]
        meter = Meter(self._limits, "cells", "a letter of the word is too large")
        for node in queue:
            meter.reach(_CELLS_PER_NODE * len(queue))
            if node[0] == _END and rise in (None, node[1]):
                names = []
                while link := came[node]:
                    node, name = link
                    names.append(name)
                return "".join(reversed(names))
            for name, by, to in self._moves[node[0]]:
                after = to, node[1] + by
                if after not in came and (rise is None or abs(after[1]) <= abs(rise)):
                    came[after] = node, name
                    queue.append(after)
        return None
