"""Families of paths, and the meaning of `paths(...)`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..rejection import require
from ..syntax.families import (
    HeightArgument,
    KDyckCall,
    PathsCall,
    RiseArgument,
    Share,
    SizeArgument,
    WidthArgument,
)
from ..syntax.patterns import ANY_STEP, StepSet
from ..syntax.statistics import Comparison, Statistic, Term

LENGTH = Statistic((Term(ANY_STEP),))


@dataclass(frozen=True)
class Family:
    """The paths with these steps, floor and end that meet all the conditions.

    A path starts at height 0. If the family has a `code`, each path stands for a word. Then the
    `path_conditions` say which paths do, and the other `conditions` speak of the words.
    """

    name: str = field(compare=False)
    # The rise of each step, in alphabetical order.
    rises: Mapping[str, int]
    # The least height allowed, and the last height. None means any.
    floor: int | None = None
    end: int | None = None
    # For `n`, `length`, and on words `k` and each order pattern: its value, counted on the path.
    readings: Mapping[str, Statistic] = field(default_factory=lambda: {"length": LENGTH})
    # The name of the bijection from the words to the paths.
    code: str | None = None
    path_conditions: tuple[Comparison, ...] = ()
    conditions: tuple[Comparison, ...] = ()

    @property
    def steps(self) -> str:
        return "".join(self.rises)

    def coding_paths(self) -> Family:
        """All the paths that stand for words. They have no size of their own."""
        return Family(
            self.name, self.rises, self.floor, self.end, path_conditions=self.path_conditions
        )

    def where(self, *conditions: Comparison) -> Family:
        return replace(self, conditions=self.conditions + conditions)

    def unrestricted(self) -> Family:
        return replace(self, conditions=())


def k_dyck_paths(call: KDyckCall) -> Family:
    size = SizeArgument((Share("D", None),))
    return lattice_paths(PathsCall((RiseArgument("U", 1), RiseArgument("D", -call.fall), size)))


def lattice_paths(call: PathsCall) -> Family:
    """The family `paths(...)`. By default its floor and its end are 0, and n is the width."""
    rises: dict[str, int] = {}
    widths: dict[str, int] = {}
    heights: dict[str, int | None] = {}
    sizes: dict[str, str | tuple[Share, ...]] = {}
    for argument in call.arguments:
        match argument:
            case RiseArgument(step, rise):
                rises[step] = rise
            case WidthArgument(step, width):
                widths[step] = width
            case HeightArgument(option, height):
                heights[option] = height if isinstance(height, int) else None
            case SizeArgument(size):
                sizes["size"] = size
    given = len(rises) + len(widths) + len(heights) + len(sizes)
    require(given == len(call.arguments), f"{call} gives something twice")

    size = sizes.get("size", "width")
    shares = () if isinstance(size, str) else size
    named_steps = {*widths, *(share.step for share in shares)}
    require(rises and named_steps <= set(rises), f"{call} lacks the rise of a step")
    floor = heights.get("floor", 0)
    end = heights.get("end", 0)
    has_room = floor is None or floor <= min(0, end or 0)
    require(has_room, f"the paths of {call} would start or end below their floor")

    rises = dict(sorted(rises.items()))
    widths = {step: widths.get(step, 1) for step in rises}
    if size == "length":
        n = LENGTH
    elif size == "width":
        n = _weighted_steps(widths)
    elif size == "semilength":
        n = _weighted_steps(_half_widths(widths, rises, end))
    else:
        terms = (Term(StepSet(share.step), False, share.multiple, True) for share in shares)
        n = Statistic(tuple(terms))
    return Family(str(call), rises, floor, end, {"n": n, "length": LENGTH})


def _half_widths(widths: dict[str, int], rises: dict[str, int], end: int | None) -> dict[str, int]:
    """A whole number for each step, such that these add up to half the width of a path.

    If a path ends at height 0 its rises add up to 0, so they may be added to its widths.
    """
    doubled = {step: widths[step] + rises[step] for step in rises}
    are_even = all(number % 2 == 0 for number in doubled.values())
    require(end == 0 and are_even, "half the width of a path may be no whole number")
    return {step: number // 2 for step, number in doubled.items()}


def _weighted_steps(weights: dict[str, int]) -> Statistic:
    terms = (
        Term(StepSet(step), negative=weight < 0, multiple=abs(weight), starred=True)
        for step, weight in weights.items()
    )
    return Statistic(tuple(terms))
