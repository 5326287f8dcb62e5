"""The kind of family whose objects are the lattice paths with given steps, floor and end."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING

from patlang.objects.families.kind import Code, Kind
from patlang.objects.patterns.alphabet import RESET, Step
from patlang.objects.patterns.counter import Counter, per_step
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.statistic import LENGTH, N, Quantity
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch


@dataclass(frozen=True)
class Paths(Kind):
    """They start at height 0. None is no floor, or any end. Each step has its share of n."""

    steps: tuple[Step, ...]
    shares: tuple[int, ...]
    floor: int | None = 0
    end: int | None = 0

    @property
    def lattice(self) -> Paths:
        return self

    @cached_property
    def code(self) -> Code:
        return Code(self, (), self._counter)

    def _counter(self, basic: OrderPattern | Quantity, limits: Limits) -> Counter:
        if basic not in (N, LENGTH):
            raise NotApplicableError(f"{basic} cannot be read off a path")
        heads = [int(not step.is_tail) for step in self.steps]
        return per_step(self.steps, self.shares if basic == N else heads)

    def size(self, item: Object) -> int:
        pairs = zip(self.steps, self.shares, strict=True)
        return sum(share * str(item).count(step.name) for step, share in pairs)

    def sizes(self, batch: Batch) -> Array:
        import numpy as np

        return np.array(self.shares, np.int64).take(batch.data).sum(axis=0)  # type: ignore[no-any-return]

    def members(self, batch: Batch) -> Array:
        import numpy as np

        from patlang.objects.patterns.scan import heights

        inside = np.ones(len(batch), bool)
        if (self.floor, self.end) != (None, None):
            height = heights(self.steps, batch.data)
            if self.floor is not None:
                inside &= height.min(axis=0, initial=0) >= self.floor
            if self.end is not None:
                inside &= height[-1] == self.end if len(height) else self.end == 0
        return inside

    def heights(self, path: str) -> list[int]:
        rises = {step.name: step.rise for step in self.steps}
        return list(accumulate(map(rises.__getitem__, path), initial=0))

    def defect(self, item: Object, k: int | None) -> str | None:
        path = str(item)
        if foreign := path.translate({ord(step.name): None for step in self.steps}):
            return f"it has the step {foreign[0]}"
        if self.floor is None and self.end is None:
            return None
        heights = self.heights(path)
        if self.floor is not None and min(heights) < self.floor:
            at = next(i for i, height in enumerate(heights) if height < self.floor)
            return self.fall(at)
        return self.wrong_end(heights[-1])

    def fall(self, step: int) -> str:
        return f"step {step:,} goes below {f'height {self.floor}' if self.floor else 'the axis'}"

    def wrong_end(self, height: int) -> str | None:
        return None if self.end in (None, height) else f"it ends at height {height}, not {self.end}"

    @property
    def finite(self) -> bool:
        """Whether the steps that add no size must run out, so that each size has finitely many."""
        free = [step.rise for step, size in zip(self.steps, self.shares, strict=True) if not size]
        if all(rise < 0 for rise in free):
            # A reset stops at the axis.
            unending = len(free) > any(step.name == RESET for step in self.steps)
            return not unending or self.floor is not None or self.end is not None
        return all(rise > 0 for rise in free) and self.end is not None

    def may_finish(self, height: int, left: int) -> bool:
        """False if no path goes on from `height` to the end with at most `left` more size."""
        if self.floor is not None and height < self.floor:
            return False
        if self.end is None or height == self.end:
            return True
        speed = self._speeds[height > self.end]
        return speed is None or abs(height - self.end) * speed[1] <= left * speed[0]

    def heights_in_reach(self, left: int) -> tuple[float, float]:
        """The least and the greatest height that `may_finish`. Either may be infinite."""
        least = -inf if self.floor is None else self.floor
        if self.end is None:
            return least, inf
        rise, fall = (inf if own is None else left * own[0] // own[1] for own in self._speeds)
        return max(least, self.end - rise), self.end + fall

    @cached_property
    def _speeds(self) -> list[tuple[int, int] | None]:
        """The most that a unit of size can rise, and fall, as a ratio. None if unbounded."""
        found: list[tuple[int, int] | None] = []
        for sign in (1, -1):
            pairs = zip(self.steps, self.shares, strict=True)
            moves = [(sign * step.rise, size) for step, size in pairs if sign * step.rise > 0]
            unbounded = any(size == 0 for _, size in moves)
            found.append(
                None if unbounded else max(moves, key=lambda m: Fraction(*m), default=(0, 1))
            )
        return found


# Any word of steps.
FREE = Paths((Step("U", 1), Step("D", -1), Step("F", 0), Step("L", -1)), (1, 1, 1, 1), None, None)
