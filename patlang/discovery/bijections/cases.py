"""Dividing a part into cases, in each of which the variables are independent.

Variables are independent if any choice of their paths makes a path of the part, and that weighs a
constant plus one term for each variable. Where a cut alone does not do that, guards are added.

For example, let the statistic be UDU on Dyck paths. In `U a D b` there is one more occurrence just
if a is empty and b is not. So that left side is divided again, by whether a is empty.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from patlang.discovery.bijections.parts import LEAST_DEPTH, OUTSIDE, Part
from patlang.discovery.bijections.small_paths import Cut, Fillings, SmallPaths
from patlang.objects.patterns.scan import Array

# How often one left side may be divided by a guard.
_MOST_GUARDS = 3


class Case(NamedTuple):
    """Steps and parts in a row. A path of it weighs `weight` plus the weights of its parts."""

    weight: int
    symbols: tuple[str | Part, ...]

    @property
    def parts(self) -> list[Part]:
        return [symbol for symbol in self.symbols if isinstance(symbol, Part)]


# Cases that together have each path of a part, or of a larger case, just once.
Division = tuple[Case, ...]


class PartDivider:
    """Finds the ways to divide a part, and remembers them."""

    def __init__(self) -> None:
        self.divisions = cache(self._find_divisions)
        self._run_cuts = cache(SmallPaths.run_cuts)

    def _find_divisions(self, part: Part, atom: str) -> list[Division]:
        """Those by a first or last return, by being empty, and by the runs of `atom` if given."""
        small_paths = part.side.small_paths
        if atom:
            divisions = self.divisions(part, "") + _divisions_by_cuts(
                part, self._run_cuts(small_paths, atom)
            )
        else:
            divisions = _divisions_by_cuts(part, small_paths.return_cuts)
            if small_paths.paths[0] == "" and part.mask[0]:
                divisions.append(_division_by_emptiness(part))
        undivided = (Case(0, (part,)),)
        return [
            division for division in dict.fromkeys(divisions) if division and division != undivided
        ]


def _division_by_emptiness(part: Part) -> Division:
    """The empty path, which is the first of the small paths, and all the others."""
    places = np.arange(len(part.mask))
    lone_variable = Fillings((None,), places, places[None])
    return _as_division(part, [[lone_variable.where(places == 0), lone_variable.where(places > 0)]])


def _divisions_by_cuts(part: Part, cuts: list[Cut]) -> list[Division]:
    """The divisions that come from those of the cuts that match each path of the part once."""
    divisions = []
    for cut in cuts:
        left_sides = [fillings for fillings in cut if part.mask[fillings.whole_paths].any()]
        match_counts = np.zeros(len(part.mask), np.int64)
        for fillings in left_sides:
            match_counts += np.bincount(fillings.whole_paths, minlength=len(part.mask))
        if not left_sides or (match_counts[part.mask] != 1).any():
            continue
        for last_first in (False, True):
            guarded_sides = [_fewest_pieces(part, fillings, last_first) for fillings in left_sides]
            divisions.append(_as_division(part, guarded_sides))
            if all(pieces and len(pieces) == 1 for pieces in guarded_sides):
                break  # No guard was needed, so the order of the variables does not matter.
    return divisions


def _fewest_pieces(part: Part, fillings: Fillings, last_first: bool) -> list[Fillings] | None:
    """The fillings in as few independent pieces as guards can make, or None if they cannot."""
    for guard_count in range(_MOST_GUARDS + 1):
        pieces = _independent_pieces(part, fillings, last_first, guard_count)
        if pieces:
            return pieces
    return None


def _independent_pieces(
    part: Part, fillings: Fillings, last_first: bool, guard_count: int
) -> list[Fillings] | None:
    """The fillings, divided by at most so many guards into pieces with independent variables.

    Each guard tells the lightest filling from the first one that shows a dependence, and must cut
    off one independent piece. With `last_first`, guards on the last variable are tried first.
    """
    weights = part.weights[fillings.whole_paths]
    if (weights == OUTSIDE).all():
        return []
    dependent = _first_dependent_filling(part, fillings, weights)
    if dependent is None:
        return [fillings]
    if not guard_count:
        return None

    lightest = weights.argmin()
    variables = fillings.variable_paths[::-1] if last_first else fillings.variable_paths
    distinct_guards: dict[bytes, Array] = {}
    for paths in variables:
        for test in part.side.small_paths.end_tests:
            if test.mask[paths[lightest]] and not test.mask[paths[dependent]]:
                passes = test.mask[paths]
                distinct_guards[passes.tobytes()] = passes

    for passes in distinct_guards.values():
        for is_cut_off in (passes, ~passes):
            cut_off = _independent_pieces(part, fillings.where(is_cut_off), last_first, 0)
            if cut_off is None:
                continue
            rest = _independent_pieces(
                part, fillings.where(~is_cut_off), last_first, guard_count - 1
            )
            if rest is not None:
                return cut_off + rest
            break
    return None


def _first_dependent_filling(part: Part, fillings: Fillings, weights: Array) -> int | None:
    """The first filling whose weight is not what independent variables would give, if any."""
    least_weight = weights.min()
    expected = np.full(len(weights), least_weight)
    for marginal, paths in zip(
        _marginal_weights(part, fillings), fillings.variable_paths, strict=True
    ):
        expected = np.minimum(expected + marginal[paths] - least_weight, OUTSIDE)
    # A sum with OUTSIDE in it may fall a little short of OUTSIDE.
    is_either_inside = np.minimum(expected, weights) < OUTSIDE // 2
    dependent = np.flatnonzero((expected != weights) & is_either_inside)
    return int(dependent[0]) if len(dependent) else None


def _marginal_weights(part: Part, fillings: Fillings) -> Iterator[Array]:
    """For each variable, the weight of the whole with each small path in its place.

    The other variables are as in the lightest filling.
    """
    weights = part.weights[fillings.whole_paths]
    variables = fillings.variable_paths
    is_as_in_lightest = variables == variables[:, [weights.argmin()]]
    others_as_in_lightest = is_as_in_lightest.sum(axis=0) - is_as_in_lightest == len(variables) - 1
    for paths, is_used in zip(variables, others_as_in_lightest, strict=True):
        marginal = np.full(len(part.weights), OUTSIDE)
        marginal[paths[is_used]] = weights[is_used]
        yield marginal


def _as_division(part: Part, guarded_sides: Sequence[list[Fillings] | None]) -> Division:
    """A case for each piece of each left side. It is empty if any of them gives no case."""
    if None in guarded_sides:
        return ()
    cases = [_as_case(part, piece) for pieces in guarded_sides for piece in pieces or ()]
    if not all(cases):
        return ()
    return tuple(filter(None, cases))


def _as_case(part: Part, fillings: Fillings) -> Case | None:
    """The case of independent fillings. None if the small paths hardly show one of its variables.

    A variable that has only one path is replaced by the steps of that path.
    """
    small_paths = part.side.small_paths
    weights = part.weights[fillings.whole_paths]
    lightest = weights.argmin()
    lightest_paths = iter(fillings.variable_paths[:, lightest])
    texts = [
        small_paths.paths[next(lightest_paths)] if symbol is None else symbol
        for symbol in fillings.symbols
    ]
    spare_size = small_paths.largest_size - small_paths.sizes[fillings.whole_paths[lightest]]
    marginals = _marginal_weights(part, fillings)
    symbols: list[str | Part] = []
    for place, (symbol, text) in enumerate(zip(fillings.symbols, texts, strict=True)):
        if symbol is not None:
            symbols.extend(text)
            continue
        # With a larger path for this variable, the whole is no longer a small path.
        known_count = small_paths.count_up_to(spare_size + small_paths.lattice.size(text))
        before = part.before + "".join(texts[:place])
        after = "".join(texts[place + 1 :]) + part.after
        variable_part = part.side.part_with(next(marginals)[:known_count], before, after)
        if variable_part is None or variable_part.depth < LEAST_DEPTH:
            return None
        if variable_part.mask.sum() > 1:
            symbols.append(variable_part)
        else:
            symbols.extend(text)
    return Case(int(weights[lightest]), tuple(symbols))
