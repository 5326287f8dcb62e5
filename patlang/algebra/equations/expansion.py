"""The first coefficients of the solution of a system, each order by convolving the lower ones."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.algebra.equations.polynomials import CALL, AlgebraMeter, Polynomial, coefficients, ring
from patlang.algebra.equations.simplify import simplify
from patlang.algebra.equations.system import GRADED, Coefficients, System, Term, order_of
from patlang.support.errors import PatlangError
from patlang.support.graphs import components
from patlang.support.limits import Limits

# The nonzero parts of a series, by order.
_Parts = dict[int, Polynomial]


def expand(system: System, order: int, limits: Limits | None = None) -> Coefficients:
    """Every coefficient of order less than `order`."""
    return _expanded(system, order, {}, limits or Limits())


def coefficient(system: System, exponents: tuple[int, ...], limits: Limits) -> int:
    """One coefficient. This reaches further than `expand`, as higher powers are dropped."""
    terms = [term for row in system.equations for term in row]
    caps = {i: cap for i, cap in enumerate(exponents) if all(t.exponents[i] >= 0 for t in terms)}
    if any(cap < 0 for cap in caps.values()):
        return 0
    rows = tuple(
        tuple(term for term in row if all(term.exponents[i] <= cap for i, cap in caps.items()))
        for row in system.equations
    )
    order = order_of(system.variables, exponents) + 1
    return _expanded(System(system.variables, rows), order, caps, limits).get(exponents, 0)


def _expanded(system: System, order: int, caps: dict[int, int], limits: Limits) -> Coefficients:
    system = simplify(system)
    meter = AlgebraMeter(limits, "the series has too many terms")
    count = len(system.variables)
    # Each variable has an inverse beside it; remainders cancel the two, and apply the caps.
    context = ring([*system.variables, *(f"1/{name}" for name in system.variables)])
    gens = context.gens()
    moduli = [
        gens[i] ** (caps[i] + 1) if i in caps else gens[i] * gens[count + i] - 1
        for i, name in enumerate(system.variables)
        if i in caps or name not in GRADED
    ]

    def factor(term: Term) -> _Parts:
        powers = [max(sign * power, 0) for sign in (1, -1) for power in term.exponents]
        return {order_of(system.variables, term.exponents): context.term(term.coefficient, powers)}

    series, sums = _circuit(system, [[factor(term) for term in row] for row in system.equations])
    series.append({0: context.constant(1)})

    def settle(node: int, n: int) -> bool:
        """Compute the part of order n of one node, and say whether it changed."""
        part = zero = context.constant(0)
        for left, right in sums[node]:
            a, b = sorted((series[left], series[right]), key=len)
            pairs = [(value, b[n - i]) for i, value in a.items() if n - i in b]
            steps = sum(CALL + len(u) * len(v) * (1 + n // 50) for u, v in pairs)
            meter.spend(CALL + steps)
            for u, v in pairs:
                part += u * v
        for modulus in moduli:
            part %= modulus
        before = series[node].pop(n, zero)
        if not part.is_zero():
            series[node][n] = part
        return part != before

    for _ in range(len(sums) + 1):
        if not sum(settle(node, 0) for node in reversed(sums)):
            break
    schedule = _schedule(series, sums)
    for n in range(1, order):
        for node in schedule:
            settle(node, n)
    return {
        tuple(a - b for a, b in zip(powers[:count], powers[count:], strict=True)): value
        for n, part in series[0].items()
        if n < order
        for powers, value in coefficients(part).items()
    }


def _circuit(
    system: System, factors: Sequence[Sequence[_Parts]]
) -> tuple[list[_Parts], dict[int, list[tuple[int, int]]]]:
    """Nodes that are known monomials, or sums of products of two nodes. Node -1 stands for 1."""
    series: list[_Parts] = [{} for _ in system.equations]
    sums: dict[int, list[tuple[int, int]]] = {node: [] for node in range(len(series))}
    products: dict[tuple[int, int], int] = {}
    for unknown, row in enumerate(system.equations):
        for term, factor in zip(row, factors[unknown], strict=True):
            node, *others = term.unknowns or (-1,)
            for other in others:
                pair = node, other
                node = products.setdefault(pair, len(series))
                if node == len(series):
                    series.append({})
                    sums[node] = [pair]
            sums[unknown].append((len(series), node))
            series.append(factor)
    return series, sums


def _schedule(series: Sequence[_Parts], sums: dict[int, list[tuple[int, int]]]) -> list[int]:
    """The sums, each after those whose part of the same order it needs."""
    needs = [
        [
            a
            for pair in sums.get(node, ())
            for a, b in (pair, pair[::-1])
            if a >= 0 and 0 in series[b]
        ]
        for node in range(len(series))
    ]
    groups = components(needs)
    if any(len(group) > 1 or group[0] in needs[group[0]] for group in groups):
        raise PatlangError("there are infinitely many objects of one size")
    return [node for (node,) in groups if node in sums]
