"""Whether a generating function G is a root of a given expression.

G is a root of a polynomial just if its minimal polynomial divides it. An expression with square
roots is a factor of its norm, which has fewer.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.polynomials import Polynomial, by_power
from patlang.algebra.equations.quotients import pseudo_remainder
from patlang.algebra.equations.system import Coefficients, Series, System
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.compare import FirstDifference, RadicalFormula
from patlang.algebra.formulas.radicals import LowestPart, RadicalElement
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits

_MAX_DEGREE = 200


class ClaimedEquation(RadicalFormula):
    """An expression in G and the variables that is claimed to be 0 at the series G.

    The difference that it reports is the first term of the expression at G.
    """

    def __init__(self, variables: tuple[str, ...], formula: f.Formula, limits: Limits) -> None:
        super().__init__((f.SERIES, *variables), formula, limits)
        self._one = self._field.number(1).top
        top, bottom = (part.degrees()[0] for part in self._element)
        self._field.meter.require(max(top, bottom) <= _MAX_DEGREE)
        if top < 1:
            raise PatlangError("G cancels out of the equation, which then says nothing of it")

    def against_terms(self, terms: Coefficients, order: int) -> FirstDifference | None:
        """The expression's first term at G, if the `terms` of G below `order` show one."""
        self._field.meter = self._meter()
        top, bottom = (self._visible_lead(part, terms, order) for part in self._element)
        if top is None or bottom is None:
            return None
        return self._describe_quotient(top, bottom)

    def against_system(self, system: System) -> FirstDifference | None:
        """The expression's first term at the system's solution. None proves that it is 0."""
        series = partial(expand, system, limits=self._limits)
        minimal = self._field.polynomial(dict(solve(system, self._limits).terms)).top
        # A divisor may have cancelled out of the whole.
        if any(self._vanishes(divisor.top, minimal, series) for divisor in self._divisors()):
            raise PatlangError("a denominator of the equation is 0", "multiply it out")
        if self._vanishes(self._element.top, minimal, series):
            return None
        return self._describe_quotient(
            *(self._lead_at_series(part, minimal, series) for part in self._element)
        )

    def _divisors(self) -> Iterator[RadicalElement]:
        """What the expression divides by, and the denominator that it ends up with."""
        yield RadicalElement(self._element.bottom, self._one)
        for part in list(self._elements):
            match part:
                case f.Product(factors):
                    yield from (self._read(factor) for sign, factor in factors if sign < 0)
                case f.Power(base, exponent) if self._constant(exponent, part) < 0:
                    yield self._read(base)

    def _vanishes(self, polynomial: Polynomial, minimal: Polynomial, series: Series) -> bool:
        """Whether a polynomial in G and the square roots is 0 at G.

        With a root in it, it can be 0 only if its product with its conjugate is, which has one root
        fewer. If their sum is 0 too, both are.
        """
        remainder, _ = self._remainder(polynomial, minimal)
        rest = RadicalElement(remainder, self._one)
        if not rest or self._field.is_rational(rest):
            return not rest
        conjugate = self._field.conjugate(rest)
        if not self._vanishes(self._field.multiply(rest, conjugate).top, minimal, series):
            return False
        if self._vanishes(rest.top + conjugate.top, minimal, series):
            return True
        # Just one of the two is 0, so the other will show a term.
        for terms, order in _ever_more_terms(series):
            lead = self._visible_lead(rest.top, terms, order)
            conjugate_lead = self._visible_lead(conjugate.top, terms, order)
            if lead or conjugate_lead:
                break
        return lead is None

    def _lead_at_series(
        self, polynomial: Polynomial, minimal: Polynomial, series: Series
    ) -> LowestPart:
        """The lead at G of what does not vanish there. A late one is mostly a power of x."""
        rest, scale = self._remainder(polynomial, minimal)
        common = by_power(rest.term_content(), 0)[-1]
        leads = (
            self._visible_lead(rest / common, terms, order)
            for terms, order in _ever_more_terms(series)
        )
        first = next(lead for lead in leads if lead is not None)
        factor = self._field.lead(RadicalElement(common, scale))
        return LowestPart(first.order + factor.order, self._field.multiply(first.part, factor.part))

    def _remainder(self, top: Polynomial, minimal: Polynomial) -> tuple[Polynomial, Polynomial]:
        """A pseudo-remainder, and what it is to be divided by. It takes no gcd: x^N is sparse."""
        return pseudo_remainder(top, minimal, self._one, self._field.meter)

    def _visible_lead(
        self, polynomial: Polynomial, terms: Coefficients, order: int
    ) -> LowestPart | None:
        """The lead at G, if the terms of G below `order` show it.

        By Taylor's formula the later terms add nothing below i times `order`, plus the order of
        the i-th derivative. So a factor x^20, or a power of the whole, hides no error.
        """
        known = self._field.polynomial({(0, *key): count for key, count in terms.items()})
        lead = self._lead_at(polynomial, known)
        if lead is None:
            return None
        for i in range(1, min(polynomial.degrees()[0], lead.order // order) + 1):
            polynomial = polynomial.derivative(0)
            slope = self._lead_at(polynomial, known)
            if slope and slope.order + i * order <= lead.order:
                return None
        return lead

    def _lead_at(self, polynomial: Polynomial, known: RadicalElement) -> LowestPart | None:
        """The lead of the polynomial with `known` for G, or None if that is 0."""
        field = self._field
        total = field.number(0)
        for part in reversed(by_power(polynomial, 0)):
            total = field.add(field.multiply(total, known), RadicalElement(part, self._one))
        return self._lead(total)

    def _describe_quotient(self, top: LowestPart, bottom: LowestPart) -> FirstDifference:
        """The first term of a quotient with these leads."""
        lead = LowestPart(top.order - bottom.order, self._field.divide(top.part, bottom.part))
        term = self._describe_gap(lead, lambda _: 0)
        # The first exponent is that of G, which has been replaced.
        exponents = None if term.exponents is None else term.exponents[1:]
        return FirstDifference(term.order, exponents, term.excess, 0)

    def _power(self, base: f.Formula, exponent: Fraction) -> RadicalElement:
        if exponent.denominator > 1 and f.SERIES in f.variables(base):
            raise PatlangError("G stands under a root", "raise both sides to a power")
        return super()._power(base, exponent)


def _ever_more_terms(series: Series) -> Iterator[tuple[Coefficients, int]]:
    """Ever more terms, until a limit is reached."""
    order = 4
    while True:
        yield series(order), order
        order += order // 2
