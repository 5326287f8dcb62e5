"""Objects in which a long pattern occurs.

A search that meets none says nothing of the pattern, and chance seldom brings one. So they are
made on purpose.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random

from patlang.methods.claim import SizeRange
from patlang.methods.enumeration.sample import draw_batches
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.reading.spellings import Word
from patlang.objects.statistics.batch import Batch, batches_by_length
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.term import PatternTerm, Term
from patlang.objects.statistics.word_terms import WordFactorCount

# So many candidates of each sort are tried at a size.
_TRIES = 24
# To find an object by its rank may take tables that grow with the number of objects.
_MOST_RANKS = 10**7
# How far n and k go past what a pattern needs, since a restriction may need more.
_SPARE = 3


def patterns_in(terms: Iterable[Term]) -> list[PatternTerm]:
    """The patterns that some terms count, measure or multiply, each once."""
    return list(dict.fromkeys(pattern for term in terms for pattern in term.patterns()))


def alphabet_needed(pattern: Term) -> int:
    """The number of letters that a pattern on words is known to need, or 0 for one on paths."""
    if isinstance(pattern, WordFactorCount):
        return max(pattern.pattern.small_example or [0])
    return len(set(pattern.pattern.letters)) if isinstance(pattern, OrderPatternCount) else 0


def may_not_fit(pattern: Term, family: Family, size: Size) -> bool:
    """Whether the size may be too small for the pattern, so that its absence means nothing.

    Twice its length leaves room to come back from it, as a Dyck path must from U^5.
    """
    climb = max([1, *(abs(step.rise) for step in family.steps or ())])
    too_few_letters = alphabet_needed(pattern) > ((size.k or 0) if family.has_k else size.n // 2)
    return too_few_letters or (1 + climb) * pattern.least_length(family.setting) > size.n


def first_sizes(pattern: Term, family: Family, range_: SizeRange) -> list[Size]:
    """The sizes of the range at which the pattern may first occur, each n with its least k."""
    length = pattern.least_length(family.setting)
    letters = alphabet_needed(pattern)
    least_k: dict[int, Size] = {}
    for size in range_.sizes(2 * length + _SPARE, letters + _SPARE if family.has_k else None):
        if 2 * size.n >= length and (size.k is None or size.k >= letters):
            least_k.setdefault(size.n, size)
    return list(least_k.values())


def without_conditions(family: Family) -> Family:
    """The family without its conditions."""
    return replace(family, conditions=())


def objects_containing(family: Family, pattern: Term, size: Size) -> Iterator[Batch]:
    """Some objects of the size that have the pattern, always the same ones. They may be none."""
    if family.has_k and alphabet_needed(pattern) > (size.k or 0):
        return
    containing = family.restricted(Condition(((1, pattern),), "!=", f"it avoids {pattern}"))
    random = Random(0)
    if isinstance(pattern, OrderPatternCount):
        k = family.alphabet(*size)
        members = [
            word
            for word in _words_with(pattern.pattern, family, size, random)
            if not containing.why_not_member(word, size.k) and family.size(word) == size.n
        ]
        yield from (batch for _, batch in batches_by_length(members, None, size.n, k))
    yield from few_random_objects(containing, size, random)


def _words_with(pattern: OrderPattern, family: Family, size: Size, random: Random) -> list[Word]:
    """The pattern itself, from 1 and from 0, and random words with it. They may be outsiders."""
    k = family.alphabet(*size)
    words = [pattern.letters, tuple(letter - 1 for letter in pattern.letters)]
    for batch in few_random_objects(without_conditions(family), size, random):
        drawn = (word for word in batch.objects() if isinstance(word, tuple))
        words += [_plant(pattern, word, k, random) for word in drawn]
    return words


def few_random_objects(family: Family, size: Size, random: Random) -> Iterator[Batch]:
    """A few random objects of a size; or none, if they are costly to draw."""
    listing = None if family.base.draw else family.base.listing(size)
    if listing and listing.is_ranked and (listing.count or 0) > _MOST_RANKS:
        return iter(())
    return draw_batches(family, size, _TRIES, random)


def _plant(pattern: OrderPattern, word: Word, k: int | None, random: Random) -> Word:
    """The word with the pattern at a random place. If it can, it keeps the letters that it had."""
    spare = len(word) - len(pattern.letters)
    if spare < 0:
        return word
    places: list[int] = []
    # For each block, how many letters before it are no part of the occurrence.
    skips = sorted(random.randint(0, spare) for _ in pattern.blocks)
    for skip, block in zip(skips, pattern.blocks, strict=True):
        start = skip + len(places)
        places += range(start, start + len(block))
    needed = max(pattern.letters)
    letters = sorted({word[place] for place in places})
    if len(letters) < needed:
        letters = sorted(random.sample(range(1, max(k or 0, needed) + 1), needed))
    planted = list(word)
    for place, rank in zip(places, pattern.letters, strict=True):
        planted[place] = letters[rank - 1]
    return tuple(planted)
