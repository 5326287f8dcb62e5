"""Parsing definitions, claims and formulas (`grammars/statement.lark`, `formula.lark`)."""

from __future__ import annotations

import re
from itertools import chain, islice
from typing import Any

from lark import Token

from patlang.algebra.formulas import formula as f
from patlang.notation.parsing import trees as s
from patlang.notation.parsing.dots import note_dots_among
from patlang.notation.parsing.expression import Expression, Group, Word
from patlang.notation.parsing.parse_formulas import (
    FormulaBuilder,
    Meanings,
    Piece,
    at_another_argument,
    bare,
)
from patlang.support.digits import integer
from patlang.support.errors import PatlangError, Span
from patlang.support.limits import Limits
from patlang.support.spelling import (
    LABEL,
    Spelling,
    note_lost_marks,
    plain,
    require_one_equation_a_line,
)

# To parse one symbol takes so many units of the limit `algebra`.
_UNITS_PER_SYMBOL = 2
_Claim = tuple[s.Body, s.Family | None, tuple[s.Bound, ...]]
_Tail = tuple[s.Family | None, tuple[s.Bound, ...]]
_CLAIM = rf"(?:{LABEL})?\s*(?:refute\s+)?"
_OF_SERIES = rf"(?s){_CLAIM}gf\b.*?\)\s*satisfies\b"
_SERIES = r"G(?:\s*\^\s*(?:\d+|\{\d+\}))?\s*"
# They include x or z, and none stands twice.
_TWICE = r"[^)]*?(?:[xz][^)]*[xz]|(?P<twice>[t-y])[^)]*(?P=twice))"
_VARIABLES = rf"\((?=[t-z,\s]{{1,99}}\))(?=[^)]*[xz])(?!{_TWICE})\s*[t-z](?:\s*,\s*[t-z])*\s*\)"


def defined(source: Span) -> tuple[str, str] | None:
    """The name that a statement defines, and which of the `Meanings` it gives it."""
    found = re.match(r"\s*(formula|let|map)\s+(\w+)\s*(\(?)", source.text)
    return found and (found[2], "function" if found[3] else found[1])


def parse_statement(source: Span, limits: Limits, meanings: Meanings) -> s.Statement:
    _require_readable(source, limits)
    require_one_equation_a_line(source)
    note_lost_marks(source)
    spelt = _bare_list(plain(source))
    if "satisfies" in spelt.text and (head := re.match(_OF_SERIES, spelt.text)):
        spelt = _bare_series(spelt, head.end())
    if re.match(r"\s*map\b", spelt.text) and "->" in spelt.text.partition("\n")[0]:
        header = spelt.text.partition("->")[0]
        if spelt.text.count("->") == 1 and ":" in header:
            fix = "put a rule such as 'U a D b -> U b D a' on each indented line below it"
            raise PatlangError("this map has no rules", fix, spelt.span(0, len(header)))
        spelt = spelt.edit(r"(?<!;)(\n)(?=[^\S\n]*[^\s-][^\n]*->)", ";")
    tree: s.Statement = _Builder(spelt, limits, meanings).parse("statement", "statement")
    return tree


def _bare_series(spelt: Spelling, start: int) -> Spelling:
    """G(x, t) and G^2(x, t) are the series, and G(1 + x) a product. Nothing can be put for x."""
    named = re.compile(f"{_SERIES}({_VARIABLES})").search(spelt.text, start)
    for found in re.compile(rf"{_SERIES}(?=\()").finditer(spelt.text, start):
        rest = spelt.text[found.end() : found.end() + 1000]
        same = named and "".join(rest.split()).startswith("".join(named[1].split()))
        if not same and (named or re.match(r"\([^()]*,", rest)):
            raise at_another_argument(spelt.span(found.start(), found.end() + 1))
    return spelt.edit(f"{_SERIES}({_VARIABLES})", " ")


def _require_readable(source: Span, limits: Limits) -> None:
    """The plain terms of a list are read all at once, and cost less than other symbols."""
    if len(source.text) > (most := limits.algebra // _UNITS_PER_SYMBOL):
        symbols = rf"\A{LABEL}|#.*|\b(?:[0-9]++\s*+,\s*+){{4}}|[0-9]{{1,50}}|[^\W\d]{{1,8}}|\S"
        if next(islice(re.finditer(symbols, source.text), most, None), None):
            raise limits.exceeded("algebra", "the statement is too long", source._replace(end=1))


def parse_family(text: str, limits: Limits) -> s.Family:
    tree: s.Family = _Builder(plain(Span(text, 0, len(text))), limits).parse("statement", "sized")
    return tree


def parse_count(text: str, limits: Limits) -> s.Measure | None:
    """`count`, or `count(UD = 3)`. None if the text is something else."""
    spelt = plain(Span(text, 0, len(text)))
    if not re.match(r"\s*count\s*(\(|$)", spelt.text):
        return None
    tree: s.Measure = _Builder(spelt, limits).parse("statement", "measure")
    return tree


def parse_maps(text: str, limits: Limits) -> s.Side:
    """A map's name, or a composition such as `reverse(deutsch)`."""
    tree: s.Side = _Builder(plain(Span(text, 0, len(text))), limits).parse("statement", "side")
    return tree


def _bare_list(spelt: Spelling) -> Spelling:
    """A list of terms without the brackets around it, and without a comma or a stop after it."""
    if not re.match(rf"{_CLAIM}(count|popularity|avoidance|classes)\b", spelt.text):
        return spelt
    end = r"(?=\s*(?:(?:on|for)\b|\Z))"
    spelt = spelt.edit(rf"=\s*([\[({{])[-\d\s]+,[-\d\s,.]*([\])}}]){end}", " ", " ")
    return spelt.edit(rf"\d\s*([,.]){end}", " ").edit(rf"\d()\s*\.\.\.{end}", ",")


class _Builder(FormulaBuilder):
    def tokens(self, token: Token) -> list[Token]:
        text, start = self.spelt.text, token.start_pos or 0
        if token == "classes" and re.compile(rf"{_CLAIM}(gf\s*\(\s*)?").fullmatch(text, 0, start):
            taken = any(kind in self.meanings(token) for kind in ("let", "map"))
            if not taken and text[token.end_pos :].lstrip().startswith("("):
                return [token.update("CLASSES")]
        if token.type == "SATISFIES":
            self.in_equation = bool(re.match(rf"{_CLAIM}gf\b", text))
            self.in_recurrence = not self.in_equation
        return super().tokens(token)

    # Families

    def family(
        self,
        span: Span,
        heights: Token | None,
        name: Token,
        arguments: tuple[s.Argument, ...] | None,
        *clauses: tuple[s.Restriction, ...],
    ) -> s.Family:
        marked = Word(heights.split()[2], self.span(heights)) if heights else None
        return s.Family(self._word(name), arguments, sum(clauses, ()), None, span, marked)

    def enclosed_family(
        self,
        span: Span,
        heights: Token | None,
        inner: s.Family,
        *clauses: tuple[s.Restriction, ...],
    ) -> s.Family:
        marked = Word(heights.split()[2], self.span(heights)) if heights else None
        return s.Family(inner.name, None, sum(clauses, ()), None, span, marked, inner)

    def arguments(self, span: Span, *items: Any) -> tuple[Any, ...]:
        return items

    side = parameters = arguments

    def where(self, span: Span, *conditions: s.Restriction) -> tuple[s.Restriction, ...]:
        note_dots_among([condition.left for condition in conditions], " and ")
        return conditions

    def argument(self, span: Span, first: Piece, second: Piece | None) -> s.Argument:
        key, value = (None, first) if second is None else (bare(first), second)
        return s.Argument(key, bare(value), span)

    def avoiding(self, span: Span, *patterns: Expression) -> tuple[s.Restriction, ...]:
        note_dots_among(patterns, ", ")
        return tuple(s.Restriction(pattern, "avoiding", None) for pattern in patterns)

    def condition(
        self, span: Span, left: Expression, relation: Token | None, right: Expression | None
    ) -> s.Restriction:
        return s.Restriction(left, str(relation or "holds"), right)

    def sized(self, span: Span, family: s.Family, size: s.PlacedFormula | None) -> s.Family:
        return family._replace(size=size)

    # Definitions

    def let_definition(
        self, span: Span, name: Token, words: Token | None, value: Expression
    ) -> s.LetDefinition:
        return s.LetDefinition(self._word(name), value, bool(words))

    def formula_definition(
        self, span: Span, name: Token, parameters: tuple[Token, ...] | None, value: s.PlacedFormula
    ) -> s.FormulaDefinition:
        words = tuple(map(self._word, parameters or ()))
        return s.FormulaDefinition(self._word(name), words, value)

    def family_definition(self, span: Span, name: Token, value: s.Family) -> s.FamilyDefinition:
        return s.FamilyDefinition(self._word(name), value)

    def map_definition(
        self, span: Span, name: Token, source: s.Family, target: s.Family, *lines: list[s.Rule]
    ) -> s.MapDefinition:
        return s.MapDefinition(self._word(name), source, target, tuple(chain.from_iterable(lines)))

    def line(self, span: Span, *children: Any) -> list[s.Rule]:
        rules = [own for own in children if isinstance(own, s.Rule)]
        return [own._replace(listed=len(rules) > 1 or bool(children[-1])) for own in rules]

    def guarded(self, span: Span, rule: s.Rule, *given: s.Guard | Expression) -> list[s.Rule]:
        """In `a avoids UU, DD` the second pattern is a guard like the first."""
        guards: list[s.Guard] = []
        for own in given:
            guards.append(own if isinstance(own, s.Guard) else guards[-1]._replace(value=own))
        return [rule._replace(span=span, guards=tuple(guards))]

    def guard(self, span: Span, name: Token, relation: Token, value: Expression) -> s.Guard:
        return s.Guard(self._word(name), str(relation), value)

    def one_more(self, span: Span, value: Expression) -> Expression:
        return value

    def rule(self, span: Span, left: s.Side, right: s.Side) -> s.Rule:
        return s.Rule(left, right, span)

    def symbol(self, span: Span, word: Token, power: Token | None) -> s.Symbol:
        return s.Symbol(self._word(word), self._postfix(power).low if power else 1)

    def application(
        self, span: Span, name: Token, open_: Token, argument: s.Side, close: Token
    ) -> s.Application:
        return s.Application(self._word(name), argument)

    # Claims

    def assertion(
        self, span: Span, label: Token | None, refute: Token | None, claim: _Claim
    ) -> s.Assertion:
        return s.Assertion(label[1:-1].strip() if label else None, bool(refute), *claim, span)

    def identity(self, span: Span, *children: Any) -> _Claim:
        family, bounds = children[-1]
        note_dots_among(children[:-1], " = ")
        return s.Identity(children[:-1]), family, bounds

    def involution(self, span: Span, maps: s.Side, tail: _Tail) -> _Claim:
        return s.Involution(maps), *tail

    def equidistribution(self, span: Span, *children: Any) -> _Claim:
        note_dots_among([statistic for statistic, _ in children[:-1]], " ~ ")
        return s.Equidistribution(children[:-1]), children[-2][1], children[-1] or ()

    distributed = value = arguments

    def function(self, span: Span, *what: Any) -> list[s.Measure]:
        if isinstance(what[0], s.Measure):
            return [what[0]]
        return [s.Measure("distribution", what[0] if len(what) == 1 else Group(what, span))]

    def series(
        self, span: Span, function: list[s.Measure], formula: s.PlacedFormula, tail: _Tail
    ) -> _Claim:
        return s.SeriesClaim(function[0], formula), *tail

    def equation(self, span: Span, what: s.Measure | list[s.Measure], *rest: Any) -> _Claim:
        left, right, (family, bounds) = rest
        measure = what[0] if isinstance(what, list) else what
        return s.EquationClaim(measure, isinstance(what, list), left, right), family, bounds

    def sequence_claim(self, span: Span, measure: s.Measure, *children: Any) -> _Claim:
        plain_terms, *values, dots, (family, bounds) = children
        numbers = (f.Integer(integer(own)) for own in re.findall("[0-9]+", plain_terms or ""))
        values[:0] = (s.PlacedFormula(number, span) for number in numbers)
        if dots and len(values) == 1:
            fix = "give a second term, or remove the dots for a formula"
            raise PatlangError("a list needs at least two terms", fix, self.span(dots))
        return s.SequenceClaim(measure, tuple(values)), family, bounds

    def correspondence(
        self,
        span: Span,
        kind: Token,
        maps: s.Side | None,
        source: s.Family,
        target: s.Family,
        bounds: tuple[s.Bound, ...] | None,
    ) -> _Claim:
        return s.Correspondence(str(kind), maps, source, target), source, bounds or ()

    def comparison(self, span: Span, kind: Token, *rest: Any) -> _Claim:
        return self.correspondence(span, kind, None, *rest)

    def measure(self, span: Span, kind: Token, statistic: Expression) -> s.Measure:
        return s.Measure(str(kind), statistic)

    def count(self, span: Span, kind: Token, *values: tuple[Expression, Expression]) -> s.Measure:
        return s.Measure("count", None, values)

    def tail(self, span: Span, *children: Any) -> _Tail:
        family = next((child for child in children if isinstance(child, s.Family)), None)
        return family, next((child for child in children if child is not family), ())

    def range(self, span: Span, *chains: tuple[s.Bound, ...]) -> tuple[s.Bound, ...]:
        return sum(chains, ())

    def bound(self, span: Span, *chain: Any) -> tuple[s.Bound, ...]:
        return tuple(
            s.Bound(bare(left), str(relation), bare(right), span)
            for left, relation, right in zip(chain[::2], chain[1::2], chain[2::2], strict=False)
        )

    def _word(self, token: Token) -> Word:
        return Word(str(token), self.span(token))
