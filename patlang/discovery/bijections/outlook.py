"""How near a case is to pairing off: an estimate that guides the search for rules.

Both parts are divided in every way, breadth first, until a given number of cases is known. The two
searches meet where a case has the weight and the kinds of variables of one on the other side.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import permutations
from math import inf
from operator import attrgetter
from typing import NamedTuple

from patlang.discovery.bijections.cases import Case, Splits
from patlang.discovery.bijections.parts import Part
from patlang.support.meter import tick

Pair = tuple[Part, Part]
MOST_VARIABLES = 5


class Bag(NamedTuple):
    """A case without its steps and its order, neither of which matters to what it pairs with."""

    weight: int
    parts: tuple[Part, ...]


class _Reach(NamedTuple):
    """The bags that were divided; and those met, with their depths, by their keys."""

    divided: set[Bag]
    met: dict[tuple[int, ...], list[tuple[int, Bag]]]


class Bags:
    """What is known of bags, where cases may be cut at the runs of `atom`."""

    def __init__(self, splits: Splits, atom: str) -> None:
        self.splits, self.atom = splits, atom
        self.of: Callable[[Case], Bag] = cache(lambda case: _bag(case.weight, case.parts))
        self.key: Callable[[Bag], tuple[int, ...]] = cache(
            lambda bag: (bag.weight, *sorted(part.kind for part in bag.parts))
        )
        self.divisions = cache(self._divisions)
        self.reach = cache(self._reach)

    def _divisions(self, bag: Bag) -> list[tuple[Bag, ...]]:
        tick()
        found = (
            tuple(_bag(bag.weight + case.weight, [*rest, *case.parts]) for case in split)
            for i, part in enumerate(bag.parts)
            for rest in [bag.parts[:i] + bag.parts[i + 1 :]]
            for split in self.splits.of(part, self.atom)
        )
        return [
            pieces
            for pieces in dict.fromkeys(found)
            if all(len(own.parts) <= MOST_VARIABLES for own in pieces)
        ]

    def _reach(self, part: Part, effort: int) -> _Reach:
        depths = {Bag(0, (part,)): 0}
        queue, reach = list(depths), _Reach(set(), {})
        for bag in queue:
            if len(queue) > effort:
                break
            reach.divided.add(bag)
            for own in (own for pieces in self.divisions(bag) for own in pieces):
                if own not in depths:
                    depths[own] = depths[bag] + 1
                    queue.append(own)
                    reach.met.setdefault(self.key(own), []).append((depths[own], own))
        return reach


class Outlook:
    """For one pair of parts. Side 0 is the left. No variables may be paired as in `failed`."""

    def __init__(self, bags: Bags, pair: Pair, effort: int, failed: set[Pair]) -> None:
        self._bags, self._failed = bags, failed
        self._reaches = [bags.reach(part, effort) for part in pair]
        self._distances: dict[tuple[int, Bag], float] = {}

    def can_divide(self, side: int, bag: Bag) -> bool:
        return bag in self._reaches[side].divided

    def distance(self, side: int, bag: Bag) -> float:
        """About how many divisions, on both sides, it takes until all its pieces can pair off."""
        if (side, bag) not in self._distances:
            others = self._reaches[1 - side].met.get(self._bags.key(bag), ())
            # The other side's divisions count half, as its other cases share them.
            able = (depth / 2 for depth, other in others if self._pairs(side, bag, other))
            best = self._distances[side, bag] = next(able, inf)
            for pieces in self._bags.divisions(bag) if self.can_divide(side, bag) else ():
                total = 1.0
                for piece in pieces:
                    total += self.distance(side, piece) if total < best else 0
                best = min(best, total)
            self._distances[side, bag] = best
        return self._distances[side, bag]

    def _pairs(self, side: int, bag: Bag, other: Bag) -> bool:
        left, right = (other, bag) if side else (bag, other)
        return not self._failed or any(
            all(a.kind == b.kind and (a, b) not in self._failed for a, b in pairs)
            for order in permutations(right.parts)
            for pairs in [zip(left.parts, order, strict=True)]
        )


def _bag(weight: int, parts: list[Part]) -> Bag:
    return Bag(weight, tuple(sorted(parts, key=attrgetter("number"))))
