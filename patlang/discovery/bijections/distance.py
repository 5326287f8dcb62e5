"""How near a case is to pairing off: an estimate that guides the search for rules.

Both parts are divided in every way, breadth first, until a given number of cases is known. The two
searches meet where a case has the weight and the distributions of variables of one opposite.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import permutations
from math import inf
from operator import attrgetter
from typing import NamedTuple

from patlang.discovery.bijections.cases import Case, PartDivider
from patlang.discovery.bijections.parts import Part, PartPair
from patlang.support.meter import tick

# The two sides of a rule, as places in a pair. The one opposite `side` is `1 - side`.
LEFT = 0
RIGHT = 1
_MOST_VARIABLES = 5

# A weight, and then the sorted classes of some parts. Cases that pair off have the same key.
_PairingKey = tuple[int, ...]


class CaseSignature(NamedTuple):
    """A case without its steps and its order, neither of which matters to what it pairs with."""

    weight: int
    parts: tuple[Part, ...]


class _Exploration(NamedTuple):
    """What dividing one part breadth first has reached."""

    divided: set[CaseSignature]
    # The signatures that were met, each after the number of divisions that lead to it.
    met_by_key: dict[_PairingKey, list[tuple[int, CaseSignature]]]


class SignatureGraph:
    """Signatures and their divisions, each found once. Cases may be cut at the runs of `atom`."""

    def __init__(self, divider: PartDivider, atom: str) -> None:
        self.divider = divider
        self.atom = atom
        self.signature_of: Callable[[Case], CaseSignature] = cache(
            lambda case: _signature(case.weight, case.parts)
        )
        self.pairing_key: Callable[[CaseSignature], _PairingKey] = cache(_pairing_key)
        self.divisions = cache(self._find_divisions)
        self.explore = cache(self._explore)

    def _find_divisions(self, signature: CaseSignature) -> list[tuple[CaseSignature, ...]]:
        """The distinct ways to divide one of its parts that leave few enough variables."""
        tick()
        divisions = []
        for i, part in enumerate(signature.parts):
            other_parts = signature.parts[:i] + signature.parts[i + 1 :]
            for cases in self.divider.divisions(part, self.atom):
                pieces = tuple(
                    _signature(signature.weight + case.weight, [*other_parts, *case.parts])
                    for case in cases
                )
                divisions.append(pieces)
        return [
            pieces
            for pieces in dict.fromkeys(divisions)
            if all(len(piece.parts) <= _MOST_VARIABLES for piece in pieces)
        ]

    def _explore(self, part: Part, effort: int) -> _Exploration:
        """Divide a part breadth first, until more than `effort` signatures are known."""
        start = CaseSignature(0, (part,))
        depths = {start: 0}
        queue = [start]
        exploration = _Exploration(divided=set(), met_by_key={})
        for signature in queue:
            if len(queue) > effort:
                break
            exploration.divided.add(signature)
            depth = depths[signature] + 1
            for pieces in self.divisions(signature):
                for piece in pieces:
                    if piece not in depths:
                        depths[piece] = depth
                        queue.append(piece)
                        met = exploration.met_by_key.setdefault(self.pairing_key(piece), [])
                        met.append((depth, piece))
        return exploration


class DistanceHeuristic:
    """The estimates for one pair of parts. No two variables may be paired as in `failed_pairs`."""

    def __init__(
        self, graph: SignatureGraph, pair: PartPair, effort: int, failed_pairs: set[PartPair]
    ) -> None:
        self._graph = graph
        self._failed_pairs = failed_pairs
        self._explorations = [graph.explore(part, effort) for part in pair]
        self._distances: dict[tuple[int, CaseSignature], float] = {}

    def can_divide(self, side: int, signature: CaseSignature) -> bool:
        """Whether the exploration of this side went on beyond the signature."""
        return signature in self._explorations[side].divided

    def distance(self, side: int, signature: CaseSignature) -> float:
        """About how many divisions, on both sides, it takes until all its pieces can pair off.

        It is infinite if no way is known.
        """
        if (side, signature) in self._distances:
            return self._distances[side, signature]
        best = self._distance_undivided(side, signature)
        # This is stored at once, since dividing may lead back to the same signature.
        self._distances[side, signature] = best
        if self.can_divide(side, signature):
            for pieces in self._graph.divisions(signature):
                total = 1.0
                for piece in pieces:
                    if total >= best:
                        break
                    total += self.distance(side, piece)
                best = min(best, total)
        self._distances[side, signature] = best
        return best

    def _distance_undivided(self, side: int, signature: CaseSignature) -> float:
        """The distance if only the opposite side is divided."""
        met_opposite = self._explorations[1 - side].met_by_key
        for depth, partner in met_opposite.get(self._graph.pairing_key(signature), ()):
            left, right = (signature, partner) if side == LEFT else (partner, signature)
            if self._can_pair_off(left, right):
                # Those divisions count half, as the other cases of that side share them.
                return depth / 2
        return inf

    def _can_pair_off(self, left: CaseSignature, right: CaseSignature) -> bool:
        """Whether two signatures with one key can have their parts paired, with no failed pair."""
        if not self._failed_pairs:
            return True
        return any(
            all(
                source.distribution_class == target.distribution_class
                and (source, target) not in self._failed_pairs
                for source, target in zip(left.parts, targets, strict=True)
            )
            for targets in permutations(right.parts)
        )


def _signature(weight: int, parts: list[Part]) -> CaseSignature:
    return CaseSignature(weight, tuple(sorted(parts, key=attrgetter("number"))))


def _pairing_key(signature: CaseSignature) -> _PairingKey:
    return (signature.weight, *sorted(part.distribution_class for part in signature.parts))
