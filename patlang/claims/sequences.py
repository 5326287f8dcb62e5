"""Verdicts on sequences, and on generating functions."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import filterfalse

from patlang.algebra.closed import horizon
from patlang.algebra.compare import compare
from patlang.algebra.elimination import solve
from patlang.algebra.expansion import expand
from patlang.algebra.recurrence import recurrence
from patlang.claims.bounds import GLANCE, in_range, rows, searched_sizes, transferred_sizes
from patlang.claims.verdicts import checked, proved, refuted
from patlang.digits import abbreviated
from patlang.errors import LimitError, OutsideMethodError, PatlangError
from patlang.model.claim import Claim, Range, SequenceClaim, SeriesClaim, exact_value
from patlang.model.generate import Size
from patlang.results.verdict import Counterexample, Verdict
from patlang.search.workers import Workers
from patlang.series.systems import system
from patlang.series.tables import coefficients, obstacle, usual_order
from patlang.syntax import formula as f

# A list of terms starts no later than this, unless --up-to says so.
_LATEST_START = 1_000


def judge_sequence(claim: Claim, body: SequenceClaim, workers: Workers) -> Verdict:
    options = workers.options
    reason = obstacle(body.measure, workers)
    if len(body.values) > 1:
        up_to = len(body.values) + _LATEST_START if options.up_to is None else options.up_to
        sizes = claim.range.sizes(up_to, 1 if body.measure.family.has_k else None)[
            : len(body.values)
        ]
        if options.up_to is None and len(sizes) < len(body.values):
            cause = f"there are {len(body.values)} terms, and the range has only {len(sizes)}"
            raise PatlangError(cause, "widen the range; write a large number without commas")
        reason = "a list of terms says nothing of later sizes"
    elif reason:
        sizes = searched_sizes([body.sized], claim.range, options)
    else:
        sizes = transferred_sizes([body.measure], claim.range, options)
        if found := _difference(claim, body, [size for size in sizes if size.n <= GLANCE], workers):
            return refuted(claim, found)
        try:
            doubts = _doubts(claim, body, sizes[0]) if sizes else None
            if doubts == []:
                return proved(claim)
            # The first of them may lie past the usual bound.
            later = [size for size in doubts or () if claim.range.admits(size)][:1]
            sizes += [size for size in later if size.n > sizes[-1].n]
            reason = "the formula could not be derived from the recurrence"
        except (OutsideMethodError, LimitError) as error:
            reason = error.cause
    found = _difference(claim, body, sizes, workers)
    return refuted(claim, found) if found else checked(claim, sizes, None, reason)


def judge_series(claim: Claim, body: SeriesClaim, workers: Workers) -> Verdict:
    measure = in_range(body.measure, claim.range)
    reason, equations = obstacle(measure, workers), None
    if reason is None:
        try:
            equations = system(measure)
        except (OutsideMethodError, LimitError) as error:
            reason = error.cause
    series, order = partial(coefficients, measure, workers), usual_order(measure, workers)
    result = compare(equations, measure.variables, body.formula, series, order, claim.range.limits)
    has_k = measure.family.has_k
    if result.difference:
        exponents, true, stated = result.difference
        term = " ".join(map("{}^{}".format, measure.variables, exponents))
        text = f"the coefficient of {term} is {abbreviated(true)}, not {abbreviated(stated)}"
        k = exponents[1] if has_k else None
        return refuted(claim, Counterexample(text, n=exponents[0], k=k, values=(true, stated)))
    if result.irregular:
        part = f"degree {result.order} in x and y" if has_k else f"x^{result.order}"
        text = f"the first difference is at {part}, where the formula is not a power series"
        text += " with rational coefficients"
        return refuted(claim, Counterexample(text, n=None if has_k else result.order))
    if result.proved:
        return proved(claim)
    # The terms with n + k below the order agree, and so those of this square do.
    half = (result.order - 1) // 2
    bound = Size(result.order - 1 - half, half) if has_k else Size(result.order - 1)
    return checked(claim, [bound], None, reason or result.reason or "")


def _difference(
    claim: Claim, body: SequenceClaim, sizes: Sequence[Size], workers: Workers
) -> Counterexample | None:
    formulas = body.values if len(body.values) > 1 else body.values * len(sizes)
    table = rows(body.measure, body.sized, sizes, workers)
    for size, row, formula in zip(sizes, table, formulas, strict=False):
        true, stated = row.get((), 0), exact_value(formula, size, claim.range.limits)
        if true != stated:
            text = f"at {size}, {body.measure} is {abbreviated(true)}, not {abbreviated(stated)}"
            return Counterexample(text, n=size.n, k=size.k, values=(true, stated))
    return None


def _doubts(claim: Claim, body: SequenceClaim, first: Size) -> list[Size] | None:
    """Sizes from `first` on where the formula fails, none if it never does. None if not known."""
    measure, formula, limits = body.measure, body.values[0], claim.range.limits
    if body.sized.size:
        raise OutsideMethodError("the size is given by a formula")
    if measure.family.has_k:
        if (fixed := claim.range.fixed_k) is None or f.variables(fixed):
            raise OutsideMethodError("the formula has two variables")
        measure = in_range(measure, Range((f.Bracket(f.Variable("k"), "=", fixed),), limits))
        formula = f.substitute(formula, lambda name: fixed if name == "k" else f.Variable(name))
    equations = system(measure).at_one("y") if measure.family.has_k else system(measure)
    rule = recurrence(solve(equations, limits), limits)
    if (stop := horizon(rule, formula, first.n, limits)) is None:
        return None
    terms = rule.extend(partial(expand, equations, limits=limits), stop)

    def holds(size: Size) -> bool:
        with suppress(PatlangError):
            return terms[size.n].get(0, 0) == exact_value(formula, size, limits)
        return False

    return list(filterfalse(holds, (Size(n, first.k) for n in range(first.n, stop))))
