"""The candidates for a term, with their values. Those that the data cannot tell apart are one."""

from __future__ import annotations

import marshal
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from zlib import crc32

import numpy as np

from patlang.discovery.data import FittingData
from patlang.discovery.linear import BinaryEchelon, basis_modulo_2
from patlang.discovery.sparse import as_points
from patlang.discovery.templates import (
    Template,
    TemplateMatcher,
    count_ends,
    usual_template_length,
    word_terms,
)
from patlang.discovery.word_candidates import word_candidates
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.statistic import LENGTH, ONE, K, LinearStatistic, N
from patlang.objects.statistics.term import Term
from patlang.support.meter import Meter, tick

# Of several candidates with the same values, so many are kept.
_EQUIVALENTS_KEPT = 4
# The number of long templates is forecast on so many of the longest paths.
_FORECAST_PATHS = 128
# Most values take one byte, so a cell holds so many.
_VALUES_PER_CELL = 10
# A term that is no template costs so much for each character, and `length` and k cost double.
_CHARACTER_COST = 3

# A template is cheaper to make than a statistic, and few are ever turned into one.
_Candidate = LinearStatistic | Template


@dataclass(frozen=True)
class CandidatePool:
    """The distinct rows of values that the candidates have on the data, the simplest first."""

    values: Array
    # For each row, the cost of its simplest candidate.
    costs: list[int]
    # For each row, a few candidates that have it, the simplest first.
    equivalents: list[list[_Candidate]]
    # The number of candidates, before any were merged or dropped.
    candidate_count: int

    @cached_property
    def points(self) -> Array:
        """The rows as the sparse search sees them."""
        return as_points(self.values)

    @cached_property
    def echelon(self) -> BinaryEchelon:
        return basis_modulo_2(self.values)

    def candidate(self, row: int, choice: int) -> LinearStatistic:
        """One of the candidates that have this row, as a statistic."""
        return _as_statistic(self.equivalents[row][choice])


def build_pool(
    data: FittingData,
    user_candidates: Sequence[LinearStatistic],
    length: int | None,
    target: LinearStatistic,
) -> CandidatePool:
    """The pool of the user's candidates and, if there is a `length`, the usual ones up to it.

    The usual ones are the sizes, and the templates on paths or the usual terms of words. The
    `target` itself is left out, and so is whatever is 0 on all the data.
    """
    builder = _PoolBuilder(data)
    for statistic in user_candidates:
        builder.add_statistic(0, statistic)
    if length is not None:
        builder.add_sizes()
        steps = data.setting.families[-1].steps
        if steps is None:
            builder.add_word_terms(length)
        else:
            builder.add_templates(steps, length)
    return builder.finish(target)


class _RankedCandidate(NamedTuple):
    """These sort by their cost, and then in the order in which they were added."""

    cost: int
    number: int
    candidate: _Candidate


class _PoolBuilder:
    """Gathers candidates by their values. A row of values is known by its bytes."""

    def __init__(self, data: FittingData) -> None:
        self._data = data
        family = data.setting.families[-1]
        self._on_words = family.steps is None
        self._meter = Meter(family.limits, "cells", "the candidates are too many", _VALUES_PER_CELL)
        self._rows: dict[bytes, Array] = {}
        # For each row, the simplest candidate with each fingerprint.
        self._candidates: dict[bytes, dict[object, _RankedCandidate]] = {}
        self._count = 0

    def add_statistic(self, cost: int, statistic: LinearStatistic) -> None:
        self._add(cost, statistic, self._data.values_of(statistic), statistic)

    def add_sizes(self) -> None:
        """Add n, the constant 1, the length, and k if the family has one."""
        self._add_term(_CHARACTER_COST, N)
        self._add_term(_CHARACTER_COST, ONE)
        self._add_term(2 * _CHARACTER_COST, LENGTH)
        if self._data.setting.family.has_k:
            self._add_term(2 * _CHARACTER_COST, K)

    def add_word_terms(self, length: int) -> None:
        """Add the order patterns and patterns of moves up to a length, and the named terms."""
        family = self._data.setting.families[-1]
        for pattern in word_terms(family, length):
            self._add_term(_CHARACTER_COST * len(str(pattern)), pattern)
        for cost, term in word_candidates(family, length):
            self._add_term(cost, term)

    def add_templates(self, steps: tuple[Step, ...], length: int) -> None:
        """Add the lengths of the first and the last run, and the templates up to a length."""
        paths = list(map(str, self._data.final_images()))
        if length > usual_template_length(steps):
            self._refuse_if_templates_are_too_many(paths, steps, length)
        matcher = TemplateMatcher(paths, steps)
        for run, run_lengths in matcher.end_runs():
            self._add(
                _CHARACTER_COST * len(str(run)), LinearStatistic(((1, run),)), run_lengths, run
            )
        for template, ends in matcher.templates_up_to(length):
            self._add(template.cost, template, count_ends(ends), _digest(ends))

    def finish(self, target: LinearStatistic) -> CandidatePool:
        """The pool of all that was added, but for the target and the rows of zeros."""
        target_values = self._data.values_of(target)
        kept: dict[bytes, list[_RankedCandidate]] = {}
        for key, row in self._rows.items():
            # There is one to spare, in case the target is among them.
            simplest = sorted(self._candidates[key].values())[: _EQUIVALENTS_KEPT + 1]
            # The last value alone rules out most rows, and quickly.
            if row[-1] == target_values[-1] and (row == target_values).all():
                simplest = [
                    ranked
                    for ranked in simplest
                    if _as_statistic(ranked.candidate).layers != target.layers
                ]
            if simplest and np.count_nonzero(row):
                kept[key] = simplest[:_EQUIVALENTS_KEPT]
        keys = sorted(kept, key=lambda key: kept[key][0])
        values = np.array([self._rows[key] for key in keys])
        return CandidatePool(
            values=values.reshape(len(keys), len(self._data.points)),
            costs=[kept[key][0].cost for key in keys],
            equivalents=[[ranked.candidate for ranked in kept[key]] for key in keys],
            candidate_count=self._count,
        )

    def _add_term(self, cost: int, term: Term) -> None:
        self.add_statistic(cost, LinearStatistic(((1, term),), self._on_words))

    def _add(self, cost: int, candidate: _Candidate, values: Array, fingerprint: object) -> None:
        """Add a candidate. Two with the same values and `fingerprint` are one thing."""
        self._count += 1
        self._meter.spend(len(self._data.points))
        if values.dtype != np.uint8 and values.min() >= 0 and values.max() < 2**8:
            values = values.astype(np.uint8)
        key = values.tobytes()
        if key not in self._rows:
            self._rows[key] = np.frombuffer(key, values.dtype)
        rivals = self._candidates.setdefault(key, {})
        if fingerprint not in rivals or cost < rivals[fingerprint].cost:
            rivals[fingerprint] = _RankedCandidate(cost, self._count, candidate)

    def _refuse_if_templates_are_too_many(
        self, paths: list[str], steps: tuple[Step, ...], length: int
    ) -> None:
        """Forecast their number on a few long paths, in which about two in three of them occur."""
        matcher = TemplateMatcher(paths[-_FORECAST_PATHS:], steps)
        for seen_count, _ in enumerate(matcher.templates_up_to(length)):
            tick()
            self._meter.expect((seen_count * 3 // 2 - self._count) * len(self._data.points))


def _as_statistic(candidate: _Candidate) -> LinearStatistic:
    return (
        candidate
        if isinstance(candidate, LinearStatistic)
        else LinearStatistic(((1, candidate.term),))
    )


def _digest(ends: Array) -> int:
    """A checksum of the places where the occurrences of a template end."""
    # `hash` would fold the bits of a long integer, by the length of the machine's word.
    return crc32(marshal.dumps(ends.tolist(), 0) if ends.dtype == object else ends.data)
