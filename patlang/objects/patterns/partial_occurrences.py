"""The occurrences of an order pattern that have begun, in a word over a fixed alphabet.

All that matters of such an occurrence is which letters can continue it. For each letter of the
pattern that is still to come, those form a range. So there are finitely many, and automata can
follow them. See docs/internals/alphabets.md.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from patlang.objects.patterns.order_pattern import OrderPattern

# The least and the greatest letter that may stand for each letter of the pattern that is to come.
# It is empty once the occurrence is complete.
PartialOccurrence = tuple[tuple[int, int], ...]
COMPLETE: PartialOccurrence = ()


@dataclass(frozen=True)
class OccurrenceFollower:
    """The ways in which an occurrence of `pattern` goes on, among words of these `letters`.

    It is an automaton that is not deterministic, with one run for each occurrence: a run takes just
    the letters of its occurrence, and passes over the others.
    """

    pattern: OrderPattern
    letters: range

    @cached_property
    def start(self) -> PartialOccurrence:
        """The occurrence that has no letter yet."""
        greatest_rank = max(self.pattern.letters)
        return tuple(
            (self.letters[0] + rank - 1, self.letters[-1] - (greatest_rank - rank))
            for rank in self.pattern.letters
        )

    def successors(self, partial: PartialOccurrence, letter: int) -> Iterator[PartialOccurrence]:
        """What an occurrence becomes by passing over the next letter, and by taking it."""
        taken = len(self.pattern.letters) - len(partial)
        if self.may_wait(partial):
            yield partial
        if partial == COMPLETE:
            return
        least, greatest = partial[0]
        if not least <= letter <= greatest:
            return
        rank, *later_ranks = self.pattern.letters[taken:]
        narrowed = []
        for later_rank, (low, high) in zip(later_ranks, partial[1:], strict=True):
            # Each rank between the two needs a letter of its own.
            nearest = letter + later_rank - rank
            if later_rank >= rank:
                low = max(low, nearest)
            if later_rank <= rank:
                high = min(high, nearest)
            if low > high:
                return
            narrowed.append((low, high))
        yield tuple(narrowed)

    def may_wait(self, partial: PartialOccurrence) -> bool:
        """Whether an occurrence may pass over a letter: it may, unless it is inside a block."""
        return len(self.pattern.letters) - len(partial) in self._block_ends

    @cached_property
    def _block_ends(self) -> frozenset[int]:
        return frozenset(accumulate(map(len, self.pattern.blocks), initial=0))

    def outdoes(self, better: PartialOccurrence, worse: PartialOccurrence) -> bool:
        """Whether each continuation that completes `worse` completes `better` too, or earlier."""
        if len(better) > len(worse) or (len(better) < len(worse) and not self.may_wait(better)):
            return False
        return all(
            low <= worse_low and worse_high <= high
            for (low, high), (worse_low, worse_high) in zip(better[::-1], worse[::-1], strict=False)
        )
