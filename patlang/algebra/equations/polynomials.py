"""Polynomials over the integers, with every costly operation charged to a meter beforehand."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import prod
from typing import Generic, TypeVar

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from patlang.algebra.equations.system import Coefficients
from patlang.support.errors import LimitError
from patlang.support.limits import Limits
from patlang.support.meter import Meter

Polynomial = fmpz_mpoly
_Subject = TypeVar("_Subject", bound=Hashable)
_Result = TypeVar("_Result")

# A step is about one product of two small terms: a few nanoseconds. Each unit of the limit
# `algebra` buys this many. The factors in all the charges are rough ratios of time to that step.
_STEPS = 2_500
# What one call from Python costs, in steps.
CALL = 150
# FLINT packs a product of more steps than this, if it is dense, into one of long integers. That
# costs so many steps for each place in the box that the product's degrees span.
_PACKED_FROM, _STEPS_PER_PLACE = 10_000, 40
# Memory is bounded as well as time. For each unit of the limit, a product may have so many places
# while it is worked out, and so many terms in the end.
_PLACES, _TERMS = 100, 5
# What one pass over one term costs in each of these algorithms, in steps.
_GCD, _SQUARE_FREE, _FACTOR = 4, 15, 40
# They make about one pass for each degree, up to so many; and so many if they find no factor.
_MOST_PASSES, _FEW_PASSES = 300, 10


def ring(names: Iterable[str]) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(tuple(names), "lex")


def coefficients(polynomial: Polynomial) -> Coefficients:
    return {tuple(map(int, powers)): int(value) for powers, value in polynomial.terms()}


def cleared(context: fmpz_mpoly_ctx, terms: Coefficients) -> tuple[Polynomial, Polynomial]:
    """A Laurent polynomial as a polynomial over a monomial. Missing last exponents are zero."""
    low = [min(0, *column) for column in zip(*terms, strict=True)]
    rest = [0] * (context.nvars() - len(low))
    shifted = {
        (*(a - b for a, b in zip(powers, low, strict=True)), *rest): value
        for powers, value in terms.items()
    }
    return context.from_dict(shifted), context.term(1, [-power for power in low] + rest)


def by_power(polynomial: Polynomial, index: int) -> list[Polynomial]:
    """The coefficients of the powers 0, 1, 2... of one generator. Zero has none."""
    generator = polynomial.context().gens()[index]
    parts = []
    while not polynomial.is_zero():
        polynomial, part = divmod(polynomial, generator)
        parts.append(part)
    return parts


def factored(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """The irreducible factors that are not constants, with their multiplicities."""
    context = polynomial.context()
    try:
        return polynomial.factor()[1]
    except OverflowError:
        # python-flint 0.9 sorts integer factors by machine words. Its rational ones are primitive.
        rational = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.get(context.names(), "lex"))
        return [
            (context.from_dict({key: c.p for key, c in factor.terms()}), times)
            for factor, times in rational.factor()[1]
        ]


def square_part(polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
    """(a, b) with a^2 b = `polynomial`, and b without square factors."""
    content, factors = polynomial.factor_squarefree()
    outside = polynomial.context().constant(1)
    primes = [(outside * prime, power) for prime, power in fmpz(content).factor_smooth(16)]
    for factor, power in factors + primes:
        outside *= factor ** (power // 2)
    return outside, polynomial / outside**2


def _words(polynomial: Polynomial) -> int:
    """About how many machine words a coefficient takes."""
    count = len(polynomial)
    sample = (0, count // 2, count - 1) if count else ()
    return 1 + max((polynomial.coefficient(i).bit_length() for i in sample), default=0) // 64


class once(Generic[_Subject, _Result]):
    """Costly algebra that is not done again, whether it ended in a result or at the limit."""

    def __init__(self, work: Callable[[_Subject, Limits], _Result]) -> None:
        self._work = work
        self._tries: Callable[[_Subject, Limits], dict[int, _Result | LimitError]]
        self._tries = lru_cache(maxsize=64)(lambda subject, limits: {})

    def __call__(self, subject: _Subject, limits: Limits, effort: int | None = None) -> _Result:
        """With an `effort`, work that is still to do stops at that lower value of the limit."""
        tries, effort = self._tries(subject, limits), min(effort or limits.algebra, limits.algebra)
        best = max(tries, default=0)
        if best < effort and (not best or isinstance(tries[best], LimitError)):
            try:
                tries[best := effort] = self._work(subject, replace(limits, algebra=effort))
            except LimitError as error:
                tries[best := effort] = error.with_traceback(None)
        if isinstance(outcome := tries[best], LimitError):
            raise LimitError(*outcome.args)
        return outcome


class AlgebraMeter(Meter):
    """The meter for the limit `algebra`, with the operations that are charged to it.

    Each is priced by the sizes of its operands, in the steps of `_STEPS`.
    """

    def __init__(self, limits: Limits, what: str, share: int = 1) -> None:
        """One part in `share` of what the limits allow. `what` says what is too large."""
        super().__init__(limits, "algebra", what, _STEPS)
        self.allowed //= share

    def renewed(self) -> AlgebraMeter:
        """A whole allowance, for a last step that is sure to succeed if it can be paid for."""
        return AlgebraMeter(self.limits, self._what)

    def times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        steps = len(a) * len(b)
        if steps > _PACKED_FROM:
            box = prod(int(i + j + 1) for i, j in zip(a.degrees(), b.degrees(), strict=True))
            self.require(min(steps, box) <= _PLACES * self.limits.algebra)
            steps = min(2 * steps, _STEPS_PER_PLACE * box)
        words = _words(a) + _words(b) - 1
        self.spend(CALL + steps * words * words.bit_length())
        product = a * b
        self.require(len(product) <= _TERMS * self.limits.algebra)
        return product

    def homogeneous(
        self, parts: Sequence[Polynomial], top: Polynomial, bottom: Polynomial
    ) -> Polynomial:
        """The polynomial with coefficients `parts` at top/bottom, times bottom to its degree."""
        total, scale = parts[-1], bottom.context().constant(1)
        for part in reversed(parts[:-1]):
            scale = self.times(scale, bottom)
            total = self.times(total, top) + self.times(part, scale)
        return total

    def gcd(self, a: Polynomial, b: Polynomial) -> Polynomial:
        if min(len(a), len(b)) < 2:
            return a.gcd(b)
        paid = self._admit(_GCD, a, b)
        common = a.gcd(b)
        if len(common) == 1:
            self.refund(paid)
        return common

    def resultant(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """In generator 0. It is charged by bounds on the degrees and the digits of the result."""
        (d, *these), (e, *those) = a.degrees(), b.degrees()
        box = prod(int(1 + e * i + d * j) for i, j in zip(these, those, strict=True))
        bits = sum(max(abs(c).bit_length() for c in p.coeffs()) * n for p, n in ((a, e), (b, d)))
        # With a statistic, most of that box stays empty.
        share = 5 if sum(degree > 0 for degree in these) < 2 else 1
        self.spend(CALL + int(share * box * d * e * (d + e) * (1 + bits // 64) // 2))
        return a.resultant(b, 0)

    def divisors(self, polynomial: Polynomial) -> list[Polynomial]:
        """Coprime polynomials without square factors, whose product has the same zeros."""
        paid = self._admit(_SQUARE_FREE, polynomial)
        divisors = [divisor for divisor, _ in polynomial.factor_squarefree()[1]]
        if any(len(divisor) == len(polynomial) for divisor in divisors):
            self.refund(paid)
        return divisors

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """The irreducible factors that are not constants."""
        self._admit(_FACTOR, polynomial)
        return [factor for factor, _ in factored(polynomial)]

    def _admit(self, weight: int, *polynomials: Polynomial) -> int:
        """Charge for an algorithm that interpolates, and so passes over each term many times.

        Returns what to give back if there is no factor to find, which a few passes show.
        """
        whole = first = 0
        for polynomial in polynomials:
            degree = max(0, int(sum(polynomial.degrees())))
            size = len(polynomial) * (1 + _words(polynomial) // 4)
            whole += weight * (size * min(degree, _MOST_PASSES) + degree**2 // 4)
            first += weight * size * min(degree, _FEW_PASSES)
        self.spend(CALL + whole)
        return whole - first
