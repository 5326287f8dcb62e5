"""Formulas, maps and surveys as a paper has them."""

import math
import re
import shutil
import subprocess

import naive_latex
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.display import polynomial_formula
from patlang.algebra.formulas import formula as f
from patlang.algebra.short_forms import short_closed_form
from patlang.algebra.short_system import short_system
from patlang.output.displays import definition_lines
from patlang.output.typeset_claims import latex_claim

EVEN = "motzkin avoiding @(odd)F"
X, T, G = map(f.Variable, "xtG")
GUARDED = """
map psi: dyck -> dyck
    empty -> empty
    U a D b -> U psi(b) D psi(a)  if a != empty, b avoids UU
    U a D b -> U a D b  if a != empty, b contains UU
    U D b -> U D b
"""
exponents = st.tuples(st.integers(0, 7), st.integers(0, 3))
polynomials = st.dictionaries(exponents, st.integers(-3, 3).filter(bool), min_size=1, max_size=7)


def value_of_lines(lines, point):
    """The value of G, from lines that may define parts of it. The square root is x -> x^3."""
    text = re.sub(r"\\qquad \{\}|\\textrm\{where \}", " ", " ".join(lines))
    names = dict(point)
    for definition in reversed(re.split(r"(?<!\\),", text)):
        name, latex = definition.split(" = ")
        names[name.strip()] = naive_latex.value(latex, names, power)
    return names["G"]


def power(base, exponent):
    return base**3 if 2 * exponent == 1 else base ** int(exponent)


@settings(max_examples=40)
@given(st.lists(polynomials, min_size=5, max_size=5))
def test_a_closed_form_keeps_its_value_when_it_is_shortened_and_broken(all_terms):
    a, b, c, d, e = (polynomial_formula("xt", terms) for terms in all_terms)
    root = f.Call("sqrt", (f.times(c, d, f.minus(T, f.Integer(1))),))
    formula = f.over(f.minus(f.times(a, b), f.times(b, root)), f.times(e, X))
    point = {"x": 1009, "t": 17}
    a, b, c, d, e = (
        sum(number * 1009**i * 17**j for (i, j), number in terms.items()) for terms in all_terms
    )
    lines = definition_lines("G", short_closed_form(formula, "xt"))
    assert value_of_lines(lines, point) * e * 1009 == a * b - b * (c * d * 16) ** 3


def test_a_system_that_is_shorter_is_shown_and_has_the_series_as_its_solution():
    function = patlang.generating_function("UD", EVEN)
    assert "system:      G = 1 + x*G + x**2*(t - 1 + A)*G\n" in str(function)
    assert "sqrt" in function.to_json()["closed_form"] and "sqrt" not in function.to_latex()
    point = {"x": 0.01, "t": 3, "G": 0, "A": 0}
    equations = re.findall(r"([GA]) = ([^,\n]*)", function.to_latex())
    for name, latex in equations * 20:
        point[name] = naive_latex.value(latex, point, math.pow)
    terms = (count * 0.01**n * 3**p for (n, p), count in function.terms.items())
    assert point["G"] == pytest.approx(sum(terms), abs=1e-9)


def test_a_system_with_two_solutions_is_not_shown():
    assert not short_system({"G": f.plus(X, f.times(G, G))}, "x")
    assert short_system({"G": f.plus(X, f.times(X, G, G))}, "x")


def test_a_notebook_has_each_line_of_the_terminal():
    for function in (
        patlang.generating_function(None, "dyck"),
        patlang.generating_function("UD", "dyck", moments=True),
    ):
        names = re.findall(r"(?m)^\w[\w ]*:", str(function))
        assert re.findall(r"(?m)^\\textrm\{(.*?)\} &", function._repr_latex_()) == names


def test_the_names_of_greek_letters_are_those_letters():
    assert latex_claim("phi2^-1(psi)") == r"\varphi_{2}^{-1}(\psi )"
    assert latex_claim("philip") == r"\mathrm{philip}"


def test_a_map_is_typeset_with_its_guards(cli, tmp_path):
    (tmp_path / "a.pat").write_text(GUARDED)
    latex = cli("map", "psi", "--with", tmp_path / "a.pat", "--latex").out
    assert r"U\,\psi(b)\,D\,\psi(a)" in latex.replace(r"\allowbreak ", "")
    assert r"a \ne \varepsilon" in latex
    assert r"b \textrm{ avoids } \mathit{UU}" in latex and r"b \textrm{ contains }" in latex


@pytest.mark.parametrize(
    "command",
    [
        ["check", "U = D on dyck"],
        ["table", "UD", "--on", "dyck", "-n", "3"],
        ["gf", "--on", "dyck"],
        ["discover", "UD", "--on", "dyck", "--using", "DU, UU, n"],
        ["relations", "--on", "dyck", "--length", "1"],
        ["map", "deutsch"],
        ["draw", "UUDD"],
    ],
)
def test_all_ways_to_ask_for_latex_agree(cli, command):
    latex = cli(*command, "--latex").out
    assert "\\" in latex and cli(*command, "--format", "latex").out == latex
    document = cli(*command, "--document").out
    assert document.startswith(r"\documentclass") and latex.strip() in document
    assert "do not go together" in cli(*command, "--latex", "--format", "text").err


def test_a_survey_defines_its_family_and_names_a_shared_root_once():
    latex = patlang.survey(EVEN, 1).to_latex()
    assert r"Motzkin paths that have no $\mathit{F}$ at an odd height" in latex
    assert latex.count(r"\sqrt{(1 - x) (1 - x - 4 x^{2})}") == 1
    assert "not proved" not in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_a_survey_and_a_long_formula_compile_without_hyperref_and_stay_on_the_page(tmp_path):
    survey = patlang.survey("dyck", 1, map="deutsch").to_latex()
    formula = patlang.generating_function("UUFDU", EVEN, kind="popularity").to_latex()
    preamble = r"\documentclass[12pt]{article}\usepackage{amsmath,longtable}\begin{document}"
    (tmp_path / "a.tex").write_text(rf"{preamble}{survey} \[ {formula} \]\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "Output written" in log and "Overfull" not in log, log


def test_a_bijection_that_was_found_is_typeset_with_what_is_proved_of_it():
    latex = patlang.discover("DU ~ UU on dyck").to_latex()
    assert r"\varphi(U\,a\,D\,b) &= U\,\varphi(b)\,D\,\varphi(a)." in latex
    assert r"The map $\varphi$ is a bijection" in latex
    assert r"$\mathit{DU}$ on any path $w$ is that of $\mathit{UU}$ on $\varphi(w)$" in latex
