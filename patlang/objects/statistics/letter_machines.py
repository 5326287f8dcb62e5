"""The terms of words as finite machines that read a letter at a time.

They serve the codes that spell a word letter by letter. See docs/internals/alphabets.md.
"""

from __future__ import annotations

from collections import Counter as Multiset
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from patlang.objects.patterns.alphabet import Alphabet
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.partial_occurrences import (
    COMPLETE,
    OccurrenceFollower,
    PartialOccurrence,
)
from patlang.objects.patterns.product import Weight, WeightedAutomaton
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.statistics.aggregates import WordAggregate
from patlang.objects.statistics.tracker import OccurrenceWeight
from patlang.objects.statistics.word_terms import Records
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A few states may be slow to find if each is a large set: each that is allowed may move so many.
_OCCURRENCES_PER_STATE = 50

# Occurrences that have begun, each with the number of ways in which it has.
_Begun = frozenset[tuple[PartialOccurrence, int]]


class LetterMachine(NamedTuple):
    """A deterministic machine whose value on a word is the sum of its weights."""

    start: Hashable
    # The next state and a weight, from a state and a letter.
    move: Callable[[Any, int], tuple[Hashable, int]]
    # The weight that is added if the word ends in a state.
    final: Callable[[Any], int] = lambda state: 0


def letter_sum(weight: Callable[[int], int]) -> LetterMachine:
    """The machine of the sum of a weight for each letter."""
    return LetterMachine(None, lambda state, letter: (None, weight(letter)))


def chosen_letter(choose: Callable[[int, int], int], cap: int | None = None) -> LetterMachine:
    """The machine of one letter of the word, or of `cap` if that is less. It is 0 without a letter.

    `choose` says which to keep, of the one chosen so far and the next letter.
    """

    def move(chosen: int | None, letter: int) -> tuple[int, int]:
        if cap is not None:
            letter = min(letter, cap)
        return letter if chosen is None else choose(chosen, letter), 0

    return LetterMachine(None, move, lambda chosen: chosen or 0)


def record_machine(records: Records) -> LetterMachine:
    """The machine of a number of records. A state has the letters that are records so far.

    From the left, only the latest of them is kept. From the right, a new letter is always one, and
    ends those that it reaches.
    """

    def beats(letter: int, rival: int) -> bool:
        return letter > rival if records.maxima else letter < rival

    def move_from_left(best: int | None, letter: int) -> tuple[int, int]:
        if best is None or beats(letter, best):
            return letter, 1
        return best, 0

    def move_from_right(standing: tuple[int, ...], letter: int) -> tuple[tuple[int, ...], int]:
        return (*(record for record in standing if beats(record, letter)), letter), 0

    if records.from_left:
        return LetterMachine(None, move_from_left)
    return LetterMachine((), move_from_right, len)


def surjection_machine(letters: range) -> LetterMachine:
    """The machine that is 1 if each of the letters occurs. A state has those that have not yet."""
    return LetterMachine(
        frozenset(letters),
        lambda missing, letter: (missing - {letter}, 0),
        lambda missing: int(not missing),
    )


def injection_machine() -> LetterMachine:
    """The machine that is 1 if no letter occurs twice. A state has the letters so far, or None."""

    def move(seen: frozenset[int] | None, letter: int) -> tuple[frozenset[int] | None, int]:
        if seen is None or letter in seen:
            return None, 0
        return seen | {letter}, 0

    return LetterMachine(frozenset(), move, lambda seen: int(seen is not None))


def compares_neighbours(counter: MoveCounter) -> bool:
    """Whether a pattern asks anything of the difference from one letter to the next."""
    return len(set(counter.pattern.step_table)) > 1


def move_machine(counter: MoveCounter) -> LetterMachine:
    """The machine of a pattern of moves. A state has that of its counter, and the latest letter."""
    keeps_letter = compares_neighbours(counter)

    def move(reading: tuple[int, int | None], letter: int) -> tuple[tuple[int, int], int]:
        state, previous = reading
        difference = None if previous is None else letter - previous
        state, weight = counter.move(state, difference, letter)
        return (state, letter if keeps_letter else 0), weight

    def final(reading: tuple[int, int | None]) -> int:
        state, _ = reading
        return counter.initial + counter.final(state)

    return LetterMachine((counter.start, None), move, final)


def order_pattern_machine(
    pattern: OrderPattern, letters: range, limits: Limits, cap: int | None = None
) -> LetterMachine:
    """The machine of the count of a pattern, or with a `cap` of the lesser of that and the cap.

    This is the subset construction with multiplicities, which may be capped as the count is. So its
    states are finitely many if there is a cap, or if the pattern is consecutive.
    """
    follower = OccurrenceFollower(pattern, letters)
    meter = Meter(limits, "states", "the counting automaton is too large", _OCCURRENCES_PER_STATE)
    full: _Begun = frozenset([(COMPLETE, cap or 0)])

    def move(begun: _Begun, letter: int) -> tuple[_Begun, int]:
        meter.spend(len(begun))
        ways: Multiset[PartialOccurrence] = Multiset()
        for partial, count in begun:
            for successor in follower.successors(partial, letter):
                ways[successor] += count
        if cap is None:
            completed = ways.pop(COMPLETE, 0)
            return frozenset(ways.items()), completed
        if ways[COMPLETE] >= cap:
            return full, 0
        if cap == 1:
            return frozenset((partial, 1) for partial in ways if not is_outdone(partial, ways)), 0
        return frozenset((partial, min(count, cap)) for partial, count in ways.items()), 0

    def is_outdone(partial: PartialOccurrence, others: Multiset[PartialOccurrence]) -> bool:
        """Whether it can be forgotten, as only the first occurrence matters."""
        return any(other != partial and follower.outdoes(other, partial) for other in others)

    return LetterMachine(
        frozenset([(follower.start, 1)]), move, lambda begun: dict(begun).get(COMPLETE, 0)
    )


class PatternRuns(WeightedAutomaton):
    """The automaton with one accepting run for each occurrence of an order pattern.

    It reads a step for each letter, in the order of `letters`. All its weights are 0.
    """

    initial = (0, 0, 0)
    # It measures nothing: the runs are only counted.
    gauge = OccurrenceWeight()

    def __init__(self, pattern: OrderPattern, letters: range, alphabet: Alphabet) -> None:
        self._follower = OccurrenceFollower(pattern, letters)
        super().__init__(self._follower.start, alphabet, False)

    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        successors = self._follower.successors(self.states[state], self._follower.letters[step])
        return [(self.number(successor), self.initial) for successor in successors]

    def final(self, state: int) -> Weight | None:
        return self.initial if self.states[state] == COMPLETE else None


class MeasuredRuns(PatternRuns):
    """The runs of the pattern of a sum such as `sum(position at 21)`. Each weighs its summand."""

    # The weights are added up, and not just the runs.
    gauge = OccurrenceWeight(before=True, inside=True)

    def __init__(
        self, total: WordAggregate, pattern: OrderPattern, letters: range, alphabet: Alphabet
    ) -> None:
        super().__init__(pattern, letters, alphabet)
        self._total = total

    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        letter = self._follower.letters[step]
        return [
            (target, (0, 0, self._share(self.states[state], letter, self.states[target])))
            for target, _ in super().moves(state, step, height)
        ]

    def _share(self, before: PartialOccurrence, letter: int, after: PartialOccurrence) -> int:
        """What a letter adds to the summand, in a run that goes from `before` to `after`."""
        unbegun = self._follower.start
        is_taken = len(after) < len(before)
        at_start = self._total.where == "at"
        if self._total.measure == "length":
            return int(is_taken)
        if self._total.measure == "position":
            return int(after == unbegun if at_start else before != COMPLETE)
        is_at_that_end = before == unbegun if at_start else after == COMPLETE
        return letter if is_taken and is_at_that_end else 0
