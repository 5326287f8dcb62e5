"""A check of numbers says what it left untested, and one that could not have failed is no pass."""

import pytest

import patlang

NARAYANA = "count(UD = p) = binomial(n, p) binomial(n, p - 1)/n"


def test_every_term_of_a_list_is_tested():
    assert patlang.check("count = 1,1,2,5,14,42,999 on dyck", up_to=3).counterexample.n == 6


def test_terms_past_a_bound_on_listing_are_named():
    verdict = patlang.check("count = 1, 1, 2, 6, 24, 999 on permutations", up_to=3)
    assert (verdict.verdict, verdict.up_to) == ("checked", 3)
    assert "2 of the 6 terms" in verdict.reason


@pytest.mark.parametrize(
    ("extra", "place"),
    [
        ("[p > n + 1]", "n = 1, the number of objects with UD = 3 "),
        ("[p = 7n + 500]", "UD = 507 "),
        ("[p < 0]", "UD = -1 "),
        ("binomial(p, 70000)", "UD = 70000 "),
        ("floor(p/900)", "UD = 900 "),
        ("sum(j = 300..p, 1)", "UD = 300 "),
        ("0^((p - 1009)^2)", "UD = 1009 "),
        ("[n = 90][p = 7]", "n = 90, the number of objects with UD = 7 "),
    ],
)
def test_a_distribution_is_tested_where_no_object_is(extra, place):
    assert place in patlang.check(f"{NARAYANA} + {extra} on dyck for n >= 1").detail


@pytest.mark.parametrize(
    ("claim", "gap"),
    [
        ("avoidance(U.^30D) = catalan(n) on dyck", "occurs in no object"),
        ("U.^30D ~ 0 on dyck", "occurs in no object"),
        ("count = n! on permutations avoiding 0-1-2-3-4-5-6-7-8-9", "occurs in no object"),
        ("count = k^n on words avoiding 1-2-3-4-5-6-7-8-9-9", "occurs in no object"),
        ("popularity(product(21, 123456789)) = 0 on words", "occurs in no object"),
        ("123456789 ~ 132456789 on permutations", "occurs in no object"),
        ("count = 0 on permutations where inversions = 99*1", "has no object"),
        ("injection foata from permutations into permutations avoiding (0123456789)", "occurs in"),
        ("count = n! + [n = 20] on permutations", "[n = 20] changes only at a later size"),
        ("popularity(21) = 0 on permutations where inversions = 99*1", "has no object"),
        ("count = catalan(n) + [n = 10^6] on dyck", "changes only at a later size"),
        ("equinumerous dyck and dyck where area <= 500", "shuts out no object"),
        ("count = catalan(n) on dyck where UU - DU <= 30", "shuts out no object"),
        ("gf(count) = 0 on permutations for n >= 30", "no object in the range"),
    ],
)
def test_a_check_that_could_not_have_failed(claim, gap):
    verdict = patlang.check(claim)
    assert verdict.verdict == "undecided" and gap in verdict.reason


@pytest.mark.parametrize(
    ("claim", "n", "k"),
    [
        ("1-2-3-4-5-6-7-8-9-9 = 0 on words", 10, 9),
        ("0 = 987654321 on words", 9, 9),
        ("product(123456789, 21) = 0 on words", 10, 9),
        ("max(position at 123456789) = 0 on words", 10, 9),
        ("reverse_complement(123456789) = 0 on words", 9, 9),
        ("0123456789 = 0 on permutations", 10, None),
        ("count = k^n on words avoiding (12345)", 5, 5),
        ("count = k^n on words where max(letter) <= 5", 1, 6),
        ("popularity(product(123456, 12)) = 0 on words", 6, 6),
        ("0 ~ 12345 on words", 5, 5),
        ("involution reverse_complement on words avoiding (123455)", 6, 5),
        ("equal words and words avoiding 1-2-3-4-5-6-7-8-9-9", 10, 9),
        ("equal permutations avoiding (0123456789) and permutations", 10, None),
        ("bijection reverse_complement from words onto words avoiding (12345)", 5, 5),
    ],
)
def test_the_search_is_widened_for_what_the_bounds_have_no_room_for(claim, n, k):
    counterexample = patlang.check(claim).counterexample
    assert (counterexample.n, counterexample.k) == (n, k)


@pytest.mark.parametrize(
    "claim",
    [
        "reverse_complement(123456789) = 123456789 on words",
        "1-2-3-4-5 = 0 on permutations avoiding 1-2-3-4",
        "11 = 0 on permutations",
        "12345 ~ 54321 on words",
    ],
)
def test_a_true_claim_that_could_have_failed_passes(claim):
    assert patlang.check(claim).verdict == "checked"


def test_a_long_pattern_in_a_guard_is_tried():
    rules = [
        "map m: dyck -> dyck; empty -> empty",
        "U a D b -> U D a b if a contains U^30",
        "U a D b -> U m(a) D m(b) if a avoids U^30",
    ]
    guarded = patlang.define("; ".join(rules))
    verdict = patlang.check("m(UU) = UU", definitions=guarded, up_to=4, exhaustive=True)
    assert verdict.counterexample


def test_under_the_users_own_bound_the_gap_is_named():
    verdict = patlang.check("count = n! on permutations avoiding (1234)", up_to=3)
    assert verdict.verdict == "checked" and "1234 occurs in no object" in verdict.reason


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("count = catalan(n) on dyck for n >= 201", "proved"),
        ("count = catalan(n) on dyck for 3n > 10^30", "proved"),
        ("count = catalan(n) + [n = 250] on dyck for n > 250", "proved"),
        ("count = catalan(n) + [n = 250] on dyck for n != 250", "proved"),
        ("count = catalan(n) + [n = 250] on dyck for n >= 250", "refuted"),
        ("count = 2 catalan(n) on dyck for n >= 300", "refuted"),
        ("count = catalan(n) + 1 on dyck for n >= 300", "refuted"),
        ("count = 1, 1 on paths(F=0) for n >= 5000", "checked"),
        ("UU ~ DU on dyck for n >= 60", "proved"),
        ("UD ~ DU + 1 on dyck for n >= 600", "proved"),
        ("count(UD = p) = 0 on dyck for n >= 60", "refuted"),
    ],
)
def test_a_range_that_starts_late(claim, verdict):
    assert patlang.check(claim).verdict == verdict


def test_for_cuts_the_series_and_not_the_formula():
    claim = "gf(count) = (1 - sqrt(1 - 4x))/(2x) {} on dyck for n >= 1"
    assert patlang.check(claim.format("- 1")).verdict == "proved"
    assert "`for` leaves this term out" in patlang.check(claim.format("")).detail


def test_a_range_may_leave_a_pattern_out_on_purpose():
    assert patlang.check("12345 = 0 on words for k <= 3").holds
