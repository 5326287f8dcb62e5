"""What fits the terms of a measure, unless they are blind to a part of the question."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.system import Series, System
from patlang.algebra.sequences.guess import guess, reach, survives
from patlang.algebra.sequences.operators import guess_recurrence
from patlang.algebra.sequences.recurrence import Recurrence
from patlang.methods.claim import Measure
from patlang.methods.enumeration.sweep import usual_bound
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.tabulate import table
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import QUANTITIES
from patlang.support.errors import NotApplicableError

# To test a guess against a system takes so many units of the limit `algebra` for each of its terms.
_UNITS_PER_TERM = 10
# What fits terms that show only a part of the family seldom holds. It gets one part in so many of
# the work that is allowed.
_LONG_SHOT = 10


def fitted(
    measure: Measure,
    variables: tuple[str, ...],
    series: Series,
    order: int,
    equations: System | None,
    workers: Workers,
) -> tuple[Equation | Recurrence, int]:
    """An equation, or else a recurrence, from the terms below `order`; and how many are spare."""
    limits, terms = measure.family.limits, f"the terms of degree less than {order}"
    size = 0 if equations is None else sum(map(len, equations.equations))
    is_testable = _UNITS_PER_TERM * size <= limits.algebra
    is_partial = equations is not None and (not is_testable or 2 * reach(equations) > order)
    found: tuple[Equation | Recurrence, int] | None = guess(
        variables, series, order, limits, _LONG_SHOT if is_partial else 1
    )
    if found is None and variables == ("x",):
        found = guess_recurrence([series(order).get((n,), 0) for n in range(order)], limits)
    if found is None:
        raise NotApplicableError(f"nothing fits {terms}")
    if equations is None:
        _require_seen(measure, order, "y" in variables, workers)
    elif not is_testable:
        raise NotApplicableError(f"the system is too large to test what fits {terms}")
    elif isinstance(found[0], Equation):
        if not survives(found[0], equations, order, limits):
            raise NotApplicableError(f"what fits {terms} fails later")
    elif is_partial:
        raise NotApplicableError(f"{terms} are too few to show the whole family")
    return found


def require_short_steps(measure: Measure, order: int) -> None:
    """The paths below `order` must meet every bound."""
    if paths := measure.family.base.lattice:
        rises = [step.rise for step in paths.steps]
        if 2 * max(max(rises) - min(rises), abs(paths.floor or 0), abs(paths.end or 0)) >= order:
            raise NotApplicableError(
                f"paths of size less than {order} hardly show its steps and bounds"
            )


def _require_seen(measure: Measure, order: int, by_k: bool, workers: Workers) -> None:
    """Each pattern must occur, and each restriction shut out an object, at the sizes used."""
    family = measure.family
    whole = replace(family, conditions=())
    terms = [s.flat for s in measure.statistics] + [c.terms for c in family.conditions]
    basics = {basic for own in terms for _, basic in own if basic not in QUANTITIES}
    tests = {Condition(((1, b),), "="): f"{b} occurs in no object" for b in sorted(basics, key=str)}
    for condition in family.conditions:
        tests.setdefault(condition, "a restriction shuts out no object")
    last = min(order - 1, usual_bound(whole))
    sizes = [
        Size(n, min(n + 1, order - 1 - n * by_k) if family.has_k else None) for n in range(last + 1)
    ]

    @cache
    def count(size: Size, *conditions: Condition) -> int:
        counted = Measure("distribution", (), whole.restricted(*conditions))
        return table(counted, [size], workers)[size].get((), 0)

    for condition, blindness in tests.items():
        if all(count(size, condition) == count(size) for size in sizes if size.k != 0):
            raise NotApplicableError(f"{blindness} with n <= {last}")
