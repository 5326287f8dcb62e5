"""The first coefficients of the solution of a system, each order by convolving the lower ones."""

from __future__ import annotations

from operator import sub
from typing import NamedTuple

from flint import fmpz_mpoly_ctx

from patlang.algebra.equations.polynomials import (
    STEPS_PER_CALL,
    AlgebraMeter,
    Polynomial,
    coefficients,
    ring,
)
from patlang.algebra.equations.simplify import simplify
from patlang.algebra.equations.system import (
    SIZE_VARIABLES,
    Coefficients,
    System,
    SystemTerm,
    order_of,
)
from patlang.support.errors import PatlangError
from patlang.support.graphs import strongly_connected_components
from patlang.support.limits import Limits

# The nonzero parts of a series, by order.
_Parts = dict[int, Polynomial]
# The node of a circuit that stands for the series 1. It is the last one.
_ONE_NODE = -1
# Coefficients grow with the order: by about one machine word in so many orders.
_ORDERS_PER_WORD = 50


class _Circuit(NamedTuple):
    """An arithmetic circuit for a system. Its first nodes are the unknowns.

    A node is either a known monomial or a sum of products of two nodes.
    """

    series: list[_Parts]  # What is known so far of each node.
    sums: dict[int, list[tuple[int, int]]]  # For each sum, the pairs of nodes that it multiplies.


def expand(system: System, order: int, limits: Limits | None = None) -> Coefficients:
    """Every coefficient of order less than `order`."""
    return _expand_capped(system, order, {}, limits or Limits())


def coefficient(system: System, exponents: tuple[int, ...], limits: Limits) -> int:
    """One coefficient. This reaches further than `expand`, as higher powers are dropped."""
    terms = [term for row in system.equations for term in row]
    # A variable can be capped only if no term lowers its exponent again.
    caps = {
        i: cap for i, cap in enumerate(exponents) if all(term.exponents[i] >= 0 for term in terms)
    }
    if any(cap < 0 for cap in caps.values()):
        return 0
    rows = tuple(
        tuple(term for term in row if all(term.exponents[i] <= cap for i, cap in caps.items()))
        for row in system.equations
    )
    order = order_of(system.variables, exponents) + 1
    return _expand_capped(System(system.variables, rows), order, caps, limits).get(exponents, 0)


def _expand_capped(
    system: System, order: int, caps: dict[int, int], limits: Limits
) -> Coefficients:
    """The coefficients below `order` in which variable i has at most the exponent `caps[i]`."""
    system = simplify(system)
    meter = AlgebraMeter(limits, "the series has too many terms")
    count = len(system.variables)
    # Each variable has an inverse beside it; remainders cancel the two, and apply the caps.
    context = ring([*system.variables, *(f"1/{name}" for name in system.variables)])
    moduli = []
    for i, name in enumerate(system.variables):
        if i in caps:
            moduli.append(context.gen(i) ** (caps[i] + 1))
        elif name not in SIZE_VARIABLES:
            moduli.append(context.gen(i) * context.gen(count + i) - 1)
    circuit = _build_circuit(system, context)
    series, sums = circuit

    def settle(node: int, n: int) -> bool:
        """Compute the part of order n of one node, and say whether it changed."""
        part = zero = context.constant(0)
        words = 1 + n // _ORDERS_PER_WORD
        for left, right in sums[node]:
            shorter, longer = sorted((series[left], series[right]), key=len)
            pairs = [(factor, longer[n - i]) for i, factor in shorter.items() if n - i in longer]
            meter.spend(
                STEPS_PER_CALL + sum(STEPS_PER_CALL + len(a) * len(b) * words for a, b in pairs)
            )
            for a, b in pairs:
                part += a * b
        for modulus in moduli:
            part %= modulus
        before = series[node].pop(n, zero)
        if not part.is_zero():
            series[node][n] = part
        return part != before

    # Order 0 is iterated to its fixed point. It then tells in which order to settle the others.
    for _ in range(len(sums) + 1):
        changes = [settle(node, 0) for node in reversed(sums)]
        if not any(changes):
            break
    schedule = _schedule(circuit)
    for n in range(1, order):
        for node in schedule:
            settle(node, n)

    terms: Coefficients = {}
    for n, part in series[0].items():
        if n < order:
            for powers, number in coefficients(part).items():
                terms[tuple(map(sub, powers[:count], powers[count:]))] = number
    return terms


def _build_circuit(system: System, context: fmpz_mpoly_ctx) -> _Circuit:
    """The circuit of a system, in which each product of unknowns has just one node.

    `context` has the variables, and then their inverses.
    """

    def monomial_of(term: SystemTerm) -> _Parts:
        powers = [max(sign * power, 0) for sign in (1, -1) for power in term.exponents]
        return {order_of(system.variables, term.exponents): context.term(term.coefficient, powers)}

    series: list[_Parts] = [{} for _ in system.equations]
    sums: dict[int, list[tuple[int, int]]] = {node: [] for node in range(len(series))}
    product_nodes: dict[tuple[int, int], int] = {}
    for unknown, row in enumerate(system.equations):
        for term in row:
            node = term.unknowns[0] if term.unknowns else _ONE_NODE
            for factor in term.unknowns[1:]:
                pair = node, factor
                node = product_nodes.setdefault(pair, len(series))
                if node == len(series):
                    series.append({})
                    sums[node] = [pair]
            sums[unknown].append((len(series), node))
            series.append(monomial_of(term))
    series.append({0: context.constant(1)})
    return _Circuit(series, sums)


def _schedule(circuit: _Circuit) -> list[int]:
    """The sums, each after those whose part of the same order it needs.

    A product needs that part of one factor just if the other factor has a part of order 0.
    """
    needs: list[list[int]] = [[] for _ in circuit.series]
    for node, products in circuit.sums.items():
        for left, right in products:
            for factor, cofactor in ((left, right), (right, left)):
                if factor != _ONE_NODE and 0 in circuit.series[cofactor]:
                    needs[node].append(factor)
    groups = strongly_connected_components(needs)
    if any(len(group) > 1 or group[0] in needs[group[0]] for group in groups):
        raise PatlangError("there are infinitely many objects of one size")
    return [node for (node,) in groups if node in circuit.sums]
