"""The codes of the permutations that avoid 3-2-1 or 1-2-3, and the counters on their Dyck paths.

Read a permutation from the left. A hole is a value below the greatest letter so far that has not
yet been used. Without 3-2-1, each letter is a new maximum or fills the least hole. The path has a U
for each unit by which the maximum grows and then a D for the letter, so that its height after a
letter is the number of holes. docs/internals/holes.md has the arguments.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from patlang.objects.builtin.avoidance import Basis, contains, follows_from, forces_avoidance
from patlang.objects.families.kind import Code
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import Alphabet, HeightTest, Step
from patlang.objects.patterns.alternation import alternation_counter
from patlang.objects.patterns.counter import Counter, build_counter, combine_counters
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.substitution import without_idle_tests
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.plugins import BuiltInStatistic
from patlang.objects.reading.spellings import Word
from patlang.objects.statistics.statistic import LENGTH, K, N
from patlang.objects.statistics.word_terms import EndLetter, Records
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

_DYCK = Paths((Step("U", 1), Step("D", -1)), (1, 0))
_DECREASING = (3, 2, 1)
_INCREASING = (1, 2, 3)
# The tests of a machine that asks only whether there are holes below a letter.
_ANY_HOLES = (HeightTest("=", 0),)


class Letter(NamedTuple):
    """What a path tells of one letter of a permutation that avoids 3-2-1."""

    # Whether it fills a hole. If not, it is a new maximum.
    is_filler: bool
    # The number of holes below it, which is the number of later letters that are less.
    holes_below: int


FILLER = Letter(is_filler=True, holes_below=0)


class HoleMachine(NamedTuple):
    """A deterministic machine whose value on a permutation is the sum of its weights."""

    start: Hashable
    # The next state and a weight, from a state and a letter.
    move: Callable[[Any, Letter], tuple[Hashable, int]]
    # The weight that is added if the permutation ends in a state.
    final: Callable[[Any], int] = lambda state: 0
    # All that it asks of the number of holes below a letter.
    tests: tuple[HeightTest, ...] = ()


def _machine(statistic: object, complements: bool) -> HoleMachine:
    """The machine of a statistic of a permutation that avoids 3-2-1, or of its complement."""
    match statistic:
        case OrderPattern(letters=letters) if _never_occurs(letters, complements):
            return HoleMachine(None, lambda state, letter: (None, 0))
        case OrderPattern(blocks=[window]):
            return _window_machine(_complement(window) if complements else window)
        case OrderPattern():
            raise NotApplicableError(f"{statistic} is not a consecutive pattern")
        case MoveCounter(pattern=pattern) if pattern.needs_only_signature:
            return _signature_machine(statistic, -1 if complements else 1)
        case MoveCounter():
            raise NotApplicableError(
                f"{statistic} asks more of these permutations than where they rise and fall"
            )
        case Records(maxima=maxima):
            return _record_machine(replace(statistic, maxima=maxima != complements))
        case BuiltInStatistic(name) if name in _BUILT_IN_MACHINES and not complements:
            return _BUILT_IN_MACHINES[name]
    if statistic in (N, LENGTH):
        return HoleMachine(None, lambda state, letter: (None, 1))
    if statistic == K:
        # It is n, but 1 on the empty permutation. The state is whether no letter has been read.
        return HoleMachine(True, lambda is_empty, letter: (False, 1), int)
    raise NotApplicableError(f"{statistic} cannot be read off the path of these permutations")


def _never_occurs(pattern: Word, complements: bool) -> bool:
    """Whether a pattern repeats a letter, or contains the one that the class avoids."""
    has_repeats = len(set(pattern)) < len(pattern)
    return has_repeats or contains(pattern, _INCREASING if complements else _DECREASING)


def _complement(word: Word) -> Word:
    return tuple(len(word) + 1 - letter for letter in word)


# Consecutive patterns


class _Candidate(NamedTuple):
    """The first letters of a window, which is an occurrence if the right letters follow."""

    length: int
    # The bounds that these letters set on the number of fillers in the rest of the window.
    fewest_fillers: int
    most_fillers: int


def _window_machine(pattern: Word) -> HoleMachine:
    """The machine of a consecutive pattern. A state has the candidates that end at a letter.

    A window is an occurrence just if it has the pattern's Lehmer code, which gives for each letter
    the number of later ones that are less. Within the window, that number is the lesser of the
    holes below the letter and the fillers after it.
    """
    lehmer_code = [sum(later < x for later in pattern[i:]) for i, x in enumerate(pattern)]
    empty = _Candidate(0, 0, len(pattern))

    def extend(candidate: _Candidate, letter: Letter) -> _Candidate | None:
        needed = lehmer_code[candidate.length]
        length = candidate.length + 1
        fewest = max(candidate.fewest_fillers - letter.is_filler, needed)
        most = min(candidate.most_fillers - letter.is_filler, len(pattern) - length)
        if letter.holes_below > needed:
            most = min(most, needed)
        if letter.holes_below < needed or fewest > most:
            return None
        return _Candidate(length, fewest, most)

    def move(candidates: Iterable[_Candidate], letter: Letter) -> tuple[frozenset[_Candidate], int]:
        extended = [
            longer for shorter in (empty, *candidates) if (longer := extend(shorter, letter))
        ]
        unfinished = frozenset(longer for longer in extended if longer.length < len(pattern))
        return unfinished, sum(longer.length == len(pattern) for longer in extended)

    tests = {HeightTest(relation, needed) for needed in lehmer_code for relation in ("=", ">")}
    return HoleMachine(frozenset(), move, tests=tuple(sorted(tests)))


# Ascents, descents and records


def _signature_machine(moves: MoveCounter, sign: int) -> HoleMachine:
    """The machine of a pattern of U and D, with the two exchanged if `sign` is -1.

    The only descents are from a maximum to a filler. A state has that of the pattern's counter, and
    whether the latest letter was a filler, or None before the first.
    """

    def move(reading: tuple[int, bool | None], letter: Letter) -> tuple[tuple[int, bool], int]:
        state, after_filler = reading
        direction = -1 if letter.is_filler and not after_filler else 1
        state, weight = moves.move(state, None if after_filler is None else sign * direction)
        return (state, letter.is_filler), weight

    def final(reading: tuple[int, bool | None]) -> int:
        state, _ = reading
        return moves.initial + moves.final(state)

    return HoleMachine((moves.start, None), move, final)


def _record_machine(records: Records) -> HoleMachine:
    """The machine of a number of records."""

    def left_minima(has_begun: bool, letter: Letter) -> tuple[bool, int]:
        """They are the first letter, and the letter 1 if that is another."""
        return True, 0 if has_begun else 1 + (letter.holes_below > 0)

    def right_maxima(so_far: int, letter: Letter) -> tuple[int, int]:
        """They are the greatest letter, and the last one if that is another."""
        return 1 + letter.is_filler, 0

    if records.from_left and records.maxima:
        return HoleMachine(None, lambda state, letter: (None, int(not letter.is_filler)))
    if records.from_left:
        return HoleMachine(False, left_minima, tests=_ANY_HOLES)
    if records.maxima:
        return HoleMachine(0, right_maxima, int)
    return HoleMachine(
        None, lambda state, letter: (None, int(letter.holes_below == 0)), tests=_ANY_HOLES
    )


# Built-in statistics

# A maximum at the place i is i plus the number of holes. A filler is less than its place.
_FIXED_POINT = Letter(is_filler=False, holes_below=0)
_BUILT_IN_MACHINES = {
    "fixed_points": HoleMachine(
        None, lambda state, letter: (None, int(letter == _FIXED_POINT)), tests=_ANY_HOLES
    ),
    "derangement": HoleMachine(
        True, lambda so_far, letter: (so_far and letter != _FIXED_POINT, 0), int, _ANY_HOLES
    ),
    "excedances": HoleMachine(
        None, lambda state, letter: (None, int(letter.holes_below > 0)), tests=_ANY_HOLES
    ),
}


# The Dyck paths


@lru_cache(maxsize=1024)
def path_counter(complements: bool, statistic: object, limits: Limits) -> Counter:
    """The counter of a statistic of permutations, on their Dyck paths.

    They avoid 1-2-3 if `complements`, and otherwise 3-2-1.
    """
    if statistic == BuiltInStatistic("alternating"):
        return alternation_counter(partial(path_counter, complements), limits)
    if statistic == EndLetter(is_last=False):
        return _first_letter_counter(complements, limits)
    machine = _machine(statistic, complements)
    alphabet = Alphabet(_DYCK.steps, machine.tests)

    def move(reading: tuple[Hashable, bool], symbol: int) -> tuple[tuple[Hashable, bool], int]:
        state, after_rise = reading
        step, height = alphabet.letters[symbol]
        if _DYCK.steps[step].name == "U":
            return (state, True), 0
        state, weight = machine.move(state, Letter(False, height) if after_rise else FILLER)
        return (state, False), weight

    def final(reading: tuple[Hashable, bool]) -> int:
        state, _ = reading
        return machine.final(state)

    return without_idle_tests(build_counter(alphabet, (machine.start, False), move, final, limits))


def _first_letter_counter(complements: bool, limits: Limits) -> Counter:
    """The counter of the first letter: the length of the first rise, or n + 1 less that."""

    def move(has_fallen: bool, step: int) -> tuple[bool, int]:
        has_fallen = has_fallen or _DYCK.steps[step].name == "D"
        return has_fallen, int(not has_fallen)

    alphabet = Alphabet(_DYCK.steps)
    first_rise = build_counter(alphabet, False, move, lambda has_fallen: 0, limits)
    if not complements:
        return first_rise
    is_nonempty = build_counter(alphabet, False, lambda state, step: (True, 0), int, limits)
    length = path_counter(complements, N, limits)
    return combine_counters([(1, length), (1, is_nonempty), (-1, first_rise)], limits)


def _path_of(word: Word) -> str:
    """The Dyck path of a permutation that avoids 3-2-1."""
    pieces = []
    maximum = 0
    for letter in word:
        pieces.append("U" * max(0, letter - maximum) + "D")
        maximum = max(maximum, letter)
    return "".join(pieces)


def _permutation_of(path: str) -> Word:
    """The permutation that avoids 3-2-1 and has this Dyck path."""
    letters = []
    holes: deque[int] = deque()
    maximum = 0
    for rise in path.split("D")[:-1]:
        holes.extend(range(maximum + 1, maximum + len(rise) + 1))
        maximum += len(rise)
        letters.append(holes.pop() if rise else holes.popleft())
    return tuple(letters)


def _code(avoided: Word) -> Code:
    """The code of the permutations that avoid 3-2-1, or of their complements, which avoid 1-2-3."""
    complements = avoided == _INCREASING

    def orient(word: Word) -> Word:
        return _complement(word) if complements else word

    return Code(
        _DYCK,
        (),
        counter=partial(path_counter, complements),
        decode=lambda path: (orient(_permutation_of(path)), None),
        encode=lambda word: _path_of(orient(word)),
        implies=partial(follows_from, frozenset({avoided})),
    )


_CODES = {avoided: _code(avoided) for avoided in (_DECREASING, _INCREASING)}


def hole_code(basis: Basis) -> Code | None:
    """The code of Av(321) or of Av(123), if that holds all permutations that avoid a basis."""
    for avoided, code in _CODES.items():
        if forces_avoidance(basis, avoided):
            return code
    return None
