"""The syntax tree of a pattern on paths, and its canonical spelling."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

from patlang.objects.patterns.alphabet import HeightTest, Step

# A + between two steps, or between a step and `balanced`, where it could be taken for a sum.
_AMBIGUOUS_PLUS = r"([\w}]|_\([^)]*\))\+(?= ?[A-Zb])"
# A space beside `balanced` that separates it from no other word.
_NEEDLESS_SPACE = r"^ |(?<=[ (|=!]) | (?=[)|?]|$)"


@dataclass(frozen=True)
class Pattern:
    """A pattern on paths: a regular expression over steps, with a few additions."""

    def __str__(self) -> str:
        text = re.sub(_AMBIGUOUS_PLUS, r"\1^+", _spell(self, _Binding.CHOICE))
        return re.sub(_NEEDLESS_SPACE, "", text)

    @property
    def parts(self) -> tuple[Pattern, ...]:
        """The patterns that it is directly made of."""
        return ()

    def map_parts(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        """The same kind of pattern, with `change` applied to each of its parts."""
        return self

    def walk(self) -> Iterator[Pattern]:
        """The pattern and all the patterns inside it, in preorder."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += reversed(node.parts)


@dataclass(frozen=True)
class Steps(Pattern):
    """One of the steps named, or if `negated` one of the others: `U`, `[UF]`, `[^D]` or `.`."""

    names: str
    negated: bool = False

    def takes(self, step: Step) -> bool:
        """Whether it matches this step."""
        return (step.name in self.names) != self.negated


class UnitSteps(Steps):
    """A choice among the unit steps in which long steps are written out."""


ANY_STEP = Steps("", negated=True)


@dataclass(frozen=True)
class LongStep(Pattern):
    """A long step whose length passes `test`: `D_3`, `D_(>=2)` or `D_k`."""

    name: str
    test: HeightTest


class SizedMove(LongStep):
    """On a word, an ascent or a descent whose size passes `test`: `U_1` or `D_(>=2)`."""


# The test that every length of a long step passes.
ANY_LENGTH = HeightTest(">=", 1)


def spell_with_length(name: str, length: int) -> str:
    """The spelling of a long step of this length: `D`, `D_3` or `D_{12}`."""
    if length == 1:
        return name
    if length < 10:
        return f"{name}_{length}"
    return f"{name}_{{{length}}}"


@dataclass(frozen=True)
class Anchor(Pattern):
    """The start of the path, `^`, or its end, `$`."""

    at_end: bool


@dataclass(frozen=True)
class Height(Pattern):
    """A point of the path whose height passes `test`, such as `@0`. It matches no step."""

    test: HeightTest


@dataclass(frozen=True)
class _WithItems(Pattern):
    """A pattern that is made of any number of others."""

    items: tuple[Pattern, ...]

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return self.items

    def map_parts(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return replace(self, items=tuple(map(change, self.items)))


class Concatenation(_WithItems):
    """Its items, one after another. With none, it matches the empty factor."""


class Either(_WithItems):
    """Any one of its items, as in `UD|F`. With none, it matches nothing."""


@dataclass(frozen=True)
class _WithBody(Pattern):
    """A pattern that is made of one other."""

    body: Pattern

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return (self.body,)

    def map_parts(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return replace(self, body=change(self.body))


@dataclass(frozen=True)
class Lookaround(_WithBody):
    """A lookaround: a point where `body` starts, or ends if `behind`. `negated` forbids that."""

    behind: bool
    negated: bool


@dataclass(frozen=True)
class Repeat(_WithBody):
    """From `low` to `high` copies of `body`, or any number from `low` up if `high` is None.

    If `maximal`, no `body` ends where the repetition starts and none starts where it ends.

    The number of copies is `low`, `low + period`, and so on. With a `period` above 1 there is no
    `high`, and `low` is from 1 to the period: that is `X{odd}` or `X{1 mod 3}`.
    """

    low: int
    high: int | None
    maximal: bool
    period: int = 1

    @property
    def residue(self) -> str:
        """The spelling of its numbers of copies, if it has a period: "odd", "even" or "1 mod 3"."""
        if self.period == 2:
            return "odd" if self.low == 1 else "even"
        return f"{self.low % self.period} mod {self.period}"


def repeat_with_residue(body: Pattern, residue: int, modulus: int, maximal: bool = True) -> Repeat:
    """A repetition of at least one copy, whose number of copies has this residue."""
    return Repeat(body, (residue - 1) % modulus + 1, None, maximal, modulus)


@dataclass(frozen=True)
class TiedPower(_WithBody):
    """A tied power, such as each half of `U^m D^m`.

    Its `letter` stands for one number of copies from 1 up, the same throughout a pattern.
    """

    letter: str
    maximal: bool


class Balanced(Pattern):
    """A factor, perhaps empty, that ends at the height where it starts and never goes below it."""


class Arch(Pattern):
    """A nonempty balanced factor that is higher in between. Only `tied_powers.py` makes one."""


@dataclass(frozen=True)
class Nest(_WithItems):
    """The pattern A^m X B^m, for m from 1 to `most`. Its items are A, X and B.

    If `most` is None then m has no bound, and each match is an arch.
    """

    most: int | None


def concatenate(*patterns: Pattern) -> Pattern:
    """The patterns one after another, with no concatenation directly inside another."""
    flat: list[Pattern] = []
    for pattern in patterns:
        if type(pattern) is Concatenation:
            flat += pattern.items
        else:
            flat.append(pattern)
    return flat[0] if len(flat) == 1 else Concatenation(tuple(flat))


def may_be_empty(pattern: Pattern) -> bool:
    """Whether the pattern can match a factor of no steps, as far as its form shows."""
    match pattern:
        case Steps() | LongStep():
            return False
        case Concatenation(items):
            return all(map(may_be_empty, items))
        case Either(items):
            return any(map(may_be_empty, items))
        case Repeat(body, low):
            return low == 0 or may_be_empty(body)
        case TiedPower(body):
            return may_be_empty(body)
    return True


class _Binding(IntEnum):
    """How tightly the outermost operator of a spelling binds."""

    CHOICE = 0
    CONCATENATION = 1
    REPETITION = 2
    ATOM = 3


def _spell(pattern: Pattern, needed: _Binding) -> str:
    """The text of a pattern, in parentheses if it binds less tightly than is `needed`."""
    binding = _Binding.ATOM
    match pattern:
        case Steps():
            text = _spell_steps(pattern)
        case LongStep():
            text = _spell_long_step(pattern)
        case Anchor(at_end):
            binding = _Binding.REPETITION
            text = "$" if at_end else "^"
        case Height(test):
            text = str(test)
        case Lookaround(body, behind, negated):
            direction = "<" if behind else ""
            sense = "!" if negated else "="
            text = f"(?{direction}{sense}{_spell(body, _Binding.CHOICE)})"
        case Either(options):
            binding = _Binding.CHOICE
            text = "|".join(_spell(option, _Binding.CONCATENATION) for option in options)
        case Concatenation(parts):
            binding = _Binding.CONCATENATION
            text = "".join(_spell(part, _Binding.CONCATENATION) for part in parts)
        case TiedPower(body, letter, maximal):
            binding = _Binding.REPETITION
            text = _spell(body, _Binding.ATOM) + (f"{{{letter}}}" if maximal else f"^{letter}")
        case Balanced():
            text = " balanced "
        case Repeat(body):
            binding = _Binding.REPETITION
            text = _spell(body, _Binding.ATOM) + _spell_repetition(pattern)
    return f"({text})" if binding < needed else text


def _spell_steps(choice: Steps) -> str:
    if not choice.names:
        return "."
    if choice.negated:
        return f"[^{choice.names}]"
    return choice.names if len(choice.names) == 1 else f"[{choice.names}]"


def _spell_long_step(step: LongStep) -> str:
    """A step with the test of its length as a subscript, such as `D_2`, `D_k` or `D_(>=2)`."""
    test = step.test
    if isinstance(step, SizedMove) and test == HeightTest("=", 1):
        return f"{step.name}_1"
    if test.relation == "=":
        return spell_with_length(step.name, test.value)
    if test == ANY_LENGTH:
        return f"{step.name}_k"
    if test.relation == "mod":
        return f"{step.name}_({test.value} mod {test.modulus})"
    return f"{step.name}_({test.relation}{test.value})"


def _spell_repetition(repeat: Repeat) -> str:
    """The operator after the body of a repetition, such as `*`, `^3` or `{2,5}?`."""
    low, high = repeat.low, repeat.high
    if not repeat.maximal and low == high:
        return f"^{low}"
    if not repeat.maximal and (low, high) == (0, 1):
        return "?"
    if repeat.period > 1:
        bounds = f"{{{repeat.residue}}}"
    elif high is None:
        bounds = {0: "*", 1: "+"}.get(low, f"{{{low},}}")
    elif low == high:
        bounds = f"{{{low}}}"
    else:
        bounds = f"{{{low},{high}}}"
    return bounds if repeat.maximal else bounds + "?"
