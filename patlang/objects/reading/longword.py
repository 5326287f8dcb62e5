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
from patlang.objects.patterns.order_pattern import OrderPattern, standardised
from patlang.objects.patterns.scan import Array
from patlang.support.meter import staged, tick

# One pass of NumPy over a word costs `_START` cells, and one more for so many letters: of machine
# integers, and of Python's, which are used where a count could overflow.
_START, _LETTERS_A_CELL, _LONG_INTEGERS_A_CELL = 10, 100, 4
_COMPARISONS_A_CELL = 2_000
# The passes of `_below` for each bit of a letter, and those of `_by_values` for each letter.
_PASSES_A_BIT, _PASSES_A_LETTER = 12, 3
# The cells of Python's own work on one letter of the pattern, for one choice of values.
_CHOOSING = 100


class Method(NamedTuple):
    """`count` takes the ranks of a word's letters: 0 for the least, with none left out."""

    cells: int
    count: Callable[[Array], int]


def count_in_columns(
    pattern: OrderPattern, words: Array, cells: int, may_try: bool
) -> Array | None:
    """The count in each word, or None if one takes more than `cells`.

    It is also None if the caller `may_try` each place instead, and that is quicker.
    """
    length, number = words.shape
    method = best_method(pattern, length, min(length, len(np.unique(words))))
    # To try each place takes passes over all the words at once, which only compare short integers.
    passes = OrderPattern(pattern.blocks[:-1]).tries(length) * 2 * len(pattern.letters)
    trying = passes * _START + passes * number * length // _COMPARISONS_A_CELL
    if method.cells > cells or (may_try and trying < number * method.cells):
        return None
    counts = [method.count(ranks_of(word)) for word in words.T]
    return np.array(counts, scan.exact_type(pattern.tries(length)))


def ranks_of(word: Array) -> Array:
    return np.unique(word, return_inverse=True)[1]


def best_method(pattern: OrderPattern, length: int, distinct: int) -> Method:
    """The cheapest, for a word of this length with so many different letters."""
    kind = scan.exact_type(pattern.tries(length))
    one_pass = _START + length // (_LONG_INTEGERS_A_CELL if kind is object else _LETTERS_A_CELL)
    query = one_pass * _PASSES_A_BIT * distinct.bit_length()
    letters, blocks = pattern.letters, pattern.blocks
    fixed = _values_to_fix(pattern)
    choice = len(letters) * (_CHOOSING + _PASSES_A_LETTER * one_pass)
    methods = [
        Method(comb(distinct, len(fixed)) * choice, partial(_by_values, pattern, fixed, kind))
    ]
    if len(blocks) == 2 and 1 in map(len, blocks):
        methods.append(Method(2 * query, partial(_block_and_letter, pattern, kind)))
    if sorted(letters) in (list(letters), list(letters[::-1])):
        methods.append(Method(2 * query * len(letters), partial(_monotone, blocks, kind)))
    elif len(blocks) == len(letters) == 3:
        methods.append(Method(10 * query, partial(_three_letters, letters, kind)))
    return min(methods, key=lambda method: method.cells)


def _below(ranks: Array, weights: Array, ends: Array, bounds: Array) -> Array:
    """For each end and bound: the total weight of the letters before the end and below the bound.

    It descends a wavelet matrix (Claude and Navarro). After each bit, the range from `starts` to
    `ends` holds those letters before the end whose higher bits are the bound's.
    """
    starts, totals = np.zeros_like(ends), np.zeros(len(ends), weights.dtype)
    for bit in reversed(range(int(max(ranks.max(), bounds.max())).bit_length())):
        tick()
        clear, is_set = (ranks >> bit) & 1 == 0, (bounds >> bit) & 1 == 1
        number, weight = _sums_before(clear.astype(np.intp)), _sums_before(weights * clear)
        totals += (weight[ends] - weight[starts]) * is_set
        starts, ends = (
            np.where(is_set, number[-1] + place - number[place], number[place])
            for place in (starts, ends)
        )
        order = np.concatenate([np.flatnonzero(clear), np.flatnonzero(~clear)])
        ranks, weights = ranks[order], weights[order]
    return totals


def _sums_before(terms: Array) -> Array:
    """The sum of the terms before each place, and last of them all."""
    sums = np.zeros(len(terms) + 1, terms.dtype)
    np.cumsum(terms, out=sums[1:])
    return sums


def _monotone(blocks: tuple[tuple[int, ...], ...], kind: type, ranks: Array) -> int:
    """A pattern that never falls or never rises: each letter need only fit the one before."""
    if blocks[0][0] > blocks[-1][-1]:
        blocks, ranks = tuple(block[::-1] for block in blocks[::-1]), ranks[::-1]
    places = np.arange(len(ranks))
    # The occurrences of the pattern so far that end at each place.
    ending: Array = np.ones(len(ranks), kind)
    letters = [(letter, place > 0) for block in blocks for place, letter in enumerate(block)]
    for (before, _), (letter, is_adjacent) in pairwise(letters):
        if is_adjacent:
            fits = ranks[:-1] < ranks[1:] if before < letter else ranks[:-1] == ranks[1:]
            ending = np.concatenate([np.zeros(1, kind), ending[:-1] * fits])
        elif before < letter:
            ending = _below(ranks, ending, places, ranks)
        else:
            ending = _below(ranks, ending, places, ranks + 1) - _below(ranks, ending, places, ranks)
    return int(ending.sum())


def _three_letters(letters: tuple[int, ...], kind: type, ranks: Array) -> int:
    """The classical patterns 132 and 121, and those that a symmetry takes to them."""
    if letters[1] == 1:
        letters, ranks = standardised([-letter for letter in letters]), ranks.max() - ranks
    if letters[0] > letters[2]:
        ranks = ranks[::-1]
    ones: Array = np.ones(len(ranks), kind)
    places, everything = np.arange(len(ranks)), np.full(len(ranks), len(ranks))
    at_most = _below(ranks, ones, everything, ranks + 1)
    greater_before = places - _below(ranks, ones, places, ranks + 1)
    if letters[0] != letters[2]:
        # Two greater letters after a letter make 123, 122 or 132.
        after = len(ranks) - at_most - greater_before
        triples = int((after * (after - 1) // 2).sum())
        return triples - sum(_monotone(((1,), (2,), (last,)), kind, ranks) for last in (2, 3))
    # Between two equal letters, the greater ones are a difference of `greater_before`. A letter
    # ends such a pair for each equal one before it, and begins one for each after it.
    equal = at_most - _below(ranks, ones, everything, ranks)
    equal_before = places - greater_before - _below(ranks, ones, places, ranks)
    return sum((greater_before * (2 * equal_before + 1 - equal)).tolist())


def _block_and_letter(pattern: OrderPattern, kind: type, ranks: Array) -> int:
    """Where the block stands, it leaves a range of places and of values for the single letter."""
    first, block = pattern.blocks
    if len(first) > 1:
        first, block, ranks = block, first[::-1], ranks[::-1]
    (letter,) = first
    columns = _columns(ranks, len(block))
    places = np.flatnonzero(_in_order(block, columns))
    if not len(places):
        return 0
    value = {own: column[places] for own, column in zip(block, columns, strict=True)}
    if letter in value:
        low, high = value[letter], value[letter] + 1
    else:
        low = value.get(letter - 1, np.full(len(places), -1)) + 1
        high = value.get(letter + 1, np.full(len(places), ranks.max() + 1))
    ones: Array = np.ones(len(ranks), kind)
    return int((_below(ranks, ones, places, high) - _below(ranks, ones, places, low)).sum())


def _columns(ranks: Array, width: int) -> list[Array]:
    """The first letter of each factor of this width, then the second, and so on."""
    factors = max(0, len(ranks) - width + 1)
    return [ranks[i : i + factors] for i in range(width)]


def _in_order(block: tuple[int, ...], columns: list[Array]) -> Array:
    """Which factors have their letters in the order of the block's."""
    found = np.ones(len(columns[0]), bool)
    for i, j, equal in OrderPattern((block,)).comparisons:
        found &= columns[i] == columns[j] if equal else columns[i] < columns[j]
    return found


def _values_to_fix(pattern: OrderPattern) -> tuple[int, ...]:
    """The fewest letters of the pattern whose values leave no comparison between two blocks."""
    homes: dict[int, set[int]] = {}
    for index, block in enumerate(pattern.blocks):
        for letter in block:
            homes.setdefault(letter, set()).add(index)
    fixed = {letter for letter, own in homes.items() if len(own) > 1}
    for letter in range(2, len(homes) + 1):
        if letter - 1 not in fixed and homes[letter - 1] != homes[letter]:
            fixed.add(letter)
    return tuple(sorted(fixed))


def _by_values(pattern: OrderPattern, fixed: tuple[int, ...], kind: type, ranks: Array) -> int:
    """Any pattern. Given the values of the `fixed` letters, each block is tested on its own."""
    distinct = int(ranks.max()) + 1
    ranks = ranks.astype(np.min_scalar_type(distinct))
    columns = [_columns(ranks, len(block)) for block in pattern.blocks]
    ordered = list(map(_in_order, pattern.blocks, columns))

    def fitting(value: dict[int, int]) -> Iterator[Array]:
        for block, own, fits in zip(pattern.blocks, columns, ordered, strict=True):
            for letter, column in zip(block, own, strict=True):
                if letter in value:
                    fits = fits & (column == value[letter])
                    continue
                if letter - 1 in value:
                    fits = fits & (column > value[letter - 1])
                if letter + 1 in value:
                    fits = fits & (column < value[letter + 1])
            yield np.flatnonzero(fits)

    total, choices = 0, combinations(range(distinct), len(fixed))
    for values in staged(f"counting {pattern}", choices, comb(distinct, len(fixed))):
        # Where the blocks so far can end, and the number of ways to end at each of those.
        ends = np.zeros(1, np.intp)
        ways: Array = np.ones(1, kind)
        places = fitting(dict(zip(fixed, values, strict=True)))
        for block, starts in zip(pattern.blocks, places, strict=True):
            ways = _sums_before(ways)[ends.searchsorted(starts, "right")]
            ends = starts + len(block)
        total += int(ways.sum())
    return total
