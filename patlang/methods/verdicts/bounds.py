"""The sizes at which a claim about numbers of objects is tested, and its tables there."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from patlang.methods.claim import Measure, Range, Sides, Sized
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.sweep import usual_bound, usual_sizes
from patlang.methods.enumeration.tally import Row
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.tabulate import obstacle, require_automata, table
from patlang.methods.verdicts.vacuity import admitted
from patlang.objects.families.kind import Size
from patlang.support.errors import NotApplicableError

# How far a table by transfer goes, by the number of variables of its generating function.
_REACH = {1: 200, 2: 50, 3: 24}
_REACH_WITH_K, _K = 16, 10
GLANCE, _LATE = 10, 4


def searched_sizes(families: Sequence[Sized], range_: Range, options: Options) -> list[Size]:
    """For families that are enumerated. By default each goes as far as is usual for it."""
    sizes = usual_sizes([sized.family for sized in families], range_, options)
    for sized in families if options.up_to is None and len(sizes) > 1 else ():
        bound = usual_bound(sized.family)
        sizes = [size for size in sizes if (sized.at(size) or Size(0)).n <= bound]
    return sizes


def require_tables(sides: Sides, workers: Workers) -> None:
    """Raises unless every side can be had without listing objects."""
    for measure, _ in sides:
        require_automata(measure, workers, _some_k(sides))


def tested_sizes(sides: Sides, range_: Range, workers: Workers, sums: int = 0) -> list[Size]:
    """Each of the nested `sums` of a formula costs as much as a variable of the table does."""
    options, has_k = workers.options, _some_k(sides)
    if slow := [sized for measure, sized in sides if obstacle(measure, workers, has_k)]:
        # The bound on k comes from any side that has one.
        slow += [sized for _, sized in sides if sized.family.has_k]
        return searched_sizes(slow, range_, options)
    variables = len(sides[0][0].variables)
    variables += max(0, sums - (variables == 1))
    reach = _REACH_WITH_K if has_k else _REACH.get(variables, _REACH_WITH_K)
    up_to = reach if options.up_to is None else options.up_to
    sizes = range_.sizes(up_to, (options.k or _K) if has_k else None)
    if sizes or options.up_to is not None or options.k is not None:
        return sizes
    # A range that starts past the usual bound is tested where it starts.
    return list(islice(admitted(range_, bool(has_k)), _LATE))


def _some_k(sides: Sides) -> int | None:
    return 1 if any(sized.family.has_k for _, sized in sides) else None


def rows(measure: Measure, sized: Sized, sizes: Sequence[Size], workers: Workers) -> list[Row]:
    """The measure at each of the claim's sizes, without zeros."""
    own = [sized.at(size) for size in sizes]
    found = table(measure, list(dict.fromkeys(filter(None, own))), workers)
    return [{key: n for key, n in found[size].items() if n} if size else {} for size in own]


def in_range(measure: Measure, range_: Range) -> Measure:
    """The measure on those objects alone that the range admits."""
    if (conditions := range_.conditions()) is None:
        cause = "the range does more than compare n and k with numbers"
        raise NotApplicableError(cause, "write it as in: for 2 <= n <= 9")
    return measure.on(measure.family.restricted(*conditions))
