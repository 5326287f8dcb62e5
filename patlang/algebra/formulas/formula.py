"""The tree of a formula: a generating function with square roots, or a closed form in n."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import TypeGuard

from patlang.support.digits import integer_text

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
TERM = "a"
SERIES = "G"
# What other programs and the OEIS call them. Capitals do not matter, except in C(n, k).
_SYNONYMS = {
    "C": "binomial",
    "binom": "binomial",
    "choose": "binomial",
    "comb": "binomial",
    "ceiling": "ceil",
    "catalannumber": "catalan",
    "lucasl": "lucas",
}


def function_named(name: str) -> str | None:
    """The built-in function that a user means by `name`, or None if there is none."""
    if name not in _SYNONYMS:
        name = name.lower()
    function = _SYNONYMS.get(name, name)
    return function if function in FUNCTIONS else None


@dataclass(frozen=True)
class Integer:
    """A whole number in a formula."""

    value: int


@dataclass(frozen=True)
class Variable:
    """A letter in a formula, such as n or x."""

    name: str


@dataclass(frozen=True)
class Constant(Variable):
    """A real number in asymptotics: pi, or a positive decimal, named by its digits."""


@dataclass(frozen=True)
class Addition:
    """A sum of terms, each with its sign: +1 or -1."""

    terms: tuple[tuple[int, Formula], ...]


@dataclass(frozen=True)
class Product:
    """A product of factors, each with +1 if it multiplies and -1 if it divides."""

    factors: tuple[tuple[int, Formula], ...]

    @cached_property
    def switches(self) -> tuple[Bracket, ...]:
        """The brackets that make the product 0 if one is false, whatever its other factors are.

        They are its own brackets, and one for each factorial that it divides by.
        """
        brackets: list[Bracket] = []
        for sign, factor in self.factors:
            if sign < 0:
                brackets += map(_no_pole_bracket, _factorial_arguments(factor))
            elif isinstance(factor, Product):
                brackets += factor.switches
            elif isinstance(factor, Bracket):
                brackets.append(factor)
        return tuple(brackets)


@dataclass(frozen=True)
class Power:
    """A formula raised to the power of another."""

    base: Formula
    exponent: Formula


@dataclass(frozen=True)
class Call:
    """A built-in function, or the sequence of a recurrence, applied to arguments."""

    function: str
    arguments: tuple[Formula, ...]


@dataclass(frozen=True)
class Bracket:
    """Iverson's bracket: 1 if the relation (=, !=, <, <=, >, >=) holds, else 0."""

    left: Formula
    relation: str
    right: Formula


@dataclass(frozen=True)
class IndexedSum:
    """The sum of `body` as `index` runs over the integers from `low` to `high`, if any."""

    index: str
    low: Formula
    high: Formula
    body: Formula


Formula = Integer | Variable | Addition | Product | Power | Call | Bracket | IndexedSum
PI = Constant("pi")
NAMES_OF_PI = ("pi", "Pi", "π")


def is_decimal(formula: Formula) -> TypeGuard[Constant]:
    return isinstance(formula, Constant) and formula != PI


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
    if not above:
        above = [Integer(1)]
    if len(above) == 1 and not below:
        return above[0]
    factors = [(1, factor) for factor in above]
    if below:
        factors.append((-1, quotient(below)))
    return Product(tuple(factors))


def rational(number: Fraction) -> Formula:
    """The formula of a fraction, with its sign in front."""
    below = [Integer(number.denominator)] if number.denominator > 1 else []
    magnitude = quotient([Integer(abs(number.numerator))], below)
    return negated(magnitude) if number < 0 else magnitude


def enclose_long_name(formula: Formula) -> Formula:
    """The formula, wrapped in a product if it is a name of several letters.

    Such a name may turn out to be a product, and then (tz)^2 is not tz^2.
    """
    return times(formula) if isinstance(formula, Variable) and len(formula.name) > 1 else formula


def is_plainly_integer(formula: Formula) -> bool:
    """Whether the form of a formula alone shows that its values are integers."""
    match formula:
        case Call("floor" | "ceil"):
            return True
        case Product(factors) if any(sign < 0 for sign, _ in factors):
            return False
        case Power(_, exponent) if not isinstance(exponent, Integer):
            return False
    return all(map(is_plainly_integer, parts(formula)))


def integrality_brackets(formula: Formula, relation: str) -> list[Bracket]:
    """The bracket [floor(formula) `relation` formula]; none for a plain integer."""
    return (
        []
        if is_plainly_integer(formula)
        else [Bracket(Call("floor", (formula,)), relation, formula)]
    )


def _no_pole_bracket(m: Formula) -> Bracket:
    """The bracket that says that m is not a negative integer.

    So it holds at -1/2: (-1/2)! is not infinite, and is left without a value.
    """
    is_natural = Bracket(m, ">=", Integer(0))
    is_fraction = integrality_brackets(m, "!=")
    if is_fraction:
        return Bracket(plus(is_natural, *is_fraction), ">", Integer(0))
    return is_natural


def _factorial_arguments(formula: Formula) -> list[Formula]:
    """Each m such that m! is a factor of the formula."""
    match formula:
        case Call("factorial", (argument,)):
            return [argument]
        case Power(base, Integer(exponent)) if exponent > 0:
            return _factorial_arguments(base)
        case Product(factors):
            return [m for sign, factor in factors if sign > 0 for m in _factorial_arguments(factor)]
    return []


def expand_definition(call: Call) -> Formula | None:
    """The definition of a function that is made of others, or None for any other function."""
    one = Integer(1)
    zero = Integer(0)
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
        """The spelling of a built-in function that no name of the user hides.

        After `formula motzkin = 1`, motzkin(n) is a product, and the call is Motzkin(n).
        """
        if function in _HIDEABLE and function not in self.functions:
            return _free_spelling(function, self.values)
        return function

    @property
    def sum(self) -> str:
        """The spelling of the word `sum` that no name of the user hides."""
        return _free_spelling("sum", self.functions)


def _free_spelling(word: str, taken: frozenset[str]) -> str:
    """The word, with capitals if it is taken without. Capitals do not matter in built-in words."""
    backwards = product(*((letter, letter.upper()) for letter in reversed(word)))
    spellings = ("".join(reversed(letters)) for letters in backwards)
    return next((spelling for spelling in spellings if spelling not in taken), word)


PLAIN = Style()
SYMPY = Style(power="**")
# The places that a formula can stand in, by how tightly it must bind there.
ALONE, AS_TERM, AS_FACTOR, IN_POWER = range(4)


def spell(formula: Formula, binding: int = ALONE, style: Style = PLAIN) -> str:
    """The canonical spelling, in parentheses if it binds less tightly than `binding`."""

    def inner(part: Formula, place: int = ALONE) -> str:
        return spell(part, place, style)

    tightness = IN_POWER
    match formula:
        case Integer(number):
            text = integer_text(number)
            if number < 0:
                tightness = ALONE
        case Constant(name) if "e" in name:
            text = name
            tightness = AS_FACTOR
        case Variable(name):
            text = name
        case Call(function, arguments):
            text = f"{style.call(function)}({', '.join(map(inner, arguments))})"
        case Bracket(left, relation, right):
            text = f"[{inner(left)} {relation} {inner(right)}]"
        case IndexedSum(index, low, high, body):
            text = f"{style.sum}({index} = {inner(low)}..{inner(high)}, {inner(body)})"
        case Power(base, exponent):
            text = inner(base, IN_POWER) + style.power + inner(exponent, IN_POWER)
            tightness = AS_FACTOR
        case Product(factors):
            operands = [(sign, inner(factor, AS_FACTOR)) for sign, factor in factors]
            text = (
                _join_operands(operands, style.times, "/", first_inverse="1/") if factors else "1"
            )
            tightness = AS_TERM
        case Addition(terms):
            operands = [(sign, inner(term, AS_TERM)) for sign, term in terms]
            text = _join_operands(operands, " + ", " - ", first_inverse="-") if terms else "0"
            tightness = ALONE
    return f"({text})" if tightness < binding else text


def _join_operands(
    operands: Sequence[tuple[int, str]], direct: str, inverse: str, first_inverse: str
) -> str:
    """The operands with `direct` or `inverse` between them, as the sign of each says."""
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
    operands: list[tuple[int, str]] = []
    for sign, factor in formula.factors:
        # A leading minus applies to the whole product just as well as to its first factor.
        is_one_term = not isinstance(factor, Addition) or len(factor.terms) == 1
        stands_alone = len(formula.factors) == 1 or (is_one_term and not operands)
        if sign < 0:
            binding = AS_FACTOR
        elif stands_alone:
            binding = ALONE
        else:
            binding = AS_TERM
        operands.append((sign, spell(factor, binding, style)))
    return _join_operands(operands, " * ", " / ", first_inverse="1 / ")


def parts(formula: Formula) -> tuple[Formula, ...]:
    """The children of a formula in its tree."""
    match formula:
        case Call(_, arguments):
            return arguments
        case Bracket(left, _, right) | Power(left, right):
            return left, right
        case Product(operands) | Addition(operands):
            return tuple(operand for _, operand in operands)
        case IndexedSum(_, low, high, body):
            return low, high, body
    return ()


def map_parts(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """`formula` with each of its `parts` changed."""
    new_parts = tuple(map(change, parts(formula)))
    match formula:
        case Call(function):
            return Call(function, new_parts)
        case Bracket(_, relation):
            left, right = new_parts
            return Bracket(left, relation, right)
        case Power():
            return Power(*new_parts)
        case Product(operands) | Addition(operands):
            return type(formula)(tuple(zip((sign for sign, _ in operands), new_parts, strict=True)))
        case IndexedSum(index):
            return IndexedSum(index, *new_parts)
    return formula


def substitute(formula: Formula, values: Mapping[str, Formula]) -> Formula:
    """The formula with each variable that `values` names replaced.

    The index of a sum is not replaced, and is renamed if a replacement has a variable of its name.
    """
    match formula:
        case Variable(name):
            return values.get(name, formula)
        case IndexedSum(index, low, high, body):
            inner = {name: values[name] for name in variables(body) - {index} if name in values}
            taken = variables(plus(*inner.values()))
            fresh = index
            while fresh in taken or (fresh != index and fresh in variables(body)):
                fresh += "_"
            body = substitute(body, inner | {index: Variable(fresh)})
            return IndexedSum(fresh, substitute(low, values), substitute(high, values), body)
    return map_parts(formula, lambda part: substitute(part, values))


def walk(formula: Formula) -> Iterator[Formula]:
    """The formula and all that it is made of."""
    stack = [formula]
    while stack:
        part = stack.pop()
        yield part
        stack += parts(part)


def variables(formula: Formula) -> set[str]:
    """The names of the free variables, which leaves out the indices of sums."""
    match formula:
        case Variable(name):
            return {name}
        case IndexedSum(index, low, high, body):
            return variables(low) | variables(high) | (variables(body) - {index})
    return set().union(*map(variables, parts(formula)))


def depth_of_sums(formula: Formula) -> int:
    """How deeply sums over an index are nested."""
    inner_depth = max(map(depth_of_sums, parts(formula)), default=0)
    return inner_depth + 1 if isinstance(formula, IndexedSum) else inner_depth
