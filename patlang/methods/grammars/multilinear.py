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
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import NamedTuple

from patlang.methods.grammars.grammar import TOO_LARGE, VALUE, Grammar, Production
from patlang.support.graphs import coarsest_partition
from patlang.support.limits import Limits
from patlang.support.meter import Meter


class Factor(NamedTuple):
    """`read` intersects a grammar with a machine, which adds to the VALUE and to nothing else.

    The factor is the total weight of the runs; or, unless it `weighs`, their number.
    """

    read: Callable[[Grammar], Grammar]
    weighs: bool


class Form(NamedTuple):
    """A term of a production's coordinate: a coefficient times one coordinate of each child."""

    coordinate: int
    coefficient: int
    children: tuple[int, ...]


@dataclass(frozen=True)
class Multilinear:
    """`forms[i]` are those of `rules[i]`. The statistic is the linear form `value` of the start."""

    rules: list[tuple[int, Production]]
    forms: list[list[Form]]
    value: dict[int, int]
    dimension: int = 0


Monomial = tuple[int, Sequence[Factor]]
# The old production under a new one, or None for a new start; and each factor's weight on it.
_Origin = tuple[int | None, tuple[int, ...]]
# A production, and a coordinate of each child.
_Key = tuple[int, tuple[int, ...]]


def multilinear(grammar: Grammar, monomials: Sequence[Monomial], limits: Limits) -> Multilinear:
    """The grammar's own VALUE, plus the monomials."""
    rules = [(head, rule) for head, row in enumerate(grammar.rows) for rule in row]
    found = Multilinear(rules, [[] for _ in rules], {})
    numbers: dict[object, int] = {}
    meter = Meter(limits, "proof", TOO_LARGE)
    own = [(1, (), True)] * any(rule.weight[VALUE] for _, rule in rules)
    for which, (coefficient, factors, valued) in enumerate(
        [*own, *((*m, False) for m in monomials)]
    ):
        origins: list[_Origin] = [
            (i, (rule.weight[VALUE],) * valued) for i, (_, rule) in enumerate(rules)
        ]
        above = grammar
        everything = tuple(range(valued + sum(factor.weighs for factor in factors)))
        for factor in factors:
            above, origins = _read(above, origins, factor)
            # Each weight of a product goes to the rule or to one of its children: about four ways.
            limits.require("proof", len(origins) * 4 ** len(everything), TOO_LARGE)
        starts: dict[int, list[Form]] = {}
        heads = ((head, rule) for head, row in enumerate(above.rows) for rule in row)
        for (head, rule), (old, weights) in zip(heads, origins, strict=True):
            for times, keys in _leibniz(head, rule.children, weights):
                new, *children = (numbers.setdefault((which, key), len(numbers)) for key in keys)
                row = starts.setdefault(new, []) if old is None else found.forms[old]
                row.append(Form(new, times, tuple(children)))
                meter.spend()
        pending = [(coefficient, numbers.get((which, (0, everything))))]
        for times, coordinate in pending:
            if coordinate in starts:
                pending += [(times * c, child) for _, c, (child,) in starts[coordinate]]
            elif coordinate is not None:
                found.value[coordinate] = found.value.get(coordinate, 0) + times
    return _merged(replace(found, dimension=len(numbers)))


def _merged(whole: Multilinear) -> Multilinear:
    """With one coordinate for each class of those that have the same forms, class for class.

    By induction on derivations, the coordinates of a class are equal.
    """
    forms: list[list[tuple[int, Form]]] = [[] for _ in range(whole.dimension)]
    for rule, row in enumerate(whole.forms):
        for form in row:
            forms[form.coordinate].append((rule, form))

    def signature(coordinate: int, classes: list[int]) -> frozenset[tuple[_Key, int]]:
        total: defaultdict[_Key, int] = defaultdict(int)
        for rule, (_, coefficient, children) in forms[coordinate]:
            total[rule, tuple(map(classes.__getitem__, children))] += coefficient
        return frozenset(item for item in total.items() if item[1])

    edges = [[child for _, form in own for child in form.children] for own in forms]
    classes = coarsest_partition([0] * len(forms), edges, signature)
    found = Multilinear(whole.rules, [[] for _ in whole.rules], {}, len(set(classes)))
    for number, coordinate in {number: own for own, number in enumerate(classes)}.items():
        for (rule, children), coefficient in signature(coordinate, classes):
            found.forms[rule].append(Form(number, coefficient, children))
    for coordinate, coefficient in whole.value.items():
        found.value[classes[coordinate]] = found.value.get(classes[coordinate], 0) + coefficient
    return found


def _read(
    grammar: Grammar, origins: list[_Origin], factor: Factor
) -> tuple[Grammar, list[_Origin]]:
    """Each production goes through the intersection with its number, from 1, in its weight."""
    number = iter(range(1, len(origins) + 1))
    above = factor.read(grammar.reweighted(lambda _: (next(number), 0, 0)))
    known = [(None, (0,) * len(origins[0][1]) if origins else ()), *origins]
    return above, [
        (old, weights + (rule.weight[VALUE],) * factor.weighs)
        for row in above.rows
        for rule in row
        for old, weights in [known[rule.weight[0]]]
    ]


def _leibniz(
    head: int, children: tuple[int, ...], weights: tuple[int, ...]
) -> Iterator[tuple[int, list[tuple[int, tuple[int, ...]]]]]:
    """Each factor is left out, or takes its weight from the production, or from one child."""
    out, here = -2, -1
    for places in product(range(out, len(children)), repeat=len(weights)):
        if times := prod(weight for weight, at in zip(weights, places, strict=True) if at == here):
            whole = head, tuple(j for j, at in enumerate(places) if at != out)
            parts = [
                (child, tuple(j for j, at in enumerate(places) if at == i))
                for i, child in enumerate(children)
            ]
            yield times, [whole, *parts]
