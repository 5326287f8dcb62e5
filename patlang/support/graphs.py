"""The graph routines behind every automaton and grammar construction."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from patlang.support.meter import tick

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
        tick()
        row = []
        for other in successors(node):
            index = number.setdefault(other, len(queue))
            if index == len(queue):
                queue.append(other)
            row.append(index)
        yield node, row


def ancestors(edges: Sequence[Iterable[int]], targets: Iterable[int]) -> set[int]:
    """The nodes from which one of `targets` can be reached."""
    into = [*_reversed(edges), list(targets)]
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
            tick()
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


def coarsest_partition(
    labels: Sequence[Hashable],
    edges: Sequence[Sequence[int]],
    signature: Callable[[int, list[int]], Hashable] | None = None,
) -> list[int]:
    """The block of each state, in order of first states, once equivalent ones are merged.

    States of a block have one label and one `signature` in terms of the blocks: by default the
    blocks that their edges lead to. When a block splits, its largest part keeps its number, and
    only states that lead to the others are looked at again: Hopcroft's idea, in the form of Jacobs
    and Wissmann, "Fast coalgebraic bisimilarity minimization", 2023.
    """
    signature = signature or (lambda state, own: tuple(map(own.__getitem__, edges[state])))
    into, block_of = _reversed(edges), _numbered(labels)
    blocks: list[set[int]] = [set() for _ in set(block_of)]
    for state, block in enumerate(block_of):
        blocks[block].add(state)
    stale = set(range(len(edges)))
    while stale:
        touched: dict[int, dict[Hashable, set[int]]] = {}
        for state in stale:
            tick()
            if len(blocks[block := block_of[state]]) > 1:
                groups = touched.setdefault(block, {})
                groups.setdefault(signature(state, block_of), set()).add(state)
        stale = set()
        for block, groups in touched.items():
            blocks[block].difference_update(*groups.values())
            *smaller, blocks[block] = sorted([blocks[block], *groups.values()], key=len)
            for part in filter(None, smaller):
                for state in part:
                    block_of[state] = len(blocks)
                    stale.update(into[state])
                blocks.append(part)
    return _numbered(block_of)


def _reversed(edges: Sequence[Iterable[int]]) -> list[list[int]]:
    into: list[list[int]] = [[] for _ in edges]
    for node, row in enumerate(edges):
        for other in row:
            into[other].append(node)
    return into


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    number: dict[Hashable, int] = {}
    return [number.setdefault(key, len(number)) for key in keys]
