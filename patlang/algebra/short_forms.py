"""The forms in which formulas are published: terms rise in x, and are factored where that pays.

Each function returns a formula with the same value as its argument, as a polynomial identity.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import prod

from patlang.algebra.display import SignedTerm, signed_sum
from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.polynomials import (
    Polynomial,
    coefficients,
    irreducible_factors,
    ring,
)
from patlang.algebra.equations.system import SIZE_VARIABLES, Coefficients
from patlang.algebra.formulas import formula as f
from patlang.support.digits import integer_text

# A polynomial with more terms than this is not factored, since no one would print it.
_MOST_TERMS_FACTORED = 400


def symbol_count(formula: f.Formula) -> int:
    """How many digits, letters, signs and pairs of parentheses a formula has on paper."""
    match formula:
        case f.Integer(number):
            return len(integer_text(number))
        case f.Addition(terms):
            return len(terms) - 1 + sum(symbol_count(term) for _, term in terms)
    enclosed = sum(isinstance(part, f.Addition) for part in f.parts(formula))
    return max(1, enclosed + sum(map(symbol_count, f.parts(formula))))


def short_closed_form(closed_form: f.Formula, variables: Sequence[str]) -> f.Formula:
    """A formula of polynomials, quotients and roots, with each polynomial in its short form."""
    return signed_sum(_short_terms(closed_form, tuple(variables)))


def short_equation(equation: Equation) -> f.Formula:
    """The polynomial of an equation or its negative, by falling powers of G."""
    context = ring(equation.variables)
    terms: list[SignedTerm] = []
    for power, part in reversed(list(enumerate(equation.parts()))):
        coefficient = _polynomial_terms(context.from_dict(part))
        if not power:
            terms += coefficient
        elif coefficient:
            sign, factors = _as_factors(coefficient)
            terms.append((sign, f.quotient([*factors, _power(f.Variable(f.SERIES), power)])))
    first_sign, _ = terms[0]
    return signed_sum(_scaled(terms, first_sign))


def short_polynomial(polynomial: Polynomial) -> f.Formula:
    """A polynomial in its short form. Its capital letters are unknowns, which are written last."""
    return signed_sum(_polynomial_terms(polynomial))


def _short_terms(formula: f.Formula, variables: tuple[str, ...]) -> list[SignedTerm]:
    """The terms of the short form of a formula."""
    if is_polynomial(formula):
        return _polynomial_terms(polynomial_of(formula, variables))
    match formula:
        case f.Addition(terms):
            plain = f.Addition(tuple(term for term in terms if is_polynomial(term[1])))
            first = _short_terms(plain, variables)
            last = []
            for sign, term in terms:
                if not is_polynomial(term):
                    last += _scaled(_short_terms(term, variables), sign)
            # The root goes first if that spares a leading minus.
            return last + first if first and first[0][0] < 0 < last[0][0] else first + last
        case f.Product(factors):
            top_sign, top = _short_factors([part for sign, part in factors if sign > 0], variables)
            bottom_sign, bottom = _short_factors(
                [part for sign, part in factors if sign < 0], variables
            )
            return [(top_sign * bottom_sign, f.quotient(top, bottom))]
    return [(1, f.map_parts(formula, lambda part: short_closed_form(part, variables)))]


def _short_factors(
    factors: Sequence[f.Formula], variables: tuple[str, ...]
) -> tuple[int, list[f.Formula]]:
    """The sign and the factors of the short form of a product."""
    plain = f.times(*filter(is_polynomial, factors))
    sign, short = _as_factors(_short_terms(plain, variables))
    for factor in factors:
        if not is_polynomial(factor):
            short.append(short_closed_form(factor, variables))
    return sign, short


def is_polynomial(formula: f.Formula) -> bool:
    match formula:
        case f.Integer() | f.Variable():
            return True
        case f.Power(base, f.Integer(exponent)):
            return exponent >= 0 and is_polynomial(base)
        case f.Addition(terms):
            return all(is_polynomial(term) for _, term in terms)
        case f.Product(factors):
            return all(sign > 0 and is_polynomial(factor) for sign, factor in factors)
    return False


def polynomial_of(formula: f.Formula, variables: tuple[str, ...]) -> Polynomial:
    """The value of a formula that `is_polynomial`."""
    context = ring(variables)
    match formula:
        case f.Integer(number):
            return context.constant(number)
        case f.Variable(name):
            return context.gen(variables.index(name))
        case f.Power(base, f.Integer(exponent)):
            return polynomial_of(base, variables) ** exponent
        case f.Addition(terms):
            summands = (sign * polynomial_of(term, variables) for sign, term in terms)
            return sum(summands, context.constant(0))
    factors = (polynomial_of(factor, variables) for factor in f.parts(formula))
    return prod(factors, start=context.constant(1))


def _polynomial_terms(polynomial: Polynomial) -> list[SignedTerm]:
    """The shorter of a polynomial's two forms: as a product, which is one term, and as a sum."""
    as_sum = _sum_terms(polynomial)
    if not 1 < len(polynomial) <= _MOST_TERMS_FACTORED:
        return as_sum
    factors = []
    content = polynomial
    for factor, power in sorted(irreducible_factors(polynomial), key=_short_factors_first):
        terms = _sum_terms(factor)
        sign, _ = terms[0]
        content /= (sign * factor) ** power
        factors.append(_power(signed_sum(_scaled(terms, sign)), int(power)))
    sign, number = _sign_and_number(int(content.coefficient(0)))
    if len(factors) == 1 and not number and isinstance(factors[0], f.Addition):
        return as_sum
    as_product = f.quotient([*number, *sorted(factors, key=_unknowns_last)])
    # The sum would mostly need parentheses.
    if symbol_count(as_product) <= symbol_count(signed_sum(as_sum)) + 1:
        return [(sign, as_product)]
    return as_sum


def _short_factors_first(factor_and_power: tuple[Polynomial, int]) -> tuple[bool, int, str]:
    """The key that puts factors in t alone first, and then those with fewer terms."""
    factor, _ = factor_and_power
    text = str(factor)
    return any(name in text for name in SIZE_VARIABLES), len(factor), text


def _sum_terms(polynomial: Polynomial) -> list[SignedTerm]:
    """A polynomial as a sum: by powers of x and y if it has them, or else of its unknowns."""
    degrees = zip(polynomial.context().names(), polynomial.degrees(), strict=True)
    names = [name for name, degree in degrees if degree > 0]
    groupings = [
        outer
        for outer in ([n for n in names if n in SIZE_VARIABLES], [n for n in names if n.isupper()])
        if outer
    ]
    if groupings:
        return _shortest(*(_collected(polynomial, outer) for outer in groupings))
    return _terms_in_marks(polynomial, names)


def _collected(polynomial: Polynomial, outer: Sequence[str]) -> list[SignedTerm]:
    """A polynomial by rising monomials in the `outer` variables, with short coefficients."""
    context = polynomial.context()
    places = [context.names().index(name) for name in outer]
    parts: dict[tuple[int, ...], Coefficients] = {}
    for exponents, number in coefficients(polynomial).items():
        inner = tuple(0 if i in places else power for i, power in enumerate(exponents))
        parts.setdefault(tuple(exponents[i] for i in places), {})[inner] = number
    terms = []
    for powers in sorted(parts, key=_rising):
        coefficient = _polynomial_terms(context.from_dict(parts[powers]))
        if not any(powers):
            terms += coefficient
            continue
        sign, factors = _as_factors(coefficient)
        factors += _monomial(map(f.Variable, outer), powers)
        terms.append((sign, f.quotient(sorted(factors, key=_unknowns_last))))
    return terms


def _terms_in_marks(polynomial: Polynomial, names: Sequence[str]) -> list[SignedTerm]:
    """A polynomial in the `names` alone, in powers of t or in powers of t - 1."""
    context = polynomial.context()
    as_it_is = _expanded(polynomial, f.Variable)
    if not names:
        return as_it_is
    one = f.Integer(1)
    if len(polynomial) == 2 and polynomial.total_degree() == 1:
        # So 1 - t becomes -(t - 1).
        is_shift = len(names) == 1 and sum(coefficients(polynomial).values()) == 0
        return as_it_is[::-1] if is_shift else as_it_is
    shifted = polynomial.compose(*(generator + 1 for generator in context.gens()))
    return _shortest(as_it_is, _expanded(shifted, lambda name: f.minus(f.Variable(name), one)))


def _expanded(polynomial: Polynomial, base: Callable[[str], f.Formula]) -> list[SignedTerm]:
    """The rising terms of a polynomial, with the `base` of each variable in its place."""
    bases = [base(name) for name in polynomial.context().names()]
    numbers = coefficients(polynomial)
    terms = []
    for exponents in sorted(numbers, key=_rising):
        sign, number = _sign_and_number(numbers[exponents])
        terms.append((sign, f.quotient([*number, *_monomial(bases, exponents)])))
    return terms


def _as_factors(terms: Sequence[SignedTerm]) -> tuple[int, list[f.Formula]]:
    """A sum as a sign and some factors, of which none is 1."""
    if not terms:
        return 1, [f.Integer(0)]
    sign, first = terms[0]
    if len(terms) > 1:
        return sign, [signed_sum(_scaled(terms, sign))]
    if isinstance(first, f.Product):
        return sign, list(f.parts(first))
    return sign, [] if first == f.Integer(1) else [first]


def _shortest(*sums: list[SignedTerm]) -> list[SignedTerm]:
    """The first of the sums that have the fewest symbols."""
    return min(sums, key=lambda terms: symbol_count(signed_sum(terms)))


def _rising(exponents: Sequence[int]) -> tuple[int, list[int]]:
    """The key that puts monomials in order: by degree, and then x before y."""
    return sum(exponents), [-exponent for exponent in exponents]


def _unknowns_last(factor: f.Formula) -> tuple[bool, bool]:
    """The key that writes a term as in 2 (t - 1) x^2 (1 + A) G."""
    has_unknown = any(name.isupper() for name in f.variables(factor))
    return has_unknown, has_unknown and not isinstance(factor, f.Addition)


def _sign_and_number(number: int) -> tuple[int, list[f.Formula]]:
    return 1 if number > 0 else -1, [f.Integer(abs(number))] if abs(number) != 1 else []


def _scaled(terms: Iterable[SignedTerm], sign: int) -> list[SignedTerm]:
    return [(sign * term_sign, term) for term_sign, term in terms]


def _monomial(bases: Iterable[f.Formula], exponents: Sequence[int]) -> list[f.Formula]:
    return [_power(base, power) for base, power in zip(bases, exponents, strict=True) if power]


def _power(base: f.Formula, exponent: int) -> f.Formula:
    return base if exponent == 1 else f.Power(base, f.Integer(exponent))
