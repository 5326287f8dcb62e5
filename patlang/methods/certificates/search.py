"""The search for the proof of one claim, which the checker confirms before it is written."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from patlang import recheck
from patlang.methods.certificates.claims import ClaimTables, ProofGoal
from patlang.methods.certificates.statement import Definitions
from patlang.methods.certificates.tables import TableFinder
from patlang.methods.certificates.work import metered
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.limits import Limits

# A claim that fails only for the smallest n is proved from one of these on, whatever its range.
_STARTS = (1, 2, 4, 9)


class FoundProof(NamedTuple):
    # Its entry in a certificate.
    entry: dict[str, Any]
    # For a proof in words: what it shows to be 0, and what found its tables.
    goals: list[ProofGoal]
    finder: TableFinder


def find_proof(claim: str, definitions: Sequence[str], limits: Limits) -> FoundProof:
    """A proof that the checker has confirmed. It gives up if it finds none."""
    conditions = _Conditions()
    with metered(limits) as meter:
        for using in conditions.choices():
            finder = TableFinder(Definitions(definitions), limits)
            attempt = ClaimTables(claim, using, finder)
            try:
                attempt.find()
            except GiveUpError as error:
                if meter.left < 0:
                    raise
                failure = error
                conditions.offered = attempt.offered
                conditions.untestable |= finder.untestable
            else:
                return FoundProof(confirmed(entry_of(claim, using, finder)), attempt.goals, finder)
    raise failure


def entry_of(claim: str, using: Sequence[str], finder: TableFinder) -> dict[str, Any]:
    """The entry of a claim whose tables the finder has found."""
    definitions = [str(line) for line in finder.names.used_lines()]
    return {"claim": claim, "definitions": definitions, "using": using, "tables": finder.tables}


def confirmed(entry: dict[str, Any]) -> dict[str, Any]:
    """The entry, once the checker has confirmed it as it will stand in the file."""
    try:
        recheck.confirm(json.loads(json.dumps(entry)))
    except recheck.RejectedError as error:
        raise NotApplicableError(str(error)) from None
    return entry


class _Conditions:
    """What the attempts so far have shown of a claim's conditions."""

    def __init__(self) -> None:
        self.offered: dict[str, str] = {}
        self.untestable: set[str] = set()

    def choices(self) -> Iterator[list[str]]:
        """The conditions to use. Each one multiplies the cases, so the fewest are tried first."""
        tried: list[list[str]] = [[]]
        yield []
        on_size = [text for text in self.offered if text.startswith("n ")]
        restrictions = [text for text in self.offered if text not in on_size]
        bounds = (re.fullmatch(r"n >=? (\d+)(\*1)?", text) for text in on_size)
        least = max((int(bound[1]) for bound in bounds if bound), default=0)
        earlier_starts = [[f"n >= {start}"] for start in _STARTS if start < least]
        for sizes in ([], *earlier_starts, on_size):
            # An attempt may find that a condition has no guard, and is then made without it.
            while (using := self._testable(restrictions + sizes)) not in tried:
                tried.append(using)
                yield using

    def _testable(self, conditions: list[str]) -> list[str]:
        return [text for text in conditions if self.offered.get(text) not in self.untestable]
