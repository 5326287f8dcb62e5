"""Verdicts on recurrences. A term of negative index is 0."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.closed import nonzero_points
from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.obstacles import blaming
from patlang.methods.claim import CELLS_PER_COMPARISON, Claim, Range, RecurrenceClaim
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_numbers, late_brackets, late_sizes
from patlang.methods.numbers.induction import known, sequence_of, size_at, with_k
from patlang.methods.verdicts.bounds import GLANCE, require_tables, rows, tested_sizes
from patlang.methods.verdicts.outcomes import proved, refuted
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import abbreviated
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError


def at_a_glance(claim: Claim, body: RecurrenceClaim, workers: Workers) -> Verdict | None:
    require_tables(body.sides, workers)
    sizes = [size for size in tested_sizes(body.sides, claim.range, workers) if size.n <= GLANCE]
    found = _on_table(claim, body, sizes, 2 * GLANCE, workers)[0]
    return refuted(claim, found) if found else None


def by_reduction(claim: Claim, body: RecurrenceClaim, workers: Workers) -> Verdict:
    """The derived recurrence reduces each a(m) to a few terms, as that of m! reduces factorials."""
    require_tables(body.sides, workers)
    range_, limits = claim.range, claim.range.limits
    true = known(sequence_of(body.measure, body.size, range_), limits)
    gap = with_k(f.minus(body.left, body.right), range_)
    try:
        with blaming(f.minus(body.left, body.right)):
            for start in _starts(range_):
                points = nonzero_points(gap, [Cone.of(n=(start, 1))], limits, true)
                if not (sizes := sorted(size_at(point["n"], range_) for point in points)):
                    return proved(claim)
                if found := _failure(claim, body, list(filter(range_.admits, sizes)), true.term):
                    return refuted(claim, found)
            raise NotApplicableError("the recurrence fails at sizes that the range leaves out")
    except GiveUpError:
        usual = tested_sizes(body.sides, range_, workers, f.depth_of_sums(gap))
        late = late_sizes(gap, range_, usual[-1]) if usual else []
        if found := _failure(claim, body, late, true.term):
            return refuted(claim, _failure(claim, body, usual, true.term) or found)
        raise


def _starts(range_: Range) -> Iterator[int]:
    """Values of n that the range does not go below. If an early one will do, that costs less."""
    for n in count():
        range_.limits.require("cells", CELLS_PER_COMPARISON * n, "the range starts too late")
        if (first := range_.admits(size_at(n, range_))) or n == 3 * GLANCE:
            yield n
        if first:
            return


def on_a_table(claim: Claim, body: RecurrenceClaim, workers: Workers, why: PatlangError) -> Verdict:
    gap = f.minus(body.left, body.right)
    sizes = tested_sizes(body.sides, claim.range, workers, f.depth_of_sums(gap))
    # A few sizes, as the range may have fixed them, are worth the terms that they look ahead to.
    last = max([0, *(size.n for size in sizes)]) + GLANCE * (len(sizes) < 5)
    found, sizes = _on_table(claim, body, sizes, last, workers)
    if found:
        return refuted(claim, found)
    unreached = late_brackets(gap, claim.range, sizes[-1]) if sizes else []
    return checked_numbers(claim, body.sides, sizes, None, why.cause, workers, unreached)


def _on_table(
    claim: Claim, body: RecurrenceClaim, sizes: list[Size], last: int, workers: Workers
) -> tuple[Counterexample | None, list[Size]]:
    """The first failure, and the sizes tested: those that need no term past a(`last`)."""
    terms: list[int] = []

    def term(n: int) -> int:
        if n > last:
            raise IndexError
        if n >= len(terms):
            claim.range.limits.require(
                "cells", CELLS_PER_COMPARISON * n, "a term of the recurrence is too late"
            )
            wanted = [size_at(m, claim.range) for m in range(len(terms), max(n, sizes[-1].n) + 1)]
            terms.extend(row.get((), 0) for row in rows(body.measure, body.sized, wanted, workers))
        return terms[n] if n >= 0 else 0

    for i, size in enumerate(sizes):
        try:
            if found := _failure(claim, body, [size], term):
                return found, sizes[:i]
        except IndexError:
            return None, sizes[:i]
    return None, sizes


def _failure(
    claim: Claim, body: RecurrenceClaim, sizes: Sequence[Size], term: Callable[[int], int]
) -> Counterexample | None:
    for size in sizes:
        at = {"n": size.n, "k": size.k or 0}
        values = tuple(
            evaluate(own, at, claim.range.limits, term) for own in (body.left, body.right)
        )
        if values[0] != values[1]:
            left, right = map(abbreviated, values)
            text = f"at {size}, the left side is {left} and the right {right}"
            return Counterexample(text, n=size.n, k=size.k, values=values)
    return None


EXACT_METHODS = (at_a_glance, by_reduction)
