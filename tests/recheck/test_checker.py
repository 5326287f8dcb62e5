"""The checker of certificates: what it confirms, and above all what it rejects."""

import ast
import copy
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import second_opinion

import patlang
from patlang import recheck
from patlang.methods.certificates.search import find_proof
from patlang.recheck.__main__ import main
from patlang.support.errors import NotApplicableError

FOLDER = Path(recheck.__file__).parent
KEPT = Path(__file__).with_name("version_1.json")
DYCK = "family dyck = paths(U=1, D=-1, size=U)"


@pytest.fixture
def run(tmp_path, capsys):
    def checked(content):
        file = tmp_path / "certificate.json"
        file.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return main([str(file)]), *capsys.readouterr()

    return checked


def kept(*numbers):
    whole = json.loads(KEPT.read_text())
    return whole | {"proofs": [whole["proofs"][number] for number in numbers]}


def test_it_imports_only_the_standard_library():
    texts = [file.read_text("utf-8") for file in FOLDER.rglob("*.py")]
    nodes = [node for text in texts for node in ast.walk(ast.parse(text))]
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names


def test_the_rest_of_patlang_uses_only_its_public_names():
    for file in FOLDER.parent.rglob("*.py"):
        if FOLDER not in file.parents:
            text = file.read_text("utf-8")
            assert not re.search(r"(from|import) patlang\.recheck\.", text), file
            assert set(re.findall(r"\brecheck\.(\w+)", text)) <= set(recheck.__all__), file


def test_a_copy_confirms_the_identities_of_the_paper(tmp_path):
    report = patlang.verify(only=["2.8", "2.12", "3.4"], certificate=tmp_path / "paper.json")
    shutil.copytree(FOLDER, tmp_path / "elsewhere")
    arguments = [sys.executable, "-S", "-E", "elsewhere", "paper.json"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    lines = [line for line in done.stdout.splitlines() if line.startswith("confirmed")]
    assert lines == [f"confirmed: {own.claim}" for own in report if not own.refute]
    assert done.stdout.count("Theorem 2.7") == len(lines) == 27
    arguments[3:] = ["-m", "elsewhere", KEPT]
    assert subprocess.run(arguments, cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.parametrize("name", ["version_1_paper.json", "version_1_spellings.json"])
def test_what_the_first_release_with_certificates_wrote_is_confirmed(name, run):
    content = KEPT.with_name(name).read_bytes()
    status, out, _ = run(content)
    claims = [f"confirmed: {proof['claim']}" for proof in json.loads(content)["proofs"]]
    assert status == 0
    assert [line for line in out.splitlines() if line.startswith("confirmed")] == claims


def test_a_certificate_of_version_1_is_still_read(run):
    status, out, _ = run(KEPT.read_bytes())
    assert status == 0
    assert out.count("confirmed: ") == 7
    assert "where map deutsch: dyck -> dyck; empty -> empty; U a D b -> U deutsch(b)" in out


@pytest.mark.parametrize(
    "claim",
    [
        "deutsch(D@0) = ^U+?",
        "reverse(U{odd}) = D{odd} on motzkin",
        "U{1 mod 3} + U{2 mod 3} + U{0 mod 3} = U{odd} + U{even} on dyck",
        "U^3 = 0 on dyck avoiding U.*?U",
        "21 = 0 on faro_permutations for n <= 1",
        "21 + 12 = n - 1 on faro_permutations for n >= 12",
        "deutsch(deutsch(UUDU)) = UUDU",
        "reverse(f(121)) = DDF + DDD",
        "reverse(@0U) = D@0 on grand_dyck",
        "to_ballot(F) = U - D",
        "peaks = valleys + 1 on dyck avoiding hills for n >= 500",
        "2 U = 3 D on paths(U=2, D=-3)",
        "@(>=7)U = D@(>=7) on schroeder",
        "length = 2 n on paths(U=1, D=-1, floor=-2, size=semilength)",
        "U^5 = 0 on dyck for n <= 4",
        "UD = 3 on dispersed where UD = 3",
        "UU = 0 on dyck where UD = U",
        "U = 2 D on kdyck(2) for 2*n >= 3",
        "f(21) = UU on faro_words where surjective",
        "21 = 0 on faro_words for k = 1",
        "bijection reverse(deutsch) from dyck onto dyck",
        "bijection to_ballot from dispersed onto ballot",
        "injection reverse from motzkin avoiding UD into motzkin",
        "equal dyck avoiding UU and dyck avoiding DD",
        "map both: dyck -> dyck; path -> reverse(deutsch(path))\nboth(DU) = DD",
        "map m: ballot -> ballot; empty -> empty; U a -> m(a) U; U a D b -> U D m(a) b\nm(U) = U",
        "UU = DD on nondecreasing_dyck",
        "map m: dyck -> dyck; empty -> empty; U D b -> U D m(b); U a D b -> U a D b if a != empty"
        "\nm(UD) = UD",
        "family dyck = motzkin\nreverse(UUD) = UDD",
        "let AB = A\nAB + [A][B] = A + [A]B on paths(A=0, B=0)",
    ],
)
def test_what_it_covers(claim):
    assert second_opinion.check(claim).certified


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("mean(U) = n on dyck", "means and variances"),
        ("involution deutsch on dyck", "undo each other"),
        ("map m: dyck -> dyck; replace U -> U, D -> D\nm(U) = U", "recursive rules"),
        ("area = 2 sum(height at U) + n on dyck", "not an ordinary pattern"),
        ("U balanced D = U on dyck", "not an ordinary pattern"),
        ("reverse(initial_rise) = final_fall on dyck", "step by step"),
        ("U D_k = UD_1 + UD_(>=2) on paths(U=1, D_k=-k)", "finitely many steps"),
        ("count = binomial(n, floor(n/2)) on dispersed", "floor"),
    ],
)
def test_another_proved_claim_is_listed_with_the_reason(claim, reason):
    assert second_opinion.check(claim, reason).certified is False


def rules(*lines, families="dyck -> dyck"):
    return "; ".join([f"map m: {families}", *lines])


SAME = ("empty -> empty", "U a D b -> U m(a) D m(b)")
MOTZKIN = "paths(U=1, D=-1, F=0)"


@pytest.mark.parametrize(
    ("claim", "definition", "fault"),
    [
        ("UD = DU + 1 on dyck", None, "weight"),
        ("U^30 = 0 on dyck", None, "weight"),
        ("@(>=25)U = 0 on dyck", None, "weight"),
        ("U^5 = 0 on dyck for n <= 5", None, "weight"),
        ("U@(-2) = 0 on paths(U=1, D=-1, floor=-3)", None, "weight"),
        ("UU = DU on dyck where UU = DU", None, "rise and fall|weight"),
        ("UU = DD on dyck for n >= 1, and so on", None, "was expected"),
        ("UU = 0 on faro_words", None, "cannot be read"),
        ("f(21) = U on faro_permutations", None, "the only map"),
        ("m(U) = U", rules("U a D b -> U a D b"), "weight"),
        ("m(U) = U", rules(*SAME, "U D a -> U D a"), "weight"),
        ("m(U) = U", rules("empty -> empty", "a U b D c -> a U b D c"), "weight"),
        ("m(U) = U", rules(SAME[0], "U a D b -> U a D b if a != empty"), "weight"),
        ("m(U) = U", rules(*SAME, "U a D b -> U a D b if b != empty"), "weight"),
        ("m(U) = U", rules(*SAME[:1], f"{SAME[1]} if a avoids UU"), "!= was expected"),
        ("m(U) = 7", rules("a -> m(a)"), "loop"),
        ("m(U) = U", rules("empty -> empty", "U a D b -> D m(a) U m(b)"), "not in the family"),
        ("m(U) = U", rules("empty -> empty", "U a D b -> U m(a) m(b)"), "weight"),
        ("m(U) = U", rules("empty -> empty", "U a D b -> U a D b F"), "step F"),
        ("m(@0U) = D@0", rules("empty -> empty", "U a D b -> U a a D b"), "twice"),
        ("m(U) = U", rules(*SAME, families="dyck -> dyck avoiding U^9"), "not in the family"),
        ("m(U) = U on dyck", rules(*SAME, families="dyck avoiding U^9 -> dyck"), "not in the"),
        ("m(U) = U", rules(*SAME, families="dyck avoiding ^UDU -> dyck"), "not in the family"),
        ("m(F) = 0 on " + MOTZKIN, rules(*SAME), "other steps"),
        ("bijection m from dyck onto dyck size n + 1", rules(*SAME), "weight"),
        ("bijection m from dyck onto dyck avoiding UUU", rules(*SAME), "not in the family"),
        ("bijection m from dyck avoiding UUU onto dyck", rules(*SAME), "not in the family"),
        ("bijection m from dyck into dyck", rules(*SAME), "onto was expected"),
        (
            "injection m from dyck into dyck",
            rules(SAME[0], "U a D b -> U D m(a) m(b)"),
            "read backwards",
        ),
        (f"bijection m from dyck onto {MOTZKIN} size 2*n", rules(*SAME), "steps"),
        ("equal dyck and dyck avoiding U^9", None, "not in the family"),
        ("equal dyck avoiding U^9 and dyck", None, "not in the family"),
        ("equal dyck and dyck size n + 1", None, "weight"),
        ("equal faro_words and faro_permutations", None, "words"),
    ],
)
def test_no_tables_prove_a_false_claim_or_a_faulty_map(claim, definition, fault):
    with pytest.raises(NotApplicableError, match=fault):
        find_proof(claim, [DYCK, *filter(None, [definition])], patlang.Limits())


def test_a_variable_that_is_not_empty():
    turn = rules(SAME[0], "U D b -> U D m(b)", "U a D b -> U m(a) D b if a != empty")
    for claim in ("m(UD) = UD", "bijection m from dyck onto dyck"):
        assert find_proof(claim, [DYCK, turn], patlang.Limits()).entry["claim"] == claim
    swap = rules(SAME[0], "U D b -> U D m(b)", "U a D b -> U m(b) D a if a != empty")
    with pytest.raises(NotApplicableError):
        find_proof("bijection m from dyck onto dyck", [DYCK, swap], patlang.Limits())


def places(value, path=()):
    """The path to everything within a JSON value."""
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, own in items:
        yield (*path, key)
        if isinstance(own, dict | list):
            yield from places(own, (*path, key))


DROP = object()


def changed(whole, path, new):
    holder = whole = copy.deepcopy(whole)
    for key in path[:-1]:
        holder = holder[key]
    if new is DROP:
        del holder[path[-1]]
    else:
        holder[path[-1]] = new(holder[path[-1]])
    return whole


@pytest.mark.parametrize("number", [0, 1, 2])
def test_no_field_can_be_dropped_or_changed(number, run):
    """So a changed weight and a dropped case are rejected, wherever they stand."""
    whole = kept(number)
    paths = [path for path in places(whole) if path[0] == "proofs" and path[-1] != "margin"]
    # The first table of these two is a guard, in which a greater weight tests the same.
    paths = [path for path in paths if number == 0 or path[2:4] != ("tables", 0)]
    for i, path in enumerate(paths[:: 1 + len(paths) // 120]):
        other = [lambda x: x + 1 if isinstance(x, int) else [x], lambda x: "U", DROP][i % 3]
        status, out, err = run(changed(whole, path, other))
        assert status and "confirmed" not in out and "rejected" in err, path


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("deutsch(DU) = UU", "deutsch(DU) = UD"),
        ("deutsch(DU) = UU", "deutsch(DU) = UU + 1"),
        ("deutsch(DU) = UU", "deutsch(DU) = UU on motzkin"),
        ("deutsch(DU) = UU", "deutsch(DU) = UU\nconfirmed: U = 0"),
        ("; empty -> empty", ""),
        ("; U a D b -> U deutsch(b) D deutsch(a)", ""),
        ("U deutsch(b) D deutsch(a)", "U deutsch(a) D deutsch(b)"),
        ("size=U)", "size=U) avoiding UU"),
        ('"definitions": [', '"definitions": ["let UU = DU", '),
        ('"definitions": [', '"definitions": ["let unused = DU", '),
        ('"using": []', '"using": ["n >= 1"]'),
        ('"margin": 0', '"margin": -1'),
    ],
)
def test_a_changed_claim_or_rule_is_rejected_even_if_changed_throughout(old, new, run):
    text = json.dumps(kept(0))
    assert old in text
    status, out, _ = run(text.replace(old, new.replace("\n", "\\n")).encode())
    assert status == 1 and "confirmed" not in out


def test_a_true_claim_with_the_proof_of_another_is_rejected(run):
    whole = kept(2)
    assert run(changed(whole, ("proofs", 0, "claim"), lambda x: x.replace(">= 1", ">= 2")))[0] == 1


def test_a_condition_that_is_not_read_is_named(tmp_path, run):
    patlang.check("UD = DU + 1 on dyck avoiding UUU for n >= 70", certificate=tmp_path / "c.json")
    _, out, _ = run((tmp_path / "c.json").read_bytes())
    assert "even without n >= 70, if n >= 1\n" in out


def test_a_name_with_another_meaning_is_shown_with_it(tmp_path, run):
    patlang.check("let peaks = UU\npeaks = DD on dyck", certificate=tmp_path / "c.json")
    _, out, _ = run((tmp_path / "c.json").read_bytes())
    assert "confirmed: peaks = DD on dyck\n    where let peaks = UU\n" in out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "Expecting value"),
        (b"\xff\xfe\xfd", "decode"),
        (b"[]", "not version 1"),
        (KEPT.read_bytes()[:900], "rejected"),
        (b"[" * 100_000, "recursion"),
        (b'{"version": ' + b"1" * 5_000 + b"}", "digits"),
        (b'{"version": 2, "proofs": [], "without": []}', "not version 1"),
        (b'{"version": true, "proofs": [], "without": []}', "not version 1"),
        (b'{"version": 1.0, "proofs": [], "without": []}', "no integer"),
        (b'{"version": 1, "proofs": [[NaN]], "without": []}', "no integer"),
        (b'{"version": 1, "version": 1}', "twice"),
        (b'{"version": 1, "proofs": "none", "without": []}', "lacks a list"),
        (b'{"version": 1, "proofs": [], "without": []}', "no proof"),
        (b'{"version": 1, "proofs": [7, {}], "without": []}', "damaged"),
        (b" " * 30_000_001, "larger"),
    ],
    ids=lambda own: own if isinstance(own, str) else "",
)
def test_a_damaged_file_gets_a_message(content, message, run):
    status, out, err = run(content)
    assert status and message in err and "confirmed" not in out


@pytest.mark.parametrize(
    "claim",
    [
        "@99999999999U = 0 on paths(U=1)",
        "U = 0 on paths(U=1, D=-1, end=99999999999)",
        "U = 0 on paths(U=99999999999, D=-1, floor=none)",
        "(" * 5_000 + "U" + ")" * 5_000 + " = 0 on paths(U=1)",
        "(U?)*? = 0 on paths(U=1)",
    ],
    ids=range(5),
)
def test_a_claim_that_asks_for_endless_work_is_rejected(claim, run, monkeypatch):
    monkeypatch.setattr("patlang.recheck.rejection.WORK", 100_000)
    assert run(changed(kept(2), ("proofs", 0), lambda x: x | {"claim": claim, "using": []}))[0] == 1


def test_the_command_writes_a_certificate_and_says_so(cli, tmp_path, run):
    (tmp_path / "a.pat").write_text(
        "UU = DD on dyck\nmean(U) = n on dyck\nrefute UU = DU on dyck\n"
    )
    done = cli("verify", tmp_path / "a.pat", "--certificate", tmp_path / "a.json")
    assert done.out.endswith("a.json has 1 proof, and says why it has none for 1 more.\n")
    assert run((tmp_path / "a.json").read_bytes())[1].endswith("claims without one: 1\n")
    failed = cli("check", "UU = DD on dyck", "--certificate", tmp_path / "no" / "a.json")
    assert failed.status == 2 and "cannot write" in failed.err


@pytest.mark.parametrize("target", ["dyck", "dyck where returns = 1"])
def test_rules_read_backwards_from_the_target_in_their_header(target, tmp_path):
    own, file = patlang.define(f"map m: dyck -> {target}\n  a -> U a D"), tmp_path / "m.json"
    claim = "bijection m from dyck onto dyck where returns = 1 size n + 1"
    certified = patlang.check(claim, definitions=own, certificate=file).certified
    assert certified == (target != "dyck") == ("read backwards" not in file.read_text())
