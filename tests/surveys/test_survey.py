"""`survey`, against a naive listing, and its file against `verify`."""

import json
from collections import Counter, defaultdict
from functools import cache
from itertools import accumulate, product

import pytest

import patlang
from patlang.surveys.classes import sort_patterns
from patlang.surveys.mirror import mirror_symmetry
from patlang.surveys.same_counts import find_same_counts
from patlang.surveys.subject import Subject

FAMILY = "motzkin avoiding @(odd)F"
RISES = {"U": 1, "D": -1, "F": 0}
SIZES = range(9)


def subject(family):
    return Subject(family, (), patlang.Limits())


@cache
def surveyed():
    return patlang.survey(FAMILY, 2)


@cache
def naive_paths(n):
    paths = []
    for steps in product(RISES, repeat=n):
        heights = list(accumulate(map(RISES.get, steps), initial=0))
        is_motzkin = min(heights) == 0 and heights[-1] == 0
        if is_motzkin and not any(s == "F" and h % 2 for s, h in zip(steps, heights, strict=False)):
            paths.append("".join(steps))
    return paths


def naive_rows(pattern):
    return [
        Counter(sum(path.startswith(pattern, i) for i in range(n)) for path in naive_paths(n))
        for n in SIZES
    ]


def test_the_classes_and_their_terms_are_those_of_a_naive_listing():
    naive_classes = defaultdict(set)
    for length in (1, 2):
        for pattern in map("".join, product(RISES, repeat=length)):
            naive_classes[repr([sorted(row.items()) for row in naive_rows(pattern)])].add(pattern)
    classes = surveyed().classes
    assert sorted(sorted(row.patterns) for row in classes) == sorted(
        map(sorted, naive_classes.values())
    )
    for row in classes:
        rows = naive_rows(row.patterns[-1])
        assert row.status == row.distribution.function.status == "proved"
        assert [line.counts for line in row.distribution.first_terms.rows] == rows
        totals = [sum(value * count for value, count in line.items()) for line in rows]
        assert row.popularity.to_json()["first_terms"][: len(SIZES)] == totals
        assert row.avoidance.to_json()["first_terms"][: len(SIZES)] == [line[0] for line in rows]


def test_the_file_states_the_results_and_is_proved():
    report = patlang.verify(patlang.define(surveyed().to_pat()))
    assert len(report) > 3 * len(surveyed().classes)
    assert {verdict.verdict for verdict in report} == {"proved"}


def test_mirror_images_are_named_only_on_a_symmetric_family():
    assert surveyed().mirror_symmetry == "proved"
    pairs = {pair for row in surveyed().classes for pair in row.mirror_pairs}
    assert pairs == {("U", "D"), ("UU", "DD"), ("UF", "FD"), ("DF", "FU")}
    # The asymmetry first shows at a size that no table of the survey reaches.
    assert mirror_symmetry(subject("dyck avoiding ^(UD)^15UU")) is None
    assert mirror_symmetry(subject("paths(U=2, D=-2)")) == "checked"
    assert mirror_symmetry(subject("paths(U=2, D=-2) avoiding UUU")) is None


def test_what_agrees_only_at_first_is_kept_apart():
    assert find_same_counts(subject("dyck where n <= 20")) == []
    # Here no path is shorter than 13 steps.
    rare = sort_patterns(
        subject("paths(U=1, D=-1, F=0) avoiding F^2, UF, DF, FU where n >= 13, height <= 1"),
        ["UD", "DU", "F"],
    )
    assert [row.patterns for row in rare.classes] == [("UD",), ("DU",)]
    assert list(rare.absent) == ["F"]


def test_shared_counts_and_sequences():
    output = patlang.survey("dyck avoiding UDU", 3).to_json()
    assert "motzkin size n - 1 for n >= 1" in output["same_counts"]
    assert output["absent"] == [{"pattern": "UDU", "status": "proved"}]
    on_dyck = patlang.survey("dyck", 3)
    assert (("UUU", "DUU"), "proved") in [(g.patterns, g.status) for g in on_dyck.same_popularity]
    assert [group.patterns for group in on_dyck.same_avoidance] == [("U", "UD"), ("UU", "UUD")]


def test_what_is_not_proved_is_marked():
    unproved = patlang.survey("dyck where UU = DU", 1)
    assert unproved.classes[0].status == "checked"
    assert "U, D (checked, not proved)" in str(unproved)
    assert '"class 1, checked": U ~ D' in unproved.to_pat()
    assert unproved.to_json()["count"]["status"] != "proved"


def test_a_hard_row_costs_no_other(monkeypatch):
    def refuse_one(pattern, on, **options):
        if pattern == "UD":
            raise patlang.LimitError("the system is too large")
        return patlang.generating_function(pattern, on, **options)

    monkeypatch.setattr("patlang.surveys.subject.generating_function", refuse_one)
    rows = patlang.survey("dyck", 2).to_json()["classes"]
    assert [row["distribution"]["status"] for row in rows] == ["proved", "proved", "unknown"]
    assert rows[2]["distribution"]["reason"] == "the system is too large"
    assert rows[2]["popularity"]["first_terms"][:5] == [0, 1, 3, 10, 35]


def test_a_map_and_its_inverse_with_the_users_definitions(cli, tmp_path):
    definitions = tmp_path / "mine.pat"
    definitions.write_text(
        "family paths_of_mine = dyck\nmap swap: dyck -> dyck\n    replace U -> U, D -> D\n"
        "UU = UD on dyck\n"
    )
    request = [
        "survey",
        "--on",
        "paths_of_mine",
        "--length",
        1,
        "--map",
        "swap",
        "--with",
        definitions,
    ]
    transport = json.loads(cli(*request, "--json", "--jobs", 2).out)["transport"]
    assert [(row["map"], row["pattern"]) for row in transport] == list(
        product(["swap", "swap^-1"], "UD")
    )
    assert {row["verdict"] for row in transport} == {"proved"}
    # The file has the definitions, and none of the claims that stood beside them.
    assert patlang.verify(patlang.define(cli(*request, "--format", "pat", "--jobs", 1).out)).holds


def test_words_are_surveyed_by_their_consecutive_patterns():
    on_words = patlang.survey("catalan_words", 2)
    assert [row.patterns for row in on_words.classes] == [("11",), ("12",), ("21",)]
    assert "dyck" in [match.family for match in on_words.same_counts]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"length": 0}, "at least 1"),
        ({"length": 30}, "too many"),
        ({"map": "nothing"}, "no map named"),
        ({"map": "to_ballot"}, "not on dyck"),
    ],
)
def test_bad_requests(options, cause):
    with pytest.raises(patlang.PatlangError, match=cause):
        patlang.survey("dyck", **options)
