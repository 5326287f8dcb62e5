"""Plots of distributions and sequences."""

import sys

import pytest

from patlang.output.pictures.plot import plot
from patlang.support.errors import PatlangError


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
    # An earlier plot may have loaded it already.
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(PatlangError, match=r"\.\[plot\]"):
        plot("", "", "", {"a": {1: 1}}, "png")
