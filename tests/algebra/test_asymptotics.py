"""Each number in the sentence of the asymptotics, as it is printed, against the terms."""

import re
from fractions import Fraction

import mpmath
import pytest
import sympy

import patlang
from patlang.algebra.formulas import formula as f
from patlang.algebra.sequences.leading_term import Asymptotics, Real

FAR = 1200
NOTE = re.compile(r"(\S+) is rounded from (?:(.*) times )?(the modulus of )?a root of (.*)")


def number(text, **values):
    return sympy.sympify(text).evalf(30, subs=values)


def cases(sentence):
    """Each formula, with the residue and the period at which it is claimed."""
    for case in sentence.removeprefix("a(n) ~ ").split(", "):
        formula, _, sizes = case.partition(" for ")
        named = {"": (0, 1), "even n": (0, 2), "odd n": (1, 2)}
        residue, period = named.get(sizes, map(int, re.findall(r"\d+", sizes)))
        yield formula, residue, period


def check_against_the_terms(statistic, family, kind):
    text = patlang.generating_function(statistic, family, kind=kind).asymptotics
    sentence, _, notes = text.partition(", where ")
    terms = [row.value for row in patlang.table(statistic, family, up_to=FAR, kind=kind).rows]
    for formula, residue, period in cases(sentence):
        start = FAR // (4 * period) - 1
        sizes = [residue + period * start * times for times in (1, 2, 4)]
        ratios = [float(terms[n] / number(formula, n=n)) for n in sizes]
        # The ratios, as a polynomial in 1/sqrt(n), at 0.
        powers = mpmath.matrix([[n ** (-i / 2) for i in range(3)] for n in sizes])
        assert float(mpmath.lu_solve(powers, ratios)[0]) == pytest.approx(1, abs=0.005), text
    for note in filter(None, map(NOTE.fullmatch, notes.split("; "))):
        decimal, factor, modulus, polynomial = note.groups()
        roots = sympy.Poly(sympy.sympify(polynomial)).nroots(maxsteps=500)
        scale = number(factor) if factor else 1
        values = [complex(scale * (abs(z) if modulus else z)) for z in roots]
        assert min(abs(value / float(decimal) - 1) for value in values) < 1e-5, text


@pytest.mark.parametrize(
    ("statistic", "family", "kind"),
    [
        ("U", "grand_dyck avoiding UUUU", "popularity"),
        ("U", "grand_dyck avoiding UUU", "popularity"),
        ("UD - U", "dyck avoiding UUUU", "popularity"),
        ("UUUU", "dyck", "avoidance"),
        ("UFD", "motzkin", "avoidance"),
        ("UD", "dispersed", "popularity"),
        ("returns", "schroeder", "popularity"),
        (None, "paths(U=2, D=-1)", "distribution"),
        (None, "paths(U=1, D=-1, end=any)", "distribution"),
        (None, "paths(U=1, D=-1, end=1)", "distribution"),
        (None, "dyck where height <= 5", "distribution"),
        ("B", "paths(A=0, B=0) avoiding BBB", "popularity"),
    ],
)
def test_the_asymptotics_fit_the_terms(statistic, family, kind):
    check_against_the_terms(statistic, family, kind)


def test_a_constant_over_gamma_of_three_halves():
    function = patlang.generating_function("U", "grand_dyck avoiding UUUU", kind="popularity")
    assert "2/sqrt(pi) times a root" in function.asymptotics


def test_the_parts_are_set_off_as_their_values_need():
    small = Real(f.negated(f.Constant("1.5e-7")), is_rounded=True)
    golden = Real(f.plus(f.Integer(1), f.Call("sqrt", (f.Integer(5),))), is_rounded=False)
    growth = Real(f.Constant("1.5e+12"), is_rounded=True, minimal=(1, 0, 0, -2), is_modulus=True)
    assert str(Asymptotics(growth, Fraction(-1), 3, {0: small, 2: golden})) == (
        "a(n) ~ -1.5e-7 * (1.5e+12)^n * n^(-1) for n = 0 mod 3, "
        "(1 + sqrt(5)) * (1.5e+12)^n * n^(-1) for n = 2 mod 3, "
        "where 1.5e+12 is rounded from the modulus of a root of 2*z^3 - 1; -1.5e-7 is rounded"
    )
