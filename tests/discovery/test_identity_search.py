"""`discover` on a statistic, `relations`, and the templates that they fit."""

import json
import pickle
import re
from itertools import product

import naive
import pytest
from flint import fmpz_mat

import patlang
from patlang.discovery.templates import TemplateMatcher, count_ends
from patlang.objects.patterns.alphabet import Step

# The number of terms in the paper's shortest right side.
PAPER = {
    "f": {11: 1, 21: 1, 12: 4, 111: 1, 112: 2, 122: 2, 121: 2, 212: 2, 132: 3, 213: 3, 123: 4},
    "g": {21: 1, 12: 3, 132: 3, 213: 3, 123: 4},
}


@pytest.mark.parametrize(
    ("statistic", "terms"), [(f"{m}({p})", terms) for m in PAPER for p, terms in PAPER[m].items()]
)
def test_the_papers_identities_are_matched(statistic, terms):
    (finding,) = patlang.discover(statistic, alternatives=1)
    assert finding.verdict == "proved"
    assert len(finding.terms) <= terms
    assert patlang.check(finding.claim, exhaustive=True).verdict == "checked"


def test_the_output_is_a_claims_file(cli, tmp_path):
    run = cli("discover", "U{2,}", "--on", "dyck")
    assert run.out.startswith("U{2,} = UUD on dyck  # proved\n")
    relations = cli("relations", "--on", "faro_words", "--length", 3, "--using", "n, 1")
    (tmp_path / "found.pat").write_text(run.out + relations.out)
    assert {verdict.verdict for verdict in patlang.verify(tmp_path / "found.pat")} == {"proved"}


def test_through_a_map_by_rules(cli):
    first = json.loads(cli("discover", "deutsch(DU)", "--alternatives", 1, "--json").out)
    assert [(finding["verdict"], finding["terms"]) for finding in first["claims"]] == [
        ("proved", [[1, "UU"]])
    ]


def test_own_candidates_and_a_range():
    findings = patlang.discover("UU", "dyck", using="DU, n, 1")
    assert [finding.claim for finding in findings] == ["UU = n - DU - 1 on dyck for n >= 1"]
    assert pickle.loads(pickle.dumps(findings)).to_json() == findings.to_json()


def test_a_statistic_that_never_occurs():
    assert [finding.claim for finding in patlang.discover("f(321)", using="U")] == ["f(321) = 0"]


def test_a_fit_that_fails_only_on_large_objects_is_dropped():
    findings = patlang.discover("UU + U^22", "dyck", using="DD, D^22, U^22")
    assert [finding.claim for finding in findings] == ["UU + U^22 = DD + U^22 on dyck"]


def test_an_unproved_identity_is_tested_beyond_its_data():
    (finding,) = patlang.discover("f(1111)", alternatives=1)
    assert (finding.claim, finding.verdict) == ("f(1111) = FFFF", "checked")
    fitted, tested = re.search(r"fitted on n <= (\d+).* up to (\d+)", finding.reason).groups()
    assert int(tested) > int(fitted)


@pytest.mark.parametrize(
    "arguments", [["f(2121)"], ["UU", "--on", "dyck", "--using", "UUU, UDU, 2 DD"]]
)
def test_none_is_certain(arguments, cli):
    run = cli("discover", *arguments)
    assert run.status == 1
    assert re.fullmatch(r"# .*none among .* This is certain.*\n", run.out)


def test_a_search_that_ran_out_is_not_certain():
    """This has a solution, but of more terms than are ever offered."""
    words = ["".join(steps) for steps in product("UDF", repeat=5)][:130]
    findings = patlang.discover("|".join(words), "paths(U=1, D=-1, F=0, floor=none)", using=words)
    assert not findings and not findings.certain
    assert "ran out" in findings.summary


@pytest.mark.parametrize(("family", "length", "number"), [("dyck", 4, 16), ("motzkin", 3, 11)])
def test_relations_are_proved_independent_and_complete(family, length, number):
    findings = patlang.relations(family, length)
    assert [finding.verdict for finding in findings] == ["proved"] * number
    steps = naive.FAMILIES[family][0]
    words = ["".join(word) for m in range(1, length + 1) for word in product(steps, repeat=m)]
    counts = fmpz_mat(
        [
            [len(re.findall(f"(?={word})", path)) for word in words]
            for n in range(8)
            for path in naive.paths(family, n)
        ]
    )
    coefficients = [{word: c for c, word in finding.terms} for finding in findings]
    basis = fmpz_mat([[relation.get(word, 0) for word in words] for relation in coefficients])
    assert basis.rank() == number == len(words) - counts.rank()
    assert (counts * basis.transpose()).is_zero()


def test_a_relation_that_only_small_objects_have_is_not_given():
    assert not patlang.relations("dyck", using="U^30, U^31, n")


@pytest.mark.parametrize("steps", [23, 24, 55, 56, 120])
def test_templates_count_what_their_patterns_do(steps):
    long = "F" * (steps % 2) + "UD" * (steps // 2)
    paths = [*naive.paths("dispersed", 7)[::3], long + "FFUUDUDD", "UUDDUDUDFUDUDF", ""]
    templates = TemplateMatcher(paths, (Step("U", 1), Step("D", -1), Step("F", 0)))
    for template, ends in list(templates.templates_up_to(3))[::13]:
        statistic = patlang.compile(str(template.term))
        assert count_ends(ends).tolist() == list(map(statistic, paths)), statistic
