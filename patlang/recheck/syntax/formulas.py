"""Formulas, such as the two sides of a bound in a range. In a formula digits are always a number.

bound   = formula RELATION formula
formula = "-"? product (("+" | "-") product)*
product = power (("*" | "/") power)*
power   = base ("^" base)?
base    = DIGITS | NAME | FUNCTION "(" formula ("," formula)* ")" | "(" formula ")"
        | "[" bound "]" | "sum" "(" NAME "=" formula ".." formula "," formula ")" | measure
measure = "count" | ("popularity" | "avoidance") "(" statistic ")"
"""

from __future__ import annotations

from dataclasses import dataclass

from ..rejection import require
from .patterns import RELATIONS
from .statistics import Statistic, parse_statistic
from .tokens import Tokens, listed, walk

# The functions, each with its number of arguments. In a recurrence, `a` gives the terms.
FUNCTIONS = {
    "a": 1,
    "binomial": 2,
    "catalan": 1,
    "ceil": 1,
    "factorial": 1,
    "fibonacci": 1,
    "floor": 1,
    "lucas": 1,
    "motzkin": 1,
    "narayana": 2,
    "sqrt": 1,
}
MEASURES = ("count", "popularity", "avoidance")


@dataclass(frozen=True)
class Number:
    value: int

    def __str__(self) -> str:
        return str(self.value)


@dataclass(frozen=True)
class Variable:
    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Summand:
    formula: Formula
    negative: bool = False


@dataclass(frozen=True)
class Addition:
    """A sum or a difference; or a negation, if it has one summand."""

    summands: tuple[Summand, ...]

    def __str__(self) -> str:
        first, *others = self.summands
        text = f"-{first.formula}" if first.negative else str(first.formula)
        for summand in others:
            text += f" {'-' if summand.negative else '+'} {summand.formula}"
        return text


@dataclass(frozen=True)
class Factor:
    formula: Formula
    divides: bool = False


@dataclass(frozen=True)
class Multiplication:
    """A product or a quotient, from left to right. The first factor does not divide."""

    factors: tuple[Factor, ...]

    def __str__(self) -> str:
        first, *others = self.factors
        text = str(first.formula)
        for factor in others:
            text += f"{'/' if factor.divides else '*'}{factor.formula}"
        return text


@dataclass(frozen=True)
class Power:
    base: Formula
    exponent: Formula

    def __str__(self) -> str:
        return f"{self.base}^{self.exponent}"


@dataclass(frozen=True)
class Parenthesised:
    body: Formula

    def __str__(self) -> str:
        return f"({self.body})"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Formula, ...]

    def __str__(self) -> str:
        return f"{self.function}({listed(self.arguments)})"


@dataclass(frozen=True)
class Summation:
    """`sum(j = 0..n, body)`."""

    index: str
    first: Formula
    last: Formula
    body: Formula

    def __str__(self) -> str:
        return f"sum({self.index} = {self.first}..{self.last}, {self.body})"


@dataclass(frozen=True)
class Bound:
    """A comparison of two formulas: `n >= 1`."""

    left: Formula
    relation: str
    right: Formula

    def __str__(self) -> str:
        return f"{self.left} {self.relation} {self.right}"


@dataclass(frozen=True)
class Bracket:
    """`[n = 2]`, which is 1 if the bound holds and otherwise 0."""

    bound: Bound

    def __str__(self) -> str:
        return f"[{self.bound}]"


@dataclass(frozen=True)
class Measure:
    """What is counted at each size. The distribution of no statistics is `count`."""

    # "distribution", "popularity" or "avoidance".
    kind: str
    statistics: tuple[Statistic, ...]

    def __str__(self) -> str:
        text = listed(self.statistics)
        if self.kind != "distribution":
            return f"{self.kind}({text})"
        return f"({text})" if len(self.statistics) > 1 else text or "count"


COUNT = Measure("distribution", ())

Formula = (
    Number
    | Variable
    | Addition
    | Multiplication
    | Power
    | Parenthesised
    | Call
    | Summation
    | Bracket
    | Measure
)


def summands_of(formula: Formula) -> tuple[Summand, ...]:
    """The summands of a formula. One that is no sum is its own only summand."""
    return formula.summands if isinstance(formula, Addition) else (Summand(formula),)


def parse_bound(tokens: Tokens) -> Bound:
    bound = Bound(parse_formula(tokens), tokens.expect(*RELATIONS), parse_formula(tokens))
    if any(map(_is_sequence, walk(bound))):
        raise tokens.error("a comparison without sequences")
    return bound


def _is_sequence(node: object) -> bool:
    return isinstance(node, Measure) or (isinstance(node, Call) and node.function == "a")


def parse_measure(tokens: Tokens) -> Measure:
    kind = tokens.expect(*MEASURES)
    if kind == "count":
        return COUNT
    tokens.expect("(")
    measure = Measure(kind, (parse_statistic(tokens),))
    tokens.expect(")")
    return measure


def parse_formula(tokens: Tokens) -> Formula:
    is_negated = bool(tokens.accept("-"))
    summands = [Summand(_parse_product(tokens), is_negated)]
    while sign := tokens.accept("+", "-"):
        summands.append(Summand(_parse_product(tokens), negative=sign == "-"))
    if len(summands) == 1 and not is_negated:
        return summands[0].formula
    return Addition(tuple(summands))


def _parse_product(tokens: Tokens) -> Formula:
    factors = [Factor(_parse_power(tokens))]
    while sign := tokens.accept("*", "/"):
        factors.append(Factor(_parse_power(tokens), divides=sign == "/"))
    return factors[0].formula if len(factors) == 1 else Multiplication(tuple(factors))


def _parse_power(tokens: Tokens) -> Formula:
    base = _parse_base(tokens)
    return Power(base, _parse_base(tokens)) if tokens.accept("^") else base


def _parse_base(tokens: Tokens) -> Formula:
    if tokens.peek().kind == "digits":
        return Number(tokens.natural())
    if tokens.accept("("):
        body = parse_formula(tokens)
        tokens.expect(")")
        return Parenthesised(body)
    if tokens.accept("["):
        bound = parse_bound(tokens)
        tokens.expect("]")
        return Bracket(bound)
    if tokens.peek().text in MEASURES:
        return parse_measure(tokens)
    name = tokens.name()
    if not tokens.accept("("):
        return Variable(name)
    call = _parse_summation(tokens) if name == "sum" else _parse_arguments(tokens, name)
    tokens.expect(")")
    return call


def _parse_arguments(tokens: Tokens, function: str) -> Call:
    call = Call(function, tokens.separated(parse_formula, ","))
    require(FUNCTIONS.get(function) == len(call.arguments), f"{call} is no function that it knows")
    return call


def _parse_summation(tokens: Tokens) -> Summation:
    index = tokens.name()
    tokens.expect("=")
    first = parse_formula(tokens)
    tokens.expect(".")
    tokens.expect(".")
    last = parse_formula(tokens)
    tokens.expect(",")
    return Summation(index, first, last, parse_formula(tokens))
