"""The value of a statistic on one object, on a batch, or along a path that comes in pieces."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from patlang.objects.patterns.counter import Counter, combine_counters
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.statistic import Terms
from patlang.objects.statistics.term import Setting, StreamEvaluation, Term
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import GiveUpError, LimitError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch

# From this many steps on, NumPy is worth its start-up.
LONG_PATH_STEPS = 20_000
# A sum whose product automaton has more states than this is counted in several passes.
_MOST_STATES_OF_ONE_PASS = 4_000


@dataclass(frozen=True, eq=False)
class Evaluator:
    """A statistic made ready to be evaluated: its finite counters are merged into few terms."""

    terms: Terms
    setting: Setting

    def value_on(self, path_or_word: Object, n: int, k: int | None) -> int:
        """The value on one object."""
        return sum(
            coefficient * term.value(path_or_word, n, k, self.setting)
            for coefficient, term in self.terms
        )

    def values_on(self, batch: Batch) -> Array:
        """The value on each object of a batch, in a type that does not overflow."""
        import numpy as np

        from patlang.objects.patterns import scan

        summands = [
            (coefficient, term.values(batch, self.setting)) for coefficient, term in self.terms
        ]
        bound = sum(abs(coefficient) * _size_bound(values) for coefficient, values in summands)
        totals: Array = np.zeros(len(batch), scan.exact_type(bound))
        for coefficient, values in summands:
            values = values.astype(totals.dtype, copy=False)
            totals += values if coefficient == 1 else coefficient * values
        return totals

    def meets(self, relation: str, batch: Batch) -> Array:
        """A mask of the objects whose value stands in this relation to 0."""
        if len(self.terms) == 1 and relation in ("=", "!="):
            [(_, term)] = self.terms
            is_zero = term.zeros(batch, self.setting)
            return is_zero if relation == "=" else ~is_zero
        return RELATIONS[relation](self.values_on(batch), 0)  # type: ignore[no-any-return]

    def start_stream(self) -> StreamEvaluation | None:
        """A fresh evaluation on a path that comes in pieces; None if a term needs it whole."""
        evaluations = [term.start_stream(self.setting) for _, term in self.terms]
        return CombinedEvaluation.if_all_exist(evaluations, self._add_up)

    def _add_up(self, term_values: list[int]) -> int:
        return sum(
            coefficient * term_value
            for (coefficient, _), term_value in zip(self.terms, term_values, strict=True)
        )


def _size_bound(values: Array) -> int:
    """A bound on the absolute values in an array. That of a narrow type needs no search."""
    if not values.size:
        return 0
    if values.itemsize <= 2:
        return 2**16
    return max(1, int(values.max()), -int(values.min()))


@lru_cache(maxsize=1024)
def build_evaluator(terms: Terms, setting: Setting) -> Evaluator:
    """Make a statistic ready to be evaluated, so that one pass counts as many terms as it can."""
    counters = []
    without_counter = []
    for coefficient, term in terms:
        counter = finite_counter(term, setting)
        if counter is None:
            without_counter.append((coefficient, term))
        else:
            counters.append((coefficient, counter))
    merged = [(1, _CounterTerm(counter)) for counter in _merge(counters, setting.limits)]
    return Evaluator((*merged, *without_counter), setting)


def finite_counter(term: Term, setting: Setting) -> Counter | None:
    """The term's counter, if it has a finite one within the limits."""
    try:
        counter = term.counter(setting)
    except GiveUpError:
        return None
    return None if counter.is_lazy else counter


def _merge(summands: list[tuple[int, Counter]], limits: Limits) -> list[Counter]:
    """A few counters that add up to this combination. Halves are merged while they stay small."""
    if not summands:
        return []
    if len(summands) == 1:
        return [combine_counters(summands, limits)]
    half = len(summands) // 2
    counters = _merge(summands[:half], limits) + _merge(summands[half:], limits)
    if len(counters) > 2:
        return counters
    one_pass = replace(limits, states=min(limits.states, _MOST_STATES_OF_ONE_PASS))
    try:
        return [combine_counters([(1, counter) for counter in counters], one_pass)]
    except LimitError:
        return counters


@dataclass(frozen=True)
class _CounterTerm(Term):
    """The term that a finite counter computes."""

    automaton: Counter

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        path = str(path_or_word)
        if len(path) < LONG_PATH_STEPS:
            return self.automaton(path)
        from patlang.objects.statistics.batch import step_indices

        evaluation = self.start_stream(setting)
        evaluation.read(step_indices(path, self.automaton.alphabet.steps), 0)
        return evaluation.total(len(path), n, k)

    def values(self, batch: Batch, setting: Setting) -> Array:
        from patlang.objects.patterns import scan

        return scan.count_packed(self.automaton, batch.packed_letters(self.automaton.alphabet))

    def start_stream(self, setting: Setting) -> StreamEvaluation:
        return _CounterEvaluation(self.automaton)


class _CounterEvaluation:
    """A finite counter, part of the way along a path."""

    def __init__(self, counter: Counter) -> None:
        self._counter = counter
        self._state = 0
        self._total = counter.initial
        self.needs_height = bool(counter.alphabet.tests)

    def read(self, piece: Array, height: int) -> None:
        from patlang.objects.patterns import scan

        letters = scan.letters_of_paths(self._counter.alphabet, piece, height)
        self._state, gain = scan.read_long_word(self._counter, self._state, letters)
        self._total += gain

    def total(self, length: int, n: int, k: int | None) -> int:
        return self._total + self._counter.finals[self._state]


class CombinedEvaluation:
    """Several evaluations on one path that comes in pieces, and a function of their values."""

    def __init__(
        self, evaluations: list[StreamEvaluation], combine: Callable[[list[int]], int]
    ) -> None:
        self._evaluations = evaluations
        self._combine = combine
        self.needs_height = any(evaluation.needs_height for evaluation in evaluations)

    @classmethod
    def if_all_exist(
        cls, evaluations: Sequence[StreamEvaluation | None], combine: Callable[[list[int]], int]
    ) -> CombinedEvaluation | None:
        """The combination of these evaluations, or None if one of them is None."""
        existing = [evaluation for evaluation in evaluations if evaluation is not None]
        return cls(existing, combine) if len(existing) == len(evaluations) else None

    def read(self, piece: Array, height: int) -> None:
        for evaluation in self._evaluations:
            evaluation.read(piece, height)

    def total(self, length: int, n: int, k: int | None) -> int:
        return self._combine([evaluation.total(length, n, k) for evaluation in self._evaluations])
