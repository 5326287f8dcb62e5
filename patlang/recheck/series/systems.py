"""The generating functions of the parts of a grammar.

The certificate states them. They are right if they solve the grammar's equations, because those
have only one solution of their kind.
"""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ..rejection import RejectedError, require
from .algebraic import Root, Series
from .polynomials import Polynomial, term


class WeightedCut(NamedTuple):
    """All that counting needs of a cut."""

    # Its share of the sizes and of the marked statistics, as one monomial.
    monomial: Polynomial
    parts: tuple[int, ...]
    # Its share of the statistic whose total is wanted, if one is.
    gain: int


# The cuts of each part that the whole needs. The whole is part 0, and is no part of any cut.
System = Mapping[int, Sequence[WeightedCut]]
# A series for each part but the whole.
Solution = Mapping[int, Series]


def solution_of(system: System, stated: Sequence[Series]) -> Solution:
    """The stated series, which are for the parts from 1 on in rising order."""
    parts = sorted(system)[1:]
    if len(parts) != len(stated):
        raise RejectedError("there is not one series for each part")
    return dict(zip(parts, stated, strict=True))


def require_contraction(system: System, counts: Solution) -> None:
    """Lemma 28. The condition under which a solution of the equations is the true one.

    Call a cut *tight* if its product has no greater order than the series of its part. No part may
    lead back to itself through tight cuts.
    """
    orders = {part: series.order() for part, series in counts.items()}
    needs: dict[int, set[int]] = {part: set() for part in counts}
    for part in counts:
        for cut in system[part]:
            order = cut.monomial.order() + sum(orders[inner] for inner in cut.parts)
            if order <= orders[part]:
                needs[part].update(cut.parts)
    require(not _has_cycle(needs), "a series is on a wrong branch, or a size has no end of objects")


def _has_cycle(needs: Mapping[int, set[int]]) -> bool:
    try:
        TopologicalSorter(needs).prepare()
    except CycleError:
        return True
    return False


def confirm_counts(system: System, counts: Solution, root: Root) -> Series:
    """Lemma 29. Each series is the sum of the monomials of its part's derivations.

    It returns that sum for the whole.
    """

    def by_cuts(part: int) -> Series:
        total = Series(root, Polynomial())
        for cut in system[part]:
            total += _product(cut.monomial, [counts[inner] for inner in cut.parts], root)
        return total

    require_contraction(system, counts)
    for part, series in counts.items():
        require((by_cuts(part) - series).is_zero(), f"the count of part {part} fails its equation")
    return by_cuts(0)


def confirm_totals(system: System, counts: Solution, totals: Solution, root: Root) -> Series:
    """Lemma 30. Each of the `totals` counts its part's derivations, each as often as it gains.

    It returns that series for the whole. The `counts` must have been confirmed.
    """

    def by_cuts(part: int) -> Series:
        # What a derivation gains, it gains in its first cut or in one of that cut's parts.
        total = Series(root, Polynomial())
        for cut in system[part]:
            factors = [counts[inner] for inner in cut.parts]
            if cut.gain:
                total += _product(cut.monomial * term(cut.gain), factors, root)
            for place, inner in enumerate(cut.parts):
                others = factors[:place] + factors[place + 1 :]
                total += _product(cut.monomial, [totals[inner], *others], root)
        return total

    for part, series in totals.items():
        require((by_cuts(part) - series).is_zero(), f"the total of part {part} fails its equation")
    return by_cuts(0)


def _product(monomial: Polynomial, factors: Sequence[Series], root: Root) -> Series:
    total = Series(root, monomial)
    for factor in factors:
        total *= factor
    return total
