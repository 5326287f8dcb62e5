"""The generating function of a measure: derived if it can be, and otherwise guessed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeVar

from patlang.algebra.display import closed_form
from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.equation import Equation, branch_order
from patlang.algebra.equations.system import Coefficients, Series
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.phrase import Phrase, relation_phrase
from patlang.algebra.sequences.asymptotics import asymptotics
from patlang.algebra.sequences.moments import Moments, moments
from patlang.algebra.sequences.recurrence import Recurrence, derive_recurrence
from patlang.algebra.symbolic import formula_from_sympy
from patlang.methods.claim import Measure
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.methods.series.guessing import fit_relation, require_short_steps
from patlang.methods.series.recurrent import recurrent_sequence, system_at
from patlang.methods.series.tabulate import series_coefficients, usual_order
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import count_candidates
from patlang.output.results.function import GeneratingFunction
from patlang.support.errors import GiveUpError, LimitError, PatlangError

Consequence = TypeVar("Consequence")

# The counts up to n have about n^2 digits, and each takes so many cells to find.
_CELLS_PER_DIGIT = 10
# Unless a size is asked for, the terms for a guess take one part in so many of the limit `cells`.
_GUESSING_SHARE = 10
# How many orders are shown at least, by the number of variables.
_ORDERS_SHOWN = {1: 10, 2: 6, 3: 5}
_ORDERS_SHOWN_FOR_MORE_VARIABLES = 4
# If nothing is derived or guessed, the orders shown are 2, plus so many shared among the variables.
_ORDERS_SHOWN_IF_UNKNOWN = 12
# So many orders are computed for a guess, whatever they cost.
_FEWEST_ORDERS = 16


class SeriesRequest(NamedTuple):
    """The generating function that is asked for."""

    measure: Measure
    title: str
    # With a number or "n", only the objects of that k are counted, and there is no y.
    k: int | str | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for name in self.measure.variables if name != "y" or self.k is None)

    def series(self, workers: Workers) -> Series:
        """The function from an order to the coefficients below it."""
        family = self.measure.family
        only_counts = not (self.measure.statistics or family.conditions or family.has_k)
        if only_counts:
            listing = family.base.listing(Size(1))
            if listing and listing.count is not None:
                return partial(_declared_counts, family)
        return cache(partial(series_coefficients, self.measure, workers, k=self.k))


def generating_function(
    measure: Measure, title: str, workers: Workers, k: int | str | None = None
) -> GeneratingFunction:
    """The generating function of a measure, with the status "proved", "guessed" or "unknown"."""
    request = SeriesRequest(measure, title, k)
    function = first_answer([derive_function], (request,), workers)
    if isinstance(function, GiveUpError):
        return guess_function(request, workers, function)
    return function


def derive_function(request: SeriesRequest, workers: Workers) -> GeneratingFunction:
    """The function with a proved equation; or, for k = n, with a proved recurrence."""
    measure, k = request.measure, request.k
    if k != "n":
        equation = solve(system_at(measure, k), measure.family.limits)
        return _describe(request, "proved", equation, request.series(workers))
    rule, rows_up_to = recurrent_sequence(measure, k)
    has_t = len(request.variables) > 1

    def series(order: int) -> Coefficients:
        terms: Coefficients = {}
        for n, row in enumerate(rows_up_to(order - 1)):
            for exponent, count in row.items():
                terms[(n, exponent) if has_t else (n,)] = count
        return terms

    return _describe(request, "proved", rule, series)


def guess_function(
    request: SeriesRequest, workers: Workers, why_not_derived: PatlangError
) -> GeneratingFunction:
    """The function with an equation or recurrence that fits its terms; or with the terms alone."""
    measure, k = request.measure, request.k
    series = request.series(workers)
    known_order = usual_order(measure, workers, k)
    equations = None
    if k != "n":
        with suppress(GiveUpError):
            equations = system_at(measure, k)
    try:
        require_short_steps(measure, known_order)
        series, known_order = _affordable_terms(request, known_order, workers)
        relation, spare_terms = fit_relation(
            measure, request.variables, series, known_order, equations, workers
        )
    except GiveUpError as error:
        order = min(known_order, _ORDERS_SHOWN_IF_UNKNOWN // len(request.variables) + 2)
        reason = f"{why_not_derived.cause}; not guessed: {error.cause}"
        return replace(_first_terms_only(request, "unknown", series, order), reason=reason)
    return replace(
        _describe(request, "guessed", relation, series),
        spare_terms=spare_terms,
        reason=why_not_derived.cause,
        guessed_order=known_order,
    )


def with_moments(
    function: GeneratingFunction, measure: Measure, k: int | str | None
) -> GeneratingFunction:
    """The distribution of one statistic with its limit law, or with the reason why it has none."""
    mean, variance, reason = Moments(reason="no equation of the distribution is proved")
    if function.status == "proved" and function.equation:
        mean, variance, reason = moments(system_at(measure, k), measure.family.limits)
    slopes = {
        name: formula_from_sympy(slope)
        for name, slope in (("mean", mean), ("variance", variance))
        if slope is not None
    }
    slope_texts = {name: f.spell(slope, style=f.SYMPY) for name, slope in slopes.items()}
    omitted = dict(function.omitted)
    if reason:
        omitted["limit law"] = reason
    return replace(
        function,
        mean=slope_texts.get("mean"),
        variance=slope_texts.get("variance"),
        _slopes=slopes,
        normal=None if reason else True,
        omitted=omitted,
    )


def _declared_counts(family: Family, order: int) -> Coefficients:
    """The coefficients of a family that says how many objects it has, and need not list them."""
    family.limits.require("cells", _CELLS_PER_DIGIT * order**2, "the sizes asked for are too many")
    counts = (count_candidates(family, Size(n)) for n in range(order))
    return {(n,): count for n, count in enumerate(counts) if count}


def _affordable_terms(request: SeriesRequest, order: int, workers: Workers) -> tuple[Series, int]:
    """The terms to guess from, and their order.

    Unless a size was asked for, the order is halved until they take only a share of the limit.
    """
    family = request.measure.family
    share = replace(family.limits, cells=1 + family.limits.cells // _GUESSING_SHARE)
    cheap_measure = request.measure.on(replace(family, limits=share))
    cheap_series = request._replace(measure=cheap_measure).series(workers)
    while order > _FEWEST_ORDERS and workers.options.up_to is None:
        with suppress(LimitError):
            cheap_series(order)
            return cheap_series, order
        order //= 2
    return request.series(workers), order


def _first_terms_only(
    request: SeriesRequest, status: str, series: Series, order: int
) -> GeneratingFunction:
    """A result that has the terms below `order`, and nothing else yet."""
    marks = tuple(map(str, request.measure.statistics))
    return GeneratingFunction(
        request.title, request.variables, status, series(order), order, _marks=marks
    )


def _describe(
    request: SeriesRequest, status: str, relation: Equation | Recurrence, series: Series
) -> GeneratingFunction:
    """The result with all that follows from its equation or recurrence."""
    limits = request.measure.family.limits
    order = _ORDERS_SHOWN.get(len(request.variables), _ORDERS_SHOWN_FOR_MORE_VARIABLES)
    if isinstance(relation, Recurrence):
        # The terms shown are enough to start the recurrence.
        function = _first_terms_only(request, status, series, max(order, relation.start))
        return replace(function, recurrence=_spell_recurrence(relation))
    omitted: dict[str, str] = {}

    def optional_line(name: str, derive: Callable[[], Consequence | None]) -> Consequence | None:
        """A line that only a series in x has. If its method gives up, `omitted` says why."""
        if request.variables != ("x",):
            return None
        try:
            return derive()
        except GiveUpError as error:
            omitted[name] = error.cause
            return None

    recurrence = optional_line("recurrence", lambda: derive_recurrence(relation, limits))
    leading_term = optional_line("asymptotics", lambda: asymptotics(relation, series, limits))
    return replace(
        _first_terms_only(request, status, series, max(order, branch_order(relation, series))),
        recurrence=None if recurrence is None else _spell_recurrence(recurrence),
        asymptotics=None if leading_term is None else str(leading_term),
        _asymptotics=leading_term,
        omitted=omitted,
        _equation=relation,
        _closed_form=closed_form(relation, series),
    )


def _spell_recurrence(rule: Recurrence) -> str:
    """The recurrence with its range. It keeps its trees, so that it can be typeset."""
    return Phrase(relation_phrase(rule.relation), f" for n >= {rule.start}")
