"""The system of equations of a generating function: the family's grammar, read as algebra."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress

from patlang.algebra.equations.polynomials import once
from patlang.algebra.equations.system import System, Term, collect
from patlang.methods.claim import Measure
from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.grammar import Grammar, K
from patlang.methods.grammars.multilinear import multilinear
from patlang.methods.proofs.stages import split
from patlang.methods.series.foresight import foreseen
from patlang.methods.series.marking import weighing
from patlang.methods.series.walks import walk
from patlang.objects.families.coding import coded
from patlang.objects.statistics.counting import finite_counter
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.limits import Limits


def system(measure: Measure) -> System:
    """The polynomial system whose first unknown is the generating function of a measure."""
    return _system_within(measure, measure.family.limits)


@once
def _system_within(measure: Measure, limits: Limits) -> System:
    """The system by counters; or, where a term has no finite counter, by a method for such."""
    try:
        return _system_of_counters(measure)
    except GiveUpError:
        setting = coded(measure.family).setting
        terms = (term for statistic in measure.statistics for _, term in statistic.flat)
        if all(finite_counter(term, setting) for term in terms):
            raise
        if measure.kind == "distribution":
            with suppress(GiveUpError):
                if grammar := foreseen(measure):
                    return System(measure.variables, _equations(grammar, measure))
        if measure.kind != "popularity":
            raise
    return _system_of_totals(measure, limits)


def _system_of_counters(measure: Measure) -> System:
    """The system of the family's grammar, weighted by the counters of the statistics."""
    view, counters = weighing(measure)
    if measure.kind == "avoidance" and counters:
        raise NotApplicableError("the statistic can both rise and fall")
    equations = _equations(family_grammar(view, counters), measure)
    if measure.kind == "popularity":
        with_t = (*measure.variables, "t")
        return System(with_t, equations, walk(view, counters, with_t)).derivative("t")
    return System(measure.variables, equations, walk(view, counters, measure.variables))


def _system_of_totals(measure: Measure, limits: Limits) -> System:
    """The system of a popularity, for a statistic that is multilinear in the parts of a derivation.

    Unknown i + 1 adds up coordinate i over all derivations. By linearity these sums satisfy the
    same forms as the coordinates do.
    """
    statistics = [statistic.flat for statistic in measure.statistics]
    linear = multilinear(*split(coded(measure.family), (), statistics), limits)
    variable_count = len(measure.variables)
    rows: defaultdict[int, list[Term]] = defaultdict(list)
    for coordinate, coefficient in linear.value.items():
        rows[0].append(Term(coefficient, (0,) * variable_count, (coordinate + 1,)))
    for (_, production), forms in zip(linear.rules, linear.forms, strict=True):
        sizes = production.weight[:variable_count]
        for coordinate, coefficient, children in forms:
            unknowns = tuple(child + 1 for child in children)
            rows[coordinate + 1].append(Term(coefficient, sizes, unknowns))
    return System(measure.variables, tuple(collect(rows[i]) for i in range(linear.dimension + 1)))


def _equations(grammar: Grammar, measure: Measure) -> tuple[tuple[Term, ...], ...]:
    """An equation for each nonterminal: a production is a term, whose exponents are its weight."""

    def exponents(weight: tuple[int, ...]) -> tuple[int, ...]:
        return weight if measure.family.has_k else weight[:K] + weight[K + 1 :]

    return tuple(
        collect(Term(1, exponents(production.weight), production.children) for production in row)
        for row in grammar.rows
    )
