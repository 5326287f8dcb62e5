"""The cost of a large piece of work, foretold from small ones of its kind."""

from __future__ import annotations

from collections.abc import Sequence
from math import log2

# The forecast is lowered by this part of what was added for the growth of the power.
_DOUBT = 0.2


def extrapolated(costs: Sequence[float], factor: float) -> float:
    """A slightly low estimate of the cost at `factor` times the last size.

    The three `costs` are those of sizes that double. The cost is taken to be a polynomial in the
    size, so the power by which it grows nears the degree, and what it lacks of that halves with
    each doubling (Richardson's extrapolation).
    """
    first, second, third = costs
    if min(costs) <= 0:
        return third
    power = log2(third / second)
    lack, doublings = power - log2(second / first), log2(factor)
    correction = lack * (doublings - 1 + 1 / factor)
    return float(third * 2 ** (power * doublings + correction - _DOUBT * abs(correction)))
