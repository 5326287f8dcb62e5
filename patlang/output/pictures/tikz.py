"""A scene as TikZ."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.output.escape import latex_text
from patlang.output.pictures.scene import Label, Line, PlanePoint, SceneElement, bounding_box
from patlang.output.typeset_claims import latex_claim

# In centimetres: a step at full size, and the text block of LaTeX's article class.
_UNIT = 0.5
_WIDTH = 12
_HEIGHT = 18
# TikZ inverts the transformation of each node, which overflows if the node is tiny.
_SMALLEST_TEXT = 0.05


def scene_to_tikz(shapes: Sequence[SceneElement]) -> str:
    """A `tikzpicture` that shows the shapes, shrunk if need be to fit a page."""
    left, bottom, right, top = bounding_box(shapes)
    unit = min(_UNIT, _WIDTH / (right - left + 1), _HEIGHT / (top - bottom + 1))
    scale = max(0.85 * unit / _UNIT, _SMALLEST_TEXT)
    colours = dict.fromkeys(shape.colour for shape in shapes)
    names = {colour: f"patlang{i}" for i, colour in enumerate(colours)}
    commands = [
        rf"\begin{{tikzpicture}}[x={unit:.4f}cm, y={unit:.4f}cm, line cap=round, line join=round,",
        f"    every node/.style={{inner sep=0pt, scale={scale:.3f}}}]",
    ]
    for (red, green, blue), name in names.items():
        commands.append(rf"  \definecolor{{{name}}}{{RGB}}{{{red},{green},{blue}}}")
    for shape in shapes:
        if isinstance(shape, Label):
            commands.append(_label_command(shape, names[shape.colour]))
        else:
            commands.append(_line_command(shape, names[shape.colour], unit))
    return "\n".join([*commands, r"\end{tikzpicture}"])


def _label_command(label: Label, colour: str) -> str:
    text = latex_text(label.text)
    if label.math:
        text = f"${latex_claim(label.math)}$ {text}"
    anchor = "mid" if label.centred else "mid west"
    return rf"  \node[{colour}, anchor={anchor}] at {_coordinates(label.at)} {{{text.strip()}}};"


def _line_command(line: Line, colour: str, unit: float) -> str:
    """The command for a line or a dot, if a step is `unit` centimetres long."""
    if len(line.points) == 1:
        centre = _coordinates(line.points[0])
        return rf"  \fill[{colour}] {centre} circle[radius={line.width / 2:.3f}];"
    style = f"{colour}, line width={line.width * unit:.4f}cm"
    if line.dashed:
        style += f", dash pattern=on {unit / 10:.4f}cm off {unit / 6:.4f}cm"
    route = " -- ".join(map(_coordinates, line.points))
    return rf"  \draw[{style}] {route};"


def _coordinates(point: PlanePoint) -> str:
    x, y = point
    return f"({round(x, 2):g},{round(y, 2):g})"
