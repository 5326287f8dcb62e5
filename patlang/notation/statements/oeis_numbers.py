"""The classical sequences that a formula may call by their numbers in the OEIS (oeis.org)."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.recurrent_functions import RECURRENT_FUNCTIONS
from patlang.notation.parsing.parse_formulas import A_NUMBER
from patlang.notation.parsing.parse_statements import parse_formula
from patlang.support.errors import PatlangError, Span, shorten
from patlang.support.limits import Limits


class ClassicalSequence(NamedTuple):
    """The generating function of a sequence in x, and its term in n, as the OEIS indexes it.

    A sequence without a `term` here is one of the `RECURRENT_FUNCTIONS`.
    """

    series: str
    term: str | None = None


CLASSICAL_SEQUENCES = {
    "A000032": ClassicalSequence("(2 - x)/(1 - x - x^2)", "lucas(n)"),
    "A000045": ClassicalSequence("x/(1 - x - x^2)", "fibonacci(n)"),
    "A000108": ClassicalSequence("2/(1 + sqrt(1 - 4x))", "catalan(n)"),
    "A000129": ClassicalSequence("x/(1 - 2x - x^2)"),
    "A000957": ClassicalSequence("(1 - sqrt(1 - 4x))/(3 - sqrt(1 - 4x))"),
    "A000984": ClassicalSequence("1/sqrt(1 - 4x)", "binomial(2n, n)"),
    "A001003": ClassicalSequence("2/(1 + x + sqrt(1 - 6x + x^2))"),
    "A001006": ClassicalSequence("2/(1 - x + sqrt(1 - 2x - 3x^2))", "motzkin(n)"),
    "A001405": ClassicalSequence("2/(1 - 2x + sqrt(1 - 4x^2))", "binomial(n, floor(n/2))"),
    "A001700": ClassicalSequence("2/(1 - 4x + sqrt(1 - 4x))", "binomial(2n + 1, n)"),
    "A001850": ClassicalSequence("1/sqrt(1 - 6x + x^2)"),
    "A002426": ClassicalSequence("1/sqrt(1 - 2x - 3x^2)"),
    "A005043": ClassicalSequence("2/(1 + x + sqrt(1 - 2x - 3x^2))"),
    "A006318": ClassicalSequence("2/(1 - x + sqrt(1 - 6x + x^2))"),
}


def write_out_a_numbers(
    formula: formulas.Formula, series_variables: Collection[str], span: Span, limits: Limits
) -> formulas.Formula:
    """The formula with each call of an A-number replaced by what it stands for.

    That is the series if its argument has one of the `series_variables`, and else a term.
    """
    if isinstance(formula, formulas.IndexedSum):
        inner_variables = set(series_variables) - {formula.index}
        return formulas.IndexedSum(
            formula.index,
            write_out_a_numbers(formula.low, series_variables, span, limits),
            write_out_a_numbers(formula.high, series_variables, span, limits),
            write_out_a_numbers(formula.body, inner_variables, span, limits),
        )
    formula = formulas.map_parts(
        formula, lambda part: write_out_a_numbers(part, series_variables, span, limits)
    )
    if not (isinstance(formula, formulas.Call) and A_NUMBER.fullmatch(formula.function)):
        return formula
    name = formula.function
    if name not in CLASSICAL_SEQUENCES:
        fix = how_to_write(name, bool(series_variables))
        raise PatlangError(f"{name} is not one of the few sequences that are built in", fix, span)
    argument, *surplus = formula.arguments
    if surplus:
        fix = how_to_write(name, bool(series_variables))
        raise PatlangError("wrong number of arguments", fix, span)
    sequence = CLASSICAL_SEQUENCES[name]
    if not formulas.variables(argument).isdisjoint(series_variables):
        _require_no_constant_term(formula, span, limits)
        return formulas.substitute(parse_formula(sequence.series, limits), {"x": argument})
    if name in RECURRENT_FUNCTIONS:
        return formula
    return formulas.substitute(parse_formula(sequence.term or "", limits), {"n": argument})


def how_to_write(name: str, in_series: bool) -> str:
    """The advice on an A-number that cannot be read as it stands."""
    call = f"{name}({'x' if in_series else 'n'})"
    if name in CLASSICAL_SEQUENCES:
        return f"write it as {call}"
    return f"define it: add `, where {call} = ...` after the formula, or `formula {call} = ...`"


def _require_no_constant_term(call: formulas.Call, span: Span, limits: Limits) -> None:
    """Refuse a series at an argument at which its sum is no power series."""
    from patlang.algebra.formulas.compare import RadicalFormula

    (argument,) = call.arguments
    try:
        inner = RadicalFormula(tuple(sorted(formulas.variables(argument))), argument, limits)
    except PatlangError as error:
        raise error.at(span) from None
    if inner.against_terms({}, 1):
        cause = f"the argument of the series {shorten(formulas.spell(call))} is not 0 at x = 0"
        raise PatlangError(cause, "for a product, write the series at x, and then *", span)
