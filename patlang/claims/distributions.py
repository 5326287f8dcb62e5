"""Verdicts on equidistribution, and on formulas for joint distributions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod

from patlang.algebra.elimination import is_zero
from patlang.algebra.system import difference
from patlang.claims.bounds import GLANCE, in_range, rows, searched_sizes, transferred_sizes
from patlang.claims.verdicts import checked, proved, refuted
from patlang.digits import abbreviated, decimal
from patlang.errors import LimitError, OutsideMethodError
from patlang.model.claim import Claim, Equidistribution, JointCount, Measure, Sized, exact_value
from patlang.model.generate import Size
from patlang.model.statistic import Linear
from patlang.results.verdict import Counterexample, Verdict
from patlang.search.workers import Workers
from patlang.series.systems import system
from patlang.series.tables import obstacle

_Sides = Sequence[tuple[Measure, Sized]]


def judge_equidistribution(claim: Claim, body: Equidistribution, workers: Workers) -> Verdict:
    sides = [(Measure("distribution", own, sized.family), sized) for own, sized in body.sides]
    sizes, reason = _sizes(claim, sides, workers)
    if reason is None:
        objects, found = _compare(sides, [size for size in sizes if size.n <= GLANCE], workers)
        if found:
            return refuted(claim, found)
        try:
            equal = _same_series(claim, sides)
        except (OutsideMethodError, LimitError) as error:
            reason = error.cause
        else:
            if not equal:
                return refuted(claim, _far_difference(claim, sides, workers))
            # A grammar has no production that is of no use, so the first shows an object.
            if objects or system(in_range(sides[0][0], claim.range)).equations[0]:
                return proved(claim)
            return checked(claim, [], 0, "there is none beyond them either")
    objects, found = _compare(sides, sizes, workers)
    return refuted(claim, found) if found else checked(claim, sizes, objects, reason)


def judge_joint_count(claim: Claim, body: JointCount, workers: Workers) -> Verdict:
    """The formula must also give 0 where no object is, up to one past the largest values."""
    measure = Measure("distribution", body.statistics, body.sized.family)
    sizes, reason = _sizes(claim, [(measure, body.sized)], workers)
    limits, objects = claim.range.limits, 0
    for size, row in zip(sizes, rows(measure, body.sized, sizes, workers), strict=True):
        columns = list(zip(*row, strict=True)) or [(0,)] * len(body.names)
        box = [range(min(0, *column), max(column) + 2) for column in columns]
        cells = 50 * prod(side.stop - side.start for side in box)
        limits.require("cells", cells, f"the values at {size} have too many combinations")
        for values in product(*box):
            stated = exact_value(
                body.formula, size, limits, dict(zip(body.names, values, strict=True))
            )
            if stated != (true := row.get(values, 0)):
                what = f"the number of objects{_having(body.statistics, values)}"
                text = f"at {size}, {what} is {abbreviated(true)}, not {abbreviated(stated)}"
                return refuted(
                    claim, Counterexample(text, n=size.n, k=size.k, values=(true, stated))
                )
        objects += sum(row.values())
    return checked(claim, sizes, objects, reason or "there is no method for a formula of this kind")


def _sizes(claim: Claim, sides: _Sides, workers: Workers) -> tuple[list[Size], str | None]:
    """The sizes to test; and why some side must be enumerated, if one must."""
    k = 1 if any(sized.family.has_k for _, sized in sides) else None
    reasons = [(obstacle(measure, workers, k), sized) for measure, sized in sides]
    if slow := [sized for reason, sized in reasons if reason]:
        # The bound on k comes from any side that has one.
        slow += [sized for _, sized in sides if sized.family.has_k]
        return searched_sizes(slow, claim.range, workers.options), next(r for r, _ in reasons if r)
    return transferred_sizes([measure for measure, _ in sides], claim.range, workers.options), None


def _compare(
    sides: _Sides, sizes: Sequence[Size], workers: Workers
) -> tuple[int, Counterexample | None]:
    tables = [rows(measure, sized, sizes, workers) for measure, sized in sides]
    for size, first, *others in zip(sizes, *tables, strict=True):
        for (measure, sized), other in zip(sides[1:], others, strict=True):
            if other != first:
                at = min(key for key in first | other if first.get(key) != other.get(key))
                counts = first.get(at, 0), other.get(at, 0)
                left = f"{sides[0][1]} has {abbreviated(counts[0])}"
                left += f" object{'s' * (counts[0] != 1)}{_having(sides[0][0].statistics, at)}"
                right = f"{sized} has {abbreviated(counts[1])}{_having(measure.statistics, at)}"
                text = f"at {size}, {left}, and {right}"
                return 0, Counterexample(text, n=size.n, k=size.k, values=counts)
    return sum(sum(row.values()) for row in tables[0]), None


def _same_series(claim: Claim, sides: _Sides) -> bool:
    if any(sized.size for _, sized in sides) or len({m.variables for m, _ in sides}) > 1:
        raise OutsideMethodError("the sides measure size in different ways")
    first, *others = (system(in_range(measure, claim.range)) for measure, _ in sides)
    return all(is_zero(difference(first, other), claim.range.limits) for other in others)


def _far_difference(claim: Claim, sides: _Sides, workers: Workers) -> Counterexample:
    """The series are known to differ, so only a limit ends this search without a result."""
    has_k, bound = sides[0][1].family.has_k, GLANCE
    while True:
        try:
            sizes = claim.range.sizes(bound, bound if has_k else None)
            if found := _compare(sides, sizes, workers)[1]:
                return found
        except LimitError as error:
            cause = f"the claim is false, but the first difference is out of reach: {error.cause}"
            raise LimitError(cause, error.fix) from None
        bound += bound // 2


def _having(statistics: Sequence[Linear], values: Sequence[int]) -> str:
    pairs = ", ".join(f"{own} = {decimal(v)}" for own, v in zip(statistics, values, strict=True))
    return f" with {pairs}" if pairs else ""
