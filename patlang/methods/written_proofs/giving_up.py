"""The error by which the search for a proof in words gives up."""

from __future__ import annotations

from patlang.support.errors import NotApplicableError


def no_short_proof(why: str = "it has too many cases to follow by hand") -> NotApplicableError:
    """The error to raise. `why` ends the sentence "There is no short proof in words: ..."."""
    return NotApplicableError(why)
