"""An induction on prefixes as a table of states, for where its patterns would be a wall of text.

A state is a state of the counter of each side. The table gives the difference of the sides in each
state, and for each step the next state and what the sides gain.
"""

from __future__ import annotations

from typing import NamedTuple

from patlang.methods.written_proofs.prefix_induction import PrefixInduction, PrefixKind
from patlang.support.graphs import coarsest_partition

_MOST_STATES = 14

_CounterStates = tuple[int, ...]


class TableMove(NamedTuple):
    """What one step does in one state. The states are numbered from 0, for the empty prefix."""

    target: int
    left_gain: int
    right_gain: int


class TableRow(NamedTuple):
    """A state, with the left side less the right on each prefix that is in it."""

    difference: int
    # A step is missing if no path takes it in this state.
    moves: dict[str, TableMove]
    may_end_here: bool


def state_table(proof: PrefixInduction) -> list[TableRow] | None:
    """The smallest table, or None if it is large or the height would have to be part of it."""
    graph = proof.graph
    numbers: dict[_CounterStates, int] = {}

    def state_of(kind: PrefixKind) -> int:
        return numbers.setdefault(kind.counter_states[:2], len(numbers))

    differences = {state_of(graph.start): proof.on_empty_prefix}
    moves: dict[tuple[int, str], TableMove] = {}
    # The edges were found from the start on, so each leaves a state that has been met.
    for edge in graph.edges:
        state = state_of(edge.before)
        move = TableMove(state_of(edge.after), edge.left_gain, edge.right_gain)
        difference = differences[state] + move.left_gain - move.right_gain
        if moves.setdefault((state, edge.step), move) != move:
            return None
        if differences.setdefault(move.target, difference) != difference:
            return None
    ends = set(map(state_of, graph.whole_paths()))
    if any(differences[state] for state in ends):
        return None
    steps = proof.family.steps
    rows = [
        TableRow(
            differences[state],
            {step: moves[state, step] for step in steps if (state, step) in moves},
            state in ends,
        )
        for state in range(len(numbers))
    ]
    rows = _merge_equal_rows(rows)
    return rows if len(rows) <= _MOST_STATES else None


def _merge_equal_rows(rows: list[TableRow]) -> list[TableRow]:
    """The table with one row for all states that have the same numbers, now and later."""
    labels = [
        (row.difference, *((step, *move[1:]) for step, move in row.moves.items())) for row in rows
    ]
    targets = [[move.target for move in row.moves.values()] for row in rows]
    blocks = coarsest_partition(labels, targets)
    order = list(dict.fromkeys(blocks))
    merged = []
    for block in order:
        members = [row for row, other in zip(rows, blocks, strict=True) if other == block]
        moves = {
            step: move._replace(target=order.index(blocks[move.target]))
            for step, move in members[0].moves.items()
        }
        may_end_here = any(row.may_end_here for row in members)
        merged.append(TableRow(members[0].difference, moves, may_end_here))
    return merged
