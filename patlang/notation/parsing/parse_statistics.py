"""Parsing patterns and statistics (`grammars/statistic.lark`)."""

from __future__ import annotations

import re

from lark import Token

from patlang.notation.parsing import expression as expr
from patlang.notation.parsing.dots import note_dots_among, note_dots_within
from patlang.notation.parsing.parameters import Parameters
from patlang.notation.parsing.parser import TreeBuilder, start_of_token
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, Span
from patlang.support.limits import Limits
from patlang.support.spelling import plain_spelling

# What follows the ^ of a power with parameters may be a pattern too, as (a) and (a b+) are.
_GROUP_OF_NAMES = re.compile(r"\((\s*[a-z][0-9]*[+*]*)+\s*\)")


def parse_statistic(text: str, limits: Limits) -> expr.Expression:
    """The tree of one statistic or pattern."""
    builder = StatisticBuilder(plain_spelling(Span(text, 0, len(text))), limits)
    tree: expr.Expression = builder.parse("statistic", "sum")
    return tree


def parse_statistics(text: str, limits: Limits) -> tuple[expr.Expression, ...]:
    """The trees of several statistics, which are separated by commas."""
    builder = StatisticBuilder(plain_spelling(Span(text, 0, len(text))), limits)
    group: expr.Group = builder.parse("statistic", "sums")
    return group.items


class StatisticBuilder(TreeBuilder):
    """Builds expressions. A method named after a rule of `statistic.lark` builds its tree."""

    # Only a whole statement can have parameters, and its parser sets them.
    bindings = Parameters({})

    def tokens(self, token: Token) -> list[Token]:
        """The ^ of `@0^(a)` is the start of the path, unless a is a parameter."""
        may_be_group = token.type.endswith("BY_PARAMETER") and _GROUP_OF_NAMES.fullmatch(token, 1)
        if may_be_group and self.bindings.values.keys().isdisjoint(token):
            return [start_of_token(token, token.type.replace("BY_PARAMETER", "START"), 1)]
        return [token]

    def sum(self, span: Span, *children: Token | expr.Expression) -> expr.Expression:
        terms = []
        sign = 1
        for child in children:
            if isinstance(child, Token):
                sign = -1 if child == "-" else 1
            else:
                terms.append(expr.SignedTerm(sign, self.bindings.in_term(child)))
        note_dots_among([term.node for term in terms], " + ")
        return terms[0].node if len(children) == 1 else expr.SignedSum(tuple(terms), span)

    def either(self, span: Span, *options: expr.Expression) -> expr.ChoiceNode:
        note_dots_among(options, "|")
        return expr.ChoiceNode(options, span)

    def sequence(self, span: Span, *parts: expr.Expression) -> expr.Juxtaposition:
        note_dots_within(parts)
        return expr.Juxtaposition(parts, span)

    def repeated(self, span: Span, body: expr.Expression, *operators: Token) -> expr.Repeated:
        self.limits.require("nesting", len(operators), "repetitions are stacked too high", span)
        return expr.Repeated(body, tuple(map(self._postfix, operators)), span)

    def word(self, span: Span, token: Token) -> expr.WordNode:
        return expr.WordNode(self.bindings.in_subscripts(str(token), span), span)

    def number(self, span: Span, token: Token) -> expr.Number:
        return expr.Number(str(token), span)

    def any_step(self, span: Span, token: Token) -> expr.StepSet:
        return expr.StepSet("", negated=True, span=span)

    def step_set(self, span: Span, token: Token) -> expr.StepSet:
        steps = self.bindings.in_subscripts(token, span)
        return expr.StepSet(re.sub("[][^, ]", "", steps), token[1] == "^", span)

    def anchor(self, span: Span, token: Token) -> expr.AnchorNode:
        return expr.AnchorNode(token == "$", span)

    def relations(self, span: Span, token: Token) -> expr.Relations:
        return expr.Relations(tuple(re.findall("[<>!=]+", token)), span)

    def look(self, span: Span, kind: Token, body: expr.Expression, close: Token) -> expr.LookNode:
        return expr.LookNode("<" in kind, "!" in kind, body, span)

    def group(self, span: Span, *children: Token | expr.Expression) -> expr.Group:
        members = tuple(child for child in children if not isinstance(child, Token))
        note_dots_among(members, ", ")
        return expr.Group(members, span)

    sums = group

    def height(self, span: Span, token: Token) -> expr.HeightNode:
        test = self.bindings.in_token(token[1:], span).strip().strip("()").strip()
        if match := re.fullmatch(r"([<>!]=|[<>=]|)\s*(-?[0-9]+)", test):
            relation, digits = match.groups()
            return expr.HeightNode(relation or "=", self._limited_integer(digits, span), 1, span)
        if congruence := self._congruence(test, span):
            return expr.HeightNode("mod", *congruence, span)
        fix = "write it as @0, @(>=2), @(even), @(odd) or @(1 mod 3)"
        raise PatlangError("this is not a test of the height", fix, span)

    def _postfix(self, token: Token) -> expr.Postfix:
        """The repetition that an operator such as `+`, `{2,4}`, `^3` or `^m` stands for."""
        span = self.span(token)
        token = self._with_numbers(token)
        symbol = str(token)
        if symbol == "?":
            return expr.Postfix(0, 1, False, symbol, span)
        if self.spelt.text[(token.start_pos or 0) - 1].isspace() and symbol == "*":
            # After a space the star is a multiplication, which only a coefficient may have.
            symbol = " *"
        maximal = not symbol.endswith("?")
        if token.type.endswith("TIED"):
            letter = "".join(filter(str.isalpha, symbol))
            return expr.Postfix(1, None, maximal and symbol[0] != "^", symbol, span, letter)
        if token.type.endswith("RESIDUE"):
            return self._residue_postfix(symbol, span)
        if "+" in symbol or "*" in symbol:
            return expr.Postfix(1 if "+" in symbol else 0, None, maximal, symbol, span)
        first, comma, second = (part.strip() for part in symbol.strip("^{}?").partition(","))
        low = self._limited_integer(first or "0", span)
        high: int | None = low
        if comma:
            high = self._limited_integer(second, span) if second else None
        if high is not None and high < low:
            raise PatlangError("these bounds are the wrong way round", f"{{{high},{low}}}", span)
        return expr.Postfix(low, high, maximal and not token.type.endswith("POWER"), symbol, span)

    def _with_numbers(self, token: Token) -> Token:
        """The token of a repetition, or the one that it stands for if it has parameters."""
        is_parameter = token.type.endswith("TIED") and token.strip("^{ }?") in self.bindings.values
        if not is_parameter and not token.type.endswith("BY_PARAMETER"):
            return token
        span = self.span(token)
        symbol = self.bindings.in_token(token, span)
        if self.bindings.is_first_parse:
            return token.update("POWER", "^1")
        if power := re.fullmatch(r"\^[({]?([0-9]+)[)}]?", symbol):
            return token.update("POWER", f"^{power[1]}")
        if re.fullmatch(r"\^?\{\s*-?[0-9]+\s*mod\s*[0-9]+\s*\}\??", symbol):
            return token.update("RESIDUE", symbol)
        if re.fullmatch(r"(\{[0-9]+|\^?\{(?=.*[0-9])[0-9 ]*,[0-9 ]*)\}\??", symbol):
            return token.update("BOUNDS", symbol)
        fix = "a power is at least 0, and is written as U^j, U^(j + 1), U{j} or U{j,}"
        raise PatlangError(f"{symbol} is not a repetition", fix, span)

    def _residue_postfix(self, symbol: str, span: Span) -> expr.Postfix:
        """The repetition `{odd}`, `{even}` or the like of `{1 mod 3}`."""
        inside = symbol.strip("^{}?").strip()
        if symbol.startswith("^"):
            fix = f"write {{{inside}}} for a maximal run, or {{{inside}}}? for plain repetition"
            raise PatlangError(f"^{{{inside}}} can be read in two ways", fix, span)
        congruence = self._congruence(inside, span)
        if not congruence:
            raise PatlangError("a modulus is at least 1", "write it as {1 mod 3}, or {3}", span)
        residue, modulus = congruence
        return expr.Postfix(residue, None, not symbol.endswith("?"), symbol, span, modulus=modulus)

    def _congruence(self, text: str, span: Span) -> tuple[int, int] | None:
        """The least residue and the modulus, if the text is odd, even, or the like of 1 mod 3."""
        text = {"even": "0 mod 2", "odd": "1 mod 2"}.get(text, text)
        match = re.fullmatch(r"(-?[0-9]+)\s*mod\s*([0-9]+)", text)
        if not match:
            return None
        residue_digits, modulus_digits = match.groups()
        modulus = self._limited_integer(modulus_digits, span)
        if modulus == 0:
            return None
        return self._limited_integer(residue_digits, span) % modulus, modulus

    def _limited_integer(self, digits: str, span: Span) -> int:
        """The number that the digits spell. It must be within the limit `repetition`."""
        size = integer_from_digits(digits.lstrip("-"))
        self.limits.require("repetition", size, "this number is too large for a pattern", span)
        return -size if digits.startswith("-") else size
