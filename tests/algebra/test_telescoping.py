"""Deciding where a formula with sums is 0, against sums that are added up term by term."""

from collections import Counter
from fractions import Fraction
from math import comb, factorial, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.formulas import telescoping
from patlang.algebra.formulas.cones import Cone
from patlang.support.errors import NotApplicableError
from tests.algebra.test_zero_proofs import first_nonzero_point

RAY = [Cone.of(n=(0, 1))]
QUADRANT = [Cone.of(n=(0, 1), p=(0, 1))]
MOTZKIN_TERM = "binomial(n, 2j) catalan(j)"


def binomial(a, b):
    return 0 if b < 0 else prod(range(a - b + 1, a + 1)) // factorial(b)


# Factors of a term, and bounds of a sum: as a user writes them, and as functions.
FACTORS = {
    "binomial(n, J)": binomial,
    "binomial(n - J, J)": lambda n, j: binomial(n - j, j),
    "binomial(n + J, 2J)": lambda n, j: binomial(n + j, 2 * j),
    "binomial(floor((n + J)/2), J)": lambda n, j: binomial((n + j) // 2, j),
    "([J >= 0] catalan(J))": lambda n, j: comb(2 * j, j) // (j + 1) if j >= 0 else 0,
    "(-2)^J": lambda n, j: Fraction(-2) ** j,
    "(1/(2J - 5))": lambda n, j: Fraction(1, 2 * j - 5),
    "(n - 2J)": lambda n, j: n - 2 * j,
}
BOUNDS = {
    "-2": lambda n: -2,
    "1": lambda n: 1,
    "floor(n/2)": lambda n: n // 2,
    "n": lambda n: n,
    "2n - 7": lambda n: 2 * n - 7,
}
bounds = st.sampled_from(list(BOUNDS))
slips = st.sampled_from([0, 0, 1, -1])


@settings(max_examples=settings.default.max_examples // 2)
@given(
    st.lists(st.sampled_from(list(FACTORS)), min_size=1, max_size=2), bounds, bounds, slips, slips
)
def test_differences_add_up_just_if_the_ends_are_right(factors, low, high, low_slip, high_slip):
    def text_at(j):
        return " ".join(factors).replace("J", f"({j})")

    def gap(n):
        def term(j):
            return prod(FACTORS[factor](n, j) for factor in factors)

        first, last = BOUNDS[low](n), BOUNDS[high](n)
        total = sum(term(j + 1) - term(j) for j in range(first, last + 1))
        return total - term(last + 1 + high_slip) + term(first + low_slip) if last >= first else 0

    point = first_nonzero_point(
        f"[{high} >= {low}] (sum(j = {low}..{high}, {text_at('j + 1')} - {text_at('j')})"
        f" - {text_at(f'{high} + 1 + ({high_slip})')} + {text_at(f'{low} + ({low_slip})')})",
        RAY,
    )
    if point is None:
        assert not any(map(gap, range(30)))
    else:
        assert gap(point["n"])


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("sum(j = 0..n, binomial(n, j)) - 2^n", None),
        ("sum(j = -n..3n, binomial(n, j)) - 2^n", None),
        ("sum(j = 0..n, binomial(n, j))^2 - 4^n", None),
        ("sum(j = 0..n/2, binomial(n - j, j)) - fibonacci(n + 1)", None),
        # The least telescoper has a higher order than the sum needs.
        ("sum(j = 0..n, (-1)^j binomial(n, j) binomial(3j, n)) - (-3)^n", None),
        # Two sums of different shapes.
        ("sum(j = 1..n, 1/j) + sum(j = 1..n, (-1)^j binomial(n, j)/j)", None),
        # A boundary term is missing: the upper one, the lower one, or a term past the common range.
        ("sum(j = 0..n, 2^j) + 1", 0),
        ("sum(j = 0..n, 2^j) - 2^(n + 1) + 1", None),
        ("[n > 9] (sum(j = 0..n, 2^j) - 2^n + 1)", 10),
        ("[n > 9] (sum(j = 0..n, 2^j) - 2^(n + 1))", 10),
        ("[n > 9] (sum(j = 0..n + 1, 1/(j + 1)) - sum(j = 0..n, 1/(j + 1)))", 10),
        # The certificate has a pole at just one n.
        ("sum(j = 0..n, (-1)^j binomial(n, j))", 0),
        ("sum(j = 0..n - 40, (-1)^j binomial(n - 40, j))", 40),
        ("sum(j = 0..n, (-1)^j binomial(n, j)) - [n = 0]", None),
        # Moments remain, and the first values agree.
        ("sum(j = 0..n, binomial(n, j)) - 2^n + binomial(n, 7)", 7),
        ("sum(j = 0..n, binomial(n, j) j(j - 1)(j - 2)(j - 3)(j - 4))", 5),
        # An empty sum is 0, and does not count backwards.
        ("sum(j = 30..n, 1) - (n - 29)", 0),
        ("sum(j = n..30, 1) - (31 - n)", 32),
        # The support is cut off, or a binomial has a negative top.
        ("sum(j = 0..20, binomial(n, j)) - 2^n", 21),
        ("sum(j = 0..2n, binomial(n - j, j)) - fibonacci(n + 1)", 1),
        # A term has no value.
        ("sum(j = 0..n, (j - 30)/(j - 30)) - n - 1", 30),
        ("[n > 0] (sum(j = 0..n, (2j - n)/(2j - n)) - n - 1)", 2),
        # Sums that differ in one part of their shape alone.
        ("sum(j = 0..n, 2^j/j!) - sum(j = 0..n, 1/j!) - (2^n - 1)/n!", 2),
        ("sum(j = 0..2n, 1/j!) - sum(j = 0..n, 1/j!)", 1),
        ("sum(j = 0..n, j!^2) - sum(j = 0..n, j!) - n!^2 + n!", 3),
        # Each residue class of the index counts.
        ("sum(j = 0..n, [j = 3 floor(j/3) + 2]) - floor((n + 1)/3)", None),
        ("sum(j = 0..n, [j = 3 floor(j/3) + 2]) - floor(n/3) - 1", 0),
        ("sum(j = 0..n, floor(j/2)) - floor(n/2) ceil(n/2)", None),
    ],
)
def test_on_a_ray(text, n):
    point = first_nonzero_point(text, RAY)
    assert point == (None if n is None else {"n": n})


def test_in_two_variables():
    partial_sum = "sum(j = 0..p, (-1)^j binomial(n, j))"
    assert first_nonzero_point(f"{partial_sum} - (-1)^p binomial(n - 1, p)", QUADRANT) is None
    # The certificate has a pole on the line n = p.
    point = first_nonzero_point("sum(j = p..n, (-1)^j binomial(n - p, j - p))", QUADRANT)
    assert point["n"] == point["p"]


def test_a_wrong_certificate_proves_nothing(monkeypatch):
    eliminate = telescoping.Telescoper._eliminate

    def drop_remainder(self, polynomial):
        return eliminate(self, polynomial)._replace(remainder=polynomial * 0)

    monkeypatch.setattr(telescoping.Telescoper, "_eliminate", drop_remainder)
    with pytest.raises(NotApplicableError, match="could not be verified"):
        first_nonzero_point("sum(j = 0..n, binomial(n, j)) - 2^n", RAY)


def test_a_certificate_with_a_pole_in_the_range_proves_nothing(monkeypatch):
    in_the_middle = telescoping.LinearForm(slopes=(-1, 0, 2), offset=-1)
    monkeypatch.setattr(
        telescoping, "_take_out_shifted_factors", lambda _: Counter([in_the_middle])
    )
    with pytest.raises(NotApplicableError, match="pole in its range"):
        first_nonzero_point("0 * sum(j = 0..n + 2, 1/j!)", RAY)


@pytest.mark.parametrize(
    "claim",
    [
        f"count = sum(j = 0..n, {MOTZKIN_TERM}) on motzkin",
        "count = sum(j = 0..n, catalan(j) catalan(n - j)) on dyck size n + 1",
        "count = sum(j = 0..n/3, (-1)^j (3j + 1) C(2n - 3j, n)/(n + 1)) on dyck avoiding @0UUDU",
        "count = sum(j = 0..n, (-1)^(n - j) C(floor((n + j)/2), j) catalan(j))"
        " on skew_dyck avoiding U{1}",
        "count = sum(j = -n..n, C(2n, n + 5j) - C(2n, n + 5j + 1)) on dyck avoiding @3U",
        "count = (-1/2)^n + sum(j = 1..n, (-1/2)^(n - j) catalan(j))/2 on dyck avoiding hills",
        "count = sum(i = 0..n, sum(j = 0..1, (-1)^j C(n, i) C(n - i, i + 2j))) on motzkin",
        "count satisfies (n + 2) a(n + 1) = sum(j = 0..4n + 1, a(n)) on dyck",
        "count satisfies a(n) = sum(j = 1..2, a(n - j)) on motzkin avoiding UU, UF, DD for n >= 1",
        "count(UD = p) = sum(j = 0..n, (-1)^(j - p) C(j, p) C(2n - j, j) catalan(n - j)) on dyck",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "n"),
    [
        (f"sum(j = 0..30, {MOTZKIN_TERM})", 62),
        (f"sum(j = 0..n, {MOTZKIN_TERM} + [j = 70])", 70),
        (f"sum(j = 0..n, {MOTZKIN_TERM} [3j < n + 25])", 50),
        ("motzkin(n) + sum(j = 0..n, binomial(j, 120) binomial(n - j, 120))", 240),
        ("motzkin(n) + sum(j = 0..n - 45, (-1)^j binomial(n - 45, j))", 45),
    ],
)
def test_a_late_failure_is_refuted(formula, n):
    verdict = patlang.check(f"count = {formula} on motzkin")
    assert verdict.verdict == "refuted" and verdict.counterexample.n == n


@settings(max_examples=settings.default.max_examples // 8)
@given(st.integers(0, 3), st.integers(1, 4), st.integers(0, 12))
def test_a_range_is_proved_just_if_it_covers_the_support(slope, divisor, spare):
    def is_right(n):
        indices = range((slope * n + spare) // divisor + 1)
        terms = [comb(n, 2 * j) * comb(2 * j, j) // (j + 1) for j in indices]
        return sum(terms) == motzkin_numbers[n]

    motzkin_numbers = [1]
    for n in range(120):
        pairs = zip(motzkin_numbers[:n], reversed(motzkin_numbers[:n]), strict=True)
        motzkin_numbers.append(motzkin_numbers[n] + sum(a * b for a, b in pairs))
    failures = [n for n in range(120) if not is_right(n)]
    high = f"({slope}n + {spare})/{divisor}"
    verdict = patlang.check(f"count = sum(j = 0..{high}, {MOTZKIN_TERM}) on motzkin")
    if failures:
        assert verdict.verdict == "refuted" and not is_right(verdict.counterexample.n)
    else:
        assert verdict.verdict == "proved"


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        ("sum(j = 0..n, sum(i = 0..j, 0))", "a sum inside a sum"),
        ("sum(j = 0..n^2, 0)", "bounds are not linear"),
        ("sum(j = 0..n, fibonacci(j)) - fibonacci(n + 2) + 1", "not hypergeometric"),
        ("0 * sum(j = 0..n, 1/(j^2 + 1))", "a divisor that is not linear"),
    ],
)
def test_only_checked(extra, reason):
    verdict = patlang.check(f"count = catalan(n) + {extra} on dyck", up_to=8)
    assert verdict.verdict == "checked" and reason in verdict.reason
