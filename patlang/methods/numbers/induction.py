"""Proving a formula by induction on n, from the recurrence of the true numbers.

Lemma. Take the numbers of one n as a row: a Laurent series in a variable that marks p or k, or
just a number. If the true rows and the formula's obey one recurrence of order r from some n on,
and the r rows before agree, then all later rows agree: the leading coefficient is not 0, and
Laurent series have no zero divisors.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.polynomials import AlgebraMeter
from patlang.algebra.equations.system import System
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.closed import (
    Known,
    Point,
    horizon,
    is_zero,
    lacks_value,
    nonzero_points,
)
from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.edges import means_negatives
from patlang.algebra.formulas.evaluate import guarded
from patlang.algebra.formulas.phrase import extended
from patlang.algebra.sequences.recurrence import RING, Recurrence, recurrence
from patlang.methods.claim import Claim, FormulaClaim, Measure, Range, value_at
from patlang.methods.series.recurrent import Recurrent, recurrent, system_at
from patlang.methods.series.scaling import Scale
from patlang.methods.series.translation import system
from patlang.methods.verdicts.vacuity import admitted
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import ONE, K, N, Terms, collected
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.limits import Limits

# The first n terms of a sequence have about n^2 digits, or n^3 with a mark. A cell holds so many.
_DIGITS_PER_CELL = 300
# To compare one value with the formula takes the time of so many cells. With a mark, the rows up
# to n are charged for one value in so many of n, since a row is short and its values are cheap.
_CELLS_PER_VALUE, _ROW_SHARE = 1000, 5
_N, _K, _ZERO = f.Variable("n"), f.Variable("k"), f.Integer(0)
# A row in k needs an elimination of its own, so at most so many are compared.
_ROWS = 40
# A statistic must be shown, by its formula, to be above -c (n + 1). That c is so much more
# than its early values need.
_STEEP = 50
# The values of a statistic, as two rays.
_UP, _DOWN = (0, 1), (-1, -1)


def doubts(claim: Claim, body: FormulaClaim) -> Iterator[Point | None]:
    """For each attempt, a point at which the formula seems to fail. None proves the claim."""
    for point in _attempts(claim, body):
        yield point or _valueless(body, claim.range)


def made_explicit(claim: Claim, body: FormulaClaim) -> tuple[Claim, FormulaClaim] | None:
    """With p >= 0 written in, where a distribution is meant so. None if the range has no such p.

    That it is meant so is only a guess. So the text says it too, unless it makes no difference.
    """
    range_, limits = claim.range, claim.range.limits
    if len(body.names) != 1 or _has_free_k(body.measure, range_):
        return claim, body
    (name,) = body.names
    natural = f.Bracket(f.Variable(name), ">=", _ZERO)

    def may_occur(ray: tuple[int, int], *factors: f.Formula) -> bool:
        formula = with_k(f.times(*range_.bounds, *body.domain, *factors), range_)
        with suppress(GiveUpError):
            return any(nonzero_points(formula, [Cone.of(n=(0, 1), **{name: ray})], limits))
        return True

    sequence = sequence_of(body.measure, body.size, range_)
    signed = _least(sequence, limits) < 0 or means_negatives(
        body.formula, body.domain, name, limits
    )
    if not (may_occur(_UP) or (signed and may_occur(_DOWN))):
        return None
    if signed:
        return claim, body
    if may_occur(_DOWN, guarded(body.formula)):
        joint = "," if range_.bounds or body.domain else " for"
        claim = replace(claim, text=extended(claim.text, f"{joint} {name} >= 0"))
    return claim, replace(body, formula=f.times(natural, body.formula))


def _least(sequence: Recurrent, limits: Limits) -> int:
    """0, or the least value of the statistic in the early rows if that is less."""
    rows = map(_rows(sequence, limits), range(sequence.recurrence.start + 12))
    return min(0, *(min(row, default=0) for row in rows))


def _valueless(body: FormulaClaim, range_: Range) -> Point | None:
    """The induction is on the guarded formula, which may stand in only where no object is."""
    if guarded(body.formula) == body.formula:
        return None
    has_k = body.measure.family.has_k
    formula = f.times(*[f.Bracket(_K, ">", _ZERO)] * has_k, body.formula)
    halves = [{name: ray} for name in body.names for ray in (_UP, _DOWN)]
    if free_k := _has_free_k(body.measure, range_):
        halves = [{"k": (1, 1)}]
    cones = [Cone.of(n=(0, 1), **half) for half in halves or [{}]]

    def search(*bounds: f.Bracket) -> Point | None:
        own = f.times(*bounds, formula)
        return lacks_value(own if free_k else with_k(own, range_), cones, range_.limits)

    # The bounds need not be linear, and are seldom needed.
    with suppress(NotApplicableError):
        if not search():
            return None
    return search(*range_.bounds, *body.domain)


def _attempts(claim: Claim, body: FormulaClaim) -> Iterator[Point | None]:
    measure, formula, range_ = body.measure, guarded(body.formula), claim.range
    free_k = _has_free_k(measure, range_)
    if len(body.names) + free_k > 1:
        raise NotApplicableError("the formula has more than two variables")
    if free_k and body.size:
        raise NotApplicableError("the size is given by a formula, and k is free")
    if not body.names and not free_k:
        yield _against(sequence_of(measure, body.size, range_), with_k(formula, range_), range_)
        return
    name = body.names[0] if body.names else "k"
    attempt = partial(_of_distribution, body) if body.names else _in_n_and_k
    yield attempt(measure, formula, range_)
    # The formula may be right only within bounds. Then what is outside them is made 0.
    if bounds := [own for own in range_.bounds + body.domain if name in f.variables(own)]:
        terms = measure.statistics[0].flat if body.names else ((1, K),)
        family = measure.family.restricted(*_conditions(bounds, name, terms, range_.limits))
        yield attempt(measure.on(family), f.times(*bounds, formula), range_)


def sequence_of(measure: Measure, size: f.Formula | None, range_: Range) -> Recurrent:
    """At the one k that the range gives to each n, if the family has a k."""
    fixed, limits = range_.fixed_k, range_.limits
    if _has_free_k(measure, range_):
        raise NotApplicableError("k is neither a number nor n")
    k = None if fixed is None else "n" if fixed == _N else value_at(fixed, Size(0), limits)
    if size is None:
        return recurrent(measure, k)
    if k == "n":
        raise NotApplicableError("the size is given by a formula, and k changes with n")
    # The objects of the claim's n stand at x^(n + shift).
    scale = Scale.of(with_k(size, range_), limits)
    limits.require(
        "repetition", shift := max(0, -(-scale.b // scale.a)), "the size starts too late"
    )
    rule, terms = _solved(scale.section(system_at(measure, k), shift, limits), limits)
    moved = [own.compose(*RING.gens()[:3], RING.gen(3) + shift) for own in rule.polynomials]
    meter = AlgebraMeter(limits, "the recurrence is too large")
    rule = Recurrence.of(moved, max(rule.start - shift, rule.order), meter)
    return Recurrent(rule, lambda up_to: terms(up_to + shift)[shift:])


def _solved(equations: System, limits: Limits) -> Recurrent:
    rule = recurrence(solve(equations, limits), limits)
    return Recurrent(rule, partial(rule.extend, cache(partial(expand, equations, limits=limits))))


def with_k(formula: f.Formula, range_: Range) -> f.Formula:
    return f.substitute(formula, {"k": range_.fixed_k}) if range_.fixed_k else formula


def size_at(n: int, range_: Range) -> Size:
    """As in a table, k is at least 1."""
    fixed = range_.fixed_k
    return Size(n, max(1, value_at(fixed, Size(n), range_.limits) or 0) if fixed else None)


def known(sequence: Recurrent, limits: Limits) -> Known:
    rows = _rows(sequence, limits)
    return Known(sequence.recurrence, lambda n: rows(n).get(0, 0) if n >= 0 else 0)


def _has_free_k(measure: Measure, range_: Range) -> bool:
    fixed = range_.fixed_k
    return measure.family.has_k and (fixed is None or (fixed != _N and bool(f.variables(fixed))))


def _rows(sequence: Recurrent, limits: Limits) -> Callable[[int], dict[int, int]]:
    marked, terms = (
        any(len(own) > 1 for own in sequence.recurrence.coefficients),
        cache(sequence.terms),
    )

    def row(n: int) -> dict[int, int]:
        limits.require(
            "cells", n ** (2 + marked) // _DIGITS_PER_CELL, "the terms needed are too late"
        )
        return terms(n | (1 << max(n.bit_length() - 2, 3)) - 1)[n]

    return row


def _induct(
    rule: Recurrence,
    formula: f.Formula,
    mark: str | None,
    wrong: Callable[[int], Point | None],
    range_: Range,
) -> Point | None:
    """`wrong` compares the rows of one n, and gives a point at which they differ."""
    stop, obeyed = horizon(rule, formula, mark, range_.limits)
    if mark == "k":
        range_ = Range(tuple(b for b in range_.bounds if "k" not in f.variables(b)), range_.limits)
    first, wrong = next(admitted(range_, range_.fixed_k is not None)).n, cache(wrong)
    # If the early rows settle it, a range that starts late costs nothing.
    for end in (stop, max(stop, first + rule.order + 1)):
        work = _CELLS_PER_VALUE * end * (1 + end // _ROW_SHARE * bool(mark))
        range_.limits.require("cells", work, "the induction would start too late")
        for n in range(end):
            if range_.admits(size_at(n, range_)) and (point := wrong(n)):
                return point
        if obeyed and not any(map(wrong, range(end - rule.order, end))):
            return None
    raise NotApplicableError(
        "the formula fails at sizes that the range leaves out, and the induction needs those too"
    )


def _against(sequence: Recurrent, formula: f.Formula, range_: Range) -> Point | None:
    true = known(sequence, range_.limits)

    def wrong(n: int) -> Point | None:
        gap = f.minus(formula, f.Integer(true.term(n)))
        return None if is_zero(gap, {"n": n}, range_.limits) else {"n": n}

    return _induct(true.rule, formula, None, wrong, range_)


def _of_distribution(
    body: FormulaClaim, measure: Measure, formula: f.Formula, range_: Range
) -> Point | None:
    (name,) = body.names
    limits, sequence = range_.limits, sequence_of(measure, body.size, range_)
    rows, formula, p = _rows(sequence, limits), with_k(formula, range_), f.Variable(name)
    first, slope = 0 if range_.admits(size_at(0, range_)) else 1, _STEEP - _least(sequence, limits)
    steep = f.substitute(formula, {name: f.minus(p, f.times(f.Integer(slope), _N))})
    cone = Cone.of(n=(first, 1), **{name: (-slope, -1)})
    if point := next(nonzero_points(steep, [cone], limits), None):
        return {"n": point["n"], name: point[name] - slope * point["n"]}

    def wrong(n: int) -> Point | None:
        row = rows(n)
        low, high = min([0, *row]), max([0, *row])
        for value in range(low, high + 1):
            gap, point = f.minus(formula, f.Integer(row.get(value, 0))), {"n": n, name: value}
            if not is_zero(gap, point, limits):
                return point
        rays = [Cone.of(n=(n, 0), **{name: ray}) for ray in ((high + 1, 1), (low - 1, -1))]
        return next(nonzero_points(formula, rays, limits), None)

    return _induct(sequence.recurrence, formula, name, wrong, range_)


def _in_n_and_k(measure: Measure, formula: f.Formula, range_: Range) -> Point | None:
    """y takes the place of t. Each row is a sequence in k, and has an induction of its own."""
    limits, formula = range_.limits, f.times(f.Bracket(_K, ">", _ZERO), formula)
    rule = recurrence(replace(solve(system(measure), limits), variables=("x", "t")), limits)

    def wrong(n: int) -> Point | None:
        if n > _ROWS:
            raise NotApplicableError(f"the induction would start past n = {_ROWS}")
        fixed = measure.family.restricted(Condition(((1, N), (-n, ONE)), "="))
        row = System(("x",), system(measure.on(fixed)).at_one("x").equations)
        in_k = f.substitute(formula, {"n": f.Integer(n), "k": _N})
        point = _against(_solved(row, limits), in_k, Range((), limits))
        return point and {"n": n, "k": point["n"]}

    return _induct(rule, formula, "k", wrong, range_)


def _conditions(
    bounds: Sequence[f.Bracket], name: str, terms: Terms, limits: Limits
) -> Iterator[Condition]:
    """Those of the bounds that compare `name` with a number, as conditions on its `terms`."""
    for bound in bounds:
        renamed = (f.substitute(side, {name: _K}) for side in (bound.left, bound.right))
        single = f.Bracket(next(renamed), bound.relation, next(renamed))
        for own in Range((single,), limits).conditions() or ():
            parts = [(c * d, x) for c, b in own.terms for d, x in (terms if b == K else [(1, b)])]
            yield Condition(collected(parts), own.relation)
