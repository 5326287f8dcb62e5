"""Keeping those derivations of a map's grammar whose variables pass their guards.

A guarded variable is first spelt between brackets. A reader then runs each guard's automaton from
its opening bracket to its closing one, and the brackets are removed.
"""

from __future__ import annotations

from collections.abc import Sequence

from patlang.methods.grammars.counter_reader import CounterReader, CounterReaderState
from patlang.methods.grammars.grammar import SOURCE, TOO_LARGE, Grammar, Production, Spelling
from patlang.methods.grammars.height_bounds import HeightBounds
from patlang.methods.grammars.intersect import intersect
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.acceptor import Acceptor, build_acceptor
from patlang.objects.patterns.alphabet import HeightTest, Step
from patlang.objects.patterns.counter import pattern_counter
from patlang.objects.patterns.pattern import Height, Steps, concatenate
from patlang.objects.patterns.product import CounterProduct, Weight
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A state is work in proportion to its length: so many steps for each guard that is open.
_STEPS_PER_GUARD = 4
# The opening bracket is followed by the number of its guard.
_OPENING = "("
_CLOSING = ")"

# A guard that is being read: its number, and its reader's state.
_OpenGuard = tuple[int, CounterReaderState]
# The open guards, from the outside in. None stands for one that has passed, whatever follows.
_OpenGuards = tuple[_OpenGuard | None, ...]
# For each open guard while a child is read: its index among those that read the child, and what
# its reader has set aside.
_Asides = list[tuple[int, CounterReaderState] | None]


def in_guard_brackets(guard_number: int, spelling: Spelling) -> Spelling:
    """A part of a source side, marked as one that must pass the guard of this number."""
    return (f"{_OPENING}{guard_number}", *spelling, _CLOSING)


def floor_guard(paths: Paths, limits: Limits) -> Acceptor:
    """The automaton that accepts what keeps to the floor of these paths, which must have one."""
    step_below = concatenate(Steps("", True), Height(HeightTest("<", paths.floor or 0)))
    counter = pattern_counter(step_below, paths.steps, limits, cap=1)
    return build_acceptor(paths.steps, [(counter.nondecreasing_form or counter, "=")], limits)


def enforce_guards(
    grammar: Grammar, guards: Sequence[Acceptor], steps: tuple[Step, ...], limits: Limits
) -> Grammar:
    """The derivations in which each part in brackets passes its guard, without the brackets."""
    passing = intersect(grammar, SOURCE, _GuardReader(guards, steps, limits), limits)
    return Grammar([list(map(_without_brackets, row)) for row in passing.rows])


def _without_brackets(production: Production) -> Production:
    source, image = production.sides
    source = tuple(
        symbol
        for symbol in source
        if isinstance(symbol, int) or not symbol.startswith((_OPENING, _CLOSING))
    )
    return Production((source, image), production.children)


def _states_that_always_accept(guard: Acceptor) -> set[tuple[int]]:
    """The states from which a guard accepts whatever follows, as a product of one names them."""
    return {
        (state,)
        for state, targets in enumerate(guard.targets)
        if not guard.finals[state] and set(targets) == {state}
    }


class _GuardReader:
    """A deterministic `Reader` that runs all the open guards at once.

    Guards nest to any depth, but those in one state read a child alike. So a child is read from
    each state once, and there are finitely many sets of states.
    """

    def __init__(self, guards: Sequence[Acceptor], steps: tuple[Step, ...], limits: Limits) -> None:
        self.steps = steps
        self.start: _OpenGuards = ()
        self.initial: Weight = ()
        self._machines = [CounterProduct([], guard, limits) for guard in guards]
        self._readers = list(map(CounterReader, self._machines))
        self._always_accepting = list(map(_states_that_always_accept, guards))
        self._meter = Meter(limits, "proof", TOO_LARGE)

    def step(self, state: _OpenGuards, name: str) -> list[tuple[_OpenGuards, Weight]]:
        """The move on a step, which each open guard reads; or on the opening or closing of one."""
        if name == _CLOSING:
            return [(state[:-1], ())] if self._has_passed(state[-1]) else []
        if name.startswith(_OPENING):
            number = int(name.removeprefix(_OPENING))
            return [((*state, (number, self._readers[number].start)), ())]
        moved: list[_OpenGuard | None] = []
        for open_guard in state:
            if open_guard is None:
                moved.append(None)
                continue
            number, reader_state = open_guard
            for next_state, _ in self._readers[number].step(reader_state, name):
                machine_state, _ = next_state
                if self._machines[number].states[machine_state] in self._always_accepting[number]:
                    moved.append(None)
                else:
                    moved.append((number, next_state))
        # A guard that rejects the step has no move.
        return [(tuple(moved), ())] if len(moved) == len(state) else []

    def finish(self, state: _OpenGuards) -> list[Weight]:
        return [()]

    def enter(
        self, state: _OpenGuards, profile: HeightBounds, child: int
    ) -> tuple[_OpenGuards, _Asides]:
        """The child is read by one of each group of open guards that enter it in one state."""
        entered: dict[int, tuple[_OpenGuard, CounterReaderState]] = {}
        for depth, open_guard in enumerate(state):
            if open_guard is not None:
                number, reader_state = open_guard
                inner_state, aside = self._readers[number].enter(reader_state, profile, child)
                entered[depth] = ((number, inner_state), aside)
        distinct = tuple(sorted({inner_guard for inner_guard, _ in entered.values()}, key=repr))
        asides: _Asides = [None] * len(state)
        for depth, (inner_guard, aside) in entered.items():
            asides[depth] = (distinct.index(inner_guard), aside)
        return distinct, asides

    def leave(
        self, state: _OpenGuards, asides: _Asides, profile: HeightBounds, child: int
    ) -> _OpenGuards:
        """The open guards after a child, each with what its reader set aside put back."""
        self._meter.spend(_STEPS_PER_GUARD * len(asides))
        restored: list[_OpenGuard | None] = [None] * len(asides)
        for depth, index_and_aside in enumerate(asides):
            if index_and_aside is None:
                continue
            index, aside = index_and_aside
            inner_guard = state[index]
            if inner_guard is not None:
                number, inner_state = inner_guard
                reader_state = self._readers[number].leave(inner_state, aside, profile, child)
                restored[depth] = (number, reader_state)
        return tuple(restored)

    def _has_passed(self, open_guard: _OpenGuard | None) -> bool:
        """Whether the guard accepts what it has read."""
        if open_guard is None:
            return True
        number, reader_state = open_guard
        return bool(list(self._readers[number].finish(reader_state)))
