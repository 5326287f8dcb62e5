"""The moves of a word of heights, as an automaton reads them off its path.

The automaton remembers how far the path is above the latest letter. That offset is exact within a
window. Beyond it only its residue is kept, which stays true while the path keeps going away. If
the path turns back the offset is lost, and if a letter then follows there is no automaton. See
docs/internals/word-patterns.md.
"""

from __future__ import annotations

from typing import NamedTuple

from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.alphabet import Alphabet, HeightTest, HeightWindow
from patlang.objects.patterns.counter import Counter, build_counter
from patlang.objects.patterns.word_pattern import MoveCounter, WordPattern
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


class Progress(NamedTuple):
    """What is remembered of a path that may still belong to the family."""

    guard_state: int = 0
    has_letter: bool = False
    # The height less the latest letter, folded. None before the first letter, and once it is lost.
    offset: int | None = None


class Move(NamedTuple):
    """A move of the word, as exactly as a pattern needs it. The entry has no difference."""

    difference: int | None
    letter: int


class HeightMoves:
    """Reads the moves that one pattern needs, off the paths that `guard` accepts.

    The letters of the word are the heights at which the step with the index `letter_step` starts.
    """

    def __init__(
        self, pattern: WordPattern, guard: Acceptor, letter_step: int, limits: Limits
    ) -> None:
        self._pattern = pattern
        self._guard = guard
        self._letter_step = letter_step
        steps = guard.alphabet.steps
        # A path's alphabet tests the height at which a step ends.
        rise = steps[letter_step].rise
        tests = tuple(_raised(test, rise) for test in pattern.letter_tests)
        self.alphabet = Alphabet.joint(steps, [guard.alphabet, Alphabet(steps, tests)], limits)
        differences = pattern.difference_window
        reach = max(differences.high, abs(rise))
        self._window = HeightWindow(-reach, reach, differences.modulus)

    def read(self, progress: Progress, symbol: int) -> tuple[Progress | None, Move | None]:
        """The progress after a letter of `alphabet`, and the move that it completes, if any.

        There is no progress once the path has left the family.
        """
        step, height = self.alphabet.letters[symbol]
        rise = self.alphabet.steps[step].rise
        guard = self._guard
        guard_state = guard.targets[progress.guard_state][guard.alphabet.letter(step, height)]
        if guard_state == guard.dead_state:
            return None, None
        if step != self._letter_step:
            offset = self._shift(progress.offset, rise)
            return Progress(guard_state, progress.has_letter, offset), None
        if progress.has_letter and progress.offset is None:
            cause = f"{self._pattern} compares letters that may be any distance apart"
            raise NotApplicableError(cause)
        return Progress(guard_state, True, rise), Move(progress.offset, height - rise)

    def _shift(self, offset: int | None, rise: int) -> int | None:
        """The offset after a step with this rise."""
        if offset is None:
            return None
        turns_back_from_afar = abs(offset) > self._window.high and offset * rise < 0
        return None if turns_back_from_afar else self._window.fold(offset + rise)


def height_move_counter(
    counter: MoveCounter, guard: Acceptor, letter_step: int, limits: Limits
) -> Counter:
    """The counter of a pattern of moves in the word of heights, on the paths of `guard`."""
    moves = HeightMoves(counter.pattern, guard, letter_step, limits)

    def move(
        state: tuple[Progress | None, int], symbol: int
    ) -> tuple[tuple[Progress | None, int], int]:
        progress, word_state = state
        if progress is None:
            return state, 0
        progress, word_move = moves.read(progress, symbol)
        if word_move is None:
            return (progress, word_state), 0
        word_state, weight = counter.move(word_state, *word_move)
        return (progress, word_state), weight

    def final(state: tuple[Progress | None, int]) -> int:
        _, word_state = state
        return counter.initial + counter.final(word_state)

    start: tuple[Progress | None, int] = Progress(), counter.start
    return build_counter(moves.alphabet, start, move, final, limits)


def first_height_counter(alphabet: Alphabet, letter_step: int, limits: Limits) -> Counter:
    """The counter of the rise before the first letter. Without a letter it is the whole rise."""

    def move(has_letter: bool, symbol: int) -> tuple[bool, int]:
        step, _ = alphabet.letters[symbol]
        if has_letter or step == letter_step:
            return True, 0
        return False, alphabet.steps[step].rise

    return build_counter(alphabet, False, move, lambda has_letter: 0, limits)


def _raised(test: HeightTest, rise: int) -> HeightTest:
    """The test that a height passes just if the height that is `rise` lower passes this one."""
    if test.relation == "mod":
        return test._replace(value=(test.value + rise) % test.modulus)
    return test._replace(value=test.value + rise)
