"""Listing words by growing them, against the definitions of their families."""

import operator
from collections import Counter
from math import factorial

import naive_families as naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang
from patlang.notation.prelude import prelude
from patlang.notation.statements.read_families import family_from_text
from patlang.objects.families import growth
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import count_members, filtered_listing, list_batches

GROWING = ["set_partitions", "inversion_sequences", "ascent_sequences"]
FAMILIES = [*GROWING, "permutations", "catalan_words", "compositions", "words(3)"]
RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">=": operator.ge,
}


def read(text):
    return family_from_text(text, prelude(patlang.Limits()))


def listed(text, n, k=None, shard=None):
    return [
        word for batch in list_batches(read(text), Size(n, k), shard) for word in batch.objects()
    ]


@settings(max_examples=60)
@given(
    st.sampled_from(FAMILIES),
    st.lists(naive.order_patterns(), min_size=1, max_size=2),
    st.sampled_from(list(RELATIONS)),
    st.sampled_from([0, 0, 1, 2]),
    st.integers(0, 5),
)
def test_a_restricted_family_has_the_words_of_its_definition(family, patterns, relation, bound, n):
    total = " + ".join(f"({pattern})" for pattern in patterns)
    expected = [
        word
        for word in naive.members(family, n)
        if RELATIONS[relation](sum(naive.count(pattern, word) for pattern in patterns), bound)
    ]
    assert sorted(listed(f"{family} where {total} {relation} {bound}", n)) == sorted(expected)


@pytest.mark.parametrize("family", ["permutations", "set_partitions", "compositions"])
@pytest.mark.parametrize(
    "restriction",
    [
        "avoiding UU",
        "avoiding D$",
        "avoiding U{1}",
        "avoiding U(?!D)",
        "avoiding U_1",
        "avoiding @2.",
        "where right_to_left_maxima <= 1",
        "where left_to_right_maxima = 2",
        "where 2 >= height",
        "where min(letter) < 2",
        "where (12) - (21) <= 0",
    ],
)
def test_only_what_a_longer_word_keeps_is_tested_on_a_prefix(family, restriction):
    text = f"{family} avoiding 3-2-1-4 {restriction}"
    restricted = read(text)
    expected = [w for w in naive.members(family, 5) if not restricted.why_not_member(w, None)]
    assert sorted(listed(text, 5)) == sorted(expected)


@pytest.mark.parametrize("family", ["permutations", "compositions", "ascent_sequences"])
def test_the_shards_of_a_deep_tree_have_each_word_once(family, monkeypatch):
    monkeypatch.setattr(growth, "_MOST_GROWN_TOGETHER", 20)
    monkeypatch.setattr(growth, "_WORDS_PER_SHARD", 10)
    monkeypatch.setattr(growth, "_tree", growth._PrefixTree)
    text = f"{family} avoiding 1-32"
    listing = filtered_listing(read(text), Size(6)).candidates
    expected = [word for word in naive.members(family, 6) if not naive.count("1-32", word)]
    assert listing.is_forecast and len(listing.shards) > 1
    words = [word for shard in listing.shards for word in listed(text, 6, shard=shard)]
    assert sorted(words) == sorted(expected)
    assert count_members(read(text), Size(6)) == len(expected)


def test_more_letters_than_a_machine_word_has_bits():
    assert listed("permutations avoiding 1-2", 70) == [tuple(range(70, 0, -1))]
    assert len(listed("words avoiding 1-2, 1-1", 2, k=200)) == 200 * 199 // 2
    assert len(listed("words(130)", 2)) == 130**2


def test_a_class_is_listed_where_all_permutations_could_not_be():
    family = "permutations avoiding 1-3-2-4, 2-1-4-3, 3-2-1"
    assert factorial(13) > patlang.Limits().objects
    exhaustive = patlang.table("21", family, n=13, exhaustive=True).rows[0].counts
    assert sum(exhaustive.values()) == len(set(listed(family, 13))) > 500


def test_a_class_that_is_too_large_is_refused_before_it_is_listed():
    with pytest.raises(patlang.LimitError, match="too many objects"):
        patlang.table("21", "permutations avoiding 1-3-2-4", n=30)


def test_the_workers_give_the_same_table():
    family = "permutations avoiding 1-3-2-4"
    counts = patlang.table("21", family, n=10, jobs=2).rows[0].counts
    assert counts == patlang.distribution("21", family, 10)
    assert sum(counts.values()) == 591950


def test_a_thin_class_is_checked_further_than_all_permutations():
    verdict = patlang.check("fixed_points ~ fixed_points on permutations avoiding 1-2-3, 2-1-3")
    assert (verdict.verdict, verdict.up_to) == ("checked", 16)


@pytest.mark.parametrize("family", [*GROWING, "compositions", "set_partitions avoiding 1-1-1"])
def test_samples_are_uniform(family):
    words = listed(family, 4)
    seen = Counter(map(tuple, patlang.sample(family, 4, count=60 * len(words), seed=1)))
    assert set(seen) == set(words)
    assert min(seen.values()) > 30 and max(seen.values()) < 95


@pytest.mark.parametrize("family", [*GROWING, "compositions", "words(3)", "binary_words"])
def test_a_large_sample_is_in_its_family(family):
    (word,) = patlang.sample(family, 40, seed=1)
    assert patlang.compile("n", family)(word) == 40


@pytest.mark.parametrize(
    ("family", "word", "fault"),
    [
        ("set_partitions", "1214", "its letter 4 at place 4 must be among 1..3"),
        ("set_partitions", "012", "its letter 0 at place 1 must be 1"),
        ("inversion_sequences", "0130", "its letter 3 at place 3 must be among 0..2"),
        ("ascent_sequences", "0012142", "its letter 4 at place 6 must be among 0..3"),
        ("ascent_sequences", [0, 10**30], "at place 2 must be among 0..1"),
        ("compositions", "3102", "its letter 0 at place 3 must be positive"),
        ("binary_words", "0121", "its letter 2 at place 3 must be among 0..1"),
        ("words(3)", "1240", "its letter 4 at place 3 must be among 1..3"),
    ],
)
def test_a_word_outside_its_family_says_which_letter_is_at_fault(family, word, fault):
    with pytest.raises(patlang.PatlangError, match=fault):
        patlang.compile("21", family)(word)


@pytest.mark.parametrize("family", GROWING)
def test_a_family_without_a_code_says_so(family):
    verdict = patlang.check(f"12 + 21 + 11 = n - 1 on {family} for n >= 1", up_to=4)
    assert verdict.verdict == "checked"
    assert verdict.reason == f"{family.replace('_', ' ')} have no code as paths"
