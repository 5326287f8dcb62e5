"""Definitions and claims: the lines of a proof.

definition  = "let" NAME "=" statistic | "family" NAME "=" family
            | "map" NAME ":" family "->" family (";" rule)+
rule        = side "->" side ("if" VARIABLE "!=" "empty" ("," VARIABLE "!=" "empty")*)?
side        = "empty" | (STEP | VARIABLE | (MAP "(")+ VARIABLE ")"+)+
claim       = body ("for" bound ("," bound)*)?
body        = statistic ("=" statistic)+ ("on" family)?
            | "bijection" composition "from" sized "onto" sized
            | "injection" composition "from" sized "into" sized
            | "equal" sized "and" sized
            | a claim about numbers, as in `series.py`
composition = MAP | MAP "(" composition ")"
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..rejection import require
from .families import FamilyExpression, SizedFamily, parse_family, parse_sized_family
from .formulas import Bound, parse_bound
from .patterns import Step
from .series import NumberClaim, parse_number_claim
from .statistics import CLAUSE_WORDS, Statistic, parse_statistic
from .tokens import Names, Tokens, listed, parse_line

# The words that no definition may take, because a claim with them would read as something else.
_RESERVED = {
    *CLAUSE_WORDS,
    *("n", "k", "length", "empty", "paths", "kdyck"),
    *("let", "family", "map", "formula", "refute"),
    *("bijection", "injection", "equal", "equinumerous"),
    *("count", "popularity", "avoidance", "gf"),
}
_USUAL_STEPS = set("UDFLH")


@dataclass(frozen=True)
class RuleVariable:
    """A variable of a rule, with the maps that are applied to it from the outside in."""

    letter: str
    maps: tuple[str, ...] = ()

    def __str__(self) -> str:
        return _nested([*self.maps, self.letter])


@dataclass(frozen=True)
class RuleLine:
    """`U a D b -> U m(b) D m(a) if a != empty`."""

    left: tuple[Step | RuleVariable, ...]
    right: tuple[Step | RuleVariable, ...]
    nonempty: tuple[str, ...]

    def __str__(self) -> str:
        text = " -> ".join(" ".join(map(str, side)) or "empty" for side in (self.left, self.right))
        if self.nonempty:
            text += " if " + listed([f"{letter} != empty" for letter in self.nonempty])
        return text


@dataclass(frozen=True)
class LetDefinition:
    name: str
    body: Statistic

    def __str__(self) -> str:
        return f"let {self.name} = {self.body}"


@dataclass(frozen=True)
class FamilyDefinition:
    name: str
    body: FamilyExpression

    def __str__(self) -> str:
        return f"family {self.name} = {self.body}"


@dataclass(frozen=True)
class MapDefinition:
    name: str
    source: FamilyExpression
    target: FamilyExpression
    rules: tuple[RuleLine, ...]

    def __str__(self) -> str:
        heading = f"map {self.name}: {self.source} -> {self.target}"
        return "; ".join([heading, *map(str, self.rules)])


Definition = LetDefinition | FamilyDefinition | MapDefinition


@dataclass(frozen=True)
class Identity:
    """The sides are equal on each object. Without a family, that is the source of its maps."""

    sides: tuple[Statistic, ...]
    family: FamilyExpression | None

    def __str__(self) -> str:
        equation = " = ".join(map(str, self.sides))
        return equation if self.family is None else f"{equation} on {self.family}"


@dataclass(frozen=True)
class Correspondence:
    """The maps, from the outside in, are a bijection or if not `onto` an injection, size by size.

    Without any map, the two families are equal.
    """

    maps: tuple[str, ...]
    source: SizedFamily
    target: SizedFamily
    onto: bool

    def __str__(self) -> str:
        if not self.maps:
            return f"equal {self.source} and {self.target}"
        if self.onto:
            return f"bijection {_nested(self.maps)} from {self.source} onto {self.target}"
        return f"injection {_nested(self.maps)} from {self.source} into {self.target}"


Body = Identity | Correspondence | NumberClaim


@dataclass(frozen=True)
class Claim:
    """The body holds at each size at which all the bounds do."""

    body: Body
    bounds: tuple[Bound, ...]

    def __str__(self) -> str:
        return f"{self.body} for {listed(self.bounds)}" if self.bounds else str(self.body)


def _nested(names: Sequence[str]) -> str:
    """`p(q(a))`, for the names p, q and a."""
    return "(".join(names) + ")" * (len(names) - 1)


def parse_proof(claim: str, definitions: Sequence[str]) -> tuple[Claim, list[Definition]]:
    """The trees of a claim and of its definitions."""
    headings = [_parse_heading(Tokens(line, Names())) for line in definitions]
    names = Names(
        statistics={name for keyword, name in headings if keyword == "let"},
        maps={name for keyword, name in headings if keyword == "map"},
    )
    trees = [parse_line(line, _parse_definition, names) for line in definitions]
    return parse_line(claim, _parse_claim, names), trees


def _parse_heading(tokens: Tokens) -> tuple[str, str]:
    """The keyword of a definition, and the name that it defines."""
    keyword = tokens.expect("let", "family", "map")
    name = tokens.name()
    is_taken = name in _RESERVED or set(name) <= _USUAL_STEPS
    require(not is_taken, f"{name} has a meaning already")
    return keyword, name


def _parse_definition(tokens: Tokens) -> Definition:
    keyword, name = _parse_heading(tokens)
    tokens.expect(":" if keyword == "map" else "=")
    if keyword == "let":
        return LetDefinition(name, parse_statistic(tokens))
    if keyword == "family":
        return FamilyDefinition(name, parse_family(tokens))
    source = parse_family(tokens)
    tokens.expect("->")
    target = parse_family(tokens)
    tokens.expect(";")
    return MapDefinition(name, source, target, tokens.separated(_parse_rule, ";"))


def _parse_rule(tokens: Tokens) -> RuleLine:
    left = _parse_side(tokens)
    tokens.expect("->")
    right = _parse_side(tokens)
    nonempty = tokens.separated(_parse_guard, ",") if tokens.accept("if") else ()
    return RuleLine(left, right, nonempty)


def _parse_side(tokens: Tokens) -> tuple[Step | RuleVariable, ...]:
    if tokens.accept("empty"):
        return ()
    symbols = [_parse_symbol(tokens)]
    while tokens.peek().kind == "name" and tokens.peek().text != "if":
        symbols.append(_parse_symbol(tokens))
    return tuple(symbols)


def _parse_symbol(tokens: Tokens) -> Step | RuleVariable:
    *maps, letter = _parse_nested(tokens)
    is_letter = len(letter) == 1 and letter.isascii() and letter.isalpha()
    if is_letter and letter.isupper() and not maps:
        return Step(letter)
    require(is_letter and letter.islower(), f"{letter} is no variable, which is one small letter")
    return RuleVariable(letter, tuple(maps))


def _parse_guard(tokens: Tokens) -> str:
    letter = tokens.name()
    tokens.expect("!=")
    tokens.expect("empty")
    return letter


def _parse_nested(tokens: Tokens) -> tuple[str, ...]:
    """The names p, q and a of `p(q(a))`."""
    name = tokens.name()
    if not tokens.accept("("):
        return (name,)
    inner = _parse_nested(tokens)
    tokens.expect(")")
    return (name, *inner)


def _parse_claim(tokens: Tokens) -> Claim:
    body = _parse_body(tokens)
    return Claim(body, tokens.separated(parse_bound, ",") if tokens.accept("for") else ())


def _parse_body(tokens: Tokens) -> Body:
    if tokens.accept("equal"):
        source = parse_sized_family(tokens)
        tokens.expect("and")
        return Correspondence((), source, parse_sized_family(tokens), onto=True)
    if kind := tokens.accept("bijection", "injection"):
        maps = _parse_nested(tokens)
        tokens.expect("from")
        source = parse_sized_family(tokens)
        onto = kind == "bijection"
        tokens.expect("onto" if onto else "into")
        return Correspondence(maps, source, parse_sized_family(tokens), onto)
    if about_numbers := parse_number_claim(tokens):
        return about_numbers
    first = parse_statistic(tokens)
    tokens.expect("=")
    sides = (first, *tokens.separated(parse_statistic, "="))
    return Identity(sides, parse_family(tokens) if tokens.accept("on") else None)
