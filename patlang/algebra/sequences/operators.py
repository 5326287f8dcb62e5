"""Recurrences as operators: guessing a short one, and proving one from another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from math import isqrt
from operator import mul

from flint import fmpz_mat, fmpz_poly

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial
from patlang.algebra.sequences.guess import PRIME, SPARE_TERMS, first_relation, period_of
from patlang.algebra.sequences.recurrence import RECURRENCE_RING, Recurrence, past_integer_roots
from patlang.support.limits import Limits

# In the steps of an `AlgebraMeter`: to make one entry of a matrix, and to multiply two short terms.
_STEPS_PER_ENTRY = 200
_STEPS_PER_PRODUCT = 50
_N = RECURRENCE_RING.gen(3)
# The search for a recurrence of lower order than a proved one uses so many terms.
_TERMS_TO_GUESS_FROM = 160
# A higher order leaves the few hundred terms too little room for the degrees of the coefficients.
_MAX_ORDER = 12


def guess_recurrence(
    terms: Sequence[int], limits: Limits, below: int | None = None
) -> tuple[Recurrence, int] | None:
    """The recurrence of least order, `below` a bound, that fits; and how many terms are spare.

    a(0) is left out, since the empty object is so often an exception. Which products n^k a(n - i)
    it needs is found modulo a prime, and their weights are then an exact nullspace.
    """
    meter = AlgebraMeter(limits, "there are too many terms to guess a recurrence from")
    period = period_of([n for n, term in enumerate(terms) if term])
    order_bound = min(below if below else len(terms), period * _MAX_ORDER + 1)
    for order in range(period, order_bound, period):
        # The zeros between the terms of a series in x^period are no evidence.
        sizes = [n for n in range(order + 1, len(terms)) if any(terms[n - order : n + 1 : period])]
        shifts = range(0, order + 1, period)
        powers = (min(len(sizes), isqrt(limits.algebra)) - SPARE_TERMS + 1) // len(shifts)
        if powers < 1:
            return None
        # Each (k, i) stands for n^k a(n - i).
        columns = list(product(range(powers), shifts))
        meter.spend(len(columns) * len(sizes) * (len(columns) + _STEPS_PER_ENTRY))
        scales = [[pow(n, k, PRIME) for n in sizes] for k in range(powers)]
        earlier = {i: [terms[n - i] % PRIME for n in sizes] for i in shifts}
        used = first_relation([list(map(mul, scales[k], earlier[i])) for k, i in columns])
        if not used:
            continue
        polynomials = _fit_exactly(terms, sizes, [columns[j] for j in used], order)
        if polynomials is not None:
            guessed = Recurrence.of(polynomials, order + 1, meter)
            if guessed.start + SPARE_TERMS <= len(terms):
                return with_earliest_start(guessed, terms), len(sizes) - used[-1]
    return None


def _fit_exactly(
    terms: Sequence[int], sizes: list[int], columns: list[tuple[int, int]], order: int
) -> list[Polynomial] | None:
    """The coefficients of a recurrence of just this order in the `columns`, if one fits."""
    matrix = fmpz_mat([[n**k * terms[n - i] for k, i in columns] for n in sizes])
    basis, nullity = matrix.nullspace()
    polynomials = [_N * 0] * (order + 1)
    for row, (k, i) in enumerate(columns):
        polynomials[i] += basis[row, 0] * _N**k
    return polynomials if nullity and polynomials[0] and polynomials[-1] else None


def with_earliest_start(recurrence: Recurrence, terms: Sequence[int]) -> Recurrence:
    """The recurrence with its start moved down for as long as the terms allow."""
    polynomials = recurrence.polynomials
    start = recurrence.start
    while start > recurrence.order:
        lead = polynomials[0](0, 0, 0, start - 1)
        if lead == 0 or not _holds(polynomials, terms, start - 1):
            break
        start -= 1
    return Recurrence(recurrence.coefficients, start, start)


def lower_order(known: Recurrence, terms: Callable[[int], list[int]], limits: Limits) -> Recurrence:
    """A recurrence of lower order if one can be guessed and then proved, or else the same.

    `known` holds for the sequence whose first `terms` are given, and has no t.
    """
    guessed = guess_recurrence(terms(_TERMS_TO_GUESS_FROM), limits, known.order)
    if guessed is None:
        return known
    short, _ = guessed
    polynomials = short.polynomials
    meter = AlgebraMeter(limits, "the recurrence is too large to divide")
    stop = _induction_start(short, known, meter)
    if stop is None:
        return known
    meter.spend(stop**2 * len(polynomials))
    first_terms = terms(max(stop, short.start + known.order))
    holds = all(_holds(polynomials, first_terms, n) for n in range(short.start, len(first_terms)))
    return short if holds else known


def _induction_start(short: Recurrence, known: Recurrence, meter: AlgebraMeter) -> int | None:
    """If `short` is a right factor of `known`, an n from which on it holds if it did just before.

    Division gives known = Q short, so what `short` leaves of the sequence satisfies Q. The only
    denominators in Q are shifts of the last coefficient of `short`, and its leading coefficient is
    that of `known` over that of `short`.
    """
    rest = _coefficients_in_n(known)
    divisor = _coefficients_in_n(short)
    scale = fmpz_poly([1])
    for back in reversed(range(len(rest) - short.order)):
        *shifted, last = (coefficient(fmpz_poly([-back, 1])) for coefficient in divisor)
        # Only the coefficients from `back` on have been multiplied by `scale` so far.
        rest[back] *= scale
        removed = rest.pop()
        scale = scale * last
        meter.spend(len(divisor) * len(removed) * (_STEPS_PER_PRODUCT + removed.height_bits() // 2))
        for i, coefficient in enumerate(shifted, back):
            rest[i] = rest[i] * last - removed * coefficient
    if any(rest):
        return None
    return max(known.start, past_integer_roots(short.polynomials[-1]) + known.order - short.order)


def _coefficients_in_n(recurrence: Recurrence) -> list[fmpz_poly]:
    """The coefficients of a recurrence without t, each of whose grids has at most one row."""
    return [fmpz_poly(list(sum(grid, ()))) for grid in recurrence.coefficients]


def _holds(polynomials: list[Polynomial], terms: Sequence[int], n: int) -> bool:
    """Whether the recurrence with these coefficients holds at n."""
    return not sum(
        polynomial(0, 0, 0, n) * terms[n - i] for i, polynomial in enumerate(polynomials)
    )
