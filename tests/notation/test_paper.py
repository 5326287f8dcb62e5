"""The paper's file: it holds, it is complete, and no term of it is idle."""

import json
import re
from pathlib import Path

import pytest

import patlang

PAPER = Path(patlang.__file__).with_name("notation").joinpath("paper.pat").read_text("utf-8")
TRANSPORT = ["2.8", "2.12", "3.4"]
PROVED_IMAGES = [
    *(f"Theorem {number}" for number in ("3.1", "3.2", "3.3", "4.4")),
    *("Theorem 4.6 (count)", "Theorem 4.6 (3-1-2)"),
]
NUMBERED = (
    "Section 1, Remark 1.3, Remark 2.3, Lemma 2.6, Theorem 2.7, Theorem 2.8, Theorem 2.9, "
    "Corollary 2.10, Corollary 2.11, Theorem 2.12, Theorem 3.1, Theorem 3.2, Theorem 3.3, "
    "Theorem 3.4, Theorem 3.5, Corollary 3.6, Corollary 3.7, Theorem 4.1, Remark 4.2, Theorem 4.4, "
    "Theorem 4.5, Theorem 4.6, Theorem 4.7, Theorem 4.8, Theorem 4.9, Corollary 4.10, "
    "Remark 4.3, Table 1, Table 2"
)


@pytest.fixture(scope="module")
def transport():
    return patlang.verify(only=TRANSPORT)


def test_the_whole_paper_holds(cli):
    status, out, err = cli("verify", "--json")
    claims = json.loads(out)["claims"]
    assert (status, err) == (0, "")
    assert all(claim["holds"] for claim in claims)
    subjects = {re.split(r",| \(", claim["label"])[0] for claim in claims}
    assert set(NUMBERED.split(", ")) <= subjects
    for claim in claims:
        assert (claim["verdict"] == "refuted") == ("as printed" in claim["label"])
        if claim["claim"].startswith("gf(") or claim["label"] in PROVED_IMAGES:
            assert claim["verdict"] == "proved"
        if claim["verdict"] == "checked":
            on_words = claim["k"] is not None
            # At size 7, the permutations of these two theorems have 14 letters.
            least = 7 if on_words or "size 2*n" in claim["claim"] else 8
            assert claim["up_to"] >= least, claim


def test_the_transport_theorems_are_proved(transport):
    assert {verdict.verdict for verdict in transport if not verdict.refute} == {"proved"}
    printed = [
        (verdict.counterexample.n, verdict.holds_from) for verdict in transport if verdict.refute
    ]
    assert printed == [(0, 1), (0, 1), (0, 2)]


def test_the_transport_theorems_hold_by_search():
    report = patlang.verify(only=TRANSPORT, exhaustive=True)
    assert report.holds
    bounds = {
        (verdict.claim[0], verdict.up_to, verdict.k) for verdict in report if not verdict.refute
    }
    assert bounds == {("f", 8, 6), ("g", 14, None)}


def test_every_pattern_of_length_2_and_3_has_its_identity(transport):
    left_sides = {verdict.claim.partition(" ")[0] for verdict in transport if not verdict.refute}
    permutations = "12 21 123 132 213 231 312 321"
    words = f"{permutations} 11 111 112 121 211 122 212 221"
    assert left_sides == {f"f({p})" for p in words.split()} | {
        f"g({p})" for p in permutations.split()
    }


@pytest.mark.parametrize("exhaustive", [False, True])
def test_no_term_can_be_dropped(transport, exhaustive):
    weakened = []
    for verdict in transport:
        identity, word, range_ = verdict.claim.partition(" for ")
        left, *rights = identity.split(" = ")
        for right in rights if not verdict.refute else ():
            terms = re.split(r" (?=[-+] )", right) if right != "0" else []
            for dropped in range(len(terms)):
                rest = " ".join(terms[:dropped] + terms[dropped + 1 :]).removeprefix("+ ")
                weakened.append(f"{left} = {rest or 0}{word}{range_}")
    report = patlang.verify(patlang.define("\n".join(weakened)), exhaustive=exhaustive)
    assert len(report) == 57
    assert {verdict.verdict for verdict in report} == {"refuted"}


def test_only_picks_whole_numbers():
    assert {verdict.label[:12] for verdict in patlang.verify(only="2.12")} == {"Theorem 2.12"}
    assert [verdict.label for verdict in patlang.verify(only="theorem 3.4 (21)")] == [
        "Theorem 3.4 (21)"
    ]
    with pytest.raises(patlang.PatlangError, match=r"no label has '2\.1'"):
        patlang.verify(only="2.1")


def test_the_users_definitions_do_not_reach_the_paper():
    hiding = patlang.define("family dispersed = dyck")
    assert patlang.verify(only="Section 1 (dispersed paths)", definitions=hiding).holds


@pytest.mark.parametrize(
    ("label", "right", "wrong"),
    [
        ("Remark 1.3 (words)", "321, 211, 221", "321, 211"),
        ("Lemma 2.6", "into images size n + 2(k - 1)", "into images size n + 2k"),
        ("Theorem 3.1", "UDUD, ^UD, UD$", "UDUD, ^UD"),
        ("Theorem 3.3", "= surjective_images avoiding UD(", "= images avoiding UD("),
        ("Theorem 4.1", "involution avoiding 3-2-1", "involution avoiding 321"),
        ("Theorem 4.4", "faro_permutations where alternating", "faro_permutations"),
        ("Theorem 4.5", "where derangement size", "where involution size"),
        ("Theorem 4.6 (count)", "fibonacci(n + 1)", "fibonacci(n)"),
        ("Theorem 4.7 (Dumont)", "avoiding 2-1-4-3", "avoiding 2-1-3-4"),
        ("Theorem 4.8 (height 1)", "let pk0 = U@(even)D", "let pk0 = U@(even)D + DD"),
        ("Theorem 4.9 (even places)", "~ (oEdis, eEdis)", "~ (oEdis, aErpt)"),
        ("Corollary 4.10", "binomial(ne + 1, r4)", "binomial(ne, r4)"),
    ],
)
def test_a_changed_statement_is_refuted(label, right, wrong):
    assert right in PAPER
    report = patlang.verify(patlang.define(PAPER.replace(right, wrong)), only=label, up_to=5)
    assert report[0].verdict == "refuted"
