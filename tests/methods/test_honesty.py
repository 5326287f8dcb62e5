"""What is printed is what was judged, and a test that could not have failed is no pass."""

import warnings

import naive
import naive_maps
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import patlang

HIDING = [
    "",
    "family dyck = motzkin",
    "family dispersed = dyck",
    "family dyck = ballot\nfamily faro_words = words",
    "let peaks = UU\nmap reverse: dyck -> paths(A=0)\n empty -> empty\n U a D b -> A",
]


def judged(claim, definitions=""):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return patlang.check(claim, up_to=4, definitions=patlang.define(definitions))


def reads_back(claim, definitions=""):
    first = judged(claim, definitions)
    assert judged(first.line, definitions).to_json() == first.to_json()
    return first


@st.composite
def claims(draw):
    def one(*options):
        return draw(st.sampled_from(options))

    map_ = one("reverse", "deutsch", "to_ballot")

    def side(*wraps):
        patterns = naive_maps.statistics("UD").map(naive.text)
        terms = draw(
            st.lists(patterns | st.sampled_from(["n", "1", "peaks"]), min_size=1, max_size=2)
        )
        return " - ".join(f"{one(0, 1, 1, 2, 12)}*{one('', *wraps)}({term})" for term in terms)

    family = one("dyck", "dispersed", "dyck avoiding UUU", "dispersed where UD <= 12")
    on, range_ = one("", f" on {family}"), one("", "", " for 1 <= n < 4", " for n < 0")
    kinds = [
        lambda: f"{side(map_, map_)} = {side()}{on}",
        lambda: f"{side(map_)} = {side(map_)}{on}",
        lambda: f"{side()} ~ {side()}{on}",
        lambda: f"popularity({side()}) = 0, 1, 3, ...{on}",
        lambda: f"gf(avoidance({side()})) = 1/(1 - x){on}",
        lambda: f"bijection {map_} from {family} onto dyck",
        lambda: f"equal {family} and dyck avoiding {side()}",
    ]
    return one("", "refute ", "'a \"b\"': ") + one(*kinds)() + range_


@given(claims(), st.sampled_from(HIDING))
def test_a_printed_claim_reads_back_to_the_same_verdict(claim, definitions):
    try:
        judged(claim, definitions)
    except patlang.PatlangError:
        assume(False)
    reads_back(claim, definitions)


@pytest.mark.parametrize(
    ("claim", "definitions", "printed"),
    [
        ("0 to_ballot(F) + U = n - D", "", "0 to_ballot(F) + U = n - D"),
        ("reverse(0 deutsch(U) + U) = D", "", "reverse(0 deutsch(U) + U) = D"),
        ("reverse(U) = n", HIDING[1], "reverse(U) = n on paths(U=1, D=-1, size=U)"),
        ("reverse(U) = U", HIDING[4], "reverse(U) = U"),
        ("reverse_complement(21) = 21", HIDING[3], "reverse_complement(21) = 21"),
        ("A B = a b on paths(A=1, B=-1)", "let AB = BB", "[A][B] = [A][B] on paths(A=1, B=-1)"),
        ("($|U)D$ = ($U|UD$) on dyck", "", "($|U)D$ = ($U|UD$) on dyck"),
    ],
)
def test_a_claim_is_printed_as_it_was_meant(claim, definitions, printed):
    verdict = reads_back(claim, definitions)
    assert verdict.claim == printed and verdict.holds


@pytest.mark.parametrize("range_", ["n < 0", "n > n", "2n = 7", "n > 900, n < 800"])
@pytest.mark.parametrize(
    "claim",
    [
        "U = D on dyck",
        "U ~ D on dyck",
        "count = 5 on dyck",
        "count(U = p) = 5 on dyck",
        "gf(count) = 0 on dyck",
        "bijection deutsch from dyck onto dyck",
        "injection deutsch from dyck into dyck",
        "equal dyck and dyck",
        "equinumerous dyck and motzkin",
        "refute U = 5 on dyck",
    ],
)
def test_an_empty_range_is_undecided(claim, range_):
    assert patlang.check(f"{claim} for {range_}").verdict == "undecided"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("injection deutsch from dyck avoiding U into dyck for n > 0", "undecided"),
        ("equal dyck avoiding U and dyck avoiding D for n > 0", "undecided"),
        ("U = D on dyck avoiding U for 2n > 1", "undecided"),
        ("U = D on dyck where U < D", "undecided"),
        ("f(21) = UU on faro_words where surjective, n < k", "undecided"),
        ("U = D on dyck for 2n = 5000", "proved"),
        ("f(21) = UU on faro_words where surjective", "proved"),
        ("UU = DD on dyck where UUU = DUD for n >= 70", "proved"),
        ("f(21) = U on faro_words where surjective", "refuted"),
        ("UUU = DUD on dyck where UUU = DUD", "checked"),
    ],
)
def test_a_proof_carries_over_to_a_part_that_has_an_object(claim, verdict):
    assert patlang.check(claim, up_to=5).verdict == verdict


@pytest.mark.parametrize(
    "claim",
    [
        "U.^30D = 0 on dyck",
        "U^40 = 0 on dyck",
        "@(>=25)U = 0 on dyck",
        "sum(height at DU^20) = 0 on dyck",
        "1-2-3-4-5 = 0 on permutations",
        "D{m}U{m}D^25 = 0 on dyck",
        "(U^mD^m){20,} = 0 on dyck",
        "max(length at U+) = max(length at U{1,30}) on dyck",
        "height = max(height after .@(<=25)) on dyck",
        "min(height after .) = min(height after .@(>=-25)) on grand_dyck",
    ],
)
def test_a_checked_identity_is_tried_far_past_the_bound(claim):
    verdict = patlang.check(claim, up_to=4, exhaustive=True)
    assert verdict.verdict == "refuted" and "may not be the smallest" in verdict.detail


def test_a_long_pattern_on_an_image_is_drawn_for():
    def turned(path):
        return path[::-1].translate(str.maketrans("UD", "DU"))

    def swapped(path):
        return path.translate(str.maketrans("FL", "LF"))

    first, second = "paths(U=1, D=-1, F=0, L=0) avoiding L", "paths(U=1, D=-1, F=0, L=0) avoiding F"
    maps = [
        patlang.mapping("dyck", "dyck")(turned),
        patlang.mapping(first, second, inverse=swapped)(swapped),
    ]
    for claim in ("turned(UD) + U^14 (UD)^7 = UD", "swapped(F) + L^20 = L"):
        verdict = patlang.check(claim, up_to=3, definitions=maps)
        assert verdict.verdict == "refuted" and "not be the smallest" in verdict.detail


def test_the_verdict_says_how_far_the_random_objects_went():
    verdict = patlang.check("foata(excedances) = 21", up_to=4)
    assert (verdict.verdict, verdict.up_to, verdict.random_up_to) == ("checked", 4, 32)
    assert f"{verdict.random_objects} at random up to n = 32" in verdict.detail


def test_random_objects_stay_in_the_range():
    assert patlang.check("U^9 = 0 on dyck for n < 9", up_to=4, exhaustive=True).verdict == "checked"


def test_a_pattern_longer_than_every_object_tested_is_no_pass():
    verdict = patlang.check("987654321 = 0 on permutations where fixed_points = n", up_to=5)
    assert verdict.verdict == "undecided" and "long enough" in verdict.reason
