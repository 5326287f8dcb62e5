"""Verdicts on equidistribution, and so on equinumerous families.

The sides are equal if the difference of their generating functions is 0, which is decided from
their systems of equations (docs/internals/algebra.md).
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import gcd
from typing import NamedTuple

from patlang.algebra.equations.elimination import have_same_series, is_zero
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.system import System, SystemTerm, combine_systems
from patlang.algebra.formulas.formula import Variable
from patlang.methods.claim import Claim, Equidistribution, MeasuredSide, Sides
from patlang.methods.enumeration.tally import Row
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.counted_objects import show_counted_objects, spell_values
from patlang.methods.numbers.coverage import checked_if_covered
from patlang.methods.series.scaling import SizeScale
from patlang.methods.series.systems import measure_system
from patlang.methods.verdicts.outcomes import proved_unless_vacuous, refuted
from patlang.methods.verdicts.search_bounds import (
    SMALL_N,
    require_tables,
    rows_at,
    sizes_to_test,
    small_sizes,
)
from patlang.methods.verdicts.vacuity import some_admitted_sizes
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import N
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import short_number_text
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.limits import Limits


class _TableComparison(NamedTuple):
    """The first difference between the tables; if they have none, how many objects one counts."""

    counterexample: Counterexample | None
    objects: int = 0


def refute_on_small_sizes(claim: Claim, body: Equidistribution, workers: Workers) -> Verdict | None:
    """Compares the tables at small sizes. Most false claims fail there, and need no algebra."""
    sides = body.measures
    require_tables(sides, workers)
    sizes = small_sizes(sides, claim.range, workers)
    counterexample = _compare_tables(sides, sizes, workers).counterexample
    return refuted(claim, counterexample) if counterexample else None


def by_equation(claim: Claim, body: Equidistribution, workers: Workers) -> Verdict:
    """Proves or refutes the claim by deciding whether the generating functions are equal."""
    sides = body.measures
    require_tables(sides, workers)
    if _have_same_series(claim, sides):
        return proved_unless_vacuous(claim, sides[0].measure.family)
    return refuted(claim, _locate_difference(claim, sides, workers))


EXACT_METHODS = (refute_on_small_sizes, by_equation)


def by_table(claim: Claim, body: Equidistribution, workers: Workers, why: GiveUpError) -> Verdict:
    """Compares the tables up to a bound. `why` says why the claim was not proved."""
    sides = body.measures
    sizes = sizes_to_test(sides, claim.range, workers)
    counterexample, objects = _compare_tables(sides, sizes, workers)
    if counterexample:
        return refuted(claim, counterexample)

    def retest(further: Sequence[Size]) -> Counterexample | None:
        return _compare_tables(sides, further, workers).counterexample

    return checked_if_covered(claim, sides, sizes, objects, why.cause, workers, retest=retest)


def _compare_tables(sides: Sides, sizes: Sequence[Size], workers: Workers) -> _TableComparison:
    tables = [rows_at(side.measure, side.sized, sizes, workers) for side in sides]
    for size, first_row, *later_rows in zip(sizes, *tables, strict=True):
        for side, row in zip(sides[1:], later_rows, strict=True):
            if row != first_row:
                return _TableComparison(_describe_difference(size, sides[0], first_row, side, row))
    return _TableComparison(None, sum(sum(row.values()) for row in tables[0]))


def _describe_difference(
    size: Size, left: MeasuredSide, left_row: Row, right: MeasuredSide, right_row: Row
) -> Counterexample:
    """The counterexample at the least values of the statistics where two rows differ."""
    values = min(key for key in left_row | right_row if left_row.get(key) != right_row.get(key))
    left_count = left_row.get(values, 0)
    right_count = right_row.get(values, 0)
    noun = "object" if left_count == 1 else "objects"
    text = (
        f"at {size}, {left.sized} has {short_number_text(left_count)} {noun}"
        f"{spell_values(left.measure.statistics, values)}, "
        f"and {right.sized} has {short_number_text(right_count)}"
        f"{spell_values(right.measure.statistics, values)}"
    )
    lines = show_counted_objects(left.measure, left.sized, size, values)
    lines += show_counted_objects(right.measure, right.sized, size, values)
    counts = (left_count, right_count)
    return Counterexample(text, n=size.n, k=size.k, values=counts, _counted=lines)


def _have_same_series(claim: Claim, sides: Sides) -> bool:
    """Whether the sides agree at every size in the range.

    Two stronger statements are tried first, as they are easier. Only the last test can say no.
    """
    if len({side.measure.variables for side in sides}) > 1:
        raise NotApplicableError("only one of the sides has a k")
    has_k = sides[0].measure.family.has_k
    scales = [SizeScale.of(side.sized.size or Variable("n"), claim.range.limits) for side in sides]
    common_factor = gcd(*(scale.a for scale in scales))
    if not has_k and common_factor > 1:
        # What holds at every size holds at every second one, and is far easier to decide.
        finer_scales = [scale._replace(a=scale.a // common_factor) for scale in scales]
        with suppress(LimitError):
            if _series_agree(sides, finer_scales, conditions=(), start=0):
                return True
    if claim.range.bounds:
        # A range multiplies the unknowns, so first see if the sides differ only before it starts.
        with suppress(LimitError):
            first_n = next(some_admitted_sizes(claim.range, has_k)).n
            if _series_agree(sides, scales, conditions=(), start=min(first_n, 2 * SMALL_N)):
                return True
    conditions = claim.range.conditions()
    if conditions is None:
        raise NotApplicableError("the range does more than compare n and k with numbers")
    return _series_agree(sides, scales, conditions, start=0)


def _series_agree(
    sides: Sides, scales: list[SizeScale], conditions: Sequence[Condition], start: int
) -> bool:
    """Whether the sides, under conditions on n, have the same terms from n = `start` on."""
    limits = sides[0].measure.family.limits
    has_k = sides[0].measure.family.has_k
    # Objects below the size of n = 0 stand before x^shift, and are no part of the claim.
    shift = max(0, *(-(-scale.b // scale.a) for scale in scales))
    limits.require("repetition", shift, "the sizes are too far apart")
    if has_k and shift > 0:
        conditions = [*conditions, Condition(((1, N),), ">=")]
    systems = []
    for side, scale in zip(sides, scales, strict=True):
        family = side.measure.family.restricted(*map(scale.on_objects, conditions))
        systems.append(scale.multisection(measure_system(side.measure.on(family)), shift, limits))
    order = 0 if has_k else shift + start
    differences = (combine_systems([(1, systems[0]), (-1, later)]) for later in systems[1:])
    try:
        return all(
            is_zero(drop_terms_below(difference, order, limits), limits)
            for difference in differences
        )
    except LimitError:
        if order > 0 or not any(system.clusters for system in systems):
            raise
    # A side on its own can be solved by its clusters, which a difference has lost.
    return all(have_same_series(systems[0], later, limits) for later in systems[1:])


def drop_terms_below(equations: System, order: int, limits: Limits) -> System:
    """The system of the same series, less its terms below `order`."""
    if order == 0:
        return equations
    negated_early_terms = [
        SystemTerm(-coefficient, exponents, ())
        for exponents, coefficient in expand(equations, order, limits).items()
    ]
    whole_series = SystemTerm(1, (0,) * len(equations.variables), (0,))
    return equations.with_goal([whole_series, *negated_early_terms])


def _locate_difference(claim: Claim, sides: Sides, workers: Workers) -> Counterexample:
    """The first size at which sides that are known to differ do so, unless a limit comes first."""
    has_k = sides[0].sized.family.has_k
    bound = SMALL_N
    while True:
        try:
            sizes = claim.range.sizes(bound, bound if has_k else None)
            if counterexample := _compare_tables(sides, sizes, workers).counterexample:
                return counterexample
        except LimitError as error:
            text = f"the generating functions differ, at a size out of reach: {error.cause}"
            return Counterexample(text, _place="at a size out of reach")
        bound += bound // 2
