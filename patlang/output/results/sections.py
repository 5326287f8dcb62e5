"""Verdicts for a page too narrow for their table: a paragraph each, under their section."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from patlang.output.escape import printable
from patlang.output.wrap import wrap_claim


class ReportRow(NamedTuple):
    """What a report says of one claim. The names of the fields head the columns of its table."""

    label: str
    verdict: str
    evidence: str
    claim: str


class _LabelParts(NamedTuple):
    """The label "Theorem 2.8 (12), as printed" has the section Theorem 2.8, and then the rest."""

    section: str
    rest: str


def list_by_section(rows: Iterable[ReportRow], width: int) -> str:
    """The rows under the headings of their sections, in lines of this width."""
    blocks = []
    for section, section_rows in groupby(rows, lambda row: _split_label(row.label).section):
        lines = [wrap_claim(section, width)] if section else []
        for row in section_rows:
            lines += _row_lines(row, width)
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def _row_lines(row: ReportRow, width: int) -> list[str]:
    """The verdict's first word beside the claim, and under the claim whatever else is known."""
    word, _, qualification = row.verdict.partition(", ")
    lead = f"  {word:7}  "
    indent = " " * len(lead)
    hang = indent + "    "
    name = _split_label(row.label).rest
    lines = [wrap_claim(f"{name}: {row.claim}" if name else row.claim, width, lead, hang)]
    remarks = [remark for remark in (qualification, row.evidence) if remark]
    if remarks:
        lines.append(wrap_claim(", ".join(remarks), width, indent, hang))
    return lines


def _split_label(label: str) -> _LabelParts:
    """The section ends with a number, before a comma, a colon or a parenthesis."""
    label = printable(label)
    parts = re.fullmatch(r"([^(]*?\d\w*)(?:[,:] | (?=\())(.*)", label)
    return _LabelParts(*parts.groups()) if parts else _LabelParts(label, "")
