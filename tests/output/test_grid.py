"""Tables as text, CSV and LaTeX."""

import csv
import io
import re
from fractions import Fraction

from patlang.output.grid import Grid, MathCell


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
    grid = Grid(("-1", "a"), (("=1+1", -3), (MathCell("@0UD", ""), ' -UU,\r"x"')))
    rows = list(csv.reader(io.StringIO(grid.to_csv())))
    assert rows == [["-1", "a"], ["'=1+1", "-3"], ["'@0UD", '\' -UU,\n"x"']]


def test_latex_columns_wrap_only_when_they_must():
    assert r"\begin{tabular}{lr}" in Grid(("a", "n"), (("x", 1),)).to_latex()
    long = Grid(("a", "b", "n"), (("x " * 40, MathCell("U + " * 50, "U"), 1),)).to_latex(
        longtable=True
    )
    shares = [float(share) for share in re.findall(r"p\{([\d.]+)", long)]
    assert shares[0] < shares[1] < 0.9 - shares[0]
    assert r"\endhead" in long
