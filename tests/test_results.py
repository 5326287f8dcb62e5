"""What the library returns: how it shows in a notebook, and converts."""

import pickle
from xml.etree import ElementTree

import pytest

import patlang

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
    found = patlang.check("f(132) = F(UD)+UU + 2 FUU").counterexample
    assert (found.object, found.k, found.image, found.values) == ((1, 2, 1), 2, "FUUDD", (0, 2))
    terms = [(0, 1, "f(132)", 0), (1, 1, "F(UD)+UU", 0), (1, 2, "FUU", 1)]
    assert list(found.terms) == terms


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


def test_a_star_is_a_run_in_a_pattern_and_a_product_in_a_formula():
    latex = patlang.check("popularity(U(DU)*D) = (n + 1)(n + 2) on dyck size 2(n + 1)").to_latex()
    assert (latex.count("^{*}"), latex.count(r"\cdot")) == (1, 2)
