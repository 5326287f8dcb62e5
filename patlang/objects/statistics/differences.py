"""The term behind `where differences(height at DU) >= 1`: how often the comparison fails."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.counter import Counter, combine_counters
from patlang.objects.patterns.height_moves import HeightMoves, Progress
from patlang.objects.patterns.marked_automaton import build_marked_automaton
from patlang.objects.patterns.tied_powers import is_regular
from patlang.objects.patterns.word_pattern import MoveCounter, WordPattern, has_moves, nonempty
from patlang.objects.statistics.height_differences import PointReader, difference_counter
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.term import PatternTerm, Setting, Term
from patlang.objects.statistics.word_terms import WordFactorCount, letters_of
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.spellings import Object
    from patlang.objects.statistics.batch import Batch

# The move between the letters of an order pattern that has just two, side by side.
_MOVE_OF_PAIR = {((1, 2),): "U", ((2, 1),): "D", ((1, 1),): "F"}
_ANY_UNIT_STEP = p.UnitSteps("", negated=True)


@dataclass(frozen=True)
class Differences(Term):
    """The number of occurrences whose measure, less that of the one before, fails a comparison.

    Each occurrence has a point: where it starts, or where it ends. They are taken in the order of
    their points. On a path the measure is the height there, and on a word it is the letter.
    """

    of: FactorCount | WordFactorCount | OrderPatternCount
    # Whether the point of an occurrence is its end.
    after: bool
    test: HeightTest

    def __str__(self) -> str:
        return f"{self.left_side} {self.test.relation} {self.test.value}"

    @property
    def left_side(self) -> str:
        """The spelling of what is compared with a number."""
        measure = "height" if self.of.on == "paths" else "letter"
        return f"differences({measure} {'after' if self.after else 'at'} {self.of})"

    def patterns(self) -> Iterable[PatternTerm]:
        return [self.of]

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        occurrences = self.of.occurrence_positions(path_or_word, setting)
        points = sorted(map(self._point, occurrences))
        if isinstance(path_or_word, str):
            rises = {step.name: step.rise for step in setting.steps or ()}
            measures: Sequence[int] = [0, *accumulate(map(rises.__getitem__, path_or_word))]
        else:
            measures = letters_of(path_or_word)
        return sum(not self.test.holds(measures[j] - measures[i]) for i, j in pairwise(points))

    def values(self, batch: Batch, setting: Setting) -> Array:
        import numpy as np

        from patlang.objects.patterns import scan
        from patlang.objects.patterns.word_scan import widened

        if setting.tails:
            # The masks count a long step as one position.
            return super().values(batch, setting)
        if batch.steps is None:
            measures = widened(batch.data)
        else:
            heights = scan.heights_after_steps(batch.steps, batch.data)
            measures = np.vstack([np.zeros((1, len(batch)), np.int64), heights])
        # How many occurrences each object has at each point.
        counts = np.zeros(measures.shape, np.int64)
        for positions, mask in self.of.occurrence_masks(batch, setting):
            counts[self._point(positions)] += mask

        failures = np.zeros(len(batch), np.int64)
        latest = np.zeros(len(batch), measures.dtype)
        has_latest = np.zeros(len(batch), bool)
        for count, measure in zip(counts, measures, strict=True):
            is_point = count > 0
            holds = RELATIONS[self.test.relation](measure - latest, self.test.value)
            failures += is_point & has_latest & ~holds
            if not self.test.holds(0):
                failures += count - is_point
            latest = np.where(is_point, measure, latest)
            has_latest |= is_point
        return failures

    def _point(self, positions: Sequence[int]) -> int:
        """The index of an occurrence's point, among the vertices of a path or a word's letters."""
        if not self.after:
            return positions[0]
        return positions[-1] + 1 if self.of.on == "paths" else positions[-1]

    # Its counters

    def counter(self, setting: Setting) -> Counter:
        if not isinstance(self.of, FactorCount):
            return setting.read_off(self)
        if not is_regular(self.of.pattern):
            raise NotApplicableError(f"{self.left_side} has a pattern that needs a stack")
        look = p.Lookaround(nonempty(self.of.pattern), behind=self.after, negated=False)
        parts = (_ANY_UNIT_STEP, look) if self.after else (look, _ANY_UNIT_STEP)
        points = FactorCount(p.concatenate(*parts))
        if not self.test.holds(0):
            counters = self.of.counter(setting), points.counter(setting)
            self._require_one_at_each_point(*counters, setting.limits)
        automaton = build_marked_automaton(points.pattern, setting.steps or (), setting.limits)
        reader = PointReader(
            automaton.alphabet, None, lambda _, letter: (None, letter), automaton, self.after
        )
        return difference_counter(reader, self.test, self.left_side)

    def counter_on_heights(self, guard: Acceptor, letter_step: int, limits: Limits) -> Counter:
        """Its counter on the paths of `guard`, if the letters are the heights of one step."""
        points = self._word_points(limits)
        automaton = points.marked_automaton(limits)
        moves = HeightMoves(points, guard, letter_step, limits)

        def read(progress: Progress | None, letter: int) -> tuple[Progress | None, int | None]:
            if progress is None:
                return None, None
            progress, move = moves.read(progress, letter)
            if move is None:
                return progress, None
            return progress, automaton.alphabet.letter(points.step_of(move.difference), move.letter)

        reader = PointReader(moves.alphabet, Progress(), read, automaton, is_after_step=False)
        return difference_counter(reader, self.test, self.left_side)

    def counter_on_alphabet(self, letters: Sequence[int], limits: Limits) -> MoveCounter:
        """Its counter on the words of these letters: that of one point, then a next that fails."""
        point = self._word_points(limits).pattern
        not_point = p.Lookaround(point, behind=False, negated=True)
        gap = p.Repeat(p.concatenate(p.ANY_STEP, not_point), 0, None, maximal=False)
        options = []
        for first in letters:
            failing = tuple(_is_letter(x) for x in letters if not self.test.holds(x - first))
            parts = point, _is_letter(first), gap, p.ANY_STEP, p.Either(failing), point
            options.append(p.concatenate(*parts))
        return WordPattern(p.Either(tuple(options)), str(self)).move_counter(limits)

    def _word_points(self, limits: Limits) -> WordPattern:
        """The pattern of the letters that are points."""
        pattern = self._word_pattern
        options = pattern.pattern.items if isinstance(pattern.pattern, p.Either) else ()
        occurrence = p.Either(
            tuple(nonempty(x) if has_moves(x) else x for x in options or (pattern.pattern,))
        )
        points = WordPattern(p.Lookaround(occurrence, self.after, negated=False), str(self.of))
        if not self.test.holds(0):
            counters = [each.move_counter(limits).counter for each in (pattern, points)]
            self._require_one_at_each_point(counters[0], counters[1], limits)
        return points

    @cached_property
    def _word_pattern(self) -> WordPattern:
        """Its pattern, as one of moves."""
        if isinstance(self.of, WordFactorCount):
            return self.of.pattern
        if isinstance(self.of, OrderPatternCount) and self.of.pattern.blocks in _MOVE_OF_PAIR:
            return WordPattern(p.Steps(_MOVE_OF_PAIR[self.of.pattern.blocks]), str(self.of))
        raise NotApplicableError(f"the pattern of {self.left_side} is not one of U, D and F")

    def _require_one_at_each_point(
        self, occurrences: Counter, points: Counter, limits: Limits
    ) -> None:
        """Give up if two occurrences can share a point, since the counters see only the points."""
        excess = combine_counters([(1, occurrences), (-1, points)], limits)
        if excess.initial or any(excess.finals) or any(map(any, excess.weights)):
            verb = "end" if self.after else "start"
            raise NotApplicableError(f"several occurrences of {self.of} can {verb} at one place")


def _is_letter(letter: int) -> p.Pattern:
    return p.Height(HeightTest("=", letter))
