"""The graph routines behind every automaton and grammar construction.

A graph on the nodes 0, 1, ... is given as `edges`, where `edges[i]` lists the successors of i.
"""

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
    number_of = {start: 0}
    queue = [start]
    for node in queue:
        tick()
        successor_numbers = []
        for successor in successors(node):
            index = number_of.setdefault(successor, len(queue))
            if index == len(queue):
                queue.append(successor)
            successor_numbers.append(index)
        yield node, successor_numbers


def ancestors(edges: Sequence[Iterable[int]], targets: Iterable[int]) -> set[int]:
    """The nodes from which one of `targets` can be reached."""
    # Search backwards from one extra node, to which all the targets lead.
    sink = len(edges)
    predecessors = [*_predecessors(edges), list(targets)]
    return {node for node, _ in explore(sink, predecessors.__getitem__)} - {sink}


def strongly_connected_components(edges: Sequence[Iterable[int]]) -> list[list[int]]:
    """The strongly connected components, each listed after those that it points to.

    This is Tarjan's algorithm, without recursion. `stack` holds the nodes whose component is not
    finished, and `low[node]` is the lowest place on it that the node is known to reach. `trail` is
    the path of the depth-first search: each node, its place on the stack and its remaining edges.
    For the edges 0 -> 1, 1 -> 0 and 1 -> 2, the components are [[2], [0, 1]].
    """
    off_stack = len(edges)
    low: dict[int, int] = {}
    stack: list[int] = []
    finished = []
    for root in range(len(edges)):
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        trail = [(root, 0, iter(edges[root]))]
        while trail:
            tick()
            node, depth, unvisited = trail[-1]
            for successor in unvisited:
                if successor not in low:
                    low[successor] = len(stack)
                    trail.append((successor, len(stack), iter(edges[successor])))
                    stack.append(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                trail.pop()
                if low[node] == depth:
                    finished.append(stack[depth:])
                    low.update(dict.fromkeys(stack[depth:], off_stack))
                    del stack[depth:]
                else:
                    low[trail[-1][0]] = min(low[trail[-1][0]], low[node])
    return finished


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

    def successor_blocks(state: int, block_of: list[int]) -> Hashable:
        return tuple(map(block_of.__getitem__, edges[state]))

    if signature is None:
        signature = successor_blocks
    predecessors = _predecessors(edges)
    block_of = _number_by_first_appearance(labels)
    blocks: list[set[int]] = [set() for _ in set(block_of)]
    for state, block in enumerate(block_of):
        blocks[block].add(state)
    # The states whose signature may have changed.
    stale = set(range(len(edges)))
    while stale:
        # The stale states of each block, grouped by their signatures.
        touched: dict[int, dict[Hashable, set[int]]] = {}
        for state in stale:
            tick()
            block = block_of[state]
            if len(blocks[block]) > 1:
                groups = touched.setdefault(block, {})
                groups.setdefault(signature(state, block_of), set()).add(state)
        stale = set()
        for block, groups in touched.items():
            blocks[block].difference_update(*groups.values())
            *smaller, largest = sorted([blocks[block], *groups.values()], key=len)
            blocks[block] = largest
            for part in filter(None, smaller):
                for state in part:
                    block_of[state] = len(blocks)
                    stale.update(predecessors[state])
                blocks.append(part)
    return _number_by_first_appearance(block_of)


def _predecessors(edges: Sequence[Iterable[int]]) -> list[list[int]]:
    """The edges of the reversed graph."""
    predecessors: list[list[int]] = [[] for _ in edges]
    for node, successors in enumerate(edges):
        for successor in successors:
            predecessors[successor].append(node)
    return predecessors


def _number_by_first_appearance(keys: Iterable[Hashable]) -> list[int]:
    """A number for each key, equal for equal keys: b, a, b gives 0, 1, 0."""
    number: dict[Hashable, int] = {}
    return [number.setdefault(key, len(number)) for key in keys]
