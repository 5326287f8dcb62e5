"""Equations, recurrences, formulas in two variables and classes: true ones, and near misses."""

import re
from math import comb

import naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang
from patlang.methods.numbers import equidistribution, formula_claims, recurrence_claims

CATALAN = "formula C(z) = (1 - sqrt(1 - 4z))/(2z)\n"
NARAYANA = "count(UD = p) = narayana(n, p)"
WORDS = "count = binomial(floor(n/2) + k - 1, k - 1) binomial(ceil(n/2) + k - 1, k - 1)"
WALKS = "paths(U=1, D=-1, floor=none, end=any)"
TRUE = [
    "gf(UUU) satisfies z(t + z - tz)G^2 - (1 - z + tz)G + 1 = 0 on dyck",
    "gf(count) satisfies G(x) = 1/(1 - 1xG) on dyck",
    "gf(UD, U) satisfies G = 1 + 1uxG(G - 1 + t) on dyck",
    "gf(UD, DU, U, n) satisfies G - 1 = 1vwx(G - 1 + t)(1 + u(G - 1)) on dyck",
    "count satisfies (n + 1) a(n) = (4n - 2) a(n - 1) on dyck",
    "count satisfies (n + 2)(n + 1) a(n + 1) = (4n + 2)(4n - 2) a(n - 1) on dyck",
    "count satisfies a(n) = a(n - 1) + 1 on paths(A=0, B=0) avoiding BA",
    "count satisfies (n + 1) a(n) = (4n - 2) a(n - 1) on dispersed avoiding F size 2n",
    "count(DDU = p) = 2^(n - 2p - 1) binomial(n - 1, 2p) catalan(p) on dyck for n >= 1",
    "count(returns = k) = k/(2n - k) * binomial(2n - k, n - k) on dyck for n >= 1",
    "count(UD = p) = narayana(n + 2, p) on dispersed avoiding F size 2n + 4",
    "count(U = p) = n!/(p! (p + 1)! (n - 2p)!) on motzkin",
    f"count(U - D = p) = binomial(n, (n + p)/2) on {WALKS}",
    "avoidance(21) = binomial(2n - 1, n) on faro_words for k = n",
    f"{WORDS} on faro_words",
]


@pytest.fixture
def unaided(monkeypatch):
    """Without the quick tests that come first, so that the proof alone stands against a claim."""
    monkeypatch.setattr(formula_claims, "EXACT_METHODS", [formula_claims.by_induction])
    monkeypatch.setattr(equidistribution, "EXACT_METHODS", [equidistribution.by_equation])
    monkeypatch.setattr(recurrence_claims, "EXACT_METHODS", [recurrence_claims.by_reduction])


@pytest.mark.parametrize("claim", TRUE)
def test_proved_and_no_number_can_change(claim, unaided):
    verdict = patlang.check(claim)
    assert verdict.verdict == "proved"
    assert patlang.check(verdict.claim) == verdict
    start, end = re.search(r"satisfies|\) =|count =", claim).end(), claim.index(" on ")
    for number in list(re.compile(r"\d").finditer(claim, start, end))[::2]:
        changed = f"{claim[: number.start()]}{int(number[0]) + 1}{claim[number.end() :]}"
        try:
            assert patlang.check(changed).verdict == "refuted", changed
        except patlang.PatlangError as error:
            assert re.search("divides by zero|not an integer", error.cause)


@pytest.mark.parametrize(
    ("claim", "n", "k"),
    [
        (f"{NARAYANA} + [n = 90][p = 7] on dyck", 90, None),
        (f"{NARAYANA} + binomial(0, n - 30) binomial(0, p - 7) on dyck", 30, None),
        (f"{NARAYANA} + [n >= 30][2p = n] on dyck", 30, None),
        (f"{NARAYANA} + [p > 3n + 40] on dyck", 0, None),
        (f"{NARAYANA} + [n > 3][p = -n] on dyck", 4, None),
        (
            f"count(U - D = p) = binomial(n, (n + p)/2) + [p < -n - 9] on {WALKS}",
            0,
            None,
        ),
        (f"{WORDS} + [n = 1][k = 30] on faro_words", 1, 30),
        (f"{WORDS} + [n = 5][k > 20] on faro_words", 5, 21),
        (f"{WORDS} + [n = 1][k = 1] + [n = 1][k = 30] on faro_words for k >= 2", 1, 30),
        ("count satisfies (n + 1) a(n) = (4n - 2) a(n - 1) + [n = 700] on dyck", 700, None),
        ("count satisfies a(n) = a(n - 1) + [n = 9000] on paths(F=0)", 9000, None),
        ("count satisfies a(n) = a(n - 1) + binomial(n, 250) on paths(F=0)", 250, None),
        ("count satisfies a(n) = a(n - 1) on paths(F=0) avoiding F^40", 40, None),
        ("count satisfies a(n) = a(n - 1) on paths(F=0) for n >= 0", 0, None),
        ("count satisfies a(n) = 2a(n - 1) on paths(F=0) for n >= 400", 400, None),
        ("gf(count) satisfies xG^2 - G + 1 = x^1000000000 G on dyck", 10**9, None),
        ("gf(count) satisfies xG^2 - G + 1 = 0 on dyck avoiding U^25", 25, None),
        ("gf(count) = (1 - sqrt(1 - 4x))/(2x) + x^100000 on dyck", 100_000, None),
        (f"{CATALAN}gf(count) satisfies G - C(x) + x^40 = 0 on dyck", 40, None),
        ("gf(count) satisfies x^30 (2xG - 1 - sqrt(1 - 4x)) = 0 on dyck", 30, None),
    ],
)
def test_refuted_where_it_first_fails(claim, n, k, unaided):
    counterexample = patlang.check(claim).counterexample
    assert (counterexample.n, counterexample.k) == (n, k)


@pytest.mark.parametrize(
    "claim",
    [
        f"{CATALAN}gf(count) satisfies G = 1 + xG + x^2C(x^2)G on dispersed",
        "gf(count) satisfies (G - 7)(xG^2 - G + 1) = 0 on dyck",
        "gf(count) satisfies (xG^2 - G + 1)(1 + sqrt(1 - x)) = 0 on dyck",
        "gf(count) satisfies xG^2 + (2x - 1)G + x = 0 on dyck for n >= 1",
        "count satisfies a(n + 1)a(n - 1) - a(n)^2 = (-1)^n on paths(A=0, B=0) avoiding BB",
        "count satisfies a(n) = a(n - 1) + [n = 5] on paths(F=0) for n > 10^9",
        "count = [n >= 3] catalan((n - 3)/2) on dyck size (n - 3)/2",
        "count = motzkin(n) on motzkin",
        "count = catalan(n/2) on dispersed avoiding F",
        "count = catalan(n) on dispersed avoiding F size 2n",
        "count(returns = p) = p/(2n - p) * binomial(2n - p, n) on dyck for 1 <= p <= n",
        "count(21 = p) = [p = 0] on faro_words for k = 1",
        "avoidance(21) = binomial(n + k - 1, n) + [k = 1] on faro_words for k >= 2",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("count satisfies a(n + 1) = Sum_{j=0..n} a(j) a(n - j) on dyck", "not hypergeometric"),
        ("count satisfies a(n) = n a(n - 1) on permutations", "no code as paths"),
        (f"{NARAYANA} + 0/(p - 3n - 10) on dyck", "no value"),
        ("count(UD = p, U = q) = narayana(n, p)[q = n] on dyck", "more than two variables"),
        ("gf(count) satisfies G = 1 + xG + x^2 G on faro_permutations where involution", "Python"),
    ],
)
def test_only_checked(claim, reason):
    verdict = patlang.check(claim, up_to=8)
    assert verdict.verdict == "checked" and reason in verdict.reason


def test_a_denominator_that_vanishes_late_is_an_error():
    with pytest.raises(patlang.PatlangError, match="divides by zero at n = 70"):
        patlang.check(f"{NARAYANA} (n - 70)/(n - 70) on dyck")


@settings(max_examples=settings.default.max_examples // 2)
@given(st.lists(st.integers(-2, 2), min_size=4, max_size=4), st.integers(0, 3), st.integers(0, 40))
def test_random_recurrences_against_the_terms(weights, power, late):
    """A multiple of the true recurrence, with a slip that may be 0, or before the range."""
    a, b, c, slip = weights
    true = "((n + 1 + {0}) a(n + {0}) - (4(n + {0}) - 2) a(n - 1 + {0}))"
    left = f"({a}n + ({b})) {true.format(0)} + ({c}) n^{power} {true.format(2)}"
    verdict = patlang.check(
        f"count satisfies {left} = ({slip})[n = {late}] a(n) on dyck for n >= 12"
    )
    if slip and late >= 12:
        assert verdict.counterexample.values == (0, slip * comb(2 * late, late) // (late + 1))
    else:
        assert verdict.verdict == "proved"


@settings(max_examples=settings.default.max_examples // 3)
@given(st.sampled_from(["dyck", "motzkin", "schroeder"]), st.data())
def test_classes_against_regular_expressions(family, data):
    pattern = data.draw(st.text("UD", min_size=1, max_size=3)) + data.draw(
        st.sampled_from(["", "(?=U)", "$"])
    )
    for row in patlang.table(f"classes({pattern})", family, up_to=5).rows:
        paths = naive.paths(family, row.n)
        places = {tuple(m.start() for m in re.finditer(f"(?={pattern})", path)) for path in paths}
        assert row.value == len(places)


def test_classes_in_claims_and_guesses():
    assert (
        patlang.check(f"{CATALAN}gf(classes(DUU)) = 1 + x/(1 - x(1 + x)C(x^2)) on dyck").verdict
        == "checked"
    )
    assert patlang.check("classes(21) = 2^(n - 1) on permutations for n >= 1").verdict == "checked"
    assert patlang.check("classes(2-1) = n! on permutations", up_to=5).verdict == "checked"
    assert patlang.check("classes(U_k) = 1, 1, 2, 3, 6 on lukasiewicz").verdict == "checked"
    assert patlang.check("classes(U^m D^m) = 1, 1, 2, 5, 15 on dyck").counterexample.n == 4
    assert patlang.generating_function("classes(21)", "faro_permutations").status == "guessed"
    with pytest.raises(patlang.PatlangError, match="not a pattern"):
        patlang.check("classes(n) = 1 on dyck")


def test_a_long_list_is_read_and_an_endless_claim_refused():
    terms = ["1"] * 30_000
    terms[120] = "2"
    assert patlang.check(f"count = {', '.join(terms)} on paths(F=0)").counterexample.n == 120
    with pytest.raises(patlang.LimitError, match="too long"):
        patlang.check(" + ".join(["UU"] * 1_000_000) + " = DD")


def test_a_recurrence_that_looks_ahead_is_checked_within_the_bound():
    verdict = patlang.check("count satisfies a(2n) = a(n) on set_partitions avoiding (12)")
    assert (verdict.verdict, verdict.up_to) == ("checked", 8)
