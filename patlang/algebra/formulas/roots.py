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
from patlang.algebra.equations.system import Coefficients, Series, System
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.compare import Closed, Difference
from patlang.algebra.formulas.radicals import Element, Lead
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits

_DEGREE = 200


class Vanishing(Closed):
    """Its `Difference` is the first term of the expression at G, which should have been 0."""

    def __init__(self, variables: tuple[str, ...], formula: f.Formula, limits: Limits) -> None:
        super().__init__((f.SERIES, *variables), formula, limits)
        self._one = self._field.number(1).top
        top, bottom = (part.degrees()[0] for part in self._value)
        self._field.meter.require(max(top, bottom) <= _DEGREE)
        if top < 1:
            raise PatlangError("G cancels out of the equation, which then says nothing of it")

    def against_terms(self, terms: Coefficients, order: int) -> Difference | None:
        self._field.meter = self._meter()
        top, bottom = (self._shown(part, terms, order) for part in self._value)
        return top and bottom and self._quotient(top, bottom)

    def against_system(self, system: System) -> Difference | None:
        series = partial(expand, system, limits=self._limits)
        minimal = self._field.polynomial(dict(solve(system, self._limits).terms)).top
        # A divisor may have cancelled out of the whole.
        if any(self._vanishes(own.top, minimal, series) for own in self._divisors()):
            raise PatlangError("a denominator of the equation is 0", "multiply it out")
        if self._vanishes(self._value.top, minimal, series):
            return None
        return self._quotient(*(self._first(part, minimal, series) for part in self._value))

    def _divisors(self) -> Iterator[Element]:
        """What the expression divides by, and the denominator that it ends up with."""
        yield Element(self._value.bottom, self._one)
        for part in list(self._known):
            match part:
                case f.Product(factors):
                    yield from (self._read(own) for sign, own in factors if sign < 0)
                case f.Power(base, exponent) if self._constant(exponent, part) < 0:
                    yield self._read(base)

    def _vanishes(self, polynomial: Polynomial, minimal: Polynomial, series: Series) -> bool:
        rest = Element(self._remainder(polynomial, minimal)[0], self._one)
        if not rest or self._field.is_rational(rest):
            return not rest
        other = self._field.conjugate(rest)
        if not self._vanishes(self._field.multiply(rest, other).top, minimal, series):
            return False
        if self._vanishes(rest.top + other.top, minimal, series):
            return True
        # Just one of the two is 0, so the other will show a term.
        for terms, order in _longer(series):
            shown = [self._shown(own.top, terms, order) for own in (rest, other)]
            if any(shown):
                break
        return shown[0] is None

    def _first(self, polynomial: Polynomial, minimal: Polynomial, series: Series) -> Lead:
        """The lead at G of what does not vanish there. A late one is mostly a power of x."""
        rest, scale = self._remainder(polynomial, minimal)
        common = by_power(rest.term_content(), 0)[-1]
        leads = (self._shown(rest / common, *own) for own in _longer(series))
        first, factor = next(filter(None, leads)), self._field.lead(Element(common, scale))
        return Lead(first.order + factor.order, self._field.multiply(first.part, factor.part))

    def _remainder(self, top: Polynomial, minimal: Polynomial) -> tuple[Polynomial, Polynomial]:
        """A pseudo-remainder, and what it is to be divided by. It takes no gcd: x^N is sparse."""
        times, series, degree = self._field.meter.times, top.context().gen(0), minimal.degrees()[0]
        lead, scale = minimal // series**degree, self._one
        while (own := top.degrees()[0]) >= degree:
            multiple = times(top // series**own, minimal) * series ** (own - degree)
            top, scale = times(top, lead) - multiple, times(scale, lead)
        return top, scale

    def _shown(self, polynomial: Polynomial, terms: Coefficients, order: int) -> Lead | None:
        """The lead at G, if the terms of G below `order` show it.

        By Taylor's formula the later terms add nothing below i times `order`, plus the order of
        the i-th derivative. So a factor x^20, or a power of the whole, hides no error.
        """
        known = self._field.polynomial({(0, *key): count for key, count in terms.items()})
        if (lead := self._lead_at(polynomial, known)) is None:
            return None
        for i in range(1, min(polynomial.degrees()[0], lead.order // order) + 1):
            slope = self._lead_at(polynomial := polynomial.derivative(0), known)
            if slope and slope.order + i * order <= lead.order:
                return None
        return lead

    def _lead_at(self, polynomial: Polynomial, known: Element) -> Lead | None:
        field, value = self._field, self._field.number(0)
        for part in reversed(by_power(polynomial, 0)):
            value = field.add(field.multiply(value, known), Element(part, self._one))
        return self._lead(value)

    def _quotient(self, top: Lead, bottom: Lead) -> Difference:
        lead = Lead(top.order - bottom.order, self._field.divide(top.part, bottom.part))
        found = self._refuted(lead, lambda _: 0)
        return Difference(found.order, found.exponents and found.exponents[1:], found.excess, 0)

    def _power(self, base: f.Formula, exponent: Fraction) -> Element:
        if exponent.denominator > 1 and f.SERIES in f.variables(base):
            raise PatlangError("G stands under a root", "raise both sides to a power")
        return super()._power(base, exponent)


def _longer(series: Series) -> Iterator[tuple[Coefficients, int]]:
    """Ever more terms, until a limit is reached."""
    order = 4
    while True:
        yield series(order), order
        order += order // 2
