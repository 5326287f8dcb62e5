"""The objects of size a n + b, counted as having the size n."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from math import lcm
from typing import NamedTuple

from patlang.algebra.equations.simplify import simplify
from patlang.algebra.equations.system import System, SystemTerm, collect_terms
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.objects.families.kind import Condition
from patlang.objects.statistics.statistic import ONE, N, collect_like_terms
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits
from patlang.support.meter import Meter


class SizeScale(NamedTuple):
    """A linear change of size: at the claim's n, the objects have the size (a n + b) / d.

    Both a and d are positive.
    """

    a: int
    b: int
    d: int

    @classmethod
    def of(cls, size: f.Formula, limits: Limits) -> SizeScale:
        """The scale that a formula after `size` states. It gives up unless that is linear."""
        if written_degree(size, ["n"]) == 1:
            b, at_one = (evaluate(size, {"n": n}, limits) for n in (0, 1))
            if at_one > b:
                d = lcm(b.denominator, at_one.denominator)
                return cls(int((at_one - b) * d), int(b * d), d)
        raise NotApplicableError(f"the size {f.spell(size)} is not a*n + b with a > 0")

    def on_objects(self, condition: Condition) -> Condition:
        """A condition on the claim's n, multiplied by a to be one on the size of the objects."""
        terms = [
            (coefficient * (self.d if term == N else self.a), term)
            for coefficient, term in condition.terms
        ]
        terms += [
            (-coefficient * self.b, ONE) for coefficient, term in condition.terms if term == N
        ]
        return Condition(collect_like_terms(terms), condition.relation)

    def multisection(self, system: System, shift: int, limits: Limits) -> System:
        """The series in which the objects of the claim's n stand at x^(n + shift).

        Multisection: x becomes x^d, the whole is multiplied by x^(a shift - b), which must not be
        a negative power, and each unknown is split by its exponents of x modulo a. The part of
        residue r, divided by x^r, is a series in x^a, which is then named x.
        """
        if (self.a, self.d, self.b, shift) == (1, 1, 0, 0):
            return system
        # A new first unknown is the old one times the power of x, so the old ones move up by one.
        other_exponents = (0,) * (len(system.variables) - 1)
        rows = [[SystemTerm(1, (self.a * shift - self.b, *other_exponents), (1,))]]
        for row in simplify(system).equations:
            rows.append([self._stretch(term) for term in row])
        return System(system.variables, _split_by_residue(rows, self.a, limits))

    def _stretch(self, term: SystemTerm) -> SystemTerm:
        """A term with x^d in place of x, and with the number of each unknown raised by one."""
        coefficient, (x_exponent, *other_exponents), unknowns = term
        exponents = (self.d * x_exponent, *other_exponents)
        return SystemTerm(coefficient, exponents, tuple(unknown + 1 for unknown in unknowns))


def _split_by_residue(
    rows: list[list[SystemTerm]], modulus: int, limits: Limits
) -> tuple[tuple[SystemTerm, ...], ...]:
    """The equations of the parts of each unknown, one part for each residue of the exponent of x.

    The first is the part of residue 0 of the first unknown. Residues are found from the bottom up,
    until a round finds no new one, so no part is 0 for lack of terms.
    """
    # For each unknown, the number of the part of each residue.
    parts: list[dict[int, int]] = [{} for _ in rows]
    parts[0][0] = 0
    part_count = 1
    meter = Meter(limits, "proof", "the sizes have too many residues")
    while True:
        earlier_count = part_count
        terms_by_part = defaultdict(list)
        for head, row in reversed(list(enumerate(rows))):
            for coefficient, (x_exponent, *other_exponents), unknowns in row:
                for choice in product(*(list(parts[unknown].items()) for unknown in unknowns)):
                    meter.spend()
                    total = x_exponent + sum(residue for residue, _ in choice)
                    power, residue = divmod(total, modulus)
                    if residue not in parts[head]:
                        parts[head][residue] = part_count
                        part_count += 1
                    factors = tuple(part for _, part in choice)
                    term = SystemTerm(coefficient, (power, *other_exponents), factors)
                    terms_by_part[parts[head][residue]].append(term)
        if part_count == earlier_count:
            return tuple(collect_terms(terms_by_part[part]) for part in range(part_count))


def written_degree(formula: f.Formula, names: Sequence[str]) -> int:
    """The degree in these variables: 0 for a constant, 1 if it is plainly linear, else more."""
    if not f.variables(formula):
        return 0
    match formula:
        case f.Addition(terms):
            return max(written_degree(term, names) for _, term in terms)
        case f.Product(factors):
            # A divisor counts twice, so that one with n in it is never linear.
            return sum(
                written_degree(factor, names) * (1 if sign > 0 else 2) for sign, factor in factors
            )
    return 1 if isinstance(formula, f.Variable) and formula.name in names else 2
