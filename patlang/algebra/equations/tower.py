"""A system solved in a tower of roots, down to the minimal equation of its first unknown."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest
from math import prod
from typing import NamedTuple

from flint import fmpz_mpoly_ctx

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.nonzero import PadicImage, unknown_name
from patlang.algebra.equations.polynomials import (
    STEPS_PER_CALL,
    AlgebraMeter,
    Polynomial,
    by_power,
    clear_denominators,
    coefficients,
    ring,
)
from patlang.algebra.equations.quotients import Quotient, remove_common_factor
from patlang.algebra.equations.shortcuts import (
    characteristic_polynomial,
    reduce_pair,
    shorten_modulo,
)
from patlang.algebra.equations.simplify import dependencies
from patlang.algebra.equations.system import System
from patlang.algebra.equations.triangular import Eliminator, Pivot, PivotStrategy, UndecidedError
from patlang.support.graphs import strongly_connected_components

_GOAL = "G"
# Remainders are not charged to the meter, so they are taken only up to this degree of the root.
_MAX_UNMETERED_DEGREE = 24


class PolynomialRatio(NamedTuple):
    """A numerator, and a denominator that is not zero at the solution."""

    top: Polynomial
    bottom: Polynomial


class Tower:
    """A tower of algebraic extensions, built by solving a system one component after another.

    An unknown becomes a rational function of the variables and the roots, or else a root itself: an
    unknown with a polynomial over the earlier roots. In A = 1 + x A^2, G = 1 + x A G, the unknown A
    becomes a root, and G becomes 1 / (1 - x A).
    """

    def __init__(
        self, system: System, image: PadicImage, strategy: PivotStrategy, meter: AlgebraMeter
    ) -> None:
        self.system = system
        self.meter = meter
        self.image = image
        self._eliminator = Eliminator(len(system.variables), image, strategy, meter)
        # The polynomial of each root, over the variables and the earlier roots.
        self.roots: dict[str, Polynomial] = {}
        # Each solved unknown, as a rational function of the variables and the roots.
        self.values: dict[str, PolynomialRatio] = {}

    def equation(self) -> Equation:
        """Solve the whole system, and return the minimal equation of unknown 0."""
        dependency_graph = dependencies(self.system.equations)
        groups = strongly_connected_components(dependency_graph)
        needed_outside = {0}
        for group in groups:
            needed_outside |= {
                unknown for head in group for unknown in dependency_graph[head]
            } - set(group)
        for group in groups:
            self.solve_component(
                group, {unknown_name(unknown) for unknown in group if unknown in needed_outside}
            )
        return self.equation_of(self.values[unknown_name(0)])

    def equation_of(self, solution: PolynomialRatio, resultant: bool = False) -> Equation:
        """The minimal equation of unknown 0, from its `solution` in the roots.

        With `resultant`, the tower must have just one root, which a resultant then eliminates.
        """
        variables = self.system.variables
        self.image.define(_GOAL, ring([unknown_name(0)]).gen(0))
        minimal = (
            self._minimal_by_resultant(solution)
            if resultant
            else self._minimal_polynomial(solution, _GOAL)
        )
        # For the kernel method this is a second opinion: the image has G from the grammar.
        if self.image.is_nonzero(minimal, self.meter):
            raise UndecidedError
        terms = coefficients(minimal.project_to_context(ring([_GOAL, *variables])))
        return Equation.of(variables, terms)

    def _minimal_by_resultant(self, solution: PolynomialRatio) -> Polynomial:
        """The minimal polynomial of a rational function of the tower's only root.

        For a long function of a root of high degree, this is far quicker than elimination.
        """
        context = ring([*self.roots, _GOAL, *self.system.variables])
        top, bottom, modulus = (
            p.project_to_context(context) for p in (*solution, *self.roots.values())
        )
        short = shorten_modulo(Quotient(self.meter, top, bottom), modulus)
        relation = characteristic_polynomial(short, modulus)
        if not relation:
            relation = self.meter.resultant(modulus, short.bottom * context.gen(1) - short.top)
        return self.vanishing_factor(
            relation.project_to_context(ring([*self.system.variables, _GOAL]))
        )

    def express_in_roots(self, top: Polynomial, bottom: Polynomial) -> PolynomialRatio:
        """`top` / `bottom` with each solved unknown replaced by its function of the roots."""
        context = ring(dict.fromkeys([*self.roots, *self.system.variables, *self.values]))
        moduli = [p.project_to_context(context) for p in self.roots.values()]
        # With one root in x alone, remainders keep the pair small at less cost than gcds do.
        by_remainders = (
            len(moduli) == len(self.system.variables) == 1
            and moduli[0].degrees()[0] <= _MAX_UNMETERED_DEGREE
        )
        pair = [p.project_to_context(context) for p in (top, bottom)]
        zero = context.constant(0)
        for index, name in enumerate(context.names()):
            if name not in self.values or name in self.roots:
                continue
            solution = [p.project_to_context(context) for p in self.values[name]]
            if by_remainders and max(p.degrees()[0] for p in solution) >= moduli[0].degrees()[0]:
                short = shorten_modulo(Quotient(self.meter, *solution), *moduli)
                solution = [short.top, short.bottom]
            # Padded to one degree, the numerator and the denominator are scaled alike.
            columns = zip_longest(*(by_power(p, index) for p in pair), fillvalue=zero)
            pair = [
                self.meter.evaluate_homogeneous(parts, *solution)
                for parts in zip(*columns, strict=True)
            ]
            pair = (
                reduce_pair(pair, *moduli)
                if by_remainders
                else remove_common_factor(pair, self.meter)
            )
        return PolynomialRatio(*pair)

    def _root_pivots(self, context: fmpz_mpoly_ctx) -> list[Pivot]:
        """The polynomials of the roots, as pivots in the ring `context`."""
        pivots = []
        for name, polynomial in self.roots.items():
            index = context.variable_to_index(name)
            projected = polynomial.project_to_context(context)
            pivots.append(Pivot(index, projected, by_power(projected, index)))
        return pivots

    def _minimal_polynomial(self, solution: PolynomialRatio, goal: str) -> Polynomial:
        """The minimal polynomial of `goal` = `solution`, by eliminating the roots from the last."""
        context = ring([*self.system.variables, *self.roots, goal])
        top, bottom = (p.project_to_context(context) for p in solution)
        relation = bottom * context.gens()[-1] - top
        tower = self._root_pivots(context)
        while tower:
            index, polynomial, _ = tower.pop()
            if relation.degrees()[index]:
                _, eliminants = self._eliminator.triangulate([polynomial, relation], [index], tower)
                eliminants = [p for p in eliminants if p.degrees()[-1]]
                if not eliminants:
                    raise UndecidedError
                relation = eliminants[0]
        return self.vanishing_factor(relation)

    def vanishing_factor(self, polynomial: Polynomial) -> Polynomial:
        """The irreducible factor that vanishes, of a polynomial in one unknown."""
        vanishing, *rivals = self._eliminator.vanishing_factors(polynomial)
        if rivals:
            raise UndecidedError
        return vanishing

    def _factor_over_roots(self, index: int, polynomial: Polynomial) -> Polynomial:
        """The factor of a new root's `polynomial`, over the earlier roots, that vanishes.

        It is the gcd with the minimal polynomial of a mix of all the roots: Trager, "Algebraic
        factoring and rational function integration", 1976. Without it, two names for one root
        would have conjugates that are unequal, and 0/0 among those.
        """
        context = polynomial.context()
        name = context.names()[index]
        tower = self._root_pivots(context)
        if not tower:
            return polynomial
        mix = context.gen(index) + sum(i * context.gen(p.unknown) for i, p in enumerate(tower, 2))
        self.image.define(_GOAL, mix)
        self.roots[name] = polynomial
        minimal = by_power(
            self._minimal_polynomial(PolynomialRatio(mix, context.constant(1)), _GOAL), -1
        )
        del self.roots[name]
        if len(minimal) > polynomial.degrees()[index] * prod(len(p.parts) - 1 for p in tower):
            return polynomial
        parts = [part.project_to_context(context) for part in minimal]
        relation_of_mix = self.meter.evaluate_homogeneous(parts, mix, context.constant(1))
        relation_of_mix = reduce(self._eliminator.remainder, reversed(tower), relation_of_mix)
        pivots, _ = self._eliminator.triangulate([polynomial, relation_of_mix], [index], tower)
        return pivots[0].polynomial

    def solve_component(self, group: Sequence[int], wanted: set[str]) -> None:
        """Solve one component for its `wanted` unknowns, and for those that they depend on."""
        # Each choice of a pivot looks at every unknown in every polynomial that is left.
        self.meter.expect(STEPS_PER_CALL * len(group) ** 3 // 3)
        names = [*self.system.variables, *self.roots, *map(unknown_name, group)]
        context = ring(names)
        unknowns = range(len(names) - len(group), len(names))
        polynomials = self._polynomials_of(group, context)
        pivots, _ = self._eliminator.triangulate(polynomials, unknowns, self._root_pivots(context))
        if len(pivots) < len(group):
            raise UndecidedError
        for pivot in pivots:
            if names[pivot.unknown] in wanted:
                wanted.update(names[i] for i in unknowns if pivot.polynomial.degrees()[i])
        solved: dict[int, PolynomialRatio] = {}
        for pivot in reversed(pivots):
            if names[pivot.unknown] in wanted:
                self._substitute_back(pivot, solved)

    def _polynomials_of(self, group: Sequence[int], context: fmpz_mpoly_ctx) -> list[Polynomial]:
        """The equations of a component, with earlier unknowns replaced and denominators cleared."""
        one = context.constant(1)
        generators = context.gens()[context.nvars() - len(group) :]
        fractions = {
            unknown: PolynomialRatio(generator, one)
            for unknown, generator in zip(group, generators, strict=True)
        }

        def fraction_of(unknown: int) -> PolynomialRatio:
            if unknown not in fractions:
                top, bottom = self.values[unknown_name(unknown)]
                fractions[unknown] = PolynomialRatio(
                    top.project_to_context(context),
                    bottom.project_to_context(context),
                )
            return fractions[unknown]

        polynomials = []
        for unknown, generator in zip(group, generators, strict=True):
            total = PolynomialRatio(-generator, one)
            for coefficient, exponents, factors in self.system.equations[unknown]:
                top, bottom = clear_denominators(context, {exponents: coefficient})
                for factor_top, factor_bottom in map(fraction_of, factors):
                    top = self.meter.times(top, factor_top)
                    bottom = self.meter.times(bottom, factor_bottom)
                total = self._add(total, PolynomialRatio(top, bottom))
            polynomials.append(total.top)
        return polynomials

    def _substitute_back(self, pivot: Pivot, solved: dict[int, PolynomialRatio]) -> None:
        """Solve a pivot, given the `solved` unknowns: as a quotient, or as a new root."""
        polynomial = pivot.polynomial
        context = polynomial.context()
        name = context.names()[pivot.unknown]
        for index, (top, bottom) in solved.items():
            if polynomial.degrees()[index]:
                polynomial = self.meter.evaluate_homogeneous(
                    by_power(polynomial, index), top, bottom
                )
        if polynomial.degrees()[pivot.unknown] > 1:
            polynomial = self._factor_over_roots(pivot.unknown, polynomial)
        parts = by_power(polynomial, pivot.unknown)
        if len(parts) == 2:
            constant, lead = parts
            common = self.meter.gcd(constant, lead)
            self.values[name] = solved[pivot.unknown] = PolynomialRatio(
                -constant / common, lead / common
            )
        else:
            self.roots[name] = polynomial
            self.values[name] = PolynomialRatio(context.gen(pivot.unknown), context.constant(1))

    def _add(self, left: PolynomialRatio, right: PolynomialRatio) -> PolynomialRatio:
        """a/b + c/d, over the least common multiple of b and d."""
        a, b = left
        c, d = right
        times = self.meter.times
        common = self.meter.gcd(b, d)
        return PolynomialRatio(times(a, d / common) + times(c, b / common), times(b, d / common))
