"""Identities and bijections that were found."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from patlang.output.escape import html_block, latex_text, markup_text, notebook_html
from patlang.output.results.verdict import PROVED, Report, Verdict
from patlang.output.results.written import share_preamble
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

    def _with_findings(self, findings: Iterable[Finding], summary: str | None = None) -> Findings:
        """The same result, with these findings in place of its own."""
        summary = summary or self.summary
        copy = Findings(findings, self.candidates, self.certain, summary, self.maps, self.premise)
        copy._maps_latex = self._maps_latex
        return copy

    def to_text(self, width: int | None = None) -> str:
        """The findings as the lines of a .pat file, each with its verdict in a comment."""
        remarks, notes = self._remarks_and_notes()
        lines = [self.maps] if self.maps else []
        for finding in self:
            lines.append(_with_comment(finding.claim, remarks.get(finding.claim, PROVED), width))
        lines += [wrap_claim(comment, width, "# ", "# ") for comment in [*notes, self.summary]]
        for block in self._proof_blocks():
            lines += ["", *(f"# {line}".rstrip() for line in block.splitlines())]
        return "\n".join(lines)

    def _proof_blocks(self) -> list[str]:
        """Each claim that has a proof in words with that proof, after what the proofs share."""
        preamble, proofs = share_preamble([finding.proof for finding in self])
        blocks = [preamble.text] if preamble else []
        for finding, proof in zip(self, proofs, strict=True):
            if proof is not None:
                blocks.append(f"{finding.claim}\n\n{proof}")
        return blocks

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
        preamble, proofs = share_preamble([finding.proof for finding in self])
        if not self._maps_latex and all(proof is None for proof in proofs):
            return super().to_latex()
        lines = [self._maps_latex, ""] if self._maps_latex else []
        if preamble:
            lines.append(preamble._as_paragraphs())
        for finding, proof in zip(self, proofs, strict=True):
            lines.append(_theorem(finding, self.maps))
            if proof is not None:
                lines += ["", proof.to_latex(), ""]
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        fields = super().to_json() | {"candidates": self.candidates, "certain": self.certain}
        if self.premise is not None:
            fields |= {"maps": self.maps, "premise": self.premise.to_json()}
        return fields

    def _repr_html_(self) -> str:
        maps = html_block(self.maps) if self.maps else ""
        table = self._grid().to_html() if self else ""
        return notebook_html(f"{maps}{table}<p>{markup_text(self.summary)}</p>")


def _theorem(finding: Verdict, maps: str) -> str:
    """A sentence for a finding. Only a map that was found has just had its families named."""
    if maps and not re.match(r"(bijection )?code\b", finding.claim):
        return _theorem_on_map(finding, maps)
    return f"It is {finding.verdict} that ${latex_claim(finding.claim)}$."


def _theorem_on_map(finding: Verdict, maps: str) -> str:
    """A proved claim as a sentence. It names no family that the first of the `maps` has named."""
    heading, _, _ = maps.partition("\n")
    name, _, families = heading.removeprefix("map ").partition(": ")
    source, _, target = families.partition(" -> ")
    symbol = latex_claim(name)
    if finding.claim == f"bijection {name} from {source} onto {target}":
        return f"The map ${symbol}$ is a bijection that preserves the size."
    if identity := re.fullmatch(rf"{name}\((.*)\) = (.*) on {re.escape(source)}", finding.claim):
        left, right = map(latex_claim, identity.groups())
        return f"The value of ${left}$ on any path $w$ is that of ${right}$ on ${symbol}(w)$."
    return f"It is proved that ${latex_claim(finding.claim)}$."


def _with_comment(claim: str, remark: str, width: int | None) -> str:
    """A claim as a .pat file has it, with a comment that goes below it if it does not fit."""
    text = wrap_claim(claim, width, hang="    ")
    comment = f"  # {remark}"
    _, _, last_line = text.rpartition("\n")
    if width is None or len(last_line + comment) <= width:
        return text + comment
    return text + "\n" + wrap_claim(remark, width, "    # ", "    # ")
