"""Words and permutations: their families, properties and maps."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from math import factorial

import numpy as np

from patlang.objects.builtin import ranking
from patlang.objects.builtin.permutation_codes import permutation_code
from patlang.objects.families.alphabets import FixedAlphabet
from patlang.objects.families.kind import Code, Condition, Growth
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import family, mapping, statistic
from patlang.objects.reading.spellings import Word
from patlang.support.digits import integer_text
from patlang.support.errors import NotApplicableError


def why_not_word(word: Word, k: int) -> str | None:
    """Why this is not a word over 1..k, or None if it is one."""
    strays = {x for x in set(word) if not 1 <= x <= k}
    if not strays:
        return None
    first_stray = next(filter(strays.__contains__, word))
    return f"its letter {integer_text(first_stray)} is not among 1..{integer_text(k)}"


def are_words(words: Array, k: int) -> Array:
    """Whether each column is a word over 1..k."""
    return np.asarray(((words >= 1) & (words <= k)).all(axis=0))


def why_not_permutation(word: Word) -> str | None:
    """Why the word is not a permutation, or None if it is one."""
    missing = set(range(1, len(word) + 1)) - set(word)
    if not missing:
        return None
    return f"it is not a permutation, as it lacks {min(missing)}, and {_surplus_letter(word)}"


def _surplus_letter(word: Word) -> str:
    """A phrase for the first letter that a permutation cannot have. There must be one."""
    unused = set(range(1, len(word) + 1))
    for place, letter in enumerate(word, 1):
        if letter not in unused:
            fault = "is repeated" if 1 <= letter <= len(word) else f"is not among 1..{len(word)}"
            return f"its letter {integer_text(letter)} at place {place:,} {fault}"
        unused.remove(letter)
    raise AssertionError("the word is a permutation")


def are_permutations(words: Array) -> Array:
    """Whether each column is a permutation."""
    return np.asarray((np.sort(words, axis=0) == _places(words)).all(axis=0))


def _check_word(word: Word, k: int) -> str | bool:
    """True for a word over 1..k, and otherwise the reason why it is not one."""
    reason = why_not_word(word, k)
    return True if reason is None else reason


def _check_permutation(word: Word) -> str | bool:
    """True for a permutation, and otherwise the reason why it is not one."""
    reason = why_not_permutation(word)
    return True if reason is None else reason


def _no_code_of_words(conditions: tuple[Condition, ...]) -> Code:
    raise NotApplicableError(
        "words have no code as paths unless k is bounded, as in words(3) or for k <= 3"
    )


@family(
    contains=_check_word,
    members=are_words,
    up_to=7,
    k=4,
    count=lambda n, k: k**n,
    unrank=ranking.words,
    draw=lambda n, k, random: tuple(random.randint(1, k) for _ in range(n)),
    code=_no_code_of_words,
    growth=Growth(1, lambda prefixes, size: size.k or 0),
    with_alphabet=lambda k: FixedAlphabet(range(1, k + 1), keeps_k=True),
)
def words(n: int, k: int) -> Iterator[Word]:
    """The words of length n over 1..k."""
    return itertools.product(range(1, k + 1), repeat=n)


@family(
    contains=_check_permutation,
    members=lambda words, k: are_permutations(words),
    alphabet=lambda n: max(n, 1),
    within=("words",),
    count=lambda n, k: factorial(n),
    unrank=ranking.permutations,
    draw=lambda n, k, random: tuple(random.sample(range(1, n + 1), n)),
    code=permutation_code,
    growth=Growth(1, lambda prefixes, size: len(prefixes) + 1, makes_room=True),
)
def permutations(n: int) -> Iterator[Word]:
    """The permutations of 1..n."""
    return itertools.permutations(range(1, n + 1))


def _check_dumont(word: Word) -> str | bool:
    """True for a Dumont permutation of the second kind, and otherwise the reason why not."""
    reason = why_not_permutation(word)
    if reason is not None:
        return reason
    if len(word) % 2 == 0 and all((x >= i) == (i % 2 == 1) for i, x in enumerate(word, 1)):
        return True
    return "it is not a Dumont permutation of the second kind"


def _are_dumont(words: Array, k: int) -> Array:
    """Whether each column is a Dumont permutation of the second kind."""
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
    """The Dumont permutations of length 2n with these lexicographic ranks."""
    places = range(1, 2 * n + 1)
    allowed_letters = tuple(places[i - 1 :] if i % 2 else range(1, i) for i in places)
    return ranking.placements(allowed_letters, ranks)


@family(
    contains=_check_dumont,
    members=_are_dumont,
    size=lambda word: len(word) // 2,
    up_to=7,
    count=_genocchi,
    unrank=_unrank_dumont,
)
def dumont(n: int) -> Iterator[Word]:
    """The Dumont permutations of the second kind and length 2n.

    They have w(i) >= i at the odd places, and w(i) < i at the even ones.
    """
    return map(tuple, _unrank_dumont(n, None, np.arange(_genocchi(n, None))).T.tolist())


def _places(words: Array) -> Array:
    """The places 1..n as a column, to compare with each word."""
    return np.arange(1, len(words) + 1)[:, None]


def _count_distinct_letters(words: Array) -> Array:
    """The number of different letters in each column."""
    changes: Array = (np.diff(np.sort(words, axis=0), axis=0) != 0).sum(axis=0)
    return changes + 1 if len(words) else changes


@statistic(on="words", batch=lambda words, k: _count_distinct_letters(words) == k)
def surjective(word: Word, k: int) -> bool:
    """Whether each of the letters 1..k occurs."""
    return len(set(word)) == k


@statistic(on="words", batch=lambda words, k: _count_distinct_letters(words) == len(words))
def injective(word: Word) -> bool:
    """Whether no letter occurs twice."""
    return len(set(word)) == len(word)


def _are_alternating(words: Array, k: int | None) -> Array:
    """Whether each column falls and rises in turn, beginning with a fall."""
    falls = words[:-1] > words[1:]
    rises = words[:-1] < words[1:]
    return np.asarray(falls[0::2].all(axis=0) & rises[1::2].all(axis=0))


@statistic(on="words", batch=_are_alternating)
def alternating(word: Word) -> bool:
    """Whether w(1) > w(2) < w(3) > ..."""
    return all(x < y if i % 2 else x > y for i, (x, y) in enumerate(itertools.pairwise(word)))


@statistic(on="words", batch=lambda words, k: (words == _places(words)).sum(axis=0))
def fixed_points(word: Word) -> int:
    """The number of places with w(i) = i."""
    return sum(x == i for i, x in enumerate(word, 1))


@statistic(on="words", batch=lambda words, k: (words != _places(words)).all(axis=0))
def derangement(word: Word) -> bool:
    """Whether the word has no fixed point."""
    return not fixed_points(word)


def _are_involutions(words: Array, k: int | None) -> Array:
    """Whether each column is an involution."""
    applied_twice = np.take_along_axis(
        words, np.clip(words.astype(np.intp), 1, len(words)) - 1, axis=0
    )
    return ((words >= 1) & (words <= len(words)) & (applied_twice == _places(words))).all(axis=0)  # type: ignore[no-any-return]


@statistic(on="words", batch=_are_involutions)
def involution(word: Word) -> bool:
    """Whether w(w(i)) = i at every place."""
    return all(1 <= x <= len(word) and word[x - 1] == i for i, x in enumerate(word, 1))


@statistic(on="words", batch=lambda words, k: (words > _places(words)).sum(axis=0))
def excedances(word: Word) -> int:
    """The number of places with w(i) > i."""
    return sum(x > i for i, x in enumerate(word, 1))


@statistic(on="words", batch=lambda words, k: (words <= _places(words)).all(axis=0))
def subexcedent(word: Word) -> bool:
    """Whether w(i) <= i at every place."""
    return not excedances(word)


def _foata_inverse(word: Word) -> Word:
    """The permutation whose cycles, backwards, begin at the left-to-right maxima of `word`."""
    image_of: dict[int, int] = {}
    start = 0
    for end in range(1, len(word) + 1):
        if end == len(word) or word[end] > word[start]:
            cycle = word[start:end]
            image_of.update(zip(cycle, cycle[-1:] + cycle[:-1], strict=True))
            start = end
    return tuple(image_of[x] for x in range(1, len(word) + 1))


def _foata_batch(words: Array, k: int) -> Array:
    """Foata's transformation of each column.

    The letters are sorted by the largest letter of their cycle, and then by the steps to reach it.
    """
    n, columns = words.shape
    # Each letter of each word has an index of its own, and they are in the order of the letters.
    following = (words.astype(np.intp) - 1) * columns + np.arange(columns)
    largest = reached = np.arange(words.size).reshape(words.shape)
    steps = np.zeros_like(reached)
    for step in range(1, n):
        reached = following.take(reached)
        steps[reached > largest] = step
        largest = np.maximum(reached, largest)
    return (np.argsort(largest * n + steps, axis=0) + 1).astype(words.dtype)


@mapping("permutations", inverse=_foata_inverse, batch=_foata_batch)
def foata(word: Word) -> Word:
    """Foata's fundamental transformation of a permutation.

    Each cycle is written backwards from its largest letter, and the cycles are put in the order of
    those letters. So 2 3 1 becomes 3 2 1.
    """
    preimage_of = {x: i for i, x in enumerate(word, 1)}
    cycles = []
    for largest in range(len(word), 0, -1):
        cycle = []
        x = largest
        while x in preimage_of:
            cycle.append(x)
            x = preimage_of.pop(x)
        cycles.append(cycle)
    return tuple(x for cycle in reversed(cycles) for x in cycle)


@mapping("permutations where involution", "motzkin")
def to_motzkin(word: Word) -> str:
    """The Motzkin path of an involution.

    It has F for a fixed point, U for the lesser letter of a 2-cycle, and D for the greater.
    """
    return "".join("F" if x == i else "U" if x > i else "D" for i, x in enumerate(word, 1))


def _reverse_complement(word: Word, k: int) -> Word:
    """The word read backwards, with each letter x replaced by k + 1 - x."""
    return tuple(k + 1 - x for x in reversed(word))


# One map of this name for each family that it preserves.
reverse_complement = tuple(
    mapping(
        family_name,
        name="reverse_complement",
        inverse=_reverse_complement,
        batch=lambda words, k: k + 1 - words[::-1].astype(ranking.letter_type(k)),
    )(_reverse_complement)
    for family_name in ("faro_words", "words", "faro_permutations", "permutations")
)
