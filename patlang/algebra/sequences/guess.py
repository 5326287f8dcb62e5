"""Guess an algebraic equation from the first terms of a series (Hermite-Padé approximation).

With y = s x, the series is one in x whose coefficients depend on parameters (s and t). An equation
is a linear relation among the series x^j G^i. Which of them it needs is found modulo a prime, at
one value of the parameters. Its coefficients are then an exact nullspace.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, product
from math import gcd, inf, isqrt, prod
from random import Random

from flint import fmpz_mat, nmod_mat, nmod_poly

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.nonzero import PadicImage, unknown_name
from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    clear_denominators,
    coefficients,
    irreducible_factors,
    ring,
)
from patlang.algebra.equations.simplify import simplify
from patlang.algebra.equations.system import SIZE_VARIABLES, Coefficients, Series, System, order_of
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The matrices of one guess may have so many entries in all, for each unit of the limit `algebra`.
_ENTRIES_PER_UNIT = 20
# A guess must fit this many terms more than it has free coefficients.
SPARE_TERMS = 10
# Past this degree, the few hundred terms that are known leave too few for each power of G.
_MAX_DEGREE = 16
# It fits a word of 32 bits, as FLINT and `range` need in a browser. What is found modulo the prime
# is then solved exactly, so an unlucky one can cost a guess, but never give a wrong one.
PRIME = 2**31 - 19


def guess_algebraic_equation(
    variables: tuple[str, ...], series: Series, order: int, limits: Limits, share: int = 1
) -> tuple[Equation, int] | None:
    """The least equation that fits the terms below `order`, and how many of them are spare.

    Its coefficients are sought with one part in `share` of what the limits allow.
    """
    meter = Meter(limits, "algebra", "what may fit is too large to find", _ENTRIES_PER_UNIT / share)
    known = series(order)
    size_count = sum(name in SIZE_VARIABLES for name in variables)
    # With y = s x, the exponent of x is the order.
    terms = {
        (sum(exponents[:size_count]), *exponents[1:]): number
        for exponents, number in known.items()
        if number
    }
    # The zeros between the terms of a series in x^period are no evidence.
    period = period_of([n for n, *_ in terms])
    rows = min(order, isqrt(limits.algebra))
    columns = min(rows, order - SPARE_TERMS * period + 1)

    image = _image_modulo_prime(terms, len(variables) - 1, order)
    power = nmod_poly([1], PRIME)
    powers = [[1] + [0] * (rows - 1)]
    for degree in range(1, min(_MAX_DEGREE + 1, columns)):
        power = power.mul_low(image, rows)
        powers.append([int(power[k]) for k in range(rows)])
        # Each (i, j) stands for G^i x^j.
        monomials = [(k % (degree + 1), k // (degree + 1)) for k in range(columns)]
        used_columns = first_relation([[0] * j + powers[i][: rows - j] for i, j in monomials])
        used = [monomials[k] for k in used_columns]
        # A relation that x divides holds only as the terms run out: its quotient fails earlier.
        if all(j > 0 for _, j in used):
            continue
        for factor in _exact_relations(variables, terms, rows, used, meter):
            equation = _restore_y(variables, coefficients(factor))
            if _fits(equation, known, order):
                return equation, (order - used_columns[-1]) // period
    return None


def period_of(sizes: Sequence[int]) -> int:
    """The greatest p such that the sizes are congruent modulo p; 1 if they are all the same."""
    return max(1, gcd(*(n - sizes[0] for n in sizes)))


def _image_modulo_prime(terms: Coefficients, parameter_count: int, order: int) -> nmod_poly:
    """The series in x alone, modulo the prime, at one fixed random value of the parameters."""
    point = Random(0).sample(range(1, PRIME), parameter_count)
    images = [0] * order
    for (n, *exponents), number in terms.items():
        pairs = zip(point, exponents, strict=True)
        images[n] += number * prod(pow(base, exponent, PRIME) for base, exponent in pairs)
    return nmod_poly(images, PRIME)


def first_relation(columns: Sequence[Sequence[int]]) -> list[int]:
    """The columns in the relation modulo `PRIME` that ends earliest. Empty if there is none."""
    basis, nullity = nmod_mat(columns, PRIME).transpose().nullspace()
    return [k for k in range(len(columns)) if int(basis[k, 0])] if nullity else []


def _exact_relations(
    variables: tuple[str, ...],
    terms: Coefficients,
    order: int,
    monomials: list[tuple[int, int]],
    meter: Meter,
) -> list[Polynomial]:
    """The factors of a relation among the `monomials` G^i x^j, over the parameters.

    The total degree in the parameters is raised until there is one, or the matrix is too large.
    """
    context = ring(variables)
    degree = max(i for i, _ in monomials)
    truncation = context.gen(0) ** order
    top, bottom = clear_denominators(context, terms)
    powers = [context.constant(1)]
    while len(powers) <= degree:
        powers.append(powers[-1] * top % truncation)
    powers = [power * bottom ** (degree - i) for i, power in enumerate(powers)]
    for parameter_degree in count():
        box = product(range(parameter_degree + 1), repeat=len(variables) - 1)
        in_parameters = [exponents for exponents in box if sum(exponents) <= parameter_degree]
        unknowns = [
            (*monomial, *exponents) for exponents in in_parameters for monomial in monomials
        ]
        # No one matrix may take more than half, as later monomials may do with less.
        entries = len(unknowns) * len(terms)
        if 2 * entries > meter.allowed or (parameter_degree > 0 and len(variables) == 1):
            break
        meter.spend(entries)
        columns = [
            (powers[i] * context.term(1, exponents) % truncation).to_dict()
            for i, *exponents in unknowns
        ]
        rows = [
            [column.get(exponents, 0) for column in columns] for exponents in set().union(*columns)
        ]
        if not rows:
            rows = [[0] * len(unknowns)]
        basis, nullity = fmpz_mat(rows).nullspace()
        if nullity:
            weights = {unknown: basis[i, 0] for i, unknown in enumerate(unknowns)}
            relation = ring(("G", *variables)).from_dict(weights)
            return [factor for factor, _ in irreducible_factors(relation) if factor.degrees()[0]]
    return []


def _fits(equation: Equation, terms: Coefficients, order: int) -> bool:
    """Whether the equation has a simple root that begins with `terms`."""
    # An error in the term of order n shows at order n + v, where v is the order of the derivative.
    for depth in (order // 8, order // 2):
        slope = equation.taylor_coefficient(terms, 1, depth)
        if slope:
            slope_order, *_ = min(slope)
            return not equation.taylor_coefficient(terms, 0, order + slope_order)
    return False


def _restore_y(variables: tuple[str, ...], terms: Coefficients) -> Equation:
    """The equation with y / x for s."""
    if "y" in variables:
        low = min(n - k for _, n, k, *_ in terms)
        terms = {(i, n - k - low, k, *rest): number for (i, n, k, *rest), number in terms.items()}
    return Equation.of(variables, terms)


def fits_system(equation: Equation, system: System, order: int, limits: Limits) -> bool:
    """Whether a guess from the terms below `order` also fits a system, far past those terms.

    The p-adic image sees every term up to twice the order by which each production has been used.
    """
    system = simplify(system)
    meter = AlgebraMeter(limits, "the terms are too few to show the whole family")
    image = PadicImage(system, order + 2 * order_using_every_term(system), meter)
    polynomial = ring([unknown_name(0), *equation.variables]).from_dict(dict(equation.terms))
    return not image.is_nonzero(polynomial, meter)


def order_using_every_term(system: System) -> int:
    """The least order by which each term of the system has been part of some derivation."""
    system = simplify(system)
    terms = [
        (head, order_of(system.variables, exponents), unknowns)
        for head, row in enumerate(system.equations)
        for _, exponents, unknowns in row
    ]
    # The least order of each unknown, and of what stands around it in a derivation from 0.
    inside = [inf] * len(system.equations)
    around = [0, *[inf] * (len(system.equations) - 1)]

    def least_order(weight: int, unknowns: tuple[int, ...]) -> float:
        return weight + sum(inside[unknown] for unknown in unknowns)

    before = None
    while before != inside + around:
        before = inside + around
        for head, weight, unknowns in reversed(terms):
            inside[head] = min(inside[head], least_order(weight, unknowns))
        for head, weight, unknowns in terms:
            whole = around[head] + least_order(weight, unknowns)
            if whole < inf:
                for unknown in unknowns:
                    around[unknown] = min(around[unknown], whole - inside[unknown])
    orders = (around[head] + least_order(weight, unknowns) for head, weight, unknowns in terms)
    return int(max(orders, default=0))
