"""The geometry that SVG and TikZ share. The unit is one step, and y points up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, cycle, pairwise
from typing import NamedTuple

from patlang.output.pictures.panels import (
    Mark,
    Panel,
    PathPanel,
    WordPanel,
    mark_legend,
    rows_of_marks,
)
from patlang.support.digits import integer_text
from patlang.support.errors import shorten

# The coordinates x and y.
PlanePoint = tuple[float, float]
Colour = tuple[int, int, int]

_INK = (25, 25, 25)
_GREY = (125, 125, 125)
_PALE_GREY = (222, 222, 222)
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_PALETTE = ((0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0))
# A generous guess at the width of a character.
_CHARACTER = 0.45
# Below the grid: the height of the letters and of the first row of marks, the distance between
# two rows, and the further gap between the rows of two patterns.
_LETTERS_Y = -0.7
_MARKS_Y = -1.5
_LANE = 0.42
_GAP_BETWEEN_PATTERNS = 0.36
_GAP_BEFORE_ARROW = 0.7
_GAP_AFTER_ARROW = 0.9


@dataclass(frozen=True)
class Line:
    """A line with round ends. With a single point it is a dot, `width` across."""

    points: tuple[PlanePoint, ...]
    colour: Colour
    width: float
    dashed: bool = False


@dataclass(frozen=True)
class Label:
    """Text that is centred on `at`, or starts there. `math` is spelt as in a claim."""

    at: PlanePoint
    math: str = ""
    text: str = ""
    colour: Colour = _INK
    centred: bool = True

    @property
    def points(self) -> tuple[PlanePoint, ...]:
        """Two opposite corners of its box."""
        x, y = self.at
        width = _CHARACTER * len(f"{self.math} {self.text}".strip())
        left = x - width / 2 if self.centred else x
        return (left, y - 0.3), (left + width, y + 0.3)


SceneElement = Line | Label


class BoundingBox(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class _Drawing(NamedTuple):
    """An object on its grid, before its occurrences are marked."""

    # The name of each step or letter, and the points at which it is drawn.
    names: list[str]
    places: list[tuple[PlanePoint, ...]]
    # What lies under the halos that mark the occurrences, and what lies over them.
    background: list[SceneElement]
    foreground: list[SceneElement]

    def left(self, position: int) -> float:
        x, _ = self.places[position][0]
        return x

    def right(self, position: int) -> float:
        x, _ = self.places[position][-1]
        return x

    def middle(self, position: int) -> float:
        return (self.left(position) + self.right(position)) / 2


def bounding_box(shapes: Sequence[SceneElement]) -> BoundingBox:
    """The least box that holds the shapes."""
    points = [point for shape in shapes for point in shape.points]
    if not points:
        return BoundingBox(0, 0, 0, 0)
    xs, ys = zip(*points, strict=True)
    return BoundingBox(min(xs), min(ys), max(xs), max(ys))


def lay_out_scene(panels: Sequence[Panel], arrow: str) -> list[SceneElement]:
    """The shapes of a picture, in the order in which to paint them."""
    labels = dict.fromkeys(mark.label for panel in panels for mark in panel.marks)
    colours = dict(zip(labels, cycle(_PALETTE)))
    shapes: list[SceneElement] = []
    for panel in panels:
        panel_shapes = list(_draw_panel(panel, colours))
        shift = 0.0
        if shapes:
            shapes += _draw_arrow(bounding_box(shapes).right + _GAP_BEFORE_ARROW, shorten(arrow))
            shift = bounding_box(shapes).right + _GAP_AFTER_ARROW - bounding_box(panel_shapes).left
        shapes += (_move_right(shape, shift) for shape in panel_shapes)
    return shapes


def _move_right(shape: SceneElement, shift: float) -> SceneElement:
    if isinstance(shape, Label):
        x, y = shape.at
        return replace(shape, at=(x + shift, y))
    return replace(shape, points=tuple((x + shift, y) for x, y in shape.points))


def _draw_arrow(tail: float, name: str) -> Iterator[SceneElement]:
    """The shaft, the head and the name of an arrow that starts at x = `tail`."""
    tip = tail + max(2, _CHARACTER * len(name) + 0.6)
    yield Line(((tail, 0.5), (tip, 0.5)), _INK, width=0.05)
    yield Line(((tip - 0.26, 0.66), (tip, 0.5), (tip - 0.26, 0.34)), _INK, width=0.05)
    yield Label(((tail + tip) / 2, 1.05), name)


def _draw_panel(panel: Panel, colours: dict[str, Colour]) -> Iterator[SceneElement]:
    """A grid whose lowest line is y = 0, the object on it, and its letters and marks beneath."""
    is_path = isinstance(panel, PathPanel)
    drawing = _draw_object(panel)
    rows_by_pattern = rows_of_marks(panel.marks)
    if drawing.names:
        yield from drawing.background
        yield from _draw_halos(drawing, rows_by_pattern, colours, is_path)
        yield from drawing.foreground
    else:
        yield Label((0, 0.5), "ε")
    for position, name in enumerate(drawing.names):
        yield Label((drawing.middle(position), _LETTERS_Y), name)

    y = _MARKS_Y
    for label, rows in rows_by_pattern.items():
        colour = colours[label]
        beside = (drawing.right(-1) + 0.5, y)
        yield Label(beside, shorten(label), mark_legend(rows), colour, centred=False)
        for row in rows:
            for mark in row:
                yield from _draw_mark(drawing, mark, y, colour, is_path)
            y -= _LANE
        y -= _GAP_BETWEEN_PATTERNS


def _draw_halos(
    drawing: _Drawing,
    rows_by_pattern: dict[str, list[list[Mark]]],
    colours: dict[str, Colour],
    is_path: bool,
) -> Iterator[SceneElement]:
    """A pale band behind each step or letter that is in an occurrence."""
    pattern_count = len(rows_by_pattern)
    for index, (label, rows) in enumerate(rows_by_pattern.items()):
        red, green, blue = (255 - (255 - channel) * 2 // 5 for channel in colours[label])
        # Each pattern's halo is narrower than the last, so a step in several shows them all.
        width = 0.2 + min(0.22 * pattern_count, 0.5) * (1 - index / pattern_count)
        if not is_path:
            width += 0.2
        marks = [mark for row in rows for mark in row]
        for position in sorted({position for mark in marks for position in mark.positions}):
            yield Line(drawing.places[position], (red, green, blue), width)


def _draw_mark(
    drawing: _Drawing, mark: Mark, y: float, colour: Colour, is_path: bool
) -> Iterator[SceneElement]:
    """A bar under the steps of an occurrence, or a thin line with a dot under each letter."""
    start = drawing.left(mark.positions[0])
    end = drawing.right(mark.positions[-1])
    if is_path:
        inset = min(0.18, (end - start) / 2)
        yield Line(((start + inset, y), (end - inset, y)), colour, width=0.16)
        return
    yield Line(((start, y), (end, y)), colour, width=0.06)
    for position in mark.positions:
        yield _dot((drawing.middle(position), y), colour, width=0.24)


def _draw_object(panel: Panel) -> _Drawing:
    if isinstance(panel, PathPanel):
        return _draw_path(panel)
    names = [integer_text(letter) for letter in panel.letters]
    spacing = max(1, _CHARACTER * max(map(len, names), default=0))
    if panel.columns:
        return _draw_columns(panel, names, spacing)
    return _draw_word(panel, names, spacing)


def _draw_path(panel: PathPanel) -> _Drawing:
    """A line for each step, and a dot at each vertex."""
    axis = -min(panel.heights)
    xs = [0, *accumulate(stroke.width for stroke in panel.strokes)]
    vertices = [(x, height + axis) for x, height in zip(xs, panel.heights, strict=True)]
    segments: list[tuple[PlanePoint, ...]] = list(pairwise(vertices))
    background = _draw_grid(range(xs[-1] + 1), max(1, *(y for _, y in vertices)))
    background.append(Line(((0, axis), (xs[-1], axis)), _GREY, width=0.04))
    # Of steps that look alike, such as D and L, the first in the alphabet is solid.
    solid_names: dict[tuple[int, int], str] = {}
    for stroke in sorted(panel.strokes, key=lambda stroke: stroke.name):
        solid_names.setdefault((stroke.rise, stroke.width), stroke.name)
    foreground: list[SceneElement] = []
    for segment, stroke in zip(segments, panel.strokes, strict=True):
        is_solid = stroke.name == solid_names[stroke.rise, stroke.width]
        foreground.append(Line(segment, _INK, width=0.08, dashed=not is_solid))
    foreground += [_dot(vertex, _INK, width=0.22) for vertex in vertices]
    return _Drawing([stroke.name for stroke in panel.strokes], segments, background, foreground)


def _draw_word(panel: WordPanel, names: list[str], spacing: float) -> _Drawing:
    """A dot for each letter at the height of its rank, which is all that an order pattern sees."""
    rank = {letter: i for i, letter in enumerate(sorted(set(panel.letters)))}
    points = [(i * spacing, rank[letter]) for i, letter in enumerate(panel.letters)]
    xs = [x for x, _ in points] if points else [0]
    background = _draw_grid(xs, max(1, len(rank) - 1))
    foreground: list[SceneElement] = [Line(tuple(points), _GREY, width=0.04)]
    foreground += [_dot(point, _INK, width=0.28) for point in points]
    return _Drawing(names, [(point,) for point in points], background, foreground)


def _draw_columns(panel: WordPanel, names: list[str], spacing: float) -> _Drawing:
    """A column for each letter, of that height."""
    axis = -panel.levels.start
    xs = [i * spacing for i in range(len(panel.letters) + 1)]
    tops: list[tuple[PlanePoint, ...]] = []
    outlines: list[SceneElement] = []
    for (left, right), letter in zip(pairwise(xs), panel.letters, strict=True):
        top = axis + letter
        tops.append((((left + right) / 2, top),))
        corners = ((left, axis), (left, top), (right, top), (right, axis), (left, axis))
        outlines.append(Line(corners, _INK, width=0.07))
    return _Drawing(names, tops, _draw_grid(xs, max(1, len(panel.levels))), outlines)


def _draw_grid(xs: Sequence[float], top: int) -> list[SceneElement]:
    verticals = [((x, 0), (x, top)) for x in xs]
    horizontals = [((0, y), (xs[-1], y)) for y in range(top + 1)]
    return [Line(ends, _PALE_GREY, width=0.025) for ends in verticals + horizontals]


def _dot(centre: PlanePoint, colour: Colour, width: float) -> Line:
    return Line((centre,), colour, width)
