"""The value of a statistic on one object, on a batch, or along a path that comes in pieces."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from patlang.objects.patterns.counter import Counter, combination
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.statistic import Terms
from patlang.objects.statistics.term import Run, Setting, Term
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import GiveUpError, LimitError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch

# From this many steps on, NumPy is worth its start-up.
LONG = 20_000
# A sum whose product automaton is larger than this is counted in several passes.
_ONE_PASS = 4_000


@dataclass(frozen=True, eq=False)
class Plan:
    """How a statistic is counted: the terms that have counters are merged, as far as possible."""

    terms: Terms
    setting: Setting

    def one(self, item: Object, n: int, k: int | None) -> int:
        return sum(c * term.value(item, n, k, self.setting) for c, term in self.terms)

    def many(self, batch: Batch) -> Array:
        import numpy as np

        from patlang.objects.patterns import scan

        parts = [(c, term.values(batch, self.setting)) for c, term in self.terms]
        bound = sum(
            abs(c) * (2**16 if v.itemsize <= 2 else max(1, int(v.max()), -int(v.min())))
            for c, v in parts
            if v.size
        )
        total: Array = np.zeros(len(batch), scan.exact_type(bound))
        for coefficient, value in parts:
            value = value.astype(total.dtype, copy=False)
            total += value if coefficient == 1 else coefficient * value
        return total

    def meets(self, relation: str, batch: Batch) -> Array:
        """Where the value stands in this relation to 0."""
        if len(self.terms) == 1 and relation in ("=", "!="):
            return self.terms[0][1].zeros(batch, self.setting) ^ (relation == "!=")
        return RELATIONS[relation](self.many(batch), 0)  # type: ignore[no-any-return]

    def run(self) -> Run | None:
        runs = [run for _, term in self.terms if (run := term.run(self.setting))]
        if len(runs) < len(self.terms):
            return None
        return Runs(runs, lambda values: sum(c * next(values) for c, _ in self.terms))


@lru_cache(maxsize=1024)
def plan(terms: Terms, setting: Setting) -> Plan:
    finite, others = [], []
    for coefficient, term in terms:
        if counter := finite_counter(term, setting):
            finite.append((coefficient, counter))
        else:
            others.append((coefficient, term))
    merged = [(1, _Counted(counter)) for counter in _merged(finite, setting.limits)]
    return Plan((*merged, *others), setting)


def finite_counter(term: Term, setting: Setting) -> Counter | None:
    with suppress(GiveUpError):
        return None if (counter := term.counter(setting)).lazy else counter
    return None


def _merged(terms: list[tuple[int, Counter]], limits: Limits) -> list[Counter]:
    if len(terms) < 2:
        return [combination(terms, limits)] if terms else []
    half = len(terms) // 2
    parts = _merged(terms[:half], limits) + _merged(terms[half:], limits)
    try:
        small = replace(limits, states=min(limits.states, _ONE_PASS))
        return [combination([(1, part) for part in parts], small)] if len(parts) == 2 else parts
    except LimitError:
        return parts


@dataclass(frozen=True)
class _Counted(Term):
    automaton: Counter

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        if len(item) < LONG:
            return self.automaton(str(item))
        from patlang.objects.statistics.batch import step_indices

        run = self.run(setting)
        run.read(step_indices(str(item), self.automaton.alphabet.steps), 0)
        return run.total(len(item), n, k)

    def values(self, batch: Batch, setting: Setting) -> Array:
        from patlang.objects.patterns import scan

        return scan.count_packed(self.automaton, batch.packed(self.automaton.alphabet))

    def run(self, setting: Setting) -> Run:
        return _Counting(self.automaton)


class _Counting:
    def __init__(self, counter: Counter) -> None:
        self._counter, self._state, self._total = counter, 0, counter.initial
        self.climbs = bool(counter.alphabet.tests)

    def read(self, piece: Array, height: int) -> None:
        from patlang.objects.patterns import scan

        letters = scan.letters(self._counter.alphabet, piece, height)
        self._state, gain = scan.read_long(self._counter, self._state, letters)
        self._total += gain

    def total(self, length: int, n: int, k: int | None) -> int:
        return self._total + self._counter.finals[self._state]


class Runs:
    """Several runs side by side, and what to make of their values."""

    def __init__(self, runs: list[Run], combine: Callable[[Iterator[int]], int]) -> None:
        self._runs, self._combine = runs, combine
        self.climbs = any(run.climbs for run in runs)

    def read(self, piece: Array, height: int) -> None:
        for run in self._runs:
            run.read(piece, height)

    def total(self, length: int, n: int, k: int | None) -> int:
        return self._combine(run.total(length, n, k) for run in self._runs)
