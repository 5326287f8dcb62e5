"""Claims about numbers.

body     = "gf" "(" (measure | statistic ("," statistic)*) ")"
               ("=" formula | "satisfies" formula "=" formula) "on" family
         | measure "satisfies" formula "=" formula "on" sized
         | "equinumerous" sized "and" sized
         | joint ("on" sized)? ("~" joint ("on" sized)?)+
         | formula ("on" named)? ("=" formula ("on" named)?)+
joint    = statistic | "(" statistic ("," statistic)+ ")"
named    = sized | "(" family ")"
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..rejection import RejectedError, require, spend
from .families import FamilyExpression, SizedFamily, parse_family, parse_sized_family
from .formulas import COUNT, MEASURES, Formula, Measure, parse_formula, parse_measure
from .statistics import parse_statistic
from .tokens import Tokens, listed

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class SeriesEquation:
    """`left` = `right`, where G is the generating function. Without `left`, that is `right`."""

    measure: Measure
    left: Formula | None
    right: Formula
    family: FamilyExpression

    def __str__(self) -> str:
        is_joint = self.measure.kind == "distribution" and self.measure.statistics
        subject = listed(self.measure.statistics) if is_joint else self.measure
        verb = "=" if self.left is None else f"satisfies {self.left} ="
        return f"gf({subject}) {verb} {self.right} on {self.family}"


@dataclass(frozen=True)
class Recurrence:
    """`left` = `right`, where a(n) is the measure at size n."""

    measure: Measure
    left: Formula
    right: Formula
    family: SizedFamily

    def __str__(self) -> str:
        return f"{self.measure} satisfies {self.left} = {self.right} on {self.family}"


@dataclass(frozen=True)
class Side(Generic[Subject]):
    """One side of a claim, with its family if it names one."""

    subject: Subject
    family: SizedFamily | None
    # Whether the family is in parentheses.
    enclosed: bool = False

    def __str__(self) -> str:
        if self.family is None:
            return str(self.subject)
        return f"{self.subject} on " + (f"({self.family})" if self.enclosed else str(self.family))


@dataclass(frozen=True)
class Equidistribution:
    """The sides have one distribution. If they have no statistics, they are equinumerous."""

    sides: tuple[Side[Measure], ...]

    def __str__(self) -> str:
        if self.sides[0].subject == COUNT:
            return "equinumerous " + " and ".join(str(side.family) for side in self.sides)
        return " ~ ".join(map(str, self.sides))


@dataclass(frozen=True)
class Relation:
    """The sides, which are formulas with measures in them, are equal."""

    sides: tuple[Side[Formula], ...]

    def __str__(self) -> str:
        return " = ".join(map(str, self.sides))


NumberClaim = SeriesEquation | Recurrence | Equidistribution | Relation


def families_of(sides: Sequence[Side[Subject]]) -> list[SizedFamily]:
    """The family of each side. One that names none has that of the next side that does."""
    families: list[SizedFamily] = []
    for side in reversed(sides):
        if side.family is None and not families:
            raise RejectedError(f"{side} is counted on no family")
        families.append(side.family or families[-1])
    return families[::-1]


def parse_number_claim(tokens: Tokens) -> NumberClaim | None:
    """A claim about numbers; or None, with no token taken, if the line is of another kind."""
    if tokens.accept("gf"):
        return _parse_series_equation(tokens)
    if tokens.accept("equinumerous"):
        first = Side(COUNT, parse_sized_family(tokens))
        tokens.expect("and")
        return Equidistribution((first, Side(COUNT, parse_sized_family(tokens))))
    words = _words_ahead(tokens)
    if "~" in words:
        return Equidistribution(tokens.separated(_parse_distribution, "~"))
    before_family = words[: words.index("on")] if "on" in words else words
    if not set(before_family) & set(MEASURES):
        return None
    if "satisfies" in before_family:
        return _parse_recurrence(tokens)
    first_side = _parse_relation_side(tokens)
    tokens.expect("=")
    return Relation((first_side, *tokens.separated(_parse_relation_side, "=")))


def _words_ahead(tokens: Tokens) -> list[str]:
    """The texts of the tokens that are left."""
    words: list[str] = []
    while (token := tokens.peek(len(words))).kind != "end":
        spend(1)
        words.append(token.text)
    return words


def _parse_series_equation(tokens: Tokens) -> SeriesEquation:
    tokens.expect("(")
    if tokens.peek().text in MEASURES:
        measure = parse_measure(tokens)
    else:
        measure = Measure("distribution", tokens.separated(parse_statistic, ","))
    tokens.expect(")")
    left = parse_formula(tokens) if tokens.accept("satisfies") else None
    tokens.expect("=")
    right = parse_formula(tokens)
    tokens.expect("on")
    return SeriesEquation(measure, left, right, parse_family(tokens))


def _parse_recurrence(tokens: Tokens) -> Recurrence:
    measure = parse_measure(tokens)
    tokens.expect("satisfies")
    left = parse_formula(tokens)
    tokens.expect("=")
    right = parse_formula(tokens)
    tokens.expect("on")
    return Recurrence(measure, left, right, parse_sized_family(tokens))


def _parse_distribution(tokens: Tokens) -> Side[Measure]:
    if _starts_tuple(tokens):
        tokens.expect("(")
        statistics = tokens.separated(parse_statistic, ",")
        tokens.expect(")")
    else:
        statistics = (parse_statistic(tokens),)
    family = parse_sized_family(tokens) if tokens.accept("on") else None
    return Side(Measure("distribution", statistics), family)


def _starts_tuple(tokens: Tokens) -> bool:
    """Whether a parenthesis opens here and has a comma of its own, as `(UD)*U` has not."""
    depth = 0
    for word in _words_ahead(tokens):
        depth += word.startswith(("(", "[", "{")) - (word in (")", "]", "}"))
        if depth == 0 or (depth == 1 and word == ","):
            break
    return tokens.peek().text == "(" and depth == 1


def _parse_relation_side(tokens: Tokens) -> Side[Formula]:
    formula = parse_formula(tokens)
    if not tokens.accept("on"):
        return Side(formula, None)
    if tokens.accept("("):
        enclosed = SizedFamily(parse_family(tokens), None)
        tokens.expect(")")
        return Side(formula, enclosed, enclosed=True)
    sized = parse_sized_family(tokens)
    has_where = any(clause.keyword == "where" for clause in sized.family.clauses)
    runs_on = has_where and sized.size is None and tokens.peek().text == "="
    require(not runs_on, f"the = after {sized} may belong to its condition")
    return Side(formula, sized)
