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
    return _system(measure, measure.family.limits)


@once
def _system(measure: Measure, limits: Limits) -> System:
    try:
        return _of_counters(measure)
    except GiveUpError:
        view, terms = coded(measure.family), [own.flat for own in measure.statistics]
        if all(finite_counter(x, view.setting) for own in terms for _, x in own):
            raise
        if measure.kind == "distribution":
            with suppress(GiveUpError):
                if grammar := foreseen(measure):
                    return System(measure.variables, _equations(grammar, measure))
        if measure.kind != "popularity":
            raise
    # Add up each coordinate over all derivations: by linearity the sums satisfy the same forms.
    linear = multilinear(*split(view, (), terms), limits)
    rows: defaultdict[int, list[Term]] = defaultdict(list)
    rows[0] = [Term(c, (0,) * len(measure.variables), (i + 1,)) for i, c in linear.value.items()]
    for (_, rule), forms in zip(linear.rules, linear.forms, strict=True):
        for coordinate, c, children in forms:
            sizes = rule.weight[: len(measure.variables)]
            rows[coordinate + 1].append(Term(c, sizes, tuple(child + 1 for child in children)))
    return System(measure.variables, tuple(collect(rows[i]) for i in range(linear.dimension + 1)))


def _of_counters(measure: Measure) -> System:
    view, counters = weighing(measure)
    if measure.kind == "avoidance" and counters:
        raise NotApplicableError("the statistic can both rise and fall")
    equations = _equations(family_grammar(view, counters), measure)
    if measure.kind == "popularity":
        marked = (*measure.variables, "t")
        return System(marked, equations, walk(view, counters, marked)).derivative("t")
    return System(measure.variables, equations, walk(view, counters, measure.variables))


def _equations(grammar: Grammar, measure: Measure) -> tuple[tuple[Term, ...], ...]:
    has_k = measure.family.has_k
    return tuple(
        collect(
            Term(1, rule.weight if has_k else rule.weight[:K] + rule.weight[K + 1 :], rule.children)
            for rule in row
        )
        for row in grammar.rows
    )
