"""Whether a generating function equals a formula with square roots."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import ceil, floor

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.equation import Equation, branch_order
from patlang.algebra.equations.expansion import coefficient, expand
from patlang.algebra.equations.polynomials import AlgebraMeter, coefficients
from patlang.algebra.equations.system import Coefficients, System, order_of
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.radicals import Element, Lead, RadicalField
from patlang.algebra.sequences.recurrence import recurrence
from patlang.support.errors import LimitError, PatlangError, nearest, shorten
from patlang.support.limits import Limits

# What one term costs by a recurrence, in units of the limit `algebra`.
_TERM_BY_RECURRENCE = 10
# What writing out one term of a sum costs, in the steps of an `AlgebraMeter`.
_TERM = 50_000


@dataclass(frozen=True)
class Difference:
    """The first term in which a formula exceeds a series, whose own coefficient there is `true`.

    `true` is None if it is out of reach. `exponents` is None if the formula's part of this order
    has no terms, being no polynomial.
    """

    order: int
    exponents: tuple[int, ...] | None = None
    excess: Fraction = Fraction(0)
    true: int | None = None


class Closed:
    """A formula, as an element of the field of its square roots."""

    def __init__(self, variables: tuple[str, ...], formula: f.Formula, limits: Limits) -> None:
        self._variables = variables
        self._limits = limits
        self._field = RadicalField(variables, self._meter())
        self._known: dict[f.Formula, Element] = {}
        self._value = self._read(formula)

    def against_terms(self, terms: Coefficients, order: int) -> Difference | None:
        """`terms` are those of a series below `order`."""
        self._field.meter = self._meter()
        gap = self._lead(self._field.add(self._value, -self._field.polynomial(terms)))
        if gap is None or gap.order >= order:
            return None
        return self._refuted(gap, lambda exponents: terms.get(exponents, 0))

    def against_system(self, system: System) -> Difference | None:
        """None proves that the formula is the system's solution."""

        def true(exponents: tuple[int, ...]) -> int | None:
            limits, order = self._limits, order_of(system.variables, exponents)
            with suppress(LimitError):
                if order**2 <= limits.algebra:
                    return coefficient(system, exponents, limits)
                if system.variables == ("x",) and _TERM_BY_RECURRENCE * order <= limits.algebra:
                    rule, series = (
                        recurrence(solve(system, limits), limits),
                        partial(expand, system),
                    )
                    return rule.extend(series, order, only_last=True)[0].get(0, 0)
            return None

        gap = self._gap(system)
        return gap and self._refuted(gap, true)

    def _gap(self, system: System) -> Lead | None:
        """The lead of the formula F minus the solution G, or None if they are equal."""
        field, series = self._field, partial(expand, system, limits=self._limits)
        equation = solve(system, self._limits)
        order = branch_order(equation, series)
        gap = self._lead(field.add(self._value, -field.polynomial(series(order))))
        if gap is not None and gap.order < order:
            return gap
        # F is nearer to G than any other root of P is, so P(F) begins like P'(F) (F - G).
        value, slope = self._substituted(equation)
        if not value:
            return None
        top, bottom = field.lead(value), field.lead(slope)
        return Lead(top.order - bottom.order, field.divide(top.part, bottom.part))

    def _meter(self) -> AlgebraMeter:
        return AlgebraMeter(self._limits, "the formula is too large")

    def _lead(self, element: Element) -> Lead | None:
        return self._field.lead(element) if element else None

    def _substituted(self, equation: Equation) -> tuple[Element, Element]:
        """P(F) and P'(F), by Horner's rule."""
        field = self._field
        value = slope = field.number(0)
        for part in reversed(equation.parts()):
            slope = field.add(field.multiply(slope, self._value), value)
            value = field.add(field.multiply(value, self._value), field.polynomial(part))
        return value, slope

    def _refuted(self, gap: Lead, true: Callable[[tuple[int, ...]], int | None]) -> Difference:
        order = max(0, ceil(gap.order))
        if not self._field.is_rational(gap.part) or len(gap.part.bottom) > 1:
            return Difference(order)
        above, value = min(coefficients(gap.part.top).items())
        ((below, divisor),) = coefficients(gap.part.bottom).items()
        exponents = tuple(above[i] - below[i] for i in range(len(self._variables)))
        return Difference(order, exponents, Fraction(value, divisor), true(exponents))

    def _read(self, formula: f.Formula) -> Element:
        if formula not in self._known:
            try:
                self._known[formula] = self._computed(formula)
            except ZeroDivisionError:
                raise PatlangError(f"{shorten(f.spell(formula))} divides by zero") from None
        return self._known[formula]

    def _computed(self, formula: f.Formula) -> Element:
        field = self._field
        match formula:
            case f.Variable(name):
                if name not in self._variables:
                    fix = nearest(name, self._variables) or f"use {', '.join(self._variables)} here"
                    raise PatlangError(f"the formula has the unknown variable {shorten(name)}", fix)
                return field.polynomial({tuple(int(v == name) for v in self._variables): 1})
            case f.Addition(terms):
                left = [self._read(term) if sign > 0 else -self._read(term) for sign, term in terms]
                # In pairs, since to add a long sum term by term would take quadratic time.
                while len(left) > 1:
                    left = [*map(field.add, left[::2], left[1::2]), *left[len(left) // 2 * 2 :]]
                return left[0] if left else field.number(0)
            case f.Product(factors):
                total = field.number(1)
                for sign, factor in factors:
                    total = (field.multiply if sign > 0 else field.divide)(
                        total, self._read(factor)
                    )
                return total
            case f.Power(base, exponent):
                return self._power(base, self._constant(exponent, formula))
            case f.Call("sqrt", (argument,)):
                return self._power(argument, Fraction(1, 2))
            case f.Sum(index, low, high, body):
                first, last = (self._constant(end, formula) for end in (low, high))
                field.meter.spend(max(0, ceil(last - first)) * _TERM)
                indices = map(f.Integer, range(ceil(first), floor(last) + 1))
                return self._read(f.plus(*(f.substitute(body, {index: own}) for own in indices)))
        value = self._constant(formula, formula)
        return field.divide(field.number(value.numerator), field.number(value.denominator))

    def _constant(self, formula: f.Formula, within: f.Formula) -> Fraction:
        for name in sorted(f.variables(formula)):
            raise PatlangError(
                f"{shorten(f.spell(within))} is not an algebraic function of {shorten(name)}",
                "use +, -, *, /, sqrt and constant exponents in a generating function",
            )
        return evaluate(formula, {}, self._limits)

    def _power(self, base: f.Formula, exponent: Fraction) -> Element:
        value, text = self._read(base), shorten(f.spell(base, 3))
        if exponent.denominator.bit_count() > 1:
            fix = f"claim an equation, as in: gf(...) satisfies G^{exponent.denominator} = ..."
            raise PatlangError(f"{text} is under a root that is not made of square roots", fix)
        for _ in range(exponent.denominator.bit_length() - 1):
            if self._field.is_negative(value):
                cause = f"{text} has no real square root, as its lowest term is negative"
                raise PatlangError(cause, "check the signs under the root")
            value = self._field.sqrt(value)
        return self._field.power(value, exponent.numerator)
