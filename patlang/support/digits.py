"""Integers to and from digits, at any length.

`str` and `int` refuse more than 4,300 digits, and the switch for that belongs to the program that
imports us. `Decimal` has no such bound, and these conversions of it are exact in every context.
"""

import re
from dataclasses import fields, is_dataclass
from decimal import Decimal
from numbers import Integral, Rational
from typing import Any

from patlang.support.errors import PatlangError, shorten

# From about this length on, FLINT converts faster than `Decimal`.
_MANY_DIGITS = 20_000
_MANY_BITS = 3 * _MANY_DIGITS
# A message shows integers below this in full, with commas.
_SHOWN_IN_FULL = 10**15


def _flint_integer(number: int | str) -> Any:
    """The number as FLINT's integer, whose conversions do not take quadratic time."""
    from flint import fmpz

    return fmpz(number)


def integer_text(number: int) -> str:
    """The decimal digits of an integer, with its sign."""
    if number.bit_length() < _MANY_BITS:
        return str(Decimal(number))
    return str(_flint_integer(number))


def rational_text(number: Rational | int) -> str:
    """A rational number as text, such as `-3/4`. An integer has no denominator."""
    numerator = integer_text(int(number.numerator))
    if number.denominator == 1:
        return numerator
    return f"{numerator}/{integer_text(int(number.denominator))}"


def short_number_text(number: Rational | int) -> str:
    """A number as text for a message: with commas if small, and cut in the middle if long."""
    if number.denominator == 1 and abs(int(number.numerator)) < _SHOWN_IN_FULL:
        return f"{int(number.numerator):,}"
    return shorten(rational_text(number), width=40)


def integer_from_digits(text: str) -> int:
    """The value of an optional sign followed by the digits 0 to 9."""
    if not re.fullmatch(r"\s*[+-]?[0-9]+\s*", text):
        raise PatlangError(f"{shorten(text)!r} is not an integer", "write it with the digits 0-9")
    if len(text) < _MANY_DIGITS:
        return int(Decimal(text))
    return int(_flint_integer(text.strip().lstrip("+")))


def as_int(value: object) -> object:
    """Another library's integer as an `int`. Anything else is left as it is."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, int) else value


def long_repr(value: Any) -> str:
    """The `repr` of a dataclass, or of one of its fields, whose integers may have any length."""
    if is_dataclass(value):
        field_names = [field.name for field in fields(value) if field.repr]
    else:
        field_names = getattr(value, "_fields", [])  # Those of a named tuple.
    if field_names:
        arguments = (f"{name}={long_repr(getattr(value, name))}" for name in field_names)
        return f"{type(value).__name__}({', '.join(arguments)})"
    if type(value) is dict:
        pairs = (f"{long_repr(key)}: {long_repr(value[key])}" for key in value)
        return "{" + ", ".join(pairs) + "}"
    if type(value) is tuple:
        trailing_comma = "," if len(value) == 1 else ""
        return f"({', '.join(map(long_repr, value))}{trailing_comma})"
    if isinstance(value, Rational) and not isinstance(value, int):
        return f"Fraction({rational_text(value).replace('/', ', ')})"
    return integer_text(value) if type(value) is int else repr(value)
