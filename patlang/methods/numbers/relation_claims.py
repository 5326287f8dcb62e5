"""Verdicts on linear relations between sequences, means and variances among them.

A mean or a variance has no value at a size without objects, and the claim says nothing there.
The proofs are in `relation_proofs.py`.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.methods.claim import (
    MOMENTS,
    Claim,
    Measure,
    RelationSide,
    SequenceRelation,
    SizedFamily,
    SizeRange,
    exact_value,
    ranges_over_k,
)
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_if_covered, late_brackets, late_sizes
from patlang.methods.numbers.formula_induction import size_with_fixed_k
from patlang.methods.numbers.relation_proofs import first_suspect, have_same_series
from patlang.methods.verdicts.outcomes import proved, refuted
from patlang.methods.verdicts.search_bounds import (
    require_tables,
    rows_at,
    sizes_to_test,
    small_sizes,
)
from patlang.methods.verdicts.vacuity import some_admitted_sizes
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import short_number_text
from patlang.support.errors import GiveUpError, NotApplicableError

# A proof starts again after a size of which the claim says nothing, at most so many times.
_MOST_RESTARTS = 12
# So many sizes of the range are searched for one at which the means have a value.
_SIZES_SEARCHED = 24
# After a failure, so many small sizes must pass before a proof for the later ones is tried.
_PASSES_BEFORE_PROOF = 2


class _RelationTest(NamedTuple):
    """The failures of a relation at some sizes, and the sizes at which its sides are equal."""

    failures: list[Counterexample]
    passed: list[Size]


def refute_on_small_sizes(claim: Claim, body: SequenceRelation, workers: Workers) -> Verdict | None:
    """Tests the relation at small sizes. Most false claims fail there, and need no algebra."""
    require_tables(body.counted, workers)
    sizes = small_sizes(body.counted, claim.range, workers, f.depth_of_sums(body.formulas))
    test = _test_on_tables(claim, body, sizes, workers)
    if not test.failures:
        return None
    return refuted(claim, test.failures[0], _holds_from(claim, body, test))


def by_series(claim: Claim, body: SequenceRelation, workers: Workers) -> Verdict | None:
    """Proves a relation with constant coefficients by comparing generating functions."""
    require_tables(body.counted, workers)
    return proved(claim) if have_same_series(body, claim.range) else None


def by_recurrences(claim: Claim, body: SequenceRelation, workers: Workers) -> Verdict:
    """Proves or refutes the relation from the derived recurrences of its sequences.

    Invariant: the claim holds at each size of its range below `start`.
    """
    require_tables(body.counted, workers)
    range_ = claim.range
    has_k = ranges_over_k(claim)
    start = range_.first_n(has_k)
    for _ in range(_MOST_RESTARTS):
        n = first_suspect(body, range_, start)
        if n is None or (not has_k and range_.excludes_from(n)):
            _require_some_value(claim, body, workers)
            return proved(claim)
        size = size_with_fixed_k(n, range_)
        if range_.admits(size) and (failure := _first_failure(claim, body, [size], workers)):
            return refuted(claim, failure)
        start = n + 1
    raise NotApplicableError("the relation fails at many sizes of which the claim says nothing")


EXACT_METHODS = (refute_on_small_sizes, by_series, by_recurrences)


def by_table(claim: Claim, body: SequenceRelation, workers: Workers, why: GiveUpError) -> Verdict:
    """Tests the relation up to a bound. `why` says why it was not proved."""
    formulas = body.formulas
    sizes = sizes_to_test(body.counted, claim.range, workers, f.depth_of_sums(formulas))
    failures, passed = _test_on_tables(claim, body, sizes, workers)
    if failures:
        return refuted(claim, failures[0])

    def retest(further: Sequence[Size]) -> Counterexample | None:
        return _first_failure(claim, body, further, workers)

    unreached = late_brackets(formulas, claim.range, passed[-1]) if passed else []
    if unreached and workers.options.up_to is None:
        with suppress(GiveUpError):
            require_tables(body.counted, workers)
            if counterexample := retest(late_sizes(formulas, claim.range, passed[-1])):
                return refuted(claim, counterexample)
            unreached = []
    return checked_if_covered(
        claim, body.counted, passed, None, why.cause, workers, unreached, retest
    )


def _holds_from(claim: Claim, body: SequenceRelation, test: _RelationTest) -> int | None:
    """The n after the last failure of the test, if the relation can be proved from there on."""
    start = 1 + max(failure.n or 0 for failure in test.failures)
    if sum(size.n >= start for size in test.passed) >= _PASSES_BEFORE_PROOF:
        with suppress(GiveUpError):
            if first_suspect(body, claim.range, start) is None:
                return start
    return None


def _require_some_value(claim: Claim, body: SequenceRelation, workers: Workers) -> None:
    """Gives up unless the means and variances all have a value at some size of the range."""
    if not body.has_moments:
        return
    for size in islice(some_admitted_sizes(claim.range, ranges_over_k(claim)), _SIZES_SEARCHED):
        if _test_on_tables(claim, body, [size], workers).passed:
            return
    raise NotApplicableError("a mean or a variance has no value where there is no object")


def _first_failure(
    claim: Claim, body: SequenceRelation, sizes: Sequence[Size], workers: Workers
) -> Counterexample | None:
    return next(iter(_test_on_tables(claim, body, sizes, workers).failures), None)


def _test_on_tables(
    claim: Claim, body: SequenceRelation, sizes: Sequence[Size], workers: Workers
) -> _RelationTest:
    """Compares each side with the first. Two sides of which one has no value are not compared."""
    tables = [_terms_of_side(side, sizes, workers) for side in body.sides]
    test = _RelationTest([], [])
    for size, *rows in zip(sizes, *tables, strict=True):
        known = [(side, row) for side, row in zip(body.sides, rows, strict=True) if row is not None]
        if len(known) < 2:
            continue
        first, *others = ((side, _side_value(side, row, size, claim.range)) for side, row in known)
        differing = [other for other in others if other[1] != first[1]]
        if differing:
            test.failures.append(_describe_difference(body, size, first, differing[0]))
        elif len(known) == len(rows):
            test.passed.append(size)
    return test


def _terms_of_side(
    side: RelationSide, sizes: Sequence[Size], workers: Workers
) -> list[list[Fraction] | None]:
    """At each size, the terms of the side's sequences; or None, if one of them has no value."""
    columns = [_terms(term.measure, side.sized, sizes, workers) for term in side.sequences]
    return [None if None in row else row for _, *row in zip(sizes, *columns, strict=True)]


def _side_value(
    side: RelationSide, terms: Sequence[Fraction], size: Size, range_: SizeRange
) -> Fraction:
    """The value of a side at a size where its sequences have these terms."""
    total = exact_value(side.free_part, size, range_.limits)
    for sequence, term in zip(side.sequences, terms, strict=True):
        total += exact_value(sequence.coefficient, size, range_.limits) * term
    return total


def _terms(
    measure: Measure, sized: SizedFamily, sizes: Sequence[Size], workers: Workers
) -> list[Fraction | None]:
    """The terms of a sequence at these sizes. A mean or a variance of no objects is None."""
    tables = [rows_at(part, sized, sizes, workers) for part in measure.power_sums]
    terms: list[Fraction | None] = []
    for rows in zip(*tables, strict=True):
        first, *sums = (row.get((), 0) for row in rows)
        if measure.kind not in MOMENTS:
            terms.append(Fraction(first))
        elif first == 0:
            terms.append(None)
        elif measure.kind == "mean":
            terms.append(Fraction(sums[0], first))
        else:
            terms.append(Fraction(sums[1], first) - Fraction(sums[0], first) ** 2)
    return terms


def _describe_difference(
    body: SequenceRelation,
    size: Size,
    left: tuple[RelationSide, Fraction],
    right: tuple[RelationSide, Fraction],
) -> Counterexample:
    """The counterexample at a size where two sides have these different values."""
    on_one_family = len({side.sized for side in body.sides if side.sequences}) == 1
    clauses = []
    for side, number in (left, right):
        on = "" if on_one_family or not side.sequences else f" on {side.sized}"
        name = side.text if side.sequences else "the formula"
        clauses.append(f"{name}{on} is {short_number_text(number)}")
    text = f"at {size}, {', and '.join(clauses)}"
    return Counterexample(text, n=size.n, k=size.k, values=(left[1], right[1]))
