"""Systems of polynomial equations, as an unambiguous grammar gives them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

_Element = TypeVar("_Element")

# The coefficient of each monomial, by its exponents.
Coefficients = dict[tuple[int, ...], int]
# Gives every coefficient of order less than its argument.
Series = Callable[[int], Coefficients]
# The variables that mark a size. The others mark statistics, and may have negative exponents.
SIZE_VARIABLES = ("x", "y")


class SystemTerm(NamedTuple):
    """A coefficient, times a monomial in the variables, times a product of unknowns."""

    coefficient: int
    exponents: tuple[int, ...]
    unknowns: tuple[int, ...]  # Their numbers, each as often as it is a factor.


class WalkSystem(NamedTuple):
    """The same series as paths of an automaton, for the kernel method.

    `moves` is linear, with an unknown for each state and a last variable, "rise".
    Paths go from the height `start` to `end` (None for any), and with a floor not below 0.
    """

    moves: System
    start: int
    end: int | None
    has_floor: bool


@dataclass(frozen=True)
class System:
    """A system of polynomial equations: unknown i is the sum of the terms `equations[i]`.

    Unknown 0 is the generating function. For Dyck paths there is one equation, G = 1 + x G^2, with
    the terms `Term(1, (0,), ())` and `Term(1, (1,), (0, 0))`.

    Iterating the equations from zero settles each order (the total degree in x and y) after
    finitely many rounds, so there is one solution in power series that is meant.
    """

    variables: tuple[str, ...]
    equations: tuple[tuple[SystemTerm, ...], ...]
    walk: WalkSystem | None = field(default=None, compare=False)
    # Makes a system of the same series with 1 + t in place of t, which may be easier to solve.
    clusters: Callable[[], System] | None = field(default=None, compare=False)

    def derivative(self, variable: str) -> System:
        """The system of dG/d`variable` at `variable` = 1, which no longer has that variable.

        Unknown i is the derivative of the old unknown i. The old unknowns themselves follow.
        """
        position = self.variables.index(variable)
        count = len(self.equations)
        derivatives, originals = [], []
        for equation in self.equations:
            derivative, original = [], []
            for coefficient, exponents, unknowns in equation:
                monomial = _without(exponents, position)
                factors = tuple(count + unknown for unknown in unknowns)
                original.append(SystemTerm(coefficient, monomial, factors))
                # The product rule: differentiate the monomial, and then each unknown in turn.
                derivative.append(SystemTerm(coefficient * exponents[position], monomial, factors))
                for i, unknown in enumerate(unknowns):
                    derivative.append(
                        SystemTerm(coefficient, monomial, (unknown, *_without(factors, i)))
                    )
            derivatives.append(collect_terms(derivative))
            originals.append(collect_terms(original))
        walk = self.walk
        if walk is not None:
            walk = walk._replace(moves=walk.moves.derivative(variable))
        return System(_without(self.variables, position), (*derivatives, *originals), walk)

    def at_one(self, variable: str) -> System:
        """The system with 1 in place of a variable. Each order must keep finitely many terms."""
        position = self.variables.index(variable)
        equations = tuple(
            collect_terms(
                SystemTerm(coefficient, _without(exponents, position), unknowns)
                for coefficient, exponents, unknowns in equation
            )
            for equation in self.equations
        )
        walk = self.walk
        if walk is not None:
            walk = walk._replace(moves=walk.moves.at_one(variable))
        return System(_without(self.variables, position), equations, walk)

    def with_goal(self, terms: Iterable[SystemTerm]) -> System:
        """The system whose generating function is the sum of `terms`, in this one's unknowns."""
        return System(self.variables, shift_unknowns((collect_terms(terms), *self.equations), 1))


def combine_systems(weighted: Sequence[tuple[int, System]]) -> System:
    """The system of the sum of the generating functions, each times its weight."""
    (variables,) = {system.variables for _, system in weighted}
    equations: tuple[tuple[SystemTerm, ...], ...] = ()
    goal = []
    for weight, system in weighted:
        goal.append(SystemTerm(weight, (0,) * len(variables), (len(equations),)))
        equations += shift_unknowns(system.equations, len(equations))
    return System(variables, equations).with_goal(goal)


def order_of(variables: Iterable[str], exponents: Iterable[int]) -> int:
    """The total degree of a monomial in x and y."""
    return sum(
        power for name, power in zip(variables, exponents, strict=True) if name in SIZE_VARIABLES
    )


def collect_terms(terms: Iterable[SystemTerm]) -> tuple[SystemTerm, ...]:
    """The canonical form of a sum: like terms added, zeros dropped, the rest sorted."""
    totals: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
    for coefficient, exponents, unknowns in terms:
        monomial = exponents, tuple(sorted(unknowns))
        totals[monomial] = totals.get(monomial, 0) + coefficient
    return tuple(
        SystemTerm(total, *monomial) for monomial, total in sorted(totals.items()) if total
    )


def shift_unknowns(
    equations: Iterable[tuple[SystemTerm, ...]], by: int
) -> tuple[tuple[SystemTerm, ...], ...]:
    """The equations with `by` added to the number of every unknown."""
    return tuple(
        tuple(
            SystemTerm(coefficient, exponents, tuple(unknown + by for unknown in unknowns))
            for coefficient, exponents, unknowns in equation
        )
        for equation in equations
    )


def _without(elements: tuple[_Element, ...], position: int) -> tuple[_Element, ...]:
    return elements[:position] + elements[position + 1 :]
