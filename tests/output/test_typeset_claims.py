"""Claims as LaTeX."""

import pytest

import patlang
from patlang.output.typeset_claims import latex_claim


@pytest.mark.parametrize(
    ("claim", "latex"),
    [
        ("U+ + 2 D", r"\mathit{U}^{+} + 2\,\mathit{D}"),
        ("(UD)*U{2,}", r"(\mathit{UD})^{*}\mathit{U}^{\{2,\}}"),
        ("2*(3-21) - n", r"2\cdot (3\textrm{-}21) - n"),
        ("U^2^3", r"\mathit{U}^{2}{}^{3}"),
        ("a_b ~ 1 on c", r"\mathrm{a\_b} \sim  1\ \allowbreak\textrm{on }c"),
    ],
)
def test_claims_in_latex(claim, latex):
    assert latex_claim(claim) == latex


@pytest.mark.parametrize(
    ("claim", "is_number"),
    [
        ("count ~ 4^n/(sqrt(pi) n^(3/2)) on dyck", True),
        ("count ~ c 4^n/n^(3/2), where c = 1/sqrt(Pi) on dyck", True),
        ("count = pi on dyck for p = 2, i = 2", False),
    ],
)
def test_pi_is_typeset_as_what_it_means(claim, is_number):
    assert (r"\pi " in latex_claim(patlang.check(claim).claim)) == is_number
