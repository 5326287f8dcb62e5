"""Digits that may be a pattern or a number, and letters that may be a name or a variable."""

import warnings

import pytest
from user_names import NAMES, check

import patlang

WARNING = patlang.PatlangWarning


@pytest.mark.parametrize(
    ("claim", "said"),
    [
        ("count = catalan(n) on heights of U in dyck where n <= 12 for n < 5", r"12\*1"),
        ("count = catalan(n) on heights of U in dyck where UD <= 11 + 12 for n < 5", r"1\*1|2\*1"),
        ("count(12 = 21) = 0 on catalan_words for n < 5", r"21\*1 for that, or \(21\)"),
        ("count(2-1 = 21) = 0 on catalan_words for n < 5", r"21\*1 for that, or \(21\)"),
        ("count = 0 on dyck where 12 + 11 = 2", r"1\*1|2\*1"),
        ("count = 0 on dyck where 1 = des", r"21\*1"),
        ("count = catalan(n) on dyck where asc = 1", r"1\*1"),
        ("popularity(des) = 21 catalan(n) on dyck", r"21\*1"),
        ("popularity(021) = 21 catalan(n) on dyck", r"21\*1"),
        ("popularity(120) = 120 catalan(n) on dyck", r"120\*1"),
        ("U - D - 1 = 0-1-0 on dyck", "0 - 1 - 0"),
    ],
)
def test_digits_that_stay_a_number_warn(claim, said):
    with pytest.warns(WARNING, match=said):
        assert check(claim)


@pytest.mark.parametrize(
    "claim",
    [
        "count(U = D) = catalan(n)",
        "count(U = d) = catalan(n)",
        "count(U = falls) = catalan(n)",
        "count(UD = peaks) = catalan(n)",
        "count(UU = DD, UD = p) = narayana(n, p)",
        "count(2U = length) = catalan(n)",
        "count(UD = most) = narayana(n, 3)",
        "count(UD = two) = narayana(n, 2)",
        "count(UD = m) = binomial(n, 2)",
        "count(U = D) = 1, 1, 2, 5",
        "gf(count(U = D)) = (1 - sqrt(1 - 4x))/(2x)",
        # These have no meaning as a value, or are steps only for want of another.
        "count(UD = q) = narayana(n, q)",
        "count(UD = d) = narayana(n, d)",
        "count(UD = k) = narayana(n, k)",
    ],
)
def test_a_value_that_has_a_meaning_keeps_it(claim):
    verdict = check(f"{claim} on dyck", up_to=5)
    assert verdict and check(verdict.claim, up_to=5) == verdict


@pytest.mark.parametrize(
    ("claim", "said", "holds"),
    [
        ("count(UD = D) = narayana(n, D)", "D is read as a variable", True),
        ("count(UD = peaks) = narayana(n, peaks)", "peaks is read as a variable", True),
        ("count(UD = half) = narayana(n, half)", "half is read as a variable", True),
        ("count(UD = two) = binomial(n, two)", "two is read as the formula", True),
        ("count(UD = peeks) = catalan(n)", "did you mean peaks", False),
    ],
)
def test_a_value_with_two_readings_warns(claim, said, holds):
    with pytest.warns(WARNING, match=said):
        assert bool(check(f"{claim} on dyck")) == holds


@pytest.mark.parametrize(("value", "said"), [("half", "for p = half"), ("F", "no step F")])
def test_a_value_whose_meaning_does_not_fit_is_no_variable(value, said):
    with pytest.raises(patlang.PatlangError, match=said):
        check(f"count(UD = {value}) = 1 on dyck")


def test_a_guard_warns_of_a_variable_that_is_read_as_a_step():
    rules = "empty -> empty; U a D d -> U a D d if a contains d; U a D b -> U a D b if a avoids D"
    with pytest.warns(WARNING, match="not the variable"):
        assert patlang.check(
            "g(U) = U", definitions=patlang.define(f"map g: dyck -> dyck; {rules}")
        )


@pytest.mark.parametrize(
    ("typed", "same", "other"),
    [
        ("(-1)^2n", "(-1)^2*n", "(-1)^(2n)"),
        ("(n + 1)^2n", "(n + 1)^2*n", "(n + 1)^(2n)"),
        ("2**3n", "2**3*n", "2**(3n)"),
        ("2^-2n", "2^-2*n", "2^(-2n)"),
        (r"\{n/2\}", "(n/2)", "(n/2 - floor(n/2))"),
        (r"\left\{\frac{n}{2}\right\}", "(n/2)", "(n/2 - floor(n/2))"),
        ("{n/2}", "(n/2)", "(n/2 - floor(n/2))"),
    ],
)
def test_a_formula_with_two_readings_gives_both(typed, same, other):
    def value(formula):
        return check(f"count = {formula} on dyck for n = 7").counterexample.values[1]

    with pytest.warns(WARNING) as caught:
        read = value(typed)
    assert f" {same} " in str(caught[0].message) and f" {other} " in str(caught[0].message)
    assert value(same) == read != value(other)


@pytest.mark.parametrize(
    "formula", ["2^{n/2}", r"\frac{n/2}{3}", r"{\frac{n}{2}}", r"\{n + 1\}", "n^2n", "2^2 n"]
)
def test_a_formula_with_one_reading_is_quiet(formula):
    with warnings.catch_warnings(action="error"):
        assert check(f"count = {formula} on dyck for n = 8").verdict == "refuted"


@pytest.mark.parametrize(
    ("definitions", "formula"),
    [
        ("formula j = sum(j = 0..n, binomial(n, j))", "j"),
        ("formula c = binomial(n, j)\nformula j = sum(j = 0..n, c)", "j"),
        ("formula j = sum(j = 0..n, c)\nformula c = binomial(n, j)", "j"),
        ("formula c = binomial(n, j)\nformula s = sum(j = 0..n, c)\nformula j = s", "j"),
        ("formula c = nj\nformula j = sum(j = 1..1, c)", "2^j"),
        ("formula j = sum(j = 1..1, nj)", "2^n + nj - n^2"),
        ("formula j(m) = sum(j = 1..1, j(m - j + 1))", "2^j(n)"),
    ],
)
def test_an_index_may_have_the_name_of_a_formula(definitions, formula):
    claim = f"count = {formula} on paths(A=0, B=0)"
    assert patlang.check(claim, definitions=patlang.define(definitions), up_to=5)


@pytest.mark.parametrize(
    "definitions",
    ["formula j = j + sum(j = 0..n, j)", "formula c = j\nformula j = c", "formula j = nj"],
)
def test_a_true_circle_is_still_refused(definitions):
    with pytest.raises(patlang.PatlangError, match="in terms of itself"):
        patlang.check("count = j on dyck", definitions=patlang.define(definitions))


@pytest.mark.parametrize(
    ("definition", "claim", "said"),
    [
        ("formula u = x", "gf(U, F) = 1/(1 - tx - ux) on paths(U=0, F=0)", "variable of the"),
        ("formula j(m) = m", "count = sum(j = 2..2, j(1)) on paths(F=0)", "a call"),
    ],
)
def test_a_variable_with_the_name_of_a_formula_warns(definition, claim, said):
    with pytest.warns(WARNING, match=said):
        assert patlang.check(claim, definitions=patlang.define(definition))


@pytest.mark.parametrize(("text", "number"), [("01", 1), ("021", 21), ("0-1", -1), ("asc", 1)])
def test_without_a_family_a_pattern_on_words_warns_on_a_path(text, number):
    statistic = patlang.compile(text, definitions=NAMES)
    assert statistic("132") >= 1
    with pytest.warns(WARNING, match="is read as a"):
        assert statistic("UUDD") == number
