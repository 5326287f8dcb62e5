"""A system of polynomial equations in the form in which it is published."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from patlang.algebra.equations.polynomials import Polynomial, coefficients
from patlang.algebra.equations.system import order_of
from patlang.algebra.formulas import formula as f
from patlang.algebra.short_forms import is_polynomial, polynomial_of, short_polynomial, symbol_count

# An equation costs so many symbols beside its right side, for the line that it takes.
_COST_OF_LINE = 4

# The right side of the equation of each unknown, by its name.
_RightSides = dict[str, Polynomial]


def short_system(
    right_sides: Mapping[str, f.Formula], variables: Sequence[str]
) -> tuple[f.Bracket, ...]:
    """Equations with exactly one solution in power series; or none, if these may have several.

    The unknowns are capital letters. Any but the first is substituted away if that saves symbols.
    """
    if not all(map(is_polynomial, right_sides.values())):
        return ()
    names = (*variables, *right_sides)
    sides = {head: polynomial_of(side, names) for head, side in right_sides.items()}
    if not _is_determinate(sides, names):
        return ()
    while True:
        shortest = min([sides, *_with_one_unknown_less(sides, names)], key=_length)
        if shortest is sides:
            break
        sides = shortest
    renamed = {old: f.Variable(new) for old, new in zip(sides, right_sides, strict=False)}
    return tuple(
        f.Bracket(renamed[head], "=", f.substitute(short_polynomial(side), renamed))
        for head, side in sides.items()
    )


def system_length(equations: Sequence[f.Bracket]) -> int:
    """The number of symbols that a system counts for."""
    return sum(symbol_count(equation.right) + _COST_OF_LINE for equation in equations)


def _length(sides: _RightSides) -> int:
    return sum(symbol_count(short_polynomial(side)) + _COST_OF_LINE for side in sides.values())


def _with_one_unknown_less(sides: _RightSides, names: Sequence[str]) -> Iterator[_RightSides]:
    """Each system in which the right side of one unknown has been put in its place."""
    for unknown in list(sides)[1:]:
        place = names.index(unknown)
        replacement = sides[unknown]
        if replacement.degrees()[place] <= 0:
            images = list(replacement.context().gens())
            images[place] = replacement
            yield {head: side.compose(*images) for head, side in sides.items() if head != unknown}


def _is_determinate(sides: _RightSides, names: Sequence[str]) -> bool:
    """Whether no unknown depends on itself through terms that have neither x nor y.

    The equations then give each order from the earlier ones, so they have just one solution.
    """
    needs: dict[str, set[str]] = {head: set() for head in sides}
    for head, side in sides.items():
        for exponents in coefficients(side):
            if order_of(names, exponents) == 0:
                needs[head] |= {unknown for unknown in sides if exponents[names.index(unknown)]}
    settled: set[str] = set()
    for _ in sides:
        settled |= {head for head in sides if needs[head] <= settled}
    return len(settled) == len(sides)
