"""The limits of the mean and the variance, against exact tables."""

from fractions import Fraction

import pytest
import sympy

import patlang


def moments(statistic, family, **options):
    function = patlang.generating_function(statistic, family, moments=True, **options)
    return function.mean, function.variance, function.normal


def exact(statistic, family, n):
    counts = patlang.distribution(statistic, family, n)
    total, first, second = (
        sum(count * value**j for value, count in counts.items()) for j in range(3)
    )
    return Fraction(first, total), Fraction(second, total) - Fraction(first, total) ** 2


@pytest.mark.parametrize(
    ("statistic", "family"),
    [
        ("UUDU", "dyck"),
        ("UU - UD", "dyck"),
        ("UD", "schroeder"),
        ("UD", "grand_dyck"),
        ("UD", "kdyck(2)"),
        ("UD", "paths(U=1, D=-1)"),
        ("B", "paths(A=0, B=0) avoiding BBB"),
    ],
)
def test_a_normal_law_has_the_slopes_of_the_table(statistic, family):
    *limits, normal = moments(statistic, family)
    assert normal is True
    rows = zip(limits, exact(statistic, family, 58), exact(statistic, family, 60), strict=True)
    for limit, before, after in rows:
        assert float(sympy.sympify(limit)) == pytest.approx((after - before) / 2, rel=0.01)


@pytest.mark.parametrize(
    ("statistic", "family", "expected"),
    [
        ("UD", "dyck", ("1/2", "1/8", True)),
        # A discrete law, and a constant.
        ("hills", "dyck", ("0", "0", None)),
        ("U", "dyck", ("1", "0", None)),
        # Rayleigh's law and a half-normal one: their variances are linear too.
        ("returns", "grand_dyck", ("0", None, None)),
        ("21", "faro_permutations", ("1/2", None, None)),
        # Half of the words have each letter, so the variance is quadratic.
        ("A", "paths(A=0, B=0) avoiding AB, BA", ("1/2", None, None)),
        # A finite family, and one with no equation.
        ("UD", "dyck where n <= 4", (None, None, None)),
        ("2-3-1", "faro_permutations", (None, None, None)),
    ],
)
def test_no_normal_law_without_the_hypotheses(statistic, family, expected):
    assert moments(statistic, family) == expected


def test_moments_are_those_of_one_distribution():
    for statistic, options in [(None, {}), ("(UD, UU)", {}), ("UD", {"kind": "popularity"})]:
        with pytest.raises(patlang.PatlangError, match="one statistic"):
            moments(statistic, "dyck", **options)
    with pytest.raises(patlang.PatlangError, match="needs k"):
        moments("21", "faro_words")
