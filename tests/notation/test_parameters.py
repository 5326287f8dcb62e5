"""Parameters of claims, families and statistics, against the same text with numbers."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.formulas import formula as f
from patlang.notation.statements.parameter_values import parameter_values
from patlang.support.comparisons import RELATIONS

DEFINITIONS = patlang.define("""
family low(h) = dyck where height <= h
family lower(h) = low(h - 1)
family steep(j) = paths(U_k=j k, D=-1, size=D)
let pk(i) = U^i D
let pyramid(j) = U^j D^j
let nested = U^j D^j
let both(i, j) = pk(i) + j*D^(i + 1)
formula power = j^n
""")


def check(claim, **options):
    return patlang.check(claim, definitions=[DEFINITIONS], **options)


@pytest.mark.parametrize(
    "claim",
    [
        "U^j D + (UD)^(j - 1) + D^{2j} = UUUD + UDUD + D^6 on dyck",
        "U{j} + U{j,} + D{j - 1,j + 1}? + U{1 mod j} = U{3} + U{3,} + D{2,4}? + U{1 mod 3} on dyck",
        "@j U + @(>= j - 1)D + @(j mod 2)U = @3U + @(>=2)D + @(odd)U on dyck",
        "D_j + D_(>=j + 1) + [U D_j] + D_{j} = 3 D_3 + D_(>=4) + U on air_pockets",
        "j UD - j*DU + 2 j UU - j = 3 UD - 3 DU + 6 UU - 3 on dyck",
        "pk(j) + both(j - 1, -2) + D pk(2)^2 = UUUD + UUD - 2 DDD + DUUDUUD on dyck",
        "pyramid(j) + nested = UUUDDD + U^m D^m on dyck",
        "factor(j, j + 1) + factor(j) = factor(34) + factor(3) on catalan_words",
        "equinumerous lower(j) size n + j and dyck where height <= 2 size n + 3",
        "equinumerous steep(j) and paths(U_k=3k, D=-1, size=D)",
        "count = power + 3n - jn + sum(j = 0..1, j) - 1 on words(j)",
        "count(UD = j + 0) = narayana(n, 3) on dyck",
    ],
)
def test_a_parameter_is_its_value(claim):
    assert check(f"{claim} for j = 3").verdict == "proved"
    assert check(f"{claim} for 3 <= j <= 4").counterexample.parameters == {"j": 4}


def test_a_parameter_is_never_an_order_pattern():
    assert check("j-1 = 1 on catalan_words for j = 2").verdict == "proved"
    assert check("j = 12*1 on catalan_words for j = 12").verdict == "proved"
    assert check("j 21 + 2 21 = 0 on catalan_words for j = -2").verdict == "proved"


@pytest.mark.parametrize(
    "bounds", ["j >= 1", "1 <= j <= n", "j >= 1, j != 9", "1 <= i <= j, i <= 2"]
)
def test_an_endless_range_is_never_proved(bounds):
    scale = "i " if "i" in bounds else ""
    verdict = check(f"{scale}U^j D = {scale}U{{j,}} on dyck for {bounds}")
    assert verdict.verdict == "checked"
    assert len(verdict.to_json()["proved_for"]) == 6
    assert "proved at every n for" in verdict.reason


def test_each_value_is_needed_for_a_proof():
    late = check("count = catalan(n) + [j = 9][n = 20] on dyck for 1 <= j <= 9")
    assert (late.counterexample.parameters, late.counterexample.n) == ({"j": 9}, 20)
    assert "for j = 9" in late.detail
    assert late.to_json()["counterexample"]["parameters"] == {"j": 9}
    partly = check("j reverse(height) = j height on dyck for 0 <= j <= 1", up_to=4)
    assert (partly.verdict, partly.proved_for, partly.up_to) == ("checked", ({"j": 0},), 4)
    assert check("UU = DD on dyck where n <= j, n >= 1 for 0 <= j <= 1").verdict == "undecided"
    assert check("UU = DD on dyck for j <= n <= 1, 2 <= j <= 3").verdict == "undecided"
    assert check("UD = DU + 1 on dyck for j <= n <= 2, 1 <= j <= 3").verdict == "proved"


def test_a_refutation_at_one_value_proves_nothing_of_later_sizes():
    assert check("UD = DU + j on dyck for 1 <= j <= 2").holds_from is None


def test_k_is_a_parameter_only_where_there_is_no_alphabet():
    assert check("D = n + k D - U on kdyck(k) for 1 <= k <= 3").verdict == "proved"
    assert check("count = k^n on words(k) for k >= 1").proved_for[0] == {"k": 1}
    assert check("k = k on faro_words for k >= 2").verdict == "proved"


def test_the_value_of_a_statistic_is_no_parameter():
    assert check("count(UD = p) = narayana(n, p) on dyck for p >= 1").verdict == "proved"


def test_the_claim_is_printed_with_its_letters():
    verdict = check('"x": gf(count) =\n  (1/(1 - q x))   for 1 <= q <= 2', on="words(q)")
    assert verdict.claim == "gf(count) = 1/(1 - q*x) for 1 <= q <= 2 on words(q)"
    assert check(verdict.claim).verdict == "proved"
    assert r"\frac" in verdict.to_latex()


@pytest.mark.parametrize("claim", ["pk(2) = UUD on dyck", "U^j D = U{j,} on dyck for j = 2"])
def test_a_certificate_says_that_it_has_no_proof(claim, tmp_path):
    assert check(claim, certificate=tmp_path / "proofs.json").certified is False
    assert "does not read parameters" in (tmp_path / "proofs.json").read_text()


def test_a_definition_is_used_outside_claims():
    assert patlang.compile("pk(2)", on="low(2)", definitions=[DEFINITIONS])("UUDUDD") == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("U^j D^j = UD on dyck for 1 <= j <= 2", r"two ways[\s\S]*U\^\(j\) D\^\(j\)"),
        ("U d = UD on dyck for 1 <= d <= 2", "d is a parameter"),
        ("UU = DD on dyck for m >= 1", "m has no meaning"),
        ("gf(UD) = 1 on dyck for t = 1", "t has no meaning"),
        ("U^(j + 1) = UU on dyck", "j cannot stand for a number"),
        ("U^(j - 2) = UU on dyck for j = 1", "for j = 1: .* not a repetition"),
        ("U^j = UU on dyck for j != 1", "no least or greatest"),
        ("U^j = UU on dyck for 3 <= j <= 2", "no value of j"),
        ("j UU = UU on dyck for 1 <= j <= 10^9", "too many values"),
        ("pk(1, 2) = UD on dyck", "wrong number of arguments"),
        ("pk(UD) = UD on dyck", "needs a number"),
        ("pk = UD on dyck", "with parameters"),
        ("UU = DD on low", "with parameters"),
        ("family a(k) = paths(U=1, D_k=-k)\nUU = DD", "k is taken"),
        ("D_k = k D on air_pockets for k = 1", "k cannot stand"),
        ("U^k = U on words for k = 1", "k"),
        ("U^k D^k = k UD on dyck for k = 1", "k cannot stand"),
        ("let a(i) = U^(j + 1)\nUU = DD", "j cannot stand for a number"),
        ("let a(i) = a(i + 1)\na(1) = DD", "deep"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(patlang.PatlangError, match=message):
        check(text)


LINEAR = st.tuples(
    *[st.integers(-3, 3)] * 2, st.sampled_from(sorted(RELATIONS)), st.integers(-6, 6)
)


@settings(max_examples=20)
@given(st.lists(LINEAR, min_size=2, max_size=6))
def test_a_range_that_is_said_to_end_has_no_other_values(rows):
    i, j = f.Variable("i"), f.Variable("j")
    rows = [(1, 0, ">=", 0), (0, 1, ">", -2), *rows]
    bounds = [
        f.Bracket(f.plus(f.times(f.Integer(a), i), f.times(f.Integer(b), j)), sign, f.Integer(c))
        for a, b, sign, c in rows
    ]
    expected = [
        {"i": x, "j": y}
        for x in range(40)
        for y in range(-1, 40)
        if all(RELATIONS[sign](a * x + b * y, c) for a, b, sign, c in rows)
    ]
    try:
        choices, endless = parameter_values("ij", bounds, patlang.Limits(repetition=10**6))
    except patlang.PatlangError as error:
        assert "found" in error.cause or not expected
    else:
        assert all(choice in expected for choice in choices) if endless else choices == expected


def test_a_bound_that_a_proof_needs_is_shown():
    verdict = check("count(DU = p) = j [p <= 0] on dyck avoiding DU for j = 1")
    assert verdict.verdict == "proved"
    assert verdict.claim.endswith("for j = 1, p >= 0")
    verdict = check("count(DU = p) = j [p <= 0] for j = 1 on dyck avoiding DU")
    assert check(verdict.claim).claim == verdict.claim != verdict.claim.removesuffix(" for p >= 0")


@pytest.mark.parametrize(
    "text",
    [
        "let a = UD\n(?<!D)^(a) = ^UD on dyck",
        "let a = UD\n@0^(a+) = ^(UD)+ on dyck",
        "let a = UD\n@0^(a) U^(j) = ^UDU^j on dyck for 1 <= j <= 2",
        "@0^(a) = ^A on paths(A=1, B=-1)",
        "(UD)^(d) = UDUD on dyck for d = 2",
        "(UD)^(k) = UDUD on dyck for k = 2",
        "let A_ = U\nA_(d) = UD on dyck",
        "let A_ = U\nlet a1 = D\nA_(a1) = UD on dyck",
    ],
)
def test_a_group_is_a_number_just_if_it_has_a_parameter(text):
    assert check(text).verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "formula satisfies = 1\ncount satisfies a(n) = a(n - 1) satisfies on dyck avoiding DU",
        "formula f(where) = 2 where\ncount = f(catalan(n))/2 on dyck",
        "count(UD = where) = binomial(n, where) binomial(n, where - 1)/n on dyck for n >= 1",
        "let a2count = UD\na2count = UD on dyck",
        "2count = 2catalan(n) on dyck",
        "count = sum(count = 0..0, catalan(n) + count) on dyck",
        "count = sum(mean = 1..1, mean(catalan(n))) on dyck",
    ],
)
def test_a_variable_may_be_named_like_a_keyword(text):
    assert check(text).verdict == "proved"
