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
from patlang.objects.patterns.long import UNITS, whole_steps
from patlang.objects.patterns.pattern import Height, Look, Units, concatenate
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.occurrences import Factors
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch


@dataclass(frozen=True)
class LongSteps(Kind):
    """The paths of `units` in which every tail continues a step, and every reset is complete."""

    units: Paths
    steps: tuple[Step, ...]

    @cached_property
    def code(self) -> Code:
        faults = []
        for tail in dict.fromkeys(step.tail for step in self.steps if step.tail):
            own = Units("".join(step.name for step in self.steps if step.tail == tail) + tail)
            faults.append(concatenate(Look(own, True, True), Units(tail)))
            if tail == RESET:
                above, unfinished = Height(HeightTest(">", 0)), Look(Units(tail), False, True)
                faults.append(concatenate(Height(HeightTest("<=", 0)), own))
                faults.append(concatenate(own, above, unfinished))
        conditions = tuple(Condition(((1, Factors(fault)),), "=") for fault in faults)
        return replace(self.units.code, conditions=conditions)

    def size(self, item: Object) -> int:
        return self.units.size(item)

    def sizes(self, batch: Batch) -> Array:
        return self.units.sizes(batch)

    def members(self, batch: Batch) -> Array:
        unit_paths = Family("the unit steps", self.units, (), Limits())
        return self.units.members(batch) & unit_paths.meets(self.code.conditions, batch)

    def _is_sound(self, path: str) -> bool:
        """Whether a path has no defect, which is much quicker to tell than where one is."""
        if self.units.defect(path, None) or self._stray_tail.search(path):
            return False
        resets = "".join(step.name for step in self.steps if step.tail == RESET)
        if not resets:
            return True
        heights = self.units.heights(path)
        return not any(heights[own.end()] for own in re.finditer(f"[{resets}]{RESET}*", path))

    @cached_property
    def _stray_tail(self) -> re.Pattern[str]:
        """It finds a tail that continues no step of its own."""
        options = []
        for tail in dict.fromkeys(step.tail for step in self.steps if step.tail):
            heads = "".join(step.name for step in self.steps if step.tail == tail)
            options.append(f"{tail}(?<![{heads}{tail}].)")
        return re.compile("|".join(options))

    def defect(self, item: Object, k: int | None) -> str | None:
        path, height, floor = str(item), 0, self.units.floor
        if self._is_sound(path):
            return None
        tails = {step.name: step.tail for step in self.steps if not step.is_tail}
        texts = UNITS.findall(path)
        for text in texts:
            if text[0] not in tails or text[1:].strip(tails[text[0]]):
                return f"it has the step {self.spell(text)}"
        for place, step in enumerate(whole_steps(path, self.steps), 1):
            height += step.rise
            if tails[step.name[0]] == RESET and height:
                return f"step {place:,} is {step.name}, which must fall to the axis from above it"
            if floor is not None and height < floor:
                return self.units.fall(place)
        return self.units.wrong_end(height)
