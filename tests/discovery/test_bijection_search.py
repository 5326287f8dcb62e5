"""`discover` on a claim of equidistribution: the bijections that it finds, and its refusals."""

import json
import pickle
import time

import naive
import pytest

import patlang
from patlang.discovery.bijections import routes
from patlang.discovery.bijections.map_text import MapText
from patlang.support import meter


@pytest.fixture(autouse=True)
def _processor_time(monkeypatch):
    """So that a busy machine finds as much as an idle one."""
    monkeypatch.setattr(meter, "monotonic", time.process_time)


@pytest.mark.parametrize(
    "claim",
    [
        "DU ~ UU on dyck",
        "(returns, initial_rise) ~ (initial_rise, returns) on dyck",
        "UD@(>=1) ~ DU on dyck",
        "UDU ~ U@(even)D on dyck",
        "UD ~ U@(odd) on dyck",
        "UU on dyck avoiding UUU ~ U on motzkin",
        "equinumerous dispersed and ballot",
        "equinumerous motzkin and dyck avoiding UDU size n + 1",
        "1 + U + A on paths(U=1, D=-1, A=0, B=0) ~ UD on dyck size n + 1",
        "UU ~ DU on motzkin",
        "UFF ~ DFF on schroeder",
        "F ~ UD on schroeder",
        # The identity, a mirror image, a range, and n on the side that is larger.
        "UU ~ DD on dyck",
        "UUD on dyck avoiding UUU ~ UDD on dyck avoiding DDD",
        "UD ~ UU + 1 on dyck for n >= 1",
        "D + B on paths(U=1, D=-1, A=0, B=0) ~ n - UD on dyck size n + 1",
        "equinumerous dyck and paths(U=1, D=-1) size 2n",
    ],
)
@pytest.mark.filterwarnings("ignore:the n in n - UD is the size")
def test_what_is_found_is_a_file_that_is_proved(claim):
    findings = patlang.discover(claim)
    assert findings.premise.verdict == "proved"
    assert str(findings).startswith("map phi: ")
    report = patlang.verify(patlang.define(str(findings)))
    assert [verdict.verdict for verdict in report] == ["proved"] * len(findings)
    assert report[0].claim.startswith("bijection phi from")


@pytest.mark.parametrize(
    ("family", "left", "right", "sign"),
    [
        ("dyck", "UDU", "DUD", "reverse(a)"),
        ("motzkin", "UDF", "UFD", "replace"),
        ("dyck", "UUDU", "@(odd)UUD", "phi2("),
        ("motzkin", "@(even)UF", "@(even)FU", " if "),
        ("dyck", "@(odd)UUD", "@(even)DDU", "(phi2(a))"),
    ],
)
def test_each_kind_of_map_does_on_paths_what_is_claimed(family, left, right, sign):
    findings = patlang.discover(f"{left} ~ {right}", family)
    assert sign in findings.maps

    def count(text, path):
        test, _, word = text.rpartition(")")
        point = [("point", f"{test})")] if test else []
        return naive.count(("chain", *point, naive.word(word)), path)

    @patlang.statistic
    def on_the_left(path):
        return count(left, path)

    @patlang.statistic
    def on_the_right(path):
        return count(right, path)

    claims = f"phi(on_the_left) = on_the_right\nbijection phi from {family} onto {family}"
    text = patlang.define(findings.maps + claims)
    functions = [on_the_left, on_the_right]
    assert patlang.verify(text, exhaustive=True, up_to=6, definitions=functions)


def test_a_candidate_that_the_prover_rejects_is_not_offered(monkeypatch):
    wrong = [
        "dyck -> dyck\n    a -> a",
        # It carries the statistic, but is not injective; and it is no map.
        "dyck -> dyck\n    replace UDU -> UDU, U -> U, D -> D, F -> F",
        "dyck -> dyck\n    empty -> empty\n    U a D b -> U {}(b) D {}(a)  if a != empty",
    ]
    candidates = [[MapText(text, (0,) * text.count("{}"))] for text in wrong]
    monkeypatch.setattr(routes.BijectionSearch, "proposals", lambda self: iter(candidates))
    assert not patlang.discover("DU ~ UU on dyck")
    candidates[:] = [[MapText("dyck -> dyck\n    empty -> empty\n    U a D b -> U D a b")]]
    assert not patlang.discover("U ~ D on dyck")


def test_the_command(cli, tmp_path):
    (tmp_path / "names.pat").write_text("let phi = DU\nfamily trees = dyck\n")
    status, out, _ = cli("discover", "phi ~ UU", "--on", "trees", "--with", tmp_path / "names.pat")
    assert (status, out.split("\n")[0]) == (0, "map phi2: trees -> trees")
    (tmp_path / "found.pat").write_text(out)
    assert cli("verify", tmp_path / "found.pat", "--with", tmp_path / "names.pat").status == 0
    findings = json.loads(cli("discover", "DU ~ UU on dyck", "--json").out)
    assert [claim["verdict"] for claim in findings["claims"]] == ["proved"] * 2
    assert findings["maps"].startswith("map phi")


@pytest.mark.parametrize(
    ("claim", "certain", "text"),
    [
        ("UU ~ UD on dyck", True, "is refuted (at n = 1"),
        ("equinumerous dyck and motzkin", True, "no such bijection"),
        ("@(odd)UDUD ~ @(odd)DUDU on dyck", False, "cases on each side"),
        ("12 ~ 21 on permutations", False, "have no code as paths"),
        ("132 ~ 213 on faro_words", False, "has a second size"),
        ("DU ~ UU on dyck for n <= 5", False, "the range does more"),
        ("DU ~ UU on dyck where n >= 7", False, "too few sizes"),
    ],
)
def test_when_there_is_none(cli, claim, certain, text):
    findings = patlang.discover(claim, seconds=0.8)
    assert (bool(findings), findings.certain, findings.maps) == (False, certain, "")
    assert text in findings.summary
    assert pickle.loads(pickle.dumps(findings)).summary == findings.summary
    assert cli("discover", claim, "--seconds", 0.01).status == 1


@pytest.mark.parametrize(
    ("claim", "options"),
    [
        ("DU ~ UU ~ DD on dyck", {}),
        ("refute DU ~ UU on dyck", {}),
        ("DU ~ UU on dyck", {"using": "UD"}),
        ("DU ~ UU on dyck", {"on": "dyck"}),
        ("DU ~ UU on dyck", {"seconds": 0}),
        ("DU ~ UU on dyck", {"seconds": "soon"}),
        ("DU ~", {}),
    ],
)
def test_bad_requests(claim, options):
    with pytest.raises(patlang.PatlangError):
        patlang.discover(claim, **options)


@pytest.mark.parametrize(
    ("claim", "links"),
    [
        (
            "12 on catalan_words ~ 21 on permutations avoiding 1-3-2",
            ["code(12) = UU on catalan_words", "code(21) = DU on permutations avoiding 1-3-2"],
        ),
        (
            "equinumerous catalan_words avoiding 11 size n + 1 and motzkin",
            ["from catalan_words avoiding 11 size n + 1 onto dyck avoiding UDU size n + 1"],
        ),
        ("equinumerous ballot and faro_permutations", ["from faro_permutations onto dispersed"]),
    ],
)
def test_a_side_of_words_is_searched_on_its_code(tmp_path, claim, links):
    findings = patlang.discover(claim, seconds=60)
    assert findings.premise.claim == patlang.check(claim).claim
    assert all(link in str(findings) for link in links)
    (tmp_path / "found.pat").write_text(str(findings))
    assert {verdict.verdict for verdict in patlang.verify(tmp_path / "found.pat")} == {"proved"}


def test_the_proofs_of_what_is_found_are_comments(cli, tmp_path):
    text = cli("discover", "DU ~ UU on dyck", "--proof").out
    assert "#     psi(U b D a) = U psi(a) D psi(b)" in text and "# The claim is (1)." in text
    (tmp_path / "found.pat").write_text(text)
    assert [verdict.verdict for verdict in patlang.verify(tmp_path / "found.pat")] == ["proved"] * 2
