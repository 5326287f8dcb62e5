"""A claim about numbers, as a certificate states it: its text, and what it counts."""

from __future__ import annotations

from math import lcm
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.methods import claim as claims
from patlang.methods.series.scaling import SizeScale
from patlang.support.errors import NotApplicableError

NumberBody = (
    claims.SeriesClaim
    | claims.Equidistribution
    | claims.RecurrenceClaim
    | claims.FormulaClaim
    | claims.SequenceRelation
)


class Counted(NamedTuple):
    """A measure whose series a proof needs, spelt as in the claim, with x^`stretch` for x."""

    kind: str
    statistics: tuple[str, ...]
    family: str
    stretch: int = 1


class NumberGoal(NamedTuple):
    """All that the search for a certificate needs of a claim."""

    text: str
    counted: list[Counted]
    # The formula of a `gf` claim, whose square roots the checker needs.
    series_formula: f.Formula | None = None
    # The bounds of a `gf` claim, which restrict its family.
    conditions: tuple[str, ...] = ()
    # Whether the claim is about sequences, for which the checker differentiates.
    needs_derivative: bool = False


def counted_sides(body: NumberBody) -> claims.Sides:
    """The measures, in the order in which the checker meets them. A side counts each once."""
    if isinstance(body, claims.Equidistribution):
        return body.measures
    if not isinstance(body, claims.SequenceRelation):
        return body.sides
    if body.has_moments:
        raise NotApplicableError("the checker does not know means and variances")
    counted = []
    for side in body.sides:
        for measure in {str(term.measure): term.measure for term in side.sequences}.values():
            counted.append(claims.MeasuredSide(measure, side.sized))
        if any(term.measure.family != side.sized.family for term in side.sequences):
            raise NotApplicableError("the checker does not read count(...) in a relation")
    return counted


def number_goal(claim: claims.Claim, body: NumberBody) -> NumberGoal:
    """The goal of a claim. Each named formula is written out in its text."""
    sides = counted_sides(body)
    slopes = [_slope(sized) for _, sized in sides]
    counted = []
    for (measure, sized), slope in zip(sides, slopes, strict=True):
        if measure.kind == "classes":
            raise NotApplicableError("the checker does not count classes")
        statistics = tuple(map(str, measure.statistics))
        counted.append(Counted(measure.kind, statistics, sized.family.name, lcm(*slopes) // slope))

    bounds = tuple(f.spell(bound)[1:-1] for bound in claim.range.bounds)
    text = _body_text(body) + (" for " + ", ".join(bounds) if bounds else "")
    if isinstance(body, claims.SeriesClaim):
        return NumberGoal(
            text, counted, body.formula, tuple(map(_as_condition, claim.range.bounds))
        )
    return NumberGoal(text, counted, needs_derivative=not isinstance(body, claims.Equidistribution))


def _slope(sized: claims.SizedFamily) -> int:
    """The a of a size an + b."""
    if sized.size is None:
        return 1
    if f.variables(sized.size) == {"n"}:
        scale = SizeScale.of(sized.size, sized.family.limits)
        if scale.d == 1:
            return scale.a
    raise NotApplicableError(f"the size {f.spell(sized.size)} is not like 2*n + 1")


def _as_condition(bound: f.Bracket) -> str:
    """A bound as a comparison of statistics. Digits before a * are never a pattern."""

    def side(formula: f.Formula) -> str:
        if isinstance(formula, f.Integer):
            return f"{formula.value}*1"
        if isinstance(formula, f.Variable):
            return formula.name
        raise NotApplicableError(f"the bound {f.spell(bound)[1:-1]} is not like n >= 1")

    return f"{side(bound.left)} {bound.relation} {side(bound.right)}"


def _body_text(body: NumberBody) -> str:
    match body:
        case claims.SeriesClaim():
            return _series_text(body)
        case claims.RecurrenceClaim(measure, _, left, right):
            equation = f"{f.spell(left)} = {f.spell(right)}"
            return f"{measure} satisfies {equation} on {_sized_text(body.sized)}"
        case claims.FormulaClaim(measure, _, formula, names):
            if names:
                raise NotApplicableError(f"the formula depends on {names[0]} as well as on n")
            return f"{measure} = {f.spell(formula)} on {_sized_text(body.sized)}"
        case claims.SequenceRelation(sides):
            return " = ".join(map(_relation_side_text, sides))
        case claims.Equidistribution():
            return _equidistribution_text(body.measures)


def _sized_text(sized: claims.SizedFamily) -> str:
    return sized.family.name + (f" size {f.spell(sized.size)}" if sized.size else "")


def _series_text(body: claims.SeriesClaim) -> str:
    if body.size is not None:
        raise NotApplicableError("the checker does not read `size` in a generating function")
    measure = body.measure
    is_joint = measure.kind == "distribution" and measure.statistics
    subject = ", ".join(map(str, measure.statistics)) if is_joint else str(measure)
    match body.formula:
        case formula if not body.implicit:
            statement = f"= {f.spell(formula)}"
        case f.Addition([(1, left), (-1, right)]):
            statement = f"satisfies {f.spell(left)} = {f.spell(right)}"
        case formula:
            statement = f"satisfies {f.spell(formula)} = 0"
    return f"gf({subject}) {statement} on {measure.family.name}"


def _equidistribution_text(sides: claims.Sides) -> str:
    families = [_sized_text(sized) for _, sized in sides]
    if not sides[0].measure.statistics:
        return "equinumerous " + " and ".join(families)
    if len(set(families)) == 1:
        return " ~ ".join(str(measure) for measure, _ in sides) + f" on {families[0]}"
    pairs = zip(sides, families, strict=True)
    return " ~ ".join(f"{side.measure} on {family}" for side, family in pairs)


def _relation_side_text(side: claims.RelationSide) -> str:
    """The sequences, then the free part, then the family if the side counts anything."""
    terms: list[tuple[int, f.Formula]] = []
    for coefficient, measure in side.sequences:
        sign = 1
        if isinstance(coefficient, f.Addition) and len(coefficient.terms) == 1:
            ((sign, coefficient),) = coefficient.terms
        name = f.Variable(str(measure))
        terms.append((sign, name if coefficient == f.Integer(1) else f.times(coefficient, name)))
    text = f.spell(f.Addition((*terms, *side.free_part.terms)))
    if not side.sequences:
        return text
    family = _sized_text(side.sized)
    runs_on = " where " in family and side.sized.size is None
    return f"{text} on ({family})" if runs_on else f"{text} on {family}"
