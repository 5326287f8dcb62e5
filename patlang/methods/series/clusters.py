"""The cluster method of Goulden and Jackson, on a class of permutations that is built by sums.

Count the permutations with some of their occurrences marked, with u for each mark. That gives the
distribution at t = 1 + u. The system has far fewer terms than that of the counter, as a block need
not tell what it lacks, so it can often be solved where that cannot.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from itertools import combinations

from patlang.methods.claim import Measure
from patlang.methods.grammars.grammar import Grammar
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.of_sums import intersect_blocks
from patlang.objects.families.coding import coded_family
from patlang.objects.families.sum_grammar import SumCode
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.word_pattern import DIRECTIONS
from patlang.objects.statistics.block_automata import BlockAutomaton, Occurrences, Segment
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import WordFactorCount

# A letter guesses any set of places in the pattern, so longer patterns cost too much.
_MOST_LETTERS = 8
_VALUE_UNIT = (0, 0, 1)

# Whether two neighbouring segments of a pattern may be at the seam of a direct sum, or a skew one.
_SeamTest = Callable[[Segment, Segment, bool], bool]


class _MarkedOccurrences(BlockAutomaton):
    """The automaton with one accepting run for each set of occurrences, whose weight is its size.

    The pattern is consecutive. The state of a block has the segments of the marked occurrences that
    go on outside it. At a sum, those that leave one block must be just those that enter the other.
    """

    def __init__(self, length: int, may_meet: _SeamTest) -> None:
        self.length = length
        self._may_meet = may_meet

    def point(self) -> Iterator[tuple[Hashable, int]]:
        letters = [Segment(index, index + 1) for index in range(self.length)]
        for count in range(self.length + 1):
            for marked in combinations(letters, count):
                yield frozenset(marked), 0

    def join(
        self, left: frozenset[Segment], right: frozenset[Segment], is_direct: bool
    ) -> Iterator[tuple[Hashable, int]]:
        leaving = {segment.stop: segment for segment in left if segment.stop < self.length}
        entering = {segment.start: segment for segment in right if segment.start > 0}
        if leaving.keys() != entering.keys():
            return
        # It is a list, as several occurrences can be completed at one seam.
        segments = [*left.difference(leaving.values()), *right.difference(entering.values())]
        for seam, before in leaving.items():
            if not self._may_meet(before, entering[seam], is_direct):
                return
            segments.append(Segment(before.start, entering[seam].stop))
        whole = Segment(0, self.length)
        yield frozenset(segments) - {whole}, segments.count(whole)

    def final(self, state: frozenset[Segment]) -> int | None:
        return None if state else 0


def has_clusters(measure: Measure) -> bool:
    """Whether it is the distribution of a sum of short consecutive patterns, on such a class."""
    if measure.kind != "distribution" or len(measure.statistics) != 1:
        return False
    return isinstance(coded_family(measure.family).code, SumCode) and all(
        coefficient == 1 and _marking_automaton(term)
        for coefficient, term in measure.statistics[0].flat
    )


def cluster_grammar(measure: Measure) -> Grammar:
    """A derivation for each permutation and set of occurrences in it, whose size is the value."""
    view = coded_family(measure.family)
    grammar = family_grammar(view, [view.counter(())])
    for _, term in measure.statistics[0].flat:
        automaton = _marking_automaton(term)
        assert automaton
        grammar = intersect_blocks(automaton, _VALUE_UNIT, measure.family.limits, grammar)
    return grammar


def _marking_automaton(term: Term) -> _MarkedOccurrences | None:
    """That of a consecutive order pattern, or of a plain word of U and D; None for other terms."""
    automaton = None
    if isinstance(term, OrderPatternCount) and len(term.pattern.blocks) == 1:
        automaton = _MarkedOccurrences(
            len(term.pattern.letters), Occurrences(term.pattern).may_meet
        )
    elif isinstance(term, WordFactorCount) and (moves := _plain_moves(term.pattern.pattern)):
        up, down, _ = DIRECTIONS

        def may_meet(before: Segment, after: Segment, is_direct: bool) -> bool:
            return moves[before.stop - 1].takes(up if is_direct else down)

        automaton = _MarkedOccurrences(len(moves) + 1, may_meet)
    return automaton if automaton and 2 <= automaton.length <= _MOST_LETTERS else None


def _plain_moves(pattern: p.Pattern) -> list[p.Steps]:
    """The moves of a pattern such as UUD or (UD)^2. One that is not so plain has none."""
    match pattern:
        case p.Steps():
            return [pattern]
        case p.Repeat(body, low, high, maximal=False) if low == high and low <= _MOST_LETTERS:
            return _plain_moves(body) * low
        case p.Concatenation(items):
            parts = list(map(_plain_moves, items))
            return [move for part in parts for move in part] if all(parts) else []
    return []
