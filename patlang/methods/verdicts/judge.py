"""From claims to verdicts.

Each claim goes to its exact methods, and is tested up to a bound if none of them answers. The
identities that are left unproved are tested last, so that they can share one listing of objects.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from patlang.methods.claim import Claim, Identity
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.user_names import in_names_of
from patlang.methods.verdicts.dispatch import exact_verdict, tested_verdict
from patlang.methods.verdicts.outcomes import UnprovedIdentity, undecided
from patlang.methods.verdicts.parallel_claims import run_quick_tasks
from patlang.methods.verdicts.vacuity import empty_range_error
from patlang.output.results.verdict import Report, Verdict
from patlang.support.errors import GiveUpError, PatlangError
from patlang.support.meter import iterate_as_stage


def judge(claims: Sequence[Claim], options: Options) -> Report:
    """The verdicts on the claims, in their order.

    A limit leaves a claim undecided. Any other error is the input's, and ends the run.
    """

    def verdict_without_search(i: int) -> Verdict | None:
        outcome = _judge_or_defer(claims[i], Workers(options))
        return outcome if isinstance(outcome, Verdict) else None

    verdicts = run_quick_tasks(verdict_without_search, len(claims))
    # The unproved identities by their family and maps, and then by their place among the claims.
    groups: dict[object, dict[int, UnprovedIdentity]] = {}
    with Workers(options) as workers:
        for i in iterate_as_stage("claims", [i for i in range(len(claims)) if i not in verdicts]):
            outcome = _judge_within_limits(claims[i], workers)
            if isinstance(outcome, Verdict):
                verdicts[i] = outcome
            else:
                identity = outcome.identity
                groups.setdefault((identity.family, identity.maps), {})[i] = outcome
        for group in iterate_as_stage("searches", groups.values()):
            group_verdicts = _search_within_limits(list(group.values()), workers)
            verdicts.update(zip(group, group_verdicts, strict=True))
    return Report(_in_users_names(claim, verdicts[i]) for i, claim in enumerate(claims))


def _judge_or_defer(claim: Claim, workers: Workers) -> Verdict | UnprovedIdentity:
    """The verdict on a claim, unless it is an identity that has to be searched."""
    if error := empty_range_error(claim):
        return undecided(claim, error)
    outcome = exact_verdict(claim, workers)
    if isinstance(outcome, Verdict):
        return outcome
    if isinstance(claim.body, Identity):
        return UnprovedIdentity(claim, claim.body, outcome.cause)
    return tested_verdict(claim, workers, outcome)


def _judge_within_limits(claim: Claim, workers: Workers) -> Verdict | UnprovedIdentity:
    """The same as `_judge_or_defer`, but a limit leaves the claim undecided."""
    try:
        return _judge_or_defer(claim, workers)
    except GiveUpError as error:
        return undecided(claim, error)
    except PatlangError as error:
        raise error.at(claim.span) from error.__cause__


def _search_within_limits(group: Sequence[UnprovedIdentity], workers: Workers) -> list[Verdict]:
    """The verdicts from one search for all the identities. A limit leaves them all undecided."""
    from patlang.methods.verdicts.identities import search_together

    try:
        return search_together(group, workers)
    except GiveUpError as error:
        return [undecided(unproved.claim, error) for unproved in group]
    except PatlangError as error:
        span = group[0].claim.span if len(group) == 1 else None
        raise error.at(span) from error.__cause__


def _in_users_names(claim: Claim, verdict: Verdict) -> Verdict:
    """The verdict, with the names that the user wrote in its reason."""
    if verdict.reason is None:
        return verdict
    return replace(verdict, reason=in_names_of(claim.body, verdict.reason))
