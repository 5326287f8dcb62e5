"""Finding the tables of a certificate, by going through the checker's own argument.

The checker is told nothing by the prover. Where it would look a table up, it is found here.
"""

from __future__ import annotations

import heapq
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from patlang.methods.certificates.budget import RejectedError, budget
from patlang.methods.certificates.declarations import Family, Map, Sum
from patlang.methods.certificates.induction import Grammar, Guard, readings
from patlang.methods.certificates.lemmas import Proof
from patlang.methods.certificates.machines import Machine, letters
from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.counter import build_counter, combine_counters
from patlang.recheck import confirm
from patlang.support.errors import LimitError
from patlang.support.limits import Limits

# A claim that fails only for the smallest n is proved from one of these on, whatever its range.
_STARTS = (1, 2, 4, 9)
# The search runs the checker's code, so it counts in the checker's units: so many to a step.
_UNITS_PER_STEP = 10


class ProofGoal(NamedTuple):
    """Sums of counts, on a path of the family and on its images, that are to add up to 0."""

    family: Family
    maps: list[Map]
    sums: list[Sum]


class CertificateSearch(Proof):
    """The checker's proof of a claim, with each table found at the moment when it is asked for.

    Making one raises `RejectedError`, unless `entry` is a proof that the checker has confirmed.
    """

    def __init__(self, claim: str, definitions: Sequence[str], limits: Limits) -> None:
        self.limits = limits
        # The work that is left for finding tables, over all attempts.
        self.allowance = _UNITS_PER_STEP * limits.proof
        # The conditions that the claim offers, and those of them that have no counter.
        self.offered: Sequence[str] = ()
        self.untestable: set[str] = set()
        for using in self._attempts():
            super().__init__(claim, definitions, using, ())
            self.new_tables: list[dict[str, Any]] = []
            self.goals: list[ProofGoal] = []
            try:
                self.confirm()
                break
            except RejectedError as error:
                failure = error
        else:
            raise failure
        self.entry: dict[str, Any] = {
            "claim": claim,
            "definitions": [line for line in definitions if self._is_used(line)],
            "using": using,
            "tables": self.new_tables,
        }
        confirm(json.loads(json.dumps(self.entry)))

    def _is_used(self, definition: str) -> bool:
        kind_and_name = tuple(re.split("[ :]", definition)[:2])
        return kind_and_name not in self.names.unused

    def _attempts(self) -> Iterator[list[str]]:
        """The conditions to use. Each one multiplies the cases, so the fewest are tried first."""
        tried: list[list[str]] = [[]]
        yield []
        bounds = (re.fullmatch(r"n >=? (\d+)", condition) for condition in self.offered)
        least = max((int(bound[1]) for bound in bounds if bound), default=0)
        weaker_bounds = [[f"n >= {start}"] for start in _STARTS if start < least]
        stated_bounds = [condition for condition in self.offered if condition.startswith("n ")]
        for sizes in ([], *weaker_bounds, stated_bounds):
            # An attempt may find that a condition has no counter, and is then made without it.
            while self.allowance > 0:
                restrictions = [text for text in self.offered if not text.startswith("n ")]
                using = [text for text in restrictions + sizes if text not in self.untestable]
                if using in tried:
                    break
                tried.append(using)
                yield using

    def weighed(self, family: Family, maps: list[Map], sums: list[Sum]) -> Grammar:
        """As in the checker, and notes the goal, for a proof in words."""
        self.goals.append(ProofGoal(family, maps, sums))
        return super().weighed(family, maps, sums)

    def needed(self, conditions: Sequence[str]) -> tuple[str, ...]:
        """As in the checker, and notes the conditions, for the next attempt."""
        self.offered = list(dict.fromkeys(conditions))
        return super().needed(conditions)

    def guard(self, condition: str, family: Family) -> Guard:
        """As in the checker, and notes a condition that has no counter."""
        try:
            return super().guard(condition, family)
        except RejectedError:
            self.untestable.add(condition)
            raise

    def _inverse(self, map_: Map, onto: bool) -> Map:
        try:
            return super()._inverse(map_, onto)
        except RejectedError:
            if min(budget.left, self.allowance) < 0:
                raise
            cause = f"the rules of {map_.name} were not shown to read backwards"
            raise RejectedError(f"{cause}, as a map from all of {map_.target.name}") from None

    def table(self, kind: str, *about: Any) -> Any:
        """Finds the table that the checker would look up here."""
        # To search is more work than to check, and has an allowance of its own.
        checking_work_left = budget.left
        budget.left = self.allowance
        try:
            if kind == "moves":
                table = minimal_table(about[0], len(about) > 1, self.limits)
            elif kind == "cases":
                table = _table_of_cases(*about)
            else:
                table = _table_of_values(*about)
        finally:
            self.allowance = budget.left
            budget.left = checking_work_left
        self.new_tables.append(table)
        return table


def minimal_table(machine: Machine, compared: bool, limits: Limits) -> dict[str, Any]:
    """The minimal table of a machine. If it is `compared`, with weights of one sign if it can."""
    inputs = [(step, height) for (step, _), height in letters(machine).items()]
    alphabet = Alphabet(tuple(Step(str(letter), 0) for letter in inputs))

    def move(state: Any, letter: int) -> Any:
        return machine.move(state, *inputs[letter])

    try:
        counter = build_counter(alphabet, machine.start, move, machine.final, limits)
    except LimitError as error:
        raise RejectedError(error.cause) from None
    sign = 1
    if compared and counter.nondecreasing_form:
        counter = counter.nondecreasing_form
    elif compared:
        negated = combine_counters([(-1, counter)], limits).nondecreasing_form
        if negated:
            counter = negated
            sign = -1
    moves = [
        [(target, sign * weight) for target, weight in zip(targets, weights, strict=True)]
        for targets, weights in zip(counter.targets, counter.weights, strict=True)
    ]
    return {
        "moves": moves,
        "finals": [sign * (counter.initial + final) for final in counter.finals],
    }


def _table_of_cases(paths: Grammar, side: int, reader: Any) -> dict[str, Any]:
    """The cases, with the first margin at which no part needs what was set aside on entry."""
    longest = max(1, *map(abs, reader.rises.values()))
    for margin in (longest - 1, 2 * longest):
        try:
            return {"margin": margin, "cases": _cases(paths, side, reader, margin)}
        except RejectedError:
            if budget.left < 0:
                raise
    return {"margin": 6 * longest, "cases": _cases(paths, side, reader, 6 * longest)}


def _cases(paths: Grammar, side: int, reader: Any, margin: int) -> list[tuple[int, Any, Any]]:
    """The least set of cases that is closed under the cuts, by chaotic iteration.

    An entry is a part and a state before it. It is read again whenever one that it used has grown.
    """
    entries = [(0, reader.start)]
    numbers: dict[tuple[int, Any], int] = {}
    exit_states: defaultdict[int, dict[Any, int]] = defaultdict(dict)
    users: defaultdict[int, set[int]] = defaultdict(set)
    # The latest entries come first, since the earlier ones wait for them.
    agenda = [0]
    waiting = {0}

    def wake(number: int) -> None:
        if number not in waiting:
            waiting.add(number)
            heapq.heappush(agenda, -number)

    def exits(part: int, state: Any) -> dict[Any, int]:
        number = numbers.setdefault((part, state), len(entries))
        if number == len(entries):
            entries.append((part, state))
            wake(number)
        users[number].add(current)
        return exit_states[number]

    while agenda:
        current = -heapq.heappop(agenda)
        waiting.remove(current)
        part, before = entries[current]
        ways = (
            way for cut in paths[part] for way in readings(cut, side, before, reader, margin, exits)
        )
        new_exits = {state: 0 for state, _ in ways if state not in exit_states[current]}
        if new_exits:
            exit_states[current] |= new_exits
            for user in users[current]:
                wake(user)
    return [(*key, after) for key, number in numbers.items() for after in exit_states[number]]


def _table_of_values(lemma: str, paths: Grammar) -> dict[str, Any]:
    """The weight of each case, or None if its paths differ. Such a case must be of no use."""
    users = defaultdict(list)
    for case, cuts in enumerate(paths):
        for cut in cuts:
            for part in cut.parts:
                users[part].append((case, cut))
    values: dict[int, int | None] = {}
    agenda = [(case, cut) for case, cuts in enumerate(paths) for cut in cuts if not cut.parts]
    for case, cut in agenda:
        if all(part in values for part in cut.parts):
            known = [weight for weight in map(values.get, cut.parts) if weight is not None]
            total = cut.weight + sum(known) if len(known) == len(cut.parts) else None
            if case not in values or values[case] not in (total, None):
                values[case] = None if case in values else total
                agenda += users[case]
    return {"shows": lemma, "values": [values[case] for case in range(1, len(paths))]}
