"""Guessing an equation or a recurrence from the first terms of a measure.

A guess is refused if those terms cannot show a part of the question, such as a long pattern.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.system import Series, System
from patlang.algebra.sequences.guess import (
    fits_system,
    guess_algebraic_equation,
    order_using_every_term,
)
from patlang.algebra.sequences.operators import guess_recurrence
from patlang.algebra.sequences.recurrence import Recurrence
from patlang.methods.claim import Measure
from patlang.methods.enumeration.sweep import usual_bound
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.tabulate import table_rows
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import QUANTITIES
from patlang.support.errors import NotApplicableError

# To test a guess against a system takes so many units of the limit `algebra` for each of its terms.
_UNITS_PER_TERM = 10
# What fits terms that show only a part of the family seldom holds. It gets one part in so many of
# the work that is allowed.
_LONG_SHOT = 10


def fit_relation(
    measure: Measure,
    variables: tuple[str, ...],
    series: Series,
    order: int,
    equations: System | None,
    workers: Workers,
) -> tuple[Equation | Recurrence, int]:
    """An equation, or else a recurrence, that fits the terms below `order`; and how many are spare.

    `equations` is the true system, if there is one that could not be solved. It tests the guess.
    """
    limits = measure.family.limits
    the_terms = f"the terms of degree less than {order}"
    system_size = 0 if equations is None else sum(map(len, equations.equations))
    is_testable = _UNITS_PER_TERM * system_size <= limits.algebra
    shows_only_a_part = equations is not None and (
        not is_testable or 2 * order_using_every_term(equations) > order
    )
    fit: tuple[Equation | Recurrence, int] | None = guess_algebraic_equation(
        variables, series, order, limits, _LONG_SHOT if shows_only_a_part else 1
    )
    if fit is None and variables == ("x",):
        fit = guess_recurrence([series(order).get((n,), 0) for n in range(order)], limits)
    if fit is None:
        raise NotApplicableError(f"nothing fits {the_terms}")

    relation, _ = fit
    if equations is None:
        _require_all_parts_show(measure, order, "y" in variables, workers)
    elif not is_testable:
        raise NotApplicableError(f"the system is too large to test what fits {the_terms}")
    elif isinstance(relation, Equation):
        if not fits_system(relation, equations, order, limits):
            raise NotApplicableError(f"what fits {the_terms} fails later")
    elif shows_only_a_part:
        raise NotApplicableError(f"{the_terms} are too few to show the whole family")
    return fit


def require_short_steps(measure: Measure, order: int) -> None:
    """Give up unless the paths of size below `order` have room for every step and bound."""
    paths = measure.family.base.lattice
    if paths is None:
        return
    rises = [step.rise for step in paths.steps]
    extent = max(max(rises) - min(rises), abs(paths.floor or 0), abs(paths.end or 0))
    if 2 * extent >= order:
        cause = f"paths of size less than {order} hardly show its steps and bounds"
        raise NotApplicableError(cause)


def _require_all_parts_show(measure: Measure, order: int, by_k: bool, workers: Workers) -> None:
    """Give up unless each pattern occurs, and each restriction matters, at the sizes used."""
    family = measure.family
    unrestricted = replace(family, conditions=())
    last = min(order - 1, usual_bound(unrestricted))

    def size_at(n: int) -> Size:
        if not family.has_k:
            return Size(n)
        # With the variable y, the order bounds n + k.
        largest_k = order - 1 - n if by_k else order - 1
        return Size(n, min(n + 1, largest_k))

    @cache
    def count(size: Size, *conditions: Condition) -> int:
        counting = Measure("distribution", (), unrestricted.restricted(*conditions))
        return table_rows(counting, [size], workers)[size].get((), 0)

    sizes = [size for size in map(size_at, range(last + 1)) if size.k != 0]
    for condition, complaint in _conditions_that_must_matter(measure).items():
        if all(count(size, condition) == count(size) for size in sizes):
            raise NotApplicableError(f"{complaint} with n <= {last}")


def _conditions_that_must_matter(measure: Measure) -> dict[Condition, str]:
    """The conditions that some object must fail, each with what to say if none does."""
    conditions = measure.family.conditions
    statistics = [statistic.flat for statistic in measure.statistics]
    statistics += [condition.terms for condition in conditions]
    patterns = {term for terms in statistics for _, term in terms if term not in QUANTITIES}
    complaints = {
        Condition(((1, pattern),), "="): f"{pattern} occurs in no object"
        for pattern in sorted(patterns, key=str)
    }
    for condition in conditions:
        complaints.setdefault(condition, "a restriction shuts out no object")
    return complaints
