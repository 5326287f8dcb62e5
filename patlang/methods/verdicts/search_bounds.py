"""The sizes at which a claim about numbers of objects is tested, and its tables there."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from patlang.methods.claim import Measure, Sides, SizedFamily, SizeRange
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.sweep import usual_bound, usual_sizes
from patlang.methods.enumeration.tally import Row
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.tabulate import require_automata, table_rows, why_must_list
from patlang.methods.verdicts.vacuity import some_admitted_sizes
from patlang.objects.families.kind import Size

# Most false claims fail at an n up to this, so these sizes are tested before any algebra is done.
SMALL_N = 10
# How far a table by transfer goes, by the number of variables of its generating function.
_LAST_N_BY_VARIABLES = {1: 200, 2: 50, 3: 24}
# How far it goes with more variables, or with a k.
_LAST_N_OTHERWISE = 16
_LAST_K = 10
# A range that starts past the usual bound is tested at its first so many sizes.
_SIZES_OF_LATE_RANGE = 4


def sizes_to_list(
    families: Sequence[SizedFamily], range_: SizeRange, options: Options
) -> list[Size]:
    """The sizes at which to list the families. By default none goes past its usual bound."""
    sizes = usual_sizes([sized.family for sized in families], range_, options)
    if options.up_to is None and len(sizes) > 1:
        for sized in families:
            bound = usual_bound(sized.family)
            sizes = [size for size in sizes if (sized.object_size(size) or Size(0)).n <= bound]
    return sizes


def require_tables(sides: Sides, workers: Workers) -> None:
    """Gives up unless the table of every side can be had without listing objects."""
    for side in sides:
        require_automata(side.measure, workers, _sample_k(sides))


def sizes_to_test(sides: Sides, range_: SizeRange, workers: Workers, sums: int = 0) -> list[Size]:
    """The sizes at which to compare the tables of the sides with the claim.

    Each of the nested `sums` of a formula costs as much as a variable of the table does.
    """
    options = workers.options
    sample_k = _sample_k(sides)
    has_k = sample_k is not None
    listed = [side.sized for side in sides if why_must_list(side.measure, workers, sample_k)]
    if listed:
        # The bound on k comes from any side that has one.
        listed += [side.sized for side in sides if side.sized.family.has_k]
        return sizes_to_list(listed, range_, options)
    up_to = _usual_last_n(sides, sums) if options.up_to is None else options.up_to
    sizes = range_.sizes(up_to, (options.k or _LAST_K) if has_k else None)
    if sizes or options.up_to is not None or options.k is not None:
        return sizes
    return list(islice(some_admitted_sizes(range_, has_k), _SIZES_OF_LATE_RANGE))


def small_sizes(sides: Sides, range_: SizeRange, workers: Workers, sums: int = 0) -> list[Size]:
    """Those of the `sizes_to_test` whose n is at most `SMALL_N`."""
    return [size for size in sizes_to_test(sides, range_, workers, sums) if size.n <= SMALL_N]


def _usual_last_n(sides: Sides, sums: int) -> int:
    if _sample_k(sides) is not None:
        return _LAST_N_OTHERWISE
    variable_count = len(sides[0].measure.variables)
    if variable_count == 1:
        # A plain sequence is cheap enough to bear one sum.
        sums = max(0, sums - 1)
    return _LAST_N_BY_VARIABLES.get(variable_count + sums, _LAST_N_OTHERWISE)


def _sample_k(sides: Sides) -> int | None:
    """A k at which to ask whether there are automata. None if no side has a k."""
    return 1 if any(side.sized.family.has_k for side in sides) else None


def rows_at(
    measure: Measure, sized: SizedFamily, sizes: Sequence[Size], workers: Workers
) -> list[Row]:
    """The row of the measure's table at each of the claim's sizes, without zeros."""
    object_sizes = [sized.object_size(size) for size in sizes]
    distinct_sizes = list(dict.fromkeys(size for size in object_sizes if size is not None))
    row_of = table_rows(measure, distinct_sizes, workers)
    rows: list[Row] = []
    for size in object_sizes:
        if size is None:
            rows.append({})
        else:
            rows.append({values: count for values, count in row_of[size].items() if count})
    return rows
