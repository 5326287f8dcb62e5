"""Parsing patterns and statistics (`grammars/statistic.lark`)."""

from __future__ import annotations

import re

from lark import Token

from patlang.notation.parsing import expression as e
from patlang.notation.parsing.dots import note_dots_among, note_dots_within
from patlang.notation.parsing.parser import Builder
from patlang.support.digits import integer
from patlang.support.errors import PatlangError, Span
from patlang.support.limits import Limits
from patlang.support.spelling import plain


def parse_statistic(text: str, limits: Limits) -> e.Expression:
    builder = StatisticBuilder(plain(Span(text, 0, len(text))), limits)
    tree: e.Expression = builder.parse("statistic", "sum")
    return tree


def parse_statistics(text: str, limits: Limits) -> tuple[e.Expression, ...]:
    """Several, separated by commas."""
    builder = StatisticBuilder(plain(Span(text, 0, len(text))), limits)
    group: e.Group = builder.parse("statistic", "sums")
    return group.items


class StatisticBuilder(Builder):
    def sum(self, span: Span, *children: Token | e.Expression) -> e.Expression:
        terms = []
        sign = 1
        for child in children:
            if isinstance(child, Token):
                sign = -1 if child == "-" else 1
            else:
                terms.append((sign, child))
        note_dots_among([term for _, term in terms], " + ")
        return terms[0][1] if len(children) == 1 else e.Sum(tuple(terms), span)

    def either(self, span: Span, *options: e.Expression) -> e.Choice:
        note_dots_among(options, "|")
        return e.Choice(options, span)

    def sequence(self, span: Span, *items: e.Expression) -> e.Chain:
        note_dots_within(items)
        return e.Chain(items, span)

    def item(self, span: Span, body: e.Expression, *operators: Token) -> e.Repeated:
        self.limits.require("nesting", len(operators), "repetitions are stacked too high", span)
        return e.Repeated(body, tuple(map(self._postfix, operators)), span)

    def word(self, span: Span, token: Token) -> e.Word:
        return e.Word(str(token), span)

    def number(self, span: Span, token: Token) -> e.Number:
        return e.Number(str(token), span)

    def any_step(self, span: Span, token: Token) -> e.StepSet:
        return e.StepSet("", True, span)

    def step_set(self, span: Span, token: Token) -> e.StepSet:
        return e.StepSet(re.sub("[][^, ]", "", token), token[1] == "^", span)

    def anchor(self, span: Span, token: Token) -> e.Anchor:
        return e.Anchor(token == "$", span)

    def look(self, span: Span, kind: Token, body: e.Expression, close: Token) -> e.Look:
        return e.Look("<" in kind, "!" in kind, body, span)

    def group(self, span: Span, *children: Token | e.Expression) -> e.Group:
        items = tuple(child for child in children if not isinstance(child, Token))
        note_dots_among(items, ", ")
        return e.Group(items, span)

    sums = group

    def height(self, span: Span, token: Token) -> e.Height:
        test = token[1:].strip().strip("()").strip()
        if match := re.fullmatch(r"([<>!]=|[<>=]|)\s*(-?[0-9]+)", test):
            return e.Height(match[1] or "=", self._bounded(match[2], span), 1, span)
        if congruence := self._congruence(test, span):
            return e.Height("mod", *congruence, span)
        fix = "write it as @0, @(>=2), @(even), @(odd) or @(1 mod 3)"
        raise PatlangError("this is not a test of the height", fix, span)

    def _postfix(self, token: Token) -> e.Postfix:
        span = self.span(token)
        symbol = str(token)
        if symbol == "?":
            return e.Postfix(0, 1, False, symbol, span)
        if self.spelt.text[(token.start_pos or 0) - 1].isspace() and symbol == "*":
            symbol = " *"
        maximal = not symbol.endswith("?")
        if token.type.endswith("TIED"):
            letter = "".join(filter(str.isalpha, symbol))
            return e.Postfix(1, None, maximal and symbol[0] != "^", symbol, span, letter)
        if token.type.endswith("RESIDUE"):
            return self._residue(symbol, span)
        if "+" in symbol or "*" in symbol:
            return e.Postfix(int("+" in symbol), None, maximal, symbol, span)
        first, comma, second = (part.strip() for part in symbol.strip("^{}?").partition(","))
        low = self._bounded(first or "0", span)
        high = (self._bounded(second, span) if second else None) if comma else low
        if high is not None and high < low:
            raise PatlangError("these bounds are the wrong way round", f"{{{high},{low}}}", span)
        return e.Postfix(low, high, maximal and not token.type.endswith("POWER"), symbol, span)

    def _residue(self, symbol: str, span: Span) -> e.Postfix:
        inside = symbol.strip("^{}?").strip()
        if symbol.startswith("^"):
            fix = f"write {{{inside}}} for a maximal run, or {{{inside}}}? for plain repetition"
            raise PatlangError(f"^{{{inside}}} can be read in two ways", fix, span)
        if not (congruence := self._congruence(inside, span)):
            raise PatlangError("a modulus is at least 1", "write it as {1 mod 3}, or {3}", span)
        residue, modulus = congruence
        return e.Postfix(residue, None, not symbol.endswith("?"), symbol, span, modulus=modulus)

    def _congruence(self, text: str, span: Span) -> tuple[int, int] | None:
        """The least residue and the modulus, if the text is odd, even, or the like of 1 mod 3."""
        text = {"even": "0 mod 2", "odd": "1 mod 2"}.get(text, text)
        match = re.fullmatch(r"(-?[0-9]+)\s*mod\s*([0-9]+)", text)
        if match and (modulus := self._bounded(match[2], span)):
            return self._bounded(match[1], span) % modulus, modulus
        return None

    def _bounded(self, digits: str, span: Span) -> int:
        size = integer(digits.lstrip("-"))
        self.limits.require("repetition", size, "this number is too large for a pattern", span)
        return -size if digits.startswith("-") else size
