"""A nondeterministic matcher for the whole pattern language, reading left to right.

Anchors and maximal runs are lookarounds. What lies ahead is not known yet, so a thread of the
matcher carries obligations: sets of threads that must, or must not, succeed on the rest of the
path. A lookbehind is a set of threads started at every earlier point. Sets of threads are numbered,
and there are finitely many, so they can serve as the states of a deterministic automaton.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Alphabet
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# So many threads may be followed for each state that the limit allows.
_THREADS_PER_STATE = 100
# An obligation is (negated, set of threads); a thread is (node, obligations).
_Obligations = frozenset[tuple[bool, int]]
Thread = tuple[int, _Obligations]
# A node reads one of some steps, tests the height, looks (which, behind, negated), or just forks.
_Test = frozenset[int] | p.Height | tuple[int, bool, bool] | None

# Nodes: the match ends at this point; it has ended earlier, and only obligations remain.
HERE, DONE = 0, 1
# Sets of threads: fails whatever follows; succeeds whatever follows.
NEVER, ALWAYS = 0, 1
FREE: _Obligations = frozenset()


@dataclass(eq=False)
class Point:
    """All that matters of the path so far: a height of its level, and each lookbehind's threads."""

    height: int
    behind: list[int] = field(default_factory=list)
    started: dict[int, int] = field(default_factory=dict)
    advanced: dict[tuple[int, int], int] = field(default_factory=dict)


class Matcher:
    _TOO_MUCH = "the pattern's automaton is too large"

    def __init__(self, pattern: p.Pattern, alphabet: Alphabet, limits: Limits) -> None:
        self._alphabet = alphabet
        self._limits = limits
        # Each node is a test and the nodes that follow it.
        self._nodes: list[tuple[_Test, list[int]]] = [
            (frozenset(), []),
            (frozenset(range(len(alphabet.steps))), [DONE]),
        ]
        self._looks: dict[tuple[p.Pattern, bool], int] = {}
        self._behind: list[int] = []
        self._sets: list[frozenset[Thread]] = [frozenset(), frozenset([(DONE, FREE)])]
        self._numbers = {threads: number for number, threads in enumerate(self._sets)}
        self._points: dict[tuple[int, ...], Point] = {}
        self._moves: dict[tuple[Point, int], Point] = {}
        self.meter = Meter(limits, "states", self._TOO_MUCH, _THREADS_PER_STATE)
        self._entry = self._build(pattern, HERE)
        self.origin = self.point([NEVER] * len(self._behind), 0, 0)

    def move(self, point: Point, letter: int) -> Point:
        if (point, letter) not in self._moves:
            self._moves[point, letter] = self.point(point.behind, *self._alphabet.letters[letter])
        return self._moves[point, letter]

    def begin(self, point: Point) -> int:
        """The threads of a nonempty occurrence that starts at `point`."""
        threads = self._sets[self._start(self._entry, point)]
        return self._number(thread for thread in threads if thread[0] != HERE)

    def end(self, threads: int) -> int:
        """What must hold of the rest of the path for the match to end here."""
        return self._number((DONE, owed) for node, owed in self._sets[threads] if node == HERE)

    def advance(self, threads: int, step: int, point: Point) -> int:
        """The threads after `step`, which leads to `point`."""
        if (threads, step) not in point.advanced:
            point.advanced[threads, step] = self._close(self._read(threads, step, point), point)
        return point.advanced[threads, step]

    def succeeds(self, threads: int) -> bool:
        """Whether some thread succeeds if the path ends now."""
        return any(
            node == DONE and all(self.succeeds(other) != negated for negated, other in owed)
            for node, owed in self._sets[threads]
        )

    def _build(self, pattern: p.Pattern, then: int) -> int:
        match pattern:
            case p.Steps():
                steps = enumerate(self._alphabet.steps)
                return self._add(frozenset(i for i, step in steps if pattern.takes(step)), then)
            case p.Height():
                return self._add(pattern, then)
            case p.Anchor(at_end):
                return self._look(p.Steps("", True), not at_end, True, then)
            case p.Look(body, behind, negated):
                return self._look(body, behind, negated, then)
            case p.Either(items):
                return self._add(None, *[self._build(item, then) for item in items])
            case p.Repeat(body, maximal=True):
                inner = self._repeat(pattern, self._look(body, False, True, then))
                return self._look(body, True, True, inner)
            case p.Repeat():
                return self._repeat(pattern, then)
        for item in reversed(pattern.parts):
            then = self._build(item, then)
        return then

    def _repeat(self, repeat: p.Repeat, then: int) -> int:
        entry, copies = then, repeat.low
        if repeat.high is None:
            loop = self._add(None, then)
            again = whole_period = self._build(repeat.body, loop)
            for _ in range(repeat.period - 1):
                whole_period = self._build(repeat.body, whole_period)
            self._nodes[loop][1].append(whole_period)
            entry, copies = (again, copies - 1) if copies else (loop, 0)
        else:
            for _ in range(repeat.high - repeat.low):
                entry = self._add(None, then, self._build(repeat.body, entry))
        for _ in range(copies):
            entry = self._build(repeat.body, entry)
        return entry

    def _look(self, body: p.Pattern, behind: bool, negated: bool, then: int) -> int:
        if (body, behind) not in self._looks:
            entry = self._build(body, HERE if behind else DONE)
            if behind:
                # Inner lookbehinds were appended first, so `point` has them when it needs them.
                self._behind.append(entry)
            self._looks[body, behind] = len(self._behind) - 1 if behind else entry
        return self._add((self._looks[body, behind], behind, negated), then)

    def _add(self, test: _Test, *then: int) -> int:
        self._nodes.append((test, list(then)))
        self._limits.require("states", len(self._nodes), "the pattern is too long when written out")
        return len(self._nodes) - 1

    def point(self, before: list[int], step: int, height: int) -> Point:
        point = Point(height)
        for entry, threads in zip(self._behind, before, strict=True):
            survivors = self._read(threads, step, point)
            point.behind.append(self._close([*survivors, (entry, FREE)], point))
        return self._points.setdefault((height, *point.behind), point)

    def _start(self, entry: int, point: Point) -> int:
        if entry not in point.started:
            point.started[entry] = self._close([(entry, FREE)], point)
        return point.started[entry]

    def _read(self, threads: int, step: int, point: Point) -> list[Thread]:
        survivors = []
        for node, owed in self._sets[threads]:
            if (then := self._after(node, step)) is not None:
                left = owed and _pending((no, self.advance(t, step, point)) for no, t in owed)
                if left is not None:
                    survivors.append((then, left))
        return survivors

    def _after(self, node: int, step: int) -> int | None:
        test, then = self._nodes[node]
        return then[0] if isinstance(test, frozenset) and step in test else None

    def _close(self, stack: list[Thread], point: Point) -> int:
        """Follow the threads through every node that reads no step."""
        seen = set()
        waiting = []
        while stack:
            thread = stack.pop()
            if thread in seen:
                continue
            seen.add(thread)
            self.meter.spend()
            test, then = self._nodes[thread[0]]
            owed: _Obligations | None = thread[1]
            if isinstance(test, frozenset):
                waiting.append(thread)
                continue
            if isinstance(test, p.Height) and not test.test.holds(point.height):
                continue
            if isinstance(test, tuple):
                look, behind, negated = test
                threads = self.end(point.behind[look]) if behind else self._start(look, point)
                owed = _pending([*thread[1], (negated, threads)])
            if owed is not None:
                stack += [(node, owed) for node in then]
        return self._number(waiting)

    def _number(self, threads: Iterable[Thread]) -> int:
        frozen = frozenset(threads)
        if (DONE, FREE) in frozen:
            return ALWAYS
        number = self._numbers.setdefault(frozen, len(self._sets))
        if number == len(self._sets):
            self._sets.append(frozen)
        return number


def _pending(obligations: Iterable[tuple[bool, int]]) -> _Obligations | None:
    """The obligations still open, or None if one has failed."""
    left = set()
    for negated, threads in obligations:
        if threads == (ALWAYS if negated else NEVER) or (not negated, threads) in left:
            return None
        if threads not in (ALWAYS, NEVER):
            left.add((negated, threads))
    return frozenset(left)
