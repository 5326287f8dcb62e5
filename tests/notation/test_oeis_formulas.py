"""Formulas as the OEIS has them, read against an evaluator that shares no code with the reader."""

from fractions import Fraction
from math import comb

import naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang

ORDER = 14
CATALAN = "(1 - sqrt(1 - 4z))/(2z)"


def outcome(text):
    """The verdict on a claim, whose printed form must read as the same claim."""
    verdict = patlang.check(text)
    assert patlang.check(verdict.claim) == verdict
    return verdict.verdict


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def total(n, term):
    return sum(term(j) for j in range(n + 1))


def fibonacci(n):
    return total(n - 1, lambda j: comb(n - 1 - j, j))


def schroeder(n):
    return total(n, lambda j: comb(n + j, 2 * j) * catalan(j))


TERMS = {
    "A000032": lambda n: 2 * fibonacci(n + 1) - fibonacci(n),
    "A000045": fibonacci,
    "A000108": catalan,
    "A000129": lambda n: total(n, lambda j: comb(n, 2 * j + 1) * 2**j),
    "A000957": lambda n: (
        total(n - 1, lambda j: (-1) ** j * (j + 1) * comb(2 * n - 2 - j, n - 1)) // max(n, 1)
    ),
    "A000984": lambda n: comb(2 * n, n),
    "A001003": lambda n: (schroeder(n) + 1) // 2,
    "A001006": lambda n: total(n, lambda j: comb(n, 2 * j) * catalan(j)),
    "A001405": lambda n: comb(n, n // 2),
    "A001700": lambda n: comb(2 * n + 1, n + 1),
    "A001850": lambda n: total(n, lambda j: comb(n, j) * comb(n + j, j)),
    "A002426": lambda n: total(n, lambda j: comb(n, 2 * j) * comb(2 * j, j)),
    "A005043": lambda n: total(n, lambda j: (-1) ** (n - j) * comb(n, j) * catalan(j)),
    "A006318": schroeder,
}


def assert_series_starts(formula, names, coefficients):
    """Asserts the first coefficients of a formula, by where a claim that has them first fails."""
    polynomial = " + ".join(f"({c})*x^{n}" for n, c in enumerate(coefficients))
    text = f"gf(count) = 1/(1 - x) + ({formula}) - ({polynomial}){names} on dyck avoiding UU"
    verdict = patlang.check(text)
    assert verdict.verdict == "proved" or verdict.counterexample.n >= len(coefficients), text


@pytest.mark.parametrize("name", TERMS)
def test_an_a_number_has_its_terms_and_its_series(name):
    terms = [TERMS[name](n) for n in range(ORDER)]
    assert_series_starts(f"{name}(x)", "", terms)
    assert_series_starts(f"sum(j = 0..{ORDER - 1}, {name}(j) x^j)", "", terms)


@pytest.mark.parametrize(
    ("formula", "family"),
    [
        ("A000957(n + 1)", "dyck avoiding hills"),
        ("A000957(n) + 2 A000957(n + 1) - [n = 0]", "dyck"),
        ("A005043(n) + A005043(n + 1)", "motzkin"),
        ("A006318(n) = 2 A001003(n) - [n = 0]", "schroeder"),
        ("A002426(n)", "paths(U=1, F=0, D=-1, floor=none)"),
    ],
)
def test_a_formula_in_a_numbers(formula, family):
    assert outcome(f"count = {formula} on {family}") == "proved"
    assert outcome(f"count = {formula} + [n = 30] on {family}") == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        "sum{k=1..n, 2k}",
        "Sum_{k=1..n, 2k}",
        "sum(k=1, n, 2k)",
        "Sum_{1<=k<=n} 2k",
        "sum_{k=1..n} 2k",
    ],
)
def test_a_spelling_of_a_sum(text):
    verdict = patlang.check(f"count = {text} + 3 on dyck")
    assert verdict.claim == "count = sum(k = 1..n, 2*k) + 3 on dyck"


# An independent evaluator: a series is the list of its first coefficients.


def constant(number):
    return [Fraction(number)] + [Fraction(0)] * (ORDER - 1)


def add(a, b, sign=1):
    return [p + sign * q for p, q in zip(a, b, strict=True)]


def multiply(a, b):
    return [sum(a[i] * b[n - i] for i in range(n + 1)) for n in range(ORDER)]


def compose(outer, inner):
    value = constant(0)
    for coefficient in reversed(outer):
        value = add(multiply(value, inner), constant(coefficient))
    return value


X = [Fraction(n == 1) for n in range(ORDER)]
C = [catalan(n) for n in range(ORDER)]
FIBONACCI = [fibonacci(n) for n in range(ORDER)]
LEAVES = [
    ("x", X),
    ("3", constant(3)),
    ("q", add(constant(1), X, -1)),
    ("xq^2", multiply(X, multiply(add(constant(1), X, -1), add(constant(1), X, -1)))),
    ("xF(x)^2", multiply(X, multiply(C, C))),
    ("F^2(x)", multiply(C, C)),
    ("g[1 + xg]", multiply(C, add(constant(1), multiply(X, C)))),
    ("g(1 + xg)", multiply(C, add(constant(1), multiply(X, C)))),
]
NAMES = (
    ", where q = 1 - x, F(x) = 2/(1 + sqrt(1 - 4x)), g = 1 + xg^2,"
    " h(u, v) = uv^2 - v and c(x) = 1/(1 - x*c(x))"
)


def combine(form, left, right):
    (a, first), (b, second) = left, right
    x_first = multiply(X, first)
    return {
        "sum": (f"{a} - ({b})", add(first, second, -1)),
        "product": (f"({a})({b})", multiply(first, second)),
        "quotient": (f"({b})/(1 - x*({a}))", multiply(second, compose([1] * ORDER, x_first))),
        "call": (
            f"x*h({a}, {b})",
            multiply(X, add(multiply(first, multiply(second, second)), second, -1)),
        ),
        "root": ("xc(-x)", multiply(X, compose(C, add(constant(0), X, -1)))),
        "oeis": (f"xA000045(x*({a}))", multiply(X, compose(FIBONACCI, x_first))),
    }[form]


FORMS = st.sampled_from(["sum", "product", "quotient", "call", "root", "oeis"])
EXPRESSIONS = st.recursive(
    st.sampled_from(LEAVES), lambda inner: st.builds(combine, FORMS, inner, inner), max_leaves=4
)


@settings(max_examples=15)
@given(EXPRESSIONS)
def test_names_are_read_as_the_evaluator_has_them(expression):
    text, coefficients = expression
    assert_series_starts(f"{text} + 0*q*F*g*h(1, 1)*c(x^2)", NAMES, coefficients)


@pytest.mark.parametrize(
    "claim",
    [
        "gf(count) = (1 - q)/(2z)#, where q = sqrt(1 - 4z) on dyck",
        "gf(count) = H# on dyck, where H = (1 - D)/(2x) and D = sqrt(1 - 4x)",
        f"gf(count) = C = 1/[1 - z*C]#, where C = C(z) = {CATALAN} on dyck",
        f"gf(count) = C# = 1 + zC^2, where C = {CATALAN} on dyck",
        f"gf(count) = g, where g = 1 + zg^2# = {CATALAN} on dyck",
        f"gf(count) = g, where g = {CATALAN} = 2/(1 + sqrt(1 - 4z))# on dyck",
        f"gf(count) = 1 + z c(z)^2 + 0 c(z^2), where c(z) = {CATALAN} = 1 + z c(z)^2# on dyck",
        "gf(count) = g where g = g(z) satisfies g = 1 + zg + z^2 g^2# on motzkin",
        "gf(count) = g, where g satisfies 0 = g - 1 - zg^2# on dyck",
        "gf(count) = g, where g satisfies 0 = 1 - g + zg^2# on dyck",
        "gf(count) satisfies A(z) = 1 + z*A(z)^2 = 1/(1 - zA(z))# on dyck",
        "gf(count) satisfies 0 = f(z, A(z))# where f(x, y) = 1 - y + x*y^2 on dyck",
        "gf(UD) satisfies G = G(t, z) = 1 + zG[G - 1 + t]# on dyck",
        "gf(count) = A000108(z)^2# on dyck size n + 1",
        "gf(count) satisfies A(z) = (1 + zA(z))^2# on dyck size n + 1",
        "gf(count) = 1/sqrt(1 - 4z)# on dispersed size 2n",
        "gf(count) = z A000108(z^2)# on dyck size (n - 1)/2",
        "gf(count) = A001700(z) - 1# on dispersed size 2n + 1 for n >= 1",
        "formula c = 2\nformula d = zc\ngf(count) = 1/(1 - d) + 0c#, where c = 3 on binary_words",
    ],
)
def test_a_series_is_proved_and_its_late_near_miss_refuted(claim):
    assert patlang.check(claim.replace("#", "")).verdict == "proved"
    assert patlang.check(claim.replace("#", " + z^50")).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("gf(count) = 2/(1 + sqrt(1 - 4t)) on dyck", "proved"),
        ("gf(count) satisfies A(t) = 1 + tA(t)^2 on dyck", "proved"),
        ("gf(UD) = 2/(1 + sqrt(1 - 4t)) on dyck", "refuted"),
        ("count = binomial(n, k), where k = floor(n/2) on dispersed", "proved"),
        ("count = b(n), where b(m) = catalan(m) = binomial(2m, m)/(m + 1) on dyck", "proved"),
        ("count = b, where b = catalan(n) = catalan(n) + [n = 77] on dyck", "refuted"),
        ("count = b(n - 1), where b(m) = 2^m = 2^m + [m = 0] on compositions for n > 0", "refuted"),
        ("count = 1 + 0b, where b = 1 = 1^(n^2) on dyck avoiding UU", "checked"),
        ("count = 1 = 1^(n^2) on dyck avoiding UU", "checked"),
        ("count satisfies a(n) = 2a(n - 1) = 4a(n - 2) on binary_words", "proved"),
        ("popularity(UD) = c count, where c = (n + 1)/2 on dyck for n >= 1", "proved"),
        ("gf(count) = 1 + xA123456(x)^2, where A123456(x) = A000108(x) on dyck", "proved"),
        ("count = [1,] on dyck avoiding UU", "proved"),
        ("count = A123456(n), where A123456(m) = catalan(m) on dyck", "proved"),
    ],
)
def test_a_claim_with_names_or_a_chain(claim, expected):
    assert outcome(claim) == expected


@pytest.mark.parametrize(("slope", "start"), [(1, 2), (2, -1), (2, 3), (3, 0)])
def test_the_coefficient_of_a_resized_series_is_that_of_listing(slope, start):
    sizes = [slope * n + start for n in range(4)]
    counts = [len(list(naive.paths("motzkin", size))) if size >= 0 else 0 for size in sizes]
    polynomial = " + ".join(f"{count}x^{n}" for n, count in enumerate(counts))
    claim = f"gf(count) = {polynomial} on motzkin size {slope}n + ({start})"
    assert patlang.check(claim).counterexample.n == 4
    assert patlang.check(f"{claim} for n <= 3").verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("count = A123456(n)", r"where A123456\(n\) = "),
        ("gf(count) = A000108", r"write it as A000108\(x\)"),
        ("gf(count) = A000108(x - 1)", "not 0 at x = 0"),
        ("gf(count) = 1 + x - t", "t has no meaning"),
        ("gf(count) satisfies A(x) = 1 + t A(x)^2", "t has no meaning"),
        ("gf(count) satisfies A(x) = 1 + x A(x) A(-x)", "another argument"),
        ("gf(count) satisfies A(x) = 1 + x A(1 + x)", "another argument"),
        ("gf(count) satisfies g = 1 + x g(x^2)", "another argument"),
        ("gf(UD) satisfies A(t) = 1 + t A(t)^2", "at t in place of x"),
        ("gf(count) = 1/(1 - x*c(x)), where c = 1 + x", r"write c\*\(x\) for that, or define"),
        ("gf(count) = g(1), where g = g(z) = 1 + z", "reads as a product"),
        ("gf(count) = g, where g = x + g^2", "does not single out"),
        ("gf(count) = g, where g = 1 + x g^3", "linear or quadratic"),
        ("gf(count) = c(x), where c(x) = 1 + x c(x^2)", "in terms of itself"),
        ("count = b, where b = 1 + n b", "in terms of itself"),
        ("count = n, where n = 2", "a variable of this claim"),
        ("count = q, where q = 1, q = 2", "defined twice"),
        ("count = 1 on dyck avoiding UU, where height = 2", "no formula uses it"),
        ("count = 1 on dyck size n where height = 2", "two ways"),
        ("count = Sum_{k>=0} binomial(n, k)", "both bounds"),
    ],
)
def test_what_cannot_be_read_is_refused(claim, message):
    with pytest.raises(patlang.PatlangError, match=message):
        patlang.check(claim)


def test_a_final_dot_that_may_be_a_step_gets_a_warning():
    with pytest.warns(patlang.PatlangWarning, match="full stop"):
        patlang.check("count = 1 on dyck avoiding U@1.")


@pytest.mark.parametrize(
    ("claim", "start"),
    [
        ("count = 2^(n - 1) on compositions", 1),
        ("count = catalan(n) + [n = 2] + [n = 90] on dyck", 91),
        ("count = catalan(n) + [n <= 12] on dyck for n <= 20", 13),
        ("count = catalan(n) + [n = 2] + [n >= 90] on dyck for n <= 20", None),
        ("count = catalan(n) + [n = 2] + 1 - 1^(n^2) on dyck", None),
        ("count(UD = p) = narayana(n, p) + [n = 3][p = 1] on dyck", 4),
        ("count satisfies a(n) = 2a(n - 1) on compositions", 2),
        ("count satisfies a(n) = 2a(n - 1) + [n > 60] on compositions", None),
        ("count = catalan(n) + [n = 1] = catalan(n) + [n = 3] on dyck", 4),
        ("count = catalan(n) + [n = 1] = catalan(n) + [n > 9] on dyck for n <= 9", None),
    ],
)
def test_a_claim_that_fails_only_at_first_says_from_where_it_holds(claim, start):
    verdict = patlang.check(claim)
    assert (verdict.verdict, verdict.holds_from) == ("refuted", start)
