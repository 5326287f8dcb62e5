"""The exact value of a formula at integers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import ceil, floor, isqrt

from flint import fmpz

from patlang.algebra.formulas import formula as f
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import LimitError, PatlangError, nearest, shorten
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A step is the value of one part of a formula, and is one unit of the limit `algebra`. To add
# integers of so many bits is a step too, and to test one bracket is so many steps.
_BITS_PER_STEP, _SWITCH = 1000, 16
# The first n terms of a sequence have about n^2 digits, and a step works out so many of them.
_DIGITS_PER_STEP = 10_000
# A value may have so many bits for each unit of the limit.
_BITS_PER_UNIT = 5
# Whole numbers stay `int`, which is many times faster.
_Number = Fraction | int
_ZERO = f.Integer(0)


def evaluate(
    formula: f.Formula,
    values: Mapping[str, int],
    limits: Limits,
    term: Callable[[int], int] | None = None,
) -> Fraction:
    """The value of `formula`, where 0^0 is 1 and a false switch makes its whole product 0.

    binomial(n, k) is 0 for k < 0, and otherwise n (n - 1) ... (n - k + 1) / k!. So it is 0 for
    0 <= n < k, and binomial(-1, k) is (-1)^k. `term` gives the a(n) of a recurrence.
    """
    return Fraction(_Evaluator(values, limits, term).value(formula))


def guarded(formula: f.Formula) -> f.Formula:
    """The same wherever `formula` has a value. It is for the sizes and values without objects.

    There a paper takes a product as 0 if one of its binomials is, even over a denominator 0; and
    takes a binomial, a Catalan, Motzkin or Narayana number as 0 at half an integer, or below 0.
    Of a binomial that is its lower index: binomial(1/2, n) is not 0, and is left without a value.
    """
    return formula if all(map(_is_total, f.walk(formula))) else _guarded(formula)


def _is_total(part: f.Formula) -> bool:
    """Whether it plainly has a value wherever its own parts have."""
    match part:
        case f.Product(factors):
            return all(sign > 0 or not f.variables(factor) for sign, factor in factors)
        case f.Call(function, arguments):
            whole = function in ("binomial", "fibonacci") and all(map(f.is_whole, arguments))
            return whole or function in ("floor", "ceil")
        case f.Power(base, exponent):
            return isinstance(base, f.Integer) or isinstance(exponent, f.Integer)
    return True


def _guarded(formula: f.Formula) -> f.Formula:
    match formula:
        # The arguments are repeated, so not if they have such calls in their turn.
        case f.Call("binomial" | "catalan" | "motzkin", (*top, index)) if not any(
            isinstance(part, f.Call) and part.function not in ("floor", "ceil")
            for part in f.walk(f.plus(*top, index))
        ):
            within = [
                f.plus(
                    f.Bracket(a, "<", _ZERO), f.Bracket(a, ">=", index), *f.unless_whole(a, "!=")
                )
                for a in top
            ]
            tests = [f.Bracket(index, ">=", _ZERO), *(f.Bracket(a, ">", _ZERO) for a in within)]
            return f.times(*f.unless_whole(index, "="), *tests, formula)
        case f.Call("narayana", (_, index)) if not f.is_whole(index):
            return f.times(*f.unless_whole(index, "="), f.mapped(formula, _guarded))
    return f.mapped(formula, _guarded)


def _bits(number: _Number) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


class _Evaluator:
    def __init__(
        self, values: Mapping[str, int], limits: Limits, term: Callable[[int], int] | None
    ) -> None:
        self._values = values
        self._limits = limits
        self._term = term
        self._meter = Meter(limits, "algebra", "the formula takes too long")

    def value(self, formula: f.Formula) -> _Number:
        # Half of all parts are leaves, and `match` takes several times as long as these tests.
        if isinstance(formula, f.Integer):
            return formula.value
        if isinstance(formula, f.Variable):
            if (name := formula.name) not in self._values:
                known = ", ".join(self._values) or "no variable"
                fix = nearest(name, self._values) or f"use {known} here"
                raise PatlangError(f"the formula has the unknown variable {shorten(name)}", fix)
            return self._values[name]
        match formula:
            case f.Bracket(left, relation, right):
                return int(RELATIONS[relation](self.value(left), self.value(right)))
            case f.Addition(terms):
                total: _Number = 0
                for sign, term in terms:
                    total += sign * self.value(term)
                    if type(total) is not int:
                        self._admit(_bits(total), formula)
                return total
            case f.Product():
                return self._product(formula)
            case f.Power(base, exponent):
                return self._power(self.value(base), self.value(exponent), formula)
            case f.Call(function, arguments):
                return self._call(function, list(map(self.value, arguments)), formula)
            case f.Sum():
                return self._sum(formula)

    def _sum(self, formula: f.Sum) -> _Number:
        low, high = ceil(self.value(formula.low)), floor(self.value(formula.high))
        self._spend(max(0, high - low), formula)
        outer, total = self._values, Fraction(0)
        for index in range(low, high + 1):
            self._values = {**outer, formula.index: index}
            total += self.value(formula.body)
            self._spend(_bits(total) // _BITS_PER_STEP, formula)
        self._values = outer
        return total

    def _spend(self, steps: int, formula: f.Formula) -> None:
        try:
            self._meter.spend(steps)
        except LimitError:
            what = f"{shorten(f.spell(formula))} takes too long"
            raise self._limits.exceeded("algebra", what) from None

    def _error(self, formula: f.Formula, fault: str, cure: f.Bracket | None = None) -> PatlangError:
        """`cure` is a bracket that is false wherever the formula has this fault."""
        used = f.variables(formula)
        where = ", ".join(f"{x} = {value}" for x, value in self._values.items() if x in used)
        cause = f"{shorten(f.spell(formula))} {fault}" + (f" at {where}" if where else "")
        bracket = f"the bracket {f.spell(cure)}" if cure else "a bracket that is 0 there"
        fix = f"multiply it by {bracket}, or leave these values out with 'for'"
        return PatlangError(cause, fix if where else None)

    def _admit(self, bits: int, formula: f.Formula) -> None:
        if bits > _BITS_PER_UNIT * self._limits.algebra:
            raise self._limits.exceeded("algebra", f"{shorten(f.spell(formula))} is too large")

    def _product(self, formula: f.Product) -> _Number:
        self._spend(_SWITCH * len(formula.switches), formula)
        if not all(map(self.value, formula.switches)):
            return 0
        total: _Number = 1
        for sign, factor in formula.factors:
            value = 1 if sign > 0 and isinstance(factor, f.Bracket) else self.value(factor)
            if sign < 0 and not value:
                raise self._error(formula, "divides by zero", f.Bracket(factor, "!=", _ZERO))
            total = total * value if sign > 0 else Fraction(total, value)
            self._admit(_bits(total), formula)
        return total

    def _power(self, base: _Number, exponent: _Number, formula: f.Formula) -> _Number:
        if exponent.denominator > 2:
            raise self._error(formula, "has an exponent that is not an integer or half of one")
        if exponent.denominator == 2:
            root = Fraction(isqrt(abs(base.numerator)), isqrt(base.denominator))
            if root * root != base:
                raise self._error(formula, "is not a rational number")
            base = root
        power = exponent.numerator
        if power < 0 and not base:
            raise self._error(formula, "divides by zero")
        self._admit((_bits(base) - 1) * abs(power), formula)
        return base**power if power >= 0 else Fraction(base) ** power

    def _call(self, function: str, given: list[_Number], formula: f.Call) -> _Number:
        if function == "sqrt":
            return self._power(given[0], Fraction(1, 2), formula)
        if function in ("floor", "ceil"):
            return floor(given[0]) if function == "floor" else ceil(given[0])
        for argument, value in zip(formula.arguments, given, strict=True):
            if value.denominator != 1:
                whole = f.Bracket(f.Call("floor", (argument,)), "=", argument)
                raise self._error(formula, "has an argument that is not an integer", whole)
        n = given[0].numerator
        if function == f.TERM and self._term:
            return self._term(n)
        if made := f.written_out(f.Call(function, tuple(f.Integer(int(own)) for own in given))):
            return self.value(made)
        if function == "binomial":
            return self._binomial(n, given[1].numerator, formula)
        if function == "fibonacci":
            self._admit(abs(n), formula)
            return int(fmpz.fib_ui(fmpz(abs(n)))) * (-1 if n < 0 and n % 2 == 0 else 1)
        if n < 0:
            natural = f.Bracket(formula.arguments[0], ">=", _ZERO)
            raise self._error(formula, "has a negative argument", natural)
        if function == "motzkin":
            self._spend(n + n * n // _DIGITS_PER_STEP, formula)
            before, last = 0, 1
            for m in range(1, n + 1):
                before, last = last, ((2 * m + 1) * last + (3 * m - 3) * before) // (m + 2)
            return last
        if function == "catalan":
            return self._binomial(2 * n, n, formula) // (n + 1)
        self._admit(n * (n.bit_length() - 1), formula)
        return int(fmpz.fac_ui(fmpz(n)))

    def _binomial(self, n: int, k: int, formula: f.Call) -> int:
        if k < 0 or 0 <= n < k:
            return 0
        if n < 0:
            return (-1 if k % 2 else 1) * self._binomial(k - n - 1, k, formula)
        k = min(k, n - k)
        self._admit(k * (n // max(k, 1)).bit_length(), formula)
        return int(fmpz(n - k + 1).rising(k) // fmpz.fac_ui(fmpz(k)))
