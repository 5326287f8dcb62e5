"""Identities and bijections that were found."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from patlang.output.escape import html_block, latex_text, markup_text, notebook_html
from patlang.output.results.verdict import PROVED, Report, Verdict
from patlang.output.typeset_claims import latex_claim
from patlang.output.wrap import wrap_claim


@dataclass(frozen=True, repr=False)
class Finding(Verdict):
    """A claim that a search has discovered, with its verdict.

    `terms` has each coefficient and term of the right side, or of the sum that is zero.
    """

    terms: tuple[tuple[int, str], ...] = ()

    def __str__(self) -> str:
        if self.verdict == PROVED:
            return f"{self.claim}  # {self.verdict}"
        return f"{self.claim}  # {self.verdict} ({self.detail})"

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
    # The definition of `maps` for a paper.
    _maps_latex: str = ""

    def __new__(
        cls,
        findings: Iterable[Finding],
        candidates: int,
        certain: bool,
        summary: str,
        maps: str = "",
        premise: Verdict | None = None,
    ) -> Findings:
        self = super().__new__(cls, findings)
        self.candidates = candidates
        self.certain = certain
        self._summary = summary
        self.maps = maps
        self.premise = premise
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self), self.candidates, self.certain, self._summary, self.maps, self.premise

    def __bool__(self) -> bool:
        return len(self) > 0

    @property
    def summary(self) -> str:
        return self._summary

    def to_text(self, width: int | None = None) -> str:
        """The findings as the lines of a .pat file, each with its verdict in a comment."""
        remarks, notes = self._remarks_and_notes()
        lines = [self.maps] if self.maps else []
        for finding in self:
            lines.append(_with_comment(finding.claim, remarks.get(finding.claim, PROVED), width))
        lines += [wrap_claim(comment, width, "# ", "# ") for comment in [*notes, self.summary]]
        return "\n".join(lines)

    def _remarks_and_notes(self) -> tuple[dict[str, str], list[str]]:
        """A remark on each claim that is not proved, and a numbered note for each reason why."""
        by_reason: dict[str | None, list[Verdict]] = {}
        for finding in self:
            if finding.verdict != PROVED:
                by_reason.setdefault(finding.reason, []).append(finding)
        remarks = {}
        notes = []
        for number, (reason, findings) in enumerate(by_reason.items(), 1):
            # What they were tested on joins the note, if it is the same for all.
            same_evidence = len({finding._evidence for finding in findings}) == 1
            if same_evidence:
                notes.append(f"[{number}] Checked for {findings[0].detail}.")
            else:
                notes.append(f"[{number}] Not proved: {reason}.")
            for finding in findings:
                evidence = "" if same_evidence else f" for {finding._evidence}"
                remarks[finding.claim] = f"{finding.verdict}{evidence} [{number}]"
        return remarks, notes

    def to_latex(self) -> str:
        """A table of the identities; or the rules of a bijection, and what is proved of it."""
        if not self:
            return latex_text(self.summary)
        if not self._maps_latex:
            return super().to_latex()
        return "\n".join([self._maps_latex, "", *map(_theorem_on_map, self)])

    def to_json(self) -> dict[str, Any]:
        fields = super().to_json() | {"candidates": self.candidates, "certain": self.certain}
        if self.premise is not None:
            fields |= {"maps": self.maps, "premise": self.premise.to_json()}
        return fields

    def _repr_html_(self) -> str:
        maps = html_block(self.maps) if self.maps else ""
        table = self._grid().to_html() if self else ""
        return notebook_html(f"{maps}{table}<p>{markup_text(self.summary)}</p>")


def _theorem_on_map(finding: Verdict) -> str:
    """A sentence for a proved claim about a map whose source and target have just been named."""
    if bijection := re.fullmatch(r"bijection (\S+) from (.*)", finding.claim):
        name, families = bijection.groups()
        if " size " not in families and " for " not in families:
            return f"The map ${latex_claim(name)}$ is a bijection that preserves the size."
    identity = re.fullmatch(r"(\w+)\((.*)\) = (.*?) on (?!.* for ).*", finding.claim)
    if identity:
        name, left, right = map(latex_claim, identity.groups())
        return f"The value of ${left}$ on any path $w$ is that of ${right}$ on ${name}(w)$."
    return f"It is proved that ${latex_claim(finding.claim)}$."


def _with_comment(claim: str, remark: str, width: int | None) -> str:
    """A claim as a .pat file has it, with a comment that goes below it if it does not fit."""
    text = wrap_claim(claim, width, hang="    ")
    comment = f"  # {remark}"
    _, _, last_line = text.rpartition("\n")
    if width is None or len(last_line + comment) <= width:
        return text + comment
    return text + "\n" + wrap_claim(remark, width, "    # ", "    # ")
