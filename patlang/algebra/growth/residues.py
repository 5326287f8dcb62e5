"""Residue classes of n, and linear functions of n on them."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple


class ClassTooCoarseError(Exception):
    """A quantity has no single form on a residue class until that is split into so many `parts`."""

    def __init__(self, parts: int) -> None:
        super().__init__(parts)
        self.parts = parts


class LinearInN(NamedTuple):
    """The function `slope` n + `offset`."""

    slope: Fraction
    offset: Fraction

    def plus(self, other: LinearInN) -> LinearInN:
        return LinearInN(self.slope + other.slope, self.offset + other.offset)

    def shifted(self, amount: Fraction | int) -> LinearInN:
        return LinearInN(self.slope, self.offset + amount)

    def scaled(self, factor: Fraction | int) -> LinearInN:
        return LinearInN(self.slope * factor, self.offset * factor)


class ResidueClass(NamedTuple):
    """The large n that are congruent to `residue` modulo `modulus`."""

    modulus: int
    residue: int

    def remainder(self, function: LinearInN, modulus: int) -> Fraction:
        """The one remainder that the function leaves on this class, which may be a fraction.

        Raises `ClassTooCoarseError` if it leaves several.
        """
        parts = (function.slope * self.modulus / modulus).denominator
        if parts > 1:
            raise ClassTooCoarseError(parts)
        return (function.slope * self.residue + function.offset) % modulus

    def split(self, parts: int) -> list[ResidueClass]:
        """The classes of a modulus that is so many times as large, which make up this one."""
        return [
            ResidueClass(self.modulus * parts, self.residue + i * self.modulus)
            for i in range(parts)
        ]

    def __str__(self) -> str:
        if self.modulus == 1:
            return "large n"
        if self.modulus == 2:
            return "large odd n" if self.residue else "large even n"
        return f"large n = {self.residue} mod {self.modulus}"
