"""What the exact methods need of a measure: a family of paths, and counters on it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from math import prod
from operator import itemgetter

from patlang.methods.claim import Measure
from patlang.objects.families.coding import Coded, coded
from patlang.objects.families.kind import Condition
from patlang.objects.families.paths import Paths
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.ties import Untying, letters
from patlang.objects.statistics.aggregates import Sum
from patlang.objects.statistics.capabilities import transfer_counter
from patlang.objects.statistics.counting import finite_counter
from patlang.objects.statistics.occurrences import Factors
from patlang.objects.statistics.statistic import Linear, Terms, collected
from patlang.objects.statistics.term import Term
from patlang.support.errors import GiveUpError, NotApplicableError

_Value = Callable[[tuple[int, ...]], int]
Reading = Callable[[tuple[int, ...]], tuple[int, ...]]


def weighing(measure: Measure) -> tuple[Coded, list[Counter]]:
    """Raises `NotApplicableError` or `LimitError` if a statistic has no automaton."""
    family, statistics = measure.family, [statistic.flat for statistic in measure.statistics]
    if measure.kind == "classes":
        raise NotApplicableError("classes are counted only by listing the objects")
    if measure.kind == "avoidance":
        # To avoid a pattern is a finite question even where to count it is not.
        view = coded(family.restricted(Condition(statistics[0], "=")))
        if not view.unguarded:
            return view, []
    view = coded(family)
    return view, [view.rising(terms) for terms in statistics]


def tallies(measure: Measure) -> tuple[Coded, list[Counter], Reading | None]:
    """The same for a transfer, which needs no finite counter, but can keep no stack.

    If the counters' values are not the statistics', the last part makes the one of the other.
    """
    if measure.kind != "classes" and coded(measure.family).code.grammar:
        raise NotApplicableError("a transfer needs lattice paths, and the family has a grammar")
    with suppress(GiveUpError):
        view, counters = weighing(measure)
        if not view.partial_guard[1] and not any(counter.lazy for counter in counters):
            return view, counters, None
    if measure.kind == "classes":
        weighing(measure)  # It says why not.
    view, counters = coded(measure.family), []
    for _, error in view.partial_guard[1]:
        raise error

    def column(counter: Counter) -> _Value:
        counters.append(counter)
        return itemgetter(len(counters) - 1)

    def linear(terms: Terms) -> _Value:
        finite = tuple(own for own in terms if finite_counter(own[1], view.setting))
        parts = [(1, column(view.rising(finite)))] if finite else []
        parts += [(c, single(term)) for c, term in terms if (c, term) not in finite]
        return lambda values: sum(c * part(values) for c, part in parts)

    @cache
    def single(term: Term) -> _Value:
        if factors := list(map(linear, term.factors)):
            return lambda values: prod(factor(values) for factor in factors)
        return column(transfer_counter(term, view.setting))

    read = [linear(statistic.flat) for statistic in measure.statistics]
    return view, counters, lambda values: tuple(own(values) for own in read)


def untied(measure: Measure, n: int) -> Measure:
    """The same measure up to the size n, with each tied power written out for all its values."""
    family, paths = measure.family, measure.family.base
    if not isinstance(paths, Paths) or any(step.is_tail for step in paths.steps):
        return measure

    def written_out(term: Term) -> Term:
        if isinstance(term, Sum):
            return replace(term, of=factors(term.of))
        return factors(term) if isinstance(term, Factors) else term

    def factors(term: Factors) -> Factors:
        if not letters(term.pattern):
            return term
        most = _most_repetitions(paths, n)
        family.limits.require("states", most**2, "the tied powers have too many values")
        return Factors(_regular(Untying(paths.steps, most, family.limits)(term.pattern)))

    def rewritten(terms: Terms) -> Terms:
        return collected((c, written_out(term)) for c, term in terms)

    statistics = tuple(
        own if (terms := rewritten(own.flat)) == own.flat else Linear(terms)
        for own in measure.statistics
    )
    conditions = tuple(replace(own, terms=rewritten(own.terms)) for own in family.conditions)
    return Measure(measure.kind, statistics, replace(family, conditions=conditions))


def _regular(pattern: p.Pattern) -> p.Pattern:
    """An untied pattern with each of its nests written out."""
    match rebuilt := pattern.rebuilt(_regular):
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
    free = n * steepest + abs(paths.floor or 0) + abs(paths.end or 0)
    return 1 + (n if all(paths.shares) else n + free)
