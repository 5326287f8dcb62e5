"""Recurrences and guessed equations, against series that are expanded naively."""

from collections import Counter
from dataclasses import replace
from itertools import product
from math import comb

import pytest
from flint import fmpz_mpoly_ctx
from flint.utils.flint_exceptions import DomainError
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from patlang.algebra.equations.equation import Equation
from patlang.algebra.sequences.guess import SPARE_TERMS, guess_algebraic_equation
from patlang.algebra.sequences.recurrence import derive_recurrence
from patlang.support.errors import LimitError, NotApplicableError
from patlang.support.limits import Limits

LIMITS = Limits()


def equation(build, variables="x"):
    polynomial = build(*fmpz_mpoly_ctx.get(("G", *variables), "lex").gens())
    polynomial *= 1 if polynomial.leading_coefficient() > 0 else -1
    terms = tuple((tuple(map(int, key)), int(c)) for key, c in polynomial.terms())
    return Equation(tuple(variables), terms)


def sequence(term):
    return lambda order: {(n,): term(n) for n in range(order) if term(n)}


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def fixed_point(step, variables="x"):
    """The series with G = step(G, ...), by iteration."""
    ring = fmpz_mpoly_ctx.get(tuple(variables), "lex")
    sizes = 2 if "y" in variables else 1

    def series(order):
        terms = {}
        for below in range(1, order + 1):
            image = step(ring.from_dict(terms), *ring.gens())
            terms = {tuple(map(int, k)): int(c) for k, c in image.terms() if sum(k[:sizes]) < below}
        return terms

    return series


def rows(series, order):
    terms = series(order)
    return [{sum(k[1:]): c for k, c in terms.items() if k[0] == n} for n in range(order)]


def walks(order):
    """Walks with steps +1 and -1 by final height."""
    return {(n, 2 * k - n): comb(n, k) for n in range(order) for k in range(n + 1)}


def uudu(order):
    """Dyck paths by occurrences of UUDU, by enumeration."""
    counts = Counter()
    for n in range(order):
        for steps in product("UD", repeat=2 * n):
            path = rest = "".join(steps)
            while "UD" in rest:
                rest = rest.replace("UD", "")
            if not rest:
                counts[n, sum(path.startswith("UUDU", i) for i in range(2 * n))] += 1
    return dict(counts)


CATALAN = equation(lambda g, x: x * g**2 - g + 1)
UUDU = equation(lambda g, x, t: x * (1 + (t - 1) * x) * g**2 - (1 + (t - 1) * x**2) * g + 1, "xt")


@pytest.mark.parametrize(
    ("build", "text", "start"),
    [
        (lambda g, x: x * g**2 - g + 1, "(n + 1)*a(n) = (4*n - 2)*a(n - 1)", 1),
        (lambda g, x: (1 - x - x**2) * g - x, "a(n) = a(n - 1) + a(n - 2)", 2),
        (lambda g, x: (1 + 2 * x) * g - x**7, "a(n) = -2*a(n - 1)", 8),
        (lambda g, x: g - 1 - x**3, "a(n) = 0", 4),
        (lambda g, x: g, "a(n) = 0", 0),
    ],
)
def test_spelling_and_start(build, text, start):
    rule = derive_recurrence(equation(build), LIMITS)
    assert (str(rule), rule.start) == (text, start)


def test_far_terms():
    rule = derive_recurrence(CATALAN, LIMITS)
    assert rule.extend(sequence(catalan), 5000, only_last=True) == [{0: catalan(5000)}]
    assert rule.extend(sequence(catalan), 0) == [{0: 1}]


def test_start_is_past_the_zeros_of_the_leading_coefficient():
    rule = derive_recurrence(equation(lambda g, x: g**2 - x**18 * (1 - 4 * x)), LIMITS)
    series = sequence(lambda n: -2 * catalan(n - 10) if n > 9 else int(n == 9))
    assert rule.start == 10
    assert rule.extend(series, 30) == rows(series, 31)


def test_distribution():
    rule = derive_recurrence(UUDU, LIMITS)
    assert rule.extend(uudu, 8) == rows(uudu, 9)
    assert sum(rule.extend(uudu, 500, only_last=True)[0].values()) == catalan(500)


def test_negative_exponents():
    walk = equation(lambda g, x, t: (t - x - x * t**2) * g - t, "xt")
    assert derive_recurrence(walk, LIMITS).extend(walks, 20) == rows(walks, 21)
    assert guess_algebraic_equation(("x", "t"), walks, 20, LIMITS)[0] == walk


def test_an_inexact_division_raises():
    rule = derive_recurrence(equation(lambda g, x: x**2 * g**2 + (x - 1) * g + 1), LIMITS)
    with pytest.raises(DomainError):
        replace(rule, given=2).extend(sequence(lambda n: 5 * n + 1), 20)


def test_recurrence_refusals():
    large = equation(lambda g, x, t: 1 - g + x * (g + x * t + t + 2 * x**3) ** 7 + x * t * g, "xt")
    with pytest.raises(LimitError):
        derive_recurrence(large, Limits(algebra=5000))
    with pytest.raises(NotApplicableError):
        derive_recurrence(equation(lambda g, x, y: g - x - y, "xy"), LIMITS)


def grammars(marks):
    """Terms c x^j t^k G^i of an equation G = 1 + ..."""
    powers = st.tuples(st.integers(0, 3), st.integers(1, 2), st.integers(0, marks))
    return st.dictionaries(powers, st.sampled_from([-2, -1, 1, 2, 3]), min_size=1, max_size=4)


@settings(max_examples=settings.default.max_examples // 2)
@given(st.one_of(grammars(0), grammars(2)))
def test_random_equations(terms):
    variables = "xt" if any(k for _, _, k in terms) else "x"

    def step(g, x, t=1):
        return 1 + sum(c * g**i * x**j * t**k for (i, j, k), c in terms.items())

    exact = equation(lambda g, *rest: g - step(g, *rest), variables)
    ring = fmpz_mpoly_ctx.get(("G", *variables), "lex")
    assume([times for _, times in ring.from_dict(dict(exact.terms)).factor()[1]] == [1])
    series = fixed_point(step, variables)
    rule = derive_recurrence(exact, LIMITS)
    assert rule.extend(series, rule.start + 8) == rows(series, rule.start + 9)
    guessed, spare = guess_algebraic_equation(tuple(variables), series, 32, LIMITS)
    assert guessed == exact
    assert SPARE_TERMS <= spare < 32


@pytest.mark.parametrize(
    ("variables", "step"),
    [
        ("x", lambda g, x: 1 + 10**30 * x * g**2 + 7 * x),
        ("xy", lambda g, x, y: 1 + x * g + y**2 * g**2),
        ("xyt", lambda g, x, y, t: 1 + x * t * g + x * y * g**2 + y * (t - 1) ** 2),
    ],
)
def test_guess(variables, step):
    guessed, _ = guess_algebraic_equation(
        tuple(variables), fixed_point(step, variables), 22, LIMITS
    )
    assert guessed == equation(lambda g, *rest: g - step(g, *rest), variables)


def test_spare_terms():
    assert guess_algebraic_equation(("x",), sequence(catalan), 30, LIMITS) == (CATALAN, 25)
    assert guess_algebraic_equation(("x",), sequence(catalan), 14, LIMITS) is None
    assert guess_algebraic_equation(("x",), sequence(lambda n: 0), 30, LIMITS)[0] == equation(
        lambda g, x: g
    )


@pytest.mark.parametrize(
    "term",
    [
        lambda n: comb(2 * n, n) ** 2,
        lambda n: catalan(n) + (1 if n == 59 else 0),
        lambda n: 0 if n % 2 else comb(n, n // 2) ** 2,
        lambda n: n**n if n == 0 or n > 54 else 0,
        # Catalan numbers modulo the first prime that the search uses.
        lambda n: catalan(n) + (2**62 - 57 if n == 59 else 0),
    ],
)
def test_no_guess(term):
    assert guess_algebraic_equation(("x",), sequence(term), 60, LIMITS) is None
