"""The kinds of term that measure each occurrence of a pattern: sums, maxima and minima.

See docs/internals/statistics.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.counter import (
    Counter,
    combine_counters,
    step_weight_counter,
    why_memory_is_unbounded,
)
from patlang.objects.statistics.capabilities import (
    CountedMarkings,
    HasClippedCounter,
    HasCountedMarkings,
    HasOccurrenceAutomaton,
    HasTransferCounter,
    clipped_counter,
)
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.pushdown import OccurrenceAutomaton
from patlang.objects.statistics.term import PatternTerm, Setting, StreamEvaluation, Term
from patlang.objects.statistics.tracked_statistic import TrackedStatistic
from patlang.objects.statistics.tracker import OccurrenceWeight
from patlang.objects.statistics.word_terms import WordFactorCount, letters_of
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.spellings import Object
    from patlang.objects.statistics.batch import Batch

# What can be measured of an occurrence.
MEASURES = ("height", "position", "length", "letter")
_OPERATIONS: dict[str, Callable[[list[int]], int]] = {"sum": sum, "max": max, "min": min}
_OPERATION_WORDS = {"sum": "the sum", "max": "the greatest", "min": "the least"}


def _aggregate(operation: str, numbers: list[int]) -> int:
    """The sum, the greatest or the least of some numbers, and 0 if there are none."""
    return _OPERATIONS[operation](numbers) if numbers else 0


def _describe(operation: str, numbers: str) -> str:
    """The same in words, from a phrase for the numbers."""
    phrase = f"{_OPERATION_WORDS[operation]} of {numbers}"
    return phrase if operation == "sum" else f"{phrase}; or 0"


@dataclass(frozen=True)
class _Aggregate(Term):
    """A sum, maximum or minimum over the occurrences of a pattern, such as `max(height at UD)`."""

    # "sum", "max" or "min".
    operation: str
    # One of MEASURES.
    measure: str
    # "at" if the measure is taken where an occurrence starts, and "after" if where it ends.
    where: str
    of: FactorCount | OrderPatternCount | WordFactorCount
    # What it is called, if it stands for a statistic of words.
    name: str = ""

    def __str__(self) -> str:
        return self.name or f"{self.operation}({self.measure} {self.where} {self.of})"

    def in_words(self) -> str:
        occurrences = self.of.in_words().removeprefix("the number of")
        return f"over the{occurrences}, {_describe(self.operation, self._measure_in_words())}"

    def least_length(self, setting: Setting) -> int:
        return self.of.least_length(setting)

    def patterns(self) -> Iterable[PatternTerm]:
        return [self.of]

    def _measure_in_words(self) -> str:
        """The number that is taken of each occurrence, as an English phrase."""
        units = "steps" if self.of.on == "paths" else "letters"
        at_start = self.where == "at"
        if self.measure == "height":
            return f"the height at which each {'starts' if at_start else 'ends'}"
        if self.measure == "letter":
            return f"the {'first' if at_start else 'last'} letter of each"
        if self.measure == "position":
            return f"the number of {units} {'before' if at_start else 'up to the end of'} each"
        return f"the number of {units} in each"


class WordAggregate(_Aggregate):
    """A sum, maximum or minimum over the occurrences of a pattern in a word."""

    on = "words"

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        occurrences = self.of.occurrence_positions(path_or_word, setting)
        word = letters_of(path_or_word)
        return _aggregate(self.operation, [self._measure(word, each) for each in occurrences])

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(f"{self} cannot be read off a path")

    def _measure(self, word: Sequence[int], positions: Sequence[int]) -> int:
        if self.measure == "letter":
            return word[positions[0] if self.where == "at" else positions[-1]]
        if self.measure == "length":
            return len(positions)
        return positions[0] if self.where == "at" else positions[-1] + 1


@dataclass(frozen=True)
class PathAggregate(_Aggregate, HasOccurrenceAutomaton, HasCountedMarkings, HasTransferCounter):
    """A sum over the occurrences of a pattern in a path. A subclass has maxima and minima."""

    of: FactorCount
    on = "paths"

    @property
    def _tracked(self) -> TrackedStatistic:
        """The same statistic, as a tracker follows it."""
        is_length = self.measure == "length"
        weight = OccurrenceWeight(
            before=not is_length,
            inside=is_length or self.where == "after",
            rises=self.measure == "height",
            greatest=self.operation != "sum",
            sign=-1 if self.operation == "min" else 1,
        )
        return TrackedStatistic(self.of.pattern, weight, str(self))

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        return self._tracked.value(str(path_or_word), setting)

    def values(self, batch: Batch, setting: Setting) -> Array:
        return self._tracked.values(batch, setting)

    def start_stream(self, setting: Setting) -> StreamEvaluation | None:
        return self._tracked.start_stream(setting)

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(why_memory_is_unbounded(self, f"{self.measure}s of any size"))

    def occurrence_automaton(self, setting: Setting) -> OccurrenceAutomaton:
        return self._tracked.occurrence_automaton(setting)

    def counted_markings(self, setting: Setting) -> CountedMarkings | None:
        if self.operation != "sum" or self.measure != "length":
            return None
        markings = self.of.counted_markings(setting)
        # The length of a marking would count each unit of a long step.
        if markings is None or setting.tails:
            return None
        return CountedMarkings(markings.automaton, by_length=True)

    def transfer_counter(self, setting: Setting) -> Counter:
        return self._tracked.transfer_counter(setting)


class PathExtreme(PathAggregate, HasClippedCounter):
    """A maximum or a minimum over the occurrences of a pattern in a path.

    A minimum is kept as the maximum of the negatives.
    """

    def occurrence_automaton(self, setting: Setting) -> OccurrenceAutomaton:
        raise NotApplicableError(f"{self} is not a sum over occurrences")

    def clipped_counter(self, setting: Setting, low: int, high: int) -> Counter:
        """The clipped maximum is `low`, plus 1 for each threshold up to `high` that is reached."""
        limits = setting.limits
        limits.require("repetition", max(-low, high), f"{self} is compared with too large a number")
        sign = self._tracked.gauge.sign
        low, high = sorted((sign * low, sign * high))
        summands = []
        constant = low
        for threshold in range(low + 1, high + 1):
            summands.append((sign, self._threshold_counter(threshold, setting)))
            if threshold <= 0:  # Without an occurrence the value is 0, which reaches it too.
                summands.append((-sign, self.of.presence_counter(setting)))
                constant += 1
        steps = setting.steps or ()
        summands.append((sign, step_weight_counter(steps, [0] * len(steps), constant)))
        return combine_counters(summands, limits)

    def _threshold_counter(self, threshold: int, setting: Setting) -> Counter:
        """A counter that is 1 if some occurrence's measure, times the sign, reaches the threshold.

        On other paths it is 0.
        """
        if self.measure != "height":
            return self._tracked.threshold_counter(threshold, setting)
        if self.operation == "max":
            far_enough = p.Height(HeightTest(">=", threshold))
        else:
            far_enough = p.Height(HeightTest("<=", -threshold))
        if self.where == "at":
            pattern = p.concatenate(far_enough, self.of.pattern)
        else:
            pattern = p.concatenate(self.of.pattern, far_enough)
        return FactorCount(pattern).presence_counter(setting)


@dataclass(frozen=True)
class LetterAggregate(Term, HasClippedCounter, HasOccurrenceAutomaton, HasTransferCounter):
    """The sum, the greatest or the least of a word's letters."""

    # "sum", "max" or "min".
    operation: str
    on = "words"

    def __str__(self) -> str:
        return f"{self.operation}(letter)"

    def in_words(self) -> str:
        return _describe(self.operation, "the letters")

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        return _aggregate(self.operation, list(map(int, path_or_word)))

    def counter(self, setting: Setting) -> Counter:
        if setting.letter_reader:
            return setting.read_off(self)
        raise NotApplicableError(why_memory_is_unbounded(self, "letters of any size"))

    def clipped_counter(self, setting: Setting, low: int, high: int) -> Counter:
        if setting.letter_reader:
            return self.counter(setting)
        return clipped_counter(self._on_path(setting), setting, low, high)

    def occurrence_automaton(self, setting: Setting) -> OccurrenceAutomaton:
        return self._on_path(setting).occurrence_automaton(setting)

    def transfer_counter(self, setting: Setting) -> Counter:
        return self._on_path(setting).transfer_counter(setting)

    def _on_path(self, setting: Setting) -> PathAggregate:
        """The same statistic on the word's path, where the letters are the heights of one step."""
        if not setting.letter_step:
            if setting.letter_reader:
                self.counter(setting)  # If this fails too, its reason tells the user more.
            raise NotApplicableError(f"{self} cannot be read off a path")
        kind = PathAggregate if self.operation == "sum" else PathExtreme
        return kind(
            self.operation, "height", "at", FactorCount(p.UnitSteps(setting.letter_step)), str(self)
        )
