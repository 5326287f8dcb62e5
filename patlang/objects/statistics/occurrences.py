"""The kinds of statistic that count the occurrences of a pattern, on paths and on words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import starmap
from typing import TYPE_CHECKING

from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.marked import Marked, mark
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.pattern import Either, Height, Pattern, Repeat, Steps, concatenate
from patlang.objects.patterns.ties import least_case, letters, loosened
from patlang.objects.statistics import wording
from patlang.objects.statistics.factor_counting import (
    FactorCounting,
    factor_counting,
    tracked_count,
)
from patlang.objects.statistics.term import PatternTerm, Run, Setting, Term

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.typed import Object
    from patlang.objects.statistics.batch import Batch
    from patlang.objects.statistics.stacked import Guesser

# Places for an order pattern: fewer are not worth an array, and more are not worth a list.
_FEW, _MANY = 2_000, 100_000
# From this much work on, a word may be better counted on its own than by trying each place.
_LONG_WORD = 500_000


@dataclass(frozen=True)
class Factors(PatternTerm):
    """The number of factors of a path that match a pattern."""

    pattern: Pattern
    on = "paths"

    def __str__(self) -> str:
        return str(self.pattern)

    @property
    def looseness(self) -> int:
        return int(isinstance(self.pattern, Either))

    def in_words(self) -> str:
        tied = "".join(
            f", for some {letter} >= 1" for letter in dict.fromkeys(letters(self.pattern))
        )
        return f"the number of factors that are {wording.of_steps(self.pattern)}{tied}"

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        return self._counting.count(str(item), setting)

    def values(self, batch: Batch, setting: Setting) -> Array:
        return self._counting.counts(batch, setting)

    def run(self, setting: Setting) -> Run | None:
        return self._counting.stream(setting)

    def counter(self, setting: Setting) -> Counter:
        return self._counting.exact_counter(setting)

    def presence(self, setting: Setting) -> Counter:
        # Whether a pattern occurs is a finite question, even where how often is not.
        return self._counting.presence_counter(setting)

    def clipped(self, setting: Setting, low: int, high: int) -> Counter:
        return self._counting.capped_counter(self, setting, max(1, high))

    def guesser(self, setting: Setting) -> Guesser:
        return tracked_count(self.pattern).guesser(setting)

    def marked(self, setting: Setting) -> tuple[Marked, bool] | None:
        automaton = self._counting.marked_automaton(setting)
        return None if automaton is None else (automaton, False)

    def tally(self, setting: Setting) -> Counter:
        return tracked_count(self.pattern).tally(setting)

    def patterns(self) -> list[PatternTerm]:
        return [self]

    def places(self, item: Object, setting: Setting) -> Iterator[Sequence[int]]:
        return starmap(range, self._counting.occurrences(str(item), setting))

    def having(self, batch: Batch, setting: Setting) -> Iterable[tuple[tuple[int, ...], Array]]:
        from patlang.objects.patterns import scan

        has_long_steps = any(step.is_tail for step in setting.steps or ())
        automaton = None if has_long_steps else self._counting.marked_automaton(setting)
        if automaton is None:
            return super().having(batch, setting)
        return scan.places(automaton, scan.letters(automaton.alphabet, batch.data))

    def probes(self) -> Iterator[Term]:
        plain = least_case(self.pattern)
        for node in plain.walk():
            if isinstance(node, Repeat) and node.high and (node.maximal or node.low < node.high):
                yield Factors(Repeat(node.body, node.high + 1, node.high + 1, False))
            elif isinstance(node, Repeat) and node.period > 1:
                second = node.low + node.period
                yield Factors(Repeat(node.body, second, second, False))
            elif isinstance(node, Height) and (test := node.test).relation != "mod":
                past = HeightTest(">" if test.value >= 0 else "<", test.value)
                yield Factors(concatenate(Steps("", True), Height(past)))
        yield Factors(plain)

    def shortest(self, setting: Setting) -> int:
        return mark(loosened(self.pattern), setting.steps or (), setting.limits).shortest or 1

    @cached_property
    def _counting(self) -> FactorCounting:
        return factor_counting(self.pattern)


@dataclass(frozen=True)
class Subwords(PatternTerm):
    """The number of places in a word whose letters are in the order of a pattern."""

    pattern: OrderPattern
    on = "words"

    def __str__(self) -> str:
        return str(self.pattern)

    @property
    def looseness(self) -> int:
        return 2 * (len(self.pattern.blocks) > 1)

    def in_words(self) -> str:
        return wording.of_order(self.pattern)

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        if isinstance(item, str) or self.pattern.tries(len(item)) < _FEW:
            return sum(1 for _ in self.places(item, setting))
        from patlang.objects.statistics.batch import Batch, letter_array

        return int(self.values(Batch(None, letter_array(item)[:, None], n, k), setting)[0])

    def values(self, batch: Batch, setting: Setting) -> Array:
        length = len(batch.data)
        if len(self.pattern.blocks) > 1 and self.work(length) >= _LONG_WORD and len(batch):
            from patlang.objects.reading.longword import count_in_columns

            # Trying each place is quickest for many words at once, if the limit allows it.
            may_try = self.work(length) <= setting.limits.cells
            counts = count_in_columns(self.pattern, batch.data, setting.limits.cells, may_try)
            if counts is not None:
                return counts
        self._require_short(length, setting)
        return batch.occurrences(self.pattern)

    def zeros(self, batch: Batch, setting: Setting) -> Array:
        if len(self.pattern.blocks) > 1 and self.pattern.tries(len(batch.data)) < _MANY:
            self._require_short(len(batch.data), setting)
            return batch.avoids(self.pattern)
        return super().zeros(batch, setting)

    def work(self, length: int) -> int:
        return self.pattern.tries(length) * len(self.pattern.letters)

    def counter(self, setting: Setting) -> Counter:
        return setting.read_off(self.pattern)

    def places(self, item: Object, setting: Setting) -> Iterator[Sequence[int]]:
        assert not isinstance(item, str)
        self._require_short(len(item), setting)
        return self.pattern.occurrences(item)

    def having(self, batch: Batch, setting: Setting) -> Iterable[tuple[tuple[int, ...], Array]]:
        self._require_short(len(batch.data), setting)
        return batch.having(self.pattern)

    def patterns(self) -> list[PatternTerm]:
        return [self]

    @property
    def example(self) -> Object:
        return self.pattern.letters

    def shortest(self, setting: Setting) -> int:
        return len(self.pattern.letters)

    def _require_short(self, length: int, setting: Setting) -> None:
        what = f"{self} can stand at too many places in a word of {length:,} letters"
        # A consecutive pattern takes little longer than to read the word.
        setting.limits.require("cells", self.work(length) * (len(self.pattern.blocks) > 1), what)
