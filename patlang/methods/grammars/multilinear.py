"""A sum of products of statistics, as a vector for each derivation of a grammar.

Intersect the grammar with a machine whose runs on a path are, say, the occurrences of a pattern.
Each new nonterminal X is an old one with a state before and after it. Give a derivation of the old
grammar the coordinate X: the number of derivations of X above it. These coordinates are the entries
of the machine's matrix for that word, and each production is multilinear in those of its children.
The total weight of the runs is a second coordinate, by Leibniz's rule. For a product, intersect
once for each factor, and take a coordinate for each set of factors whose weights are multiplied.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from math import prod
from typing import NamedTuple

from patlang.methods.grammars.grammar import TOO_LARGE, VALUE, Grammar, N, Production
from patlang.support.graphs import coarsest_partition
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# Each weight of a product goes to the production or to one of its children: about so many ways.
_WAYS_PER_WEIGHT = 4
# Where a factor takes its weight from, if not from the child at a slot 0, 1, ...
_LEFT_OUT = -2
_FROM_PRODUCTION = -1


class MonomialFactor(NamedTuple):
    """A factor of a monomial: the total weight of a machine's runs on a path, or their number."""

    # Intersects a grammar with the machine, which adds to the VALUE and to nothing else.
    intersect: Callable[[Grammar], Grammar]
    sums_weights: bool


class StatisticMonomial(NamedTuple):
    """A coefficient times a product of statistics."""

    coefficient: int
    factors: Sequence[MonomialFactor]


class MultilinearTerm(NamedTuple):
    """A term of a production's coordinate: a coefficient times one coordinate of each child."""

    coordinate: int
    coefficient: int
    children: tuple[int, ...]


@dataclass(frozen=True)
class MultilinearStatistic:
    """A statistic that is a linear function of a vector, which each production computes."""

    # Each production of the grammar, after its head.
    productions: list[tuple[int, Production]]
    # For each production, the terms that give its vector from those of its children.
    forms: list[list[MultilinearTerm]]
    # The statistic, as a coefficient for each coordinate of the start's vector.
    value: dict[int, int]
    dimension: int = 0


# What a production of an intersection comes from: the number of the original production, or None
# for a new start; and the weight that each factor so far has on it.
_Origin = tuple[int | None, tuple[int, ...]]
# A coordinate before it is numbered: a nonterminal, and the factors whose weights are multiplied.
_Coordinate = tuple[int, tuple[int, ...]]
# The number of a production, and a coordinate of each child.
_Arguments = tuple[int, tuple[int, ...]]


def multilinear_statistic(
    grammar: Grammar, monomials: Sequence[StatisticMonomial], limits: Limits
) -> MultilinearStatistic:
    """The grammar's own VALUE plus the monomials, as one multilinear statistic."""
    builder = _MultilinearBuilder(grammar, limits)
    builder.add_grammar_value()
    for monomial in monomials:
        builder.add_monomial(monomial)
    return _merge_equal_coordinates(builder.statistic())


class _MultilinearBuilder:
    """Adds up summands, each of which gets coordinates of its own."""

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        self._grammar = grammar
        self._limits = limits
        self._meter = Meter(limits, "proof", TOO_LARGE)
        self._productions = list(_productions_with_heads(grammar))
        self._forms: list[list[MultilinearTerm]] = [[] for _ in self._productions]
        self._value: dict[int, int] = {}
        self._dimension = 0

    def statistic(self) -> MultilinearStatistic:
        """The sum of all that has been added."""
        return MultilinearStatistic(self._productions, self._forms, self._value, self._dimension)

    def add_grammar_value(self) -> None:
        """Add the VALUE of the grammar itself, unless that is 0 on every production."""
        values = [production.weight[VALUE] for _, production in self._productions]
        if any(values):
            origins: list[_Origin] = [(number, (value,)) for number, value in enumerate(values)]
            self._add_product(1, self._grammar, origins, weight_count=1)

    def add_monomial(self, monomial: StatisticMonomial) -> None:
        """Intersect the grammar with the machine of each factor, and add the product."""
        weight_count = sum(factor.sums_weights for factor in monomial.factors)
        origins: list[_Origin] = [(number, ()) for number in range(len(self._productions))]
        intersection = self._grammar
        for factor in monomial.factors:
            intersection, origins = _intersect_with_factor(intersection, origins, factor)
            self._limits.require("proof", len(origins) * _WAYS_PER_WEIGHT**weight_count, TOO_LARGE)
        self._add_product(monomial.coefficient, intersection, origins, weight_count)

    def _add_product(
        self, coefficient: int, intersection: Grammar, origins: list[_Origin], weight_count: int
    ) -> None:
        """Add the product of the weights, summed over the derivations of the intersection."""
        numbers: dict[_Coordinate, int] = {}
        first_number = self._dimension
        # A new start refines no original production. It is a linear form in its one child.
        start_forms: dict[int, list[MultilinearTerm]] = {}
        productions = _productions_with_heads(intersection)
        for (head, production), (original, weights) in zip(productions, origins, strict=True):
            for weight, coordinates in _leibniz_terms(head, production.children, weights):
                number, *children = (
                    numbers.setdefault(coordinate, first_number + len(numbers))
                    for coordinate in coordinates
                )
                form = MultilinearTerm(number, weight, tuple(children))
                if original is None:
                    start_forms.setdefault(number, []).append(form)
                else:
                    self._forms[original].append(form)
                self._meter.spend()
        self._dimension += len(numbers)
        whole_product = numbers.get((0, tuple(range(weight_count))))
        if whole_product is not None:
            self._add_to_value(coefficient, whole_product, start_forms)

    def _add_to_value(
        self, coefficient: int, coordinate: int, start_forms: dict[int, list[MultilinearTerm]]
    ) -> None:
        """Add a multiple of a coordinate, with those of new starts replaced by their forms."""
        pending = [(coefficient, coordinate)]
        for multiple, number in pending:
            if number in start_forms:
                for form in start_forms[number]:
                    (child,) = form.children
                    pending.append((multiple * form.coefficient, child))
            else:
                self._value[number] = self._value.get(number, 0) + multiple


def _productions_with_heads(grammar: Grammar) -> Iterator[tuple[int, Production]]:
    return ((head, production) for head, row in enumerate(grammar.rows) for production in row)


def _intersect_with_factor(
    grammar: Grammar, origins: list[_Origin], factor: MonomialFactor
) -> tuple[Grammar, list[_Origin]]:
    """The intersection with the factor's machine, and the origin of each of its productions.

    Each production goes through the intersection with its number, from 1, in the place of n. So
    those of the new start have the number 0.
    """
    numbers = count(1)
    intersection = factor.intersect(grammar.with_weights(lambda _: (next(numbers), 0, 0)))
    no_weights: tuple[int, ...] = ()
    if origins:
        _, weights = origins[0]
        no_weights = (0,) * len(weights)
    origin_by_number: list[_Origin] = [(None, no_weights), *origins]
    new_origins: list[_Origin] = []
    for row in intersection.rows:
        for production in row:
            original, weights = origin_by_number[production.weight[N]]
            if factor.sums_weights:
                weights += (production.weight[VALUE],)
            new_origins.append((original, weights))
    return intersection, new_origins


def _leibniz_terms(
    head: int, children: tuple[int, ...], weights: tuple[int, ...]
) -> Iterator[tuple[int, list[_Coordinate]]]:
    """The terms of a production: a coefficient, the head's coordinate, and one of each child.

    Each factor is left out, or takes its weight from the production, or from one child. For one
    factor of weight w and the children A and B, the number of runs is A B, and their total weight
    is w A B + A' B + A B'.
    """
    for places in product(range(_LEFT_OUT, len(children)), repeat=len(weights)):
        weights_and_places = zip(weights, places, strict=True)
        coefficient = prod(
            weight for weight, place in weights_and_places if place == _FROM_PRODUCTION
        )
        if not coefficient:
            continue
        coordinates = [(head, tuple(j for j, place in enumerate(places) if place != _LEFT_OUT))]
        for slot, child in enumerate(children):
            coordinates.append((child, tuple(j for j, place in enumerate(places) if place == slot)))
        yield coefficient, coordinates


def _merge_equal_coordinates(statistic: MultilinearStatistic) -> MultilinearStatistic:
    """The statistic with one coordinate for each class of those that have the same terms.

    Terms are compared class for class. By induction on derivations, the coordinates of a class
    are equal.
    """
    forms_of: list[list[tuple[int, MultilinearTerm]]] = [[] for _ in range(statistic.dimension)]
    for number, forms in enumerate(statistic.forms):
        for form in forms:
            forms_of[form.coordinate].append((number, form))

    def signature(coordinate: int, classes: list[int]) -> frozenset[tuple[_Arguments, int]]:
        totals: defaultdict[_Arguments, int] = defaultdict(int)
        for number, (_, coefficient, children) in forms_of[coordinate]:
            totals[number, tuple(map(classes.__getitem__, children))] += coefficient
        return frozenset((arguments, total) for arguments, total in totals.items() if total)

    edges = [[child for _, form in terms for child in form.children] for terms in forms_of]
    classes = coarsest_partition([0] * len(forms_of), edges, signature)
    representatives = {class_: coordinate for coordinate, class_ in enumerate(classes)}
    merged_forms: list[list[MultilinearTerm]] = [[] for _ in statistic.productions]
    for class_, coordinate in representatives.items():
        for (number, children), coefficient in signature(coordinate, classes):
            merged_forms[number].append(MultilinearTerm(class_, coefficient, children))
    merged_value: dict[int, int] = {}
    for coordinate, coefficient in statistic.value.items():
        class_ = classes[coordinate]
        merged_value[class_] = merged_value.get(class_, 0) + coefficient
    return MultilinearStatistic(
        statistic.productions, merged_forms, merged_value, len(representatives)
    )
