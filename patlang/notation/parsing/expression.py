"""The tree of a statistic or a pattern as written, before names and steps are told apart."""

from __future__ import annotations

from typing import NamedTuple

from patlang.support.errors import Span


class Word(NamedTuple):
    text: str
    span: Span


class Number(NamedTuple):
    digits: str
    span: Span


class StepSet(NamedTuple):
    letters: str
    negated: bool
    span: Span


class Anchor(NamedTuple):
    at_end: bool
    span: Span


class Height(NamedTuple):
    """`relation` is a comparison, or "mod" with the residue in `value`."""

    relation: str
    value: int
    modulus: int
    span: Span


class Look(NamedTuple):
    behind: bool
    negated: bool
    body: Expression
    span: Span


class Group(NamedTuple):
    """Parentheses. Several items make a joint statistic."""

    items: tuple[Expression, ...]
    span: Span


class Postfix(NamedTuple):
    """A repetition. `high` is None when there is no upper bound. A tied power has a `letter`.

    With a `modulus`, as in `{1 mod 3}`, `low` is the residue of the number of copies.
    """

    low: int
    high: int | None
    maximal: bool
    symbol: str
    span: Span
    letter: str = ""
    modulus: int = 0


class Repeated(NamedTuple):
    body: Expression
    operators: tuple[Postfix, ...]
    span: Span


class Chain(NamedTuple):
    items: tuple[Expression, ...]
    span: Span


class Choice(NamedTuple):
    options: tuple[Expression, ...]
    span: Span


class Sum(NamedTuple):
    """Each term with its sign."""

    terms: tuple[tuple[int, Expression], ...]
    span: Span


Expression = (
    Word | Number | StepSet | Anchor | Height | Look | Group | Repeated | Chain | Choice | Sum
)


def parts(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Look() | Repeated():
            return (node.body,)
        case Group() | Chain():
            return node.items
        case Choice():
            return node.options
        case Sum():
            return tuple(term for _, term in node.terms)
    return ()


def ungrouped(node: Expression) -> Expression:
    while isinstance(node, Group) and len(node.items) == 1:
        node = node.items[0]
    return node
