"""Guessed recurrences, and those of lower order than a proved one."""

from math import comb, factorial

import pytest

from patlang.algebra.equations.polynomials import AlgebraMeter
from patlang.algebra.sequences.operators import guess_recurrence, lower_order
from patlang.algebra.sequences.recurrence import RECURRENCE_RING, Recurrence
from patlang.support.limits import Limits

LIMITS = Limits()
N = RECURRENCE_RING.gen(3)


def rule(*polynomials, start=0):
    return Recurrence.of([p + 0 * N for p in polynomials], start, AlgebraMeter(LIMITS, ""))


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (factorial, "a(n) = n*a(n - 1)"),
        (lambda n: comb(2 * n, n) ** 2, "n^2*a(n) = (16*n^2 - 16*n + 4)*a(n - 1)"),
        (lambda n: 0 if n % 2 else factorial(n // 2), "2*a(n) = n*a(n - 2)"),
        (lambda n: n**n, None),
        (lambda n: factorial(n) + (1 if n == 39 else 0), None),
        (lambda n: factorial(n) + (2**62 - 57 if n == 39 else 0), None),
        (lambda n: 0 if n % 8 else n**n, None),
    ],
)
def test_a_guess_needs_spare_terms(term, expected):
    guessed = guess_recurrence([term(n) for n in range(40)], LIMITS)
    if expected is None:
        assert guessed is None
    else:
        recurrence, spare = guessed
        assert str(recurrence) == expected
        assert 10 <= spare < 40


def test_a_shorter_recurrence_is_taken_only_if_it_is_proved():
    def shortest(known, term):
        return lower_order(known, lambda count: [term(n) for n in range(count)], LIMITS)

    assert shortest(rule(1, -5, 6), lambda n: 2**n).order == 1
    # These agree with 2^n on all the terms that the guess sees.
    late = rule(1, -5, 6, start=202)
    assert shortest(late, lambda n: 2**n + (3**n if n >= 200 else 0)) == late
    late = rule(1, -6, 9, start=202)
    assert shortest(late, lambda n: 2**n if n < 202 else (5 * n - 1007) * 3 ** (n - 202)) == late
