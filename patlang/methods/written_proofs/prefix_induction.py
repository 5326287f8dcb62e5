"""An identity on one path, proved by reading the path step by step.

On a prefix the two sides differ by a correction: a multiple of its height, plus some terms that say
how it ends. For example, UD - DU = [it ends with D] on a prefix of a Dyck path. The prefixes fall
into finitely many kinds, each step between two kinds gives a linear equation for the correction,
and any solution is a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from patlang.methods.certificates.readers import Guard, GuardState, PathReader, PathState
from patlang.methods.certificates.statement import Family, Sum
from patlang.methods.written_proofs.candidates import candidate_conditions
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.linear_fit import express
from patlang.methods.written_proofs.quantities import MinimalCounter, PathQuantity, minimal_counter
from patlang.objects.patterns.alphabet import HeightTest, HeightWindow
from patlang.support.graphs import explore

_MOST_KINDS = 1_500
_MOST_HEIGHTS = 24
# In the equations for the correction, the height's column comes right after the constant's.
_HEIGHT_COLUMN = 1


class PrefixKind(NamedTuple):
    """All that the proof knows of a prefix."""

    height: int
    guard_states: tuple[GuardState, ...]
    # The state of each counter: the two sides' and then each condition's.
    counter_states: tuple[int, ...]
    # 1 for each condition that the prefix meets, and 0 for the others.
    conditions_met: tuple[int, ...]


class PrefixEdge(NamedTuple):
    """A step from one kind of prefix to another, with what each side of the claim gains by it."""

    before: PrefixKind
    step: str
    after: PrefixKind
    left_gain: int
    right_gain: int


class PrefixIndicator(NamedTuple):
    """1 if a prefix meets `condition` and its height passes `height_test`, and 0 if not.

    Either may be missing. Without both, it is the constant 1.
    """

    condition: PathQuantity | None
    height_test: str
    value: Callable[[PrefixKind], int]

    @property
    def is_constant(self) -> bool:
        return self.condition is None and not self.height_test


# A sum of multiples of indicators.
IndicatorSum = dict[PrefixIndicator, Fraction]


class StepGains(NamedTuple):
    """What a step adds to each side and to their difference, in indicators of the prefix before."""

    left: IndicatorSum
    right: IndicatorSum
    difference: IndicatorSum


class PrefixGraph:
    """The kinds of prefix, and the steps between them.

    Far from every level that is tested, one height stands for all that agree with it modulo the
    period. So there may be steps that no path takes, which only makes the proof say more.
    """

    def __init__(
        self,
        family: Family,
        guards: list[Guard],
        sides: list[MinimalCounter],
        conditions: list[MinimalCounter],
    ) -> None:
        self._family = family
        self._counters = sides + conditions
        self.height_tests = [test for side in sides for test in side.table.tests]
        floor_tests = [] if family.floor is None else [HeightTest("<", family.floor)]
        # The reader follows the height and the guards, and counts nothing.
        idle_counts = {f".{test}": 0 for test in self.height_tests + floor_tests}
        idle = minimal_counter(idle_counts, family.steps).table
        self._reader = PathReader(family.rises, idle, guards)
        self.longest_rise = max(1, *map(abs, family.rises.values()))
        low, high, period = self._reader.window
        tested_heights = high - low + period
        if tested_heights + self.longest_rise > _MOST_HEIGHTS:
            raise no_short_proof()

        conditions_met = tuple(condition.table.final(0) for condition in conditions)
        self.start = PrefixKind(
            0, self._reader.start.guards, (0,) * len(self._counters), conditions_met
        )
        self.edges: list[PrefixEdge] = []
        self.kinds: list[PrefixKind] = []
        for kind, _ in explore(self.start, self._add_edges):
            self.kinds.append(kind)
            if len(self.kinds) > _MOST_KINDS:
                raise no_short_proof()

    def whole_paths(self) -> list[PrefixKind]:
        """The kinds of prefix that may be a whole path of the family."""
        end = self._family.end
        return [
            kind
            for kind in self.kinds
            if self._reader.finish(PathState(kind.height, guards=kind.guard_states))
            and (end is None or kind.height == self._representative(end))
        ]

    def _add_edges(self, kind: PrefixKind) -> Iterator[PrefixKind]:
        """Records the edges that leave a kind, and yields the kinds that they lead to."""
        floor = self._family.floor
        for step in self._family.rises:
            for height in self._heights_represented(kind.height):
                before = PathState(height, guards=kind.guard_states)
                for after, _ in self._reader.step(before, step):
                    if floor is None or after.height >= floor:
                        edge = self._edge(kind, step, after.height, after.guards)
                        self.edges.append(edge)
                        yield edge.after

    def _heights_represented(self, height: int) -> list[int]:
        """Enough of the heights for which this one stands to show all that a step can do."""
        if height > self._reader.window.high + self.longest_rise:
            stride = self._reader.window.modulus
        elif height < self._reader.window.low - self.longest_rise:
            stride = -self._reader.window.modulus
        else:
            return [height]
        return [height + i * stride for i in range(self.longest_rise + 1)]

    def _edge(
        self, before: PrefixKind, step: str, height: int, guard_states: tuple[GuardState, ...]
    ) -> PrefixEdge:
        """The edge of a step that ends at this height."""
        states = []
        gains = []
        for (table, _), state in zip(self._counters, before.counter_states, strict=True):
            new_state, weight = table.move(state, step, height)
            states.append(new_state)
            gains.append(weight + table.final(new_state) - table.final(state))
        # The two sides are not bounded, so their values are no part of a kind.
        left_gain, right_gain, *changes = gains
        conditions_met = tuple(map(sum, zip(before.conditions_met, changes, strict=True)))
        after = PrefixKind(
            self._representative(height), guard_states, tuple(states), conditions_met
        )
        return PrefixEdge(before, step, after, left_gain, right_gain)

    def _representative(self, height: int) -> int:
        """The height that stands for this one."""
        return self._reader.fold(height, self.longest_rise)


class PrefixInduction:
    """A proof that the sum `difference` is 0 on each path of a family that passes the guards.

    On every prefix, `left` - `right` = `slope` * height + `correction`. Making one searches for the
    correction, and gives up if there is none.
    """

    def __init__(self, family: Family, guards: list[Guard], difference: Sum) -> None:
        self.family = family
        steps = "".join(family.rises)
        self.left = {pattern: times for pattern, times in difference.items() if times > 0}
        self.right = {pattern: -times for pattern, times in difference.items() if times < 0}
        self.patterns = [pattern for pattern in difference if pattern != "1"]
        conditions = candidate_conditions(self.patterns, steps, ("ends", "is"))
        left_counter = minimal_counter(self.left, steps)
        right_counter = minimal_counter(self.right, steps)
        counters = [minimal_counter(condition.as_counts, steps) for condition in conditions]
        self.graph = PrefixGraph(family, guards, [left_counter, right_counter], counters)
        self.on_empty_prefix = left_counter.table.final(0) - right_counter.table.final(0)
        self._indicators = self._distinct_indicators(conditions)
        self.slope, self.correction = self._solve()

    def _distinct_indicators(self, conditions: list[PathQuantity]) -> list[PrefixIndicator]:
        """The indicators that differ on the kinds of prefix. The first is the constant 1."""
        tests = self._height_tests()

        def indicator(index: int | None, spelling: str) -> PrefixIndicator:
            passes = tests[spelling]
            if index is None:
                return PrefixIndicator(None, spelling, lambda kind: int(passes(kind.height)))
            return PrefixIndicator(
                conditions[index],
                spelling,
                lambda kind: kind.conditions_met[index] if passes(kind.height) else 0,
            )

        candidates = [indicator(None, test) for test in tests]
        candidates += [indicator(i, test) for test in tests for i in range(len(conditions))]
        by_values: dict[tuple[int, ...], PrefixIndicator] = {}
        for candidate in candidates:
            by_values.setdefault(tuple(map(candidate.value, self.graph.kinds)), candidate)
        return [candidate for values, candidate in by_values.items() if any(values)]

    def _height_tests(self) -> dict[str, Callable[[int], bool]]:
        """The tests of the height h that the proof may use, by their spelling."""
        low, high, period = HeightWindow.of(self.graph.height_tests)

        def has_residue(residue: int) -> Callable[[int], bool]:
            return lambda height: height % period == residue

        tests: dict[str, Callable[[int], bool]] = {"": lambda height: True}
        if period > 1:
            for residue in range(period):
                tests[f"h = {residue} mod {period}"] = has_residue(residue)
        if any(test.relation != "mod" for test in self.graph.height_tests):
            margin = self.graph.longest_rise
            for level in sorted(range(low - margin, high + margin + 1), key=abs):
                tests[f"h = {level}"] = level.__eq__
                tests[f"h >= {level}"] = level.__le__
                tests[f"h <= {level}"] = level.__ge__
        return tests

    def _solve(self) -> tuple[Fraction, IndicatorSum]:
        """The slope and the correction. There is an equation for the empty prefix and each edge."""
        edges = self.graph.edges
        columns = []
        for indicator in self._indicators:
            changes = [indicator.value(edge.after) - indicator.value(edge.before) for edge in edges]
            columns.append([indicator.value(self.graph.start), *changes])
        columns.insert(_HEIGHT_COLUMN, [0, *(self.family.rises[edge.step] for edge in edges)])
        target = [self.on_empty_prefix, *(edge.left_gain - edge.right_gain for edge in edges)]
        (solution,) = express(columns, [target], sparse=True)
        slope = solution.pop(_HEIGHT_COLUMN, Fraction(0))
        correction = {
            self._indicators[j - 1 if j > _HEIGHT_COLUMN else j]: coefficient
            for j, coefficient in solution.items()
        }
        return slope, correction

    def gains(self, step: str) -> StepGains:
        """What one more step adds to each side and to the correction."""
        edges = [edge for edge in self.graph.edges if edge.step == step]
        columns = [[term.value(edge.before) for edge in edges] for term in self._indicators]
        targets = [[edge.left_gain for edge in edges], [edge.right_gain for edge in edges]]
        left, right = express(columns, targets, sparse=True)
        zero = Fraction(0)
        difference = {j: left.get(j, zero) - right.get(j, zero) for j in sorted({*left, *right})}

        def by_indicator(fit: dict[int, Fraction]) -> IndicatorSum:
            return {self._indicators[j]: coefficient for j, coefficient in fit.items()}

        return StepGains(by_indicator(left), by_indicator(right), by_indicator(difference))

    def forbidden_factors(self) -> list[str]:
        """The shortest factors that occur in no path, among those that the proof could meet."""
        factors = []
        for condition, height_test, value in self._indicators:
            if condition is not None and condition.kind == "ends" and not height_test:
                next_steps = {edge.step for edge in self.graph.edges if value(edge.before)}
                for step in self.family.rises:
                    if step not in next_steps:
                        factors.append(condition.pattern + step)
        words = [factor for factor in factors if factor.isalpha()]
        return [word for word in words if not any(part in word and part != word for part in words)]

    def require_zero_on_whole_paths(self) -> None:
        """Gives up unless the height's term and the correction cancel on every whole path."""
        end = self.family.end
        corrections = {evaluate_sum(self.correction, kind) for kind in self.graph.whole_paths()}
        if (self.slope and end is None) or corrections != {-self.slope * (end or 0)}:
            raise no_short_proof("no short statement about how paths end carries the induction")


def evaluate_sum(terms: IndicatorSum, kind: PrefixKind) -> Fraction | int:
    """The value of a sum of indicators on a kind of prefix."""
    return sum(coefficient * indicator.value(kind) for indicator, coefficient in terms.items())
