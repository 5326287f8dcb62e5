"""A range gains an implied bound only where that hides nothing that was written."""

import pytest
from user_names import check

import patlang


@pytest.mark.parametrize(
    "formula", ["p on dyck for n >= 1, 0 <= p, p <= 0", "narayana(n, p) on dyck for p <= 3"]
)
def test_a_true_claim_in_such_a_range_gains_nothing(formula):
    verdict = check(f"count(UD = p) = {formula}")
    assert (verdict.verdict, verdict.claim) == ("proved", f"count(UD = p) = {formula}")


@pytest.mark.parametrize(
    ("rest", "verdict"),
    [
        ("on paths(F=0) for 3 - n <= 3", "refuted"),
        ("on paths(F=0) for -n >= -5", "proved"),
        ("+ 7[n = 0] on paths(F=0)", "refuted"),
        ("+ [n < 2] on paths(F=0)", "refuted"),
        ("+ [n < 3] on paths(F=0)", "proved"),
    ],
)
def test_a_recurrence_gains_no_start_that_hides_what_was_written(rest, verdict):
    assert check(f"count satisfies a(n) = a(n - 3) {rest}").verdict == verdict


@pytest.mark.parametrize("exhaustive", [False, True])
@pytest.mark.parametrize(
    "claim",
    [
        "count(UD = p) = p on dyck for n >= 1, p <= 0",
        "count(UD = p) = p on dyck for n >= 1, p < 1",
        "count(UD = p) = p on dyck for n >= 1, 0 >= 2p",
        "count(UD = p) = p on dyck for n = 1, p <= 1",
        "count(UD = p) = p on dyck for n = 1, p <= n",
        "count(UD = p) = [p <= 0] p on dyck for n >= 1, p <= 0",
        "count(UD = p, UU = r) = p on dyck for n >= 1, p <= 0",
        "count(UD = p, UU = r) = p r on dyck for n >= 1, p <= 0, r = 1",
    ],
)
def test_a_range_that_bounds_a_value_is_taken_as_written(claim, exhaustive):
    verdict = check(claim, exhaustive=exhaustive, up_to=4)
    assert (verdict.verdict, verdict.counterexample.values) == ("refuted", (0, -1))
    assert "add p >= 0" in verdict.counterexample.description


@pytest.mark.parametrize("extra, added", [("p - sqrt(p^2)", ", p >= 0"), ("sqrt(p^4) - p^2", "")])
def test_a_checked_claim_is_printed_with_the_range_that_was_tested(extra, added):
    claim = f"count(UD = p) = narayana(n, p) + {extra} on dyck for n >= 1, p != 2"
    verdict = patlang.check(claim, up_to=5)
    assert verdict.verdict == "checked"
    assert verdict.claim.endswith(f"p != 2{added}")
