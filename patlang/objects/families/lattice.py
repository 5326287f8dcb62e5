"""The paths of one size as the routes through a graph: counted, unranked and sampled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import repeat
from operator import add

import numpy as np

from patlang.objects.families.paths import Paths
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.scan import Array
from patlang.support.limits import Limits
from patlang.support.meter import Meter, staged

# A height and a state of the guard, as one number: the height times the number of states, plus the
# state. So vertices are in the order of their heights. A node is a vertex with the size so far.
_Vertex = int
# The number of ways to finish from each vertex, for one size so far.
_Layer = dict[_Vertex | None, int]
_NOWHERE: _Layer = {}


class _Targets(dict[_Vertex, _Vertex | None]):
    """Where one step leads from each vertex, found when first asked. None if the guard forbids."""

    def __init__(self, paths: Paths, guard: Acceptor, step: int) -> None:
        self._guard, self._step, self._rise = guard, step, paths.steps[step].rise

    def __missing__(self, vertex: _Vertex) -> _Vertex | None:
        guard, states = self._guard, len(self._guard.targets)
        height, state = divmod(vertex, states)
        height += self._rise
        state = guard.targets[state][guard.alphabet.letter(self._step, height)]
        target = self[vertex] = None if state == guard.dead else height * states + state
        return target


class Lattice:
    """Paths are ranked in the order of their steps, each before those that continue it.

    A pass forwards finds the nodes, a layer for each size, and is quick to refuse if they are too
    many. A pass backwards counts the ways to finish from each.
    """

    def __init__(self, paths: Paths, guard: Acceptor, size: int, limits: Limits) -> None:
        self.paths, self.guard, self.size = paths, guard, size
        # For each step: its share of the size, and its targets.
        self._moves = [(share, _Targets(paths, guard, i)) for i, share in enumerate(paths.shares)]
        self._sized = [(share, targets) for share, targets in self._moves if share]
        self._free = [targets for share, targets in self._moves if not share]
        self._layers: dict[int, _Layer] = {}
        layers = self._reachable(limits)
        for so_far in staged("counting paths", sorted(layers, reverse=True)):
            self._layers[so_far] = self._counted(so_far, layers.pop(so_far))
        self.count = self._layers[0][0]

    def _reachable(self, limits: Limits) -> dict[int, list[_Vertex]]:
        """For each size so far, the vertices that a path can be at and may still finish from."""
        meter = Meter(limits, "cells", f"the paths of size {self.size:,} are too many to rank")
        # A node holds a long integer: the memory of many cells.
        cells, states = 12 + self.size // 100, len(self.guard.targets)
        arrivals: defaultdict[int, set[_Vertex | None]] = defaultdict(set)
        layers, so_far = {}, 0
        while so_far <= self.size:
            lowest, highest = self.paths.heights_in_reach(self.size - so_far)
            low, high = lowest * states, (highest + 1) * states
            seen = arrivals.pop(so_far) if so_far else {0}
            vertices = [v for v in seen if v is not None and low <= v < high] if so_far else [0]
            # The list grows as it is read, by the steps that add no size.
            room = meter.left // cells
            for vertex in vertices if self._free else ():
                for targets in self._free:
                    if (to := targets[vertex]) not in seen and to is not None and low <= to < high:
                        seen.add(to)
                        vertices.append(to)
                        if len(vertices) > room:
                            meter.require(False)
            meter.spend(cells * len(vertices))
            if vertices:
                layers[so_far] = vertices
                for share, targets in self._sized:
                    arrivals[so_far + share].update(map(targets.__getitem__, vertices))
            so_far = min(arrivals, default=self.size + 1)
        return layers

    def _counted(self, so_far: int, vertices: list[_Vertex]) -> _Layer:
        """A layer, from the later ones."""
        # Steps that add no size all fall or all rise, so their targets can be counted first.
        pairs = zip(self.paths.steps, self.paths.shares, strict=True)
        vertices.sort(reverse=any(step.rise > 0 and not share for step, share in pairs))
        ways: Iterator[int] | None = None
        if so_far == self.size:
            ways = (int(self._ends(so_far, vertex)) for vertex in vertices)
        for share, targets in self._sized:
            if later := self._layers.get(so_far + share):
                more = map(later.get, map(targets.__getitem__, vertices), repeat(0))
                ways = more if ways is None else map(add, ways, more)
        layer: _Layer = dict(zip(vertices, ways or repeat(0), strict=False))
        for vertex in vertices if self._free else ():
            for targets in self._free:
                if (to := targets[vertex]) in layer:
                    layer[vertex] += layer[to]
        return layer

    def path(self, rank: int) -> str:
        so_far = vertex = 0
        names: list[str] = []
        layers, moves = self._layers, list(zip(self.paths.steps, self._moves, strict=True))
        while True:
            if so_far == self.size and self._ends(so_far, vertex):
                if not rank:
                    return "".join(names)
                rank -= 1
            for step, (share, targets) in moves:
                to = targets[vertex]
                ways = layers.get(so_far + share, _NOWHERE).get(to, 0)
                if to is not None and rank < ways:
                    names.append(step.name)
                    so_far, vertex = so_far + share, to
                    break
                rank -= ways

    def unrank(self, ranks: Array) -> Iterator[Array]:
        """The paths with these ranks, as an array of columns for each length."""
        bounds, targets = self._tables
        node = np.zeros(len(ranks), np.intp)
        rows: list[Array] = []
        while len(ranks):
            step = np.full(len(ranks), -1, np.int8)
            passed = np.zeros_like(ranks)
            for bound in bounds:
                before = bound.take(node)
                beyond = ranks >= before
                step += beyond
                np.copyto(passed, before, where=beyond)
            if (ended := step < 0).any():
                shape = len(rows), int(ended.sum())
                yield np.array([row[ended] for row in rows], np.uint8).reshape(shape)
                node, ranks, step, passed, *rows = (
                    array[~ended] for array in (node, ranks, step, passed, *rows)
                )
            rows.append(step)
            node, ranks = targets.take(node * len(bounds) + step), ranks - passed

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        """For each step and node, the ranks that come before the step; and where it leads."""
        nodes = [(so_far, v) for so_far in sorted(self._layers) for v in self._layers[so_far]]
        nodes.sort(key=lambda node: node != (0, 0))
        number = {node: i for i, node in enumerate(nodes)}
        shares = np.zeros((len(self._moves) + 1, len(nodes)), np.int64)
        successors = np.zeros((len(nodes), len(self._moves)), np.intp)
        for i, (so_far, vertex) in enumerate(nodes):
            assert vertex is not None
            shares[0, i] = self._ends(so_far, vertex)
            for step, (share, targets) in enumerate(self._moves):
                if (to := (so_far + share, targets[vertex])) in number:
                    shares[step + 1, i] = self._layers[so_far + share][targets[vertex]]
                    successors[i, step] = number[to]
        return shares.cumsum(axis=0)[:-1], successors.ravel()

    def _ends(self, so_far: int, vertex: _Vertex) -> bool:
        height, state = divmod(vertex, len(self.guard.targets))
        at_end = so_far == self.size and self.paths.end in (None, height)
        return at_end and not self.guard.finals[state]


lattice = lru_cache(maxsize=32)(Lattice)
