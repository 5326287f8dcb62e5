"""A family with long steps as the walks of its automaton: what the kernel method starts from."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.algebra.equations.system import System, Term, Walk, collect
from patlang.methods.grammars.grammar import plus
from patlang.objects.families.coding import Coded
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.product import Product, Weight
from patlang.support.graphs import explore

# With a longer rise and fall than these in all, the equation is far too large for either method.
_WIDEST = 30


def walk(view: Coded, counters: Sequence[Counter], variables: tuple[str, ...]) -> Walk | None:
    """None where the kernel method does not apply, or the grammar is as good."""
    if view.code.grammar:
        return None
    paths = view.paths
    rises = [step.rise for step in paths.steps]
    shorter, longer = sorted([max(rises), -min(rises)])
    floored, lowest = paths.floor is not None, min(0, paths.end or 0)
    floor = lowest if paths.floor is None else paths.floor
    if (shorter if floored else longer) < 2 or shorter + longer > _WIDEST or floor > lowest:
        return None
    product = Product([view.grades[0], *counters], view.guard, view.family.limits)
    if product.alphabet.tests or product.stacked or "y" in variables:
        return None

    def moves(state: int) -> list[tuple[int, Weight]]:
        found = ((product.move(state, step, 0), rise) for step, rise in enumerate(rises))
        return [(move[0], (*move[1], rise)) for move, rise in found if move]

    rows = []
    for state, targets in explore(0, lambda state: [target for target, _ in moves(state)]):
        row = [Term(1, own, (to,)) for (_, own), to in zip(moves(state), targets, strict=True)]
        if (last := product.final(state)) is not None:
            row.append(Term(1, (*plus(last, product.initial), 0), ()))
        # Each step must have a size, and no statistic may fall.
        if any(powers[0] < len(onward) or min(powers[:-1]) < 0 for _, powers, onward in row):
            return None
        rows.append(collect(row))
    end = None if paths.end is None else paths.end - floor
    return Walk(System((*variables, "rise"), tuple(rows)), -floor, end, floored)
