"""From a system to the minimal equation of its generating function."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import product

from patlang.algebra.equation import Equation, branch_order
from patlang.algebra.expansion import expand
from patlang.algebra.polynomials import Budget, Polynomial, by_power, cleared, coefficients, ring
from patlang.algebra.simplify import dependencies, simplify
from patlang.algebra.system import System, Term
from patlang.algebra.triangular import STRATEGIES, Eliminator, Pivot, Strategy, UndecidedError
from patlang.algebra.witness import Witness, name_of
from patlang.errors import LimitError
from patlang.graphs import components
from patlang.limits import Limits

_TOO_LARGE = "the equation of the generating function is too large to derive"
_PRECISION = 48
# Every strategy has a short try before any has a long one.
_SHARES = (40, 4)
# A numerator and a denominator that is not zero at the solution.
_Quotient = tuple[Polynomial, Polynomial]


@lru_cache(maxsize=64)
def solve(system: System, limits: Limits) -> Equation:
    """The minimal polynomial of unknown 0."""
    limits.require("algebra", sum(map(len, system.equations)), _TOO_LARGE)
    system = simplify(system)
    witness = Witness(system, _PRECISION, Budget(limits, _TOO_LARGE, 2))
    sharpening = Budget(limits, _TOO_LARGE, 4)
    for share, strategy in product(_SHARES, STRATEGIES):
        try:
            return _Solver(system, witness, strategy, Budget(limits, _TOO_LARGE, share)).equation()
        except UndecidedError:
            with suppress(LimitError):
                witness = Witness(system, 3 * witness.precision, sharpening)
        except LimitError:
            continue
    raise limits.exceeded("algebra", _TOO_LARGE)


def is_zero(system: System, limits: Limits) -> bool:
    """Whether every coefficient of the generating function is zero."""
    system = simplify(system)
    budget = Budget(limits, _TOO_LARGE, 2)
    if Witness(system, _PRECISION, budget).is_nonzero(ring([name_of(0)]).gen(0), budget):
        return False
    # The two sides of a difference are far easier to solve apart than together.
    row = system.equations[0]
    left = system.of(term for term in row if term.coefficient > 0)
    right = system.of(Term(-c, powers, unknowns) for c, powers, unknowns in row if c < 0)
    equation = solve(left, limits)
    if equation != solve(right, limits):
        return False
    order = branch_order(equation, partial(expand, left, limits=limits))
    return not expand(system, order, limits)


class _Solver:
    """Solves one strongly connected component after another.

    An unknown becomes a rational function of the variables and the roots, or else a root itself:
    an unknown with a polynomial over the earlier roots.
    """

    def __init__(
        self, system: System, witness: Witness, strategy: Strategy, budget: Budget
    ) -> None:
        self._system = system
        self._budget = budget
        self._eliminator = Eliminator(len(system.variables), witness, strategy, budget)
        self._roots: dict[str, Polynomial] = {}
        self._values: dict[str, _Quotient] = {}

    def equation(self) -> Equation:
        edges = dependencies(self._system.equations)
        groups = components(edges)
        exported = {0}.union(
            *({u for v in group for u in edges[v]} - set(group) for group in groups)
        )
        for group in groups:
            self._solve(group, {name_of(unknown) for unknown in group if unknown in exported})
        return self._minimal(name_of(0))

    def _minimal(self, goal: str) -> Equation:
        """Eliminate the roots from the value of `goal`, the last one first."""
        variables = self._system.variables
        context = ring([*variables, *dict.fromkeys([*self._roots, goal])])
        roots = {name: p.project_to_context(context) for name, p in self._roots.items()}
        if goal in roots:
            names = list(roots)
            relation = roots.pop(goal)
            roots = {name: roots[name] for name in names[: names.index(goal)]}
        else:
            top, bottom = (p.project_to_context(context) for p in self._values[goal])
            relation = bottom * context.gen(context.variable_to_index(goal)) - top
        for name, polynomial in reversed(roots.items()):
            index = context.variable_to_index(name)
            if relation.degrees()[index]:
                _, rest = self._eliminator.triangular([polynomial, relation], [index])
                if not rest:
                    raise UndecidedError
                relation = rest[0]
        minimal, *others = self._eliminator.vanishing(relation)
        if others:
            raise UndecidedError
        terms = coefficients(minimal.project_to_context(ring([goal, *variables])))
        return Equation.of(variables, terms)

    def _solve(self, group: Sequence[int], wanted: set[str]) -> None:
        """Give a value to the `wanted` unknowns of one component."""
        names = [*self._system.variables, *self._roots, *map(name_of, group)]
        context = ring(names)
        unknowns = range(len(names) - len(group), len(names))
        one = context.constant(1)
        known = {names[i]: (context.gen(i), one) for i in unknowns}

        def value(unknown: int) -> _Quotient:
            name = name_of(unknown)
            if name not in known:
                top, bottom = self._values[name]
                known[name] = top.project_to_context(context), bottom.project_to_context(context)
            return known[name]

        polynomials = []
        for unknown in group:
            total = -value(unknown)[0], one
            for c, exponents, factors in self._system.equations[unknown]:
                top, bottom = cleared(context, {exponents: c})
                for a, b in map(value, factors):
                    top, bottom = self._budget.times(top, a), self._budget.times(bottom, b)
                total = self._sum(total, (top, bottom))
            polynomials.append(total[0])
        pivots, _ = self._eliminator.triangular(polynomials, unknowns)
        if len(pivots) < len(group):
            raise UndecidedError
        for pivot in pivots:
            if names[pivot.unknown] in wanted:
                wanted.update(names[i] for i in unknowns if pivot.polynomial.degrees()[i])
        solved: dict[int, _Quotient] = {}
        for pivot in reversed(pivots):
            if names[pivot.unknown] in wanted:
                self._substitute_back(pivot, solved)

    def _substitute_back(self, pivot: Pivot, solved: dict[int, _Quotient]) -> None:
        polynomial = pivot.polynomial
        context = polynomial.context()
        name = context.names()[pivot.unknown]
        for index, (top, bottom) in solved.items():
            if polynomial.degrees()[index]:
                polynomial = self._budget.homogeneous(by_power(polynomial, index), top, bottom)
        parts = by_power(polynomial, pivot.unknown)
        if len(parts) == 2:
            common = self._budget.gcd(*parts)
            self._values[name] = solved[pivot.unknown] = -parts[0] / common, parts[1] / common
        else:
            self._roots[name] = polynomial
            self._values[name] = context.gen(pivot.unknown), context.constant(1)

    def _sum(self, left: _Quotient, right: _Quotient) -> _Quotient:
        (a, b), (c, d), times = left, right, self._budget.times
        common = self._budget.gcd(b, d)
        return times(a, d / common) + times(c, b / common), times(b, d / common)
