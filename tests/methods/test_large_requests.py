"""Large tables, generating functions and claims are answered, or refused before the work."""

from math import comb

import pytest

import patlang
from patlang.methods.series import transfer
from patlang.support.errors import LimitError


def catalan(n):
    return comb(2 * n, n) // (n + 1)


@pytest.mark.parametrize(
    "restriction",
    [
        "where UD = 40, UUU = 20",
        "where UD = 150, UUU = 100",
        "where UD = 12, UUU = 6 for n >= 20",
    ],
)
def test_a_late_first_object_is_found(restriction, monkeypatch):
    monkeypatch.setattr("patlang.methods.verdicts.vacuity.is_vacuous", None)
    assert patlang.check(f"U = D on dyck {restriction}").verdict == "proved"


def test_a_family_in_which_no_object_is_found_has_nothing_proved(monkeypatch):
    def too_large(*_):
        raise LimitError("the grammar is too large")

    monkeypatch.setattr("patlang.methods.verdicts.vacuity.is_vacuous", too_large)
    limits = patlang.Limits(cells=300_000)
    verdict = patlang.check("U = D on dyck where UD = 8, UUU = 4, DU = 3", limits=limits)
    assert verdict.verdict == "undecided"
    assert "true of every object, but no object" in verdict.reason


@pytest.mark.parametrize(
    ("statistic", "family", "n"),
    [
        ("D{m}U{m}", "dyck", 7),
        ("(D^m U^m, UD)", "dyck", 6),
        ("U{m}F{m}D{m}", "motzkin", 8),
        ("max(height at D{m}U{m})", "dyck", 6),
        ("UD", "dyck avoiding D{m}U{m}", 7),
        ("F{m}UF{m}", "motzkin", 7),
        ("area", "lukasiewicz", 7),
        ("area", "grand_dyck", 6),
        ("sum(position at UD)", "motzkin", 8),
        ("sum(height at U)", "paths(U=1, D=-1, end=-2, floor=-3)", 8),
    ],
)
def test_untied_and_packed_tables_agree_with_the_list(statistic, family, n):
    listed = patlang.table(statistic, family, up_to=n, exhaustive=True)
    assert patlang.table(statistic, family, up_to=n) == listed


def test_tied_powers_are_tabulated_past_what_can_be_listed():
    counts = patlang.distribution("D{m}U{m}", "dyck", 18)
    assert sum(counts.values()) == catalan(18)
    assert counts[17] == 1


@pytest.mark.parametrize(
    ("statistic", "family", "n"),
    [("height", "dyck", 1000), ("area", "lukasiewicz", 400), ("height", "motzkin", 9000)],
)
def test_a_hopeless_table_is_refused_before_it_is_begun(statistic, family, n, monkeypatch):
    monkeypatch.setattr(transfer, "Stage", None)
    with pytest.raises(LimitError, match="too large to compute beyond about n = "):
        patlang.table(statistic, family, n=n)


@pytest.mark.parametrize(("statistic", "family"), [("height", "dyck"), ("height", "motzkin")])
def test_a_table_within_the_limit_is_not_refused_by_its_forecast(statistic, family, monkeypatch):
    costs = []
    monkeypatch.setattr(transfer, "_remaining_cost", lambda so_far, *_: costs.append(so_far) or 0)
    expected = patlang.table(statistic, family, n=96)
    whole = max(map(sum, costs))
    assert patlang.table(statistic, family, n=96, limits=patlang.Limits(cells=whole)) == expected


@pytest.mark.parametrize(
    ("statistic", "options", "reason"),
    [
        ("D{m}U{m}", {}, "m does not tie just one pair"),
        ("classes(UD)", {}, "no other way to count classes"),
        ("UD", {"exhaustive": True}, "exhaustive search was asked for"),
    ],
)
def test_a_refused_list_says_why_it_was_needed(statistic, options, reason):
    with pytest.raises(LimitError, match=f"too many objects.*have to be listed, because.*{reason}"):
        patlang.table(statistic, "dyck", n=200, **options)


def test_the_growth_of_paths_of_bounded_height():
    # 4 cos(pi/102)^2, and 4/102 sin(pi/102)^2.
    function = patlang.generating_function(None, "dyck where height <= 100")
    assert "3.71896e-5 * 3.996206657^n" in function.asymptotics


def test_what_cannot_be_derived_or_guessed_keeps_its_first_terms():
    limits = patlang.Limits(algebra=5_000)
    function = patlang.generating_function("UUDUDD", "dyck where height <= 40", limits=limits)
    assert function.status == "unknown"
    assert "(4 + t)*x**3" in str(function)


@pytest.mark.parametrize("statistic, exhaustive", [("height", False), ("UD", True)])
def test_a_refused_table_keeps_its_first_rows(statistic, exhaustive):
    with pytest.raises(LimitError) as refusal:
        patlang.table(statistic, "dyck", up_to=1500, exhaustive=exhaustive)
    rows = refusal.value.result.rows
    assert len(rows) > 8
    assert rows == patlang.table(statistic, "dyck", up_to=len(rows) - 1).rows


def test_the_command_prints_the_first_rows_of_a_refused_table(cli):
    limit = ["--exhaustive", "--limit", "objects=20", "--format", "oeis"]
    answer = cli("table", "--on", "dyck", "--up-to", "9", *limit)
    assert (answer.status, answer.out.strip()) == (2, "1,1,2,5,14")
    assert "only the rows up to n = 4 are printed" in answer.err


@pytest.mark.parametrize("family", ["lukasiewicz", "air_pockets", "catastrophes"])
@pytest.mark.parametrize("pattern", ["D{m}U{m}", "U^m D^m U^m"])
def test_tied_powers_are_tabulated_without_listing_where_steps_are_long(family, pattern):
    one_object = patlang.Limits(objects=1)
    listed = patlang.table(pattern, family, up_to=8, exhaustive=True)
    assert patlang.table(pattern, family, up_to=8, limits=one_object).rows == listed.rows


def test_paths_that_are_too_short_for_the_restriction_cost_nothing():
    family = "dyck where UD = 12, UUU = 6"
    few_cells = patlang.Limits(cells=2_000)
    assert patlang.table(None, family, n=18, exhaustive=True, limits=few_cells).rows[0].value == 0
    listed = patlang.table(None, "dyck where UD = 4, UUU = 2", up_to=10, exhaustive=True)
    assert listed.rows == patlang.table(None, "dyck where UD = 4, UUU = 2", up_to=10).rows


@pytest.mark.parametrize("fault", ["[p = 3137]", "[p = 1000]", "[n > 3][p = 777]", "[p = 0]"])
def test_a_formula_is_tried_between_values_that_are_far_apart(fault):
    claim = f"count(5000 - 200 UD = p) = narayana(n, (5000 - p)/200) + {fault} on dyck for n >= 2"
    assert patlang.check(claim, up_to=5).verdict == "refuted"
