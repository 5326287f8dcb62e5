"""A statistic that a tracker follows, in each of the forms that the engines ask for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from patlang.objects.patterns.counter import (
    Candidate,
    Counter,
    ExtremeCounter,
    LazyCounter,
    build_counter,
    why_memory_is_unbounded,
)
from patlang.objects.patterns.pattern import Pattern
from patlang.objects.patterns.tied_powers import exponent_bound
from patlang.objects.statistics.pushdown import OccurrenceAutomaton, stack_counter
from patlang.objects.statistics.term import Setting, StreamEvaluation
from patlang.objects.statistics.tracker import (
    EMPTY_SHELF,
    OccurrenceWeight,
    Summary,
    Tracker,
    TrackerMove,
)
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch

# A table by transfer needs few summaries: at most so many after each number of steps,
_MOST_SUMMARIES = 500
# which is tried up to this number.
_TRIAL_STEPS = 32

# A summary, and the sum of the shares of the steps so far if those before an occurrence count.
_State = tuple[Summary, int]


@dataclass(frozen=True)
class TrackedStatistic:
    """The sum or the greatest of a number for each occurrence of a pattern.

    If the gauge measures nothing, the statistic is the number of occurrences.
    """

    pattern: Pattern
    gauge: OccurrenceWeight
    # What messages call the statistic.
    name: str

    def value(self, path: str, setting: Setting) -> int:
        """Its value on one path."""
        tracker = self.tracker_for_path(path, setting)
        evaluation = _TrackerEvaluation(tracker)
        evaluation.follow(tracker.alphabet.letters_of_path(path))
        return evaluation.total()

    def values(self, batch: Batch, setting: Setting) -> Array:
        """Its value on each path of a batch."""
        import numpy as np

        from patlang.objects.patterns import scan

        tracker = self.tracker_for_path("\n".join(map(str, batch.objects())), setting)
        totals = []
        for letters in scan.letters_of_paths(tracker.alphabet, batch.data).T.tolist():
            evaluation = _TrackerEvaluation(tracker)
            evaluation.follow(letters)
            totals.append(evaluation.total())
        return np.array(totals, scan.exact_type(max(map(abs, totals), default=0)))

    def start_stream(self, setting: Setting) -> StreamEvaluation | None:
        """A fresh evaluation on a path that comes in pieces; None if no tracker serves them all."""
        tracker = _tracker_or_reason(self.pattern, self.gauge, setting, None)
        return _TrackerEvaluation(tracker) if isinstance(tracker, Tracker) else None

    def occurrences(self, path: str, setting: Setting) -> list[tuple[int, int]]:
        """The start and the end of each occurrence in a path, in order."""
        return OccurrenceAutomaton(
            self.tracker_for_path(path, setting), self.gauge, self.name
        ).occurrences(path)

    def counter(self, setting: Setting) -> Counter:
        """A lazy counter of the occurrences, whose states hold a stack."""
        return stack_counter(self._tracker_for_all_paths(self.gauge, setting), self.name)

    def occurrence_automaton(self, setting: Setting) -> OccurrenceAutomaton:
        """The automaton with one run for each occurrence, whose weight is its number."""
        return OccurrenceAutomaton(
            self._tracker_for_all_paths(OccurrenceWeight(), setting), self.gauge, self.name
        )

    def transfer_counter(self, setting: Setting) -> Counter:
        """A lazy counter with no stack: a state is a summary, and the sum of the shares so far."""
        tracker = self._tracker_without_stack(setting)
        gauge = self.gauge
        self._give_up_if_many_summaries(tracker)

        def weight(count: int, number: int, so_far: int) -> int | Candidate:
            """What `count` occurrences bring, if their numbers are kept as `number`."""
            if not gauge.is_measuring:
                return count
            if gauge.greatest and count:
                return Candidate(number + so_far)
            return number + count * so_far

        def move(state: _State, letter: int) -> tuple[_State, int | Candidate]:
            summary, so_far = state
            transition = tracker.move(summary, letter)
            if gauge.before:
                so_far += tracker.shares[letter]
            return (transition.summary, so_far), weight(transition.sure, transition.number, so_far)

        def final(state: _State) -> int | Candidate:
            summary, so_far = state
            count, number = tracker.final(summary)
            return weight(count, number, so_far)

        start = tracker.start, 0
        reason = why_memory_is_unbounded(self.name, "numbers of any size")
        if gauge.greatest:
            return ExtremeCounter(tracker.alphabet, start, move, final, reason, gauge.sign)
        return LazyCounter(tracker.alphabet, start, move, final, reason)

    def threshold_counter(self, threshold: int, setting: Setting) -> Counter:
        """A finite counter that is 1 if some occurrence's number reaches the threshold, else 0.

        The number must be a length or a position, times the sign. It then only rises or only
        falls along a path, so once it has passed the threshold it need not go on. The state is
        None once the 1 has been counted.
        """
        tracker = self._tracker_without_stack(setting)
        gauge = self.gauge

        def clip(number: int) -> int:
            return min(number, threshold) if gauge.sign > 0 else max(number, threshold - 1)

        def move(state: _State | None, letter: int) -> tuple[_State | None, int]:
            if state is None:
                return None, 0
            summary, so_far = state
            summary, _, sure, sure_number = tracker.move(summary, letter)
            if gauge.before:
                so_far += tracker.shares[letter]
            if sure and sure_number + so_far >= threshold:
                return None, 1
            clipped_so_far = clip(so_far) if gauge.before else 0
            tallies = {
                marking: (1, clip(number + so_far) - clipped_so_far)
                for marking, (_, number) in summary.tallies.items()
            }
            return (tracker.summary(summary.lookbehinds, tallies), clipped_so_far), 0

        def final(state: _State | None) -> int:
            if state is None:
                return 0
            summary, so_far = state
            count, number = tracker.final(summary)
            return 1 if count and number + so_far >= threshold else 0

        start: _State | None = tracker.start, 0
        return build_counter(tracker.alphabet, start, move, final, setting.limits)

    def tracker_for_path(self, path: str, setting: Setting) -> Tracker:
        """A tracker that serves for this path and its factors.

        If none serves for all paths, tied powers are written out as far as this path needs.
        """
        tracker = _tracker_or_reason(self.pattern, self.gauge, setting, None)
        if not isinstance(tracker, Tracker):
            most = exponent_bound(self.pattern, path, setting.steps or ())
            tracker = _tracker_or_reason(self.pattern, self.gauge, setting, most)
        assert isinstance(tracker, Tracker)
        return tracker

    def _tracker_for_all_paths(self, gauge: OccurrenceWeight, setting: Setting) -> Tracker:
        """The tracker for paths of any length. Gives up unless tied powers match like brackets."""
        outcome = _tracker_or_reason(self.pattern, gauge, setting, None)
        if isinstance(outcome, str):
            raise NotApplicableError(f"in {self.pattern}, {outcome}")
        return outcome

    def _tracker_without_stack(self, setting: Setting) -> Tracker:
        """The tracker for paths of any length. Gives up if it would need shelves."""
        tracker = self._tracker_for_all_paths(self.gauge, setting)
        if tracker.matcher.has_arches:
            raise NotApplicableError(why_memory_is_unbounded(self.name))
        return tracker

    def _give_up_if_many_summaries(self, tracker: Tracker) -> None:
        """Raise `NotApplicableError` if short words of steps already lead to many summaries."""
        letters = range(len(tracker.shares))
        reached = {tracker.start}
        for _ in range(_TRIAL_STEPS):
            reached = {
                tracker.move(summary, letter).summary for summary in reached for letter in letters
            }
            if len(reached) > _MOST_SUMMARIES:
                raise NotApplicableError(f"{self.name} leaves too much in doubt along a path")


@lru_cache(maxsize=256)
def _tracker_or_reason(
    pattern: Pattern, gauge: OccurrenceWeight, setting: Setting, most: int | None
) -> Tracker | str:
    """The tracker of a pattern whose tied powers are written out up to `most`, where they must be.

    If they must be and `most` is None, there is no tracker, and this returns the reason.
    """
    try:
        return Tracker(pattern, setting.steps or (), gauge, most, setting.limits)
    except NotApplicableError as error:
        return error.cause


class _TrackerEvaluation:
    """A tracker, part of the way along one path."""

    def __init__(self, tracker: Tracker) -> None:
        self.needs_height = bool(tracker.alphabet.tests)
        self._tracker = tracker
        self._summary = tracker.start
        # Each shelf, with the sum of the shares when it was put up.
        self._stack: list[tuple[Summary, int]] = []
        # The sum of the shares of all the steps so far.
        self._so_far = 0
        # How many occurrences are sure, and the sum or the greatest of their numbers.
        self._count = 0
        self._aggregate = 0
        tracker.matcher.meter.restart()

    def read(self, piece: Array, height: int) -> None:
        """Take in the next steps, which start at `height`: with arrays, if no state can change."""
        from patlang.objects.patterns import scan

        tracker = self._tracker
        letters = scan.letters_of_paths(tracker.alphabet, piece, height)
        moves = [
            tracker.move(self._summary, letter)
            for letter, fall in enumerate(tracker.falls)
            if not fall
        ]
        if tracker.matcher.has_arches or any(move.summary is not self._summary for move in moves):
            self.follow(letters.tolist())
        else:
            self._read_at_once(letters, moves)

    def _read_at_once(self, letters: Array, moves: list[TrackerMove]) -> None:
        """Read letters with NumPy, when the move of every letter leaves the summary as it is.

        That is so when nothing is ever in doubt, as for the area.
        """
        import numpy as np

        from patlang.objects.patterns import scan

        shares = self._tracker.shares
        gauge = self._tracker.gauge
        gains = [(move.sure, move.number) for move in moves]
        largest_gain = max(abs(gain) for pair in gains for gain in pair)
        largest_sum = len(letters) * max(map(abs, shares))
        dtype = scan.exact_type(len(letters) * (1 + largest_gain) * (1 + largest_sum))

        # After each letter: the shares of this piece, the occurrences now sure, and their numbers.
        so_far: Array = np.array(shares, dtype).take(letters).cumsum()
        sure: Array
        sure, numbers = np.array(gains, dtype).T.take(letters, axis=1)
        earlier_pieces = 0
        if gauge.before:
            numbers = numbers + sure * so_far
            earlier_pieces = self._so_far
        numbers = numbers[sure > 0]

        count = int(sure.sum())
        if count and gauge.greatest:
            greatest = earlier_pieces + int(numbers.max())
            self._aggregate = max(self._aggregate, greatest) if self._count else greatest
        elif count:
            self._aggregate += earlier_pieces * count + int(numbers.sum())
        self._so_far += int(so_far[-1])
        self._count += count

    def follow(self, letters: Iterable[int]) -> None:
        """Read letters one by one."""
        # This loop runs once for each step of each path, so it uses only local names.
        tracker = self._tracker
        shares = tracker.shares
        falls = tracker.falls
        counts_before = tracker.gauge.before
        keeps_greatest = tracker.gauge.greatest
        stack = self._stack
        summary = self._summary
        so_far = self._so_far
        count = self._count
        aggregate = self._aggregate
        for letter in letters:
            if falls[letter]:
                taken_down = []
                for _ in range(falls[letter]):
                    shelf, when_put_up = stack.pop() if stack else (EMPTY_SHELF, 0)
                    taken_down.append((shelf, so_far - when_put_up if shelf.tallies else 0))
                move = tracker.move(summary, letter, tuple(taken_down))
            else:
                move = summary.moves.get(letter) or tracker.move(summary, letter)
            summary, put_up, sure, number = move
            for shelf in put_up:
                stack.append((shelf, so_far))
            so_far += shares[letter]
            if sure:
                if counts_before:
                    number += sure * so_far
                if not keeps_greatest:
                    aggregate += number
                elif not count or number > aggregate:
                    aggregate = number
                count += sure
        self._summary = summary
        self._so_far = so_far
        self._count = count
        self._aggregate = aggregate

    def total(self, length: int = 0, n: int = 0, k: int | None = None) -> int:
        """The sum of the numbers, or the greatest or 0; if nothing is measured, the count."""
        gauge = self._tracker.gauge
        count, number = self._tracker.final(self._summary)
        if gauge.before:
            number += count * self._so_far
        if gauge.greatest:
            candidates = []
            if count:
                candidates.append(number)
            if self._count:
                candidates.append(self._aggregate)
            return gauge.sign * max(candidates, default=0)
        if gauge.is_measuring:
            return self._aggregate + number
        return self._count + count
