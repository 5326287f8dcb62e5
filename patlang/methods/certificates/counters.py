"""patlang's own counters, laid out as the tables of a certificate."""

from __future__ import annotations

from collections import Counter as Multiset
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from patlang.methods.certificates.cuts import slots
from patlang.methods.certificates.pattern_text import read_pattern
from patlang.methods.certificates.statement import Map, Sum, combine
from patlang.methods.certificates.work import spend
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Alphabet, HeightTest, Step
from patlang.objects.patterns.counter import (
    Counter,
    build_counter,
    combine_counters,
    pattern_counter,
    step_weight_counter,
)
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


class CounterTable:
    """`sign` times a finite counter, whose letters tell apart the outcomes of all the `tests`."""

    def __init__(self, counter: Counter, tests: Iterable[HeightTest], sign: int = 1) -> None:
        self.tests = sorted(set(tests))
        self._alphabet = Alphabet(counter.alphabet.steps, tuple(self.tests))
        self._step_indices = {step.name: i for i, step in enumerate(self._alphabet.steps)}
        letters = [counter.alphabet.letter(*letter) for letter in self._alphabet.letters]
        self.moves = [
            [(targets[letter], sign * weights[letter]) for letter in letters]
            for targets, weights in zip(counter.targets, counter.weights, strict=True)
        ]
        self.finals = [sign * (counter.initial + final) for final in counter.finals]

    def move(self, state: int, step: str, height: int) -> tuple[int, int]:
        """The next state and the weight, for a step that ends at this height."""
        return self.moves[state][self._alphabet.letter(self._step_indices[step], height)]

    def final(self, state: int) -> int:
        return self.finals[state]

    def to_json(self) -> dict[str, Any]:
        return {"moves": self.moves, "finals": self.finals}


def sum_table(counts: Sum, steps: str, limits: Limits) -> CounterTable:
    """The minimal table of a sum of counts."""
    return CounterTable(_sum_counter(counts, steps, limits), _height_tests(counts))


def condition_table(counts: Sum, steps: str, limits: Limits) -> CounterTable:
    """A table whose weights have one sign, and whose value has the sign of the sum."""
    coefficients = [coefficient for pattern, coefficient in counts.items() if pattern != "1"]
    cancels = min(coefficients, default=0) < 0 < max(coefficients, default=0)
    # A pattern without a finite counter has one if its count is capped.
    caps = [None] if cancels else [None, abs(counts.get("1", 0)) + 1]
    tests = _height_tests(counts)
    for cap in caps:
        for sign in (1, -1):
            with suppress(NotApplicableError):
                counter = _sum_counter(combine((sign, counts)), steps, limits, cap)
                if counter.nondecreasing_form:
                    return CounterTable(counter.nondecreasing_form, tests, sign)
    raise NotApplicableError("the count in a condition can both rise and fall")


def _sum_counter(counts: Sum, names: str, limits: Limits, cap: int | None = None) -> Counter:
    # A counter learns the height from its letters, so the rises do not matter to it.
    steps = tuple(Step(name, 0) for name in names)
    terms = [(1, step_weight_counter(steps, [0] * len(steps), counts.get("1", 0)))]
    for text, coefficient in counts.items():
        if text != "1" and coefficient:
            terms.append((coefficient, pattern_counter(read_pattern(text), steps, limits, cap)))
    return combine_counters(terms, limits)


def _height_tests(counts: Sum) -> list[HeightTest]:
    nodes = (node for text in counts if text != "1" for node in read_pattern(text).walk())
    return [node.test for node in nodes if isinstance(node, p.Height)]


# For the number of a rule and a place in its left side: in how many ways the path leads there.
_Ways = frozenset[tuple[tuple[int, int], int]]


def rule_match_table(map_: Map, limits: Limits) -> CounterTable:
    """The table of the ways in which the rules match a path, at most two for each, less 1.

    A match at place i has matched i symbols, and may still add to the last if that is a variable.
    """
    lefts = [rule.left for rule in map_.rules]
    variables = [slots(left, map_.source) for left in lefts]
    levels = {slot.level for rule_slots in variables for slot in rule_slots.values()}
    tests = [HeightTest(relation, level) for level in sorted(levels) for relation in "<>"]
    alphabet = Alphabet(tuple(Step(name, 0) for name in map_.source.rises), tuple(tests))

    def takes(rule: int, symbol: str, step: str, height: int) -> bool:
        slot = variables[rule].get(symbol)
        return (height - slot.level) * slot.side >= 0 if slot else symbol == step

    def completed(ways: _Ways, height: int) -> Multiset[tuple[int, int]]:
        """The ways in which just so many symbols match all the path, which ends at this height."""
        complete: Multiset[tuple[int, int]] = Multiset()
        under_way = dict(ways)
        for rule, left in enumerate(lefts):
            complete[rule, 0] = under_way.get((rule, 0), 0)
            for place, symbol in enumerate(left, 1):
                number = under_way.get((rule, place), 0)
                slot = variables[rule].get(symbol)
                if slot and not symbol.endswith("+"):
                    number += complete[rule, place - 1]
                if not slot or slot.is_open or slot.level == height:
                    complete[rule, place] = number
        return complete

    def move(state: tuple[_Ways, int], letter: int) -> tuple[tuple[_Ways, int], int]:
        spend(sum(map(len, lefts)))
        step_index, height = alphabet.letters[letter]
        under_way, complete = dict(state[0]), completed(*state)
        ways = []
        for rule, left in enumerate(lefts):
            for place, symbol in enumerate(left, 1):
                number = complete[rule, place - 1]
                if symbol in variables[rule]:
                    number += under_way.get((rule, place), 0)
                if number and takes(rule, symbol, alphabet.steps[step_index].name, height):
                    ways.append(((rule, place), min(number, 2)))
        return (frozenset(ways), height), 0

    def final(state: tuple[_Ways, int]) -> int:
        complete = completed(*state)
        return sum(min(complete[rule, len(left)], 2) for rule, left in enumerate(lefts)) - 1

    start = frozenset(((rule, 0), 1) for rule in range(len(lefts)))
    return CounterTable(build_counter(alphabet, (start, 0), move, final, limits), tests)
