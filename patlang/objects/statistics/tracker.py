"""Following all the occurrences of a pattern along a path, with a number for each.

This is the marked automaton run on all markings at once, but built only as far as it is needed. So
it serves where there is no finite counter: for `balanced`, and for sums and maxima.

Inside an arch, a marking that waits for the arch's end cannot change. Before each rising step such
markings are put on a shelf, one shelf for each height, and they are taken down by the step that
returns to that height. What is left is small, so the same few summaries recur: a visibly pushdown
automaton, as in Alur and Madhusudan, with weights. See docs/internals/statistics.md.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.marked_automaton import alphabet_of
from patlang.objects.patterns.matcher import ALWAYS, NEVER
from patlang.objects.patterns.pattern import Pattern
from patlang.objects.patterns.tied_powers import TiedPowerRewriter
from patlang.objects.patterns.unit_steps import to_unit_steps
from patlang.objects.statistics.arch_matcher import ArchMatcher
from patlang.support.limits import Limits

# To carry one more tally along costs as much as to follow so many of the matcher's threads.
_THREADS_PER_TALLY = 5
# To carry so many tallies at once is linear time, and counts towards no limit.
_FREE_TALLIES = 40
# Past so many summaries, those met so far are forgotten.
_MOST_REMEMBERED = 50_000

# The phases of a marked path u<v>w: in u, in v, and in w. The last is only that of HELD.
BEFORE, INSIDE, AFTER, _SHELVED = range(4)
# The state of a marking: its phase, and a set of the matcher's threads.
Marking = tuple[int, int]
# The markings that can no longer fail.
SURE: Marking = (AFTER, ALWAYS)
# Stands for the markings on the shelves that succeed if the path ends before they are taken down.
HELD: Marking = (_SHELVED, ALWAYS)
# How many markings share a state, and the sum of their numbers; or 1, and the greatest of them.
# It is a plain pair because one is made for each marking at each step.
MarkingTally = tuple[int, int]
_Tallies = dict[Marking, MarkingTally]


class OccurrenceWeight(NamedTuple):
    """How an occurrence gets its number: as the sum of the shares of some steps.

    For the height at which it starts, each step before it has its rise as its share. For its
    length, each step inside it has the share 1. By default nothing is measured.
    """

    # Whether the steps before the occurrence count, and whether those inside it do.
    before: bool = False
    inside: bool = False
    # Whether the share of a step is its rise, and not 1.
    rises: bool = False
    # Whether the greatest of the numbers is kept, and not their sum.
    greatest: bool = False
    # Each share is multiplied by this. With -1, the greatest gives a minimum.
    sign: int = 1

    def share(self, step: Step) -> int:
        """What a step adds to the number of an occurrence, if it counts."""
        if not self.is_measuring:
            return 0
        if self.rises:
            return self.sign * step.rise
        return 0 if step.is_tail else self.sign

    @property
    def is_measuring(self) -> bool:
        """Whether any step counts."""
        return self.before or self.inside

    def counts(self, phase: int) -> bool:
        """Whether the steps that are read in this phase count."""
        if phase == BEFORE:
            return self.before
        return phase == INSIDE and self.inside


@dataclass(eq=False)
class Summary:
    """All that a tracker knows of the path so far, but for its shelves. A shelf is a summary too.

    Where the steps before an occurrence count, its number is kept less the sum over all the steps
    so far. So it does not depend on how far along the path the occurrence is.
    """

    # The threads of each lookbehind.
    lookbehinds: tuple[int, ...]
    # The tally of the markings in each state.
    tallies: _Tallies
    # Memo: the moves from here, by the letter, or by the letter and the shelves taken down.
    moves: dict[object, TrackerMove] = field(default_factory=dict)


EMPTY_SHELF = Summary((), {})
# The shelves that a step takes down, from the top, each with the sum of the shares since.
TakenShelves = tuple[tuple[Summary, int], ...]


class TrackerMove(NamedTuple):
    """What a tracker does on one letter."""

    summary: Summary
    # The shelves that are put up, the lowest first.
    shelves: tuple[Summary, ...]
    # The tally of the markings that have just become sure.
    sure: int
    number: int


class FinalTally(NamedTuple):
    """The tally of the markings that were in doubt, and succeed because the path ends."""

    occurrences: int
    number: int


_NO_OCCURRENCES = FinalTally(0, 0)


class Tracker:
    """The automaton whose states are the summaries of one pattern. Its caller keeps the shelves.

    Tied powers that do not match like brackets are written out for the exponents up to `most`.
    """

    def __init__(
        self,
        pattern: Pattern,
        steps: tuple[Step, ...],
        gauge: OccurrenceWeight,
        most: int | None,
        limits: Limits,
    ) -> None:
        self.alphabet = alphabet_of(pattern, steps, limits)
        self.gauge = gauge
        if any(step.tail for step in steps):
            pattern = to_unit_steps(pattern, steps)
        self.matcher = ArchMatcher(
            TiedPowerRewriter(steps, most, limits)(pattern), self.alphabet, limits
        )

        # For each letter: its share, and how many shelves it takes down and puts up.
        letter_steps = [steps[step] for step, _ in self.alphabet.letters]
        self.shares = [gauge.share(step) for step in letter_steps]
        rises = [step.rise if self.matcher.has_arches else 0 for step in letter_steps]
        self.falls = [max(0, -rise) for rise in rises]
        self._climbs = [max(0, rise) for rise in rises]
        # For each phase, how many times a step's share is added to a number as a summary keeps it.
        self._share_multiples = [
            int(gauge.counts(phase)) - int(gauge.before)
            for phase in (BEFORE, INSIDE, AFTER, _SHELVED)
        ]

        self._summaries: dict[object, Summary] = {}
        origin = self.matcher.origin
        tallies = {(BEFORE, NEVER): (1, 0)}
        self._add(tallies, INSIDE, self.matcher.begin(origin), (1, 0))
        self.start = self.summary(origin.lookbehinds, tallies)

    def summary(self, lookbehinds: Iterable[int], tallies: _Tallies) -> Summary:
        """The summary with these contents. While it is remembered, it is always the same object."""
        lookbehinds = tuple(lookbehinds)
        key = lookbehinds, frozenset(tallies.items())
        if key not in self._summaries:
            if len(self._summaries) > _MOST_REMEMBERED:
                self._forget_summaries()
            self._summaries[key] = Summary(lookbehinds, tallies)
        return self._summaries[key]

    def move(self, summary: Summary, letter: int, taken_down: TakenShelves = ()) -> TrackerMove:
        """The move on a letter. The caller passes as many shelves as the letter takes down."""
        key = (letter, taken_down) if taken_down else letter
        if key not in summary.moves:
            summary.moves[key] = self._compute_move(summary, letter, taken_down)
        return summary.moves[key]

    def final(self, summary: Summary) -> FinalTally:
        """The tally of the markings that succeed if the path ends here."""
        successes: _Tallies = {}
        for (phase, threads), tally in summary.tallies.items():
            if phase >= AFTER and self.matcher.succeeds(threads):
                self._add(successes, *SURE, tally)
        return FinalTally(*successes[SURE]) if successes else _NO_OCCURRENCES

    def _forget_summaries(self) -> None:
        for summary in (self.start, *self._summaries.values()):
            summary.moves.clear()
        self._summaries.clear()

    def _compute_move(self, summary: Summary, letter: int, taken_down: TakenShelves) -> TrackerMove:
        """Take shelves down or put them up, and then advance each marking by the letter."""
        matcher = self.matcher
        lookbehinds = list(summary.lookbehinds)
        tallies = dict(summary.tallies)
        if taken_down:
            self._take_down(taken_down, lookbehinds, tallies)
        put_up: tuple[Summary, ...] = ()
        if self._climbs[letter]:
            put_up = tuple(self._shelve(lookbehinds, tallies) for _ in range(self._climbs[letter]))

        step, height = self.alphabet.letters[letter]
        context = matcher.next_context(lookbehinds, step, height)
        matcher.meter.spend(_THREADS_PER_TALLY * max(0, len(tallies) - _FREE_TALLIES))
        after: _Tallies = {}
        for (phase, threads), tally in tallies.items():
            tally = self._add_share(phase, tally, self.shares[letter])
            if phase == BEFORE:
                # The marking may stay unopened, or open after this step.
                after[phase, threads] = tally
                self._add(after, INSIDE, matcher.begin(context), tally)
                continue
            threads = matcher.advance(threads, step, context)
            if phase == INSIDE:
                # The marking may close after this step, or stay open.
                self._add(after, AFTER, matcher.end(threads), tally)
                threads = matcher.drop_finished(threads)
            self._add(after, phase, threads, tally)
        sure, number = after.pop(SURE, (0, 0))
        return TrackerMove(self.summary(context.lookbehinds, after), put_up, sure, number)

    def _take_down(self, shelves: TakenShelves, lookbehinds: list[int], tallies: _Tallies) -> None:
        """Put what is on the shelves back into `lookbehinds` and `tallies`, at its true depth."""
        matcher = self.matcher
        for depth, (shelf, shares_since) in enumerate(shelves, 1):
            # Each shelf has a copy of HELD as it was before the shelf was put up.
            tallies.pop(HELD, None)
            for look, threads in enumerate(shelf.lookbehinds):
                lookbehinds[look] = matcher.union(lookbehinds[look], matcher.deepen(threads, depth))
            for (phase, threads), tally in shelf.tallies.items():
                tally = self._add_share(phase, tally, shares_since)
                self._add(tallies, phase, matcher.deepen(threads, depth), tally)

    def _shelve(self, lookbehinds: list[int], tallies: _Tallies) -> Summary:
        """Move what is asleep out of `lookbehinds` and `tallies`, and return it as a shelf."""
        matcher = self.matcher
        splits = [matcher.split_by_sleep(threads) for threads in lookbehinds]
        lookbehinds[:] = [split.awake for split in splits]
        shelved = {HELD: tallies[HELD]} if HELD in tallies else {}
        for phase, threads in list(tallies):
            if phase in (INSIDE, AFTER) and matcher.split_by_sleep(threads).awake == NEVER:
                tally = tallies.pop((phase, threads))
                shelved[phase, threads] = tally
                if phase == AFTER and matcher.succeeds(threads):
                    self._add(tallies, *HELD, tally)
        sleeping_lookbehinds = [split.asleep for split in splits]
        if shelved or any(sleeping_lookbehinds):
            return self.summary(sleeping_lookbehinds, shelved)
        return EMPTY_SHELF

    def _add_share(self, phase: int, tally: MarkingTally, share: int) -> MarkingTally:
        """The tally of markings in this phase, after steps whose shares add up to `share`."""
        count, number = tally
        return count, number + count * share * self._share_multiples[phase]

    def _add(self, tallies: _Tallies, phase: int, threads: int, tally: MarkingTally) -> None:
        """Add markings to those in the same state. Markings that cannot succeed are dropped."""
        if self.gauge.greatest:
            # For a maximum a factor may be met twice, so each thread can go its own way.
            for singleton in self.matcher.singletons(threads):
                earlier = tallies.get((phase, singleton))
                tallies[phase, singleton] = tally if earlier is None else max(earlier, tally)
        elif threads != NEVER:
            earlier = tallies.get((phase, threads))
            if earlier is not None:
                count, number = tally
                earlier_count, earlier_number = earlier
                tally = earlier_count + count, earlier_number + number
            tallies[phase, threads] = tally
