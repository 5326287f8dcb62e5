"""Pictures as data: the page draws them itself, so that they can be pointed at and drawn on."""

from __future__ import annotations

from itertools import accumulate
from typing import Literal, TypedDict

from patlang.output.pictures.panels import Panel, PathPanel, mark_legend, rows_of_marks
from patlang.output.pictures.picture import Picture
from patlang.output.typeset_claims import latex_claim
from patlang.support.digits import integer_text

# If the letters of a word lie further apart than this, each is drawn at the height of its rank.
_WIDEST_RANGE = 40


class MarkedPattern(TypedDict):
    """The occurrences of a pattern, each as its positions, in rows within which none overlap."""

    label: str
    latex: str
    legend: str
    rows: list[list[list[int]]]


class Figure(TypedDict):
    """A path or a word. `points` are the vertices of a path, or a point for each letter."""

    kind: Literal["path", "word", "columns"]
    names: list[str]
    points: list[tuple[int, int]]
    patterns: list[MarkedPattern]


class PictureFiles(TypedDict):
    """A picture in the two formats that can be saved."""

    svg: str
    tikz: str


def figures_of(picture: Picture) -> list[Figure]:
    """A figure for each panel. It refuses a picture that is too large to draw."""
    return [_figure(panel) for panel in picture._drawable_panels()]


def files_of(picture: Picture) -> PictureFiles:
    return PictureFiles(svg=picture.to_svg(), tikz=picture.to_tikz())


def _figure(panel: Panel) -> Figure:
    """A path or a word as the page draws it: its points, and the marks of each pattern."""
    patterns = [
        MarkedPattern(
            label=label,
            latex=latex_claim(label, breaks=False),
            legend=mark_legend(rows),
            rows=[[list(mark.positions) for mark in row] for row in rows],
        )
        for label, rows in rows_of_marks(panel.marks).items()
    ]
    if isinstance(panel, PathPanel):
        xs = [0, *accumulate(stroke.width for stroke in panel.strokes)]
        vertices = list(zip(xs, panel.heights, strict=True))
        names = [stroke.name for stroke in panel.strokes]
        return Figure(kind="path", names=names, points=vertices, patterns=patterns)
    heights = list(panel.letters)
    is_to_scale = all(abs(letter) <= _WIDEST_RANGE for letter in heights)
    if not is_to_scale and not panel.columns:
        rank = {letter: i for i, letter in enumerate(sorted(set(heights)), 1)}
        heights = [rank[letter] for letter in heights]
    return Figure(
        kind="columns" if panel.columns else "word",
        names=[integer_text(letter) for letter in panel.letters],
        points=list(enumerate(heights)),
        patterns=patterns,
    )
