"""The objects of size a n + b, counted as having the size n."""

from __future__ import annotations

from collections import defaultdict
from itertools import product
from math import lcm
from typing import NamedTuple

from patlang.algebra.equations.simplify import simplify
from patlang.algebra.equations.system import System, Term, collect
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.objects.families.kind import Condition
from patlang.objects.statistics.statistic import ONE, N, collected
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits
from patlang.support.meter import Meter


class Scale(NamedTuple):
    """At the claim's n the objects have the size (a n + b) / d. Both a and d are positive."""

    a: int
    b: int
    d: int

    @classmethod
    def of(cls, size: f.Formula, limits: Limits) -> Scale:
        if _degree(size) == 1:
            b, at_one = (evaluate(size, {"n": n}, limits) for n in (0, 1))
            if at_one > b:
                d = lcm(b.denominator, at_one.denominator)
                return cls(int((at_one - b) * d), int(b * d), d)
        raise NotApplicableError(f"the size {f.spell(size)} is not a*n + b with a > 0")

    def on_objects(self, condition: Condition) -> Condition:
        """A condition on the claim's n, multiplied by a to be one on the size of the objects."""
        terms = [(c * (self.d if term == N else self.a), term) for c, term in condition.terms]
        terms += [(-c * self.b, ONE) for c, term in condition.terms if term == N]
        return Condition(collected(terms), condition.relation)

    def section(self, system: System, shift: int, limits: Limits) -> System:
        """The series in which the objects of the claim's n stand at x^(n + shift).

        Multisection: x becomes x^d, the whole is multiplied by x^(a shift - b), which must not be
        a negative power, and each unknown is split by its exponents of x modulo a. The part of
        residue r, divided by x^r, is a series in x^a, which is then named x.
        """
        if (self.a, self.d, self.b, shift) == (1, 1, 0, 0):
            return system
        rest = (0,) * (len(system.variables) - 1)
        rows = [[Term(1, (self.a * shift - self.b, *rest), (1,))]] + [
            [Term(c, (self.d * e[0], *e[1:]), tuple(u + 1 for u in own)) for c, e, own in row]
            for row in simplify(system).equations
        ]
        # Each unknown's residues are found from the bottom up, so no part is 0 for lack of terms.
        parts: list[dict[int, int]] = [{} for _ in rows]
        parts[0][0], count, grown = 0, 1, True
        meter = Meter(limits, "proof", "the sizes have too many residues")
        while grown:
            grown, found = False, defaultdict(list)
            for head, row in reversed(list(enumerate(rows))):
                for c, exponents, unknowns in row:
                    for choice in product(*(list(parts[u].items()) for u in unknowns)):
                        meter.spend()
                        power, residue = divmod(exponents[0] + sum(r for r, _ in choice), self.a)
                        if residue not in parts[head]:
                            parts[head][residue], count, grown = count, count + 1, True
                        term = Term(c, (power, *exponents[1:]), tuple(u for _, u in choice))
                        found[parts[head][residue]].append(term)
        return System(system.variables, tuple(collect(found[i]) for i in range(count)))


def _degree(formula: f.Formula) -> int:
    """As it is written: 0 for a constant, 1 if it is linear in n, and more for all else."""
    if not f.variables(formula):
        return 0
    match formula:
        case f.Addition(terms):
            return max(_degree(term) for _, term in terms)
        case f.Product(factors):
            return sum(_degree(own) * (1 if sign > 0 else 2) for sign, own in factors)
    return 1 if formula == f.Variable("n") else 2
