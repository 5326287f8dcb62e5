"""Words and permutations: their families, properties and maps."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from math import factorial

import numpy as np

from patlang.objects.builtin import ranking
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import family, mapping, statistic
from patlang.objects.reading.typed import Word
from patlang.support.digits import decimal


def not_word(word: Word, k: int) -> str | None:
    strays = {x for x in set(word) if not 1 <= x <= k}
    stray = next(filter(strays.__contains__, word)) if strays else None
    return None if stray is None else f"its letter {decimal(stray)} is not among 1..{decimal(k)}"


def are_words(words: Array, k: int) -> Array:
    return np.asarray(((words >= 1) & (words <= k)).all(axis=0))


def not_permutation(word: Word) -> str | None:
    missing = set(range(1, len(word) + 1)) - set(word)
    return f"it is not a permutation, as it lacks {min(missing)}" if missing else None


def are_permutations(words: Array) -> Array:
    return np.asarray((np.sort(words, axis=0) == _places(words)).all(axis=0))


@family(
    contains=lambda word, k: not_word(word, k) or True,
    members=are_words,
    up_to=7,
    k=4,
    count=lambda n, k: k**n,
    unrank=ranking.words,
    draw=lambda n, k, random: tuple(random.randint(1, k) for _ in range(n)),
)
def words(n: int, k: int) -> Iterator[Word]:
    return itertools.product(range(1, k + 1), repeat=n)


@family(
    contains=lambda word: not_permutation(word) or True,
    members=lambda words, k: are_permutations(words),
    alphabet=lambda n: max(n, 1),
    within=("words",),
    count=lambda n, k: factorial(n),
    unrank=ranking.permutations,
    draw=lambda n, k, random: tuple(random.sample(range(1, n + 1), n)),
)
def permutations(n: int) -> Iterator[Word]:
    return itertools.permutations(range(1, n + 1))


def _is_dumont(word: Word) -> str | bool:
    placed = len(word) % 2 == 0 and all((x >= i) == i % 2 for i, x in enumerate(word, 1))
    return not_permutation(word) or placed or "it is not a Dumont permutation of the second kind"


def _are_dumont(words: Array, k: int) -> Array:
    places = _places(words)
    placed = ((words >= places) == places % 2).all(axis=0) & (len(words) % 2 == 0)
    return np.asarray(placed & are_permutations(words))


def _genocchi(n: int, k: int | None) -> int:
    """The number of Dumont permutations, by Seidel's triangle."""
    row = [1]
    for _ in range(n):
        row = list(itertools.accumulate(reversed(row)))[::-1]
        row = list(itertools.accumulate([*row, 0]))
    return row[-1]


def _unrank_dumont(n: int, k: int | None, ranks: Array) -> Array:
    places = range(1, 2 * n + 1)
    return ranking.placements(
        tuple(places[i - 1 :] if i % 2 else range(1, i) for i in places), ranks
    )


@family(
    contains=_is_dumont,
    members=_are_dumont,
    size=lambda word: len(word) // 2,
    up_to=7,
    count=_genocchi,
    unrank=_unrank_dumont,
)
def dumont(n: int) -> Iterator[Word]:
    """Of the second kind and length 2n: w(i) >= i at odd places, and w(i) < i at even ones."""
    return map(tuple, _unrank_dumont(n, None, np.arange(_genocchi(n, None))).T.tolist())


def _places(words: Array) -> Array:
    return np.arange(1, len(words) + 1)[:, None]


def _distinct(words: Array) -> Array:
    return (np.diff(np.sort(words, axis=0), axis=0) != 0).sum(axis=0) + bool(len(words))  # type: ignore[no-any-return]


@statistic(on="words", batch=lambda words, k: _distinct(words) == k)
def surjective(word: Word, k: int) -> bool:
    return len(set(word)) == k


@statistic(on="words", batch=lambda words, k: _distinct(words) == len(words))
def injective(word: Word) -> bool:
    return len(set(word)) == len(word)


def _alternate(words: Array, k: int | None) -> Array:
    falls, rises = words[:-1] > words[1:], words[:-1] < words[1:]
    return np.asarray(falls[0::2].all(axis=0) & rises[1::2].all(axis=0))


@statistic(on="words", batch=_alternate)
def alternating(word: Word) -> bool:
    """Whether w(1) > w(2) < w(3) > ..."""
    return all(x < y if i % 2 else x > y for i, (x, y) in enumerate(itertools.pairwise(word)))


@statistic(on="words", batch=lambda words, k: (words == _places(words)).sum(axis=0))
def fixed_points(word: Word) -> int:
    return sum(x == i for i, x in enumerate(word, 1))


@statistic(on="words", batch=lambda words, k: (words != _places(words)).all(axis=0))
def derangement(word: Word) -> bool:
    return not fixed_points(word)


def _involutions(words: Array, k: int | None) -> Array:
    back = np.take_along_axis(words, np.clip(words.astype(np.intp), 1, len(words)) - 1, axis=0)
    return ((words >= 1) & (words <= len(words)) & (back == _places(words))).all(axis=0)  # type: ignore[no-any-return]


@statistic(on="words", batch=_involutions)
def involution(word: Word) -> bool:
    return all(1 <= x <= len(word) and word[x - 1] == i for i, x in enumerate(word, 1))


@statistic(on="words", batch=lambda words, k: (words > _places(words)).sum(axis=0))
def excedances(word: Word) -> int:
    return sum(x > i for i, x in enumerate(word, 1))


@statistic(on="words", batch=lambda words, k: (words <= _places(words)).all(axis=0))
def subexcedent(word: Word) -> bool:
    return not excedances(word)


def _foata_inverse(word: Word) -> Word:
    found: dict[int, int] = {}
    start = 0
    for end in range(1, len(word) + 1):
        if end == len(word) or word[end] > word[start]:
            cycle = word[start:end]
            found.update(zip(cycle, cycle[-1:] + cycle[:-1], strict=True))
            start = end
    return tuple(found[x] for x in range(1, len(word) + 1))


def _foata_batch(words: Array, k: int) -> Array:
    """A letter's place is told by the largest of its cycle, and then by the steps to reach that."""
    n, columns = words.shape
    # Each letter of each word has an index of its own, and they are in the order of the letters.
    following = (words.astype(np.intp) - 1) * columns + np.arange(columns)
    largest = at = np.arange(words.size).reshape(words.shape)
    steps = np.zeros_like(at)
    for step in range(1, n):
        at = following.take(at)
        steps[at > largest] = step
        largest = np.maximum(at, largest)
    return (np.argsort(largest * n + steps, axis=0) + 1).astype(words.dtype)


@mapping("permutations", inverse=_foata_inverse, batch=_foata_batch)
def foata(word: Word) -> Word:
    """Each cycle backwards from its largest letter, the cycles in order of those letters."""
    before = {x: i for i, x in enumerate(word, 1)}
    cycles = []
    for largest in range(len(word), 0, -1):
        cycle, x = [], largest
        while x in before:
            cycle.append(x)
            x = before.pop(x)
        cycles.append(cycle)
    return tuple(x for cycle in reversed(cycles) for x in cycle)


@mapping("permutations where involution", "motzkin")
def to_motzkin(word: Word) -> str:
    """F for a fixed point, U for the lesser letter of a 2-cycle, and D for the greater."""
    return "".join("F" if x == i else "U" if x > i else "D" for i, x in enumerate(word, 1))


def _reverse_complement(word: Word, k: int) -> Word:
    return tuple(k + 1 - x for x in reversed(word))


reverse_complement = tuple(
    mapping(
        name,
        name="reverse_complement",
        inverse=_reverse_complement,
        batch=lambda words, k: k + 1 - words[::-1].astype(ranking.letter_type(k)),
    )(_reverse_complement)
    for name in ("faro_words", "words", "faro_permutations", "permutations")
)
