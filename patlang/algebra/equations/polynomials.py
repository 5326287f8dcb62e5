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
_STEPS_PER_UNIT = 2_500
# What one call from Python costs, in steps.
STEPS_PER_CALL = 150
# FLINT packs a product of more steps than this, if it is dense, into one of long integers. That
# costs so many steps for each place in the box that the product's degrees span.
_PACKED_FROM = 10_000
_STEPS_PER_PLACE = 40
# Memory is bounded as well as time. For each unit of the limit, a product may have so many places
# while it is worked out, and so many terms in the end.
_PLACES_PER_UNIT = 100
_TERMS_PER_UNIT = 5
# What one pass over one term costs in each of these algorithms, in steps.
_GCD_STEPS = 4
_SQUARE_FREE_STEPS = 15
_FACTOR_STEPS = 40
# They make about one pass for each degree, up to so many; and so many if they find no factor.
_MOST_PASSES = 300
_FEW_PASSES = 10
# Square factors of an integer are sought among the primes of up to so many bits.
_SMALL_PRIME_BITS = 16


def ring(names: Iterable[str]) -> fmpz_mpoly_ctx:
    """The ring of integer polynomials in these generators, in lexicographic order."""
    return fmpz_mpoly_ctx.get(tuple(names), "lex")


def coefficients(polynomial: Polynomial) -> Coefficients:
    """The terms of a polynomial, as Python's integers."""
    return {tuple(map(int, powers)): int(coefficient) for powers, coefficient in polynomial.terms()}


def clear_denominators(
    context: fmpz_mpoly_ctx, terms: Coefficients
) -> tuple[Polynomial, Polynomial]:
    """A Laurent polynomial as a numerator and a monomial denominator.

    For example, x + 1/t gives (x t + 1, t). Generators that `terms` leaves out at the end have the
    exponent zero.
    """
    lowest = [min(0, *column) for column in zip(*terms, strict=True)]
    padding = [0] * (context.nvars() - len(lowest))
    numerator = {
        (
            *(power - least for power, least in zip(powers, lowest, strict=True)),
            *padding,
        ): coefficient
        for powers, coefficient in terms.items()
    }
    return context.from_dict(numerator), context.term(1, [-power for power in lowest] + padding)


def by_power(polynomial: Polynomial, index: int) -> list[Polynomial]:
    """The coefficients of the powers 0, 1, 2... of one generator. Zero has none."""
    generator = polynomial.context().gens()[index]
    parts = []
    while not polynomial.is_zero():
        polynomial, part = divmod(polynomial, generator)
        parts.append(part)
    return parts


def irreducible_factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """The irreducible factors that are not constants, with their multiplicities."""
    context = polynomial.context()
    try:
        _, factors = polynomial.factor()
        return factors
    except OverflowError:
        # python-flint 0.9 sorts integer factors by machine words. Its rational ones are primitive.
        rational = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.get(context.names(), "lex"))
        _, rational_factors = rational.factor()
        return [
            (
                context.from_dict(
                    {powers: coefficient.p for powers, coefficient in factor.terms()}
                ),
                multiplicity,
            )
            for factor, multiplicity in rational_factors
        ]


def square_part(polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
    """(a, b) with a^2 b = `polynomial`, and b without square factors."""
    content, factors = polynomial.factor_squarefree()
    outside = polynomial.context().constant(1)
    primes = [
        (outside * prime, power) for prime, power in fmpz(content).factor_smooth(_SMALL_PRIME_BITS)
    ]
    for factor, power in factors + primes:
        outside *= factor ** (power // 2)
    return outside, polynomial / outside**2


def _coefficient_words(polynomial: Polynomial) -> int:
    """About how many machine words a coefficient takes."""
    count = len(polynomial)
    sample = (0, count // 2, count - 1) if count else ()
    return 1 + max((polynomial.coefficient(i).bit_length() for i in sample), default=0) // 64


def _height_bits(polynomial: Polynomial) -> int:
    """The bits of the largest coefficient."""
    return max(abs(coefficient).bit_length() for coefficient in polynomial.coeffs())


class remember_outcome(Generic[_Subject, _Result]):
    """A decorator that remembers the outcome of costly algebra: its result, or its `LimitError`.

    Work that stopped at the limit is tried again only with a greater effort.
    """

    def __init__(self, work: Callable[[_Subject, Limits], _Result]) -> None:
        self._work = work
        # For each subject and limits, the outcome of each effort that has been tried.
        self._tries: Callable[[_Subject, Limits], dict[int, _Result | LimitError]]
        self._tries = lru_cache(maxsize=64)(lambda subject, limits: {})

    def __call__(self, subject: _Subject, limits: Limits, effort: int | None = None) -> _Result:
        """The result for `subject`. An `effort` lowers the limit for work that is still to do."""
        # The limit on tables has no bearing on algebra, and callers often lower it.
        outcomes = self._tries(subject, replace(limits, cells=1))
        effort = min(effort, limits.algebra) if effort else limits.algebra
        greatest = max(outcomes, default=0)
        is_solved = greatest > 0 and not isinstance(outcomes[greatest], LimitError)
        if greatest < effort and not is_solved:
            try:
                outcomes[effort] = self._work(subject, replace(limits, algebra=effort))
            except LimitError as error:
                outcomes[effort] = error.with_traceback(None)
            greatest = effort
        outcome = outcomes[greatest]
        if isinstance(outcome, LimitError):
            raise LimitError(*outcome.args)
        return outcome


class AlgebraMeter(Meter):
    """The meter for the limit `algebra`, with the operations that are charged to it.

    Each is priced by the sizes of its operands, in the steps of `_STEPS_PER_UNIT`.
    """

    def __init__(self, limits: Limits, what: str, share: int = 1) -> None:
        """Allow one part in `share` of the limit. `what` says what is too large."""
        super().__init__(limits, "algebra", what, _STEPS_PER_UNIT)
        self.allowed //= share

    def with_full_allowance(self) -> AlgebraMeter:
        """A whole allowance, for a last step that is sure to succeed if it can be paid for."""
        return AlgebraMeter(self.limits, self._what)

    def times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """The product, which is refused if it would take too much time or memory."""
        steps = len(a) * len(b)
        if steps > _PACKED_FROM:
            box = prod(int(i + j + 1) for i, j in zip(a.degrees(), b.degrees(), strict=True))
            self.require(min(steps, box) <= _PLACES_PER_UNIT * self.limits.algebra)
            steps = min(2 * steps, _STEPS_PER_PLACE * box)
        words = _coefficient_words(a) + _coefficient_words(b) - 1
        self.spend(STEPS_PER_CALL + steps * words * words.bit_length())
        product = a * b
        self.require(len(product) <= _TERMS_PER_UNIT * self.limits.algebra)
        return product

    def evaluate_homogeneous(
        self, parts: Sequence[Polynomial], top: Polynomial, bottom: Polynomial
    ) -> Polynomial:
        """The polynomial with coefficients `parts` at top/bottom, times bottom to its degree."""
        total, scale = parts[-1], bottom.context().constant(1)
        for part in reversed(parts[:-1]):
            scale = self.times(scale, bottom)
            total = self.times(total, top) + self.times(part, scale)
        return total

    def gcd(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """The greatest common divisor. Most of the charge is refunded if it is a monomial."""
        if min(len(a), len(b)) < 2:
            return a.gcd(b)
        refundable = self._charge_passes(_GCD_STEPS, a, b)
        common = a.gcd(b)
        if len(common) == 1:
            self.refund(refundable)
        return common

    def resultant(self, a: Polynomial, b: Polynomial) -> Polynomial:
        """The resultant in generator 0. It is charged by bounds on its degrees and its digits."""
        m, *degrees_of_a = a.degrees()
        n, *degrees_of_b = b.degrees()
        box = prod(int(1 + n * i + m * j) for i, j in zip(degrees_of_a, degrees_of_b, strict=True))
        bits = _height_bits(a) * n + _height_bits(b) * m
        # With a statistic, most of that box stays empty.
        has_statistic = sum(degree > 0 for degree in degrees_of_a) >= 2
        density = 1 if has_statistic else 5
        self.spend(STEPS_PER_CALL + int(density * box * m * n * (m + n) * (1 + bits // 64) // 2))
        return a.resultant(b, 0)

    def squarefree_factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """Coprime polynomials without square factors, whose product has the same zeros."""
        refundable = self._charge_passes(_SQUARE_FREE_STEPS, polynomial)
        _, factorisation = polynomial.factor_squarefree()
        divisors = [divisor for divisor, _ in factorisation]
        if any(len(divisor) == len(polynomial) for divisor in divisors):
            self.refund(refundable)
        return divisors

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """The irreducible factors that are not constants."""
        self._charge_passes(_FACTOR_STEPS, polynomial)
        return [factor for factor, _ in irreducible_factors(polynomial)]

    def _charge_passes(self, weight: int, *polynomials: Polynomial) -> int:
        """Charge for an algorithm that interpolates, and so passes over each term many times.

        Returns what to give back if there is no factor to find, which a few passes show.
        """
        all_passes = first_passes = 0
        for polynomial in polynomials:
            degree = max(0, int(sum(polynomial.degrees())))
            size = len(polynomial) * (1 + _coefficient_words(polynomial) // 4)
            all_passes += weight * (size * min(degree, _MOST_PASSES) + degree**2 // 4)
            first_passes += weight * size * min(degree, _FEW_PASSES)
        self.spend(STEPS_PER_CALL + all_passes)
        return all_passes - first_passes
