"""Whether a multilinear statistic is 0 on every derivation, and if not a smallest exception."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import count, product
from math import gcd
from typing import Any, TypeVar

from patlang.methods.grammars.grammar import SOURCE, K, N
from patlang.methods.grammars.multilinear import Form, Multilinear
from patlang.methods.proofs.vanishing import Derivation
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# So many products of coordinates take as long as one step of a grammar, or as one offer.
_PRODUCTS_PER_STEP = 20
# To reduce a vector is charged as if it met one in so many of the vectors that are kept.
_SPARSENESS = 4
Part = TypeVar("Part")
# The coordinates that are not 0.
Vector = dict[Any, int]
_Spanning = tuple[Derivation, Vector]


def least_nonzero(statistic: Multilinear, limits: Limits) -> Derivation | None:
    """Finds, for each nonterminal, derivations whose vectors span those of all its derivations.

    Candidates are a production over spanning derivations. They are taken in order of size, and kept
    if they are independent of those kept. Invariant: the kept derivations up to a size span all the
    derivations up to that size, since a production is multilinear. No more are kept than there are
    coordinates, so this ends. The value is linear, so it is 0 on all if it is 0 on the kept.
    (Tzeng's test of weighted automata, on trees as by Seidl, in the order of Knuth's algorithm.)
    """
    rules, ticket = statistic.rules, count()
    meter = Meter(limits, "proof", "the linear spans are too large", _PRODUCTS_PER_STEP)
    kept: dict[int, list[_Spanning]] = {head: [] for head, _ in rules}
    echelons: dict[int, dict[int, Vector]] = {head: {} for head in kept}
    users: dict[int, list[tuple[int, int]]] = {head: [] for head in kept}
    heap: list[tuple[tuple[int, int, int], int, int, tuple[_Spanning, ...]]] = []

    def offer(index: int, parts: tuple[_Spanning, ...]) -> None:
        rule = rules[index][1]
        own = rule.weight[N], rule.weight[K], len(rule.sides[SOURCE]) - len(parts)
        n, k, length = map(sum, zip(own, *(part.size for part, _ in parts), strict=True))
        heapq.heappush(heap, ((n, k, length), next(ticket), index, parts))

    for index, (_, rule) in enumerate(rules):
        if not rule.children:
            offer(index, ())
        for place, child in enumerate(rule.children):
            users[child].append((index, place))
    while heap:
        size, _, index, parts = heapq.heappop(heap)
        (head, rule), forms = rules[index], statistic.forms[index]
        vector = _applied(forms, [own for _, own in parts])
        value = sum(c * vector.get(i, 0) for i, c in statistic.value.items()) if head == 0 else 0
        found = Derivation(size, value, rule, tuple(part for part, _ in parts))
        if value:
            return found
        meter.spend(len(forms) + len(vector) * len(kept[head]) // _SPARSENESS)
        if extends(echelons[head], vector):
            kept[head].append((found, vector))
            for user, place in users[head]:
                options = new_choices([kept[c] for c in rules[user][1].children], place)
                for choice in product(*options):
                    meter.spend(_PRODUCTS_PER_STEP)
                    offer(user, choice)
    return None


def new_choices(known: Sequence[list[Part]], place: int) -> list[list[Part]]:
    """The options for each child, now that the list at `place` has grown by one part.

    Each choice of parts is made once: at the first place of its newest part.
    """
    earlier = (own[:-1] if own is known[place] else own for own in known[:place])
    return [*earlier, known[place][-1:], *known[place + 1 :]]


def _applied(forms: list[Form], vectors: list[Vector]) -> Vector:
    found: Vector = {}
    for coordinate, term, children in forms:
        for vector, child in zip(vectors, children, strict=True):
            if child not in vector:
                break
            term *= vector[child]
        else:
            found[coordinate] = found.get(coordinate, 0) + term
    return {coordinate: entry for coordinate, entry in found.items() if entry}


def extends(echelon: dict[Any, Vector], vector: Vector) -> bool:
    """Whether the vector is outside the span; then it is added. Gauss's elimination, in integers.

    Each row is 0 at the pivots of the rows before it.
    """
    for pivot, row in echelon.items():
        if entry := vector.get(pivot):
            common = gcd(entry, row[pivot])
            mine, theirs = row[pivot] // common, entry // common
            vector = {i: mine * own for i, own in vector.items()}
            for i, own in row.items():
                vector[i] = vector.get(i, 0) - theirs * own
    if common := gcd(*vector.values()):
        row = {i: own // common for i, own in vector.items() if own}
        echelon[min(row, key=lambda i: abs(row[i]))] = row
    return bool(common)
