"""Claims whose sides have different sizes."""

from collections import Counter
from fractions import Fraction

import naive
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patlang


@pytest.mark.parametrize(
    ("claim", "fails_at"),
    [
        ("UD on dyck ~ UD on dispersed avoiding F size 2n", None),
        ("UD on dyck size n/2 ~ UD on dispersed avoiding F", None),
        ("UD on dyck size 3n + 2 ~ UD on dispersed avoiding F size 6n + 4", None),
        ("equinumerous motzkin and dyck avoiding UDU size n + 1", None),
        ("equinumerous motzkin size n - 1 and dyck avoiding UDU for n >= 1", None),
        ("equinumerous motzkin size n - 1 and dyck avoiding UDU", 0),
        ("equinumerous kdyck(2) and paths(U=1, D=-2) size 3n", None),
        ("equinumerous air_pockets size n + 1 and motzkin avoiding UD for n >= 1", None),
        ("equinumerous air_pockets size n + 1 and motzkin avoiding UD", 0),
        ("equinumerous motzkin and dyck avoiding UDU, U^14 size n + 1", 13),
        ("equinumerous motzkin and dyck avoiding UDU, U^14 size n + 1 for n <= 12", None),
        ("equinumerous motzkin and dyck avoiding UDU, U^14 size n + 1 for n <= 13", 13),
        ("equinumerous dyck where n != 12 and paths(U=1, D=-1) size 2n for n != 12", None),
        ("equinumerous dyck where n != 12 and paths(U=1, D=-1) size 2n for n != 24", 12),
        ("equinumerous dyck size n + 30 and dyck where n > 30 size n + 30", 0),
        ("equinumerous dyck size n + 3 and dyck where n >= 3 size n + 3", None),
        ("equinumerous motzkin size 2n and dyck avoiding UDU size 2n + 1", None),
        ("equinumerous motzkin size 7n + 1 and dyck avoiding UUU size 7n + 1", None),
        ("equinumerous dyck size 1000n and dispersed avoiding F size 2000n", None),
        ("equinumerous dyck size 2n and dyck where n != 13 size 2n", None),
        ("equinumerous dyck size 2n and dyck where n != 26 size 2n", 13),
        ("112 on faro_words size n + 1 ~ 122 on faro_words where n > 0 size n + 1", None),
    ],
)
def test_verdicts(claim, fails_at):
    verdict = patlang.check(claim)
    assert verdict.verdict == ("proved" if fails_at is None else "refuted")
    assert fails_at is None or verdict.counterexample.n == fails_at


def test_other_sizes_are_checked():
    verdict = patlang.check("equinumerous dyck size n^2 and dyck size n n", up_to=3)
    assert verdict.verdict == "checked"
    assert "is not a*n + b" in verdict.reason


@given(
    st.sampled_from([1, 2, Fraction(1, 2)]),
    st.integers(-2, 2),
    st.sampled_from([0, 0, 0, 1, 2]),
    st.sampled_from(["UD", "UU", "UDU"]),
    st.sampled_from([None, 0, 1, 3]),
)
def test_against_listing(a, b, slip, pattern, dropped):
    """The same paths by semilength and by length; perhaps with a slip, or one size left out."""
    left = "dyck" if dropped is None else f"dyck where n != {dropped}"
    sizes = f"({a})*n + ({b})", f"({2 * a})*n + ({2 * b + slip})"
    claim = f"{pattern} on {left} size {sizes[0]} ~ {pattern} on paths(U=1, D=-1) size {sizes[1]}"

    def row(size):
        paths = naive.paths("dyck", int(size)) if size >= 0 and size % 1 == 0 else []
        return Counter(naive.count(naive.word(pattern), path) for path in paths)

    def differs(n):
        size = Fraction(a * n + b)
        return (Counter() if size == dropped else row(size)) != row(size + Fraction(slip, 2))

    wrong = next((n for n in range(12) if a * n + b < 6 and differs(n)), None)
    verdict = patlang.check(claim)
    assert verdict.verdict == ("proved" if wrong is None else "refuted")
    assert wrong is None or verdict.counterexample.n == wrong
