"""What a picture shows: paths and words, with occurrences marked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from patlang.support.errors import PatlangError, shorten


@dataclass(frozen=True)
class Stroke:
    """A step of a path."""

    name: str
    rise: int
    width: int

    @property
    def line_columns(self) -> int:
        """The width of its line as text, where a slash climbs only one row."""
        return max(self.width, abs(self.rise)) if self.width else 1

    @property
    def columns(self) -> int:
        """Its width as text: that of its line, or of its name if that is wider."""
        return max(self.line_columns, len(self.name))


@dataclass(frozen=True)
class Mark:
    """An occurrence of the pattern `label` on the steps or letters at `positions`.

    Positions count from 0 and increase. A factor is `range(start, end)`. If `label` is a sum or an
    extreme over the occurrences, `value` is its value.
    """

    label: str
    positions: Sequence[int]
    value: int | None = None


@dataclass(frozen=True)
class PathPanel:
    """A path to be drawn, with some occurrences marked."""

    strokes: tuple[Stroke, ...]
    marks: tuple[Mark, ...] = ()

    def __post_init__(self) -> None:
        _require_marks_within(self.marks, len(self.strokes))
        if any(stroke.width < 0 for stroke in self.strokes):
            raise PatlangError("a step of negative width cannot be drawn")

    @property
    def heights(self) -> list[int]:
        """The height before each step, and after the last."""
        return [0, *accumulate(stroke.rise for stroke in self.strokes)]


@dataclass(frozen=True)
class WordPanel:
    """A word or a permutation to be drawn, with some occurrences marked."""

    letters: tuple[int, ...]
    marks: tuple[Mark, ...] = ()
    # Whether each letter is drawn as a column of that height.
    columns: bool = False
    # Whether it is a permutation that is plotted in text too, as every word is in SVG and TikZ.
    is_plotted: bool = False

    def __post_init__(self) -> None:
        _require_marks_within(self.marks, len(self.letters))

    @property
    def levels(self) -> range:
        """The heights at which a cell of a column starts."""
        if not self.columns:
            return range(0)
        heights = [0, *self.letters]
        return range(min(heights), max(heights))


Panel = PathPanel | WordPanel


def _require_marks_within(marks: Sequence[Mark], length: int) -> None:
    for mark in marks:
        if not (mark.positions and 0 <= mark.positions[0] <= mark.positions[-1] < length):
            raise PatlangError(f"a mark of {shorten(mark.label)} is not within its object")


def rows_of_marks(marks: Sequence[Mark]) -> dict[str, list[list[Mark]]]:
    """The marks of each pattern, dealt into the fewest rows in which none overlap."""
    rows: dict[str, list[list[Mark]]] = {mark.label: [] for mark in marks}
    for mark in sorted(marks, key=lambda mark: (mark.positions[0], mark.positions[-1])):
        for row in rows[mark.label]:
            if row[-1].positions[-1] < mark.positions[0]:
                row.append(mark)
                break
        else:
            rows[mark.label].append([mark])
    return rows


def mark_legend(rows: Sequence[Sequence[Mark]]) -> str:
    """What follows the name of a pattern whose marks are `rows`: their number, or a value."""
    value = rows[0][0].value
    return f"({sum(map(len, rows))})" if value is None else f"= {value}"
