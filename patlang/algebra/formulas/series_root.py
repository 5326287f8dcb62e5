"""The power series that an equation such as g = 1 + x g^2 defines, as a formula."""

from __future__ import annotations

from patlang.algebra.equations.polynomials import Polynomial, by_power, coefficients
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.compare import RadicalFormula
from patlang.algebra.formulas.radicals import RadicalElement
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits


class EquationForSeries(RadicalFormula):
    """An expression in the unknown `name`, in x and in other variables, that is to be 0."""

    def __init__(self, name: str, expression: f.Formula, limits: Limits) -> None:
        others = sorted(f.variables(expression) - {name, "x"})
        super().__init__((name, "x", *others), expression, limits)
        self._name = name

    def root(self) -> f.Formula:
        """The only root that is a power series in x. Any other equation is refused.

        Of the roots of a g^2 + b g + c, where x does not divide all three, just one has no pole at
        x = 0 if x divides a but not b. It is -2c/(b + r), for the square root r of the discriminant
        that begins as b does.
        """
        name = self._name
        fix = f"add its formula, as in: where {name} = 1 + x {name}^2 = (1 - sqrt(1 - 4x))/(2x)"
        top = self._element.top
        degree = top.degrees()[0]
        if degree not in (1, 2) or not self._field.is_rational(self._element):
            cause = f"an equation defines {name} only if it is linear or quadratic, without roots"
            raise PatlangError(cause, f"{fix}; or claim an equation with gf(...) satisfies")
        constant, linear, *quadratic = by_power(top / by_power(top.term_content(), 0)[-1], 0)
        c = self._as_formula(constant)
        b = self._as_formula(linear)
        if not quadratic:
            return f.over(f.negated(c), b)
        discriminant = linear * linear - 4 * quadratic[0] * constant
        square_root = f.Call("sqrt", (self._as_formula(discriminant),))
        numerator = self._as_formula(-2 * constant)
        roots = [f.over(numerator, combine(b, square_root)) for combine in (f.plus, f.minus)]
        if not _is_multiple_of_x(quadratic[0]) or _is_multiple_of_x(linear):
            first, second = map(f.spell, roots)
            cause = f"the equation does not single out one power series {name}"
            raise PatlangError(cause, f"write {name} = {first} or {name} = {second}")
        is_negative = self._field.is_negative(RadicalElement(linear, self._element.bottom**0))
        return roots[1] if is_negative else roots[0]

    def _as_formula(self, polynomial: Polynomial) -> f.Formula:
        """A polynomial as a formula, with its lowest terms first."""
        terms = []
        for exponents, coefficient in sorted(coefficients(polynomial).items()):
            factors: list[f.Formula] = [
                f.Variable(name) if power == 1 else f.Power(f.Variable(name), f.Integer(power))
                for name, power in zip(self._variables, exponents, strict=False)
                if power
            ]
            if abs(coefficient) != 1:
                factors.insert(0, f.Integer(abs(coefficient)))
            terms.append((1 if coefficient > 0 else -1, f.quotient(factors)))
        if len(terms) == 1:
            ((sign, monomial),) = terms
            if sign > 0:
                return monomial
        return f.Addition(tuple(terms))


def _is_multiple_of_x(polynomial: Polynomial) -> bool:
    return all(exponents[1] > 0 for exponents in polynomial.monoms())
