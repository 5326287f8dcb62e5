"""The verdicts that every kind of claim can end in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from patlang.methods.claim import Claim, families
from patlang.methods.verdicts.vacuity import admitted, emptiness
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


def proved(claim: Claim) -> Verdict:
    return _verdict(claim, PROVED)


def proved_on(claim: Claim, family: Family) -> Verdict:
    """For a claim that holds of each object of `family`, of which there may be none."""
    cause = emptiness(family, claim.range)
    return undecided(claim, PatlangError(cause)) if cause else proved(claim)


def refuted(claim: Claim, found: Counterexample, holds_from: int | None = None) -> Verdict:
    return _verdict(claim, REFUTED, counterexample=found, holds_from=holds_from)


def checked(claim: Claim, sizes: Sequence[Size], objects: int | None, reason: str) -> Verdict:
    """If nothing was tested, nothing was checked."""
    if not sizes or objects == 0:
        cause = f"no object in the range is within the bounds searched, and {reason}"
        return undecided(claim, PatlangError(cause, wider_bounds(claim, to_first_size=not sizes)))
    k = max(size.k or 0 for size in sizes) or None
    return _verdict(claim, CHECKED, reason=reason, up_to=sizes[-1].n, k=k, objects=objects)


def wider_bounds(claim: Claim, to_first_size: bool = False) -> str:
    """The advice to search further: if asked, just as far as the first size of the range."""
    has_k = any(family.has_k for family in families(claim.body))
    if to_first_size and (first := next(admitted(claim.range, has_k), None)):
        k = f" and -k {first.k}" if has_k and not claim.range.fixed_k else ""
        return f"raise the bounds, as with --up-to {first.n}{k}"
    return "raise the bounds, as with --up-to" + " and -k" * has_k


def undecided(claim: Claim, error: PatlangError) -> Verdict:
    reason = error.cause + (f"; {error.fix}" if error.fix else "")
    return _verdict(claim, UNDECIDED, reason=reason, hit_limit=isinstance(error, LimitError))


def _verdict(claim: Claim, verdict: str, **details: Any) -> Verdict:
    return Verdict(claim.label, claim.text, verdict, claim.refute, **details)
