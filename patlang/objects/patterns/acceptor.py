"""Automata that tell whether a path meets the conditions of a restricted family."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.counter import Counter, FiniteCounter, LazyCounter, combine_counters
from patlang.support.comparisons import RELATIONS
from patlang.support.graphs import coarsest_partition, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The relation of -x to 0, for each relation of x to 0.
_MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

# A counter that never falls, and how its value must compare with 0.
MonotoneTest = tuple[Counter, str]
# The state of a test's counter, and its value so far. None once the test is sure to be passed.
_Progress = tuple[int, int] | None
# The progress of each test. None once one is sure to fail.
_State = tuple[_Progress, ...] | None


class Acceptor(Counter):
    """A counter without weights: its value is 0 on the paths it accepts and 1 on the others."""

    @cached_property
    def dead_state(self) -> int | None:
        """The state from which nothing is accepted. That of a lazy acceptor is the state None."""
        if self.is_lazy:
            return None
        for state, targets in enumerate(self.targets):
            if self.finals[state] and set(targets) == {state}:
                return state
        return None


class _FiniteAcceptor(FiniteCounter, Acceptor):
    """An acceptor given by tables."""


class _LazyAcceptor(LazyCounter, Acceptor):
    """An acceptor whose states hold a stack."""


def as_monotone_test(counter: Counter, relation: str, limits: Limits) -> MonotoneTest | None:
    """The condition `counter relation 0` as a test; None if the counter can both rise and fall."""
    if counter.nondecreasing_form:
        return counter.nondecreasing_form, relation
    negative = combine_counters([(-1, counter)], limits).nondecreasing_form
    if negative:
        return negative, _MIRRORED[relation]
    return None


def build_acceptor(
    steps: tuple[Step, ...], tests: Sequence[MonotoneTest], limits: Limits
) -> Acceptor:
    """The automaton of the paths that pass all the tests. It is minimal, unless a test is lazy."""
    alphabet = Alphabet.joint(steps, [counter.alphabet for counter, _ in tests], limits)
    machine = _AllTests(tests, alphabet)
    for counter, _ in tests:
        if isinstance(counter, LazyCounter):
            return _LazyAcceptor(
                alphabet, machine.start, machine.move, machine.final, counter.reason
            )
    return _minimal_acceptor(machine, alphabet, limits)


class _AllTests:
    """The counters of several tests, run side by side until each test is decided.

    No counter falls, so a positive value stays positive, which decides its test. Hence finite
    counters give finitely many states.
    """

    def __init__(self, tests: Sequence[MonotoneTest], alphabet: Alphabet) -> None:
        self._tests = tests
        # For each letter of the joint alphabet, the letter that each counter reads.
        self._letters = [
            [counter.alphabet.letter(step, height) for counter, _ in tests]
            for step, height in alphabet.letters
        ]
        self.start = self._decide([(counter.start, counter.initial) for counter, _ in tests])

    def after(self, state: _State, letter: int) -> _State:
        """The state after a letter."""
        if state is None:
            return None
        advanced: list[_Progress] = []
        for progress, (counter, _), counter_letter in zip(
            state, self._tests, self._letters[letter], strict=True
        ):
            if progress is None:
                advanced.append(None)
            else:
                counter_state, count = progress
                target, weight = counter.move(counter_state, counter_letter)
                advanced.append((target, count + weight))
        return self._decide(advanced)

    def move(self, state: _State, letter: int) -> tuple[_State, int]:
        """The same as a transition of a counter, with the weight 0."""
        return self.after(state, letter), 0

    def final(self, state: _State) -> int:
        """0 if a path that ends in this state passes every test, and otherwise 1."""
        if state is None:
            return 1
        for progress, (counter, relation) in zip(state, self._tests, strict=True):
            if progress is not None:
                counter_state, count = progress
                if not RELATIONS[relation](count + counter.final(counter_state), 0):
                    return 1
        return 0

    def _decide(self, progresses: Sequence[_Progress]) -> _State:
        """The state in which each test whose counter is positive has been decided."""
        state: list[_Progress] = []
        for progress, (_, relation) in zip(progresses, self._tests, strict=True):
            if progress is not None:
                _, count = progress
                if count > 0:
                    if not RELATIONS[relation](count, 0):
                        return None
                    progress = None
            state.append(progress)
        return tuple(state)


def _minimal_acceptor(machine: _AllTests, alphabet: Alphabet, limits: Limits) -> Acceptor:
    """The tables of the states that the machine can reach, with equivalent states merged."""
    letters = range(len(alphabet.letters))

    def successors(state: _State) -> list[_State]:
        return [machine.after(state, letter) for letter in letters]

    finals = []
    rows = []
    meter = Meter(limits, "states", "the automaton of the family's conditions is too large")
    for state, row in explore(machine.start, successors):
        meter.reach(max(row))
        finals.append(machine.final(state))
        rows.append(row)

    blocks = coarsest_partition(finals, rows)
    representatives = {block: state for state, block in enumerate(blocks)}.values()
    return _FiniteAcceptor(
        alphabet,
        targets=tuple(tuple(blocks[target] for target in rows[state]) for state in representatives),
        weights=((0,) * len(letters),) * len(representatives),
        finals=tuple(finals[state] for state in representatives),
        initial=0,
    )
