"""How the search for a proof in words gives up, and the length at which it does."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.output.prose import Paragraph, as_text
from patlang.support.errors import NotApplicableError

# In characters, about two pages. No one checks more than that with a pencil.
_LONGEST_PROOF = 7_000


def no_short_proof(why: str = "it has too many cases to follow by hand") -> NotApplicableError:
    """The error to raise. `why` ends the sentence "There is no short proof in words: ..."."""
    return NotApplicableError(why)


def as_short_text(paragraphs: Sequence[Paragraph]) -> str:
    """The paragraphs for a terminal. It gives up if they are too long to be worth reading."""
    text = as_text(paragraphs)
    if len(text) > _LONGEST_PROOF:
        raise no_short_proof()
    return text
