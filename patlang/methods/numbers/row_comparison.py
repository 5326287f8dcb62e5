"""Comparing a formula with one row of a table: the numbers of objects of one size.

The formula of a distribution must also give 0 where no object is. It is tried on the whole *box*
of the row, which holds 0, the values that occur, and one more than the greatest of them. Beyond the
box it is tried on some lines through it, and there it need not have a value. A long side of the box
on which few values occur, as for 200 UD, is *sparse*, and only some of its values are tried.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, product
from math import gcd, prod

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.breakpoints import find_breakpoints, speaks_of_negatives
from patlang.algebra.formulas.evaluate import add_zero_guards
from patlang.methods.claim import FormulaClaim, exact_value
from patlang.methods.enumeration.tally import Row
from patlang.methods.numbers.counted_objects import show_counted_objects, spell_values
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample
from patlang.support.digits import short_number_text
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits

# To evaluate the formula at one combination of values takes so many cells.
_CELLS_PER_POINT = 50
# Values far from any box, at which a formula without sums is tried too.
_FAR_VALUES = (1_009, 10_000)
# A side is sparse if it is longer than this, and the values that occur are at least so far apart.
_LONG_SIDE = 500
_WIDE_GAP = 20

# A value for each statistic of a distribution.
_Values = tuple[int, ...]
# A range of values for each statistic.
_Box = Sequence[range]


class _StatedCounts:
    """The values of a formula at one size. Where no object is, the guarded formula may stand in."""

    def __init__(self, formula: f.Formula, size: Size, limits: Limits) -> None:
        self._formula = formula
        self._size = size
        self._limits = limits
        # It is kept once it has been needed: it then tends to be again, and an error is slow.
        self._guarded: f.Formula | None = None

    def at(self, value_of: dict[str, int], true_count: int) -> Fraction:
        """The number of objects that the formula states for these values of the statistics."""
        if true_count or self._guarded is None:
            try:
                return exact_value(self._formula, self._size, self._limits, value_of)
            except PatlangError:
                if true_count:
                    raise
            self._guarded = add_zero_guards(self._formula)
        return exact_value(self._guarded, self._size, self._limits, value_of)


def find_wrong_count(
    body: FormulaClaim, size: Size, row: Row, limits: Limits, suspects: Sequence[_Values] = ()
) -> Counterexample | None:
    """The first values at which the formula differs from the row. `suspects` are tried as well."""
    box = _box_around(row, len(body.names))
    cells = _CELLS_PER_POINT * prod(side.stop - side.start for side in box)
    limits.require("cells", cells, f"the values at {size} have too many combinations")
    stated_counts = _StatedCounts(body.formula, size, limits)
    inside = sorted({*row, *_values_in_box(body, size, row, box, limits)})
    for values in chain(inside, _values_beyond_box(body, size, row, box, limits), suspects):
        true_count = row.get(values, 0)
        value_of = dict(zip(body.names, values, strict=True))
        if not all(exact_value(bound, size, limits, value_of) for bound in body.domain):
            continue
        try:
            stated_count = stated_counts.at(value_of, true_count)
        except PatlangError:
            if true_count or all(number in side for number, side in zip(values, box, strict=True)):
                raise
            continue
        if stated_count != true_count:
            return _describe_wrong_count(body, size, box, values, true_count, stated_count)
    return None


def _box_around(row: Row, statistic_count: int) -> _Box:
    columns = list(zip(*row, strict=True))
    if not columns:
        columns = [(0,)] * statistic_count
    return [range(min(0, *column), max(column) + 2) for column in columns]


def _describe_wrong_count(
    body: FormulaClaim,
    size: Size,
    box: _Box,
    values: _Values,
    true_count: int,
    stated_count: Fraction,
) -> Counterexample:
    """The counterexample for an entry of a row that the formula has wrong."""
    if values:
        subject = f"the number of objects{spell_values(body.measure.statistics, values)}"
    else:
        subject = str(body.measure)
    true_text = short_number_text(true_count)
    text = f"at {size}, {subject} is {true_text}, not {short_number_text(stated_count)}"
    if name := _needlessly_negative_name(body, values, box):
        text += f"; to leave out negative values, add {name} >= 0 to the range"
    lines = show_counted_objects(body.measure, body.sized, size, values)
    counts = (true_count, stated_count)
    return Counterexample(text, n=size.n, k=size.k, values=counts, _counted=lines)


def _needlessly_negative_name(body: FormulaClaim, values: _Values, box: _Box) -> str | None:
    """A name that the range lets be negative at these values, though its statistic never is."""
    bounded_names = f.variables(f.times(*body.domain))
    for name, number, side in zip(body.names, values, box, strict=True):
        if name in bounded_names and number < 0 <= side.start:
            return name
    return None


def has_sparse_side(row: Row, statistic_count: int) -> bool:
    """Whether some values in the box of this row are not tried."""
    box = _box_around(row, statistic_count)
    return any(_sparse_gap(row, i, side) for i, side in enumerate(box))


def _sparse_gap(row: Row, i: int, side: range) -> int | None:
    """If the side of statistic `i` is sparse, a number that divides all the gaps in its values."""
    column = [values[i] for values in row]
    if side.stop - side.start <= _LONG_SIDE:
        return None
    gap = gcd(*(number - column[0] for number in column))
    return gap if gap >= _WIDE_GAP else None


def _numbers_to_try(row: Row, i: int, side: range, stretch: range) -> Sequence[int]:
    """The numbers of `stretch` to try for statistic `i`, whose side of the box is `side`.

    If that is sparse, they are those in step with the values that occur, and their neighbours.
    """
    gap = _sparse_gap(row, i, side)
    if gap is None:
        return stretch
    first = stretch.start + (next(iter(row))[i] - stretch.start) % gap
    in_step = range(first, stretch.stop, gap)
    return [number + by for number in in_step for by in (-1, 0, 1) if number + by in stretch]


def _values_in_box(
    body: FormulaClaim, size: Size, row: Row, box: _Box, limits: Limits
) -> list[_Values]:
    """The box, less the parts in which a bracket makes the whole formula 0.

    The values are chosen name by name, and a bracket is tested once all of its names have one.
    """

    def may_hold(bracket: f.Bracket, prefix: _Values) -> bool:
        with suppress(PatlangError):
            value_of = dict(zip(body.names, prefix, strict=False))
            return exact_value(bracket, size, limits, value_of) != 0
        return True

    prefixes: list[_Values] = [()]
    for i, side in enumerate(box):
        testable = [
            bracket
            for bracket in f.times(body.formula).switches
            if f.variables(bracket) & set(body.names[i:]) == {body.names[i]}
        ]
        numbers = _numbers_to_try(row, i, side, side)
        longer = ((*prefix, number) for prefix in prefixes for number in numbers)
        prefixes = [
            prefix for prefix in longer if all(may_hold(bracket, prefix) for bracket in testable)
        ]
    return prefixes


def _values_beyond_box(
    body: FormulaClaim, size: Size, row: Row, box: _Box, limits: Limits
) -> Iterator[_Values]:
    """Values beyond the box, on lines through it: the near ones, the edges, and a few far ones."""
    anchor = max(row, default=(0,) * len(box))
    formula_in_domain = f.times(*body.domain, body.formula)
    point = {"n": size.n, "k": size.k or 0, **dict(zip(body.names, anchor, strict=True))}
    for i, (name, side) in enumerate(zip(body.names, box, strict=True)):
        reach = side.stop + size.n
        numbers = {0, *_numbers_to_try(row, i, side, range(reach + size.n + 3))}
        if not f.depth_of_sums(body.formula):
            numbers |= {10 * reach, 10 * reach + 1, *_FAR_VALUES}
        is_signed = side.start < 0 or speaks_of_negatives(body.formula, body.domain, name, limits)
        numbers |= {-number for number in numbers} | find_breakpoints(
            formula_in_domain, name, point, limits
        )
        if is_signed and len(box) > 1:
            # The range may shut out the whole line, so the face just below the box is tried too.
            yield from product(*box[:i], [side.start - 1], *box[i + 1 :])
        is_sparse = _sparse_gap(row, i, side) is not None
        for number in sorted(numbers, key=abs):
            if (is_sparse or number not in side) and (is_signed or number >= 0):
                yield (*anchor[:i], number, *anchor[i + 1 :])
