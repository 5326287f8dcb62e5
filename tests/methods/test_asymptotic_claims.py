"""Asymptotic claims: true ones, near misses, and agreement with the terms themselves."""

from fractions import Fraction
from math import pi, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang

CATALAN = "4^n/(sqrt(pi) n^(3/2))"
TWO_CLASSES = "2^(n + 5/2) (1 + (-1)^n/49)/(sqrt(Pi) n^(3/2))"
TRUE = [
    ("count", CATALAN, "dyck"),
    ("count", "4^(n + 1)/sqrt(π n^3) + 3^n", "dyck size n + 1"),
    ("count", "catalan(n)", "dyck"),
    ("count", "binomial(n, floor(n/2))", "dispersed"),
    ("count", "fibonacci(2n - 1)", "dyck where height <= 3"),
    ("count", TWO_CLASSES, "dispersed avoiding D@0U"),
    ("count", "(1 + (-1)^n) sqrt(2) 2^n/sqrt(pi n^3)", "dispersed avoiding F"),
    ("count", "[n = 3 floor(n/3)] binomial(n, floor(n/3))*3/(2n)", "paths(U=1, D=-2)"),
    (
        "count",
        "sqrt(5 + 3 sqrt(5)) (2 + sqrt(5))^n/(4 sqrt(Pi) n^(3/2))",
        "skew_dyck avoiding U{1}",
    ),
    ("popularity(DU)", "2^(n - 3/2) sqrt(n/Pi)", "ballot"),
    ("popularity(-UD)", "-4^n/(2 sqrt(pi n))", "dyck"),
    ("count(UD = 2)", "binomial(n, 2)", "dyck"),
    ("mean(UD)", "n/2", "dyck"),
    ("mean(returns)", "3", "dyck"),
    ("variance(UD)", "n/4", "dyck size 2n"),
    ("variance(returns)", "4", "dyck"),
    ("variance(area)", "(10/3 - pi) n^3", "dyck"),
    ("count", "n^2/2", "faro_words avoiding 21 for k = 3"),
]


@pytest.mark.parametrize(("sequence", "formula", "family"), TRUE)
def test_a_true_claim_is_proved_and_a_constant_off_by_little_is_refuted(sequence, formula, family):
    verdict = patlang.check(f"{sequence} ~ {formula} on {family}")
    assert verdict.verdict == "proved"
    assert patlang.check(verdict.claim).claim == verdict.claim
    near_miss = f"{sequence} ~ (1 + 10^(-40)) ({formula}) on {family}"
    assert patlang.check(near_miss).verdict == "refuted"


@pytest.mark.parametrize(
    "claim",
    [
        f"count ~ (1 + 10^(-400)) {CATALAN} on dyck",
        "count ~ (4 + 10^(-200))^n/(sqrt(pi) n^(3/2)) on dyck",
        "count ~ 4^n/(sqrt(pi) n^(3/2 + 1/1000)) on dyck",
        "count ~ 4^n/(sqrt(355/113) n^(3/2)) on dyck",
        f"count ~ (-1)^n {CATALAN} on dyck",
        f"count ~ {CATALAN} + (1 + (-1)^n) 5^n on dyck",
        f"count ~ {CATALAN} * (1 + [n = 7 floor(n/7) + 6]) on dyck",
        f"count ~ {CATALAN} on dyck size n + 1",
        "count ~ 2^(n + 5/2) (1 + 1/49)/(sqrt(Pi) n^(3/2)) on dispersed avoiding D@0U",
        "count ~ 2 sqrt(2) 2^n/sqrt(pi n^3) on dispersed avoiding F",
        # The odd sizes have few objects, but not none.
        "count ~ (1 + (-1)^n) sqrt(2) 2^n/sqrt(pi n^3) on motzkin avoiding F[UD], [UD]F",
        "count ~ 1 on dyck where n <= 20",
        "count ~ 0.5644 4^n/n^1.5 on dyck",
        "variance(area) ~ (10/3 - 22/7) n^3 on dyck",
    ],
)
def test_near_misses_are_refuted(claim):
    assert patlang.check(claim).verdict == "refuted"


def test_a_class_on_which_the_leading_terms_cancel_has_its_own():
    formula = "(1 + (-1)^n) sqrt(2) 2^n/sqrt(pi n^3) + (1 - (-1)^n)/2"
    assert patlang.check(f"count ~ {formula} on motzkin avoiding F[UD], [UD]F").verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("count ~ 0.5642 4^n/n^(3/2) on dyck", "checked"),
        ("count ~ 4^n/(sqrt(pi) n^1.5) on dyck", "checked"),
        ("count ~ n! on permutations", "undecided"),
        (f"count ~ {CATALAN} on dyck for n <= 100", "undecided"),
        ("count ~ 0 on dyck where n <= 5", "undecided"),
        ("count ~ k^n on faro_words", "undecided"),
        # What is left of the first difference outgrows the last term.
        (f"count ~ 4^n (sqrt(n^2 + n) - n) + {CATALAN} on dyck", "undecided"),
        # The variance of U is 0, and the leading terms of its two parts cancel.
        ("variance(U) ~ n on dyck", "undecided"),
    ],
)
def test_what_is_not_exact_is_not_proved(claim, verdict):
    assert patlang.check(claim).verdict == verdict


def test_pi_and_decimals_belong_to_asymptotics_alone():
    mine = patlang.define("formula pi = 4")
    assert patlang.check("mean(UD) ~ 2n/pi on dyck", definitions=mine).verdict == "proved"
    for formula in ("pi", "1.5"):
        with pytest.raises(patlang.PatlangError):
            patlang.check(f"count = {formula} on dyck")


@settings(max_examples=8)
@given(st.text("UDF", min_size=2, max_size=3), st.sampled_from(["popularity", "avoidance"]))
def test_the_formula_that_gf_gives_holds_and_fits_a_late_term(pattern, kind):
    output = patlang.generating_function(pattern, "motzkin", kind=kind).to_json()
    claim = f"{kind}({pattern}) ~ {output['asymptotics_formula']} on motzkin"
    parts = output["asymptotics_parts"]
    numbers = [parts["growth"], *filter(None, parts["constants"])]
    is_exact = not any(number["rounded"] for number in numbers)
    assert patlang.check(claim).verdict == ("proved" if is_exact else "checked")

    n = 600
    term = patlang.table(pattern, "motzkin", n=n, kind=kind).rows[0].value
    growth, constant = (
        eval(number["value"], {"sqrt": sqrt, "pi": pi})
        for number in (parts["growth"], parts["constants"][n % parts["period"]])
    )
    estimate = Fraction(growth) ** n * Fraction(constant * n ** float(Fraction(parts["exponent"])))
    assert abs(term / estimate - 1) < 0.1


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ("1/sqrt(Pi) = sqrt(Pi)/Pi", "proved"),
        ("1/sqrt(Pi) = 0.564189...", "checked"),
        ("1/sqrt(Pi) = 0.564389...", "refuted"),
        ("1/sqrt(Pi) = 1/sqrt(Pi) + 10^(-40)", "refuted"),
        ("1/sqrt(Pi) = floor(Pi)", "undecided"),
    ],
)
def test_each_value_of_a_constant_is_tested(values, verdict):
    assert patlang.check(f"count ~ c 4^n/n^(3/2), where c = {values} on dyck").verdict == verdict


def test_each_formula_of_a_chain_is_tested():
    verdict = patlang.check(f"count ~ catalan(n) ~ {CATALAN} on dyck")
    assert verdict.verdict == "proved"
    assert patlang.check(verdict.claim).claim == verdict.claim
    assert patlang.check("count ~ catalan(n) ~ 4^n on dyck").verdict == "refuted"


def test_a_rounded_exponent_refutes_nothing():
    claim = "count ~ 1.1708 * 2^(0.6942n) on words(2) avoiding factor(11)"
    assert patlang.check(claim).verdict == "undecided"
    assert patlang.check("count ~ 4^n/(sqrt(pi) n^2.5) on dyck").verdict == "refuted"


def test_pi_beside_p_and_i_is_refused():
    with pytest.raises(patlang.PatlangError, match="two ways"):
        patlang.check("count ~ pi catalan(n + p - i) on dyck for p = 1, i = 1")


def test_the_evidence_in_a_table_is_that_of_a_limit():
    claims = patlang.define("count ~ 2^n on dyck\ncount ~ 0.5642 j 4^n/n^1.5 on dyck for j = 1")
    refutation, check = (row for row in str(patlang.verify(claims)).splitlines()[2:4])
    assert "for large n" in refutation
    assert "numerically" in check
