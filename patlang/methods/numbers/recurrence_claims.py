"""Verdicts on recurrences. A term of negative index is 0."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.obstacles import blame_obstacle
from patlang.algebra.formulas.zero_proofs import nonzero_points
from patlang.methods.claim import CELLS_PER_COMPARISON, Claim, RecurrenceClaim, SizeRange
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_if_covered, late_brackets, late_sizes
from patlang.methods.numbers.formula_induction import (
    as_known_sequence,
    size_with_fixed_k,
    substitute_fixed_k,
    true_sequence,
)
from patlang.methods.numbers.late_start import with_holds_from
from patlang.methods.order import first_answer
from patlang.methods.verdicts.outcomes import proved, refuted
from patlang.methods.verdicts.search_bounds import (
    SMALL_N,
    require_tables,
    rows_at,
    sizes_to_test,
    small_sizes,
)
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import short_number_text
from patlang.support.errors import GiveUpError, NotApplicableError

# For a range that starts later than this, a proof from here on is tried first.
_EARLY_START = 3 * SMALL_N
# Fewer sizes than this, as when the range fixes n, are worth the terms that they look ahead to.
_FEW_SIZES = 5


class _RecurrenceTest(NamedTuple):
    """The first failure of a recurrence on a table, if any, and the sizes that passed."""

    counterexample: Counterexample | None
    passed: list[Size]


def refute_on_small_sizes(claim: Claim, body: RecurrenceClaim, workers: Workers) -> Verdict | None:
    """Tests the recurrence at small sizes. Most false claims fail there, and need no algebra."""
    require_tables(body.sides, workers)
    sizes = small_sizes(body.sides, claim.range, workers)
    counterexample = _test_on_table(claim, body, sizes, 2 * SMALL_N, workers).counterexample
    return refuted(claim, counterexample) if counterexample else None


def by_reduction(claim: Claim, body: RecurrenceClaim, workers: Workers) -> Verdict:
    """Proves or refutes the claim by deciding whether the gap between its sides is always 0.

    The derived recurrence reduces each a(m) to a few terms, as that of m! reduces factorials.
    """
    require_tables(body.sides, workers)
    range_ = claim.range
    limits = range_.limits
    sequence = as_known_sequence(true_sequence(body.measure, body.size, range_), limits)
    gap = substitute_fixed_k(f.minus(body.left, body.right), range_)
    try:
        with blame_obstacle(f.minus(body.left, body.right)):
            for start in _starts_to_try(range_):
                points = nonzero_points(gap, [Cone.of(n=(start, 1))], limits, sequence)
                failing = sorted(size_with_fixed_k(point["n"], range_) for point in points)
                if not failing:
                    return proved(claim)
                in_range = list(filter(range_.admits, failing))
                if counterexample := _first_failure(claim, body, in_range, sequence.term):
                    return refuted(claim, counterexample)
            raise NotApplicableError("the recurrence fails at sizes that the range leaves out")
    except GiveUpError:
        if counterexample := _find_late_failure(claim, body, gap, sequence.term, workers):
            return refuted(claim, counterexample)
        raise


def decide_exactly(claim: Claim, body: RecurrenceClaim, workers: Workers) -> Verdict:
    """The verdict of the methods above. A refutation also says from where on the claim holds."""
    verdict = first_answer((refute_on_small_sizes, by_reduction), (claim, body), workers)
    if isinstance(verdict, GiveUpError):
        raise verdict

    def test(sizes: Sequence[Size]) -> Counterexample | None:
        last_index = max((size.n for size in sizes), default=0) + SMALL_N
        return _test_on_table(claim, body, list(sizes), last_index, workers).counterexample

    prove = partial(by_reduction, body=body, workers=workers)
    return with_holds_from(verdict, claim, body.sides, test, prove, workers)


EXACT_METHODS = (decide_exactly,)


def by_table(claim: Claim, body: RecurrenceClaim, workers: Workers, why: GiveUpError) -> Verdict:
    """Tests the recurrence up to a bound. `why` says why it was not proved."""
    gap = f.minus(body.left, body.right)
    sizes = sizes_to_test(body.sides, claim.range, workers, f.depth_of_sums(gap))
    last_index = max([0, *(size.n for size in sizes)])
    if len(sizes) < _FEW_SIZES:
        last_index += SMALL_N
    counterexample, passed = _test_on_table(claim, body, sizes, last_index, workers)
    if counterexample:
        return refuted(claim, counterexample)
    unreached = late_brackets(gap, claim.range, passed[-1]) if passed else []
    return checked_if_covered(claim, body.sides, passed, None, why.cause, workers, unreached)


def _starts_to_try(range_: SizeRange) -> Iterator[int]:
    """Values of n that the range does not go below. If an early one will do, that costs less."""
    for n in count():
        range_.limits.require("cells", CELLS_PER_COMPARISON * n, "the range starts too late")
        if range_.admits(size_with_fixed_k(n, range_)):
            yield n
            return
        if n == _EARLY_START:
            yield n


def _find_late_failure(
    claim: Claim,
    body: RecurrenceClaim,
    gap: f.Formula,
    term_at: Callable[[int], int],
    workers: Workers,
) -> Counterexample | None:
    """A failure where the `gap` changes its form, past the usual sizes; or then an earlier one."""
    usual = sizes_to_test(body.sides, claim.range, workers, f.depth_of_sums(gap))
    late = late_sizes(gap, claim.range, usual[-1]) if usual else []
    late_failure = _first_failure(claim, body, late, term_at)
    if late_failure is None:
        return None
    early_failure = _first_failure(claim, body, usual, term_at)
    return late_failure if early_failure is None else early_failure


def _test_on_table(
    claim: Claim, body: RecurrenceClaim, sizes: list[Size], last_index: int, workers: Workers
) -> _RecurrenceTest:
    """Tests the sizes in order, until one fails or needs a term past a(`last_index`)."""
    terms: list[int] = []

    def term_at(n: int) -> int:
        if n > last_index:
            raise IndexError
        if n >= len(terms):
            cells = CELLS_PER_COMPARISON * n
            claim.range.limits.require("cells", cells, "a term of the recurrence is too late")
            indices = range(len(terms), max(n, sizes[-1].n) + 1)
            missing = [size_with_fixed_k(index, claim.range) for index in indices]
            rows = rows_at(body.measure, body.sized, missing, workers)
            terms.extend(row.get((), 0) for row in rows)
        return terms[n] if n >= 0 else 0

    for i, size in enumerate(sizes):
        try:
            if counterexample := _first_failure(claim, body, [size], term_at):
                return _RecurrenceTest(counterexample, sizes[:i])
        except IndexError:
            return _RecurrenceTest(None, sizes[:i])
    return _RecurrenceTest(None, sizes)


def _first_failure(
    claim: Claim, body: RecurrenceClaim, sizes: Sequence[Size], term_at: Callable[[int], int]
) -> Counterexample | None:
    """The first of the sizes at which the sides differ, when a(n) is `term_at(n)`."""
    for size in sizes:
        point = {"n": size.n, "k": size.k or 0}
        left = evaluate(body.left, point, claim.range.limits, term_at)
        right = evaluate(body.right, point, claim.range.limits, term_at)
        if left != right:
            text = f"at {size}, the left side is {short_number_text(left)}"
            text += f" and the right {short_number_text(right)}"
            return Counterexample(text, n=size.n, k=size.k, values=(left, right))
    return None
