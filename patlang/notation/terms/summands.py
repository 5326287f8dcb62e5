"""What a statistic is made of as it is written, before any family gives its digits a meaning."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from patlang.notation.parsing import expression as expr
from patlang.notation.scope import Let, Scope
from patlang.notation.terms.read_numbers import order_pattern


class Summand(NamedTuple):
    """One term of a statistic as written, with the scope in which it was written."""

    node: expr.Expression
    scope: Scope

    @property
    def is_digits(self) -> bool:
        """Whether it is a number, or an order pattern with dashes."""
        return isinstance(self.node, expr.Number) or bool(order_pattern(self.node, on_words=True))


def summands(node: expr.Expression, scope: Scope) -> list[Summand]:
    """The terms of sums and the factors of products, without their coefficients.

    A `let` is opened, once, unless it has a second definition for words.
    """
    opened: set[int] = set()

    def collect(node: expr.Expression, scope: Scope) -> Iterator[Summand]:
        node = expr.strip_parentheses(node)
        match node:
            case expr.SignedSum() if not order_pattern(node, on_words=True):
                inner = expr.subexpressions(node)
            case expr.Juxtaposition((first, second, *rest)) if is_coefficient(first):
                inner = (expr.Juxtaposition((second, *rest), node.span) if rest else second,)
            case expr.Juxtaposition((expr.WordNode("product"), expr.Group(factors))) if (
                len(factors) > 1
            ):
                inner = factors
            case expr.WordNode(text) if let := _single_let(text, scope):
                inner = () if id(let) in opened else (let.expression,)
                opened.add(id(let))
                scope = let.scope
            case _:
                yield Summand(node, scope)
                return
        for part in inner:
            yield from collect(part, scope)

    return list(collect(node, scope))


def is_coefficient(node: expr.Expression) -> bool:
    """Whether the node is a coefficient when it stands in front of something: `2` or `2*`."""
    match node:
        case expr.Repeated(expr.Number(), (operator,)):
            return operator.symbol.strip() == "*"
    return isinstance(node, expr.Number)


def _single_let(name: str, scope: Scope) -> Let | None:
    """The `let` of this name, if the same one holds on paths and on words."""
    definition = scope.find_statistic(name, on_words=False)
    if isinstance(definition, Let) and definition is scope.find_statistic(name, on_words=True):
        return definition
    return None
