"""Recurrences as operators: guessing a short one, and proving one from another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from math import gcd, isqrt
from operator import mul

from flint import fmpz_mat, fmpz_poly

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial
from patlang.algebra.sequences.guess import PRIME, SPARE, first_relation
from patlang.algebra.sequences.recurrence import RING, Recurrence, past_roots
from patlang.support.limits import Limits

# In the steps of an `AlgebraMeter`: to make one entry of a matrix, and to multiply two short terms.
_ENTRY, _PRODUCT = 200, 50
_N = RING.gen(3)
# The search for a recurrence of lower order than a proved one uses so many terms.
_TERMS = 160
# A higher order leaves the few hundred terms too little room for the degrees of the coefficients.
_MAX_ORDER = 12


def guess_recurrence(
    terms: Sequence[int], limits: Limits, below: int | None = None
) -> tuple[Recurrence, int] | None:
    """The recurrence of least order, `below` a bound, that fits; and how many terms are spare.

    a(0) is left out, since the empty object is so often an exception.
    """
    meter = AlgebraMeter(limits, "there are too many terms to guess a recurrence from")
    places = [n for n, value in enumerate(terms) if value]
    period = gcd(*(n - places[0] for n in places)) or 1
    for order in range(period, min(below or len(terms), period * _MAX_ORDER + 1), period):
        # The zeros between the terms of a series in x^period are no evidence.
        rows = [n for n in range(order + 1, len(terms)) if any(terms[n - order : n + 1 : period])]
        shifts = range(0, order + 1, period)
        powers = (min(len(rows), isqrt(limits.algebra)) - SPARE + 1) // len(shifts)
        if powers < 1:
            return None
        shape = list(product(range(powers), shifts))
        meter.spend(len(shape) * len(rows) * (len(shape) + _ENTRY))
        scales = [[pow(n, k, PRIME) for n in rows] for k in range(powers)]
        moved = {i: [terms[n - i] % PRIME for n in rows] for i in shifts}
        if used := first_relation([list(map(mul, scales[k], moved[i])) for k, i in shape]):
            kept = [shape[j] for j in used]
            basis, nullity = fmpz_mat(
                [[n**k * terms[n - i] for k, i in kept] for n in rows]
            ).nullspace()
            found = [_N * 0] * (order + 1)
            for row, (k, i) in enumerate(kept):
                found[i] += basis[row, 0] * _N**k
            if nullity and found[0] and found[-1]:
                guessed = Recurrence.of(found, order + 1, meter)
                if guessed.start + SPARE <= len(terms):
                    return earliest(guessed, terms), len(rows) - used[-1]
    return None


def earliest(recurrence: Recurrence, terms: Sequence[int]) -> Recurrence:
    """With its start moved down for as long as the terms allow."""
    own, start = recurrence.polynomials, recurrence.start
    while start > recurrence.order and own[0](0, 0, 0, start - 1) and _holds(own, terms, start - 1):
        start -= 1
    return Recurrence(recurrence.coefficients, start, start)


def lowered(known: Recurrence, terms: Callable[[int], list[int]], limits: Limits) -> Recurrence:
    """A recurrence of lower order if one can be guessed and then proved, or else the same.

    `known` holds for the sequence whose first `terms` are given, and has no t.
    """
    if (found := guess_recurrence(terms(_TERMS), limits, known.order)) is None:
        return known
    short, own = found[0], found[0].polynomials
    meter = AlgebraMeter(limits, "the recurrence is too large to divide")
    if (stop := _divides(short, known, meter)) is None:
        return known
    meter.spend(stop**2 * len(own))
    values = terms(max(stop, short.start + known.order))
    holds = all(_holds(own, values, n) for n in range(short.start, len(values)))
    return short if holds else known


def _divides(short: Recurrence, known: Recurrence, meter: AlgebraMeter) -> int | None:
    """If `short` is a right factor of `known`, an n from which on it holds if it did just before.

    Division gives known = Q short, so what `short` leaves of the sequence satisfies Q. The only
    denominators in Q are shifts of the last coefficient of `short`, and its leading coefficient is
    that of `known` over that of `short`.
    """
    rest, divisor = ([fmpz_poly(list(sum(t, ()))) for t in r.coefficients] for r in (known, short))
    scale, stop = fmpz_poly([1]), known.start
    for back in reversed(range(len(rest) - short.order)):
        *shifted, last = (p(fmpz_poly([-back, 1])) for p in divisor)
        # Only the coefficients from `back` on have been multiplied by `scale` so far.
        rest[back] *= scale
        removed, scale = rest.pop(), scale * last
        meter.spend(len(divisor) * len(removed) * (_PRODUCT + removed.height_bits() // 2))
        for i, p in enumerate(shifted, back):
            rest[i] = rest[i] * last - removed * p
    stop = max(stop, past_roots(short.polynomials[-1]) + known.order - short.order)
    return None if any(rest) else stop


def _holds(polynomials: list[Polynomial], terms: Sequence[int], n: int) -> bool:
    return not sum(p(0, 0, 0, n) * terms[n - i] for i, p in enumerate(polynomials))
