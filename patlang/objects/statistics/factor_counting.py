"""The two ways to count the factors of a path that match a pattern.

A regular pattern has a finite automaton. Any other has arches or tied exponents, and is followed
by a tracker. `factor_counting` makes that choice, once for each pattern.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

from patlang.objects.patterns.counter import Counter, pattern_counter
from patlang.objects.patterns.marked_automaton import MarkedAutomaton, build_marked_automaton
from patlang.objects.patterns.pattern import Pattern
from patlang.objects.patterns.tied_powers import is_regular
from patlang.objects.statistics.evaluation import finite_counter
from patlang.objects.statistics.term import Setting, StreamEvaluation, Term

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch
    from patlang.objects.statistics.tracked_statistic import TrackedStatistic


class FactorCounting(Protocol):
    """A way to count the occurrences of one pattern, in each form that the engines ask for."""

    def count(self, path: str, setting: Setting) -> int:
        """The number of occurrences in one path."""

    def counts(self, batch: Batch, setting: Setting) -> Array:
        """The number of occurrences in each path of a batch."""

    def occurrences(self, path: str, setting: Setting) -> Iterable[tuple[int, int]]:
        """The start and the end of each occurrence."""

    def stream(self, setting: Setting) -> StreamEvaluation | None:
        """A count that reads a path in pieces, or None if the whole path is needed."""

    def exact_counter(self, setting: Setting) -> Counter:
        """A counter of the occurrences."""

    def presence_counter(self, setting: Setting) -> Counter:
        """A counter that is 0 just where the pattern does not occur."""

    def capped_counter(self, term: Term, setting: Setting, cap: int) -> Counter:
        """A counter of `term`, the number of occurrences, that may stop counting at `cap`."""

    def marked_automaton(self, setting: Setting) -> MarkedAutomaton | None:
        """The automaton that accepts a path with one occurrence marked, if there is one."""


def factor_counting(pattern: Pattern) -> FactorCounting:
    """The way to count this pattern."""
    if is_regular(pattern):
        return _ByAutomaton(pattern)
    return _ByTracker(tracked_count(pattern))


def tracked_count(pattern: Pattern) -> TrackedStatistic:
    """The number of occurrences of any pattern, as a statistic that a tracker follows."""
    # Most patterns never need these, and `count` starts sooner without them.
    from patlang.objects.statistics.tracked_statistic import TrackedStatistic
    from patlang.objects.statistics.tracker import OccurrenceWeight

    return TrackedStatistic(pattern, OccurrenceWeight(), str(pattern))


@dataclass(frozen=True)
class _ByAutomaton:
    """Counts a regular pattern as the markings that its automaton accepts."""

    pattern: Pattern

    def count(self, path: str, setting: Setting) -> int:
        return self.marked_automaton(setting).count(path)

    def counts(self, batch: Batch, setting: Setting) -> Array:
        from patlang.objects.patterns import scan

        automaton = self.marked_automaton(setting)
        return scan.count_markings(automaton, scan.letters_of_paths(automaton.alphabet, batch.data))

    def occurrences(self, path: str, setting: Setting) -> Iterable[tuple[int, int]]:
        return self.marked_automaton(setting).occurrences(path)

    def stream(self, setting: Setting) -> StreamEvaluation:
        return _StreamedMarkings(self.marked_automaton(setting))

    def exact_counter(self, setting: Setting) -> Counter:
        return pattern_counter(self.pattern, setting.steps or (), setting.limits)

    def presence_counter(self, setting: Setting) -> Counter:
        return pattern_counter(self.pattern, setting.steps or (), setting.limits, 1)

    def capped_counter(self, term: Term, setting: Setting, cap: int) -> Counter:
        if finite_counter(term, setting):
            return self.exact_counter(setting)
        return pattern_counter(self.pattern, setting.steps or (), setting.limits, cap)

    def marked_automaton(self, setting: Setting) -> MarkedAutomaton:
        return build_marked_automaton(self.pattern, setting.steps or (), setting.limits)


@dataclass(frozen=True)
class _ByTracker:
    """Counts a pattern with arches or tied exponents by a tracker."""

    tracked: TrackedStatistic

    def count(self, path: str, setting: Setting) -> int:
        return self.tracked.value(path, setting)

    def counts(self, batch: Batch, setting: Setting) -> Array:
        return self.tracked.values(batch, setting)

    def occurrences(self, path: str, setting: Setting) -> Iterable[tuple[int, int]]:
        return self.tracked.occurrences(path, setting)

    def stream(self, setting: Setting) -> StreamEvaluation | None:
        return self.tracked.start_stream(setting)

    def exact_counter(self, setting: Setting) -> Counter:
        return self.tracked.counter(setting)

    def presence_counter(self, setting: Setting) -> Counter:
        from patlang.objects.statistics.tracker import OccurrenceWeight

        return replace(self.tracked, gauge=OccurrenceWeight(greatest=True)).counter(setting)

    def capped_counter(self, term: Term, setting: Setting, cap: int) -> Counter:
        return self.exact_counter(setting)

    def marked_automaton(self, setting: Setting) -> None:
        return None


class _StreamedMarkings:
    """The markings of the part of a path that has been read, counted by the state they reach."""

    def __init__(self, automaton: MarkedAutomaton) -> None:
        self._automaton = automaton
        self._markings = {0: 1}
        self.needs_height = bool(automaton.alphabet.tests)

    def read(self, piece: Array, height: int) -> None:
        from patlang.objects.patterns import scan

        letters = scan.letters_of_paths(self._automaton.alphabet, piece, height)
        self._markings = self._automaton.read(self._markings, letters.tolist())

    def total(self, length: int, n: int, k: int | None) -> int:
        return self._automaton.count_accepted(self._markings)
