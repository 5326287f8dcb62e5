"""The kind of family whose paths have steps of any length, or that reset the height."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from patlang.objects.families.family import Family
from patlang.objects.families.kind import Code, Condition, Kind
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import RESET, HeightTest, Step
from patlang.objects.patterns.pattern import Height, Lookaround, UnitSteps, concatenate
from patlang.objects.patterns.unit_steps import WHOLE_STEP_REGEX, whole_steps
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.occurrences import FactorCount
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch


@dataclass(frozen=True)
class LongSteps(Kind):
    """Paths with steps such as D_k, which are stored as unit steps: a head, and then tails.

    They are the paths of `units` in which every tail continues a step, and every reset ends on the
    axis.
    """

    units: Paths
    steps: tuple[Step, ...]

    @cached_property
    def code(self) -> Code:
        """The paths of unit steps that avoid each pattern of a malformed step."""
        malformed = []
        for tail, heads in self._heads_by_tail.items():
            step_so_far = UnitSteps(heads + tail)
            # A tail that continues no step.
            malformed.append(concatenate(Lookaround(step_so_far, True, True), UnitSteps(tail)))
            if tail == RESET:
                above_axis = Height(HeightTest(">", 0))
                no_more_tails = Lookaround(UnitSteps(tail), False, True)
                # A reset that starts or goes on at the axis, and one that stops above it.
                malformed.append(concatenate(Height(HeightTest("<=", 0)), step_so_far))
                malformed.append(concatenate(step_so_far, above_axis, no_more_tails))
        conditions = tuple(Condition(((1, FactorCount(pattern)),), "=") for pattern in malformed)
        return replace(self.units.code, conditions=conditions)

    @cached_property
    def _heads_by_tail(self) -> dict[str, str]:
        """For each tail, the names of the steps that it may continue, as one string."""
        heads: dict[str, str] = {}
        for step in self.steps:
            if step.tail:
                heads[step.tail] = heads.get(step.tail, "") + step.name
        return heads

    def size(self, member: Object) -> int:
        return self.units.size(member)

    def sizes(self, batch: Batch) -> Array:
        return self.units.sizes(batch)

    def members(self, batch: Batch) -> Array:
        unit_paths = Family("the unit steps", self.units, (), Limits())
        return self.units.members(batch) & unit_paths.meets(self.code.conditions, batch)

    def _is_member(self, path: str) -> bool:
        """Whether a path is of this kind, which is much quicker to tell than where it fails."""
        if self.units.why_not_member(path, None) or self._stray_tail.search(path):
            return False
        reset_heads = self._heads_by_tail.get(RESET)
        if not reset_heads:
            return True
        heights = self.units.heights(path)
        resets = re.finditer(f"[{reset_heads}]{RESET}*", path)
        return all(heights[reset.end()] == 0 for reset in resets)

    @cached_property
    def _stray_tail(self) -> re.Pattern[str]:
        """The regular expression of a tail that follows neither its head nor a tail like it."""
        strays = [f"{tail}(?<![{heads}{tail}].)" for tail, heads in self._heads_by_tail.items()]
        return re.compile("|".join(strays))

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        path = str(candidate)
        if self._is_member(path):
            return None
        tail_of = {step.name: step.tail for step in self.steps if not step.is_tail}
        for units in WHOLE_STEP_REGEX.findall(path):
            head, tails = units[0], units[1:]
            if head not in tail_of or tails.strip(tail_of[head]):
                return f"it has the step {self.spell(units)}"
        height = 0
        for place, step in enumerate(whole_steps(path, self.steps), 1):
            height += step.rise
            if tail_of[step.name[0]] == RESET and height != 0:
                return f"step {place:,} is {step.name}, which must fall to the axis from above it"
            if self.units.floor is not None and height < self.units.floor:
                return self.units.below_floor_reason(place)
        return self.units.wrong_end_reason(height)
