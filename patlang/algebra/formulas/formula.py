"""The tree of a formula: a generating function with square roots, or a closed form in n."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

from patlang.support.digits import decimal

# The number of arguments of each function.
FUNCTIONS = {
    "sqrt": 1,
    "binomial": 2,
    "floor": 1,
    "ceil": 1,
    "factorial": 1,
    "catalan": 1,
    "fibonacci": 1,
    "lucas": 1,
    "motzkin": 1,
    "narayana": 2,
}
# A formula without arguments hides these functions. `grammars/formula.lark` reserves the others.
_HIDEABLE = ("lucas", "motzkin", "narayana")
# In a recurrence, the function that gives the terms; in an equation, the series.
TERM, SERIES = "a", "G"
# What other programs and the OEIS call them. Capitals do not matter, except in C(n, k).
_SYNONYMS = {
    **dict.fromkeys(["C", "binom", "choose", "comb"], "binomial"),
    **{"ceiling": "ceil", "catalannumber": "catalan", "lucasl": "lucas"},
}


def function_named(name: str) -> str | None:
    name = _SYNONYMS.get(name) or _SYNONYMS.get(name.lower(), name.lower())
    return name if name in FUNCTIONS else None


@dataclass(frozen=True)
class Integer:
    value: int


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class Constant(Variable):
    """A real number that only results have: pi, or a positive decimal, named by its digits."""


@dataclass(frozen=True)
class Addition:
    """Each term with its sign, +1 or -1."""

    terms: tuple[tuple[int, Formula], ...]


@dataclass(frozen=True)
class Product:
    """Each factor with +1 if it multiplies, -1 if it divides."""

    factors: tuple[tuple[int, Formula], ...]

    @cached_property
    def switches(self) -> tuple[Bracket, ...]:
        """If one of these is false the product is 0, whatever its other factors are.

        They are its brackets, and one for each factorial that it divides by.
        """
        found: list[Bracket] = []
        for sign, factor in self.factors:
            if sign < 0:
                found += map(_is_no_pole, _factorials(factor))
            elif isinstance(factor, Product | Bracket):
                found += factor.switches if isinstance(factor, Product) else [factor]
        return tuple(found)


@dataclass(frozen=True)
class Power:
    base: Formula
    exponent: Formula


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Formula, ...]


@dataclass(frozen=True)
class Bracket:
    """Iverson's bracket: 1 if the relation (=, !=, <, <=, >, >=) holds, else 0."""

    left: Formula
    relation: str
    right: Formula


@dataclass(frozen=True)
class Sum:
    """Over the integers from `low` to `high`, of which there may be none."""

    index: str
    low: Formula
    high: Formula
    body: Formula


Formula = Integer | Variable | Addition | Product | Power | Call | Bracket | Sum
PI = Constant("pi")


def plus(*terms: Formula) -> Addition:
    return Addition(tuple((1, term) for term in terms))


def minus(left: Formula, right: Formula) -> Addition:
    return Addition(((1, left), (-1, right)))


def times(*factors: Formula) -> Product:
    return Product(tuple((1, factor) for factor in factors))


def over(top: Formula, bottom: Formula) -> Product:
    return Product(((1, top), (-1, bottom)))


def negated(formula: Formula) -> Addition:
    return Addition(((-1, formula),))


def quotient(above: Sequence[Formula], below: Sequence[Formula] = ()) -> Formula:
    """The product of `above` over that of `below`, with no factor 1 that is not needed."""
    factors = [(1, factor) for factor in above or [Integer(1)]]
    if below:
        factors.append((-1, quotient(below)))
    return Product(tuple(factors)) if len(factors) > 1 else factors[0][1]


def rational(number: Fraction) -> Formula:
    below = [Integer(number.denominator)] if number.denominator > 1 else []
    size = quotient([Integer(abs(number.numerator))], below)
    return negated(size) if number < 0 else size


def enclosed(formula: Formula) -> Formula:
    """A name may turn out to be a product, and then (tz)^2 is not tz^2."""
    return times(formula) if isinstance(formula, Variable) and len(formula.name) > 1 else formula


def is_whole(formula: Formula) -> bool:
    """Whether it plainly is an integer."""
    match formula:
        case Call("floor" | "ceil"):
            return True
        case Product(factors) if any(sign < 0 for sign, _ in factors):
            return False
        case Power(_, exponent) if not isinstance(exponent, Integer):
            return False
    return all(map(is_whole, parts(formula)))


def unless_whole(formula: Formula, relation: str) -> list[Bracket]:
    """A bracket that compares it with its floor, if they can differ."""
    return [] if is_whole(formula) else [Bracket(Call("floor", (formula,)), relation, formula)]


def _is_no_pole(m: Formula) -> Bracket:
    """That m is not a negative integer. (-1/2)! is not infinite, and is left without a value."""
    natural, fraction = Bracket(m, ">=", Integer(0)), unless_whole(m, "!=")
    return Bracket(plus(natural, *fraction), ">", Integer(0)) if fraction else natural


def _factorials(formula: Formula) -> list[Formula]:
    match formula:
        case Call("factorial", (argument,)):
            return [argument]
        case Power(base, Integer(exponent)) if exponent > 0:
            return _factorials(base)
        case Product(factors):
            return [m for sign, factor in factors if sign > 0 for m in _factorials(factor)]
    return []


def written_out(call: Call) -> Formula | None:
    """The definition of a function that is made of others."""
    one, zero = Integer(1), Integer(0)
    match call:
        case Call("lucas", (n,)):
            return plus(Call("fibonacci", (minus(n, one),)), Call("fibonacci", (plus(n, one),)))
        case Call("narayana", (n, k)):
            top = times(
                Bracket(n, ">", zero), *(Call("binomial", (n, j)) for j in (k, minus(k, one)))
            )
            return plus(over(top, n), times(Bracket(n, "=", zero), Bracket(k, "=", zero)))
    return None


@dataclass(frozen=True)
class Style:
    """How formulas are written as text: the signs, and the names that the user has taken.

    `values` name formulas without arguments, or values of statistics; `functions` name formulas
    with arguments.
    """

    power: str = "^"
    times: str = "*"
    values: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()

    def call(self, function: str) -> str:
        """After `formula motzkin = 1`, motzkin(n) is a product, and the call is Motzkin(n)."""
        if function in _HIDEABLE and function not in self.functions:
            return _free_spelling(function, self.values)
        return function

    @property
    def sum(self) -> str:
        return _free_spelling("sum", self.functions)


def _free_spelling(word: str, taken: frozenset[str]) -> str:
    """The word, with capitals if it is taken without. Capitals do not matter in built-in words."""
    backwards = product(*((letter, letter.upper()) for letter in reversed(word)))
    spellings = ("".join(reversed(letters)) for letters in backwards)
    return next((spelling for spelling in spellings if spelling not in taken), word)


PLAIN, SYMPY = Style(), Style(power="**")
# The places that a formula can stand in, by how tightly it must bind there.
ALONE, AS_TERM, AS_FACTOR, IN_POWER = range(4)


def spell(formula: Formula, binding: int = ALONE, style: Style = PLAIN) -> str:
    """The canonical spelling, in parentheses if it binds less tightly than `binding`."""

    def inner(part: Formula, place: int = ALONE) -> str:
        return spell(part, place, style)

    own = IN_POWER
    match formula:
        case Integer(value):
            own, text = ALONE if value < 0 else IN_POWER, decimal(value)
        case Constant(name) if "e" in name:
            own, text = AS_FACTOR, name
        case Variable(name):
            text = name
        case Call(function, arguments):
            text = f"{style.call(function)}({', '.join(map(inner, arguments))})"
        case Bracket(left, relation, right):
            text = f"[{inner(left)} {relation} {inner(right)}]"
        case Sum(index, low, high, body):
            text = f"{style.sum}({index} = {inner(low)}..{inner(high)}, {inner(body)})"
        case Power(base, exponent):
            own, text = AS_FACTOR, inner(base, IN_POWER) + style.power + inner(exponent, IN_POWER)
        case Product(factors):
            spelt = [(sign, inner(factor, AS_FACTOR)) for sign, factor in factors]
            own, text = AS_TERM, _chain(spelt, style.times, "/", first_inverse="1/") or "1"
        case Addition(terms):
            spelt = [(sign, inner(term, AS_TERM)) for sign, term in terms]
            own, text = ALONE, _chain(spelt, " + ", " - ", first_inverse="-") or "0"
    return f"({text})" if own < binding else text


def _chain(
    operands: Sequence[tuple[int, str]], direct: str, inverse: str, first_inverse: str
) -> str:
    pieces: list[str] = []
    for sign, text in operands:
        if pieces:
            pieces.append(direct if sign > 0 else inverse)
        elif sign < 0:
            pieces.append(first_inverse)
        pieces.append(text)
    return "".join(pieces)


def spell_spaced(formula: Product, style: Style = PLAIN) -> str:
    """A product whose factors stand apart, as in 1/sqrt(pi) * 4^n."""
    spelt: list[tuple[int, str]] = []
    for sign, factor in formula.factors:
        # A leading minus applies to the whole product just as well as to its first factor.
        is_one_term = not isinstance(factor, Addition) or len(factor.terms) == 1
        is_free = len(formula.factors) == 1 or (is_one_term and not spelt)
        binding = AS_FACTOR if sign < 0 else ALONE if is_free else AS_TERM
        spelt.append((sign, spell(factor, binding, style)))
    return _chain(spelt, " * ", " / ", first_inverse="1 / ")


def parts(formula: Formula) -> tuple[Formula, ...]:
    match formula:
        case Call(_, arguments):
            return arguments
        case Bracket(left, _, right) | Power(left, right):
            return left, right
        case Product(signed) | Addition(signed):
            return tuple(own for _, own in signed)
        case Sum(_, low, high, body):
            return low, high, body
    return ()


def mapped(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """`formula` with each of its `parts` changed."""
    new = tuple(map(change, parts(formula)))
    match formula:
        case Call(function):
            return Call(function, new)
        case Bracket(_, relation):
            return Bracket(new[0], relation, new[1])
        case Power():
            return Power(*new)
        case Product(signed) | Addition(signed):
            return type(formula)(tuple(zip((sign for sign, _ in signed), new, strict=True)))
        case Sum(index):
            return Sum(index, *new)
    return formula


def substitute(formula: Formula, values: Mapping[str, Formula]) -> Formula:
    """The index of a sum is not replaced, and is renamed if a value has a variable of its name."""
    match formula:
        case Variable(name):
            return values.get(name, formula)
        case Sum(index, low, high, body):
            inner = {name: values[name] for name in variables(body) - {index} if name in values}
            taken, fresh = variables(plus(*inner.values())), index
            while fresh in taken or (fresh != index and fresh in variables(body)):
                fresh += "_"
            body = substitute(body, inner | {index: Variable(fresh)})
            return Sum(fresh, substitute(low, values), substitute(high, values), body)
    return mapped(formula, lambda part: substitute(part, values))


def walk(formula: Formula) -> Iterator[Formula]:
    """The formula and all that it is made of."""
    stack = [formula]
    while stack:
        yield (part := stack.pop())
        stack += parts(part)


def variables(formula: Formula) -> set[str]:
    """Without the indices of sums."""
    match formula:
        case Variable(name):
            return {name}
        case Sum(index, low, high, body):
            return variables(low) | variables(high) | (variables(body) - {index})
    return set().union(*map(variables, parts(formula)))


def depth_of_sums(formula: Formula) -> int:
    return isinstance(formula, Sum) + max(map(depth_of_sums, parts(formula)), default=0)
