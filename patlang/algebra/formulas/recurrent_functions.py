"""The functions of formulas that are given by a recurrence with polynomial coefficients."""

from __future__ import annotations

from typing import NamedTuple


class RecurrentFunction(NamedTuple):
    """A sequence u(0), u(1), ... of integers.

    `rule` has the coefficients of u(m), u(m - 1), ... in a sum that is 0, each by rising powers of
    m. It holds at every m at which no argument is negative, and determines the terms past the
    `first_terms`.
    """

    first_terms: tuple[int, ...]
    rule: tuple[tuple[int, ...], ...]

    def term(self, n: int) -> int:
        """u(n), for n >= 0."""
        if n < len(self.first_terms):
            return self.first_terms[n]
        latest_first = self.first_terms[::-1][: len(self.rule) - 1]
        for m in range(len(self.first_terms), n + 1):
            lead, *weights = (
                sum(coefficient * m**power for power, coefficient in enumerate(polynomial))
                for polynomial in self.rule
            )
            total = sum(weight * term for weight, term in zip(weights, latest_first, strict=True))
            latest_first = (-total // lead, *latest_first[:-1])
        return latest_first[0]


_SCHROEDER_RULE = ((-1, -1), (-3, 6), (2, -1))
# All but the first are called by their numbers in the OEIS.
RECURRENT_FUNCTIONS = {
    "motzkin": RecurrentFunction((1, 1), ((-2, -1), (1, 2), (-3, 3))),
    # Pell numbers.
    "A000129": RecurrentFunction((0, 1), ((-1,), (2,), (1,))),
    # Fine numbers. The usual rule fails at m = 2, and so is multiplied by m - 2.
    "A000957": RecurrentFunction((0, 1, 0), ((0, 4, -2), (24, -26, 7), (12, -14, 4))),
    # Little Schröder numbers.
    "A001003": RecurrentFunction((1, 1), _SCHROEDER_RULE),
    # Central Delannoy numbers.
    "A001850": RecurrentFunction((1, 3), ((0, -1), (-3, 6), (1, -1))),
    # Central trinomial coefficients.
    "A002426": RecurrentFunction((1, 1), ((0, -1), (-1, 2), (-3, 3))),
    # Riordan numbers.
    "A005043": RecurrentFunction((1, 0), ((-1, -1), (-2, 2), (-3, 3))),
    # Large Schröder numbers.
    "A006318": RecurrentFunction((1, 2), _SCHROEDER_RULE),
}
