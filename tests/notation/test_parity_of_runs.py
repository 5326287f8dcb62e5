"""Runs of odd or even length: the direct spelling, and warnings for those that only look so."""

import re
from itertools import groupby

import naive
import pytest

import patlang

WARNING = patlang.PatlangWarning
PATHS = naive.paths("dyck", 7)


def counts(text):
    return list(map(patlang.compile(text), PATHS))


def ascents(wanted):
    return [
        sum(step == "U" and wanted(len(list(run))) for step, run in groupby(path)) for path in PATHS
    ]


def warning(read, text):
    with pytest.warns(WARNING) as caught:
        reading = read(text)
    (said,) = {str(record.message) for record in caught}
    return reading, said


@pytest.mark.parametrize(
    ("typed", "printed", "residue", "modulus"),
    [
        ("U{odd}", "U{odd}", 1, 2),
        ("u{ even }", "U{even}", 0, 2),
        ("U{1 mod 3}", "U{1 mod 3}", 1, 3),
        ("U{3 mod 3}", "U{0 mod 3}", 0, 3),
        ("U{-1 mod 4}", "U{3 mod 4}", 3, 4),
        ("U{1mod2}", "U{odd}", 1, 2),
        ("U{0 mod 1}", "U+", 0, 1),
    ],
)
def test_a_run_with_a_residue(typed, printed, residue, modulus):
    assert str(patlang.compile(typed)) == printed
    assert counts(typed) == ascents(lambda length: length % modulus == residue)


def test_an_even_run_is_not_empty():
    assert patlang.compile("UD{even}U")("UUDDUUDD") == 1


def test_claims_on_such_runs():
    assert patlang.check("U{odd} + U{even} = U+ on dyck").verdict == "proved"
    assert patlang.check("reverse(U{1 mod 3}) = D{1 mod 3} on dyck").verdict == "proved"
    assert patlang.check("U{1 mod 20} = U{1} on dyck").counterexample.n == 21
    assert patlang.check("count = 1, 0, 1, 0, 3, 0, 12, 0, 55 on dyck avoiding U{odd}")


def test_the_words_remain_the_users():
    definitions = patlang.define("let odd = UD\nlet even = U{even}\nlet mod = DU")
    assert (
        patlang.compile("U{odd} + 10 odd + even + mod", definitions=definitions)("UUUDDUDD") == 23
    )


def test_a_certificate_covers_them(cli, tmp_path):
    (tmp_path / "mine.pat").write_text("U{odd} + U{even} = U+ on dyck\nUU = DD on dyck\n")
    run = cli("verify", tmp_path / "mine.pat", "--certificate", tmp_path / "proofs.json")
    assert run.status == 0
    assert "has 2 proofs" in run.out + run.err


def test_it_is_explained(cli):
    assert "a maximal run of 2, 5, 8, ... U" in cli("explain", "U{2 mod 3}").out


@pytest.mark.parametrize(
    ("typed", "fix"),
    [("U^{odd}", "{odd}?"), ("U{1 mod 0}", "{1 mod 3}"), ("UUU{odd}", "UUU{odd}?")],
)
def test_what_is_refused(typed, fix):
    with pytest.raises(patlang.PatlangError) as caught:
        patlang.compile(typed)
    assert fix in caught.value.fix


@pytest.mark.parametrize(
    ("typed", "direct", "wanted"),
    [
        ("U(UU)+", "U{odd}", lambda length: length % 2 and length > 1),
        ("(UU)*U", "U{odd}", lambda length: length % 2),
        ("(U^2)+", "U{even}", lambda length: length % 2 == 0),
        ("(UUU)+", "U{0 mod 3}", lambda length: length % 3 == 0),
        ("U^2(U^4)*D", "U{2 mod 4}D", lambda length: length % 4 == 2),
        ("(UU){2,}", "U{even}", lambda length: length in (4, 6)),
        ("(UU){2}", "U{4}", lambda length: length == 4),
        ("(?<=(UU)+)D", "(?<=U{even})D", lambda length: length % 2 == 0),
        ("double_rises+", "U{even}", lambda length: length % 2 == 0),
    ],
)
def test_a_run_of_a_power_warns_with_spellings_that_work(typed, direct, wanted):
    as_typed, said = warning(counts, typed)
    *others, same = re.findall(r"(?:write|,|or) ((?:\S| mod )+) for ", said)
    assert others[0] == direct and counts(direct)
    assert counts(same) == as_typed != counts(others[-1]) == ascents(wanted)


@pytest.mark.parametrize(
    ("typed", "direct"),
    [("(DD)+@0", "D{even}@0"), ("(UDUD)+", "(UD){even}"), ("(UU)+(DD)+", "U{even}D{even}")],
)
def test_other_runs_of_powers(typed, direct):
    assert f" {direct} " in warning(counts, typed)[1]


@pytest.mark.parametrize(
    "text", ["D(UU)+D", "^(UU)*D", "(UU)+?", "(UD)+", "(?<=U)(UU)+", "U...D", "U... + D...", "..."]
)
def test_what_has_one_reading_is_quiet(text):
    assert any(counts(text))


def family(text):
    return patlang.table(None, f"dyck {text}", up_to=9).to_oeis()


@pytest.mark.parametrize("dots", [", ...", ",...", ", …", r", \ldots", ", . . .", "..."])
def test_dots_in_a_list(dots):
    _, said = warning(family, f"avoiding U{{3}}, U{{5}}{dots}")
    assert "any three steps" in said and " (?=U^3)U{odd} " in said and " .^3 " in said


def test_the_dots_keep_their_meaning_and_the_other_spelling_works():
    assert warning(family, "avoiding U{3}, U{5}, ...")[0] == family("avoiding U{3}, U{5}, .^3")
    assert family("avoiding (?=U^3)U{odd}") == family("avoiding U{3}, U{5}, U{7}, U{9}")


@pytest.mark.parametrize(
    ("read", "typed", "meant"),
    [
        (family, "avoiding U{3}, U{5}, ..., U{9}", "U{3}, U{5}, U{7}, U{9}"),
        (family, "avoiding U{1}, U{4}, U{7}, ..", "U{1 mod 3}"),
        (family, "avoiding D{2}@0, D{4}@0, ...", "D{even}@0"),
        (family, "avoiding UUU, DUUUUD, ...", "each item"),
        (family, "avoiding U{3}, U{5} ...", "U{odd}"),
        (family, "where U{3} = 0, U{5} = 0, ...", "each item"),
        (counts, "U{2} + U{3} + ...", "U{2,}"),
        (counts, "U{1} + U{3} + ⋯ + U{7}", "U{1} + U{3} + U{5} + U{7}"),
        (counts, "U{1}|U{3}|...", "U{odd}"),
        (counts, "U ... D", ".*?"),
        (counts, "U…D", ".*?"),
        (patlang.check, "UU = DD = ... on dyck", "each item"),
    ],
)
def test_dots_elsewhere(read, typed, meant):
    assert f" {meant} " in warning(read, typed)[1]
