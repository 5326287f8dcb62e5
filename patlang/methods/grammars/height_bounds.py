"""How far the paths of each nonterminal rise, dip and peak, relative to where they start."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

from patlang.methods.grammars.grammar import Grammar, Production, productions_bottom_up
from patlang.objects.patterns.alphabet import Step
from patlang.support.graphs import strongly_connected_components

# A bound that is still moving after this many rounds is made infinite. That is always safe.
_MOST_ROUNDS = 25


class _LowerBounds(NamedTuple):
    """For each nonterminal, a lower bound on the height at its end, and on that along the way."""

    ends: list[float]
    dips: list[float]


class HeightBounds:
    """Bounds on the heights of the paths that each nonterminal spells on one side.

    For S -> ε | U S D S, the rise is 0, the dip is 0 and the peak is infinite. Bounds are
    integers, or infinite. A step that is not among `steps` counts as level.
    """

    def __init__(self, grammar: Grammar, side: int, steps: tuple[Step, ...]) -> None:
        self._grammar = grammar
        self._side = side
        self.step_rises = {step.name: step.rise for step in steps}

    @cached_property
    def rises(self) -> list[int | None]:
        """The rise of each nonterminal's paths, or None where they do not all rise alike."""
        rise_of: dict[int, int | None] = {}
        productions = list(productions_bottom_up(self._grammar.rows))
        changed = True
        while changed:
            changed = False
            for head, production in productions:
                rise = self._rise(production, rise_of)
                if rise_of.setdefault(head, rise) not in (rise, None):
                    rise_of[head] = None
                    changed = True
        return [rise_of.get(head) for head in range(len(self._grammar.rows))]

    @cached_property
    def dips(self) -> Sequence[float]:
        """For each nonterminal, a lower bound on the heights along its paths."""
        return self._height_bounds.dips

    @cached_property
    def peaks(self) -> Sequence[float]:
        """For each nonterminal, an upper bound on the heights along its paths."""
        return [-dip for dip in self._lower_bounds(sign=-1).dips]

    @cached_property
    def later_dips(self) -> Sequence[float]:
        """For each nonterminal, a lower bound on the dip of all that follows it, from its end."""
        rows = self._grammar.rows
        ends, dips = self._height_bounds
        later_dips = [0.0] * len(rows)
        changes = [0] * len(rows)
        pending = dict.fromkeys(range(len(rows)))  # a stack without repeats
        while pending:
            head, _ = pending.popitem()
            for production in rows[head]:
                # Going backwards, this bounds the dip of all that follows the symbol at hand.
                dip = later_dips[head]
                for symbol in reversed(production.sides[self._side]):
                    if isinstance(symbol, str):
                        dip = min(0, dip + self.step_rises.get(symbol, 0))
                        continue
                    child = production.children[symbol]
                    if dip < later_dips[child]:
                        changes[child] += 1
                        later_dips[child] = dip if changes[child] < _MOST_ROUNDS else -inf
                        pending[child] = None
                    dip = min(dips[child], ends[child] + dip)
        return later_dips

    def _rise(self, production: Production, rise_of: dict[int, int | None]) -> int | None:
        """The rise of a production's paths, or None if that of a child varies."""
        total = 0
        for symbol in production.sides[self._side]:
            if isinstance(symbol, str):
                total += self.step_rises.get(symbol, 0)
                continue
            child_rise = rise_of[production.children[symbol]]
            if child_rise is None:
                return None
            total += child_rise
        return total

    @cached_property
    def _height_bounds(self) -> _LowerBounds:
        return self._lower_bounds(sign=1)

    def _lower_bounds(self, sign: int) -> _LowerBounds:
        """Lower bounds on `sign` times the height, by rounds of Bellman and Ford's method."""
        rows = self._grammar.rows
        ends = [inf] * len(rows)
        dips = [inf] * len(rows)

        def end_and_dip(production: Production) -> tuple[float, float]:
            end: float = 0
            dip: float = 0
            for symbol in production.sides[self._side]:
                if isinstance(symbol, str):
                    end += sign * self.step_rises.get(symbol, 0)
                    dip = min(dip, end)
                    continue
                child = production.children[symbol]
                if ends[child] == inf:
                    return inf, inf
                dip = min(dip, end + dips[child])
                end += ends[child]
            return end, dip

        # Starting from one derivation each, a round can only lower the bounds.
        for head, production in productions_bottom_up(rows):
            if ends[head] == inf:
                ends[head], dips[head] = end_and_dip(production)
        for component in strongly_connected_components(self._grammar.edges):
            productions = [(head, production) for head in component for production in rows[head]]
            rounds = 0
            changed = True
            while changed:
                rounds += 1
                changed = False
                for head, production in productions:
                    end, dip = end_and_dip(production)
                    if end < ends[head]:
                        ends[head] = end if rounds < _MOST_ROUNDS else -inf
                        changed = True
                    if dip < dips[head]:
                        dips[head] = dip if rounds < _MOST_ROUNDS else -inf
                        changed = True
        return _LowerBounds(ends, dips)
