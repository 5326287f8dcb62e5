"""Words, as the columns of an array, turned into what the automata of a word pattern read."""

from __future__ import annotations

import numpy as np

from patlang.objects.patterns.alphabet import Alphabet, HeightWindow
from patlang.objects.patterns.scan import Array
from patlang.objects.patterns.word_pattern import ENTRY, WordPattern


def symbols_of_words(pattern: WordPattern, alphabet: Alphabet, words: Array) -> Array:
    """`WordPattern.symbols` of each column."""
    dtype = np.min_scalar_type(len(alphabet.letters))
    letters = widened(words)
    symbols = np.full(words.shape, ENTRY, dtype)
    differences = letters[1:] - letters[:-1]
    symbols[1:] = _look_up(
        np.array(pattern.step_table, dtype), pattern.difference_window, differences
    )
    if alphabet.tests:
        symbols *= alphabet.level_count
        symbols += _look_up(np.array(alphabet.level_table, dtype), alphabet.window, letters)
    return symbols


def widened(words: Array) -> Array:
    """The letters in a signed type that holds their differences too."""
    largest = max(-int(words.min(initial=0)), int(words.max(initial=0)))
    if largest < 2**13:
        return words.astype(np.int16, copy=False)
    return words.astype(np.int64 if largest < 2**61 else object, copy=False)


def _look_up(table: Array, window: HeightWindow, numbers: Array) -> Array:
    """For each number, the entry of a table that has one for each of `window.heights`."""
    if numbers.dtype == np.int16 and len(window.heights) >= 2**13:
        numbers = numbers.astype(np.int64)
    folded = np.clip(numbers, window.low - 1, window.high + 1)
    if window.modulus > 1:
        excess = numbers - folded
        folded = folded + np.sign(excess) * (np.abs(excess) % window.modulus)
    entries: Array = table.take((folded - window.heights.start).astype(np.intp))
    return entries
