"""Patterns on paths, and their canonical spelling."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from patlang.objects.patterns.alphabet import HeightTest, Step


@dataclass(frozen=True)
class Pattern:
    def __str__(self) -> str:
        # Between two letters a bare + could be taken for a sum.
        text = re.sub(r"([\w}]|_\([^)]*\))\+(?= ?[A-Zb])", r"\1^+", _spell(self, 0))
        return re.sub(r"^ |(?<=[ (|=!]) | (?=[)|?]|$)", "", text)

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return ()

    def rebuilt(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        """With each of its parts changed."""
        return self

    def walk(self) -> Iterator[Pattern]:
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += reversed(node.parts)


@dataclass(frozen=True)
class Steps(Pattern):
    """One of the steps named, or if `negated` one of the others."""

    names: str
    negated: bool = False

    def takes(self, step: Step) -> bool:
        return (step.name in self.names) != self.negated


class Units(Steps):
    """The same among the unit steps in which long ones are written out."""


@dataclass(frozen=True)
class Long(Pattern):
    """A long step whose length passes `test`."""

    name: str
    test: HeightTest


ANY = HeightTest(">=", 1)


def subscripted(name: str, length: int) -> str:
    return name if length == 1 else f"{name}_{length}" if length < 10 else f"{name}_{{{length}}}"


@dataclass(frozen=True)
class Anchor(Pattern):
    at_end: bool


@dataclass(frozen=True)
class Height(Pattern):
    test: HeightTest


@dataclass(frozen=True)
class _Many(Pattern):
    items: tuple[Pattern, ...]

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return self.items

    def rebuilt(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return replace(self, items=tuple(map(change, self.items)))


class Concatenation(_Many):
    pass


class Either(_Many):
    pass


@dataclass(frozen=True)
class _One(Pattern):
    body: Pattern

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return (self.body,)

    def rebuilt(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return replace(self, body=change(self.body))


@dataclass(frozen=True)
class Look(_One):
    behind: bool
    negated: bool


@dataclass(frozen=True)
class Repeat(_One):
    """If `maximal`, no `body` ends where the repetition starts and none starts where it ends.

    The number of copies is `low`, `low + period`, and so on. With a `period` above 1 there is no
    `high`, and `low` is from 1 to the period: that is `X{odd}` or `X{1 mod 3}`.
    """

    low: int
    high: int | None
    maximal: bool
    period: int = 1

    @property
    def residue(self) -> str:
        """Its numbers of copies, if it has a period: odd, even, or the like of 1 mod 3."""
        if self.period == 2:
            return "odd" if self.low == 1 else "even"
        return f"{self.low % self.period} mod {self.period}"


def with_residue(body: Pattern, residue: int, modulus: int, maximal: bool = True) -> Repeat:
    """A repetition of at least one copy, whose number of copies has this residue."""
    return Repeat(body, (residue - 1) % modulus + 1, None, maximal, modulus)


@dataclass(frozen=True)
class Tied(_One):
    """A repetition as many times as `letter` says: one number from 1 up, throughout a pattern."""

    letter: str
    maximal: bool


class Balanced(Pattern):
    """A factor, perhaps empty, that ends at the height where it starts and never goes below it."""


class Arch(Pattern):
    """A nonempty balanced factor that is above that height in between. Only `ties` makes one."""


@dataclass(frozen=True)
class Nest(_Many):
    """A^m X B^m, for m from 1 to `most`. With no `most`, it is an arch for each m."""

    most: int | None


def concatenate(*items: Pattern) -> Pattern:
    flat = [p for item in items for p in (item.items if type(item) is Concatenation else [item])]
    return flat[0] if len(flat) == 1 else Concatenation(tuple(flat))


def may_be_empty(pattern: Pattern) -> bool:
    match pattern:
        case Steps() | Long():
            return False
        case Concatenation(items):
            return all(map(may_be_empty, items))
        case Either(items):
            return any(map(may_be_empty, items))
        case Repeat(body, low):
            return low == 0 or may_be_empty(body)
        case Tied(body):
            return may_be_empty(body)
    return True


def _spell(pattern: Pattern, binding: int) -> str:
    own = 3
    match pattern:
        case Steps(names, negated):
            plain = len(names) == 1 and not negated
            text = names if plain else f"[{'^' * negated}{names}]" if names else "."
        case Long(name, HeightTest("=", length)):
            text = subscripted(name, length)
        case Long(name, HeightTest(relation, value, modulus) as test):
            lengths = f"{value} mod {modulus}" if relation == "mod" else f"{relation}{value}"
            text = f"{name}_k" if test == ANY else f"{name}_({lengths})"
        case Anchor(at_end):
            own, text = 2, "$" if at_end else "^"
        case Height(test):
            text = str(test)
        case Look(body, behind, negated):
            text = f"(?{'<' * behind}{'!' if negated else '='}{_spell(body, 0)})"
        case Either(items):
            own, text = 0, "|".join(_spell(item, 1) for item in items)
        case Concatenation(items):
            own, text = 1, "".join(_spell(item, 1) for item in items)
        case Tied(body, letter, maximal):
            own, text = 2, _spell(body, 3) + (f"{{{letter}}}" if maximal else f"^{letter}")
        case Balanced():
            text = " balanced "
        case Repeat(body):
            own, text = 2, _spell(body, 3) + _operator(pattern)
    return f"({text})" if own < binding else text


def _operator(repeat: Repeat) -> str:
    low, high = repeat.low, repeat.high
    if not repeat.maximal and low == high:
        return f"^{low}"
    if not repeat.maximal and (low, high) == (0, 1):
        return "?"
    if repeat.period > 1:
        bounds = f"{{{repeat.residue}}}"
    elif high is None:
        bounds = {0: "*", 1: "+"}.get(low, f"{{{low},}}")
    else:
        bounds = f"{{{low}}}" if low == high else f"{{{low},{high}}}"
    return bounds if repeat.maximal else bounds + "?"
