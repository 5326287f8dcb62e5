"""A family with long steps as the walks of its automaton: what the kernel method starts from."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.algebra.equations.system import System, SystemTerm, WalkSystem, collect_terms
from patlang.methods.grammars.grammar import add_weights
from patlang.objects.families.coding import CodedFamily
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.product import CounterProduct, Weight
from patlang.support.graphs import explore

# With a longer rise and fall than these in all, the equation is far too large for either method.
_WIDEST = 30


def kernel_walks(
    view: CodedFamily, counters: Sequence[Counter], variables: tuple[str, ...]
) -> WalkSystem | None:
    """The family as walks; None where the kernel method does not apply, or a grammar is as good."""
    if view.code.grammar:
        return None
    paths = view.paths
    rises = [step.rise for step in paths.steps]
    has_floor = paths.floor is not None
    lower_endpoint = min(0, paths.end or 0)
    floor = lower_endpoint if paths.floor is None else paths.floor
    if not _suits_kernel_method(rises, has_floor) or floor > lower_endpoint:
        return None
    n_counter, _ = view.size_counters
    product = CounterProduct([n_counter, *counters], view.guard, view.family.limits)
    if product.alphabet.tests or product.has_stack or "y" in variables:
        return None
    equations = _state_equations(product, rises)
    if equations is None:
        return None
    end = None if paths.end is None else paths.end - floor
    return WalkSystem(System((*variables, "rise"), equations), -floor, end, has_floor)


def _suits_kernel_method(rises: list[int], has_floor: bool) -> bool:
    """Whether the steps are long enough for the method to pay, and not too long for it."""
    shorter, longer = sorted([max(rises), -min(rises)])
    decisive = shorter if has_floor else longer
    return decisive >= 2 and shorter + longer <= _WIDEST


def _state_equations(
    product: CounterProduct, rises: list[int]
) -> tuple[tuple[SystemTerm, ...], ...] | None:
    """For each state, the linear equation of the walks from it. The last exponent is the rise.

    It is None unless each step has a size and no statistic falls.
    """

    def moves(state: int) -> list[tuple[int, Weight]]:
        """The target and the exponents of each step that the guard allows."""
        allowed = []
        for step, rise in enumerate(rises):
            if move := product.move(state, step, 0):
                target, weight = move
                allowed.append((target, (*weight, rise)))
        return allowed

    equations = []
    for state, targets in explore(0, lambda state: [target for target, _ in moves(state)]):
        terms = [
            SystemTerm(1, exponents, (target,))
            for (_, exponents), target in zip(moves(state), targets, strict=True)
        ]
        final_weight = product.final(state)
        if final_weight is not None:
            terms.append(SystemTerm(1, (*add_weights(final_weight, product.initial), 0), ()))
        for _, (size, *statistics, _), onward in terms:
            if size < len(onward) or any(statistic < 0 for statistic in statistics):
                return None
        equations.append(collect_terms(terms))
    return tuple(equations)
