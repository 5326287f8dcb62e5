"""Subsets, words and permutations from their ranks, many at a time, as columns."""

from __future__ import annotations

from functools import lru_cache
from math import comb

import numpy as np

from patlang.objects.patterns.scan import Array, exact_type


def letter_type(k: int) -> type:
    """A small NumPy type that holds the letters 1..k, with room for arithmetic on them."""
    if k < 100:
        return np.int8
    return np.int32 if k < 2**30 else exact_type(k)


def subsets(n: int, m: int, ranks: Array) -> Array:
    """The m-subsets of 0, ..., n - 1 with these ranks, by the combinatorial number system."""
    columns = np.empty((m, len(ranks)), np.intp)
    for i in reversed(range(m)):
        binomials = np.array([comb(c, i + 1) for c in range(i, n - m + i + 1)])
        place = binomials.searchsorted(ranks, "right") - 1
        columns[i] = place + i
        ranks = ranks - binomials.take(place)
    return columns


@lru_cache(maxsize=16)
def nondecreasing(n: int, k: int) -> Array:
    """All the nondecreasing words of length n over 1, ..., k."""
    chosen = subsets(n + k - 1, n, np.arange(comb(n + k - 1, n)))
    return (chosen - np.arange(n)[:, None] + 1).astype(letter_type(k))


def words(n: int, k: int, ranks: Array) -> Array:
    """The words of length n over 1..k with these lexicographic ranks: their digits in base k."""
    columns: Array = np.empty((n, len(ranks)), letter_type(k))
    for i in reversed(range(n)):
        ranks, digit = np.divmod(ranks, k)
        columns[i] = digit + 1
    return columns


def permutations(n: int, k: int, ranks: Array) -> Array:
    """The permutations of length n with these lexicographic ranks, by Lehmer's code."""
    columns: Array = np.empty((n, len(ranks)), letter_type(n))
    for i in reversed(range(n)):
        ranks, digit = np.divmod(ranks, n - i)
        columns[i] = digit + 1
        # Each later letter from this one up is raised by 1, to make room for it.
        columns[i + 1 :] += columns[i + 1 :] >= columns[i]
    return columns


def placements(allowed: tuple[range, ...], ranks: Array) -> Array:
    """The permutations with these lexicographic ranks, among those with w(i) in `allowed[i]`."""
    skipped = _ranks_skipped(allowed)
    columns: Array = np.empty((len(allowed), len(ranks)), letter_type(len(allowed)))
    used = np.zeros(len(ranks), np.intp)  # The letters placed so far in each column, as bits.
    for i, letters in enumerate(allowed):
        # The early letters of neighbouring ranks are the same, and are then looked up once.
        share_prefix = len(ranks) > 1 and (used == used[0]).all()
        columns[i] = letters.start
        for x in letters[1:]:
            columns[i] += ranks >= skipped[x - 1].take(
                used[:1] if share_prefix else used, mode="wrap"
            )
        letter = columns[i].astype(np.intp) - 1
        ranks = ranks - skipped.take(letter * skipped.shape[1] + used, mode="wrap")
        used |= 1 << letter
    return columns


@lru_cache(maxsize=2)
def _ranks_skipped(allowed: tuple[range, ...]) -> Array:
    """The table of the ranks that are skipped by choosing a letter next.

    At `[x - 1, used]` it has the number of ways to finish the permutation with a next letter less
    than x, when the bits of `used` are the letters placed so far. It is filled by dynamic
    programming over those sets, from the full one down.
    """
    sets = np.arange(1 << len(allowed))
    ways = (sets == sets[-1]).astype(np.int64)
    skipped = np.zeros((len(allowed), len(sets)), np.int64)
    for i in reversed(range(len(allowed))):
        used = sets[np.bitwise_count(sets) == i]
        for x in allowed[i]:
            skipped[x - 1, used] = ways[used]
            bit = 1 << (x - 1)
            ways[used] += np.where(used & bit, 0, ways[used | bit])
    return skipped
