"""The minimal algebraic equation of a generating function."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Equation:
    """An irreducible polynomial that vanishes at the series G.

    Each term is (exponents, coefficient), with the exponent of G first, then those of `variables`.
    """

    variables: tuple[str, ...]
    terms: tuple[tuple[tuple[int, ...], int], ...]

    @property
    def degree(self) -> int:
        return max(exponents[0] for exponents, _ in self.terms)
