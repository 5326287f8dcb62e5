"""A verdict gives its true reason in the user's notation, and advice works when it is followed."""

import re

import pytest

import patlang


@pytest.mark.parametrize(
    ("claim", "part"),
    [
        ("count = sum(i = 0..n, sum(j = i..n, 0)) + catalan(n)", "inside a sum, sum(j = i..n, 0)"),
        ("count satisfies a(n) = sum(i = 1..n, a(i - 1) a(n - i)) for n >= 1", "sum(i = 1..n, a("),
        ("count = catalan(n) + [n^2 < 0]", "[n^2 < 0]"),
        ("count = catalan(n) + binomial(n^2, -1)", "binomial(n^2, -1)"),
        ("count = catalan(n) + [n^n = 0] for n >= 1", "[n^n = 0]"),
        ("count = catalan(n) (n + 1)^n/(n + 1)^n", "(n + 1)^n"),
        ("count = catalan(n) (2^n + 1)/(2^n + 1)", "divisor that is not hypergeometric, 2^n + 1"),
        # The sum is switched off, and is not to blame.
        ("count = [n = 0] sum(i = 0..n, 1) + [n = 1] for n <= 1", "the range leaves out"),
    ],
)
def test_the_reason_quotes_the_part_that_is_in_the_way(claim, part):
    verdict = patlang.check(claim, on="dyck", up_to=8)
    assert verdict.verdict == "checked" and part in verdict.reason


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("count(20 - U = p) = [p = 20 - n] catalan(n)", "proved"),
        ("count(20 - UD = p) = narayana(n, 20 - p)", "proved"),
        ("count(20 - U = p) = [p >= 0] [p = 20 - n] catalan(n)", "refuted"),
        ("count(20 - U = p) = [p = 20 - n] (catalan(n) + floor(n/60))", "refuted"),
        ("count(UD - UU = k) = narayana(n, (n + k)/2)", "proved"),
        ("count(UD - UU = p) = narayana(n, floor((n + p)/2))", "refuted"),
    ],
)
def test_values_that_are_shifted_or_negative(claim, expected):
    assert patlang.check(claim, on="dyck").verdict == expected


@pytest.mark.parametrize(
    ("claim", "formula", "advice", "mended"),
    [
        (
            "count(returns = p) = {} on dyck for n >= 1",
            "p/(2n - p) * binomial(2n - p, n)",
            "multiply it by [2*n - p >= 0]",
            "p/(2n - p) * binomial(2n - p, n) [2n - p >= 0]",
        ),
        (
            "count(returns = p) = {} on dyck where height <= 2",
            "binomial(n - 1, p - 1)",
            "[a = b] + [a > b][a >= 0] binomial(a, b)",
            "[n = p] + [n > p][n - 1 >= 0] binomial(n - 1, p - 1)",
        ),
        ("gf(count) = {} on words for k = 2", "1/(1 - 2x)", "by y^2", "y^2/(1 - 2x)"),
        ("gf(avoidance(21)) = {} on faro_words", "1/(1 - x - y)", "by y", "y/(1 - x - y)"),
        (
            "gf(avoidance(21)) = {} on faro_words",
            "(1 - x)/(1 - x - y)",
            "at y = 0",
            "(1 - x)/(1 - x - y) - 1",
        ),
        ("gf(count) = {} on dyck", "(1 - sqrt(1 - 4x))/2", "by 1/x", "(1 - sqrt(1 - 4x))/(2x)"),
        ("gf(count) = {} on dyck where height <= 1", "x/(1 - x)", "by 1/x", "1/(1 - x)"),
        ("gf(count) = {} on dyck where height <= 2", "x/(1 - 2x)", "add 1", "x/(1 - 2x) + 1"),
    ],
)
def test_a_refutation_by_a_convention_says_so(claim, formula, advice, mended):
    verdict = patlang.check(claim.format(formula))
    assert verdict.verdict == "refuted" and advice in verdict.detail
    assert patlang.check(claim.format(mended)).holds


@pytest.mark.parametrize(
    "claim",
    [
        "count(returns = p) = p/(2n - p) * binomial(2n - p, n) (1 + [n = 5]) on dyck for n >= 1",
        "gf(avoidance(21)) = 1/(1 - x - y) + x^4 on faro_words",
    ],
)
def test_no_convention_is_blamed_for_a_formula_that_is_wrong_besides(claim):
    verdict = patlang.check(claim)
    assert verdict.verdict == "refuted" and "agree" not in verdict.detail


@pytest.mark.parametrize("term", ["1/(n - 3)", "catalan(n - 2)", "fibonacci(n/2)", "(n - 1)!"])
def test_the_bracket_that_is_advised_gives_the_formula_a_value(term):
    with pytest.raises(patlang.PatlangError) as caught:
        patlang.check(f"count = 1 + {term} - {term} on dyck where height <= 1")
    bracket = re.search(r"\[.*\]", caught.value.fix)[0]
    mended = f"count = 1 + {bracket}*{term} - {bracket}*{term} on dyck where height <= 1"
    assert patlang.check(mended).holds


@pytest.mark.parametrize(
    ("claim", "name"),
    [
        ("height ~ height on dyck", "height"),
        ("reverse(height + 0 UD) = height on dyck", "height"),
        ("let size_below = area\nUD + size_below ~ size_below + UD on dyck", "size_below"),
    ],
)
def test_a_reason_calls_a_statistic_by_its_name(claim, name):
    (verdict,) = patlang.verify(patlang.define(claim), up_to=2)
    assert verdict.reason.startswith(f"{name} ")


@pytest.mark.parametrize("range_", ["k >= 9", "n >= 8, k >= 2", "n >= 9, k = 2"])
def test_the_bounds_that_are_advised_reach_the_range(range_):
    claim = f"count = k^n on words where fixed_points >= 0 for {range_}"
    verdict = patlang.check(claim)
    bounds = {name: int(value) for name, value in re.findall(r"(up_to|k)=(\d+)", verdict.reason)}
    assert verdict.verdict == "undecided" and patlang.check(claim, **bounds).verdict == "checked"


def test_one_number_for_each_size_is_no_distribution():
    with pytest.raises(patlang.PatlangError, match="one number"):
        patlang.distribution("popularity(UD)", "dyck", 3)
    with pytest.raises(patlang.PatlangError, match="moments are those"):
        patlang.generating_function("popularity(UD)", "dyck", moments=True)


def test_a_statistic_that_restricts_the_family_is_called_by_its_name():
    verdict = patlang.check("count = catalan(n) on dyck where area >= 0", up_to=2)
    assert verdict.reason.startswith("area ")


def test_the_limit_that_is_advised_is_enough():
    with pytest.raises(patlang.LimitError) as caught:
        patlang.compile("U^500", limits=patlang.Limits(repetition=3))
    advised = int(re.search(r"repetition=(\d+)", caught.value.fix)[1])
    assert patlang.compile("U^500", limits=patlang.Limits(repetition=advised))("U" * 501) == 2


@pytest.mark.parametrize("written", ["count + 1", "gf(UD)", "2 popularity(UD)"])
def test_nobody_is_told_to_define_a_keyword(written):
    with pytest.raises(patlang.PatlangError, match="begins a claim"):
        patlang.table(written, "dyck", n=3)


def test_a_counterexample_that_was_built_is_not_said_to_be_random():
    detail = patlang.check("1-2-3-4-5-6-7-8-9-9 = 0 on words", up_to=3).detail
    assert "built to test a long pattern" in detail and "random" not in detail


def test_the_lack_of_an_automaton_is_put_in_plain_words():
    reason = patlang.generating_function("area", "dyck", up_to=6).reason
    assert "area cannot be computed step by step without remembering heights of any size" in reason
