"""Formulas with their names replaced, and their variables checked."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from string import ascii_letters
from typing import NamedTuple

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.evaluate import evaluate
from patlang.notation.parsing.parse_formulas import A_NUMBER
from patlang.notation.parsing.trees import FormulaDefinition, PlacedFormula
from patlang.notation.scope import FORMULA, Scope, circular_definition_error
from patlang.notation.statements.oeis_numbers import how_to_write, write_out_a_numbers
from patlang.support.errors import PatlangError, Span, did_you_mean, shorten, warn
from patlang.support.graphs import explore

# One pair of parentheses may hold a sum of products, which is so many nodes deep.
_NODES_PER_LEVEL = 2
# A longer name is never read as a product of its letters.
_MOST_LETTERS_IN_PRODUCT = 9


class DefinedFormula(NamedTuple):
    """A named formula. Its body has no names left, and may have variables beside the parameters."""

    parameters: tuple[str, ...]
    body: formulas.Formula


def indices_in_circles(nodes: Sequence[FormulaDefinition]) -> dict[str, set[str]]:
    """For each definition, the names in it that are a sum's index although a formula has them.

    After `formula j = sum(j = 0..n, c)`, a j in the definition of c could not be that formula.
    """
    parts = {node.name.text: list(formulas.walk(node.body.formula)) for node in nodes}
    indices = {
        name: {part.index for part in pieces if isinstance(part, formulas.IndexedSum)}
        for name, pieces in parts.items()
    }

    def used_by(name: str) -> list[str]:
        """The formulas that a definition may use, even as letters of a product."""
        words = [part.function for part in parts[name] if isinstance(part, formulas.Call)]
        for part in parts[name]:
            if isinstance(part, formulas.Variable):
                words += [part.name] if part.name in parts else list(part.name)
        return [word for word in words if word in parts]

    circular_names: dict[str, set[str]] = {name: set() for name in parts}
    for index in set().union(*indices.values()) & parts.keys():
        reached = [name for name, _ in explore(index, used_by)]
        if any(index in indices[name] for name in reached):
            for name in set(reached) - {index}:
                circular_names[name].add(index)
    return circular_names


def read_definition(
    node: FormulaDefinition, scope: Scope, indices: Collection[str]
) -> DefinedFormula:
    """The formula that a definition names. `indices` are names that stand for no formula in it."""
    parameters = tuple(word.text for word in node.parameters)
    for i, word in enumerate(node.parameters):
        if word.text in parameters[:i]:
            raise PatlangError(f"{word.text} is taken", "use another name", word.span)
    body, span = node.body
    variables = (*parameters, *indices)
    body = expand_definitions(body, span, scope, variables)
    # Without parameters, which names are variables is known only where the formula is used.
    if variables:
        body = _split_products(body, span, scope, variables, ascii_letters)
    free = formulas.variables(body) - set(parameters)
    unused = set(parameters) - formulas.variables(body)
    if ("x" in parameters and "z" in free) or ("z" in unused and "x" in free):
        raise _x_and_z_mixed(span)
    return DefinedFormula(parameters, body)


def _x_and_z_mixed(span: Span) -> PatlangError:
    return PatlangError("z stands for x, so the two cannot be mixed", "use one of them", span)


def expand_definitions(
    formula: formulas.Formula, span: Span, scope: Scope, variables: Collection[str] = ()
) -> formulas.Formula:
    """The formula with each defined name replaced by its definition.

    The `variables`, and the indices of sums, hide formulas of the same name. The variable "a()"
    hides the function a.
    """
    size = 0

    def expand(part: formulas.Formula, hidden: Collection[str]) -> formulas.Formula:
        nonlocal size
        if isinstance(part, formulas.IndexedSum):
            low, high = expand(part.low, hidden), expand(part.high, hidden)
            return formulas.IndexedSum(
                part.index, low, high, expand(part.body, {*hidden, part.index})
            )
        part = formulas.map_parts(part, lambda inner: expand(inner, hidden))
        if not isinstance(part, formulas.Variable | formulas.Call):
            return part
        name = part.name if isinstance(part, formulas.Variable) else part.function
        arguments = formulas.parts(part)
        if (f"{name}()" if arguments else name) in hidden:
            return part
        definition = _formula_named(name, scope)
        if definition is None or bool(arguments) != bool(definition.parameters):
            return part
        body = _instantiate(name, definition, arguments, span, scope, hidden)
        for depth, _ in _with_depths(body):
            size += 1
            scope.limits.require("algebra", size, "the formula is too long when written out", span)
            levels = depth // _NODES_PER_LEVEL
            scope.limits.require("nesting", levels, "the formulas are nested too deeply", span)
        return body

    return expand(formula, variables)


def _instantiate(
    name: str,
    definition: DefinedFormula,
    arguments: Sequence[formulas.Formula],
    span: Span,
    scope: Scope,
    hidden: Collection[str],
) -> formulas.Formula:
    """The body of a definition at these arguments, for a place with the variables `hidden`."""
    if arguments and name in hidden:
        fix = f"write {name}*(...) for a product, or give the variable another name"
        warn(f"{name}(...) is read as a call of the formula {name}: {fix}", span)
    if len(arguments) != len(definition.parameters):
        fix = f"write it as {name}({', '.join(definition.parameters)})"
        raise PatlangError("wrong number of arguments", fix, span)
    # A product such as tx must show its variables now, or a sum over t would bind one.
    substitution = {
        parameter: _split_products(argument, span, scope, hidden, ascii_letters)
        for parameter, argument in zip(definition.parameters, arguments, strict=True)
    }
    body = formulas.substitute(definition.body, substitution)
    if not arguments:
        # In the definition these letters are formulas, even as parts of a product.
        defined = {letter for letter in hidden if len(letter) == 1 and scope.find(FORMULA, letter)}
        if defined:
            body = _split_products(body, span, scope, set(hidden) - defined, ascii_letters)
    return formulas.enclose_long_name(body)


def _with_depths(formula: formulas.Formula) -> Iterator[tuple[int, formulas.Formula]]:
    """Each part of a formula, after its depth in it."""
    stack = [(0, formula)]
    while stack:
        depth, part = stack.pop()
        stack += ((depth + 1, inner) for inner in formulas.parts(part))
        yield depth, part


def _formula_named(name: str, scope: Scope) -> DefinedFormula | None:
    lazy = scope.find(FORMULA, name)
    return lazy.get() if lazy else None


def _split_products(
    formula: formulas.Formula,
    span: Span,
    scope: Scope,
    variables: Collection[str],
    further_letters: str,
    being_expanded: tuple[str, ...] = (),
) -> formulas.Formula:
    """The formula with each unknown name that is made of variables as their product.

    In tz^2, z alone is squared. The `further_letters` may be factors too, and so may a letter
    that names a formula. That formula may have such products itself; `being_expanded` has the
    letters whose formulas enclose this one.
    """

    def factors_of(part: formulas.Formula) -> list[formulas.Formula]:
        """The factors of a name that is a product, and none for anything else."""
        name = part.name if isinstance(part, formulas.Variable) else ""
        known = (
            letter in variables or letter in further_letters or scope.find(FORMULA, letter)
            for letter in set(name)
        )
        if not 1 < len(name) <= _MOST_LETTERS_IN_PRODUCT or name in variables or not all(known):
            return []
        factors = []
        for letter in name:
            if letter in being_expanded and letter not in variables:
                raise circular_definition_error(letter, span)
            factor = expand_definitions(formulas.Variable(letter), span, scope, variables)
            factors.append(
                _split_products(
                    factor, span, scope, variables, further_letters, (*being_expanded, letter)
                )
            )
        size = sum(1 for _ in formulas.walk(formulas.times(*factors)))
        scope.limits.require("algebra", size, "the formula is too long when written out", span)
        return factors

    def split(part: formulas.Formula, *index: str) -> formulas.Formula:
        return _split_products(
            part, span, scope, [*variables, *index], further_letters, being_expanded
        )

    match formula:
        case formulas.Power(_, formulas.Variable(name) as exponent) if factors_of(exponent):
            fix = f"write ^({' '.join(name)}) or ^{' '.join(name)}"
            raise PatlangError(f"^{name} can be read in two ways", fix, span)
        case formulas.Power(base, exponent) if factors := factors_of(base):
            return formulas.times(*factors[:-1], formulas.Power(factors[-1], split(exponent)))
        case formulas.IndexedSum(index, low, high, body):
            return formulas.IndexedSum(index, split(low), split(high), split(body, index))
    factors = factors_of(formula)
    return formulas.times(*factors) if factors else formulas.map_parts(formula, split)


def read_formula(
    formula: formulas.Formula, span: Span, scope: Scope, variables: Sequence[str]
) -> formulas.Formula:
    """The formula written out in these variables alone. If x is one, z may stand for it."""
    if isinstance(formula, formulas.Integer):
        return formula
    formula = _in_variables(formula, span, scope, variables)
    return write_out_a_numbers(formula, variables if "x" in variables else (), span, scope.limits)


def read_real_formula(
    formula: formulas.Formula, span: Span, scope: Scope, variables: Sequence[str]
) -> formulas.Formula:
    """The same as `read_formula`, for a formula that may have pi and decimals too."""
    names_of_pi = [
        name
        for name in formulas.NAMES_OF_PI
        if not scope.find(FORMULA, name) and name not in scope.parameters
    ]
    variables = (*variables, *names_of_pi)
    with warnings.catch_warnings(action="ignore"):
        written_out = expand_definitions(formula, span, scope, variables)
    may_be_product = all(
        letter in scope.parameters or scope.find(FORMULA, letter) for letter in "pi"
    )
    if may_be_product and "pi" in names_of_pi and "pi" in formulas.variables(written_out):
        raise PatlangError("pi can be read in two ways", "write Pi or p*i", span)
    decimals = {part.name: part for part in formulas.walk(written_out) if formulas.is_decimal(part)}
    real_formula = read_formula(formula, span, scope, (*variables, *decimals))
    return formulas.substitute(real_formula, decimals | dict.fromkeys(names_of_pi, formulas.PI))


def read_series_formulas(
    placed: Sequence[PlacedFormula],
    scope: Scope,
    variables: Sequence[str],
    written_at: Sequence[str] = (),
) -> list[formulas.Formula]:
    """Formulas about one series. If x is its only variable, they may all have t in its place.

    `written_at` has the variables that the series itself is written with, as in G(x).
    """
    is_t_taken = "t" in scope.parameters or scope.find(FORMULA, "t")
    if {"t", "y"}.isdisjoint(variables) and not is_t_taken:
        used: set[str] = set()
        with warnings.catch_warnings(action="ignore"), suppress(PatlangError):
            in_t = [_in_variables(*formula, scope, (*variables, "t")) for formula in placed]
            used = formulas.variables(formulas.plus(*in_t)).union(written_at)
        if "t" in used and used.isdisjoint("xz"):
            return _with_x_for_t(placed, scope, variables)
    if tuple(written_at) == ("t",):
        fix = f"write it with its variables, {', '.join(variables[:-1])}; or with none"
        raise PatlangError("this reads as the series at t in place of x", fix, placed[0].span)
    return [read_formula(*formula, scope, variables) for formula in placed]


def _with_x_for_t(
    placed: Sequence[PlacedFormula], scope: Scope, variables: Sequence[str]
) -> list[formulas.Formula]:
    in_x = []
    for formula, span in placed:
        in_t = _in_variables(formula, span, scope, (*variables, "t"))
        renamed = formulas.substitute(in_t, {"t": formulas.Variable("x")})
        in_x.append(write_out_a_numbers(renamed, variables, span, scope.limits))
    return in_x


def with_products_split(definition: DefinedFormula, span: Span, scope: Scope) -> DefinedFormula:
    """The definition with each name such as xc as a product, and c as `scope` defines it."""
    body = _split_products(definition.body, span, scope, definition.parameters, ascii_letters)
    return definition._replace(body=body)


def _in_variables(
    formula: formulas.Formula, span: Span, scope: Scope, variables: Sequence[str]
) -> formulas.Formula:
    """The formula with its defined names written out. It may still call an A-number."""
    if scope.parameters:
        numbers = {name: formulas.Integer(number) for name, number in scope.parameters.items()}
        formula = _in_variables(formula, span, scope.with_parameters({}), (*variables, *numbers))
        return formulas.substitute(formula, numbers)
    z_means_x = "x" in variables and "z" not in variables and not scope.find(FORMULA, "z")
    if z_means_x and {"x", "z"} <= formulas.variables(formula):
        raise _x_and_z_mixed(span)
    formula = expand_definitions(formula, span, scope, variables)
    formula = _split_products(formula, span, scope, variables, "z" if z_means_x else "")
    if z_means_x:
        formula = formulas.substitute(formula, {"z": formulas.Variable("x")})
    if unknown := formulas.variables(formula) - set(variables):
        name = min(unknown)
        fix = _advise_on_unknown(name, variables, scope)
        raise PatlangError(f"{shorten(name)} has no meaning in this formula", fix, span)
    return formula


def _advise_on_unknown(name: str, variables: Sequence[str], scope: Scope) -> str:
    """What to write in place of a name that has no meaning in a formula in these variables."""
    if name in formulas.FUNCTIONS or scope.find(FORMULA, name):
        return f"give it its argument in parentheses: {name}(...)"
    if name[0].isdigit():
        return "write it as a fraction; only an asymptotic claim, with ~, can have a decimal"
    if name in formulas.NAMES_OF_PI:
        return f"define it; only an asymptotic claim, with ~, can have the number {name}"
    if A_NUMBER.fullmatch(name):
        return how_to_write(name, "x" in variables)
    if name.startswith("sqrt"):
        return "put all that is under the root in parentheses: sqrt(...)"
    if "n" in variables and name == "a":
        return "define it, or claim a recurrence as in: count satisfies a(n) = 2 a(n - 1)"
    if "x" in variables and "G" in name and set(name) <= {"G", "z", *variables}:
        return "claim an equation as in: gf(count) satisfies G = 1 + xG^2"
    letters = name.rstrip("0123456789")
    if letters in variables:
        digits = name.removeprefix(letters)
        return f"write {letters}*{digits} or {letters}^{digits}"
    known = [*variables, *scope.names(FORMULA), *formulas.FUNCTIONS]
    if len(name) > 1 and (suggestion := did_you_mean(name, known)):
        return suggestion
    if len(name) == 1 and name not in "nktuvwxyz" and not {"n", "x"}.isdisjoint(variables):
        return (
            f"its variables are {', '.join(variables)}; define any other with: where {name} = ..."
        )
    return f"its variables are {', '.join(variables)}" if variables else "write a number"


def style_of(
    shown: Iterable[formulas.Formula], scope: Scope, value_names: Collection[str] = ()
) -> formulas.Style:
    """The style in which formulas read back as they are, under the names that are in force.

    `value_names` are the names that a claim gives to the values of statistics.
    """
    parts = [part for formula in shown for part in formulas.walk(formula)]
    names = {
        part.name for part in parts if isinstance(part, formulas.Variable) and len(part.name) > 1
    }
    if any(isinstance(part, formulas.Call | formulas.IndexedSum) for part in parts):
        names |= {
            name for name in scope.names(FORMULA) if name.lower() in (*formulas.FUNCTIONS, "sum")
        }
    defined = {name: definition for name in names if (definition := _formula_named(name, scope))}
    functions = frozenset(name for name, definition in defined.items() if definition.parameters)
    return formulas.Style(
        values=frozenset({*defined, *value_names}) - functions, functions=functions
    )


def read_integer(formula: formulas.Formula, span: Span, scope: Scope) -> int:
    """The value of a formula without variables, which must be an integer."""
    try:
        number = evaluate(read_formula(formula, span, scope, ()), {}, scope.limits)
    except PatlangError as error:
        raise error.at(span) from None
    if number.denominator != 1:
        raise PatlangError("this is not an integer", "write a whole number", span)
    return number.numerator
