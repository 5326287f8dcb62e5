"""Counters: automata with integer weights, the one form of a statistic that every engine reads."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, ClassVar, NamedTuple, TypeVar

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.marked_automaton import build_marked_automaton
from patlang.objects.patterns.pattern import Pattern
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.graphs import coarsest_partition, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

_TOO_LARGE = "the counting automaton is too large"
# A few states may be slow to find if each is a large set: each that is allowed may move so many.
_MARKINGS_PER_STATE = 200

State = TypeVar("State", bound=Hashable)
# A number for each state and each letter.
TransitionTable = tuple[tuple[int, ...], ...]
# States of a marked automaton, each with the number of markings that lead to it.
_FrozenMarkings = frozenset[tuple[int, int]]


def why_memory_is_unbounded(
    statistic: object, remembered: str = "any number of unfinished occurrences"
) -> str:
    """The reason to give users when a statistic has no finite counter."""
    return f"{statistic} cannot be computed step by step without remembering {remembered}"


class Counter(ABC):
    """A deterministic automaton that computes a statistic, by a weight on each transition.

    Its value on a path is `initial`, plus the weights passed, plus the `final` weight of the last
    state. For example, the counter of peaks remembers whether the last step was U, and has the
    weight 1 for a D from that state.

    Any counter can be run from `start` by `move` and `final`. Only a `FiniteCounter` has tables;
    an engine that asks a `LazyCounter` for one thereby gives up.
    """

    alphabet: Alphabet
    targets: TransitionTable
    weights: TransitionTable
    finals: tuple[int, ...]
    initial: int
    start: Any = 0

    # Whether it is a `LazyCounter`.
    is_lazy: ClassVar[bool] = False
    # The sign of an `ExtremeCounter`, and 0 for a counter that adds up its weights.
    extreme_sign: int = 0

    @abstractmethod
    def move(self, state: Any, letter: int) -> tuple[Any, int]:
        """The state after a letter, and the weight of that transition."""

    @abstractmethod
    def final(self, state: Any) -> int:
        """The weight that is added if the path ends in this state."""

    @property
    @abstractmethod
    def nondecreasing_form(self) -> Counter | None:
        """The same function with no negative weight or final, if there is such a form."""

    @property
    def summands(self) -> Sequence[tuple[int, Counter]]:
        """The counters that it runs side by side and adds up, each with its coefficient."""
        return [(1, self)]

    def __call__(self, path: str) -> int:
        """Its value on a path, read from the tables."""
        state = 0
        total = self.initial
        for letter in self.alphabet.letters_of_path(path):
            total += self.weights[state][letter]
            state = self.targets[state][letter]
        return total + self.finals[state]


@dataclass(frozen=True, eq=False)
class FiniteCounter(Counter):
    """A counter given by tables. Its states are numbers, and it starts in the state 0."""

    alphabet: Alphabet
    targets: TransitionTable
    weights: TransitionTable
    finals: tuple[int, ...]
    initial: int

    def move(self, state: int, letter: int) -> tuple[int, int]:
        return self.targets[state][letter], self.weights[state][letter]

    def final(self, state: int) -> int:
        return self.finals[state]

    @cached_property
    def nondecreasing_form(self) -> Counter | None:
        """The same function with no negative weight or final, if there is such a form.

        It counts each unit as soon as nothing can take it back. The algorithm of Bellman and Ford
        finds the least that can still be added from each state; a negative cycle leaves none.
        """
        least_to_come = list(self.finals)
        edges = [
            (state, target, weight)
            for state in reversed(range(len(least_to_come)))
            for target, weight in zip(self.targets[state], self.weights[state], strict=True)
        ]
        # A path without a cycle cannot lose more than this.
        floor = min(least_to_come) + sum(min(0, *row) for row in self.weights)
        for _ in range(len(least_to_come) + 1):
            last_round = list(least_to_come)
            for state, target, weight in edges:
                least_to_come[state] = min(least_to_come[state], weight + least_to_come[target])
            if least_to_come == last_round:
                return self._push_weights(least_to_come)
            if min(least_to_come) < floor:
                break
        return None

    def minimise(self) -> FiniteCounter:
        """The counter of the same function with the fewest states."""
        # Once every final is 0 the weights are canonical, so equal states have equal rows.
        pushed = self._push_weights(self.finals)
        blocks = coarsest_partition(pushed.weights, pushed.targets)
        representatives = {block: state for state, block in enumerate(blocks)}.values()
        targets = tuple(
            tuple(blocks[target] for target in self.targets[state]) for state in representatives
        )
        weights = tuple(pushed.weights[state] for state in representatives)
        finals = (0,) * len(representatives)
        return FiniteCounter(self.alphabet, targets, weights, finals, pushed.initial)

    def _push_weights(self, potentials: Sequence[int]) -> FiniteCounter:
        """The same function, with each state's potential counted already on the way to it."""
        weights = tuple(
            tuple(
                weight + potentials[target] - potential
                for target, weight in zip(targets, row, strict=True)
            )
            for potential, targets, row in zip(potentials, self.targets, self.weights, strict=True)
        )
        finals = tuple(
            final - potential for final, potential in zip(self.finals, potentials, strict=True)
        )
        initial = self.initial + potentials[0]
        return FiniteCounter(self.alphabet, self.targets, weights, finals, initial)


class LazyCounter(Counter):
    """A counter with infinitely many states, as they hold a stack or a number.

    Its transitions are computed when they are needed, so only a `Product` can run it. To ask it
    for a table raises `NotApplicableError` with the `reason`.
    """

    is_lazy = True
    initial = 0

    def __init__(
        self,
        alphabet: Alphabet,
        start: Hashable,
        move: Callable[[Any, int], tuple[Hashable, Any]],
        final: Callable[[Any], Any],
        reason: str,
    ) -> None:
        self.alphabet = alphabet
        self.start = start
        self._move = move
        self._final = final
        # Why the statistic has no finite counter, in words for the user.
        self.reason = reason

    def move(self, state: Any, letter: int) -> tuple[Any, Any]:
        return self._move(state, letter)

    def final(self, state: Any) -> Any:
        return self._final(state)

    @property
    def nondecreasing_form(self) -> Counter | None:
        """Itself: a count of occurrences never falls, and no other kind is asked."""
        return self

    @property
    def targets(self) -> TransitionTable:  # type: ignore[override]
        raise NotApplicableError(self.reason)

    @property
    def weights(self) -> TransitionTable:  # type: ignore[override]
        raise NotApplicableError(self.reason)

    @property
    def finals(self) -> tuple[int, ...]:  # type: ignore[override]
        raise NotApplicableError(self.reason)


class Candidate(NamedTuple):
    """A weight that is not added: the value becomes `number`, unless it is greater already."""

    number: int


class ExtremeCounter(LazyCounter):
    """A counter of a maximum, if `sign` is 1, or of a minimum, if it is -1.

    Each weight is a `Candidate`, or 0 if there is none. The value is `sign` times the greatest
    candidate on the path, and 0 on a path that has none.
    """

    def __init__(
        self,
        alphabet: Alphabet,
        start: Hashable,
        move: Callable[[Any, int], tuple[Hashable, Candidate | int]],
        final: Callable[[Any], Candidate | int],
        reason: str,
        sign: int,
    ) -> None:
        super().__init__(alphabet, start, move, final, reason)
        self.extreme_sign = sign


class _LazySum(LazyCounter):
    """An integer combination of counters, some of them lazy. A state has a state of each."""

    def __init__(self, terms: Sequence[tuple[int, Counter]], limits: Limits) -> None:
        flat = [
            (outer * inner, summand)
            for outer, counter in terms
            for inner, summand in counter.summands
        ]
        lazy = [(factor, counter) for factor, counter in flat if isinstance(counter, LazyCounter)]
        finite = [(factor, counter) for factor, counter in flat if not counter.is_lazy]
        self._summands: list[tuple[int, Counter]] = [*lazy]
        self._is_rising = all(factor > 0 for factor, _ in lazy)
        if finite:
            merged = combine_counters(finite, limits)
            self._summands.append((1, merged.nondecreasing_form or merged))
            if merged.nondecreasing_form is None:
                self._is_rising = False
        self.initial = sum(factor * counter.initial for factor, counter in self._summands)

        _, first_lazy = lazy[0]
        alphabets = [counter.alphabet for _, counter in self._summands]
        alphabet = Alphabet.joint(first_lazy.alphabet.steps, alphabets, limits)
        start = tuple(counter.start for _, counter in self._summands)
        super().__init__(alphabet, start, self._move_all, self._add_finals, first_lazy.reason)

    @property
    def nondecreasing_form(self) -> Counter | None:
        return self if self._is_rising else None

    @property
    def summands(self) -> Sequence[tuple[int, Counter]]:
        return self._summands

    def _move_all(self, states: tuple[Any, ...], letter: int) -> tuple[tuple[Any, ...], int]:
        step, height = self.alphabet.letters[letter]
        targets = []
        total = 0
        for (factor, counter), state in zip(self._summands, states, strict=True):
            target, weight = counter.move(state, counter.alphabet.letter(step, height))
            targets.append(target)
            total += factor * weight
        return tuple(targets), total

    def _add_finals(self, states: tuple[Any, ...]) -> int:
        return sum(
            factor * counter.final(state)
            for (factor, counter), state in zip(self._summands, states, strict=True)
        )


def build_counter(
    alphabet: Alphabet,
    start: State,
    move: Callable[[State, int], tuple[State, int]],
    final: Callable[[State], int],
    limits: Limits,
) -> Counter:
    """The minimal counter of a machine with finitely many states.

    `move` takes a state and a letter to the next state and a weight. `final` gives the weight that
    is added at the end of the path.
    """
    letters = range(len(alphabet.letters))
    targets = []
    weights = []
    finals = []

    def successors(state: State) -> Iterator[State]:
        next_states, row_of_weights = zip(*[move(state, letter) for letter in letters], strict=True)
        weights.append(row_of_weights)
        return iter(next_states)

    meter = Meter(limits, "states", _TOO_LARGE)
    for state, row in explore(start, successors):
        meter.reach(max(row))
        targets.append(tuple(row))
        finals.append(final(state))
    return FiniteCounter(alphabet, tuple(targets), tuple(weights), tuple(finals), 0).minimise()


def step_weight_counter(
    steps: tuple[Step, ...], weights: Sequence[int], constant: int = 0
) -> Counter:
    """The counter with one state that adds a fixed weight for each kind of step, and a constant."""
    targets = ((0,) * len(steps),)
    return FiniteCounter(Alphabet(steps), targets, (tuple(weights),), (0,), constant)


def pattern_counter(
    pattern: Pattern, steps: tuple[Step, ...], limits: Limits, cap: int | None = None
) -> Counter:
    """The counter of a regular pattern. With a `cap`, that of the lesser of its count and the cap.

    The second always exists, since to cap a sum one may first cap its terms. The first does not if
    unboundedly many occurrences can be in doubt.
    """
    outcome = _counter_or_failure(pattern, steps, limits, cap)
    if isinstance(outcome, GiveUpError):
        raise type(outcome)(*outcome.args)
    return outcome


@lru_cache(maxsize=4096)
def _counter_or_failure(
    pattern: Pattern, steps: tuple[Step, ...], limits: Limits, cap: int | None
) -> Counter | GiveUpError:
    """The counter of a pattern, or the error that says why there is none, to be remembered too.

    This is the subset construction with multiplicities: a state says how many markings of the path
    so far lead to each state of the marked automaton. A marking that can no longer fail leaves the
    state, and becomes the weight of the transition.
    """
    automaton = build_marked_automaton(pattern, steps, limits)
    sure = automaton.sure_state
    meter = Meter(limits, "states", _TOO_LARGE, _MARKINGS_PER_STATE)

    def move(state: _FrozenMarkings, letter: int) -> tuple[_FrozenMarkings, int]:
        meter.spend(len(state))
        markings = automaton.read(dict(state), [letter])
        if cap:
            if sure is not None and markings.get(sure, 0) >= cap:
                return frozenset(), cap
            return frozenset((target, min(count, cap)) for target, count in markings.items()), 0
        now_sure = 0 if sure is None else markings.pop(sure, 0)
        if max(markings.values(), default=0) > len(automaton.moves) ** 2:
            raise NotApplicableError(why_memory_is_unbounded(pattern))
        return frozenset(markings.items()), now_sure

    def final(state: _FrozenMarkings) -> int:
        count = automaton.count_accepted(dict(state))
        return min(count, cap) if cap else count

    try:
        return build_counter(automaton.alphabet, frozenset([(0, 1)]), move, final, limits)
    except GiveUpError as error:
        return error.with_traceback(None)


def combine_counters(terms: Sequence[tuple[int, Counter]], limits: Limits) -> Counter:
    """The counter of an integer combination of counters. It is minimal, unless one is lazy."""
    match terms:
        case [(1, counter)]:
            return counter
        case _ if any(counter.is_lazy for _, counter in terms):
            return _LazySum(terms, limits)
        case [(coefficient, counter)]:
            return _combine_two(coefficient, counter, 0, counter, limits)
        case [(left_coefficient, left), (right_coefficient, right)]:
            return _combine_two(left_coefficient, left, right_coefficient, right, limits)
        case []:
            raise ValueError("a combination needs a counter, to know its steps")
    # Minimising each half first keeps the product small.
    half = len(terms) // 2
    left = combine_counters(terms[:half], limits)
    right = combine_counters(terms[half:], limits)
    return _combine_two(1, left, 1, right, limits)


def _combine_two(a: int, left: Counter, b: int, right: Counter, limits: Limits) -> Counter:
    """The minimal counter of a * left + b * right, from their product automaton."""
    alphabet = Alphabet.joint(left.alphabet.steps, [left.alphabet, right.alphabet], limits)
    letter_pairs = [
        (left.alphabet.letter(step, height), right.alphabet.letter(step, height))
        for step, height in alphabet.letters
    ]
    constant = a * left.initial + b * right.initial

    def move(states: tuple[int, int], letter: int) -> tuple[tuple[int, int], int]:
        left_state, right_state = states
        i, j = letter_pairs[letter]
        weight = a * left.weights[left_state][i] + b * right.weights[right_state][j]
        return (left.targets[left_state][i], right.targets[right_state][j]), weight

    def final(states: tuple[int, int]) -> int:
        left_state, right_state = states
        return constant + a * left.finals[left_state] + b * right.finals[right_state]

    return build_counter(alphabet, (0, 0), move, final, limits)
