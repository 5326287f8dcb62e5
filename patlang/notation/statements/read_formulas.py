"""Formulas with their names replaced, and their variables checked."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from string import ascii_letters
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.notation.parsing.trees import FormulaDefinition
from patlang.notation.scope import FORMULA, Scope, circular
from patlang.support.errors import PatlangError, Span, nearest, shorten, warn
from patlang.support.graphs import explore

# One pair of parentheses may hold a sum of products, which is so many nodes deep.
_NODES_PER_LEVEL = 2


class Defined(NamedTuple):
    """The body has no names left, and may have other variables than the parameters."""

    parameters: tuple[str, ...]
    body: f.Formula


def indices_in_circles(nodes: Sequence[FormulaDefinition]) -> dict[str, set[str]]:
    """For each definition, the names in it that are a sum's index although a formula has them.

    After `formula j = sum(j = 0..n, c)`, a j in the definition of c could not be that formula.
    """
    parts = {node.name.text: list(f.walk(node.value.formula)) for node in nodes}
    indices = {
        name: {part.index for part in own if isinstance(part, f.Sum)} for name, own in parts.items()
    }

    def used_by(name: str) -> list[str]:
        words = [part.function for part in parts[name] if isinstance(part, f.Call)]
        for part in parts[name]:
            if isinstance(part, f.Variable):
                words += [part.name] if part.name in parts else part.name
        return [word for word in words if word in parts]

    found: dict[str, set[str]] = {name: set() for name in parts}
    for index in set().union(*indices.values()) & parts.keys():
        reached = [name for name, _ in explore(index, used_by)]
        if any(index in indices[name] for name in reached):
            for name in set(reached) - {index}:
                found[name].add(index)
    return found


def read_definition(node: FormulaDefinition, scope: Scope, indices: Collection[str]) -> Defined:
    """`indices` are names that stand for no formula in it."""
    names, (body, span) = tuple(word.text for word in node.parameters), node.value
    for i, word in enumerate(node.parameters):
        if word.text in names[:i]:
            raise PatlangError(f"{word.text} is taken", "use another name", word.span)
    own = (*names, *indices)
    body = expanded(body, span, scope, own)
    # Without parameters, which names are variables is known only where the formula is used.
    body = _multiplied(body, span, scope, own, ascii_letters) if own else body
    free, unused = f.variables(body) - set(names), set(names) - f.variables(body)
    if ("x" in names and "z" in free) or ("z" in unused and "x" in free):
        raise _mixed(span)
    return Defined(names, body)


def _mixed(span: Span) -> PatlangError:
    return PatlangError("z stands for x, so the two cannot be mixed", "use one of them", span)


def expanded(formula: f.Formula, span: Span, scope: Scope, own: Collection[str] = ()) -> f.Formula:
    """Variables in `own`, and the indices of sums, hide formulas; "a()" hides the function a."""
    size = 0

    def written(part: f.Formula, hidden: Collection[str]) -> f.Formula:
        nonlocal size
        if isinstance(part, f.Sum):
            low, high = written(part.low, hidden), written(part.high, hidden)
            return f.Sum(part.index, low, high, written(part.body, {*hidden, part.index}))
        part = f.mapped(part, lambda inner: written(inner, hidden))
        if not isinstance(part, f.Variable | f.Call):
            return part
        name, given = part.name if isinstance(part, f.Variable) else part.function, f.parts(part)
        found = None if name + "()" * bool(given) in hidden else _definition(name, scope)
        if found is None or bool(given) != bool(found.parameters):
            return part
        if given and name in hidden:
            fix = f"write {name}*(...) for a product, or give the variable another name"
            warn(f"{name}(...) is read as a call of the formula {name}: {fix}", span)
        if len(given) != len(found.parameters):
            fix = f"write it as {name}({', '.join(found.parameters)})"
            raise PatlangError("wrong number of arguments", fix, span)
        # A product such as tx must show its variables now, or a sum over t would bind one.
        given = tuple(_multiplied(own, span, scope, hidden, ascii_letters) for own in given)
        value = f.substitute(found.body, dict(zip(found.parameters, given, strict=True)))
        if not given and (taken := {x for x in hidden if len(x) == 1 and scope.find(FORMULA, x)}):
            # In the definition these letters are formulas, even as parts of a product.
            value = _multiplied(value, span, scope, set(hidden) - taken, ascii_letters)
        value = f.enclosed(value)
        for depth, _ in _with_depths(value):
            size += 1
            scope.limits.require("algebra", size, "the formula is too long when written out", span)
            levels = depth // _NODES_PER_LEVEL
            scope.limits.require("nesting", levels, "the formulas are nested too deeply", span)
        return value

    return written(formula, own)


def _with_depths(formula: f.Formula) -> Iterator[tuple[int, f.Formula]]:
    stack = [(0, formula)]
    while stack:
        depth, part = stack.pop()
        stack += ((depth + 1, inner) for inner in f.parts(part))
        yield depth, part


def _definition(name: str, scope: Scope) -> Defined | None:
    entry = scope.find(FORMULA, name)
    return entry.get() if entry else None


def _multiplied(
    formula: f.Formula,
    span: Span,
    scope: Scope,
    own: Collection[str],
    others: str,
    within: tuple[str, ...] = (),
) -> f.Formula:
    """An unknown name that is made of variables is their product. In tz^2, z alone is squared.

    A letter may name a formula that has such products too. `within` has the letters being
    written out.
    """

    def letters(part: f.Formula) -> list[f.Formula]:
        name = part.name if isinstance(part, f.Variable) else ""
        known = (x in own or x in others or scope.find(FORMULA, x) for x in set(name))
        if not 1 < len(name) < 10 or name in own or not all(known):
            return []
        factors = []
        for letter in name:
            if letter in within and letter not in own:
                raise circular(letter, span)
            value = expanded(f.Variable(letter), span, scope, own)
            factors.append(_multiplied(value, span, scope, own, others, (*within, letter)))
        size = sum(1 for _ in f.walk(f.times(*factors)))
        scope.limits.require("algebra", size, "the formula is too long when written out", span)
        return factors

    def inner(part: f.Formula, *index: str) -> f.Formula:
        return _multiplied(part, span, scope, [*own, *index], others, within)

    match formula:
        case f.Power(_, f.Variable(name) as exponent) if letters(exponent):
            fix = f"write ^({' '.join(name)}) or ^{' '.join(name)}"
            raise PatlangError(f"^{name} can be read in two ways", fix, span)
        case f.Power(base, exponent) if factors := letters(base):
            return f.times(*factors[:-1], f.Power(factors[-1], inner(exponent)))
        case f.Sum(index, low, high, body):
            return f.Sum(index, inner(low), inner(high), inner(body, index))
    return f.times(*factors) if (factors := letters(formula)) else f.mapped(formula, inner)


def read_formula(formula: f.Formula, span: Span, scope: Scope, own: Sequence[str]) -> f.Formula:
    """A formula in the variables `own`. If x is one, z may stand for it."""
    if isinstance(formula, f.Integer):
        return formula
    for_x = "x" in own and "z" not in own and not scope.find(FORMULA, "z")
    if for_x and {"x", "z"} <= f.variables(formula):
        raise _mixed(span)
    formula = _multiplied(expanded(formula, span, scope, own), span, scope, own, "z" * for_x)
    formula = f.substitute(formula, {"z": f.Variable("x")}) if for_x else formula
    for name in sorted(f.variables(formula) - set(own)):
        fix = nearest(name, [*own, *scope.names(FORMULA), *f.FUNCTIONS]) if len(name) > 1 else None
        if (letters := name.rstrip("0123456789")) in own:
            fix = f"write {letters}*{name[len(letters) :]} or {letters}^{name[len(letters) :]}"
        if "x" in own and "G" in name and set(name) <= {"G", "z", *own}:
            fix = "claim an equation as in: gf(count) satisfies G = 1 + xG^2"
        if "n" in own and name == "a":
            fix = "define it, or claim a recurrence as in: count satisfies a(n) = 2 a(n - 1)"
        if name.startswith("sqrt"):
            fix = "put all that is under the root in parentheses: sqrt(...)"
        if name in f.FUNCTIONS or scope.find(FORMULA, name):
            fix = f"give it its argument in parentheses: {name}(...)"
        fix = fix or (f"its variables are {', '.join(own)}" if own else "write a number")
        raise PatlangError(f"{shorten(name)} has no meaning in this formula", fix, span)
    return formula


def style_of(formulas: Iterable[f.Formula], scope: Scope, values: Collection[str] = ()) -> f.Style:
    """The style in which the formulas read back as they are, under the names that are in force.

    `values` are the names that a claim gives to the values of statistics.
    """
    parts = [part for formula in formulas for part in f.walk(formula)]
    names = {part.name for part in parts if isinstance(part, f.Variable) and len(part.name) > 1}
    if any(isinstance(part, f.Call | f.Sum) for part in parts):
        names |= {name for name in scope.names(FORMULA) if name.lower() in (*f.FUNCTIONS, "sum")}
    defined = {name: found for name in names if (found := _definition(name, scope))}
    functions = frozenset(name for name, found in defined.items() if found.parameters)
    return f.Style(values=frozenset({*defined, *values}) - functions, functions=functions)


def read_integer(formula: f.Formula, span: Span, scope: Scope) -> int:
    try:
        value = evaluate(read_formula(formula, span, scope, ()), {}, scope.limits)
    except PatlangError as error:
        raise error.at(span) from None
    if value.denominator != 1:
        raise PatlangError("this is not an integer", "write a whole number", span)
    return value.numerator
