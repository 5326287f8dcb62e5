"""A table as text, CSV, LaTeX or HTML."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice, zip_longest
from math import ceil

from patlang.output.escape import NOT_MATHEMATICS, breakable, latex_text, markup_text, printable
from patlang.support.digits import decimal, rational

# In digits of LaTeX's article class: a line, and the space between two columns.
_LINE, _GUTTER = 68, 2.5
# No column is wrapped to fewer characters than this.
_NARROWEST = 12
# The rows of a table that fit its page.
_PAGE = 40


@dataclass(frozen=True)
class Math:
    """A formula, as plain text and as math-mode LaTeX without the dollars."""

    text: str
    latex: str


Cell = str | int | Fraction | Math


@dataclass(frozen=True)
class Grid:
    """A table. Short rows are filled with empty cells. Only the CSV ends in a newline."""

    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]

    def to_text(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> Iterator[str]:
        """The text, a line at a time: the whole may have a billion digits."""
        columns = self._columns()
        numeric, widths = list(map(_is_numeric, columns)), list(map(_widest, columns))
        rows, rule = zip(*columns, strict=True), [["-" * size for size in widths]]
        for row in chain(islice(rows, 1), rule, rows):
            for line in zip_longest(*map(_lines, row), fillvalue=""):
                yield "  ".join(map(_pad, line, widths, numeric)).rstrip()

    def to_csv(self) -> str:
        """Text that a spreadsheet would run as a formula is led by an apostrophe."""
        out = io.StringIO()
        rows = zip(*self._columns(), strict=True)
        csv.writer(out, lineterminator="\n").writerows(map(_csv, row) for row in rows)
        return out.getvalue()

    def pages(self, keys: int) -> list[Grid]:
        """A table of numbers in parts that each fit a page. All repeat the first `keys` columns."""
        columns = self._columns()
        widths = [max(len(_text(cell)) for cell in column) + _GUTTER for column in columns]
        groups: list[list[int]] = [[]]
        for i in range(keys, len(columns)):
            # Only in a triangle, whose columns are headed by numbers, does each stand alone.
            alone = self.header[i].lstrip("-").isdigit()
            if (
                groups[-1]
                and alone
                and sum(widths[j] for j in [*range(keys), *groups[-1], i]) > _LINE
            ):
                groups.append([])
            groups[-1].append(i)
        pages = []
        for group in groups:
            header, *rows = zip(*columns[:keys], *(columns[i] for i in group), strict=True)
            rows = [row for row in rows if len(groups) == 1 or set(row[keys:]) != {""}]
            # A number that is wider than the line takes several.
            needed, room = sum(widths[i] for i in group), _LINE - sum(widths[:keys])
            step = max(1, _PAGE // max(1, ceil(needed / room)))
            pages += [
                Grid(tuple(map(_text, header)), tuple(rows[at : at + step]))
                for at in range(0, len(rows) or 1, step)
            ]
        return pages

    def to_latex(self, longtable: bool = False) -> str:
        """A `tabular`, or a `longtable` to run over pages. Long cells wrap to fit the line."""
        columns = self._columns()
        formats = _formats(columns)
        cells = [
            [r"\raggedright " * form.startswith("p") + _latex(cell) for cell in column]
            for column, form in zip(columns, formats, strict=True)
        ]
        # \raggedright takes over \\ in its cell.
        end = r" \tabularnewline" if any(form.startswith("p") for form in formats) else r" \\"
        rows = [" & ".join(row) + end for row in zip(*cells, strict=True)]
        name = "longtable" if longtable else "tabular"
        head = [rf"\begin{{{name}}}{{{''.join(formats) or 'l'}}}", r"\hline", *rows[:1], r"\hline"]
        return "\n".join(
            [*head, *[r"\endhead"] * longtable, *rows[1:], r"\hline", rf"\end{{{name}}}"]
        )

    def to_html(self) -> str:
        columns = self._columns()
        cells = [
            [_html(cell, "td" if i else "th", side) for i, cell in enumerate(column)]
            for column in columns
            for side in ["right" if _is_numeric(column) else "left"]
        ]
        rows = [f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True)]
        table = f"<table {NOT_MATHEMATICS}>"
        return "\n".join(
            [table, "<thead>", *rows[:1], "</thead><tbody>", *rows[1:], "</tbody></table>"]
        )

    def _columns(self) -> list[tuple[Cell, ...]]:
        """Each column, from its header down."""
        return list(zip_longest(self.header, *self.rows, fillvalue=""))


def _is_numeric(column: tuple[Cell, ...]) -> bool:
    numbers = sum(isinstance(cell, int | Fraction) for cell in column)
    return 0 < 2 * numbers >= sum(cell != "" for cell in column[1:])


def _text(cell: Cell) -> str:
    if isinstance(cell, int | Fraction):
        return rational(cell)
    return cell.text if isinstance(cell, Math) else cell


def _lines(cell: Cell) -> list[str]:
    """A large table is nearly all digits, which need not be searched for what is unprintable."""
    if isinstance(cell, int):
        return [decimal(cell)]
    return [printable(line) for line in _text(cell).split("\n")]


def _width(text: str) -> int:
    """The number of columns that `text` takes in a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c)
    )


def _widest(column: tuple[Cell, ...]) -> int:
    whole = [cell for cell in column if isinstance(cell, int)]
    cells: list[Cell] = [cell for cell in column if not isinstance(cell, int)]
    cells += [min(whole), max(whole)] if whole else []
    return max((_width(line) for cell in cells for line in _lines(cell)), default=0)


def _pad(text: str, width: int, right: bool) -> str:
    space = " " * (width - _width(text))
    return space + text if right else text + space


def _csv(cell: Cell) -> str:
    text = re.sub(r"\r\n?", "\n", _text(cell))  # The writer quotes only its own line ending.
    formula = re.match(r"\s*[-+=@]", text) and not re.fullmatch(r"-[0-9]+([./][0-9]+)?", text)
    return "'" + text if formula else text


def _html(cell: Cell, tag: str, side: str) -> str:
    text = "<br>".join(map(markup_text, _text(cell).split("\n")))
    inner = f"<code>{text}</code>" if isinstance(cell, Math) else text
    return f'<{tag} style="text-align:{side}">{inner}</{tag}>'


def _latex(cell: Cell) -> str:
    if isinstance(cell, str):
        return latex_text(cell)
    return f"${cell.latex or '{}'}$" if isinstance(cell, Math) else f"${breakable(_text(cell))}$"


def _formats(columns: list[tuple[Cell, ...]]) -> list[str]:
    """The column specifiers: narrow columns keep their width, and the others share what is left."""
    widths = [
        max(len(_text(cell)) * (1.3 if isinstance(cell, Math) else 1) for cell in column)
        for column in columns
    ]
    formats = ["r" if _is_numeric(column) else "l" for column in columns]
    room = _LINE - _GUTTER * len(columns)
    if sum(widths) <= room:
        return formats
    # A number is broken only if it would take up most of a line.
    wide = [i for i, w in enumerate(widths) if w > (_LINE / 2 if formats[i] == "r" else _NARROWEST)]
    room -= sum(w for i, w in enumerate(widths) if i not in wide)
    # Square roots favour the longer columns without starving the shorter ones.
    weight = sum(widths[i] ** 0.5 for i in wide)
    for i in sorted(wide, key=widths.__getitem__):
        share = min(widths[i], max(_NARROWEST, room * widths[i] ** 0.5 / weight))
        formats[i] = rf"p{{{share / _LINE:.3f}\linewidth}}"
        room -= share
        weight -= widths[i] ** 0.5
    return formats
