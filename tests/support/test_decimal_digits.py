"""Integers of any length, to and from their digits."""

import pytest

from patlang.support.digits import integer_from_digits, integer_text
from patlang.support.errors import PatlangError


def test_integers_of_any_length():
    assert integer_text(-(10**20_000)) == "-1" + "0" * 20_000
    assert integer_from_digits("9" * 20_000) == 10**20_000 - 1


@pytest.mark.parametrize("text", ["", "1e3", "1.5", "NaN", "1_0", "--1"])
def test_only_digits_are_an_integer(text):
    with pytest.raises(PatlangError):
        integer_from_digits(text)
