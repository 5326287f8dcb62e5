"""Where a formula in one or two variables is 0, and so from where on it obeys a recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial
from patlang.algebra.equations.quotients import Quotient, relation
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.cones import Cone, Cut, slopes
from patlang.algebra.formulas.edges import edges
from patlang.algebra.formulas.evaluate import evaluate, guarded
from patlang.algebra.formulas.hypergeometric import Rewriter
from patlang.algebra.sequences.recurrence import RING, Recurrence, past_roots
from patlang.support.errors import LimitError, NotApplicableError, PatlangError
from patlang.support.limits import Limits

# One proof about a formula may take one part in so many of the limit, since a claim needs several.
_SHARE = 3
Point = Mapping[str, int]
# So many points of a cone are tried for one at which a formula is not 0.
_TRIES = 64
# Up to this n, cutting a cone at an edge of the formula is cheaper than to start past it.
_EARLY = 8
# The most terms that the shifts of a formula may have between them.
_DIMENSION = 24
# What evaluating one part of a formula costs, in the steps of an `AlgebraMeter`.
_PART = 150


class Known(NamedTuple):
    """The sequence that a formula calls a."""

    rule: Recurrence
    term: Callable[[int], int]


class Horizon(NamedTuple):
    """If `obeyed`, the formula obeys the recurrence from `n` on. If not, it fails just before."""

    n: int
    obeyed: bool


def horizon(rule: Recurrence, formula: f.Formula, mark: str | None, limits: Limits) -> Horizon:
    """The powers of the recurrence's t are the values of the variable `mark`: all the integers."""
    terms = []
    for back, table in enumerate(rule.coefficients):
        for power, row in enumerate(table):
            if any(row):
                shifts = {"n": back, mark or "": power}
                moved = {v: _shifted(v, -by) for v, by in shifts.items() if by}
                terms.append(f.times(_polynomial(row), f.substitute(formula, moved)))
    # What happens at finitely many n is left to the caller, who compares those rows anyway.
    late = [n + rule.order for n in edges(formula, "n", {}, limits) if n > _EARLY]
    residue, stop = f.plus(*terms), max([rule.start, *late])
    halves = [{mark: (0, 1)}, {mark: (-1, -1)}] if mark else [{}]
    cones = [replace(Cone.of(n=(rule.start, 1), **half), least=stop) for half in halves]
    for cone, cause in _doubts(residue, cones, limits, None):
        if not cone.forms["n"].is_constant():
            return Horizon(_witness(residue, cone, cause, limits, None)["n"] + 1, False)
        stop = max(stop, cone.apex["n"] + 1)
    return Horizon(stop, True)


def nonzero_points(
    formula: f.Formula, cones: Sequence[Cone], limits: Limits, known: Known | None = None
) -> Iterator[Point]:
    """Points where `formula` is not 0 or has no value. If there is none, that is a proof.

    On a ray, the first such point is among them.
    """
    for cone, cause in _doubts(formula, cones, limits, known):
        yield _witness(formula, cone, cause, limits, known)


def lacks_value(formula: f.Formula, cones: Sequence[Cone], limits: Limits) -> Point | None:
    """A point at which `formula` has no value, though its guarded form is not 0 there."""
    meter, left = (
        AlgebraMeter(limits, "the formula is too large to prove", _SHARE),
        list(cones)[::-1],
    )
    lenient = guarded(formula)
    size, gap = sum(1 for _ in f.walk(lenient)), f.minus(formula, lenient)
    while left:
        meter.spend(_PART * size)
        try:
            rewriter = Rewriter(cone := left.pop(), meter, limits, None)
            if rewriter.read(lenient):
                rewriter.read(formula)
        except Cut as cut:
            left += cut.parts[::-1]
        except LimitError:
            raise
        except PatlangError as error:
            for point in islice(cone.points(), _TRIES):
                if not is_zero(lenient, point, limits) and not is_zero(gap, point, limits):
                    return point
            if cone.parameters:
                raise NotApplicableError(error.cause) from None
    return None


def is_zero(formula: f.Formula, point: Point, limits: Limits, known: Known | None = None) -> bool:
    """False if it has no value."""
    try:
        return not evaluate(formula, point, limits, known and known.term)
    except LimitError:
        raise
    except PatlangError:
        return False


def _doubts(
    formula: f.Formula, cones: Sequence[Cone], limits: Limits, known: Known | None
) -> Iterator[tuple[Cone, str]]:
    """Parts of the cones, each with why it is in doubt. Outside them the formula is 0."""
    meter, left = (
        AlgebraMeter(limits, "the formula is too large to prove", _SHARE),
        list(cones)[::-1],
    )
    size = sum(1 for _ in f.walk(formula))
    while left:
        if (late := (cone := left.pop()).late) is None:
            continue
        meter.spend(_PART * size)
        if not (cone := cone if len(cone.parameters) > 1 else late).parameters:
            if not is_zero(formula, cone.apex, limits, known):
                yield cone, ""
            continue
        try:
            rewriter = Rewriter(cone, meter, limits, known and known.rule)
            if not rewriter.read(formula):
                continue
            if len(cone.parameters) > 1 or not is_zero(formula, cone.apex, limits, known):
                yield late, "the formula could not be shown to obey the derived recurrence"
                continue
            # The symbols may depend on each other, so that the terms cancel after all.
            settling = islice(cone.points(), _settling(formula, cone, rewriter, meter))
            if wrong := next((p for p in settling if not is_zero(formula, p, limits, known)), None):
                yield cone.from_point(wrong), ""
        except Cut as cut:
            left += cut.parts[::-1]
        except LimitError:
            raise
        except PatlangError as error:
            yield late, error.cause


def _settling(formula: f.Formula, ray: Cone, rewriter: Rewriter, meter: AlgebraMeter) -> int:
    """If the formula is 0 at so many first points of the ray, it is 0 at all.

    Its shifts along the ray lie in a space of finite dimension, so it has a recurrence there.
    """
    (v,) = ray.parameters
    basis: dict[object, int] = {}
    unit, _, _, n = RING.gens()

    def lifted(polynomial: Polynomial) -> Polynomial:
        return polynomial.compose(n, n, ctx=RING)

    def shifts() -> Iterator[Quotient]:
        for shift in range(_DIMENSION + 1):
            moved = {x: _shifted(x, shift * slopes(form)[v]) for x, form in ray.forms.items()}
            vector = Quotient(meter, 0 * n)
            for monomial, (top, bottom) in rewriter.read(f.substitute(formula, moved)).items():
                place = basis.setdefault(monomial, len(basis))
                meter.require(place < _DIMENSION)
                vector += Quotient(meter, lifted(top) * unit**place, lifted(bottom))
            yield vector

    *earlier, lead = relation(shifts(), _DIMENSION)
    count = len(earlier) + max(0, past_roots(lead))
    meter.spend(count * _PART * _TRIES)
    return count


def _witness(
    formula: f.Formula, cone: Cone, cause: str, limits: Limits, known: Known | None
) -> Point:
    for point in islice(cone.points(), _TRIES):
        if not is_zero(formula, point, limits, known):
            return point
    raise NotApplicableError(cause)


def _shifted(name: str, by: int) -> f.Formula:
    return f.plus(f.Variable(name), f.Integer(by))


def _polynomial(coefficients: Sequence[int]) -> f.Formula:
    powers = (f.Power(f.Variable("n"), f.Integer(i)) for i in range(len(coefficients)))
    pairs = zip(coefficients, powers, strict=True)
    return f.plus(*(f.times(f.Integer(c), power) for c, power in pairs if c))
