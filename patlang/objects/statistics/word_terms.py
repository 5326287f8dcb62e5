"""The kinds of term that read a word from letter to letter: patterns of moves, ends and records.

A code is asked for the counter of a `MoveCounter`, an `EndLetter` or a `Records`.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap
from typing import TYPE_CHECKING

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.word_pattern import MoveCounter, WordPattern
from patlang.objects.statistics import wording
from patlang.objects.statistics.capabilities import (
    CountedMarkings,
    HasClippedCounter,
    HasCountedMarkings,
    HasOccurrenceAutomaton,
    HasPresenceCounter,
    HasTransferCounter,
)
from patlang.objects.statistics.evaluation import finite_counter
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.term import (
    LOOSE_AFTER_COEFFICIENT,
    TIGHT,
    PatternTerm,
    Setting,
    Term,
)
from patlang.support.errors import GiveUpError, NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.spellings import Object
    from patlang.objects.statistics.batch import Batch
    from patlang.objects.statistics.pushdown import OccurrenceAutomaton


def letters_of(word: Object) -> Sequence[int]:
    """An object that is known to be a word."""
    assert not isinstance(word, str)
    return word


@dataclass(frozen=True)
class WordFactorCount(PatternTerm, HasPresenceCounter, HasClippedCounter):
    """The number of factors of a word that match a pattern of moves, such as `DF*U`."""

    pattern: WordPattern
    on = "words"

    def __str__(self) -> str:
        return str(self.pattern)

    @property
    def looseness(self) -> int:
        return LOOSE_AFTER_COEFFICIENT if isinstance(self.pattern.pattern, p.Either) else TIGHT

    def in_words(self) -> str:
        return wording.describe_word_pattern(self.pattern)

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        automaton = self.pattern.marked_automaton(setting.limits)
        symbols = self.pattern.symbols(automaton.alphabet, letters_of(path_or_word))
        return automaton.count_accepted(automaton.read({0: 1}, symbols))

    def values(self, batch: Batch, setting: Setting) -> Array:
        from patlang.objects.patterns import scan
        from patlang.objects.patterns.word_scan import symbols_of_words

        automaton = self.pattern.marked_automaton(setting.limits)
        symbols = symbols_of_words(self.pattern, automaton.alphabet, batch.data)
        exact = self._exact_counter(setting)
        if exact is None:
            return scan.count_markings(automaton, symbols)
        return scan.count_packed(exact.counter, scan.pack(automaton.alphabet, symbols))

    def counter(self, setting: Setting) -> Counter:
        if setting.counter_on_code is None:
            return setting.read_off(self)
        return setting.read_off(self.pattern.move_counter(setting.limits))

    def presence_counter(self, setting: Setting) -> Counter:
        return setting.read_off(self.pattern.move_counter(setting.limits, cap=1))

    def clipped_counter(self, setting: Setting, low: int, high: int) -> Counter:
        exact = self._exact_counter(setting)
        return setting.read_off(exact or self.pattern.move_counter(setting.limits, max(1, high)))

    def occurrence_positions(
        self, path_or_word: Object, setting: Setting
    ) -> Iterator[Sequence[int]]:
        automaton = self.pattern.marked_automaton(setting.limits)
        symbols = self.pattern.symbols(automaton.alphabet, letters_of(path_or_word))
        return starmap(range, automaton.spans(symbols))

    def occurrence_masks(
        self, batch: Batch, setting: Setting
    ) -> Iterable[tuple[tuple[int, ...], Array]]:
        from patlang.objects.patterns import scan
        from patlang.objects.patterns.word_scan import symbols_of_words

        automaton = self.pattern.marked_automaton(setting.limits)
        symbols = symbols_of_words(self.pattern, automaton.alphabet, batch.data)
        return scan.occurrence_masks(automaton, symbols)

    @property
    def example(self) -> Object | None:
        return self.pattern.small_example

    def least_length(self, setting: Setting) -> int:
        return self.pattern.least_length(setting.limits)

    def _exact_counter(self, setting: Setting) -> MoveCounter | None:
        """The counter of its occurrences, if it has one within the limits."""
        try:
            return self.pattern.move_counter(setting.limits)
        except GiveUpError:
            return None


class _LetterTerm(
    Term, HasClippedCounter, HasOccurrenceAutomaton, HasCountedMarkings, HasTransferCounter
):
    """A term that, on the heights of an excursion, may be the count of a pattern of the path."""

    on = "words"

    @abstractmethod
    def _as_count_of_steps(self, setting: Setting) -> FactorCount | None:
        """That count, if there is one, given that the word is the heights of an excursion."""

    def _on_path(self, setting: Setting) -> FactorCount | None:
        if setting.letter_step and setting.is_excursion:
            return self._as_count_of_steps(setting)
        return None

    def counter(self, setting: Setting) -> Counter:
        count = self._on_path(setting)
        counter = finite_counter(count, setting) if count else None
        return counter or setting.read_off(self)

    def clipped_counter(self, setting: Setting, low: int, high: int) -> Counter:
        count = self._on_path(setting)
        return count.clipped_counter(setting, low, high) if count else self.counter(setting)

    def occurrence_automaton(self, setting: Setting) -> OccurrenceAutomaton:
        count = self._on_path(setting)
        if count is None:
            self.counter(setting)  # If this fails too, its reason tells the user more.
            raise NotApplicableError(f"{self} is not a sum over occurrences")
        return count.occurrence_automaton(setting)

    def counted_markings(self, setting: Setting) -> CountedMarkings | None:
        count = self._on_path(setting)
        return count.counted_markings(setting) if count else None

    def transfer_counter(self, setting: Setting) -> Counter:
        count = self._on_path(setting)
        return count.transfer_counter(setting) if count else self.counter(setting)


def _gap(setting: Setting) -> p.Pattern:
    """The pattern of any number of steps that give no letter."""
    return p.Repeat(p.UnitSteps(setting.letter_step, negated=True), 0, None, maximal=False)


def _last_falls(setting: Setting, skipped: int) -> FactorCount | None:
    """The count of the falls after the last letter's step, but for the first few.

    An excursion does not rise there, so this tells a height. It is None unless each fall is by 1.
    """
    steps = setting.steps or ()
    if min(step.rise for step in steps) != -1:
        return None
    letter = p.UnitSteps(setting.letter_step)
    fall = p.UnitSteps("".join(step.name for step in steps if step.rise < 0))
    gap = _gap(setting)
    before = p.concatenate(letter, gap, *[fall, gap] * skipped)
    no_later_letter = p.Lookaround(p.concatenate(gap, letter), behind=False, negated=True)
    return FactorCount(
        p.concatenate(p.Lookaround(before, behind=True, negated=False), fall, no_later_letter)
    )


@dataclass(frozen=True)
class EndLetter(_LetterTerm):
    """The first or the last letter of a word, and 0 on the empty word."""

    is_last: bool

    def __str__(self) -> str:
        return "last_letter" if self.is_last else "first_letter"

    def in_words(self) -> str:
        return f"the {'last' if self.is_last else 'first'} letter; or 0"

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        word = letters_of(path_or_word)
        return word[-1 if self.is_last else 0] if word else 0

    def values(self, batch: Batch, setting: Setting) -> Array:
        import numpy as np

        if len(batch.data) == 0:
            return np.zeros(len(batch), np.int8)
        letters: Array = batch.data[-1 if self.is_last else 0]
        return letters

    def _as_count_of_steps(self, setting: Setting) -> FactorCount | None:
        """The last letter is the number of the last falls, but for those that undo its own step."""
        (rise,) = (step.rise for step in setting.steps or () if step.name == setting.letter_step)
        return _last_falls(setting, skipped=rise) if self.is_last and rise >= 0 else None


@dataclass(frozen=True)
class Records(_LetterTerm):
    """The number of letters that are greater, or less, than all the letters on one side of them."""

    # Whether a letter is compared with those before it.
    from_left: bool
    # Whether it must be greater than them.
    maxima: bool

    def __str__(self) -> str:
        direction = "left_to_right" if self.from_left else "right_to_left"
        return f"{direction}_{'maxima' if self.maxima else 'minima'}"

    def in_words(self) -> str:
        relation = "greater" if self.maxima else "less"
        side = "before" if self.from_left else "after"
        return f"the number of letters that are {relation} than all the letters {side} them"

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        word = letters_of(path_or_word)
        sign = 1 if self.maxima else -1
        records: list[int] = []
        for letter in word if self.from_left else reversed(word):
            if not records or sign * letter > sign * records[-1]:
                records.append(letter)
        return len(records)

    def values(self, batch: Batch, setting: Setting) -> Array:
        import numpy as np

        if len(batch.data) == 0:
            return np.zeros(len(batch), np.int8)
        words = batch.data if self.from_left else batch.data[::-1]
        best_so_far = (np.maximum if self.maxima else np.minimum).accumulate(words, axis=0)
        counts: Array = 1 + (best_so_far[1:] != best_so_far[:-1]).sum(axis=0)
        return counts

    def _as_count_of_steps(self, setting: Setting) -> FactorCount | None:
        """The minima of a word that starts at 0 and rises by at most 1 at a time.

        From the left there is just the first letter. From the right there is one for each of the
        values from 0 to the last letter.
        """
        rising = [(step.name, step.rise) for step in setting.steps or () if step.rise > 0]
        if self.maxima or rising != [(setting.letter_step, 1)]:
            return None
        if not self.from_left:
            return _last_falls(setting, skipped=0)
        letter = p.UnitSteps(setting.letter_step)
        no_earlier = p.Lookaround(p.concatenate(letter, _gap(setting)), behind=True, negated=True)
        return FactorCount(p.concatenate(no_earlier, letter))


# The terms that have a name on words, unless the user defines it.
NAMED_WORD_TERMS: dict[str, Term] = {
    str(term): term
    for term in (
        EndLetter(is_last=False),
        EndLetter(is_last=True),
        Records(from_left=True, maxima=True),
        Records(from_left=True, maxima=False),
        Records(from_left=False, maxima=True),
        Records(from_left=False, maxima=False),
    )
}
