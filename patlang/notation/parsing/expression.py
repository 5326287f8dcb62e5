"""The tree of a statistic or a pattern as written, before names and steps are told apart."""

from __future__ import annotations

from typing import NamedTuple

from patlang.support.errors import Span


class WordNode(NamedTuple):
    """A name, or a row of steps such as `UUD`."""

    text: str
    span: Span


class Number(NamedTuple):
    """Digits: a constant, a coefficient or an order pattern."""

    digits: str
    span: Span


class StepSet(NamedTuple):
    """A choice of steps, such as `[UF]` or `[^U]`. A dot is the negated set of no letters."""

    letters: str
    negated: bool
    span: Span


class AnchorNode(NamedTuple):
    """The start `^` or the end `$` of the path."""

    at_end: bool
    span: Span


class HeightNode(NamedTuple):
    """A test of the height, such as `@0`, `@(>=2)` or `@(1 mod 3)`.

    `relation` is a comparison, or "mod" with the residue in `value`.
    """

    relation: str
    value: int
    modulus: int
    span: Span


class Relations(NamedTuple):
    """Relations between the neighbouring letters of a word, such as `(>=, <)`."""

    signs: tuple[str, ...]
    span: Span

    def __str__(self) -> str:
        return f"({', '.join(self.signs)})"


class LookNode(NamedTuple):
    """A lookahead or a lookbehind, such as `(?=U)` or `(?<!D)`."""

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
    """An expression with the repetitions that follow it, as in `(UD)+`."""

    body: Expression
    operators: tuple[Postfix, ...]
    span: Span


class Juxtaposition(NamedTuple):
    """Expressions side by side: a concatenation, a coefficient and its term, or a call."""

    items: tuple[Expression, ...]
    span: Span


class ChoiceNode(NamedTuple):
    """Alternatives, as in `UD|DU`."""

    options: tuple[Expression, ...]
    span: Span


class SignedTerm(NamedTuple):
    """A term of a sum, with its sign, which is 1 or -1."""

    sign: int
    node: Expression


class SignedSum(NamedTuple):
    """Terms that are added or subtracted. The order pattern `3-2-1` is parsed as one too."""

    terms: tuple[SignedTerm, ...]
    span: Span


Expression = (
    WordNode
    | Number
    | StepSet
    | AnchorNode
    | HeightNode
    | Relations
    | LookNode
    | Group
    | Repeated
    | Juxtaposition
    | ChoiceNode
    | SignedSum
)


def subexpressions(node: Expression) -> tuple[Expression, ...]:
    """The expressions that stand directly inside a node."""
    match node:
        case LookNode() | Repeated():
            return (node.body,)
        case Group() | Juxtaposition():
            return node.items
        case ChoiceNode():
            return node.options
        case SignedSum():
            return tuple(term for _, term in node.terms)
    return ()


def strip_parentheses(node: Expression) -> Expression:
    """The expression without the parentheses around the whole of it."""
    while isinstance(node, Group) and len(node.items) == 1:
        node = node.items[0]
    return node


def text_of_span(span: Span) -> str:
    """What the user typed at this place."""
    return span.text[span.start : span.end]
