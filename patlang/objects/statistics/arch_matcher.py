"""The matcher, extended to arches and nests: a thread inside an arch knows how deep it is."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Alphabet
from patlang.objects.patterns.matcher import (
    ENDED,
    ENDS_HERE,
    NEVER,
    NO_OBLIGATIONS,
    Context,
    LookTest,
    Matcher,
    Node,
    Thread,
)
from patlang.support.limits import Limits


class _InArch(NamedTuple):
    """A place inside an arch."""

    # How far the path is above the start of the arch.
    depth: int
    # The node that follows the arch.
    then: int


class SleepSplit(NamedTuple):
    """A set of threads, split into two sets."""

    awake: int
    asleep: int


class ArchMatcher(Matcher):
    """A matcher for patterns with arches. It has a node for each depth, made when it is needed.

    A thread is asleep if no step can change it, but for its depth, until the path falls again.

    A nest A^m X B^m is an arch, so it is A X B, or A and B around an arch that is itself the nest.
    Only one arch ends at a point. So a lookbehind can tell whether that one is the nest, and no
    thread has to count.
    """

    _TOO_LARGE = "the pattern can match in too many ways at once"

    def __init__(self, pattern: p.Pattern, alphabet: Alphabet, limits: Limits) -> None:
        # The place that each node inside an arch stands for, and the node of each place.
        self._arch_places: dict[int, _InArch] = {}
        self._arch_nodes: dict[tuple[int, int], int] = {}
        # For each nest, the index of the lookbehind that tells whether it ends here.
        self._nest_lookbehinds: dict[p.Nest, int] = {}
        super().__init__(pattern, alphabet, limits)

        self.has_arches = bool(self._arch_places)
        self.node_count = len(self._nodes)
        # What is deeper than this has been inside an arch for longer than the pattern is.
        self.depth_bound = self.node_count * max(step.rise for step in alphabet.steps)

        # A tracker asks the same few questions again and again, so the answers are remembered.
        self.deepen = cache(self._deepen)
        self.split_by_sleep = cache(self._split_by_sleep)
        self.greatest_depth = cache(self._greatest_depth)
        self.drop_finished = cache(self._drop_finished)
        self.union = cache(self._union)
        self.singletons = cache(self._singletons)
        self.end = cache(self.end)  # type: ignore[method-assign]

    def next_context(self, lookbehinds: list[int], step: int, height: int) -> Context:
        context = Context(height)
        entries = self._lookbehind_entries
        for look, (entry, threads) in enumerate(zip(entries, lookbehinds, strict=True)):
            survivors = [*self._read_step(threads, step, context), (entry, NO_OBLIGATIONS)]
            context.lookbehinds.append(NEVER)
            # A nest looks behind at itself. Whether it ends here is known after the first round.
            rounds = 2 if look in self._nest_lookbehinds.values() else 1
            for _ in range(rounds):
                context.lookbehinds[look] = self._closure(list(survivors), context)
        return self._contexts.setdefault((height, *context.lookbehinds), context)

    # Operations on sets of threads

    def _union(self, first: int, second: int) -> int:
        return self._number(self._sets[first] | self._sets[second])

    def _singletons(self, threads: int) -> list[int]:
        """Each of the threads, as a set of its own."""
        return [self._number([thread]) for thread in self._sets[threads]]

    def _deepen(self, threads: int, rise: int) -> int:
        """The threads, and those of their obligations, that much deeper in their arches."""
        deeper = []
        for node, obligations in self._sets[threads]:
            deeper_node = self._deeper_node(node, rise)
            deeper_obligations = frozenset(
                (negated, self.deepen(obliged, rise)) for negated, obliged in obligations
            )
            deeper.append((deeper_node, deeper_obligations))
        return self._number(deeper)

    def _split_by_sleep(self, threads: int) -> SleepSplit:
        """The threads that are awake, and those that are asleep."""
        asleep = set(filter(self._is_asleep, self._sets[threads]))
        return SleepSplit(self._number(self._sets[threads] - asleep), self._number(asleep))

    def _is_asleep(self, thread: Thread) -> bool:
        """Whether it has ended or is inside an arch, and all its obligations are asleep too."""
        node, obligations = thread
        if node != ENDED and self._depth(node) == 0:
            return False
        return all(self.split_by_sleep(obliged).awake == NEVER for _, obliged in obligations)

    def _greatest_depth(self, threads: int) -> int:
        """The depth of the deepest thread, among these and their obligations."""
        depths = []
        for node, obligations in self._sets[threads]:
            depths.append(self._depth(node))
            depths += [self.greatest_depth(obliged) for _, obliged in obligations]
        return max(depths, default=0)

    def _number(self, members: Iterable[Thread]) -> int:
        number = super()._number(members)
        self.meter.spend(len(self._sets[number]))
        return number

    # The nodes inside arches

    def _depth(self, node: int) -> int:
        place = self._arch_places.get(node)
        return 0 if place is None else place.depth

    def _deeper_node(self, node: int, rise: int) -> int:
        """The node that is `rise` deeper in the same arch. Back at the depth 0, the arch ends."""
        if node not in self._arch_places:
            return node
        depth, then = self._arch_places[node]
        if depth + rise == 0:
            return then
        return self._arch_node(depth + rise, then)

    def _arch_node(self, depth: int, then: int) -> int:
        """The node at this depth in the arch that `then` follows. It is made if it is new."""
        if (depth, then) not in self._arch_nodes:
            node = len(self._nodes)
            self._nodes.append(Node(frozenset(), []))
            self._arch_places[node] = _InArch(depth, then)
            self._arch_nodes[depth, then] = node
        return self._arch_nodes[depth, then]

    def _node_after(self, node: int, step: int) -> int | None:
        if node not in self._arch_places:
            return super()._node_after(node, step)
        depth = self._arch_places[node].depth
        rise = self.alphabet.steps[step].rise
        # The first step of an arch must rise, and no later one may fall below its start.
        least_depth = 1 if depth == 0 else 0
        if depth + rise < least_depth:
            return None
        return self._deeper_node(node, rise)

    # Building the graph

    def _compile(self, pattern: p.Pattern, then: int) -> int:
        match pattern:
            case p.Arch():
                return self._arch_node(0, then)
            case p.Nest(most=None):
                return self._compile_unbounded_nest(pattern, then)
            case p.Nest(most=int(most)):
                return self._compile_bounded_nest(pattern, most, then)
        return super()._compile(pattern, then)

    def _compile_unbounded_nest(self, nest: p.Nest, then: int) -> int:
        """Add nodes for A, then X or an arch that a lookbehind finds to be the nest, then B."""
        left, middle, right = nest.items
        if nest not in self._nest_lookbehinds:
            # The lookbehinds inside the nest must come before that of the nest.
            self._compile(p.Concatenation(nest.items), ENDS_HERE)
            self._nest_lookbehinds[nest] = len(self._lookbehind_entries)
            self._lookbehind_entries.append(self._compile(nest, ENDS_HERE))
        closing = self._compile(right, then)
        was_the_nest = LookTest(self._nest_lookbehinds[nest], behind=True, negated=False)
        inner_nest = self._arch_node(0, self._add_node(was_the_nest, closing))
        fork = self._add_node(None, self._compile(middle, closing), inner_nest)
        return self._compile(left, fork)

    def _compile_bounded_nest(self, nest: p.Nest, most: int, then: int) -> int:
        """Add a ladder: after the m-th A comes another A, or X and then m copies of B."""
        left, middle, right = nest.items
        # From `closings[m]`, m copies of B are still to be read.
        closings = [then]
        for _ in range(most):
            closings.append(self._compile(right, closings[-1]))
        next_rung: list[int] = []
        for m in range(most, 0, -1):
            fork = self._add_node(None, self._compile(middle, closings[m]), *next_rung)
            next_rung = [self._compile(left, fork)]
        return next_rung[0]
