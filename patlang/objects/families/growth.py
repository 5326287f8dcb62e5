"""Listing a family of words by growing its members a letter at a time, many words at once.

A word that has too many occurrences of a pattern keeps them whatever follows. So only the prefixes
that have few enough are continued. See docs/internals/growing.md.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Growth, Listing, Size
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.aggregates import LetterAggregate
from patlang.objects.statistics.batch import BATCH_SIZE, Batch
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.statistic import ONE, collect_like_terms
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import Records, WordFactorCount
from patlang.support.comparisons import RELATIONS
from patlang.support.meter import Meter, tick

# All the prefixes of a length are grown together while they have no more continuations than this.
_MOST_GROWN_TOGETHER = 1 << 19
# Past that, so many of them are followed, to forecast how many words there will be.
_PREFIXES_FOLLOWED = 1_000
# A shard is meant to give about so many words.
_WORDS_PER_SHARD = 16 * BATCH_SIZE
# No more words than this are put in lexicographic order.
_MOST_SORTED = 1 << 16
# One round of the search for a pattern tries about so many pairs of a word and a placement.
_TRIES_PER_ROUND = 4 * BATCH_SIZE
# One cell of the limit buys so many tries. To list a placement costs as much as so many of them,
_TRIES_PER_CELL = 50
_TRIES_PER_PLACEMENT = 1_000
# and a try costs so many times more if a set of letters does not fit in so many bits.
_COST_OF_LONG_INTEGERS = 30
_MACHINE_BITS = 63
# The multiples of this, the golden ratio less 1, spread evenly modulo 1.
_GOLDEN_FRACTION = 0.618034


class Pruning(NamedTuple):
    """What the conditions of a family say of each prefix of its words."""

    # The order patterns that no prefix has.
    avoided: tuple[OrderPattern, ...]
    # Other bounds that each prefix keeps.
    bounds: tuple[Condition, ...]
    # The conditions that a word may still fail, once it avoids those patterns.
    filters: tuple[Condition, ...]

    @property
    def prunes(self) -> bool:
        """Whether any prefix can be dropped."""
        return bool(self.avoided or self.bounds)


@lru_cache(maxsize=256)
def pruning_of(conditions: tuple[Condition, ...], growth: Growth) -> Pruning:
    """What can be tested on the prefixes, of these conditions on whole words."""
    avoided: list[OrderPattern] = []
    bounds = []
    filters = []
    for condition in conditions:
        bound = _bound_on_prefixes(condition, growth)
        if bound is None:
            filters.append(condition)
            continue
        excess = sum(number for number, term in bound.terms if term == ONE)
        summands = [(number, term) for number, term in bound.terms if term != ONE]
        patterns = [
            term.pattern
            for number, term in summands
            if isinstance(term, OrderPatternCount) and number + excess > 0
        ]
        avoided += patterns
        constant = sum(number for number, term in condition.terms if term == ONE)
        if len(patterns) < len(summands):
            bounds.append(bound)
            filters.append(condition)
        elif not RELATIONS[condition.relation](constant, 0):
            filters.append(condition)
    return Pruning(tuple(dict.fromkeys(avoided)), tuple(bounds), tuple(filters))


def _bound_on_prefixes(condition: Condition, growth: Growth) -> Condition | None:
    """A bound `s + c <= 0` that follows from the condition, where s never falls as a word grows.

    It holds on each prefix of a word that meets the condition. None if there is no such bound.
    """
    summands = [(number, term) for number, term in condition.terms if term != ONE]
    if not all(_never_falls(term, growth) for _, term in summands):
        return None
    signs = {1 if number > 0 else -1 for number, _ in summands}
    if len(signs) != 1:
        return None
    (sign,) = signs
    strict, weak = ("<", "<=") if sign > 0 else (">", ">=")
    if condition.relation not in ("=", strict, weak):
        return None
    terms = [(sign * number, term) for number, term in condition.terms]
    if condition.relation == strict:
        terms.append((1, ONE))
    return Condition(collect_like_terms(terms), "<=")


def _never_falls(term: Term, growth: Growth) -> bool:
    """Whether the term is known to be no less on a word than on its prefixes, and not negative."""
    match term:
        case OrderPatternCount() | Records(from_left=True) | LetterAggregate("sum" | "max"):
            return True
        case WordFactorCount(pattern):
            if growth.makes_room and not pattern.needs_only_signature:
                return False
            return not any(map(_looks_ahead, pattern.pattern.walk()))
    return False


def _looks_ahead(node: p.Pattern) -> bool:
    """Whether a part of a pattern may ask what follows an occurrence."""
    match node:
        case p.Lookaround():
            return not node.behind
        case p.Anchor():
            return node.at_end
        case p.Repeat():
            return node.maximal
    return False


def grown_listing(family: Family, size: Size) -> Listing:
    """The words of a size that the pruning leaves. They may still fail its filters."""
    tree = _tree(family, size)
    return Listing(
        tree.top.word_count,
        is_ranked=False,
        batches=tree.batches,
        is_forecast=bool(tree.top.prefixes.shape[1]),
        shards=tree.shards,
    )


class _TreeTop(NamedTuple):
    """The tree of prefixes, as far down as it is grown at once."""

    # The whole words so far, an array for each length.
    words: list[Array]
    # The prefixes that are still to be continued.
    prefixes: Array
    # The number of words, if no prefix is left. Otherwise it is a forecast of that number, or of
    # the prefixes of one length if those are more.
    word_count: int


@dataclass(frozen=True)
class _PrefixTree:
    """The prefixes of the words of one size, each below the one that it continues."""

    family: Family
    size: Size

    @cached_property
    def growth(self) -> Growth:
        """How the words of the family's kind grow. They must be able to."""
        growth = self.family.base.growth
        assert growth is not None
        return growth

    @cached_property
    def top(self) -> _TreeTop:
        """The top of the tree, grown breadth first."""
        limits = self.family.limits
        cause = f"the words of {self.family} are too long to list, at {self.size}"
        limits.require("repetition", max(self.size.n, self.size.k or 0), cause)
        meter = Meter(limits, "cells", cause, _TRIES_PER_CELL)
        words = []
        level: Array = np.zeros((0, 1), np.int8)
        while True:
            whole, prefixes = self._whole_and_unfinished(level)
            if whole.shape[1]:
                words.append(self._in_order(whole))
            width = prefixes.shape[1]
            if not width or width * self._letter_count(prefixes) > _MOST_GROWN_TOGETHER:
                break
            meter.spend(self._tries(prefixes))
            level = self._continuations(prefixes)
        count = sum(whole.shape[1] for whole in words) + self._forecast(prefixes, meter)
        return _TreeTop(words, prefixes, count)

    def _forecast(self, prefixes: Array, meter: Meter) -> int:
        """About how many words continue the prefixes; or how many prefixes of one length, if more.

        This is Knuth's estimate of the size of a tree: a few nodes of each level stand for all. It
        stops once it has passed the limit on objects.
        """
        width = widest = int(prefixes.shape[1])
        words = 0
        while prefixes.shape[1] and max(words, widest) <= self.family.limits.objects:
            if prefixes.shape[1] > _PREFIXES_FOLLOWED:
                spread = np.arange(_PREFIXES_FOLLOWED) * _GOLDEN_FRACTION % 1
                prefixes = prefixes.take((spread * prefixes.shape[1]).astype(np.intp), axis=1)
            followed = prefixes.shape[1]
            meter.spend(self._tries(prefixes))
            whole, prefixes = self._whole_and_unfinished(self._continuations(prefixes))
            words += width * whole.shape[1] // followed
            width = width * prefixes.shape[1] // followed
            widest = max(widest, width)
        return max(words, widest)

    @cached_property
    def shards(self) -> tuple[range, ...]:
        """The prefixes of the top, cut into runs with about equally many words below them."""
        width = self.top.prefixes.shape[1]
        if not width or self.top.word_count > self.family.limits.objects:
            return ()
        step = max(1, width * _WORDS_PER_SHARD // self.top.word_count)
        return tuple(range(start, min(start + step, width)) for start in range(0, width, step))

    def batches(self, shard: range | None) -> Iterator[Batch]:
        """The words of a shard, or all of them. Those in the top go with the first shard."""
        words, prefixes, _ = self.top
        if shard is not None:
            prefixes = prefixes[:, shard.start : shard.stop]
            words = words if shard.start == 0 else []
        for whole in chain(words, self._words_below(prefixes)):
            yield from map(self._batch, _column_blocks(whole, BATCH_SIZE))

    def _words_below(self, prefixes: Array) -> Iterator[Array]:
        """The whole words that continue some prefixes. It goes depth first, to hold only few."""
        stack = [iter([prefixes])]
        while stack:
            tick()
            piece = next(stack[-1], None)
            if piece is None:
                stack.pop()
            elif piece.shape[1] > 1 and (
                piece.shape[1] * self._letter_count(piece) > _MOST_GROWN_TOGETHER
            ):
                stack.append(_column_blocks(piece, -(-piece.shape[1] // 2)))
            elif piece.shape[1]:
                whole, longer = self._whole_and_unfinished(self._continuations(piece))
                yield whole
                stack.append(iter([longer]))

    def _batch(self, words: Array) -> Batch:
        """An array of words, or of their prefixes, as a batch of this tree's size."""
        return Batch(None, words, self.size.n, self.family.alphabet(*self.size))

    def _whole_and_unfinished(self, level: Array) -> tuple[Array, Array]:
        """The columns that are whole words, and those that are not."""
        if self.growth.is_sized_by_sum:
            is_whole = level.sum(axis=0) == self.size.n
            return level.compress(is_whole, axis=1), level.compress(~is_whole, axis=1)
        none = level[:, :0]
        return (level, none) if len(level) == self.size.n else (none, level)

    def _in_order(self, words: Array) -> Array:
        """The words in the order in which their whole kind is listed, if they are few."""
        if not len(words) or words.shape[1] > _MOST_SORTED:
            return words
        order = np.lexsort(words[::-1])
        return words.take(order[::-1] if self.growth.lists_backwards else order, axis=1)

    @cached_property
    def _pruning(self) -> Pruning:
        return pruning_of(self.family.conditions, self.growth)

    def _letter_count(self, prefixes: Array) -> int:
        """How many letters there are, from the least on, to cover the prefixes and what follows."""
        greatest_next = np.max(self.growth.greatest_next(prefixes, self.size))
        return max(int(greatest_next), int(prefixes.max(initial=0))) - self.growth.least + 1

    def _tries(self, prefixes: Array) -> int:
        """The work of finding the continuations of some prefixes."""
        length, width = prefixes.shape
        if self._letter_count(prefixes) > _MACHINE_BITS:
            width *= _COST_OF_LONG_INTEGERS
        placements = sum(
            pattern.count_placements(length + 1) - pattern.count_placements(length)
            for pattern in self._pruning.avoided
        )
        placements += sum(
            term.work(length + 1) for bound in self._pruning.bounds for _, term in bound.terms
        )
        return int(placements * (width + _TRIES_PER_PLACEMENT) + length * width)

    def _continuations(self, prefixes: Array) -> Array:
        """Each prefix with each letter after it that the kind and the pruning allow."""
        growth = self.growth
        letter_count = self._letter_count(prefixes)
        letter_type = np.min_scalar_type(-2 * (growth.least + letter_count))
        letters = np.arange(growth.least, growth.least + letter_count, dtype=letter_type)
        greatest = np.broadcast_to(growth.greatest_next(prefixes, self.size), prefixes.shape[1])
        is_allowed = letters <= greatest[:, None]
        if self._pruning.avoided:
            is_allowed &= ~self._completing_letters(prefixes, letter_count)
        parents, choices = np.divmod(np.flatnonzero(is_allowed), letter_count)
        longer = np.empty((len(prefixes) + 1, len(parents)), letter_type)
        longer[:-1] = prefixes.take(parents, axis=1)
        longer[-1] = letters.take(choices)
        if growth.makes_room:
            # Each earlier letter from the new one up is raised by 1.
            longer[:-1] += longer[:-1] >= longer[-1]
        if self._pruning.bounds:
            is_kept = self.family.meets(self._pruning.bounds, self._batch(longer))
            return longer.compress(is_kept, axis=1)
        return longer

    def _completing_letters(self, prefixes: Array, letter_count: int) -> Array:
        """For each prefix and each letter, whether that letter would end an avoided pattern."""
        # A set of letters is an integer with a bit for each, and the least letter has the bit 1.
        set_type = np.min_scalar_type(1 << letter_count)
        singletons = np.array([1 << place for place in range(letter_count)], set_type)
        bits = singletons.take(prefixes - self.growth.least)
        completing = np.zeros(prefixes.shape[1], set_type)
        for pattern in self._pruning.avoided:
            completing |= _letters_that_end(pattern, bits, letter_count, self.growth.makes_room)
        return np.asarray((completing[:, None] & singletons) != 0)


_tree = lru_cache(maxsize=64)(_PrefixTree)


def _column_blocks(words: Array, width: int) -> Iterator[Array]:
    """The columns of an array, so many at a time."""
    for start in range(0, words.shape[1], width):
        yield np.ascontiguousarray(words[:, start : start + width])


def _letters_that_end(
    pattern: OrderPattern, bits: Array, letter_count: int, makes_room: bool
) -> Array:
    """For each word, the set of the letters that would end an occurrence if they came next.

    `bits` has each letter as the set of that letter alone. Wherever all but the last letter of the
    pattern occur, the last must equal one of them, or else lie between two: that is a run of bits.
    """
    *earlier, last = pattern.letters
    ending = np.zeros(bits.shape[1], bits.dtype)
    if makes_room and last in earlier:
        return ending
    comparisons = OrderPattern((tuple(earlier),)).comparisons
    placements = _placements_before_last(pattern, len(bits))
    per_round = max(1, _TRIES_PER_ROUND // bits.shape[1])
    for start in range(0, len(placements), per_round):
        rows = bits[placements[start : start + per_round].T]
        if last in earlier:
            letters = rows[earlier.index(last)]
        else:
            if last + 1 in earlier:
                # Where the letters make room, a new one goes below an old one of its own value.
                stop = rows[earlier.index(last + 1)] * (2 if makes_room else 1)
            else:
                stop = np.array(1 << letter_count, bits.dtype)
            letters = stop - (2 * rows[earlier.index(last - 1)] if last > 1 else 1)
        if comparisons:
            occurs = np.ones(letters.shape, bool)
            for i, j, equal in comparisons:
                occurs &= rows[i] == rows[j] if equal else rows[i] < rows[j]
            letters = letters * occurs
        ending |= np.bitwise_or.reduce(letters, axis=0)
    return ending


@lru_cache(maxsize=64)
def _placements_before_last(pattern: OrderPattern, length: int) -> Array:
    """Where the other letters of a pattern can stand, if its last comes after so many letters."""
    *blocks, last_block = pattern.blocks
    last_start = length + 1 - len(last_block)
    adjacent = list(range(last_start, length))
    placements = []
    if length + 1 >= len(pattern.letters):
        before = OrderPattern(tuple(blocks)).placements(last_start)
        placements = [positions + adjacent for positions in before]
    return np.array(placements, np.int32).reshape(-1, len(pattern.letters) - 1)
