"""The parts of a claim about numbers that played no role at the sizes tested, and where they do.

For example, a claim on the pattern U^20 says nothing about it on paths of at most 16 steps.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from patlang.methods.claim import Measure, Sides, SizedFamily, SizeRange
from patlang.methods.enumeration.witnesses import (
    alphabet_needed,
    may_not_fit,
    objects_containing,
    patterns_in,
    without_conditions,
)
from patlang.methods.enumeration.workers import Workers
from patlang.methods.verdicts.search_bounds import rows_at
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import count_candidates
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.statistic import ONE, LinearStatistic, Quantity
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import WordFactorCount
from patlang.support.errors import LimitError, shorten

_NEGATED = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
# A restriction with no larger number in it, such as UD >= 2, tells on small objects if at all.
_SMALL_NUMBER = 2
# One that shuts out any object of the sizes tested is taken to do so in the last so many.
_LAST_SIZES = 4
# For one blind spot, the search is widened by so many objects: about a second's work on arrays.
_OBJECT_BUDGET = 1_200_000
# Any statistic but a count of occurrences or a size is taken to be so many times slower.
_SLOWDOWN = 10
_QUICK_TERMS = (FactorCount, OrderPatternCount, Quantity, WordFactorCount)
# The search is widened so far past the last n, and up to this k.
_MOST_FURTHER_N = 12
_MOST_K = 12
# It ends when so many values of n have shown the spot.
_ENOUGH_SIGHTINGS = 3


@dataclass(frozen=True)
class BlindSpot:
    """A `term` that was 0 on every object of `among` at the sizes tested, or at all but the last.

    A size *shows* the spot if the term is not 0 on some object of that size. With the term 1, that
    is if there is any object. For a pass, `sizes_lacking` more values of n must show it.
    """

    description: str
    term: Term
    among: SizedFamily
    sizes_lacking: int = 1

    def shows_at(self, size: Size, workers: Workers) -> bool:
        """Whether this size of the claim shows the spot."""
        family = self.among.family
        object_size = self.among.object_size(size)
        if object_size is None:
            return False
        if family.has_k and alphabet_needed(self.term) > (object_size.k or 0):
            return False
        if self.term != ONE and family.base.has_membership_test:
            with suppress(LimitError):
                if any(map(len, objects_containing(family, self.term, object_size))):
                    return True
        popularity = Measure("popularity", (LinearStatistic(((1, self.term),)),), family)
        return any(rows_at(popularity, self.among, [size], workers))

    def shows_at_any(self, sizes: Sequence[Size], workers: Workers) -> bool:
        """Whether one of the sizes shows the spot. Sizes too large to ask about are taken to."""
        with suppress(LimitError):
            return any(self.shows_at(size, workers) for size in sizes)
        return True


def find_blind_spots(sides: Sides, sizes: Sequence[Size], workers: Workers) -> Iterator[BlindSpot]:
    """The patterns and restrictions of the sides that played no role at the sizes tested."""
    for measure, sized in sides:
        yield from _unseen_patterns(measure, sized, sizes, workers, is_compared=len(sides) > 1)
        yield from _idle_restrictions(sized, sizes, workers)


def _unseen_patterns(
    measure: Measure, sized: SizedFamily, sizes: Sequence[Size], workers: Workers, is_compared: bool
) -> Iterator[BlindSpot]:
    """The long patterns of one side that occur in no object of these sizes.

    Any two patterns of one length occur equally often in the permutations of that length. So on
    words, where the side `is_compared` with another, a pattern must also be seen at a second n.
    """
    family = measure.family
    largest = sized.object_size(sizes[-1]) or Size(0)
    patterns = patterns_in(_terms_in(measure, family))
    probes = [probe for pattern in patterns for probe in pattern.probes()]
    whole = replace(sized, family=without_conditions(family))
    earlier_sizes = [size for size in sizes if size.n < sizes[-1].n]
    sizes_needed = 2 if is_compared and family.of_words else 1
    for pattern in dict.fromkeys([*patterns, *probes]):
        if not may_not_fit(pattern, family, largest):
            continue
        name = shorten(str(pattern))
        spot = BlindSpot(f"{name} occurs in no object of these sizes", pattern, whole, sizes_needed)
        if not spot.shows_at_any(sizes[::-1], workers):
            yield spot
        elif sizes_needed > 1 and not spot.shows_at_any(earlier_sizes[::-1], workers):
            yield BlindSpot(f"{name} occurs at the last of these sizes alone", pattern, whole)


def _idle_restrictions(
    sized: SizedFamily, sizes: Sequence[Size], workers: Workers
) -> Iterator[BlindSpot]:
    """The restrictions that shut out no object, as height <= 300 may, or that leave none."""
    family = sized.family
    name = shorten(str(family))
    for condition in family.conditions:
        if any(abs(coefficient) > _SMALL_NUMBER for coefficient, _ in condition.terms):
            negation = Condition(condition.terms, _NEGATED[condition.relation])
            shut_out = replace(sized, family=replace(family, conditions=(negation,)))
            description = f"a restriction of {name} shuts out no object of these sizes"
            spot = BlindSpot(description, ONE, shut_out)
            if not spot.shows_at_any(sizes[::-1][:_LAST_SIZES], workers):
                yield spot
    spot = BlindSpot(f"{name} has no object of these sizes", ONE, sized)
    if family.conditions and not spot.shows_at_any(sizes, workers):
        yield spot


def sizes_that_show(
    spot: BlindSpot, sides: Sides, range_: SizeRange, tested: Sequence[Size], workers: Workers
) -> Iterator[Size]:
    """The first few sizes that were not tested, are cheap, and show the spot; one for each n."""
    has_k = any(size.k for size in tested)
    most_k = (workers.options.k or _MOST_K) if has_k else None
    least_n = spot.term.least_length(spot.among.family.setting)
    least_k = alphabet_needed(spot.term)
    budget = _OBJECT_BUDGET
    shown_at_n: set[int] = set()
    for size in range_.sizes(tested[-1].n + _MOST_FURTHER_N, most_k):
        object_size = spot.among.object_size(size)
        if object_size is None or size in tested or size.n in shown_at_n:
            continue
        is_too_short = spot.among.family.has_k and object_size.n < least_n
        has_too_few_letters = size.k and size.k < least_k
        if is_too_short or has_too_few_letters:
            continue
        cost = _cost_of_testing(sides, size)
        if cost is None or cost > budget:
            if not has_k:
                return  # Without a k, the later sizes only cost more.
            continue
        budget -= cost
        if spot.shows_at(size, workers):
            yield size
            shown_at_n.add(size.n)
            if len(shown_at_n) == _ENOUGH_SIGHTINGS:
                return


def _cost_of_testing(sides: Sides, size: Size) -> int | None:
    """The cost of listing the dearest side at a size, in objects, if known. A table takes less."""
    highest_cost = 0
    for measure, sized in sides:
        object_size = sized.object_size(size)
        if object_size is None:
            continue
        cost = count_candidates(sized.family, object_size)
        if cost is None:
            return None
        if not all(isinstance(term, _QUICK_TERMS) for term in _terms_in(measure, sized.family)):
            cost *= _SLOWDOWN
        highest_cost = max(highest_cost, cost)
    return highest_cost


def _terms_in(measure: Measure, family: Family) -> list[Term]:
    """The terms of the measure's statistics, and those of the family's conditions."""
    terms = [term for statistic in measure.statistics for _, term in statistic.flat]
    return terms + [term for condition in family.conditions for _, term in condition.terms]
