"""What an automaton reads: a step, with the little it needs to know of the height after it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import NamedTuple

from patlang.support.comparisons import RELATIONS
from patlang.support.limits import Limits

# The tail of a step that falls to the axis. That of a long step is its name in small letters.
RESET = "~"


class Step(NamedTuple):
    """A step of a lattice path."""

    name: str
    rise: int
    width: int = 1
    # The name of the step of which any number may continue this one, if any (see `unit_steps.py`).
    tail: str = ""

    @property
    def is_tail(self) -> bool:
        """Whether it only continues the step before it."""
        return not self.name.isupper()

    @property
    def is_long(self) -> bool:
        """Whether it starts a step that can have any length, such as `D_3`."""
        return self.tail.islower()


class HeightTest(NamedTuple):
    """A condition on a height, such as `@(>=2)` or `@(1 mod 3)`; or on a long step's length."""

    # A key of RELATIONS, or "mod".
    relation: str
    # The number that the height is compared with, or the residue.
    value: int
    modulus: int = 1

    def holds(self, height: int) -> bool:
        """Whether the height passes the test."""
        if self.relation == "mod":
            return height % self.modulus == self.value
        return bool(RELATIONS[self.relation](height, self.value))

    def __str__(self) -> str:
        if self.relation == "mod":
            if self.modulus == 2:
                return "@(odd)" if self.value else "@(even)"
            return f"@({self.value} mod {self.modulus})"
        if self.relation == "=":
            return f"@{self.value}" if self.value >= 0 else f"@({self.value})"
        return f"@({self.relation}{self.value})"


class HeightWindow(NamedTuple):
    """The range of heights that some tests tell apart.

    Above `high`, and below `low`, only the height modulo `modulus` matters.
    """

    low: int
    high: int
    modulus: int

    @classmethod
    def of(cls, tests: Iterable[HeightTest]) -> HeightWindow:
        """The least window that holds the height 0 and each height that a test compares with."""
        tests = list(tests)
        compared = [0] + [test.value for test in tests if test.relation != "mod"]
        return cls(min(compared), max(compared), lcm(*(test.modulus for test in tests)))

    @property
    def heights(self) -> range:
        """All the heights that `fold` returns."""
        return range(self.low - self.modulus, self.high + self.modulus + 1)

    def fold(self, height: int) -> int:
        """The height nearest to the window that no test tells from `height`."""
        if height > self.high:
            return self.high + 1 + (height - self.high - 1) % self.modulus
        if height < self.low:
            return self.low - 1 - (self.low - 1 - height) % self.modulus
        return height


@dataclass(frozen=True)
class Alphabet:
    """The letters that an automaton reads, numbered from 0.

    Heights that pass the same tests form a level. A letter is a step, with the level at which the
    step ends. So U and D with the test `@0` give four letters: each step, ending on the axis or
    off it. With no tests, the letters are just the steps.
    """

    steps: tuple[Step, ...]
    tests: tuple[HeightTest, ...] = ()

    @classmethod
    def joint(
        cls, steps: tuple[Step, ...], alphabets: Iterable[Alphabet], limits: Limits
    ) -> Alphabet:
        """The alphabet each of whose letters determines a letter of each of the `alphabets`."""
        tests = {test for alphabet in alphabets for test in alphabet.tests}
        joint = cls(steps, tuple(sorted(tests)))
        limits.require("repetition", joint.window.modulus, "the heights' moduli are too many")
        return joint

    @cached_property
    def window(self) -> HeightWindow:
        """The heights that its tests tell apart."""
        return HeightWindow.of(self.tests)

    @cached_property
    def level_table(self) -> tuple[int, ...]:
        """The level of each of `window.heights`."""
        level_of_outcomes: dict[tuple[bool, ...], int] = {}
        levels = []
        for height in self.window.heights:
            outcomes = tuple(test.holds(height) for test in self.tests)
            levels.append(level_of_outcomes.setdefault(outcomes, len(level_of_outcomes)))
        return tuple(levels)

    @cached_property
    def level_count(self) -> int:
        """The number of levels."""
        return max(self.level_table) + 1

    @cached_property
    def letters(self) -> tuple[tuple[int, int], ...]:
        """Each letter, as the index of its step and one height of its level."""
        height_of_level = dict(zip(self.level_table, self.window.heights, strict=True))
        return tuple(
            (step, height_of_level[level])
            for step in range(len(self.steps))
            for level in range(self.level_count)
        )

    def letter(self, step: int, height: int) -> int:
        """The letter of the step with this index, when it ends at `height`."""
        if not self.tests:
            return step
        window = self.window
        level = self.level_table[window.fold(height) - window.low + window.modulus]
        return step * self.level_count + level

    def letters_of_path(self, path: str, height: int = 0) -> list[int]:
        """The letters of a path that starts at `height`."""
        index_and_rise = {step.name: (i, step.rise) for i, step in enumerate(self.steps)}
        letters = []
        for name in path:
            step, rise = index_and_rise[name]
            height += rise
            letters.append(self.letter(step, height))
        return letters
