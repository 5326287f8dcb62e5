"""The kernel method: a few equations for paths with long steps, whose grammar has many.

Let V_q(u) be the sum over h of u^h times the series of the ways to finish from state q, at h above
the floor. The automaton gives K(u) V_q(u) = N_q(u), where N_q is linear in the few terms that would
fall below the floor. The kernel K is a factor with its small roots times one with its large roots.
As V_q is a power series in u, the first factor divides N_q. That determines the missing terms, and
so G, as a rational function of that factor's coefficients. With no floor, what is missing is the
partial fraction of V_0 that has the negative powers of u.
"""

from __future__ import annotations

from functools import reduce
from math import comb
from typing import NamedTuple

from flint import fmpz_mpoly_ctx

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.nonzero import PadicImage, unknown_name
from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    by_power,
    coefficients,
    ring,
)
from patlang.algebra.equations.quotients import cancel_column, remove_common_factor
from patlang.algebra.equations.shortcuts import polynomial_of_root_products
from patlang.algebra.equations.simplify import minimize_system
from patlang.algebra.equations.system import (
    System,
    SystemTerm,
    WalkSystem,
    collect_terms,
    shift_unknowns,
)
from patlang.algebra.equations.tower import PolynomialRatio, Tower
from patlang.algebra.equations.triangular import UndecidedError

# A linear relation. Its columns are a denominator, the known part, and then each missing term.
_Row = list[Polynomial]
_FIRST_MISSING = 2
# Past this degree in x alone, or a quarter of it with t, the limit is reached after some seconds.
_MAX_PRODUCT_DEGREE = 300


class _RootProduct(NamedTuple):
    """A product over the small roots of the kernel, for which u stands."""

    small_factor: list[Polynomial]  # The a_m, with one of them written in terms of u.
    parts: list[Polynomial]  # The polynomial whose negated roots are multiplied.
    z: Polynomial  # The product times that polynomial's lead, in the a_m and b_0.


class Kernel:
    """The kernel of a walk, and the equation of the generating function that follows from it.

    `polynomial` is K, without square factors. Its small roots are those that tend to 0 with x. The
    methods write c for their number, and u^c - sum a_m u^m for the factor that has them. For Dyck
    paths by steps, K = u - x - x u^2 and c = 1.
    """

    def __init__(self, walk: WalkSystem, meter: AlgebraMeter) -> None:
        self._walk = walk
        self._meter = meter
        self._variables = walk.moves.variables[:-1]
        self._states = self._solve_automaton()
        if not walk.has_floor:
            self._states = self._states[:1]
        kernel = ring(["rise", *self._variables]).constant(1)
        for denominator, *_ in self._states:
            for factor in meter.squarefree_factors(denominator / denominator.term_content()):
                kernel *= factor / meter.gcd(factor, kernel)
        # Every step has a size, so modulo x the kernel is a power of u.
        [(exponents, sign)] = coefficients(kernel.subs({"x": 0})).items()
        self.small_root_count = exponents[0]
        self.polynomial = kernel * sign

    def _solve_automaton(self) -> list[_Row]:
        """For each state the row of K_q, and of what multiplies 1 and each missing term in N_q."""
        matrix = self._step_equations()
        count = len(matrix)
        # Gauss and Jordan's elimination. Modulo x the matrix is diagonal, so no pivot is 0.
        for state in reversed(range(count)):
            for i, row in enumerate(matrix):
                if i != state and row[state]:
                    matrix[i] = remove_common_factor(
                        cancel_column(row, matrix[state], state, self._meter), self._meter
                    )
        return [[row[state], *row[count:]] for state, row in enumerate(matrix)]

    def _step_equations(self) -> list[list[Polynomial]]:
        """The equation of each V_q by its first step, times the power of u that clears it.

        There is a column for each state, one for the known part, and one for each missing term.
        """
        equations = minimize_system(self._walk.moves).equations
        context = ring(["rise", *self._variables])
        u = context.gen(0)
        zero = context.constant(0)
        known_column = len(equations)
        rises = [max([0, *(term.exponents[-1] for term in equation)]) for equation in equations]
        missing = []
        if self._walk.has_floor:
            missing = [
                (state, height) for state, rise in enumerate(rises) for height in range(rise)
            ]
        matrix = []
        for state, (equation, rise) in enumerate(zip(equations, rises, strict=True)):
            row = [zero] * (known_column + 1)
            row[state] = u**rise
            for coefficient, (*exponents, step), unknowns in equation:
                term = context.term(coefficient, [rise - step, *exponents])
                if unknowns:
                    row[unknowns[0]] -= term
                else:
                    row[known_column] += term
            if self._walk.end is not None:
                row[known_column] *= u**self._walk.end
            row += [
                u**height * self._pole(u) if owner == state else zero for owner, height in missing
            ]
            matrix.append(row)
        return matrix

    def _pole(self, u: Polynomial) -> Polynomial:
        """The factor that V_q is taken with: 1 - u if paths end at any height, and else 1.

        In the first case the u^h of the ends add up to 1/(1 - u).
        """
        return 1 - u if self._walk.end is None else u**0

    def add_factors_to(self, system: System) -> System:
        """`system` with new unknowns 1, 2, ... for K = (u^c - sum a_m u^m)(1 - sum b_j u^j).

        Unknown m + 1 is a_m, and the b_j follow. The old unknowns only give the p-adic image of G.
        """
        c = self.small_root_count
        one = (0,) * len(self._variables)
        # Row m compares the coefficients of u^m.
        rows: list[list[SystemTerm]] = [[] for _ in range(self.polynomial.degrees()[0] + 1)]
        for (m, *exponents), coefficient in coefficients(self.polynomial).items():
            rows[m].append(SystemTerm(-coefficient, tuple(exponents), ()))
        rows[c].append(SystemTerm(1, one, ()))
        for i in range(c):
            for j in range(c, len(rows)):
                rows[i + j - c].append(SystemTerm(1, one, (i + 1, j + 1)))
        first_old = 1 + len(rows)
        start = (SystemTerm(1, one, (first_old,)),)
        return System(
            self._variables,
            (start, *map(collect_terms, rows), *shift_unknowns(system.equations, first_old)),
        )

    def equation(self, tower: Tower) -> Equation:
        """The minimal equation of G. `tower` is one for the system with this kernel's factors."""
        self._meter = tower.meter
        top, bottom = self._generating_function(tower.image)
        if self.small_root_count:
            equation = self._equation_by_product(PolynomialRatio(top, bottom), tower)
            if equation is not None:
                return equation
        unused = set(top.unused_gens()).intersection(bottom.unused_gens())
        wanted = set(top.context().names()) - unused
        tower.solve_component(range(1, self.polynomial.degrees()[0] + 2), wanted)
        by_resultant = len(tower.roots) == 1 and len(self._variables) < 3
        return tower.equation_of(tower.express_in_roots(top, bottom), resultant=by_resultant)

    def _equation_by_product(self, function: PolynomialRatio, tower: Tower) -> Equation | None:
        """The equation of G if it depends on only one product over the small roots, or else None.

        Often it does, and such a product needs no elimination. Here u stands for the product, and
        z for it times the leading coefficient of its polynomial.
        """
        c = self.small_root_count
        context = function.top.context()
        u, *variables = context.gens()[:-c]
        for product in self._root_products(context):
            substituted = [p.compose(u, *variables, *product.small_factor) for p in function]
            pair = remove_common_factor(substituted, self._meter)
            if any(degree > 0 for p in pair for degree in p.degrees()[-c:]):
                continue
            degree = comb(len(product.parts) - 1, c)
            self._meter.require(degree * len(variables) ** 2 <= _MAX_PRODUCT_DEGREE)
            z_context = product.z.context()
            z = z_context.gen(0)
            parts = polynomial_of_root_products(product.parts, c, self._meter)
            in_z = sum(
                (part.project_to_context(z_context) * z**i for i, part in enumerate(parts)), z * 0
            )
            tower.image.define("z", product.z)
            tower.roots["z"] = tower.vanishing_factor(
                in_z.project_to_context(ring([*self._variables, "z"]))
            )
            tower.values |= {
                "z": PolynomialRatio(z, z**0),
                "rise": PolynomialRatio(z, product.parts[-1]),
            }
            return tower.equation_of(tower.express_in_roots(*pair))
        return None

    def _root_products(self, context: fmpz_mpoly_ctx) -> list[_RootProduct]:
        """The product of all -r, and that of all 1 - 1/r, over the small roots r."""
        c = self.small_root_count
        u = context.gen(0)
        a = context.gens()[-c:]
        kernel = by_power(self.polynomial.project_to_context(context), 0)
        # If r is a root of the kernel, then 1/r - 1 is one of this.
        transformed = self._meter.evaluate_homogeneous(kernel[::-1], u + 1, u**0)
        z_context = ring(["z", *self._variables, *map(unknown_name, range(1, c + 2))])
        *a_with_z, b_0 = z_context.gens()[-c - 1 :]
        lead = kernel[-1].project_to_context(z_context)
        root_products = [_RootProduct([-u, *a[1:]], kernel, -lead * a_with_z[0])]
        if c > 1:
            # The product is the small factor at 1 over that at 0. The large one is 1 - b_0 at 0.
            at_zero = -a[0]
            at_one = 1 - sum(a)
            small_factor = [*a[:-1], a[-1] + at_one - u * at_zero]
            z = (1 - b_0) * (1 - sum(a_with_z))
            root_products.append(_RootProduct(small_factor, by_power(transformed, 0), z))
        return root_products

    def _generating_function(self, image: PadicImage) -> PolynomialRatio:
        """G as a quotient of polynomials in the coefficients a_m of the kernel's small factor."""
        times = self._meter.times
        context = ring(
            ["rise", *self._variables, *(unknown_name(m + 1) for m in range(self.small_root_count))]
        )
        u = context.gen(0)
        a = context.gens()[1 + len(self._variables) :]
        kernel = self.polynomial.project_to_context(context)
        small_factor = u**self.small_root_count - sum(a_m * u**m for m, a_m in enumerate(a))
        conditions: list[_Row] = []
        for state, row in enumerate(self._states):
            denominator, *parts = (p.project_to_context(context) for p in row)
            # Extend the denominator to a power of u times a power of the kernel.
            low = int(denominator.term_content().degrees()[0])
            extended = u**low
            small_power = large_power = context.constant(1)
            while extended % denominator:
                extended = times(extended, kernel)
                small_power = times(small_power, small_factor)
                large_power = times(large_power, kernel // small_factor)
            parts = [times(part, extended / denominator) for part in parts]
            if not self._walk.has_floor:
                parts += [large_power * u**j for j in range(low + small_power.degrees()[0])]
            if state == 0:
                below = extended / u**low * self._pole(u)
                goal = self._extract_coefficient(below, parts, low + self._walk.start)
            # Each of these divides the numerator, so every coefficient of its remainder is 0.
            for divisor in (u**low, small_power):
                remainders = [part % divisor for part in parts]
                for m in range(divisor.degrees()[0]):
                    conditions.append([u * 0, *(rest // u**m % u for rest in remainders)])
        bottom, top = self._eliminate_missing_terms(goal, conditions, image)
        return PolynomialRatio(top, bottom)

    def _extract_coefficient(self, below: Polynomial, parts: _Row, place: int) -> _Row:
        """A denominator, and over it the coefficient of u^`place` in each part over `below`."""
        times = self._meter.times
        u = below.context().gen(0)
        lead = scale = below % u
        for _ in range(place):
            parts = [(times(part, lead) - times(part % u, below)) / u for part in parts]
            scale = times(scale, lead)
        return remove_common_factor([scale, *(part % u for part in parts)], self._meter)

    def _eliminate_missing_terms(self, goal: _Row, rows: list[_Row], image: PadicImage) -> _Row:
        """The denominator and numerator of `goal`, once `rows` have cleared its other columns."""
        meter = self._meter

        def clear_column(row: _Row, pivot: _Row, column: int) -> _Row:
            """The row with 0 in `column`; empty if its common factor may be 0."""
            if not row[column]:
                return row
            row = cancel_column(row, pivot, column, meter)
            common = reduce(meter.gcd, sorted(row, key=len))
            return [cell / common for cell in row] if image.is_nonzero(common, meter) else []

        while any(goal[_FIRST_MISSING:]):
            index, column = self._choose_pivot(rows, image)
            pivot = rows.pop(index)
            goal, *rows = (clear_column(row, pivot, column) for row in [goal, *rows])
            if not goal:
                raise UndecidedError
            rows = [row for row in rows if row]
        return goal[:_FIRST_MISSING]

    def _choose_pivot(self, rows: list[_Row], image: PadicImage) -> tuple[int, int]:
        """The row and column of a short, certainly nonzero cell. Rows free of the a_m go first."""
        first_a = 1 + len(self._variables)
        options = []
        for i, row in enumerate(rows):
            degree_in_a = sum(sum(cell.degrees()[first_a:]) for cell in row if cell)
            terms = sum(map(len, row))
            for j in range(_FIRST_MISSING, len(row)):
                if row[j]:
                    options.append((degree_in_a, len(row[j]), terms, i, j))
        for *_, i, j in sorted(options):
            if image.is_nonzero(rows[i][j], self._meter):
                return i, j
        raise UndecidedError
