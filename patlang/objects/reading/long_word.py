"""Counting an order pattern on one long word, without trying each place where it could stand.

Each method serves the patterns of some shape, and knows its work beforehand, in cells.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, pairwise
from math import comb
from typing import NamedTuple

import numpy as np

from patlang.objects.patterns import scan
from patlang.objects.patterns.order_pattern import OrderPattern, standardise
from patlang.objects.patterns.scan import Array
from patlang.support.meter import iterate_as_stage, tick

# One pass of NumPy over a word costs some cells to start, and one more for so many letters: of
# machine integers, or of Python's, which are used where a count could overflow.
_CELLS_TO_START = 10
_LETTERS_A_CELL = 100
_LONG_INTEGERS_A_CELL = 4
_COMPARISONS_A_CELL = 2_000
# The passes for each bit of a letter in `_weight_below`, and for each letter in `_count_by_values`.
_PASSES_A_BIT = 12
_PASSES_A_LETTER = 3
# The cells of Python's own work on one letter of the pattern, for one choice of values.
_CELLS_TO_CHOOSE = 100
# About how often `_count_three_letters` calls `_weight_below`.
_QUERIES_FOR_THREE_LETTERS = 10


class CountingMethod(NamedTuple):
    """A way to count one pattern, with the work that it takes."""

    cells: int
    # It takes the ranks of a word's letters.
    count: Callable[[Array], int]


def count_in_columns(
    pattern: OrderPattern, words: Array, cells: int, may_try: bool
) -> Array | None:
    """The count in each word, or None if one takes more than `cells`.

    It is also None if the caller `may_try` each place instead, and that is quicker.
    """
    length, word_count = words.shape
    method = best_method(pattern, length, min(length, len(np.unique(words))))
    # To try each place takes passes over all the words at once, which only compare short integers.
    passes = OrderPattern(pattern.blocks[:-1]).count_placements(length) * 2 * len(pattern.letters)
    cells_to_try = passes * _CELLS_TO_START + passes * word_count * length // _COMPARISONS_A_CELL
    if method.cells > cells or (may_try and cells_to_try < word_count * method.cells):
        return None
    counts = [method.count(ranks_of(word)) for word in words.T]
    return np.array(counts, scan.exact_type(pattern.count_placements(length)))


def ranks_of(word: Array) -> Array:
    """The rank of each letter: 0 for the least, with none left out."""
    _, ranks = np.unique(word, return_inverse=True)
    return ranks


def best_method(pattern: OrderPattern, length: int, distinct: int) -> CountingMethod:
    """The cheapest method for a word of this length with so many different letters."""
    dtype = scan.exact_type(pattern.count_placements(length))
    one_pass = _CELLS_TO_START + length // (
        _LONG_INTEGERS_A_CELL if dtype is object else _LETTERS_A_CELL
    )
    query = one_pass * _PASSES_A_BIT * distinct.bit_length()
    letters = pattern.letters
    blocks = pattern.blocks
    fixed = _letters_to_fix(pattern)
    choice = len(letters) * (_CELLS_TO_CHOOSE + _PASSES_A_LETTER * one_pass)
    methods = [
        CountingMethod(
            comb(distinct, len(fixed)) * choice, partial(_count_by_values, pattern, fixed, dtype)
        )
    ]
    if len(blocks) == 2 and 1 in map(len, blocks):
        methods.append(CountingMethod(2 * query, partial(_count_block_and_letter, pattern, dtype)))
    if sorted(letters) in (list(letters), list(letters[::-1])):
        methods.append(
            CountingMethod(2 * query * len(letters), partial(_count_monotone, blocks, dtype))
        )
    elif len(blocks) == len(letters) == 3:
        methods.append(
            CountingMethod(
                _QUERIES_FOR_THREE_LETTERS * query, partial(_count_three_letters, letters, dtype)
            )
        )
    return min(methods, key=lambda method: method.cells)


def _weight_below(ranks: Array, weights: Array, ends: Array, bounds: Array) -> Array:
    """For each end and bound: the total weight of the letters before the end and below the bound.

    It descends a wavelet matrix (Claude and Navarro). After each bit, the range from `starts` to
    `ends` holds those letters before the end whose higher bits are the bound's.
    """
    starts = np.zeros_like(ends)
    totals = np.zeros(len(ends), weights.dtype)
    for bit in reversed(range(int(max(ranks.max(), bounds.max())).bit_length())):
        tick()
        clear = (ranks >> bit) & 1 == 0
        is_set = (bounds >> bit) & 1 == 1
        # The number, and the weight, of the letters with this bit clear before each place.
        number = _sums_before(clear.astype(np.intp))
        weight = _sums_before(weights * clear)
        totals += (weight[ends] - weight[starts]) * is_set
        starts, ends = (
            np.where(is_set, number[-1] + place - number[place], number[place])
            for place in (starts, ends)
        )
        order = np.concatenate([np.flatnonzero(clear), np.flatnonzero(~clear)])
        ranks = ranks[order]
        weights = weights[order]
    return totals


def _sums_before(terms: Array) -> Array:
    """The sum of the terms before each place, and last of them all."""
    sums = np.zeros(len(terms) + 1, terms.dtype)
    np.cumsum(terms, out=sums[1:])
    return sums


def _count_monotone(blocks: tuple[tuple[int, ...], ...], dtype: type, ranks: Array) -> int:
    """The count of a pattern that never falls or never rises.

    Each letter need only fit the one before it, so the occurrences are extended letter by letter.
    """
    if blocks[0][0] > blocks[-1][-1]:
        blocks = tuple(block[::-1] for block in blocks[::-1])
        ranks = ranks[::-1]
    places = np.arange(len(ranks))
    # The occurrences of the pattern so far that end at each place.
    ending: Array = np.ones(len(ranks), dtype)
    letters = [(letter, place > 0) for block in blocks for place, letter in enumerate(block)]
    for (before, _), (letter, is_adjacent) in pairwise(letters):
        if is_adjacent:
            fits = ranks[:-1] < ranks[1:] if before < letter else ranks[:-1] == ranks[1:]
            ending = np.concatenate([np.zeros(1, dtype), ending[:-1] * fits])
        elif before < letter:
            ending = _weight_below(ranks, ending, places, ranks)
        else:
            at_most = _weight_below(ranks, ending, places, ranks + 1)
            ending = at_most - _weight_below(ranks, ending, places, ranks)
    return int(ending.sum())


def _count_three_letters(letters: tuple[int, ...], dtype: type, ranks: Array) -> int:
    """The count of the classical pattern 132 or 121, or of one that a symmetry takes to them."""
    if letters[1] == 1:
        letters = standardise([-letter for letter in letters])
        ranks = ranks.max() - ranks
    first, _, last = letters
    if first > last:
        ranks = ranks[::-1]
    ones: Array = np.ones(len(ranks), dtype)
    places = np.arange(len(ranks))
    everything = np.full(len(ranks), len(ranks))
    at_most = _weight_below(ranks, ones, everything, ranks + 1)
    greater_before = places - _weight_below(ranks, ones, places, ranks + 1)
    if first != last:
        # Two greater letters after a letter make 123, 122 or 132.
        after = len(ranks) - at_most - greater_before
        triples = int((after * (after - 1) // 2).sum())
        return triples - sum(
            _count_monotone(((1,), (2,), (third,)), dtype, ranks) for third in (2, 3)
        )
    # Between two equal letters, the greater ones are a difference of `greater_before`. A letter
    # ends such a pair for each equal one before it, and begins one for each after it.
    equal = at_most - _weight_below(ranks, ones, everything, ranks)
    equal_before = places - greater_before - _weight_below(ranks, ones, places, ranks)
    return sum((greater_before * (2 * equal_before + 1 - equal)).tolist())


def _count_block_and_letter(pattern: OrderPattern, dtype: type, ranks: Array) -> int:
    """The count of a pattern that is one block and one single letter.

    Where the block stands, it leaves a range of places and of values for the single letter.
    """
    first, block = pattern.blocks
    if len(first) > 1:
        # Reverse the pattern and the word, so that the single letter comes first.
        first, block = block, first[::-1]
        ranks = ranks[::-1]
    (letter,) = first
    columns = _factor_columns(ranks, len(block))
    places = np.flatnonzero(_factors_in_order(block, columns))
    if not len(places):
        return 0
    value_of = {member: column[places] for member, column in zip(block, columns, strict=True)}
    if letter in value_of:
        low = value_of[letter]
        high = low + 1
    else:
        low = value_of.get(letter - 1, np.full(len(places), -1)) + 1
        high = value_of.get(letter + 1, np.full(len(places), ranks.max() + 1))
    ones: Array = np.ones(len(ranks), dtype)
    return int(
        (_weight_below(ranks, ones, places, high) - _weight_below(ranks, ones, places, low)).sum()
    )


def _factor_columns(ranks: Array, width: int) -> list[Array]:
    """The first letter of each factor of this width, then the second, and so on."""
    factors = max(0, len(ranks) - width + 1)
    return [ranks[i : i + factors] for i in range(width)]


def _factors_in_order(block: tuple[int, ...], columns: list[Array]) -> Array:
    """Which factors have their letters in the order of the block's."""
    in_order = np.ones(len(columns[0]), bool)
    for i, j, equal in OrderPattern((block,)).comparisons:
        in_order &= columns[i] == columns[j] if equal else columns[i] < columns[j]
    return in_order


def _letters_to_fix(pattern: OrderPattern) -> tuple[int, ...]:
    """The fewest letters of the pattern whose values leave no comparison between two blocks."""
    blocks_of: dict[int, set[int]] = {}
    for index, block in enumerate(pattern.blocks):
        for letter in block:
            blocks_of.setdefault(letter, set()).add(index)
    fixed = {letter for letter, blocks in blocks_of.items() if len(blocks) > 1}
    for letter in range(2, len(blocks_of) + 1):
        if letter - 1 not in fixed and blocks_of[letter - 1] != blocks_of[letter]:
            fixed.add(letter)
    return tuple(sorted(fixed))


def _count_by_values(
    pattern: OrderPattern, fixed: tuple[int, ...], dtype: type, ranks: Array
) -> int:
    """The count of any pattern, as a sum over the values of its `fixed` letters.

    Given those values, each block is tested on its own.
    """
    distinct = int(ranks.max()) + 1
    ranks = ranks.astype(np.min_scalar_type(distinct))
    columns = [_factor_columns(ranks, len(block)) for block in pattern.blocks]
    ordered = list(map(_factors_in_order, pattern.blocks, columns))

    def starts_of_blocks(value_of: dict[int, int]) -> Iterator[Array]:
        """For each block, the places where it fits the values of the fixed letters."""
        for block, block_columns, fits in zip(pattern.blocks, columns, ordered, strict=True):
            for letter, column in zip(block, block_columns, strict=True):
                if letter in value_of:
                    fits = fits & (column == value_of[letter])
                    continue
                if letter - 1 in value_of:
                    fits = fits & (column > value_of[letter - 1])
                if letter + 1 in value_of:
                    fits = fits & (column < value_of[letter + 1])
            yield np.flatnonzero(fits)

    total = 0
    choices = combinations(range(distinct), len(fixed))
    for values in iterate_as_stage(f"counting {pattern}", choices, comb(distinct, len(fixed))):
        # Where the blocks so far can end, and the number of ways to end at each of those.
        ends = np.zeros(1, np.intp)
        ways: Array = np.ones(1, dtype)
        places = starts_of_blocks(dict(zip(fixed, values, strict=True)))
        for block, starts in zip(pattern.blocks, places, strict=True):
            ways = _sums_before(ways)[ends.searchsorted(starts, "right")]
            ends = starts + len(block)
        total += int(ways.sum())
    return total
