"""The exact value of a formula at integers."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from math import ceil, floor, isqrt

from flint import fmpz

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.recurrent_functions import RECURRENT_FUNCTIONS
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import LimitError, PatlangError, did_you_mean, shorten
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A step is the value of one part of a formula, and is one unit of the limit `algebra`. To add
# integers of so many bits is a step too, and to test one bracket is so many steps.
_BITS_PER_STEP = 1000
_STEPS_PER_SWITCH = 16
# The first n terms of a sequence have about n^2 digits, and a step works out so many of them.
_DIGITS_PER_STEP = 10_000
# A value may have so many bits for each unit of the limit.
_BITS_PER_UNIT = 5
# Whole numbers stay `int`, which is many times faster.
_Number = Fraction | int
_ZERO = f.Integer(0)
# The functions that count something at each natural number, their last argument.
_COUNTING = ("binomial", "catalan", *RECURRENT_FUNCTIONS)


def evaluate(
    formula: f.Formula,
    values: Mapping[str, int],
    limits: Limits,
    term: Callable[..., int] | None = None,
) -> Fraction:
    """The value of `formula`, where 0^0 is 1 and a false switch makes its whole product 0.

    binomial(n, k) is 0 for k < 0, and otherwise n (n - 1) ... (n - k + 1) / k!. So it is 0 for
    0 <= n < k, and binomial(-1, k) is (-1)^k. `term` gives the a(n) of a recurrence.
    """
    return Fraction(_Evaluator(values, limits, term).value(formula))


def add_zero_guards(formula: f.Formula) -> f.Formula:
    """The formula with brackets added that make it 0 where a paper would take it as 0.

    It is the same wherever `formula` has a value, and is for the sizes and values without objects.
    There a paper takes a product as 0 if one of its binomials is, even over a denominator 0; and
    takes a binomial, a Catalan, Motzkin or Narayana number as 0 at half an integer, or below 0.
    Of a binomial that is its lower index: binomial(1/2, n) is not 0, and is left without a value.
    """
    return formula if all(map(_is_always_defined, f.walk(formula))) else _add_guards(formula)


def _is_always_defined(part: f.Formula) -> bool:
    """Whether `part` plainly has a value wherever its own parts have."""
    match part:
        case f.Product(factors):
            return all(sign > 0 or not f.variables(factor) for sign, factor in factors)
        case f.Call("binomial" | "fibonacci", arguments):
            return all(map(f.is_plainly_integer, arguments))
        case f.Call(function):
            return function in ("floor", "ceil")
        case f.Power(base, exponent):
            return isinstance(base, f.Integer) or isinstance(exponent, f.Integer)
    return True


def _add_guards(formula: f.Formula) -> f.Formula:
    """The formula with each counting number multiplied by brackets that say where it can count."""
    match formula:
        # A guard repeats the arguments, so it is left out if they have such calls in their turn.
        case f.Call(function, (*upper, index)) if function in _COUNTING and not _has_calls(
            *upper, index
        ):
            guards = [*f.integrality_brackets(index, "="), f.Bracket(index, ">=", _ZERO)]
            for n in upper:
                ways_to_be_nonzero = f.plus(
                    f.Bracket(n, "<", _ZERO),
                    f.Bracket(n, ">=", index),
                    *f.integrality_brackets(n, "!="),
                )
                guards.append(f.Bracket(ways_to_be_nonzero, ">", _ZERO))
            return f.times(*guards, formula)
        case f.Call("narayana", (_, index)) if not f.is_plainly_integer(index):
            return f.times(*f.integrality_brackets(index, "="), f.map_parts(formula, _add_guards))
    return f.map_parts(formula, _add_guards)


def _has_calls(*formulas: f.Formula) -> bool:
    """Whether one of the formulas calls a function other than floor and ceil."""
    return any(
        isinstance(part, f.Call) and part.function not in ("floor", "ceil")
        for part in f.walk(f.plus(*formulas))
    )


def unknown_variable_error(name: str, known: Collection[str]) -> PatlangError:
    """The error for a variable that is not among the `known` ones, with the likeliest fix."""
    fix = did_you_mean(name, known)
    if not fix:
        fix = f"use {', '.join(known)} here" if known else "use no variable here"
    return PatlangError(f"the formula has the unknown variable {shorten(name)}", fix)


def _bits(number: _Number) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


class _Evaluator:
    """Evaluates formulas at one point, within the limit `algebra`."""

    def __init__(
        self, values: Mapping[str, int], limits: Limits, term: Callable[..., int] | None
    ) -> None:
        self._values = values
        self._limits = limits
        self._term = term
        self._meter = Meter(limits, "algebra", "the formula takes too long")

    def value(self, formula: f.Formula) -> _Number:
        """The exact value of a formula at this point."""
        # Half of all parts are leaves, and `match` takes several times as long as these tests.
        if isinstance(formula, f.Integer):
            return formula.value
        if isinstance(formula, f.Variable):
            if formula.name not in self._values:
                raise unknown_variable_error(formula.name, self._values)
            return self._values[formula.name]
        match formula:
            case f.Bracket(left, relation, right):
                return int(RELATIONS[relation](self.value(left), self.value(right)))
            case f.Addition(terms):
                total: _Number = 0
                for sign, term in terms:
                    total += sign * self.value(term)
                    if type(total) is not int:
                        self._require_size(_bits(total), formula)
                return total
            case f.Product():
                return self._product(formula)
            case f.Power(base, exponent):
                return self._power(self.value(base), self.value(exponent), formula)
            case f.Call(function, arguments):
                return self._call(function, list(map(self.value, arguments)), formula)
            case f.IndexedSum():
                return self._sum(formula)

    def _sum(self, formula: f.IndexedSum) -> _Number:
        """The value of a sum over an index, term by term."""
        low = ceil(self.value(formula.low))
        high = floor(self.value(formula.high))
        self._spend(max(0, high - low), formula)
        outer = self._values
        total = Fraction(0)
        for index in range(low, high + 1):
            self._values = {**outer, formula.index: index}
            total += self.value(formula.body)
            self._spend(_bits(total) // _BITS_PER_STEP, formula)
        self._values = outer
        return total

    def _spend(self, steps: int, formula: f.Formula) -> None:
        """Charge the meter, and blame `formula` if the limit is passed."""
        try:
            self._meter.spend(steps)
        except LimitError:
            what = f"{shorten(f.spell(formula))} takes too long"
            raise self._limits.exceeded("algebra", what) from None

    def _error(self, formula: f.Formula, fault: str, cure: f.Bracket | None = None) -> PatlangError:
        """The error for a formula that has no value at this point.

        `cure` is a bracket that is false wherever the formula has this fault.
        """
        used = f.variables(formula)
        where = ", ".join(
            f"{name} = {number}" for name, number in self._values.items() if name in used
        )
        cause = f"{shorten(f.spell(formula))} {fault}" + (f" at {where}" if where else "")
        bracket = f"the bracket {f.spell(cure)}" if cure else "a bracket that is 0 there"
        fix = f"multiply it by {bracket}, or leave these values out with 'for'"
        return PatlangError(cause, fix if where else None)

    def _require_size(self, bits: int, formula: f.Formula) -> None:
        if bits > _BITS_PER_UNIT * self._limits.algebra:
            raise self._limits.exceeded("algebra", f"{shorten(f.spell(formula))} is too large")

    def _product(self, formula: f.Product) -> _Number:
        """The value of a product, which is 0 as soon as one of its switches is false."""
        self._spend(_STEPS_PER_SWITCH * len(formula.switches), formula)
        if not all(map(self.value, formula.switches)):
            return 0
        total: _Number = 1
        for sign, factor in formula.factors:
            # A bracket among the factors is a switch, so it is known to be 1.
            number = 1 if sign > 0 and isinstance(factor, f.Bracket) else self.value(factor)
            if sign < 0 and not number:
                raise self._error(formula, "divides by zero", f.Bracket(factor, "!=", _ZERO))
            total = total * number if sign > 0 else Fraction(total, number)
            self._require_size(_bits(total), formula)
        return total

    def _power(self, base: _Number, exponent: _Number, formula: f.Formula) -> _Number:
        """A power whose exponent is an integer or half of one, and whose value is rational."""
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
        self._require_size((_bits(base) - 1) * abs(power), formula)
        return base**power if power >= 0 else Fraction(base) ** power

    def _call(self, function: str, arguments: list[_Number], formula: f.Call) -> _Number:
        """The value of a function at `arguments`. `formula` is the call, for messages."""
        if function == "sqrt":
            return self._power(arguments[0], Fraction(1, 2), formula)
        if function == "floor":
            return floor(arguments[0])
        if function == "ceil":
            return ceil(arguments[0])
        for argument, number in zip(formula.arguments, arguments, strict=True):
            if number.denominator != 1:
                is_integer = f.Bracket(f.Call("floor", (argument,)), "=", argument)
                raise self._error(formula, "has an argument that is not an integer", is_integer)
        n = arguments[0].numerator
        if function == f.TERM and self._term:
            return self._term(*(number.numerator for number in arguments))
        integers = tuple(f.Integer(int(number)) for number in arguments)
        definition = f.expand_definition(f.Call(function, integers))
        if definition is not None:
            return self.value(definition)
        if function == "binomial":
            return self._binomial(n, arguments[1].numerator, formula)
        if function == "fibonacci":
            return self._fibonacci(n, formula)
        if n < 0:
            is_natural = f.Bracket(formula.arguments[0], ">=", _ZERO)
            raise self._error(formula, "has a negative argument", is_natural)
        if function in RECURRENT_FUNCTIONS:
            self._spend(n + n * n // _DIGITS_PER_STEP, formula)
            return RECURRENT_FUNCTIONS[function].term(n)
        if function == "catalan":
            return self._binomial(2 * n, n, formula) // (n + 1)
        self._require_size(n * (n.bit_length() - 1), formula)
        return int(fmpz.fac_ui(fmpz(n)))

    def _fibonacci(self, n: int, formula: f.Call) -> int:
        self._require_size(abs(n), formula)
        magnitude = int(fmpz.fib_ui(fmpz(abs(n))))
        return -magnitude if n < 0 and n % 2 == 0 else magnitude

    def _binomial(self, n: int, k: int, formula: f.Call) -> int:
        """binomial(n, k) for all integers, by upper negation where n is negative."""
        if k < 0 or 0 <= n < k:
            return 0
        if n < 0:
            return (-1 if k % 2 else 1) * self._binomial(k - n - 1, k, formula)
        k = min(k, n - k)
        self._require_size(k * (n // max(k, 1)).bit_length(), formula)
        return int(fmpz(n - k + 1).rising(k) // fmpz.fac_ui(fmpz(k)))
