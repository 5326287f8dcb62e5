"""Claims as LaTeX."""

import pytest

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
