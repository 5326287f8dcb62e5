"""Families, as they are written.

sized       = family ("size" formula)?
family      = base (("avoiding" | "where") restriction ("," restriction)*)*
base        = NAME | "kdyck" "(" DIGITS ")" | "paths" "(" argument ("," argument)* ")"
argument    = STEP "=" INTEGER | "width" "(" STEP ")" "=" DIGITS | "size" "=" size
            | ("floor" | "end") "=" (INTEGER | "none" | "any")
size        = "width" | "semilength" | "length" | (DIGITS "*")? STEP ("+" (DIGITS "*")? STEP)*
restriction = statistic (RELATION statistic)?
"""

from dataclasses import dataclass

from .formulas import Formula, parse_formula
from .patterns import RELATIONS, are_steps
from .statistics import Comparison, Statistic, parse_statistic
from .tokens import Tokens, listed


@dataclass(frozen=True)
class RiseArgument:
    """`U=1`."""

    step: str
    rise: int

    def __str__(self) -> str:
        return f"{self.step}={self.rise}"


@dataclass(frozen=True)
class WidthArgument:
    """`width(F)=2`."""

    step: str
    width: int

    def __str__(self) -> str:
        return f"width({self.step})={self.width}"


@dataclass(frozen=True)
class HeightArgument:
    """`floor=-1` or `end=any`. Either word, `none` or `any`, means that there is no such height."""

    option: str
    height: int | str

    def __str__(self) -> str:
        return f"{self.option}={self.height}"


@dataclass(frozen=True)
class Share:
    """What a step adds to the size: `2*F`, or just `F` for 1."""

    step: str
    multiple: int | None

    def __str__(self) -> str:
        return self.step if self.multiple is None else f"{self.multiple}*{self.step}"


@dataclass(frozen=True)
class SizeArgument:
    """`size=length` or `size=U + 2*F`."""

    size: str | tuple[Share, ...]

    def __str__(self) -> str:
        if isinstance(self.size, str):
            return f"size={self.size}"
        return "size=" + " + ".join(map(str, self.size))


Argument = RiseArgument | WidthArgument | HeightArgument | SizeArgument


@dataclass(frozen=True)
class PathsCall:
    arguments: tuple[Argument, ...]

    def __str__(self) -> str:
        return f"paths({listed(self.arguments)})"


@dataclass(frozen=True)
class KDyckCall:
    """`kdyck(2)`: U rises by 1, D falls by 2, and the size is the number of D."""

    fall: int

    def __str__(self) -> str:
        return f"kdyck({self.fall})"


@dataclass(frozen=True)
class Clause:
    """`avoiding UU, DD`, or `where UD = 2, UU`."""

    keyword: str
    restrictions: tuple[Statistic | Comparison, ...]

    def __str__(self) -> str:
        return f"{self.keyword} {listed(self.restrictions)}"


@dataclass(frozen=True)
class FamilyExpression:
    """A name or a call, with its restrictions."""

    base: str | PathsCall | KDyckCall
    clauses: tuple[Clause, ...] = ()

    def __str__(self) -> str:
        return " ".join(map(str, (self.base, *self.clauses)))


@dataclass(frozen=True)
class SizedFamily:
    """A family whose objects of this size are taken in place of those of size n."""

    family: FamilyExpression
    size: Formula | None

    def __str__(self) -> str:
        return str(self.family) if self.size is None else f"{self.family} size {self.size}"


def parse_sized_family(tokens: Tokens) -> SizedFamily:
    family = parse_family(tokens)
    return SizedFamily(family, parse_formula(tokens) if tokens.accept("size") else None)


def parse_family(tokens: Tokens) -> FamilyExpression:
    base = _parse_base(tokens)
    clauses = []
    while keyword := tokens.accept("avoiding", "where"):
        parse = parse_statistic if keyword == "avoiding" else _parse_requirement
        clauses.append(Clause(keyword, tokens.separated(parse, ",")))
    return FamilyExpression(base, tuple(clauses))


def _parse_requirement(tokens: Tokens) -> Statistic | Comparison:
    left = parse_statistic(tokens)
    if relation := tokens.accept(*RELATIONS):
        return Comparison(left, relation, parse_statistic(tokens))
    return left


def _parse_base(tokens: Tokens) -> str | PathsCall | KDyckCall:
    name = tokens.name()
    if name not in ("paths", "kdyck"):
        return name
    tokens.expect("(")
    call: PathsCall | KDyckCall
    if name == "paths":
        call = PathsCall(tokens.separated(_parse_argument, ","))
    else:
        call = KDyckCall(tokens.natural())
    tokens.expect(")")
    return call


def _parse_argument(tokens: Tokens) -> Argument:
    if option := tokens.accept("floor", "end"):
        tokens.expect("=")
        return HeightArgument(option, tokens.accept("none", "any") or tokens.integer())
    if tokens.accept("size"):
        tokens.expect("=")
        word = tokens.accept("width", "semilength", "length")
        return SizeArgument(word or tokens.separated(_parse_share, "+"))
    if tokens.accept("width"):
        tokens.expect("(")
        step = _parse_step(tokens)
        tokens.expect(")")
        tokens.expect("=")
        return WidthArgument(step, tokens.natural())
    step = _parse_step(tokens)
    tokens.expect("=")
    return RiseArgument(step, tokens.integer())


def _parse_share(tokens: Tokens) -> Share:
    if tokens.peek().kind != "digits":
        return Share(_parse_step(tokens), None)
    multiple = tokens.natural()
    tokens.expect("*")
    return Share(_parse_step(tokens), multiple)


def _parse_step(tokens: Tokens) -> str:
    word = tokens.peek().text
    if len(word) != 1 or not are_steps(word):
        raise tokens.error("a step")
    return tokens.name()
