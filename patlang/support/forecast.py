"""The cost of a large piece of work, foretold from small ones of its kind."""

from __future__ import annotations

from collections.abc import Sequence
from math import log2

# The forecast is lowered by this part of what was added for the growth of the power.
_DOUBT = 0.2


def forecast_cost(costs: Sequence[float], factor: float) -> float:
    """A slightly low estimate of the cost at `factor` times the last size.

    The three `costs` are those of sizes that double. The cost is taken to be a polynomial in the
    size, so the power by which it grows nears the degree, and what it lacks of that halves with
    each doubling (Richardson's extrapolation).
    """
    small_cost, middle_cost, large_cost = costs
    if min(costs) <= 0:
        return large_cost
    power = log2(large_cost / middle_cost)
    gap_to_degree = power - log2(middle_cost / small_cost)
    doublings = log2(factor)
    correction = gap_to_degree * (doublings - 1 + 1 / factor)
    return float(large_cost * 2 ** (power * doublings + correction - _DOUBT * abs(correction)))
