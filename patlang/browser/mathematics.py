"""Tables, series and proofs as data for the page. Formulas are LaTeX, which KaTeX typesets."""

from __future__ import annotations

import re
from typing import TypedDict

from patlang.algebra.sequences.leading_term import Asymptotics
from patlang.output.displays import as_array, system_lines
from patlang.output.grid import Cell, Grid, MathCell
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.written import WrittenProof
from patlang.output.typeset import typeset
from patlang.output.typeset_claims import latex_claim
from patlang.output.typeset_series import asymptotics_lines
from patlang.support.digits import rational_text

# The page shows so many rows of a table. The files that it saves have them all.
_MOST_ROWS = 500

_FORMULA = re.compile(r"(?<!\\)\$((?:\\.|[^$\\])*)\$")
_DISPLAY = re.compile(r"\{\\par\\nobreak\\raggedright\\leftskip=(\d+)em.*?\\noindent (.*)\\par\}")
_LAYOUT_COMMAND = re.compile(r"\\(sloppy|par|smallskip|noindent|allowbreak)\b(\{\}| )?")
_ESCAPED_CHARACTER = re.compile(r"\{([][*`])\}|\\([#$%&_{}])")


class TableData(TypedDict):
    """The cells of a table as text, with the number of rows that are not shown."""

    header: list[str]
    rows: list[list[str]]
    rows_left_out: int


class SeriesLine(TypedDict):
    """One thing that is known of a series: a formula, or words, or both."""

    name: str
    latex: str | None
    text: str


class Series(TypedDict):
    """A generating function. `status` is one word, and `evidence` all that stands behind it."""

    status: str
    evidence: str
    legend: str
    lines: list[SeriesLine]
    latex: str


class ProofParagraph(TypedDict):
    """Words and formulas in turn, starting with words. A display has a `depth` above 0."""

    depth: int
    pieces: list[str]


class Proof(TypedDict):
    """A proof in words, or why there is none. Without `paragraphs`, the page shows its `text`."""

    exists: bool
    paragraphs: list[ProofParagraph] | None
    text: str
    latex: str


def table_data(grid: Grid) -> TableData:
    rows = [[_cell_text(cell) for cell in row] for row in grid.rows[:_MOST_ROWS]]
    return TableData(header=list(grid.header), rows=rows, rows_left_out=len(grid.rows) - len(rows))


def series_data(function: GeneratingFunction) -> Series:
    """A generating function as the page shows it, with a line for each of its forms."""
    formulas = {}
    if function._system:
        formulas["system"] = as_array(system_lines(function._system))
    if function._short_form:
        formulas["closed form"] = f"G = {typeset(function._short_form)}"
    if function._short_equation:
        formulas["equation"] = f"{typeset(function._short_equation)} = 0"
    formulas["series"] = rf"G = {typeset(function._first_terms)} + \cdots"
    if function.recurrence:
        formulas["recurrence"] = latex_claim(function.recurrence, breaks=False)
    lines = [SeriesLine(name=name, latex=latex, text="") for name, latex in formulas.items()]
    if function._asymptotics:
        lines.append(_asymptotics_line(function._asymptotics))
    for name, why in function.omitted.items():
        lines.append(SeriesLine(name=name, latex=None, text=f"not derived: {why}"))
    return Series(
        status=function.status,
        evidence=function._status_in_full,
        legend=function._legend,
        lines=lines,
        latex=function.to_latex(),
    )


def proof_data(proof: WrittenProof) -> Proof:
    return Proof(
        exists=bool(proof),
        paragraphs=_paragraphs(proof._latex) if proof else None,
        text=proof.text,
        latex=proof.to_latex(),
    )


def _asymptotics_line(asymptotics: Asymptotics) -> SeriesLine:
    """The leading term at each residue of n, and which of its numbers are rounded."""
    numbers = [asymptotics.growth, *asymptotics.constants.values()]
    is_rounded = any(number.is_rounded for number in numbers)
    return SeriesLine(
        name="asymptotics",
        latex=as_array(asymptotics_lines("a(n)", asymptotics)),
        text="The decimals are rounded." if is_rounded else "",
    )


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, MathCell):
        return cell.text
    return cell if isinstance(cell, str) else rational_text(cell)


def _paragraphs(latex: str) -> list[ProofParagraph] | None:
    """The paragraphs of a proof's LaTeX; or None, if its words have a command not known here."""
    paragraphs = []
    for line in latex.split("\n"):
        depth = 0
        if display := _DISPLAY.fullmatch(line):
            indent, line = display.groups()
            depth = int(indent) // 2
        pieces = _FORMULA.split(line)
        for i in range(0, len(pieces), 2):
            words = _LAYOUT_COMMAND.sub("", pieces[i]).replace("~", "\N{NO-BREAK SPACE}")
            if "\\" in _ESCAPED_CHARACTER.sub("", words):
                return None
            pieces[i] = _ESCAPED_CHARACTER.sub(r"\1\2", words)
        paragraphs.append(ProofParagraph(depth=depth, pieces=pieces))
    return paragraphs
