"""Formulas to and from SymPy's expressions. No text is parsed, and SymPy prints nothing."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from patlang.algebra.formulas import formula as f


def formula_to_sympy(formula: f.Formula) -> Any:
    """SymPy's expression for a formula that has no sum over an index."""
    import sympy

    match formula:
        case f.Integer(number):
            return sympy.Integer(number)
        case f.Constant(name):
            return sympy.pi if formula == f.PI else sympy.Float(name)
        case f.Variable(name):
            return sympy.Symbol(name)
        case f.Addition(terms):
            return sympy.Add(*(sign * formula_to_sympy(term) for sign, term in terms))
        case f.Product(factors):
            return sympy.Mul(*(formula_to_sympy(factor) ** sign for sign, factor in factors))
        case f.Power(base, exponent):
            return formula_to_sympy(base) ** formula_to_sympy(exponent)
        case f.Call(function, arguments):
            call = sympy.ceiling if function == "ceil" else getattr(sympy, function)
            return call(*map(formula_to_sympy, arguments))
        case f.Bracket(left, relation, right):
            sides = formula_to_sympy(left), formula_to_sympy(right)
            holds = sympy.Rel(*sides, "==" if relation == "=" else relation)
            return sympy.Piecewise((1, holds), (0, True))


def formula_from_sympy(expression: Any) -> f.Formula:
    """The tree of a finite, real expression, with its terms and factors in SymPy's order."""
    import sympy

    if expression.is_Rational:
        return f.rational(Fraction(int(expression.p), int(expression.q)))
    if expression is sympy.pi:
        return f.PI
    if isinstance(expression, sympy.CRootOf):
        polynomial = formula_from_sympy(expression.expr)
        return f.Call("CRootOf", (polynomial, f.Integer(expression.index)))
    if expression.is_Symbol:
        return f.Variable(expression.name)
    if expression.is_Add:
        return f.Addition(tuple(map(signed_term, expression.as_ordered_terms())))
    if expression.is_Mul or _is_reciprocal(expression):
        sign, magnitude = signed_term(expression)
        return magnitude if sign > 0 else f.negated(magnitude)
    if expression.is_Pow:
        return _power(*expression.args)
    return f.Call(expression.func.__name__, tuple(map(formula_from_sympy, expression.args)))


def signed_term(term: Any) -> tuple[int, f.Formula]:
    """One of SymPy's terms as its sign and its magnitude, which is one quotient."""
    import sympy

    if not (term.is_Mul or term.is_Rational or _is_reciprocal(term)):
        return 1, formula_from_sympy(term)
    number, rest = term.as_coeff_Mul()
    above: list[f.Formula] = [f.Integer(abs(int(number.p)))] if abs(number.p) != 1 else []
    below: list[f.Formula] = [f.Integer(int(number.q))] if number.q != 1 else []
    for factor in rest.as_ordered_factors():
        if _is_reciprocal(factor):
            below.append(_power(factor.base, -factor.exp))
        elif factor is not sympy.S.One:
            above.append(formula_from_sympy(factor))
    return (-1 if number < 0 else 1), f.quotient(above, below)


def _is_reciprocal(expression: Any) -> bool:
    """Whether the expression is a power with a negative exponent, to be shown as a divisor."""
    return bool(expression.is_Pow and expression.exp.is_Rational and expression.exp < 0)


def _power(base: Any, exponent: Any) -> f.Formula:
    """The formula of a power, in which the exponent 1/2 is a square root."""
    if exponent == 1:
        return formula_from_sympy(base)
    if 2 * exponent == 1:
        return f.Call("sqrt", (formula_from_sympy(base),))
    return f.Power(formula_from_sympy(base), formula_from_sympy(exponent))
