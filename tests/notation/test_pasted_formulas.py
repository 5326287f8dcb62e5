"""Formulas and lists as people paste them, and the advice for those that cannot be read."""

import pytest

import patlang


@pytest.mark.parametrize(
    "formula",
    [
        "Binomial[2n, n]/(n+1)",
        "C(2n, n)/[n + 1]",
        "binom(2*n,n)/(n+1)",
        "CatalanNumber[n]",
        r"\dfrac{1}{n+1}\dbinom{2n}n",
        r"\frac1{n+1}{2n \choose n}",
        r"\frac12 \Bigl\{ {2 \over n+1} \Bigr\} \left[ \binom{2n}{n} \right]",
        "(2n)!/(n!(n+1)!)",
        "catalan(n) 2^(2!) 2^{3!}/(2!^8)",
        "catalan(n)2^n/2ⁿ⁻¹/2",
        "catalan(⌊n/2⌋ + Ceiling[n/2])",
    ],
)
def test_a_pasted_formula(formula):
    verdict = patlang.check(f"count = {formula} on dyck")
    assert verdict.verdict == "proved"
    assert patlang.check(verdict.claim) == verdict


@pytest.mark.parametrize(
    "formula", ["[1 - sqrt(1-4x)]/(2x)", "(1 - Sqrt[1 - 4 x])/(2 x)", r"\frac{1-\sqrt{1-4x}}2 / x"]
)
def test_a_pasted_series(formula):
    assert patlang.check(f"gf(count) = {formula} on dyck").verdict == "proved"


@pytest.mark.parametrize(
    "terms", ["[1, 1, 2]", "{1,1,2,...}", "(1, 1, 2,)", "1, 1, 2,", "1, 1, 2…", "1, 1, 2."]
)
def test_a_pasted_list(terms):
    assert patlang.check(f"count = {terms} on dyck").claim == "count = 1, 1, 2 on dyck"
    assert patlang.check(f"count = {terms}", "dyck").claim == "count = 1, 1, 2 on dyck"


def test_a_defined_name_is_no_synonym():
    with pytest.warns(patlang.PatlangWarning, match="as a product"):
        assert patlang.check("formula Sqrt = 2\ncount = Sqrt(2^n)/2 on paths(A=0, B=0)")
    with pytest.raises(patlang.PatlangError):
        patlang.check("formula C = 2\ncount = C(2n, n) on grand_dyck")


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("count(UDU = 3) = 0, 0, 0, 0, 1, 4 on dyck", "checked"),
        ("count(UDU = 3) = 0, 0, 0, 0, 1, 5 on dyck", "refuted"),
        ("count(UD = 2) = binomial(n, 2) on dyck", "proved"),
        ("count(UD = n - 1) = binomial(n, 2) on dyck", "proved"),
        ("gf(count(UD = 2)) = x^2/(1 - x)^3 on dyck", "proved"),
        ("count(inversions = 12) = 0, 0, 0, 0, 0, 0, 29 on permutations", "checked"),
    ],
)
def test_a_count_at_one_value(claim, verdict):
    outcome = patlang.check(claim)
    assert outcome.verdict == verdict
    assert patlang.check(outcome.claim) == outcome


@pytest.mark.parametrize(
    ("claim", "fix"),
    [
        ("count = 9^9^9^9", "a^(b^c)"),
        ("UU = DD on dyck, motzkin", "a claim for each"),
        ("count = 1 on paths(U=1, D=-1, size=U+UD)", "size=U+D"),
        ("count = (n+1)2", "*2"),
        ("count = n2^n", "n*2"),
        ("count = binomial(n, [n/2])", "floor(n/2)"),
        (r"count = \sqrt[3]{8}", "as a power"),
        ("count = 1//2", "a number"),
        ("UU/2 = DD", "multiply both sides"),
        ("UU == DD", "single"),
        ("equal dyck, motzkin", "'and'"),
        ("count(UDU = 3) on dyck", "'='"),
        ("UU = DD on dyck ?", None),
        ("count = n!!", None),
        ("count = n @ 2", None),
    ],
)
def test_there_is_no_fix_rather_than_a_wrong_one(claim, fix):
    with pytest.raises(patlang.PatlangError) as raised:
        patlang.check(claim)
    assert fix in raised.value.fix if fix else raised.value.fix is None


@pytest.mark.parametrize(
    "text",
    [
        "formula S(n) = sum(j = 0..n, j)\ncount = sum(j = 0..n, S(j)) - binomial(n + 2, 3) + 1",
        "formula B(a, b) = binomial(a + b, a)\nformula T(n) = B(n, 2)\ncount = 2T(n)/((n+1)(n+2))",
        r"count = \sum_{j=0}^{n} (-1)^j \binom{n}{j} + [n > 0]",
        "count = 2(3)^n (n + 1)(2)/(4 (n + 1){3}^n)",
        "count = sum(2^j, j = 0..n - 1) - 2^n + 2",
        "count = lucas(n) - fibonacci(n - 1) - Fibonacci(n + 1) + 1",
        "gf(F) = 1/(1 - tz) + tz^2 - t z z + (tz)^2 - t^2 z^2",
        "formula D1(z) = 1 - tz\ngf(F) = xD1(x^2)/(x D1(x) (1 - t x^2))",
        # The new words take no name from a file that uses them.
        "formula z = 2\nformula tz = 1\ngf(count) = tz/(z - 1 - x)",
        "formula sum = 1\nformula lucas = 1\nformula a = 1\ncount = sum(3) - lucas(3) + a(1)",
        "formula G = 1\nformula u = 1\nformula satisfies = 1\ngf(count) = G/(u - satisfies x)",
        "let classes = FF\nlet satisfies = F\nclasses = satisfies - 1 for n >= 1",
        "map classes: paths(F=0) -> paths(F=0)\n a -> a\nclasses(F) = F",
        "count(F = sum) = [sum(1) = n]",
    ],
)
def test_richer_formulas(text):
    assert patlang.check(text, "paths(F=0)", up_to=6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gf(UD) = x + z", "cannot be mixed"),
        ("count(UD = p) = 2^np", "two ways"),
        ("formula C(z) = z\ncount = C(1, 2)", "wrong number"),
        ("formula C(z) = C(z - 1)\ncount = C(1)", "in terms of itself"),
        ("formula C(z, z) = z\ncount = 1", "taken"),
        ("gf(UD) satisfies x = 1", "no G"),
        ("gf(UD) satisfies G = G", "cancels"),
        ("gf(count) satisfies sqrt(G) = 1", "under a root"),
        ("gf(count) satisfies G/(xG^2 - G + 1) = 0", "denominator"),
        ("count satisfies n = 1", "not a recurrence"),
        ("gf(U, D, UU, DD, UD) = 1", "at most four"),
        ("count = sum(j = 0..10^12, j)", "too long"),
    ],
)
def test_a_faulty_formula(text, cause):
    try:
        said = patlang.check(text, "dyck").reason
    except patlang.PatlangError as error:
        said = error.cause
    assert cause in said


@pytest.mark.parametrize(
    "claim",
    [
        "formula S(m) = sum(t = 1..2, m)\ngf(F) = 1/(1 - tx) + S(tx) - 2tx",
        "formula c = t\nformula S(m) = sum(t = 1..2, m)\ngf(F) = 1/(1 - tx) + S(cx) - 2tx",
        "formula Q(n) = nq\ncount(F = q) = [q = n] (1 + Q(0))",
    ],
)
def test_a_product_of_letters_keeps_its_variables(claim):
    assert patlang.check(f"{claim} on paths(F=0)").verdict == "proved"


@pytest.mark.parametrize(
    ("names", "typed", "meant"),
    [
        ("formula c = tx", "c^2", "t^2 x^2"),
        ("formula c = tx\nformula d = c", "xd^2", "t^2 x^3"),
        ("formula c = 1 - tx", "xc", "x - t x^2"),
        ("formula c = tz\nformula P(z) = zc", "P(x^2)", "t x^4"),
        ("formula j = 2\nformula c = jx", "sum(j = 0..1, c)", "4x"),
        ("formula j = 2\nformula c = jx\nformula P(j) = jc", "P(3)", "6x"),
        ("formula P(z) = x z", "P(x^2)", "x^3"),
    ],
)
def test_a_named_formula_is_one_value_wherever_it_stands(names, typed, meant):
    claim = f"{names}\ngf(F) = 1/(1 - tx) + {typed} - ({meant}) on paths(F=0)"
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("count(UD = p) = np!", "two ways"),
        (r"count(UD = p) = \sum_{j=0}^np j", "two ways"),
        ("count = [n/2 + 1]", "two ways"),
        ("count(UD = p) = [n/p]", "two ways"),
        ("count = [sqrt(n)]", "two ways"),
        ("count = n²!", "two ways"),
        ("count = 2^{n}!", "two ways"),
        ("gf(count) = [x^2](1/(1 - x))", "two ways"),
        ("gf(UD) = [t x^2](1/(1 - x))", "two ways"),
        ("count = ⌊⌈n/3⌉/2⌉", "closes a floor"),
        ("count = √4n", "no meaning"),
        ("formula c = cx\ngf(count) = c", "in terms of itself"),
        ("formula C(x) = 1/(1 - z)\ngf(count) = C(x^2)", "cannot be mixed"),
        ("formula C(z) = 1/(1 - x)\ngf(count) = C(x^2)", "cannot be mixed"),
        ("formula C = 1/(1 - x)\ngf(count) = xC(x^2)", "as a product"),
        ("formula E = G(x)^2\ngf(count) satisfies x^2 G = x^2 + xE", "another argument"),
        ("formula E(z) = zG(z)\ngf(count) satisfies E(x^2) = 1", "another argument"),
        ("count(n - U = 0) = catalan(2n) on dyck size 2n", "the claim's"),
        *(
            (f"gf(UD) satisfies {series} = 1", "another argument")
            for series in (
                *("G[2x]", "G{(x^2)}", "G(x + x^2)", r"G(\frac{x}{1-x})", "G(x/(1 - x(1 + x)))"),
                *("G^(2)(x)", "G^{-1}(x)", "G**2(x^2)", "xG(x^-1)^2", "G(x, x)", "G(x, t, t)"),
            )
        ),
    ],
)
def test_what_reads_as_another_claim_is_refused(text, cause):
    with pytest.raises(patlang.PatlangError, match=cause):
        patlang.check(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("formula c = catalan(n)\ncount = c(n + 1)/(n + 1) on dyck", "as a product"),
        ("formula c = catalan(n)\npopularity(U) = c(n) on dyck", "as a product"),
        ("formula C = 1/(1 - x)\ngf(U) = C^2(tx) on dyck", "product"),
        ("let u = UU\nuD = peaks on dyck", "as a step"),
        (r"count = \lfloor n/2 \rceil", "closes a floor"),
        (r"count = 2^\mathrm{n+1}", "does not group"),
        ("popularity(n) = 2n catalan(2n) on dyck size 2n", "size of the object"),
        ("n - UD on dyck ~ n - UD on dispersed avoiding F size 2n", "size of the object"),
    ],
)
def test_what_may_mean_another_claim_is_warned_of(text, said):
    with pytest.warns(patlang.PatlangWarning, match=said):
        patlang.check(text)


@pytest.mark.parametrize(
    ("bounds", "verdict"),
    [
        *(
            (bound, "refuted")
            for bound in ("n >= 0", "0 <= n", "0 <= n <= 5", "n + 1 > 0", "0 = n")
        ),
        *((bound, "proved") for bound in ("1 <= n", "n != 5", "n <= 5", "5 >= n")),
    ],
)
def test_a_recurrence_starts_where_its_range_says(bounds, verdict):
    claim = f"count satisfies a(n) = a(n - 1) on paths(F=0) for {bounds}"
    assert patlang.check(claim).verdict == verdict
