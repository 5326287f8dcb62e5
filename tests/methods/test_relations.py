"""Relations between sequences, means and variances, against sums over listed paths."""

import re
from fractions import Fraction
from functools import cache

import naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang

GRAND = "paths(U=1, F=0, D=-1, floor=none)"
LINE = "paths(F=0)"


@pytest.mark.parametrize(
    "claim",
    [
        "popularity(UUU) = popularity(DDD) = popularity(DUU) on dyck",
        f"(count - 1)/2 on {GRAND} = popularity(humps) on motzkin",
        "(n + 1) count on dyck = count on grand_dyck = binomial(2n, n)",
        "count on dyck size n + 1 = count on motzkin avoiding F size 2n + 2",
        "count on (dyck where UD >= 1) = count - [n = 0] on dyck",
        "variance(UD) = (n^2 - 1)/(4(2n - 1)) on dyck for n >= 1",
        "popularity(21) - popularity(21) = 0 count on faro_words",
        "mean(F) = n motzkin(n - 1)/motzkin(n) on motzkin for n >= 1",
        # There is no object of odd size, nor at the pole.
        "mean(U) = n (n - 3)/(2n - 6) on motzkin avoiding F",
        # The range leaves out the sizes at which it fails.
        f"count + [n = 14] = count on {LINE} for n != 14",
        f"count + [n >= 14] = count on {LINE} for n <= 13",
    ],
)
def test_true_relations_are_proved_and_read_back(claim):
    verdict = patlang.check(claim)
    assert verdict.verdict == "proved"
    assert patlang.check(verdict.claim).claim == verdict.claim


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        ("count on dyck = count on dyck where n != 12", 12),
        (f"count = count = count - count(F = 12) on {LINE}", 12),
        (f"count on {LINE} = count on {LINE} avoiding F^15 size n + 1", 14),
        (f"2 count on {LINE} = 2 count on {LINE} avoiding F^15 for n >= 15", 15),
        ("(n + 1 + [n = 40]) count on dyck = count on grand_dyck", 40),
        (f"n count = n count + floor(n/12) on {LINE}", 12),
        (f"count + [n = 14] + [n = 16] = count on {LINE} for n != 14", 16),
        (f"count + [n >= 14] = count on {LINE} for n <= 14", 14),
        ("mean(A + A^12) = n/2 on paths(A=0, B=0)", 12),
        ("variance(A^12) = 0 on paths(A=0, B=0)", 12),
        # The mean has no value at 13, and the sides beside it must still agree.
        (f"mean(F) on {LINE} where n != 13 size n = n = n + [n = 13]", 13),
        ("popularity(21) = popularity(21) + [k = 3] on faro_words", 0),
    ],
)
def test_near_misses_are_refuted_where_they_fail(claim, n):
    assert patlang.check(claim).counterexample.n == n


def test_a_coefficient_is_typeset_as_a_factor():
    verdict = patlang.check("(n + 1) count on dyck = count on grand_dyck")
    assert r"(n + 1)\cdot \mathrm{count}" in verdict.to_latex()


def test_a_mean_of_nothing_is_not_proved():
    assert patlang.check(f"mean(F) = 7 on {LINE} avoiding F for n >= 1").verdict == "undecided"


def test_a_divisor_that_vanishes_late_is_not_cancelled():
    with pytest.raises(patlang.PatlangError, match="divides by zero"):
        patlang.check(f"mean(F) = n fibonacci(n - 20)/fibonacci(n - 20) on {LINE}")


def test_holds_from_is_given_only_if_it_is_proved():
    assert patlang.check("mean(UD) = (n + 1)/2 on dyck").holds_from == 1
    assert patlang.check("mean(UD) = (n + 1)/2 + [n = 30] on dyck").holds_from in (None, 31)


def test_without_a_proof_the_tables_are_compared():
    assert patlang.check("mean(21) = (n - 1)/2 on permutations for n >= 1").verdict == "checked"
    assert patlang.check("variance(21) = n/12 on permutations for n >= 2").counterexample.n == 2


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("popularity(UD)/count = n on dyck", "linear"),
        ("count * count = count on dyck", "linear"),
        ("2^count = 1 on dyck", "linear"),
        ("count on dyck = count", "no family"),
        ("count(UD = p) = count(UU = p) on dyck", "one number"),
        ("mean(UD) satisfies a(n) = a(n - 1) on dyck", "a mean cannot"),
    ],
)
def test_refusals(claim, cause):
    with pytest.raises(patlang.PatlangError, match=cause):
        patlang.check(claim)


@pytest.mark.parametrize(
    "text",
    [
        "let mean = UD\nmean(DU) = UDDU on dyck",
        "formula mean(j) = catalan(j)\ncount = mean(n) on dyck",
        "count(UD = count) = narayana(n, count) on dyck",
    ],
)
def test_a_name_of_the_user_names_no_sequence(text):
    assert patlang.verify(patlang.define(text)).holds


@cache
def naive_term(kind, word, family, n):
    numbers = [len(re.findall(f"(?={word})", path)) for path in naive.paths(family, n)]
    mean = Fraction(sum(numbers), len(numbers))
    return {
        "popularity": sum(numbers),
        "avoidance": numbers.count(0),
        "mean": mean,
        "variance": sum((number - mean) ** 2 for number in numbers) / len(numbers),
    }[kind]


SIDES = st.tuples(
    st.integers(1, 3),
    st.sampled_from(["popularity", "avoidance", "mean", "variance"]),
    st.sampled_from(["UD", "UU", "DD", "DU", "UUD", "UDD"]),
    st.sampled_from(["dyck", "motzkin"]),
)


@settings(max_examples=15)
@given(SIDES, SIDES, st.integers(0, 4))
def test_the_first_failure_is_that_of_the_listed_paths(left, right, start):
    sides = (left, right)
    claim = " = ".join("(n + {}) {}({}) on {}".format(*side) for side in sides)
    values = {
        n: tuple((n + shift) * naive_term(*sequence, n) for shift, *sequence in sides)
        for n in range(start, 7)
    }
    failures = [(n, pair) for n, pair in values.items() if pair[0] != pair[1]]
    failure = patlang.check(f"{claim} for {start} <= n <= 6").counterexample
    assert ([(failure.n, failure.values)] if failure else []) == failures[:1]
