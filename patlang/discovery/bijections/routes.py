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

from patlang.discovery.bijections import writing
from patlang.discovery.bijections.cases import Splits
from patlang.discovery.bijections.matching import COPY, MIRROR, Matcher
from patlang.discovery.bijections.outlook import Bags, Pair
from patlang.discovery.bijections.parts import Side
from patlang.discovery.bijections.swaps import find_swap
from patlang.discovery.bijections.writing import Written
from patlang.notation.parsing.expression import Word
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import Scope
from patlang.notation.statements.read_maps import chains
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.support.errors import PatlangError, Span
from patlang.support.meter import tick

# The statistics on the way are words of up to so many steps, perhaps with a parity test.
_WORDS, _LONGEST = 27, 4
_PARITIES = ("@(even)", "@(odd)")


class Stage(NamedTuple):
    """Rules are sought among so many cases of each side, cut at runs of level steps or of hills."""

    effort: int
    runs: int | None = None
    indirect: bool = False


_FIRST = [Stage(30), Stage(150), Stage(150, 1), Stage(600, 1), Stage(600)]
_STAGES = [
    *_FIRST,
    *(stage._replace(indirect=True) for stage in _FIRST[1:]),
    *(Stage(effort, runs) for effort in (600, 2_500, 10_000, 40_000) for runs in (2, 1, None)),
]

# Maps to apply in turn, where None is the mirror image.
_Route = list[list[Written] | None]


class Routes:
    def __init__(self, source: Side, target: Side, scope: Scope) -> None:
        self.source, self.target, self.scope = source, target, scope
        # The steps that `reverse` exchanges, if it is defined on both sides.
        self._flip = None
        with suppress(PatlangError):
            if source.stock is target.stock:
                chains([Word("reverse", Span("", 0, 0))], source.family, scope)
                self._flip = str.maketrans("UD", "DU")
        # How far the search has come.
        self.effort, self.exhausted = 0, False
        self.between: list[Side] = []
        self._plain = cache(self._find_plain)
        splits = Splits()
        self._matcher = cache(lambda atom: Matcher(Bags(splits, atom), self._plain))
        self._swap = cache(lambda a, b: find_swap(a.whole, b.whole))

    def candidates(self) -> Iterator[list[Written]]:
        """Maps that do what is asked on the paths in stock, the simplest first."""
        source, target = self.source, self.target
        if plain := self._plain((source.whole, target.whole)):
            rule = "a -> a" if plain == COPY else "a -> reverse(a)"
            yield [writing.by_one_rule(source, target, rule)]
        if swap := self._swap(source, target):
            yield [writing.by_swap(source, target, *swap)]
        reached: dict[Side, _Route] = {source: []}
        for stage in _STAGES:
            if stage.indirect:
                self.between = self.between or list(self._between())
                yield from self._spread(reached, stage)
            elif maps := self._rules(source, target, stage):
                if len(maps) > 1:
                    # One map often does the work of all, since it keeps more than was asked.
                    yield [Written(maps[0].text, (0,) * len(maps[0].calls))]
                yield maps
            self.effort = max(self.effort, stage.effort)
        self.exhausted = True

    def _spread(self, reached: dict[Side, _Route], stage: Stage) -> Iterator[list[Written]]:
        """Breadth first from the source. Rules that fail would fail for a mirror image too."""
        tried = {(self._orbit(self.source), self._orbit(self.target))}
        queue = list(reached)
        for side in queue:
            for other in [self.target, *self.between]:
                if other in reached or (side, other) == (self.source, self.target):
                    continue
                link: _Route = []
                if self._plain((side.whole, other.whole)) == MIRROR:
                    # A composition is taken apart only if each map is onto the next one's source.
                    own = writing.by_one_rule(side, other, "a -> reverse(a)")
                    link = [[own] if side.family.conditions else None]
                elif swap := self._swap(side, other):
                    link = [[writing.by_swap(side, other, *swap)]]
                elif (orbits := (self._orbit(side), self._orbit(other))) not in tried:
                    tried.add(orbits)
                    link = [maps] if (maps := self._rules(side, other, stage)) else []
                if link and other is self.target:
                    yield writing.in_turn(self.source, other, reached[side] + link)
                elif link:
                    reached[other] = reached[side] + link
                    queue.append(other)

    def _orbit(self, side: Side) -> Side:
        sides = (self.source, self.target, *self.between)
        return next(own for own in sides if self._plain((own.whole, side.whole)))

    def _rules(self, source: Side, target: Side, stage: Stage) -> list[Written] | None:
        atoms = (
            [own for own in source.stock.atoms if len(own) == stage.runs] if stage.runs else [""]
        )
        for atom in atoms:
            if found := self._matcher(atom).solve((source.whole, target.whole), stage.effort):
                return writing.by_rules(found, self._plain, self.scope)
        return None

    def _find_plain(self, pair: Pair) -> str | None:
        flip = self._flip
        a, b = (part.members for part in pair)
        top = min(a[-1][0], b[-1][0])
        a, b = (own[: bisect(own, top, key=itemgetter(0))] for own in (a, b))
        if a == b:
            return COPY
        images = pair[1].weight_of
        mirrored = flip and all(images.get(path[::-1].translate(flip)) == w for w, path in a)
        return MIRROR if mirrored and len(a) == len(b) else None

    def _between(self) -> Iterator[Side]:
        """The short patterns, on either family, that are distributed like the two ends."""
        seen = {(own.family, own.whole.weights.tobytes()) for own in (self.source, self.target)}
        for side in {own.family: own for own in (self.source, self.target)}.values():
            stock, wanted = side.stock, np.sort(side.whole.weights)
            words = stock.words(_WORDS, _LONGEST)
            counts = [
                Counter(
                    (path[i : i + length], height % 2)
                    for i, height in enumerate(stock.heights(path))
                    for length in range(1, min(len(words[-1]), len(path) - i) + 1)
                )
                for path in stock.paths
            ]
            for word in words:
                tick()
                even, odd = (np.array([own[word, i] for own in counts]) for i in (0, 1))
                for test, values in zip(("", *_PARITIES), (even + odd, even, odd), strict=True):
                    weights = side.weighed(values)
                    mark = side.family, weights.tobytes()
                    if mark not in seen and np.array_equal(np.sort(weights), wanted):
                        seen.add(mark)
                        tree = parse_statistic(test + word, self.scope.limits)
                        statistic = StatisticReader(self.scope, side.family).whole(tree)
                        yield Side(side.family, [statistic], side.scale, side.kinds)
