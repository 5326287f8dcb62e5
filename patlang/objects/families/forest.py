"""The paths of one size that a grammar spells and a guard accepts: counted, and listed by rank."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from math import inf
from typing import NamedTuple

from patlang.objects.families.paths import Paths
from patlang.objects.families.step_grammar import RightSide, StepGrammar
from patlang.objects.patterns.acceptor import Acceptor
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A set of at most so many paths keeps their list, since many larger sets are made from it.
_KEPT_PATHS = 2_000
# One way to split a set of paths takes the memory of so many cells.
_CELLS_PER_SPLIT = 20


class _GuardPosition(NamedTuple):
    """Where the guard is, after a part of a path. The height stays 0 if the guard tests none."""

    state: int
    height: int


class PathSet:
    """A ranked set of paths: the union, in order, of the products of pairs of smaller sets."""

    def __init__(self, only_path: str | None = None) -> None:
        self._only_path = only_path
        self._products: list[tuple[PathSet, PathSet]] = []
        self.count = 0 if only_path is None else 1

    def add_product(self, prefixes: PathSet, suffixes: PathSet) -> None:
        """Add each path of `prefixes` followed by each of `suffixes`. All of them must be new."""
        self._products.append((prefixes, suffixes))
        self.count += prefixes.count * suffixes.count

    def between(self, start: int, stop: int) -> list[str]:
        """The paths whose rank is at least `start` and less than `stop`."""
        if self.count <= _KEPT_PATHS:
            return self._all_paths[start:stop]
        return self._spell(start, stop)

    @cached_property
    def _all_paths(self) -> list[str]:
        return self._spell(0, self.count) if self._only_path is None else [self._only_path]

    def _spell(self, start: int, stop: int) -> list[str]:
        """The paths with the ranks from `start` up to `stop`, which is left out."""
        paths: list[str] = []
        first_rank = 0
        for prefixes, suffixes in self._products:
            width = suffixes.count
            low = max(start - first_rank, 0)
            high = min(stop - first_rank, prefixes.count * width)
            first_rank += prefixes.count * width
            # Within a product, a rank is that of the prefix times `width`, plus that of the suffix.
            while low < high:
                prefix_rank, suffix_rank = divmod(low, width)
                whole_rows = (high - low) // width if suffix_rank == 0 else 0
                heads = prefixes.between(prefix_rank, prefix_rank + max(whole_rows, 1))
                tails = suffixes.between(suffix_rank, min(width, suffix_rank + high - low))
                paths += [head + tail for head in heads for tail in tails]
                low += len(heads) * len(tails)
        return paths


_EMPTY_PATH = PathSet("")
# Some paths, sorted by the position at which they leave the guard.
_ByExit = dict[_GuardPosition, PathSet]


class _ForestBuilder:
    """Builds the shared parse forest of the intersection of a grammar and a guard (Bar-Hillel).

    Invariant: `derive(symbols, start, size)[end]` holds, once for each derivation, the paths of
    that size that the symbols spell and that lead the guard from `start` to `end`.
    """

    def __init__(self, grammar: StepGrammar, paths: Paths, guard: Acceptor, meter: Meter) -> None:
        self._productions = grammar.productions
        self._paths = paths
        self._guard = guard
        self._meter = meter
        self._step_numbers = {step.name: i for i, step in enumerate(paths.steps)}
        self._derived: dict[tuple[RightSide, _GuardPosition, int], _ByExit] = {}
        self._least_sizes: dict[str | int, float] = dict.fromkeys(
            range(len(self._productions)), inf
        )
        for step, share in zip(paths.steps, paths.shares, strict=True):
            self._least_sizes[step.name] = share
        self._lower_least_sizes()

    def derive(self, symbols: RightSide, start: _GuardPosition, size: int) -> _ByExit:
        """The paths of a size that the symbols spell, read by the guard from `start`."""
        if not symbols:
            return {start: _EMPTY_PATH} if size == 0 else {}
        if len(symbols) == 1 and isinstance(symbols[0], str):
            return self._single_step(symbols[0], start, size)
        key = symbols, start, size
        if key not in self._derived:
            by_exit: defaultdict[_GuardPosition, PathSet] = defaultdict(PathSet)
            for prefixes, suffixes_by_exit in self._splits(symbols, start, size):
                self._meter.spend(_CELLS_PER_SPLIT * (1 + len(suffixes_by_exit)))
                for end, suffixes in suffixes_by_exit.items():
                    by_exit[end].add_product(prefixes, suffixes)
            self._derived[key] = dict(by_exit)
        return self._derived[key]

    def _splits(
        self, symbols: RightSide, start: _GuardPosition, size: int
    ) -> Iterator[tuple[PathSet, _ByExit]]:
        """Each way to begin, with what may follow it.

        No part is given the size that the others need, so left recursion comes to an end.
        """
        if self._least_size(symbols) > size:
            return
        first, rest = symbols[0], symbols[1:]
        if not rest:
            assert isinstance(first, int)
            for side in self._productions[first]:
                yield _EMPTY_PATH, self.derive(side, start, size)
            return
        least = int(self._least_sizes[first])
        most = least if isinstance(first, str) else size - int(self._least_size(rest))
        for first_size in range(least, most + 1):
            for middle, prefixes in self.derive((first,), start, first_size).items():
                yield prefixes, self.derive(rest, middle, size - first_size)

    def _single_step(self, name: str, start: _GuardPosition, size: int) -> _ByExit:
        """The path of one step, if it has this size and the guard lets it pass."""
        guard = self._guard
        step = self._step_numbers[name]
        height = start.height + self._paths.steps[step].rise if guard.alphabet.tests else 0
        state = guard.targets[start.state][guard.alphabet.letter(step, height)]
        if size != self._paths.shares[step] or state == guard.dead_state:
            return {}
        return {_GuardPosition(state, height): PathSet(name)}

    def _least_size(self, symbols: RightSide) -> float:
        """The size of a smallest path that the symbols spell; infinite if they spell none."""
        return sum(self._least_sizes[symbol] for symbol in symbols)

    def _lower_least_sizes(self) -> None:
        """Lower the least size of each nonterminal until no production can lower it more."""
        has_changed = True
        while has_changed:
            has_changed = False
            for nonterminal, sides in enumerate(self._productions):
                least = min(map(self._least_size, sides), default=inf)
                if least < self._least_sizes[nonterminal]:
                    self._least_sizes[nonterminal] = least
                    has_changed = True


@lru_cache(maxsize=32)
def derived_paths(
    grammar: StepGrammar, paths: Paths, guard: Acceptor, size: int, limits: Limits
) -> PathSet:
    """The paths of a size that the grammar spells and the guard accepts.

    `paths` gives each step its rise and its share of the size.
    """
    too_many = f"the paths of size {size:,} are too many to rank"
    builder = _ForestBuilder(grammar, paths, guard, Meter(limits, "cells", too_many))
    try:
        by_exit = builder.derive((0,), _GuardPosition(state=0, height=0), size)
    except RecursionError:
        raise limits.exceeded("nesting", too_many) from None
    accepted = PathSet()
    for end, ending_there in by_exit.items():
        if not guard.finals[end.state]:
            accepted.add_product(_EMPTY_PATH, ending_there)
    return accepted
