"""From a system to the minimal equation of its generating function: the methods, in order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from patlang.algebra.equations.equation import Equation, branch_order
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.kernel import Kernel
from patlang.algebra.equations.nonzero import PadicImage, unknown_name
from patlang.algebra.equations.polynomials import AlgebraMeter, remember_outcome, ring
from patlang.algebra.equations.simplify import is_linear, simplify
from patlang.algebra.equations.system import System, SystemTerm
from patlang.algebra.equations.tower import Tower
from patlang.algebra.equations.triangular import PIVOT_STRATEGIES, PivotStrategy, UndecidedError
from patlang.support.errors import LimitError
from patlang.support.limits import Limits

_TOO_LARGE = "the equation of the generating function is too large to derive"
# The order that the first p-adic image sees. It is trebled whenever a factor is left undecided.
_FIRST_PRECISION = 48
# Every strategy has a try with a fortieth of the limit before any has one with a quarter; or
# with a sixteenth, if a better method has had its turn.
_SHORT_TRY = 40
_LONG_TRY = 4
_LAST_TRY = 16
# The p-adic images have half of the limit to themselves.
_HALF = 2
_WHOLE = 1


@remember_outcome
def solve(system: System, limits: Limits) -> Equation:
    """The minimal equation of the generating function of a system.

    Short tries at elimination come first, then the kernel or cluster method, then longer tries.
    """
    limits.require("algebra", sum(map(len, system.equations)), _TOO_LARGE)
    walk = system.walk
    clusters = system.clusters
    system = simplify(system)
    if walk and walk.end is None and not walk.has_floor:
        # Nothing constrains the height, so the automaton alone counts the paths.
        return solve(walk.moves.at_one("rise"), limits)

    by_grammar = _Attempts(system, limits, Tower.equation)
    linear = is_linear(system)
    equation = None
    strategies = PIVOT_STRATEGIES
    if linear:
        # On a linear system the strategies hardly differ, so the first gets half of the limit.
        equation = by_grammar.first_success(strategies[:1], _HALF)
        strategies = strategies[1:]
    if equation is None:
        equation = by_grammar.first_success(strategies, _SHORT_TRY)
    if equation is None and clusters:
        with suppress(LimitError):
            equation = solve(clusters(), limits).with_one_less("t")
    if equation is None and walk:
        with suppress(LimitError):
            kernel = Kernel(walk, AlgebraMeter(limits, _TOO_LARGE, _LONG_TRY))
            by_kernel = _Attempts(kernel.add_factors_to(system), limits, kernel.equation)
            equation = by_kernel.first_success(PIVOT_STRATEGIES[:1], _WHOLE)
    if equation is None:
        equation = by_grammar.first_success(
            strategies, _LAST_TRY if walk or clusters or linear else _LONG_TRY
        )
    if equation is None:
        raise limits.exceeded("algebra", _TOO_LARGE)
    return equation


class _Attempts:
    """Tries of one method on one system. They share a p-adic image, made more precise as needed."""

    def __init__(self, system: System, limits: Limits, method: Callable[[Tower], Equation]) -> None:
        self._system = system
        self._limits = limits
        self._method = method
        self._image_meter = AlgebraMeter(limits, _TOO_LARGE, _HALF)
        self._image = PadicImage(system, _FIRST_PRECISION, self._image_meter)

    def first_success(self, strategies: Sequence[PivotStrategy], share: int) -> Equation | None:
        """The equation by the first strategy that needs only one part in `share` of the limit."""
        for strategy in strategies:
            meter = AlgebraMeter(self._limits, _TOO_LARGE, share)
            with suppress(LimitError):
                return self._run_until_decided(strategy, meter)
        return None

    def _run_until_decided(self, strategy: PivotStrategy, meter: AlgebraMeter) -> Equation:
        """Run the method, and start again with a more precise image whenever it is in doubt."""
        while True:
            try:
                return self._method(Tower(self._system, self._image, strategy, meter))
            except UndecidedError:
                precision = 3 * self._image.precision
                self._image = PadicImage(self._system, precision, self._image_meter)


def have_same_series(first: System, second: System, limits: Limits) -> bool:
    """Whether two systems have one minimal equation, and the terms that single out one root."""
    equation = solve(first, limits)
    if equation != solve(second, limits):
        return False
    order = branch_order(equation, partial(expand, first, limits=limits))
    return expand(first, order, limits) == expand(second, order, limits)


def is_zero(system: System, limits: Limits) -> bool:
    """Whether every coefficient of the generating function is zero.

    Its positive and its negative terms give two series. It is zero just if they are the same.
    """
    system = simplify(system)
    meter = AlgebraMeter(limits, _TOO_LARGE, _HALF)
    if PadicImage(system, _FIRST_PRECISION, meter).is_nonzero(
        ring([unknown_name(0)]).gen(0), meter
    ):
        return False
    # The two sides of a difference are far easier to solve apart than together.
    row = system.equations[0]
    positive = system.with_goal(term for term in row if term.coefficient > 0)
    negative = system.with_goal(
        SystemTerm(-coefficient, powers, unknowns)
        for coefficient, powers, unknowns in row
        if coefficient < 0
    )
    return have_same_series(positive, negative, limits)
