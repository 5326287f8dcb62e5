"""Verdicts on lists of terms."""

from __future__ import annotations

from patlang.algebra.formulas import formula as f
from patlang.methods.claim import Claim, FormulaClaim, TermsClaim
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.counts import wrong_count
from patlang.methods.series.tabulate import obstacle
from patlang.methods.verdicts.bounds import GLANCE, rows
from patlang.methods.verdicts.outcomes import checked, refuted
from patlang.methods.verdicts.vacuity import admitted
from patlang.output.results.verdict import Verdict
from patlang.support.errors import LimitError, PatlangError

# So many sizes may be missing from the range within a list of terms.
_GAPS = 1_000


def on_a_table(claim: Claim, body: TermsClaim, workers: Workers, why: PatlangError) -> Verdict:
    """Every term is tested, unless objects must be listed for it past the user's own bound."""
    count, has_k, up_to = len(body.terms), body.measure.family.has_k, workers.options.up_to
    last = next(admitted(claim.range, has_k)).n + count
    for gaps in (0, _GAPS):
        if len(sizes := claim.range.sizes(last + gaps, 1 if has_k else None)[:count]) == count:
            break
    if len(sizes) < count:
        cause = f"there are {count} terms, and the range has only {len(sizes)}"
        raise PatlangError(cause, "widen the range; write a large number without commas")
    reason = "a list of terms says nothing of later sizes"
    if up_to is not None and obstacle(body.measure, workers):
        sizes = [size for size in sizes if size.n <= up_to]
        left = count - len(sizes)
        reason += f"; {left} of the {count} terms lie past the bound, untested" * bool(left)
    # An early slip in a long list is found without the work for the rest.
    done = 0
    while done < len(sizes):
        part = sizes[done : 4 * done + GLANCE]
        try:
            table = rows(body.measure, body.sized, part, workers)
        except LimitError as error:
            cause = f"the first {done} terms hold, but {error.cause}" if done else error.cause
            raise LimitError(cause, error.fix) from None
        for size, row, term in zip(part, table, body.terms[done:], strict=False):
            single = FormulaClaim(body.measure, body.size, term)
            plain = term == f.Integer(row.get((), 0))
            if not plain and (found := wrong_count(single, size, row, claim.range.limits)):
                return refuted(claim, found)
        done += len(part)
    return checked(claim, sizes, None, reason)


EXACT_METHODS = ()
