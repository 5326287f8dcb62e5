"""Systems of polynomial equations, as an unambiguous grammar gives them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

# The coefficient of each monomial, by its exponents.
Coefficients = dict[tuple[int, ...], int]
# The variables that mark a size. The others mark statistics, and may have negative exponents.
GRADED = ("x", "y")


class Term(NamedTuple):
    """A coefficient, times a monomial in the variables, times a product of unknowns."""

    coefficient: int
    exponents: tuple[int, ...]
    unknowns: tuple[int, ...]


@dataclass(frozen=True)
class System:
    """Unknown i is the sum of `equations[i]`. Unknown 0 is the generating function.

    Iterating the equations from zero settles each order (the total degree in x and y) after
    finitely many rounds, so there is one solution in power series that is meant.
    """

    variables: tuple[str, ...]
    equations: tuple[tuple[Term, ...], ...]
