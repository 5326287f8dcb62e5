"""Verdicts on equidistribution."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import gcd

from patlang.algebra.equations.elimination import is_zero
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.system import System, Term, difference
from patlang.algebra.formulas.formula import Variable
from patlang.methods.claim import Claim, Equidistribution, Sides
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_numbers
from patlang.methods.numbers.examples import examples
from patlang.methods.series.scaling import Scale
from patlang.methods.series.translation import system
from patlang.methods.verdicts.bounds import GLANCE, require_tables, rows, tested_sizes
from patlang.methods.verdicts.outcomes import proved_on, refuted
from patlang.methods.verdicts.vacuity import admitted
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import Linear, N
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import abbreviated, decimal
from patlang.support.errors import LimitError, NotApplicableError, PatlangError
from patlang.support.limits import Limits


def at_a_glance(claim: Claim, body: Equidistribution, workers: Workers) -> Verdict | None:
    require_tables(body.measures, workers)
    sizes = [own for own in tested_sizes(body.measures, claim.range, workers) if own.n <= GLANCE]
    found = _compare(body.measures, sizes, workers)[1]
    return refuted(claim, found) if found else None


def by_equation(claim: Claim, body: Equidistribution, workers: Workers) -> Verdict:
    require_tables(sides := body.measures, workers)
    if _same_series(claim, sides):
        return proved_on(claim, sides[0][0].family)
    return refuted(claim, _far_difference(claim, sides, workers))


def on_tables(claim: Claim, body: Equidistribution, workers: Workers, why: PatlangError) -> Verdict:
    sizes = tested_sizes(sides := body.measures, claim.range, workers)
    objects, found = _compare(sides, sizes, workers)
    if found:
        return refuted(claim, found)

    def retest(further: Sequence[Size]) -> Counterexample | None:
        return _compare(sides, further, workers)[1]

    return checked_numbers(claim, sides, sizes, objects, why.cause, workers, retest=retest)


def _compare(
    sides: Sides, sizes: Sequence[Size], workers: Workers
) -> tuple[int, Counterexample | None]:
    tables = [rows(measure, sized, sizes, workers) for measure, sized in sides]
    for size, first, *others in zip(sizes, *tables, strict=True):
        for (measure, sized), other in zip(sides[1:], others, strict=True):
            if other != first:
                at = min(key for key in first | other if first.get(key) != other.get(key))
                counts = first.get(at, 0), other.get(at, 0)
                left = f"{sides[0][1]} has {abbreviated(counts[0])}"
                left += f" object{'s' * (counts[0] != 1)}{having(sides[0][0].statistics, at)}"
                right = f"{sized} has {abbreviated(counts[1])}{having(measure.statistics, at)}"
                text = f"at {size}, {left}, and {right}"
                shown = examples(*sides[0], size, at) + examples(measure, sized, size, at)
                return 0, Counterexample(text, n=size.n, k=size.k, values=counts, _counted=shown)
    return sum(sum(row.values()) for row in tables[0]), None


def _same_series(claim: Claim, sides: Sides) -> bool:
    if len({measure.variables for measure, _ in sides}) > 1:
        raise NotApplicableError("only one of the sides has a k")
    limits, has_k = claim.range.limits, sides[0][0].family.has_k
    scales = [Scale.of(sized.size or Variable("n"), limits) for _, sized in sides]
    if not has_k and (common := gcd(*(scale.a for scale in scales))) > 1:
        # What holds at every size holds at every second one, and is far easier to decide.
        with suppress(LimitError):
            if _agree(sides, [own._replace(a=own.a // common) for own in scales], (), 0):
                return True
    if claim.range.bounds:
        # A range multiplies the unknowns, so first see if the sides differ only before it starts.
        with suppress(LimitError):
            if _agree(sides, scales, (), min(next(admitted(claim.range, has_k)).n, 2 * GLANCE)):
                return True
    if (conditions := claim.range.conditions()) is None:
        raise NotApplicableError("the range does more than compare n and k with numbers")
    return _agree(sides, scales, conditions, 0)


def _agree(sides: Sides, scales: list[Scale], conditions: Sequence[Condition], start: int) -> bool:
    """Whether the sides, under conditions on n, have the same terms from n = `start` on."""
    limits, has_k = sides[0][0].family.limits, sides[0][0].family.has_k
    # Objects below the size of n = 0 stand before x^shift, and are no part of the claim.
    shift = max(0, *(-(-scale.b // scale.a) for scale in scales))
    limits.require("repetition", shift, "the sizes are too far apart")
    conditions = [*conditions, *[Condition(((1, N),), ">=")] * (has_k and shift > 0)]
    first, *others = (
        scale.section(
            system(own.on(own.family.restricted(*map(scale.on_objects, conditions)))), shift, limits
        )
        for (own, _), scale in zip(sides, scales, strict=True)
    )
    order = 0 if has_k else shift + start
    return all(is_zero(_from_order(difference(first, x), order, limits), limits) for x in others)


def _from_order(whole: System, order: int, limits: Limits) -> System:
    if not order:
        return whole
    early = [Term(-c, exponents, ()) for exponents, c in expand(whole, order, limits).items()]
    return whole.of([Term(1, (0,) * len(whole.variables), (0,)), *early])


def _far_difference(claim: Claim, sides: Sides, workers: Workers) -> Counterexample:
    """The series are known to differ, so only a limit ends this search without a result."""
    has_k, bound = sides[0][1].family.has_k, GLANCE
    while True:
        try:
            sizes = claim.range.sizes(bound, bound if has_k else None)
            if found := _compare(sides, sizes, workers)[1]:
                return found
        except LimitError as error:
            text = f"the generating functions differ, at a size out of reach: {error.cause}"
            return Counterexample(text)
        bound += bound // 2


def having(statistics: Sequence[Linear], values: Sequence[int]) -> str:
    pairs = ", ".join(f"{own} = {decimal(v)}" for own, v in zip(statistics, values, strict=True))
    return f" with {pairs}" if pairs else ""


EXACT_METHODS = (at_a_glance, by_equation)
