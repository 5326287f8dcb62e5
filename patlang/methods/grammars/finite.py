"""Counters as a reader of grammars: their states, and as much of the height as they need."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from patlang.methods.grammars.profile import Profile
from patlang.objects.patterns.product import Machine, Weight
from patlang.objects.statistics.stacked import cut, joined
from patlang.support.errors import NotApplicableError

# The product's state, and a height that no test can tell from the true one. None if it is lost.
_State = tuple[int, int | None]


class FiniteReader:
    def __init__(self, product: Machine) -> None:
        self._product = product
        self.steps = product.alphabet.steps
        self.start: _State = (0, 0)
        self.initial = product.initial
        self._index = {step.name: i for i, step in enumerate(self.steps)}
        self._window = product.alphabet.window
        # Without a test of a level, the height matters only modulo something.
        self._levels = any(test.relation != "mod" for test in product.alphabet.tests)

    def step(self, state: _State, name: str) -> Iterator[tuple[_State, Weight]]:
        own, height = state
        if name not in self._index:
            return
        if height is None:
            raise NotApplicableError("a height is tested after a part whose rise varies")
        index = self._index[name]
        height += self.steps[index].rise
        for after, weight in self._product.moves(own, index, height):
            yield (after, height if self._levels else height % self._window.modulus), weight

    def finish(self, state: _State) -> Iterator[Weight]:
        if (weight := self._product.final(state[0])) is not None:
            yield weight

    def enter(self, state: _State, profile: Profile, child: int) -> tuple[_State, _State]:
        """A child that stays clear of every level tested is moved as near to them as it can be.

        Of a stack it gets only as much as it can fall.
        """
        own, height = state
        near = height
        if self._levels and height is not None:
            low, high, _ = self._window
            if height > high and height + (dip := profile.dips[child]) > high:
                near = self._window.fold(height + int(dip)) - int(dip)
            elif height < low and height + (peak := profile.peaks[child]) < low:
                near = self._window.fold(height + int(peak)) - int(peak)
        if (machine := self._product).stacked:
            if self._levels and profile.peaks[child] == -profile.dips[child] == inf:
                raise NotApplicableError("brackets and heights are both tested, with no floor")
            own = machine.number(cut(machine.states[own], -profile.dips[child]))
        return (own, near), state

    def leave(self, state: _State, before: _State, profile: Profile, child: int) -> _State:
        own, height = state
        if (machine := self._product).stacked:
            stacks = machine.states[own], machine.states[before[0]]
            own = machine.number(joined(*stacks, -profile.dips[child], -profile.later[child]))
        if self._levels:
            rise = profile.rises[child]
            height = None if before[1] is None or rise is None else before[1] + rise
        return own, height
