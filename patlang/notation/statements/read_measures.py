"""From the tree of a claim about one measure to its value, and its canonical spelling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.breakpoints import find_breakpoints
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.phrase import Phrase, join_phrases
from patlang.methods import claim as claims
from patlang.notation.parsing import trees
from patlang.notation.parsing.expression import Expression, Group, Juxtaposition, WordNode
from patlang.notation.scope import FORMULA, MAP, STATISTIC, Scope
from patlang.notation.statements.read_counts import NamedMeasure, read_count, size_variables
from patlang.notation.statements.read_formulas import (
    read_formula,
    read_real_formula,
    read_series_formulas,
)
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.kind import Size
from patlang.objects.statistics.statistic import LinearStatistic, N
from patlang.support.errors import PatlangError, Span, warn
from patlang.support.limits import Limits

_MeasureClaim = (
    trees.AsymptoticClaimNode
    | trees.SeriesClaimNode
    | trees.SequenceClaimNode
    | trees.EquationClaimNode
)
# So many sizes in a row show how a bound behaves, even one with a floor of a third or a quarter.
_PERIOD = 12


def read_measure_claim(
    node: _MeasureClaim, sized: claims.SizedFamily, bounds: Sequence[trees.BoundNode], scope: Scope
) -> tuple[claims.ClaimBody, Phrase]:
    """The body of a claim about a sequence or a generating function, and its spelling."""
    is_asymptotic = isinstance(node, trees.AsymptoticClaimNode)
    if node.measure.kind in claims.MOMENTS and node.measure.statistic and not is_asymptotic:
        cause = f"a {node.measure.kind} cannot stand in this kind of claim"
        fix = f"give its formula, as in {node.measure.kind}(UD) = ...; or use popularity"
        raise PatlangError(cause, fix, node.measure.statistic.span)
    # Only a closed formula and its range can speak of the p of count(UD = p).
    may_use_values = []
    if isinstance(node, trees.SequenceClaimNode) and len(node.terms) == 1:
        for bound in bounds:
            may_use_values.append(
                trees.PlacedFormula(formulas.minus(bound.left, bound.right), bound.span)
            )
        may_use_values += node.terms
    measure, value_names, title = read_measure(node.measure, sized, scope, may_use_values)
    note_n_of_object(measure.statistics, sized)
    if trees.is_about_series(node):
        variables = measure.variables
        title = f"gf({title})"
    else:
        variables = size_variables(sized.family.has_k)
    body: claims.ClaimBody
    match node:
        case trees.SeriesClaimNode(_, formula):
            (closed_form,) = read_series_formulas([formula], scope, variables)
            body = claims.SeriesClaim(measure, sized.size, closed_form)
            text = Phrase(" = ", formula.formula)
        case trees.AsymptoticClaimNode(_, formula):
            leading_term = read_real_formula(*formula, scope, variables)
            body = claims.AsymptoticClaim(measure, sized.size, leading_term)
            text = Phrase(" ~ ", formula.formula)
        case trees.SequenceClaimNode(_, terms):
            if len(terms) == 1:
                closed_form = read_formula(*terms[0], scope, variables + value_names)
                body = claims.FormulaClaim(measure, sized.size, closed_form, value_names)
            else:
                numbers = tuple(read_formula(*term, scope, ()) for term in terms)
                body = claims.TermsClaim(measure, sized.size, numbers)
            text = Phrase(" = ", join_phrases(", ", (term.formula for term in terms)))
        case trees.EquationClaimNode(_, is_of_series, left, right):
            if right is None:
                right = trees.PlacedFormula(formulas.Integer(0), left.span)
            if is_of_series:
                difference = _read_equation(node, (left, right), variables, scope)
                body = claims.SeriesClaim(measure, sized.size, difference, implicit=True)
            else:
                recurrence = _read_recurrence((left, right), variables, scope)
                body = claims.RecurrenceClaim(measure, sized.size, *recurrence)
            text = Phrase(" satisfies ", left.formula, " = ", right.formula)
    if isinstance(body, claims.SeriesClaim):
        _note_hidden_formulas(body, scope)
    return body, Phrase(title, text, " on ", sized.phrase)


def _note_hidden_formulas(body: claims.SeriesClaim, scope: Scope) -> None:
    """Warn of a formula that is hidden by a variable of the series, such as one named u."""
    for mark in body.measure.variables:
        if mark in formulas.variables(body.formula) and scope.find(FORMULA, mark):
            fix = "give the formula another name"
            warn(f"{mark} is read as a variable of the series, and not as the formula: {fix}")


def _read_equation(
    node: trees.EquationClaimNode,
    sides: tuple[trees.PlacedFormula, trees.PlacedFormula],
    variables: tuple[str, ...],
    scope: Scope,
) -> formulas.Formula:
    """The left side less the right, with G for the series, whatever letter it was written with."""
    left, right = read_series_formulas(sides, scope, (*variables, node.unknown), node.written_at)
    difference = formulas.minus(left, right)
    if node.unknown not in formulas.variables(difference):
        span = sides[0].span.to(sides[1].span)
        raise PatlangError("the equation has no G", "write G for the series", span)
    return formulas.substitute(difference, {node.unknown: formulas.Variable(formulas.SERIES)})


def _read_recurrence(
    sides: tuple[trees.PlacedFormula, trees.PlacedFormula], variables: tuple[str, ...], scope: Scope
) -> tuple[formulas.Formula, formulas.Formula]:
    """The two sides of a recurrence in the terms a(n)."""
    left, right = (read_formula(*side, scope, (*variables, f"{formulas.TERM}()")) for side in sides)
    calls = _term_indices(formulas.minus(left, right))
    if not calls or any(len(arguments) > 1 for arguments in calls):
        fix = "write the terms as a(n), a(n - 1); for an equation of the series, put gf(...) first"
        raise PatlangError("this is not a recurrence", fix, sides[0].span.to(sides[1].span))
    return left, right


def _term_indices(formula: formulas.Formula) -> list[tuple[formulas.Formula, ...]]:
    """The arguments of each a(...) in a recurrence."""
    calls = (part for part in formulas.walk(formula) if isinstance(part, formulas.Call))
    return [call.arguments for call in calls if call.function == formulas.TERM]


def implied_start(
    body: claims.RecurrenceClaim, bounds: Sequence[formulas.Bracket], limits: Limits
) -> list[formulas.Bracket]:
    """The bound `n >= start` that a recurrence has without saying so, in a list; or no bound.

    Unless the range has a lower bound on n, a recurrence starts when no index is negative.

    A bracket that speaks of an earlier size, as [n = 0] does, makes it start there.
    """
    start = 0
    difference = formulas.minus(body.left, body.right)
    for (index,) in _term_indices(difference):
        with suppress(PatlangError):
            at_0, at_1 = (evaluate(index, {"n": n}, limits) for n in (0, 1))
            slope = at_1 - at_0
            if slope > 0:
                start = max(start, -(at_0 // slope))
    on_n = claims.SizeRange(
        tuple(bound for bound in bounds if formulas.variables(bound) == {"n"}), limits
    )
    if not on_n.admits(Size(0)) or any(_may_bound_below(bound, limits) for bound in bounds):
        return []
    start = min([start, *_sizes_singled_out(difference, start, limits)])
    return (
        [formulas.Bracket(formulas.Variable("n"), ">=", formulas.Integer(start))] if start else []
    )


def _may_bound_below(bound: formulas.Bracket, limits: Limits) -> bool:
    """Whether the bound fixes n, or a larger n may meet it more easily."""
    if bound.relation in ("=", "!="):
        return bound.relation == "=" and formulas.variables(bound) == {"n"}
    sides = (bound.left, bound.right) if ">" in bound.relation else (bound.right, bound.left)
    with suppress(PatlangError):
        margins = [
            evaluate(formulas.minus(*sides), {"n": n, "k": 1}, limits) for n in range(_PERIOD + 1)
        ]
        return any(earlier < later for earlier, later in pairwise(margins))
    return True


def _sizes_singled_out(formula: formulas.Formula, start: int, limits: Limits) -> Iterator[int]:
    """For each bracket in n that holds before `start` and then stops, where it first holds."""
    for part in formulas.walk(formula):
        if isinstance(part, formulas.Bracket) and formulas.variables(part) == {"n"}:
            with suppress(PatlangError):
                later = range(start + _PERIOD, start + 2 * _PERIOD)
                if not any(evaluate(part, {"n": n}, limits) for n in later):
                    early = (
                        n for n in {0, *find_breakpoints(part, "n", {}, limits)} if 0 <= n < start
                    )
                    yield from (n for n in early if evaluate(part, {"n": n}, limits))


def read_measure(
    node: trees.MeasureNode,
    sized: claims.SizedFamily,
    scope: Scope,
    may_use_values: Sequence[trees.PlacedFormula],
) -> NamedMeasure:
    """What a claim counts. `may_use_values` is passed on for `count(...)`."""
    family = sized.family
    reader = StatisticReader(scope, family)
    if node.statistic is None:
        return read_count(node, sized, scope, may_use_values)
    if node.kind != "distribution":
        measure = claims.Measure(node.kind, (reader.read_standalone(node.statistic),), family)
        return NamedMeasure(require_patterns(measure, node.statistic.span), (), str(measure))
    statistics = reader.read_joint(node.statistic)
    if len(statistics) > len(claims.STATISTIC_VARIABLES):
        variables = ", ".join(claims.STATISTIC_VARIABLES)
        cause = f"a generating function marks at most four statistics, by {variables}"
        raise PatlangError(cause, "leave some out", node.statistic.span)
    return NamedMeasure(
        claims.Measure(node.kind, statistics, family), (), ", ".join(map(str, statistics))
    )


def named_measure(node: Expression, scope: Scope) -> tuple[str, Expression]:
    """The kind and the statistic of `classes(P)` and its like, given in place of a statistic."""
    match node:
        case Juxtaposition(
            (WordNode("popularity" | "avoidance" | "classes" as kind), Group() as inner)
        ):
            if not (scope.find(STATISTIC, kind) or scope.find(MAP, kind)):
                return kind, inner
    return "distribution", node


def require_patterns(measure: claims.Measure, span: Span | None = None) -> claims.Measure:
    """The measure as it is. It is refused if it is `classes` of something other than patterns."""
    terms = measure.statistics[0].flat if measure.kind == "classes" else ()
    if any(list(term.patterns()) != [term] for _, term in terms):
        cause = f"{measure.statistics[0]} is not a pattern, so it occurs at no places"
        raise PatlangError(cause, "give a pattern, as in classes(DUU)", span)
    return measure


def note_n_of_object(statistics: Sequence[LinearStatistic], sized: claims.SizedFamily) -> None:
    """Warn of an n in a statistic on a family with `size`: it is not the n of the claim."""
    if sized.size and any(term == N for statistic in statistics for _, term in statistic.terms):
        cause = f"the n in {claims.spell_joint(tuple(statistics))} is the size of the object"
        warn(f"{cause}, {formulas.spell(sized.size)}: to say so, name the statistic with let")
