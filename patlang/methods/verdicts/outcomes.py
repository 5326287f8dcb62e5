"""The verdicts that every kind of claim can end in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from patlang.methods.claim import Claim, Identity, ranges_over_k
from patlang.methods.verdicts.vacuity import some_admitted_sizes, why_no_object_is_known
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import (
    CHECKED,
    PROVED,
    REFUTED,
    UNDECIDED,
    Counterexample,
    Verdict,
)
from patlang.support.errors import LimitError, PatlangError


class UnprovedIdentity(NamedTuple):
    """An identity that waits to be searched, with the reason why no exact method decided it."""

    claim: Claim
    identity: Identity
    reason: str


def proved(claim: Claim) -> Verdict:
    """The verdict on a claim that has been shown to hold at every size of its range."""
    return _verdict(claim, PROVED)


def proved_unless_vacuous(claim: Claim, family: Family) -> Verdict:
    """The verdict on a claim that has been shown to hold of each object of `family` in its range.

    It is `proved` if there is such an object, and otherwise `undecided`.
    """
    cause = why_no_object_is_known(family, claim.range)
    return undecided(claim, PatlangError(cause)) if cause else proved(claim)


def refuted(claim: Claim, counterexample: Counterexample, holds_from: int | None = None) -> Verdict:
    """The verdict on a false claim. `holds_from` is an n from which on it is proved, if any."""
    return _verdict(claim, REFUTED, counterexample=counterexample, holds_from=holds_from)


def refuted_at_random(claim: Claim, counterexample: Counterexample) -> Verdict:
    """The verdict on a claim that fails on an object which was drawn, and not met in order."""
    text = f"{counterexample.description}; it was found at random, and may not be the smallest"
    return refuted(claim, replace(counterexample, description=text))


def refuted_by_design(claim: Claim, counterexample: Counterexample) -> Verdict:
    """The verdict on a claim that fails on an object which was sought for its long pattern."""
    origin = "it was built to test a long pattern, and may not be the smallest"
    text = f"{counterexample.description}; {origin}"
    return refuted(claim, replace(counterexample, description=text))


def checked(claim: Claim, sizes: Sequence[Size], objects: int | None, reason: str) -> Verdict:
    """The verdict on a claim that passed its tests at `sizes`; `reason` says why it is not proved.

    `objects` is how many were tested, if that is known. If nothing was, the claim is undecided.
    """
    if not sizes or objects == 0:
        cause = f"no object in the range is within the bounds searched, and {reason}"
        advice = advice_to_raise_bounds(claim, to_first_size=not sizes)
        return undecided(claim, PatlangError(cause, advice))
    largest_k = max((size.k for size in sizes if size.k), default=None)
    return _verdict(claim, CHECKED, reason=reason, up_to=sizes[-1].n, k=largest_k, objects=objects)


def checked_numerically(claim: Claim, reason: str) -> Verdict:
    """The verdict on an asymptotic claim whose numbers agree, but were not compared exactly."""
    return _verdict(claim, CHECKED, reason=reason)


def undecided(claim: Claim, error: PatlangError) -> Verdict:
    """The verdict on a claim that is neither decided nor tested enough. The error says why."""
    reason = f"{error.cause}; {error.fix}" if error.fix else error.cause
    return _verdict(claim, UNDECIDED, reason=reason, hit_limit=isinstance(error, LimitError))


def advice_to_raise_bounds(claim: Claim, to_first_size: bool = False) -> str:
    """The advice to search further: if asked, just as far as the first size of the range."""
    has_k = ranges_over_k(claim)
    advice = "raise the bounds, as with --up-to"
    first = next(some_admitted_sizes(claim.range, has_k), None) if to_first_size else None
    if first is None:
        return f"{advice} and -k" if has_k else advice
    if has_k and not claim.range.fixed_k:
        return f"{advice} {first.n} and -k {first.k}"
    return f"{advice} {first.n}"


def _verdict(claim: Claim, verdict: str, **details: Any) -> Verdict:
    return Verdict(claim.label, claim.text, verdict, claim.refute, **details)
