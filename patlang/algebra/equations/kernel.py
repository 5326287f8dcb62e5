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

from patlang.algebra.equations.equation import Equation
from patlang.algebra.equations.nonzero import Witness, name_of
from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    by_power,
    coefficients,
    ring,
)
from patlang.algebra.equations.quotients import cancelled, primitive
from patlang.algebra.equations.shortcuts import products
from patlang.algebra.equations.simplify import minimized
from patlang.algebra.equations.system import System, Term, Walk, collect, shifted
from patlang.algebra.equations.tower import Tower, Value
from patlang.algebra.equations.triangular import UndecidedError

_Row = list[Polynomial]
# Past this degree in x alone, or a quarter of it with t, the limit is reached after some seconds.
_MOST_PRODUCTS = 300


class Kernel:
    """`polynomial` is K, without square factors. It has `small` roots that tend to 0 with x."""

    def __init__(self, walk: Walk, meter: AlgebraMeter) -> None:
        self._walk, self._meter = walk, meter
        self._variables = walk.moves.variables[:-1]
        self._states = self._solved()[: None if walk.floored else 1]
        kernel = self._states[0][0] ** 0
        for below, *_ in self._states:
            for factor in meter.divisors(below / below.term_content()):
                kernel *= factor / meter.gcd(factor, kernel)
        # Every step has a size, so modulo x the kernel is a power of u.
        (((self.small, *_), sign),) = coefficients(kernel.subs({"x": 0})).items()
        self.polynomial = kernel * sign

    def _solved(self) -> list[_Row]:
        """For each state K_q, and then what multiplies 1 and each missing term in N_q."""
        moves, _, end, floored = self._walk
        rows, context = minimized(moves).equations, ring(["rise", *self._variables])
        u, count = context.gen(0), len(rows)
        rises = [max([0, *(term.exponents[-1] for term in row)]) for row in rows]
        missing = [(q, j) for q, rise in enumerate(rises) for j in range(rise * floored)]
        matrix = []
        for q, (row, rise) in enumerate(zip(rows, rises, strict=True)):
            own = [u**rise * (p == q) for p in range(count + 1)]
            own += [u**j * (p == q) for p, j in missing]
            for c, (*exponents, step), unknowns in row:
                term = context.term(c, [rise - step, *exponents])
                own[unknowns[0] if unknowns else count] += -term if unknowns else term
            own[count] *= u ** (end or 0)
            matrix.append(own[: count + 1] + [p * self._pole(u) for p in own[count + 1 :]])
        # Gauss and Jordan's elimination. Modulo x the matrix is diagonal, so no pivot is 0.
        for q in reversed(range(count)):
            for i, other in enumerate(matrix):
                if i != q and other[q]:
                    matrix[i] = primitive(cancelled(other, matrix[q], q, self._meter), self._meter)
        return [[row[q], *row[count:]] for q, row in enumerate(matrix)]

    def _pole(self, u: Polynomial) -> Polynomial:
        """V_q is taken times this. If paths end at any height, the u^h add up to 1/(1 - u)."""
        return 1 - u if self._walk.end is None else u**0

    def beside(self, system: System) -> System:
        """`system` with new unknowns 1, 2, ... for K = (u^c - sum a_m u^m)(1 - sum b_j u^j).

        Unknown m + 1 is a_m, and the b_j follow. The old unknowns only tell the witness what G is.
        """
        c, one = self.small, (0,) * len(self._variables)
        rows: list[list[Term]] = [[] for _ in range(self.polynomial.degrees()[0] + 1)]
        for (m, *exponents), value in coefficients(self.polynomial).items():
            rows[m].append(Term(-value, tuple(exponents), ()))
        rows[c].append(Term(1, one, ()))
        for i in range(c):
            for j in range(c, len(rows)):
                rows[i + j - c].append(Term(1, one, (i + 1, j + 1)))
        start, old = (Term(1, one, (1 + len(rows),)),), shifted(system.equations, 1 + len(rows))
        return System(self._variables, (start, *map(collect, rows), *old))

    def equation(self, tower: Tower) -> Equation:
        """`tower` is one for the system `beside` this kernel."""
        self._meter = tower.meter
        value = self._value(tower.witness)
        if self.small and (found := self._by_product(value, tower)):
            return found
        unused = set(value[0].unused_gens()).intersection(value[1].unused_gens())
        wanted = set(value[0].context().names()) - unused
        tower.solve(range(1, self.polynomial.degrees()[0] + 2), wanted)
        lone = len(tower.roots) == 1 and len(self._variables) < 3
        return tower.equation_of(tower.quotient(*value), resultant=lone)

    def _by_product(self, value: Value, tower: Tower) -> Equation | None:
        """Often G depends only on the product of all -r, or of all 1 - 1/r, over the small roots r.

        Such a product needs no elimination. Here u stands for it, and z for it times the lead.
        """
        context, c = value[0].context(), self.small
        u, *variables = context.gens()[:-c]
        a = context.gens()[-c:]
        kernel = by_power(self.polynomial.project_to_context(context), 0)
        turned = self._meter.homogeneous(kernel[::-1], u + 1, u**0)
        at_zero, at_one = -a[0], 1 - sum(a)
        z, *own = ring(["z", *self._variables, *map(name_of, range(1, c + 2))]).gens()
        lead = kernel[-1].project_to_context(z.context())
        cases = [([-u, *a[1:]], kernel, -lead * own[-c - 1])]
        if c > 1:
            # The large factor is 1 - b_0 at 0.
            ratio = [*a[:-1], a[-1] + at_one - u * at_zero]
            cases.append((ratio, by_power(turned, 0), (1 - own[-1]) * (1 - sum(own[-c - 1 : -1]))))
        for images, parts, meaning in cases:
            pair = primitive([p.compose(u, *variables, *images) for p in value], self._meter)
            if max(d for p in pair for d in p.degrees()[-c:]) < 1:
                self._meter.require(comb(len(parts) - 1, c) * len(variables) ** 2 <= _MOST_PRODUCTS)
                new = products(parts, c, self._meter)
                moved = (p.project_to_context(z.context()) * z**i for i, p in enumerate(new))
                whole = sum(moved, z * 0)
                tower.witness.define("z", meaning)
                tower.roots["z"] = tower.factor(
                    whole.project_to_context(ring([*self._variables, "z"]))
                )
                tower.values |= {"z": (z, z**0), "rise": (z, parts[-1])}
                return tower.equation_of(tower.quotient(*pair))
        return None

    def _value(self, witness: Witness) -> Value:
        """G as a quotient of polynomials in the a_m."""
        times, names = self._meter.times, [name_of(m + 1) for m in range(self.small)]
        context = ring(["rise", *self._variables, *names])
        u, kernel = context.gen(0), self.polynomial.project_to_context(context)
        small = u**self.small - sum(
            a * u**m for m, a in enumerate(context.gens()[1 + len(self._variables) :])
        )
        rows: list[_Row] = []
        for state, own in enumerate(self._states):
            below, *parts = (p.project_to_context(context) for p in own)
            low = int(below.term_content().degrees()[0])
            whole, factor, large = u**low, u**0, u**0
            while whole % below:
                whole, factor = times(whole, kernel), times(factor, small)
                large = times(large, kernel // small)
            parts = [times(p, whole / below) for p in parts]
            if not self._walk.floored:
                parts += [large * u**j for j in range(low + factor.degrees()[0])]
            if not state:
                goal = self._coefficient(
                    whole / u**low * self._pole(u), parts, low + self._walk.start
                )
            for divisor in (u**low, factor):
                rests = [p % divisor for p in parts]
                for m in range(divisor.degrees()[0]):
                    rows.append([u * 0, *(p // u**m % u for p in rests)])
        bottom, top = self._eliminated(goal, rows, witness)
        return top, bottom

    def _coefficient(self, below: Polynomial, parts: _Row, place: int) -> _Row:
        """A denominator, and over it the coefficient of u^`place` in each part over `below`."""
        times, u = self._meter.times, below.context().gen(0)
        lead = scale = below % u
        for _ in range(place):
            parts = [(times(p, lead) - times(p % u, below)) / u for p in parts]
            scale = times(scale, lead)
        return primitive([scale, *(p % u for p in parts)], self._meter)

    def _eliminated(self, goal: _Row, rows: list[_Row], witness: Witness) -> _Row:
        """The `goal` without the missing terms. Rows free of the a_m are used first."""
        meter, first = self._meter, 1 + len(self._variables)

        def reduced(row: _Row, pivot: _Row, column: int) -> _Row:
            if not row[column]:
                return row
            row = cancelled(row, pivot, column, meter)
            common = reduce(meter.gcd, sorted(row, key=len))
            return [p / common for p in row] if witness.is_nonzero(common, meter) else []

        while any(goal[2:]):
            weights = [sum(sum(p.degrees()[first:]) for p in row if p) for row in rows]
            options = [
                (weights[i], len(p), sum(map(len, row)), i, j)
                for i, row in enumerate(rows)
                for j, p in enumerate(row[2:], 2)
                if p
            ]
            usable = (
                (i, j) for *_, i, j in sorted(options) if witness.is_nonzero(rows[i][j], meter)
            )
            if (found := next(usable, None)) is None:
                raise UndecidedError
            pivot = rows.pop(found[0])
            goal, *rows = (reduced(row, pivot, found[1]) for row in [goal, *rows])
            if not goal:
                raise UndecidedError
            rows = list(filter(None, rows))
        return goal[:2]
