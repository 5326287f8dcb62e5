"""The search for a bijection: directly, and by way of other statistics of the same distribution."""

from __future__ import annotations

from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from patlang.discovery.bijections.cases import PartDivider
from patlang.discovery.bijections.distance import SignatureGraph
from patlang.discovery.bijections.map_text import (
    MapLink,
    MapText,
    write_composition,
    write_inverse,
    write_one_rule_map,
    write_rule_maps,
    write_swap_map,
)
from patlang.discovery.bijections.matching import COPY, MIRROR, RuleMatcher
from patlang.discovery.bijections.parts import PartPair, WeightedFamily
from patlang.discovery.bijections.small_paths import SmallPaths
from patlang.discovery.bijections.swaps import find_swap
from patlang.notation.parsing.expression import WordNode
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import Scope
from patlang.notation.statements.read_maps import resolve_map_chains
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.patterns.scan import Array
from patlang.support.errors import PatlangError, Span
from patlang.support.meter import tick

# A statistic on the way is a word so short that there are at most so many words of its length.
_MOST_WORDS = 27
_LONGEST_WORD = 4

_FLIP_STEPS = str.maketrans("UD", "DU")
_RULE_OF_TRIVIAL_MAP = {COPY: "a -> a", MIRROR: "a -> reverse(a)"}

# The atoms at whose runs a case may be cut, by their length.
_LEVEL_STEPS = 1
_HILLS = 2


class _SearchStage(NamedTuple):
    """One attempt to find rules."""

    # Rules are sought among so many cases of each side.
    effort: int
    # `_LEVEL_STEPS` or `_HILLS`, if cases may also be cut at runs of those.
    atom_length: int | None = None
    # Whether it goes by way of other statistics.
    is_indirect: bool = False
    # Whether it seeks rules from the target to the source, and proposes their inverse.
    is_backward: bool = False


_QUICK_STAGES = [
    _SearchStage(30),
    _SearchStage(150),
    _SearchStage(150, _LEVEL_STEPS),
    _SearchStage(600, _LEVEL_STEPS),
    _SearchStage(600),
]
_STAGES = [
    *_QUICK_STAGES,
    *(stage._replace(is_backward=True) for stage in _QUICK_STAGES),
    *(stage._replace(is_indirect=True) for stage in _QUICK_STAGES[1:]),
    *(
        _SearchStage(effort, atom_length, is_backward=is_backward)
        for effort in (600, 2_500, 10_000, 40_000)
        for is_backward in (False, True)
        for atom_length in (_HILLS, _LEVEL_STEPS, None)
    ),
]

# The maps that lead from the source to some other side, to be applied in turn.
_Route = list[MapLink]


class BijectionSearch:
    """Proposes maps from `source` to `target`, in stages of growing effort.

    It searches both ways. Rules can be written only if the parts that they cut a path into have a
    description as families, and that may be so on one side alone.
    """

    def __init__(self, source: WeightedFamily, target: WeightedFamily, scope: Scope) -> None:
        self.source = source
        self.target = target
        self._scope = scope
        self._has_reverse = self._is_reverse_defined()

        # How far the search has come, for the message if it finds nothing.
        self.effort_spent = 0
        self.is_exhausted = False
        # Other statistics with the same distribution, once they have been listed.
        self.waypoints: list[WeightedFamily] = []

        self._trivial_map = cache(self._find_trivial_map)
        self._swap = cache(lambda source, target: find_swap(source.whole, target.whole))
        divider = PartDivider()
        self._matcher_for_atom = cache(
            lambda atom: RuleMatcher(SignatureGraph(divider, atom), self._trivial_map)
        )

    def proposals(self) -> Iterator[list[MapText]]:
        """Maps that do what is asked on the small paths, the simplest first.

        In each list, the first map is the bijection, and the others are those that it calls.
        """
        source = self.source
        target = self.target
        trivial_map = self._trivial_map(PartPair(source.whole, target.whole))
        if trivial_map:
            yield [write_one_rule_map(source, target, _RULE_OF_TRIVIAL_MAP[trivial_map])]
        swap = self._swap(source, target)
        if swap:
            yield [write_swap_map(source, target, *swap)]
        routes: dict[WeightedFamily, _Route] = {source: []}
        for stage in _STAGES:
            if stage.is_indirect:
                yield from self._indirect_proposals(routes, stage)
            elif stage.is_backward:
                for backward_maps in self._direct_proposals(target, source, stage):
                    yield write_inverse(source, target, backward_maps)
            else:
                yield from self._direct_proposals(source, target, stage)
            self.effort_spent = max(self.effort_spent, stage.effort)
        self.is_exhausted = True

    def _direct_proposals(
        self, start: WeightedFamily, end: WeightedFamily, stage: _SearchStage
    ) -> Iterator[list[MapText]]:
        """Maps by rules from one side to the other."""
        maps = self._maps_by_rules(start, end, stage)
        if not maps:
            return
        if len(maps) > 1:
            # The first map can often call itself in place of all the others, since it keeps more
            # than was asked.
            first = maps[0]
            yield [MapText(first.text, calls=(0,) * len(first.calls))]
        yield maps

    def _indirect_proposals(
        self, routes: dict[WeightedFamily, _Route], stage: _SearchStage
    ) -> Iterator[list[MapText]]:
        """Compositions through the waypoints, breadth first from the source.

        `routes` has the way to each side that was reached so far, and is kept for later stages.
        """
        if not self.waypoints:
            self.waypoints = list(self._find_waypoints())
        tried_orbits = {(self._orbit_of(self.source), self._orbit_of(self.target))}
        queue = list(routes)
        for start in queue:
            for end in [self.target, *self.waypoints]:
                if end in routes or (start is self.source and end is self.target):
                    continue
                last_leg = self._one_link_route(start, end, stage, tried_orbits)
                if not last_leg:
                    continue
                if end is self.target:
                    yield write_composition(self.source, end, routes[start] + last_leg)
                else:
                    routes[end] = routes[start] + last_leg
                    queue.append(end)

    def _one_link_route(
        self,
        start: WeightedFamily,
        end: WeightedFamily,
        stage: _SearchStage,
        tried_orbits: set[tuple[WeightedFamily, WeightedFamily]],
    ) -> _Route | None:
        """A route of one mirror image, exchange or map by rules, if one is found."""
        if self._trivial_map(PartPair(start.whole, end.whole)) == MIRROR:
            if not start.family.conditions:
                return [None]
            # The prover takes a composition apart only if each map is onto the next one's source.
            return [[write_one_rule_map(start, end, _RULE_OF_TRIVIAL_MAP[MIRROR])]]
        swap = self._swap(start, end)
        if swap:
            return [[write_swap_map(start, end, *swap)]]
        # Rules that fail would fail for a mirror image too.
        orbits = (self._orbit_of(start), self._orbit_of(end))
        if orbits in tried_orbits:
            return None
        tried_orbits.add(orbits)
        maps = self._maps_by_rules(start, end, stage)
        return [maps] if maps else None

    def _orbit_of(self, side: WeightedFamily) -> WeightedFamily:
        """The first known side that is this one or its mirror image."""
        return next(
            known
            for known in (self.source, self.target, *self.waypoints)
            if self._trivial_map(PartPair(known.whole, side.whole))
        )

    def _maps_by_rules(
        self, source: WeightedFamily, target: WeightedFamily, stage: _SearchStage
    ) -> list[MapText] | None:
        """A map by rules between two sides, followed by those that it calls, if one is found."""
        if stage.atom_length is None:
            atoms = [""]
        else:
            atoms = [atom for atom in source.small_paths.atoms if len(atom) == stage.atom_length]
        for atom in atoms:
            matcher = self._matcher_for_atom(atom)
            rules_by_map = matcher.find_maps(PartPair(source.whole, target.whole), stage.effort)
            if rules_by_map:
                return write_rule_maps(rules_by_map, self._trivial_map, self._scope)
        return None

    def _is_reverse_defined(self) -> bool:
        """Whether the built-in map `reverse` works on both sides."""
        if self.source.small_paths is self.target.small_paths:
            with suppress(PatlangError):
                resolve_map_chains(
                    [WordNode("reverse", Span("", 0, 0))], self.source.family, self._scope
                )
                return True
        return False

    def _find_trivial_map(self, pair: PartPair) -> str | None:
        """COPY or MIRROR, if that carries one part to the other as far as both are known."""
        sources = pair.source.weighted_paths
        targets = pair.target.weighted_paths
        weight_of_entry = itemgetter(0)
        heaviest = min(weight_of_entry(sources[-1]), weight_of_entry(targets[-1]))
        sources = sources[: bisect(sources, heaviest, key=weight_of_entry)]
        targets = targets[: bisect(targets, heaviest, key=weight_of_entry)]
        if sources == targets:
            return COPY
        if not self._has_reverse or len(sources) != len(targets):
            return None
        target_weights = pair.target.weight_of
        for weight, path in sources:
            if target_weights.get(path[::-1].translate(_FLIP_STEPS)) != weight:
                return None
        return MIRROR

    def _find_waypoints(self) -> Iterator[WeightedFamily]:
        """The short patterns, on either family, that are distributed like the two ends."""
        ends = (self.source, self.target)
        seen = {(end.family, end.whole.weights.tobytes()) for end in ends}
        one_end_per_family = {end.family: end for end in ends}
        for family, end in one_end_per_family.items():
            distribution = np.sort(end.whole.weights)
            for pattern, values in _short_patterns(end.small_paths):
                weights = end.weights_with_statistic(values)
                key = family, weights.tobytes()
                if key not in seen and np.array_equal(np.sort(weights), distribution):
                    seen.add(key)
                    tree = parse_statistic(pattern, self._scope.limits)
                    statistic = StatisticReader(self._scope, family).read_standalone(tree)
                    yield WeightedFamily(family, [statistic], end.scale, end.classes)


def _short_patterns(small_paths: SmallPaths) -> Iterator[tuple[str, Array]]:
    """Each short word, alone and at even or odd height, with its count on each small path."""
    words = small_paths.short_words(_MOST_WORDS, _LONGEST_WORD)
    longest = len(words[-1])
    # For each path, how often each word starts at a height of each parity.
    tallies = [
        Counter(
            (path[i : i + length], height % 2)
            for i, height in enumerate(small_paths.heights(path))
            for length in range(1, min(longest, len(path) - i) + 1)
        )
        for path in small_paths.paths
    ]
    for word in words:
        tick()
        at_even = np.array([tally[word, 0] for tally in tallies])
        at_odd = np.array([tally[word, 1] for tally in tallies])
        yield word, at_even + at_odd
        yield f"@(even){word}", at_even
        yield f"@(odd){word}", at_odd
