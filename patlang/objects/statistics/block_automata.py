"""Automata that read a permutation as it is built from single letters by direct and skew sums.

They are weighted tree automata. Each is derived from its pattern, and knows nothing of any class.
docs/internals/permutations.md has the arguments.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import accumulate
from typing import Any, NamedTuple, NoReturn

from patlang.objects.patterns.alphabet import Alphabet, HeightWindow, Step
from patlang.objects.patterns.counter import LazyCounter
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.statistics.word_terms import EndLetter, Records
from patlang.support.errors import NotApplicableError

# The state of a block, which is never None, and the weight that is added on the way to it.
Transition = tuple[Hashable, int]


class BlockAutomaton(ABC):
    """An automaton that gives a state to each block of a permutation, from those of its two parts.

    It may guess. A run is a choice of a transition at each letter and at each sum.
    """

    # The weight of the one run on the empty permutation; None if there is no run.
    on_empty: int | None = 0

    @abstractmethod
    def point(self) -> Iterator[Transition]:
        """The transitions for a block of one letter."""

    @abstractmethod
    def join(self, left: Any, right: Any, is_direct: bool) -> Iterator[Transition]:
        """The transitions for the direct or skew sum of two blocks, neither of which is empty."""

    def final(self, state: Any) -> int | None:
        """The weight that is added if the whole permutation has this state; None to reject."""
        return 0


class BlockCounter(LazyCounter):
    """A counter that is run on the blocks of a permutation, not along its path.

    Its automaton has just one accepting run on each permutation. The value is the weight of that
    run, plus `initial`. An engine that tries to move it along a path thereby gives up.
    """

    def __init__(
        self, automaton: BlockAutomaton, steps: tuple[Step, ...], name: str, initial: int = 0
    ) -> None:
        reason = f"{name} is read off the blocks of a permutation, not along a path"
        super().__init__(Alphabet(steps), 0, self._give_up, self._give_up, reason)
        self.automaton = automaton
        self.initial = initial

    def _give_up(self, *state_and_letter: object) -> NoReturn:
        raise NotApplicableError(self.reason)


class Segment(NamedTuple):
    """The letters of a pattern from the index `start` to just before `stop`."""

    start: int
    stop: int


_NO_LETTERS = Segment(0, 0)


class Occurrences(BlockAutomaton):
    """The automaton with one accepting run, of weight 0, for each occurrence of an order pattern.

    The state of a block is the segment of the pattern that falls into it. Where the pattern allows
    no gap beside that segment, the segment reaches that end of the block.
    """

    on_empty = None

    def __init__(self, pattern: OrderPattern) -> None:
        self._letters = pattern.letters
        self.whole = Segment(0, len(pattern.letters))
        # The indices before which other letters may stand between those of an occurrence.
        self._gaps = set(accumulate(map(len, pattern.blocks), initial=0))

    def point(self) -> Iterator[tuple[Segment, int]]:
        yield _NO_LETTERS, 0
        for index in range(len(self._letters)):
            yield Segment(index, index + 1), 0

    def join(self, left: Segment, right: Segment, is_direct: bool) -> Iterator[tuple[Segment, int]]:
        if right == _NO_LETTERS:
            if left.stop in self._gaps:
                yield left, 0
        elif left == _NO_LETTERS:
            if right.start in self._gaps:
                yield right, 0
        elif left.stop == right.start and self.may_meet(left, right, is_direct):
            yield Segment(left.start, right.stop), 0

    def may_meet(self, left: Segment, right: Segment, is_direct: bool) -> bool:
        """Whether two neighbouring segments can be the parts of an occurrence in such a sum."""
        lower, upper = (left, right) if is_direct else (right, left)
        # No letter outside a block has a value between two inside it.
        return max(self._letters_of(lower)) + 1 == min(self._letters_of(upper))

    def final(self, state: Segment) -> int | None:
        return 0 if state == self.whole else None

    def _letters_of(self, segment: Segment) -> tuple[int, ...]:
        return self._letters[segment.start : segment.stop]


# Segments of a pattern, each with the number of runs of `Occurrences` that lead to it.
_Tallies = frozenset[tuple[Segment, int]]


class OccurrenceTally(BlockAutomaton):
    """The number of occurrences of an order pattern; with a `cap`, the lesser of that and the cap.

    This is the subset construction on `Occurrences`, with multiplicities. Without a cap the pattern
    must be consecutive: each proper segment then stands at an end of the block, so at most once,
    and a whole occurrence leaves the state as a weight.
    """

    def __init__(self, pattern: OrderPattern, cap: int | None = None) -> None:
        assert cap or len(pattern.blocks) == 1
        self._occurrences = Occurrences(pattern)
        self._cap = cap

    def point(self) -> Iterator[Transition]:
        yield self._transition_to({segment: 1 for segment, _ in self._occurrences.point()})

    def join(self, left: _Tallies, right: _Tallies, is_direct: bool) -> Iterator[Transition]:
        tallies: defaultdict[Segment, int] = defaultdict(int)
        for left_segment, left_count in left:
            for right_segment, right_count in right:
                for segment, _ in self._occurrences.join(left_segment, right_segment, is_direct):
                    tallies[segment] += left_count * right_count
        yield self._transition_to(tallies)

    def final(self, state: _Tallies) -> int:
        return dict(state).get(self._occurrences.whole, 0)

    def _transition_to(self, tallies: dict[Segment, int]) -> Transition:
        whole = self._occurrences.whole
        if self._cap is None:
            completed = tallies.pop(whole, 0)
            return frozenset(tallies.items()), completed
        if tallies.get(whole, 0) >= self._cap:
            # Each larger block reaches the cap too, so nothing else matters.
            tallies = {_NO_LETTERS: 1, whole: self._cap}
        return frozenset((segment, min(count, self._cap)) for segment, count in tallies.items()), 0


class _End(NamedTuple):
    """The first or the last letter of a block, by its ranks in the block, which start from 1."""

    from_bottom: int
    from_top: int


class _MovesOfBlock(NamedTuple):
    """What a pattern of moves needs to know of a block. All sizes, ranks and letters are folded."""

    # The states of the counter just after the first letter of the block, and after the last.
    entered: int
    exited: int
    size: int
    first: _End
    last: _End
    # Letters as they stand in the whole permutation.
    first_letter: int
    least_letter: int
    greatest_letter: int


class Moves(BlockAutomaton):
    """A counter of a pattern of U and D, run from the first letter of a permutation to its last.

    Each letter guesses its value and the counter's state after it. Each sum makes the one move
    from its left block to its right, and tests the guesses against it. So only the true ones last.
    """

    def __init__(self, counter: MoveCounter) -> None:
        self._counter = counter
        self._fold_rank = _least_window(counter).fold
        self._letter_window = counter.counter.alphabet.window
        self.on_empty = counter.final(counter.start)

    def point(self) -> Iterator[Transition]:
        alone = _End(1, 1)
        for state in range(len(self._counter.counter.targets)):
            for letter in range(1, self._letter_window.heights.stop):
                yield _MovesOfBlock(state, state, 1, alone, alone, letter, letter, letter), 0

    def join(
        self, left: _MovesOfBlock, right: _MovesOfBlock, is_direct: bool
    ) -> Iterator[Transition]:
        lower, upper = (left, right) if is_direct else (right, left)
        if self._letter_window.fold(lower.greatest_letter + 1) != upper.least_letter:
            return
        if is_direct:
            difference = left.last.from_top + right.first.from_bottom - 1
        else:
            difference = -(left.last.from_bottom + right.first.from_top - 1)
        state, weight = self._counter.move(left.exited, difference, right.first_letter)
        if state != right.entered:
            return
        joined = _MovesOfBlock(
            entered=left.entered,
            exited=right.exited,
            size=self._fold_rank(left.size + right.size),
            first=self._beside(left.first, right.size, is_above=is_direct),
            last=self._beside(right.last, left.size, is_above=not is_direct),
            first_letter=left.first_letter,
            least_letter=lower.least_letter,
            greatest_letter=upper.greatest_letter,
        )
        yield joined, weight

    def final(self, state: _MovesOfBlock) -> int | None:
        entered, weight = self._counter.move(self._counter.start, None, state.first_letter)
        if entered != state.entered or state.least_letter != 1:
            return None
        return weight + self._counter.final(state.exited)

    def _beside(self, end: _End, size: int, is_above: bool) -> _End:
        """The ranks of an end letter, once a block of this size is put above or below its own."""
        if is_above:
            return _End(end.from_bottom, self._fold_rank(end.from_top + size))
        return _End(self._fold_rank(end.from_bottom + size), end.from_top)


def _least_window(counter: MoveCounter) -> HeightWindow:
    """The narrowest window of differences whose folding the counter's pattern does not notice."""
    pattern = counter.pattern
    widest = pattern.difference_window
    for high in range(widest.high):
        window = HeightWindow(-high, high, widest.modulus)
        if all(pattern.step_of(window.fold(d)) == pattern.step_of(d) for d in widest.heights):
            return window
    return widest


# What a block is to a statistic that counts letters: none of its letters counts; all do; or that
# is decided inside the block, just as if it were the whole permutation.
_NONE_COUNT = "none"
_ALL_COUNT = "all"
_AS_WHOLE = "as whole"


class RecordCount(BlockAutomaton):
    """The number of records. Each letter guesses whether it is one.

    For the maxima from the left: a direct sum has those of both blocks, a skew sum those of the
    left block alone.
    """

    def __init__(self, records: Records) -> None:
        self._records = records

    def point(self) -> Iterator[Transition]:
        yield _AS_WHOLE, 1
        yield _NONE_COUNT, 0

    def join(self, left: str, right: str, is_direct: bool) -> Iterator[Transition]:
        near, far = (left, right) if self._records.from_left else (right, left)
        far_is_above = is_direct == self._records.from_left
        far_has_records = far_is_above == self._records.maxima
        if far == (near if far_has_records else _NONE_COUNT):
            yield near, 0

    def final(self, state: str) -> int | None:
        return 0 if state == _AS_WHOLE else None


class EndValue(BlockAutomaton):
    """The first or the last letter, as the number of letters that are not greater than it."""

    def __init__(self, end: EndLetter) -> None:
        self._is_last = end.is_last

    def point(self) -> Iterator[Transition]:
        yield _AS_WHOLE, 1
        yield _ALL_COUNT, 1
        yield _NONE_COUNT, 0

    def join(self, left: str, right: str, is_direct: bool) -> Iterator[Transition]:
        near, far = (right, left) if self._is_last else (left, right)
        far_is_below = is_direct == self._is_last
        expected = near
        if near == _AS_WHOLE:
            expected = _ALL_COUNT if far_is_below else _NONE_COUNT
        if far == expected:
            yield near, 0

    def final(self, state: str) -> int | None:
        return 0 if state == _AS_WHOLE else None
