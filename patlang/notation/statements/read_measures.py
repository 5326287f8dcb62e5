"""From the tree of a claim about one measure to its value, and its canonical spelling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.edges import edges
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.phrase import Phrase, joined
from patlang.methods import claim as c
from patlang.notation.parsing import trees as s
from patlang.notation.parsing.expression import Chain, Expression, Group, Word
from patlang.notation.scope import FORMULA, MAP, STATISTIC, Scope
from patlang.notation.statements.read_formulas import read_formula
from patlang.notation.statements.read_values import NamedMeasure, read_count
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.kind import Size
from patlang.objects.statistics.statistic import Linear, N
from patlang.support.errors import PatlangError, Span, warn
from patlang.support.limits import Limits

Node = s.SeriesClaim | s.SequenceClaim | s.EquationClaim
# So many sizes in a row show how a bound behaves, even one with a floor of a third or a quarter.
_PERIOD = 12


def of_series(node: Node) -> bool:
    return node.of_series if isinstance(node, s.EquationClaim) else isinstance(node, s.SeriesClaim)


def read_numbers_claim(
    node: Node, sized: c.Sized, bounds: Sequence[s.Bound], scope: Scope
) -> tuple[c.Body, Phrase]:
    single = isinstance(node, s.SequenceClaim) and len(node.values) == 1
    formulas = []
    if isinstance(node, s.SequenceClaim) and single:
        formulas = [s.PlacedFormula(f.minus(own.left, own.right), own.span) for own in bounds]
        formulas += node.values
    measure, names, title = _measure(node.measure, sized, scope, formulas)
    note_own_n(measure.statistics, sized)
    own = measure.variables if of_series(node) else ("n", "k")[: 1 + sized.family.has_k]
    body: c.Body
    match node:
        case s.SeriesClaim(_, formula):
            body = c.SeriesClaim(measure, None, read_formula(*formula, scope, own))
            text = Phrase(" = ", formula.formula)
        case s.SequenceClaim(_, values):
            read = [read_formula(*value, scope, own + names if single else ()) for value in values]
            body = c.TermsClaim(measure, sized.size, tuple(read))
            body = c.FormulaClaim(measure, sized.size, read[0], names) if single else body
            text = Phrase(" = ", joined(", ", (value.formula for value in values)))
        case s.EquationClaim(_, _, left, right):
            right = right or s.PlacedFormula(f.Integer(0), left.span)
            body = _equation(measure, sized, node.of_series, (left, right), own, scope)
            text = Phrase(" satisfies ", left.formula, " = ", right.formula)
    if isinstance(body, c.SeriesClaim):
        _note_hidden_formulas(body, scope)
    return body, Phrase(f"gf({title})" if of_series(node) else title, text, " on ", sized.phrase)


def _note_hidden_formulas(body: c.SeriesClaim, scope: Scope) -> None:
    """A formula may be named u, which in a series also marks the second statistic."""
    for mark in body.measure.variables:
        if mark in f.variables(body.formula) and scope.find(FORMULA, mark):
            fix = "give the formula another name"
            warn(f"{mark} is read as a variable of the series, and not as the formula: {fix}")


def _equation(
    measure: c.Measure,
    sized: c.Sized,
    series: bool,
    sides: tuple[s.PlacedFormula, s.PlacedFormula],
    own: tuple[str, ...],
    scope: Scope,
) -> c.Body:
    unknown, span = f.SERIES if series else f"{f.TERM}()", sides[0].span.to(sides[1].span)
    left, right = (read_formula(*side, scope, (*own, unknown)) for side in sides)
    both = f.minus(left, right)
    if series:
        if unknown not in f.variables(both):
            raise PatlangError("the equation has no G", "write G for the series", span)
        return c.SeriesClaim(measure, None, both, implicit=True)
    calls = indices(both)
    if not calls or any(len(own) > 1 for own in calls):
        fix = "write the terms as a(n), a(n - 1); for an equation of the series, put gf(...) first"
        raise PatlangError("this is not a recurrence", fix, span)
    return c.RecurrenceClaim(measure, sized.size, left, right)


def indices(formula: f.Formula) -> list[tuple[f.Formula, ...]]:
    calls = (part for part in f.walk(formula) if isinstance(part, f.Call))
    return [call.arguments for call in calls if call.function == f.TERM]


def implied_start(
    body: c.RecurrenceClaim, bounds: Sequence[f.Bracket], limits: Limits
) -> list[f.Bracket]:
    """Unless the range has a lower bound on n, a recurrence starts when no index is negative.

    A bracket that speaks of an earlier size, as [n = 0] does, makes it start there.
    """
    start, both = 0, f.minus(body.left, body.right)
    for (index,) in indices(both):
        with suppress(PatlangError):
            first, second = (evaluate(index, {"n": n}, limits) for n in (0, 1))
            start = max(start, -(first // (second - first))) if second > first else start
    on_n = c.Range(tuple(own for own in bounds if f.variables(own) == {"n"}), limits)
    if not on_n.admits(Size(0)) or any(_may_bound_below(own, limits) for own in bounds):
        return []
    start = min([start, *_singled_out(both, start, limits)])
    return [f.Bracket(f.Variable("n"), ">=", f.Integer(start))] if start else []


def _may_bound_below(bound: f.Bracket, limits: Limits) -> bool:
    """Whether it fixes n, or a larger n may meet it more easily."""
    if bound.relation in ("=", "!="):
        return bound.relation == "=" and f.variables(bound) == {"n"}
    sides = (bound.left, bound.right) if ">" in bound.relation else (bound.right, bound.left)
    with suppress(PatlangError):
        margins = [evaluate(f.minus(*sides), {"n": n, "k": 1}, limits) for n in range(_PERIOD + 1)]
        return any(earlier < later for earlier, later in pairwise(margins))
    return True


def _singled_out(formula: f.Formula, start: int, limits: Limits) -> Iterator[int]:
    """For each bracket in n that holds before `start` and then stops, where it first holds."""
    for part in f.walk(formula):
        if isinstance(part, f.Bracket) and f.variables(part) == {"n"}:
            with suppress(PatlangError):
                later = range(start + _PERIOD, start + 2 * _PERIOD)
                if not any(evaluate(part, {"n": n}, limits) for n in later):
                    early = (n for n in {0, *edges(part, "n", {}, limits)} if 0 <= n < start)
                    yield from (n for n in early if evaluate(part, {"n": n}, limits))


def _measure(
    node: s.Measure, sized: c.Sized, scope: Scope, formulas: Sequence[s.PlacedFormula]
) -> NamedMeasure:
    family, reader = sized.family, StatisticReader(scope, sized.family)
    if node.statistic is None:
        return read_count(node, sized, scope, formulas)
    if node.kind != "distribution":
        measure = c.Measure(node.kind, (reader.whole(node.statistic),), family)
        return NamedMeasure(require_patterns(measure, node.statistic.span), (), str(measure))
    if len(read := reader.joint(node.statistic)) > len(c.MARKS):
        cause = f"a generating function marks at most four statistics, by {', '.join(c.MARKS)}"
        raise PatlangError(cause, "leave some out", node.statistic.span)
    return NamedMeasure(c.Measure(node.kind, read, family), (), ", ".join(map(str, read)))


def named_measure(node: Expression, scope: Scope) -> tuple[str, Expression]:
    """The kind and the statistic of `classes(P)` and its like, given in place of a statistic."""
    match node:
        case Chain((Word("popularity" | "avoidance" | "classes" as kind), Group() as inner)):
            if not (scope.find(STATISTIC, kind) or scope.find(MAP, kind)):
                return kind, inner
    return "distribution", node


def require_patterns(measure: c.Measure, span: Span | None = None) -> c.Measure:
    terms = measure.statistics[0].flat if measure.kind == "classes" else ()
    if any(list(term.patterns()) != [term] for _, term in terms):
        cause = f"{measure.statistics[0]} is not a pattern, so it occurs at no places"
        raise PatlangError(cause, "give a pattern, as in classes(DUU)", span)
    return measure


def note_own_n(statistics: Sequence[Linear], sized: c.Sized) -> None:
    if sized.size and any(term == N for own in statistics for _, term in own.terms):
        cause = f"the n in {c.spell_joint(tuple(statistics))} is the size of the object"
        warn(f"{cause}, {f.spell(sized.size)}: to say so, name the statistic with let")
