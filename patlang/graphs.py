"""The graph routines behind every automaton and grammar construction."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def explore(
    start: Node, successors: Callable[[Node], Iterable[Node]]
) -> Iterator[tuple[Node, list[int]]]:
    """Breadth-first search. Yields each node with the numbers of its successors.

    Nodes are numbered in the order yielded. The search is lazy, so the caller enforces its limit.
    """
    number = {start: 0}
    queue = [start]
    for node in queue:
        row = []
        for other in successors(node):
            index = number.setdefault(other, len(queue))
            if index == len(queue):
                queue.append(other)
            row.append(index)
        yield node, row


def ancestors(edges: Sequence[Iterable[int]], targets: Iterable[int]) -> set[int]:
    """The nodes from which one of `targets` can be reached."""
    into: list[list[int]] = [[] for _ in edges]
    for node, row in enumerate(edges):
        for other in row:
            into[other].append(node)
    into.append(list(targets))
    return {node for node, _ in explore(len(edges), into.__getitem__)} - {len(edges)}


def components(edges: Sequence[Iterable[int]]) -> list[list[int]]:
    """Strongly connected components, each after those it points to (Tarjan, without recursion)."""
    done = len(edges)
    low: dict[int, int] = {}
    stack: list[int] = []
    found = []
    for root in range(len(edges)):
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        trail = [(root, 0, iter(edges[root]))]
        while trail:
            node, depth, rest = trail[-1]
            for other in rest:
                if other not in low:
                    low[other] = len(stack)
                    trail.append((other, len(stack), iter(edges[other])))
                    stack.append(other)
                    break
                low[node] = min(low[node], low[other])
            else:
                trail.pop()
                if low[node] == depth:
                    found.append(stack[depth:])
                    low.update(dict.fromkeys(stack[depth:], done))
                    del stack[depth:]
                else:
                    low[trail[-1][0]] = min(low[trail[-1][0]], low[node])
    return found


def coarsest_partition(labels: Sequence[Hashable], edges: Sequence[Sequence[int]]) -> list[int]:
    """The block of each state of a deterministic automaton, once equivalent states are merged.

    Blocks are numbered in order of their first state (Moore's algorithm).
    """
    keys: Sequence[Hashable] = labels
    count = 0
    while True:
        number: dict[Hashable, int] = {}
        blocks = [number.setdefault(key, len(number)) for key in keys]
        if len(number) in (count, len(blocks)):
            return blocks
        count = len(number)
        block = blocks.__getitem__
        keys = [(own, *map(block, row)) for own, row in zip(blocks, edges, strict=True)]
