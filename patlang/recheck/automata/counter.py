"""What a counter is, and which heights it can tell apart."""

from collections.abc import Collection, Hashable
from math import lcm
from typing import NamedTuple, Protocol, TypeVar

from ..rejection import spend
from ..syntax.patterns import HeightTest, LevelTest, ResidueTest

State = TypeVar("State", bound=Hashable)


class Counter(Protocol[State]):
    """A deterministic automaton with weights. It may have infinitely many states.

    Its *value* on a word of its `steps` is the sum of the weights of its moves, plus `final` of the
    state in which it stops. It sees a height only through the outcomes of its `tests`.
    """

    steps: str
    tests: list[HeightTest]
    start: State

    def move(self, state: State, step: str, height: int) -> tuple[State, int]:
        """The next state and the weight, for a step that ends at this height."""

    def final(self, state: State) -> int:
        """What is added if the path ends here."""


class Window(NamedTuple):
    """Above `high`, and below `low`, the outcomes of some tests repeat with `period`."""

    low: int
    high: int
    period: int


def window(tests: Collection[HeightTest]) -> Window:
    """The least window that has the height 0 and each level that is tested."""
    levels = [0, *(test.level for test in tests if isinstance(test, LevelTest))]
    moduli = [test.residue.modulus for test in tests if isinstance(test, ResidueTest)]
    return Window(min(levels), max(levels), lcm(*moduli))


class Letter(NamedTuple):
    """All that a counter sees of a step: its name, and the outcome of each test at its end."""

    step: str
    outcomes: tuple[bool, ...]


def letter_of(step: str, height: int, tests: Collection[HeightTest]) -> Letter:
    return Letter(step, tuple(test.passes(height) for test in tests))


def letters(steps: str, tests: Collection[HeightTest]) -> dict[Letter, int]:
    """Every letter, with a height at which it is seen. They are in order of step, then of height.

    Lemma 1. The window and one period on each side of it show every outcome of the tests.
    """
    low, high, period = window(tests)
    spend((high - low + 3 * period) * len(steps) * (1 + len(tests)))
    heights = range(low - period, high + period + 1)
    return {letter_of(step, height, tests): height for step in steps for height in heights}
