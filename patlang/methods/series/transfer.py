"""Exact tables by transfer: a polynomial for each size, height and state, step after step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import combinations
from math import gcd, log2
from typing import Any, NamedTuple

from patlang.methods.enumeration.tally import Row
from patlang.methods.series.rings import Counts, Marks, Packed, Ring, Totals
from patlang.objects.families.coding import Coded
from patlang.objects.families.kind import Size
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.product import Product, Weight
from patlang.support.forecast import extrapolated
from patlang.support.meter import Meter, Stage, tick

# The value of each n, k and state, at one size of the path and one height.
_Cells = dict[tuple[int, int, int], Any]

_TOO_LARGE = "the table is too large to compute"
# One cell of the limit buys one step from one state, or the handling of so many terms.
_TERMS_PER_CELL = 10
# For each so much of size, the counts grow long enough to cost as much again.
_LONG_COUNTS = 500
# Any machine has the memory for so many exponents and counts.
_ROOM = 10**7
# Trial runs have this size, and then double. Most periods of a family's sizes divide it.
_FIRST_TRIAL = 6
# They end once one has taken this part of the limit, or has this part of the size asked for.
_TRIAL_COST, _TRIAL_SIZE = 1 / 2000, 1 / 3
# A forecast needs three of them. They are given up once they have taken this part.
_MOST_TRIAL_COST = 1 / 200
# A table that was foreseen to be within the limit may pass it by this factor, and is not cut short.
_OVERRUN = 1.25
# Until one part in so many of the limit is spent, costs are too small to show their growth.
_TELLING = 50
# Past this size, the states of a sum only follow the height.
_SETTLED = 25
# Polynomials are packed only if the rises differ by no more, as that leaves gaps between powers.
_WIDEST_GAP = 3


class _Cost(NamedTuple):
    """Of one size: the steps from its states, their terms, and the cells that these are charged."""

    steps: int
    terms: int
    cells: int


def _length(size: float) -> int:
    """How many times the cost of a short count one of this size has."""
    return 1 + int(size) // _LONG_COUNTS


def transfer(
    view: Coded, counters: Sequence[Counter], sizes: Sequence[Size], totals: bool
) -> dict[Size, Row]:
    """The joint distribution of the counters; or, with `totals`, the total of the only one."""
    paths, limits = view.paths, view.family.limits
    ring: Ring = Totals() if totals else Marks(counters) if counters else Counts()
    last = max((own for size in sizes if _meets(paths, own := view.code.size(*size))), default=0)
    run = _Transfer(view, counters, ring)
    most = Size(max(size.n for size in sizes), max(size.k or 0 for size in sizes))
    is_foreseen = run.foresee(last, most)
    if not totals and (gap := _gap(paths, counters)):
        counts = (row.get((), 0) for row in transfer(view, [], sizes, False).values())
        run.ring = ring = Packed(max(counts), gap)
    wanted = {(size.n, (size.k or 0) * view.family.has_k): size for size in sizes}
    found: dict[tuple[int, int], Any] = {}
    meter = Meter(limits, "cells", _TOO_LARGE, _OVERRUN if is_foreseen else 1)
    costs: list[int] = []
    states: list[int] = []
    with Stage("sizes", last, growing=True) as stage:
        for size, cost in enumerate(run.levels(last, most, wanted, found)):
            costs.append(cost.cells)
            follows_height = size > _SETTLED and any(own.lazy for own in counters)
            states.append(0 if follows_height else len(run.product.states))
            # Later on the limit is tested seldom, so a table that is nearly done is finished.
            if size < min(last // 2, 1000) or size % (10 if size < 1000 else 100) == 0:
                meter.reach(sum(costs))
                meter.expect(_still_to_come(costs, states, last, meter))
            stage.reach(size)
    return {size: ring.row(found[key]) if key in found else {} for key, size in wanted.items()}


class _Transfer:
    """The paths of a family, with a value in the `ring` for each size, height and state."""

    def __init__(self, view: Coded, counters: Sequence[Counter], ring: Ring) -> None:
        self._view, self._counters, self.ring = view, counters, ring
        self.product = Product([*view.grades, *counters], view.guard, view.family.limits)

    def levels(
        self,
        last: int,
        most: Size,
        wanted: dict[tuple[int, int], Size],
        found: dict[tuple[int, int], Any],
    ) -> Iterator[_Cost]:
        """Goes through the sizes of paths up to `last`, and yields the cost of each.

        The value of each n and k that is `wanted` is added up in `found`. None passes `most`.
        """
        paths, product, ring = self._view.paths, self.product, self.ring
        most_n, most_k = most.n, most.k or 0

        def weighed(value: Any, weight: Weight) -> Any:
            return ring.times(weight[2:])(value) if any(weight[2:]) else value

        n, k = product.initial[:2]
        levels = {0: {0: {(n, k, 0): weighed(ring.one, product.initial)}}}
        # Steps that add no size all fall or all rise, so within a size the heights have an order.
        free = [step.rise for step, size in zip(paths.steps, paths.shares, strict=True) if not size]
        direction = 1 if free and free[0] > 0 else -1
        for size in range(last + 1):
            level: dict[int, _Cells] = levels.setdefault(size, {})
            heights = sorted(direction * height for height in level)
            steps = terms = charged = 0
            room = Meter(self._view.family.limits, "cells", "the table is too large to hold")
            room.allowed = max(room.allowed, _ROOM)
            while heights:
                if not (cells := level.pop(height := direction * heappop(heights))):
                    continue
                steps += len(cells) * len(paths.steps)
                terms += (held := len(cells) * ring.terms(next(iter(cells.values()))))
                charged += held * _length(size) // _TERMS_PER_CELL
                # Terms in several variables take memory enough to be the stricter limit.
                if len(self._counters) > 1:
                    room.spend(sum(map(ring.terms, cells.values())) * (1 + len(self._counters)))
                for (n, k, state), value in cells.items() if paths.end in (None, height) else ():
                    end = product.final(state)
                    if end and (key := (n + end[0], k + end[1])) in wanted:
                        value = weighed(value, end)
                        found[key] = found[key] + value if key in found else value
                for index, step in enumerate(paths.steps):
                    grown, to = size + paths.shares[index], height + step.rise
                    if grown > last or not paths.may_finish(to, last - grown):
                        continue
                    if grown == size and to not in level:
                        heappush(heights, direction * to)
                    after = levels.setdefault(grown, {}).setdefault(to, {})
                    for (n, k, state), value in cells.items():
                        if move := product.move(state, index, to):
                            weight = move[1]
                            cell = n + weight[0], k + weight[1], move[0]
                            if cell[0] <= most_n and cell[1] <= most_k:
                                value = weighed(value, weight)
                                after[cell] = after[cell] + value if cell in after else value
            tick()
            yield _Cost(steps, terms, steps + charged)

    def foresee(self, last: int, most: Size) -> bool:
        """Refuse now if trial runs on small sizes show that the cost would pass the limit.

        False if they show nothing, as they are too small to meet all that the table has in it.
        """
        limits, size = self._view.family.limits, _FIRST_TRIAL
        if self._view.family.has_k:
            return False
        while size < self._scale():
            size *= 2
        if 4 * size > last * _TRIAL_SIZE:
            return False
        trials: list[list[_Cost]] = []
        meter = Meter(limits, "cells", _TOO_LARGE)
        while size <= last * _TRIAL_SIZE:
            if meter.spent > limits.cells * (_TRIAL_COST if len(trials) >= 3 else _MOST_TRIAL_COST):
                break
            trials.append([])
            for cost in self.levels(size, Size(most.n * size // last), {}, {}):
                trials[-1].append(cost)
                meter.spend(cost.cells)
            size *= 2
        if len(trials) < 3:
            return False
        reach = last
        while reach >= len(trials[-1]) and _forecast(trials[-3:], reach) > limits.cells:
            reach -= 1 + reach // 30
        if reach < last:
            n = most.n * reach // last
            raise limits.exceeded("cells", f"{_TOO_LARGE} beyond about n = {n:,}")
        return True

    def _scale(self) -> int:
        """A size by which paths have met the bounds, the heights tested and the finite states."""
        paths, window = self._view.paths, self.product.alphabet.window
        automata = [own for own in (self._view.guard, *self._counters) if not own.lazy]
        return max(
            *(len(own.targets) for own in automata),
            *(abs(step.rise) for step in paths.steps),
            *paths.shares,
            2 * max(window.high, -window.low, abs(paths.floor or 0), abs(paths.end or 0)),
            window.modulus,
        )


def _forecast(trials: list[list[_Cost]], last: int) -> float:
    """The cells of the sizes up to `last`, from the costs of three runs whose last sizes double."""
    largest = trials[-1]
    factor = last / (len(largest) - 1)
    steps = extrapolated([sum(cost.steps for cost in trial) for trial in trials], factor)
    counts = [sum(cost.terms for cost in trial) for trial in trials]
    # The terms are taken to be spread over the sizes as they are in the largest trial.
    lengths = sum(cost.terms * _length(size * factor) for size, cost in enumerate(largest))
    terms = extrapolated(counts, factor) * lengths / max(1, counts[-1])
    # The charge for terms is rounded down at each height, which loses less than this.
    return steps + max(0.0, terms / _TERMS_PER_CELL - steps / 2)


def _gap(paths: Paths, counters: Sequence[Counter]) -> int | None:
    """For one sum of heights or positions, which takes most values: how far apart they may be."""
    if len(counters) != 1 or not counters[0].lazy or counters[0].extreme:
        return None
    rises = [0, *(step.rise for step in paths.steps)]
    gap = max(2, max(rises) - min(rises))
    return gap if gap <= _WIDEST_GAP and counters[0].alphabet.window.modulus == 1 else None


def _meets(paths: Paths, size: int) -> bool:
    """False if no sum of steps, even with negative multiples, has this size and the right rise."""
    steps = [(share, step.rise) for share, step in zip(paths.shares, paths.steps, strict=True)]
    index = gcd(*(a * d - b * c for (a, b), (c, d) in combinations(steps, 2))) or 1
    return paths.end is None or not any((a * paths.end - b * size) % index for a, b in steps)


def _still_to_come(costs: list[int], states: list[int], last: int, meter: Meter) -> int:
    """What the sizes up to `last` will cost, to judge by those so far.

    The forecast is low on purpose: from half way on, paths may have to come down.
    """
    done, half, spent = len(costs), last // 2, meter.spent
    if done > half:
        return 0
    # Two sizes are taken at a time, as the odd ones may have few paths.
    now, before = min(costs[-2:]), max(costs[done // 2 : done // 2 + 2])
    rate = max(0, now - before) / done if done > 100 else 0
    expected = int((half - done) * (now + rate * (half - done)))
    # Once the automaton finds no more `states`, the costs grow like a power of the size.
    is_telling = spent > meter.limits.cells // _TELLING
    if is_telling and now > before > 0 and states[-1] == states[done // 2]:
        power = min(8.0, log2(2 * now / before))
        # Past half way the heights become fewer, but the polynomials go on growing.
        whole = int(spent * (half / done) ** power * max(1.0, 2 * power - 5))
        expected = max(expected, whole - spent)
    return expected
