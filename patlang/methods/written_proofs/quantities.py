"""What a proof in words may speak of: the counts of patterns, and how a path begins and ends."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from patlang.methods.certificates.counters import CounterTable, sum_table
from patlang.methods.certificates.statement import Sum
from patlang.methods.certificates.work import spend
from patlang.methods.written_proofs.expressions import Multiple, SumOfMultiples
from patlang.output.escape import printable
from patlang.output.prose import (
    InlineFormula,
    Prose,
    bracket,
    formula,
    pattern_formula,
    prose,
)
from patlang.output.typeset_claims import latex_claim
from patlang.support.limits import Limits

_MOST_STATES_PER_TERM = 150
# What each request for a table costs, in steps of the meter.
_COST_OF_A_TABLE = 100

# "may be" is "is", for a pattern that also matches the empty path.
QuantityKind = Literal["count", "begins", "ends", "is", "may be"]

# For each kind, the pattern whose number of occurrences it is.
_COUNTED_PATTERN = {
    "count": "{}",
    "begins": "^(?={}).",
    "ends": ".(?<={})$",
    "is": "^({})$",
    "may be": "^({})$",
}


class PathQuantity(NamedTuple):
    """A number that depends on a path.

    It is the count of a pattern; or else it is a condition, which is 1 if the path begins with the
    pattern, ends with it or is it, and 0 if not.
    """

    kind: QuantityKind
    pattern: str

    @property
    def as_counts(self) -> Sum:
        """The quantity as a sum of counts of patterns."""
        counts: Sum = {}
        if self.pattern:
            counts[_COUNTED_PATTERN[self.kind].format(self.pattern)] = 1
        if self.kind == "may be":
            # Only a nonempty factor is counted, so the empty path needs terms of its own.
            counts |= {"1": 1, "^.": -1}
        return counts

    def of(self, path: str) -> Prose:
        """The quantity of the path with this name, as in UU(w) or [w ends with U]."""
        if self.kind != "count":
            return bracket(formula(path, path), " ", self.predicate)
        if re.fullmatch(r"[A-Z]+|\[[A-Z]\]|\.", self.pattern):
            name = "length" if self.pattern == "." else self.pattern.strip("[]")
            latex = f"{latex_claim(name)}({path})"
            return prose(InlineFormula(f"{name}({path})", latex, counted=(name,)))
        text = printable(f"⟨{self.pattern}⟩({path})")
        latex = rf"\langle {latex_claim(self.pattern)}\rangle({path})"
        return prose(InlineFormula(text, latex, (self.pattern,), (self.pattern,)))

    @property
    def predicate(self) -> Prose:
        """What a condition says of a path, as in "ends with UD"."""
        if self.pattern == ".":
            return prose("is one step" if self.kind == "is" else "is not empty")
        verb = {"begins": "begins with", "ends": "ends with"}.get(self.kind, "is")
        return prose(verb, " ", self._pattern_prose)

    @property
    def negated_predicate(self) -> Prose:
        """The opposite of `predicate`, as in "does not end with UD"."""
        if self.pattern == ".":
            return prose("is not one step" if self.kind == "is" else "is empty")
        verbs = {"begins": "does not begin with", "ends": "does not end with"}
        return prose(verbs.get(self.kind, "is not"), " ", self._pattern_prose)

    @property
    def _pattern_prose(self) -> Prose:
        return pattern_formula(self.pattern) if self.pattern else prose("empty")


IS_EMPTY = PathQuantity("may be", "")
IS_NOT_EMPTY = PathQuantity("begins", ".")


def sum_of_counts(terms: Iterable[tuple[str, int]], path: str) -> SumOfMultiples:
    """The sum of some patterns' counts on the named path. The pattern "1" is the constant."""
    multiples = []
    for pattern, coefficient in terms:
        factor = Prose() if pattern == "1" else PathQuantity("count", pattern).of(path)
        multiples.append(Multiple(coefficient, factor))
    return SumOfMultiples.positive_first(multiples)


class MinimalCounter(NamedTuple):
    """The minimal counting automaton of a sum of counts. Its states are numbered from 0."""

    table: CounterTable
    state_count: int

    def run(
        self, path: str, rises: dict[str, int], state: int = 0, height: int = 0
    ) -> tuple[int, int]:
        """The state after reading the path from this state and height, and the weight gained."""
        spend(1 + len(path))
        total = 0
        for step in path:
            height += rises[step]
            state, weight = self.table.move(state, step, height)
            total += weight
        return state, total

    def value(self, path: str, rises: dict[str, int]) -> int:
        """The sum of counts on a whole path."""
        state, total = self.run(path, rises)
        return total + self.table.final(state)


def minimal_counter(counts: Sum, steps: str) -> MinimalCounter:
    """The counter of a sum of counts, on paths with these steps."""
    spend(_COST_OF_A_TABLE)
    return _build_counter(tuple(counts.items()), steps)


@lru_cache(maxsize=4096)
def _build_counter(terms: tuple[tuple[str, int], ...], steps: str) -> MinimalCounter:
    limits = Limits(states=_MOST_STATES_PER_TERM * (1 + len(terms)))
    table = sum_table(dict(terms), steps, limits)
    return MinimalCounter(table, len(table.finals))
