"""A grammar refined by an automaton that reads its derivations from the leaves up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import product
from typing import Any

from patlang.methods.grammars.grammar import (
    TOO_LARGE,
    Grammar,
    Production,
    options_with_newest,
    trim_grammar,
)
from patlang.objects.patterns.product import Weight
from patlang.support.graphs import coarsest_partition
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# From a production and the states of its children: each state of its head, with its new weight.
Transitions = Callable[[Production, tuple[Any, ...]], Iterable[tuple[Hashable, Weight]]]
# The weight that is added if the start has this state; None if that is rejected.
FinalWeight = Callable[[Any], Weight | None]


def refine(
    grammar: Grammar, transitions: Transitions, final: FinalWeight, limits: Limits
) -> Grammar:
    """The grammar with a derivation for each derivation of `grammar` and accepting run on it.

    A new nonterminal is an old one with a state, and a new start derives those that are accepted.
    Invariant: each production has been tried, once, on each choice of its children among `known`.
    """
    meter = Meter(limits, "proof", TOO_LARGE)
    rows: list[list[Production]] = [[]]
    numbers: dict[tuple[int, Hashable], int] = {}
    queue: list[tuple[int, Hashable]] = []

    def try_production(
        head: int, production: Production, children: Sequence[tuple[int, Hashable]]
    ) -> None:
        meter.spend()
        for state, weight in transitions(production, tuple(state for _, state in children)):
            if (head, state) not in numbers:
                numbers[head, state] = len(rows)
                rows.append([])
                queue.append((head, state))
            new_children = tuple(number for number, _ in children)
            rows[numbers[head, state]].append(Production(production.sides, new_children, weight))

    uses: list[list[tuple[int, Production, int]]] = [[] for _ in grammar.rows]
    for head, row in enumerate(grammar.rows):
        for production in row:
            if not production.children:
                try_production(head, production, ())
            for slot, child in enumerate(production.children):
                uses[child].append((head, production, slot))
    # For each old nonterminal, its new ones with their states.
    known: list[list[tuple[int, Hashable]]] = [[] for _ in grammar.rows]
    for nonterminal, state in queue:
        known[nonterminal].append((numbers[nonterminal, state], state))
        for head, production, slot in uses[nonterminal]:
            options = options_with_newest([known[child] for child in production.children], slot)
            for children in product(*options):
                try_production(head, production, children)
    for number, state in known[0]:
        weight = final(state)
        if weight is not None:
            rows[0].append(Production(((0,), (0,)), (number,), weight))
    return _unite_interchangeable(trim_grammar(rows, 0))


def _unite_interchangeable(grammar: Grammar) -> Grammar:
    """The grammar with the same derivations, and one nonterminal for those that are used alike.

    Two are used alike if to put one for the other in any production gives another production, with
    the same spelling and weight, and a head that is used alike. Their union then does for both.
    This is the forward bisimulation of Högberg, Maletti and May. The start must be no child.
    """
    # For each nonterminal, the productions with a hole in its place, each with its head.
    holes: list[list[tuple[int, int]]] = [[] for _ in grammar.rows]
    hole_numbers: dict[Hashable, int] = {}
    for head, row in enumerate(grammar.rows):
        for sides, children, weight in row:
            for slot, child in enumerate(children):
                hole = sides, weight, children[:slot], children[slot + 1 :]
                holes[child].append((hole_numbers.setdefault(hole, len(hole_numbers)), head))

    def signature(nonterminal: int, classes: list[int]) -> Hashable:
        uses = Counter((hole, classes[head]) for hole, head in holes[nonterminal])
        return frozenset(uses.items())

    is_start = [nonterminal == 0 for nonterminal in range(len(holes))]
    heads = [list({head for _, head in uses}) for uses in holes]
    classes = coarsest_partition(is_start, heads, signature)
    representatives = set({class_: member for member, class_ in enumerate(classes)}.values())
    rows: list[list[Production]] = [[] for _ in representatives]
    for head, row in enumerate(grammar.rows):
        for sides, children, weight in row:
            if representatives.issuperset(children):
                united = tuple(classes[child] for child in children)
                rows[classes[head]].append(Production(sides, united, weight))
    return Grammar(rows)
