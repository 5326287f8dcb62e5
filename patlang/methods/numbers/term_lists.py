"""Verdicts on lists of terms, such as count = 1, 1, 2, 5, 14."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.algebra.formulas import formula as f
from patlang.methods.claim import Claim, FormulaClaim, TermsClaim
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.row_comparison import find_wrong_count
from patlang.methods.series.tabulate import why_must_list
from patlang.methods.verdicts.outcomes import checked, refuted
from patlang.methods.verdicts.search_bounds import SMALL_N, rows_at
from patlang.methods.verdicts.vacuity import some_admitted_sizes
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.errors import GiveUpError, LimitError, PatlangError

# So many sizes may be missing from the range within a list of terms.
_MOST_SKIPPED_SIZES = 1_000

# A list of terms says nothing of later sizes, so it is never proved.
EXACT_METHODS = ()


def by_table(claim: Claim, body: TermsClaim, workers: Workers, why: GiveUpError) -> Verdict:
    """Tests every term, unless objects must be listed for it past the user's own bound."""
    sizes = _sizes_of_terms(claim, body)
    reason = "a list of terms says nothing of later sizes"
    up_to = workers.options.up_to
    if up_to is not None and why_must_list(body.measure, workers):
        sizes = [size for size in sizes if size.n <= up_to]
        untested = len(body.terms) - len(sizes)
        if untested:
            reason += f"; {untested} of the {len(body.terms)} terms lie past the bound, untested"
    if counterexample := _first_wrong_term(claim, body, sizes, workers):
        return refuted(claim, counterexample)
    return checked(claim, sizes, None, reason)


def _sizes_of_terms(claim: Claim, body: TermsClaim) -> list[Size]:
    """The first sizes of the range, one for each term."""
    count = len(body.terms)
    has_k = body.measure.family.has_k
    last_n = next(some_admitted_sizes(claim.range, has_k)).n + count
    for skipped in (0, _MOST_SKIPPED_SIZES):
        sizes = claim.range.sizes(last_n + skipped, 1 if has_k else None)
        if len(sizes) >= count:
            return sizes[:count]
    cause = f"there are {count} terms, and the range has only {len(sizes)}"
    raise PatlangError(cause, "widen the range; write a large number without commas")


def _first_wrong_term(
    claim: Claim, body: TermsClaim, sizes: Sequence[Size], workers: Workers
) -> Counterexample | None:
    """Compares the terms in growing stretches, so that an early slip costs little to find."""
    done = 0
    while done < len(sizes):
        stretch = sizes[done : 4 * done + SMALL_N]
        try:
            rows = rows_at(body.measure, body.sized, stretch, workers)
        except LimitError as error:
            cause = f"the first {done} terms hold, but {error.cause}" if done else error.cause
            raise LimitError(cause, error.fix) from None
        for size, row, term in zip(stretch, rows, body.terms[done:], strict=False):
            if term == f.Integer(row.get((), 0)):
                continue
            term_as_formula = FormulaClaim(body.measure, body.size, term)
            if counterexample := find_wrong_count(term_as_formula, size, row, claim.range.limits):
                return counterexample
        done += len(stretch)
    return None
