"""Objects in which a long pattern occurs.

A search that meets none says nothing of the pattern, and chance seldom brings one. So they are
made on purpose.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random

from patlang.methods.claim import Range
from patlang.methods.enumeration.sample import draws
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.reading.typed import Word
from patlang.objects.statistics.batch import Batch, batched
from patlang.objects.statistics.occurrences import Subwords
from patlang.objects.statistics.term import PatternTerm, Term

# So many candidates of each sort are tried at a size.
_TRIES = 24
# To find an object by its rank may take tables that grow with the number of objects.
_MOST_RANKS = 10**7
# How far n and k go past what a pattern needs, since a restriction may need more.
_SPARE = 3


def patterns_in(terms: Iterable[Term]) -> list[PatternTerm]:
    """Those that the terms count, measure or multiply."""
    return list(dict.fromkeys(pattern for term in terms for pattern in term.patterns()))


def alphabet_needed(pattern: Term) -> int:
    """Its number of different letters, or 0 for a pattern of steps."""
    return len(set(pattern.pattern.letters)) if isinstance(pattern, Subwords) else 0


def is_long(pattern: Term, family: Family, size: Size) -> bool:
    """Whether the size may be too small for the pattern, so that its absence means nothing.

    Twice its length leaves room to come back from it, as a Dyck path must from U^5.
    """
    climb = max([1, *(abs(step.rise) for step in family.steps or ())])
    too_few_letters = family.has_k and alphabet_needed(pattern) > (size.k or 0)
    return too_few_letters or (1 + climb) * pattern.shortest(family.setting) > size.n


def first_sizes(pattern: Term, family: Family, range_: Range) -> list[Size]:
    """The sizes of the range at which the pattern may first occur, each n with its least k."""
    length, letters = pattern.shortest(family.setting), alphabet_needed(pattern)
    least_k: dict[int, Size] = {}
    for size in range_.sizes(2 * length + _SPARE, letters + _SPARE if family.has_k else None):
        if 2 * size.n >= length and (size.k is None or size.k >= letters):
            least_k.setdefault(size.n, size)
    return list(least_k.values())


def unrestricted(family: Family) -> Family:
    return replace(family, conditions=())


def witnesses(family: Family, pattern: Term, size: Size) -> Iterator[Batch]:
    """Some objects of the size that have the pattern, always the same ones. They may be none."""
    if family.has_k and alphabet_needed(pattern) > (size.k or 0):
        return
    having = family.restricted(Condition(((1, pattern),), "!=", f"it avoids {pattern}"))
    random = Random(0)
    if isinstance(pattern, Subwords):
        k = family.alphabet(*size)
        words = [pattern.pattern.letters, tuple(x - 1 for x in pattern.pattern.letters)]
        for batch in some_objects(unrestricted(family), size, random):
            drawn = (word for word in batch.objects() if isinstance(word, tuple))
            words += [_planted(pattern.pattern, word, k, random) for word in drawn]
        kept = [w for w in words if not having.defect(w, size.k) and family.size(w) == size.n]
        yield from (batch for _, batch in batched(kept, None, size.n, k))
    yield from some_objects(having, size, random)


def some_objects(family: Family, size: Size, random: Random) -> Iterator[Batch]:
    """A few at random, if they are cheap to draw."""
    own = None if family.base.draw else family.base.listing(size)
    if own and own.ranked and (own.count or 0) > _MOST_RANKS:
        return iter(())
    return draws(family, size, _TRIES, random)


def _planted(pattern: OrderPattern, word: Word, k: int | None, random: Random) -> Word:
    """The word with the pattern at a random place. If it can, it keeps the letters that it had."""
    spare = len(word) - len(pattern.letters)
    if spare < 0:
        return word
    places: list[int] = []
    gaps = sorted(random.randint(0, spare) for _ in pattern.blocks)
    for gap, block in zip(gaps, pattern.blocks, strict=True):
        places += range(gap + len(places), gap + len(places) + len(block))
    needed, letters = max(pattern.letters), sorted({word[at] for at in places})
    if len(letters) < needed:
        letters = sorted(random.sample(range(1, max(k or 0, needed) + 1), needed))
    new = dict(zip(places, (letters[x - 1] for x in pattern.letters), strict=True))
    return tuple(new.get(at, letter) for at, letter in enumerate(word))
