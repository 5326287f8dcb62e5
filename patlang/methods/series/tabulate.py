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
from patlang.algebra.sequences.recurrence import recurrence
from patlang.methods.claim import Measure, Range
from patlang.methods.enumeration.options import EXHAUSTIVE
from patlang.methods.enumeration.sweep import listed_because, usual_bound
from patlang.methods.enumeration.tally import Row, tally
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.methods.series.marking import tallies, untied
from patlang.methods.series.transfer import transfer
from patlang.methods.series.translation import system
from patlang.objects.families.kind import Size
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError, PatlangError
from patlang.support.meter import Meter

# From this size on, it pays to derive a recurrence first.
_LARGE = 64
_TOO_LARGE = "the table is too large"
# One cell of the limit buys so many products of terms in an expansion, or so many digits of the
# rows of a recurrence. To write a digit out costs as much as to compute it so many times.
_PRODUCTS_PER_CELL, _DIGITS_PER_CELL, _WRITING = 15, 300, 3
# So many cells take as long as one unit of the limit `algebra`.
_CELLS_PER_ALGEBRA = 30


def obstacle(measure: Measure, workers: Workers, k: int | None = None) -> str | None:
    """Why the table must be enumerated, or None if it need not be."""
    if workers.options.exhaustive:
        return EXHAUSTIVE
    try:
        tallies(measure := measure.on(measure.family.at(k)))
    except GiveUpError:
        try:
            system(measure)
        except GiveUpError as error:
            return error.cause
    return None


def require_automata(measure: Measure, workers: Workers, k: int | None = None) -> None:
    if reason := obstacle(measure, workers, k):
        raise NotApplicableError(reason)


def table(measure: Measure, sizes: Sequence[Size], workers: Workers) -> dict[Size, Row]:
    """A popularity or a number of objects stands under the empty tuple. Zeros may be left out."""
    family = measure.family
    groups: dict[int | None, list[Size]] = {}
    for size in sizes:
        # Conditions on paths may speak of the k of another family.
        groups.setdefault(None if family.has_k else size.k, []).append(size)
    rows: dict[Size, Row] = {}
    for k, own in groups.items():
        rows |= _rows_by_first_method(measure.on(family.at(k)), own, workers)
    return {size: rows[size] for size in sizes}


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
    """To what order the `coefficients` are computed when nothing better than they is known."""
    family, options = measure.family, workers.options
    by_k = family.has_k and k is None
    if options.up_to is not None:
        return options.up_to + 1 + by_k
    if obstacle(measure, workers, 1 if k == "n" else None if k is None else int(k)):
        return usual_bound(family) + 1
    if by_k or k == "n":
        return 24
    return {1: 200, 2: 60, 3: 24}.get(len(measure.variables) - family.has_k, 14)


def coefficients(
    measure: Measure, workers: Workers, order: int, k: int | str | None = None
) -> Coefficients:
    """The terms of the generating function whose degree in x and y is less than `order`.

    With `k`, a number or "n", they are those of the objects of that k, and have no y.
    """
    by_k = measure.family.has_k and k is None
    sizes = Range((), measure.family.limits).sizes(order - 1, order if by_k else None)
    if k is None:
        sizes = [size for size in sizes if size.n + (size.k or 0) < order]
    else:
        sizes = [Size(n, max(n, 1) if k == "n" else int(k)) for n, _ in sizes]
    return {
        (size.n, *[size.k or 0] * by_k, *values): count
        for size, row in table(measure, sizes, workers).items()
        for values, count in row.items()
        if count
    }


def _summed(kind: str, row: Row) -> Row:
    if kind == "popularity":
        return {(): sum(value * count for (value,), count in row.items())}
    return {(): row.get((0,), 0)} if kind == "avoidance" else row


def by_listing(
    measure: Measure, sizes: Sequence[Size], workers: Workers, why: PatlangError
) -> dict[Size, Row]:
    reason = obstacle(measure, workers)
    if isinstance(why, LimitError) and not reason:
        raise why  # What is too large for the transfer is far too large to list.
    with listed_because(reason or why.cause):
        found = tally([own.flat for own in measure.statistics], measure.family, sizes, workers)
    return {size: _summed(measure.kind, row) for size, row in found.items()}


def by_transfer(measure: Measure, sizes: Sequence[Size], workers: Workers) -> dict[Size, Row]:
    view, counters, read = tallies(measure)
    totals = measure.kind == "popularity" and not read
    rows = transfer(view, counters, sizes, totals)
    if read:
        for size, row in rows.items():
            rows[size] = defaultdict(int)
            for values, count in row.items():
                rows[size][read(values)] += count
    if read or (measure.kind == "avoidance" and counters):
        return {size: _summed(measure.kind, dict(row)) for size, row in rows.items()}
    return rows


def by_untying(measure: Measure, sizes: Sequence[Size], workers: Workers) -> dict[Size, Row] | None:
    """Tied powers have no automaton on all paths, but have one on those of a bounded size."""
    with suppress(GiveUpError):
        bounded = untied(measure, max(size.n for size in sizes))
        if bounded != measure and obstacle(measure, workers):
            return by_transfer(bounded, sizes, workers)
    return None


def by_expansion(
    measure: Measure, sizes: Sequence[Size], workers: Workers
) -> dict[Size, Row] | None:
    """Where the automata need a stack, the grammar's equations take the place of the transfer."""
    with suppress(GiveUpError):
        tallies(measure)
        return None
    has_k, limits = measure.family.has_k, measure.family.limits
    order = 1 + max(size.n + (size.k or 0) * has_k for size in sizes)
    products = order ** (2 + len(measure.variables))
    Meter(limits, "cells", _TOO_LARGE, _PRODUCTS_PER_CELL).spend(products)
    patient = replace(limits, algebra=max(limits.algebra, limits.cells // _CELLS_PER_ALGEBRA))
    rows: defaultdict[tuple[int, ...], Row] = defaultdict(dict)
    for powers, count in expand(system(measure), order, patient).items():
        rows[powers[: 1 + has_k]][powers[1 + has_k :]] = count
    return {size: rows[(size.n, size.k or 0)[: 1 + has_k]] for size in sizes}


def by_recurrence(
    measure: Measure, sizes: Sequence[Size], workers: Workers, brief: bool = True
) -> dict[Size, Row] | None:
    limits, marked = measure.family.limits, len(measure.variables) > 1
    last = max(size.n for size in sizes)
    if last < _LARGE or measure.variables not in (("x",), ("x", "t")):
        return None
    require_automata(measure, workers)
    # The digits of all the rows are the work; those that are kept must also be written out.
    digits = last ** (1 + marked)
    passes = max(last, _WRITING * len(sizes) * marked)
    Meter(limits, "cells", _TOO_LARGE, _DIGITS_PER_CELL).spend(digits * passes)
    # The algebra may take about as long as the simplest transfer would, so no size is a cliff.
    effort = last * digits // (2 * _LARGE**marked) if brief else None
    rule = recurrence(solve(system(measure), limits, effort), limits, effort)
    first = partial(_first_terms, measure, workers)
    rows = rule.extend(first, last, len(sizes) == 1)
    return {
        size: {(value,) * marked: count for value, count in rows[size.n - last - 1].items()}
        for size in sizes
    }


def by_any_recurrence(
    measure: Measure, sizes: Sequence[Size], workers: Workers
) -> dict[Size, Row] | None:
    """Once the transfer is refused, the algebra is worth all that the limits allow it."""
    with suppress(GiveUpError):
        return by_recurrence(measure, sizes, workers, brief=False)
    return None


def _first_terms(measure: Measure, workers: Workers, order: int) -> Coefficients:
    given = measure, [Size(n) for n in range(order)], workers
    rows = by_expansion(*given) or by_transfer(*given) if order else {}
    return {(size.n, *values): c for size, row in rows.items() for values, c in row.items() if c}


# The methods for a table that list no objects, in the order in which they are tried.
TABLE_METHODS: tuple[Callable[[Measure, Sequence[Size], Workers], dict[Size, Row] | None], ...] = (
    by_recurrence,
    by_transfer,
    by_expansion,
    by_untying,
    by_any_recurrence,
)
