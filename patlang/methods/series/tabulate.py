"""The table of a measure, by the fastest exact method that applies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.system import Coefficients
from patlang.algebra.sequences.recurrence import derive_recurrence
from patlang.methods.claim import Measure, SizeRange
from patlang.methods.enumeration.options import EXHAUSTIVE
from patlang.methods.enumeration.sweep import listed_because, usual_bound
from patlang.methods.enumeration.tally import Row, tally
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.methods.series.counters import RowReader, transfer_counters, untie_measure
from patlang.methods.series.systems import measure_system
from patlang.methods.series.transfer import transfer
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError, PatlangError
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# From this size on, it pays to derive a recurrence first.
_RECURRENCE_FROM = 64
# So many words of one alphabet are listed sooner than their automata are built.
_FEW_WORDS = 100_000
_TOO_LARGE = "the table is too large"
# One cell of the limit buys so many products of terms in an expansion, or so many digits of the
# rows of a recurrence. To write a digit out costs as much as to compute it so many times.
_PRODUCTS_PER_CELL = 15
_DIGITS_PER_CELL = 300
_WRITING_COST = 3
# The order to which a series is computed by default: by its number of variables other than y; if
# it has more of them; and if k varies.
_USUAL_ORDERS = {1: 200, 2: 60, 3: 24}
_USUAL_ORDER_FOR_MORE_VARIABLES = 14
_USUAL_ORDER_WITH_K = 24
# So many cells take as long as one unit of the limit `algebra`.
_CELLS_PER_ALGEBRA = 30
# The first rows of a refused table come in lots, each of which adds one part in so many. A lot may
# take one part in so many of the usual limits, so that the refusal is hardly delayed.
_GROWTH_OF_FIRST_ROWS = 6
_SHARE_OF_CELLS_FOR_FIRST_ROWS = 500
_SHARE_OF_OBJECTS_FOR_FIRST_ROWS = 1000


def why_must_list(measure: Measure, workers: Workers, k: int | None = None) -> str | None:
    """Why the table must be enumerated, or None if it need not be."""
    if workers.options.exhaustive:
        return EXHAUSTIVE
    measure = measure.on(measure.family.at_k(k))
    try:
        transfer_counters(measure)
    except GiveUpError:
        try:
            measure_system(measure)
        except GiveUpError as error:
            return error.cause
    return None


def require_automata(measure: Measure, workers: Workers, k: int | None = None) -> None:
    """Give up if the table can be had only by listing the objects."""
    if reason := why_must_list(measure, workers, k):
        raise NotApplicableError(reason)


def table_rows(measure: Measure, sizes: Sequence[Size], workers: Workers) -> dict[Size, Row]:
    """The row of each size: the number of objects with each tuple of values.

    A popularity or a number of objects stands under the empty tuple. Zeros may be left out.
    """
    family = measure.family
    sizes_by_k: dict[int | None, list[Size]] = {}
    for size in sizes:
        # Conditions on paths may speak of the k of another family.
        goes_by_k = not family.has_k or _has_code_worth_using(family, size)
        sizes_by_k.setdefault(size.k if goes_by_k else None, []).append(size)
    rows: dict[Size, Row] = {}
    for k, sizes_at_k in sizes_by_k.items():
        family_at_k = family.at_k(k).with_alphabet(k)
        rows |= _rows_by_first_method(measure.on(family_at_k), sizes_at_k, workers)
    return {size: rows[size] for size in sizes}


def _has_code_worth_using(family: Family, size: Size) -> bool:
    """Whether the words of the size's alphabet have a code, and are not quicker to list."""
    if family.with_alphabet(size.k) == family:
        return False
    return bool((size.k or 0) ** min(size.n, _FEW_WORDS.bit_length()) > _FEW_WORDS)


def first_rows(measure: Measure, sizes: Sequence[Size], workers: Workers) -> dict[Size, Row]:
    """The rows of as many of the first sizes as take little work, for a table that was refused."""
    limits, usual = measure.family.limits, Limits()
    modest = replace(
        limits,
        cells=min(limits.cells, usual.cells // _SHARE_OF_CELLS_FOR_FIRST_ROWS),
        objects=min(limits.objects, usual.objects // _SHARE_OF_OBJECTS_FOR_FIRST_ROWS),
    )
    measure = measure.on(replace(measure.family, limits=modest))
    rows: dict[Size, Row] = {}
    candidates = sizes[: min(len(sizes) - 1, _RECURRENCE_FROM)]
    with suppress(GiveUpError):
        while len(rows) < len(candidates):
            next_count = len(rows) + 1 + len(rows) // _GROWTH_OF_FIRST_ROWS
            rows |= table_rows(measure, candidates[len(rows) : next_count], workers)
    return rows


def _rows_by_first_method(
    measure: Measure, sizes: Sequence[Size], workers: Workers
) -> dict[Size, Row]:
    """The rows from the first of `TABLE_METHODS` that answers, or else by listing the objects."""
    if measure.kind == "classes":
        from patlang.methods.enumeration import classes

        why = NotApplicableError("no other way to count classes is known")
        return classes.by_listing(measure, sizes, workers, why)
    rows = first_answer(TABLE_METHODS, (measure, sizes), workers)
    if isinstance(rows, GiveUpError):
        return by_listing(measure, sizes, workers, rows)
    return rows


def usual_order(measure: Measure, workers: Workers, k: int | str | None = None) -> int:
    """To what order the coefficients are computed when nothing better than they is known."""
    family = measure.family
    has_y = family.has_k and k is None
    if workers.options.up_to is not None:
        # The order bounds n + k, and k is at least 1.
        return workers.options.up_to + (2 if has_y else 1)
    if why_must_list(measure, workers, None if k is None else _k_at(k, n=1)):
        return usual_bound(family) + 1
    if has_y or k == "n":
        return _USUAL_ORDER_WITH_K
    variables_but_y = len(measure.variables) - (1 if family.has_k else 0)
    return _USUAL_ORDERS.get(variables_but_y, _USUAL_ORDER_FOR_MORE_VARIABLES)


def _k_at(k: int | str, n: int) -> int:
    """The k that goes with an n, if the user gave a number or "n". It is never 0."""
    return max(n, 1) if k == "n" else int(k)


def series_coefficients(
    measure: Measure, workers: Workers, order: int, k: int | str | None = None
) -> Coefficients:
    """The terms of the generating function whose degree in x and y is less than `order`.

    With `k`, a number or "n", they are those of the objects of that k, and have no y.
    """
    has_y = measure.family.has_k and k is None
    sizes = SizeRange((), measure.family.limits).sizes(order - 1, order if has_y else None)
    if k is None:
        sizes = [size for size in sizes if size.n + (size.k or 0) < order]
    else:
        sizes = [Size(size.n, _k_at(k, size.n)) for size in sizes]
    return _as_coefficients(table_rows(measure, sizes, workers), has_y)


def _size_exponents(size: Size, has_y: bool) -> tuple[int, ...]:
    """The exponent of x, and that of y if there is one."""
    return (size.n, size.k or 0) if has_y else (size.n,)


def _as_coefficients(rows: dict[Size, Row], has_y: bool) -> Coefficients:
    """The entries of a table that are not 0, by their exponents."""
    terms: Coefficients = {}
    for size, row in rows.items():
        exponents = _size_exponents(size, has_y)
        terms.update((exponents + values, count) for values, count in row.items() if count)
    return terms


def _reduce_distribution(kind: str, distribution: Row) -> Row:
    """The row that a measure of this kind has, from the distribution of its statistics."""
    if kind == "popularity":
        return {(): sum(statistic * count for (statistic,), count in distribution.items())}
    if kind == "avoidance":
        return {(): distribution.get((0,), 0)}
    return distribution


def by_listing(
    measure: Measure, sizes: Sequence[Size], workers: Workers, why: PatlangError
) -> dict[Size, Row]:
    """The table from every object in turn. `why` is the reason that the other methods gave up."""
    reason = why_must_list(measure, workers)
    if isinstance(why, LimitError) and not reason:
        raise why  # What is too large for the transfer is far too large to list.
    statistics = [statistic.flat for statistic in measure.statistics]
    with listed_because(reason or why.cause):
        distributions = tally(statistics, measure.family, sizes, workers)
    return {size: _reduce_distribution(measure.kind, row) for size, row in distributions.items()}


def by_transfer(measure: Measure, sizes: Sequence[Size], workers: Workers) -> dict[Size, Row]:
    """The table by the transfer-matrix method, on the lattice paths of the family's code."""
    view, counters, read_statistics = transfer_counters(measure)
    totals = measure.kind == "popularity" and not read_statistics
    rows = transfer(view, counters, sizes, totals)
    if read_statistics:
        rows = {size: _regroup(row, read_statistics) for size, row in rows.items()}
    if read_statistics or (measure.kind == "avoidance" and counters):
        return {size: _reduce_distribution(measure.kind, row) for size, row in rows.items()}
    return rows


def _regroup(by_counters: Row, read_statistics: RowReader) -> Row:
    """The distribution of the statistics, from that of the counters."""
    by_statistics: defaultdict[tuple[int, ...], int] = defaultdict(int)
    for values, count in by_counters.items():
        by_statistics[read_statistics(values)] += count
    return dict(by_statistics)


def by_untying(measure: Measure, sizes: Sequence[Size], workers: Workers) -> dict[Size, Row] | None:
    """The table by transfer, once the tied powers are written out up to the largest size.

    They have no automaton on all paths, but have one on those of a bounded size.
    """
    with suppress(GiveUpError):
        bounded = untie_measure(measure, max(size.n for size in sizes))
        if bounded != measure and why_must_list(measure, workers):
            return by_transfer(bounded, sizes, workers)
    return None


def by_expansion(
    measure: Measure, sizes: Sequence[Size], workers: Workers
) -> dict[Size, Row] | None:
    """The table by expanding the equations of the grammar. None if a transfer applies.

    This serves where the automata need a stack, or the family's code carries a grammar.
    """
    with suppress(GiveUpError):
        transfer_counters(measure)
        return None
    has_y = measure.family.has_k
    limits = measure.family.limits
    order = 1 + max(sum(_size_exponents(size, has_y)) for size in sizes)
    products = order ** (2 + len(measure.variables))
    Meter(limits, "cells", _TOO_LARGE, _PRODUCTS_PER_CELL).spend(products)
    patient = replace(limits, algebra=max(limits.algebra, limits.cells // _CELLS_PER_ALGEBRA))
    size_count = 2 if has_y else 1
    rows: defaultdict[tuple[int, ...], Row] = defaultdict(dict)
    for exponents, count in expand(measure_system(measure), order, patient).items():
        rows[exponents[:size_count]][exponents[size_count:]] = count
    return {size: rows[_size_exponents(size, has_y)] for size in sizes}


def by_recurrence(
    measure: Measure, sizes: Sequence[Size], workers: Workers, brief: bool = True
) -> dict[Size, Row] | None:
    """The table by a derived recurrence. None for small sizes, or for variables beside x and t.

    If `brief`, the algebra may take about as long as the simplest transfer would, so that no size
    is much slower than the one before it.
    """
    limits = measure.family.limits
    last = max(size.n for size in sizes)
    if last < _RECURRENCE_FROM or measure.variables not in (("x",), ("x", "t")):
        return None
    require_automata(measure, workers)
    has_t = "t" in measure.variables
    # The digits of all the rows are the work; those that are kept must also be written out.
    if has_t:
        digits = last**2
        passes = max(last, _WRITING_COST * len(sizes))
        transfer_effort = last * digits // (2 * _RECURRENCE_FROM)
    else:
        digits = last
        passes = last
        transfer_effort = last * digits // 2
    Meter(limits, "cells", _TOO_LARGE, _DIGITS_PER_CELL).spend(digits * passes)
    effort = transfer_effort if brief else None
    rule = derive_recurrence(solve(measure_system(measure), limits, effort), limits, effort)
    # Only the last rows may have been kept, so they are counted from the end.
    rows = rule.extend(partial(_first_terms, measure, workers), last, len(sizes) == 1)
    return {
        size: {(power,) if has_t else (): count for power, count in rows[size.n - last - 1].items()}
        for size in sizes
    }


def by_any_recurrence(
    measure: Measure, sizes: Sequence[Size], workers: Workers
) -> dict[Size, Row] | None:
    """The table by a recurrence that may take all that the limits allow, as nothing else works."""
    with suppress(GiveUpError):
        return by_recurrence(measure, sizes, workers, brief=False)
    return None


def _first_terms(measure: Measure, workers: Workers, order: int) -> Coefficients:
    """The coefficients that start a recurrence."""
    if order == 0:
        return {}
    sizes = [Size(n) for n in range(order)]
    rows = by_expansion(measure, sizes, workers)
    if rows is None:
        rows = by_transfer(measure, sizes, workers)
    return _as_coefficients(rows, has_y=False)


# The methods for a table that list no objects, in the order in which they are tried.
TABLE_METHODS: tuple[Callable[[Measure, Sequence[Size], Workers], dict[Size, Row] | None], ...] = (
    by_recurrence,
    by_transfer,
    by_expansion,
    by_untying,
    by_any_recurrence,
)
