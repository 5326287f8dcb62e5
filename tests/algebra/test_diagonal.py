"""Recurrences for the coefficients of x^n y^n, against naive expansions and tables."""

import re

import pytest
import sympy
from flint import fmpz_mpoly_ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.equations.equation import Equation
from patlang.algebra.sequences import diagonal as telescoping
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

LIMITS = Limits()
CONTEXT = fmpz_mpoly_ctx.get(("G", "x", "y"), "lex")
G, X, Y = CONTEXT.gens()


def equation(polynomial):
    return Equation.of(("x", "y"), {tuple(map(int, k)): int(c) for k, c in polynomial.terms()})


def holds(recurrence, terms):
    assert len(terms) > recurrence.start + 2
    return all(
        sum(p(0, 0, 0, n) * terms[n - i] for i, p in enumerate(recurrence.polynomials)) == 0
        for n in range(recurrence.start, len(terms))
    )


MONOMIALS = st.sampled_from([X, Y, X * Y, X * G, Y * G, X * Y * G, X * G**2, Y * G**2, X**2 * G])


@settings(max_examples=settings.default.max_examples // 5)
@given(st.lists(st.tuples(st.sampled_from([1, 2, -1]), MONOMIALS), min_size=2, max_size=3))
def test_the_recurrence_fits_the_diagonal_of_a_naive_expansion(terms):
    step = 1 + sum(c * monomial for c, monomial in terms)
    recurrence = telescoping.diagonal_recurrence(equation(G - step), LIMITS)
    assume(recurrence.start < 14)
    size = recurrence.start + 5
    series = 0 * X
    for _ in range(2 * size):
        series = step.compose(series, X, Y) % X**size % Y**size
    assert holds(recurrence, [series[0, n, n] for n in range(size)])


def test_a_wrong_telescoping_certificate_is_refused(monkeypatch):
    reduced = telescoping._Summand._hermite_reduce

    def wrong(part, whole):
        certificate, rest = reduced(part, whole)
        return certificate, rest * 2

    monkeypatch.setattr(telescoping._Summand, "_hermite_reduce", wrong)
    with pytest.raises(NotApplicableError, match="certificate"):
        telescoping.diagonal_recurrence(equation((1 - 5 * X - Y) * G - 1), LIMITS)


def test_a_wrong_operator_is_refused(monkeypatch):
    relation = telescoping.first_linear_relation
    monkeypatch.setattr(
        telescoping,
        "first_linear_relation",
        lambda *arguments: [p + 1 for p in relation(*arguments)],
    )
    with pytest.raises(NotApplicableError, match="certificate"):
        telescoping.diagonal_recurrence(equation((1 - 7 * X - Y) * G - 1), LIMITS)


def test_a_cubic_has_a_reason():
    with pytest.raises(NotApplicableError, match="one square root"):
        telescoping.diagonal_recurrence(equation(1 + (X + Y) * G**3 - G), LIMITS)


@pytest.mark.parametrize(
    ("statistic", "kind", "k", "shape"),
    [
        ("11", "popularity", "n", (3, 10)),
        ("21", "popularity", "n", (3, 13)),
        ("12", "popularity", "n", (3, 15)),
        ("12", "avoidance", "n", (1, 1)),
        ("21", "popularity", 3, None),
        (None, "distribution", 4, None),
    ],
)
def test_faro_words_at_one_k_and_on_the_diagonal(statistic, kind, k, shape):
    function = patlang.generating_function(statistic, "faro_words", kind=kind, k=k)
    rows = patlang.table(statistic, "faro_words", up_to=14, kind=kind, k=k).rows
    assert (function.status, function.variables, function.equation is None) == (
        "proved",
        ("x",),
        k == "n",
    )
    assert function.terms == {(row.n,): row.value for row in rows[: function.order] if row.value}
    text, start = function.recurrence.split(" for n >= ")
    left, right = map(sympy.sympify, text.split(" = "))
    a, n = sympy.Function("a"), sympy.Symbol("n")
    for at in range(int(start), 15):
        assert (left - right).subs(n, at).replace(a, lambda i: rows[i].value) == 0
    order = max(map(int, re.findall(r"a\(n - (\d+)\)", text)))
    assert shape in (None, (order, sympy.degree(left.coeff(a(n)), n)))
