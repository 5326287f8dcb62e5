"""User text stays text in SVG, HTML and LaTeX."""

import re
from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st

from patlang.output.escape import latex_text
from patlang.output.grid import Grid, MathCell
from patlang.output.pictures.picture import Mark, PathPanel, Picture, Stroke, WordPanel
from patlang.output.typeset_claims import latex_claim

SHAPES = {"U": (1, 1), "D": (-1, 1), "L": (-1, 1), "F": (0, 1), "H": (0, 2), "A": (2, 1)}
SVG = "{http://www.w3.org/2000/svg}"
texts = st.text() | st.text("UD12^*+?{}()[]\\$%#&_~'\"<>=- ε\n")


def path(word, *patterns):
    marks = [Mark(p, range(*m.span(1))) for p in patterns for m in re.finditer(f"(?=({p}))", word)]
    return PathPanel(tuple(Stroke(name, *SHAPES[name]) for name in word), tuple(marks))


@given(texts)
def test_text_adds_no_element_to_svg_or_html(text):
    picture = Picture((WordPanel((1,), (Mark(text, (0,)),)), path("")), text)
    tags = {node.tag.removeprefix(SVG) for node in ElementTree.fromstring(picture.to_svg()).iter()}
    assert tags == {"svg", "rect", "polyline", "circle", "text", "tspan"}
    table = Grid((text,), ((MathCell(text, ""),),)).to_html().replace("<br>", "")
    tags = [node.tag for node in ElementTree.fromstring(table).iter()]
    assert tags == ["table", "thead", "tr", "th", "tbody", "tr", "td", "code"]


@given(texts)
def test_latex_is_balanced_and_runs_no_command_of_the_user(text):
    for latex in latex_text(text + r" \input"), latex_claim(text + r" \input"):
        assert latex.isascii()
        assert r"\input" not in latex
        bare = re.sub(r"\\.", "", latex)
        assert not set(bare) & set("%#&_\n")
        assert bare.count("$") % 2 == 0
        while (inner := re.sub(r"\{[^{}]*\}", "", bare)) != bare:
            bare = inner
        assert not set(bare) & set("{}")
