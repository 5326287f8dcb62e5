"""Counting a consecutive order pattern of a word of heights, by an automaton that reads its path.

A thread is an occurrence that has begun. For each of its letters that a later one must be compared
with, it holds an offset: how far the path now is above that letter. That is exact if it is little,
and otherwise a bound. Each offset is true of the path, so each comparison that it settles is right;
and if one is ever left open on a path that the family's automaton allows, there is no counter. See
docs/internals/heights.md.
"""

from __future__ import annotations

from typing import NamedTuple

from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.counter import Counter, build_counter
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# The sides of an offset. That of a bound is the sign of its distance.
_AT_MOST, _EXACTLY, _AT_LEAST = -1, 0, 1


class _Offset(NamedTuple):
    """The path is `distance` above an earlier letter: exactly, at least or at most, by `side`."""

    distance: int
    side: int


_LEVEL = _Offset(0, _EXACTLY)
# An offset for each letter so far; None if it is no longer needed, or if even its sign is unknown.
_Thread = tuple[_Offset | None, ...]
# The state of the family's automaton, and the threads. None once the path has left the family.
_State = tuple[int, frozenset[_Thread]] | None


def height_pattern_counter(
    pattern: OrderPattern, guard: Acceptor, letter_step: int, limits: Limits
) -> Counter:
    """The counter of an order pattern in the word of heights, on the paths that `guard` accepts.

    The letters of the word are the heights at which the step with the index `letter_step` starts.
    """
    if len(pattern.blocks) > 1:
        raise NotApplicableError(f"{pattern} is not a consecutive pattern")
    length = len(pattern.letters)
    alphabet = guard.alphabet
    limits.require("nesting", length, f"{pattern} is too long to read off a path")
    # As far as the path gets, in a direction in which it takes one step a letter.
    exact_up_to = length * max(abs(step.rise) for step in alphabet.steps)
    comparisons = [
        _comparisons(pattern.letters[:place], letter)
        for place, letter in enumerate(pattern.letters)
    ]
    # For each length of a thread, the places of the letters that are still to be compared with.
    still_needed = [set().union(*comparisons[place:]) for place in range(length + 1)]

    def can_extend(thread: _Thread) -> bool:
        """Whether a letter at the present height is the next one of this occurrence."""
        is_in_doubt = False
        for place, sign in comparisons[len(thread)].items():
            offset = thread[place]
            if offset is None:
                is_in_doubt = True
            elif _sign(offset.distance) != sign:
                return False
        if is_in_doubt:
            raise NotApplicableError(f"{pattern} compares letters that may be any distance apart")
        return True

    def shift_thread(thread: _Thread, rise: int) -> _Thread:
        needed = still_needed[len(thread)]
        return tuple(
            _shift(offset, rise, exact_up_to) if place in needed else None
            for place, offset in enumerate(thread)
        )

    def move(state: _State, letter: int) -> tuple[_State, int]:
        if state is None:
            return None, 0
        guard_state, old_threads = state
        guard_target = guard.targets[guard_state][letter]
        if guard_target == guard.dead_state:
            return None, 0
        step, _ = alphabet.letters[letter]
        threads = list(old_threads)
        if step == letter_step:
            threads = [(*thread, _LEVEL) for thread in [(), *threads] if can_extend(thread)]
        unfinished = [thread for thread in threads if len(thread) < length]
        rise = alphabet.steps[step].rise
        shifted = frozenset(shift_thread(thread, rise) for thread in unfinished)
        return (guard_target, shifted), len(threads) - len(unfinished)

    start: _State = (0, frozenset())
    return build_counter(alphabet, start, move, lambda state: 0, limits)


def _comparisons(earlier: tuple[int, ...], letter: int) -> dict[int, int]:
    """The places of the earlier letters that fix where this one stands in their order.

    With each place goes the sign of this letter minus that one.
    """
    place_of = {earlier_letter: place for place, earlier_letter in enumerate(earlier)}
    if letter in place_of:
        return {place_of[letter]: 0}
    below = [x for x in place_of if x < letter]
    above = [x for x in place_of if x > letter]
    signs = {}
    if below:
        signs[place_of[max(below)]] = 1
    if above:
        signs[place_of[min(above)]] = -1
    return signs


def _shift(offset: _Offset | None, rise: int, exact_up_to: int) -> _Offset | None:
    """The offset after a step with this rise, or None if its sign is no longer known."""
    if offset is None:
        return None
    distance = offset.distance + rise
    if offset.side == _EXACTLY:
        if abs(distance) <= exact_up_to:
            return _Offset(distance, _EXACTLY)
    elif _sign(distance) != offset.side:
        return None
    if distance > 0:
        return _Offset(min(distance, exact_up_to + 1), _AT_LEAST)
    return _Offset(max(distance, -exact_up_to - 1), _AT_MOST)


def _sign(number: int) -> int:
    if number == 0:
        return 0
    return 1 if number > 0 else -1
