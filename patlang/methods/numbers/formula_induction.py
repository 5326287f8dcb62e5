"""Proving a formula by induction on n, from the recurrence of the true numbers.

Lemma. Take the numbers of one n as a row: a Laurent series in a variable that marks p or k, or
just a number. If the true rows and the formula's obey one recurrence of order r from some n on,
and the r rows before agree, then all later rows agree: the leading coefficient is not 0, and
Laurent series have no zero divisors.

For example, the numbers of Dyck paths obey (n + 1) a(n) = (4n - 2) a(n - 1), and so does
binomial(2n, n)/(n + 1). They agree at n = 0, and hence everywhere. Here p is the value of a
statistic. Each induction returns a point at which the formula seems to fail, or None for a proof.
See docs/internals/induction.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.polynomials import AlgebraMeter
from patlang.algebra.equations.system import System
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.breakpoints import speaks_of_negatives
from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.evaluate import add_zero_guards
from patlang.algebra.formulas.phrase import extend_phrase
from patlang.algebra.formulas.zero_proofs import (
    IntegerPoint,
    KnownSequence,
    find_undefined_point,
    is_zero_at,
    nonzero_points,
    recurrence_horizon,
)
from patlang.algebra.sequences.recurrence import RECURRENCE_RING, Recurrence, derive_recurrence
from patlang.methods.claim import Claim, FormulaClaim, Measure, SizeRange, integer_value
from patlang.methods.series.recurrent import RecurrentSequence, recurrent_sequence, system_at
from patlang.methods.series.scaling import SizeScale
from patlang.methods.series.systems import measure_system
from patlang.methods.verdicts.vacuity import some_admitted_sizes
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import ONE, K, N, Terms, collect_like_terms
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.limits import Limits

# The first n terms of a sequence have about n^2 digits, or n^3 with a mark. A cell holds so many.
_DIGITS_PER_CELL = 300
# To compare one value with the formula takes the time of so many cells.
_CELLS_PER_VALUE = 1000
# With a mark, each row up to n is charged for one value in so many of n, since a row is short and
# its values are cheap.
_ROW_SHARE = 5
# A row in k needs an elimination of its own, so rows are compared only up to this n.
_LAST_ROW_IN_K = 40
# So many rows past the start of the recurrence are looked at for negative values.
_EARLY_ROWS = 12
# A statistic must be shown, by its formula, to be above -c (n + 1). That c is so much more
# than its early values need.
_SPARE_SLOPE = 50

_N = f.Variable("n")
_K = f.Variable("k")
_ZERO = f.Integer(0)
_K_IS_POSITIVE = f.Bracket(_K, ">", _ZERO)
# Rays of integers, each as its first value and its step.
_NATURALS = (0, 1)
_POSITIVES = (1, 1)
_NEGATIVES = (-1, -1)


class ClaimAsMeant(NamedTuple):
    """A claim and its body, as they go into the induction."""

    claim: Claim
    body: FormulaClaim


def guess_meaning(claim: Claim, body: FormulaClaim) -> ClaimAsMeant | None:
    """The claim with p >= 0 written in, where a distribution is meant so.

    That it is meant so is only a guess. So the text says it too, unless it makes no difference.
    The result is None if the range has no value of p that could be meant.
    """
    range_ = claim.range
    limits = range_.limits
    if len(body.names) != 1 or _has_free_k(body.measure, range_):
        return ClaimAsMeant(claim, body)
    (name,) = body.names

    def may_be_nonzero(ray: tuple[int, int], *factors: f.Formula) -> bool:
        """Whether the range may have a p on the ray at which none of the factors is 0."""
        formula = substitute_fixed_k(f.times(*range_.bounds, *body.domain, *factors), range_)
        with suppress(GiveUpError):
            return any(nonzero_points(formula, [Cone.of(n=_NATURALS, **{name: ray})], limits))
        return True

    sequence = true_sequence(body.measure, body.size, range_)
    has_negatives = _least_early_value(sequence, limits) < 0
    is_signed = has_negatives or speaks_of_negatives(body.formula, body.domain, name, limits)
    if not (may_be_nonzero(_NATURALS) or (is_signed and may_be_nonzero(_NEGATIVES))):
        return None
    if is_signed:
        return ClaimAsMeant(claim, body)
    if may_be_nonzero(_NEGATIVES, add_zero_guards(body.formula)):
        claim = without_negatives(claim, body, [name])
    is_natural = f.Bracket(f.Variable(name), ">=", _ZERO)
    return ClaimAsMeant(claim, replace(body, formula=f.times(is_natural, body.formula)))


def without_negatives(claim: Claim, body: FormulaClaim, names: Sequence[str]) -> Claim:
    """The claim, with a text whose range says that each of these variables is at least 0."""
    separator = "," if claim.range.bounds or body.domain else " for"
    bounds = ", ".join(f"{name} >= 0" for name in names)
    return replace(claim, text=extend_phrase(claim.text, f"{separator} {bounds}"))


def attempt_inductions(claim: Claim, body: FormulaClaim) -> Iterator[IntegerPoint | None]:
    """For each attempt, a point at which the formula seems to fail. None proves the claim.

    The induction is on the guarded formula, which may stand in only where no object is. So when it
    succeeds, the formula as written must also be shown to have its values.
    """
    for point in _attempts_on_guarded_formula(claim, body):
        if point:
            yield point
        else:
            yield _find_point_without_value(body, claim.range)


def _attempts_on_guarded_formula(claim: Claim, body: FormulaClaim) -> Iterator[IntegerPoint | None]:
    """An induction on all values of p or k, and then one within the range's bounds on it."""
    measure = body.measure
    formula = add_zero_guards(body.formula)
    range_ = claim.range
    has_free_k = _has_free_k(measure, range_)
    inner_variables = [*body.names, "k"] if has_free_k else list(body.names)
    if len(inner_variables) > 1:
        raise NotApplicableError("the formula has more than two variables")
    if has_free_k and body.size:
        raise NotApplicableError("the size is given by a formula, and k is free")
    if not inner_variables:
        sequence = true_sequence(measure, body.size, range_)
        yield _induct_on_numbers(sequence, substitute_fixed_k(formula, range_), range_)
        return
    (name,) = inner_variables
    attempt = partial(_induct_on_distributions, body) if body.names else _induct_on_rows_in_k
    yield attempt(measure, formula, range_)
    # The formula may be right only within bounds. Then what is outside them is made 0.
    bounds = [bound for bound in range_.bounds + body.domain if name in f.variables(bound)]
    if bounds:
        terms = measure.statistics[0].flat if body.names else ((1, K),)
        conditions = _bounds_as_conditions(bounds, name, terms, range_.limits)
        family = measure.family.restricted(*conditions)
        yield attempt(measure.on(family), f.times(*bounds, formula), range_)


def _find_point_without_value(body: FormulaClaim, range_: SizeRange) -> IntegerPoint | None:
    """A point of the range at which the guarded formula wrongly stands in for the written one."""
    if add_zero_guards(body.formula) == body.formula:
        return None
    if body.measure.family.has_k:
        formula = f.times(_K_IS_POSITIVE, body.formula)
    else:
        formula = f.times(body.formula)
    has_free_k = _has_free_k(body.measure, range_)
    if has_free_k:
        cones = [Cone.of(n=_NATURALS, k=_POSITIVES)]
    elif body.names:
        cones = [
            Cone.of(n=_NATURALS, **{name: ray})
            for name in body.names
            for ray in (_NATURALS, _NEGATIVES)
        ]
    else:
        cones = [Cone.of(n=_NATURALS)]

    def search_within(*bounds: f.Bracket) -> IntegerPoint | None:
        bounded: f.Formula = f.times(*bounds, formula)
        if not has_free_k:
            bounded = substitute_fixed_k(bounded, range_)
        return find_undefined_point(bounded, cones, range_.limits)

    # The bounds need not be linear, and are seldom needed.
    with suppress(NotApplicableError):
        if not search_within():
            return None
    return search_within(*range_.bounds, *body.domain)


def _induct(
    rule: Recurrence,
    formula: f.Formula,
    mark: str | None,
    compare_rows: Callable[[int], IntegerPoint | None],
    range_: SizeRange,
) -> IntegerPoint | None:
    """The lemma above, for true rows that obey `rule`, in the variable that marks `mark`.

    `compare_rows` gives a point at which the two rows of one n differ, if they do. Every row of the
    range before `end` is compared. The last r rows before `end` must agree even if the range leaves
    them out, since the induction starts from them.
    """
    earliest_end, formula_obeys_rule = recurrence_horizon(rule, formula, mark, range_.limits)
    if mark == "k":
        bounds_on_n = tuple(bound for bound in range_.bounds if "k" not in f.variables(bound))
        range_ = SizeRange(bounds_on_n, range_.limits)
    first_n = next(some_admitted_sizes(range_, range_.fixed_k is not None)).n
    compare_rows = cache(compare_rows)
    # If the early rows settle it, a range that starts late costs nothing.
    for end in (earliest_end, max(earliest_end, first_n + rule.order + 1)):
        values_per_row = 1 + end // _ROW_SHARE if mark else 1
        cells = _CELLS_PER_VALUE * end * values_per_row
        range_.limits.require("cells", cells, "the induction would start too late")
        for n in range(end):
            if range_.admits(size_with_fixed_k(n, range_)):
                point = compare_rows(n)
                if point:
                    return point
        base_cases = range(end - rule.order, end)
        if formula_obeys_rule and not any(map(compare_rows, base_cases)):
            return None
    raise NotApplicableError(
        "the formula fails at sizes that the range leaves out, and the induction needs those too"
    )


def _induct_on_numbers(
    sequence: RecurrentSequence, formula: f.Formula, range_: SizeRange
) -> IntegerPoint | None:
    """The induction for a formula in n alone, where a row is one number."""
    true_numbers = as_known_sequence(sequence, range_.limits)

    def compare_rows(n: int) -> IntegerPoint | None:
        gap = f.minus(formula, f.Integer(true_numbers.term(n)))
        return None if is_zero_at(gap, {"n": n}, range_.limits) else {"n": n}

    return _induct(true_numbers.rule, formula, None, compare_rows, range_)


def _induct_on_distributions(
    body: FormulaClaim, measure: Measure, formula: f.Formula, range_: SizeRange
) -> IntegerPoint | None:
    """The induction for a formula in n and p, where a row is the distribution at one n."""
    (name,) = body.names
    limits = range_.limits
    sequence = true_sequence(measure, body.size, range_)
    row_at = _row_function(sequence, limits)
    formula = substitute_fixed_k(formula, range_)
    if point := _find_point_far_below_zero(sequence, formula, name, range_):
        return point

    def compare_rows(n: int) -> IntegerPoint | None:
        row = row_at(n)
        least = min([0, *row])
        greatest = max([0, *row])
        for p in range(least, greatest + 1):
            point = {"n": n, name: p}
            if not is_zero_at(f.minus(formula, f.Integer(row.get(p, 0))), point, limits):
                return point
        rays = ((greatest + 1, 1), (least - 1, -1))
        rest_of_row = [Cone.of(n=(n, 0), **{name: ray}) for ray in rays]
        return next(nonzero_points(formula, rest_of_row, limits), None)

    return _induct(sequence.recurrence, formula, name, compare_rows, range_)


def _find_point_far_below_zero(
    sequence: RecurrentSequence, formula: f.Formula, name: str, range_: SizeRange
) -> IntegerPoint | None:
    """A point with p <= -c (n + 1) at which the formula is not 0, for a generous slope c.

    If there is none, each row of the formula is a Laurent series, as the lemma needs.
    """
    first_n = 0 if range_.admits(size_with_fixed_k(0, range_)) else 1
    slope = _SPARE_SLOPE - _least_early_value(sequence, range_.limits)
    sheared_p = f.minus(f.Variable(name), f.times(f.Integer(slope), _N))
    sheared = f.substitute(formula, {name: sheared_p})
    cone = Cone.of(n=(first_n, 1), **{name: (-slope, -1)})
    if point := next(nonzero_points(sheared, [cone], range_.limits), None):
        return {"n": point["n"], name: point[name] - slope * point["n"]}
    return None


def _induct_on_rows_in_k(
    measure: Measure, formula: f.Formula, range_: SizeRange
) -> IntegerPoint | None:
    """The induction for a formula in n and k, in which y takes the place of t.

    Each row is a sequence in k, and has an induction of its own.
    """
    limits = range_.limits
    formula = f.times(_K_IS_POSITIVE, formula)
    rule = derive_recurrence(
        replace(solve(measure_system(measure), limits), variables=("x", "t")), limits
    )

    def compare_rows(n: int) -> IntegerPoint | None:
        if n > _LAST_ROW_IN_K:
            raise NotApplicableError(f"the induction would start past n = {_LAST_ROW_IN_K}")
        of_this_n = measure.family.restricted(Condition(((1, N), (-n, ONE)), "="))
        # In the inner induction, k goes by the name n, and y by the name x.
        row = System(("x",), measure_system(measure.on(of_this_n)).at_one("x").equations)
        formula_in_k = f.substitute(formula, {"n": f.Integer(n), "k": _N})
        point = _induct_on_numbers(
            _sequence_of_system(row, limits), formula_in_k, SizeRange((), limits)
        )
        return None if point is None else {"n": n, "k": point["n"]}

    return _induct(rule, formula, "k", compare_rows, range_)


def _bounds_as_conditions(
    bounds: Sequence[f.Bracket], name: str, terms: Terms, limits: Limits
) -> Iterator[Condition]:
    """Those of the bounds that compare `name` with a number, as conditions on its `terms`."""
    for bound in bounds:
        # A range turns bounds on k into conditions, so k stands in for the name.
        left = f.substitute(bound.left, {name: _K})
        right = f.substitute(bound.right, {name: _K})
        bound_on_k = f.Bracket(left, bound.relation, right)
        for condition in SizeRange((bound_on_k,), limits).conditions() or ():
            summands = []
            for coefficient, quantity in condition.terms:
                if quantity == K:
                    summands += [(coefficient * factor, term) for factor, term in terms]
                else:
                    summands.append((coefficient, quantity))
            yield Condition(collect_like_terms(summands), condition.relation)


def true_sequence(measure: Measure, size: f.Formula | None, range_: SizeRange) -> RecurrentSequence:
    """The measure at each n of the claim, with its recurrence. `size` is that of the objects.

    If the family has a k, the sequence is at the one k that the range gives to each n.
    """
    limits = range_.limits
    if _has_free_k(measure, range_):
        raise NotApplicableError("k is neither a number nor n")
    k: int | str | None
    if range_.fixed_k is None:
        k = None
    elif range_.fixed_k == _N:
        k = "n"
    else:
        k = integer_value(range_.fixed_k, Size(0), limits)
    if size is None:
        return recurrent_sequence(measure, k)
    if k == "n":
        raise NotApplicableError("the size is given by a formula, and k changes with n")
    # The objects of the claim's n stand at x^(n + shift).
    scale = SizeScale.of(substitute_fixed_k(size, range_), limits)
    shift = max(0, -(-scale.b // scale.a))
    limits.require("repetition", shift, "the size starts too late")
    rule, terms = _sequence_of_system(
        scale.multisection(system_at(measure, k), shift, limits), limits
    )
    *other_generators, n = RECURRENCE_RING.gens()
    shifted = [polynomial.compose(*other_generators, n + shift) for polynomial in rule.polynomials]
    meter = AlgebraMeter(limits, "the recurrence is too large")
    shifted_rule = Recurrence.of(shifted, max(rule.start - shift, rule.order), meter)
    return RecurrentSequence(shifted_rule, lambda up_to: terms(up_to + shift)[shift:])


def _sequence_of_system(equations: System, limits: Limits) -> RecurrentSequence:
    """The coefficients of the series that the equations define, with their recurrence."""
    rule = derive_recurrence(solve(equations, limits), limits)
    first_terms = cache(partial(expand, equations, limits=limits))
    return RecurrentSequence(rule, partial(rule.extend, first_terms))


def as_known_sequence(sequence: RecurrentSequence, limits: Limits) -> KnownSequence:
    """A sequence of numbers in the form in which a formula may call it a(n). It is 0 for n < 0."""
    row_at = _row_function(sequence, limits)
    return KnownSequence(sequence.recurrence, lambda n: row_at(n).get(0, 0) if n >= 0 else 0)


def _row_function(sequence: RecurrentSequence, limits: Limits) -> Callable[[int], dict[int, int]]:
    """The function that gives the row at n, as the number of objects for each value of p."""
    has_mark = any(len(coefficient) > 1 for coefficient in sequence.recurrence.coefficients)
    digits_exponent = 3 if has_mark else 2
    rows_up_to = cache(sequence.terms)

    def row_at(n: int) -> dict[int, int]:
        cells = n**digits_exponent // _DIGITS_PER_CELL
        limits.require("cells", cells, "the terms needed are too late")
        # n is rounded up to the end of a block, so that its neighbours find their rows cached.
        block_length = 1 << max(n.bit_length() - 2, 3)
        return rows_up_to(n | (block_length - 1))[n]

    return row_at


def _least_early_value(sequence: RecurrentSequence, limits: Limits) -> int:
    """The least value of the statistic in the early rows, or 0 if none is negative."""
    rows = map(_row_function(sequence, limits), range(sequence.recurrence.start + _EARLY_ROWS))
    return min(0, *(min(row, default=0) for row in rows))


def substitute_fixed_k(formula: f.Formula, range_: SizeRange) -> f.Formula:
    """The formula with k replaced by what the range fixes it to be, if it does."""
    return f.substitute(formula, {"k": range_.fixed_k}) if range_.fixed_k else formula


def size_with_fixed_k(n: int, range_: SizeRange) -> Size:
    """The size at n, with the k that the range fixes, if any. As in a table, k is at least 1."""
    fixed_k = range_.fixed_k
    if not fixed_k:
        return Size(n)
    return Size(n, max(1, integer_value(fixed_k, Size(n), range_.limits) or 0))


def _has_free_k(measure: Measure, range_: SizeRange) -> bool:
    """Whether the family has a k that the range fixes neither to a number nor to n."""
    if not measure.family.has_k:
        return False
    fixed_k = range_.fixed_k
    return fixed_k is None or (fixed_k != _N and bool(f.variables(fixed_k)))
