"""Each file of examples/papers/ holds, and is proved unless a line says `# checked`."""

import re
from pathlib import Path

import pytest

import patlang

PAPERS = sorted((Path(__file__).parent.parent / "examples" / "papers").glob("*.pat"))


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.stem)
def test_paper(paper):
    checked = re.findall(r'(?m)^"([^"]*)".*# checked', paper.read_text("utf-8"))
    for verdict in patlang.verify(paper):
        assert verdict.verdict == ("checked" if verdict.label in checked else "proved"), verdict


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        ("10 on catalan_words ~ DU on dyck", 2),
        ("count = (n - 1)2^(n - 2) + 1 on catalan_words avoiding (021) for n >= 1", 4),
        ("10 on catalan_words avoiding (001) ~ 10 on catalan_words avoiding (012)", 4),
        ("gf(count) = (1 - x - x^2 - sqrt(1 - 2x - x^2 - 2x^3 + x^4))/(2x) on air_pockets", 0),
        ("equinumerous air_pockets size n + 1 and motzkin avoiding DU for n >= 1", 2),
        ("equinumerous catastrophes and motzkin avoiding @(!=2)F", 3),
        ("U + A on paths(U=1, D=-1, A=0, B=0) ~ UD on dyck size n + 1", 0),
        ("peaks on permutations avoiding 2-3-1 ~ DU on dyck", 2),
        (
            "popularity(area) = (3^n - sum(j = 0..n, binomial(n, 2j) binomial(2j, j)))/2 "
            "on catalan_words avoiding 11 for n >= 1",
            1,
        ),
        ("popularity(DU) = sum(i = 1..n-1, binomial(2(n - i) - 1, n - i - 3)) on catalan_words", 5),
        (
            "count = (3^(n - 1) + 1)/2 "
            "on catalan_words where differences(letter at D) >= 0 for n >= 1",
            7,
        ),
        (
            "gf(UD) = 1 + x t (1 - 2x + x^2 + x t - x^3 t)/((1 - x)(1 - 2x + x^2 - x^3 t)) "
            "on dyck where differences(height at DU) >= 3",
            5,
        ),
        ("count = motzkin(n) on catalan_words avoiding (>=, >)", 3),
        ("count = (n - 1)2^(n - 2) + 1 on catalan_words avoiding 1-2-0 for n >= 1", 5),
        (
            "equinumerous compositions avoiding @(odd).@(odd), @(even).@(even)"
            " and air_pockets where height <= 3 size n + 2",
            2,
        ),
        ("gf(111) = (1 + x(1 + x)(1 - t))/(1 - (2 + t)x - (1 - t)x^2) on words(3)", 2),
        ("equinumerous schroeder avoiding U@(even)D and set_partitions size n + 1", 4),
    ],
)
def test_near_misses(claim, n):
    assert patlang.check(claim).counterexample.n == n


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        ("count = 1, 0, 1, 2 on air_pockets", "in air_pockets: UUD_2"),
        ("count(UD = p) = [p = n] on dyck", "in dyck: UUDD"),
        ("popularity(UU) = 0 on dyck", "in dyck: UUDD"),
        ("gf(avoidance(UU)) = 1 + x on dyck", "in dyck: UDUD"),
        ("gf(UD) = 1/(1 - tx) on dyck", "in dyck: UUDD"),
    ],
)
def test_a_wrong_number_is_shown_with_its_objects(claim, line):
    assert str(patlang.check(claim)).splitlines()[-1] == line


@pytest.mark.parametrize("formula", ["1 on faro_words", "1/y on faro_words", "1 on dyck for n > 0"])
def test_no_object_is_shown_for_a_term_that_counts_none(formula):
    assert len(str(patlang.check(f"gf(count) = {formula}")).splitlines()) == 2
