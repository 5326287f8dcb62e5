"""Testing the factors of one long path against a guard, without reading each of them.

Recursive rules test nested factors, whose lengths can add up to the square of the path's. So what
a part of the path does to an automaton is remembered, and later factors pass over that part.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from patlang.objects.families.coding import coded_family
from patlang.objects.families.kind import Condition
from patlang.objects.maps.rules import Guard, IndexedPath
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.tracked_statistic import TrackedStatistic
from patlang.objects.statistics.tracker import EMPTY_SHELF, OccurrenceWeight, Summary, Tracker
from patlang.support.errors import LimitError
from patlang.support.meter import Meter

# The steps of a block of the lowest level, which is read step by step.
_LEAF_LENGTH = 8
# The cells that it takes to read one step, or to pass over a block or an arch.
_CELLS_PER_READ = 3
# Shorter factors are simply read.
_SHORT_FACTOR = 64


class GuardChecker:
    """Tests all the guards that come up in one application of a map."""

    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        # A path that a rule has built is soon done with, and its tables go with it.
        self._tests: WeakKeyDictionary[IndexedPath, dict[int, GuardTest]] = WeakKeyDictionary()

    def passes(self, guard: Guard, indexed: IndexedPath, start: int, end: int) -> bool:
        """Whether the factor of the path from `start` to `end` passes the guard."""
        if guard.deciding_length or end - start < _SHORT_FACTOR:
            return _passes_when_read(guard, indexed.path, start, end, self._meter)
        tests = self._tests.setdefault(indexed, {})
        if id(guard) not in tests:
            tests[id(guard)] = GuardTest(guard, indexed, self._meter)
        return tests[id(guard)].passes(start, end)


class GuardTest:
    """One guard on the factors of one path.

    An automaton tests the conditions that it can. Trackers test those that ask whether a pattern
    occurs. For any other, the factor is read.
    """

    def __init__(self, guard: Guard, indexed: IndexedPath, meter: Meter) -> None:
        self._path = indexed.path
        self._meter = meter
        acceptor, unmet = coded_family(guard.family).partial_guard
        self._automaton = _BlockReader(acceptor, indexed)
        # For each tracked condition: a reader for each pattern, and whether one of them must occur.
        self._tracked: list[tuple[list[_ArchReader], bool]] = []
        untracked = []
        for condition, _ in unmet:
            if readers := _arch_readers(condition, guard, indexed):
                self._tracked.append((readers, condition.relation == "!="))
            else:
                untracked.append(condition)
        self._remainder = Guard(guard.variable, replace(guard.family, conditions=tuple(untracked)))

    def passes(self, start: int, end: int) -> bool:
        """Whether the factor from `start` to `end` passes the guard."""
        is_accepted = self._automaton.accepts(start, end)
        self._charge_work(self._automaton)
        if not is_accepted:
            return False
        for readers, must_occur in self._tracked:
            occurs = any(reader.contains(start, end) for reader in readers)
            self._charge_work(*readers)
            if occurs != must_occur:
                return False
        if not self._remainder.family.conditions:
            return True
        return _passes_when_read(self._remainder, self._path, start, end, self._meter)

    def _charge_work(self, *readers: _BlockReader | _ArchReader) -> None:
        for reader in readers:
            work = reader.work
            reader.work = 0
            self._meter.spend(_CELLS_PER_READ * work)


def _arch_readers(
    condition: Condition, guard: Guard, indexed: IndexedPath
) -> list[_ArchReader] | None:
    """A reader for each pattern, if the condition asks only whether any of some patterns occurs."""
    counts = [
        term
        for coefficient, term in condition.terms
        if coefficient > 0 and isinstance(term, FactorCount)
    ]
    if len(counts) != len(condition.terms):
        return None
    with suppress(LimitError):
        readers = []
        for term in counts:
            tracked = TrackedStatistic(term.pattern, OccurrenceWeight(greatest=True), str(term))
            tracker = tracked.tracker_for_path(indexed.path, guard.family.setting)
            readers.append(_ArchReader(tracker, indexed))
        return readers
    return None


def _passes_when_read(guard: Guard, path: str, start: int, end: int, meter: Meter) -> bool:
    """Whether a factor passes, by reading as much of it as decides that."""
    if guard.deciding_length:
        end = min(end, start + guard.deciding_length)
    factor = path[start:end]
    meter.spend(_CELLS_PER_READ * len(factor))
    return not guard.family.why_not_member(factor, None)


class _Extremes(NamedTuple):
    """The least and the greatest height after a step, in each block of a level."""

    lows: list[int]
    highs: list[int]


class _BlockReader:
    """Runs an automaton on any factor of a path, with heights measured from the factor's start.

    The path is cut into blocks whose lengths are powers of 2, as in a segment tree, so a factor is
    a few of them. The state after a block is remembered. It depends on the state before, and on
    the height `base` at which the factor starts, but only modulo the period of the automaton's
    tests once the block lies beyond them all. `work` counts the blocks and steps that were read.
    """

    def __init__(self, acceptor: Acceptor, indexed: IndexedPath) -> None:
        self.work = 0
        self._acceptor = acceptor
        self._heights = indexed.heights
        step_numbers = {step.name: i for i, step in enumerate(acceptor.alphabet.steps)}
        self._steps = [step_numbers[name] for name in indexed.path]
        self._state_after: dict[tuple[int, int, int, int], int] = {}
        self._extremes = _extremes_by_level(self._heights) if acceptor.alphabet.tests else []

    def accepts(self, start: int, end: int) -> bool:
        """Whether the automaton accepts the factor from `start` to `end`."""
        base = self._heights[start]
        dead = self._acceptor.dead_state
        first_block_start = start + -start % _LEAF_LENGTH
        place = min(end, first_block_start)
        state = self._read_steps(0, start, place, base)
        while end - place >= _LEAF_LENGTH and state != dead:
            # Take the longest block that begins here, and ends within the factor.
            leaf = place // _LEAF_LENGTH
            leaves = (end - place) // _LEAF_LENGTH
            if leaf:
                leaves = min(leaves, leaf & -leaf)  # the greatest power of 2 that divides `leaf`
            level = leaves.bit_length() - 1
            state = self._read_block(state, level, leaf >> level, base)
            place += _LEAF_LENGTH << level
        if state != dead:
            state = self._read_steps(state, place, end, base)
        return not self._acceptor.finals[state]

    def _read_block(self, state: int, level: int, index: int, base: int) -> int:
        """The state after the block that has this index in its level."""
        self.work += 1
        base = self._equivalent_base(base, level, index)
        key = (state, level, index, base)
        after = self._state_after.get(key)
        if after is None:
            if level:
                halfway = self._read_block(state, level - 1, 2 * index, base)
                after = self._read_block(halfway, level - 1, 2 * index + 1, base)
            else:
                start = index * _LEAF_LENGTH
                after = self._read_steps(state, start, start + _LEAF_LENGTH, base)
            self._state_after[key] = after
        return after

    def _equivalent_base(self, base: int, level: int, index: int) -> int:
        """The height nearest to a block from which it passes the same tests as from `base`."""
        if not self._extremes:
            return 0
        window = self._acceptor.alphabet.window
        lows, highs = self._extremes[level]
        if lows[index] - base > window.high:
            return lows[index] - window.fold(lows[index] - base)
        if highs[index] - base < window.low:
            return highs[index] - window.fold(highs[index] - base)
        return base

    def _read_steps(self, state: int, start: int, end: int, base: int) -> int:
        """The state after these steps, which are read one by one."""
        self.work += end - start
        targets = self._acceptor.targets
        letter = self._acceptor.alphabet.letter
        for place in range(start, end):
            state = targets[state][letter(self._steps[place], self._heights[place + 1] - base)]
        return state


def _extremes_by_level(heights: Sequence[int]) -> list[_Extremes]:
    """The extreme heights in each block, for each level of blocks from the leaves up."""
    starts = range(1, len(heights), _LEAF_LENGTH)
    leaves = [heights[start : start + _LEAF_LENGTH] for start in starts]
    levels = [_Extremes(list(map(min, leaves)), list(map(max, leaves)))]
    while len(levels[-1].lows) > 1:
        lows, highs = levels[-1]
        lows_of_pairs = list(map(min, lows[::2], lows[1::2]))
        highs_of_pairs = list(map(max, highs[::2], highs[1::2]))
        levels.append(_Extremes(lows_of_pairs, highs_of_pairs))
    return levels


class _Checkpoint(NamedTuple):
    """A place in the path, the tracker's summary there, and the height above the factor's start."""

    place: int
    summary: Summary
    height: int


class _ArchReader:
    """Tells whether a factor has an occurrence of a pattern that a tracker follows.

    The tracker has a stack, but an arch leaves that as it was. So what an arch does to a summary
    is remembered, and nested factors pass over it. So is the answer from each point outside the
    arches, for the factors that share an end, and up to it, for those that share a start.
    `work` counts the arches and steps that were read.
    """

    def __init__(self, tracker: Tracker, indexed: IndexedPath) -> None:
        self.work = 0
        self._tracker = tracker
        self._heights = indexed.heights
        step_numbers = {step.name: i for i, step in enumerate(tracker.alphabet.steps)}
        self._steps = [step_numbers[name] for name in indexed.path]
        self._stays_above_until = indexed.furthest_points(1, forward=True)
        # Where the arch from a point ends, the summary there, and the occurrences made sure in it.
        self._arches: dict[_Checkpoint, tuple[int, Summary, int]] = {}
        # Whether an occurrence is made sure after a point, in a factor with this end.
        self._occurs_after: dict[tuple[_Checkpoint, int], bool] = {}
        # The answer for a start and an end.
        self._answers: dict[tuple[int, int], bool] = {}

    def contains(self, start: int, end: int) -> bool:
        """Whether the pattern occurs in the factor from `start` to `end`."""
        if (start, end) in self._answers:
            return self._answers[start, end]
        tracker = self._tracker
        heights = self._heights
        base = heights[start]
        tracker.matcher.meter.restart()
        place = start
        summary = tracker.start
        occurrences = 0
        stack: list[Summary] = []
        # Each of these is a point, with the number of occurrences that were sure there.
        open_arches: list[tuple[_Checkpoint, int]] = []
        outer_points: list[tuple[_Checkpoint, int]] = []
        occurs_later = None
        while place < end:
            self.work += 1
            point = _Checkpoint(place, summary, self._equivalent_height(heights[place] - base))
            if not open_arches:
                self._answers[start, place] = bool(occurrences or self._sure_at_end(summary))

            # From a point that the rest of the factor needs no stack for, the answer may be known.
            dips_later = self._stays_above_until[place] < end
            if not open_arches or not dips_later:
                outer_point = point
                if dips_later and tracker.alphabet.tests:
                    outer_point = point._replace(height=heights[place] - base)
                occurs_later = self._occurs_after.get((outer_point, end))
                if occurs_later is not None:
                    break
                outer_points.append((outer_point, occurrences))

            # Pass over an arch that has been read before.
            if arch := self._arches.get(point):
                arch_end, summary_after, occurrences_within = arch
                if arch_end <= end:
                    place = arch_end
                    summary = summary_after
                    occurrences += occurrences_within
                    continue

            # Read one step.
            if heights[place + 1] > heights[place]:
                open_arches.append((point, occurrences))
            letter = tracker.alphabet.letter(self._steps[place], heights[place + 1] - base)
            falls = range(tracker.falls[letter])
            popped = tuple((stack.pop() if stack else EMPTY_SHELF, 0) for _ in falls)
            move = tracker.move(summary, letter, popped)
            stack += move.shelves
            place += 1
            summary = move.summary
            occurrences += move.sure

            # Remember the arches that this step closes.
            while open_arches:
                opening, occurrences_before = open_arches[-1]
                if heights[opening.place] < heights[place]:
                    break
                open_arches.pop()
                if heights[opening.place] == heights[place]:
                    self._arches[opening] = (place, summary, occurrences - occurrences_before)

        occurrences += self._sure_at_end(summary) if occurs_later is None else occurs_later
        for point, occurrences_before in outer_points:
            self._occurs_after[point, end] = occurrences > occurrences_before
        return occurrences > 0

    def _sure_at_end(self, summary: Summary) -> int:
        """The occurrences that become sure if the factor ends with this summary."""
        occurrences, _ = self._tracker.final(summary)
        return occurrences

    def _equivalent_height(self, height: int) -> int:
        """The least height from which a path that keeps above it passes the same tests."""
        alphabet = self._tracker.alphabet
        if not alphabet.tests:
            return 0
        return alphabet.window.fold(height) if height > alphabet.window.high else height
