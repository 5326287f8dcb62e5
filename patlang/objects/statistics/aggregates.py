"""The kinds of statistic that measure each occurrence of a pattern: sums, maxima and minima."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.counter import Counter, combination, per_step
from patlang.objects.patterns.marked import Marked
from patlang.objects.statistics.occurrences import Factors, Subwords
from patlang.objects.statistics.stacked import Guesser
from patlang.objects.statistics.term import PatternTerm, Run, Setting, Term
from patlang.objects.statistics.tracked import Tracked
from patlang.objects.statistics.tracker import Gauge
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.typed import Object
    from patlang.objects.statistics.batch import Batch

MEASURES = ("height", "position", "length")
_WORDS = {"sum": "the sum", "max": "the greatest", "min": "the least"}
_OF: dict[str, Callable[[list[int]], int]] = {"sum": sum, "max": max, "min": min}


@dataclass(frozen=True)
class _Aggregate(Term):
    """`how` is sum, max or min. The measure is taken `at` an occurrence, or `after` it."""

    how: str
    measure: str
    where: str
    of: Factors | Subwords
    # What it is called, if it stands for a statistic of words.
    name: str = ""

    def __str__(self) -> str:
        return self.name or f"{self.how}({self.measure} {self.where} {self.of})"

    def in_words(self) -> str:
        units, start = "steps" if self.of.on == "paths" else "letters", self.where == "at"
        measure = {
            "height": f"the height at which each {'starts' if start else 'ends'}",
            "position": f"the number of {units} {'before' if start else 'up to the end of'} each",
            "length": f"the number of {units} in each",
        }[self.measure]
        over = self.of.in_words().removeprefix("the number of")
        return f"over the{over}, {_WORDS[self.how]} of {measure}" + "; or 0" * (self.how != "sum")

    def shortest(self, setting: Setting) -> int:
        return self.of.shortest(setting)

    def patterns(self) -> Iterable[PatternTerm]:
        return [self.of]


class WordAggregate(_Aggregate):
    on = "words"

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        numbers = [
            len(at) if self.measure == "length" else at[0] if self.where == "at" else at[-1] + 1
            for at in self.of.places(item, setting)
        ]
        return _OF[self.how](numbers or [0])

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(f"{self} cannot be read off a path")


@dataclass(frozen=True)
class Sum(_Aggregate):
    of: Factors
    on = "paths"

    @property
    def _tracked(self) -> Tracked:
        length, sign = self.measure == "length", -1 if self.how == "min" else 1
        inside = length or self.where == "after"
        gauge = Gauge(not length, inside, self.measure == "height", self.how != "sum", sign)
        return Tracked(self.of.pattern, gauge, str(self))

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        return self._tracked.value(str(item), setting)

    def values(self, batch: Batch, setting: Setting) -> Array:
        return self._tracked.values(batch, setting)

    def run(self, setting: Setting) -> Run | None:
        return self._tracked.run(setting)

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(f"{self} has no finite counting automaton")

    def guesser(self, setting: Setting) -> Guesser:
        return self._tracked.guesser(setting)

    def marked(self, setting: Setting) -> tuple[Marked, bool] | None:
        whole_steps = not any(step.is_tail for step in setting.steps or ())
        found = self.of.marked(setting) if (self.how, self.measure) == ("sum", "length") else None
        return (found[0], True) if found and whole_steps else None

    def tally(self, setting: Setting) -> Counter:
        return self._tracked.tally(setting)


class Extreme(Sum):
    """A minimum is kept as the maximum of the negatives."""

    def guesser(self, setting: Setting) -> Guesser:
        raise NotApplicableError(f"{self} is not a sum over occurrences")

    def clipped(self, setting: Setting, low: int, high: int) -> Counter:
        limits, sign = setting.limits, self._tracked.gauge.sign
        limits.require("repetition", max(-low, high), f"{self} is compared with too large a number")
        low, high = sorted((sign * low, sign * high))
        parts, constant = [], low
        for least in range(low + 1, high + 1):
            parts.append((sign, self._reaching(least, setting)))
            if least <= 0:  # Without an occurrence the value is 0, which reaches it too.
                parts.append((-sign, self.of.presence(setting)))
                constant += 1
        steps = setting.steps or ()
        return combination([*parts, (sign, per_step(steps, [0] * len(steps), constant))], limits)

    def _reaching(self, least: int, setting: Setting) -> Counter:
        """1 if the number of some occurrence, times the sign, is at least `least`; else 0."""
        if self.measure != "height":
            return self._tracked.reaching(least, setting)
        test = HeightTest(">=", least) if self.how == "max" else HeightTest("<=", -least)
        parts = [p.Height(test), self.of.pattern][:: 1 if self.where == "at" else -1]
        return Factors(p.concatenate(*parts)).presence(setting)


@dataclass(frozen=True)
class Letters(Term):
    """The sum, the greatest or the least of a word's letters: on its path, heights of one step."""

    how: str
    on = "words"

    def __str__(self) -> str:
        return f"{self.how}(letter)"

    def in_words(self) -> str:
        return f"{_WORDS[self.how]} of the letters" + "; or 0" * (self.how != "sum")

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        return _OF[self.how](list(map(int, item)) or [0])

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(f"{self} has no finite counting automaton")

    def clipped(self, setting: Setting, low: int, high: int) -> Counter:
        return self._on_path(setting).clipped(setting, low, high)

    def guesser(self, setting: Setting) -> Guesser:
        return self._on_path(setting).guesser(setting)

    def tally(self, setting: Setting) -> Counter:
        return self._on_path(setting).tally(setting)

    def _on_path(self, setting: Setting) -> Term:
        if not setting.letter:
            raise NotApplicableError(f"{self} cannot be read off a path")
        kind = Sum if self.how == "sum" else Extreme
        return kind(self.how, "height", "at", Factors(p.Units(setting.letter)), str(self))
