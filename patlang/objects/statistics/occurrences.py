"""The kinds of term that count the occurrences of a pattern, on paths and on words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import starmap
from typing import TYPE_CHECKING

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.marked_automaton import build_marked_automaton
from patlang.objects.patterns.order_pattern import CappedPattern, OrderPattern
from patlang.objects.patterns.tied_powers import exponent_letters, least_case, regular_superset
from patlang.objects.statistics import wording
from patlang.objects.statistics.capabilities import (
    CountedMarkings,
    HasClippedCounter,
    HasCountedMarkings,
    HasOccurrenceAutomaton,
    HasPresenceCounter,
    HasTransferCounter,
)
from patlang.objects.statistics.factor_counting import (
    FactorCounting,
    factor_counting,
    tracked_count,
)
from patlang.objects.statistics.term import (
    LOOSE_AFTER_COEFFICIENT,
    LOOSE_IN_SUM,
    TIGHT,
    PatternTerm,
    Setting,
    StreamEvaluation,
)
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.spellings import Object
    from patlang.objects.statistics.batch import Batch
    from patlang.objects.statistics.pushdown import OccurrenceAutomaton

# With fewer placements of an order pattern than this, one word is not worth an array.
_PLACEMENTS_WORTH_AN_ARRAY = 2_000
# With so many placements, a list of them all costs more than it saves.
_PLACEMENTS_TOO_MANY_TO_LIST = 100_000
# From this much work on, a word may be better counted on its own than by trying each placement.
_WORK_OF_A_LONG_WORD = 500_000


@dataclass(frozen=True)
class FactorCount(
    PatternTerm,
    HasPresenceCounter,
    HasClippedCounter,
    HasOccurrenceAutomaton,
    HasCountedMarkings,
    HasTransferCounter,
):
    """The number of factors of a path that match a pattern."""

    pattern: p.Pattern
    on = "paths"

    def __str__(self) -> str:
        return str(self.pattern)

    @property
    def looseness(self) -> int:
        return LOOSE_AFTER_COEFFICIENT if isinstance(self.pattern, p.Either) else TIGHT

    def in_words(self) -> str:
        exponents = dict.fromkeys(exponent_letters(self.pattern))
        quantifiers = "".join(f", for some {exponent} >= 1" for exponent in exponents)
        description = wording.describe_path_pattern(self.pattern)
        return f"the number of factors that are {description}{quantifiers}"

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        return self._counting.count(str(path_or_word), setting)

    def values(self, batch: Batch, setting: Setting) -> Array:
        return self._counting.counts(batch, setting)

    def start_stream(self, setting: Setting) -> StreamEvaluation | None:
        return self._counting.stream(setting)

    def counter(self, setting: Setting) -> Counter:
        return self._counting.exact_counter(setting)

    def presence_counter(self, setting: Setting) -> Counter:
        # Whether a pattern occurs is a finite question, even where how often is not.
        return self._counting.presence_counter(setting)

    def clipped_counter(self, setting: Setting, low: int, high: int) -> Counter:
        return self._counting.capped_counter(self, setting, max(1, high))

    def occurrence_automaton(self, setting: Setting) -> OccurrenceAutomaton:
        return tracked_count(self.pattern).occurrence_automaton(setting)

    def counted_markings(self, setting: Setting) -> CountedMarkings | None:
        automaton = self._counting.marked_automaton(setting)
        return None if automaton is None else CountedMarkings(automaton, by_length=False)

    def transfer_counter(self, setting: Setting) -> Counter:
        return tracked_count(self.pattern).transfer_counter(setting)

    def occurrence_positions(
        self, path_or_word: Object, setting: Setting
    ) -> Iterator[Sequence[int]]:
        return starmap(range, self._counting.occurrences(str(path_or_word), setting))

    def occurrence_masks(
        self, batch: Batch, setting: Setting
    ) -> Iterable[tuple[tuple[int, ...], Array]]:
        from patlang.objects.patterns import scan

        automaton = None if setting.tails else self._counting.marked_automaton(setting)
        if automaton is None:
            return super().occurrence_masks(batch, setting)
        return scan.occurrence_masks(
            automaton, scan.letters_of_paths(automaton.alphabet, batch.data)
        )

    def probes(self) -> Iterator[PatternTerm]:
        regular = least_case(self.pattern)
        for node in regular.walk():
            probe = _past_the_bound(node)
            if probe is not None:
                yield FactorCount(probe)
        yield FactorCount(regular)

    def least_length(self, setting: Setting) -> int:
        automaton = build_marked_automaton(
            regular_superset(self.pattern), setting.steps or (), setting.limits
        )
        return automaton.least_length or 1

    @cached_property
    def _counting(self) -> FactorCounting:
        return factor_counting(self.pattern)


def _past_the_bound(node: p.Pattern) -> p.Pattern | None:
    """A pattern that goes just past the bound that this node sets, or None if it sets none.

    For `U{3}` that is four steps U, and for `@2` it is a step that ends above the height 2.
    """
    if isinstance(node, p.Repeat):
        if node.high and (node.maximal or node.low < node.high):
            copies = node.high + 1
        elif node.period > 1:
            copies = node.low + node.period
        else:
            return None
        return p.Repeat(node.body, copies, copies, maximal=False)
    if isinstance(node, p.Height) and node.test.relation != "mod":
        height = node.test.value
        further_out = HeightTest(">" if height >= 0 else "<", height)
        return p.concatenate(p.ANY_STEP, p.Height(further_out))
    return None


@dataclass(frozen=True)
class OrderPatternCount(PatternTerm, HasPresenceCounter, HasClippedCounter):
    """The number of places in a word whose letters are in the order of a pattern."""

    pattern: OrderPattern
    on = "words"

    def __str__(self) -> str:
        return str(self.pattern)

    @property
    def looseness(self) -> int:
        return LOOSE_IN_SUM if self._has_gaps else TIGHT

    def in_words(self) -> str:
        return wording.describe_order_pattern(self.pattern)

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        word = path_or_word
        if (
            isinstance(word, str)
            or self.pattern.count_placements(len(word)) < _PLACEMENTS_WORTH_AN_ARRAY
        ):
            return sum(1 for _ in self.occurrence_positions(word, setting))
        from patlang.objects.statistics.batch import Batch, letter_array

        batch_of_one = Batch(None, letter_array(word)[:, None], n, k)
        return int(self.values(batch_of_one, setting)[0])

    def values(self, batch: Batch, setting: Setting) -> Array:
        length = len(batch.data)
        if self._has_gaps and self.work(length) >= _WORK_OF_A_LONG_WORD and len(batch):
            from patlang.objects.reading.long_word import count_in_columns

            # Trying each placement is quickest for many words at once, if the limit allows it.
            may_try = self.work(length) <= setting.limits.cells
            counts = count_in_columns(self.pattern, batch.data, setting.limits.cells, may_try)
            if counts is not None:
                return counts
        self._refuse_if_too_long(length, setting)
        return batch.count_occurrences(self.pattern)

    def zeros(self, batch: Batch, setting: Setting) -> Array:
        length = len(batch.data)
        if self._has_gaps and self.pattern.count_placements(length) < _PLACEMENTS_TOO_MANY_TO_LIST:
            self._refuse_if_too_long(length, setting)
            return batch.avoids(self.pattern)
        return super().zeros(batch, setting)

    def work(self, length: int) -> int:
        return self.pattern.count_placements(length) * len(self.pattern.letters)

    def counter(self, setting: Setting) -> Counter:
        return setting.read_off(self.pattern)

    def presence_counter(self, setting: Setting) -> Counter:
        return self.clipped_counter(setting, 0, 1)

    def clipped_counter(self, setting: Setting, low: int, high: int) -> Counter:
        try:
            return self.counter(setting)
        except NotApplicableError as no_exact_counter:
            try:
                return setting.read_off(CappedPattern(self.pattern, max(1, high)))
            except NotApplicableError:
                raise no_exact_counter from None

    def occurrence_positions(
        self, path_or_word: Object, setting: Setting
    ) -> Iterator[Sequence[int]]:
        assert not isinstance(path_or_word, str)
        self._refuse_if_too_long(len(path_or_word), setting)
        return self.pattern.occurrences(path_or_word)

    def occurrence_masks(
        self, batch: Batch, setting: Setting
    ) -> Iterable[tuple[tuple[int, ...], Array]]:
        self._refuse_if_too_long(len(batch.data), setting)
        return batch.occurrence_masks(self.pattern)

    @property
    def example(self) -> Object:
        return self.pattern.letters

    def least_length(self, setting: Setting) -> int:
        return len(self.pattern.letters)

    @property
    def _has_gaps(self) -> bool:
        """Whether the pattern is not consecutive."""
        return len(self.pattern.blocks) > 1

    def _refuse_if_too_long(self, length: int, setting: Setting) -> None:
        """Raise `LimitError` if a word of this length has too many placements to try."""
        # A consecutive pattern takes little longer than to read the word.
        if self._has_gaps:
            cause = f"{self} can stand at too many places in a word of {length:,} letters"
            setting.limits.require("cells", self.work(length), cause)
