"""Integer parameters in patterns and statistics.

A statement with parameters is parsed once to learn their names, and then again for each choice of
their values. The tree of such a later parse has numbers in their places, so no reader of patterns
knows of parameters.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from math import prod

from patlang.notation.parsing import expression as expr
from patlang.support.digits import integer_from_digits, integer_text
from patlang.support.errors import PatlangError, Span

# A letter that is not part of a word such as mod.
_LETTER = r"(?<![a-z])[a-z](?![a-z])"
# Where a token has a number, it may have an amount with parameters instead, such as 2j + 1.
_AMOUNT = re.compile(rf"(?<![a-z])[-+*\s0-9]*(?:{_LETTER}[-+*\s0-9]*)+")
_PRODUCT = r"(?:[0-9]++|[a-z])(?:\s*\*\s*[0-9]++|\s*\*?\s*[a-z])*"
_SUM_OF_PRODUCTS = re.compile(rf"\s*[-+]?\s*{_PRODUCT}(?:\s*[-+]\s*{_PRODUCT})*\s*")
_SUBSCRIPT = re.compile(r"(?<=[A-Z]_)(?:[a-z](?![a-z])|\([^()]*\))")


class Parameters:
    """The values of the parameters in one parse, and what the parse has seen of their letters.

    In the first parse of a statement, `values` is None: any letter may turn out to be a parameter.
    """

    def __init__(self, values: Mapping[str, int] | None) -> None:
        self.is_first_parse = values is None
        self.values = values or {}
        # The letters that stand where only a number can, and those that tie powers.
        self.needed: dict[str, Span] = {}
        self.tied: dict[str, Span] = {}

    def in_token(self, text: str, span: Span) -> str:
        """The token with the value of each amount in it. In a first parse that is 1."""
        return _AMOUNT.sub(lambda amount: integer_text(self._evaluate(amount[0], span)), text)

    def in_subscripts(self, steps: str, span: Span) -> str:
        """The steps with numbers as their lengths, as D_(3) for D_j."""

        def with_value(subscript: re.Match[str]) -> str:
            if subscript[0] in self.values:
                return f"({integer_text(self.values[subscript[0]])})"
            has_amount = subscript[0].startswith("(") and "k" not in subscript[0]
            return self.in_token(subscript[0], span) if has_amount else subscript[0]

        return _SUBSCRIPT.sub(with_value, steps)

    def in_term(self, term: expr.Expression) -> expr.Expression:
        """A term of a sum, in which a parameter may be a coefficient or the whole term."""
        if self.is_first_parse:
            self._note_ties(term)
        if not self.values:
            return term
        items: list[expr.Expression] = [term]
        if isinstance(term, expr.Juxtaposition):
            items = list(term.items)
        sign = 1
        for i, item in enumerate(items):
            is_starred = isinstance(item, expr.Repeated) and _is_times(item.operators)
            factor = item.body if isinstance(item, expr.Repeated) and is_starred else item
            if isinstance(factor, expr.WordNode) and factor.text in self.values:
                number = self.values[factor.text]
                sign *= -1 if number < 0 else 1
                # With a star the digits are a number, and never an order pattern.
                items[i : i + 1] = [_coefficient(abs(number), item.span)]
                if i == len(items) - 1 and not is_starred:
                    items.append(expr.Number("1", item.span))
                    break
            elif not isinstance(factor, expr.Number):
                break
        items[-1] = _with_letters_of_factor(items)
        term = expr.Juxtaposition(tuple(items), term.span) if len(items) > 1 else items[0]
        self._require_none_inside(term)
        return term if sign > 0 else expr.SignedSum((expr.SignedTerm(-1, term),), term.span)

    def _evaluate(self, amount: str, span: Span) -> int:
        """The value of an amount such as `2j + 1`. The first parse only notes its letters."""
        if not _SUM_OF_PRODUCTS.fullmatch(amount):
            raise PatlangError("this is not a whole number", "write one, or as in 2j + 1", span)
        for letter in re.findall("[a-z]", amount):
            if self.is_first_parse:
                self.needed.setdefault(letter, span)
            elif letter not in self.values:
                raise no_value_error(letter, span)
        if self.is_first_parse:
            return 1
        total = 0
        for sign, product in re.findall(rf"([-+]?)\s*({_PRODUCT})", amount):
            factors = (
                self.values[factor] if factor.isalpha() else integer_from_digits(factor)
                for factor in re.findall("[0-9]+|[a-z]", product)
            )
            total += prod(factors, start=-1 if sign == "-" else 1)
        return total

    def _note_ties(self, pattern: expr.Expression) -> None:
        seen = set()
        for part in _parts_of_pattern(pattern):
            for power in part.operators if isinstance(part, expr.Repeated) else ():
                if power.letter and power.letter in seen:
                    self.tied.setdefault(power.letter, pattern.span)
                seen.add(power.letter)

    def _require_none_inside(self, pattern: expr.Expression) -> None:
        for part in _parts_of_pattern(pattern):
            if isinstance(part, expr.WordNode) and part.text in self.values:
                cause = f"{part.text} is a parameter, and a number cannot stand inside a pattern"
                fix = f"write a step as a capital, and a power as U^{part.text}"
                raise PatlangError(cause, fix, part.span)


def no_value_error(letter: str, span: Span) -> PatlangError:
    """The error for a letter that stands where a number must, and is no parameter."""
    fix = f"write a number; or make it a parameter, as in: for 1 <= {letter} <= 4"
    if letter in "nk":
        fix = "write a number, or a parameter with another letter"
    if span.text.startswith("@", span.start):
        fix += "; a height is written as @0, @(>=2), @(even) or @(1 mod 3)"
    return PatlangError(f"{letter} cannot stand for a number here", fix, span)


def constant_value(node: expr.Expression) -> int | None:
    """The integer that an expression such as `2*3 - 1` stands for. None if it is no constant."""
    match expr.strip_parentheses(node):
        case expr.Number(digits):
            return integer_from_digits(digits)
        case expr.SignedSum(terms):
            numbers = [(sign, constant_value(term)) for sign, term in terms]
            if all(number is not None for _, number in numbers):
                return sum(sign * (number or 0) for sign, number in numbers)
        case expr.Juxtaposition((first, *rest), span):
            if isinstance(first, expr.Repeated) and _is_times(first.operators):
                first = first.body
            elif isinstance(rest[0], expr.Number):
                return None
            left = constant_value(first)
            right = constant_value(expr.Juxtaposition(tuple(rest), span) if rest[1:] else rest[0])
            if left is not None and right is not None:
                return left * right
    return None


def _is_times(operators: tuple[expr.Postfix, ...]) -> bool:
    return [operator.symbol.strip() for operator in operators] == ["*"]


def _coefficient(number: int, span: Span) -> expr.Repeated:
    """The tree of `3*`."""
    star = expr.Postfix(0, None, True, "*", span)
    return expr.Repeated(expr.Number(integer_text(number), span), (star,), span)


def _with_letters_of_factor(items: list[expr.Expression]) -> expr.Expression:
    """The last item. If it has the letters of `factor(j, j + 1)`, they are made plain numbers."""
    match items:
        case [*_, expr.WordNode("factor"), expr.Group(letters, span)]:
            return expr.Group(tuple(_as_letter(node, len(letters) == 1) for node in letters), span)
    return items[-1]


def _as_letter(node: expr.Expression, is_alone: bool) -> expr.Expression:
    number = constant_value(node)
    # Alone, two digits would be two letters.
    if isinstance(node, expr.Number) or number is None or number < 0 or (is_alone and number > 9):
        return node
    return expr.Number(integer_text(number), node.span)


def _parts_of_pattern(pattern: expr.Expression) -> Iterator[expr.Expression]:
    """A pattern and its parts. Those of a sum or a list inside it are patterns of their own."""
    queue = [pattern]
    for node in queue:
        yield node
        is_list = isinstance(node, expr.Group) and len(node.items) > 1
        if not is_list and not isinstance(node, expr.SignedSum):
            queue += expr.subexpressions(node)
