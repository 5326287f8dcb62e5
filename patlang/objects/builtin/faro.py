"""Faro words and permutations, dispersed Dyck paths, and the bijections f and g between them.

A faro word interleaves two nondecreasing words. It splits into blocks: each descent is a pair, of
a high letter and a low one, and every other letter is a singleton. Both bijections write D for a
high letter, U for a low one and F for a singleton, in the order of the letters' values.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, combinations_with_replacement, product, zip_longest
from math import comb
from random import Random

import numpy as np

from patlang.objects.builtin import holes, ranking, windows
from patlang.objects.builtin import words as word_families
from patlang.objects.builtin.words import (
    are_permutations,
    are_words,
    why_not_permutation,
    why_not_word,
)
from patlang.objects.families.kind import Code, Condition, Restatement
from patlang.objects.families.listed import ListedKind
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.pattern import Height, Steps, concatenate
from patlang.objects.patterns.scan import Array
from patlang.objects.patterns.substitution import substituted
from patlang.objects.plugins import PythonStatistic, family, mapping, statistic
from patlang.objects.reading.spellings import Word
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.support.limits import Limits

MOTZKIN = Paths(windows.STEPS, (1, 1, 1))
_RAISED_F = FactorCount(concatenate(Height(HeightTest(">=", 1)), Steps("F")))
DISPERSED = (Condition(((1, _RAISED_F),), "=", "it has an F above the axis"),)

# What each step of g(w) stands for, in the Dyck path of w as a permutation that avoids 3-2-1.
_PIECES_OF_DYCK_PATH = {"U": "U", "D": "UDD", "F": "UD"}

# The numbers of the steps in an array of paths.
_U, _D, _F = range(3)


def blocks(word: Word) -> Iterator[Word]:
    """The pairs (descents) and singletons of a faro word."""
    start = 0
    while start < len(word):
        length = 2 if start + 1 < len(word) and word[start] > word[start + 1] else 1
        yield word[start : start + length]
        start += length


def _f(word: Word, k: int) -> str:
    """The path f(w) of a faro word over 1..k. A peak UD parts the steps of x from those of x + 1.

    For the word 2 1 2 over 1..2 it is U UD DF.
    """
    # The letter x has three runs: of D (as a high letter), F (singleton) and U (low letter).
    runs = [0, *[1, 1, 0] * (k - 1)]
    for block in blocks(word):
        shifts = (0,) if len(block) == 1 else (-1, 1)
        for letter, shift in zip(block, shifts, strict=True):
            runs[3 * (letter - 1) + shift] += 1
    return "".join("FUD"[i % 3] * run for i, run in enumerate(runs))


def _g(word: Word) -> str:
    """The path g(w) of a faro permutation: its x-th step is that of the letter x."""
    steps: dict[int, str] = {}
    for block in blocks(word):
        steps.update(zip(block, "F" if len(block) == 1 else "DU", strict=True))
    return "".join(steps[letter] for letter in range(1, len(word) + 1))


def _f_inverse(path: str) -> tuple[Word, int]:
    """The faro word that f sends to `path`, and the size of its alphabet."""
    steps_by_letter = path.split("UD")
    letters = [(x, step) for x, steps in enumerate(steps_by_letter, 1) for step in steps]
    return _word_from_steps(letters), len(steps_by_letter)


def _g_inverse(path: str) -> Word:
    """The faro permutation that g sends to `path`."""
    return _word_from_steps(list(enumerate(path, 1)))


def _word_from_steps(letters: list[tuple[int, str]]) -> Word:
    """The faro word with these letters, each given with its step, in the order of the path.

    The D and F steps begin the blocks in order, and the i-th U ends the i-th pair.
    """
    low_letters = (x for x, step in letters if step == "U")
    word = []
    for x, step in letters:
        if step != "U":
            word += [x] if step == "F" else [x, next(low_letters)]
    return tuple(word)


def _roles(words: Array) -> Array:
    """For each letter: -1 if it is the high one of a pair, 1 if the low one, 0 if a singleton."""
    roles = np.zeros(words.shape, np.int8)
    descents = words[:-1] > words[1:]
    roles[:-1] -= descents
    roles[1:] += descents
    return roles


def _f_batch(words: Array, k: int) -> Array:
    """The map f on each column."""
    # Each step of the path gets the key of its run: 4x, 4x + 1 and 4x + 2 for the D, F and U of
    # the letter x. Sorting the keys gives the path, and a key's last two bits tell its step.
    key_type = np.int32 if k < 2**28 else np.int64
    letters = np.arange(1, k, dtype=key_type)
    runs: Array = np.empty((words.shape[1], len(words) + 2 * k - 2), key_type)
    runs[:, : len(words)] = (4 * words.astype(key_type) + _roles(words) + 1).T
    runs[:, len(words) :] = np.concatenate([4 * letters + 2, 4 * letters + 4])
    runs.sort(axis=1)
    steps = runs.astype(np.uint8).tobytes().translate(bytes([_D, _F, _U, 0] * 64))
    return np.ascontiguousarray(np.frombuffer(steps, np.uint8).reshape(runs.shape).T)


def _g_batch(words: Array, k: int) -> Array:
    """The map g on each column."""
    paths = np.empty(words.shape, np.uint8)
    np.put_along_axis(paths, words - 1, np.array([_F, _U, _D], np.uint8)[_roles(words)], axis=0)
    return paths


def _why_not_faro(word: Word) -> str | None:
    """Why the word is not a faro word, or None if it is one."""
    for i, (x, y) in enumerate(zip(word, word[2:], strict=False), 1):
        if x > y:
            return f"it is not a faro word, as it falls from place {i:,} to place {i + 2:,}"
    return None


def _interleave(odd: Sequence[int], even: Sequence[int]) -> Word:
    """The word with the letters `odd` at the places 1, 3, ... and `even` at 2, 4, ..."""
    return tuple(x for pair in zip_longest(odd, even) for x in pair if x is not None)


def _faro_permutation(n: int, odd: Sequence[int]) -> Word:
    """The faro permutation of length n with these increasing letters at its odd places."""
    return _interleave(odd, sorted(set(range(1, n + 1)) - set(odd)))


def _draw_word(n: int, k: int, random: Random) -> Word:
    """A uniformly random faro word of length n over 1..k."""
    odd = _draw_nondecreasing(n - n // 2, k, random)
    even = _draw_nondecreasing(n // 2, k, random)
    return _interleave(odd, even)


def _draw_nondecreasing(length: int, k: int, random: Random) -> list[int]:
    """A uniformly random nondecreasing word over 1..k, by stars and bars."""
    increasing = sorted(_draw_distinct(length, length + k, random))
    return [x - i for i, x in enumerate(increasing)]


def _draw_distinct(count: int, stop: int, random: Random) -> list[int]:
    """So many different numbers from 1 to `stop` - 1, drawn uniformly."""
    if stop < 2**30:
        return random.sample(range(1, stop), count)
    # `sample` needs the length of the range to fit a machine word. This draws as it would.
    chosen: set[int] = set()
    while len(chosen) < count:
        chosen.add(random.randrange(1, stop))
    return list(chosen)


def _unrank_words(n: int, k: int, ranks: Array) -> Array:
    """The faro words of length n over 1..k that have these ranks."""
    odd, even = ranking.nondecreasing(n - n // 2, k), ranking.nondecreasing(n // 2, k)
    odd_ranks, even_ranks = np.divmod(ranks, even.shape[1])
    words = np.empty((n, len(ranks)), odd.dtype)
    words[0::2], words[1::2] = odd.take(odd_ranks, axis=1), even.take(even_ranks, axis=1)
    return words


def _unrank_permutations(n: int, k: int, ranks: Array) -> Array:
    """The faro permutations of length n that have these ranks."""
    words: Array = np.empty((n, len(ranks)), ranking.letter_type(n))
    words[0::2] = ranking.subsets(n, n - n // 2, ranks) + 1
    # Taking complements reverses the order of the subsets.
    words[1::2] = ranking.subsets(n, n // 2, comb(n, n // 2) - 1 - ranks) + 1
    return words


def _check_faro_word(word: Word, k: int) -> str | bool:
    """True for a faro word over 1..k, and otherwise the reason why it is not one."""
    reason = why_not_word(word, k) or _why_not_faro(word)
    return True if reason is None else reason


def _check_faro_permutation(word: Word) -> str | bool:
    """True for a faro permutation, and otherwise the reason why it is not one."""
    reason = why_not_permutation(word) or _why_not_faro(word)
    return True if reason is None else reason


@cache
def _counter_on_g(basic: object, limits: Limits) -> Counter:
    """The counter of a statistic of a faro permutation w, on g(w).

    As w avoids 3-2-1 it has a Dyck path, of which g(w) is an abbreviation.
    """
    pieces = {step: _PIECES_OF_DYCK_PATH[step.name] for step in windows.STEPS}
    return substituted(holes.path_counter(False, basic, limits), pieces, limits, floor=0)


def _is_sifted(condition: Condition) -> bool:
    """Whether a condition has a Python function in it, or an order pattern but a short window."""
    return any(
        isinstance(term, PythonStatistic)
        or (isinstance(term, OrderPatternCount) and not _is_short_window(term.pattern))
        for _, term in condition.terms
    )


def _is_short_window(pattern: OrderPattern) -> bool:
    return len(pattern.blocks) == 1 and len(pattern.letters) <= 3


@family(
    contains=_check_faro_word,
    members=lambda words, k: are_words(words, k) & (words[:-2] <= words[2:]).all(axis=0),
    up_to=8,
    k=6,
    within=("words",),
    count=lambda n, k: comb(n // 2 + k - 1, k - 1) * comb(n - n // 2 + k - 1, k - 1),
    unrank=_unrank_words,
    draw=_draw_word,
    code=Code(
        paths=MOTZKIN,
        conditions=DISPERSED,
        counter=windows.counter,
        assumption="Theorem 2.7",
        is_sifted=_is_sifted,
        decode=_f_inverse,
        encode=_f,
        size=lambda n, k: n + 2 * ((k or 1) - 1),
    ),
)
def faro_words(n: int, k: int) -> Iterator[Word]:
    """The words of length n over 1..k in which no letter exceeds the one two places on."""
    halves = (combinations_with_replacement(range(1, k + 1), m) for m in (n - n // 2, n // 2))
    return (_interleave(odd, even) for odd, even in product(*halves))


def _among_permutations() -> Restatement:
    """The faro permutations are those that avoid 3-2-1, and the windows 231 and 312."""
    patterns = map(OrderPattern, [((3,), (2,), (1,)), ((2, 3, 1),), ((3, 1, 2),)])
    conditions = tuple(
        Condition(((1, OrderPatternCount(pattern)),), "=", f"it contains {pattern}")
        for pattern in patterns
    )
    return Restatement(ListedKind(word_families.permutations, None), conditions)


def _among_faro_words() -> Restatement:
    """They are also the faro words that are permutations of their alphabet."""

    @statistic(on="words")
    def is_permutation(word: Word, k: int) -> bool:
        return why_not_permutation(word) is None and k == max(len(word), 1)

    condition = Condition(((1, is_permutation),), "!=", "it is not a permutation")
    return Restatement(ListedKind(faro_words, None), (condition,))


@family(
    contains=_check_faro_permutation,
    members=lambda words, k: are_permutations(words) & (words[:-2] <= words[2:]).all(axis=0),
    up_to=14,
    alphabet=lambda n: max(n, 1),
    within=("faro_words", "permutations", "words"),
    count=lambda n, k: comb(n, n // 2),
    unrank=_unrank_permutations,
    draw=lambda n, k, random: _faro_permutation(
        n, sorted(random.sample(range(1, n + 1), n - n // 2))
    ),
    code=Code(
        paths=MOTZKIN,
        conditions=DISPERSED,
        counter=_counter_on_g,
        decode=lambda path: (_g_inverse(path), None),
        encode=_g,
        is_sifted=_is_sifted,
    ),
    restatements=(_among_permutations(), _among_faro_words()),
)
def faro_permutations(n: int) -> Iterator[Word]:
    """The permutations of length n that are faro words."""
    return (_faro_permutation(n, odd) for odd in combinations(range(1, n + 1), n - n // 2))


f = mapping("faro_words", "dispersed", name="f", inverse=_f_inverse, batch=_f_batch)(_f)
g = mapping("faro_permutations", "dispersed", name="g", inverse=_g_inverse, batch=_g_batch)(_g)
