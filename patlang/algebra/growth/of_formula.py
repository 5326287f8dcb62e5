"""The expansion of a formula in n, on a residue class of large n."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from math import factorial

from flint import arb

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.growth.algebraic import Algebraic
from patlang.algebra.growth.constants import RealConstant
from patlang.algebra.growth.expansions import Expansion, GrowthTerm, Order
from patlang.algebra.growth.residues import LinearInN, ResidueClass
from patlang.algebra.sequences.branch import ball
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import NotApplicableError, shorten
from patlang.support.limits import Limits
from patlang.support.meter import tick

HAS_DECIMAL = "the formula has a decimal, which is not exact"

_HALF = Fraction(1, 2)
# A binomial with a constant bottom is a polynomial, and is written out up to this degree.
_HIGHEST_DEGREE = 50


class FormulaExpander:
    """Expands formulas on one residue class.

    It raises `ClassTooCoarseError` where a formula has several forms on that class, and
    `NotApplicableError` for a part whose growth it does not know.
    """

    def __init__(self, sizes: ResidueClass, limits: Limits) -> None:
        self._sizes = sizes
        self._limits = limits

    def expand(self, formula: f.Formula) -> Expansion:
        """The expansion of a formula whose only variable is n."""
        tick()
        match formula:
            case f.Constant():
                return Expansion.exactly(_constant_named(formula))
            case f.Integer() | f.Variable() | f.Bracket() | f.Call("floor" | "ceil"):
                return _of_linear(self._linear(formula))
            case f.Addition(terms):
                total = Expansion(())
                for sign, term in terms:
                    total += self.expand(term) if sign > 0 else -self.expand(term)
                return total
            case f.Product(factors):
                product = _of_number(1)
                for sign, factor in factors:
                    expansion = self.expand(factor)
                    product *= expansion if sign > 0 else expansion.power(Fraction(-1))
                return product
            case f.Power(base, exponent):
                return self._power(base, exponent)
            case f.Call("sqrt", (radicand,)):
                return self.expand(radicand).power(_HALF)
            case f.Call(function, arguments) if f.variables(formula) == {"n"}:
                return self._call(formula, function, [self._integer(each) for each in arguments])
        if f.variables(formula):
            raise _unknown_growth(formula)
        return _of_number(evaluate(formula, {}, self._limits))

    def _power(self, base: f.Formula, exponent: f.Formula) -> Expansion:
        """The expansion of a constant power, or of a constant to a power that is linear in n."""
        power = self._linear(exponent)
        height = int(abs(power.slope) + abs(power.offset))
        self._limits.require("repetition", height, "the power is too high")
        expansion = self.expand(base)
        if not power.slope:
            return expansion.power(power.offset)
        if "n" in f.variables(base) or expansion.leading is None:
            raise _unknown_growth(f.Power(base, exponent))
        number = expansion.leading.constant.as_algebraic()
        sign = 1
        if number.sign() < 0:
            parity = self._sizes.remainder(power, 2)
            if parity.denominator > 1:
                raise NotApplicableError("the formula has a root of a negative number")
            number = -number
            sign = -1 if parity else 1
        constant = RealConstant.of(sign) * RealConstant.of(number.power(power.offset))
        return Expansion.exactly(constant, Order(number.power(power.slope), Fraction(0)))

    def _call(self, call: f.Formula, function: str, arguments: list[LinearInN]) -> Expansion:
        """A binomial or a classical sequence, whose first argument must grow with n."""
        index = arguments[0]
        if index.slope > 0:
            if function == "binomial":
                bottom = arguments[1]
                for choice in (bottom, index.plus(bottom.scaled(-1))):
                    if choice.slope == 0 and choice.offset <= _HIGHEST_DEGREE:
                        return _polynomial_binomial(index, int(choice.offset))
                if 0 < bottom.slope < index.slope:
                    return _binomial_by_stirling(index, bottom)
            elif function == "catalan":
                central = _binomial_by_stirling(index.scaled(2), index)
                return central * _of_linear(index.shifted(1)).power(Fraction(-1))
            elif function in ("fibonacci", "lucas"):
                return Expansion.asymptotically(_binet(function).at(index))
        raise _unknown_growth(call)

    def _integer(self, formula: f.Formula) -> LinearInN:
        """An argument that must be an integer on the whole class."""
        argument = self._linear(formula)
        if self._sizes.remainder(argument, 1):
            raise NotApplicableError(f"{f.spell(formula)} is no integer for {self._sizes}")
        return argument

    def _linear(self, formula: f.Formula) -> LinearInN:
        """A formula as a linear function of n. A decimal such as 1.5 or 0.25 is exact here."""
        match formula:
            case f.Constant(digits) if formula != f.PI:
                number = Fraction(Decimal(digits))
                if (4 * number).denominator > 1:
                    cause = f"{digits} stands where only an exact number can, and may be rounded"
                    raise NotApplicableError(cause, "write it as a fraction")
                return LinearInN(Fraction(0), number)
            case f.Variable("n"):
                return LinearInN(Fraction(1), Fraction(0))
            case f.Addition(terms):
                total = LinearInN(Fraction(0), Fraction(0))
                for sign, term in terms:
                    total = total.plus(self._linear(term).scaled(sign))
                return total
            case f.Product(factors):
                product = LinearInN(Fraction(0), Fraction(1))
                for sign, factor in factors:
                    linear = self._linear(factor)
                    if not linear.slope and (sign > 0 or linear.offset):
                        product = product.scaled(linear.offset**sign)
                    elif sign > 0 and not product.slope:
                        product = linear.scaled(product.offset)
                    else:
                        raise _not_linear(formula)
                return product
            case f.Call("floor", (argument,)):
                return self._floor(self._linear(argument))
            case f.Call("ceil", (argument,)):
                return self._floor(self._linear(argument).scaled(-1)).scaled(-1)
            case f.Bracket(left, relation, right):
                gap = self._linear(f.minus(left, right))
                holds = RELATIONS[relation](gap.slope if gap.slope else gap.offset, 0)
                return LinearInN(Fraction(0), Fraction(1 if holds else 0))
        if f.variables(formula):
            raise _not_linear(formula)
        return LinearInN(Fraction(0), Fraction(evaluate(formula, {}, self._limits)))

    def _floor(self, argument: LinearInN) -> LinearInN:
        return argument.shifted(-self._sizes.remainder(argument, 1))


def _constant_named(constant: f.Constant) -> RealConstant:
    """Pi; or a decimal, which may be off by one unit in its last place."""
    if constant == f.PI:
        return RealConstant.of(1, power_of_pi=Fraction(1))
    _, _, places = constant.name.partition(".")
    uncertainty = arb(0, 1) / 10 ** len(places)
    # A ball about 0 could not be told from 0, so the least decimals are taken to be rounded.
    if Fraction(Decimal(constant.name)) * 10 ** len(places) <= 1:
        uncertainty /= 2
    number = ball(Fraction(Decimal(constant.name))) + uncertainty
    return RealConstant.of(Algebraic.inexact(number, HAS_DECIMAL))


def _of_number(number: Fraction | int) -> Expansion:
    return Expansion.exactly(RealConstant.of(number))


def _of_linear(function: LinearInN) -> Expansion:
    slope = Expansion.exactly(RealConstant.of(function.slope), Order.polynomial(1))
    return slope + _of_number(function.offset)


def _polynomial_binomial(top: LinearInN, bottom: int) -> Expansion:
    """binomial(top, bottom), for a large top."""
    if bottom < 0:
        return Expansion(())
    product = _of_number(Fraction(1, factorial(bottom)))
    for i in range(bottom):
        product *= _of_linear(top.shifted(-i))
    return product


def _binomial_by_stirling(top: LinearInN, bottom: LinearInN) -> Expansion:
    """The leading term of a binomial whose bottom and top less bottom both grow with n.

    By Stirling, (an + b)! ~ sqrt(2 pi) a^(an + b + 1/2) n^(an + b + 1/2) / e^(an). In the quotient
    of the three factorials the powers of e cancel, and those of n leave n^(-1/2).
    """
    rest = top.plus(bottom.scaled(-1))
    constant = RealConstant.of(Algebraic.rational(2).power(-_HALF), power_of_pi=-_HALF)
    growth = Algebraic.rational(1)
    for sign, (slope, offset) in ((1, top), (-1, bottom), (-1, rest)):
        base = Algebraic.rational(slope)
        constant *= RealConstant.of(base.power(sign * (offset + _HALF)))
        growth *= base.power(sign * slope)
    return Expansion.asymptotically(GrowthTerm(constant, Order(growth, -_HALF)))


def _binet(function: str) -> GrowthTerm:
    """The leading term of the Fibonacci or the Lucas numbers."""
    root_of_5 = Algebraic.rational(5).power(_HALF)
    golden_ratio = (Algebraic.rational(1) + root_of_5) * Algebraic.rational(_HALF)
    constant = root_of_5.reciprocal() if function == "fibonacci" else Algebraic.rational(1)
    return GrowthTerm(RealConstant.of(constant), Order(golden_ratio, Fraction(0)))


def _unknown_growth(part: f.Formula) -> NotApplicableError:
    cause = f"the growth of {shorten(f.spell(part))} is not known"
    return NotApplicableError(cause, "write the formula with powers such as 4^n and n^(3/2)")


def _not_linear(part: f.Formula) -> NotApplicableError:
    return NotApplicableError(f"{shorten(f.spell(part))} is not linear in n, with rational numbers")
