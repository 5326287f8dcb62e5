"""Recurrences on the diagonal, guessed ones, and those of lower order."""

import re
from math import comb, factorial

import pytest
import sympy
from flint import fmpz_mpoly_ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.polynomials import AlgebraMeter
from patlang.algebra.sequences import diagonal as telescoping
from patlang.algebra.sequences.operators import guess_recurrence, lowered
from patlang.algebra.sequences.recurrence import RING, Recurrence
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

LIMITS = Limits()
CONTEXT = fmpz_mpoly_ctx.get(("G", "x", "y"), "lex")
G, X, Y = CONTEXT.gens()
N = RING.gen(3)


def equation(polynomial):
    return Equation.of(("x", "y"), {tuple(map(int, k)): int(c) for k, c in polynomial.terms()})


def holds(recurrence, terms):
    assert len(terms) > recurrence.start + 2
    return all(
        sum(p(0, 0, 0, n) * terms[n - i] for i, p in enumerate(recurrence.polynomials)) == 0
        for n in range(recurrence.start, len(terms))
    )


def rule(*polynomials, start=0):
    return Recurrence.of([p + 0 * N for p in polynomials], start, AlgebraMeter(LIMITS, ""))


MONOMIALS = st.sampled_from([X, Y, X * Y, X * G, Y * G, X * Y * G, X * G**2, Y * G**2, X**2 * G])


@settings(max_examples=settings.default.max_examples // 5)
@given(st.lists(st.tuples(st.sampled_from([1, 2, -1]), MONOMIALS), min_size=2, max_size=3))
def test_the_recurrence_fits_the_diagonal_of_a_naive_expansion(terms):
    step = 1 + sum(c * monomial for c, monomial in terms)
    found = telescoping.diagonal(equation(G - step), LIMITS)
    assume(found.start < 14)
    size, series = found.start + 5, 0 * X
    for _ in range(2 * size):
        series = step.compose(series, X, Y) % X**size % Y**size
    assert holds(found, [series[0, n, n] for n in range(size)])


def test_a_wrong_certificate_is_refused(monkeypatch):
    reduced = telescoping._Summand._hermite_reduce

    def wrong(part, whole):
        certificate, rest = reduced(part, whole)
        return certificate, rest * 2

    monkeypatch.setattr(telescoping._Summand, "_hermite_reduce", wrong)
    with pytest.raises(NotApplicableError, match="certificate"):
        telescoping.diagonal(equation((1 - 5 * X - Y) * G - 1), LIMITS)


def test_a_wrong_operator_is_refused(monkeypatch):
    relation = telescoping.relation
    monkeypatch.setattr(telescoping, "relation", lambda *given: [p + 1 for p in relation(*given)])
    with pytest.raises(NotApplicableError, match="certificate"):
        telescoping.diagonal(equation((1 - 7 * X - Y) * G - 1), LIMITS)


def test_a_cubic_has_a_reason():
    with pytest.raises(NotApplicableError, match="one square root"):
        telescoping.diagonal(equation(1 + (X + Y) * G**3 - G), LIMITS)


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
    found = patlang.generating_function(statistic, "faro_words", kind=kind, k=k)
    rows = patlang.table(statistic, "faro_words", up_to=14, kind=kind, k=k).rows
    assert (found.status, found.variables, found.equation is None) == ("proved", ("x",), k == "n")
    assert found.terms == {(r.n,): r.value for r in rows[: found.order] if r.value}
    text, start = found.recurrence.split(" for n >= ")
    left, right = map(sympy.sympify, text.split(" = "))
    a, n = sympy.Function("a"), sympy.Symbol("n")
    for at in range(int(start), 15):
        assert (left - right).subs(n, at).replace(a, lambda i: rows[i].value) == 0
    order = max(map(int, re.findall(r"a\(n - (\d+)\)", text)))
    assert shape in (None, (order, sympy.degree(left.coeff(a(n)), n)))


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (factorial, "a(n) = n*a(n - 1)"),
        (lambda n: comb(2 * n, n) ** 2, "n^2*a(n) = (16*n^2 - 16*n + 4)*a(n - 1)"),
        (lambda n: (n % 2 == 0) * factorial(n // 2), "2*a(n) = n*a(n - 2)"),
        (lambda n: n**n, None),
        (lambda n: factorial(n) + (n == 39), None),
        (lambda n: factorial(n) + (n == 39) * (2**62 - 57), None),
        (lambda n: (n % 8 == 0) * n**n, None),
    ],
)
def test_a_guess_needs_spare_terms(term, expected):
    found = guess_recurrence([term(n) for n in range(40)], LIMITS)
    assert (found and str(found[0])) == expected
    assert found is None or 10 <= found[1] < 40


def test_a_shorter_recurrence_is_taken_only_if_it_is_proved():
    def shortest(known, term):
        return lowered(known, lambda count: [term(n) for n in range(count)], LIMITS)

    assert shortest(rule(1, -5, 6), lambda n: 2**n).order == 1
    # These agree with 2^n on all the terms that the guess sees.
    late = rule(1, -5, 6, start=202)
    assert shortest(late, lambda n: 2**n + 3**n * (n >= 200)) == late
    late = rule(1, -6, 9, start=202)
    assert shortest(late, lambda n: 2**n if n < 202 else (5 * n - 1007) * 3 ** (n - 202)) == late
