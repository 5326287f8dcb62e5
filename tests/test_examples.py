import re
import runpy
import sys
from collections import Counter
from pathlib import Path

import naive
import pytest

import patlang

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def run(capsys, monkeypatch):
    def script(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        return runpy.run_path(EXAMPLES / name, run_name="__main__"), capsys.readouterr().out

    return script


@pytest.mark.parametrize("name", ["add_a_pattern.pat", "verify_an_identity.pat"])
def test_the_claims_files(name):
    assert {v.outcome for v in patlang.verify(EXAMPLES / name)} == {"proved", "refuted, as claimed"}


def test_the_conjectures_of_the_oeis():
    verdicts = patlang.verify(EXAMPLES / "oeis.pat")
    assert {v.outcome for v in verdicts} == {"proved"}
    assert len({v.label[:7] for v in verdicts}) == 8


def test_write_a_pattern(run):
    assert "occurs 2 times" in run("write_a_pattern.py")[1]


def test_area(run):
    verdicts = re.findall(r"(?m)^(\w+):", run("area.py")[1])
    assert verdicts == ["checked", "checked", "checked", "refuted"]


def test_length_three(run):
    printed = run("length_three.py")[1]
    patterns = re.findall(r"(\d+): proved, and checked by enumeration", printed)
    assert len(set(patterns)) == 8
    for pattern in patterns:
        series = patlang.generating_function(pattern, "faro_words")
        sizes = [(n, k) for n in range(series.order) for k in range(1, series.order - n)]
        assert series.terms == Counter(
            (n, k, naive.order_count(pattern, w)) for n, k in sizes for w in naive.faro_words(n, k)
        )


def test_length_four(run):
    names, printed = run("length_four.py", "2122", "3142")
    assert printed == (
        "f(2122) = DDFF  # checked\n# f(3142): none among these candidates (certain)\n"
    )
    occurring = {
        "".join(str(sorted(set(word)).index(x) + 1) for x in word)
        for word in naive.faro_words(4, 4)
    }
    assert sorted(occurring) == names["PATTERNS"]
    assert len(occurring) == 26


def test_the_notebook(monkeypatch):
    import nbformat
    from nbclient import execute

    monkeypatch.setenv("PYTHONPATH", str(EXAMPLES.parent))
    notebook = execute(nbformat.read(EXAMPLES / "tutorial.ipynb", 4))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            (output,) = cell.outputs
            assert {"text/html", "text/latex", "image/svg+xml"} & set(output.data), cell.source
