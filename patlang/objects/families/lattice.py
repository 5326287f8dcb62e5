"""The paths of one size as the routes through a graph: counted, unranked and sampled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from itertools import repeat
from operator import add

import numpy as np

from patlang.objects.families.paths import Paths
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.scan import Array
from patlang.support.limits import Limits
from patlang.support.meter import Meter, iterate_as_stage

# A height and a state of the guard, as one number: the height times the number of states, plus the
# state. So vertices are in the order of their heights. A node is a vertex with the size so far.
_Vertex = int
# The number of ways to finish from each vertex, for one size so far.
_Layer = dict[_Vertex | None, int]
_NO_LAYER: _Layer = {}
# A node holds a long integer. It takes the memory of so many cells, and one more for so much size.
_CELLS_PER_NODE = 12
_SIZE_PER_EXTRA_CELL = 100


class _Targets(dict[_Vertex, _Vertex | None]):
    """Where one step leads from each vertex, or None if the guard forbids it. It fills itself."""

    def __init__(self, paths: Paths, guard: Acceptor, step: int) -> None:
        self._guard = guard
        self._step = step
        self._rise = paths.steps[step].rise

    def __missing__(self, vertex: _Vertex) -> _Vertex | None:
        guard = self._guard
        state_count = len(guard.targets)
        height, state = divmod(vertex, state_count)
        height += self._rise
        state = guard.targets[state][guard.alphabet.letter(self._step, height)]
        target = None if state == guard.dead_state else height * state_count + state
        self[vertex] = target
        return target


@lru_cache(maxsize=32)
def _size_needed_to_accept(paths: Paths, guard: Acceptor) -> list[int]:
    """For each state of the guard, a lower bound on the size of any steps that lead it to accept.

    This is Dijkstra's algorithm, backwards from the accepting states, with the heights ignored. A
    state that cannot accept has the bound 0, as no path is ever at one.
    """
    sources: list[set[tuple[int, int]]] = [set() for _ in guard.targets]
    for state, targets in enumerate(guard.targets):
        for (step, _), target in zip(guard.alphabet.letters, targets, strict=True):
            sources[target].add((paths.shares[step], state))
    needed: dict[int, int] = {}
    queue = [(0, state) for state, rejects in enumerate(guard.finals) if not rejects]
    while queue:
        size, state = heappop(queue)
        if state not in needed:
            needed[state] = size
            for share, source in sources[state]:
                heappush(queue, (size + share, source))
    return [needed.get(state, 0) for state in range(len(sources))]


class Lattice:
    """The paths of one size that a guard accepts, with their number and the path of each rank.

    Paths are ranked in the order of their steps, each before those that continue it.

    A pass forwards finds the nodes, a layer for each size, and is quick to refuse if they are too
    many. A pass backwards counts the ways to finish from each.
    """

    def __init__(self, paths: Paths, guard: Acceptor, size: int, limits: Limits) -> None:
        self.paths = paths
        self.guard = guard
        self.size = size
        # For each step: its share of the size, and its targets.
        self._moves = [(share, _Targets(paths, guard, i)) for i, share in enumerate(paths.shares)]
        self._sized_moves = [(share, targets) for share, targets in self._moves if share]
        self._sizeless_moves = [targets for share, targets in self._moves if not share]
        self._layers: dict[int, _Layer] = {}
        reachable = self._reachable_vertices(limits)
        for size_so_far in iterate_as_stage("counting paths", sorted(reachable, reverse=True)):
            self._layers[size_so_far] = self._count_layer(size_so_far, reachable.pop(size_so_far))
        self.count = self._layers[0][0]

    def _reachable_vertices(self, limits: Limits) -> dict[int, list[_Vertex]]:
        """For each size so far, the vertices that a path can be at and may still finish from."""
        meter = Meter(limits, "cells", f"the paths of size {self.size:,} are too many to rank")
        cells_per_node = _CELLS_PER_NODE + self.size // _SIZE_PER_EXTRA_CELL
        state_count = len(self.guard.targets)
        size_needed = _size_needed_to_accept(self.paths, self.guard)
        greatest_need = max(size_needed)
        arrivals: defaultdict[int, set[_Vertex | None]] = defaultdict(set)
        reachable = {}
        size_so_far = 0
        while size_so_far <= self.size:
            lowest, highest = self.paths.heights_in_reach(self.size - size_so_far)
            low, high = lowest * state_count, (highest + 1) * state_count
            if size_so_far == 0:
                vertices = [0]
            else:
                arrived = arrivals.pop(size_so_far)
                vertices = [v for v in arrived if v is not None and low <= v < high]
                size_left = self.size - size_so_far
                if size_left < greatest_need:
                    vertices = [v for v in vertices if size_needed[v % state_count] <= size_left]
            if self._sizeless_moves:
                self._add_sizeless_targets(vertices, low, high, meter.left // cells_per_node, meter)
            meter.spend(cells_per_node * len(vertices))
            if vertices:
                reachable[size_so_far] = vertices
                for share, targets in self._sized_moves:
                    arrivals[size_so_far + share].update(map(targets.__getitem__, vertices))
            size_so_far = min(arrivals, default=self.size + 1)
        return reachable

    def _add_sizeless_targets(
        self, vertices: list[_Vertex], low: float, high: float, room: int, meter: Meter
    ) -> None:
        """Append the vertices from `low` up to `high` that steps without a size lead to."""
        seen = set(vertices)
        # The list grows as it is read.
        for vertex in vertices:
            for targets in self._sizeless_moves:
                target = targets[vertex]
                if target not in seen and target is not None and low <= target < high:
                    seen.add(target)
                    vertices.append(target)
                    if len(vertices) > room:
                        meter.require(False)

    def _count_layer(self, size_so_far: int, vertices: list[_Vertex]) -> _Layer:
        """The ways to finish from each vertex of a layer. The later layers must be counted."""
        # Steps that add no size all fall or all rise, so their targets can be counted first.
        vertices.sort(reverse=any(step.rise > 0 for step in self.paths.sizeless_steps))
        # The sums are chains of `map`, so that no Python code runs for each vertex.
        ways: Iterator[int] | None = None
        if size_so_far == self.size:
            ways = (int(self._is_end(size_so_far, vertex)) for vertex in vertices)
        for share, targets in self._sized_moves:
            if later_layer := self._layers.get(size_so_far + share):
                by_step = map(later_layer.get, map(targets.__getitem__, vertices), repeat(0))
                ways = by_step if ways is None else map(add, ways, by_step)
        layer: _Layer = dict(zip(vertices, repeat(0) if ways is None else ways, strict=False))
        if self._sizeless_moves:
            for vertex in vertices:
                for targets in self._sizeless_moves:
                    target = targets[vertex]
                    if target in layer:
                        layer[vertex] += layer[target]
        return layer

    def path(self, rank: int) -> str:
        """The path with this rank."""
        size_so_far = 0
        vertex = 0
        names: list[str] = []
        layers = self._layers
        moves = list(zip(self.paths.steps, self._moves, strict=True))
        while True:
            if size_so_far == self.size and self._is_end(size_so_far, vertex):
                if rank == 0:
                    return "".join(names)
                rank -= 1
            for step, (share, targets) in moves:
                target = targets[vertex]
                ways = layers.get(size_so_far + share, _NO_LAYER).get(target, 0)
                if target is not None and rank < ways:
                    names.append(step.name)
                    size_so_far += share
                    vertex = target
                    break
                rank -= ways

    def unrank(self, ranks: Array) -> Iterator[Array]:
        """The paths with these ranks, as an array of columns for each length.

        All of them take each step together. Invariant: `ranks` are the ranks of the unfinished
        paths among those that go on from their `nodes`.
        """
        ranks_before, successors = self._unranking_tables
        nodes = np.zeros(len(ranks), np.intp)
        rows: list[Array] = []
        while len(ranks):
            # A path takes the last step that has no more ranks before it than the path has.
            steps = np.full(len(ranks), -1, np.int8)
            skipped = np.zeros_like(ranks)
            for before_step in ranks_before:
                before = before_step.take(nodes)
                is_reached = ranks >= before
                steps += is_reached
                np.copyto(skipped, before, where=is_reached)
            has_ended = steps < 0
            if has_ended.any():
                shape = len(rows), int(has_ended.sum())
                yield np.array([row[has_ended] for row in rows], np.uint8).reshape(shape)
                nodes, ranks, steps, skipped, *rows = (
                    array[~has_ended] for array in (nodes, ranks, steps, skipped, *rows)
                )
            rows.append(steps)
            nodes = successors.take(nodes * len(ranks_before) + steps)
            ranks = ranks - skipped

    @cached_property
    def _unranking_tables(self) -> tuple[Array, Array]:
        """For each step and node, the ranks that come before the step; and where it leads."""
        nodes = [(size, vertex) for size in sorted(self._layers) for vertex in self._layers[size]]
        # The start must be node 0.
        nodes.sort(key=lambda node: node != (0, 0))
        node_numbers = {node: i for i, node in enumerate(nodes)}
        # Row 0 counts the path that ends at a node, and each later row those that take one step.
        ways = np.zeros((len(self._moves) + 1, len(nodes)), np.int64)
        successors = np.zeros((len(nodes), len(self._moves)), np.intp)
        for i, (size_so_far, vertex) in enumerate(nodes):
            assert vertex is not None
            ways[0, i] = self._is_end(size_so_far, vertex)
            for step, (share, targets) in enumerate(self._moves):
                successor = size_so_far + share, targets[vertex]
                if successor in node_numbers:
                    ways[step + 1, i] = self._layers[size_so_far + share][targets[vertex]]
                    successors[i, step] = node_numbers[successor]
        return ways.cumsum(axis=0)[:-1], successors.ravel()

    def _is_end(self, size_so_far: int, vertex: _Vertex) -> bool:
        """Whether a path may end at this node."""
        height, state = divmod(vertex, len(self.guard.targets))
        is_complete = size_so_far == self.size and self.paths.end in (None, height)
        return is_complete and not self.guard.finals[state]


# A lattice serves every shard and every draw of its size, so the latest ones are kept.
cached_lattice = lru_cache(maxsize=32)(Lattice)
