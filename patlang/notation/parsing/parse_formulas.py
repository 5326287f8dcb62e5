"""Parsing formulas (`grammars/formula.lark`)."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from functools import cached_property
from itertools import pairwise
from typing import Any

from lark import Token

from patlang.algebra.formulas import formula as f
from patlang.notation.parsing import trees as s
from patlang.notation.parsing.parse_statistics import StatisticBuilder
from patlang.support.digits import integer
from patlang.support.errors import PatlangError, Span, shorten, warn
from patlang.support.limits import Limits
from patlang.support.spelling import Spelling

Piece = f.Formula | s.PlacedFormula
# What the user has defined a name as: any of "formula", "function" (a formula with arguments),
# and "let" or "map". A built-in word gives way to these.
Meanings = Callable[[str], Container[str]]
_OPENS = re.compile(r"\s*[(\[{]")
# An exponent of digits with a letter right after it. The letters of series are left out: x^2t.
_EXPONENT_TIMES = re.compile(r"(?:\^|\*\*)\s*(-?\d{1,9})([a-s])\b")
# A brace that is not LaTeX's way to pass an argument, as those of 2^{n/2} are.
_OPEN_BRACE = re.compile(r"(?:(?P<printed>\\\{)|[-+*=(\d]\s*\{)\s*\Z")
_CLOSE_BRACE = re.compile(r"\s*(?:\\right|\\[bB]igg?r?)?\\?\}")
_INDEX = re.compile(r"\s*\(\s*\w+\s*=")


def bare(piece: Piece) -> f.Formula:
    return piece.formula if isinstance(piece, s.PlacedFormula) else piece


def _signed(children: tuple[Token | Piece, ...]) -> tuple[tuple[int, f.Formula], ...]:
    """Each operand with -1 if it follows - or /, else +1."""
    return tuple(
        (-1 if isinstance(before, Token) and before in "-/" else 1, bare(child))
        for before, child in zip((None, *children), children, strict=False)
        if not isinstance(child, Token)
    )


def _base(formula: f.Formula) -> f.Formula:
    return formula.base if isinstance(formula, f.Power) else formula


def _has_x(formula: f.Formula) -> bool:
    return not {"x", "z"}.isdisjoint("".join(f.variables(formula)))


def _is_argument(formula: f.Formula) -> bool:
    """Whether it is likelier an argument than a factor: one term, n + 1, or x + x^2."""
    match formula:
        case f.Addition(((_, first), (_, f.Integer()))) if f.variables(first) == {"n"}:
            return True
        case f.Addition(terms) if len(terms) > 1:
            return all(_has_x(term) for _, term in terms)
    return True


def _may_be_floor(formula: f.Formula) -> bool:
    """Whether square brackets around it may be those of a floor."""
    match formula:
        case f.Product((*_, (-1, f.Integer()))):
            return True
    return not _has_x(formula) and any(
        any(sign < 0 for sign, _ in part.factors)
        if isinstance(part, f.Product)
        else isinstance(part, f.Call) and part.function == "sqrt"
        for part in f.walk(formula)
    )


def _note_braces(inner: s.PlacedFormula) -> None:
    """Braces group. Around a quotient they are the usual sign of its fractional part."""
    text, start, end = inner.span.text, inner.span.start, inner.span.end
    opening = _OPEN_BRACE.search(text, max(0, start - 20), start)
    if not (opening and _CLOSE_BRACE.match(text, end) and _may_be_floor(inner.formula)):
        return
    match inner.formula:
        case f.Product(((1, f.Integer()), (-1, divisor))) if f.variables(divisor):
            return  # Nobody asks for the fractional part of 2/(n + 1).
    # LaTeX prints no braces for {\frac{n}{2}}.
    if opening["printed"] or "\\" not in text[start:end]:
        own = shorten(f.spell(inner.formula))
        spellings = f"write ({own}) for that, or ({own} - floor({own})) for the fractional part"
        warn(f"the braces around {own} are read as parentheses: {spellings}", inner.span)


def at_another_argument(span: Span) -> PatlangError:
    cause = "this reads as G at another argument, and an equation can have only G itself"
    return PatlangError(cause, "for a product, put * before the parenthesis", span)


class FormulaBuilder(StatisticBuilder):
    def __init__(self, spelt: Spelling, limits: Limits, meanings: Meanings = lambda _: ()) -> None:
        super().__init__(spelt, limits)
        self.meanings = meanings
        self.in_recurrence = self.in_equation = False
        # What stands in parentheses of its own, by its identity, and where.
        self._enclosed: dict[int, s.PlacedFormula] = {}
        # The numbers that stand in no parentheses of their own, by their identity.
        self._numerals: dict[int, f.Integer] = {}

    def tokens(self, token: Token) -> list[Token]:
        """C(x) is a call or a product, according to what C is. So is the end of xC(x)."""
        text, end = self.spelt.text, token.end_pos or 0
        if not token.type.endswith("VARIABLE") or not _OPENS.match(text, end):
            return [token]
        prefix = token.type.removesuffix("VARIABLE")
        free = "formula" not in self.meanings(token) and token not in self._values
        if (
            token.lower() == "sum"
            and "function" not in self.meanings(token)
            and (free or _INDEX.match(text, end))
        ):
            return [token.update(f"{prefix}SUM")]
        for cut in range(min(len(token), 5) if free or self._is_term(token) else 0):
            name = token[cut:]
            builtin = f.function_named(name) and "formula" not in self.meanings(name)
            defined = "function" in self.meanings(name) and not self._is_own_index(name)
            if builtin or defined or self._is_term(name):
                call = token.update(f"{prefix}FUNCTION", name)
                return [token.update(value=token[:cut]), call] if cut else [call]
        return [token]

    @cached_property
    def _values(self) -> set[str]:
        """Such as the p of count(UD = p)."""
        return set(re.findall(r"=\s*(\w+)\s*[,)]", self.spelt.text))

    def _is_own_index(self, name: str) -> bool:
        """In `formula j(m) = sum(j = 0..m, j(m - j))`, the last call could only be a circle."""
        header = rf"(?s)\s*formula\s+{name}\s*\(.*[({{,]\s*{name}\s*="
        return bool(re.match(header, self.spelt.text))

    def _is_term(self, name: str) -> bool:
        return self.in_recurrence and name == f.TERM

    def formula(self, span: Span, *children: Token | Piece) -> s.PlacedFormula:
        terms = _signed(children)
        alone = len(terms) == 1 and terms[0][0] == 1
        self._numerals.pop(id(_base(terms[0][1])), None)
        whole = s.PlacedFormula(terms[0][1] if alone else f.Addition(terms), span)
        _note_braces(whole)
        return whole

    exponent = formula

    def product(self, span: Span, *children: Token | Piece) -> f.Product:
        for child, later in zip(children, children[2:], strict=False):
            if isinstance(child, Token) and child == "/" and not isinstance(later, Token):
                fix = "write a/(b c) or a/b * c"
                raise PatlangError("a/b c can be read in two ways", fix, self.span(child))
        for before, after in pairwise(children):
            if not isinstance(before, Token) and not isinstance(after, Token):
                self._require_product(bare(before), bare(after), span)
                self._require_no_call(_base(bare(before)), bare(after))
        return f.Product(_signed(children))

    def _require_product(self, before: f.Formula, after: f.Formula, span: Span) -> None:
        """(n - 1)2^n is a product; but 1 2 may be a list, and (n - 1)2 a square from print."""
        if id(_base(after)) in self._numerals and id(before) in self._numerals:
            fix = "separate terms with commas, and write a product with *"
            raise PatlangError("two numbers stand side by side", fix, span)
        if before == f.Variable("mod") and id(after) in self._numerals:
            raise PatlangError("formulas have no mod", "write n mod 2 as n - 2 floor(n/2)", span)
        if id(after) in self._numerals:
            digits = shorten(f.spell(after))
            fix = f"write *{digits} for a product, or put ^ before it for a power"
            raise PatlangError(f"the {digits} after a factor can be read in two ways", fix, span)

    def _require_no_call(self, before: f.Formula, after: f.Formula) -> None:
        """C(x^2) is a product if C takes no argument, but is seldom meant as one."""
        given = self._enclosed.get(id(after)) or self._enclosed.get(id(_base(after)))
        if not isinstance(before, f.Variable) or id(before) in self._enclosed:
            return
        if not given or not _is_argument(given.formula):
            return
        name = before.name if "formula" in self.meanings(before.name) else before.name[-1]
        named = "formula" in self.meanings(name)
        if name == f.SERIES and (self.in_equation or (not named and self._is_definition)):
            raise at_another_argument(given.span)
        if named and f.variables(given.formula) and not {name, before.name} & self._values:
            shown = f"({shorten(f.spell(given.formula))})"
            fix = f"write {name}*{shown} for that, or define {name}(z) for a call"
            if name != before.name:
                raise PatlangError(f"{before.name}{shown} reads as a product", fix, given.span)
            warn(f"{name}{shown} is read as a product: {fix}", given.span)

    @property
    def _is_definition(self) -> bool:
        return bool(re.match(r"\s*formula\b", self.spelt.text))

    def _require_one_name(self, piece: Piece, fix: str, span: Span) -> None:
        """If np is a product, np! may be n p!."""
        match bare(piece):
            case f.Variable(name) if name[1:] and name not in self._values:
                if "formula" not in self.meanings(name) and not name.startswith("sqrt"):
                    fix = fix.format(shorten(name))
                    raise PatlangError(f"{shorten(name)} can be read in two ways here", fix, span)

    def power(self, span: Span, base: Piece, exponent: Piece | None = None) -> f.Formula:
        if exponent is not None:
            self._note_exponent(bare(base), span)
        if exponent is not None and span.text[span.end - 1] == "!":
            raise PatlangError("a^b! can be read in two ways", "write (a^b)! or a^(b!)", span)
        return bare(base) if exponent is None else f.Power(bare(base), bare(exponent))

    def _note_exponent(self, base: f.Formula, span: Span) -> None:
        """(-1)^2n is a product, and often typed for a power. n^2k is seldom one."""
        sign = max(span.text.rfind(own, span.start, span.end) for own in ("^", "**"))
        typed = _EXPONENT_TIMES.match(span.text, sign) if sign >= 0 else None
        if not typed or typed.end(1) != span.end or base == f.Variable("n"):
            return
        digits, letter = typed.groups()
        names_series = _has_x(base) and self.meanings(letter)
        if not names_series and "function" not in self.meanings(letter):
            power = shorten(span.text[span.start : typed.start(1)])
            spellings = f"{power}({digits}{letter}) for the power, or {power}{digits}*{letter}"
            warn(f"{power}{digits}{letter} is read as a product: write {spellings} for that", span)

    def integer(self, span: Span, digits: Token) -> f.Integer:
        number = f.Integer(integer(digits))
        self._numerals[id(number)] = number
        return number

    def variable(self, span: Span, name: Token) -> f.Variable:
        return f.Variable(str(name))

    def call(self, span: Span, name: Token, *given: Piece) -> f.Formula:
        arguments = tuple(map(bare, given))
        if name == "\\frac":
            return f.over(*arguments)
        if "function" in self.meanings(name) or self._is_term(name):
            return f.Call(str(name), arguments)
        function = f.function_named(name.lstrip("\\")) or ""
        if len(arguments) != f.FUNCTIONS[function]:
            example = f"{function}({', '.join('nk'[: f.FUNCTIONS[function]])})"
            example += " or catalan(n); or define it: formula C(z) = ..." * (name == "C")
            raise PatlangError("wrong number of arguments", f"write it as {example}", span)
        return f.Call(function, arguments)

    def infix(self, span: Span, above: Piece, name: Token, below: Piece) -> f.Formula:
        macro = "\\frac" if name == "\\over" else "\\binom"
        return self.call(span, name.update(value=macro), above, below)

    def factorial(self, span: Span, argument: Piece) -> f.Formula:
        self._require_one_name(argument, "write ({})!, or put a space between the factors", span)
        return f.Call("factorial", (bare(argument),))

    def square(self, span: Span, inner: s.PlacedFormula) -> Piece:
        factors = f.parts(own) if isinstance(own := inner.formula, f.Product) else (own,)
        if all(isinstance(_base(factor), f.Variable) for factor in factors) and _has_x(own):
            fix = "for a coefficient, claim a formula for count(...); for a factor, use ( )"
            raise PatlangError("these brackets can be read in two ways", fix, span)
        if _may_be_floor(inner.formula):
            text = shorten(f.spell(inner.formula))
            fix = f"write floor({text}) or ({text})"
            raise PatlangError("these brackets can be read in two ways", fix, span)
        return self.parenthesised(span, inner)

    def bracket(self, span: Span, left: Piece, relation: Token, right: Piece) -> f.Bracket:
        return f.Bracket(bare(left), str(relation), bare(right))

    def parenthesised(self, span: Span, inner: s.PlacedFormula) -> Piece:
        inner = inner._replace(formula=f.enclosed(inner.formula))
        self._enclosed[id(inner.formula)] = inner._replace(span=span)
        return inner

    def index(self, span: Span, name: Token, low: Piece, high: Piece) -> list[Any]:
        return [name, low, high]

    def summation(self, span: Span, word: Token, *given: Any) -> f.Sum:
        if len(given) == 2:
            index, body = given if isinstance(given[0], list) else given[::-1]
            given = (*index, body)
        elif not isinstance(given[2], s.PlacedFormula):
            self._require_one_name(given[2], "put the upper bound of the sum in braces", span)
        return f.Sum(str(given[0]), *map(bare, given[1:]))
