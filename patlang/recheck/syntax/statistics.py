"""Statistics: sums of multiples of patterns, names and numbers.

statistic  = "-"? term ((" + " | " - ") term)*
term       = (DIGITS (" " | "*"))? atom
atom       = pattern | NAME | numeral | "(" numeral ")" | MAP "(" statistic ")"
           | ("sum" | "max" | "min") "(" MEASURE (("at" | "after") atom)? ")"
           | "product" "(" statistic ("," statistic)* ")"
numeral    = DIGITS ("-" DIGITS)*
comparison = statistic RELATION statistic
"""

from __future__ import annotations

from dataclasses import dataclass

from ..rejection import require
from .patterns import RELATIONS, Either, Pattern, are_steps, parse_pattern, starts_pattern
from .tokens import Tokens, listed

# The words that may follow a statistic, and so end it.
CLAUSE_WORDS = ("on", "for", "avoiding", "where", "size", "and", "onto", "into")


@dataclass(frozen=True)
class Numeral:
    """Digits, perhaps with dashes. The family decides if they are a number or an order pattern."""

    text: str
    # In parentheses they are never a number.
    enclosed: bool = False

    def __str__(self) -> str:
        return f"({self.text})" if self.enclosed else self.text


@dataclass(frozen=True)
class Name:
    """`n`, `k`, `length`, or the name of a statistic."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Carried:
    """`f(s)`: the statistic s, read one map earlier than the terms around it."""

    map: str
    body: Statistic

    def __str__(self) -> str:
        return f"{self.map}({self.body})"


@dataclass(frozen=True)
class Aggregate:
    """Such as `sum(height at UD)` or `max(letter)`. It has no counter."""

    function: str
    measure: str
    # "at" or "after", and what the measure is taken of. Both are None for `letter`.
    place: str | None
    occurrences: Atom | None

    def __str__(self) -> str:
        where = f" {self.place} {self.occurrences}" if self.place else ""
        return f"{self.function}({self.measure}{where})"


@dataclass(frozen=True)
class Product:
    """`product(s, t)`. It has no counter."""

    factors: tuple[Statistic, ...]

    def __str__(self) -> str:
        return f"product({listed(self.factors)})"


Atom = Pattern | Numeral | Name | Carried | Aggregate | Product


@dataclass(frozen=True)
class Term:
    """A multiple of an atom, with its sign: `- 2 UD`."""

    atom: Atom
    negative: bool = False
    multiple: int | None = None
    # Whether a * follows the multiple. Digits before a * are always a number.
    starred: bool = False

    def __str__(self) -> str:
        """Its spelling without the sign."""
        if self.multiple is None:
            return str(self.atom)
        return f"{self.multiple}{'*' if self.starred else ' '}{self.atom}"


@dataclass(frozen=True)
class Statistic:
    """A sum of one or more terms."""

    terms: tuple[Term, ...]

    def __str__(self) -> str:
        first, *others = self.terms
        text = f"-{first}" if first.negative else str(first)
        return text + "".join(f" {'-' if term.negative else '+'} {term}" for term in others)


@dataclass(frozen=True)
class Comparison:
    """Such as `UD <= 2`."""

    left: Statistic
    relation: str
    right: Statistic

    def __str__(self) -> str:
        return f"{self.left} {self.relation} {self.right}"


def number_term(value: int) -> Term:
    """A term that is this number on every family. On words 11 is a pattern, but 11*1 is not."""
    if abs(value) <= 9:
        return Term(Numeral(str(abs(value))), negative=value < 0)
    return Term(Numeral("1"), negative=value < 0, multiple=abs(value), starred=True)


ZERO = Statistic((number_term(0),))
SIZE = Statistic((Term(Name("n")),))


def parse_comparison(tokens: Tokens) -> Comparison:
    return Comparison(parse_statistic(tokens), tokens.expect(*RELATIONS), parse_statistic(tokens))


def parse_statistic(tokens: Tokens) -> Statistic:
    terms = [_parse_term(tokens, negative=bool(tokens.accept("-")))]
    while sign := tokens.accept("+", "-"):
        terms.append(_parse_term(tokens, negative=sign == "-"))
    return Statistic(tuple(terms))


def _parse_term(tokens: Tokens, negative: bool) -> Term:
    following = tokens.peek(1)
    is_name = following.kind == "name" and following.text not in CLAUSE_WORDS
    is_multiplied = following.text == "*" or is_name or starts_pattern(following)
    if tokens.peek().kind != "digits" or not is_multiplied:
        return Term(_parse_atom(tokens), negative)
    multiple = tokens.natural()
    starred = bool(tokens.accept("*"))
    atom = _parse_atom(tokens)
    require(not isinstance(atom, Either), f"{atom} needs parentheses after a multiple")
    return Term(atom, negative, multiple, starred)


def _parse_atom(tokens: Tokens) -> Atom:
    token, following = tokens.peek(), tokens.peek(1)
    if token.kind == "digits":
        return Numeral(_parse_dashed_digits(tokens))
    if token.text == "(" and following.kind == "digits":
        tokens.expect("(")
        numeral = Numeral(_parse_dashed_digits(tokens), enclosed=True)
        tokens.expect(")")
        return numeral
    if token.kind != "name":
        return parse_pattern(tokens)

    could_be_pattern = are_steps(token.text) or token.text == "balanced"
    opens_call = following.text == "(" and not following.spaced
    if opens_call and (token.text in tokens.names.maps or not could_be_pattern):
        return _parse_call(tokens)
    stands_alone = following.spaced or following.text in (",", ")", ";")
    if not could_be_pattern or (token.text in tokens.names.statistics and stands_alone):
        return Name(tokens.name())
    return parse_pattern(tokens)


def _parse_dashed_digits(tokens: Tokens) -> str:
    text = tokens.take().text
    while tokens.peek(1).kind == "digits" and tokens.accept_attached("-"):
        text += "-" + tokens.take().text
    return text


def _parse_call(tokens: Tokens) -> Atom:
    name = tokens.name()
    tokens.expect("(")
    call: Atom
    if name in tokens.names.maps or name not in ("sum", "max", "min", "product"):
        call = Carried(name, parse_statistic(tokens))
    elif name == "product":
        call = Product(tokens.separated(parse_statistic, ","))
    elif tokens.accept("letter"):
        call = Aggregate(name, "letter", None, None)
    else:
        measure = tokens.expect("height", "position", "length")
        call = Aggregate(name, measure, tokens.expect("at", "after"), _parse_atom(tokens))
    tokens.expect(")")
    return call
