"""Polynomials, equations and their roots as formulas, in the order that a reader expects."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.polynomials import (
    Polynomial,
    coefficients,
    irreducible_factors,
    ring,
    square_part,
)
from patlang.algebra.equations.system import SIZE_VARIABLES, Coefficients, Series, order_of
from patlang.algebra.formulas import formula as f

# A term of a sum, after its sign: +1 or -1.
SignedTerm = tuple[int, f.Formula]


def equation_formula(equation: Equation) -> f.Formula:
    """The polynomial of an equation, collected by falling powers of G."""
    free_part, *parts = equation.parts()
    names = equation.variables
    terms = [
        polynomial_times(names, part, _power(f.Variable("G"), i))
        for i, part in enumerate(parts, 1)
        if part
    ]
    return signed_sum([*reversed(terms), *falling_terms(names, free_part)])


def polynomial_times(names: Sequence[str], terms: Coefficients, factor: f.Formula) -> SignedTerm:
    """A polynomial, whose first term is made positive, times `factor`."""
    if len(terms) == 1:
        [(exponents, coefficient)] = terms.items()
        return _term(names, exponents, coefficient, factor)
    sign = 1 if terms[max(terms)] > 0 else -1
    return sign, f.quotient([signed_sum(falling_terms(names, terms, sign)), factor])


def falling_terms(names: Sequence[str], terms: Coefficients, sign: int = 1) -> list[SignedTerm]:
    """The terms of `sign` times a polynomial, from the highest downwards."""
    return [
        _term(names, exponents, sign * terms[exponents])
        for exponents in sorted(terms, reverse=True)
    ]


def signed_sum(terms: Sequence[SignedTerm]) -> f.Formula:
    """The sum of the terms. One positive term stands for itself, and none for 0."""
    match terms:
        case []:
            return f.Integer(0)
        case [(1, term)]:
            return term
    return f.Addition(tuple(terms))


def polynomial_formula(variables: Sequence[str], terms: Coefficients) -> f.Formula:
    """A polynomial from the lowest term upwards, with the terms of one size collected."""
    size_count = sum(name in SIZE_VARIABLES for name in variables)
    by_size: dict[tuple[int, ...], Coefficients] = {}
    for exponents in _rising_exponents(variables, terms):
        by_size.setdefault(exponents[:size_count], {})[exponents[size_count:]] = terms[exponents]
    summands = []
    for size, part in by_size.items():
        if len(part) == 1 or not any(size):
            summands += [_term(variables, size + marks, count) for marks, count in part.items()]
        else:
            in_marks = signed_sum(_rising_terms(variables[size_count:], part))
            in_sizes = _variable_powers(variables[:size_count], size)
            summands.append((1, f.quotient([in_marks, *in_sizes])))
    return signed_sum(summands)


def closed_form(equation: Equation, series: Series) -> f.Formula | None:
    """G as a quotient or by the quadratic formula; None if the degree is more than 2."""
    if equation.degree > 2:
        return None
    context = ring(equation.variables)
    parts = [context.from_dict(part) for part in equation.parts()]
    if equation.degree == 1:
        return _linear_root(*parts)
    c, b, a = parts
    # dP/dG is 2aG + b, which is the root of the discriminant with the sign that G needs.
    slope = equation.derivative_at(series)
    return _quadratic_root(a, b, c, root_sign=1 if slope[min(slope)] > 0 else -1)


def _linear_root(constant: Polynomial, lead: Polynomial) -> f.Formula:
    """-`constant` / `lead`, with both factored."""
    if constant.is_zero():
        return f.Integer(0)
    top_sign, top = _sign_and_factors(-constant)
    bottom_sign, bottom = _sign_and_factors(lead)
    return signed_sum([(top_sign * bottom_sign, _quotient(f.quotient(top), bottom))])


def _quadratic_root(a: Polynomial, b: Polynomial, c: Polynomial, root_sign: int) -> f.Formula:
    """(-b + `root_sign` sqrt(b^2 - 4ac)) / (2a), in lowest terms.

    A square root is the one whose lowest term is positive.
    """
    names = a.context().names()
    outside, inside = square_part(b * b - 4 * a * c)
    outside *= _lowest_sign(names, coefficients(outside)) * root_sign
    common = b.gcd(outside).gcd(2 * a)
    common *= _lowest_sign(names, coefficients(a)) * _lowest_sign(names, coefficients(common))
    root = f.Call("sqrt", (signed_sum(_rising_terms(names, coefficients(inside))),))
    sign, factors = _sign_and_factors(outside / common)
    terms = [*_rising_terms(names, coefficients(-b / common)), (sign, f.quotient([*factors, root]))]
    first_sign, _ = terms[0]
    if first_sign < 0 < sign:
        # The root goes first, so that the numerator does not start with a minus.
        terms.insert(0, terms.pop())
    _, denominator = _sign_and_factors(2 * a / common)
    return _quotient(signed_sum(terms), denominator)


def _lowest_sign(names: Sequence[str], terms: Coefficients) -> int:
    """The sign of the lowest term."""
    return (
        1
        if terms[min(terms, key=lambda exponents: (order_of(names, exponents), exponents))] > 0
        else -1
    )


def _sign_and_factors(product: Polynomial) -> tuple[int, list[f.Formula]]:
    """The sign of a polynomial and its factors, short ones first, with positive lowest terms."""

    def by_length(factor_and_power: tuple[Polynomial, int]) -> tuple[int, str]:
        factor, _ = factor_and_power
        return len(factor), str(factor)

    names = product.context().names()
    content = abs(int(product.term_content().coefficient(0)))
    factors: list[f.Formula] = [f.Integer(content)] if content != 1 else []
    for factor, power in sorted(irreducible_factors(product), key=by_length):
        terms = coefficients(factor)
        factors.append(
            _power(signed_sum(_rising_terms(names, terms, _lowest_sign(names, terms))), int(power))
        )
    return _lowest_sign(names, coefficients(product)), factors


def _rising_exponents(names: Sequence[str], terms: Coefficients) -> list[tuple[int, ...]]:
    """The exponents of the terms, by order and then lexicographically."""
    return sorted(terms, key=lambda exponents: (order_of(names, exponents), exponents))


def _rising_terms(names: Sequence[str], terms: Coefficients, sign: int = 1) -> list[SignedTerm]:
    """The terms of `sign` times a polynomial, from the lowest upwards."""
    return [
        _term(names, exponents, sign * terms[exponents])
        for exponents in _rising_exponents(names, terms)
    ]


def _term(
    names: Sequence[str], exponents: Sequence[int], coefficient: int, *more: f.Formula
) -> SignedTerm:
    """A coefficient times a monomial times `more` factors."""
    number = [f.Integer(abs(coefficient))] if abs(coefficient) != 1 else []
    return 1 if coefficient > 0 else -1, f.quotient(
        [*number, *_variable_powers(names, exponents), *more]
    )


def _variable_powers(names: Sequence[str], exponents: Sequence[int]) -> list[f.Formula]:
    pairs = zip(names, exponents, strict=True)
    return [_power(f.Variable(name), power) for name, power in pairs if power]


def _power(base: f.Formula, exponent: int) -> f.Formula:
    return base if exponent == 1 else f.Power(base, f.Integer(exponent))


def _quotient(top: f.Formula, bottom: Sequence[f.Formula]) -> f.Formula:
    """`top` over the product of `bottom`, with no parentheses round a product on top."""
    above = top.factors if isinstance(top, f.Product) else ((1, top),)
    return f.Product((*above, (-1, f.quotient(bottom)))) if bottom else top
