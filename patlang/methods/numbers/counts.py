"""Verdicts on formulas: for a sequence, in n and k; or for a distribution, in its values too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import chain, product
from math import prod
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.closed import Point
from patlang.algebra.formulas.edges import edges, means_negatives
from patlang.algebra.formulas.evaluate import guarded
from patlang.algebra.formulas.obstacles import blaming
from patlang.methods.claim import CELLS_PER_COMPARISON, Claim, FormulaClaim, Range, exact_value
from patlang.methods.enumeration.tally import Row
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.conventions import remark_on_binomials
from patlang.methods.numbers.coverage import checked_numbers, late_brackets, late_sizes
from patlang.methods.numbers.distributions import having
from patlang.methods.numbers.examples import examples
from patlang.methods.numbers.induction import doubts, made_explicit, size_at
from patlang.methods.verdicts.bounds import GLANCE, require_tables, rows, tested_sizes
from patlang.methods.verdicts.outcomes import proved, refuted, undecided
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.digits import abbreviated
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError, PatlangError
from patlang.support.limits import Limits

# To evaluate the formula at one combination of values takes so many cells.
_CELLS_PER_POINT = 50


def at_a_glance(claim: Claim, body: FormulaClaim, workers: Workers) -> Verdict | None:
    """Most false claims fail early, and need no algebra."""
    require_tables(body.sides, workers)
    sizes = [size for size in tested_sizes(body.sides, claim.range, workers) if size.n <= GLANCE]
    found = _difference(claim, body, sizes, workers)
    return _refuted(claim, body, found, workers) if found else None


def at_the_edges(claim: Claim, body: FormulaClaim, workers: Workers) -> Verdict | None:
    """The others tend to fail where a bracket or a binomial changes."""
    require_tables(body.sides, workers)
    usual = tested_sizes(body.sides, claim.range, workers)
    for size in late_sizes(body.formula, claim.range, usual[-1]) if usual else ():
        cells = CELLS_PER_COMPARISON * size.n
        claim.range.limits.require("cells", cells, f"the formula changes late, at {size}")
        if found := _difference(claim, body, [size], workers):
            # Where it fails first is worth some work, but not much.
            with suppress(LimitError):
                before = claim.range.sizes(min(size.n, 2 * GLANCE**2), size.k)
                found = _difference(claim, body, before, workers) or found
            return _refuted(claim, body, found, workers)
    return None


def by_induction(claim: Claim, body: FormulaClaim, workers: Workers) -> Verdict:
    require_tables(body.sides, workers)
    if (explicit := made_explicit(claim, body)) is None:
        return undecided(claim, PatlangError(f"no value of {body.names[0]} is in the range"))
    with blaming(body.formula):
        outcome = _induction(claim, body, explicit, workers)
        if isinstance(outcome, _Stuck) and outcome.below_zero and explicit != (claim, body):
            # The statistic is negative only at late sizes, so p >= 0 was a wrong guess.
            outcome = _induction(claim, body, (claim, body), workers)
        if isinstance(outcome, _Stuck):
            raise NotApplicableError(_why_stuck(body, claim.range, outcome.point))
    return outcome


class _Stuck(NamedTuple):
    """The induction fails at `point`, but the claim does not.

    `below_zero` says that at that size the statistic has negative values.
    """

    point: Point
    below_zero: bool


def _induction(
    claim: Claim, body: FormulaClaim, meant: tuple[Claim, FormulaClaim], workers: Workers
) -> Verdict | _Stuck:
    """Proves the claim as it is taken to be `meant`, or refutes it as it was written."""
    range_, stuck = claim.range, _Stuck({}, False)
    for point in doubts(*meant):
        if point is None:
            return proved(meant[0])
        size, row = _size_of(point, body, range_), {}
        if size.k != 0 and range_.admits(size):
            (row,) = rows(body.measure, body.sized, [size], workers)
            values = [(point[name],) for name in body.names]
            if found := wrong_count(body, size, row, range_.limits, values):
                return _refuted(claim, body, found, workers)
        stuck = _Stuck(point, stuck.below_zero or any(own < 0 for key in row for own in key))
    return stuck


def _size_of(point: Point, body: FormulaClaim, range_: Range) -> Size:
    """On paths, the value of a statistic may be called k."""
    size = size_at(point["n"], range_)
    return size if body.names else size._replace(k=point.get("k", size.k))


def _why_stuck(body: FormulaClaim, range_: Range, point: Point) -> str:
    where = ", ".join(f"{name} = {value}" for name, value in point.items())
    size, named = _size_of(point, body, range_), {name: point[name] for name in body.names}
    inside = all(exact_value(bound, size, range_.limits, named) for bound in body.domain)
    if size.k == 0 or not inside or not range_.admits(size):
        return f"the induction also needs the formula at {where}, which the range leaves out"
    try:
        exact_value(body.formula, size, range_.limits, named)
    except LimitError:
        raise
    except PatlangError as error:
        return f"the formula has no value at a place where no object is: {error.cause}"
    if any(value < 0 for value in named.values()):
        return f"{body.measure} goes too far below 0 for the induction, as at {where}"
    return f"the induction cannot pass {where}, though the formula is right there"


def _refuted(claim: Claim, body: FormulaClaim, found: Counterexample, workers: Workers) -> Verdict:
    """It says so if the values of binomials with negative tops are all that is wrong."""

    def holds(formula: f.Formula) -> bool:
        usual = tested_sizes(body.sides, claim.range, workers, f.depth_of_sums(formula))
        sizes = [Size(found.n or 0, found.k), *(size for size in usual if size.n <= GLANCE)]
        other = replace(body, formula=formula)
        # The size that refutes goes alone, since most formulas fail there again.
        return not any(_difference(claim, other, own, workers) for own in (sizes[:1], sizes[1:]))

    remark = remark_on_binomials(body.formula, holds)
    return refuted(claim, replace(found, description=found.description + remark))


def on_a_table(claim: Claim, body: FormulaClaim, workers: Workers, why: PatlangError) -> Verdict:
    sizes = tested_sizes(body.sides, claim.range, workers, f.depth_of_sums(body.formula))
    table, reason, objects = rows(body.measure, body.sized, sizes, workers), why.cause, None
    for size, row in zip(sizes, table, strict=True):
        if found := wrong_count(body, size, row, claim.range.limits):
            return _refuted(claim, body, found, workers)
    unreached = late_brackets(body.formula, claim.range, sizes[-1]) if sizes else []
    with suppress(GiveUpError):
        # They have been tested after all, unless this fails as it did then.
        if unreached and at_the_edges(claim, body, workers) is None:
            unreached = []
    if body.names:
        reason += f"; past the values that occur, only some of {', '.join(body.names)} were tried"
        objects = sum(sum(row.values()) for row in table)
    retest = partial(_difference, claim, body, workers=workers)
    return checked_numbers(claim, body.sides, sizes, objects, reason, workers, unreached, retest)


def _difference(
    claim: Claim, body: FormulaClaim, sizes: Sequence[Size], workers: Workers
) -> Counterexample | None:
    for size, row in zip(sizes, rows(body.measure, body.sized, sizes, workers), strict=True):
        if found := wrong_count(body, size, row, claim.range.limits):
            return found
    return None


def wrong_count(
    body: FormulaClaim, size: Size, row: Row, limits: Limits, also: Sequence[tuple[int, ...]] = ()
) -> Counterexample | None:
    """The formula must also give 0 where no object is. Far from them it need have no value."""
    columns = list(zip(*row, strict=True)) or [(0,)] * len(body.names)
    box = [range(min(0, *column), max(column) + 2) for column in columns]
    cells = _CELLS_PER_POINT * prod(side.stop - side.start for side in box)
    limits.require("cells", cells, f"the values at {size} have too many combinations")
    lenient = cache(lambda: guarded(body.formula))
    for values in chain(
        sorted({*row, *_inside(body, size, box, limits)}),
        _outside(body, size, row, box, limits),
        also,
    ):
        true, named = row.get(values, 0), dict(zip(body.names, values, strict=True))
        if not all(exact_value(bound, size, limits, named) for bound in body.domain):
            continue
        try:
            stated = exact_value(body.formula, size, limits, named)
        except PatlangError:
            if true:
                raise
            try:
                stated = exact_value(lenient(), size, limits, named)
            except PatlangError:
                if all(value in side for value, side in zip(values, box, strict=True)):
                    raise
                continue
        if stated != true:
            counted = (
                f"the number of objects{having(body.measure.statistics, values)}"
                if values
                else body.measure
            )
            text = f"at {size}, {counted} is {abbreviated(true)}, not {abbreviated(stated)}"
            if negative := _unmet_negatives(body, named, box):
                text += f"; to leave out negative values, add {negative[0]} >= 0 to the range"
            shown = examples(body.measure, body.sized, size, values)
            return Counterexample(text, n=size.n, k=size.k, values=(true, stated), _counted=shown)
    return None


def _unmet_negatives(body: FormulaClaim, named: dict[str, int], box: Sequence[range]) -> list[str]:
    """The names that the range lets be negative here, though their statistics are not."""
    bounded = f.variables(f.times(*body.domain))
    pairs = zip(named.items(), box, strict=True)
    return [name for (name, value), side in pairs if name in bounded and value < 0 <= side.start]


def _inside(
    body: FormulaClaim, size: Size, box: Sequence[range], limits: Limits
) -> list[tuple[int, ...]]:
    """The box, less the parts in which a bracket makes the whole formula 0."""

    def is_on(switch: f.Bracket, values: tuple[int, ...]) -> bool:
        with suppress(PatlangError):
            return bool(
                exact_value(switch, size, limits, dict(zip(body.names, values, strict=False)))
            )
        return True

    found: list[tuple[int, ...]] = [()]
    for i, side in enumerate(box):
        settled = [
            own
            for own in f.times(body.formula).switches
            if f.variables(own) & set(body.names[i:]) == {body.names[i]}
        ]
        longer = ((*values, value) for values in found for value in side)
        found = [values for values in longer if all(is_on(own, values) for own in settled)]
    return found


def _outside(
    body: FormulaClaim, size: Size, row: Row, box: Sequence[range], limits: Limits
) -> Iterator[tuple[int, ...]]:
    """Values beyond the box, on lines through it: the near ones, the edges, and a few far ones."""
    start, stated = max(row, default=(0,) * len(box)), f.times(*body.domain, body.formula)
    at = {"n": size.n, "k": size.k or 0, **dict(zip(body.names, start, strict=True))}
    for i, (name, side) in enumerate(zip(body.names, box, strict=True)):
        reach = side.stop + size.n
        tried = {*range(reach + size.n + 3)}
        if not f.depth_of_sums(body.formula):
            tried |= {10 * reach, 10 * reach + 1, 1_009, 10_000}
        signed = side.start < 0 or means_negatives(body.formula, body.domain, name, limits)
        tried |= {-value for value in tried} | edges(stated, name, at, limits)
        if signed and len(box) > 1:
            # The range may shut out the whole line, so the face just below the box is tried too.
            yield from product(*box[:i], [side.start - 1], *box[i + 1 :])
        for value in sorted(tried, key=abs):
            if value not in side and (signed or value >= 0):
                yield (*start[:i], value, *start[i + 1 :])


EXACT_METHODS = (at_a_glance, at_the_edges, by_induction)
