"""Many objects of one length, as the columns of an array."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from itertools import chain
from typing import Any

import numpy as np

from patlang.objects.patterns import scan
from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.scan import Array, PackedLetters
from patlang.objects.reading.spellings import Object

# Objects in a batch: enough to hide Python's share, few enough for the processor's cache.
BATCH_SIZE = 1 << 14
# One round of a search for a pattern tries about so many pairs of a word and a placement,
_TRIES_PER_ROUND = 16 * BATCH_SIZE
# but never fewer placements than this.
_LEAST_PLACEMENTS_PER_ROUND = 8
# The multiples of this, the golden ratio less 1, spread evenly modulo 1.
_GOLDEN_FRACTION = 0.618034
# A byte that is the index of no step.
_END_OF_PATH = 255


@dataclass(frozen=True, eq=False)
class Batch:
    """Objects of one length, each a column of `data`."""

    # The steps of the paths, or None for words.
    steps: tuple[Step, ...] | None
    # The indices of the steps, or the letters of the words.
    data: Array
    # What n and k stand for in a statistic. Across a map, they remain those of the source.
    n: int | Array
    k: int | None
    _packings: dict[Alphabet, PackedLetters] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return int(self.data.shape[1])

    def objects(self) -> list[Object]:
        """Its paths as strings, or its words as tuples."""
        if self.steps is None:
            if len(self.data) == 0:
                return [()] * len(self)
            return list(zip(*self.data.tolist(), strict=True))
        # All the paths are translated at once, as the lines of one text.
        names = "".join(step.name for step in self.steps).encode().ljust(256, b"\n")
        lines = np.full((len(self), len(self.data) + 1), _END_OF_PATH, np.uint8)
        lines[:, :-1] = self.data.T
        return list(lines.tobytes().translate(names).decode().split("\n")[:-1])

    def select(self, columns: Array) -> Batch:
        """The batch of some of its objects, given by their indices or by a mask."""
        if columns.dtype == bool:
            columns = np.flatnonzero(columns)
        n = self.n if isinstance(self.n, int) else self.n[columns]
        # Indexing would lay the array out by columns, and every later row would be slow.
        return replace(self, data=self.data.take(columns, axis=1), n=n)

    def object(self, column: int) -> Object:
        """The object in one column."""
        return self.select(np.array([column])).objects()[0]

    def packed_letters(self, alphabet: Alphabet) -> PackedLetters:
        """The letters of its paths in this alphabet, packed. They are kept for the next counter."""
        if alphabet not in self._packings:
            self._packings[alphabet] = scan.pack(
                alphabet, scan.letters_of_paths(alphabet, self.data)
            )
        return self._packings[alphabet]

    def count_occurrences(self, pattern: OrderPattern) -> Array:
        """The number of occurrences of an order pattern in each word.

        For each placement of the other blocks, the last block is tried at all its places at once.
        """
        words = self.data
        length = len(words)
        counts = np.zeros(len(self), np.min_scalar_type(pattern.count_placements(length)))
        if length < len(pattern.letters):
            return counts
        last_length = len(pattern.blocks[-1])
        last_start = length - last_length
        for positions in OrderPattern(pattern.blocks[:-1]).placements(last_start):
            first_start = positions[-1] + 1 if positions else 0
            rows = [words[i] for i in positions]
            rows += [words[first_start + i : last_start + 1 + i] for i in range(last_length)]
            counts += _matches(pattern, rows).view(np.uint8).sum(axis=0, dtype=counts.dtype)
        return counts

    def occurrence_masks(self, pattern: OrderPattern) -> Iterator[tuple[tuple[int, ...], Array]]:
        """Each placement of an order pattern, with a mask of the words in which it occurs there."""
        for positions in pattern.placements(len(self.data)):
            yield tuple(positions), _matches(pattern, list(self.data[positions]))

    def avoids(self, pattern: OrderPattern) -> Array:
        """A mask of the words that have no occurrence of an order pattern.

        A word is dropped once it has one, as most soon do.
        """
        words = self.data
        columns_left = np.arange(len(self))
        untried = _shuffled_placements(pattern, len(words))
        while len(untried) and len(columns_left):
            count = max(_LEAST_PLACEMENTS_PER_ROUND, _TRIES_PER_ROUND // len(columns_left))
            placements, untried = np.split(untried, [count])
            still_avoiding = ~_matches(pattern, list(words[placements.T])).any(axis=0)
            kept = np.flatnonzero(still_avoiding)
            words = words.take(kept, axis=1)
            columns_left = columns_left[kept]
        return np.bincount(columns_left, minlength=len(self)) > 0


@lru_cache(maxsize=4)
def _shuffled_placements(pattern: OrderPattern, length: int) -> Array:
    """All the placements of a pattern, one to a row, in an order that keeps neighbours apart.

    Neighbouring placements share letters, and so would find the same words.
    """
    positions = np.fromiter(chain.from_iterable(pattern.placements(length)), np.int32)
    placements = positions.reshape(-1, len(pattern.letters))
    return placements[np.argsort(np.arange(len(placements)) * _GOLDEN_FRACTION % 1)]


def _matches(pattern: OrderPattern, rows: list[Array]) -> Array:
    """A mask of where the `rows`, one for each letter of the pattern, are in its order."""
    comparisons = (
        rows[i] == rows[j] if equal else rows[i] < rows[j] for i, j, equal in pattern.comparisons
    )
    return reduce(np.logical_and, comparisons)


def step_indices(text: str, steps: tuple[Step, ...]) -> Array:
    """The index of each step of `text`, which has no other characters."""
    names = "".join(step.name for step in steps).encode()
    translation = bytes.maketrans(names, bytes(range(len(steps))))
    return np.frombuffer(text.encode().translate(translation), np.uint8)


def letter_array(letters: Sequence[int]) -> Array:
    """The letters of a word, in an array of a type that holds them exactly."""
    largest = max(map(abs, set(letters)), default=0)
    return np.fromiter(letters, np.int16 if largest < 2**14 else scan.exact_type(largest))


def batches_by_length(
    objects: Sequence[Any], steps: tuple[Step, ...] | None, n: int | Array, k: int | None
) -> list[tuple[Array, Batch]]:
    """The objects in a batch for each length. Before each batch are their indices in `objects`."""
    indices_by_length: dict[int, list[int]] = {}
    for index, path_or_word in enumerate(objects):
        indices_by_length.setdefault(len(path_or_word), []).append(index)
    batches = []
    for length, indices in indices_by_length.items():
        members = [objects[index] for index in indices]
        if steps is None:
            end_to_end = letter_array(list(chain.from_iterable(members)))
        else:
            end_to_end = step_indices("".join(members), steps)
        columns = np.ascontiguousarray(end_to_end.reshape(len(indices), length).T)
        sizes = n if isinstance(n, int) else n[indices]
        batches.append((np.array(indices), Batch(steps, columns, sizes, k)))
    return batches
