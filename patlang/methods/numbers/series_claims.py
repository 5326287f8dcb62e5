"""Verdicts on generating functions, given in closed form or by an equation."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.claimed_equation import ClaimedEquation
from patlang.algebra.formulas.compare import FirstDifference, RadicalFormula
from patlang.methods.claim import Claim, SeriesClaim
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.conventions import remark_on_series
from patlang.methods.numbers.counted_objects import show_counted_objects
from patlang.methods.numbers.coverage import checked_if_covered
from patlang.methods.series.resized import ResizedSeries
from patlang.methods.series.tabulate import require_automata
from patlang.methods.verdicts.outcomes import proved, refuted
from patlang.methods.verdicts.vacuity import some_admitted_sizes
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import short_number_text
from patlang.support.errors import GiveUpError, LimitError, PatlangError

# Most false formulas fail below this order, and need no equation.
_SMALL_ORDER = 8


def by_equation(claim: Claim, body: SeriesClaim, workers: Workers) -> Verdict:
    """Proves or refutes the formula against the system of equations of the true series."""
    series = ResizedSeries.of(body.measure, body.size, claim.range)
    require_automata(series.measure, workers)
    claimed = _claimed_series(claim, body)
    order = min(_SMALL_ORDER, series.usual_order(workers))
    mismatch = claimed.against_terms(series.coefficients(order, workers), order)
    if not mismatch and series.shift:
        mismatch = _against_shifted_system(claim, body, series)
    elif not mismatch:
        mismatch = claimed.against_system(series.shifted_system())
    if mismatch:
        return refuted(claim, _describe_mismatch(claim, body, mismatch, workers))
    return proved(claim)


EXACT_METHODS = (by_equation,)


def by_table(claim: Claim, body: SeriesClaim, workers: Workers, why: GiveUpError) -> Verdict:
    """Compares the first terms, to an order that doubles. `why` says why it was not proved."""
    series = ResizedSeries.of(body.measure, body.size, claim.range)
    claimed = _claimed_series(claim, body)
    last_order = series.usual_order(workers)
    reached = 0
    while reached < last_order:
        order = min(last_order, 2 * reached if reached else _SMALL_ORDER)
        try:
            mismatch = claimed.against_terms(series.coefficients(order, workers), order)
        except LimitError:
            if reached:
                break
            raise
        if mismatch:
            return refuted(claim, _describe_mismatch(claim, body, mismatch, workers))
        reached = order
    if body.measure.family.has_k:
        # The terms with n + k below the order agree, and so those of this square do.
        last_k = (reached - 1) // 2
        sizes = claim.range.sizes(reached - 1 - last_k, last_k)
    else:
        sizes = claim.range.sizes(reached - 1, None)
    sizes = [size for size in sizes if size.n + (size.k or 0) < reached]
    return checked_if_covered(claim, body.sides, sizes, None, why.cause, workers)


def _claimed_series(claim: Claim, body: SeriesClaim) -> RadicalFormula | ClaimedEquation:
    """The claim's formula, ready to be compared with terms or with a system of equations."""
    if body.implicit:
        return ClaimedEquation(body.measure.variables, body.formula, claim.range.limits)
    return RadicalFormula(body.measure.variables, body.formula, claim.range.limits)


def _against_shifted_system(
    claim: Claim, body: SeriesClaim, series: ResizedSeries
) -> FirstDifference | None:
    """The first difference from the true series, whose system is that of x^shift times it."""
    power = f.Power(f.Variable("x"), f.Integer(series.shift))
    if body.implicit:
        formula = f.substitute(body.formula, {f.SERIES: f.over(f.Variable(f.SERIES), power)})
    else:
        formula = f.times(power, body.formula)
    claimed = _claimed_series(claim, replace(body, formula=formula))
    mismatch = claimed.against_system(series.shifted_system())
    if mismatch is None or body.implicit:
        return mismatch
    exponents = mismatch.exponents
    if exponents is not None:
        exponents = (exponents[0] - series.shift, *exponents[1:])
    return replace(mismatch, order=mismatch.order - series.shift, exponents=exponents)


def _describe_mismatch(
    claim: Claim, body: SeriesClaim, mismatch: FirstDifference, workers: Workers
) -> Counterexample:
    """The counterexample to show for the first term at which the formula is wrong."""
    has_k = body.measure.family.has_k
    remark = _remark_on_convention(claim, body, mismatch, workers)
    exponents = mismatch.exponents
    if exponents is None:
        text = _order_in_words(body, mismatch.order) + remark
        return Counterexample(text, n=None if has_k else mismatch.order)
    if has_k:
        n, k, *statistic_values = exponents
        size = Size(n, k)
    else:
        n, *statistic_values = exponents
        size = Size(n)
    monomial = " ".join(map("{}^{}".format, body.measure.variables, exponents))
    text, sides = _coefficient_in_words(body, mismatch, monomial)
    lines: tuple[str, ...] = ()
    if not body.implicit:
        if claim.range.admits(size):
            if size.n >= 0:
                lines = show_counted_objects(body.measure, body.sized, size, statistic_values)
        # A missing power of y also moves terms out of the range, and is then the true cause.
        elif not (has_k and remark):
            text += ": `for` leaves this term out of the series, but not out of the formula"
    return Counterexample(text + remark, n=size.n, k=size.k, values=sides, _counted=lines)


def _order_in_words(body: SeriesClaim, order: int) -> str:
    """Says where the formula is wrong, when there is no rational coefficient to show."""
    place = f"degree {order} in x and y" if body.measure.family.has_k else f"x^{order}"
    if body.implicit:
        return f"the sides of the equation first differ at {place}"
    return (
        f"the first difference is at {place}, "
        "where the formula is not a power series with rational coefficients"
    )


def _coefficient_in_words(
    body: SeriesClaim, mismatch: FirstDifference, monomial: str
) -> tuple[str, tuple[int | Fraction, ...]]:
    """Says how a coefficient is wrong, and gives it on the two sides if both are known."""
    excess = mismatch.excess
    sides: tuple[int | Fraction, ...] = ()
    if mismatch.true_coefficient is not None:
        sides = (mismatch.true_coefficient, mismatch.true_coefficient + excess)
    if body.implicit:
        text = f"the left side less the right has the term {short_number_text(excess)} {monomial}"
        return text, sides[::-1]
    if sides:
        true, stated = map(short_number_text, sides)
        return f"the coefficient of {monomial} is {true}, not {stated}", sides
    direction = "large" if excess > 0 else "small"
    error = f"{short_number_text(abs(excess))} too {direction}"
    return f"the formula's coefficient of {monomial} is {error}", sides


def _remark_on_convention(
    claim: Claim, body: SeriesClaim, mismatch: FirstDifference, workers: Workers
) -> str:
    """What to add if the formula is wrong by a convention alone. Such a formula fails early."""
    if body.implicit or mismatch.order >= _SMALL_ORDER:
        return ""
    with suppress(PatlangError):
        series = ResizedSeries.of(body.measure, body.size, claim.range)
        measure = series.measure
        first = next(some_admitted_sizes(claim.range, measure.family.has_k))
        order = min(_SMALL_ORDER + first.n + (first.k or 0), series.usual_order(workers))
        terms = series.coefficients(order, workers)
        return remark_on_series(body.formula, measure.variables, terms, order, claim.range.limits)
    return ""
