"""The counter of a sum of counts of patterns."""

from collections import defaultdict
from typing import NamedTuple

from ..meaning.sums import Sum
from .demands import (
    FACTOR_END,
    FALSE,
    TRUE,
    Demand,
    PatternGraph,
    ending_here,
    is_met_at_the_end,
)


class OccurrenceState(NamedTuple):
    lookbehinds: tuple[Demand, ...]
    # Demands that are neither met nor failed yet, each with the weight that it gives if it is met.
    # Some are of factors that have ended, and the others of matches that are under way.
    pending: frozenset[tuple[Demand, int]]


class OccurrenceCounter:
    """Lemma 4. Its value on a path is the sum: each nonempty factor that matches counts once.

    With a `cap`, a pending weight is never more than the cap in size.
    """

    def __init__(self, total: Sum, steps: str, cap: int | None = None) -> None:
        self._graph = PatternGraph(steps)
        self._constant = total.constant
        self._cap = cap
        self._first_nodes = [
            (self._graph.add(pattern, FACTOR_END), coefficient)
            for pattern, coefficient in total.coefficients.items()
        ]
        self.steps = steps
        self.tests = self._graph.tests
        # Nothing is under way before the path, so it does not matter which step leads to its start.
        nothing = OccurrenceState((FALSE,) * len(self._graph.lookbehinds), frozenset())
        self.start, _ = self.move(nothing, steps[0], 0)

    def move(self, state: OccurrenceState, step: str, height: int) -> tuple[OccurrenceState, int]:
        point = self._graph.next_point(state.lookbehinds, step, height)
        weights: defaultdict[Demand, int] = defaultdict(int)
        for demand, weight in state.pending:
            going_on = self._graph.after(demand, step, point)
            weights[going_on] += weight
            weights[ending_here(going_on)] += weight
        # The factors that start here. One that also ends here is empty, and is not counted.
        for node, coefficient in self._first_nodes:
            weights[self._graph.demand(node, point)] += coefficient
        certain = weights.pop(TRUE, 0)
        weights.pop(FALSE, 0)
        pending = frozenset(
            (demand, self._capped(weight)) for demand, weight in weights.items() if weight != 0
        )
        return OccurrenceState(tuple(point.lookbehinds), pending), certain

    def final(self, state: OccurrenceState) -> int:
        met = (weight for demand, weight in state.pending if is_met_at_the_end(demand))
        return self._constant + sum(met)

    def _capped(self, weight: int) -> int:
        return weight if self._cap is None else max(-self._cap, min(self._cap, weight))
