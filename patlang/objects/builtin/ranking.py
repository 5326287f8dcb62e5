"""Subsets, words and permutations from their ranks, many at a time, as columns."""

from __future__ import annotations

from functools import lru_cache
from math import comb

import numpy as np

from patlang.objects.patterns.scan import Array, exact_type


def letter_type(k: int) -> type:
    if k < 100:
        return np.int8
    return np.int32 if k < 2**30 else exact_type(k)


def subsets(n: int, m: int, ranks: Array) -> Array:
    """The m-subsets of 0, ..., n - 1, each increasing (the combinatorial number system)."""
    found = np.empty((m, len(ranks)), np.intp)
    for i in reversed(range(m)):
        binomials = np.array([comb(c, i + 1) for c in range(i, n - m + i + 1)])
        place = binomials.searchsorted(ranks, "right") - 1
        found[i], ranks = place + i, ranks - binomials.take(place)
    return found


@lru_cache(maxsize=16)
def nondecreasing(n: int, k: int) -> Array:
    """All the nondecreasing words of length n over 1, ..., k."""
    chosen = subsets(n + k - 1, n, np.arange(comb(n + k - 1, n)))
    return (chosen - np.arange(n)[:, None] + 1).astype(letter_type(k))


def words(n: int, k: int, ranks: Array) -> Array:
    found: Array = np.empty((n, len(ranks)), letter_type(k))
    for i in reversed(range(n)):
        ranks, digit = np.divmod(ranks, k)
        found[i] = digit + 1
    return found


def permutations(n: int, k: int, ranks: Array) -> Array:
    """In lexicographic order, by Lehmer's code."""
    found: Array = np.empty((n, len(ranks)), letter_type(n))
    for i in reversed(range(n)):
        ranks, digit = np.divmod(ranks, n - i)
        found[i] = digit + 1
        found[i + 1 :] += found[i + 1 :] >= found[i]
    return found


def placements(allowed: tuple[range, ...], ranks: Array) -> Array:
    """The permutations whose i-th letter is in `allowed[i]`, in lexicographic order."""
    passed = _passed(allowed)
    found: Array = np.empty((len(allowed), len(ranks)), letter_type(len(allowed)))
    used = np.zeros(len(ranks), np.intp)
    for i, letters in enumerate(allowed):
        # The early letters of neighbouring ranks are the same, and are then found only once.
        alike = len(ranks) > 1 and (used == used[0]).all()
        found[i] = letters.start
        for x in letters[1:]:
            found[i] += ranks >= passed[x - 1].take(used[:1] if alike else used, mode="wrap")
        letter = found[i].astype(np.intp) - 1
        ranks = ranks - passed.take(letter * passed.shape[1] + used, mode="wrap")
        used |= 1 << letter
    return found


@lru_cache(maxsize=2)
def _passed(allowed: tuple[range, ...]) -> Array:
    """By letter and set of letters used: the ways to finish with a smaller letter next."""
    sets = np.arange(1 << len(allowed))
    ways = (sets == sets[-1]).astype(np.int64)
    passed = np.zeros((len(allowed), len(sets)), np.int64)
    for i in reversed(range(len(allowed))):
        used = sets[np.bitwise_count(sets) == i]
        for x in allowed[i]:
            passed[x - 1, used] = ways[used]
            ways[used] += ways[used | 1 << (x - 1)] * (used >> (x - 1) & 1 == 0)
    return passed
