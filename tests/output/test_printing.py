"""What is printed reads back to the same value: as text, as LaTeX and in a notebook."""

import math
import pickle
import re
import shutil
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import naive_latex
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.symbolic import formula_from_sympy
from patlang.notation.parsing.parse_statements import parse_family
from patlang.output.typeset import typeset

LIMITS = patlang.Limits()
POINT = {"n": 5, "k": 2, "j": 3}
FUNCTIONS = {
    "catalan": lambda m: Fraction(math.comb(2 * int(m), int(m)), m + 1),
    "motzkin": lambda m: [1, 1, 2, 4, 9, 21, 51, 127, 323, 835][int(m)],
}

variables = st.sampled_from(list(POINT)).map(f.Variable)
atoms = variables | st.sampled_from([1, 2, 3, 12, -2]).map(f.Integer)
# Natural numbers below 10, in several shapes, to stand in exponents and factorials.
small = st.one_of(
    variables,
    st.builds(f.plus, variables, st.just(f.Integer(1))),
    st.builds(f.over, st.builds(f.times, st.just(f.Integer(4)), variables), st.just(f.Integer(4))),
    st.just(f.Call("factorial", (f.Variable("j"),))),
    st.just(f.Power(f.Variable("k"), f.Variable("k"))),
)


def call(function, *arguments):
    return st.tuples(*arguments).map(lambda given: f.Call(function, given))


def compound(inner):
    signed = st.lists(st.tuples(st.sampled_from([1, -1]), inner), min_size=1, max_size=4).map(tuple)
    return st.one_of(
        signed.map(f.Addition),
        signed.map(f.Product),
        signed.map(f.Product),
        st.builds(f.Power, inner, small | small.map(f.negated)),
        call("sqrt", st.builds(f.Power, inner, st.just(f.Integer(2)))),
        call("binomial", call("floor", inner), small),
        call("ceil", inner),
        st.builds(f.Bracket, inner, st.sampled_from(["=", "!=", "<", "<=", ">", ">="]), inner),
        st.builds(f.IndexedSum, st.just("j"), st.just(f.Integer(1)), variables, inner),
    )


formulas = st.recursive(
    atoms | call("factorial", small) | call("catalan", small), compound, max_leaves=10
)


def value_of(formula):
    """No part may lack a value, even where a false bracket would excuse it."""
    try:
        for part in f.walk(formula):
            if isinstance(part, f.Product) and part.switches:
                for j in range(1, 6):
                    evaluate(
                        f.plus(*(f.Product((x,)) for x in part.factors)), POINT | {"j": j}, LIMITS
                    )
        return evaluate(formula, POINT, LIMITS)
    except patlang.PatlangError:
        assume(False)


def read(text):
    return parse_family(f"dyck size {text}", LIMITS).size.formula


@settings(max_examples=150)
@given(formulas, st.sampled_from([f.PLAIN, f.SYMPY]))
def test_text_reads_back(formula, style):
    expected = value_of(formula)
    assert evaluate(read(f.spell(formula, style=style)), POINT, LIMITS) == expected
    if isinstance(formula, f.Product):
        assert evaluate(read(f.spell_spaced(formula, style)), POINT, LIMITS) == expected


@settings(max_examples=200)
@given(formulas)
def test_latex_reads_back(formula):
    expected = value_of(formula)
    for room in (None, 0, 12):
        assert naive_latex.value(typeset(formula, room), POINT | FUNCTIONS) == expected


surds = st.recursive(
    st.integers(1, 12).map(sympy.Integer) | st.just(sympy.pi),
    lambda inner: st.one_of(
        st.builds(sympy.Add, inner, inner),
        st.builds(sympy.Mul, inner, inner),
        st.builds(sympy.Pow, inner, st.sampled_from(sympy.S("[-1, 1/2, -1/2, 1/3, -3/2]"))),
    ),
    max_leaves=5,
)


@given(surds, surds)
def test_a_number_of_sympy_is_printed_with_its_value(positive, negative):
    text = f.spell(formula_from_sympy(positive - negative), style=f.SYMPY)
    printed = eval(text, {"sqrt": math.sqrt, "pi": math.pi})
    assert printed == pytest.approx(float(positive) - float(negative), abs=1e-9)


def latex_of(claim):
    """The mathematics, without the verdict."""
    return patlang.check(claim, up_to=3).to_latex().split("$")[1]


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("count = 2^(n-1) on dyck where height <= 2 for n >= 1", "= 2^{n - 1}"),
        ("count = (2n)!/(n!(n+1)!) on dyck", r"\frac{(2 n)!}{n!\,(n + 1)!}"),
        ("count = 1/(n+1) * C(2n, n) on dyck", r"\frac{1}{n + 1} {2 n \choose n}"),
        ("count = sum(j = 0..n/2, 2^j) on dyck", r"\sum_{j=0}^{n/2} 2^{j}"),
        ("count = [n != 1] floor(n/2) on dyck", r"[n \ne 1] \left\lfloor \frac{n}{2}\right\rfloor"),
        ("gf(UD) = 1/tz^2 + (tz)^2 on dyck", r"\frac{1}{t z^{2}} + (t z)^{2}"),
        ("gf(count) satisfies G = 1 + xG^2 on dyck", "G = 1 + x G^{2}"),
        ("count satisfies a(n) = 2^(n-1) a(n-1) on dyck", "a(n) = 2^{n - 1} a(n - 1)"),
        ("count(returns = p) = p/(2n-p) * C(2n-p, n-p) on dyck for n >= 1", r"\frac{p}{2 n - p}"),
        ("count = 1 on paths(U=2^(2-1), D=-1)", r"\mathit{U}=2,"),
        ("count = 1, 1!, 2^(2-1) on dyck", "1!"),
        ("U = D on dyck for n >= 2^(2-1)", r"n \ge  2^{2 - 1}"),
        ("equinumerous dyck size n! and dyck size 2^(n-1)", "2^{n - 1}"),
        ("UD on dyck size n! ~ UD on motzkin", "n!"),
        ("bijection reverse from dyck size n! onto dyck size n!", "n!"),
        ("formula ab = 2\ncount = ab^n on dyck", r"\mathrm{ab}^{n}"),
        ("formula floor(m) = m\ncount = floor(n) on dyck", r"\mathrm{floor}(n)"),
    ],
)
def test_a_claim_is_typeset_from_its_formulas(claim, expected):
    assert expected in latex_of(claim)


def test_a_star_is_a_run_in_a_pattern_and_a_product_in_a_formula():
    latex = patlang.check("popularity(U(DU)*D) = (n + 1)(n + 2) on dyck size 2(n + 1)").to_latex()
    assert (latex.count("^{*}"), latex.count(r"\cdot")) == (1, 0)
    assert "= (n + 1) (n + 2)" in latex and "2 (n + 1)$" in latex


def test_a_verdict_keeps_its_formulas_when_it_is_sent_to_another_process():
    verdict = patlang.check("count = (2n)!/(n!(n+1)!) on dyck")
    assert pickle.loads(pickle.dumps(verdict)).to_latex() == verdict.to_latex()


@pytest.mark.parametrize(
    ("definitions", "claim"),
    [
        ("formula motzkin = 1", "count = Motzkin(n) on motzkin"),
        ("formula motzkin = 1\nformula motzkiN = 2", "count = MOTZKIN(n) motzkin on motzkin"),
        ("formula lucas = 5", "count = 1 on dyck for n <= LucasL(1)"),
        ("formula lucas = 5", "count = catalan(n) on paths(U=Lucas(1), D=-1, size=U)"),
        ("", "count(UD = narayana) = Narayana(n, narayana) on dyck"),
        ("formula sum(m) = 0", "count = Sum_{j=0..n} binomial(n, j) on paths(A=0, B=0)"),
    ],
)
def test_a_claim_reads_back_where_a_definition_hides_a_function(definitions, claim):
    verdict = patlang.check(f"{definitions}\n{claim}")
    assert verdict.holds
    assert patlang.check(f"{definitions}\n{verdict.claim}") == verdict


@pytest.mark.parametrize(
    ("statistic", "family"),
    [("UD", "dyck"), ("UDU", "dyck"), (None, "dispersed"), ("UD", "dyck where height <= 3")],
)
def test_a_closed_form_in_latex_is_the_sum_of_the_series(statistic, family):
    function = patlang.generating_function(statistic, family)
    point = {"x": Fraction(1, 100), "t": Fraction(2, 3)}
    closed = naive_latex.value(function.to_latex().removeprefix("G = "), point, math.pow)
    terms = (c * math.prod(map(pow, point.values(), key)) for key, c in function.terms.items())
    assert closed == pytest.approx(float(sum(terms)), abs=1e-9)


def test_an_equation_in_latex_is_that_of_the_text():
    function = patlang.generating_function("UD", "kdyck(2)")
    point = {"x": 3, "t": 7, "G": 11}
    latex = function.to_latex().removesuffix(" = 0")
    assert naive_latex.value(latex, point) == evaluate(read(function.equation), point, LIMITS)


def seen_by_mathjax(element):
    """The text in which both its versions look for formulas, or either does."""
    classes = set(element.get("class", "").split())
    if {"tex2jax_ignore", "mathjax_ignore"} <= classes or element.tag in ("pre", "code"):
        return ""
    inner = (seen_by_mathjax(child) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)


def test_dollars_and_backslashes_stay_text_in_a_notebook():
    label = r'"$$a$$ \(b\) \[c\] \begin{equation}d\end{equation}": '
    refuted = patlang.check(f"{label}UD$ ~ UUDD$ on dyck")
    results = [
        refuted,
        refuted.counterexample,
        patlang.check("UD$ = UUDD$ on dyck"),
        patlang.check("UD$ + area = area + UD$ on dyck"),
        patlang.check("UD$ + DD$ = D$ on dyck", proof=True).proof,
        patlang.table("(UD$, DD$)", "dyck", up_to=3),
        patlang.discover("D$", "dyck", using=["UD$", "DD$"]),
    ]
    forms = [result._repr_html_() for result in results]
    forms.append(patlang.draw("UDUD", ["UD$", "D$"])._repr_svg_())
    for form in forms:
        assert "$" in form
        page = ElementTree.fromstring(f"<div>{form}</div>")
        assert not re.search(r"[$\\]", seen_by_mathjax(page))
    assert patlang.compile("UD$")._repr_latex_() == r"$\mathit{UD}{\$}$"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_long_formulas_compile_without_packages_and_stay_on_the_page(cli, tmp_path):
    closed = patlang.generating_function("UDU", "motzkin").closed_form
    claims = [f"gf(UDU) = {closed} on motzkin", "count = sum(j = 0..n, C(n, 2j) (2j)!/j!) on dyck"]
    (tmp_path / "a.pat").write_text("\n".join(claims))
    table = cli("verify", tmp_path / "a.pat", "--latex").out
    page = rf"\documentclass{{article}}\begin{{document}}\noindent{table}\end{{document}}"
    (tmp_path / "a.tex").write_text(page)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "(1 page" in log and "Overfull" not in log, log
