"""From a system to the minimal equation of its generating function: the methods, in order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from patlang.algebra.equations.equation import Equation, branch_order
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.kernel import Kernel
from patlang.algebra.equations.nonzero import Witness, name_of
from patlang.algebra.equations.polynomials import AlgebraMeter, once, ring
from patlang.algebra.equations.simplify import is_linear, simplify
from patlang.algebra.equations.system import System, Term
from patlang.algebra.equations.tower import Tower
from patlang.algebra.equations.triangular import STRATEGIES, Strategy, UndecidedError
from patlang.support.errors import LimitError
from patlang.support.limits import Limits

_TOO_LARGE = "the equation of the generating function is too large to derive"
# The order that the first witness sees. It is trebled whenever that leaves a factor undecided.
_PRECISION = 48
# Every strategy has a try with a fortieth of the limit before any has one with a quarter; or
# with a sixteenth, if a better method has had its turn.
_SHORT, _LONG, _LAST = 40, 4, 16
# The witnesses have half of the limit to themselves.
_HALF = 2


@once
def solve(system: System, limits: Limits) -> Equation:
    """The minimal polynomial of unknown 0."""
    limits.require("algebra", sum(map(len, system.equations)), _TOO_LARGE)
    walk, system = system.walk, simplify(system)
    if walk and walk.end is None and not walk.floored:
        return solve(walk.moves.at_one("rise"), limits)
    by_grammar, linear = _Attempts(system, limits, Tower.equation), is_linear(system)
    # On a linear system the strategies hardly differ, so the first gets half of the limit.
    found = by_grammar.first(STRATEGIES[:1], _HALF) if linear else None
    found = found or by_grammar.first(STRATEGIES, _SHORT)
    if walk and not found:
        with suppress(LimitError):
            kernel = Kernel(walk, AlgebraMeter(limits, _TOO_LARGE, _LONG))
            by_kernel = _Attempts(kernel.beside(system), limits, kernel.equation)
            found = by_kernel.first(STRATEGIES[:1], 1)
    if found := found or by_grammar.first(STRATEGIES, _LAST if walk or linear else _LONG):
        return found
    raise limits.exceeded("algebra", _TOO_LARGE)


class _Attempts:
    """One strategy after another, with a witness that is sharpened when it leaves a doubt."""

    def __init__(self, system: System, limits: Limits, run: Callable[[Tower], Equation]) -> None:
        self._system, self._limits, self._run = system, limits, run
        self._sharpening = AlgebraMeter(limits, _TOO_LARGE, _HALF)
        self._witness = Witness(system, _PRECISION, self._sharpening)

    def first(self, strategies: Sequence[Strategy], share: int) -> Equation | None:
        for strategy in strategies:
            meter = AlgebraMeter(self._limits, _TOO_LARGE, share)
            with suppress(LimitError):
                while True:
                    try:
                        return self._run(Tower(self._system, self._witness, strategy, meter))
                    except UndecidedError:
                        precision = 3 * self._witness.precision
                        self._witness = Witness(self._system, precision, self._sharpening)
        return None


def is_zero(system: System, limits: Limits) -> bool:
    """Whether every coefficient of the generating function is zero."""
    system = simplify(system)
    meter = AlgebraMeter(limits, _TOO_LARGE, _HALF)
    if Witness(system, _PRECISION, meter).is_nonzero(ring([name_of(0)]).gen(0), meter):
        return False
    # The two sides of a difference are far easier to solve apart than together.
    row = system.equations[0]
    left = system.of(term for term in row if term.coefficient > 0)
    right = system.of(Term(-c, powers, unknowns) for c, powers, unknowns in row if c < 0)
    equation = solve(left, limits)
    if equation != solve(right, limits):
        return False
    order = branch_order(equation, partial(expand, left, limits=limits))
    return not expand(system, order, limits)
