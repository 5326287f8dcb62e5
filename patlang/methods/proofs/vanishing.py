"""Whether every derivation of a grammar has the value 0; and if not, a smallest that has not."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from patlang.methods.grammars.grammar import (
    SOURCE,
    VALUE,
    Grammar,
    K,
    N,
    Production,
    productions_bottom_up,
)
from patlang.support.limits import Limits


class DerivationSize(NamedTuple):
    """What derivations are ordered by: n, then k, then the number of steps of the path."""

    n: int
    k: int
    length: int


class Derivation(NamedTuple):
    """A derivation tree: a production, and a derivation of each of its children."""

    size: DerivationSize
    value: int
    production: Production
    parts: tuple[Derivation, ...]

    def path(self, limits: Limits) -> str:
        """The path that it spells on the source side."""
        too_long = "the smallest counterexample is too long to write"
        limits.require("cells", self.size.length, too_long)
        steps = []
        pending: list[str | Derivation] = [self]
        while pending:
            piece = pending.pop()
            if isinstance(piece, str):
                steps.append(piece)
                continue
            for symbol in reversed(piece.production.sides[SOURCE]):
                pending.append(symbol if isinstance(symbol, str) else piece.parts[symbol])
        return "".join(steps)


def derivation_size(production: Production, parts: tuple[Derivation, ...]) -> DerivationSize:
    """The size of the derivation that has this production above these parts."""
    n = production.weight[N]
    k = production.weight[K]
    length = len(production.sides[SOURCE]) - len(parts)
    for part in parts:
        n += part.size.n
        k += part.size.k
        length += part.size.length
    return DerivationSize(n, k, length)


def vanishes(grammar: Grammar) -> bool:
    """Whether every derivation of the grammar has the value 0.

    That is so just if each nonterminal has one value, on which all its productions agree, and the
    start has the value 0. The proof is an induction on derivations. Every proof of an identity
    ends here.
    """
    value_of: dict[int, int] = {}
    for head, production in productions_bottom_up(grammar.rows):
        value = production.weight[VALUE] + sum(value_of[child] for child in production.children)
        if value_of.setdefault(head, value) != value:
            return False
    return value_of.get(0, 0) == 0


def least_failure(grammar: Grammar) -> Derivation | None:
    """A smallest derivation whose value is not 0, or None if there is none.

    It is enough to know, for each nonterminal, a smallest derivation and a smallest of another
    value. They are settled in order of size (Knuth's form of Dijkstra's algorithm).
    """
    smallest: list[list[Derivation]] = [[] for _ in grammar.rows]
    uses: list[list[tuple[int, Production]]] = [[] for _ in grammar.rows]
    candidates: list[tuple[DerivationSize, int, int, Derivation]] = []
    tie_breaker = count()

    def offer(head: int, production: Production) -> None:
        if len(smallest[head]) < 2 and all(smallest[child] for child in production.children):
            for parts in _choices_of_parts([smallest[child] for child in production.children]):
                size = derivation_size(production, parts)
                value = production.weight[VALUE] + sum(part.value for part in parts)
                derivation = Derivation(size, value, production, parts)
                heapq.heappush(candidates, (size, next(tie_breaker), head, derivation))

    for head, row in enumerate(grammar.rows):
        for production in row:
            offer(head, production)
            for child in set(production.children):
                uses[child].append((head, production))
    while candidates:
        _, _, head, derivation = heapq.heappop(candidates)
        if head == 0 and derivation.value:
            return derivation
        settled = smallest[head]
        if len(settled) < 2 and all(derivation.value != earlier.value for earlier in settled):
            settled.append(derivation)
            for parent, production in uses[head]:
                offer(parent, production)
    return None


def _choices_of_parts(options: list[list[Derivation]]) -> Iterator[tuple[Derivation, ...]]:
    """The first option of every child, and then the second option of one child at a time."""
    firsts = tuple(child_options[0] for child_options in options)
    yield firsts
    for i, child_options in enumerate(options):
        if len(child_options) > 1:
            yield (*firsts[:i], child_options[1], *firsts[i + 1 :])
