"""Testing the factors of one long path against a guard, without reading each of them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from patlang.objects.families.coding import coded
from patlang.objects.families.kind import Condition
from patlang.objects.maps.rules import Guard, Indexed
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.statistics.occurrences import Factors
from patlang.objects.statistics.tracked import Tracked
from patlang.objects.statistics.tracker import EMPTY, Gauge, Summary, Tracker
from patlang.support.errors import LimitError
from patlang.support.meter import Meter

# The steps of a block of the lowest level, which is read step by step.
_LEAF = 8
# The cells that it takes to read one step, or to pass over a block or an arch.
_READING = 3
# Shorter factors are simply read.
_SHORT = 64


class GuardTest:
    """A guard on one path. An automaton tests what it can, and a tracker each other pattern."""

    def __init__(self, guard: Guard, text: Indexed, meter: Meter) -> None:
        self._path, self._meter = text.path, meter
        family = guard.family
        acceptor, unmet = coded(family).partial_guard
        self._finite = _BlockReader(acceptor, text)
        self._tracked: list[tuple[list[_ArchReader], bool]] = []
        others = []
        for condition, _ in unmet:
            if readers := _readers(condition, guard, text):
                self._tracked.append((readers, condition.relation == "!="))
            else:
                others.append(condition)
        self._rest = Guard(guard.variable, replace(family, conditions=tuple(others)))

    def passes(self, start: int, end: int) -> bool:
        accepted = self._finite.accepts(start, end)
        self._charge(self._finite)
        if not accepted:
            return False
        for readers, wanted in self._tracked:
            found = any(reader.contains(start, end) for reader in readers)
            self._charge(*readers)
            if found != wanted:
                return False
        rest = self._rest
        return not rest.family.conditions or _reads(rest, self._path, start, end, self._meter)

    def _charge(self, *readers: _BlockReader | _ArchReader) -> None:
        for reader in readers:
            work, reader.work = reader.work, 0
            self._meter.spend(_READING * work)


def _readers(condition: Condition, guard: Guard, text: Indexed) -> list[_ArchReader] | None:
    """One for each pattern, if the condition asks only whether any of some patterns occurs."""
    patterns = [term for c, term in condition.terms if c > 0 and isinstance(term, Factors)]
    if len(patterns) == len(condition.terms):
        with suppress(LimitError):
            tracked = (Tracked(own.pattern, Gauge(greatest=True), str(own)) for own in patterns)
            setting = guard.family.setting
            return [_ArchReader(own.tracker(text.path, setting), text) for own in tracked]
    return None


class Guards:
    """The guards that are tested in one application of a map."""

    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        # A path that a rule has built is soon done with, and its tables go with it.
        self._tests: WeakKeyDictionary[Indexed, dict[int, GuardTest]] = WeakKeyDictionary()

    def passes(self, guard: Guard, text: Indexed, start: int, end: int) -> bool:
        if guard.reach or end - start < _SHORT:
            return _reads(guard, text.path, start, end, self._meter)
        tests = self._tests.setdefault(text, {})
        if id(guard) not in tests:
            tests[id(guard)] = GuardTest(guard, text, self._meter)
        return tests[id(guard)].passes(start, end)


def _reads(guard: Guard, path: str, start: int, end: int, meter: Meter) -> bool:
    """Whether a factor passes, by reading it."""
    factor = path[start : min(end, start + (guard.reach or end))]
    meter.spend(_READING * len(factor))
    return not guard.family.defect(factor, None)


class _Extremes(NamedTuple):
    """The least and the greatest height after a step, in each block of a level."""

    lows: list[int]
    highs: list[int]


class _BlockReader:
    """Runs an automaton on any factor of a path, with heights measured from the factor's start.

    The path is cut into blocks whose lengths are powers of 2, as in a segment tree, so a factor is
    a few of them. The state after a block is remembered. It depends on the state before, and on
    the height at which the factor starts, but only modulo the period of the automaton's tests
    once the block lies beyond them all. `work` counts the blocks and steps that were read.
    """

    def __init__(self, acceptor: Acceptor, text: Indexed) -> None:
        path, heights = text.path, text.heights
        self._acceptor, self._heights, self.work = acceptor, heights, 0
        index = {step.name: i for i, step in enumerate(acceptor.alphabet.steps)}
        self._steps = [index[name] for name in path]
        self._after: dict[tuple[int, int, int, int], int] = {}
        self._extremes = _extremes(heights) if acceptor.alphabet.tests else []

    def accepts(self, start: int, end: int) -> bool:
        base = self._heights[start]
        at = min(end, start + -start % _LEAF)
        state = self._stepped(0, start, at, base)
        while (leaves := (end - at) // _LEAF) and state != self._acceptor.dead:
            # The longest block that begins here, and ends within the factor.
            first = at // _LEAF
            level = min(leaves, first & -first or leaves).bit_length() - 1
            state = self._block(state, level, first >> level, base)
            at += _LEAF << level
        if state != self._acceptor.dead:
            state = self._stepped(state, at, end, base)
        return not self._acceptor.finals[state]

    def _block(self, state: int, level: int, index: int, base: int) -> int:
        self.work += 1
        base = self._like(base, level, index)
        if (after := self._after.get(key := (state, level, index, base))) is None:
            if level:
                halfway = self._block(state, level - 1, 2 * index, base)
                after = self._block(halfway, level - 1, 2 * index + 1, base)
            else:
                after = self._stepped(state, index * _LEAF, (index + 1) * _LEAF, base)
            self._after[key] = after
        return after

    def _like(self, base: int, level: int, index: int) -> int:
        """The height nearest to a block from which it passes the same tests as from `base`."""
        if not self._extremes:
            return 0
        window, (lows, highs) = self._acceptor.alphabet.window, self._extremes[level]
        if lows[index] - base > window.high:
            return lows[index] - window.fold(lows[index] - base)
        if highs[index] - base < window.low:
            return highs[index] - window.fold(highs[index] - base)
        return base

    def _stepped(self, state: int, start: int, end: int, base: int) -> int:
        self.work += end - start
        targets, letter = self._acceptor.targets, self._acceptor.alphabet.letter
        for at in range(start, end):
            state = targets[state][letter(self._steps[at], self._heights[at + 1] - base)]
        return state


def _extremes(heights: Sequence[int]) -> list[_Extremes]:
    """For each level of blocks."""
    leaves = [heights[at : at + _LEAF] for at in range(1, len(heights), _LEAF)]
    levels = [_Extremes(list(map(min, leaves)), list(map(max, leaves)))]
    while len(levels[-1].lows) > 1:
        lows, highs = levels[-1]
        levels.append(
            _Extremes(
                list(map(min, lows[::2], lows[1::2])), list(map(max, highs[::2], highs[1::2]))
            )
        )
    return levels


class _ArchReader:
    """Tells whether a factor has an occurrence of a pattern that a tracker follows.

    The tracker has a stack, but an arch leaves that as it found it. So what an arch does to a
    summary is remembered, and nested factors pass over it. So is the answer from each point
    outside the arches, for the factors that share an end, and up to it, for those that share a
    start. `work` counts the arches and steps that were read.
    """

    def __init__(self, tracker: Tracker, text: Indexed) -> None:
        self._tracker, self._heights, self.work = tracker, text.heights, 0
        index = {step.name: i for i, step in enumerate(tracker.alphabet.steps)}
        self._steps = [index[name] for name in text.path]
        self._above = text.reach(1, forward=True)
        # Where the arch from a point ends, the summary there, and the occurrences made sure in it.
        self._arches: dict[_Point, tuple[int, Summary, int]] = {}
        self._onwards: dict[tuple[_Point, int], bool] = {}
        self._answers: dict[tuple[int, int], bool] = {}

    def contains(self, start: int, end: int) -> bool:
        if (start, end) in self._answers:
            return self._answers[start, end]
        tracker, heights, base = self._tracker, self._heights, self._heights[start]
        tracker.matcher.meter.restart()
        at, summary, sure = start, tracker.start, 0
        shelves: list[Summary] = []
        # Each of these is a point, with the number of occurrences that were sure there.
        opened: list[tuple[_Point, int]] = []
        outside: list[tuple[_Point, int]] = []
        later = None
        while at < end:
            self.work += 1
            point = _Point(at, summary, self._like(heights[at] - base))
            if not opened:
                self._answers[start, at] = bool(sure or tracker.final(summary)[0])
            if not opened or self._above[at] >= end:
                dips = self._above[at] < end and tracker.alphabet.tests
                own = point._replace(height=heights[at] - base) if dips else point
                if (later := self._onwards.get((own, end))) is not None:
                    break
                outside.append((own, sure))
            if (arch := self._arches.get(point)) and arch[0] <= end:
                at, summary, sure = arch[0], arch[1], sure + arch[2]
                continue
            if heights[at + 1] > heights[at]:
                opened.append((point, sure))
            letter = tracker.alphabet.letter(self._steps[at], heights[at + 1] - base)
            falls = range(tracker.falls[letter])
            taken = tuple((shelves.pop() if shelves else EMPTY, 0) for _ in falls)
            move = tracker.move(summary, letter, taken)
            shelves += move.shelves
            at, summary, sure = at + 1, move.summary, sure + move.sure
            while opened and heights[opened[-1][0].at] >= heights[at]:
                point, before = opened.pop()
                if heights[point.at] == heights[at]:
                    self._arches[point] = at, summary, sure - before
        sure += tracker.final(summary)[0] if later is None else later
        for point, before in outside:
            self._onwards[point, end] = sure > before
        return sure > 0

    def _like(self, height: int) -> int:
        """The least height from which a path that keeps above it passes the same tests."""
        alphabet = self._tracker.alphabet
        if not alphabet.tests:
            return 0
        return alphabet.window.fold(height) if height > alphabet.window.high else height


class _Point(NamedTuple):
    """A place in the path, the tracker's summary there, and the height above the factor's start."""

    at: int
    summary: Summary
    height: int
