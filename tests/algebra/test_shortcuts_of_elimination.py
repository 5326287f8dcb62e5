"""Products of roots, short forms and characteristic polynomials, against direct algebra."""

from itertools import combinations
from math import prod

import pytest
from flint import fmpz_mpoly_ctx
from hypothesis import given
from hypothesis import strategies as st

from patlang.algebra.equations.polynomials import AlgebraMeter, by_power
from patlang.algebra.equations.quotients import Quotient
from patlang.algebra.equations.shortcuts import (
    characteristic_polynomial,
    is_root,
    polynomial_of_root_products,
    shorten_modulo,
)
from patlang.support.limits import Limits

CONTEXT = fmpz_mpoly_ctx.get(("G", "x", "t"), "lex")
G, X, T = CONTEXT.gens()


@given(st.lists(st.integers(-5, 5).filter(bool), min_size=1, max_size=6), st.data())
def test_products_of_roots(roots, data):
    count = data.draw(st.integers(1, len(roots)))
    lead = 2 + X
    old = lead * prod(G - root for root in roots)
    new = prod(G - lead * prod(-r for r in chosen) for chosen in combinations(roots, count))
    parts = [old // G**i % G for i in range(len(roots) + 1)]
    assert (
        sum(
            p * G**i
            for i, p in enumerate(
                polynomial_of_root_products(parts, count, AlgebraMeter(Limits(), ""))
            )
        )
        == new
    )


@pytest.mark.parametrize("hidden", [G + T, 2**40 * G + X**20, G * X**40 + 3**80 * T])
def test_a_short_form_has_the_same_value_even_if_its_digits_mislead(hidden):
    modulus = X * G**3 + T * G - 1
    meter = AlgebraMeter(Limits(), "")
    junk = (G + X) ** 3
    fraction = Quotient(meter, hidden * junk + modulus, modulus.derivative(0) * junk - X * modulus)
    short = shorten_modulo(fraction, modulus)
    assert not Quotient(meter, short.top * fraction.bottom - fraction.top * short.bottom).modulo(
        modulus
    )
    assert short.top in (hidden, -hidden, fraction.top)


@pytest.mark.parametrize("lead", [1, -1, 2, "x"])
def test_a_characteristic_polynomial_divides_the_resultant_and_is_checked(lead):
    z, goal, x = fmpz_mpoly_ctx.get(("z", "G", "x"), "lex").gens()
    modulus = (x if lead == "x" else lead) * z**3 + (1 + x) * z - 1
    fraction = Quotient(AlgebraMeter(Limits(), ""), z**2 + 3 * x, 1 - x * z)
    polynomial = characteristic_polynomial(fraction, modulus)
    assert polynomial.degrees()[1] == 3
    assert not modulus.resultant(fraction.bottom * goal - fraction.top, 0) % polynomial
    assert not is_root(fraction, by_power(polynomial + x**40, 1), modulus)


def test_digits_that_mislead_give_no_wrong_equation():
    z, goal, x = fmpz_mpoly_ctx.get(("z", "G", "x"), "lex").gens()
    fraction = Quotient(AlgebraMeter(Limits(), ""), z)
    # At the first x that is tried, this is also z^2 - 2x.
    assert characteristic_polynomial(fraction, z**2 - x - (2**127 - 1)) == goal**2 - x - (
        2**127 - 1
    )


def test_a_characteristic_polynomial_in_two_variables():
    z, goal, x, t = fmpz_mpoly_ctx.get(("z", "G", "x", "t"), "lex").gens()
    modulus = (x - t) * z**3 + (1 + x * t) * z - x
    fraction = Quotient(AlgebraMeter(Limits(), ""), z**2 + 3 * t, 1 - x * z)
    polynomial = characteristic_polynomial(fraction, modulus)
    assert polynomial.degrees()[1] == 3
    assert not modulus.resultant(fraction.bottom * goal - fraction.top, 0) % polynomial
    assert not is_root(fraction, by_power(polynomial + t**9, 1), modulus)
