"""Polynomials, equations and their roots as formulas, in the order that a reader expects."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.polynomials import (
    Polynomial,
    coefficients,
    factored,
    ring,
    square_part,
)
from patlang.algebra.equations.system import GRADED, Coefficients, Series, order_of
from patlang.algebra.formulas import formula as f

# A term of a sum, with its sign.
_Signed = tuple[int, f.Formula]


def equation_formula(equation: Equation) -> f.Formula:
    """The polynomial, collected by falling powers of G."""
    free, *parts = equation.parts()
    names, g = equation.variables, f.Variable("G")
    terms = [times(names, part, _power(g, i)) for i, part in enumerate(parts, 1) if part]
    return total([*reversed(terms), *falling(names, free)])


def times(names: Sequence[str], terms: Coefficients, factor: f.Formula) -> _Signed:
    """A polynomial, whose first term is made positive, times `factor`."""
    if len(terms) == 1:
        return _term(names, *max(terms.items()), factor)
    sign = 1 if terms[max(terms)] > 0 else -1
    return sign, f.quotient([total(falling(names, terms, sign)), factor])


def falling(names: Sequence[str], terms: Coefficients, sign: int = 1) -> list[_Signed]:
    return [_term(names, key, sign * terms[key]) for key in sorted(terms, reverse=True)]


def total(terms: Sequence[_Signed]) -> f.Formula:
    if len(terms) == 1 and terms[0][0] > 0:
        return terms[0][1]
    return f.Addition(tuple(terms)) if terms else f.Integer(0)


def polynomial(variables: Sequence[str], terms: Coefficients) -> f.Formula:
    """From the lowest term upwards, with those of one size collected."""
    sizes = sum(name in GRADED for name in variables)
    parts: dict[tuple[int, ...], Coefficients] = {}
    for key in sorted(terms, key=lambda key: (order_of(variables, key), key)):
        parts.setdefault(key[:sizes], {})[key[sizes:]] = terms[key]
    found = []
    for size, part in parts.items():
        if len(part) == 1 or not any(size):
            found += [_term(variables, size + key, value) for key, value in part.items()]
        else:
            marks = total(_terms(variables[sizes:], part))
            found.append((1, f.quotient([marks, *_factors(variables[:sizes], size)])))
    return total(found)


def closed_form(equation: Equation, series: Series) -> f.Formula | None:
    """G by the quadratic formula, or None if the degree is more than 2.

    A square root is the one whose lowest term is positive.
    """
    if equation.degree > 2:
        return None
    names = equation.variables
    context = ring(names)
    parts = [context.from_dict(part) for part in equation.parts()]
    if equation.degree == 1:
        if parts[0].is_zero():
            return f.Integer(0)
        (sign, top), (other, bottom) = _factored(-parts[0]), _factored(parts[1])
        return total([(sign * other, _quotient(f.quotient(top), bottom))])
    c, b, a = parts
    outside, inside = square_part(b * b - 4 * a * c)
    # 2aG + b, which is dP/dG, is the root of the discriminant with the sign that G needs.
    outside *= _sign(names, coefficients(outside)) * (
        1 if min(equation.slope(series).items())[1] > 0 else -1
    )
    common = b.gcd(outside).gcd(2 * a)
    common *= _sign(names, coefficients(a)) * _sign(names, coefficients(common))
    root = f.Call("sqrt", (total(_terms(names, coefficients(inside))),))
    sign, factors = _factored(outside / common)
    terms = [*_terms(names, coefficients(-b / common)), (sign, f.quotient([*factors, root]))]
    if terms[0][0] < 0 < sign:
        terms.insert(0, terms.pop())
    return _quotient(total(terms), _factored(2 * a / common)[1])


def _sign(names: Sequence[str], terms: Coefficients) -> int:
    """That of the lowest term."""
    return 1 if terms[min(terms, key=lambda key: (order_of(names, key), key))] > 0 else -1


def _factored(polynomial: Polynomial) -> tuple[int, list[f.Formula]]:
    """A sign and factors, each with a positive lowest term."""
    names = polynomial.context().names()
    content, factors = polynomial.term_content().coefficient(0), factored(polynomial)
    found = [f.Integer(abs(int(content)))] if abs(content) != 1 else []
    powers = []
    for factor, power in sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0]))):
        terms = coefficients(factor)
        powers.append(_power(total(_terms(names, terms, _sign(names, terms))), int(power)))
    return _sign(names, coefficients(polynomial)), [*found, *powers]


def _terms(names: Sequence[str], terms: Coefficients, sign: int = 1) -> list[_Signed]:
    """The terms from the lowest upwards."""
    rising = sorted(terms, key=lambda key: (order_of(names, key), key))
    return [_term(names, key, sign * terms[key]) for key in rising]


def _term(names: Sequence[str], exponents: Sequence[int], value: int, *more: f.Formula) -> _Signed:
    number = [f.Integer(abs(value))] if abs(value) != 1 else []
    return 1 if value > 0 else -1, f.quotient([*number, *_factors(names, exponents), *more])


def _factors(names: Sequence[str], exponents: Sequence[int]) -> list[f.Formula]:
    pairs = zip(names, exponents, strict=True)
    return [_power(f.Variable(name), power) for name, power in pairs if power]


def _power(base: f.Formula, exponent: int) -> f.Formula:
    return base if exponent == 1 else f.Power(base, f.Integer(exponent))


def _quotient(top: f.Formula, bottom: Sequence[f.Formula]) -> f.Formula:
    above = top.factors if isinstance(top, f.Product) else ((1, top),)
    return f.Product((*above, (-1, f.quotient(bottom)))) if bottom else top
