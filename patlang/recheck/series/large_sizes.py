"""The normal form that a formula has for all large n: rational functions of n, times kernels.

A polynomial in n is a `Polynomial` whose variable x stands for n.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import comb, factorial
from typing import NamedTuple

from ..rejection import RejectedError, require, spend
from ..syntax.formulas import (
    Addition,
    Bound,
    Bracket,
    Call,
    Formula,
    Measure,
    Multiplication,
    Number,
    Parenthesised,
    Power,
    Variable,
)
from .polynomials import ONE, Polynomial, Rational, X, bits, monomial, product, term
from .values import RELATIONS

_FUNCTIONS = ("a", "binomial", "catalan", "factorial", "fibonacci")


class Linear(NamedTuple):
    """slope * n + shift, with whole numbers."""

    slope: int
    shift: int

    def polynomial(self) -> Polynomial:
        return term(self.slope, x=1) + term(self.shift)


class Counted(NamedTuple):
    """A measure on the family of one side, at n + shift."""

    side: int
    measure: Measure
    shift: int


class Fibonacci(NamedTuple):
    argument: Linear


class Kernel(NamedTuple):
    """A sequence, alone; or base^n times a power of (an)! for each a in `factorials`."""

    sequence: Counted | Fibonacci | None = None
    base: Fraction = Fraction(1)
    # Pairs of an a > 0 and an exponent that is not 0, in rising order.
    factorials: tuple[tuple[int, int], ...] = ()


class Ratio(NamedTuple):
    """A quotient of polynomials in n."""

    top: Polynomial
    bottom: Polynomial = ONE


# The sum of each kernel times its ratio. No ratio is 0.
Form = dict[Kernel, Ratio]
PLAIN = Kernel()


def shifted(polynomial: Polynomial, shift: int) -> Polynomial:
    """The polynomial with n + shift in place of n."""
    spend(10 * (1 + polynomial.degree(X)) ** 2)
    return Polynomial(
        (monomial(x=power), number * comb(exponents[X], power) * shift ** (exponents[X] - power))
        for exponents, number in polynomial.terms.items()
        for power in range(exponents[X] + 1)
    )


def rising(linear: Linear, count: int) -> Polynomial:
    """(m + 1)(m + 2)...(m + count), where m is the linear function."""
    spend(max(0, count))
    return product(linear.polynomial() + term(i) for i in range(1, count + 1))


def add_forms(first: Form, second: Form) -> Form:
    total = dict(first)
    for kernel, ratio in second.items():
        top, bottom = total.pop(kernel, Ratio(Polynomial(), ratio.bottom))
        if bottom == ratio.bottom:
            top += ratio.top
        else:
            top, bottom = top * ratio.bottom + ratio.top * bottom, bottom * ratio.bottom
        if top:
            total[kernel] = Ratio(top, bottom)
    return total


def negated(form: Form) -> Form:
    return {kernel: Ratio(-top, bottom) for kernel, (top, bottom) in form.items()}


def _plain(polynomial: Polynomial) -> Form:
    return {PLAIN: Ratio(polynomial)} if polynomial else {}


def _multiply(first: Form, second: Form) -> Form:
    total: Form = {}
    for kernel, (top, bottom) in first.items():
        for other_kernel, (other_top, other_bottom) in second.items():
            ratio = Ratio(top * other_top, bottom * other_bottom)
            total = add_forms(total, {_multiply_kernels(kernel, other_kernel): ratio})
    return total


def _multiply_kernels(first: Kernel, second: Kernel) -> Kernel:
    if PLAIN in (first, second):
        return second if first == PLAIN else first
    has_sequence = first.sequence is not None or second.sequence is not None
    require(not has_sequence, "a sequence is multiplied by more than a rational function of n")
    exponents = Counter(dict(first.factorials))
    exponents.update(dict(second.factorials))
    factorials = sorted((slope, exponent) for slope, exponent in exponents.items() if exponent)
    spend(bits(first.base) + bits(second.base))
    return Kernel(None, first.base * second.base, tuple(factorials))


def _constant(form: Form) -> Rational | None:
    """The number that a form is, if it is one."""
    coefficients = _coefficients(form, 0)
    return None if coefficients is None else coefficients[0]


def _coefficients(form: Form, degree: int) -> list[Rational] | None:
    """Those of 1, n, ..., n^degree, if the form is plainly a polynomial of at most that degree."""
    top, bottom = form.get(PLAIN, Ratio(Polynomial()))
    if set(form) - {PLAIN} or bottom.degree(X) > 0 or top.degree(X) > degree:
        return None
    divisor = bottom.terms[monomial()]
    return [Fraction(top.terms.get(monomial(x=i), 0), divisor) for i in range(degree + 1)]


class NormalForms:
    """Lemma 36. At each n from `start` on, each formula read so far has the value of its form.

    There, too, no bottom of a ratio is 0. `start` only grows.
    """

    def __init__(self, recurrent: Measure | None) -> None:
        # The measure whose terms are a(n), if the claim is a recurrence.
        self._recurrent = recurrent
        self.start = 0

    def eventual_sign(self, polynomial: Polynomial) -> int:
        """Lemma 37. The sign of a polynomial at each n from `start` on, which is raised for this.

        If all the coefficients of p(start + m) have the sign of p(start), so has it for all m >= 0.
        """
        if not polynomial:
            return 0
        while True:
            numbers = shifted(polynomial, self.start).terms
            signs = {1 if number > 0 else -1 for number in numbers.values()}
            if monomial() in numbers and len(signs) == 1:
                return signs.pop()
            self.start += 1

    def read(self, formula: Formula, side: int) -> Form:
        """The form of a formula that stands on this side of the claim."""
        match formula:
            case Number(number):
                return _plain(term(number))
            case Variable("n"):
                return _plain(term(1, x=1))
            case Parenthesised(body):
                return self.read(body, side)
            case Measure() if self._recurrent is None:
                return {Kernel(Counted(side, formula, 0)): Ratio(ONE)}
            case Bracket(bound):
                return _plain(term(int(self._eventually_holds(bound, side))))
            case Addition(summands):
                total: Form = {}
                for summand in summands:
                    form = self.read(summand.formula, side)
                    total = add_forms(total, negated(form) if summand.negative else form)
                return total
            case Multiplication(factors):
                total = _plain(ONE)
                for factor in factors:
                    form = self.read(factor.formula, side)
                    total = _multiply(total, self._reciprocal(form) if factor.divides else form)
                return total
            case Power(base, exponent):
                power = self._power(self.read(base, side), self._linear(exponent, side))
                if power is not None:
                    return power
            case Call(function, arguments) if function in _FUNCTIONS:
                call = self._call(function, [self._linear(inner, side) for inner in arguments])
                if call is not None:
                    return call
        raise RejectedError(f"{formula} is not a term that the checker knows for large n")

    def _linear(self, formula: Formula, side: int) -> Linear:
        coefficients = _coefficients(self.read(formula, side), 1)
        if coefficients is None or any(number.denominator > 1 for number in coefficients):
            raise RejectedError(f"{formula} is not a whole multiple of n plus a whole number")
        shift, slope = coefficients
        return Linear(int(slope), int(shift))

    def _eventually_holds(self, bound: Bound, side: int) -> bool:
        gap = add_forms(self.read(bound.left, side), negated(self.read(bound.right, side)))
        require(set(gap) <= {PLAIN}, f"[{bound}] compares more than rational functions")
        top, bottom = gap.get(PLAIN, Ratio(Polynomial()))
        return RELATIONS[bound.relation](Fraction(self.eventual_sign(top * bottom)), Fraction(0))

    def _reciprocal(self, form: Form) -> Form:
        if len(form) != 1 or any(kernel.sequence for kernel in form):
            raise RejectedError("a divisor is 0, or is not one hypergeometric term")
        ((kernel, (top, bottom)),) = form.items()
        self.eventual_sign(top)
        factorials = tuple((slope, -exponent) for slope, exponent in kernel.factorials)
        return {Kernel(None, 1 / kernel.base, factorials): Ratio(bottom, top)}

    def _power(self, base: Form, exponent: Linear) -> Form | None:
        """A whole power of any form; or a number that is not 0, to a linear power."""
        spend(abs(exponent.shift))
        total = _plain(ONE)
        for _ in range(abs(exponent.shift)):
            total = _multiply(total, base if exponent.shift > 0 else self._reciprocal(base))
        if exponent.slope == 0:
            return total
        number = _constant(base)
        if not number:
            return None
        spend(bits(number) * abs(exponent.slope))
        return _multiply(total, {Kernel(base=Fraction(number) ** exponent.slope): Ratio(ONE)})

    def _call(self, function: str, arguments: list[Linear]) -> Form | None:
        match function, arguments:
            case "a", [Linear(1, shift) as index] if self._recurrent is not None:
                self.eventual_sign(index.polynomial() + ONE)
                return {Kernel(Counted(0, self._recurrent, shift)): Ratio(ONE)}
            case "fibonacci", [index] if index.slope >= 0:
                return {Kernel(Fibonacci(index)): Ratio(ONE)}
            case "factorial", [argument] if argument.slope > 0 or min(argument) >= 0:
                return self._factorial(argument)
            case "binomial", [top, bottom]:
                return self._binomial(top, bottom)
            case "catalan", [Linear(slope, shift) as m] if slope > 0:
                central = self._factorial_quotient(Linear(2 * slope, 2 * shift), m)
                return _multiply(central, self._reciprocal(_plain(m.polynomial() + ONE)))
        return None

    def _factorial(self, argument: Linear) -> Form:
        """(an + b)!, as (an)! times a rational function. Either a > 0, or a = 0 <= b."""
        slope, shift = argument
        self.eventual_sign(argument.polynomial() + ONE)
        kernel = Kernel(factorials=((slope, 1),)) if slope else PLAIN
        return {kernel: Ratio(rising(Linear(slope, 0), shift), rising(argument, -shift))}

    def _binomial(self, top: Linear, bottom: Linear) -> Form | None:
        if bottom.slope == 0:
            return _plain(_binomial_polynomial(top, bottom.shift))
        if top.slope == bottom.slope > 0:
            # Once the top is not negative, binomial(m, j) = binomial(m, m - j).
            self.eventual_sign(top.polynomial() + ONE)
            return _plain(_binomial_polynomial(top, top.shift - bottom.shift))
        if top.slope > bottom.slope > 0:
            return self._factorial_quotient(top, bottom)
        return None

    def _factorial_quotient(self, top: Linear, bottom: Linear) -> Form:
        """top!/(bottom! (top - bottom)!), where all three grow with n."""
        rest = Linear(top.slope - bottom.slope, top.shift - bottom.shift)
        below = _multiply(self._factorial(bottom), self._factorial(rest))
        return _multiply(self._factorial(top), self._reciprocal(below))


def _binomial_polynomial(top: Linear, bottom: int) -> Polynomial:
    """binomial(top, bottom) for a bottom that does not depend on n."""
    if bottom < 0:
        return Polynomial()
    falling = rising(Linear(top.slope, top.shift - bottom), bottom)
    return falling * term(Fraction(1, factorial(bottom)))
