"""Deciding a linear relation between sequences at all sizes (docs/internals/relations.md)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm

from patlang.algebra.equations.elimination import is_zero
from patlang.algebra.equations.system import System, combine_systems
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.obstacles import blame_obstacle
from patlang.algebra.formulas.zero_proofs import nonzero_points
from patlang.methods.claim import (
    MOMENTS,
    Measure,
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
    with blame_obstacle(body.formulas):
        for left, right in pairs:
            counted = SequenceRelation((left, right)).counted
            sequences = [
                as_known_sequence(true_sequence(measure, sized.size, range_), range_.limits)
                for measure, sized in counted
            ]
            known = sequences[0]._replace(others=tuple(sequences[1:])) if sequences else None
            gap = substitute_fixed_k(_gap(left, right, counted), range_)
            points = nonzero_points(gap, [Cone.of(n=(start, 1))], range_.limits, known)
            suspects += (point["n"] for point in points)
    return min(suspects, default=None)


def _gap(left: RelationSide, right: RelationSide, counted: Sequence[MeasuredSide]) -> f.Formula:
    """The left side less the right, times the denominators of their means and variances.

    In it, a(n, i) stands for the i-th of the `counted` sequences, from 1. With C objects, a total P
    and a total Q of squares, a mean is P/C and a variance is (QC - P^2)/C^2.
    """

    def term_of(measure: Measure, sized: SizedFamily) -> f.Formula:
        number = 1 + counted.index(MeasuredSide(measure, sized))
        return f.Call(f.TERM, (_N, f.Integer(number)))

    # Each summand is a signed numerator, with the factors of its denominator.
    summands: list[tuple[int, f.Formula, list[f.Formula]]] = []
    for sign, side in ((1, left), (-1, right)):
        summands.append((sign, side.free_part, []))
        for coefficient, measure in side.sequences:
            sums = [term_of(part, side.sized) for part in measure.power_sums]
            numerator, denominator = _as_quotient(measure.kind, sums)
            summands.append((sign, f.times(coefficient, numerator), denominator))
    common: list[f.Formula] = []
    for _, _, denominator in summands:
        common += _without_factors(denominator, common)
    return f.Addition(
        tuple(
            (sign, f.times(numerator, *_without_factors(common, denominator)))
            for sign, numerator, denominator in summands
        )
    )


def _as_quotient(kind: str, sums: Sequence[f.Formula]) -> tuple[f.Formula, list[f.Formula]]:
    """A sequence as a numerator and the factors of a denominator, given its `power_sums`."""
    if kind not in MOMENTS:
        return sums[0], []
    count, total = sums[:2]
    if kind == "mean":
        return total, [count]
    return f.minus(f.times(sums[2], count), f.times(total, total)), [count, count]


def _without_factors(factors: Sequence[f.Formula], removed: Sequence[f.Formula]) -> list[f.Formula]:
    """The factors that are left when each of `removed` cancels one copy of itself."""
    left = list(factors)
    for factor in removed:
        if factor in left:
            left.remove(factor)
    return left
