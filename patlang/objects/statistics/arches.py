"""The matcher, for patterns with arches: a thread inside one knows how deep it is."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Alphabet
from patlang.objects.patterns.threads import DONE, FREE, HERE, NEVER, Matcher, Point, Thread
from patlang.support.limits import Limits


class ArchMatcher(Matcher):
    """A thread is asleep if no step can change it, but for its depth, until the path falls again.

    A nest A^m X B^m is an arch, so it is A X B, or A and B around an arch that is itself the nest.
    Only one arch ends at a point. So a lookbehind can tell whether that one is the nest, and no
    thread has to count.
    """

    _TOO_MUCH = "the pattern can match in too many ways at once"

    def __init__(self, pattern: p.Pattern, alphabet: Alphabet, limits: Limits) -> None:
        # The depth of each node inside an arch, with the node that follows the arch; and back.
        self._arches: dict[int, tuple[int, int]] = {}
        self._at_depth: dict[tuple[int, int], int] = {}
        self._nests: dict[p.Nest, int] = {}
        super().__init__(pattern, alphabet, limits)
        self.has_arches, self.size = bool(self._arches), len(self._nodes)
        # What is deeper than this has been inside an arch for longer than the pattern is.
        self.deepest = self.size * max(step.rise for step in alphabet.steps)
        self.deepened, self.parted = cache(self._deepened), cache(self._parted)
        self.depth, self.unfinished = cache(self._depth), cache(self._unfinished)
        self.union, self.singly = cache(self._union), cache(self._singly)
        self.end = cache(self.end)  # type: ignore[method-assign]

    def _unfinished(self, threads: int) -> int:
        return self._number(thread for thread in self._sets[threads] if thread[0] != HERE)

    def _union(self, first: int, second: int) -> int:
        return self._number(self._sets[first] | self._sets[second])

    def _singly(self, threads: int) -> list[int]:
        return [self._number([thread]) for thread in self._sets[threads]]

    def point(self, before: list[int], step: int, height: int) -> Point:
        point = Point(height)
        for look, (entry, threads) in enumerate(zip(self._behind, before, strict=True)):
            survivors = [*self._read(threads, step, point), (entry, FREE)]
            point.behind.append(NEVER)
            # A nest looks behind at itself. Whether it ends here is known after the first round.
            for _ in range(1 + (look in self._nests.values())):
                point.behind[look] = self._close(list(survivors), point)
        return self._points.setdefault((height, *point.behind), point)

    def _number(self, threads: Iterable[Thread]) -> int:
        number = super()._number(threads)
        self.meter.spend(len(self._sets[number]))
        return number

    def _deepened(self, threads: int, by: int) -> int:
        return self._number(
            (self._deeper(node, by), frozenset((no, self.deepened(own, by)) for no, own in owed))
            for node, owed in self._sets[threads]
        )

    def _parted(self, threads: int) -> tuple[int, int]:
        """The threads that are awake, and those that are asleep."""
        asleep = {
            (node, owed)
            for node, owed in self._sets[threads]
            if node == DONE or self._arches.get(node, (0,))[0]
            if all(self.parted(own)[0] == NEVER for _, own in owed)
        }
        return self._number(self._sets[threads] - asleep), self._number(asleep)

    def _depth(self, threads: int) -> int:
        own = [self._arches.get(node, (0,))[0] for node, _ in self._sets[threads]]
        own += [self.depth(other) for _, owed in self._sets[threads] for _, other in owed]
        return max(own, default=0)

    def _deeper(self, node: int, by: int) -> int:
        if node not in self._arches:
            return node
        depth, then = self._arches[node]
        return self._arch(depth + by, then) if depth + by else then

    def _arch(self, depth: int, then: int) -> int:
        if (depth, then) not in self._at_depth:
            self._arches[len(self._nodes)] = depth, then
            self._at_depth[depth, then] = len(self._nodes)
            self._nodes.append((frozenset(), []))
        return self._at_depth[depth, then]

    def _after(self, node: int, step: int) -> int | None:
        if node not in self._arches:
            return super()._after(node, step)
        depth, rise = self._arches[node][0], self._alphabet.steps[step].rise
        return self._deeper(node, rise) if depth + rise >= (depth == 0) else None

    def _build(self, pattern: p.Pattern, then: int) -> int:
        match pattern:
            case p.Arch():
                return self._arch(0, then)
            case p.Nest(items, None):
                if pattern not in self._nests:
                    self._build(p.Concatenation(items), HERE)  # Its own lookbehinds come first.
                    self._nests[pattern] = len(self._behind)
                    self._behind.append(self._build(pattern, HERE))
                closing = self._build(items[2], then)
                inner = self._arch(0, self._add((self._nests[pattern], True, False), closing))
                return self._build(items[0], self._add(None, self._build(items[1], closing), inner))
            case p.Nest((first, middle, last), int(most)):
                closings, deeper = [then], list[int]()
                for _ in range(most):
                    closings.append(self._build(last, closings[-1]))
                for closing in closings[:0:-1]:
                    fork = self._add(None, self._build(middle, closing), *deeper)
                    deeper = [self._build(first, fork)]
                return deeper[0]
        return super()._build(pattern, then)
