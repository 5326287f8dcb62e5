"""Counters that read the statistics of a faro word w off its path f(w).

Outside the peaks, the D and F steps are the first letters of the word's blocks, in order, and the
U and F steps are their last letters. Two of them are equal just if no peak lies between them.
`docs/internals/faro.md` has the argument.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.alternation import alternation_counter
from patlang.objects.patterns.counter import Counter, build_counter
from patlang.objects.patterns.order_pattern import OrderPattern, standardise
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.plugins import BuiltInStatistic
from patlang.objects.statistics.statistic import K, Quantity
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

STEPS = (Step("U", 1), Step("D", -1), Step("F", 0))

# The letters of a window of the word, up to their order. A window of one letter counts for n.
_Window = tuple[int, ...]
_PEAK: _Window = ()
# A letter that occurs so many times is not told from one that occurs more often.
_REPEATED = 2


class _Past(NamedTuple):
    """What is remembered of the blocks so far. A gap is 1 if a peak has come since, else 0."""

    # The latest first letter: its step, and how far it exceeds the letter before it (0 or 1).
    first: str | None = None
    climb: int | None = None
    first_gap: int = 0
    # None until there has been a last letter.
    last_gap: int | None = None
    # A U that may yet be the start of a peak.
    pending: bool = False


@cache
def counter(basic: object, limits: Limits) -> Counter:
    """The counter of a statistic of a faro word w, on the path f(w)."""
    if isinstance(basic, MoveCounter):
        return _signature_counter(basic, limits)
    if basic == BuiltInStatistic("alternating"):
        return alternation_counter(_signature_counter, limits)
    if isinstance(basic, BuiltInStatistic) and basic.name in _TESTS_OF_MULTIPLICITIES:
        return _multiplicity_counter(_TESTS_OF_MULTIPLICITIES[basic.name], limits)
    if isinstance(basic, Quantity):
        wanted = _PEAK if basic == K else (1,)
    elif not isinstance(basic, OrderPattern):
        raise NotApplicableError(f"{basic} cannot be read off the path of a faro word")
    elif len(basic.blocks) == 1 and len(basic.letters) <= 3:
        wanted = basic.letters
    else:
        raise NotApplicableError(f"{basic} is not a consecutive pattern of length at most 3")

    def move(past: _Past, letter: int) -> tuple[_Past, int]:
        """The state after one more step, and the number of occurrences that it settles."""
        past, windows = _read_step_or_peak(past, STEPS[letter].name)
        return past, sum(standardise(window) == wanted for window in windows)

    def final(past: _Past) -> int:
        """The size of the alphabet is one more than the number of peaks."""
        return int(basic == K)

    return build_counter(Alphabet(STEPS), _Past(), move, final, limits)


class _Signature(NamedTuple):
    """What is remembered of a path, to tell the ascents, descents and levels of its word."""

    word_state: int
    # The difference from the latest letter to a singleton that came now. None before any letter.
    to_singleton: int | None = None
    after_rise: bool = False


def _signature_counter(moves: MoveCounter, limits: Limits) -> Counter:
    """The counter of a pattern of U, D and F in a faro word, on its path.

    Each D outside a peak is a pair, and each F a singleton, in the order of the word. From one
    block to the next the word rises, except between singletons with no peak between them.
    """
    if not moves.pattern.needs_only_signature:
        raise NotApplicableError(f"{moves} asks more of a faro word than where it rises and falls")

    def move(past: _Signature, letter: int) -> tuple[_Signature, int]:
        step = STEPS[letter].name
        rise = None if past.to_singleton is None else 1
        if step == "U":
            return past._replace(after_rise=True), 0
        if step == "F":
            state, weight = moves.move(past.word_state, past.to_singleton)
            return _Signature(state, to_singleton=0), weight
        if past.after_rise:
            return _Signature(past.word_state, to_singleton=rise), 0
        state, high_weight = moves.move(past.word_state, rise)
        state, low_weight = moves.move(state, -1)
        return _Signature(state, to_singleton=1), high_weight + low_weight

    def final(past: _Signature) -> int:
        return moves.initial + moves.final(past.word_state)

    return build_counter(Alphabet(STEPS), _Signature(moves.start), move, final, limits)


class _Multiplicities(NamedTuple):
    """How often the letters of the alphabet occur, as far as a path has been read."""

    # The numbers of times that the earlier letters do, with `_REPEATED` for that or more.
    of_earlier: frozenset[int] = frozenset()
    # The steps since the latest peak. One more is told apart, as the last may begin a peak.
    steps: int = 0
    after_rise: bool = False


# Properties of a word, from the multiplicities of the letters before k and from that of k.
_TESTS_OF_MULTIPLICITIES: dict[str, Callable[[frozenset[int], int], bool]] = {
    "surjective": lambda of_earlier, of_last: 0 not in {*of_earlier, of_last},
    "injective": lambda of_earlier, of_last: _REPEATED not in {*of_earlier, of_last},
    # The empty permutation has k = 1.
    "is_permutation": lambda of_earlier, of_last: (
        {*of_earlier, of_last} == {1} or (not of_earlier and of_last == 0)
    ),
}


def _multiplicity_counter(test: Callable[[frozenset[int], int], bool], limits: Limits) -> Counter:
    """The counter that is 1 if a test of multiplicities holds, and otherwise 0.

    A letter occurs once for each step between the two peaks, or ends of the path, that enclose it.
    """

    def move(past: _Multiplicities, letter: int) -> tuple[_Multiplicities, int]:
        step = STEPS[letter].name
        if step == "D" and past.after_rise:
            return _Multiplicities(past.of_earlier | {past.steps - 1}), 0
        return _Multiplicities(past.of_earlier, min(past.steps, _REPEATED) + 1, step == "U"), 0

    def final(past: _Multiplicities) -> int:
        return int(test(past.of_earlier, min(past.steps, _REPEATED)))

    return build_counter(Alphabet(STEPS), _Multiplicities(), move, final, limits)


def _after_peak(past: _Past) -> _Past:
    """The state after a peak, which makes all later letters larger than the earlier ones."""
    return past._replace(first_gap=1, last_gap=None if past.last_gap is None else 1)


def _read_step_or_peak(past: _Past, step: str) -> tuple[_Past, list[_Window]]:
    """The state after one more step of f(w), and the windows that it settles.

    A U is held back until the next step shows whether it begins a peak.
    """
    if past.pending and step == "D":
        return _after_peak(past)._replace(pending=False), [_PEAK]
    windows: list[_Window] = []
    if past.pending:
        past, windows = _read_step(past, "U")
    if step != "U":
        past, later_windows = _read_step(past, step)
        windows += later_windows
    return past._replace(pending=step == "U"), windows


def _read_step(past: _Past, step: str) -> tuple[_Past, list[_Window]]:
    """The state after one more step outside the peaks, and the windows that it settles."""
    windows: list[_Window] = [(1,)]
    if step == "U":
        # A pair, and the pair with the last letter of the block before it.
        windows.append((2, 1))
        if past.last_gap is not None:
            windows.append((1, 3, 1 + past.last_gap))
    else:
        climb = None
        if past.first is not None:
            # Across a boundary the word rises, except between equal singletons.
            climb = 1 if "D" in (past.first, step) else past.first_gap
            windows.append((1, 1 + climb))
            if past.first == "D":
                windows.append((2, 1, 2 + past.first_gap))
            elif past.climb is not None:
                windows.append((1, 1 + past.climb, 1 + past.climb + climb))
        past = past._replace(first=step, climb=climb, first_gap=0)
    if step != "D":
        past = past._replace(last_gap=0)
    return past, windows
