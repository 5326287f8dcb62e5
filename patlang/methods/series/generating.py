"""The generating function of a measure: derived if it can be, and otherwise guessed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from patlang.algebra.display import closed_form
from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.equation import Equation, branch_order
from patlang.algebra.equations.system import Coefficients, Series
from patlang.algebra.formulas import formula as f
from patlang.algebra.sequences.asymptotics import asymptotics
from patlang.algebra.sequences.moments import Moments, moments
from patlang.algebra.sequences.recurrence import Recurrence, recurrence
from patlang.algebra.symbolic import formula_from_sympy
from patlang.methods.claim import Measure
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.methods.series.guessing import fitted, require_short_steps
from patlang.methods.series.recurrent import recurrent, system_at
from patlang.methods.series.tabulate import coefficients, usual_order
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import candidates
from patlang.output.results.function import GeneratingFunction
from patlang.support.errors import GiveUpError, LimitError, PatlangError

# The counts up to n have about n^2 digits, and each takes so many cells to find.
_CELLS_PER_DIGIT = 10
# Unless a size is asked for, the terms for a guess take one part in so many of the limit `cells`.
_GUESSING_SHARE = 10
# How many orders are shown at least, by the number of variables.
_SHOWN = {1: 10, 2: 6, 3: 5}
# So many orders are computed for a guess, whatever they cost.
_FEWEST = 16


class Sought(NamedTuple):
    """With `k`, a number or "n", only the objects of that k are counted, and there is no y."""

    measure: Measure
    title: str
    k: int | str | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for name in self.measure.variables if name != "y" or self.k is None)

    def series(self, workers: Workers) -> Series:
        measure, family = self.measure, self.measure.family
        plain = not (measure.statistics or family.conditions or family.has_k)
        if plain and (own := family.base.listing(Size(1))) and own.count is not None:
            return partial(_declared, family)
        return cache(partial(coefficients, measure, workers, k=self.k))


def generating_function(
    measure: Measure, title: str, workers: Workers, k: int | str | None = None
) -> GeneratingFunction:
    sought = Sought(measure, title, k)
    function = first_answer([derived], (sought,), workers)
    if isinstance(function, GiveUpError):
        return guessed(sought, workers, function)
    return function


def derived(sought: Sought, workers: Workers) -> GeneratingFunction:
    measure, _, k = sought
    if k != "n":
        equation = solve(system_at(measure, k), measure.family.limits)
        return _described(sought, "proved", equation, sought.series(workers))
    rule, terms = recurrent(measure, k)

    def series(order: int) -> Coefficients:
        rows = enumerate(terms(order - 1))
        return {(n, e)[: len(sought.variables)]: c for n, row in rows for e, c in row.items()}

    return _described(sought, "proved", rule, series)


def guessed(sought: Sought, workers: Workers, why: PatlangError) -> GeneratingFunction:
    measure, _, k = sought
    series, known, equations = sought.series(workers), usual_order(measure, workers, k), None
    with suppress(GiveUpError):
        equations = None if k == "n" else system_at(measure, k)
    try:
        require_short_steps(measure, known)
        series, known = _affordable(sought, known, workers)
        found, spare = fitted(measure, sought.variables, series, known, equations, workers)
    except GiveUpError as error:
        order = min(known, 12 // len(sought.variables) + 2)
        reason = f"{why.cause}; not guessed: {error.cause}"
        return replace(_begun(sought, "unknown", series, order), reason=reason)
    function = _described(sought, "guessed", found, series)
    return replace(function, spare_terms=spare, reason=why.cause, guessed_order=known)


def with_moments(
    function: GeneratingFunction, measure: Measure, k: int | str | None
) -> GeneratingFunction:
    """`function` is the distribution of one statistic."""
    mean, variance, reason = Moments(reason="no equation of the distribution is proved")
    if function.status == "proved" and function.equation:
        mean, variance, reason = moments(system_at(measure, k), measure.family.limits)
    limits = {"mean": mean, "variance": variance}
    slopes = {name: formula_from_sympy(own) for name, own in limits.items() if own is not None}
    spelt = {name: f.spell(slope, style=f.SYMPY) for name, slope in slopes.items()}
    return replace(
        function,
        mean=spelt.get("mean"),
        variance=spelt.get("variance"),
        _slopes=slopes,
        normal=None if reason else True,
        omitted={**function.omitted, **({"limit law": reason} if reason else {})},
    )


def _declared(family: Family, order: int) -> Coefficients:
    """A family that says how many objects it has need not list them."""
    family.limits.require("cells", _CELLS_PER_DIGIT * order**2, "the sizes asked for are too many")
    return {(n,): count for n in range(order) if (count := candidates(family, Size(n)))}


def _affordable(sought: Sought, order: int, workers: Workers) -> tuple[Series, int]:
    """The terms to guess from, and their order. By default they take a share of the limit."""
    measure, limits = sought.measure, sought.measure.family.limits
    brief = replace(
        measure.family, limits=replace(limits, cells=1 + limits.cells // _GUESSING_SHARE)
    )
    few = sought._replace(measure=measure.on(brief)).series(workers)
    while order > _FEWEST and workers.options.up_to is None:
        with suppress(LimitError):
            few(order)
            return few, order
        order //= 2
    return sought.series(workers), order


def _begun(sought: Sought, status: str, series: Series, order: int) -> GeneratingFunction:
    marks = tuple(map(str, sought.measure.statistics))
    return GeneratingFunction(
        sought.title, sought.variables, status, series(order), order, _marks=marks
    )


def _described(
    sought: Sought, status: str, found: Equation | Recurrence, series: Series
) -> GeneratingFunction:
    limits, order = sought.measure.family.limits, _SHOWN.get(len(sought.variables), 4)
    if isinstance(found, Recurrence):
        # The terms shown are enough to start the recurrence.
        function = _begun(sought, status, series, max(order, found.start))
        return replace(function, recurrence=_spelt(found))
    omitted: dict[str, str] = {}

    def line(name: str, derive: Callable[[], object]) -> str | None:
        try:
            value = derive() if sought.variables == ("x",) else None
        except GiveUpError as error:
            omitted[name] = error.cause
            return None
        return None if value is None else str(value)

    return replace(
        _begun(sought, status, series, max(order, branch_order(found, series))),
        recurrence=line("recurrence", lambda: _spelt(recurrence(found, limits))),
        asymptotics=line("asymptotics", lambda: asymptotics(found, series, limits)),
        omitted=omitted,
        _equation=found,
        _closed_form=closed_form(found, series),
    )


def _spelt(rule: Recurrence) -> str:
    return f"{rule} for n >= {rule.start}"
