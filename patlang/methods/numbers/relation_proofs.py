"""Deciding a linear relation between sequences at all sizes (docs/internals/relations.md)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm
from typing import NamedTuple

from patlang.algebra.equations.elimination import is_zero
from patlang.algebra.equations.system import System, combine_systems
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.denominators import clear_divisors
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.obstacles import blame_obstacle
from patlang.algebra.formulas.zero_proofs import nonzero_points
from patlang.methods.claim import (
    MOMENTS,
    MeasuredSide,
    RelationSide,
    SequenceRelation,
    SizedFamily,
    SizeRange,
)
from patlang.methods.numbers.equidistribution import drop_terms_below
from patlang.methods.numbers.formula_induction import (
    as_known_sequence,
    substitute_fixed_k,
    true_sequence,
)
from patlang.methods.series.resized import ResizedSeries
from patlang.methods.series.scaling import SizeScale
from patlang.methods.series.systems import measure_system
from patlang.methods.verdicts.search_bounds import SMALL_N

_N = f.Variable("n")


class _SequenceCall(NamedTuple):
    """The term of a sequence at an argument, which is a formula in n."""

    sequence: MeasuredSide
    argument: f.Formula


def have_same_series(body: SequenceRelation, range_: SizeRange) -> bool:
    """Whether the generating functions of the sides show that the relation holds in the range.

    This needs constant coefficients, and no other formula. False does not refute the relation.
    """
    has_formulas = f.variables(body.formulas) or any(side.free_part.terms for side in body.sides)
    if body.has_moments or has_formulas:
        return False
    limits = range_.limits
    counted = body.counted
    if any(side.measure.family.has_k for side in counted):
        if any(side.sized.size or not side.measure.family.has_k for side in counted):
            return False
        systems = [
            ResizedSeries.of(side.measure, None, range_).shifted_system() for side in counted
        ]
        order = 0
    else:
        scales = [SizeScale.of(side.sized.size or _N, limits) for side in counted]
        # Objects below the size of n = 0 stand before x^shift, and are no part of the claim.
        shift = max(0, *(-(-scale.b // scale.a) for scale in scales))
        limits.require("repetition", shift, "the sizes are too far apart")
        systems = [
            scale.multisection(measure_system(side.measure), shift, limits)
            for side, scale in zip(counted, scales, strict=True)
        ]
        order = shift + min(range_.first_n(has_k=False), 2 * SMALL_N)
    system_of = dict(zip(counted, systems, strict=True))
    first, *others = body.sides
    differences = (_difference_system(first, other, system_of, range_) for other in others)
    return all(is_zero(drop_terms_below(system, order, limits), limits) for system in differences)


def _difference_system(
    left: RelationSide,
    right: RelationSide,
    system_of: dict[MeasuredSide, System],
    range_: SizeRange,
) -> System:
    """The system of the left side's series less the right's, times a common denominator."""
    weights: dict[MeasuredSide, Fraction] = {}
    for sign, side in ((1, left), (-1, right)):
        for coefficient, measure in side.sequences:
            counted = MeasuredSide(measure, side.sized)
            weight = sign * evaluate(coefficient, {}, range_.limits)
            weights[counted] = weights.get(counted, 0) + weight
    denominator = lcm(*(weight.denominator for weight in weights.values()))
    return combine_systems(
        [(int(weight * denominator), system_of[counted]) for counted, weight in weights.items()]
    )


def first_suspect(body: SequenceRelation, range_: SizeRange, start: int) -> int | None:
    """The least n from `start` on at which the relation may fail. None is a proof that it holds.

    Each sequence has a derived recurrence. So the gap between two sides has one too, and is 0 for
    ever if enough of its first terms are. Where a mean has no value, the sides before and after it
    in a chain must still agree, so with moments each two sides are compared.
    """
    first, *others = body.sides
    pairs = combinations(body.sides, 2) if body.has_moments else ((first, side) for side in others)
    suspects: list[int] = []
    for left, right in pairs:
        counted = SequenceRelation((left, right)).counted
        called = list(dict.fromkeys(_as_call(side, range_).sequence for side in counted))
        sequences = [
            as_known_sequence(true_sequence(measure, sized.size, range_), range_.limits)
            for measure, sized in called
        ]
        known = sequences[0]._replace(others=tuple(sequences[1:])) if sequences else None
        gap = f.minus(_as_formula(left, called, range_), _as_formula(right, called, range_))
        # A count is 0 only where a mean has no value, and there the claim says nothing.
        cleared = clear_divisors(substitute_fixed_k(gap, range_))
        with blame_obstacle(clear_divisors(body.formulas).numerator):
            for formula in (cleared.numerator, *cleared.guards):
                points = nonzero_points(formula, [Cone.of(n=(start, 1))], range_.limits, known)
                suspects += (point["n"] for point in points)
    return min(suspects, default=None)


def _as_call(counted: MeasuredSide, range_: SizeRange) -> _SequenceCall:
    """The terms of a sequence, as those of one whose recurrence is as easy to derive as can be.

    Those of `size 2n + 1` are a(2n + 1) of the plain sequence, which spares a multisection.
    """
    measure, sized = counted
    size = sized.size
    if size is None or range_.fixed_k or "k" in f.variables(size):
        return _SequenceCall(counted, _N)
    if SizeScale.of(size, range_.limits).d > 1:
        return _SequenceCall(counted, _N)
    return _SequenceCall(MeasuredSide(measure, SizedFamily(sized.family)), size)


def _as_formula(side: RelationSide, called: Sequence[MeasuredSide], range_: SizeRange) -> f.Formula:
    """The side as a formula in which a(m, i) is a term of the i-th of the `called`, from 1."""
    terms: list[f.Formula] = [side.free_part]
    for coefficient, measure in side.sequences:
        sums = []
        for part in measure.power_sums:
            sequence, argument = _as_call(MeasuredSide(part, side.sized), range_)
            sums.append(f.Call(f.TERM, (argument, f.Integer(1 + called.index(sequence)))))
        terms.append(f.times(coefficient, _from_power_sums(measure.kind, sums)))
    return f.plus(*terms)


def _from_power_sums(kind: str, sums: Sequence[f.Formula]) -> f.Formula:
    """A sequence of this kind, in terms of its `power_sums`."""
    if kind not in MOMENTS:
        return sums[0]
    if kind == "mean":
        count, total = sums
        return f.over(total, count)
    count, total, total_of_squares = sums
    mean = f.over(total, count)
    return f.minus(f.over(total_of_squares, count), f.times(mean, mean))
