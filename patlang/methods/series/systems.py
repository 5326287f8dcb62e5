"""The system of equations of a generating function: the family's grammar, read as algebra."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from functools import partial

from patlang.algebra.equations.polynomials import remember_outcome
from patlang.algebra.equations.system import System, SystemTerm, collect_terms
from patlang.methods.claim import Measure
from patlang.methods.grammars.grammar import Grammar, K
from patlang.methods.grammars.multilinear import multilinear_statistic
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.proofs.identity_grammars import grammar_and_monomials
from patlang.methods.series.bimachine import bimachine_grammar
from patlang.methods.series.clusters import cluster_grammar, has_clusters
from patlang.methods.series.counters import measure_counters
from patlang.methods.series.kernel_input import kernel_walks
from patlang.objects.families.coding import coded_family
from patlang.objects.statistics.evaluation import finite_counter
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.limits import Limits


def measure_system(measure: Measure) -> System:
    """The polynomial system whose first unknown is the generating function of a measure."""
    return measure.family.solve(lambda family: _system_within(measure.on(family), family.limits))


@remember_outcome
def _system_within(measure: Measure, limits: Limits) -> System:
    """The system by counters; or, where a term has no finite counter, by a method for such."""
    try:
        return _system_of_counters(measure)
    except GiveUpError:
        setting = coded_family(measure.family).setting
        terms = (term for statistic in measure.statistics for _, term in statistic.flat)
        if all(finite_counter(term, setting) for term in terms):
            raise
        if measure.kind == "distribution":
            with suppress(GiveUpError):
                if grammar := bimachine_grammar(measure):
                    return System(measure.variables, _equations(grammar, measure))
        if measure.kind != "popularity":
            raise
    return _system_of_totals(measure, limits)


def _system_of_counters(measure: Measure) -> System:
    """The system of the family's grammar, weighted by the counters of the statistics."""
    view, counters = measure_counters(measure)
    if measure.kind == "avoidance" and counters:
        raise NotApplicableError("the statistic can both rise and fall")
    equations = _equations(family_grammar(view, counters), measure)
    if measure.kind == "popularity":
        with_t = (*measure.variables, "t")
        return System(with_t, equations, kernel_walks(view, counters, with_t)).derivative("t")
    walks = kernel_walks(view, counters, measure.variables)
    clusters = partial(_system_of_clusters, measure) if has_clusters(measure) else None
    return System(measure.variables, equations, walks, clusters)


def _system_of_clusters(measure: Measure) -> System:
    """The system of a distribution with 1 + t in place of t."""
    return System(measure.variables, _equations(cluster_grammar(measure), measure))


def _system_of_totals(measure: Measure, limits: Limits) -> System:
    """The system of a popularity, for a statistic that is multilinear in the parts of a derivation.

    Unknown i + 1 adds up coordinate i over all derivations. By linearity these sums satisfy the
    same forms as the coordinates do.
    """
    statistics = [statistic.flat for statistic in measure.statistics]
    linear = multilinear_statistic(
        *grammar_and_monomials(coded_family(measure.family), (), statistics), limits
    )
    variable_count = len(measure.variables)
    rows: defaultdict[int, list[SystemTerm]] = defaultdict(list)
    for coordinate, coefficient in linear.value.items():
        rows[0].append(SystemTerm(coefficient, (0,) * variable_count, (coordinate + 1,)))
    for (_, production), forms in zip(linear.productions, linear.forms, strict=True):
        sizes = production.weight[:variable_count]
        for coordinate, coefficient, children in forms:
            unknowns = tuple(child + 1 for child in children)
            rows[coordinate + 1].append(SystemTerm(coefficient, sizes, unknowns))
    return System(
        measure.variables, tuple(collect_terms(rows[i]) for i in range(linear.dimension + 1))
    )


def _equations(grammar: Grammar, measure: Measure) -> tuple[tuple[SystemTerm, ...], ...]:
    """An equation for each nonterminal: a production is a term, whose exponents are its weight."""

    def exponents(weight: tuple[int, ...]) -> tuple[int, ...]:
        return weight if measure.family.has_k else weight[:K] + weight[K + 1 :]

    return tuple(
        collect_terms(
            SystemTerm(1, exponents(production.weight), production.children) for production in row
        )
        for row in grammar.rows
    )
