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

from patlang.algebra.equations.nonzero import PadicImage
from patlang.algebra.equations.polynomials import STEPS_PER_CALL, AlgebraMeter, Polynomial, by_power


class UndecidedError(Exception):
    """Too much vanishes in the p-adic image. A more precise one may do better."""


class Pivot(NamedTuple):
    """A polynomial that determines the generator `unknown`, and its coefficients in that one."""

    unknown: int
    polynomial: Polynomial
    parts: list[Polynomial]


class PivotCost(NamedTuple):
    """What a strategy knows of a possible pivot. The degrees are in the unknowns, added up."""

    terms: int
    degrees: int
    leading_terms: int
    leading_degrees: int
    growth: int  # An estimate of the terms of the other polynomials, once it has reduced them.


# Each ranks the pivots of one degree. None is best: one can take a thousand times another's work.
PivotStrategy = Callable[[PivotCost], tuple[int, ...]]
PIVOT_STRATEGIES: tuple[PivotStrategy, ...] = (
    lambda cost: (cost.terms, cost.leading_terms, cost.growth),
    lambda cost: (cost.degrees, cost.leading_degrees, cost.growth),
    lambda cost: (cost.leading_degrees, cost.terms, cost.growth),
    lambda cost: (cost.growth * cost.leading_terms * (1 + cost.leading_degrees) ** 2,),
)
# Beyond this many terms, a polynomial in several unknowns is not worth factoring in full.
_MAX_TERMS_TO_FACTOR = 300


class Eliminator:
    """Elimination among polynomials that vanish at the solution of one system."""

    def __init__(
        self, variables: int, image: PadicImage, strategy: PivotStrategy, meter: AlgebraMeter
    ) -> None:
        """The first `variables` generators of each ring are variables, the others unknowns."""
        self._variable_count = variables
        self._image = image
        self._strategy = strategy
        self._meter = meter

    def vanishing_factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """The factors of a vanishing polynomial that may be the ones to vanish.

        Those in a single unknown are irreducible.
        """
        factors = []
        for divisor in self._drop_nonzero(self._meter.squarefree_factors(polynomial)):
            degrees = [degree for degree in divisor.degrees()[self._variable_count :] if degree]
            # A divisor has no content in any generator, so one that is linear is irreducible.
            is_irreducible = 1 in degrees
            if not is_irreducible and (len(degrees) == 1 or len(divisor) <= _MAX_TERMS_TO_FACTOR):
                factors += self._meter.factors(divisor)
            else:
                factors.append(divisor)
        return self._drop_nonzero(factors)

    def _drop_nonzero(self, factors: list[Polynomial]) -> list[Polynomial]:
        """The factors of a vanishing product, less those that are certainly not zero.

        If all the smaller ones are nonzero, the largest must vanish and needs no test.
        """
        *smaller, largest = sorted(
            (factor for factor in factors if self._degree_in_unknowns(factor)), key=len
        )
        kept = [factor for factor in smaller if not self._is_nonzero(factor)]
        return kept if kept and self._is_nonzero(largest) else [*kept, largest]

    def _is_nonzero(self, polynomial: Polynomial) -> bool:
        return self._image.is_nonzero(polynomial, self._meter)

    def _degree_in_unknowns(self, polynomial: Polynomial) -> int:
        return int(sum(polynomial.degrees()[self._variable_count :]))

    def triangulate(
        self, polynomials: Iterable[Polynomial], unknowns: Collection[int], tower: Sequence[Pivot]
    ) -> tuple[list[Pivot], list[Polynomial]]:
        """Bring `polynomials` into triangular form in `unknowns`.

        Returns the pivots, each free of the unknowns of those before it, and the polynomials that
        are free of all the unknowns.

        `tower` has the polynomials of the other unknowns, each in the earlier ones.
        """
        remaining = self._add_essential([], polynomials)
        pivots = []
        focus = unknowns
        while any(p.degrees()[index] for p in remaining for index in unknowns):
            try:
                pivot = self._choose_pivot(remaining, focus)
            except UndecidedError:
                # A leading coefficient may be zero in truth. Modulo the tower it is so in form.
                normal = [reduce(self.remainder, reversed(tower), p) for p in remaining]
                if normal == remaining:
                    raise
                remaining = self._add_essential([], normal)
                focus = unknowns
                continue
            others = [p for p in remaining if p is not pivot.polynomial]
            free = [p for p in others if not p.degrees()[pivot.unknown]]
            involved = [p for p in others if p.degrees()[pivot.unknown]]
            remaining = self._add_essential(free, (self.remainder(p, pivot) for p in involved))
            if any(p.degrees()[pivot.unknown] for p in remaining):
                # Euclid's algorithm goes on with this unknown.
                remaining.append(pivot.polynomial)
                focus = [pivot.unknown]
            else:
                pivots.append(pivot)
                focus = unknowns
        return pivots, remaining

    def remainder(self, polynomial: Polynomial, pivot: Pivot) -> Polynomial:
        """The pseudo-remainder: a multiple of `polynomial` less a multiple of the pivot."""
        times = self._meter.times
        pivot_degree = len(pivot.parts) - 1
        pivot_lead = pivot.parts[-1]
        generator = polynomial.context().gen(pivot.unknown)
        while (degree := polynomial.degrees()[pivot.unknown]) >= pivot_degree:
            lead = polynomial // generator**degree
            common = self._meter.gcd(lead, pivot_lead)
            multiple = lead / common * generator ** (degree - pivot_degree)
            polynomial = times(polynomial, pivot_lead / common) - times(pivot.polynomial, multiple)
        return polynomial

    def _add_essential(self, kept: list[Polynomial], new: Iterable[Polynomial]) -> list[Polynomial]:
        """Extend `kept` by the `new` polynomials, each without its nonzero factors."""
        for polynomial in new:
            if not polynomial.is_zero():
                first, *others = self.vanishing_factors(polynomial)
                essential = prod(others, start=first)
                if essential not in kept:
                    kept.append(essential)
        return kept

    def _choose_pivot(self, polynomials: list[Polynomial], unknowns: Collection[int]) -> Pivot:
        """The best pivot of least degree whose leading coefficient is certainly not zero."""
        self._meter.spend(STEPS_PER_CALL * len(polynomials) * len(unknowns))
        degrees = [polynomial.degrees() for polynomial in polynomials]
        options = []
        for unknown in unknowns:
            users = [(i, int(row[unknown])) for i, row in enumerate(degrees) if row[unknown]]
            for i, degree in users:
                candidate = polynomials[i]
                self._meter.spend(STEPS_PER_CALL * len(unknowns) + 5 * len(candidate))
                leading = candidate // candidate.context().gen(unknown) ** degree
                cost = PivotCost(
                    terms=len(candidate),
                    degrees=self._degree_in_unknowns(candidate),
                    leading_terms=len(leading),
                    leading_degrees=self._degree_in_unknowns(leading),
                    growth=sum(
                        len(polynomials[j]) * len(candidate) ** power
                        for j, power in users
                        if j != i
                    ),
                )
                options.append((degree, self._strategy(cost), i, unknown))
        for _, _, i, unknown in sorted(options):
            parts = by_power(polynomials[i], unknown)
            if self._is_nonzero(parts[-1]):
                return Pivot(unknown, polynomials[i], parts)
            if len(unknowns) == 1:
                # Euclid's algorithm makes no progress with a pivot of higher degree.
                break
        raise UndecidedError
