"""False claims about numbers that agree at all small sizes, each aimed at one step of a proof."""

from contextlib import suppress

import pytest

import patlang
from patlang.methods.numbers import equidistribution, formula_claims, recurrence_claims

DEFINITIONS = patlang.define("""
family line = paths(F=0)
family void = line avoiding F
family walks = paths(U=1, D=-1, floor=none, end=any)
family late = dyck where ^(UD)^12 = 1
formula C = (1 - sqrt(1 - 4x))/(2x)
""")
WALKS = "count(U - D = p) = binomial(n, (n + p)/2)"


def check(claim, **options):
    return patlang.check(claim, definitions=[DEFINITIONS], **options)


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        # The range speaks of negative values, though the statistic has none.
        ("count(F = p) = [p <= 0][n = 0] on void for p = -1", 0),
        ("count(F = p) = [p <= 0][n = 0] on void for p >= -3", 0),
        ("count(F = p) = [p = n] + [n = 20][p <= 0] [p != 0] on line for p < 0", 20),
        ("count(F = p) = [p = n] + [n = 20][p >= -2] [p <= 0] [p != 0] on line", 20),
        ("count(F = p) = [p = n] + [n = 30] on line for p <= 0, p != 0", 30),
        ("count(F = p) = [p = n] + [n = 30][p <= 0][p != 0] on line", 30),
        # The statistic becomes negative late, or the formula has no least value.
        ("count(F - 2F^14 = p) = [n < 14][p = n] + [n >= 14][p = 26 - n][p >= 0] on line", 27),
        (f"{WALKS} + [n >= 14][p < -n] on walks", 14),
        # The rows before the recurrence holds, and a range that leaves them out.
        ("count(F = p) = [p = n] on line where n != 14", 14),
        ("count(F = p) = 2 [p = n] on line for n >= 40", 40),
        ("count(F = p) = [p = n] (1 + floor(p/30)) on line", 30),
        ("count(F = k) = [k = n] + [n = 20][k = 3] on line for k = 3", 20),
        ("count satisfies a(n) = 1 + binomial(n, 250) on line for n != 250", 251),
        ("avoidance(21) = binomial(n + k - 1, n) + [n = 45][k = 2] on faro_words", 45),
        ("avoidance(21) = binomial(n + k - 1, n) + [k = 40] on faro_words for k = 2n", 20),
        # A floor or a sum that is 0 for a long time.
        ("count = 1 + floor(n/2500) on line", 2500),
        ("count = 1 + floor(n^2/100000) on line", 317),
        ("count satisfies a(n) = a(n - 1) + ceil(-n/2500) on line", 2500),
        ("count = 1 + sum(j = 300..n, 1) on line", 300),
        # Sizes.
        ("count = 1 on line where n != 45 size n + 30", 15),
        ("count(F = p) = [p = 2n - 7] on line where n != 41 size 2n - 7 for n >= 4", 24),
        ("count satisfies a(n) = a(0) on line avoiding F^40", 40),
        ("count satisfies a(2n) = a(n) on line avoiding F^40", 20),
        ("count satisfies a(n) = a(40 - n) on line", 41),
        ("count satisfies a(n) = a(n - 1) on line avoiding F^50 size 3n + 1", 17),
        ("equinumerous line avoiding F^40 size 2n + 1 and line size 3n + 5", 20),
        ("equinumerous line size n - 20 and void size n + 20 for n <= 30", 20),
        # Several statistics, some of them negative.
        ("gf(U, D, U - D, -n) = 1/(1 - x t v/w - x u/(v w)) + x^30/w on walks", 30),
        ("gf(U) satisfies (1 - x - t x) G = 1 + (t - 1) x^40 on walks", 40),
    ],
)
def test_refuted_at_the_first_size(claim, n):
    assert check(claim).counterexample.n == n


@pytest.mark.parametrize(
    "claim",
    [
        "count(F = p) = [p <= 0][n = 0] on void",
        "count(F = p) = [p <= 0][n = 0] on void for p > -1",
        "count(F = p) = [p != 1][p <= 1][n = 0] on void for p != 2",
        "count(F = p) = [p = n] on line for p >= -3",
        "count(-60F = p) = [p = -60n] on line for n >= 11",
        "count = binomial(n, n/2) - binomial(n, n/2 + 1) on dispersed avoiding F",
        "count = 1 + [n > 50] catalan(1/2) on line for n <= 50",
        "count = 1 + 1/((-2n - 2)/2)! on line",
        "count satisfies a(n) = a(n - 1) + a(0) - 1 on line",
    ],
)
def test_their_true_neighbours_are_proved(claim):
    assert check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "added"),
    [
        ("count(F = p) = [p = n] + [p = n - 3][n < 3] on line", " for p >= 0"),
        ("count(F = p) = [p = n] + [p = n - 5][n < 5] on line for n >= 1", ", p >= 0"),
        ("count(F = p) = [p = n] + binomial(-p - 1, -p - 1) on line for p != 2", ", p >= 0"),
        ("count(F = p) = [p = n] + [p = n - 5][n < 5] on line for n >= 5", ""),
        ("count(F = p) = [2 floor(p/2) != p][p < 2][n = 1] on line where F = 1", " for p >= 0"),
        ("count(-F = p) = [p = -n] on line", ""),
    ],
)
def test_a_proof_that_leaves_out_negative_values_says_so(claim, added):
    verdict = check(claim)
    assert verdict.verdict == "proved" and check(verdict.claim) == verdict
    assert verdict.claim.endswith(added) and ("p >= 0" in verdict.claim) == bool(added)
    assert verdict.claim == check(claim, exhaustive=True, up_to=5).claim


@pytest.mark.parametrize("values", ["p < 0, p > 0", "2p = 1", "n < p < n + 1", "n > 3, n < p < 5"])
def test_a_range_without_values_proves_nothing(values):
    assert check(f"count(F = p) = 7 on line for {values}").verdict == "undecided"


@pytest.mark.parametrize("equation", ["x^20 G = 0", "(G - 1)^20 = 0", "(G - 1 - x - x^2)^5 = 0"])
def test_a_factor_or_a_power_hides_no_error_in_the_terms_checked(equation):
    assert check(f"gf(count) satisfies {equation} on line", exhaustive=True, up_to=3).counterexample
    true = "gf(count) satisfies x^20 ((1 - x) G - 1)^3 = 0 on line"
    assert check(true, exhaustive=True, up_to=3).verdict == "checked"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("gf(count) satisfies (G - C)/(G - C) = G - C + 1 on dyck", "denominator"),
        ("count = binomial(1/2, n) on void for n >= 1", "not an integer"),
        ("count = 1 + binomial(2^(-1), n) on line for n >= 11", "not an integer"),
        ("count(F = p) = [p = n] + [p > n] binomial(n + 1/2, p) on line", "not an integer"),
        ("count = 1 + 1/(-n - 1/2)! on line", "not an integer"),
        ("count = 1 + [n > 50]/(41/2 - n)! on line", "not an integer"),
        ("count satisfies a(n/2) = 1 on line size 2n for n >= 11", "not an integer"),
        ("count(F = n) = 1 on line size n + 1", "could be the claim's"),
        ("count(F = n + 1) = 0 on line size n + 1", "could be the claim's"),
        ("gf(count) satisfies (G - C)^2 (G - C)^(-1) = 0 on dyck", "denominator"),
        # What a paper takes as 0 where no object is has no value where one is.
        ("count = 1 + [n = 30] binomial(0, 1)/(n - 30) on line", "divides by zero"),
        ("count = 1 + [n > 50] catalan(n + 1/2) on line", "not an integer"),
        ("count(F = p) = [p = n] + [p > 50] binomial(n, 1/2) on line", "not an integer"),
        ("count(-F = p) = [p = -n] + [n > 50] catalan(-1) on line", "negative argument"),
        (
            "avoidance(21) = binomial(n + k - 1, n) + [k > 30] catalan(-1) on faro_words",
            "negative argument",
        ),
    ],
)
def test_what_has_no_value_or_two_meanings_is_not_proved(claim, message):
    with pytest.raises(patlang.PatlangError, match=message):
        check(claim)


RETURNS = "[n = 0][p = 0] + [p > 0][p <= n] p/(2n - p) * binomial(2n - p, n)"


@pytest.mark.parametrize(
    "claim",
    [
        # The induction.
        "count = 2 + (-1)^n on line for n >= 1",
        f"count(returns = p) = {RETURNS} + 0 [p < 0] + binomial(2n - p, n - 7) on dyck",
        "count(F = p) = [p = n] + [n > 9][p = 3][n + p > 40] on line",
        "count(-F = p) = [p = -n] + [p < 0] catalan(-1) on line",
        "count = 1 + binomial(0, 1)/(2^n - 2^100) on line",
        # Sizes, and the k of words.
        "count = 1 on line size 6/(3 - 2n)",
        "avoidance(21) = binomial(n + k - 1, n) on faro_words size n + 1",
        "avoidance(21) = binomial(2n - 1, n) on faro_words size 2n for k = n",
        "count satisfies a(n) = 0 on faro_words for k = 2n",
        "count satisfies a(n - 1) = 0 on faro_words where n = 0 for k = n",
        "equinumerous faro_words and dyck",
        "UD ~ UD ~ UD + U^20 on dyck",
        "avoidance(U - D) = 2^n on walks",
        # Which root is meant.
        "gf(count) = x^12 (1 + sqrt(1 - 4x))/(2x) on late",
        "gf(count) satisfies 2xG = x^12 (1 + sqrt(1 - 4x)) on late",
        "gf(count) satisfies 1/(2xG - 1 - sqrt(1 - 4x)) = 0 on dyck",
        "gf(count) satisfies sqrt((1 - G)^2) = 1 - G + x^9 (G - C) on dyck",
        "gf(count) satisfies G = G on line",
        "gf(count) = ((1 - x)^2)^(-1/3) on line",
        "gf(count) = -1/sqrt((1 - x)^2) on line",
        "gf(count) = -sqrt(1/(1 - x))/sqrt(1 - x) on line",
        "gf(count) = 1/(1 - x) + 0 sqrt(-1) on line",
    ],
)
def test_one_condition_of_the_proof_stops_it_unaided(claim, monkeypatch):
    """The quick tests that come first would hide the loss of that condition."""
    monkeypatch.setattr(formula_claims, "EXACT_METHODS", [formula_claims.by_induction])
    monkeypatch.setattr(equidistribution, "EXACT_METHODS", [equidistribution.by_equation])
    monkeypatch.setattr(recurrence_claims, "EXACT_METHODS", [recurrence_claims.by_reduction])
    with suppress(patlang.PatlangError):
        assert check(claim, up_to=8).verdict != "proved"
