"""Confining a weighted grammar to a range of sizes, and finding the sizes at which it fails."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from math import inf, prod

from patlang.methods.grammars.grammar import TOO_LARGE, VALUE, Grammar, K, N, Production, trimmed
from patlang.methods.proofs.spans import new_choices
from patlang.support.graphs import components
from patlang.support.limits import Limits
from patlang.support.meter import Meter

_Size = tuple[int, int]


def within(
    grammar: Grammar, caps: _Size, admits: Callable[[int, int], bool], limits: Limits
) -> Grammar:
    """The derivations whose n and k are admitted. `admits` is the same from the `caps` on."""
    rows: list[list[Production]] = [[]]
    # For each nonterminal, a new one for each size that it can have.
    known: list[list[tuple[_Size, int]]] = [[] for _ in grammar.rows]
    users: list[list[tuple[int, Production, int]]] = [[] for _ in grammar.rows]
    numbers: dict[tuple[int, _Size], int] = {}
    queue: list[tuple[int, _Size]] = []
    meter = Meter(limits, "proof", TOO_LARGE)

    def add(head: int, rule: Production, parts: tuple[tuple[_Size, int], ...]) -> None:
        n = rule.weight[N] + sum(size[0] for size, _ in parts)
        k = rule.weight[K] + sum(size[1] for size, _ in parts)
        key = head, (min(n, caps[0]), min(k, caps[1]))
        if numbers.setdefault(key, len(rows)) == len(rows):
            rows.append([])
            queue.append(key)
        rows[numbers[key]].append(Production(rule.sides, tuple(x for _, x in parts), rule.weight))

    for head, row in enumerate(grammar.rows):
        for rule in row:
            if not rule.children:
                add(head, rule, ())
            for place, child in enumerate(rule.children):
                users[child].append((head, rule, place))
    for child, size in queue:
        known[child].append((size, numbers[child, size]))
        for head, rule, place in users[child]:
            options = new_choices([known[c] for c in rule.children], place)
            meter.spend(1 + prod(map(len, options)))
            for parts in product(*options):
                add(head, rule, parts)
    rows[0] = [rule for size, x in known[0] if admits(*size) for rule in rows[x]]
    return trimmed(rows, 0)


def last_failure(grammar: Grammar) -> float:
    """The largest n of a derivation whose value is not 0; perhaps infinite, or -1 if none.

    This only suggests a range. That the claim holds there is proved afresh.
    """
    # For each nonterminal, two values with the largest n, and that n.
    best: list[dict[int, float]] = [{} for _ in grammar.rows]

    def improve(head: int, rule: Production) -> bool:
        found: dict[int, float] = {rule.weight[VALUE]: rule.weight[N]}
        for child in rule.children:
            found = _two([(a + b, m + n) for a, m in found.items() for b, n in best[child].items()])
        before, best[head] = best[head], _two([*best[head].items(), *found.items()])
        return sorted(before.values()) != sorted(best[head].values())

    for group in components(grammar.edges):
        inside = set(group)
        rules = [(head, rule) for head in group for rule in grammar.rows[head]]
        while sum(improve(*pair) for pair in rules):
            if any(_grows(rule, inside, best) for _, rule in rules):
                for head in group:
                    best[head] = dict.fromkeys(best[head], inf)
    return max((n for value, n in best[0].items() if value), default=-1)


def _grows(rule: Production, cycle: set[int], best: list[dict[int, float]]) -> bool:
    """Whether a production leads back into its cycle of nonterminals, and adds to n on the way."""
    return any(
        rule.weight[N] or any(any(best[c].values()) for j, c in enumerate(rule.children) if j != i)
        for i, child in enumerate(rule.children)
        if child in cycle
    )


def _two(pairs: list[tuple[int, float]]) -> dict[int, float]:
    kept: dict[int, float] = {}
    for value, n in sorted(pairs, key=lambda pair: -pair[1]):
        if len(kept) < 2:
            kept.setdefault(value, n)
    return kept
