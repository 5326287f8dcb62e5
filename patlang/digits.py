"""Integers to and from digits, at any length.

`str` and `int` refuse more than 4,300 digits, and the switch for that belongs to the program that
imports us. `Decimal` has no such bound, and these conversions of it are exact in every context.
"""

import re
from decimal import Decimal

from patlang.errors import PatlangError, shorten


def decimal(number: int) -> str:
    return str(Decimal(number))


def integer(text: str) -> int:
    """The value of an optional sign followed by the digits 0 to 9."""
    if not re.fullmatch(r"\s*[+-]?[0-9]+\s*", text):
        raise PatlangError(f"{shorten(text)!r} is not an integer", "write it with the digits 0-9")
    return int(Decimal(text))
