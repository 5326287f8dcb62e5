"""Sums of terms c g^n n^e with g > 0, and their arithmetic as n grows."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from typing import NamedTuple

from patlang.algebra.growth.algebraic import Algebraic
from patlang.algebra.growth.constants import RealConstant
from patlang.algebra.growth.residues import LinearInN
from patlang.support.errors import NotApplicableError

# An expansion keeps so many terms. The rest become a remainder.
_MOST_TERMS = 12
# A power up to this one is multiplied out, so that its terms of lower order are kept.
_HIGHEST_EXPANDED_POWER = 4


class Order(NamedTuple):
    """The function `growth`^n n^`exponent`, where the growth is positive."""

    growth: Algebraic
    exponent: Fraction

    @staticmethod
    def polynomial(exponent: Fraction | int) -> Order:
        """The order of n^`exponent`."""
        return Order(Algebraic.rational(1), Fraction(exponent))

    def times(self, other: Order) -> Order:
        return Order(self.growth * other.growth, self.exponent + other.exponent)

    def compare(self, other: Order) -> int:
        """1 if this one outgrows the other, -1 if the other outgrows it, and otherwise 0."""
        if not self.growth.equals(other.growth):
            return (self.growth + -other.growth).sign()
        if self.exponent == other.exponent:
            return 0
        return 1 if self.exponent > other.exponent else -1


class GrowthTerm(NamedTuple):
    """A constant that is not 0, times an order of growth."""

    constant: RealConstant
    order: Order

    def times(self, other: GrowthTerm) -> GrowthTerm:
        return GrowthTerm(self.constant * other.constant, self.order.times(other.order))

    def at(self, index: LinearInN) -> GrowthTerm:
        """The leading term of this function at an index that grows with n."""
        growth, exponent = self.order
        factor = growth.power(index.offset) * Algebraic.rational(index.slope).power(exponent)
        order = Order(growth.power(index.slope), exponent)
        return GrowthTerm(self.constant * RealConstant.of(factor), order)


@dataclass(frozen=True)
class Expansion:
    """A function of large n: the sum of `terms`, plus something of lower order than `remainder`.

    Invariant: the orders of the terms fall strictly, and none is below the remainder. If that is
    None, the sum is exact.
    """

    terms: tuple[GrowthTerm, ...]
    remainder: Order | None = None

    @staticmethod
    def exactly(constant: RealConstant, order: Order | None = None) -> Expansion:
        """The function of one term. By default it is a constant."""
        if constant.is_zero:
            return Expansion(())
        return Expansion((GrowthTerm(constant, order or Order.polynomial(0)),))

    @staticmethod
    def asymptotically(term: GrowthTerm) -> Expansion:
        """A function of which only the leading term is known."""
        return Expansion((term,), term.order)

    @property
    def leading(self) -> GrowthTerm | None:
        """The leading term, or None if the function is 0. It gives up if that is not known."""
        if self.terms:
            return self.terms[0]
        if self.remainder is not None:
            raise NotApplicableError("the leading terms cancel, and the next ones are not known")
        return None

    def __neg__(self) -> Expansion:
        terms = tuple(GrowthTerm(-constant, order) for constant, order in self.terms)
        return Expansion(terms, self.remainder)

    def __add__(self, other: Expansion) -> Expansion:
        remainders = [each.remainder for each in (self, other) if each.remainder is not None]
        return _collect([*self.terms, *other.terms], remainders)

    def __mul__(self, other: Expansion) -> Expansion:
        remainders = []
        for first, second in ((self, other), (other, self)):
            size = second.terms[0].order if second.terms else second.remainder
            if first.remainder is not None and size is not None:
                remainders.append(first.remainder.times(size))
        products = [left.times(right) for left in self.terms for right in other.terms]
        return _collect(products, remainders)

    def power(self, exponent: Fraction) -> Expansion:
        """A constant power. It gives up where that has no real value for large n."""
        if exponent.denominator == 1 and 0 <= exponent <= _HIGHEST_EXPANDED_POWER:
            product = Expansion.exactly(RealConstant.of(1))
            for _ in range(int(exponent)):
                product *= self
            return product
        leading = self.leading
        if leading is None:
            if exponent < 0:
                raise NotApplicableError("the formula divides by 0")
            return self
        constant, order = leading
        if exponent.denominator > 1 and constant.sign() < 0:
            raise NotApplicableError("the formula has a root of a negative number")
        new_order = Order(order.growth.power(exponent), order.exponent * exponent)
        term = GrowthTerm(constant.power(exponent), new_order)
        if len(self.terms) == 1 and self.remainder is None:
            return Expansion((term,))
        return Expansion.asymptotically(term)


def _collect(terms: list[GrowthTerm], remainders: list[Order]) -> Expansion:
    """The expansion of a sum of terms and remainders, with like terms added up."""
    by_growth = cmp_to_key(Order.compare)
    remainder = max(remainders, key=by_growth, default=None)
    merged: list[GrowthTerm] = []
    for term in sorted(terms, key=lambda term: by_growth(term.order), reverse=True):
        if remainder is not None and term.order.compare(remainder) < 0:
            break
        if merged and merged[-1].order.compare(term.order) == 0:
            merged[-1] = GrowthTerm(merged[-1].constant + term.constant, term.order)
        else:
            merged.append(term)
    nonzero = [term for term in merged if not term.constant.is_zero]
    if len(nonzero) > _MOST_TERMS:
        nonzero = nonzero[:_MOST_TERMS]
        remainder = nonzero[-1].order
    return Expansion(tuple(nonzero), remainder)
