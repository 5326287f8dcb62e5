"""Reading a consecutive order pattern of a word of heights off its path.

A thread is an occurrence that has begun. For each of its letters that a later one must be compared
with, it holds how far the path now is above that letter: exactly if that is little, and otherwise
as a bound. Each offset is true of the path, so each comparison that it settles is right; and if one
is ever left open on a path that the family's automaton allows, there is no counter.
"""

from __future__ import annotations

from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.counter import Counter, build
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# A number with 0 if the offset is just that, 1 if it is at least that, or -1 if at most. None if
# even its sign is lost.
_Offset = tuple[int, int] | None
_Thread = tuple[_Offset, ...]
_State = tuple[int, frozenset[_Thread]] | None


def pattern_of_heights(
    pattern: OrderPattern, guard: Acceptor, marked: int, limits: Limits
) -> Counter:
    """Its counter on the paths that `guard` accepts, whose letters are where `marked` starts."""
    if len(pattern.blocks) > 1:
        raise NotApplicableError(f"{pattern} is not a consecutive pattern")
    letters, alphabet = pattern.letters, guard.alphabet
    limits.require("nesting", len(letters), f"{pattern} is too long to read off a path")
    # As far as the path gets, in a direction in which it takes one step a letter.
    near = len(letters) * max(abs(step.rise) for step in alphabet.steps)
    needs = [_neighbours(letters[:place], letter) for place, letter in enumerate(letters)]
    wanted = [set().union(*needs[place:]) for place in range(len(letters) + 1)]

    def fits(thread: _Thread) -> bool:
        pairs = [(thread[i], sign) for i, sign in needs[len(thread)].items()]
        if any(own and (own[0] > 0) - (own[0] < 0) != sign for own, sign in pairs):
            return False
        if any(own is None for own, _ in pairs):
            raise NotApplicableError(f"{pattern} compares letters that may be any distance apart")
        return True

    def moved(thread: _Thread, rise: int) -> _Thread:
        kept = wanted[len(thread)]
        return tuple(_moved(own, rise, near) if i in kept else None for i, own in enumerate(thread))

    def move(state: _State, letter: int) -> tuple[_State, int]:
        if state is None or (after := guard.targets[state[0]][letter]) == guard.dead:
            return None, 0
        step, threads = alphabet.letters[letter][0], list(state[1])
        if step == marked:
            threads = [(*own, (0, 0)) for own in [(), *threads] if fits(own)]
        going = [own for own in threads if len(own) < len(letters)]
        rise = alphabet.steps[step].rise
        return (after, frozenset(moved(own, rise) for own in going)), len(threads) - len(going)

    start: _State = (0, frozenset())
    return build(alphabet, start, move, lambda state: 0, limits)


def _neighbours(earlier: tuple[int, ...], letter: int) -> dict[int, int]:
    """The places of the earlier letters that fix where this one stands, each with its sign."""
    place = {own: i for i, own in enumerate(earlier)}
    if letter in place:
        return {place[letter]: 0}
    below, above = [x for x in place if x < letter], [x for x in place if x > letter]
    return {place[pick(own)]: s for own, pick, s in ((below, max, 1), (above, min, -1)) if own}


def _moved(offset: _Offset, rise: int, near: int) -> _Offset:
    if offset is None:
        return None
    value, side = offset[0] + rise, offset[1]
    if side and value * side <= 0:
        return None
    side = side or (value > near) - (value < -near)
    return (side * min(abs(value), near + 1), side) if side else (value, 0)
