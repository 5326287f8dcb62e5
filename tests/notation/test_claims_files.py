"""Files of claims as people save and paste them, and the errors for bad ones."""

import pytest
from saved_text import SAVED

import patlang

CLAIMS = """\
let mesas = UF^+D
map mirror: dyck -> dyck
    empty -> empty
    U a D b -> mirror(b) U mirror(a) D
“Schröder”: humps = peaks
    + mesas on schroeder
"mirror": mirror(UUD) = UDD
"""


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_claims_file_however_it_was_saved(save, tmp_path):
    (tmp_path / "mine.pat").write_bytes(save(CLAIMS))
    assert [
        (verdict.label, verdict.claim, verdict.verdict)
        for verdict in patlang.verify(tmp_path / "mine.pat")
    ] == [
        ("Schröder", "humps = peaks + mesas on schroeder", "proved"),
        ("mirror", "mirror(UUD) = UDD", "proved"),
    ]


def test_a_sentence_may_end_after_the_dollars():
    assert patlang.check("$UU = DD$.").claim == "UU = DD on dispersed"


def test_a_number_that_spells_a_pattern_is_not_compared_with_in_silence():
    with pytest.warns(patlang.PatlangWarning, match=r"12\*1 for the number"):
        patlang.table(None, "permutations where inversions = 12", n=3)
    assert patlang.table(None, "permutations where inversions = 12*1", n=6).rows[0].value == 29


def test_equations_pasted_from_latex():
    report = patlang.verify(
        patlang.define(r"""
\begin{align*}
  f(\m{21}) & = \m{UU} = \m{DD}, \\
  f(\m{132}) & = \m{F(UD)^+UU} + \m{U(UD)^+UU} + \\
     & \phantom{=} + \m{DD(UD)^*UU}, \\
  g(\m{123}) &= \mc{n} - \mc{2} - \m{FU} - \m{UU} - 2~\m{DU} - \m{DF} - \m{DD}.
\end{align*}
""")
    )
    assert [(verdict.verdict, verdict.holds_from) for verdict in report] == [
        ("proved", None)
    ] * 2 + [("refuted", 2)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("UU = DD\n\nUD = DU +\n", "line 3"),
        ("UU = DD\nlet a = b\nlet b = a\na = 0", "in terms of itself"),
        ("let a = UU\nlet a = DD\na = a", "line 2: a is defined twice"),
        ("UU = DD on dyck fro n >= 1", "for"),
        ("UU", "two sides"),
        ("count = 5, ... on dyck", "two terms"),
        ("gf(UU) = __import__(x) on dyck", "no meaning"),
        (r"UU &= DD \\ UD &= DU", "second equation"),
        ("UU &= DD & UD &= DU", "second equation"),
        ("UU = DD on dyck.", "full stop"),
        ("UU = DD on dyck, n >= 1", "after `for`"),
        ("UU = DD on dyck paths", "avoiding, where or for"),
        ("Theorem 1: UU = DD", "in quotes"),
        ("UU = DD; U = D", "line of its own"),
        ("UU = DD for all n", "for n >= 1"),
        ("count = 1 1 2 5 on dyck", "commas"),
        ("count = 1,430 on dyck for n = 8", "2 terms"),
        ("1-3-0 = 0 on words", "none left out"),
        ("# nothing", "no claim"),
    ],
)
def test_a_bad_file_is_explained(text, said, tmp_path, cli):
    (tmp_path / "bad.pat").write_text(text)
    run = cli("verify", tmp_path / "bad.pat")
    assert (run.status, run.out) == (2, "")
    assert said in run.err
