"""A scene as SVG."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.output.escape import NOT_MATHEMATICS, markup_text
from patlang.output.pictures.scene import Label, Point, Shape, bounds

_UNIT = 26  # pixels
_MARGIN = 0.6


def svg(shapes: Sequence[Shape]) -> str:
    left, bottom, right, top = bounds(shapes)

    def place(point: Point) -> Point:
        x, y = point[0] - left + _MARGIN, top - point[1] + _MARGIN
        return round(x * _UNIT, 1), round(y * _UNIT, 1)

    width, height = place((right + _MARGIN, bottom - _MARGIN))
    out = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Times New Roman, Times, serif" '
        f'font-size="16" stroke-linecap="round" stroke-linejoin="round" {NOT_MATHEMATICS}>',
        # Dark ink needs its own paper on a dark page.
        '<rect width="100%" height="100%" rx="4" fill="white"/>',
    ]
    for shape in shapes:
        colour = "#{:02x}{:02x}{:02x}".format(*shape.colour)
        if isinstance(shape, Label):
            x, y = place((shape.at[0], shape.at[1] - 0.2))
            slant = "normal" if shape.math[:1].isdigit() else "italic"
            math = shape.math and f'<tspan font-style="{slant}">{markup_text(shape.math)}</tspan>'
            anchor = "middle" if shape.centred else "start"
            text = f"{math} {markup_text(shape.text)}".strip()
            out.append(
                f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{text}</text>'
            )
        elif len(shape.points) == 1:
            x, y = place(shape.points[0])
            radius = shape.width * _UNIT / 2
            out.append(f'<circle cx="{x}" cy="{y}" r="{radius:.2f}" fill="{colour}"/>')
        else:
            points = " ".join(f"{x},{y}" for x, y in map(place, shape.points))
            dash = ' stroke-dasharray="2.5 4.5"' if shape.dashed else ""
            out.append(
                f'<polyline points="{points}" fill="none" stroke="{colour}" '
                f'stroke-width="{shape.width * _UNIT:.2f}"{dash}/>'
            )
    return "\n".join([*out, "</svg>"])
