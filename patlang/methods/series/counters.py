"""What the exact methods need of a measure: a family of paths, and counters on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from math import prod
from operator import itemgetter
from typing import NamedTuple

from patlang.methods.claim import Measure
from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.kind import Condition
from patlang.objects.families.long_steps import LongSteps
from patlang.objects.families.paths import Paths
from patlang.objects.families.sum_grammar import SumCode
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.tied_powers import TiedPowerRewriter, exponent_letters
from patlang.objects.statistics.aggregates import PathAggregate
from patlang.objects.statistics.capabilities import transfer_counter
from patlang.objects.statistics.evaluation import finite_counter
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import LinearStatistic, Terms, collect_like_terms
from patlang.objects.statistics.term import Term
from patlang.support.errors import GiveUpError, NotApplicableError

_CLASSES_ARE_LISTED = "classes are counted only by listing the objects"

# The value of one statistic, from the values of the counters.
_StatisticReader = Callable[[tuple[int, ...]], int]
# The values of all the statistics, from the values of the counters.
RowReader = Callable[[tuple[int, ...]], tuple[int, ...]]


class TransferCounters(NamedTuple):
    """What a transfer runs for a measure."""

    view: CodedFamily
    counters: list[Counter]
    # None if the values of the counters are those of the statistics.
    read_statistics: RowReader | None


def measure_counters(measure: Measure) -> tuple[CodedFamily, list[Counter]]:
    """The coded family of a measure, and a counter for each statistic. Both may need a stack.

    An avoidance becomes a condition of the family if it can, and then has no counter. This gives up
    if a statistic has no automaton.
    """
    family = measure.family
    statistics = [statistic.flat for statistic in measure.statistics]
    if measure.kind == "classes":
        raise NotApplicableError(_CLASSES_ARE_LISTED)
    if measure.kind == "avoidance":
        # To avoid a pattern is a finite question even where to count it is not.
        view = coded_family(family.restricted(Condition(statistics[0], "=")))
        if not view.conditions_without_automaton:
            return view, []
    view = coded_family(family)
    return view, [view.rising_counter(terms) for terms in statistics]


def transfer_counters(measure: Measure) -> TransferCounters:
    """The counters for a transfer, which need not be finite. The family may need no stack."""
    if measure.kind == "classes":
        raise NotApplicableError(_CLASSES_ARE_LISTED)
    whole_view = coded_family(measure.family)
    if whole_view.code.grammar:
        raise NotApplicableError("a transfer needs lattice paths, and the family has a grammar")
    with suppress(GiveUpError):
        view, counters = measure_counters(measure)
        if not view.partial_guard.unmet and not any(counter.is_lazy for counter in counters):
            return TransferCounters(view, counters, None)
    if unmet := whole_view.partial_guard.unmet:
        raise unmet[0].error
    if isinstance(whole_view.code, SumCode):
        raise NotApplicableError("a transfer cannot read the blocks of a permutation")
    return _counters_term_by_term(whole_view, measure.statistics)


def _counters_term_by_term(
    view: CodedFamily, statistics: Sequence[LinearStatistic]
) -> TransferCounters:
    """One counter for the finite terms of each sum, and one for each term that is not finite."""
    counters: list[Counter] = []

    def add_counter(counter: Counter) -> _StatisticReader:
        counters.append(counter)
        return itemgetter(len(counters) - 1)

    def reader_of_sum(terms: Terms) -> _StatisticReader:
        finite_terms = tuple(
            (coefficient, term) for coefficient, term in terms if finite_counter(term, view.setting)
        )
        summands = [(1, add_counter(view.rising_counter(finite_terms)))] if finite_terms else []
        for coefficient, term in terms:
            if (coefficient, term) not in finite_terms:
                summands.append((coefficient, reader_of_term(term)))
        return lambda values: sum(coefficient * read(values) for coefficient, read in summands)

    @cache
    def reader_of_term(term: Term) -> _StatisticReader:
        if not term.factors:
            return add_counter(transfer_counter(term, view.setting))
        factors = [reader_of_sum(factor) for factor in term.factors]
        return lambda values: prod(read(values) for read in factors)

    readers = [reader_of_sum(statistic.flat) for statistic in statistics]
    return TransferCounters(view, counters, lambda values: tuple(read(values) for read in readers))


def untie_measure(measure: Measure, n: int) -> Measure:
    """The same measure up to the size n, with each tied power written out for all its values.

    So U^a D^a becomes the choice of UD, UUDD and so on, which a finite automaton can count.
    """
    family = measure.family
    paths = family.base.units if isinstance(family.base, LongSteps) else family.base
    if not isinstance(paths, Paths):
        return measure
    if any(step.is_tail for step in paths.steps) and not _every_step_has_size(paths):
        # One long step may make room for any number of steps without a size.
        return measure
    steps = family.steps or ()

    def untie_factors(term: FactorCount) -> FactorCount:
        if not exponent_letters(term.pattern):
            return term
        most = _most_repetitions(paths, n)
        family.limits.require("states", most**2, "the tied powers have too many values")
        return FactorCount(
            _write_out_nests(TiedPowerRewriter(steps, most, family.limits)(term.pattern))
        )

    def untie_term(term: Term) -> Term:
        if isinstance(term, PathAggregate):
            return replace(term, of=untie_factors(term.of))
        return untie_factors(term) if isinstance(term, FactorCount) else term

    def untie_sum(terms: Terms) -> Terms:
        return collect_like_terms((coefficient, untie_term(term)) for coefficient, term in terms)

    def untie_statistic(statistic: LinearStatistic) -> LinearStatistic:
        terms = untie_sum(statistic.flat)
        return statistic if terms == statistic.flat else LinearStatistic(terms)

    statistics = tuple(map(untie_statistic, measure.statistics))
    conditions = tuple(
        replace(condition, terms=untie_sum(condition.terms)) for condition in family.conditions
    )
    return Measure(measure.kind, statistics, replace(family, conditions=conditions))


def _write_out_nests(pattern: p.Pattern) -> p.Pattern:
    """An untied pattern with each of its nests written out."""
    rebuilt = pattern.map_parts(_write_out_nests)
    match rebuilt:
        case p.Arch() | p.Nest(most=None):
            raise NotApplicableError("the pattern needs a stack, however it is written")
        case p.Nest((first, middle, last), int(most)):
            return p.Either(
                tuple(
                    p.concatenate(p.Repeat(first, m, m, False), middle, p.Repeat(last, m, m, False))
                    for m in range(1, most + 1)
                )
            )
    return rebuilt


def _most_repetitions(paths: Paths, n: int) -> int:
    """A value that the letter of no tied power passes, in a path of size at most n."""
    # At most n steps have a size. The others can only undo what those did, or go to the bounds.
    steepest = max(abs(step.rise) for step in paths.steps)
    sizeless_steps = n * steepest + abs(paths.floor or 0) + abs(paths.end or 0)
    return 1 + (n if _every_step_has_size(paths) else n + sizeless_steps)


def _every_step_has_size(paths: Paths) -> bool:
    """Whether each step adds to the size. A long step counts as one, with its tails."""
    pairs = zip(paths.steps, paths.shares, strict=True)
    return all(share for step, share in pairs if not step.is_tail)
