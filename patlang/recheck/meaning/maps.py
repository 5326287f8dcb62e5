"""Maps by rules, and what the variables of a rule match."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..rejection import RejectedError, spend
from .families import Family


class Variable(NamedTuple):
    """A variable of a rule."""

    letter: str
    nonempty: bool = False

    def __str__(self) -> str:
        return f"{self.letter}+" if self.nonempty else self.letter


# One side of a rule. A step is its name.
Side = tuple[str | Variable, ...]


class Rule(NamedTuple):
    """A path that matches `left` goes to `right`, with each variable's path put in for it.

    If a variable is in `calls`, the image of its path under that map is put in instead.
    """

    left: Side
    right: Side
    calls: dict[Variable, Map]

    @property
    def has_step(self) -> bool:
        """Whether its left side has a step, so that each variable matches a shorter path."""
        return any(isinstance(symbol, str) for symbol in self.left)


@dataclass(eq=False)
class Map:
    """Rules that are said to define a map. That they do is a lemma."""

    name: str
    source: Family
    target: Family
    rules: list[Rule] = field(default_factory=list)
    # In place of rules: the names of maps that it composes, from the outside in.
    composes: tuple[str, ...] = ()


class Slot(NamedTuple):
    """What a variable matches at its place in a side of a rule."""

    # The height at which it starts.
    level: int
    # 1 if it never goes below its level, -1 if it never goes above it, and 0 if it may do both.
    side: int
    # Whether it may end at any height. If not, it ends at its level.
    is_open: bool


def slots(symbols: Side, family: Family) -> dict[Variable, Slot]:
    """What each variable matches, when this side of a rule is matched against paths of a family."""
    slots_so_far: dict[Variable, Slot] = {}
    level = 0
    for place, symbol in enumerate(symbols, 1):
        if isinstance(symbol, Variable):
            is_open = place == len(symbols) and family.end != 0
            slots_so_far[symbol] = Slot(level, _side_at(level, family), is_open)
        elif symbol in family.rises:
            level += family.rises[symbol]
        else:
            raise RejectedError(f"a rule has {symbol}, which is no step of {family.name}")
    return slots_so_far


def _side_at(level: int, family: Family) -> int:
    """A variable keeps away from the axis. On the axis it is as free as the family's paths."""
    if level != 0:
        return 1 if level > 0 else -1
    return 1 if family.floor == 0 else 0


def variables_of(symbols: Side) -> list[Variable]:
    return [symbol for symbol in symbols if isinstance(symbol, Variable)]


def reachable_maps(map_: Map) -> list[Map]:
    """The map, those that it calls, those that they call, and so on."""
    maps = [map_]
    for caller in maps:
        spend(len(maps))
        if caller.composes:
            raise RejectedError(f"a rule calls {caller.name}, which is a composition")
        for rule in caller.rules:
            for callee in rule.calls.values():
                if callee not in maps:
                    maps.append(callee)
    return maps
