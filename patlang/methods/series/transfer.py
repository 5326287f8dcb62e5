"""Exact tables by transfer: a polynomial for each size, height and state, step after step."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from heapq import heappop, heappush
from itertools import combinations
from math import gcd, log2
from typing import Any, NamedTuple

from patlang.methods.enumeration.tally import Row
from patlang.methods.grammars.grammar import VALUE, K, N
from patlang.methods.series.rings import CountRing, PackedRing, PolynomialRing, Ring, TotalRing
from patlang.objects.families.coding import CodedFamily
from patlang.objects.families.kind import Size
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.product import CounterProduct, Weight
from patlang.support.forecast import forecast_cost
from patlang.support.meter import Meter, Stage, tick

# The ring's element for each n, k and state, at one size of the path and one height.
_Cells = dict[tuple[int, int, int], Any]
# The ring's element for the complete paths of each n and k.
_Finished = dict[tuple[int, int], Any]

_TOO_LARGE = "the table is too large to compute"
# One cell of the limit buys one step from one state, or the handling of so many terms.
_TERMS_PER_CELL = 10
# Counts get longer with the size. Each time it grows by this much, a term costs one unit more.
_SIZE_PER_EXTRA_COST = 500
# Any machine has the memory for so many exponents and counts.
_LEAST_MEMORY_ALLOWED = 10**7
# Trial runs have this size, and then double. Most periods of a family's sizes divide it.
_FIRST_TRIAL = 6
# They end once one has taken this part of the limit, or has this part of the size asked for.
_TRIAL_COST = 1 / 2000
_TRIAL_SIZE = 1 / 3
# A forecast needs so many of them. They are given up once they have taken this part.
_TRIALS_NEEDED = 3
_MOST_TRIAL_COST = 1 / 200
# A table that was foreseen to be within the limit may pass it by this factor, and is not cut short.
_OVERRUN = 1.25
# Until one part in so many of the limit is spent, costs are too small to show their growth.
_SHARE_FOR_A_TREND = 50
# Past this size, the states of a sum only follow the height.
_SIZE_OF_SETTLED_STATES = 25
# Polynomials are packed only if the rises differ by no more, as that leaves gaps between powers.
_WIDEST_GAP = 3
# The growth of the costs is read off only after so many sizes, and is at most this power.
_SIZES_FOR_A_TREND = 100
_STEEPEST_POWER = 8.0
# The largest size within the limit is sought in steps of one part in so many.
_SEARCH_STEPS = 30


class _Cost(NamedTuple):
    """The work at one size: the steps from its states, their terms, and the cells charged."""

    steps: int
    terms: int
    cells: int


def transfer(
    view: CodedFamily, counters: Sequence[Counter], sizes: Sequence[Size], totals: bool
) -> dict[Size, Row]:
    """The joint distribution of the counters; or, with `totals`, the total of the only one.

    This is the transfer-matrix method. A path's size is that of the code, and need not be its n.
    """
    paths = view.paths
    path_sizes = [view.code.size(*size) for size in sizes]
    last = max((size for size in path_sizes if _may_have_size(paths, size)), default=0)
    largest = Size(max(size.n for size in sizes), max(size.k or 0 for size in sizes))
    run = _Transfer(view, counters, _choose_ring(counters, totals))
    has_forecast = run.refuse_if_forecast_exceeds(last, largest)
    gap = None if totals else _gap_between_powers(paths, counters)
    if gap:
        counts = (row.get((), 0) for row in transfer(view, [], sizes, False).values())
        run.ring = PackedRing(max(counts), gap)

    wanted = {(size.n, (size.k or 0) if view.family.has_k else 0): size for size in sizes}
    finished: _Finished = {}
    meter = Meter(view.family.limits, "cells", _TOO_LARGE, _OVERRUN if has_forecast else 1)
    has_lazy_counter = any(counter.is_lazy for counter in counters)
    trend_from = _SIZES_FOR_A_TREND if has_forecast else run.first_size_with_a_trend()
    costs: list[int] = []
    state_counts: list[int] = []
    with Stage("sizes", last, growing=True) as stage:
        for size, cost in enumerate(run.advance(last, largest, wanted, finished)):
            costs.append(cost.cells)
            follows_height = size > _SIZE_OF_SETTLED_STATES and has_lazy_counter
            state_counts.append(0 if follows_height else len(run.product.states))
            if _is_time_to_test_limit(size, last):
                meter.reach(sum(costs))
                meter.expect(_remaining_cost(costs, state_counts, last, trend_from, meter))
            stage.reach(size)
    return {
        size: run.ring.row(finished[n_and_k]) if n_and_k in finished else {}
        for n_and_k, size in wanted.items()
    }


def _choose_ring(counters: Sequence[Counter], totals: bool) -> Ring:
    """The cheapest ring that holds what is asked for: totals, distributions or plain counts."""
    if totals:
        return TotalRing()
    return PolynomialRing(counters) if counters else CountRing()


def _is_time_to_test_limit(size: int, last: int) -> bool:
    """Whether to test the limit at this size.

    That is done seldom later on, so that a table that is nearly done is finished.
    """
    if size >= 1000:
        return size % 100 == 0
    return size < last // 2 or size % 10 == 0


class _Transfer:
    """The paths of a family, summed up in the `ring` for each size, height and state."""

    def __init__(self, view: CodedFamily, counters: Sequence[Counter], ring: Ring) -> None:
        self._view = view
        self._paths = view.paths
        self._counters = counters
        self.ring = ring
        # A weight is n, k, and then the statistics.
        self.product = CounterProduct(
            [*view.size_counters, *counters], view.guard, view.family.limits
        )

    def advance(
        self, last: int, largest: Size, wanted: Container[tuple[int, int]], finished: _Finished
    ) -> Iterator[_Cost]:
        """Go through the sizes of paths up to `last`, and yield the cost of each.

        The complete paths of each n and k that is `wanted` are added up in `finished`. A path is
        dropped once its n or k passes `largest`.

        Invariant: when its turn comes, `levels[size][height]` holds every path that gets there
        and may still finish.
        """
        paths, ring = self._paths, self.ring
        n, k, *_ = self.product.initial
        levels = {0: {0: {(n, k, 0): self._weigh(ring.one, self.product.initial)}}}
        # Steps that add no size all fall or all rise, so within a size the heights have an order.
        direction = 1 if any(step.rise > 0 for step in paths.sizeless_steps) else -1
        for size in range(last + 1):
            level: dict[int, _Cells] = levels.setdefault(size, {})
            height_queue = sorted(direction * height for height in level)
            steps = terms = cells_for_terms = 0
            memory = Meter(self._view.family.limits, "cells", "the table is too large to hold")
            memory.allowed = max(memory.allowed, _LEAST_MEMORY_ALLOWED)
            while height_queue:
                height = direction * heappop(height_queue)
                cells = level.pop(height)
                if not cells:
                    continue
                terms_here = len(cells) * ring.terms(next(iter(cells.values())))
                steps += len(cells) * len(paths.steps)
                terms += terms_here
                cells_for_terms += terms_here * _cost_of_count(size) // _TERMS_PER_CELL
                # Terms in several variables take memory enough to be the stricter limit.
                if len(self._counters) > 1:
                    memory.spend(sum(map(ring.terms, cells.values())) * (1 + len(self._counters)))
                if paths.end in (None, height):
                    self._finish_paths(cells, wanted, finished)
                for index, step in enumerate(paths.steps):
                    next_size = size + paths.shares[index]
                    next_height = height + step.rise
                    if next_size > last or not paths.may_finish(next_height, last - next_size):
                        continue
                    if next_size == size and next_height not in level:
                        heappush(height_queue, direction * next_height)
                    next_cells = levels.setdefault(next_size, {}).setdefault(next_height, {})
                    self._take_step(cells, index, next_height, next_cells, largest)
            tick()
            yield _Cost(steps, terms, steps + cells_for_terms)

    def _take_step(
        self, cells: _Cells, step: int, next_height: int, next_cells: _Cells, largest: Size
    ) -> None:
        """Add to `next_cells` the paths of `cells`, each with one more step."""
        largest_n, largest_k = largest.n, largest.k or 0
        for (n, k, state), element in cells.items():
            move = self.product.move(state, step, next_height)
            if move is None:
                continue
            next_state, weight = move
            next_n, next_k = n + weight[N], k + weight[K]
            if next_n > largest_n or next_k > largest_k:
                continue
            if any(weight[VALUE:]):
                element = self.ring.times(weight[VALUE:])(element)
            cell = next_n, next_k, next_state
            next_cells[cell] = next_cells[cell] + element if cell in next_cells else element

    def _finish_paths(
        self, cells: _Cells, wanted: Container[tuple[int, int]], finished: _Finished
    ) -> None:
        """Add to `finished` the paths of `cells` that the guard accepts, if they are wanted."""
        for (n, k, state), element in cells.items():
            final_weight = self.product.final(state)
            if final_weight is None:
                continue
            size = n + final_weight[N], k + final_weight[K]
            if size in wanted:
                element = self._weigh(element, final_weight)
                finished[size] = finished[size] + element if size in finished else element

    def _weigh(self, element: Any, weight: Weight) -> Any:
        """The element with a weight added to the statistics of each of its paths."""
        return self.ring.times(weight[VALUE:])(element) if any(weight[VALUE:]) else element

    def refuse_if_forecast_exceeds(self, last: int, largest: Size) -> bool:
        """Refuse now if trial runs on small sizes show that the cost would pass the limit.

        It returns whether there was a forecast. There is none if the trials would be too small to
        meet all that the table has in it.
        """
        limits = self._view.family.limits
        trials = [] if self._view.family.has_k else self._run_trials(last, largest)
        if len(trials) < _TRIALS_NEEDED:
            return False
        trials = trials[-_TRIALS_NEEDED:]
        affordable = last
        while affordable >= len(trials[-1]) and _forecast(trials, affordable) > limits.cells:
            affordable -= 1 + affordable // _SEARCH_STEPS
        if affordable < last:
            n = largest.n * affordable // last
            raise limits.exceeded("cells", f"{_TOO_LARGE} beyond about n = {n:,}")
        return True

    def _run_trials(self, last: int, largest: Size) -> list[list[_Cost]]:
        """The cost of each size, in each of some small runs whose last sizes double."""
        limits = self._view.family.limits
        size = _FIRST_TRIAL
        while size < self._least_typical_size():
            size *= 2
        if size * 2 ** (_TRIALS_NEEDED - 1) > last * _TRIAL_SIZE:
            return []
        trials: list[list[_Cost]] = []
        meter = Meter(limits, "cells", _TOO_LARGE)
        while size <= last * _TRIAL_SIZE:
            share = _TRIAL_COST if len(trials) >= _TRIALS_NEEDED else _MOST_TRIAL_COST
            if meter.spent > limits.cells * share:
                break
            costs = []
            for cost in self.advance(size, Size(largest.n * size // last), (), {}):
                costs.append(cost)
                meter.spend(cost.cells)
                if len(trials) + 1 < _TRIALS_NEEDED and meter.spent > limits.cells * share:
                    return []  # The trials that a forecast still needs would not be run.
            trials.append(costs)
            size *= 2
        return trials

    def first_size_with_a_trend(self) -> int:
        """The size from which the costs are taken to go on growing as they have."""
        if self._view.family.has_k or self._view.guard.is_lazy:
            return _SIZES_FOR_A_TREND
        return min(_SIZES_FOR_A_TREND, max(_SIZES_FOR_A_TREND // 2, self._least_typical_size()))

    def _least_typical_size(self) -> int:
        """A size by which paths have met the bounds, the heights tested and the finite states."""
        paths = self._paths
        window = self.product.alphabet.window
        automata = (self._view.guard, *self._counters)
        return max(
            *(len(automaton.targets) for automaton in automata if not automaton.is_lazy),
            *(abs(step.rise) for step in paths.steps),
            *paths.shares,
            2 * max(window.high, -window.low, abs(paths.floor or 0), abs(paths.end or 0)),
            window.modulus,
        )


def _cost_of_count(size: float) -> int:
    """The cost of handling a count at this size, where that of a short count is 1."""
    return 1 + int(size) // _SIZE_PER_EXTRA_COST


def _forecast(trials: list[list[_Cost]], last: int) -> float:
    """The cells of the sizes up to `last`, from the costs of three runs whose last sizes double."""
    longest = trials[-1]
    factor = last / (len(longest) - 1)
    steps = forecast_cost([sum(cost.steps for cost in trial) for trial in trials], factor)
    term_counts = [sum(cost.terms for cost in trial) for trial in trials]
    # The terms are taken to be spread over the sizes as they are in the longest trial.
    weighted = sum(cost.terms * _cost_of_count(size * factor) for size, cost in enumerate(longest))
    terms = forecast_cost(term_counts, factor) * weighted / max(1, term_counts[-1])
    # The charge for terms is rounded down at each height, which loses less than this.
    return steps + max(0.0, terms / _TERMS_PER_CELL - steps / 2)


def _gap_between_powers(paths: Paths, counters: Sequence[Counter]) -> int | None:
    """How far apart the values of the statistic may be, if its polynomials are worth packing.

    They are for one sum of heights or positions, which takes most values. Otherwise this is None.
    """
    if len(counters) != 1:
        return None
    (counter,) = counters
    if not counter.is_lazy or counter.extreme_sign or counter.alphabet.window.modulus != 1:
        return None
    rises = [0, *(step.rise for step in paths.steps)]
    gap = max(2, max(rises) - min(rises))
    return gap if gap <= _WIDEST_GAP else None


def _may_have_size(paths: Paths, size: int) -> bool:
    """Whether a path may have this size, as far as the lattice of the steps tells.

    It is False only if no sum of steps, even with negative multiples, has this size and ends at
    the right height. The test is by determinants, modulo the index of that lattice.
    """
    if paths.end is None:
        return True
    vectors = [(share, step.rise) for share, step in zip(paths.shares, paths.steps, strict=True)]
    index = gcd(*(a * d - b * c for (a, b), (c, d) in combinations(vectors, 2))) or 1
    return all((share * paths.end - rise * size) % index == 0 for share, rise in vectors)


def _remaining_cost(
    costs: list[int], state_counts: list[int], last: int, trend_from: int, meter: Meter
) -> int:
    """What the sizes up to `last` will cost, to judge by those so far.

    The forecast is low on purpose: from half way on, paths may have to come down.
    """
    done = len(costs)
    half = last // 2
    if done > half:
        return 0
    # Two sizes are taken at a time, as the odd ones may have few paths.
    cost_now = min(costs[-2:])
    cost_before = max(costs[done // 2 : done // 2 + 2])
    rate = max(0, cost_now - cost_before) / done if done > trend_from else 0
    expected = int((half - done) * (cost_now + rate * (half - done)))
    # Once the automaton finds no more states, the costs grow like a power of the size.
    shows_trend = meter.spent > meter.limits.cells // _SHARE_FOR_A_TREND
    has_all_states = state_counts[-1] == state_counts[done // 2]
    if shows_trend and has_all_states and cost_now > cost_before > 0:
        power = min(_STEEPEST_POWER, log2(2 * cost_now / cost_before))
        # Past half way the heights become fewer, but the polynomials go on growing.
        whole_cost = int(meter.spent * (half / done) ** power * max(1.0, 2 * power - 5))
        expected = max(expected, whole_cost - meter.spent)
    return expected
