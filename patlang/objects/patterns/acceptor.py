"""Automata that tell whether a path meets the conditions of a restricted family."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.counter import Counter, LazyCounter, combination
from patlang.support.comparisons import RELATIONS
from patlang.support.graphs import coarsest_partition, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

_MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

# A counter that never falls, and how its value must compare with 0.
Test = tuple[Counter, str]
# For each test, its counter's state and value, or None once it is passed. None if one has failed.
_State = tuple[tuple[int, int] | None, ...] | None


class Acceptor(Counter):
    """A counter without weights: its value is 0 on the paths it accepts and 1 on the others."""

    @cached_property
    def dead(self) -> int | None:
        """The state from which nothing is accepted."""
        rows = enumerate(self.targets)
        return next((q for q, row in rows if self.finals[q] and set(row) == {q}), None)


def monotone(counter: Counter, relation: str, limits: Limits) -> Test | None:
    """`counter relation 0` as a test, if the counter only rises or only falls."""
    if counter.rising:
        return counter.rising, relation
    negative = combination([(-1, counter)], limits).rising
    return (negative, _MIRRORED[relation]) if negative else None


def acceptor(steps: tuple[Step, ...], tests: Sequence[Test], limits: Limits) -> Acceptor:
    """The automaton of the paths that pass all the tests. It is minimal, unless a test is lazy."""
    alphabet = Alphabet.joint(steps, [counter.alphabet for counter, _ in tests], limits)
    views = [[c.alphabet.letter(*letter) for c, _ in tests] for letter in alphabet.letters]

    def settled(parts: Sequence[tuple[int, int] | None]) -> _State:
        # A positive value stays positive, which decides its test.
        decided = [part is not None and part[1] > 0 for part in parts]
        if any(d and not RELATIONS[r](1, 0) for d, (_, r) in zip(decided, tests, strict=True)):
            return None
        return tuple(None if d else part for d, part in zip(decided, parts, strict=True))

    def after(state: _State, letter: int) -> _State:
        return state and settled(
            [
                part and ((moved := c.move(part[0], i))[0], part[1] + moved[1])
                for part, (c, _), i in zip(state, tests, views[letter], strict=True)
            ]
        )

    def accepts(state: _State) -> bool:
        return state is not None and all(
            part is None or RELATIONS[relation](part[1] + counter.final(part[0]), 0)
            for part, (counter, relation) in zip(state, tests, strict=True)
        )

    start = settled([(c.start, c.initial) for c, _ in tests])
    if lazy := [counter for counter, _ in tests if isinstance(counter, LazyCounter)]:
        rejects = LazyCounter(
            alphabet, start, lambda q, i: (after(q, i), 0), lambda q: 1 - accepts(q), lazy[0].reason
        )
        return cast(Acceptor, rejects)
    finals, rows = [], []
    meter = Meter(limits, "states", "the automaton of the family's conditions is too large")
    for state, row in explore(start, lambda q: [after(q, i) for i in range(len(views))]):
        meter.reach(max(row))
        finals.append(int(not accepts(state)))
        rows.append(row)
    blocks = coarsest_partition(finals, rows)
    kept = {block: state for state, block in enumerate(blocks)}.values()
    targets = tuple(tuple(blocks[target] for target in rows[state]) for state in kept)
    weights = ((0,) * len(views),) * len(kept)
    return Acceptor(alphabet, targets, weights, tuple(finals[state] for state in kept), 0)
