"""Eliminating unknowns from polynomials that vanish at the solution of a system.

Each new polynomial is a combination of earlier ones, less factors that are certainly not zero. So
it vanishes too, whichever pivots are chosen: the choice decides only how large it gets.
The method is Euclid's algorithm with pseudo-remainders, in one unknown after another.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import reduce
from math import prod
from typing import NamedTuple

from patlang.algebra.equations.nonzero import Witness
from patlang.algebra.equations.polynomials import CALL, AlgebraMeter, Polynomial, by_power


class UndecidedError(Exception):
    """Too much vanishes at the witness. A more precise one may do better."""


class Pivot(NamedTuple):
    """A polynomial that determines the generator `unknown`, and its coefficients in that one."""

    unknown: int
    polynomial: Polynomial
    parts: list[Polynomial]


class Shape(NamedTuple):
    """What a strategy knows of a possible pivot. The degrees are in the unknowns, added up."""

    terms: int
    degrees: int
    leading_terms: int
    leading_degrees: int
    growth: int


# Each ranks the pivots of one degree. None is best: one can take a thousand times another's work.
Strategy = Callable[[Shape], tuple[int, ...]]
STRATEGIES: tuple[Strategy, ...] = (
    lambda shape: (shape.terms, shape.leading_terms, shape.growth),
    lambda shape: (shape.degrees, shape.leading_degrees, shape.growth),
    lambda shape: (shape.leading_degrees, shape.terms, shape.growth),
    lambda shape: (shape.growth * shape.leading_terms * (1 + shape.leading_degrees) ** 2,),
)
# Beyond this many terms, a polynomial in several unknowns is not worth factoring in full.
_SMALL = 300


class Eliminator:
    def __init__(
        self, variables: int, witness: Witness, strategy: Strategy, meter: AlgebraMeter
    ) -> None:
        """The first `variables` generators of each ring are variables, the others unknowns."""
        self._variables = variables
        self._witness = witness
        self._strategy = strategy
        self._meter = meter

    def vanishing(self, polynomial: Polynomial) -> list[Polynomial]:
        """The factors of a vanishing polynomial that may be the ones to vanish.

        Those in a single unknown are irreducible.
        """
        factors = []
        for divisor in self._candidates(self._meter.divisors(polynomial)):
            degrees = [degree for degree in divisor.degrees()[self._variables :] if degree]
            # A divisor has no content in any generator, so one that is linear is irreducible.
            worth = 1 not in degrees and (len(degrees) == 1 or len(divisor) <= _SMALL)
            factors += self._meter.factors(divisor) if worth else [divisor]
        return self._candidates(factors)

    def _candidates(self, factors: list[Polynomial]) -> list[Polynomial]:
        *smaller, largest = sorted((p for p in factors if self._degrees(p)), key=len)
        kept = [factor for factor in smaller if not self._is_nonzero(factor)]
        return kept if kept and self._is_nonzero(largest) else [*kept, largest]

    def _is_nonzero(self, polynomial: Polynomial) -> bool:
        return self._witness.is_nonzero(polynomial, self._meter)

    def _degrees(self, polynomial: Polynomial) -> int:
        return int(sum(polynomial.degrees()[self._variables :]))

    def triangular(
        self, polynomials: Iterable[Polynomial], unknowns: Collection[int], tower: Sequence[Pivot]
    ) -> tuple[list[Pivot], list[Polynomial]]:
        """Pivots, each free of the unknowns of those before it, and what is free of them all.

        `tower` has the polynomials of the other unknowns, each in the earlier ones.
        """
        rest = self._reduced([], polynomials)
        pivots = []
        focus = unknowns
        while any(p.degrees()[index] for p in rest for index in unknowns):
            try:
                pivot = self._choice(rest, focus)
            except UndecidedError:
                # A leading coefficient may be zero in truth. Modulo the tower it is so in form.
                normal = [reduce(self.remainder, reversed(tower), p) for p in rest]
                if normal == rest:
                    raise
                rest, focus = self._reduced([], normal), unknowns
                continue
            others = [p for p in rest if p is not pivot.polynomial]
            free = [p for p in others if not p.degrees()[pivot.unknown]]
            bound = [p for p in others if p.degrees()[pivot.unknown]]
            rest = self._reduced(free, (self.remainder(p, pivot) for p in bound))
            if any(p.degrees()[pivot.unknown] for p in rest):
                # Euclid's algorithm goes on with this unknown.
                rest.append(pivot.polynomial)
                focus = [pivot.unknown]
            else:
                pivots.append(pivot)
                focus = unknowns
        return pivots, rest

    def remainder(self, polynomial: Polynomial, pivot: Pivot) -> Polynomial:
        """A multiple of `polynomial` less one of the pivot, of lower degree than the pivot."""
        times = self._meter.times
        degree = len(pivot.parts) - 1
        generator = polynomial.context().gen(pivot.unknown)
        while (own := polynomial.degrees()[pivot.unknown]) >= degree:
            top = polynomial // generator**own
            common = self._meter.gcd(top, pivot.parts[-1])
            multiple = top / common * generator ** (own - degree)
            scaled = times(polynomial, pivot.parts[-1] / common)
            polynomial = scaled - times(pivot.polynomial, multiple)
        return polynomial

    def _reduced(self, kept: list[Polynomial], new: Iterable[Polynomial]) -> list[Polynomial]:
        for polynomial in new:
            if not polynomial.is_zero():
                first, *others = self.vanishing(polynomial)
                essential = prod(others, start=first)
                if essential not in kept:
                    kept.append(essential)
        return kept

    def _choice(self, rest: list[Polynomial], unknowns: Collection[int]) -> Pivot:
        """The best pivot of least degree whose leading coefficient is certainly not zero."""
        self._meter.spend(CALL * len(rest) * len(unknowns))
        degrees = [p.degrees() for p in rest]
        options = []
        for index in unknowns:
            users = [(i, int(row[index])) for i, row in enumerate(degrees) if row[index]]
            for i, degree in users:
                own = rest[i]
                self._meter.spend(CALL * len(unknowns) + 5 * len(own))
                leading = own // own.context().gen(index) ** degree
                growth = sum(len(rest[j]) * len(own) ** power for j, power in users if j != i)
                sizes = len(own), self._degrees(own), len(leading), self._degrees(leading)
                options.append((degree, self._strategy(Shape(*sizes, growth)), i, index))
        for _, _, i, index in sorted(options):
            parts = by_power(rest[i], index)
            if self._is_nonzero(parts[-1]):
                return Pivot(index, rest[i], parts)
            if len(unknowns) == 1:
                break
        raise UndecidedError
