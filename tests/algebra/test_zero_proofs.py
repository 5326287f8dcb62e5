"""Deciding where a formula is 0, against plain evaluation on a grid."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import factorial, floor, prod
from typing import NamedTuple

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.zero_proofs import nonzero_points
from patlang.notation.parsing.parse_statements import parse_statement
from patlang.support.errors import NotApplicableError, Span
from patlang.support.limits import Limits

PLANE = [Cone.of(n=(0, 1), p=(0, 1)), Cone.of(n=(0, 1), p=(-1, -1))]
GRID = [(n, p) for n in range(25) for p in range(-25, 40)]


def first_nonzero_point(text, cones=PLANE):
    text = f"formula f = {text}"
    tree = parse_statement(Span(text, 0, len(text)), Limits(), lambda _: ())
    return next(nonzero_points(tree.body.formula, cones, Limits()), None)


def binomial(a, b):
    return 0 if b < 0 else Fraction(prod(range(a - b + 1, a + 1)), factorial(b))


small = st.integers(-2, 2)


class Line(NamedTuple):
    """The floor of a linear form in n and p: as a user writes it, and as a function."""

    text: str
    at: Callable[[int, int], int]


lines = st.builds(
    lambda a, b, c, d: Line(
        f"floor(({a}n + ({b})p + ({c}))/{d})",
        lambda n, p: floor(Fraction(a * n + b * p + c, d)),
    ),
    small,
    small,
    st.integers(-6, 6),
    st.sampled_from([1, 1, 1, 2]),
)
# Each is true in part of the plane or in all of it: its text, and its left side less its right.
LAWS = {
    "binomial(A, B) - binomial(A, A - B)": lambda a, b: binomial(a, b) - binomial(a, a - b),
    "binomial(A, B) - binomial(A - 1, B) - binomial(A - 1, B - 1)": (
        lambda a, b: binomial(a, b) - binomial(a - 1, b) - binomial(a - 1, b - 1)
    ),
    "[A < B] binomial(A, B)": lambda a, b: binomial(a, b) if a < b else 0,
    "binomial(A, B) - (-1)^B binomial(B - A - 1, B)": (
        lambda a, b: binomial(a, b) - Fraction(-1) ** b * binomial(b - a - 1, b)
    ),
    "(A - B)/(A - B) - 1": lambda a, b: Fraction(a - b, a - b) - 1,
    "[A >= 0] (A!/(B! (A - B)!) - binomial(A, B))": lambda a, b: 0,
    "[A != B] - [A < B] - [A > B + 1]": lambda a, b: (a != b) - (a < b) - (a > b + 1),
    "[A >= 0] 0^A - [A = B]": lambda a, b: (a == 0) - (a == b),
    "2^A 2^B - 2^(A + B) + [A = 3][B <= 1]": lambda a, b: 1 if a == 3 and b <= 1 else 0,
}


@settings(max_examples=settings.default.max_examples // 2)
@given(st.sampled_from(list(LAWS)), lines, lines, lines)
def test_a_formula_is_found_to_vanish_just_if_it_does(law, a, b, side):
    def is_zero(n, p):
        try:
            return side.at(n, p) < 0 or not LAWS[law](a.at(n, p), b.at(n, p))
        except ZeroDivisionError:
            return False

    instance = law.replace("A", a.text).replace("B", b.text)
    point = first_nonzero_point(f"[{side.text} >= 0] ({instance})")
    event("vanishes" if point is None else "does not")
    if point is None:
        assert all(is_zero(n, p) for n, p in GRID)
    else:
        assert not is_zero(**point)


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("fibonacci(2n) - fibonacci(n) lucas(n)", None),
        ("fibonacci(2n) - fibonacci(n) lucas(n) + n(n - 1)(n - 2)(n - 3)(n - 4)(n - 5)", 6),
        ("(n + 4) motzkin(n + 2) - (2n + 5) motzkin(n + 1) - (3n + 3) motzkin(n)", None),
        ("motzkin(n + 2) - motzkin(n + 1) - motzkin(n)", 1),
        ("(n^2 - 10000)/(n^2 - 10000) - 1", 100),
        ("(n^2 - 10001)/(n^2 - 10001) - 1", None),
        ("0 catalan(300 - n)", 301),
        ("0 binomial(n, n/2)", 1),
        ("4^(n/2) - 2^n", None),
        ("0 * 2^(n/2)", 1),
        ("[n > 5] (fibonacci(n - 70)/fibonacci(n - 70) - 1)", 70),
    ],
)
def test_in_one_variable(text, n):
    try:
        assert first_nonzero_point(text, [Cone.of(n=(0, 1))]) == (None if n is None else {"n": n})
    except NotApplicableError:
        assert n == 70


@pytest.mark.parametrize(
    "text",
    [
        "(n^2 - p - 9000)/(n^2 - p - 9000) - 1",
        "[2^n > 1000]",
        "[n^2 > 10000]",
        "floor(200/(n + 1)) - 200",
        "(2^n + 1)^n - 1",
        "(n + 1)^n - 1",
        "(1/(n + 1))^n - 1",
        "0^(-n - 1) - 1",
        "[n > 0] 0^(n/3)",
        "0 (-n - 1)!",
        "0 * (n/0)",
    ],
)
def test_what_no_rule_covers_is_not_taken_for_0(text):
    with suppress(NotApplicableError):
        assert first_nonzero_point(text, PLANE[:1])
