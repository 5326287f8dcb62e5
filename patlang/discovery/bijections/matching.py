"""Rules for a pair of parts: both are divided into cases until these pair off.

Two cases pair off if they weigh the same and their variables are of the same kinds. Each pair of
variables is then copied, mirrored, or given a map of its own, for which rules are sought in turn.
As every rule with a call takes off a step, the maps are bijections by induction on the size.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count, permutations
from math import inf
from typing import NamedTuple

from patlang.discovery.bijections.cases import Case, Split
from patlang.discovery.bijections.outlook import Bags, Outlook, Pair
from patlang.discovery.bijections.parts import Part
from patlang.support.meter import tick

COPY, MIRROR = "copy", "mirror"
MOST_MAPS = 10
# What the search minimises, where a rule or an unpaired case costs 1. They were tuned on the
# benchmark: a new map, a variable of an unpaired case, a call, and a division still to be made.
_MAP, _VARIABLE, _CALL, _DIVISION = 2, 0.5, 0.1, 2


class Match(NamedTuple):
    """A rule. `order` says which variable of the right each variable of the left goes to."""

    left: Case
    right: Case
    order: tuple[int, ...]

    @property
    def pairs(self) -> list[Pair]:
        right = self.right.parts
        return [(part, right[i]) for part, i in zip(self.left.parts, self.order, strict=True)]


# The rules of each map. The first is the one that was asked for.
Solution = dict[Pair, list[Match]]
# COPY or MIRROR if that carries the one part to the other.
Plain = Callable[[Pair], str | None]


class Matcher:
    def __init__(self, bags: Bags, plain: Plain) -> None:
        self.bags, self.plain = bags, plain
        self.refined = cache(self._refined)
        self._solved: Solution = {}

    def solve(self, root: Pair, effort: int) -> Solution | None:
        """A greatest fixed point: every pair is taken to have a map until its own search fails."""
        failed: set[Pair] = set()
        while root not in failed:
            maps = [root]
            for pair in maps:
                rules = self._solved.get(pair)
                if not rules or any(own in failed for rule in rules for own in rule.pairs):
                    able = len(maps) <= MOST_MAPS and pair[0].description
                    rules = _Search(self, pair, set(maps), failed, effort).run() if able else None
                if not rules:
                    failed.add(pair)
                    break
                self._solved[pair] = rules
                for own in (own for rule in rules for own in rule.pairs):
                    if own not in maps and not self.plain(own):
                        maps.append(own)
            else:
                return {pair: self._solved[pair] for pair in maps}
        return None

    def _refined(self, case: Case) -> list[Split]:
        return [
            tuple(
                Case(case.weight + own.weight, case.items[:i] + own.items + case.items[i + 1 :])
                for own in split
            )
            for i, part in enumerate(case.items)
            if isinstance(part, Part)
            for split in self.bags.splits.of(part, self.bags.atom)
        ]


class _State(NamedTuple):
    """The cases of each side that are still unpaired, the rules so far, and their new maps."""

    sides: tuple[Split, Split]
    rules: tuple[Match, ...]
    maps: frozenset[Pair]


class _Search:
    """Best first, for the rules of one pair. The pairs `known` have maps already."""

    def __init__(
        self, matcher: Matcher, pair: Pair, known: set[Pair], failed: set[Pair], effort: int
    ) -> None:
        self.matcher, self.bags, self.pair = matcher, matcher.bags, pair
        self.known, self.failed, self.effort = known, failed, effort
        self.outlook = Outlook(self.bags, pair, effort, failed)
        self.match = cache(self._match)

    def run(self) -> list[Match] | None:
        start = _State(((Case(0, self.pair[:1]),), (Case(0, self.pair[1:]),)), (), frozenset())
        heap, ticket, seen = [(0.0, 0, start)], count(1), set()
        for _ in range(self.effort // 2):
            if not heap:
                break
            tick()
            state = heapq.heappop(heap)[2]
            if not any(state.sides):
                return list(state.rules)
            for after in self._moves(state):
                bags = [[self.bags.of(case) for case in side] for side in after.sides]
                mark = *map(frozenset, bags), *map(len, bags), after.maps
                if mark not in seen:
                    seen.add(mark)
                    cost = len(after.rules) + _MAP * len(after.maps)
                    ahead = sum(
                        1 + _VARIABLE * len(bag.parts) + _DIVISION * self.outlook.distance(i, bag)
                        for i, side in enumerate(bags)
                        for bag in side
                    )
                    heapq.heappush(heap, (cost + ahead, next(ticket), after))
        return None

    def _moves(self, state: _State) -> Iterator[_State]:
        """A lightest case cannot pair off until it, or one as light opposite, is divided."""
        weight, own, place = min(
            (case.weight, i, j) for i, side in enumerate(state.sides) for j, case in enumerate(side)
        )
        opposite = [j for j, case in enumerate(state.sides[1 - own]) if case.weight == weight]
        for side, j in [(own, place), *((1 - own, j) for j in opposite)]:
            case, bag = state.sides[side][j], self.bags.of
            for pieces in self.matcher.refined(case) * self.outlook.can_divide(side, bag(case)):
                if all(self.outlook.distance(side, bag(piece)) < inf for piece in pieces):
                    yield self._paired(state, side, j, pieces)

    def _paired(self, state: _State, side: int, place: int, pieces: Split) -> _State:
        """With `pieces` for one of its cases, and each of them paired off if it can be."""
        sides, rules, maps = state
        mine, others = [*sides[side][:place], *sides[side][place + 1 :]], list(sides[1 - side])
        keys = [self.bags.key(self.bags.of(case)) for case in others]
        for piece in pieces:
            key = self.bags.key(self.bags.of(piece))
            options = [
                (found[0], i, *found[1:])
                for i, other in enumerate(others)
                if keys[i] == key
                and (found := self.match(*((other, piece) if side else (piece, other))))
            ]
            if options:
                _, i, rule, new = min(options)
                del others[i], keys[i]
                rules, maps = (*rules, rule), maps | new
            else:
                mine.append(piece)
        left, right = (others, mine) if side else (mine, others)
        return _State((tuple(left), tuple(right)), rules, maps)

    def _match(self, left: Case, right: Case) -> tuple[float, Match, frozenset[Pair]] | None:
        """The cheapest way to pair the variables: its cost, the rule, and its new maps."""
        options, plain = [], self.matcher.plain
        for order in permutations(range(len(left.parts))):
            rule = Match(left, right, order)
            pairs = rule.pairs
            if all(a.kind == b.kind and (a, b) not in self.failed for a, b in pairs):
                calls = [pair for pair in pairs if not plain(pair)]
                new = frozenset(calls) - self.known
                cost = _MAP * len(new) + _CALL * sum(plain(pair) != COPY for pair in pairs)
                if not calls or len(left.items) > len(pairs):
                    options.append((cost, rule, new))
        return min(options, key=lambda option: option[0], default=None)
