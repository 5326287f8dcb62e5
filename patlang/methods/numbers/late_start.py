"""The n from which on a formula or a recurrence holds, when it fails only at first."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from patlang.algebra.formulas import formula as f
from patlang.methods.claim import Claim, Sides, SizeRange
from patlang.methods.enumeration.workers import Workers
from patlang.methods.verdicts.search_bounds import SMALL_N, sizes_to_test
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import PROVED, Counterexample, Verdict
from patlang.support.errors import PatlangError

# After a failure, so many further values of n are tested for the last one.
_LOOKAHEAD = 2 * SMALL_N
# A proof is tried only if so many values of n pass after the last failure.
_PASSES_BEFORE_PROOF = 3
# A proof may meet a later failure, and is then tried again, at most so many times in all.
_MOST_ATTEMPTS = 3


def with_holds_from(
    verdict: Verdict,
    claim: Claim,
    sides: Sides,
    first_failure: Callable[[Sequence[Size]], Counterexample | None],
    decide: Callable[[Claim], Verdict],
    workers: Workers,
) -> Verdict:
    """The verdict, with `holds_from` if it refutes the claim and the later sizes can be proved.

    The tables only suggest where to start: `first_failure` tests sizes in the order given. Then
    `decide` must prove the claim for every n from there on, whatever the claim's own bounds on n.
    """
    other_bounds = tuple(bound for bound in claim.range.bounds if f.variables(bound) != {"n"})
    failure = verdict.counterexample
    with suppress(PatlangError):
        for _ in range(_MOST_ATTEMPTS):
            if failure is None or failure.n is None:
                break
            after_failure = _range_from(failure.n + 1, other_bounds, claim)
            sizes = sizes_to_test(sides, after_failure, workers)
            sizes = [size for size in sizes if size.n <= failure.n + _LOOKAHEAD]
            last_failure = first_failure(sizes[::-1]) or failure
            start = (last_failure.n or 0) + 1
            if len({size.n for size in sizes if size.n >= start}) < _PASSES_BEFORE_PROOF:
                break
            later = decide(replace(claim, range=_range_from(start, other_bounds, claim)))
            # A proof that had to add a condition to the text is not one of this claim.
            if later.verdict == PROVED and later.claim == verdict.claim:
                return replace(verdict, holds_from=start)
            failure = later.counterexample
    return verdict


def _range_from(start: int, other_bounds: tuple[f.Bracket, ...], claim: Claim) -> SizeRange:
    is_late = f.Bracket(f.Variable("n"), ">=", f.Integer(start))
    return SizeRange((*other_bounds, is_late), claim.range.limits)
