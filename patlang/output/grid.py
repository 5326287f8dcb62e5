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

from patlang.output.escape import (
    NOT_MATHEMATICS,
    latex_text,
    markup_text,
    printable,
    with_break_points,
)
from patlang.support.digits import integer_text, rational_text

# In digits of LaTeX's article class: a line, and the space between two columns.
_LINE = 68
_GUTTER = 2.5
# How much wider a formula is than the same characters as text.
_MATH_STRETCH = 1.3
# No column is wrapped to fewer characters than this.
_NARROWEST = 12
# The rows of a table that fit its page.
_PAGE = 40


@dataclass(frozen=True)
class MathCell:
    """A formula, as plain text and as math-mode LaTeX without the dollars."""

    text: str
    latex: str


Cell = str | int | Fraction | MathCell
# A column, from its header down.
_Column = tuple[Cell, ...]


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
        is_numeric = list(map(_is_numeric, columns))
        widths = list(map(_column_width, columns))
        rows = zip(*columns, strict=True)
        rule = ["-" * width for width in widths]
        for row in chain(islice(rows, 1), [rule], rows):
            for line in zip_longest(*map(_cell_lines, row), fillvalue=""):
                yield "  ".join(map(_pad, line, widths, is_numeric)).rstrip()

    def to_csv(self) -> str:
        """The table as CSV. Text that a spreadsheet would run is led by an apostrophe."""
        out = io.StringIO()
        rows = zip(*self._columns(), strict=True)
        csv.writer(out, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
        return out.getvalue()

    def pages(self, keys: int) -> list[Grid]:
        """A table of numbers in parts that each fit a page. All repeat the first `keys` columns."""
        columns = self._columns()
        widths = [max(len(_text(cell)) for cell in column) + _GUTTER for column in columns]
        room = _LINE - sum(widths[:keys])
        groups = self._column_groups(keys, widths)
        pages = []
        for group in groups:
            header, *rows = zip(*columns[:keys], *(columns[i] for i in group), strict=True)
            if len(groups) > 1:
                rows = [row for row in rows if set(row[keys:]) != {""}]
            # A number that is wider than the line takes several.
            lines_per_row = max(1, ceil(sum(widths[i] for i in group) / room))
            rows_per_page = max(1, _PAGE // lines_per_row)
            for start in range(0, max(1, len(rows)), rows_per_page):
                page_rows = rows[start : start + rows_per_page]
                pages.append(Grid(tuple(map(_text, header)), tuple(page_rows)))
        return pages

    def _column_groups(self, keys: int, widths: list[float]) -> list[list[int]]:
        """The indices of the columns after the keys, in groups that fit a line beside the keys."""
        groups: list[list[int]] = [[]]
        for i in range(keys, len(widths)):
            # Only in a triangle, whose columns are headed by numbers, does each stand alone.
            stands_alone = self.header[i].lstrip("-").isdigit()
            overflows = sum(widths[j] for j in [*range(keys), *groups[-1], i]) > _LINE
            if groups[-1] and stands_alone and overflows:
                groups.append([])
            groups[-1].append(i)
        return groups

    def to_latex(self, longtable: bool = False) -> str:
        """A `tabular`, or a `longtable` to run over pages. Long cells wrap to fit the line."""
        columns = self._columns()
        specifiers = _column_specifiers(columns)
        row_end = r" \\"
        latex_columns = []
        for column, specifier in zip(columns, specifiers, strict=True):
            alignment = ""
            if specifier.startswith("p"):
                alignment = r"\raggedright "
                # \raggedright takes over \\ in its cell.
                row_end = r" \tabularnewline"
            latex_columns.append([alignment + _latex_cell(cell) for cell in column])
        rows = [" & ".join(row) + row_end for row in zip(*latex_columns, strict=True)]
        environment = "longtable" if longtable else "tabular"
        preamble = "".join(specifiers) if specifiers else "l"
        head = [rf"\begin{{{environment}}}{{{preamble}}}", r"\hline", *rows[:1], r"\hline"]
        if longtable:
            head.append(r"\endhead")
        return "\n".join([*head, *rows[1:], r"\hline", rf"\end{{{environment}}}"])

    def to_html(self) -> str:
        html_columns = map(_html_column, self._columns())
        rows = [f"<tr>{''.join(row)}</tr>" for row in zip(*html_columns, strict=True)]
        head = [f"<table {NOT_MATHEMATICS}>", "<thead>", *rows[:1], "</thead><tbody>"]
        return "\n".join([*head, *rows[1:], "</tbody></table>"])

    def _columns(self) -> list[_Column]:
        return list(zip_longest(self.header, *self.rows, fillvalue=""))


def _is_numeric(column: _Column) -> bool:
    """Whether it has numbers, in at least half of the filled cells below its header."""
    numbers = sum(isinstance(cell, int | Fraction) for cell in column)
    filled = sum(cell != "" for cell in column[1:])
    return numbers > 0 and 2 * numbers >= filled


def _text(cell: Cell) -> str:
    if isinstance(cell, int | Fraction):
        return rational_text(cell)
    return cell.text if isinstance(cell, MathCell) else cell


def _cell_lines(cell: Cell) -> list[str]:
    """The lines of a cell, for a terminal."""
    # A large table is nearly all digits, which need not be searched for what is unprintable.
    if isinstance(cell, int):
        return [integer_text(cell)]
    return [printable(line) for line in _text(cell).split("\n")]


def _width(text: str) -> int:
    """The number of columns that `text` takes in a terminal."""
    if text.isascii():
        return len(text)
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def _column_width(column: _Column) -> int:
    """The width of a column in a terminal. Of its integers, only the extremes are spelt."""
    integers = [cell for cell in column if isinstance(cell, int)]
    cells: list[Cell] = [cell for cell in column if not isinstance(cell, int)]
    if integers:
        cells += [min(integers), max(integers)]
    return max((_width(line) for cell in cells for line in _cell_lines(cell)), default=0)


def _pad(text: str, width: int, align_right: bool) -> str:
    space = " " * (width - _width(text))
    return space + text if align_right else text + space


def _csv_cell(cell: Cell) -> str:
    text = re.sub(r"\r\n?", "\n", _text(cell))  # The writer quotes only its own line ending.
    # What starts so is a formula to a spreadsheet, unless it is a negative number.
    if re.match(r"\s*[-+=@]", text) and not re.fullmatch(r"-[0-9]+([./][0-9]+)?", text):
        return "'" + text
    return text


def _html_column(column: _Column) -> list[str]:
    alignment = "right" if _is_numeric(column) else "left"
    header, *cells = column
    body = [_html_cell(cell, "td", alignment) for cell in cells]
    return [_html_cell(header, "th", alignment), *body]


def _html_cell(cell: Cell, tag: str, alignment: str) -> str:
    text = "<br>".join(map(markup_text, _text(cell).split("\n")))
    content = f"<code>{text}</code>" if isinstance(cell, MathCell) else text
    return f'<{tag} style="text-align:{alignment}">{content}</{tag}>'


def _latex_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return latex_text(cell)
    if isinstance(cell, MathCell):
        return f"${cell.latex}$" if cell.latex else "${}$"
    return f"${with_break_points(_text(cell))}$"


def _typeset_width(cell: Cell) -> float:
    """About how many digits wide the cell is in LaTeX."""
    return len(cell.text) * _MATH_STRETCH if isinstance(cell, MathCell) else len(_text(cell))


def _column_specifiers(columns: list[_Column]) -> list[str]:
    """LaTeX's l, r or p for each column. Narrow ones keep their width; the rest share the line."""
    widths = [max(map(_typeset_width, column)) for column in columns]
    specifiers = ["r" if _is_numeric(column) else "l" for column in columns]
    room = _LINE - _GUTTER * len(columns)
    if sum(widths) <= room:
        return specifiers
    # A number is broken only if it would take up most of a line.
    widest_unwrapped = {"r": _LINE / 2, "l": _NARROWEST}
    wide = [i for i, width in enumerate(widths) if width > widest_unwrapped[specifiers[i]]]
    room -= sum(width for i, width in enumerate(widths) if i not in wide)
    # Square roots favour the longer columns without starving the shorter ones.
    weight = sum(widths[i] ** 0.5 for i in wide)
    for i in sorted(wide, key=widths.__getitem__):
        share = min(widths[i], max(_NARROWEST, room * widths[i] ** 0.5 / weight))
        specifiers[i] = rf"p{{{share / _LINE:.3f}\linewidth}}"
        room -= share
        weight -= widths[i] ** 0.5
    return specifiers
