"""The prover against enumeration.

A claim is made by fitting a relation to the smallest objects. Some such claims are true, and the
others are near misses, which fail only later.
"""

import re
from collections import Counter, defaultdict
from functools import cache

import naive
import naive_maps
import pytest
import second_opinion
from flint import fmpz_mat
from hypothesis import assume, event, given
from hypothesis import strategies as st

import patlang


@cache
def can_occur(text, family):
    try:
        patlang.compile(text, family)
    except patlang.PatlangError:
        return False
    return True


def path_terms(data, family, wrap="{}", stage=0):
    """Each term's text, and its value on a row (the object and its images, n, k)."""
    steps = "".join(family.rises)
    statistics = data.draw(st.lists(naive_maps.statistics(steps), min_size=2, max_size=6))
    base = data.draw(st.sampled_from(statistics))
    # The ways in which a pattern can go on have a relation, whatever the family.
    ends = [("point", "$"), *(("step", step) for step in steps)]
    if data.draw(st.booleans()):
        statistics += [("chain", base, end) for end in ends]
    return {
        wrap.format(text): lambda row, statistic=statistic: naive.count(
            statistic, row[0][stage], family.rises
        )
        for statistic in statistics
        if can_occur(text := naive.text(statistic), family.text)
    }


# The rare grammar that is larger than this would take most of the time.
QUICK = patlang.Limits(proof=100_000)
SIZES = {"n": lambda row: row[1], "1": lambda row: 1}


def hold_to_enumeration(data, terms, rows, reach, tail, row_of, definitions=""):
    """`rows(n)` lists a size, and `row_of(counterexample)` maps an object in the plain way."""
    start = data.draw(st.sampled_from([0, 0, 1, 2, 3]))
    fitted = [
        row for n in range(start, data.draw(st.integers(start, reach)) + 1) for row in rows(n)
    ]
    assume(fitted)
    matrix = fmpz_mat([[value(row) for value in terms.values()] for row in fitted])
    kernel, nullity = matrix.nullspace()
    mixture = [data.draw(st.integers(-1, 1)) for _ in range(nullity - 1)]
    if nullity:
        mixture.append(1)
    weights = [sum(m * int(kernel[i, j]) for j, m in enumerate(mixture)) for i in range(len(terms))]
    assume(any(weights))
    chosen = {text: c for text, c in zip(terms, weights, strict=True) if c}
    left = " ".join(f"{'+-'[c < 0]} {abs(c)}*({text})" for text, c in chosen.items())
    claim = f"0 {left} = 0 {tail}"
    if start:
        claim += f" for n >= {start}"
    text = patlang.define(definitions)
    verdict = second_opinion.check(claim, up_to=2, definitions=text, limits=QUICK)
    event(verdict.verdict)

    def fails(row):
        return sum(c * terms[text](row) for text, c in chosen.items()) != 0

    failing = [row[1:] for n in range(reach + 1) for row in rows(n) if fails(row)]
    wrong = [size for size in failing if size[0] >= start]
    assert "bug" not in (verdict.reason or "")
    if verdict.verdict == "proved":
        assert not wrong, claim
    elif verdict.verdict == "refuted":
        counterexample = verdict.counterexample
        row = row_of(counterexample)
        assert fails(row) and counterexample.n >= start, claim
        assert (
            counterexample.n > reach or row in rows(counterexample.n) or (counterexample.k or 0) > 4
        ), claim
        smallest = all(size >= (counterexample.n, counterexample.k) for size in wrong)
        assert smallest or "not be the smallest" in counterexample.description, claim
        if verdict.holds_from is not None:
            assert all(n < verdict.holds_from for n, _ in failing), claim
    return verdict


@given(st.data(), naive_maps.families())
def test_on_a_family(data, family):
    def rows(n):
        return [((path,), n, None) for path in family.objects(n)]

    terms = path_terms(data, family) | SIZES | {"length": lambda row: len(row[0][0])}
    assume(family.reach >= 3)
    verdict = hold_to_enumeration(
        data, terms, rows, family.reach, f"on {family.text}", lambda c: ((c.object,), c.n, None)
    )
    assert verdict.verdict != "checked" or "finite" in verdict.reason or "limit" in verdict.reason


def hold_maps_to_enumeration(data, name, depth):
    family = naive_maps.named(name)
    maps = {map_name: data.draw(naive_maps.maps(map_name, name, ["p", "q"])) for map_name in "pq"}
    avoided = data.draw(st.sampled_from([None, None, "UDU", "DD", "UUU"]))

    def images(path):
        images = [path]
        for map_name in "pq"[:depth]:
            images.append(naive_maps.apply(maps, map_name, images[-1]))
        return tuple(images)

    @cache
    def rows(n):
        paths = [path for path in family.objects(n) if not avoided or avoided not in path]
        return [(images(path), n, None) for path in paths]

    outer = "p({})" if depth == 1 else "q(p({}))"
    terms = path_terms(data, family, stage=depth) | SIZES
    terms |= path_terms(data, family, outer) | {outer.format("U"): lambda r: r[0][0].count("U")}
    terms |= {"U": lambda row: row[0][depth].count("U")}
    tail = f"+ {outer.format('0')} on {name}"
    if avoided:
        tail += f" avoiding {avoided}"
    text = "".join(map_.text for map_ in maps.values())
    return hold_to_enumeration(
        data, terms, rows, family.reach - 1, tail, lambda c: (images(c.object), c.n, None), text
    )


def test_through_random_maps():
    decided = defaultdict(set)

    @given(st.data(), st.sampled_from(list(naive_maps.CUTS)), st.sampled_from([1, 1, 2]))
    def run(data, name, depth):
        verdict = hold_maps_to_enumeration(data, name, depth)
        if verdict.verdict in ("proved", "refuted"):
            decided[verdict.verdict].add(name)
        elif depth == 1:
            assert re.search("finite|limit|rise varies|no object", verdict.reason)

    run()
    assert len(decided["proved"]) >= 3 and len(decided["refuted"]) >= 3


WORD_PATTERNS = "11 12 21 111 112 121 122 123 132 211 212 213 221 231 312 321"


@given(st.data(), st.sampled_from("fg"))
def test_through_f_and_g(data, name):
    def row(word, k):
        word = tuple(word)
        return (word, naive.f(word, k) if name == "f" else naive.g(word)), len(word), k

    @cache
    def rows(n):
        if name == "g":
            return [row(word, None) for word in naive.faro_permutations(n)]
        return [row(word, k) for k in range(1, 5) for word in naive.faro_words(n, k)]

    chosen = data.draw(st.lists(st.sampled_from(WORD_PATTERNS.split()), min_size=1, max_size=5))
    terms = {f"{name}({p})": lambda row, p=p: naive.order_count(p, row[0][0]) for p in chosen}
    terms |= path_terms(data, naive_maps.named("dispersed"), stage=1) | SIZES
    terms |= {"k": lambda row: row[2] or max(row[1], 1)}
    reach = 5 if name == "f" else 7
    hold_to_enumeration(data, terms, rows, reach, f"+ {name}(0)", lambda c: row(c.object, c.k))


@pytest.mark.parametrize("pattern", WORD_PATTERNS.split())
def test_the_reading_of_a_word_off_its_path(pattern):
    """What every proof through f and g takes on trust, on each word and not only in the sum."""
    from patlang.objects.builtin import faro, windows
    from patlang.objects.patterns.order_pattern import OrderPattern

    order = OrderPattern((tuple(map(int, pattern)),))
    through_f = windows.counter(order, patlang.Limits())
    through_g = faro._counter_on_g(order, patlang.Limits())
    for n in range(8):
        for k in range(1, 6):
            for word in naive.faro_words(n, k):
                assert through_f(naive.f(word, k)) == naive.order_count(pattern, word)
        for word in naive.faro_permutations(n):
            assert through_g(naive.g(word)) == naive.order_count(pattern, word)


@pytest.mark.parametrize("family", ["faro_words", "faro_permutations"])
@pytest.mark.parametrize("quantity", ["n", "k", "length"])
def test_the_sizes_of_a_word_are_read_off_its_path(quantity, family):
    k = 3 if family == "faro_words" else None
    read, listed = (patlang.table(quantity, family, up_to=4, k=k, exhaustive=x) for x in (0, 1))
    assert read == listed


def test_the_empty_permutation_has_one_letter_to_choose_from():
    verdict = patlang.check("k = n on faro_permutations")
    assert (verdict.counterexample.values, verdict.holds_from) == ((1, 0), 1)


def test_f_is_onto_the_dispersed_paths():
    for length in range(9):
        sizes = [(length - 2 * (k - 1), k) for k in range(1, length // 2 + 2)]
        images = Counter(naive.f(word, k) for n, k in sizes for word in naive.faro_words(n, k))
        assert images == Counter(naive.paths("dispersed", length))


@pytest.mark.parametrize(
    "claim",
    [
        "deutsch(DU) = UU",
        "deutsch(D@0) = ^U+?",
        "deutsch(deutsch(UUDU)) = UUDU",
        "reverse(deutsch(DU)) = DD",
        "reverse(UUD) = UDD on motzkin",
        "to_ballot(F) = U - D",
        "UD = DU + 1 on dyck for n >= 1",
        "U = 2 D on kdyck(2)",
        "2 U = 3 D on paths(U=2, D=-3)",
        "@0U = D@0 on motzkin",
        "@(>=7)U = D@(>=7) on schroeder",
        "length = 2 n on grand_dyck",
        "UL = 0 on skew_dyck",
        "U^5 = 0 on dyck for n <= 4",
        "UD = 3 on dispersed where UD = 3",
        "f(n) = length - 2 UD",
        "f(k) = UD + 1",
        "reverse(f(121)) = DDF + DDD",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"
    assert patlang.check(claim, exhaustive=True, up_to=6).verdict == "checked"


@pytest.mark.parametrize(
    ("claim", "smallest"),
    [
        ("U^40 = 0 on dyck", "U" * 40 + "D" * 40),
        ("f(111) = FFF + F^30", (1,) * 30),
        ("@(>=25)U = 0 on dyck", "U" * 26 + "D" * 26),
        ("deutsch(DUU) = UUD", "UDUD"),
        ("deutsch(DU) = UU + U^30", "UD" * 30),
        ("U^20 = 0 on dyck for n >= 7", "U" * 20 + "D" * 20),
    ],
)
def test_a_counterexample_is_found_however_long(claim, smallest):
    assert patlang.check(claim).counterexample.object == smallest


@pytest.mark.parametrize(
    ("claim", "start"),
    [
        ("UD = DU + 1 on dyck", 1),
        ("g(123) = n - 2 - g(132) - g(213)", 2),
        ("UD = DU on dyck", None),
    ],
)
def test_a_refutation_says_from_where_the_claim_is_proved(claim, start):
    verdict = patlang.check(claim)
    assert (verdict.verdict, verdict.holds_from) == ("refuted", start)


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("reverse(height) = height on dyck", "not a sum"),
        ("f(3211) = 0", "length at most 3"),
        ("foata(excedances) = 21", "no code"),
        ("UUU = DUD on dyck where UUU = DUD", "rise and fall"),
    ],
)
def test_outside_the_method_a_claim_is_checked_with_the_reason(claim, reason):
    verdict = patlang.check(claim, up_to=8)
    assert verdict.verdict == "checked"
    assert reason in verdict.reason


@pytest.mark.parametrize("claim", ["U = 5 on dyck avoiding UD for n >= 1", "U = 5 for n < 0"])
def test_a_claim_about_no_object_is_not_proved(claim):
    assert patlang.check(claim).verdict == "undecided"
