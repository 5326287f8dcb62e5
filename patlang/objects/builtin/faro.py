"""Faro words and permutations, dispersed Dyck paths, and the bijections f and g between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, combinations_with_replacement, product, zip_longest
from math import comb
from random import Random

import numpy as np

from patlang.objects.builtin import ranking, windows
from patlang.objects.builtin.words import are_permutations, are_words, not_permutation, not_word
from patlang.objects.families.kind import Code, Condition
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.pattern import Height, Steps, concatenate
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import family, mapping
from patlang.objects.reading.typed import Word
from patlang.objects.statistics.occurrences import Factors

MOTZKIN = Paths(windows.STEPS, (1, 1, 1))
_RAISED_F = Factors(concatenate(Height(HeightTest(">=", 1)), Steps("F")))
DISPERSED = (Condition(((1, _RAISED_F),), "=", "it has an F above the axis"),)

_U, _D, _F = range(3)


def blocks(word: Word) -> Iterator[Word]:
    """The pairs (descents) and singletons of a faro word."""
    at = 0
    while at < len(word):
        length = 2 if at + 1 < len(word) and word[at] > word[at + 1] else 1
        yield word[at : at + length]
        at += length


def _f(word: Word, k: int) -> str:
    # The letter x has three runs: of D (as a high letter), F (singleton) and U (low letter).
    runs = [0, *[1, 1, 0] * (k - 1)]
    for block in blocks(word):
        for letter, shift in zip(block, (0,) if len(block) == 1 else (-1, 1), strict=True):
            runs[3 * (letter - 1) + shift] += 1
    return "".join("FUD"[i % 3] * run for i, run in enumerate(runs))


def _g(word: Word) -> str:
    steps: dict[int, str] = {}
    for block in blocks(word):
        steps.update(zip(block, "F" if len(block) == 1 else "DU", strict=True))
    return "".join(steps[letter] for letter in range(1, len(word) + 1))


def _f_inverse(path: str) -> tuple[Word, int]:
    stretches = path.split("UD")
    return _word([(x, step) for x, steps in enumerate(stretches, 1) for step in steps]), len(
        stretches
    )


def _g_inverse(path: str) -> Word:
    return _word(list(enumerate(path, 1)))


def _word(letters: list[tuple[int, str]]) -> Word:
    """The D and F steps begin the blocks in order, and the i-th U ends the i-th pair."""
    lows = (x for x, step in letters if step == "U")
    word = []
    for x, step in letters:
        if step != "U":
            word += [x] if step == "F" else [x, next(lows)]
    return tuple(word)


def _roles(words: Array) -> Array:
    """-1 for the high letter of a pair, 1 for the low letter, 0 for a singleton."""
    roles = np.zeros(words.shape, np.int8)
    descents = words[:-1] > words[1:]
    roles[:-1] -= descents
    roles[1:] += descents
    return roles


def _f_batch(words: Array, k: int) -> Array:
    # Sorted, the runs that the letters and the peaks belong to are the path. A run's step stands
    # in its last two bits.
    kind = np.int32 if k < 2**28 else np.int64
    letters = np.arange(1, k, dtype=kind)
    runs: Array = np.empty((words.shape[1], len(words) + 2 * k - 2), kind)
    runs[:, : len(words)] = (4 * words.astype(kind) + _roles(words) + 1).T
    runs[:, len(words) :] = np.concatenate([4 * letters + 2, 4 * letters + 4])
    runs.sort(axis=1)
    steps = runs.astype(np.uint8).tobytes().translate(bytes([_D, _F, _U, 0] * 64))
    return np.ascontiguousarray(np.frombuffer(steps, np.uint8).reshape(runs.shape).T)


def _g_batch(words: Array, k: int) -> Array:
    paths = np.empty(words.shape, np.uint8)
    np.put_along_axis(paths, words - 1, np.array([_F, _U, _D], np.uint8)[_roles(words)], axis=0)
    return paths


def _not_faro(word: Word) -> str | None:
    for i, (x, y) in enumerate(zip(word, word[2:], strict=False), 1):
        if x > y:
            return f"it is not a faro word, as it falls from place {i:,} to place {i + 2:,}"
    return None


def _shuffle(odd: Sequence[int], even: Sequence[int]) -> Word:
    return tuple(x for pair in zip_longest(odd, even) for x in pair if x is not None)


def _permutation(n: int, odd: Sequence[int]) -> Word:
    return _shuffle(odd, sorted(set(range(1, n + 1)) - set(odd)))


def _draw_word(n: int, k: int, random: Random) -> Word:
    chosen = (sorted(_distinct(m, m + k, random)) for m in (n - n // 2, n // 2))
    odd, even = ([x - i for i, x in enumerate(half)] for half in chosen)
    return _shuffle(odd, even)


def _distinct(count: int, stop: int, random: Random) -> list[int]:
    """So many different numbers from 1 to `stop` - 1, drawn uniformly."""
    if stop < 2**30:
        return random.sample(range(1, stop), count)
    # `sample` needs the length of the range to fit a machine word. This draws as it would.
    chosen: set[int] = set()
    while len(chosen) < count:
        chosen.add(random.randrange(1, stop))
    return list(chosen)


def _unrank_words(n: int, k: int, ranks: Array) -> Array:
    odd, even = ranking.nondecreasing(n - n // 2, k), ranking.nondecreasing(n // 2, k)
    first, second = np.divmod(ranks, even.shape[1])
    words = np.empty((n, len(ranks)), odd.dtype)
    words[0::2], words[1::2] = odd.take(first, axis=1), even.take(second, axis=1)
    return words


def _unrank_permutations(n: int, k: int, ranks: Array) -> Array:
    words: Array = np.empty((n, len(ranks)), ranking.letter_type(n))
    words[0::2] = ranking.subsets(n, n - n // 2, ranks) + 1
    # Taking complements reverses the order of the subsets.
    words[1::2] = ranking.subsets(n, n // 2, comb(n, n // 2) - 1 - ranks) + 1
    return words


@family(
    contains=lambda word, k: not_word(word, k) or _not_faro(word) or True,
    members=lambda words, k: are_words(words, k) & (words[:-2] <= words[2:]).all(axis=0),
    up_to=8,
    k=6,
    within=("words",),
    count=lambda n, k: comb(n // 2 + k - 1, k - 1) * comb(n - n // 2 + k - 1, k - 1),
    unrank=_unrank_words,
    draw=_draw_word,
    code=Code(
        MOTZKIN,
        DISPERSED,
        partial(windows.counter, peaks=True),
        _f_inverse,
        _f,
        lambda n, k: n + 2 * ((k or 1) - 1),
    ),
)
def faro_words(n: int, k: int) -> Iterator[Word]:
    halves = (combinations_with_replacement(range(1, k + 1), m) for m in (n - n // 2, n // 2))
    return (_shuffle(odd, even) for odd, even in product(*halves))


@family(
    contains=lambda word: not_permutation(word) or _not_faro(word) or True,
    members=lambda words, k: are_permutations(words) & (words[:-2] <= words[2:]).all(axis=0),
    up_to=14,
    alphabet=lambda n: max(n, 1),
    within=("faro_words", "permutations", "words"),
    count=lambda n, k: comb(n, n // 2),
    unrank=_unrank_permutations,
    draw=lambda n, k, random: _permutation(n, sorted(random.sample(range(1, n + 1), n - n // 2))),
    code=Code(
        MOTZKIN,
        DISPERSED,
        partial(windows.counter, peaks=False),
        lambda path: (_g_inverse(path), None),
        _g,
    ),
)
def faro_permutations(n: int) -> Iterator[Word]:
    return (_permutation(n, odd) for odd in combinations(range(1, n + 1), n - n // 2))


f = mapping("faro_words", "dispersed", name="f", inverse=_f_inverse, batch=_f_batch)(_f)
g = mapping("faro_permutations", "dispersed", name="g", inverse=_g_inverse, batch=_g_batch)(_g)
