"""The verdict on a claim with parameters, from the verdicts on its values."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from patlang.algebra.formulas.phrase import extend_phrase
from patlang.methods.claim import Claim, ForEachValue, Instance
from patlang.methods.user_names import in_names_of
from patlang.methods.verdicts.outcomes import proved, refuted, undecided
from patlang.methods.verdicts.vacuity import empty_range_error
from patlang.output.results.verdict import CHECKED, PROVED, UNDECIDED, Verdict, spell_parameters
from patlang.support.errors import GiveUpError, PatlangError
from patlang.support.meter import iterate_as_stage


def judge_each_value(
    claim: Claim, body: ForEachValue, judge_instance: Callable[[Claim], Verdict]
) -> Verdict:
    """The claim is refuted if it is at one value, and proved if it is at all there are.

    A value at which the range has no size says nothing, and is passed over.
    """
    outcomes: list[tuple[Instance, Verdict]] = []
    for instance in iterate_as_stage("claims", body.instances):
        if empty_range_error(instance.claim) and instance.claim.range.thresholds:
            continue
        verdict = _verdict_at(instance, judge_instance)
        if failure := verdict.counterexample:
            description = f"for {spell_parameters([instance.values])}: {failure.description}"
            return refuted(
                claim, replace(failure, description=description, parameters=instance.values)
            )
        if body.endless and verdict.hit_limit and outcomes:
            # Larger values would only cost more.
            break
        outcomes.append((instance, verdict))
    if not outcomes:
        return undecided(claim, PatlangError("no size is in the range at any value tried"))
    return _combine(_with_added_bounds(claim, outcomes), body.endless, outcomes)


def _with_added_bounds(claim: Claim, outcomes: Sequence[tuple[Instance, Verdict]]) -> Claim:
    """The claim with each bound, such as p >= 0, that a method added to its text at some value."""
    bounds = {
        bound
        for instance, verdict in outcomes
        for bound in re.findall(r"\w+ >= 0", verdict.claim.removeprefix(instance.claim.text))
    }
    if not bounds:
        return claim
    *_, last_keyword = re.findall(r"\b(?:on|for|where)\b", claim.text)
    separator = ", " if last_keyword == "for" else " for "
    return replace(claim, text=extend_phrase(claim.text, separator + ", ".join(sorted(bounds))))


def _verdict_at(instance: Instance, judge_instance: Callable[[Claim], Verdict]) -> Verdict:
    """The verdict on a claim at one value of its parameters. An error names that value."""
    claim = instance.claim
    try:
        range_error = empty_range_error(claim)
        return undecided(claim, range_error) if range_error else judge_instance(claim)
    except GiveUpError as error:
        return undecided(claim, error)
    except PatlangError as error:
        cause = f"for {spell_parameters([instance.values])}: {error.cause}"
        raise PatlangError(cause, error.fix, error.span) from error.__cause__


def _combine(
    claim: Claim, endless: Sequence[str], outcomes: Sequence[tuple[Instance, Verdict]]
) -> Verdict:
    """The verdict on a claim that none of these values refutes: the weakest of theirs."""
    proved_for = tuple(instance.values for instance, one in outcomes if one.verdict == PROVED)
    checks = [(instance, one) for instance, one in outcomes if one.verdict == CHECKED]
    open_ones = [(instance, one) for instance, one in outcomes if one.verdict == UNDECIDED]
    if not (endless or checks or open_ones):
        return proved(claim)
    reasons = []
    if endless:
        reasons.append(f"the range may have endlessly many values of {', '.join(endless)}")
    for instance, verdict in (open_ones or checks)[:1]:
        cause = in_names_of(instance.claim.body, verdict.reason or "")
        reasons.append(f"for {spell_parameters([instance.values])}, {cause}")
    if proved_for:
        reasons.append(f"it is proved at every n for {spell_parameters(proved_for)}")
    return Verdict(
        claim.label,
        claim.text,
        UNDECIDED if open_ones else CHECKED,
        claim.refute,
        reason="; ".join(reasons),
        up_to=min((one.up_to for _, one in checks if one.up_to is not None), default=None),
        k=min((one.k for _, one in checks if one.k is not None), default=None),
        hit_limit=any(one.hit_limit for _, one in open_ones),
        proved_for=proved_for,
        checked_for=tuple(instance.values for instance, _ in checks),
    )
