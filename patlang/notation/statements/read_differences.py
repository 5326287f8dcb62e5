"""The restriction `where differences(height at DU) >= 1`."""

from __future__ import annotations

from patlang.notation.parsing import expression as expr
from patlang.notation.parsing import trees
from patlang.notation.terms.read_calls import is_differences, split_aggregate
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import WordFactorCount
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, shorten


def read_differences(node: trees.Restriction, reader: StatisticReader) -> Term | None:
    """The number of failures of such a restriction. None if the restriction is of another kind."""
    if node.right is None or not is_differences(node.left, reader.scope):
        return None
    from patlang.objects.statistics.differences import Differences

    _, parentheses = expr.subexpressions(node.left)
    items = expr.subexpressions(parentheses)
    argument = split_aggregate(items[0]) if len(items) == 1 else None
    family = reader.family
    measure = "letter" if family.of_words else "height"
    example = "differences(letter after D)" if family.of_words else "differences(height at DU)"
    if argument is None or argument.place.text not in ("at", "after"):
        cause = "differences goes over the occurrences of a pattern"
        raise PatlangError(cause, f"write it as {example}", node.left.span)
    if argument.measure.text != measure:
        cause = f"on {family}, differences are those of the {measure}"
        raise PatlangError(cause, f"write it as {example}", argument.measure.span)
    statistic = reader.read_standalone(argument.pattern)
    match statistic.flat:
        case ((1, FactorCount() | WordFactorCount() | OrderPatternCount() as pattern),):
            test = HeightTest(node.relation, _read_bound(node.right, reader))
            return Differences(pattern, argument.place.text == "after", test)
    cause = f"{shorten(str(statistic))} is not a pattern, so it has no occurrences to go over"
    raise PatlangError(cause, f"give one pattern, as in {example}", argument.pattern.span)


def _read_bound(node: expr.Expression, reader: StatisticReader) -> int:
    """The number that the differences are compared with. Here 12 is never a pattern."""
    match expr.strip_parentheses(node):
        case expr.Number(digits):
            bound = integer_from_digits(digits)
        case expr.SignedSum(((-1, expr.Number(digits)),)):
            bound = -integer_from_digits(digits)
        case _:
            statistic = reader.read_linear(node)
            if not statistic.is_constant:
                fix = "write one, as in differences(...) >= 1"
                raise PatlangError("differences are compared with a number", fix, node.span)
            bound = sum(coefficient for coefficient, _ in statistic.flat)
    cause = "differences are compared with too large a number"
    reader.scope.limits.require("repetition", abs(bound), cause, node.span)
    return bound
