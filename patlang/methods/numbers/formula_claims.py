"""Verdicts on formulas: for a sequence, in n and k; or for a distribution, in its values too."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.obstacles import blame_obstacle
from patlang.algebra.formulas.zero_proofs import IntegerPoint
from patlang.methods.claim import CELLS_PER_COMPARISON, Claim, FormulaClaim, SizeRange, exact_value
from patlang.methods.enumeration.tally import Row
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.conventions import remark_on_binomials
from patlang.methods.numbers.coverage import checked_if_covered, late_brackets, late_sizes
from patlang.methods.numbers.formula_induction import (
    ClaimAsMeant,
    attempt_inductions,
    guess_meaning,
    size_with_fixed_k,
    without_negatives,
)
from patlang.methods.numbers.late_start import with_holds_from
from patlang.methods.numbers.row_comparison import find_wrong_count, has_sparse_side
from patlang.methods.order import first_answer
from patlang.methods.verdicts.outcomes import proved, refuted, undecided
from patlang.methods.verdicts.search_bounds import (
    SMALL_N,
    require_tables,
    rows_at,
    sizes_to_test,
    small_sizes,
)
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError, PatlangError

# Negative values are tried at no fewer sizes than this.
_FEWEST_ROWS = 3

# Once a formula has failed at a late size, its first failure is looked for up to this n.
_LAST_N_FOR_FIRST_FAILURE = 2 * SMALL_N**2


class _StuckInduction(NamedTuple):
    """An induction that fails at `point`, though the claim does not."""

    point: IntegerPoint
    # Whether the statistic has negative values at a size where an attempt failed.
    saw_negative_values: bool


def refute_on_small_sizes(claim: Claim, body: FormulaClaim, workers: Workers) -> Verdict | None:
    """Tests the formula at small sizes. Most false claims fail there, and need no algebra."""
    require_tables(body.sides, workers)
    sizes = small_sizes(body.sides, claim.range, workers)
    counterexample = _first_failure(claim, body, sizes, workers)
    return _refuted_with_remark(claim, body, counterexample, workers) if counterexample else None


def refute_on_late_changes(claim: Claim, body: FormulaClaim, workers: Workers) -> Verdict | None:
    """Tests the formula where a bracket or a binomial changes, past the usual sizes."""
    require_tables(body.sides, workers)
    usual = sizes_to_test(body.sides, claim.range, workers)
    if not usual:
        return None
    for size in late_sizes(body.formula, claim.range, usual[-1]):
        cells = CELLS_PER_COMPARISON * size.n
        claim.range.limits.require("cells", cells, f"the formula changes late, at {size}")
        counterexample = _first_failure(claim, body, [size], workers)
        if counterexample is None:
            continue
        # Where it fails first is worth some work, but not much.
        with suppress(LimitError):
            earlier_sizes = claim.range.sizes(min(size.n, _LAST_N_FOR_FIRST_FAILURE), size.k)
            if earlier := _first_failure(claim, body, earlier_sizes, workers):
                counterexample = earlier
        return _refuted_with_remark(claim, body, counterexample, workers)
    return None


def by_induction(claim: Claim, body: FormulaClaim, workers: Workers) -> Verdict:
    """Proves or refutes the formula by induction on n, from the recurrence of the true numbers."""
    require_tables(body.sides, workers)
    as_written = ClaimAsMeant(claim, body)
    meant = guess_meaning(claim, body)
    if meant is None:
        return undecided(claim, PatlangError(f"no value of {body.names[0]} is in the range"))
    with blame_obstacle(body.formula):
        outcome = _prove_or_refute(claim, body, meant, workers)
        is_guess = meant != as_written
        if isinstance(outcome, _StuckInduction) and outcome.saw_negative_values and is_guess:
            # The statistic is negative only at late sizes, so p >= 0 was a wrong guess.
            outcome = _prove_or_refute(claim, body, as_written, workers)
        if isinstance(outcome, _StuckInduction):
            raise NotApplicableError(_why_stuck(body, claim.range, outcome.point))
    return outcome


def decide_exactly(claim: Claim, body: FormulaClaim, workers: Workers) -> Verdict:
    """The verdict of the methods above. A refutation also says from where on the formula holds."""
    methods = (refute_on_small_sizes, refute_on_late_changes, by_induction)
    verdict = first_answer(methods, (claim, body), workers)
    if isinstance(verdict, GiveUpError):
        raise verdict
    test = partial(_first_failure, claim, body, workers=workers)
    prove = partial(by_induction, body=body, workers=workers)
    return with_holds_from(verdict, claim, body.sides, test, prove, workers)


EXACT_METHODS = (decide_exactly,)


def by_table(claim: Claim, body: FormulaClaim, workers: Workers, why: GiveUpError) -> Verdict:
    """Tests the formula up to a bound. `why` says why it was not proved."""
    sizes = sizes_to_test(body.sides, claim.range, workers, f.depth_of_sums(body.formula))
    rows = rows_at(body.measure, body.sized, sizes, workers)
    for size, row in zip(sizes, rows, strict=True):
        if counterexample := find_wrong_count(body, size, row, claim.range.limits):
            return _refuted_with_remark(claim, body, counterexample, workers)
    unreached = late_brackets(body.formula, claim.range, sizes[-1]) if sizes else []
    with suppress(GiveUpError):
        # The exact method has tested them after all, unless it gives up as it did then.
        if unreached and refute_on_late_changes(claim, body, workers) is None:
            unreached = []
    reason = why.cause
    objects = None
    if body.names:
        is_sparse = any(has_sparse_side(row, len(body.names)) for row in rows)
        where = "between and past" if is_sparse else "past"
        reason += (
            f"; {where} the values that occur, only some of {', '.join(body.names)} were tried"
        )
        objects = sum(sum(row.values()) for row in rows)
    if names := _names_wrong_below_zero(body, dict(zip(sizes, rows, strict=True)), claim.range):
        claim = without_negatives(claim, body, names)
    retest = partial(_first_failure, claim, body, workers=workers)
    return checked_if_covered(claim, body.sides, sizes, objects, reason, workers, unreached, retest)


def _names_wrong_below_zero(
    body: FormulaClaim, rows: dict[Size, Row], range_: SizeRange
) -> list[str]:
    """The variables at whose negative values the formula fails, at one of the first sizes.

    For a formula that has passed its tests, these values were taken not to be meant.
    """

    def fails_below_zero(name: str) -> bool:
        is_negative = f.Bracket(f.Variable(name), "<", f.Integer(0))
        below_zero = replace(body, domain=(*body.domain, is_negative))
        # The combinations of values multiply with each name, so fewer sizes are then tried.
        first_rows = islice(rows.items(), max(_FEWEST_ROWS, SMALL_N // len(body.names) ** 2))
        return any(find_wrong_count(below_zero, *row, range_.limits) for row in first_rows)

    return [name for name in body.names if fails_below_zero(name)]


def _prove_or_refute(
    claim: Claim, body: FormulaClaim, meant: ClaimAsMeant, workers: Workers
) -> Verdict | _StuckInduction:
    """Proves the claim as it is taken to be `meant`, or refutes it as it was written.

    A point at which an induction fails refutes the claim only if the table confirms it.
    """
    range_ = claim.range
    last_point: IntegerPoint = {}
    saw_negative_values = False
    for point in attempt_inductions(meant.claim, meant.body):
        if point is None:
            return proved(meant.claim)
        last_point = point
        size = _size_of_point(point, body, range_)
        if size.k == 0 or not range_.admits(size):
            continue
        (row,) = rows_at(body.measure, body.sized, [size], workers)
        suspects = [(point[name],) for name in body.names]
        if counterexample := find_wrong_count(body, size, row, range_.limits, suspects):
            return _refuted_with_remark(claim, body, counterexample, workers)
        if _has_negative_value(row):
            saw_negative_values = True
    return _StuckInduction(last_point, saw_negative_values)


def _has_negative_value(row: Row) -> bool:
    return any(number < 0 for values in row for number in values)


def _size_of_point(point: IntegerPoint, body: FormulaClaim, range_: SizeRange) -> Size:
    """The size at a point of the induction. Its k is none of the size's if it names a statistic."""
    size = size_with_fixed_k(point["n"], range_)
    return size if body.names else size._replace(k=point.get("k", size.k))


def _why_stuck(body: FormulaClaim, range_: SizeRange, point: IntegerPoint) -> str:
    """The reason to give when the induction fails at a point that does not refute the claim."""
    where = ", ".join(f"{name} = {number}" for name, number in point.items())
    size = _size_of_point(point, body, range_)
    value_of = {name: point[name] for name in body.names}
    is_in_domain = all(exact_value(bound, size, range_.limits, value_of) for bound in body.domain)
    if size.k == 0 or not is_in_domain or not range_.admits(size):
        return f"the induction also needs the formula at {where}, which the range leaves out"
    try:
        exact_value(body.formula, size, range_.limits, value_of)
    except LimitError:
        raise
    except PatlangError as error:
        return f"the formula has no value at a place where no object is: {error.cause}"
    if any(number < 0 for number in value_of.values()):
        return f"{body.measure} goes too far below 0 for the induction, as at {where}"
    return f"the induction cannot pass {where}, though the formula is right there"


def _refuted_with_remark(
    claim: Claim, body: FormulaClaim, counterexample: Counterexample, workers: Workers
) -> Verdict:
    """The refutation, which says so if binomials with negative tops are all that is wrong."""
    refuting_size = Size(counterexample.n or 0, counterexample.k)

    def holds(formula: f.Formula) -> bool:
        sizes = small_sizes(body.sides, claim.range, workers, f.depth_of_sums(formula))
        amended = replace(body, formula=formula)
        # The size that refutes goes alone, since most formulas fail there again.
        if _first_failure(claim, amended, [refuting_size], workers):
            return False
        return _first_failure(claim, amended, sizes, workers) is None

    description = counterexample.description + remark_on_binomials(body.formula, holds)
    return refuted(claim, replace(counterexample, description=description))


def _first_failure(
    claim: Claim, body: FormulaClaim, sizes: Sequence[Size], workers: Workers
) -> Counterexample | None:
    """The first of the sizes at which the formula differs from the table."""
    for size, row in zip(sizes, rows_at(body.measure, body.sized, sizes, workers), strict=True):
        if counterexample := find_wrong_count(body, size, row, claim.range.limits):
            return counterexample
    return None
