"""Where a formula in one or two variables is 0, and so from where on it obeys a recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial
from patlang.algebra.equations.quotients import Quotient, first_linear_relation
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.breakpoints import find_breakpoints
from patlang.algebra.formulas.cones import Cone, ConeSplit, slopes
from patlang.algebra.formulas.evaluate import add_zero_guards, evaluate
from patlang.algebra.formulas.hypergeometric import HypergeometricSum
from patlang.algebra.formulas.sums import SumRewriter
from patlang.algebra.sequences.recurrence import RECURRENCE_RING, Recurrence, past_integer_roots
from patlang.support.errors import LimitError, NotApplicableError, PatlangError
from patlang.support.limits import Limits

# One proof about a formula may take one part in so many of the limit, since a claim needs several.
_SHARE = 3
IntegerPoint = Mapping[str, int]
# So many points of a cone are tried for one at which a formula is not 0.
_POINTS_TRIED = 64
# Up to this n, cutting a cone at an edge of the formula is cheaper than to start past it.
_LAST_EARLY_SIZE = 8
# The most terms that the shifts of a formula may have between them.
_MAX_DIMENSION = 24
# What evaluating one part of a formula costs, in the steps of an `AlgebraMeter`.
_STEPS_PER_PART = 150


class KnownSequence(NamedTuple):
    """The sequence that a formula calls a: its recurrence, and a function that gives a(n).

    A formula in several sequences calls this one a(n, 1), and the `others` a(n, 2), a(n, 3), ...
    """

    rule: Recurrence
    term: Callable[[int], int]
    others: tuple[KnownSequence, ...] = ()

    @property
    def rules(self) -> list[Recurrence]:
        return [sequence.rule for sequence in (self, *self.others)]

    def numbered_term(self, n: int, number: int = 1) -> int:
        """The value of a(n, `number`)."""
        return (self, *self.others)[number - 1].term(n)


class Horizon(NamedTuple):
    """How far a formula obeys a recurrence.

    If `obeyed`, it does so from `n` on. If not, it fails just before `n`.
    """

    n: int
    obeyed: bool


def recurrence_horizon(
    rule: Recurrence, formula: f.Formula, mark: str | None, limits: Limits
) -> Horizon:
    """From which n on `formula` obeys the recurrence `rule`, or an n at which it does not.

    The powers of the recurrence's t are the values of the variable `mark`: all the integers.
    """
    residue = _apply_recurrence(rule, formula, mark)
    # What happens at finitely many n is left to the caller, who compares those rows anyway.
    late_changes = [
        n + rule.order for n in find_breakpoints(formula, "n", {}, limits) if n > _LAST_EARLY_SIZE
    ]
    stop = max([rule.start, *late_changes])
    halves = [{mark: (0, 1)}, {mark: (-1, -1)}] if mark else [{}]
    cones = [replace(Cone.of(n=(rule.start, 1), **half), least=stop) for half in halves]
    for cone, cause in _doubtful_parts(residue, cones, limits, None):
        if not cone.forms["n"].is_constant():
            failure = _nonzero_point(residue, cone, cause, limits, None)
            return Horizon(failure["n"] + 1, obeyed=False)
        stop = max(stop, cone.apex["n"] + 1)
    return Horizon(stop, obeyed=True)


def _apply_recurrence(rule: Recurrence, formula: f.Formula, mark: str | None) -> f.Formula:
    """The sum that is 0 just where `formula` obeys the recurrence."""
    terms = []
    for back, grid in enumerate(rule.coefficients):
        for power, row in enumerate(grid):
            if not any(row):
                continue
            shifts = {"n": back, mark: power} if mark else {"n": back}
            earlier = {name: _shifted_variable(name, -by) for name, by in shifts.items() if by}
            terms.append(f.times(_polynomial_in_n(row), f.substitute(formula, earlier)))
    return f.plus(*terms)


def nonzero_points(
    formula: f.Formula, cones: Sequence[Cone], limits: Limits, known: KnownSequence | None = None
) -> Iterator[IntegerPoint]:
    """Points where `formula` is not 0 or has no value. If there is none, that is a proof.

    On a ray, the first such point is among them.
    """
    for cone, cause in _doubtful_parts(formula, cones, limits, known):
        yield _nonzero_point(formula, cone, cause, limits, known)


def find_undefined_point(
    formula: f.Formula, cones: Sequence[Cone], limits: Limits
) -> IntegerPoint | None:
    """A point at which `formula` has no value, though its guarded form is not 0 there; or None."""
    meter = _proof_meter(formula, limits)
    lenient = add_zero_guards(formula)
    size = sum(1 for _ in f.walk(lenient))
    gap = f.minus(formula, lenient)
    pending = list(reversed(cones))
    while pending:
        meter.spend(_STEPS_PER_PART * size)
        cone = pending.pop()
        try:
            rewriter = SumRewriter(cone, meter, limits)
            if rewriter.read(lenient):
                # Whatever can be rewritten has a value on the whole cone.
                rewriter.read(formula)
        except ConeSplit as cut:
            pending += reversed(cut.parts)
        except LimitError:
            raise
        except PatlangError as error:
            for point in islice(cone.points(), _POINTS_TRIED):
                if not is_zero_at(lenient, point, limits) and not is_zero_at(gap, point, limits):
                    return point
            if cone.parameters:
                raise NotApplicableError(error.cause) from None
    return None


def is_zero_at(
    formula: f.Formula, point: IntegerPoint, limits: Limits, known: KnownSequence | None = None
) -> bool:
    """Whether `formula` is 0 at `point`. It is not if it has no value there."""
    try:
        return not evaluate(formula, point, limits, known.numbered_term if known else None)
    except LimitError:
        raise
    except PatlangError:
        return False


def _doubtful_parts(
    formula: f.Formula, cones: Sequence[Cone], limits: Limits, known: KnownSequence | None
) -> Iterator[tuple[Cone, str]]:
    """Parts of the cones, each with why it is in doubt. Outside them the formula is 0.

    The reason is empty if the formula is known not to be 0 at the part's apex.
    """

    def vanishes_at(point: IntegerPoint) -> bool:
        if has_sum:
            meter.spend(_STEPS_PER_PART * size * max(map(abs, point.values())))
        return is_zero_at(formula, point, limits, known)

    meter = _proof_meter(formula, limits)
    size = sum(1 for _ in f.walk(formula))
    has_sum = f.depth_of_sums(formula) > 0
    pending = list(reversed(cones))
    while pending:
        cone = pending.pop()
        counted = cone.counted_part
        if counted is None:
            continue
        meter.spend(_STEPS_PER_PART * size)
        if len(cone.parameters) <= 1:
            cone = counted
        if not cone.parameters:
            if not vanishes_at(cone.apex):
                yield cone, ""
            continue
        try:
            rewriter = SumRewriter(cone, meter, limits, known.rules if known else ())
            if not any(rewriter.read_together([formula])):
                continue
            if len(cone.parameters) > 1 or not vanishes_at(cone.apex):
                yield counted, "the formula could not be shown to obey the derived recurrence"
                continue
            # The symbols may depend on each other, so that the terms cancel after all.
            for point in islice(cone.points(), _points_that_settle(formula, cone, rewriter, meter)):
                if not vanishes_at(point):
                    yield cone.from_point(point), ""
                    break
        except ConeSplit as cut:
            pending += reversed(cut.parts)
        except LimitError:
            raise
        except PatlangError as error:
            yield counted, error.cause


def _proof_meter(formula: f.Formula, limits: Limits) -> AlgebraMeter:
    """The meter for one proof. Telescoping is costly, so a formula with a sum gets more."""
    share = 1 if f.depth_of_sums(formula) else _SHARE
    return AlgebraMeter(limits, "the formula is too large to prove", share)


def _points_that_settle(
    formula: f.Formula, ray: Cone, rewriter: SumRewriter, meter: AlgebraMeter
) -> int:
    """A number k such that the formula is 0 on the whole ray if it is at the first k points.

    Its shifts along the ray lie in a space of finite dimension, so it has a recurrence there.
    """
    (parameter,) = ray.parameters
    place_marker, _, _, n = RECURRENCE_RING.gens()

    def in_n(polynomial: Polynomial) -> Polynomial:
        return polynomial.compose(n, n, n, ctx=RECURRENCE_RING)

    def shifted(steps: int) -> f.Formula:
        moved = {
            name: _shifted_variable(name, steps * slopes(form)[parameter])
            for name, form in ray.forms.items()
        }
        return f.substitute(formula, moved)

    # Take more shifts until they outnumber their monomials.
    shifts = rewriter.read_together([formula])
    while len(basis := list(dict.fromkeys(chain(*shifts)))) >= len(shifts):
        meter.require(len(basis) <= _MAX_DIMENSION)
        shifts = rewriter.read_together(map(shifted, range(len(basis) + 1)))

    def as_vector(terms: HypergeometricSum) -> Quotient:
        vector = Quotient(meter, 0 * n)
        for monomial, (top, bottom) in terms.items():
            place = basis.index(monomial)
            vector += Quotient(meter, in_n(top) * place_marker**place, in_n(bottom))
        return vector

    *earlier, lead = first_linear_relation(map(as_vector, shifts), _MAX_DIMENSION)
    count = len(earlier) + max(0, past_integer_roots(lead))
    meter.spend(count * _STEPS_PER_PART * _POINTS_TRIED)
    return count


def _nonzero_point(
    formula: f.Formula, cone: Cone, cause: str, limits: Limits, known: KnownSequence | None
) -> IntegerPoint:
    """A point of the cone at which the formula is not 0. Without one, give up with `cause`."""
    for point in islice(cone.points(), _POINTS_TRIED):
        if not is_zero_at(formula, point, limits, known):
            return point
    raise NotApplicableError(cause)


def _shifted_variable(name: str, by: int) -> f.Formula:
    return f.plus(f.Variable(name), f.Integer(by))


def _polynomial_in_n(coefficients: Sequence[int]) -> f.Formula:
    """The formula of a polynomial in n, from its coefficients by rising powers."""
    powers = (f.Power(f.Variable("n"), f.Integer(i)) for i in range(len(coefficients)))
    pairs = zip(coefficients, powers, strict=True)
    return f.plus(
        *(f.times(f.Integer(coefficient), power) for coefficient, power in pairs if coefficient)
    )
