"""A system solved in a tower of roots, down to the minimal equation of its first unknown."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest
from math import prod

from flint import fmpz_mpoly_ctx

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.nonzero import Witness, name_of
from patlang.algebra.equations.polynomials import (
    CALL,
    AlgebraMeter,
    Polynomial,
    by_power,
    cleared,
    coefficients,
    ring,
)
from patlang.algebra.equations.quotients import Quotient, primitive
from patlang.algebra.equations.shortcuts import characteristic, remainders, shortened
from patlang.algebra.equations.simplify import dependencies
from patlang.algebra.equations.system import System
from patlang.algebra.equations.triangular import Eliminator, Pivot, Strategy, UndecidedError
from patlang.support.graphs import components

_GOAL = "G"
# Remainders are not charged to the meter, so they are taken only up to this degree of the root.
_LONE = 24
# A numerator, and a denominator that is not zero at the solution.
Value = tuple[Polynomial, Polynomial]


class Tower:
    """Solves one strongly connected component after another.

    An unknown becomes a rational function of the variables and the roots, or else a root itself:
    an unknown with a polynomial over the earlier roots.
    """

    def __init__(
        self, system: System, witness: Witness, strategy: Strategy, meter: AlgebraMeter
    ) -> None:
        self.system = system
        self.meter, self.witness = meter, witness
        self._eliminator = Eliminator(len(system.variables), witness, strategy, meter)
        self.roots: dict[str, Polynomial] = {}
        self.values: dict[str, Value] = {}

    def equation(self) -> Equation:
        edges = dependencies(self.system.equations)
        groups = components(edges)
        exported = {0}.union(
            *({u for v in group for u in edges[v]} - set(group) for group in groups)
        )
        for group in groups:
            self.solve(group, {name_of(unknown) for unknown in group if unknown in exported})
        return self.equation_of(self.values[name_of(0)])

    def equation_of(self, value: Value, resultant: bool = False) -> Equation:
        """The minimal equation of unknown 0, from its `value` in the roots."""
        variables = self.system.variables
        self.witness.define(_GOAL, ring([name_of(0)]).gen(0))
        minimal = self._by_resultant(value) if resultant else self._minimal(value, _GOAL)
        # For the kernel method this is a second opinion: the witness has G from the grammar.
        if self.witness.is_nonzero(minimal, self.meter):
            raise UndecidedError
        terms = coefficients(minimal.project_to_context(ring([_GOAL, *variables])))
        return Equation.of(variables, terms)

    def _by_resultant(self, value: Value) -> Polynomial:
        """For a long value in one root of high degree, this is far quicker than `_minimal`."""
        context = ring([*self.roots, _GOAL, *self.system.variables])
        top, bottom, modulus = (
            p.project_to_context(context) for p in (*value, *self.roots.values())
        )
        short = shortened(Quotient(self.meter, top, bottom), modulus)
        relation = characteristic(short, modulus) or self.meter.resultant(
            modulus, short.bottom * context.gen(1) - short.top
        )
        return self.factor(relation.project_to_context(ring([*self.system.variables, _GOAL])))

    def quotient(self, top: Polynomial, bottom: Polynomial) -> Value:
        """A quotient of polynomials in the variables and the solved unknowns, in the roots."""
        names = dict.fromkeys([*self.roots, *self.system.variables, *self.values])
        context, meter = ring(names), self.meter
        moduli = [p.project_to_context(context) for p in self.roots.values()]
        # With one root in x alone, remainders keep the pair small at less cost than gcds do.
        lone = len(moduli) == len(self.system.variables) == 1 and moduli[0].degrees()[0] <= _LONE
        pair = [p.project_to_context(context) for p in (top, bottom)]
        for index, name in enumerate(context.names()):
            if name in self.values and name not in self.roots:
                value = [p.project_to_context(context) for p in self.values[name]]
                if lone and max(p.degrees()[0] for p in value) >= moduli[0].degrees()[0]:
                    short = shortened(Quotient(meter, *value), *moduli)
                    value = [short.top, short.bottom]
                columns = zip_longest(*(by_power(p, index) for p in pair), fillvalue=pair[0] * 0)
                parts = zip(*columns, strict=True)
                pair = [meter.homogeneous(own, *value) for own in parts]
                pair = remainders(pair, *moduli) if lone else primitive(pair, meter)
        return pair[0], pair[1]

    def _tower(self, context: fmpz_mpoly_ctx) -> list[Pivot]:
        pairs = (
            (context.variable_to_index(name), polynomial.project_to_context(context))
            for name, polynomial in self.roots.items()
        )
        return [Pivot(index, own, by_power(own, index)) for index, own in pairs]

    def _minimal(self, value: Value, goal: str) -> Polynomial:
        """The minimal polynomial of `goal`, whose `value` loses its roots, the last one first."""
        context = ring([*self.system.variables, *self.roots, goal])
        top, bottom = (p.project_to_context(context) for p in value)
        relation, tower = bottom * context.gens()[-1] - top, self._tower(context)
        while tower:
            index, polynomial, _ = tower.pop()
            if relation.degrees()[index]:
                _, rest = self._eliminator.triangular([polynomial, relation], [index], tower)
                rest = [p for p in rest if p.degrees()[-1]]
                if not rest:
                    raise UndecidedError
                relation = rest[0]
        return self.factor(relation)

    def factor(self, polynomial: Polynomial) -> Polynomial:
        """The irreducible factor that vanishes, of a polynomial in one unknown."""
        found, *others = self._eliminator.vanishing(polynomial)
        if others:
            raise UndecidedError
        return found

    def _adjoin(self, index: int, polynomial: Polynomial) -> Polynomial:
        """The factor of a new root's `polynomial`, over the earlier roots, that vanishes.

        It is the gcd with the minimal polynomial of a mix of all the roots: Trager, "Algebraic
        factoring and rational function integration", 1976. Without it, two names for one root
        would have conjugates that are unequal, and 0/0 among those.
        """
        context = polynomial.context()
        name, tower = context.names()[index], self._tower(context)
        if not tower:
            return polynomial
        mix = context.gen(index) + sum(i * context.gen(p.unknown) for i, p in enumerate(tower, 2))
        self.witness.define(_GOAL, mix)
        self.roots[name] = polynomial
        minimal = by_power(self._minimal((mix, context.constant(1)), _GOAL), -1)
        del self.roots[name]
        if len(minimal) > polynomial.degrees()[index] * prod(len(p.parts) - 1 for p in tower):
            return polynomial
        parts = [part.project_to_context(context) for part in minimal]
        other = self.meter.homogeneous(parts, mix, context.constant(1))
        other = reduce(self._eliminator.remainder, reversed(tower), other)
        return self._eliminator.triangular([polynomial, other], [index], tower)[0][0].polynomial

    def solve(self, group: Sequence[int], wanted: set[str]) -> None:
        """Give a value to the `wanted` unknowns of one component."""
        # Each choice of a pivot looks at every unknown in every polynomial that is left.
        self.meter.expect(CALL * len(group) ** 3 // 3)
        names = [*self.system.variables, *self.roots, *map(name_of, group)]
        context = ring(names)
        unknowns = range(len(names) - len(group), len(names))
        one = context.constant(1)
        known = {names[i]: (context.gen(i), one) for i in unknowns}

        def value(unknown: int) -> Value:
            name = name_of(unknown)
            if name not in known:
                top, bottom = self.values[name]
                known[name] = top.project_to_context(context), bottom.project_to_context(context)
            return known[name]

        polynomials = []
        for unknown in group:
            total = -value(unknown)[0], one
            for c, exponents, factors in self.system.equations[unknown]:
                top, bottom = cleared(context, {exponents: c})
                for a, b in map(value, factors):
                    top, bottom = self.meter.times(top, a), self.meter.times(bottom, b)
                total = self._sum(total, (top, bottom))
            polynomials.append(total[0])
        pivots, _ = self._eliminator.triangular(polynomials, unknowns, self._tower(context))
        if len(pivots) < len(group):
            raise UndecidedError
        for pivot in pivots:
            if names[pivot.unknown] in wanted:
                wanted.update(names[i] for i in unknowns if pivot.polynomial.degrees()[i])
        solved: dict[int, Value] = {}
        for pivot in reversed(pivots):
            if names[pivot.unknown] in wanted:
                self._substitute_back(pivot, solved)

    def _substitute_back(self, pivot: Pivot, solved: dict[int, Value]) -> None:
        polynomial = pivot.polynomial
        context = polynomial.context()
        name = context.names()[pivot.unknown]
        for index, (top, bottom) in solved.items():
            if polynomial.degrees()[index]:
                polynomial = self.meter.homogeneous(by_power(polynomial, index), top, bottom)
        if polynomial.degrees()[pivot.unknown] > 1:
            polynomial = self._adjoin(pivot.unknown, polynomial)
        parts = by_power(polynomial, pivot.unknown)
        if len(parts) == 2:
            common = self.meter.gcd(*parts)
            self.values[name] = solved[pivot.unknown] = -parts[0] / common, parts[1] / common
        else:
            self.roots[name] = polynomial
            self.values[name] = context.gen(pivot.unknown), context.constant(1)

    def _sum(self, left: Value, right: Value) -> Value:
        (a, b), (c, d), times = left, right, self.meter.times
        common = self.meter.gcd(b, d)
        return times(a, d / common) + times(c, b / common), times(b, d / common)
