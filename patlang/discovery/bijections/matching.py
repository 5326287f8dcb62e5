"""Rules for a pair of parts: both are divided into cases until these pair off.

Two cases pair off if they weigh the same and their variables have the same distributions. Each
pair of variables is then copied, mirrored, or given a map of its own, for which rules are sought
in turn. As every rule with a call takes off a step, the maps are bijections by induction on size.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count, permutations
from math import inf
from typing import NamedTuple

from patlang.discovery.bijections.cases import Case, Division
from patlang.discovery.bijections.distance import (
    LEFT,
    RIGHT,
    CaseSignature,
    DistanceHeuristic,
    SignatureGraph,
)
from patlang.discovery.bijections.parts import Part, PartPair
from patlang.support.meter import tick

# The two trivial maps, which need no rules.
COPY = "copy"
MIRROR = "mirror"
# COPY or MIRROR if that carries the source of a pair to its target, and otherwise None.
TrivialMapFinder = Callable[[PartPair], str | None]

MOST_MAPS = 10

# What the search minimises, where a rule or an unpaired case costs 1. These were tuned on the
# benchmark.
_NEW_MAP_COST = 2
_UNPAIRED_VARIABLE_COST = 0.5
_CALL_COST = 0.1
_FUTURE_DIVISION_COST = 2


class MatchedRule(NamedTuple):
    """Two cases that pair off. Variable i of the left goes to variable `order[i]` of the right."""

    left: Case
    right: Case
    order: tuple[int, ...]

    @property
    def variable_pairs(self) -> list[PartPair]:
        """For each variable of the left, its part and the part that it goes to."""
        right_parts = self.right.parts
        return [
            PartPair(part, right_parts[i])
            for part, i in zip(self.left.parts, self.order, strict=True)
        ]


# The rules of each map. The first map is the one that was asked for.
RulesByMap = dict[PartPair, list[MatchedRule]]


class RuleMatcher:
    """Finds a map between two parts, with all the maps that it calls."""

    def __init__(self, graph: SignatureGraph, trivial_map: TrivialMapFinder) -> None:
        self.graph = graph
        self.trivial_map = trivial_map
        self.case_divisions = cache(self._find_case_divisions)
        # The latest rules for each pair. They may call a pair that has since failed.
        self._known_rules: RulesByMap = {}

    def find_maps(self, root: PartPair, effort: int) -> RulesByMap | None:
        """The rules for `root` and for what it calls, among about `effort` cases of each side.

        This is a greatest fixed point: every pair is taken to have a map until its own search
        fails. Then all starts again, with that pair ruled out.
        """
        failed_pairs: set[PartPair] = set()
        while root not in failed_pairs:
            needed_maps = [root]
            for pair in needed_maps:  # The list grows with the calls of each map.
                rules = self._rules_for(pair, needed_maps, failed_pairs, effort)
                if not rules:
                    failed_pairs.add(pair)
                    break
                self._known_rules[pair] = rules
                for called in _variable_pairs_of(rules):
                    if called not in needed_maps and not self.trivial_map(called):
                        needed_maps.append(called)
            else:
                return {pair: self._known_rules[pair] for pair in needed_maps}
        return None

    def _rules_for(
        self, pair: PartPair, needed_maps: list[PartPair], failed_pairs: set[PartPair], effort: int
    ) -> list[MatchedRule] | None:
        """Rules for one pair that call no failed pair: those known, or else new ones."""
        rules = self._known_rules.get(pair)
        if rules and failed_pairs.isdisjoint(_variable_pairs_of(rules)):
            return rules
        if len(needed_maps) > MOST_MAPS or pair.source.description is None:
            return None
        return _RuleSearch(self, pair, set(needed_maps), failed_pairs, effort).run()

    def _find_case_divisions(self, case: Case) -> list[Division]:
        """The ways to divide a case, by dividing one of its parts."""
        divisions = []
        for i, symbol in enumerate(case.symbols):
            if not isinstance(symbol, Part):
                continue
            before = case.symbols[:i]
            after = case.symbols[i + 1 :]
            for inner_cases in self.graph.divider.divisions(symbol, self.graph.atom):
                pieces = tuple(
                    Case(case.weight + inner.weight, before + inner.symbols + after)
                    for inner in inner_cases
                )
                divisions.append(pieces)
        return divisions


def _variable_pairs_of(rules: list[MatchedRule]) -> Iterator[PartPair]:
    for rule in rules:
        yield from rule.variable_pairs


class _SearchState(NamedTuple):
    """The rules so far, the cases that they leave on each side, and the new maps that they call."""

    unpaired: tuple[Division, Division]
    rules: tuple[MatchedRule, ...]
    new_maps: frozenset[PartPair]


class _Pairing(NamedTuple):
    """A way for two cases to pair off."""

    cost: float
    rule: MatchedRule
    new_maps: frozenset[PartPair]


class _RuleSearch:
    """A best-first search for the rules of one pair. Calls of the `known_maps` cost little."""

    def __init__(
        self,
        matcher: RuleMatcher,
        pair: PartPair,
        known_maps: set[PartPair],
        failed_pairs: set[PartPair],
        effort: int,
    ) -> None:
        self._matcher = matcher
        self._graph = matcher.graph
        self._pair = pair
        self._known_maps = known_maps
        self._failed_pairs = failed_pairs
        self._effort = effort
        self._heuristic = DistanceHeuristic(matcher.graph, pair, effort, failed_pairs)
        self._cheapest_pairing = cache(self._find_cheapest_pairing)

    def run(self) -> list[MatchedRule] | None:
        """Rules that leave no case unpaired, or None if the effort is spent first."""
        whole_source = Case(0, (self._pair.source,))
        whole_target = Case(0, (self._pair.target,))
        start = _SearchState(((whole_source,), (whole_target,)), (), frozenset())
        # Of states with one estimate, the earliest comes first.
        arrivals = count()
        heap = [(0.0, next(arrivals), start)]
        seen = set()
        signature_of = self._graph.signature_of
        for _ in range(self._effort // 2):
            if not heap:
                break
            tick()
            _, _, state = heapq.heappop(heap)
            if not any(state.unpaired):
                return list(state.rules)
            for successor in self._successors(state):
                left, right = (list(map(signature_of, cases)) for cases in successor.unpaired)
                key = frozenset(left), frozenset(right), len(left), len(right), successor.new_maps
                if key not in seen:
                    seen.add(key)
                    estimate = self._estimate_cost(successor, left, right)
                    heapq.heappush(heap, (estimate, next(arrivals), successor))
        return None

    def _estimate_cost(
        self, state: _SearchState, left: list[CaseSignature], right: list[CaseSignature]
    ) -> float:
        """What a state has cost so far, plus a guess at what its unpaired cases will."""
        cost: float = len(state.rules) + _NEW_MAP_COST * len(state.new_maps)
        for side, signatures in ((LEFT, left), (RIGHT, right)):
            for signature in signatures:
                cost += 1 + _UNPAIRED_VARIABLE_COST * len(signature.parts)
                cost += _FUTURE_DIVISION_COST * self._heuristic.distance(side, signature)
        return cost

    def _successors(self, state: _SearchState) -> Iterator[_SearchState]:
        """The states after one more division.

        A lightest case cannot pair off until it, or one as light opposite, is divided. So only
        those are.
        """
        least_weight, lightest_side, lightest_place = min(
            (case.weight, side, place)
            for side, cases in enumerate(state.unpaired)
            for place, case in enumerate(cases)
        )
        cases_to_divide = [(lightest_side, lightest_place)]
        opposite_side = 1 - lightest_side
        for place, case in enumerate(state.unpaired[opposite_side]):
            if case.weight == least_weight:
                cases_to_divide.append((opposite_side, place))

        signature_of = self._graph.signature_of
        for side, place in cases_to_divide:
            case = state.unpaired[side][place]
            divisions = self._matcher.case_divisions(case)
            if not self._heuristic.can_divide(side, signature_of(case)):
                continue
            for pieces in divisions:
                if all(
                    self._heuristic.distance(side, signature_of(piece)) < inf for piece in pieces
                ):
                    yield self._divide_and_pair(state, side, place, pieces)

    def _divide_and_pair(
        self, state: _SearchState, side: int, place: int, pieces: Division
    ) -> _SearchState:
        """The state with `pieces` for one of its cases, each of them paired off if it can be."""
        graph = self._graph
        unpaired, rules, new_maps = state
        same_side = [*unpaired[side][:place], *unpaired[side][place + 1 :]]
        opposite = list(unpaired[1 - side])
        opposite_keys = [graph.pairing_key(graph.signature_of(case)) for case in opposite]
        for piece in pieces:
            key = graph.pairing_key(graph.signature_of(piece))
            pairings: dict[int, _Pairing] = {}  # by the place of the partner
            for i, partner in enumerate(opposite):
                if opposite_keys[i] == key:
                    cases = (piece, partner) if side == LEFT else (partner, piece)
                    pairing = self._cheapest_pairing(*cases)
                    if pairing:
                        pairings[i] = pairing
            if not pairings:
                same_side.append(piece)
                continue
            _, best = min((pairing.cost, i) for i, pairing in pairings.items())
            del opposite[best]
            del opposite_keys[best]
            rules = (*rules, pairings[best].rule)
            new_maps |= pairings[best].new_maps
        left, right = (same_side, opposite) if side == LEFT else (opposite, same_side)
        return _SearchState((tuple(left), tuple(right)), rules, new_maps)

    def _find_cheapest_pairing(self, left: Case, right: Case) -> _Pairing | None:
        """The cheapest way to pair the variables of two cases, if there is any."""
        trivial_map = self._matcher.trivial_map
        pairings = []
        for order in permutations(range(len(left.parts))):
            rule = MatchedRule(left, right, order)
            pairs = rule.variable_pairs
            if not all(
                pair.source.distribution_class == pair.target.distribution_class
                and pair not in self._failed_pairs
                for pair in pairs
            ):
                continue
            calls = [pair for pair in pairs if not trivial_map(pair)]
            takes_off_a_step = len(left.symbols) > len(pairs)
            if calls and not takes_off_a_step:
                continue  # The recursion might never end.
            new_maps = frozenset(calls) - self._known_maps
            changed_count = sum(trivial_map(pair) != COPY for pair in pairs)
            cost = _NEW_MAP_COST * len(new_maps) + _CALL_COST * changed_count
            pairings.append(_Pairing(cost, rule, new_maps))
        return min(pairings, key=lambda pairing: pairing.cost, default=None)
