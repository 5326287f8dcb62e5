"""`sum`, `max`, `min` and `product`. They are no keywords, but known by the shape of a call."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from patlang.notation.parsing import expression as expr
from patlang.notation.scope import MAP, STATISTIC, Scope
from patlang.objects.statistics.aggregates import (
    MEASURES,
    LetterAggregate,
    PathAggregate,
    PathExtreme,
    WordAggregate,
)
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.products import ProductTerm
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import WordFactorCount
from patlang.support.errors import PatlangError, did_you_mean, shorten

_CALLS = ("sum", "max", "min", "product")
_PLACES = ("at", "after")


class _AggregateArgument(NamedTuple):
    """The `height at UD` of `sum(height at UD)`, before its words are checked."""

    measure: expr.WordNode
    place: expr.WordNode
    pattern: expr.Expression


def read_call(
    node: expr.Expression,
    scope: Scope,
    on_words: bool,
    read: Callable[[expr.Expression], LinearStatistic],
) -> Term | None:
    """The statistic that a call such as `max(height at UD)` stands for. `read` reads its parts.

    None if the node is no such call, or has a meaning by the user's own definitions.
    """
    if is_differences(node, scope):
        fix = (
            "compare it with a number in a family, as in dyck where differences(height at DU) >= 1"
        )
        raise PatlangError("differences(...) is not one number", fix, node.span)
    match node:
        case expr.Juxtaposition((expr.WordNode(function) as name, expr.Group() as group)) if (
            function in _CALLS
        ):
            is_defined = bool(scope.find(STATISTIC, function))
        case _:
            return None
    if scope.find(MAP, function):
        return None
    if function == "product" and len(group.items) > 1:
        product = ProductTerm(tuple(map(read, group.items)))
        scope.limits.require("repetition", product.size, "the product is too long", node.span)
        return product
    match group.items:
        case (expr.WordNode("letter"),) if on_words and function != "product":
            return LetterAggregate(function)
    argument = split_aggregate(group.items[0]) if len(group.items) == 1 else None
    if argument and argument.place.text not in _PLACES:
        argument = None
    if is_defined and (argument is None or scope.find(STATISTIC, argument.place.text)):
        return None
    if function == "product":
        raise PatlangError("a product needs two statistics", "write product(UD, DU)", node.span)
    if argument is None:
        if on_words:
            fix = f"write {function}(letter), or {function}(position at 21)"
        else:
            fix = (
                f"write {function}(height at UD), with height, position or length, and one pattern"
            )
        raise PatlangError(f"{function} goes over the occurrences of a pattern", fix, node.span)
    return _read_aggregate(name, *argument, read(argument.pattern))


def is_differences(node: expr.Expression, scope: Scope) -> bool:
    """Whether the node is `differences(...)`, and the user has not defined that word."""
    match node:
        case expr.Juxtaposition((expr.WordNode("differences" as name), expr.Group())):
            return not (scope.find(STATISTIC, name) or scope.find(MAP, name))
    return False


def _read_aggregate(
    name: expr.WordNode,
    measure: expr.WordNode,
    place: expr.WordNode,
    node: expr.Expression,
    statistic: LinearStatistic,
) -> Term:
    """The sum, maximum or minimum of a measure over the occurrences of a pattern.

    `node` is the pattern as written, and `statistic` is what it was read as.
    """
    if measure.text not in MEASURES:
        fix = did_you_mean(measure.text, MEASURES) or "write height, position or length"
        raise PatlangError(f"an occurrence has no {shorten(measure.text)}", fix, measure.span)
    words = name.text, measure.text, place.text
    match statistic.flat:
        case ((1, FactorCount()),) if measure.text == "letter":
            raise PatlangError(
                "an occurrence in a path has no letter", "write height", measure.span
            )
        case ((1, FactorCount() as factors),):
            if name.text == "sum":
                return PathAggregate(*words, factors)
            return PathExtreme(*words, factors)
        case ((1, OrderPatternCount() | WordFactorCount() as subwords),) if (
            measure.text != "height"
        ):
            return WordAggregate(*words, subwords)
        case ((1, OrderPatternCount() | WordFactorCount()),):
            fix = "write letter, position or length; or sum(letter) for all the letters"
            raise PatlangError("an occurrence in a word has no height", fix, measure.span)
    cause = f"{shorten(str(statistic))} is not a pattern, so it has no occurrences to go over"
    raise PatlangError(
        cause, f"give one pattern, as in {name.text}({measure.text} at UD|DU)", node.span
    )


def split_aggregate(node: expr.Expression) -> _AggregateArgument | None:
    """The first two words of an expression, and the rest of it. None if it does not start so.

    The parser knows no such words, so in `height at UD|DU` they are part of the first option.
    """
    match node:
        case expr.Juxtaposition((expr.WordNode() as measure, expr.WordNode() as place, *rest)) if (
            rest
        ):
            span = rest[0].span.to(rest[-1].span)
            pattern = rest[0] if len(rest) == 1 else expr.Juxtaposition(tuple(rest), span)
            return _AggregateArgument(measure, place, pattern)
        case expr.ChoiceNode((first, *options)) if head := split_aggregate(first):
            span = head.pattern.span.to(node.span)
            return head._replace(pattern=expr.ChoiceNode((head.pattern, *options), span))
        case expr.SignedSum(((1, first), *terms)) if head := split_aggregate(first):
            span = head.pattern.span.to(node.span)
            return head._replace(
                pattern=expr.SignedSum((expr.SignedTerm(1, head.pattern), *terms), span)
            )
    return None
