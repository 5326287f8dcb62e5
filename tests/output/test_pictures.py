"""Pictures of paths and words, as text, SVG and TikZ."""

import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from patlang.output.pictures.picture import Mark, PathPanel, Picture, Stroke, WordPanel
from patlang.support.errors import PatlangError

SHAPES = {"U": (1, 1), "D": (-1, 1), "L": (-1, 1), "F": (0, 1), "H": (0, 2), "A": (2, 1)}
SVG = "{http://www.w3.org/2000/svg}"


def path(word, *patterns):
    marks = [Mark(p, range(*m.span(1))) for p in patterns for m in re.finditer(f"(?=({p}))", word)]
    return PathPanel(tuple(Stroke(name, *SHAPES[name]) for name in word), tuple(marks))


def lines(*panels, arrow=""):
    return str(Picture(panels, arrow)).split("\n")


def test_overlapping_marks_get_rows_of_their_own():
    assert lines(path("UDUDUFD", "UDU", "F")) == [
        "     _",
        r"/\/\/ " + "\\",
        "UDUDUFD",
        "[=]      UDU (2)",
        "  [=]    UDU",
        "     #   F (1)",
    ]


def test_steep_and_wide_steps_below_the_axis():
    assert lines(path("DHAD")) == ["..../\\", "\\__/", "DH A D"]


def test_a_word_beside_its_image():
    word = WordPanel((10, 2, 3, 1), (Mark("3-2-1", (0, 2, 3)),))
    assert lines(word, path(""), arrow="f") == [
        "10 2 3 1             --f-->  ε",
        "[=...==]  3-2-1 (1)",
    ]


@given(st.text("UDFHA", min_size=1, max_size=30))
def test_the_text_has_every_step_and_every_mark(word):
    panel = path(word, "U.*?D", "..")
    shown = lines(panel)
    text = "\n".join(shown)
    assert text.count("/") - text.count("\\") == sum(SHAPES[name][0] for name in word)
    assert text.count("[") == text.count("]") == len(panel.marks)
    assert word in [line.replace(" ", "") for line in shown]
    assert all(line == line.rstrip() for line in shown)


def test_svg_and_tikz_draw_the_path_and_dash_the_second_falling_step():
    picture = Picture((path("UUDL"),))
    drawn = ElementTree.fromstring(picture.to_svg())
    dots = [(float(c.get("cx")), float(c.get("cy"))) for c in drawn.iter(SVG + "circle")]
    unit = dots[1][0] - dots[0][0]
    assert [round((dots[0][1] - y) / unit) for _, y in dots] == [0, 1, 2, 1, 0]
    assert picture.to_svg().count("dasharray") == 1
    assert re.findall(r"dash pattern.*\] (.*);", picture.to_tikz()) == ["(3,1) -- (4,0)"]


def test_size_bounds():
    assert Picture((path("UD" * 60),)).fits_terminal
    assert not Picture((path("UD" * 61),)).fits_terminal
    crowded = Picture((path("U" * 200 + "D" * 200, "U+D"),))
    assert not crowded.fits_terminal
    assert str(crowded).count("[") == 200
    for panel in path("UD" * 1001), PathPanel((Stroke("U", 10**30, 1),)), WordPanel((10**5000,)):
        huge = Picture((panel,))
        assert not huge.fits_terminal
        for draw in huge.__str__, huge.to_svg, huge.to_tikz:
            with pytest.raises(PatlangError, match="2,000"):
                draw()


def test_a_mark_must_lie_on_its_object():
    with pytest.raises(PatlangError):
        WordPanel((1, 2), (Mark("12", range(1, 3)),))
