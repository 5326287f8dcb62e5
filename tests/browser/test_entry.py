"""The entry point of the web page, called as the page calls it."""

import json
import subprocess
import sys
from math import comb
from pathlib import Path

import pytest

import patlang
from patlang.browser.entry import respond
from patlang.recheck.__main__ import main as recheck

PAPERS = Path(__file__).parents[2] / "examples/papers"


def reply(action, **arguments):
    return json.loads(respond(json.dumps({"action": action, "arguments": arguments})))


def ask(action, **arguments):
    return reply(action, **arguments)["answer"]


def mark(pattern, item, family="", file="", k=3):
    return ask("mark", file=file, family=family, pattern=pattern, item=item, k=k)


def underlined(text, problem):
    return text.encode("utf-16-le")[2 * problem["start"] : 2 * problem["end"]].decode("utf-16-le")


def test_occurrences_are_marked_on_a_path():
    marks = mark("DD(UD)*UU", "UUDDUDUUDD", "dyck")
    assert marks["value"] == "1"
    assert marks["figure"]["points"][:3] == [[0, 0], [1, 1], [2, 2]]
    assert marks["figure"]["patterns"][0]["rows"] == [[[2, 3, 4, 5, 6, 7]]]
    assert "maximal run" in marks["terms"][0]["words"]


def test_occurrences_are_marked_on_a_word():
    marks = mark("1-3-2", "1423")
    assert marks["steps"] is None
    assert marks["figure"]["patterns"][0]["rows"] == [[[0, 1, 2]], [[0, 1, 3]]]


def test_an_unfinished_path_is_drawn_and_has_no_value():
    marks = mark("UU", "UUD", "dyck")
    assert marks["figure"]["patterns"][0]["rows"] == [[[0, 1]]]
    assert marks["value"] is None
    assert "not in dyck" in marks["problems"]["object"][0]["cause"]


def test_a_path_too_long_to_draw_has_a_value():
    marks = mark("area", "U^50000 D^50000", "dyck")
    assert (marks["figure"], marks["value"]) == (None, "2500000000")


def test_each_text_has_its_own_problems():
    marks = mark("U(D", "UD", "dyck")
    assert underlined("U(D", marks["problems"]["pattern"][0]) == "("
    assert marks["figure"]["names"] == ["U", "D"]
    assert mark("UD", "UD", "dyk")["problems"]["family"][0]["fix"] == "did you mean dyck?"


def test_long_steps_are_offered_for_drawing():
    steps = mark("U", "", "air_pockets")["steps"]
    assert [step["rise"] for step in steps] == [1, -1, -2, -3, -4]
    assert mark("D_2", "UU" + steps[2]["name"], "air_pockets")["value"] == "1"


def test_a_sketch_needs_no_large_library():
    script = """
import json, sys
sys.modules.update(numpy=None, flint=None, sympy=None)
from patlang.browser.entry import respond
def reply(action, **arguments):
    return json.loads(respond(json.dumps({"action": action, "arguments": arguments})))
assert reply("sketch", pattern="DD(UD)*UU", item="UUDDUUDD")["answer"]["value"] == "1"
assert reply("sketch", pattern="132", item="13254")["answer"]["value"] == "2"
assert reply("sketch", pattern="1-3-2", item="1423")["answer"]["value"] == "2"
assert reply("sketch", pattern="peaks", item="UD") == {"answer": None}
assert reply("sample", file="", family="dyck", n=3, k=1)["missing"] in ("numpy", "flint")
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_counts_are_sent_as_exact_strings():
    answer = ask("distribution", file="", family="dyck", pattern="UD", n=60, k=1)
    narayana = [str(comb(60, p) * comb(60, p - 1) // 60) for p in range(1, 61)]
    assert [bar["count"] for bar in answer["bars"]] == narayana
    assert [row[-1] for row in answer["table"]["rows"]] == narayana
    assert answer["mean"] == "61/2"


def test_the_views_share_the_definitions():
    file = "let twice = 2 UD\nnot a claim (\nfamily low = dyck avoiding UU"
    assert mark("twice", "UDUD", "low", file)["value"] == "4"
    assert ask("sample", file=file, family="low", n=2, k=1) == "UDUD"
    assert ask("series", file=file, family="low", pattern="twice")["status"] == "proved"


def test_recurrences_and_asymptotics_are_typeset():
    lines = ask("series", file="", family="motzkin avoiding F", pattern="count")["lines"]
    latex = {line["name"]: line["latex"] for line in lines}
    assert "a(n - 2)" in latex["recurrence"] and "*" not in latex["recurrence"]
    assert r"\sqrt{\pi" in latex["asymptotics"] and "for even" in latex["asymptotics"]


def test_every_faulty_claim_is_underlined_and_spoils_no_other():
    file = '# 𝔸\n"𝔹": UU = DD on dyk\nUU = DD on dyck\nUU = (DD\n'
    outline = ask("outline", file=file)
    assert [underlined(file, problem) for problem in outline["problems"]] == ["dyk", "("]
    assert [bool(entry["latex"]) for entry in outline["statements"]] == [False, True, False]


def test_a_warning_is_underlined_where_it_is():
    file = "let good = UD\nlet bad = nothing\n"
    (problem,) = ask("outline", file=file)["problems"]
    assert (problem["severity"], underlined(file, problem)) == ("warning", "nothing")


def test_a_doubt_about_a_definition_is_underlined_there_once():
    file = "let mesas = UF+D\nmesas = humps on motzkin\nmesas = 0 on motzkin"
    (problem,) = ask("outline", file=file)["problems"]
    assert underlined(file, problem) == "+"


def test_a_faulty_definition_does_not_uncover_a_built_in_name():
    definitions = "let peaks = (DU"
    outline = ask("outline", file=f"{definitions}\npeaks = UD on dyck")
    assert outline["statements"][1]["latex"] is None
    assert "problem" in reply("judge", definitions=definitions, claim="peaks = UD on dyck")
    hidden = ask("judge", definitions="let peaks = DU", claim="peaks = UD on dyck")
    assert hidden["verdict"] == "refuted"


def test_names_are_those_of_the_package_and_of_the_file():
    names = ask("outline", file="let mesas = UF+D")["names"]
    for name, kind in (("mesas", "statistic"), ("dyck", "family"), ("deutsch", "map")):
        assert {"name": name, "kind": kind} in names


@pytest.mark.parametrize("name", ["callan_bijections", "baril_knight_paths"])
def test_claims_judged_one_by_one_have_the_verdicts_of_their_file(name):
    path = PAPERS / f"{name}.pat"
    outline = ask("outline", file=path.read_text("utf-8"))
    verdicts = [
        ask("judge", definitions=outline["definitions"], claim=entry["text"])["detail"]
        for entry in outline["statements"]
        if not entry["is_definition"]
    ]
    assert verdicts == [verdict.detail for verdict in patlang.verify(path)]


def test_a_counterexample_has_its_object_and_its_image():
    counterexample = ask("judge", definitions="", claim="deutsch(UD) = UD")["counterexample"]
    assert [figure["kind"] for figure in counterexample["figures"]] == ["path", "path"]
    assert counterexample["files"]["svg"].startswith("<svg")


def test_a_proof_is_cut_into_words_and_formulas():
    paragraphs = ask("prove", definitions="", claim="deutsch(DU) = UU")["paragraphs"]
    words = "".join(piece for paragraph in paragraphs for piece in paragraph["pieces"][::2])
    assert "by induction" in words
    assert not set(words) & set("\\${}")
    assert any(paragraph["depth"] for paragraph in paragraphs)


def test_a_certificate_is_confirmed(tmp_path):
    certificate = ask("certify", file="deutsch(DU) = UU")
    assert certificate["proofs"] == 1
    (tmp_path / "proof.json").write_text(certificate["json"], "utf-8")
    assert recheck([str(tmp_path / "proof.json")]) == 0


def test_what_is_discovered_can_be_added_to_the_file():
    file = "DU ~ UU on dyck"
    (entry,) = ask("outline", file=file)["statements"]
    discovery = ask("discover", file=file, **entry["question"])
    assert patlang.verify(patlang.define(f"{file}\n{discovery['text']}")).holds


def test_a_survey_uses_the_definitions_and_leaves_the_claims():
    file = "family low = dyck avoiding UU\nnot a claim ("
    survey = ask("survey", file=file, family="low", length=1, map_name="")
    assert [row["patterns"] for row in survey["classes"]] == [[r"\mathit{U}", r"\mathit{D}"]]
    assert patlang.verify(patlang.define(survey["pat"])).holds


def test_text_is_never_taken_for_the_name_of_a_file(tmp_path):
    path = tmp_path / "claims.pat"
    path.write_text("UU = DD on dyck", "utf-8")
    assert "problem" in reply("report", file=str(path))
