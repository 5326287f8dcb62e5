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
from patlang.algebra.formulas.evaluate import evaluate, unknown_variable_error
from patlang.algebra.formulas.radicals import LowestPart, RadicalElement, RadicalField
from patlang.algebra.sequences.recurrence import derive_recurrence
from patlang.support.errors import LimitError, PatlangError, shorten
from patlang.support.limits import Limits

# What one term costs by a recurrence, in units of the limit `algebra`.
_UNITS_PER_RECURRENCE_TERM = 10
# What writing out one term of a sum costs, in the steps of an `AlgebraMeter`.
_STEPS_PER_SUMMAND = 50_000


@dataclass(frozen=True)
class FirstDifference:
    """The first term in which a formula differs from a series.

    There the formula's coefficient is `excess` more than the series' `true_coefficient`, which is
    None if it is out of reach. `exponents` is None if the formula's part of this order has no
    terms, being no polynomial.
    """

    order: int
    exponents: tuple[int, ...] | None = None
    excess: Fraction = Fraction(0)
    true_coefficient: int | None = None


class RadicalFormula:
    """A formula, held as an element of the field of its square roots, to compare with series."""

    def __init__(self, variables: tuple[str, ...], formula: f.Formula, limits: Limits) -> None:
        self._variables = variables
        self._limits = limits
        self._field = RadicalField(variables, self._meter())
        self._elements: dict[f.Formula, RadicalElement] = {}
        self._element = self._read(formula)

    def against_terms(self, terms: Coefficients, order: int) -> FirstDifference | None:
        """The first difference from a series with these `terms` below `order`, if there is one."""
        self._field.meter = self._meter()
        gap = self._lead(self._field.add(self._element, -self._field.polynomial(terms)))
        if gap is None or gap.order >= order:
            return None
        return self._describe_gap(gap, lambda exponents: terms.get(exponents, 0))

    def against_system(self, system: System) -> FirstDifference | None:
        """The first difference from the system's solution. None proves that they are equal."""
        gap = self._gap(system)
        if gap is None:
            return None
        return self._describe_gap(gap, partial(self._true_coefficient, system))

    def first_term(self) -> FirstDifference | None:
        """The first difference from 0. None proves that the formula is 0."""
        lead = self._lead(self._element)
        return None if lead is None else self._describe_gap(lead, lambda _: 0)

    def _true_coefficient(self, system: System, exponents: tuple[int, ...]) -> int | None:
        """One coefficient of the system's solution, or None if it is out of reach."""
        limits = self._limits
        order = order_of(system.variables, exponents)
        with suppress(LimitError):
            if order**2 <= limits.algebra:
                return coefficient(system, exponents, limits)
            if system.variables == ("x",) and _UNITS_PER_RECURRENCE_TERM * order <= limits.algebra:
                rule = derive_recurrence(solve(system, limits), limits)
                [last_row] = rule.extend(partial(expand, system), order, only_last=True)
                return last_row.get(0, 0)
        return None

    def _gap(self, system: System) -> LowestPart | None:
        """The lead of the formula F minus the solution G, or None if they are equal."""
        field = self._field
        series = partial(expand, system, limits=self._limits)
        equation = solve(system, self._limits)
        order = branch_order(equation, series)
        gap = self._lead(field.add(self._element, -field.polynomial(series(order))))
        if gap is not None and gap.order < order:
            return gap
        # F is nearer to G than any other root of P is, so P(F) begins like P'(F) (F - G).
        residue, slope = self._substitute_into(equation)
        if not residue:
            return None
        top, bottom = field.lead(residue), field.lead(slope)
        return LowestPart(top.order - bottom.order, field.divide(top.part, bottom.part))

    def _meter(self) -> AlgebraMeter:
        return AlgebraMeter(self._limits, "the formula is too large")

    def _lead(self, element: RadicalElement) -> LowestPart | None:
        return self._field.lead(element) if element else None

    def _substitute_into(self, equation: Equation) -> tuple[RadicalElement, RadicalElement]:
        """P(F) and P'(F), by Horner's rule."""
        field = self._field
        residue = slope = field.number(0)
        for part in reversed(equation.parts()):
            slope = field.add(field.multiply(slope, self._element), residue)
            residue = field.add(field.multiply(residue, self._element), field.polynomial(part))
        return residue, slope

    def _describe_gap(
        self, gap: LowestPart, coefficient_at: Callable[[tuple[int, ...]], int | None]
    ) -> FirstDifference:
        """The first term of `gap`, with the series' own coefficient there."""
        order = max(0, ceil(gap.order))
        if not self._field.is_rational(gap.part) or len(gap.part.bottom) > 1:
            return FirstDifference(order)
        above, dividend = min(coefficients(gap.part.top).items())
        ((below, divisor),) = coefficients(gap.part.bottom).items()
        exponents = tuple(above[i] - below[i] for i in range(len(self._variables)))
        return FirstDifference(
            order, exponents, Fraction(dividend, divisor), coefficient_at(exponents)
        )

    def _read(self, formula: f.Formula) -> RadicalElement:
        """The element for a formula. Each distinct part is computed once."""
        if formula not in self._elements:
            try:
                self._elements[formula] = self._compute(formula)
            except ZeroDivisionError:
                raise PatlangError(f"{shorten(f.spell(formula))} divides by zero") from None
        return self._elements[formula]

    def _compute(self, formula: f.Formula) -> RadicalElement:
        """The element for a formula, from the elements of its parts."""
        field = self._field
        match formula:
            case f.Variable(name):
                if name not in self._variables:
                    raise unknown_variable_error(name, self._variables)
                exponents = tuple(1 if variable == name else 0 for variable in self._variables)
                return field.polynomial({exponents: 1})
            case f.Addition(terms):
                return self._add_in_pairs(
                    [self._read(term) if sign > 0 else -self._read(term) for sign, term in terms]
                )
            case f.Product(factors):
                total = field.number(1)
                for sign, factor in factors:
                    operation = field.multiply if sign > 0 else field.divide
                    total = operation(total, self._read(factor))
                return total
            case f.Power(base, exponent):
                return self._power(base, self._constant(exponent, formula))
            case f.Call("sqrt", (argument,)):
                return self._power(argument, Fraction(1, 2))
            case f.IndexedSum(index, low, high, body):
                first, last = (self._constant(end, formula) for end in (low, high))
                field.meter.spend(max(0, ceil(last - first)) * _STEPS_PER_SUMMAND)
                indices = map(f.Integer, range(ceil(first), floor(last) + 1))
                return self._read(f.plus(*(f.substitute(body, {index: i}) for i in indices)))
        number = self._constant(formula, formula)
        return field.divide(field.number(number.numerator), field.number(number.denominator))

    def _add_in_pairs(self, summands: list[RadicalElement]) -> RadicalElement:
        """The sum. To add a long one term by term would take quadratic time."""
        while len(summands) > 1:
            unpaired = summands[-1:] if len(summands) % 2 else []
            summands = [*map(self._field.add, summands[::2], summands[1::2]), *unpaired]
        return summands[0] if summands else self._field.number(0)

    def _constant(self, formula: f.Formula, within: f.Formula) -> Fraction:
        """The value of a part of `within` that must have no variable."""
        names = f.variables(formula)
        if names:
            name = min(names)
            raise PatlangError(
                f"{shorten(f.spell(within))} is not an algebraic function of {shorten(name)}",
                "use +, -, *, /, sqrt and constant exponents in a generating function",
            )
        return evaluate(formula, {}, self._limits)

    def _power(self, base: f.Formula, exponent: Fraction) -> RadicalElement:
        """`base` to an exponent whose denominator is a power of 2, by repeated square roots."""
        element = self._read(base)
        text = shorten(f.spell(base, f.IN_POWER))
        if exponent.denominator.bit_count() > 1:
            fix = f"claim an equation, as in: gf(...) satisfies G^{exponent.denominator} = ..."
            raise PatlangError(f"{text} is under a root that is not made of square roots", fix)
        for _ in range(exponent.denominator.bit_length() - 1):
            if self._field.is_negative(element):
                cause = f"{text} has no real square root, as its lowest term is negative"
                raise PatlangError(cause, "check the signs under the root")
            element = self._field.sqrt(element)
        return self._field.power(element, exponent.numerator)
