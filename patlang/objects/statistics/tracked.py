"""A statistic that a tracker follows, in each of the forms that the engines ask for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from patlang.objects.patterns.counter import Candidate, Counter, LazyCounter, build
from patlang.objects.patterns.pattern import Pattern
from patlang.objects.patterns.ties import greatest_power
from patlang.objects.statistics.stacked import Guesser, stack_counter
from patlang.objects.statistics.term import Run, Setting
from patlang.objects.statistics.tracker import EMPTY, Gauge, Summary, Tracker
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch

# A table by transfer needs few summaries: at most so many, on the words of so many steps.
_FEW, _STEPS = 500, 32
# A summary, and the sum of the shares so far.
_State = tuple[Summary, int] | None


@dataclass(frozen=True)
class Tracked:
    """With a gauge that measures nothing, the statistic is the number of occurrences."""

    pattern: Pattern
    gauge: Gauge
    name: str

    def value(self, path: str, setting: Setting) -> int:
        tracking = Tracking(self.tracker(path, setting))
        tracking.follow(tracking.alphabet.spell(path))
        return tracking.total()

    def values(self, batch: Batch, setting: Setting) -> Array:
        import numpy as np

        from patlang.objects.patterns import scan

        tracker, found = self.tracker("\n".join(map(str, batch.objects())), setting), []
        for letters in scan.letters(tracker.alphabet, batch.data).T.tolist():
            tracking = Tracking(tracker)
            tracking.follow(letters)
            found.append(tracking.total())
        return np.array(found, scan.exact_type(max(map(abs, found), default=0)))

    def run(self, setting: Setting) -> Run | None:
        tracker = _tracker(self.pattern, self.gauge, setting, None)
        return Tracking(tracker) if isinstance(tracker, Tracker) else None

    def occurrences(self, path: str, setting: Setting) -> list[tuple[int, int]]:
        return Guesser(self.tracker(path, setting), self.gauge, self.name).occurrences(path)

    def counter(self, setting: Setting) -> Counter:
        return stack_counter(self._bracketed(self.gauge, setting), self.name)

    def guesser(self, setting: Setting) -> Guesser:
        return Guesser(self._bracketed(Gauge(), setting), self.gauge, self.name)

    def tally(self, setting: Setting) -> Counter:
        """A counter with infinitely many states: a summary, and the sum of the shares so far."""
        tracker, gauge = self._stackless(setting), self.gauge
        reached = {tracker.start}
        for _ in range(_STEPS):
            letters = range(len(tracker.shares))
            reached = {tracker.move(own, letter).summary for own in reached for letter in letters}
            if len(reached) > _FEW:
                raise NotApplicableError(f"{self.name} leaves too much in doubt along a path")

        def weight(sure: int, number: int, so_far: int) -> int | Candidate:
            if not gauge.measures:
                return sure
            if gauge.greatest and sure:
                return Candidate(number + so_far)
            return number + sure * so_far

        def move(state: tuple[Summary, int], letter: int) -> tuple[tuple[Summary, int], object]:
            summary, _, sure, number = tracker.move(state[0], letter)
            so_far = state[1] + tracker.shares[letter] * gauge.before
            return (summary, so_far), weight(sure, number, so_far)

        def final(state: tuple[Summary, int]) -> object:
            return weight(*tracker.final(state[0]), state[1])

        reason, sign = f"{self.name} has no finite counting automaton", gauge.sign * gauge.greatest
        return LazyCounter(tracker.alphabet, (tracker.start, 0), move, final, reason, extreme=sign)

    def reaching(self, least: int, setting: Setting) -> Counter:
        """1 if a length or a position, times the sign, is at least `least` somewhere; else 0.

        Each number only rises or only falls, so once it has passed `least` it need not go on.
        """
        tracker, before = self._stackless(setting), self.gauge.before

        def capped(number: int) -> int:
            return min(number, least) if self.gauge.sign > 0 else max(number, least - 1)

        def move(state: _State, letter: int) -> tuple[_State, int]:
            if state is None:
                return None, 0
            summary, _, sure, number = tracker.move(state[0], letter)
            so_far = state[1] + tracker.shares[letter] * before
            if sure and number + so_far >= least:
                return None, 1
            kept = capped(so_far) * before
            values = {
                key: (1, capped(own + so_far) - kept) for key, (_, own) in summary.values.items()
            }
            return (tracker.summary(summary.behind, values), kept), 0

        def final(state: _State) -> int:
            sure, number = tracker.final(state[0]) if state else (0, 0)
            return int(bool(state and sure and number + state[1] >= least))

        start: _State = tracker.start, 0
        return build(tracker.alphabet, start, move, final, setting.limits)

    def tracker(self, path: str, setting: Setting) -> Tracker:
        """One that serves for this path and its factors."""
        tracker = _tracker(self.pattern, self.gauge, setting, None)
        if not isinstance(tracker, Tracker):
            most = greatest_power(self.pattern, path, setting.steps or ())
            tracker = _tracker(self.pattern, self.gauge, setting, most)
        assert isinstance(tracker, Tracker)
        return tracker

    def _bracketed(self, gauge: Gauge, setting: Setting) -> Tracker:
        if isinstance(tracker := _tracker(self.pattern, gauge, setting, None), Tracker):
            return tracker
        raise NotApplicableError(f"in {self.pattern}, {tracker}")

    def _stackless(self, setting: Setting) -> Tracker:
        if (tracker := self._bracketed(self.gauge, setting)).matcher.has_arches:
            raise NotApplicableError(f"the automaton of {self.name} needs a stack")
        return tracker


@lru_cache(maxsize=256)
def _tracker(pattern: Pattern, gauge: Gauge, setting: Setting, most: int | None) -> Tracker | str:
    """Or why there is none without a `most`."""
    try:
        return Tracker(pattern, setting.steps or (), gauge, most, setting.limits)
    except NotApplicableError as error:
        return error.cause


class Tracking:
    """A tracker, part of the way along one path."""

    def __init__(self, tracker: Tracker) -> None:
        self.alphabet, self.climbs = tracker.alphabet, bool(tracker.alphabet.tests)
        self._tracker, self._summary = tracker, tracker.start
        # Each shelf, with the sum of the shares when it was put up.
        self._stack: list[tuple[Summary, int]] = []
        self._sum = self._count = self._number = 0
        tracker.matcher.meter.restart()

    def read(self, piece: Array, height: int) -> None:
        import numpy as np

        from patlang.objects.patterns import scan

        tracker, letters = self._tracker, scan.letters(self.alphabet, piece, height)
        moves = [tracker.move(self._summary, i) for i, fall in enumerate(tracker.falls) if not fall]
        if tracker.matcher.has_arches or any(own.summary is not self._summary for own in moves):
            self.follow(letters.tolist())
            return
        # Nothing is ever in doubt, as for the area. So the piece is read all at once.
        gains = [own[2:] for own in moves]
        largest = max(abs(gain) for pair in gains for gain in pair)
        reach = len(letters) * max(map(abs, tracker.shares)) * max(1, abs(tracker.gauge.before))
        kind = scan.exact_type(len(letters) * (1 + largest) * (1 + reach))
        so_far: Array = np.array(tracker.shares, kind).take(letters).cumsum()
        sure: Array
        sure, numbers = np.array(gains, kind).T.take(letters, axis=1)
        numbers = (numbers + sure * so_far * tracker.gauge.before)[sure > 0]
        if count := int(sure.sum()):
            base = self._sum * tracker.gauge.before
            if tracker.gauge.greatest:
                self._number = max(
                    [base + int(numbers.max()), self._number][: 1 + bool(self._count)]
                )
            else:
                self._number += base * count + int(numbers.sum())
        self._sum, self._count = self._sum + int(so_far[-1]), self._count + count

    def follow(self, letters: Iterable[int]) -> None:
        tracker, stack, summary = self._tracker, self._stack, self._summary
        shares, falls = tracker.shares, tracker.falls
        before, greatest = tracker.gauge.before, tracker.gauge.greatest
        so_far, count, total = self._sum, self._count, self._number
        for letter in letters:
            if falls[letter]:
                taken = []
                for _ in range(falls[letter]):
                    shelf, then = stack.pop() if stack else (EMPTY, 0)
                    taken.append((shelf, so_far - then if shelf.values else 0))
                move = tracker.move(summary, letter, tuple(taken))
            else:
                move = summary.moves.get(letter) or tracker.move(summary, letter)
            summary, shelves, sure, number = move
            for shelf in shelves:
                stack.append((shelf, so_far))
            so_far += shares[letter]
            if sure:
                number += sure * so_far * before
                total = total + number if not greatest else max(total, number) if count else number
                count += sure
        self._summary, self._sum, self._count, self._number = summary, so_far, count, total

    def total(self, length: int = 0, n: int = 0, k: int | None = None) -> int:
        """The sum of the numbers, or the greatest or 0; if nothing is measured, the count."""
        gauge, (sure, number) = self._tracker.gauge, self._tracker.final(self._summary)
        number += sure * self._sum * gauge.before
        if gauge.greatest:
            found = [number] * bool(sure) + [self._number] * bool(self._count)
            return gauge.sign * max(found, default=0)
        return self._number + number if gauge.measures else self._count + sure
