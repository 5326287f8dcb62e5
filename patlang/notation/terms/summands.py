"""What a statistic is made of as it is written, before any family gives its digits a meaning."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from patlang.notation.parsing import expression as e
from patlang.notation.scope import Let, Scope
from patlang.notation.terms.read_numbers import order_pattern


class Summand(NamedTuple):
    """`scope` is that in which it was written."""

    node: e.Expression
    scope: Scope

    @property
    def is_digits(self) -> bool:
        return isinstance(self.node, e.Number) or bool(order_pattern(self.node, on_words=True))


def summands(node: e.Expression, scope: Scope) -> list[Summand]:
    """The terms of sums and the factors of products, without their coefficients.

    A `let` is opened, once, unless it has a second definition for words.
    """
    opened: set[int] = set()

    def found(node: e.Expression, scope: Scope) -> Iterator[Summand]:
        node = e.ungrouped(node)
        match node:
            case e.Sum() if not order_pattern(node, on_words=True):
                inner = e.parts(node)
            case e.Chain((first, second, *rest)) if is_coefficient(first):
                inner = (e.Chain((second, *rest), node.span) if rest else second,)
            case e.Chain((e.Word("product"), e.Group(factors))) if len(factors) > 1:
                inner = factors
            case e.Word(text) if let := _single_let(text, scope):
                inner = () if id(let) in opened else (let.value,)
                opened.add(id(let))
                scope = let.scope
            case _:
                yield Summand(node, scope)
                return
        for part in inner:
            yield from found(part, scope)

    return list(found(node, scope))


def is_coefficient(node: e.Expression) -> bool:
    """Whether it is one when it stands in front of something."""
    match node:
        case e.Repeated(e.Number(), (operator,)):
            return operator.symbol.strip() == "*"
    return isinstance(node, e.Number)


def _single_let(name: str, scope: Scope) -> Let | None:
    entry = scope.statistic(name, on_words=False)
    if isinstance(entry, Let) and entry is scope.statistic(name, on_words=True):
        return entry
    return None
