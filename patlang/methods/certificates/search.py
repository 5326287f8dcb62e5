"""Finding the tables of a certificate, by going through the checker's own argument.

The checker is told nothing by the prover. Where it would look a table up, it is found here.
"""

from __future__ import annotations

import heapq
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.counter import build, combination
from patlang.recheck import RejectedError, budget
from patlang.recheck.declarations import Family, Map, Sum
from patlang.recheck.induction import Grammar, Guard, readings
from patlang.recheck.lemmas import Proof
from patlang.recheck.machines import Machine, letters
from patlang.support.errors import LimitError
from patlang.support.limits import Limits

# A claim that fails only for the smallest n is proved from one of these on, whatever its range.
_STARTS = (1, 2, 4, 9)
# The search runs the checker's code, so it counts in the checker's units: so many to a step.
_UNITS_PER_STEP = 10


class Search(Proof):
    """Raises `RejectedError`, unless `entry` is a proof that the checker has confirmed."""

    def __init__(self, claim: str, definitions: Sequence[str], limits: Limits) -> None:
        self.limits, self.allowance, self.untestable = (
            limits,
            _UNITS_PER_STEP * limits.proof,
            set[str](),
        )
        self.given: Sequence[str] = ()
        for using in self._attempts():
            super().__init__(claim, definitions, using, ())
            self.found: list[dict[str, Any]] = []
            # Each sum that is to be 0, with its family and its maps.
            self.goals: list[tuple[Family, list[Map], list[Sum]]] = []
            try:
                self.confirm()
                break
            except RejectedError as error:
                failure = error
        else:
            raise failure
        used = [x for x in definitions if tuple(re.split("[ :]", x)[:2]) not in self.names.unused]
        self.entry: dict[str, Any] = {"claim": claim, "definitions": used, "using": using}
        self.entry["tables"] = self.found
        Proof(**self.entry).confirm()

    def _attempts(self) -> Iterator[list[str]]:
        """The conditions to use. Each one multiplies the cases, so the fewest are tried first."""
        tried: list[list[str]] = [[]]
        yield []
        bounds = (re.fullmatch(r"n >=? (\d+)", own) for own in self.given)
        least = max((int(own[1]) for own in bounds if own), default=0)
        lesser = [[f"n >= {start}"] for start in _STARTS if start < least]
        for sizes in ([], *lesser, [own for own in self.given if own.startswith("n ")]):
            # An attempt may find that a condition has no counter, and is then made without it.
            while self.allowance > 0:
                others = [own for own in self.given if not own.startswith("n ")]
                using = [own for own in others + sizes if own not in self.untestable]
                if using in tried:
                    break
                tried.append(using)
                yield using

    def weighed(self, family: Family, maps: list[Map], sums: list[Sum]) -> Grammar:
        self.goals.append((family, maps, sums))
        return super().weighed(family, maps, sums)

    def needed(self, given: Sequence[str]) -> tuple[str, ...]:
        self.given = list(dict.fromkeys(given))
        return super().needed(given)

    def guard(self, condition: str, family: Family) -> Guard:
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
        # To search is more work than to check, and has an allowance of its own.
        left, budget.left = budget.left, self.allowance
        try:
            if kind == "moves":
                self.found.append(minimal_table(about[0], len(about) > 1, self.limits))
            else:
                self.found.append(_layer(*about) if kind == "cases" else _values(*about))
        finally:
            self.allowance, budget.left = budget.left, left
        return self.found[-1]


def minimal_table(machine: Machine, compared: bool, limits: Limits) -> dict[str, Any]:
    """The minimal table of a machine. If it is `compared`, with weights of one sign if it can."""
    read = [(step, height) for (step, _), height in letters(machine).items()]
    alphabet = Alphabet(tuple(Step(str(letter), 0) for letter in read))
    try:
        counter = build(
            alphabet, machine.start, lambda q, x: machine.move(q, *read[x]), machine.final, limits
        )
    except LimitError as error:
        raise RejectedError(error.cause) from None
    sign = 1
    if compared and counter.rising:
        counter = counter.rising
    elif compared and (falling := combination([(-1, counter)], limits).rising):
        counter, sign = falling, -1
    rows = zip(counter.targets, counter.weights, strict=True)
    return {
        "moves": [[(q, sign * weight) for q, weight in zip(*row, strict=True)] for row in rows],
        "finals": [sign * (counter.initial + final) for final in counter.finals],
    }


def _layer(paths: Grammar, side: int, reader: Any) -> dict[str, Any]:
    """With the first margin at which no part needs what was set aside on entering it."""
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
    found: defaultdict[int, dict[Any, int]] = defaultdict(dict)
    users: defaultdict[int, set[int]] = defaultdict(set)
    # The latest entries come first, since the earlier ones wait for them.
    agenda, waiting = [0], {0}

    def wake(number: int) -> None:
        if number not in waiting:
            waiting.add(number)
            heapq.heappush(agenda, -number)

    def exits(part: int, state: Any) -> dict[Any, int]:
        if (number := numbers.setdefault((part, state), len(entries))) == len(entries):
            entries.append((part, state))
            wake(number)
        users[number].add(current)
        return found[number]

    while agenda:
        waiting.remove(current := -heapq.heappop(agenda))
        part, before = entries[current]
        ways = (
            way for cut in paths[part] for way in readings(cut, side, before, reader, margin, exits)
        )
        if new := {state: 0 for state, _ in ways if state not in found[current]}:
            found[current] |= new
            for user in users[current]:
                wake(user)
    return [(*key, after) for key, number in numbers.items() for after in found[number]]


def _values(lemma: str, paths: Grammar) -> dict[str, Any]:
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
            known = [value for part in cut.parts if (value := values[part]) is not None]
            total = cut.weight + sum(known) if len(known) == len(cut.parts) else None
            if case not in values or values[case] not in (total, None):
                values[case] = None if case in values else total
                agenda += users[case]
    return {"shows": lemma, "values": [values[case] for case in range(1, len(paths))]}
