"""The parts of a claim about numbers that played no role at the sizes tested, and where they do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from patlang.methods.claim import Measure, Range, Sides, Sized
from patlang.methods.enumeration.witnesses import (
    alphabet_needed,
    is_long,
    patterns_in,
    unrestricted,
    witnesses,
)
from patlang.methods.enumeration.workers import Workers
from patlang.methods.verdicts.bounds import rows
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import candidates
from patlang.objects.statistics.occurrences import Factors, Subwords
from patlang.objects.statistics.statistic import ONE, Linear, Quantity
from patlang.objects.statistics.term import Term
from patlang.support.errors import LimitError, shorten

_NEGATED = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
# A restriction with no larger number in it, such as UD >= 2, tells on small objects if at all.
_SMALL_NUMBER = 2
# One that shuts out any object of the sizes tested is taken to do so in the last so many.
_LAST_SIZES = 4
# For one blind spot, the search is widened by so many objects: about a second's work on arrays.
# Any statistic but a count of occurrences or a size is taken to be so many times slower.
_CHEAP, _SLOWER = 1_200_000, 10
_QUICK = (Factors, Subwords, Quantity)
# It goes so far past the last n, to this k, and until so many values of n have shown the spot.
_FURTHER, _MOST_K, _ENOUGH = 12, 12, 3


@dataclass(frozen=True)
class BlindSpot:
    """`term` was 0 on every object of `among` at the sizes tested, or at all but the last.

    For a pass, it must be seen at `sizes_lacking` more values of n.
    """

    description: str
    term: Term
    among: Sized
    sizes_lacking: int = 1

    def shows_at(self, size: Size, workers: Workers) -> bool:
        family, own = self.among.family, self.among.at(size)
        if own is None or (family.has_k and alphabet_needed(self.term) > (own.k or 0)):
            return False
        if self.term != ONE and family.base.has_test:
            with suppress(LimitError):
                if any(map(len, witnesses(family, self.term, own))):
                    return True
        total = Measure("popularity", (Linear(((1, self.term),)),), family)
        return any(rows(total, self.among, [size], workers))

    def shows(self, sizes: Sequence[Size], workers: Workers) -> bool:
        """If a limit stops the question, the sizes are large enough for it to be taken as yes."""
        with suppress(LimitError):
            return any(self.shows_at(size, workers) for size in sizes)
        return True


def blind_spots(sides: Sides, sizes: Sequence[Size], workers: Workers) -> Iterator[BlindSpot]:
    for measure, sized in sides:
        yield from _unseen_patterns(measure, sized, sizes, workers, compared=len(sides) > 1)
        yield from _idle_restrictions(sized, sizes, workers)


def _unseen_patterns(
    measure: Measure, sized: Sized, sizes: Sequence[Size], workers: Workers, compared: bool
) -> Iterator[BlindSpot]:
    """Any two patterns of one length occur equally often in the permutations of that length.

    So where sides are `compared`, a pattern must also be seen at a second n.
    """
    family, largest = measure.family, sized.at(sizes[-1]) or Size(0)
    sums = [own.flat for own in measure.statistics] + [own.terms for own in family.conditions]
    patterns = patterns_in(term for own in sums for _, term in own)
    whole = replace(sized, family=unrestricted(family))
    earlier = [size for size in sizes if size.n < sizes[-1].n]
    for pattern in dict.fromkeys([*patterns, *(x for own in patterns for x in own.probes())]):
        if not is_long(pattern, family, largest):
            continue
        name, needed = shorten(str(pattern)), 1 + (compared and family.of_words)
        spot = BlindSpot(f"{name} occurs in no object of these sizes", pattern, whole, needed)
        if not spot.shows(sizes[::-1], workers):
            yield spot
        elif needed > 1 and not spot.shows(earlier[::-1], workers):
            yield BlindSpot(f"{name} occurs at the last of these sizes alone", pattern, whole)


def _idle_restrictions(
    sized: Sized, sizes: Sequence[Size], workers: Workers
) -> Iterator[BlindSpot]:
    """Those that shut out no object, as height <= 300 may; or all of them."""
    family, name = sized.family, shorten(str(sized.family))
    for own in family.conditions:
        if any(abs(coefficient) > _SMALL_NUMBER for coefficient, _ in own.terms):
            outside = replace(family, conditions=(Condition(own.terms, _NEGATED[own.relation]),))
            description = f"a restriction of {name} shuts out no object of these sizes"
            spot = BlindSpot(description, ONE, replace(sized, family=outside))
            if not spot.shows(sizes[::-1][:_LAST_SIZES], workers):
                yield spot
    spot = BlindSpot(f"{name} has no object of these sizes", ONE, sized)
    if family.conditions and not spot.shows(sizes, workers):
        yield spot


def sizes_that_show(
    spot: BlindSpot, sides: Sides, range_: Range, tested: Sequence[Size], workers: Workers
) -> Iterator[Size]:
    """The first few sizes that were not tested, are cheap, and show the spot; one for each n."""
    has_k, left, shown = any(size.k for size in tested), _CHEAP, list[int]()
    most_k = (workers.options.k or _MOST_K) if has_k else None
    least_n, least_k = spot.term.shortest(spot.among.family.setting), alphabet_needed(spot.term)
    for size in range_.sizes(tested[-1].n + _FURTHER, most_k):
        own = spot.among.at(size)
        too_small = own is None or (spot.among.family.has_k and (own.n < least_n))
        if too_small or size in tested or size.n in shown or (size.k or least_k) < least_k:
            continue
        if (cost := _cost(sides, size)) is None or cost > left:
            if not has_k:
                return
            continue
        left -= cost
        if spot.shows_at(size, workers):
            yield size
            shown.append(size.n)
            if len(shown) == _ENOUGH:
                return


def _cost(sides: Sides, size: Size) -> int | None:
    """The candidates of the largest side at a size, if that is known. A table takes less."""
    costs = [0]
    for measure, sized in sides:
        if own := sized.at(size):
            if (count := candidates(sized.family, own)) is None:
                return None
            sums = [x.flat for x in measure.statistics] + [x.terms for x in sized.family.conditions]
            slow = any(not isinstance(term, _QUICK) for terms in sums for _, term in terms)
            costs.append(count * (_SLOWER if slow else 1))
    return max(costs)
