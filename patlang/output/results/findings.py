"""Identities and bijections that were found."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from patlang.output.escape import html_block, markup_text, notebook_html
from patlang.output.results.verdict import PROVED, Report, Verdict
from patlang.output.wrap import wrapped


@dataclass(frozen=True, repr=False)
class Finding(Verdict):
    """`terms` has each coefficient and term of the right side, or of the sum that is zero."""

    terms: tuple[tuple[int, str], ...] = ()

    def __str__(self) -> str:
        why = f" ({self.detail})" * (self.verdict != PROVED)
        return f"{self.claim}  # {self.verdict}{why}"

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"terms": [list(term) for term in self.terms]}


class Findings(Report):
    """A tuple of findings, true if it has any. As text it can stand in a .pat file.

    If it is `certain`, the `candidates` have no identity or relation that does not follow from it.
    For a bijection, `maps` is its definition, and `premise` the verdict on what was asked.
    """

    candidates: int
    certain: bool
    maps: str
    premise: Verdict | None
    _summary: str

    def __new__(
        cls,
        found: Iterable[Finding],
        candidates: int,
        certain: bool,
        summary: str,
        maps: str = "",
        premise: Verdict | None = None,
    ) -> Findings:
        self = super().__new__(cls, found)
        self.candidates, self.certain, self._summary = candidates, certain, summary
        self.maps, self.premise = maps, premise
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self), self.candidates, self.certain, self._summary, self.maps, self.premise

    def __bool__(self) -> bool:
        return len(self) > 0

    @property
    def summary(self) -> str:
        return self._summary

    def to_text(self, width: int | None = None) -> str:
        """Each reason why a finding is not proved stands once, in a numbered note."""
        checked = [own for own in self if own.verdict != PROVED]
        reasons = list(dict.fromkeys(own.reason for own in checked))
        remarks, comments = {}, []
        for number, reason in enumerate(reasons, 1):
            alike = [own for own in checked if own.reason == reason]
            # What they were tested on joins the note, if it is the same for all.
            shared = len({own._evidence for own in alike}) == 1
            note = f"Checked for {alike[0].detail}" if shared else f"Not proved: {reason}"
            comments.append(f"[{number}] {note}.")
            for own in alike:
                evidence = "" if shared else f" for {own._evidence}"
                remarks[own.claim] = f"{own.verdict}{evidence} [{number}]"
        lines = [self.maps] if self.maps else []
        lines += [_commented(own.claim, remarks.get(own.claim, PROVED), width) for own in self]
        lines += [wrapped(comment, width, "# ", "# ") for comment in [*comments, self.summary]]
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        found = super().to_json() | {"candidates": self.candidates, "certain": self.certain}
        if self.premise is not None:
            found |= {"maps": self.maps, "premise": self.premise.to_json()}
        return found

    def _repr_html_(self) -> str:
        maps = html_block(self.maps) if self.maps else ""
        table = self._grid().to_html() if self else ""
        return notebook_html(f"{maps}{table}<p>{markup_text(self.summary)}</p>")


def _commented(claim: str, remark: str, width: int | None) -> str:
    """A claim as a .pat file has it, with a comment that goes below it if it does not fit."""
    text = wrapped(claim, width, hang="    ")
    comment = f"  # {remark}"
    if width is None or len(text.rpartition("\n")[2] + comment) <= width:
        return text + comment
    return text + "\n" + wrapped(remark, width, "    # ", "    # ")
