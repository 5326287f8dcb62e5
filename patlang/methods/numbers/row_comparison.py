"""Comparing a formula with one row of a table: the numbers of objects of one size.

The formula of a distribution must also give 0 where no object is. It is tried on the whole *box*
of the row, which holds 0, the values that occur, and one more than the greatest of them. Beyond the
box it is tried on some lines through it, and there it need not have a value.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import chain, product
from math import prod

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

# A value for each statistic of a distribution.
_Values = tuple[int, ...]
# A range of values for each statistic.
_Box = Sequence[range]


def find_wrong_count(
    body: FormulaClaim, size: Size, row: Row, limits: Limits, suspects: Sequence[_Values] = ()
) -> Counterexample | None:
    """The first values at which the formula differs from the row. `suspects` are tried as well."""
    box = _box_around(row, len(body.names))
    cells = _CELLS_PER_POINT * prod(side.stop - side.start for side in box)
    limits.require("cells", cells, f"the values at {size} have too many combinations")
    guarded_formula = cache(lambda: add_zero_guards(body.formula))
    inside = sorted({*row, *_values_in_box(body, size, box, limits)})
    for values in chain(inside, _values_beyond_box(body, size, row, box, limits), suspects):
        true_count = row.get(values, 0)
        value_of = dict(zip(body.names, values, strict=True))
        if not all(exact_value(bound, size, limits, value_of) for bound in body.domain):
            continue
        try:
            stated_count = exact_value(body.formula, size, limits, value_of)
        except PatlangError:
            if true_count:
                raise
            # Where no object is, the guarded formula may stand in.
            try:
                stated_count = exact_value(guarded_formula(), size, limits, value_of)
            except PatlangError:
                if all(number in side for number, side in zip(values, box, strict=True)):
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


def _values_in_box(body: FormulaClaim, size: Size, box: _Box, limits: Limits) -> list[_Values]:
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
        longer = ((*prefix, number) for prefix in prefixes for number in side)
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
        numbers = set(range(reach + size.n + 3))
        if not f.depth_of_sums(body.formula):
            numbers |= {10 * reach, 10 * reach + 1, *_FAR_VALUES}
        is_signed = side.start < 0 or speaks_of_negatives(body.formula, body.domain, name, limits)
        numbers |= {-number for number in numbers} | find_breakpoints(
            formula_in_domain, name, point, limits
        )
        if is_signed and len(box) > 1:
            # The range may shut out the whole line, so the face just below the box is tried too.
            yield from product(*box[:i], [side.start - 1], *box[i + 1 :])
        for number in sorted(numbers, key=abs):
            if number not in side and (is_signed or number >= 0):
                yield (*anchor[:i], number, *anchor[i + 1 :])
