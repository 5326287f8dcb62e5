"""The codes of fixed alphabets and of compositions, against the words themselves."""

from collections import Counter
from itertools import combinations, pairwise

import naive_families as naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang
from patlang.methods.claim import Measure
from patlang.methods.series.systems import measure_system
from patlang.notation.parsing.parse_statistics import parse_statistics
from patlang.notation.prelude import prelude
from patlang.notation.statements.read_families import family_from_text
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.coding import coded_family

SCOPE = prelude(patlang.Limits())


def records(word, beats):
    return sum(all(beats(x, y) for y in word[:i]) for i, x in enumerate(word))


# Statistics that test only the letters themselves.
OF_PARTS = {
    "length": len,
    "area": sum,
    "first_letter": lambda w: w[0] if w else 0,
    "last_letter": lambda w: w[-1] if w else 0,
    "@2": lambda w: w.count(2),
    "@(>=3)$": lambda w: int(bool(w) and w[-1] >= 3),
    "factor(12)": lambda w: list(pairwise(w)).count((1, 2)),
    "@(odd).@(0 mod 3)": lambda w: sum(x % 2 == 1 and y % 3 == 0 for x, y in pairwise(w)),
}
OF_WORDS = OF_PARTS | {
    "height": lambda w: max(w, default=0),
    "injective": lambda w: len(set(w)) == len(w),
    "alternating": lambda w: all((x - y) * (-1) ** i > 0 for i, (x, y) in enumerate(pairwise(w))),
    "min(letter)": lambda w: min(w, default=0),
    "D_(>=2)": lambda w: sum(x - y >= 2 for x, y in pairwise(w)),
    "@1U": lambda w: sum(x == 1 < y for x, y in pairwise(w)),
    "left_to_right_maxima": lambda w: records(w, int.__gt__),
    "left_to_right_minima": lambda w: records(w, int.__lt__),
    "right_to_left_maxima": lambda w: records(w[::-1], int.__gt__),
    "right_to_left_minima": lambda w: records(w[::-1], int.__lt__),
}


def view_of(text):
    return coded_family(family_from_text(text, SCOPE))


def words_up_to(family, n):
    return [word for size in range(n + 1) for word in naive.members(family, size)]


@pytest.mark.parametrize(
    ("family", "n", "statistics"),
    [("words(3)", 4, OF_WORDS), ("binary_words", 5, OF_WORDS), ("compositions", 8, OF_PARTS)],
)
def test_a_counter_has_the_value_of_its_statistic(family, n, statistics):
    view = view_of(family)
    for text, function in statistics.items():
        (tree,) = parse_statistics(text, SCOPE.limits)
        counter = view.counter(StatisticReader(SCOPE, view.family).read_standalone(tree).flat)
        for word in words_up_to(family, n):
            path = view.code.encode(word)
            assert view.code.decode(path) == (word, None)
            assert counter(path) == function(word), (text, word)


@settings(max_examples=30)
@given(st.integers(1, 4), naive.order_patterns(), st.sampled_from([0, 0, 1, 2]))
def test_the_automaton_of_a_bound_on_any_order_pattern(k, pattern, most):
    view = view_of(f"words({k}) where ({pattern}) <= {most}")
    for word in words_up_to(f"words({k})", 4 if k == 4 else 5):
        assert view.guard(view.code.encode(word)) == (naive.count(pattern, word) > most)


@pytest.mark.parametrize("extreme", [max, min])
def test_a_bound_on_the_greatest_or_the_least_part(extreme):
    view = view_of(f"compositions where {extreme.__name__}(letter) = 2")
    for word in words_up_to("compositions", 7):
        assert view.guard(view.code.encode(word)) == (extreme(word, default=0) != 2)


@settings(max_examples=15)
@given(naive.order_patterns(3), naive.order_patterns(3), naive.order_patterns(3, dashes=[""]))
def test_tables_on_a_class_of_words(avoided, totalled, consecutive):
    family = f"words(3) avoiding ({avoided})"
    words = [word for word in naive.members("words(3)", 5) if not naive.count(avoided, word)]
    total = patlang.table(totalled, family, n=5, kind="popularity").rows[0].value
    assert total == sum(naive.count(totalled, word) for word in words)
    counts = Counter(naive.count(consecutive, word) for word in words)
    assert patlang.distribution(consecutive, family, 5) == counts


@pytest.mark.parametrize("family", ["words(3)", "binary_words"])
@pytest.mark.parametrize(
    ("measure", "summand"),
    [
        ("position at", lambda word, i, j: i),
        ("position after", lambda word, i, j: j + 1),
        ("letter at", lambda word, i, j: word[i]),
        ("letter after", lambda word, i, j: word[j]),
        ("length at", lambda word, i, j: 2),
    ],
)
def test_the_total_of_a_sum_over_occurrences(family, measure, summand):
    totals = [
        sum(
            summand(word, i, j)
            for word in naive.members(family, n)
            for i, j in combinations(range(n), 2)
            if word[i] > word[j]
        )
        for n in range(6)
    ]
    (tree,) = parse_statistics(f"sum({measure} 2-1)", SCOPE.limits)
    words = view_of(family).family
    total = Measure("popularity", (StatisticReader(SCOPE, words).read_standalone(tree),), words)
    assert measure_system(total)  # So the table is not found by listing.
    table = patlang.table(f"sum({measure} 2-1)", family, up_to=5, kind="popularity")
    assert [row.value for row in table.rows] == totals


@pytest.mark.parametrize(
    "claim",
    [
        "12 ~ 21 on words for k = 3",
        "count = binomial(n + k - 1, n) on words avoiding 2-1 for k <= 3",
        "gf(count) = y^3/(1 - 3x) on words for k = 3",
        "popularity(2-1) = binomial(n, 2) 3^(n - 1) on words(3)",
        "popularity(12) = popularity(21) on words for k = 2",
        "equal words avoiding 21 and words avoiding 2-1 for k = 3",
        "equinumerous words and paths(U=0, D=0) for k = 2",
        "equal words(3) where differences(letter at @(>0)) >= 0 and words(3) avoiding 21",
        "count = fibonacci(n + 2) on binary_words avoiding 11",
        "110 = factor(110) on binary_words",
        "count = 3^n - 3*2^n + 3 on words where surjective for n >= 1, k = 3",
        "popularity(major_index) = popularity(inversions) on words(3)",
        "first_letter ~ last_letter on compositions",
        "code(factor(31)) = CA on words(3)",
    ],
)
def test_claims_that_are_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "n", "k"),
    [
        # Each of these is true at the other values of k in its range.
        ("1-2-3-4-5 = 0 on words for k <= 5", 5, 5),
        ("count = 2^n on words for 2 <= k <= 3", 1, 3),
        ("count = 2^n on words for k < 3", 1, 1),
        ("123 = 0 on words for k != 2", 3, 3),
        ("equinumerous words and paths(U=0, D=0) for k <= 2", 1, 1),
        ("gf(count) = y^2/(1 - 2x) on words for 2 <= k <= 3", 0, 3),
        # These fail only on long words.
        ("U^2 F^30 = 0 on words for k = 3", 33, 3),
        ("factor(40, 1) = 0 on compositions", 41, None),
        ("11 = 00 on binary_words", 2, None),
        ("surjective = 0 on words for k = 5", 5, 5),
        ("major_index = inversions on words(2)", 3, None),
    ],
)
def test_false_claims_are_refuted(claim, n, k):
    counterexample = patlang.check(claim).counterexample
    assert (counterexample.n, counterexample.k) == (n, k)


def test_where_a_claim_holds_from_at_one_k_is_not_said_of_all():
    assert patlang.check("11 = n - 1 on words for k = 1").holds_from == 1
    assert patlang.check("11 = n - 1 on words for k <= 2").holds_from is None


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("12 ~ 21 on words", "words have no code as paths unless k is bounded"),
        ("12 ~ 21 on words for k >= 2", "words have no code as paths unless k is bounded"),
        ("12 ~ 21 on words(27)", "words of more than 26 letters have no code as paths"),
        ("reverse_complement(12) = 12 on words(3)", "reverse_complement is not the map"),
        ("U ~ D on compositions", "U compares parts, which may be of any size"),
        ("1-2 ~ 2-1 on words(2)", "1-2 cannot be computed step by step"),
    ],
)
def test_claims_that_are_only_checked_say_why(claim, reason):
    verdict = patlang.check(claim, up_to=3)
    assert verdict.verdict == "checked" and verdict.reason.startswith(reason)


def test_words_of_one_k_have_large_tables_series_and_samples():
    family = "words avoiding 2-1"
    assert patlang.table(None, family, n=100, k=3).rows[0].value == 102 * 101 // 2
    assert patlang.generating_function("11", family, k=3).status == "proved"
    (word,) = patlang.sample(family, 60, 3, seed=1)
    assert len(word) == 60 and list(word) == sorted(word)


@pytest.mark.parametrize(
    ("family", "message"),
    [
        ("words(0)", "at least 1 letter"),
        ("words(2, 3)", "takes one number"),
        ("words(k)", "k has no one value"),
        ("words(10^9)", "too large"),
        ("compositions(3)", "takes no arguments"),
        ("binary_words avoiding 1-1", "can be read in two ways"),
        ("binary_words where 1 <= 2", "write @1 to count the letters 1"),
        ("binary_words avoiding 0", "write @0 to count the letters 0"),
    ],
)
def test_families_that_are_refused(family, message):
    with pytest.raises(patlang.PatlangError, match=message):
        patlang.table(None, family, n=2)


def test_a_lone_digit_on_binary_words_is_not_silently_a_number():
    with pytest.raises(patlang.PatlangError, match="write @1 to count the letters 1, or 1\\*1"):
        patlang.compile("1", on="binary_words")
    assert patlang.compile("@1", on="binary_words")("0110") == 2
    assert patlang.compile("1*1", on="binary_words")("0110") == 1
    assert patlang.check("11 = 0 on binary_words where @1 = 1").verdict == "proved"


def test_a_k_that_looks_like_a_variable_gets_a_warning():
    with pytest.warns(patlang.PatlangWarning, match="k is read as the size of the alphabet"):
        assert patlang.check("count(height = k) = 3^n - 2^n on words(3)").verdict == "proved"
    assert patlang.check("count(height = (k)) = 3^n - 2^n on words(3)").verdict == "proved"


def test_a_definition_hides_a_new_family():
    (verdict,) = patlang.verify(
        patlang.define("family compositions = dyck\ncount = catalan(n) on compositions")
    )
    assert verdict.verdict == "proved"


def test_what_is_discovered_on_binary_words_reads_back_as_it_was_meant():
    findings = patlang.discover("F", "binary_words")
    assert findings[0].claim == "F = 00 + 11 on binary_words"
    assert all(patlang.check(verdict.claim).verdict == "proved" for verdict in findings)


def test_a_bound_that_spells_no_pattern_is_a_number_on_words():
    verdict = patlang.check("count = 2^(n - 1) on compositions where height <= 13 for n >= 1")
    assert verdict.counterexample.n == 14
    assert patlang.check(verdict.claim).counterexample.n == 14
    with pytest.raises(patlang.PatlangError, match="13 is read as a pattern"):
        patlang.table(None, "compositions where 21 = 13", n=2)
