"""Weighted automata whose states are found as they are needed, and the product of counters."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any

from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.alphabet import Alphabet
from patlang.objects.patterns.counter import Counter
from patlang.support.limits import Limits

# What is added to each of several statistics. That of an `ExtremeCounter` may be a `Candidate`.
Weight = tuple[int, ...]


class WeightedAutomaton(ABC):
    """A weighted automaton, perhaps not deterministic, whose states are numbered as they are met.

    It starts in the state 0, with the weight `initial`.
    """

    initial: Weight

    def __init__(self, start: Hashable, alphabet: Alphabet, stacked: bool) -> None:
        self.alphabet = alphabet
        # Whether its states may hold a stack, so that there can be infinitely many.
        self.has_stack = stacked
        # What each number stands for.
        self.states: list[Any] = [start]
        self._numbers = {start: 0}

    def number(self, state: Hashable) -> int:
        """The number of a state. One that is new gets the next number."""
        number = self._numbers.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
        return number

    @abstractmethod
    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        """The target and the weight of each way to read a step that ends at `height`."""

    @abstractmethod
    def final(self, state: int) -> Weight | None:
        """The weight that is added if the path ends in this state; None if it is not accepted."""


class CounterProduct(WeightedAutomaton):
    """Several counters run side by side, on the paths that a guard accepts.

    A state has a state of each counter and, last, of the guard. A weight has one of each counter.
    """

    def __init__(self, counters: Sequence[Counter], guard: Acceptor | None, limits: Limits) -> None:
        self._counters = counters
        self._guard = guard
        self._automata = [*counters, guard] if guard else [*counters]
        alphabets = [automaton.alphabet for automaton in self._automata]
        super().__init__(
            start=tuple(automaton.start for automaton in self._automata),
            alphabet=Alphabet.joint(alphabets[0].steps, alphabets, limits),
            stacked=any(automaton.is_lazy for automaton in self._automata),
        )
        self.initial = tuple(counter.initial for counter in counters)
        self._known_moves: dict[tuple[int, int], tuple[int, Weight] | None] = {}

    def move(self, state: int, step: int, height: int) -> tuple[int, Weight] | None:
        """The target and the weight of a step that ends at `height`; None if the guard is dead."""
        key = state, self.alphabet.letter(step, height)
        if key not in self._known_moves:
            self._known_moves[key] = self._compute_move(state, step, height)
        return self._known_moves[key]

    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        move = self.move(state, step, height)
        return [move] if move else []

    def final(self, state: int) -> Weight | None:
        components = self.states[state]
        if self._guard and self._guard.final(components[-1]):
            return None
        return tuple(
            counter.final(component)
            for counter, component in zip(self._counters, components, strict=False)
        )

    def _compute_move(self, state: int, step: int, height: int) -> tuple[int, Weight] | None:
        moves = [
            automaton.move(component, automaton.alphabet.letter(step, height))
            for automaton, component in zip(self._automata, self.states[state], strict=True)
        ]
        targets, weights = zip(*moves, strict=True)
        if self._guard is not None and targets[-1] == self._guard.dead_state:
            return None
        return self.number(targets), weights[: len(self._counters)]
