"""The grammar of a class of permutations that is built by sums, weighted by its statistics.

A derivation spells the permutation's path as its source, and its expression in sums as its image.
Finite counters read the first, and block automata the second.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from patlang.methods.grammars.counter_reader import CounterReader
from patlang.methods.grammars.grammar import (
    IMAGE,
    SOURCE,
    VALUE,
    Grammar,
    Production,
    Spelling,
    add_weights,
)
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.refine import refine
from patlang.objects.families.coding import CodedFamily
from patlang.objects.families.sum_grammar import DIRECT, POINT, SumCode
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.counter import Counter, combine_counters, step_weight_counter
from patlang.objects.patterns.product import CounterProduct, Weight
from patlang.objects.statistics.block_automata import BlockAutomaton, BlockCounter, Transition
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# The state of the empty permutation, which no automaton is shown.
_EMPTY = None


def sum_class_grammar(view: CodedFamily, counters: Sequence[Counter]) -> Grammar:
    """The grammar with one derivation for each permutation, weighted by n, k and the counters."""
    all_counters = [*view.size_counters, *counters]
    guard = view.partial_guard.automaton
    return _add_counters(_members(view), all_counters, view.family.limits, guard)


def add_to_value(counter: Counter, limits: Limits, grammar: Grammar) -> Grammar:
    """The grammar of a class built by sums, with what a counter counts added to its value."""
    zero = step_weight_counter(counter.alphabet.steps, [0] * len(counter.alphabet.steps))
    return _add_counters(grammar, [zero, zero, counter], limits)


def with_paths_as_images(grammar: Grammar) -> Grammar:
    """The grammar of a class built by sums, as that of the map `code`."""
    return Grammar(
        [
            [Production((sides[SOURCE],) * 2, children, weight) for sides, children, weight in row]
            for row in grammar.rows
        ]
    )


def intersect_blocks(
    automaton: BlockAutomaton, unit: Weight, limits: Limits, grammar: Grammar
) -> Grammar:
    """The grammar with a derivation for each permutation and accepting run of the automaton on it.

    The weight of the run, times `unit`, is added to that of the derivation.
    """
    points = list(automaton.point())

    @cache
    def joins(left: Hashable, right: Hashable, is_direct: bool) -> list[Transition]:
        if left is _EMPTY or right is _EMPTY:
            return [(right if left is _EMPTY else left, 0)]
        return list(automaton.join(left, right, is_direct))

    @cache
    def times_unit(number: int) -> Weight:
        return tuple(number * entry for entry in unit)

    @cache
    def runs(expression: Spelling, states: tuple[Hashable, ...]) -> list[Transition]:
        """The runs on an expression in postfix, whose children have these states."""
        stack: list[list[Transition]] = []
        for symbol in expression:
            if isinstance(symbol, int):
                stack.append([(states[symbol], 0)])
            elif symbol == POINT:
                stack.append(points)
            else:
                right_runs = stack.pop()
                left_runs = stack.pop()
                stack.append(
                    [
                        (state, left_weight + right_weight + weight)
                        for left, left_weight in left_runs
                        for right, right_weight in right_runs
                        for state, weight in joins(left, right, symbol == DIRECT)
                    ]
                )
        return stack.pop() if stack else [(_EMPTY, 0)]

    def transitions(
        production: Production, states: tuple[Hashable, ...]
    ) -> Iterator[tuple[Hashable, Weight]]:
        for state, number in runs(production.sides[IMAGE], states):
            yield state, add_weights(production.weight, times_unit(number))

    def final(state: Any) -> Weight | None:
        number = automaton.on_empty if state is _EMPTY else automaton.final(state)
        return None if number is None else times_unit(number)

    return refine(grammar, transitions, final, limits)


@lru_cache(maxsize=32)
def _members(view: CodedFamily) -> Grammar:
    """The grammar, without weights, of the permutations that pass the tests on their blocks."""
    assert isinstance(view.code, SumCode)
    grammar = Grammar(
        [
            [Production((rule.path, rule.permutation), rule.children) for rule in rules]
            for rules in view.code.sums
        ]
    )
    limits = view.family.limits
    for counter, relation in view.lazy_tests:
        grammar = _keep_where(add_to_value(counter, limits, grammar), relation, limits)
    return grammar


def _add_counters(
    grammar: Grammar, counters: Sequence[Counter], limits: Limits, guard: Acceptor | None = None
) -> Grammar:
    """The grammar with the value of each counter added to the entry of the weight at its index.

    The constants of the counters come last, on the productions of a new start.
    """
    on_paths = []
    for index, counter in enumerate(counters):
        steps = counter.alphabet.steps
        path_summands = []
        constant = 0
        for coefficient, summand in counter.summands:
            if isinstance(summand, BlockCounter):
                unit = tuple(coefficient if place == index else 0 for place in range(len(counters)))
                grammar = intersect_blocks(summand.automaton, unit, limits, grammar)
                constant += coefficient * summand.initial
            else:
                path_summands.append((coefficient, summand))
        path_summands.append((1, step_weight_counter(steps, [0] * len(steps), constant)))
        on_paths.append(combine_counters(path_summands, limits))
    reader = CounterReader(CounterProduct(on_paths, guard, limits))
    return intersect(grammar, SOURCE, reader, limits)


def _keep_where(grammar: Grammar, relation: str, limits: Limits) -> Grammar:
    """The derivations whose value stands in this relation to 0, without their weights.

    Only the start, which is no child, may lower the value. So once a part of a derivation outweighs
    that, the whole is positive, and the sums can be capped.
    """
    start_row, *other_rows = grammar.rows
    if any(production.weight[VALUE] < 0 for row in other_rows for production in row):
        raise NotApplicableError("a condition is on a count that can both rise and fall")
    cap = 1 - min([0, *(production.weight[VALUE] for production in start_row)])

    def transitions(production: Production, sums: tuple[int, ...]) -> list[tuple[int, Weight]]:
        return [(min(cap, production.weight[VALUE] + sum(sums)), ())]

    def final(capped_value: int) -> Weight | None:
        return () if RELATIONS[relation](capped_value, 0) else None

    return refine(grammar, transitions, final, limits)
