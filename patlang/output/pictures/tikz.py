"""A scene as TikZ."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.output.escape import latex_text
from patlang.output.pictures.scene import Label, Point, Shape, bounds
from patlang.output.typeset_claims import latex_claim

# In centimetres: a step at full size, and the text block of LaTeX's article class.
_UNIT, _WIDTH, _HEIGHT = 0.5, 12, 18
# TikZ inverts the transformation of each node, which overflows if the node is tiny.
_SMALLEST_TEXT = 0.05


def tikz(shapes: Sequence[Shape]) -> str:
    left, bottom, right, top = bounds(shapes)
    unit = min(_UNIT, _WIDTH / (right - left + 1), _HEIGHT / (top - bottom + 1))
    scale = max(0.85 * unit / _UNIT, _SMALLEST_TEXT)
    names = {c: f"patlang{i}" for i, c in enumerate(dict.fromkeys(s.colour for s in shapes))}
    out = [
        rf"\begin{{tikzpicture}}[x={unit:.4f}cm, y={unit:.4f}cm, line cap=round, line join=round,",
        f"    every node/.style={{inner sep=0pt, scale={scale:.3f}}}]",
        *(rf"  \definecolor{{{name}}}{{RGB}}{{{r},{g},{b}}}" for (r, g, b), name in names.items()),
    ]
    for shape in shapes:
        colour = names[shape.colour]
        if isinstance(shape, Label):
            math = shape.math and f"${latex_claim(shape.math)}$"
            text = f"{math} {latex_text(shape.text)}".strip()
            anchor = "mid" if shape.centred else "mid west"
            out.append(rf"  \node[{colour}, anchor={anchor}] at {_point(shape.at)} {{{text}}};")
        elif len(shape.points) == 1:
            centre = _point(shape.points[0])
            out.append(rf"  \fill[{colour}] {centre} circle[radius={shape.width / 2:.3f}];")
        else:
            dash = f", dash pattern=on {unit / 10:.4f}cm off {unit / 6:.4f}cm" * shape.dashed
            route = " -- ".join(map(_point, shape.points))
            out.append(rf"  \draw[{colour}, line width={shape.width * unit:.4f}cm{dash}] {route};")
    return "\n".join([*out, r"\end{tikzpicture}"])


def _point(point: Point) -> str:
    return "({:g},{:g})".format(*(round(part, 2) for part in point))
