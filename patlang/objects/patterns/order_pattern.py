"""Order patterns on words: consecutive, classical and vincular."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, combinations, pairwise
from math import comb
from string import digits as all_digits


def spells_order_pattern(digits: str, least: int = 1) -> bool:
    """Whether there are several digits, and they go up from `least` with none left out."""
    distinct = set(digits)
    return len(digits) > 1 and distinct == set(all_digits[least : least + len(distinct)])


def standardise(letters: Sequence[int]) -> tuple[int, ...]:
    """The word with each letter replaced by its rank: 5 2 5 9 becomes 2 1 2 3."""
    rank = {letter: i for i, letter in enumerate(sorted(set(letters)), 1)}
    return tuple(rank[letter] for letter in letters)


@dataclass(frozen=True)
class OrderPattern:
    """A pattern that occurs where some letters of a word are in the same order as its letters.

    The letters of one block must be adjacent in the word. `2-13` has the blocks (2,) and (1, 3).
    """

    # The least letter here is always 1.
    blocks: tuple[tuple[int, ...], ...]
    # The digit with which the user writes the least letter.
    least: int = field(default=1, compare=False)

    def __str__(self) -> str:
        shift = self.least - 1
        return "-".join("".join(str(letter + shift) for letter in block) for block in self.blocks)

    @cached_property
    def letters(self) -> tuple[int, ...]:
        """The letters of all the blocks, in order."""
        return sum(self.blocks, ())

    @cached_property
    def comparisons(self) -> tuple[tuple[int, int, bool], ...]:
        """The comparisons between its letters that imply all the others.

        Each is (i, j, equal): letter i equals letter j if `equal`, and otherwise is less.
        """
        order = sorted(range(len(self.letters)), key=self.letters.__getitem__)
        return tuple((i, j, self.letters[i] == self.letters[j]) for i, j in pairwise(order))

    def count_placements(self, length: int) -> int:
        """The number of `placements` in a word of this length."""
        return comb(max(0, length - len(self.letters) + len(self.blocks)), len(self.blocks))

    def placements(self, length: int) -> Iterator[list[int]]:
        """Each list of positions at which an occurrence could stand in a word of this length."""
        # Shrink each block to one letter, choose places for those, and widen the blocks again.
        shifts = list(accumulate((len(block) - 1 for block in self.blocks), initial=0))
        # `combinations` lists its range, even to choose nothing from it.
        shrunk_places = range(length - shifts[-1]) if self.blocks else ()
        for starts in combinations(shrunk_places, len(self.blocks)):
            yield [
                start + shift + i
                for start, shift, block in zip(starts, shifts, self.blocks, strict=False)
                for i in range(len(block))
            ]

    def occurrences(self, word: Sequence[int]) -> Iterator[list[int]]:
        """The positions of each occurrence in a word."""
        for positions in self.placements(len(word)):
            for i, j, equal in self.comparisons:
                left = word[positions[i]]
                right = word[positions[j]]
                holds = left == right if equal else left < right
                if not holds:
                    break
            else:
                yield positions


@dataclass(frozen=True)
class CappedPattern:
    """The number of occurrences of an order pattern, or `cap` if that is less.

    A code may have a counter for this where it has none for the number itself.
    """

    pattern: OrderPattern
    cap: int

    def __str__(self) -> str:
        return str(self.pattern)
