r"""Pictures as plain text.

     /\/\
    /    \/\
    UUDUDDUD
     [=]      UDU (1)

An occurrence is `[==]`, or `#` if it has one column; dots stand under the letters that it skips.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

from patlang.output.escape import printable
from patlang.output.pictures.panels import (
    Mark,
    Panel,
    PathPanel,
    Stroke,
    WordPanel,
    mark_legend,
    rows_of_marks,
)
from patlang.support.digits import integer_text

# Panels that together are wider than this go one above the other.
_SIDE_BY_SIDE = 80

# Lines by their distance below the line of letters.
_Block = dict[int, str]


def draw_as_text(panels: Sequence[Panel], arrow: str) -> str:
    """The panels side by side, or one above another if they are too wide, joined by arrows."""
    blocks = [_draw_panel(panel) for panel in panels]
    widths = [max(map(len, block.values())) for block in blocks]
    shaft = f"--{printable(arrow)}-->"
    gap_width = len(shaft) + 4
    if sum(widths) + gap_width * (len(blocks) - 1) > _SIDE_BY_SIDE:
        texts = ("\n".join(block[row].rstrip() for row in sorted(block)) for block in blocks)
        return f"\n\n{shaft}\n\n".join(texts)
    lines = []
    for row in sorted({row for block in blocks for row in block}):
        gap = shaft.center(gap_width) if row == 0 else " " * gap_width
        pairs = zip(blocks, widths, strict=True)
        lines.append(gap.join(block.get(row, "").ljust(width) for block, width in pairs).rstrip())
    return "\n".join(lines)


def _draw_panel(panel: Panel) -> _Block:
    """The drawing of an object, its steps or letters below that, and then its marks."""
    if isinstance(panel, PathPanel):
        names = [printable(stroke.name).ljust(stroke.columns) for stroke in panel.strokes]
        gap = ""
        drawing = _draw_path(panel)
    else:
        names = [integer_text(letter) for letter in panel.letters]
        gap = " "
        drawing = _draw_plot(panel, names) if panel.is_plotted else _draw_columns(panel, names)
    starts = accumulate((len(name + gap) for name in names), initial=0)
    columns = [range(x, x + len(name)) for x, name in zip(starts, names, strict=False)]
    lines = [*drawing, gap.join(names) if names else "ε"]
    for label, rows in rows_of_marks(panel.marks).items():
        first_row, *later_rows = rows
        lines.append(f"{_draw_marks(first_row, columns)}  {printable(label)} {mark_legend(rows)}")
        lines += [f"{_draw_marks(row, columns)}  {printable(label)}" for row in later_rows]
    return dict(enumerate(lines, -len(drawing)))


def _draw_columns(panel: WordPanel, names: Sequence[str]) -> list[str]:
    """The columns of a word, top line first. Each is as wide as the name of its letter."""
    lines = []
    for level in reversed(panel.levels):
        cells = []
        for letter, name in zip(panel.letters, names, strict=True):
            fill = "#" if min(0, letter) <= level < max(0, letter) else " "
            cells.append(fill * len(name))
        lines.append(" ".join(cells).rstrip())
    return lines


def _draw_plot(panel: WordPanel, names: Sequence[str]) -> list[str]:
    """The plot of a permutation, top line first: an o above each letter, at that height."""
    lines = []
    for level in range(len(panel.letters), 0, -1):
        cells = [
            ("o" if letter == level else ".").rjust(len(name))
            for letter, name in zip(panel.letters, names, strict=True)
        ]
        lines.append(" ".join(cells))
    return lines


def _draw_path(panel: PathPanel) -> list[str]:
    """The path, top line first. The line numbered h lies between the heights h and h + 1."""
    widths = [stroke.columns for stroke in panel.strokes]
    rows: dict[int, list[str]] = defaultdict(lambda: [" "] * sum(widths))
    x = 0
    for stroke, height, width in zip(panel.strokes, panel.heights, widths, strict=False):
        slant = _slant(stroke)
        length = stroke.line_columns
        for i in range(length):
            low, high = sorted(height + stroke.rise * j // length for j in (i, i + 1))
            for level in range(low, max(high, low + 1)):
                rows[level][x + i] = slant if low < high else "_"
        x += width
    if min(panel.heights) < 0:
        rows[0] = ["." if cell == " " else cell for cell in rows[0]]  # The axis.
    return ["".join(rows[level]).rstrip() for level in sorted(rows, reverse=True)]


def _slant(stroke: Stroke) -> str:
    """The character with which a step rises or falls."""
    if stroke.width == 0:
        return "|"
    return "/" if stroke.rise > 0 else "\\"


def _draw_marks(marks: Sequence[Mark], columns: Sequence[range]) -> str:
    """A line of marks that do not overlap. `columns` has those of each step or letter."""
    line = ""
    for mark in marks:
        first = columns[mark.positions[0]]
        bar = "=" * len(first)
        for i, j in pairwise(mark.positions):
            link = "=" if j == i + 1 else "."
            bar += link * (columns[j].start - columns[i].stop) + "=" * len(columns[j])
        line = line.ljust(first.start) + (f"[{bar[1:-1]}]" if len(bar) > 1 else "#")
    return line.ljust(columns[-1].stop)
