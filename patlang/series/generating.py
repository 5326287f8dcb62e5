"""The generating function of a measure: derived if it can be, and otherwise guessed."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, partial

from patlang.algebra.asymptotics import asymptotics
from patlang.algebra.elimination import solve
from patlang.algebra.equation import branch_order, closed_form
from patlang.algebra.guess import guess
from patlang.algebra.recurrence import recurrence
from patlang.errors import LimitError, OutsideMethodError
from patlang.model.claim import Measure
from patlang.results.function import GeneratingFunction
from patlang.search.workers import Workers
from patlang.series.systems import system
from patlang.series.tables import coefficients, obstacle, usual_order


def generating_function(measure: Measure, title: str, workers: Workers) -> GeneratingFunction:
    limits, variables = measure.family.limits, measure.variables
    series = cache(partial(coefficients, measure, workers))
    reason, equation, spare = obstacle(measure, workers), None, None
    if reason is None:
        try:
            equation = solve(system(measure), limits)
        except (OutsideMethodError, LimitError) as error:
            reason = error.cause
    if equation is None:
        known = usual_order(measure, workers)
        with suppress(LimitError):
            equation, spare = guess(variables, series, known, limits) or (None, None)
        if equation is None:
            order = min(known, 12 // len(variables) + 2)
            return GeneratingFunction(
                title, variables, "unknown", series(order), order, reason=reason
            )
    order = max(branch_order(equation, series), {1: 10, 2: 6}.get(len(variables), 5))
    rule = growth = None
    if variables == ("x",):
        with suppress(LimitError):
            found = recurrence(equation, limits)
            rule = f"{found} for n >= {found.start}"
        growth = asymptotics(equation, series, limits)
    return GeneratingFunction(
        title,
        variables,
        "guessed" if reason else "proved",
        series(order),
        order,
        rule,
        str(growth) if growth else None,
        spare,
        reason,
        equation,
        closed_form(equation, series),
    )
