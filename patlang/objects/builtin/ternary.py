"""Subexcedent faro words: their pairs of 2-Dyck paths, and the statistics of their two halves.

A pair is kept as one path P F Q. Both parts have the steps U (up 1) and D (down 2); P ends at
height 0 and Q at height 1; and P has as many D as Q, or one more.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np

from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import PythonStatistic, family, mapping, statistic
from patlang.objects.reading.spellings import Word

_RISES = {"U": 1, "D": -2, "F": 0}


def _two_dyck_paths(falls: int, end: int, height: int = 0) -> Iterator[str]:
    """The paths from `height` to `end` with so many steps D that never go below the axis."""
    if not falls:
        yield "U" * (end - height)
        return
    for top in range(max(height, 2), end + 2 * falls + 1):
        for rest in _two_dyck_paths(falls - 1, end, top - 2):
            yield "U" * (top - height) + "D" + rest


def _check_pair(path: str) -> str | bool:
    """True for a pair P F Q, and otherwise the reason why the path is not one."""
    parts = path.split("F")
    profiles = [list(accumulate(map(_RISES.__getitem__, part), initial=0)) for part in parts]
    lowest_and_last = [(min(heights), heights[-1]) for heights in profiles]
    if lowest_and_last != [(0, 0), (0, 1)]:
        return "it is not P F Q for 2-Dyck paths P and Q that end at heights 0 and 1"
    first, second = parts
    if first.count("D") - second.count("D") not in (0, 1):
        return "P and Q differ too much in size"
    return True


@family(steps=_RISES, contains=_check_pair, size=lambda path: path.count("D"))
def ternary_pairs(n: int) -> Iterator[str]:
    """The pairs P F Q with n steps D in all."""
    # `product` would list both halves before the first pair, and a limit could not stop it.
    return (f"{p}F{q}" for p in _two_dyck_paths(n - n // 2, 0) for q in _two_dyck_paths(n // 2, 1))


def _ternary_inverse(path: str) -> tuple[Word, int]:
    """The subexcedent faro word of a pair P F Q, and the size of its alphabet."""
    word = [0] * path.count("D")
    for end, part in enumerate(path.split("F")):
        word[end::2] = [1 + x for x in accumulate(map(len, part.split("D")[:0:-1]))]
    return tuple(word), max(len(word), 1)


@mapping("faro_words where subexcedent", "ternary_pairs", inverse=_ternary_inverse)
def ternary(word: Word) -> str:
    """The pair P F Q of lower subexcedent faro word: P for its odd places, and Q for its even ones.

    Read backwards, each path has lower D for each letter, after as many U as the half rises there.
    """
    parts = []
    for end, half in enumerate((word[0::2], word[1::2])):
        levels = [0, *(x - 1 for x in half), 2 * len(half) + end]
        parts.append("D".join("U" * (upper - lower) for lower, upper in pairwise(levels))[::-1])
    return "F".join(parts)


def _distinct_letters_statistic(
    name: str, half: int, parity: int, least: int = 0
) -> PythonStatistic:
    """The statistic that counts the distinct letters of one parity, from `least` up, in one half.

    Half 0 is the odd places, and half 1 the even ones. Here letters count from 0.
    """

    def count(word: Word) -> int:
        return sum(x % 2 == parity and x >= least for x in {x - 1 for x in word[half::2]})

    def batch(words: Array, k: int | None) -> Array:
        letters = np.sort(words[half::2], axis=0) - 1
        is_new = np.diff(letters, axis=0, prepend=-1) != 0
        return (is_new & (letters % 2 == parity) & (letters >= least)).sum(axis=0)  # type: ignore[no-any-return]

    return statistic(on="words", name=name, batch=batch)(count)


def _repeats_statistic(name: str, half: int) -> PythonStatistic:
    """The statistic that counts the letters of one half that equal the one before them in it."""

    def count(word: Word) -> int:
        return sum(x == y for x, y in pairwise(word[half::2]))

    def batch(words: Array, k: int | None) -> Array:
        return (np.diff(words[half::2], axis=0) == 0).sum(axis=0)  # type: ignore[no-any-return]

    return statistic(on="words", name=name, batch=batch)(count)


statistics = (
    _distinct_letters_statistic("eOdis", half=0, parity=0, least=1),
    _distinct_letters_statistic("oOdis", half=0, parity=1),
    _repeats_statistic("aOrpt", half=0),
    _distinct_letters_statistic("eEdis", half=1, parity=0),
    _distinct_letters_statistic("oEdis", half=1, parity=1),
    _repeats_statistic("aErpt", half=1),
)
