"""The kind of family whose objects are the lattice paths with given steps, floor and end."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from patlang.objects.families.kind import Code, Kind
from patlang.objects.patterns.alphabet import RESET, Step
from patlang.objects.patterns.counter import Counter, step_weight_counter
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.statistic import LENGTH, N, Quantity
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch


class _Slope(NamedTuple):
    """The most that a path can climb, or descend: `height` for each `size`."""

    height: int
    size: int


@dataclass(frozen=True)
class Paths(Kind):
    """The lattice paths that start at height 0, never go below `floor`, and stop at `end`.

    The Dyck paths by semilength have the steps U and D, with the shares 1 and 0.
    """

    steps: tuple[Step, ...]
    # What each step adds to the size n.
    shares: tuple[int, ...]
    # None if a path may go down any distance.
    floor: int | None = 0
    # None if a path may stop at any height.
    end: int | None = 0

    @property
    def lattice(self) -> Paths:
        return self

    @cached_property
    def code(self) -> Code:
        return Code(self, (), self._counter)

    def _counter(self, statistic: OrderPattern | Quantity, limits: Limits) -> Counter:
        """The counter of n or of the length. The tails of long steps add no length."""
        if statistic == N:
            return step_weight_counter(self.steps, self.shares)
        if statistic == LENGTH:
            return step_weight_counter(
                self.steps, [0 if step.is_tail else 1 for step in self.steps]
            )
        raise NotApplicableError(f"{statistic} cannot be read off a path")

    def size(self, member: Object) -> int:
        path = str(member)
        steps_and_shares = zip(self.steps, self.shares, strict=True)
        return sum(share * path.count(step.name) for step, share in steps_and_shares)

    def sizes(self, batch: Batch) -> Array:
        import numpy as np

        return np.array(self.shares, np.int64).take(batch.data).sum(axis=0)  # type: ignore[no-any-return]

    def members(self, batch: Batch) -> Array:
        import numpy as np

        from patlang.objects.patterns.scan import heights_after_steps

        is_member = np.ones(len(batch), bool)
        if self.floor is None and self.end is None:
            return is_member
        after_steps = heights_after_steps(self.steps, batch.data)
        if self.floor is not None:
            is_member &= after_steps.min(axis=0, initial=0) >= self.floor
        if self.end is not None:
            last_heights = after_steps[-1] if len(after_steps) else 0
            is_member &= last_heights == self.end
        return is_member

    def heights(self, path: str) -> list[int]:
        """The height at each point of a path: one more than it has steps."""
        rises = {step.name: step.rise for step in self.steps}
        return list(accumulate(map(rises.__getitem__, path), initial=0))

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        path = str(candidate)
        if foreign_steps := path.translate({ord(step.name): None for step in self.steps}):
            return f"it has the step {foreign_steps[0]}"
        if self.floor is None and self.end is None:
            return None
        heights = self.heights(path)
        if self.floor is not None and min(heights) < self.floor:
            place = next(i for i, height in enumerate(heights) if height < self.floor)
            return self.below_floor_reason(place)
        return self.wrong_end_reason(heights[-1])

    def below_floor_reason(self, place: int) -> str:
        """The reason to give for a path whose step at `place`, from 1, goes below the floor."""
        floor = f"height {self.floor}" if self.floor else "the axis"
        return f"step {place:,} goes below {floor}"

    def wrong_end_reason(self, height: int) -> str | None:
        """The reason to give for a path that ends at this height; None if it may end there."""
        return None if self.end in (None, height) else f"it ends at height {height}, not {self.end}"

    @property
    def sizeless_steps(self) -> list[Step]:
        """The steps that add nothing to n."""
        return [step for step, share in zip(self.steps, self.shares, strict=True) if not share]

    @property
    def has_finite_sizes(self) -> bool:
        """Whether the steps that add no size must run out, so that each size has finitely many."""
        rises = [step.rise for step in self.sizeless_steps]
        if all(rise < 0 for rise in rises):
            # The tail of a reset stops at the axis by itself.
            reset_tails = 1 if any(step.name == RESET for step in self.steps) else 0
            can_fall_for_ever = len(rises) > reset_tails
            return not can_fall_for_ever or self.floor is not None or self.end is not None
        return all(rise > 0 for rise in rises) and self.end is not None

    def may_finish(self, height: int, size_left: int) -> bool:
        """Whether a path may go on from `height` to the end, with at most so much more size.

        False is certain. True only means that the steepest steps would be steep enough.
        """
        if self.floor is not None and height < self.floor:
            return False
        if self.end is None or height == self.end:
            return True
        slope = self._steepest_fall if height > self.end else self._steepest_rise
        return slope is None or abs(height - self.end) * slope.size <= size_left * slope.height

    def heights_in_reach(self, size_left: int) -> tuple[float, float]:
        """The least and the greatest height that `may_finish`. Either may be infinite."""
        floor = -inf if self.floor is None else self.floor
        if self.end is None:
            return floor, inf
        most_rise, most_fall = (
            inf if slope is None else size_left * slope.height // slope.size
            for slope in (self._steepest_rise, self._steepest_fall)
        )
        return max(floor, self.end - most_rise), self.end + most_fall

    @cached_property
    def _steepest_rise(self) -> _Slope | None:
        return self._steepest(direction=1)

    @cached_property
    def _steepest_fall(self) -> _Slope | None:
        return self._steepest(direction=-1)

    def _steepest(self, direction: int) -> _Slope | None:
        """The steepest step up (1) or down (-1). None if such a step adds no size."""
        slopes = [
            _Slope(direction * step.rise, share)
            for step, share in zip(self.steps, self.shares, strict=True)
            if direction * step.rise > 0
        ]
        if any(slope.size == 0 for slope in slopes):
            return None
        return max(
            slopes, key=lambda slope: Fraction(slope.height, slope.size), default=_Slope(0, 1)
        )


# Any word of steps.
FREE_PATHS = Paths(
    (Step("U", 1), Step("D", -1), Step("F", 0), Step("L", -1)), (1, 1, 1, 1), None, None
)
