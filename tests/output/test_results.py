"""What the library returns: how it shows in a notebook, and converts."""

import pickle
import re
from random import Random
from xml.etree import ElementTree

import numpy
import pytest

import patlang
from patlang.output.results.table import Row

HOSTILE = r"<script>&\input{x}$%_#"


def test_every_exported_name_is_there():
    assert all(getattr(patlang, name) for name in patlang.__all__)
    assert not hasattr(patlang, "no_such_name")


def test_the_examples_of_the_interface():
    assert patlang.compile("DD(UD)*UU")("UUDDUDUUDD") == 1
    assert patlang.check("f(21) = UU").verdict == "proved"
    assert list(patlang.distribution("UUDU", "dyck", 11).items())[:2] == [(0, 10455), (1, 25638)]


def test_a_verdict_and_a_report_are_true_when_they_hold():
    claims = ["UU = DD", "refute UU = D", "UU = D"]
    assert [bool(patlang.check(claim)) for claim in claims] == [True, True, False]
    assert patlang.verify(patlang.define("\n".join(claims[:2])))
    assert not patlang.verify(patlang.define("\n".join(claims)))


def test_a_refutation_gives_each_terms_value():
    counterexample = patlang.check("f(132) = F(UD)+UU + 2 FUU").counterexample
    assert (
        counterexample.object,
        counterexample.k,
        counterexample.image,
        counterexample.values,
    ) == ((1, 2, 1), 2, "FUUDD", (0, 2))
    terms = [(0, 1, "f(132)", 0), (1, 1, "F(UD)+UU", 0), (1, 2, "FUU", 1)]
    assert list(counterexample.terms) == terms


def test_a_path_is_a_string_that_draws_itself_with_its_own_steps():
    (path,) = patlang.sample("kdyck(2)", 1)
    assert path == "UUD"
    assert ElementTree.fromstring(path._repr_svg_()).tag.endswith("svg")
    assert path.to_latex().startswith(r"\begin{tikzpicture}")
    assert str(pickle.loads(pickle.dumps(path)).picture()) == str(path.picture())
    assert str(path.picture()) != str(patlang.draw("UUD"))


def test_a_statistic_converts_to_latex():
    assert (
        patlang.compile("2 F(UD)+F")._repr_latex_() == r"$2\,\mathit{F}(\mathit{UD})^{+}\mathit{F}$"
    )


def test_a_word_is_drawn_beside_its_image_with_each_pattern_on_its_side():
    text = str(patlang.draw("3153", ["21", "UU"], map="f", k=5))
    assert all(part in text for part in ("3 1 5 3", "--f-->", "UUDUDDUUDUDD", "21 (2)", "UU (2)"))


@pytest.mark.parametrize("claim", ["UU = DD", "UU = D", "UU ~ D", "count = 1, 1, 2"])
def test_a_label_stays_text(claim):
    report = patlang.verify(patlang.define(f'"{HOSTILE}": {claim}'))
    assert report[0].label == HOSTILE
    for html in (report._repr_html_(), report[0]._repr_html_()):
        assert "<script>" not in html
        assert HOSTILE in "".join(ElementTree.fromstring(f"<div>{html}</div>").itertext())
    assert r"\input" not in report.to_latex()


@pytest.mark.parametrize(
    "call",
    [
        lambda: patlang.compile(None),
        lambda: patlang.compile("UD")(None),
        lambda: patlang.compile("UD", on=3),
        lambda: patlang.compile("UD", definitions=[len]),
        lambda: patlang.compile("UD", limits={"states": 5}),
        lambda: patlang.check(["UU = DD"]),
        lambda: patlang.check("UU = DD", up_to="3"),
        lambda: patlang.verify(7),
        lambda: patlang.verify(only=3.4),
        lambda: patlang.distribution("UD", "dyck", -1),
        lambda: patlang.distribution("21", "faro_words", 3),
        lambda: patlang.apply_map("f", "21", k=0),
        lambda: patlang.sample("dyck", 2.5),
        lambda: patlang.draw(5),
        lambda: patlang.load_plugin(5),
    ],
)
def test_a_wrong_argument_is_a_patlang_error(call):
    with pytest.raises(patlang.PatlangError):
        call()


@pytest.mark.parametrize(
    ("call", "fix"),
    [
        (lambda: patlang.table("21", "words", n=3), "give it, as k=3"),
        (lambda: patlang.table("UD", "dyck"), "give either n=N or up_to=N"),
        (lambda: patlang.compile("U^2500"), "limits=patlang.Limits(repetition=20000)"),
        (lambda: patlang.compile("UD", "dyck")("3153"), 'as on="words"'),
        (lambda: patlang.compile("zigzag"), "load its definition with definitions="),
        (lambda: patlang.relations("dyck"), "length=3, or statistics, as using='UU, DU, n, 1'"),
    ],
)
def test_advice_in_python_names_arguments(call, fix):
    with pytest.raises(patlang.PatlangError) as caught:
        call()
    assert caught.value.fix.endswith(fix)


def test_advice_on_the_command_line_names_flags(cli):
    assert cli("table", "21", "--on", "words", "-n", 3).err.endswith("give it, as -k 3\n")


def test_results_can_be_pickled():
    @patlang.statistic
    def ends(path):
        return path.endswith("D")

    for statistic in (
        patlang.compile("21"),
        patlang.compile("involution + 12", "faro_permutations"),
    ):
        assert pickle.loads(pickle.dumps(statistic)) == statistic
    assert pickle.loads(pickle.dumps(patlang.compile("ends + U", definitions=ends)))("UUD") == 3
    for result in (
        patlang.check("f(21) = U"),
        patlang.table("UD", "dyck", up_to=3),
        patlang.generating_function("UD", "dyck"),
        patlang.draw("3153", "21", map="f", k=5),
    ):
        assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_a_repr_has_numbers_of_any_length():
    huge = 10**5000
    assert repr(Row(1, None, value=huge)) == f"Row(n=1, k=None, counts=None, value=1{'0' * 5000})"
    assert f"{{(1, 2): 1{'0' * 5000}}}" in repr(Row(1, None, {(1, 2): huge}))


@pytest.mark.parametrize("generator", [numpy.random.default_rng, numpy.random.RandomState, Random])
def test_a_generator_is_a_seed(generator):
    first, second = generator(1), generator(1)
    drawn = patlang.sample("dyck", 30, seed=first)
    assert (
        drawn == patlang.sample("dyck", 30, seed=second) != patlang.sample("dyck", 30, seed=first)
    )
    with pytest.raises(patlang.PatlangError, match="not a seed"):
        patlang.sample("dyck", 30, seed=[1])


def test_small_letters_in_long_words_do_not_overflow():
    # 1 2 3 ... is out of reach with two letters.
    assert patlang.distribution("involution", "faro_words", 128, 2) == {0: 65 * 65}


def test_a_notebook_gets_only_what_mathjax_has():
    assert "allowbreak" not in patlang.compile("U^2|DDDDDDDDDDDDU")._repr_latex_()


def test_a_b_file_keeps_its_rows_in_step_with_n():
    assert patlang.table("UU", "dyck where UD = 2", up_to=3).to_bfile() == "2 1\n3 3\n"
    assert patlang.table("UU", "paths(U=1, D=-1)", up_to=4).to_oeis() == "1,0,1,0,1,1"


def test_a_large_table_in_latex_comes_in_parts_that_fit_a_page():
    table = patlang.table("UD", "dyck", up_to=20)
    parts = table.to_latex().split(r"\medskip")
    rows = [line for part in parts for line in part.splitlines() if line.startswith("$")]
    cells = [re.findall(r"\d+", row.replace(r"\allowbreak ", "")) for row in rows]
    assert max(len("".join(row)) + 2 * len(row) for row in cells) < 70
    counts = [count for row in table.rows for count in row.counts.values()]
    assert sorted(int(cell) for row in cells for cell in row[1:]) == sorted(counts)


def test_a_bare_series_rises_in_latex():
    text = patlang.generating_function("area", "dyck", up_to=3).to_latex()
    assert text.startswith("G = 1 + x t + (t^{2} + t^{4}) x^{2} ") and text.endswith(r"\cdots")


def test_a_notebook_keeps_the_lines_of_a_map_and_of_a_proof():
    assert "dyck\n    empty -&gt; empty\n" in patlang.discover("DU ~ UU on dyck")._repr_html_()
    assert "Proof.\n\n" in patlang.check("U = D on dyck", proof=True).proof._repr_html_()


def test_progress_is_a_function():
    with pytest.raises(patlang.PatlangError, match="must be a function"):
        patlang.check("U = D", exhaustive=True, progress=True)
