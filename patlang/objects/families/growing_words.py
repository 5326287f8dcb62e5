"""The kinds of family in which each letter is bounded by those before it.

They are the set partitions, the inversion sequences and the ascent sequences. None has a code:
their numbers grow faster than those of any paths.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from random import Random
from typing import ClassVar

import numpy as np

from patlang.objects.families.kind import Code, Growth, Kind, Size
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.spellings import Object, Word, read_word
from patlang.objects.statistics.batch import Batch, letter_array
from patlang.support.digits import integer_text
from patlang.support.errors import NotApplicableError, Span
from patlang.support.limits import Limits

# The tables by which a word is drawn hold long integers. One takes so many cells, and one more for
# so many letters of the word.
_CELLS_PER_ENTRY = 20
_LETTERS_PER_EXTRA_CELL = 10


def letter_at_fault(word: Word, place: int, why: str) -> str:
    """The reason to give for a word whose letter at `place`, from 0, may not stand there."""
    return f"its letter {integer_text(word[place])} at place {place + 1:,} {why}"


@dataclass(frozen=True)
class _GrowingWords(Kind):
    """The words in which each letter lies between `least` and a ceiling that earlier ones set."""

    limits: Limits = field(compare=False)
    steps: None = None
    # What the words are called, their least letter, and the length up to which they are searched.
    name: ClassVar[str]
    least: ClassVar[int]
    usual_length: ClassVar[int]

    @abstractmethod
    def ceilings(self, words: Array) -> Array:
        """The greatest letter that may stand at each place of each column, and after its last."""

    @abstractmethod
    def _draw(self, n: int, k: int | None, random: Random) -> Word:
        """A uniform word of length n."""

    @property
    def draw(self) -> Callable[[int, int | None, Random], Object]:
        return self._draw

    @property
    def code(self) -> Code:
        raise NotApplicableError(f"{self.name} have no code as paths")

    @property
    def growth(self) -> Growth:
        return Growth(self.least, self._greatest_next)

    def _greatest_next(self, prefixes: Array, size: Size) -> Array:
        return np.asarray(self.ceilings(prefixes)[-1])

    @property
    def usual_size(self) -> Size:
        return Size(self.usual_length)

    def read(self, raw_object: object, k: int | None, limits: Limits, place: Span | None) -> Object:
        return read_word(raw_object, k, place, least=None)

    def size(self, member: Object) -> int:
        return len(member)

    def sizes(self, batch: Batch) -> Array:
        return np.full(len(batch), len(batch.data))

    def members(self, batch: Batch) -> Array:
        words = batch.data
        return np.asarray(
            ((words >= self.least) & (words <= self.ceilings(words)[:-1])).all(axis=0)
        )

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        assert not isinstance(candidate, str)
        ceilings = self.ceilings(letter_array(candidate)[:, None]).ravel().tolist()
        for place, (letter, ceiling) in enumerate(zip(candidate, ceilings, strict=False)):
            if not self.least <= letter <= ceiling:
                allowed = f"among {self.least}..{ceiling}" if ceiling > self.least else ceiling
                return letter_at_fault(candidate, place, f"must be {allowed}")
        return None

    def _require_table(self, entries: int, n: int) -> None:
        cells = entries * (_CELLS_PER_ENTRY + n // _LETTERS_PER_EXTRA_CELL)
        self.limits.require("cells", cells, f"the {self.name} of size {n:,} are too many to rank")


class SetPartitions(_GrowingWords):
    """The restricted growth words: each letter is at most 1 more than the greatest before it.

    Letter i is the number of the block that holds i, if blocks are ordered by their least elements.
    """

    name = "set partitions"
    least = 1
    usual_length = 9

    def ceilings(self, words: Array) -> Array:
        ceilings = np.ones((len(words) + 1, words.shape[1]), words.dtype)
        ceilings[1:] += np.maximum.accumulate(words, axis=0)
        return ceilings

    def _draw(self, n: int, k: int | None, random: Random) -> Word:
        self._require_table(n * n // 2, n)
        ways = _ways_to_finish_partition(n)
        word = []
        blocks = 0
        for length in range(n):
            old_block = random.randrange(ways[length][blocks]) // ways[length + 1][blocks]
            word.append(min(old_block, blocks) + 1)
            blocks = max(blocks, word[-1])
        return tuple(word)


@lru_cache(maxsize=2)
def _ways_to_finish_partition(n: int) -> list[list[int]]:
    """At [i][b], the ways to continue i letters, of which b is the greatest, to the length n."""
    rows = [[1] * (n + 1)]
    for length in reversed(range(n)):
        later = rows[-1]
        rows.append([blocks * later[blocks] + later[blocks + 1] for blocks in range(length + 1)])
    return rows[::-1]


class InversionSequences(_GrowingWords):
    """The words in which each letter, from 0, is at most the number of letters before it."""

    name = "inversion sequences"
    least = 0
    usual_length = 8

    def ceilings(self, words: Array) -> Array:
        return np.broadcast_to(np.arange(len(words) + 1)[:, None], (len(words) + 1, words.shape[1]))

    def _draw(self, n: int, k: int | None, random: Random) -> Word:
        return tuple(random.randint(0, place) for place in range(n))


class AscentSequences(_GrowingWords):
    """The words that start with 0, in which no letter exceeds the ascents before it by over 1."""

    name = "ascent sequences"
    least = 0
    usual_length = 9

    def ceilings(self, words: Array) -> Array:
        ceilings = np.ones((len(words) + 1, words.shape[1]), np.intp)
        ceilings[0] = 0
        ceilings[2:] += np.cumsum(words[1:] > words[:-1], axis=0)
        return ceilings

    def _draw(self, n: int, k: int | None, random: Random) -> Word:
        self._require_table(n**3 // 6, n)
        ways = _ways_to_finish_ascent_sequence(n)
        word = [0] if n else []
        ascents = 0
        for length in range(1, n):
            last = word[-1]
            rank = random.randrange(ways[length - 1][ascents][last])
            later = ways[length]
            letter = _choice_with_rank(
                later[ascents][: last + 1] + later[ascents + 1][last + 1 :], rank
            )
            if letter > last:
                ascents += 1
            word.append(letter)
        return tuple(word)


@lru_cache(maxsize=2)
def _ways_to_finish_ascent_sequence(n: int) -> list[list[list[int]]]:
    """At [i][a][x], the ways to continue i + 1 letters with a ascents, the last of which is x.

    No letter exceeds the number of ascents up to it, so x <= a <= i.
    """
    tables = [[[1] * (ascents + 1) for ascents in range(n)]]
    for length in reversed(range(1, n)):
        # At [a][x], the sum over the letters up to x.
        up_to = [list(accumulate(row)) for row in tables[-1]]
        tables.append(
            [
                [up_to[a][x] + up_to[a + 1][-1] - up_to[a + 1][x] for x in range(a + 1)]
                for a in range(length)
            ]
        )
    return tables[::-1]


def _choice_with_rank(ways: Sequence[int], rank: int) -> int:
    """The choice in which a rank falls, if each choice has so many ways."""
    return next(choice for choice, total in enumerate(accumulate(ways)) if rank < total)
