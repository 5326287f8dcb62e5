"""From claims to verdicts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from patlang.methods import claim as c
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.naming import in_names_of
from patlang.methods.verdicts.ahead import done_ahead
from patlang.methods.verdicts.dispatch import exact_verdict, tested_verdict
from patlang.methods.verdicts.outcomes import undecided
from patlang.methods.verdicts.vacuity import empty_range
from patlang.output.results.verdict import Report, Verdict
from patlang.support.errors import GiveUpError, PatlangError
from patlang.support.meter import staged


def judge(claims: Sequence[c.Claim], options: Options) -> Report:
    verdicts: dict[int, Verdict] = {}
    # The identities that are left to search, by their family and maps. These share the work.
    left: dict[object, dict[int, tuple[c.Claim, c.Identity, str]]] = {}

    def begin(i: int, claim: c.Claim, workers: Workers) -> list[Verdict]:
        body = claim.body
        if error := empty_range(claim):
            return [undecided(claim, error)]
        if isinstance(found := exact_verdict(claim, workers), Verdict):
            return [found]
        if not isinstance(body, c.Identity):
            return [tested_verdict(claim, workers, found)]
        left.setdefault((body.family, body.maps), {})[i] = claim, body, found.cause
        return []

    def alone(i: int) -> Verdict:
        (verdict,) = begin(i, claims[i], Workers(options))
        return verdict

    verdicts |= done_ahead(alone, len(claims))
    with Workers(options) as workers:
        for i in staged("claims", [i for i in range(len(claims)) if i not in verdicts]):
            found = _attempt([claims[i]], partial(begin, i, claims[i], workers))
            verdicts.update(zip([i], found, strict=False))
        for group in staged("searches", left.values()):
            from patlang.methods.verdicts.identities import search_together

            search = partial(search_together, list(group.values()), workers)
            verdicts.update(zip(group, _attempt([claims[i] for i in group], search), strict=True))
    return Report(_in_own_names(claim, verdicts[i]) for i, claim in enumerate(claims))


def _in_own_names(claim: c.Claim, verdict: Verdict) -> Verdict:
    if verdict.reason is None:
        return verdict
    return replace(verdict, reason=in_names_of(claim.body, verdict.reason))


def _attempt(claims: Sequence[c.Claim], run: Callable[[], list[Verdict]]) -> list[Verdict]:
    """A limit leaves claims undecided. Any other error is the input's, and ends the run."""
    try:
        return run()
    except GiveUpError as error:
        return [undecided(claim, error) for claim in claims]
    except PatlangError as error:
        raise error.at(claims[0].span if len(claims) == 1 else None) from error.__cause__
