"""Generating functions, and the claims about numbers of objects."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb, prod

import naive
import naive_maps
import pytest
import sympy
from flint import ctx, fmpz_mpoly_ctx
from hypothesis import assume, event, given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.equations.polynomials import irreducible_factors
from patlang.notation.prelude import library_text

PAPER = library_text("paper.pat")[0]
FORMULAS = patlang.define("\n".join(re.findall(r"(?m)^formula .*(?:\n +.*)*", PAPER)))
FUNCTIONS = re.findall(r'(?m)^".*": (gf\(.*\)) = (\w+) on (\w+)$', PAPER)
G, x, t = sympy.symbols("G x t")


def residue(equation, terms, order):
    """What is left below x^order when the terms {(n, value): count} are put into the equation."""
    ring = fmpz_mpoly_ctx.get(("x", "t"), "lex")
    series, total = ring.from_dict(terms), ring.from_dict({})
    for part in sympy.Poly(sympy.sympify(equation), G).all_coeffs():
        coefficient = ring.from_dict({key: int(c) for key, c in sympy.Poly(part, x, t).terms()})
        total = ring.from_dict(
            {k: c for k, c in (total * series + coefficient).terms() if k[0] < order}
        )
    return total


@settings(max_examples=settings.default.max_examples // 2)
@given(st.data(), st.sampled_from(list(naive.FAMILIES)).map(naive_maps.named))
def test_a_derived_equation_is_irreducible_and_fits_the_table(data, family):
    pattern = data.draw(naive_maps.statistics(family.rises))
    kind = data.draw(st.sampled_from(["distribution", "popularity", "avoidance"]))
    limits = patlang.Limits(algebra=20_000)
    try:
        statistic = str(patlang.compile(naive.text(pattern), family.text))
    except patlang.PatlangError:
        assume(False)
    function = patlang.generating_function(
        statistic, family.text, kind=kind, up_to=5, limits=limits
    )
    event(function.status)
    assume(function.status == "proved")
    rows = patlang.table(statistic, family.text, up_to=15, kind=kind).rows
    terms = {(r.n, v): c for r in rows for v, c in (r.counts or {0: r.value}).items() if c}
    assert residue(function.equation, terms, 16) == 0
    assert [power for _, power in sympy.factor_list(sympy.sympify(function.equation))[1]] == [1]
    if function.closed_form:
        claim = statistic if kind == "distribution" else f"{kind}({statistic})"
        claim = f"gf({claim}) = {function.closed_form}"
        assert patlang.check(claim, family.text).verdict == "proved"
        assert patlang.check(f"{claim} + x^12", family.text).counterexample.n == 12


def test_the_catalan_numbers():
    function = patlang.generating_function(None, "dyck")
    assert (function.equation, function.status) == ("x*G**2 - G + 1", "proved")
    assert sympy.simplify(function.to_sympy() - (1 - sympy.sqrt(1 - 4 * x)) / (2 * x)) == 0
    assert function.asymptotics == "a(n) ~ 1/sqrt(pi) * 4^n * n^(-3/2)"


@pytest.mark.parametrize(
    ("statistic", "family", "kind"),
    [
        (None, "motzkin", "distribution"),
        (None, "dispersed", "distribution"),
        (None, "kdyck(2)", "distribution"),
        (None, "paths(U=1, D=-1)", "distribution"),
        (None, "motzkin avoiding UU, UF", "distribution"),
        ("UUDU", "dyck", "avoidance"),
        ("humps", "schroeder", "popularity"),
        ("21", "faro_permutations", "popularity"),
    ],
)
def test_the_recurrence_and_the_asymptotics_fit_the_terms(statistic, family, kind):
    function = patlang.generating_function(statistic, family, kind=kind)
    terms = [row.value for row in patlang.table(statistic, family, up_to=60, kind=kind).rows]
    rule, start = function.recurrence.split(" for n >= ")
    left, right = map(sympy.sympify, rule.split(" = "))
    a, n = sympy.Function("a"), sympy.Symbol("n")
    for at in range(int(start), 61):
        assert (left - right).subs(n, at).replace(a, lambda i: terms[i]) == 0
    (far,) = patlang.table(statistic, family, n=4_000, kind=kind).rows
    even = re.split(",| for ", function.asymptotics.removeprefix("a(n) ~ "))[0]
    assert abs(sympy.N(sympy.sympify(even).subs(n, 4_000) / far.value) - 1) < 0.03


def test_what_cannot_be_derived_is_only_guessed():
    function = patlang.generating_function(None, "faro_permutations where involution")
    assert function.status == "guessed" and function.spare_terms > 5
    assert sympy.simplify(function.to_sympy() - 1 / (1 - x - x**2)) == 0
    assert patlang.generating_function(None, "permutations").status == "unknown"


def fits_the_table(function, statistic, family, kind, up_to):
    rows = patlang.table(statistic, family, up_to=up_to, kind=kind).rows
    terms = {(r.n, v): c for r in rows for v, c in (r.counts or {0: r.value}).items() if c}
    return function.status == "proved" and residue(function.equation, terms, up_to + 1) == 0


@pytest.mark.parametrize(
    ("statistic", "family", "kind", "degree"),
    [
        ("UD", "grand_dyck", "popularity", 2),
        ("UU", "grand_dyck avoiding UDU", "popularity", 2),
        ("U", "paths(U=1, D=-1, floor=none, end=any)", "distribution", 1),
        ("UDU", "paths(U=1, D=-1, F=0, floor=none, end=any)", "distribution", 1),
        ("UD", "paths(U=2, D=-1, floor=none)", "popularity", 3),
    ],
)
def test_a_root_that_both_half_planes_have_is_one_root(statistic, family, kind, degree):
    function = patlang.generating_function(statistic, family, kind=kind)
    assert fits_the_table(function, statistic, family, kind, 20)
    assert sympy.degree(sympy.sympify(function.equation), G) == degree


def test_a_bounded_height_gives_a_rational_function():
    function = patlang.generating_function("UD", "motzkin avoiding .@(>=30)")
    assert function.status == "proved" and "G**2" not in function.equation


@pytest.mark.parametrize(
    ("family", "reason"),
    [
        ("dyck avoiding .@(>=40)", "fails later"),
        ("faro_permutations where involution, 21 <= 9", "shuts out no object"),
    ],
)
def test_no_guess_is_made_from_terms_that_are_blind(family, reason):
    statistic, up_to = ("UD", 30) if "dyck" in family else (None, None)
    limits = patlang.Limits(algebra=5_000)
    function = patlang.generating_function(statistic, family, up_to=up_to, limits=limits)
    assert (function.status, function.equation) == ("unknown", None)
    assert reason in function.reason


def test_a_joint_series_has_a_variable_for_each_statistic(cli):
    status, out, _ = cli("gf", "(UD, UUU, DDU, UDU)", "--on", "dyck", "--json")
    function = json.loads(out)
    assert (status, function["status"], function["variables"]) == (0, "proved", list("xtuvw"))
    claim = f"gf(UD, UUU, DDU, UDU) satisfies {function['equation']} = 0"
    assert patlang.check(claim, "dyck", exhaustive=True, up_to=7).holds
    assert cli("gf", "(UD, UUU, DDU, UDU, DU)", "--on", "dyck")[0] == 2


def test_where_no_equation_fits_a_recurrence_is_guessed(cli):
    status, out, _ = cli("gf", "--on", "permutations", "--up-to", "20", "--json")
    function = json.loads(out)
    assert (status, function["status"], function["equation"]) == (0, "guessed", None)
    assert (function["recurrence"], function["spare_terms"]) == ("a(n) = n*a(n - 1) for n >= 1", 16)


def test_a_table_too_large_is_refused_early_and_a_long_one_shows_progress():
    seen = []
    for statistic, sizes in [("(UD, UU, DU, UUU, UDU)", {"n": 200}), ("UD", {"up_to": 2_000})]:
        with pytest.raises(patlang.LimitError):
            patlang.table(statistic, "dyck", progress=lambda *at: seen.append(at), **sizes)
        # The first rows, which a refusal brings with it, are in stages of fewer sizes.
        assert all(3 * done < total for what, done, total in seen if what == "sizes" and total > 99)
    patlang.table("UD", "dyck", n=9, progress=lambda *at: seen.append(at))
    assert ("sizes", 9, 9) in seen
    far = patlang.table(None, "paths(U=1999, D=-1999)", n=20)
    assert far.rows[0].value == comb(20, 10) // 11
    limits = patlang.Limits(proof=999, cells=500_000)
    assert patlang.table(None, "paths(U=1999, D=-2000)", n=4_000, limits=limits).rows[0].value == 0


def test_no_guess_is_made_from_paths_too_short_for_a_step():
    function = patlang.generating_function(
        None, "paths(U=199, D=-200, F=0)", limits=patlang.Limits(proof=999)
    )
    assert function.status == "unknown" and "hardly show" in function.reason


def test_a_guess_is_marked_in_latex():
    function = patlang.generating_function(None, "faro_permutations where involution")
    assert "guessed" in function.to_latex()


def test_a_rounded_rate_is_marked_and_has_its_polynomial():
    text = patlang.generating_function(None, "dyck avoiding U^20D^20").asymptotics
    rate, polynomial = re.search(r"([\d.]+) is rounded from a root of ([^;]*)", text).groups()
    assert rate.startswith("3.99999999999") and f"{rate}^n" in text
    near = [sympy.Rational(rate) + sign * sympy.Rational(1, 10**13) for sign in (-1, 1)]
    assert sympy.prod(sympy.sympify(polynomial).subs("z", z) for z in near) < 0
    assert "rounded" not in patlang.generating_function(None, "motzkin").asymptotics


def test_a_missing_recurrence_has_a_reason():
    limits = patlang.Limits(algebra=5_000)
    function = patlang.generating_function(None, "paths(U=2, D=-5)", limits=limits)
    assert function.status == "proved" and function.recurrence is None
    assert "limit 'algebra'" in function.to_json()["omitted"]["recurrence"]
    assert "recurrence:  not derived" in str(function)


def test_wrapping_keeps_every_term():
    function = patlang.generating_function("UUDU", "dyck", kind="popularity")
    assert max(map(len, function.to_text(60).splitlines())) <= 60
    assert "".join(function.to_text(60).split()) == "".join(str(function).split())


def test_factors_may_have_long_coefficients():
    a, b = fmpz_mpoly_ctx.get(("x", "t"), "lex").gens()
    factors = [a + 2**70 * b, a + 2**71 * b]
    assert sorted(map(str, factors)) == sorted(
        str(f) for f, _ in irreducible_factors(prod(factors) * 6)
    )


def test_threads_leave_the_precision_of_flint_as_it_was():
    def growth(family):
        return patlang.generating_function(None, family).asymptotics

    families, before = ["motzkin", "schroeder", "kdyck(2)", "dispersed"] * 2, ctx.prec
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(growth, families)) == list(map(growth, families))
    assert ctx.prec == before


def test_the_paper_has_17_functions():
    assert len({name for _, name, _ in FUNCTIONS}) == 17


@pytest.mark.parametrize(("measure", "name", "family"), FUNCTIONS, ids=[f[0] for f in FUNCTIONS])
def test_the_papers_functions_are_proved_and_no_coefficient_can_change(measure, name, family):
    def judged(formula):
        return patlang.check(f"{measure} = {formula}", family, definitions=FORMULAS)

    assert judged(name).verdict == "proved"
    formula = re.search(rf"(?m)^formula {name} = (.*(?:\n +.*)*)", PAPER)[1].replace("\n", " ")
    for number in list(re.finditer(r"(?<![\w^])\d+|(?<=[-+] )(?=x)", formula))[::3]:
        changed = f"{formula[: number.start()]}{int(number[0] or 1) + 1}{formula[number.end() :]}"
        counterexample = judged(changed).counterexample
        assert (
            len(set(counterexample.values)) == 2
            or "not a power series" in counterexample.description
        )
    late_term = "x^21 y^2" if "words" in family else "x^21"
    late = judged(f"{name} + {late_term}").counterexample
    assert (late.n, late.values[1] - late.values[0]) == (21, 1)


@pytest.mark.parametrize(
    "claim",
    [
        "UDU ~ U@(even)D on dyck for n >= 1",
        "(UU, DU) ~ (DU, UU) on dyck",
        "UU ~ DD on dyck for n >= 12",
        "returns ~ initial_rise on dyck",
        "21 on faro_permutations ~ U on dispersed",
        "count = catalan(n) on dyck",
        "popularity(UD) = binomial(2n - 1, n) on dyck for n >= 1",
        "count = binomial(3n, n) / (2n + 1) on kdyck(2)",
        "avoidance(UU|UF) = fibonacci(n + 1) on motzkin",
        "gf(count) = 1 / sqrt(1 - 4x) on grand_dyck",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"


CATALAN_45 = comb(90, 45) // 46


@pytest.mark.parametrize(
    ("claim", "n", "values"),
    [
        ("UU ~ UD on dyck", 1, (1, 0)),
        ("(UU, DU) ~ (DU, UD) on dyck", 1, (1, 0)),
        ("UU ~ DD + U^30 on dyck", 30, (1, 0)),
        ("count = 1, 1, 2, 5, 15 on dyck", 4, (14, 15)),
        ("count = catalan(n) + [n = 45] on dyck", 45, (CATALAN_45, CATALAN_45 + 1)),
        ("count = catalan(n) on dyck avoiding U^45", 45, (CATALAN_45 - 1, CATALAN_45)),
        ("count = 1 + [n = 300] on paths(F=0)", 300, (1, 2)),
        ("count = 2^n / 2 on dyck", 0, (1, Fraction(1, 2))),
        ("gf(count) = -1 / sqrt(1 - 4x) on grand_dyck", 0, (1, -1)),
        ("gf(count) = (1 + sqrt(1 - 4x)) / (2x) on dyck", -1, (0, 1)),
        ("gf(count) = 1 / sqrt(2 - 4x) on grand_dyck", 0, ()),
        ("gf(UD) = 1 + x t / (1 - t) on dyck", 1, ()),
        ("count(UD = p) = binomial(n - 1, p - 1) on dyck for n >= 1", 3, (3, 2)),
    ],
)
def test_refuted_at_the_first_difference(claim, n, values):
    counterexample = patlang.check(claim).counterexample
    assert (counterexample.n, counterexample.values) == (n, values)


@pytest.mark.parametrize(
    "formula",
    ["catalan(n) + [n = 1000]", "catalan(n) + floor(n / 500)", "catalan(n) + binomial(n, 300)"],
)
def test_a_formula_that_fails_only_far_out_is_not_proved(formula):
    assert patlang.check(f"count = {formula} on dyck").verdict != "proved"
