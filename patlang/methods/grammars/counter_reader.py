"""Counters as a reader of grammars: their states, and as much of the height as they need."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from patlang.methods.grammars.height_bounds import HeightBounds
from patlang.objects.patterns.product import Weight, WeightedAutomaton
from patlang.objects.statistics.pushdown import restore_shelves, set_aside_shelves
from patlang.support.errors import NotApplicableError

# The machine's state, and a height that no test can tell from the true one. The height is None
# if it is lost, after a nonterminal whose paths do not all rise alike.
CounterReaderState = tuple[int, int | None]


class CounterReader:
    """A `Reader` that runs a machine on the steps of a path and their heights.

    The height, and the machine's stack if it has one, can grow without end. But the paths of a
    nonterminal see only a bounded part of them, so `enter` sets the rest aside.
    """

    def __init__(self, machine: WeightedAutomaton) -> None:
        self.steps = machine.alphabet.steps
        self.start: CounterReaderState = (0, 0)
        self.initial = machine.initial
        self._machine = machine
        self._step_numbers = {step.name: i for i, step in enumerate(self.steps)}
        self._window = machine.alphabet.window
        # Without a test of a level, the height matters only modulo something.
        self._tests_levels = any(test.relation != "mod" for test in machine.alphabet.tests)

    def step(
        self, state: CounterReaderState, name: str
    ) -> Iterator[tuple[CounterReaderState, Weight]]:
        """Each move of the machine on the step of this name, with the height that is kept."""
        machine_state, height = state
        if name not in self._step_numbers:
            return
        if height is None:
            raise NotApplicableError("a height is tested after a part whose rise varies")
        number = self._step_numbers[name]
        height += self.steps[number].rise
        kept_height = height if self._tests_levels else height % self._window.modulus
        for next_state, weight in self._machine.moves(machine_state, number, height):
            yield (next_state, kept_height), weight

    def finish(self, state: CounterReaderState) -> Iterator[Weight]:
        machine_state, _ = state
        weight = self._machine.final(machine_state)
        if weight is not None:
            yield weight

    def enter(
        self, state: CounterReaderState, profile: HeightBounds, child: int
    ) -> tuple[CounterReaderState, CounterReaderState]:
        """The state in which to read the child, and the true state, which is set aside.

        A child that stays clear of every level tested is moved as near to them as it can be. Of
        a stack it gets only as much as it can fall.
        """
        machine_state, height = state
        if self._tests_levels and height is not None:
            window = self._window
            if height > window.high and height + profile.dips[child] > window.high:
                dip = int(profile.dips[child])
                height = window.fold(height + dip) - dip
            elif height < window.low and height + profile.peaks[child] < window.low:
                peak = int(profile.peaks[child])
                height = window.fold(height + peak) - peak
        machine = self._machine
        if machine.has_stack:
            if self._tests_levels and profile.peaks[child] == -profile.dips[child] == inf:
                raise NotApplicableError("brackets and heights are both tested, with no floor")
            machine_state = machine.number(
                set_aside_shelves(machine.states[machine_state], -profile.dips[child])
            )
        return (machine_state, height), state

    def leave(
        self,
        state: CounterReaderState,
        before: CounterReaderState,
        profile: HeightBounds,
        child: int,
    ) -> CounterReaderState:
        """The true state after the child, from the true state `before` it."""
        machine_state, height = state
        machine_state_before, height_before = before
        machine = self._machine
        if machine.has_stack:
            inner = machine.states[machine_state]
            outer = machine.states[machine_state_before]
            whole = restore_shelves(inner, outer, -profile.dips[child], -profile.later_dips[child])
            machine_state = machine.number(whole)
        if self._tests_levels:
            rise = profile.rises[child]
            height = None if height_before is None or rise is None else height_before + rise
        return machine_state, height
