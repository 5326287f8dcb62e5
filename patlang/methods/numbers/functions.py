"""Verdicts on generating functions."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from patlang.algebra.formulas.compare import Closed, Difference
from patlang.algebra.formulas.roots import Vanishing
from patlang.methods.claim import Claim, SeriesClaim
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.conventions import remark_on_series
from patlang.methods.numbers.coverage import checked_numbers
from patlang.methods.numbers.examples import examples
from patlang.methods.series.tabulate import coefficients, require_automata, usual_order
from patlang.methods.series.translation import system
from patlang.methods.verdicts.bounds import in_range
from patlang.methods.verdicts.outcomes import proved, refuted
from patlang.methods.verdicts.vacuity import admitted
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import abbreviated
from patlang.support.errors import LimitError, PatlangError

# Most false formulas fail below this order, and need no equation.
_GLANCE = 8


def by_equation(claim: Claim, body: SeriesClaim, workers: Workers) -> Verdict:
    require_automata(measure := in_range(body.measure, claim.range), workers)
    closed = (Vanishing if body.implicit else Closed)(
        measure.variables, body.formula, claim.range.limits
    )
    early = min(_GLANCE, usual_order(measure, workers))
    found = closed.against_terms(coefficients(measure, workers, early), early)
    found = found or closed.against_system(system(measure))
    return _refuted(claim, body, found, workers) if found else proved(claim)


def on_first_terms(claim: Claim, body: SeriesClaim, workers: Workers, why: PatlangError) -> Verdict:
    measure = in_range(body.measure, claim.range)
    closed = (Vanishing if body.implicit else Closed)(
        measure.variables, body.formula, claim.range.limits
    )
    order, reached = usual_order(measure, workers), 0
    while reached < order:
        further = min(order, 2 * reached or _GLANCE)
        try:
            found = closed.against_terms(coefficients(measure, workers, further), further)
        except LimitError:
            if reached:
                break
            raise
        if found:
            return _refuted(claim, body, found, workers)
        reached = further
    # The terms with n + k below the order agree, and so those of this square do.
    half = (reached - 1) // 2 if measure.family.has_k else None
    sizes = claim.range.sizes(reached - 1 - (half or 0), half)
    sizes = [size for size in sizes if size.n + (size.k or 0) < reached]
    return checked_numbers(claim, body.sides, sizes, None, why.cause, workers)


def _refuted(claim: Claim, body: SeriesClaim, found: Difference, workers: Workers) -> Verdict:
    has_k = body.measure.family.has_k
    if found.exponents is None:
        part = f"degree {found.order} in x and y" if has_k else f"x^{found.order}"
        text = f"the first difference is at {part}, where the formula is not a power series"
        text += " with rational coefficients"
        text = f"the sides of the equation first differ at {part}" if body.implicit else text
        text += _remark(claim, body, found, workers)
        return refuted(claim, Counterexample(text, n=None if has_k else found.order))
    size = Size(found.exponents[0], found.exponents[1] if has_k else None)
    term = " ".join(map("{}^{}".format, body.measure.variables, found.exponents))
    values: tuple[int | Fraction, ...] = ()
    if found.true is not None:
        values = found.true, found.true + found.excess
    if body.implicit:
        values = values[::-1]
        text = f"the left side less the right has the term {abbreviated(found.excess)} {term}"
    elif values:
        text = f"the coefficient of {term} is {', not '.join(map(abbreviated, values))}"
    else:
        error = f"{abbreviated(abs(found.excess))} too {'large' if found.excess > 0 else 'small'}"
        text = f"the formula's coefficient of {term} is {error}"
    remark = _remark(claim, body, found, workers)
    # A missing power of y also moves terms out of the range, and is then the true cause.
    if not body.implicit and not claim.range.admits(size) and not (has_k and remark):
        text += ": `for` leaves this term out of the series, but not out of the formula"
    text += remark
    marks = found.exponents[1 + has_k :]
    counted = not body.implicit and claim.range.admits(size)
    shown = examples(body.measure, body.sized, size, marks) if counted else ()
    return refuted(claim, Counterexample(text, n=size.n, k=size.k, values=values, _counted=shown))


def _remark(claim: Claim, body: SeriesClaim, found: Difference, workers: Workers) -> str:
    """On a formula that differs from the series by a convention alone. It then differs early."""
    if body.implicit or found.order >= _GLANCE:
        return ""
    with suppress(PatlangError):
        measure = in_range(body.measure, claim.range)
        first = next(admitted(claim.range, measure.family.has_k))
        order = min(_GLANCE + first.n + (first.k or 0), usual_order(measure, workers))
        terms = coefficients(measure, workers, order)
        return remark_on_series(body.formula, measure.variables, terms, order, claim.range.limits)
    return ""


EXACT_METHODS = (by_equation,)
