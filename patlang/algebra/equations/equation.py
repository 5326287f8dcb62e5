"""The minimal algebraic equation of a generating function, and which of its roots is meant."""

from __future__ import annotations

from dataclasses import dataclass
from math import comb

from patlang.algebra.equations.polynomials import clear_denominators, coefficients, ring
from patlang.algebra.equations.system import Coefficients, Series, order_of


@dataclass(frozen=True)
class Equation:
    """An irreducible polynomial that vanishes at the series G.

    Each term is (exponents, coefficient), with the exponent of G first, then those of `variables`.
    """

    variables: tuple[str, ...]
    terms: tuple[tuple[tuple[int, ...], int], ...]

    @classmethod
    def of(cls, variables: tuple[str, ...], terms: Coefficients) -> Equation:
        """The equation in normal form: its terms in falling order, and the first one positive."""
        sign = 1 if terms[max(terms)] > 0 else -1
        falling = sorted(terms, reverse=True)
        return cls(variables, tuple((exponents, sign * terms[exponents]) for exponents in falling))

    @property
    def degree(self) -> int:
        """The degree in G."""
        return max(exponents[0] for exponents, _ in self.terms)

    def parts(self) -> list[Coefficients]:
        """The coefficients of G^0, G^1, ..."""
        parts: list[Coefficients] = [{} for _ in range(self.degree + 1)]
        for exponents, coefficient in self.terms:
            parts[exponents[0]][exponents[1:]] = coefficient
        return parts

    def with_one_less(self, variable: str) -> Equation:
        """The equation with `variable` - 1 in place of a variable. It is irreducible still."""
        context = ring(["G", *self.variables])
        generators = list(context.gens())
        generators[1 + self.variables.index(variable)] -= 1
        shifted = context.from_dict(dict(self.terms)).compose(*generators)
        return Equation.of(self.variables, coefficients(shifted))

    def taylor_coefficient(self, terms: Coefficients, power: int, order: int) -> Coefficients:
        """The coefficient of Z^`power` in P(`terms` + Z) below `order`, times a monomial in t.

        The exponents of each term come after its order, so the least key is the lowest term.
        """
        context = ring(["order", *self.variables])

        def with_orders(series: Coefficients) -> Coefficients:
            return {
                (order_of(self.variables, exponents), *exponents): coefficient
                for exponents, coefficient in series.items()
            }

        top, bottom = clear_denominators(context, with_orders(terms))
        total, truncation = context.constant(0), context.gen(0) ** order
        for j, part in reversed(list(enumerate(self.parts()))[power:]):
            scale = comb(j, power) * bottom ** (self.degree - j)
            total = (
                total * (top % truncation) + context.from_dict(with_orders(part)) * scale
            ) % truncation
        return coefficients(total)

    def derivative_at(self, series: Series) -> Coefficients:
        """The first terms of dP/dG at G, which is not 0 as P is irreducible."""
        order = 2
        while True:
            first_terms = self.taylor_coefficient(series(order), 1, order)
            if first_terms:
                return first_terms
            order += 1 + order // 2


def branch_order(equation: Equation, series: Series) -> int:
    """The least k >= 1 such that no other root shares the terms of G of order less than k.

    If P(G + Z) is the sum of c_i Z^i, the other roots are G + Z for Z of order at most the largest
    (order c_1 - order c_i) / (i - 1): the first slope of Newton's polygon.
    """
    if equation.degree == 1:
        return 1
    linear_order, *_ = min(equation.derivative_at(series))
    terms = series(linear_order + 1)
    steepest = 0
    for i in range(2, equation.degree + 1):
        coefficient = equation.taylor_coefficient(terms, i, linear_order + 1)
        if coefficient:
            order, *_ = min(coefficient)
            steepest = max(steepest, (linear_order - order) // (i - 1))
    return 1 + steepest
