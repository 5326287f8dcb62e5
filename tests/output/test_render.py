import csv
import io
import re
import sys
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from patlang.output.escape import latex_text
from patlang.output.grid import Grid, Math
from patlang.output.pictures.dot import automaton_dot
from patlang.output.pictures.picture import Mark, PathPanel, Picture, Stroke, WordPanel
from patlang.output.pictures.plot import plot
from patlang.output.typeset_claims import latex_claim
from patlang.support.digits import decimal, integer
from patlang.support.errors import PatlangError

SHAPES = {"U": (1, 1), "D": (-1, 1), "L": (-1, 1), "F": (0, 1), "H": (0, 2), "A": (2, 1)}
SVG = "{http://www.w3.org/2000/svg}"
texts = st.text() | st.text("UD12^*+?{}()[]\\$%#&_~'\"<>=- ε\n")


def path(word, *patterns):
    marks = [Mark(p, range(*m.span(1))) for p in patterns for m in re.finditer(f"(?=({p}))", word)]
    return PathPanel(tuple(Stroke(name, *SHAPES[name]) for name in word), tuple(marks))


def lines(*panels, arrow=""):
    return str(Picture(panels, arrow)).split("\n")


def test_integers_of_any_length():
    assert decimal(-(10**20_000)) == "-1" + "0" * 20_000
    assert integer("9" * 20_000) == 10**20_000 - 1


@pytest.mark.parametrize("text", ["", "1e3", "1.5", "NaN", "1_0", "--1"])
def test_only_digits_are_an_integer(text):
    with pytest.raises(PatlangError):
        integer(text)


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


@given(texts)
def test_text_adds_no_element_to_svg_or_html(text):
    picture = Picture((WordPanel((1,), (Mark(text, (0,)),)), path("")), text)
    tags = {node.tag.removeprefix(SVG) for node in ElementTree.fromstring(picture.to_svg()).iter()}
    assert tags == {"svg", "rect", "polyline", "circle", "text", "tspan"}
    table = Grid((text,), ((Math(text, ""),),)).to_html().replace("<br>", "")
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


@pytest.mark.parametrize(
    ("claim", "latex"),
    [
        ("U+ + 2 D", r"\mathit{U}^{+} + 2\,\mathit{D}"),
        ("(UD)*U{2,}", r"(\mathit{UD})^{*}\mathit{U}^{\{2,\}}"),
        ("2*(3-21) - n", r"2\cdot (3\textrm{-}21) - n"),
        ("U^2^3", r"\mathit{U}^{2}{}^{3}"),
        ("a_b ~ 1 on c", r"\mathrm{a\_b} \sim  1\ \allowbreak\textrm{on }c"),
    ],
)
def test_claims_in_latex(claim, latex):
    assert latex_claim(claim) == latex


def test_a_grid_aligns():
    grid = Grid(("claim", "n"), (("UU + DD = UD", Fraction(-1, 2)), ("x", 10), ("y",)))
    assert grid.to_text().split("\n") == [
        "claim            n",
        "------------  ----",
        "UU + DD = UD  -1/2",
        "x               10",
        "y",
    ]


def test_a_grid_never_cuts_a_number():
    grid = Grid(("n",), ((10**10_000,),))
    latex = grid.to_latex().replace(r"\allowbreak ", "")
    for text in grid.to_text(), grid.to_csv(), grid.to_html(), latex:
        assert "1" + "0" * 10_000 in text


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers():
    grid = Grid(("-1", "a"), (("=1+1", -3), (Math("@0UD", ""), ' -UU,\r"x"')))
    rows = list(csv.reader(io.StringIO(grid.to_csv())))
    assert rows == [["-1", "a"], ["'=1+1", "-3"], ["'@0UD", '\' -UU,\n"x"']]


def test_latex_columns_wrap_only_when_they_must():
    assert r"\begin{tabular}{lr}" in Grid(("a", "n"), (("x", 1),)).to_latex()
    long = Grid(("a", "b", "n"), (("x " * 40, Math("U + " * 50, "U"), 1),)).to_latex(longtable=True)
    shares = [float(share) for share in re.findall(r"p\{([\d.]+)", long)]
    assert shares[0] < shares[1] < 0.9 - shares[0]
    assert r"\endhead" in long


def test_dot_merges_edges_of_equal_weight():
    edges = [(0, "U", 0, 1), (0, "F", 0, 1), (0, "D", 2, 1)]
    dot = automaton_dot('"\\N', 0, [0, -1], edges)
    assert re.findall(r'0 -> 1 \[label="(.*?)"', dot) == ["U, F", "D / +2"]
    assert re.findall(r'label="(.*?)".*doublecircle', dot) == [r"1\n-1"]
    assert r'label="\"\\N"' in dot


@pytest.mark.parametrize(
    ("count", "format", "log", "magic"),
    [(1, "png", False, b"\x89PNG"), (1, "svg", True, b"<?xml"), (12, "pdf", False, b"%PDF")],
)
def test_plots_of_huge_counts(count, format, log, magic):
    series = {f"_$\\x{i}$": {0: 0, 1: 10**400, 2: 10**500} for i in range(count)}
    assert plot("$\\oops$", "x", "y", series, format, log=log).startswith(magic)


def test_several_series_are_plotted_as_probabilities():
    def drawn(*counts):
        return plot("", "", "", {"a": {0: 1, 1: 1}, "b": dict(enumerate(counts))}, "svg")

    assert drawn(1, 3) == drawn(10**400, 3 * 10**400) != drawn(3, 1)


@pytest.mark.parametrize(
    ("counts", "format"), [({}, "png"), ({1: 1}, "gif"), ({1: -1}, "png"), ({10**400: 1}, "png")]
)
def test_plots_that_cannot_be_drawn(counts, format):
    with pytest.raises(PatlangError):
        plot("", "", "", {"a": counts}, format, log=True)


def test_plotting_without_matplotlib_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(PatlangError, match=r"\.\[plot\]"):
        plot("", "", "", {"a": {1: 1}}, "png")
