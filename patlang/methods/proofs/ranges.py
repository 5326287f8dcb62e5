"""Confining a weighted grammar to a range of sizes, and finding the sizes at which it fails."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from math import inf, prod
from typing import NamedTuple

from patlang.methods.grammars.grammar import (
    TOO_LARGE,
    VALUE,
    Grammar,
    K,
    N,
    Production,
    options_with_newest,
    trim_grammar,
)
from patlang.support.graphs import strongly_connected_components
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# For at most two values of a nonterminal, the largest n of a derivation with that value.
_LargestSizes = dict[int, float]


class _SizedNonterminal(NamedTuple):
    """The new nonterminal `number`, for those derivations of an old one that have this size."""

    n: int
    k: int
    number: int


def confine_to_sizes(
    grammar: Grammar, caps: tuple[int, int], admits: Callable[[int, int], bool], limits: Limits
) -> Grammar:
    """The grammar of those derivations whose n and k `admits` accepts.

    `admits` must not tell apart the values of n, or of k, from their `caps` on. Each nonterminal
    is split, from the leaves up, into one for each size that it can have, counted up to the caps.
    """
    n_cap, k_cap = caps
    # Row 0 is kept for the new start.
    rows: list[list[Production]] = [[]]
    copies: list[list[_SizedNonterminal]] = [[] for _ in grammar.rows]
    uses: list[list[tuple[int, Production, int]]] = [[] for _ in grammar.rows]
    numbers: dict[tuple[int, int, int], int] = {}
    queue: list[tuple[int, _SizedNonterminal]] = []
    meter = Meter(limits, "proof", TOO_LARGE)

    def add(head: int, production: Production, parts: tuple[_SizedNonterminal, ...]) -> None:
        n = min(n_cap, production.weight[N] + sum(part.n for part in parts))
        k = min(k_cap, production.weight[K] + sum(part.k for part in parts))
        number = numbers.setdefault((head, n, k), len(rows))
        if number == len(rows):
            rows.append([])
            queue.append((head, _SizedNonterminal(n, k, number)))
        children = tuple(part.number for part in parts)
        rows[number].append(Production(production.sides, children, production.weight))

    for head, row in enumerate(grammar.rows):
        for production in row:
            if not production.children:
                add(head, production, ())
            for slot, child in enumerate(production.children):
                uses[child].append((head, production, slot))
    for nonterminal, copy in queue:
        copies[nonterminal].append(copy)
        for head, production, slot in uses[nonterminal]:
            options = options_with_newest([copies[child] for child in production.children], slot)
            meter.spend(1 + prod(map(len, options)))
            for parts in product(*options):
                add(head, production, parts)
    for start in copies[0]:
        if admits(start.n, start.k):
            rows[0] += rows[start.number]
    return trim_grammar(rows, 0)


def last_failure(grammar: Grammar) -> float:
    """The largest n of a derivation whose value is not 0; perhaps infinite, or -1 if none.

    This only suggests a range. That the claim holds there is proved afresh.
    """
    largest: list[_LargestSizes] = [{} for _ in grammar.rows]

    def improve(head: int, production: Production) -> bool:
        """Take the production's derivations into account, and return whether a size changed."""
        sizes: _LargestSizes = {production.weight[VALUE]: production.weight[N]}
        for child in production.children:
            sums = [
                (value + child_value, n + child_n)
                for value, n in sizes.items()
                for child_value, child_n in largest[child].items()
            ]
            sizes = _two_largest(sums)
        before = largest[head]
        largest[head] = _two_largest([*before.items(), *sizes.items()])
        return sorted(before.values()) != sorted(largest[head].values())

    for component in strongly_connected_components(grammar.edges):
        members = set(component)
        productions = [
            (head, production) for head in component for production in grammar.rows[head]
        ]
        while sum(improve(head, production) for head, production in productions):
            if any(_grows_in_cycle(production, members, largest) for _, production in productions):
                for head in component:
                    largest[head] = dict.fromkeys(largest[head], inf)
    return max((n for value, n in largest[0].items() if value), default=-1)


def _grows_in_cycle(production: Production, cycle: set[int], largest: list[_LargestSizes]) -> bool:
    """Whether a production leads back into its cycle of nonterminals, and adds to n on the way."""
    children = production.children
    for slot, child in enumerate(children):
        if child in cycle:
            siblings = children[:slot] + children[slot + 1 :]
            if production.weight[N] or any(any(largest[sibling].values()) for sibling in siblings):
                return True
    return False


def _two_largest(values_and_sizes: list[tuple[int, float]]) -> _LargestSizes:
    """The two different values that come with the largest sizes, each with its largest."""
    kept: _LargestSizes = {}
    for value, n in sorted(values_and_sizes, key=_size_descending):
        if len(kept) < 2:
            kept.setdefault(value, n)
    return kept


def _size_descending(value_and_size: tuple[int, float]) -> float:
    _, n = value_and_size
    return -n
