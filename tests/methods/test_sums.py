"""Proofs, tables and samples with matched steps, sums, maxima and products, against enumeration."""

from collections import Counter
from functools import cache

import naive
import naive_long
import naive_maps
import naive_statistics
import pytest
from flint import fmpz_mat
from hypothesis import assume, event, given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.system import System, SystemTerm
from patlang.methods.claim import Measure
from patlang.methods.series.bimachine import bimachine_grammar
from patlang.support.comparisons import RELATIONS

FAMILIES = st.sampled_from(["dyck", "dyck", "motzkin", "ballot", "grand_dyck", "kdyck(2)"])
QUICK = patlang.Limits(proof=40_000)
FEWER = settings(max_examples=settings().max_examples // 6)


def drawn(data, strategy, family):
    text, value = data.draw(strategy)
    try:
        patlang.compile(text, family)
    except patlang.PatlangError:
        assume(False)
    return text, cache(value)


def sizes(family):
    return range(family.reach - (1 if family.reach < 7 else 2 if family.reach < 9 else 3))


@FEWER
@given(st.data(), FAMILIES.map(naive_maps.named), st.sampled_from(["", "reverse", "deutsch"]))
def test_fitted_identities(data, family, name):
    """A relation on the smallest paths is true, or a near miss."""
    name = name if family.text == "dyck" else ""
    image = getattr(naive, name) if name else str
    strategy = naive_statistics.statistics(family.rises, ["sum"])
    terms = {"1": lambda path, n: 1, "n": lambda path, n: n}
    for text, value in (drawn(data, strategy, family.text) for _ in range(2)):
        terms[f"{name}({text})"] = lambda path, n, value=value: value(path)
        terms[f"({text})"] = lambda path, n, value=value: value(image(path))
    rows = {
        n: [[term(x, n) for term in terms.values()] for x in family.objects(n)]
        for n in sizes(family)
    }
    fitted = [row for n in range(data.draw(st.sampled_from(sizes(family))) + 1) for row in rows[n]]
    kernel, nullity = fmpz_mat(fitted).nullspace()
    weights = [sum(int(kernel[i, j]) for j in range(nullity)) for i in range(len(terms))]
    assume(any(weights))
    left = " ".join(
        f"{'+-'[c < 0]} {abs(c)}*{text}" for text, c in zip(terms, weights, strict=True)
    )
    verdict = patlang.check(f"0 {left} = 0 on {family.text}", up_to=1, limits=QUICK)
    event(verdict.verdict)
    wrong = [n for n in rows if any(sum(map(int.__mul__, weights, row)) for row in rows[n])]
    assert any(word in (verdict.reason or "limit") for word in ("limit", "brackets"))
    if verdict.verdict == "proved":
        assert not wrong
    elif verdict.verdict == "refuted":
        counterexample = verdict.counterexample
        values = [term(str(counterexample.object), counterexample.n) for term in terms.values()]
        assert sum(map(int.__mul__, weights, values))
        assert (
            counterexample.n <= min(wrong, default=counterexample.n)
            or "not be the smallest" in counterexample.description
        )
        assert max(wrong, default=-1) < (verdict.holds_from or 99)


@FEWER
@given(st.data(), FAMILIES.map(naive_maps.named))
def test_tables(data, family):
    text, value = drawn(data, naive_statistics.statistics(family.rises), family.text)
    n = sizes(family)[-1]
    expected = Counter(map(value, family.objects(n)))
    assert dict(patlang.distribution(text, family.text, n, limits=QUICK)) == expected
    totals = ", ".join(str(sum(map(value, family.objects(m)))) for m in sizes(family))
    assert patlang.check(f"popularity({text}) = {totals} on {family.text}", limits=QUICK)


@FEWER
@given(
    st.data(),
    FAMILIES.map(naive_maps.named),
    st.sampled_from(["=", "<=", ">", "!="]),
    st.integers(-1, 3),
)
def test_restrictions(data, family, relation, bound):
    steps = "".join(family.rises)
    extremes = naive_statistics.aggregates(
        naive_maps.statistics(steps), family.rises, ["max", "min"]
    )
    nested = naive_statistics.counts(naive.bracketed(steps), family.rises)
    text, value = drawn(data, extremes | nested, family.text)
    holds = {"=": bound.__eq__, "<=": bound.__ge__, ">": bound.__lt__, "!=": bound.__ne__}[relation]
    kept = [[x for x in family.objects(n) if holds(value(x))] for n in sizes(family)]
    part = f"{family.text} where {text} {relation} {bound}"
    counts = ", ".join(str(len(members)) for members in kept)
    assert patlang.check(f"count = {counts} on {part}", limits=QUICK)
    if kept[-1]:
        assert set(patlang.sample(part, len(kept) - 1, count=5, seed=0, limits=QUICK)) <= set(
            kept[-1]
        )


@FEWER
@given(st.data(), st.sampled_from(list(naive_long.FAMILIES)))
def test_long_steps_are_single_steps(data, family):
    """To the naive matcher, each step but a plain U or D is a letter of its own."""
    paths = [naive_long.paths(family, n) for n in range(6)]
    others = sorted({step for of_size in paths for path in of_size for step in path})
    letter = {s: s[0] if s[0] in ("U", "D") else chr(0x100 + i) for i, s in enumerate(others)}
    rises = {letter[step]: step[1] for step in others}
    text, value = drawn(data, naive_statistics.statistics(rises, steps="UD"), family)
    values = [[value("".join(map(letter.get, path))) for path in of_size] for of_size in paths]
    statistic = patlang.compile(text, family)
    assert [statistic(naive_long.spelt(path)) for path in paths[-1][::7]] == values[-1][::7]
    assert dict(patlang.distribution(text, family, 5, limits=QUICK)) == Counter(values[-1])
    totals = ", ".join(str(sum(row)) for row in values)
    assert patlang.check(f"popularity({text}) = {totals} on {family}", limits=QUICK)


@pytest.mark.parametrize(
    "claim",
    [
        "2 sum(position at .) = product(length, length - 1) on air_pockets",
        "U^m D^m = UD + U U^m D^m D on lukasiewicz",
        "area = sum(height at .) on catastrophes",
        "popularity(sum(letter)) = (4^n - binomial(2n + 1, n) - n catalan(n))/2 on catalan_words",
        "count = 2^(n - 1) on catalan_words where max(letter) <= 1 for n >= 1",
        "sum(letter) = length on bargraphs avoiding 12, 21 where min(letter) = 1",
        "(final_fall, returns) ~ (initial_rise, returns) on dyck",
        "sum(length at F+) - F ~ 0 on motzkin",
        "gf(2 final_fall) = 1/(1 - x t^2 (1 - sqrt(1 - 4x))/(2x)) on dyck",
        "UU balanced DD ~ UDU on dyck",
        "count = fibonacci(2n - 1) on nondecreasing_dyck for n >= 1",
        "reverse(initial_rise) = final_fall on dyck",
        "reverse(area) = area on dyck",
        "reverse(deutsch(deutsch(area))) = area",
        "area = 2 sum(height at U) + n on dyck",
        "area = 2 sum(height at U) + n on nondecreasing_dyck",
        "popularity(area) = 4^n - binomial(2n + 1, n) on dyck",
        "popularity(product(n, UD)) = n binomial(2n - 1, n) on dyck",
        "reverse(U^m D^m) = U^m D^m on motzkin",
        "reverse(balanced) = balanced on dyck",
        "reverse(product(n, UUD)) = product(n, UDD) on dyck",
        "sum(length at U balanced D) = area + n on dyck",
        "U balanced D + U(?!balanced D) = U on grand_dyck",
        "U balanced U balanced D = D on kdyck(2)",
        "2 sum(position at .) = product(length, length - 1) on motzkin",
        "f(product(n, 21)) = product(n, UU)",
        "sum(height at D) = sum(height at U) + n + 1 - ^U on dyck for n >= 1",
        "sum(height at U^9) = 0 on dyck for n <= 9",
        "count = 2^(n - 1) on dyck where height <= 2 for n >= 1",
        "@3 U = 0 on motzkin where height = 3",
        "equal dyck where max(length at U+) < 3 and dyck avoiding UUU",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        ("deutsch(area) = area", 2),
        ("deutsch(U^m D^m) = U^m D^m", 3),
        ("reverse(area) = area + U^25 on dyck", 25),
        ("sum(position after U^25) = 0 on dyck", 25),
        ("product(U^12, DU^13) = 0 on dyck", 14),
        ("sum(height at U^9) = 0 on dyck for n <= 10", 10),
        ("U balanced D = U on grand_dyck", 1),
        ("popularity(area) = 4^n - binomial(2n + 1, n) + [n = 30] on dyck", 30),
    ],
)
def test_refuted_at_the_least_size(claim, n):
    assert patlang.check(claim).counterexample.n == n


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("reverse(D{m}U{m}) = D{m}U{m} on dyck", "that match like brackets"),
        ("reverse(height) = height on dyck", "not a sum"),
        ("reverse(U+? balanced D) = U balanced D+? on dyck", "any number of its brackets"),
    ],
)
def test_checked_with_the_reason(claim, reason):
    verdict = patlang.check(claim, up_to=5)
    assert verdict.verdict == "checked" and reason in verdict.reason


@FEWER
@given(st.data(), st.sampled_from(["dyck", "motzkin", "ballot"]).map(naive_maps.named))
def test_the_equations_of_a_pattern_that_looks_ahead(data, family):
    pattern = data.draw(naive.patterns("".join(family.rises), 2))
    ahead = ("chain", ("repeat", "+?", ("step", data.draw(st.sampled_from("UD.")))), pattern)
    choices = [
        (naive.text(ahead), lambda path: naive.count(ahead, path)),
        (
            f"sum(length at {naive.text(pattern)})",
            lambda path: naive.measured("sum", "length", "at", pattern, path),
        ),
    ]
    text, value = drawn(data, st.sampled_from(choices), family.text)
    read = patlang.compile(text, family.text, limits=QUICK)
    try:
        grammar = bimachine_grammar(Measure("distribution", (read._linear,), read._family))
    except patlang.PatlangError:
        assume(False)
    rows = tuple(
        tuple(SystemTerm(1, x.weight[::2], x.children) for x in row) for row in grammar.rows
    )
    expected = Counter((n, value(path)) for n in range(6) for path in family.objects(n))
    assert expand(System(("x", "t"), rows), 6) == expected


@pytest.mark.parametrize("how", [sum, max, min])
@pytest.mark.parametrize("family", ["catalan_words", "bargraphs"])
def test_letters_are_read_off_the_path(family, how):
    expected = Counter(map(how, getattr(naive_long, family)(7)))
    text = f"{how.__name__}(letter)"
    assert patlang.distribution(text, family, 7) == expected
    read, listed = (patlang.table(text, family, up_to=5, exhaustive=x) for x in (False, True))
    assert read == listed


@pytest.mark.parametrize("statistic", ["U^m D^m", "U{m}D{m}"])
def test_generating_functions_are_derived(statistic):
    assert patlang.generating_function(statistic, "dyck").status == "proved"


def test_samples_of_a_family_that_needs_a_stack_are_uniform():
    seen = Counter(patlang.sample("nondecreasing_dyck", 4, count=2600, seed=0))
    assert len(seen) == 13 and all(150 < count < 250 for count in seen.values())
    (path,) = patlang.sample("nondecreasing_dyck", 80, seed=0)
    valleys = [2 * path.count("U", 0, i) - i for i in range(160) if path[i - 1 : i + 1] == "DU"]
    assert len(path) == 160 and valleys == sorted(valleys)


@pytest.mark.parametrize("relation", ["=", "!=", "<", "<=", ">", ">="])
@pytest.mark.parametrize(("pattern", "value"), [("D+?$", 2), ("U.*?D", 7), ("D+?(?=UU)", 3)])
def test_any_regular_pattern_compared_with_a_number_is_an_automaton(pattern, relation, value):
    family = f"dyck where {pattern} {relation} {value}"
    assert patlang.check(f"U = D on {family}").verdict == "proved"
    count, test = patlang.compile(pattern), RELATIONS[relation]
    listed = [sum(test(count(x), value) for x in naive.paths("dyck", n)) for n in range(7)]
    series = patlang.generating_function(None, family)
    assert series.status == "proved" and [series.terms.get((n,), 0) for n in range(7)] == listed


def test_the_formula_for_the_final_fall():
    claim = "count(final_fall = p) = p/(2n - p) * binomial(2n - p, n) on dyck for 1 <= p <= n"
    assert patlang.check(claim).verdict == "proved"
