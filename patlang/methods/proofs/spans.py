"""Whether a multilinear statistic is 0 on every derivation, and if not a smallest exception."""

from __future__ import annotations

import heapq
from itertools import count, product
from math import gcd
from typing import Any

from patlang.methods.grammars.grammar import options_with_newest
from patlang.methods.grammars.multilinear import MultilinearStatistic, MultilinearTerm
from patlang.methods.proofs.vanishing import Derivation, DerivationSize, derivation_size
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# So many products of coordinates take as long as one step of a grammar, or as one offer.
_PRODUCTS_PER_STEP = 20
# To reduce a vector is charged as if it met one in so many of the vectors that are kept.
_SPARSENESS = 4

# A sparse vector: the entries that are not 0, by their coordinates.
Vector = dict[Any, int]
# A derivation that is kept, with its vector.
_BasisElement = tuple[Derivation, Vector]


def least_nonzero(statistic: MultilinearStatistic, limits: Limits) -> Derivation | None:
    """A smallest derivation on which the statistic is not 0, or None if there is none.

    For each nonterminal it builds a basis: derivations whose vectors span those of all its
    derivations. A candidate is a production over derivations of the bases. Candidates are taken
    in order of size, and kept if they are independent of the basis so far.

    Invariant: the kept derivations up to a size span all the derivations up to that size, since a
    production is multilinear. No more are kept than there are coordinates, so this ends. The value
    is linear, so it is 0 on all derivations if it is 0 on the kept ones.

    This is Tzeng's test of weighted automata, on trees as by Seidl, in the order of Knuth's
    algorithm.
    """
    productions = statistic.productions
    meter = Meter(limits, "proof", "the linear spans are too large", _PRODUCTS_PER_STEP)
    bases: dict[int, list[_BasisElement]] = {head: [] for head, _ in productions}
    echelons: dict[int, dict[int, Vector]] = {head: {} for head in bases}
    # Where each nonterminal is a child: the number of the production, and the child's slot.
    uses: dict[int, list[tuple[int, int]]] = {head: [] for head in bases}
    candidates: list[tuple[DerivationSize, int, int, tuple[_BasisElement, ...]]] = []
    tie_breaker = count()

    def offer(number: int, elements: tuple[_BasisElement, ...]) -> None:
        _, production = productions[number]
        size = derivation_size(production, tuple([part for part, _ in elements]))
        heapq.heappush(candidates, (size, next(tie_breaker), number, elements))

    for number, (_, production) in enumerate(productions):
        if not production.children:
            offer(number, ())
        for slot, child in enumerate(production.children):
            uses[child].append((number, slot))
    while candidates:
        size, _, number, elements = heapq.heappop(candidates)
        head, production = productions[number]
        forms = statistic.forms[number]
        vector = _apply_forms(forms, [child_vector for _, child_vector in elements])
        value = _dot_product(statistic.value, vector) if head == 0 else 0
        derivation = Derivation(size, value, production, tuple(part for part, _ in elements))
        if value:
            return derivation
        meter.spend(len(forms) + len(vector) * len(bases[head]) // _SPARSENESS)
        if not add_if_independent(echelons[head], vector):
            continue
        bases[head].append((derivation, vector))
        for parent_number, slot in uses[head]:
            _, parent = productions[parent_number]
            options = options_with_newest([bases[child] for child in parent.children], slot)
            for choice in product(*options):
                meter.spend(_PRODUCTS_PER_STEP)
                offer(parent_number, choice)
    return None


def _dot_product(first: Vector, second: Vector) -> int:
    return sum(entry * second.get(coordinate, 0) for coordinate, entry in first.items())


def _apply_forms(forms: list[MultilinearTerm], child_vectors: list[Vector]) -> Vector:
    """The vector of a derivation, from the terms of its production and its children's vectors."""
    vector: Vector = {}
    for coordinate, term, child_coordinates in forms:
        for child_vector, child_coordinate in zip(child_vectors, child_coordinates, strict=True):
            if child_coordinate not in child_vector:
                break
            term *= child_vector[child_coordinate]
        else:
            vector[coordinate] = vector.get(coordinate, 0) + term
    return {coordinate: entry for coordinate, entry in vector.items() if entry}


def add_if_independent(echelon: dict[Any, Vector], vector: Vector) -> bool:
    """Add the vector to the echelon form if it is outside its span, and return whether it was.

    This is Gauss's elimination, in integers. `echelon` has each row under its pivot.
    Invariant: each row is 0 at the pivots of the rows before it.
    """
    for pivot, row in echelon.items():
        at_pivot = vector.get(pivot)
        if not at_pivot:
            continue
        divisor = gcd(at_pivot, row[pivot])
        vector_multiple = row[pivot] // divisor
        row_multiple = at_pivot // divisor
        vector = {i: vector_multiple * entry for i, entry in vector.items()}
        for i, entry in row.items():
            vector[i] = vector.get(i, 0) - row_multiple * entry
    content = gcd(*vector.values())
    if not content:
        return False
    new_row = {i: entry // content for i, entry in vector.items() if entry}
    echelon[min(new_row, key=lambda i: abs(new_row[i]))] = new_row
    return True
