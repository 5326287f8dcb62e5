"""A scene as SVG."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from patlang.output.escape import NOT_MATHEMATICS, markup_text
from patlang.output.pictures.scene import (
    Colour,
    Label,
    Line,
    PlanePoint,
    SceneElement,
    bounding_box,
)

# The pixels of one step.
_UNIT = 26
# In steps: the space around the picture, and how far a text's baseline is below its middle.
_MARGIN = 0.6
_BASELINE = 0.2


def scene_to_svg(shapes: Sequence[SceneElement]) -> str:
    """An `svg` element that shows the shapes."""
    left, bottom, right, top = bounding_box(shapes)

    def place(point: PlanePoint) -> PlanePoint:
        """The point in pixels from the top left corner."""
        x, y = point
        return round((x - left + _MARGIN) * _UNIT, 1), round((top - y + _MARGIN) * _UNIT, 1)

    width, height = place((right + _MARGIN, bottom - _MARGIN))
    elements = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Times New Roman, Times, serif" '
        f'font-size="16" stroke-linecap="round" stroke-linejoin="round" {NOT_MATHEMATICS}>',
        # Dark ink needs its own paper on a dark page.
        '<rect width="100%" height="100%" rx="4" fill="white"/>',
    ]
    for shape in shapes:
        if isinstance(shape, Label):
            elements.append(_label_element(shape, place))
        else:
            elements.append(_line_element(shape, place))
    return "\n".join([*elements, "</svg>"])


def _label_element(label: Label, place: Callable[[PlanePoint], PlanePoint]) -> str:
    x, y = label.at
    x, y = place((x, y - _BASELINE))
    text = markup_text(label.text)
    if label.math:
        slant = "normal" if label.math[0].isdigit() else "italic"
        text = f'<tspan font-style="{slant}">{markup_text(label.math)}</tspan> {text}'
    anchor = "middle" if label.centred else "start"
    colour = _hex_colour(label.colour)
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{text.strip()}</text>'


def _line_element(line: Line, place: Callable[[PlanePoint], PlanePoint]) -> str:
    colour = _hex_colour(line.colour)
    if len(line.points) == 1:
        x, y = place(line.points[0])
        radius = line.width * _UNIT / 2
        return f'<circle cx="{x}" cy="{y}" r="{radius:.2f}" fill="{colour}"/>'
    points = " ".join(f"{x},{y}" for x, y in map(place, line.points))
    dash = ' stroke-dasharray="2.5 4.5"' if line.dashed else ""
    return (
        f'<polyline points="{points}" fill="none" stroke="{colour}" '
        f'stroke-width="{line.width * _UNIT:.2f}"{dash}/>'
    )


def _hex_colour(colour: Colour) -> str:
    red, green, blue = colour
    return f"#{red:02x}{green:02x}{blue:02x}"
