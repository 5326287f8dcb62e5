"""Following all the occurrences of a pattern along a path, with a number for each.

This is the marked automaton run on all markings at once, but built only as far as it is needed. So
it serves where there is no finite counter: for `balanced`, and for sums and maxima.

Inside an arch, a marking that waits for the arch's end cannot change. Before each rising step such
markings are put on a shelf, one shelf for each height, and they are taken down by the step that
returns to that height. What is left is small, so the same few summaries recur: a visibly pushdown
automaton, as in Alur and Madhusudan, with weights.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.long import in_units
from patlang.objects.patterns.pattern import Height, Pattern
from patlang.objects.patterns.threads import ALWAYS, NEVER
from patlang.objects.patterns.ties import Untying
from patlang.objects.statistics.arches import ArchMatcher
from patlang.support.limits import Limits

# To carry one more value along costs as much as to follow so many of the matcher's threads.
_THREADS_PER_VALUE = 5
BEFORE, INSIDE, AFTER, _SHELVED = range(4)
# A phase, and a set of the matcher's threads.
Marking = tuple[int, int]
# How many markings, and the sum of their numbers; or 1, and the greatest of their numbers.
Value = tuple[int, int]
SURE: Marking = (AFTER, ALWAYS)
# Stands for the markings on the shelves that succeed if the path ends before they are taken down.
HELD: Marking = (_SHELVED, ALWAYS)
# Past so many summaries, those met so far are forgotten.
_REMEMBERED = 50_000
# To follow so many markings at once is linear time, and counts towards no limit.
_FEW = 40


class Gauge(NamedTuple):
    """The number of an occurrence: what the steps `before` it, and those `inside` it, add up to.

    A step adds its rise, or else 1, times `sign`. The numbers are summed, or the `greatest` kept.
    """

    before: bool = False
    inside: bool = False
    rises: bool = False
    greatest: bool = False
    sign: int = 1

    def share(self, step: Step) -> int:
        return self.sign * (step.rise if self.rises else not step.is_tail) * self.measures

    @property
    def measures(self) -> bool:
        return self.before or self.inside

    def counts(self, phase: int) -> bool:
        return (self.before, self.inside, False, False)[phase]


@dataclass(eq=False)
class Summary:
    """The threads of each lookbehind, and the value of each marking. A shelf is a summary too.

    Where the steps before an occurrence count, its number is kept less the sum over all the steps
    so far. So it does not depend on how far along the path the occurrence is.
    """

    behind: tuple[int, ...]
    values: dict[Marking, Value]
    moves: dict[object, Move] = field(default_factory=dict)


EMPTY = Summary((), {})
# The shelves that a step takes down, from the top, each with the sum of the shares since.
Taken = tuple[tuple[Summary, int], ...]


class Move(NamedTuple):
    """`shelves` are put up, the lowest first. `sure` and `number` are the markings now sure."""

    summary: Summary
    shelves: tuple[Summary, ...]
    sure: int
    number: int


class Tracker:
    """`most` bounds the letters of tied powers that do not match like brackets."""

    def __init__(
        self,
        pattern: Pattern,
        steps: tuple[Step, ...],
        gauge: Gauge,
        most: int | None,
        limits: Limits,
    ) -> None:
        tests = tuple(node.test for node in pattern.walk() if isinstance(node, Height))
        self.alphabet = Alphabet.joint(steps, [Alphabet(steps, tests)], limits)
        self.gauge = gauge
        units = in_units(pattern, steps) if any(step.tail for step in steps) else pattern
        self.matcher = ArchMatcher(Untying(steps, most, limits)(units), self.alphabet, limits)
        # For each letter, its share and the number of shelves that it takes down.
        own = [steps[step] for step, _ in self.alphabet.letters]
        self.shares = [gauge.share(step) for step in own]
        self.falls = [max(0, -step.rise) * self.matcher.has_arches for step in own]
        self._known: dict[object, Summary] = {}
        origin, values = self.matcher.origin, {(BEFORE, NEVER): (1, 0)}
        self._add(values, INSIDE, self.matcher.begin(origin), (1, 0))
        self.start = self.summary(origin.behind, values)

    def summary(self, behind: Iterable[int], values: dict[Marking, Value]) -> Summary:
        key = tuple(behind), frozenset(values.items())
        if key not in self._known:
            if len(self._known) > _REMEMBERED:
                for own in (self.start, *self._known.values()):
                    own.moves.clear()
                self._known.clear()
            self._known[key] = Summary(key[0], values)
        return self._known[key]

    def move(self, summary: Summary, letter: int, taken: Taken = ()) -> Move:
        key = (letter, taken) if taken else letter
        if key not in summary.moves:
            summary.moves[key] = self._move(summary, letter, taken)
        return summary.moves[key]

    def final(self, summary: Summary) -> Value:
        """The value of the markings that succeed if the path ends here."""
        found: dict[Marking, Value] = {}
        for (phase, threads), value in summary.values.items():
            if phase >= AFTER and self.matcher.succeeds(threads):
                self._add(found, *SURE, value)
        return found.get(SURE, (0, 0))

    def _move(self, summary: Summary, letter: int, taken: Taken) -> Move:
        matcher, (step, height) = self.matcher, self.alphabet.letters[letter]
        behind, values = list(summary.behind), dict(summary.values)
        for depth, (shelf, since) in enumerate(taken, 1):
            values.pop(HELD, None)
            for i, threads in enumerate(shelf.behind):
                behind[i] = matcher.union(behind[i], matcher.deepened(threads, depth))
            for (phase, threads), value in shelf.values.items():
                later = self._shifted(phase, value, since)
                self._add(values, phase, matcher.deepened(threads, depth), later)
        shelves: tuple[Summary, ...] = ()
        if (rise := self.alphabet.steps[step].rise * matcher.has_arches) > 0:
            shelves = tuple(self._shelve(behind, values) for _ in range(rise))
        point = matcher.point(behind, step, height)
        matcher.meter.spend(_THREADS_PER_VALUE * max(0, len(values) - _FEW))
        after: dict[Marking, Value] = {}
        for (phase, threads), value in values.items():
            value = self._shifted(phase, value, self.shares[letter])
            if phase == BEFORE:
                after[phase, threads] = value
                self._add(after, INSIDE, matcher.begin(point), value)
                continue
            threads = matcher.advance(threads, step, point)
            if phase == INSIDE:
                self._add(after, AFTER, matcher.end(threads), value)
                threads = matcher.unfinished(threads)
            self._add(after, phase, threads, value)
        sure = after.pop(SURE, (0, 0))
        return Move(self.summary(point.behind, after), shelves, *sure)

    def _shelve(self, behind: list[int], values: dict[Marking, Value]) -> Summary:
        """Move what is asleep out of `behind` and `values`, onto a shelf."""
        matcher = self.matcher
        parts = [matcher.parted(threads) for threads in behind]
        behind[:] = [awake for awake, _ in parts]
        shelf = {HELD: values[HELD]} if HELD in values else {}
        for phase, threads in list(values):
            if phase in (INSIDE, AFTER) and matcher.parted(threads)[0] == NEVER:
                shelf[phase, threads] = values.pop((phase, threads))
                if phase == AFTER and matcher.succeeds(threads):
                    self._add(values, *HELD, shelf[phase, threads])
        asleep = [threads for _, threads in parts]
        return self.summary(asleep, shelf) if shelf or any(asleep) else EMPTY

    def _shifted(self, phase: int, value: Value, share: int) -> Value:
        return value[0], value[1] + value[0] * share * (
            self.gauge.counts(phase) - self.gauge.before
        )

    def _add(self, values: dict[Marking, Value], phase: int, threads: int, value: Value) -> None:
        greatest = self.gauge.greatest
        # For a maximum a factor may be found twice, so each thread can go its own way.
        for own in self.matcher.singly(threads) if greatest else [threads] * (threads != NEVER):
            old = values.get((phase, own))
            merged = old and (
                max(old, value) if greatest else (old[0] + value[0], old[1] + value[1])
            )
            values[phase, own] = merged or value
