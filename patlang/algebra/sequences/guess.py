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
from patlang.algebra.equations.nonzero import Witness, name_of
from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    cleared,
    coefficients,
    factored,
    ring,
)
from patlang.algebra.equations.simplify import simplify
from patlang.algebra.equations.system import GRADED, Coefficients, Series, System, order_of
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The matrices of one guess may have so many entries in all, for each unit of the limit `algebra`.
_ENTRIES_PER_UNIT = 20
# A guess must fit this many terms more than it has free coefficients.
SPARE = 10
# Past this degree, the few hundred terms that are known leave too few for each power of G.
_MAX_DEGREE = 16
# It fits a word of 32 bits, as FLINT and `range` need in a browser. What is found modulo the prime
# is then solved exactly, so an unlucky one can cost a guess, but never give a wrong one.
PRIME = 2**31 - 19


def guess(
    variables: tuple[str, ...], series: Series, order: int, limits: Limits, share: int = 1
) -> tuple[Equation, int] | None:
    """The least equation that fits the terms below `order`, and how many of them are spare.

    Its coefficients are sought with one part in `share` of what the limits allow.
    """
    meter = Meter(limits, "algebra", "what may fit is too large to find", _ENTRIES_PER_UNIT / share)
    known, sizes = series(order), sum(name in GRADED for name in variables)
    rows = min(order, isqrt(limits.algebra))
    terms = {(sum(key[:sizes]), *key[1:]): c for key, c in known.items() if c}
    # The zeros between the terms of a series in x^period are no evidence.
    first = min((key[0] for key in terms), default=0)
    period = gcd(*(key[0] - first for key in terms)) or 1
    columns = min(rows, order - SPARE * period + 1)

    point, values = Random(0).sample(range(1, PRIME), len(variables) - 1), [0] * order
    for (n, *rest), c in terms.items():
        values[n] += c * prod(pow(v, e, PRIME) for v, e in zip(point, rest, strict=True))
    power, powers = nmod_poly([1], PRIME), [[1] + [0] * (rows - 1)]
    for degree in range(1, min(_MAX_DEGREE + 1, columns)):
        power = power.mul_low(nmod_poly(values, PRIME), rows)
        powers.append([int(power[k]) for k in range(rows)])
        shape = [(k % (degree + 1), k // (degree + 1)) for k in range(columns)]
        used = first_relation([[0] * j + powers[i][: rows - j] for i, j in shape])
        # A relation that x divides holds only as the terms run out: its quotient fails earlier.
        if any(shape[k][1] == 0 for k in used):
            for factor in _relations(variables, terms, rows, [shape[k] for k in used], meter):
                if _fits(equation := _equation(variables, coefficients(factor)), known, order):
                    return equation, (order - used[-1]) // period
    return None


def first_relation(columns: Sequence[Sequence[int]]) -> list[int]:
    """The columns in the relation modulo `PRIME` that ends earliest. Empty if there is none."""
    basis, nullity = nmod_mat(columns, PRIME).transpose().nullspace()
    return [k for k in range(len(columns)) if int(basis[k, 0])] if nullity else []


def _relations(
    variables: tuple[str, ...],
    terms: Coefficients,
    order: int,
    shape: list[tuple[int, int]],
    meter: Meter,
) -> list[Polynomial]:
    """The factors of a relation among the monomials G^i x^j of `shape`, over the parameters."""
    context, degree = ring(variables), max(shape)[0]
    (top, bottom), powers = cleared(context, terms), [context.constant(1)]
    while len(powers) <= degree:
        powers.append(powers[-1] * top % context.gen(0) ** order)
    powers = [power * bottom ** (degree - i) for i, power in enumerate(powers)]
    for most in count():
        box = product(range(most + 1), repeat=len(variables) - 1)
        keys = [(*pair, *key) for key in box if sum(key) <= most for pair in shape]
        # No one matrix may take more than half, as a later shape may do with less.
        entries = len(keys) * len(terms)
        if 2 * entries > meter.allowed or (most and len(variables) == 1):
            break
        meter.spend(entries)
        cut = context.gen(0) ** order
        columns = [(powers[i] * context.term(1, key) % cut).to_dict() for i, *key in keys]
        rows = [[own.get(key, 0) for own in columns] for key in set().union(*columns)]
        basis, nullity = fmpz_mat(rows or [[0] * len(keys)]).nullspace()
        if nullity:
            found = ring(("G", *variables)).from_dict({k: basis[i, 0] for i, k in enumerate(keys)})
            return [factor for factor, _ in factored(found) if factor.degrees()[0]]
    return []


def _fits(equation: Equation, terms: Coefficients, order: int) -> bool:
    """Whether the equation has a simple root that begins with `terms`."""
    # An error in the term of order n shows at order n + v, where v is the order of the derivative.
    slope = equation.shifted(terms, 1, order // 8) or equation.shifted(terms, 1, order // 2)
    return bool(slope) and not equation.shifted(terms, 0, order + min(slope)[0])


def _equation(variables: tuple[str, ...], terms: Coefficients) -> Equation:
    """The equation with y / x for s."""
    if "y" in variables:
        low = min(n - k for _, n, k, *_ in terms)
        terms = {(i, n - k - low, k, *rest): c for (i, n, k, *rest), c in terms.items()}
    return Equation.of(variables, terms)


def survives(equation: Equation, system: System, order: int, limits: Limits) -> bool:
    """Whether a guess from the terms below `order` also fits a system, far past those terms.

    The witness sees every term up to twice the order by which each production has been used.
    """
    system = simplify(system)
    meter = AlgebraMeter(limits, "the terms are too few to show the whole family")
    witness = Witness(system, order + 2 * reach(system), meter)
    polynomial = ring([name_of(0), *equation.variables]).from_dict(dict(equation.terms))
    return not witness.is_nonzero(polynomial, meter)


def reach(system: System) -> int:
    """The least order by which each term of the system has been part of some derivation."""
    system = simplify(system)
    terms = [
        (head, order_of(system.variables, exponents), unknowns)
        for head, row in enumerate(system.equations)
        for _, exponents, unknowns in row
    ]
    # The least order of each unknown, and of what stands around it in a derivation from 0.
    inside, around = [inf] * len(system.equations), [0, *[inf] * (len(system.equations) - 1)]
    before = None
    while before != (before := inside + around):
        for head, own, unknowns in reversed(terms):
            inside[head] = min(inside[head], own + sum(inside[u] for u in unknowns))
        for head, own, unknowns in terms:
            if (whole := around[head] + own + sum(inside[u] for u in unknowns)) < inf:
                for u in unknowns:
                    around[u] = min(around[u], whole - inside[u])
    orders = (around[head] + own + sum(inside[u] for u in us) for head, own, us in terms)
    return int(max(orders, default=0))
