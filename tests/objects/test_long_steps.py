"""Steps of any length and resets, against a listing that knows nothing of unit steps."""

from collections import Counter

import naive
import naive_long
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

import patlang
from patlang import PatlangError

SIZES = range(6)


@st.composite
def cases(draw):
    """A family with perhaps an avoided pattern, its paths of each size, and two more patterns."""
    family = draw(st.sampled_from(list(naive_long.FAMILIES)))
    patterns = naive.patterns_of(naive_long.steps_of(family), 3)
    avoided, first, second = draw(st.none() | patterns), draw(patterns), draw(patterns)
    listed = [
        [path for path in naive_long.paths(family, n) if not avoided or not count(avoided, path)]
        for n in SIZES
    ]
    family += f" avoiding {naive.text(avoided)}" if avoided else ""
    try:
        for pattern in (first, second):
            patlang.compile(naive.text(pattern), family)
    except PatlangError as error:
        assert "cannot occur" in error.cause
        reject()
    return family, listed, first, second


def count(pattern, path):
    return len(naive.occurrences(pattern, path, {step: step[1] for step in path}, naive_long.fits))


@given(cases(), st.booleans())
def test_tables_and_counts(case, exhaustive):
    family, listed, pattern, _ = case
    text = naive.text(pattern)
    table = patlang.table(f"({text}, length)", family, up_to=SIZES[-1], exhaustive=exhaustive)
    statistic = patlang.compile(str(patlang.compile(text, family)), family)
    for row, paths in zip(table.rows, listed, strict=True):
        assert row.counts == Counter((count(pattern, path), len(path)) for path in paths)
        for path in paths[::7]:
            assert statistic(naive_long.spelt(path)) == count(pattern, path)


@given(cases())
def test_verdicts(case):
    family, listed, left, right = case
    verdict = patlang.check(f"({naive.text(left)}) = ({naive.text(right)}) on {family}", up_to=5)
    wrong = [[p for p in paths if count(left, p) != count(right, p)] for paths in listed]
    if smallest := next(filter(None, wrong), None):
        assert verdict.counterexample.object in map(naive_long.spelt, smallest)
    else:
        assert not verdict.counterexample or verdict.counterexample.n not in SIZES


@pytest.mark.parametrize("family", naive_long.FAMILIES)
def test_samples_are_the_paths(family):
    drawn = patlang.sample(family, 3, count=400, seed=1)
    assert set(drawn) == set(map(naive_long.spelt, naive_long.paths(family, 3)))


@pytest.mark.parametrize(
    ("claim", "witness"),
    [
        ("U + D_k = n on air_pockets", None),
        ("D_k = D + D_2 + D_(>=3) = UD_k = peaks on air_pockets", None),
        ("length = n = . on lukasiewicz", None),
        ("C + @1D = returns = @0U on catastrophes", None),
        ("hills = @0U_k@1D on lukasiewicz", None),
        ("U = D + 2 D_2 on air_pockets", "UUUD_3"),
        ("D_{12} = 0 on air_pockets", "U" * 12 + "D_{12}"),
        ("U = D + 2 C on catastrophes", "UUUC"),
        ("U_k = D on lukasiewicz", "U_2DD"),
        ("n = 2 U on paths(U=1, D_k=-k, width(D_k)=k)", None),
        ("n = U + 2 D_k on paths(U=1, D_k=-k, width(D_k)=2)", None),
        ("n = U on paths(U=1, D_k=-k, width(D_k)=k, size=semilength)", None),
    ],
)
def test_identities(claim, witness):
    verdict = patlang.check(claim)
    assert verdict.verdict == ("refuted" if witness else "proved")
    assert not witness or verdict.counterexample.object == witness
    assert patlang.check(verdict.claim).verdict == verdict.verdict


@pytest.mark.parametrize("path", ["UUD_2", "U^2D_{2}", "UUD₂", "U, U, D_2", "u u d_2", "$UUD_2$"])
@pytest.mark.parametrize("pattern", ["UD_2", "UD₂", "U D_{2}", "UD_{k}", "U[D_2 U]$", "U[^U D]"])
def test_spellings(pattern, path):
    assert patlang.compile(pattern, "air_pockets")(path) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("table", "--on", "paths(U_k=k, D_k=-k)", "-n", 2), "infinitely many"),
        (("table", "--on", "paths(U_k=k, C=reset)", "-n", 2), "infinitely many"),
        (("table", "--on", "paths(U=1, D=-1, D_k=-k)", "-n", 2), "D is given twice"),
        (("table", "--on", "paths(U=1, D_k=-k-1)", "-n", 2), "multiple of k"),
        (("table", "--on", "paths(U=1, D_2=-2)", "-n", 2), "neither a step"),
        (("table", "--on", "paths(U=1, D_k=-k, size=U+D)", "-n", 2), "size=U+D_k"),
        (("count", "D_0", "UD", "--on", "air_pockets"), "at least 1"),
        (("count", "D_(<1)", "UD", "--on", "air_pockets"), "at least 1"),
        (("count", "D", "UD_0D", "--on", "air_pockets"), "at least 1"),
        (("count", "D_2", "UD", "--on", "dyck"), "dyck has no long step D"),
        (("count", "U_k", "UD", "--on", "air_pockets"), "has no long step U"),
        (("count", "D", "UUD_2", "--on", "dyck"), "no long step"),
        (("count", "U_jD", "UD", "--on", "lukasiewicz"), "U_k"),
        (("count", "D", "UD_2", "--on", "air_pockets"), "UD_2 is not in air_pockets: step 2 goes"),
        (("count", "D", "UUDD", "--on", "air_pockets"), "it contains D_kD_k"),
        (("count", "D", "UDC", "--on", "catastrophes"), "step 3 is C"),
        (("count", "D", "UD_99999999999", "--on", "air_pockets"), "too long"),
        (("check", "equal paths(U=1, C=-2) and catastrophes"), "a reset in only one"),
        (("check", "map m: air_pockets -> dyck\n a -> a\nU = U"), "rules cannot work on"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli(*arguments)
    assert run.status == 2
    assert message in run.err


def test_old_names_keep_their_meaning():
    names = patlang.define("let D_2 = UD\nlet A_ = UD\nformula reset = -1")
    assert patlang.compile("D_2 + A_{2}", "dyck", definitions=names)("UDUD") == 3
    assert patlang.check("U = C on paths(U=1, C=reset)", definitions=names).verdict == "proved"


def test_a_long_step_is_drawn_as_one_line():
    picture = patlang.draw("UUUD_3UD", "UD_k", on="air_pockets")
    assert [(s.name, s.rise, s.width) for s in picture.panels[0].strokes][3] == ("D_3", -3, 1)
    assert [list(mark.positions) for mark in picture.panels[0].marks] == [[2, 3], [4, 5]]
    assert patlang.sample("air_pockets where D_3 = 1", 4)[0].picture().panels[0].heights[-1] == 0


def test_python_functions_see_the_users_notation():
    @patlang.statistic
    def subscripts(path):
        return path.count("_")

    @patlang.mapping("dyck", "air_pockets")
    def pyramid(path):
        return "U" * (len(path) // 2) + f"D_{len(path) // 2}" if path else ""

    for claim in ("subscripts = D_(>=2) on air_pockets", "pyramid(U) = U"):
        verdict = patlang.check(claim, definitions=[subscripts, pyramid], up_to=5)
        assert verdict.verdict == "checked"


def test_discovery():
    assert patlang.discover("D_k", "air_pockets", length=2)[0].verdict == "proved"
    relations = patlang.relations("air_pockets", 1, using="n")
    assert [relation.claim for relation in relations] == ["n = U + D_k on air_pockets"]
