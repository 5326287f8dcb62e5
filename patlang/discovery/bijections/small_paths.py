"""The small paths of a family, with the tests and the cuts that a rule may use."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, partial
from itertools import product

import numpy as np

from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.families.paths import Paths
from patlang.objects.maps.rules import Variable, left_side
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.batch import batches_by_length

# The small paths are all those up to some size: at most so many, and at most so large.
_MOST_PATHS = 4_000
_LARGEST_SIZE = 16
# A test speaks of a word so short that there are at most so many words of its length.
_MOST_TESTED_WORDS = 27
_LONGEST_TESTED_WORD = 4
# The pattern that every path contains but the empty one.
ANY_STEP = "."

# The left side of a rule: steps, and None for each variable.
_Symbols = tuple[str | None, ...]
# A pattern, and the function that tells whether a path contains it.
_TestedPattern = tuple[str, Callable[[str], bool]]


@dataclass(frozen=True)
class PathTest:
    """The test that a path contains a pattern or, if not `contains`, that it avoids it."""

    pattern: str
    contains: bool
    occurs_in: Callable[[str], bool] = field(compare=False)
    # The small paths that pass.
    mask: Array = field(compare=False)


@dataclass(frozen=True, eq=False)
class Fillings:
    """The left side of a rule, with ways to fill its variables so as to make a small path.

    Filling j puts the path `variable_paths[i, j]` for variable i, which makes `whole_paths[j]`.
    """

    symbols: _Symbols
    whole_paths: Array
    variable_paths: Array

    def where(self, is_kept: Array) -> Fillings:
        """The same left side, with just some of the fillings."""
        return Fillings(self.symbols, self.whole_paths[is_kept], self.variable_paths[:, is_kept])


# Left sides that are meant to match each path once, such as `empty` and `U a D b`.
Cut = list[Fillings]


class SmallPaths:
    """All paths of a family up to `largest_size`, in order of size.

    A path goes by its place in `paths`, and a set of them is a mask: an array of truth values.
    """

    def __init__(self, family: Family, lattice: Paths) -> None:
        self.lattice = lattice
        self.rises = {step.name: step.rise for step in lattice.steps}
        self.paths: list[str] = []
        self.largest_size = -1
        for size in map(Size, range(_LARGEST_SIZE + 1)):
            if len(self.paths) + (count_candidates(family, size) or 0) > _MOST_PATHS:
                break
            for batch in list_batches(family, size):
                self.paths += map(str, batch.objects())
            self.largest_size = size.n
        self.sizes = np.array(list(map(lattice.size, self.paths)), np.int64)
        self.place_of = {path: i for i, path in enumerate(self.paths)}
        self.batches_by_length = batches_by_length(self.paths, lattice.steps, self.sizes, None)
        self.heights = cache(lattice.heights)

    def count_up_to(self, size: int) -> int:
        """How many paths have at most this size."""
        return int(self.sizes.searchsorted(size, "right"))

    def short_words(self, most_per_length: int, longest: int) -> list[str]:
        """The single steps, and all words of each further length that has few enough of them."""
        words: list[str] = []
        for length in range(1, longest + 1):
            if length == 1 or len(self.rises) ** length <= most_per_length:
                words += map("".join, product(self.rises, repeat=length))
        return words

    def paths_fitting(self, variable: Variable) -> Array:
        """The paths that end where a variable must, and keep to its side of the axis."""
        lowest, highest, last = self._extreme_heights
        fits: Array = variable.ends_anywhere | (last == 0)
        if variable.side > 0:
            fits &= lowest == 0
        elif variable.side < 0:
            fits &= highest == 0
        return fits

    @cached_property
    def tests(self) -> list[PathTest]:
        """The tests that some paths pass and some fail, the simplest first. No two agree on all."""
        test_of_mask: dict[bytes, PathTest] = {}
        for pattern, occurs_in in self._tested_patterns():
            occurs = np.fromiter(map(occurs_in, self.paths), bool, len(self.paths))
            if occurs.all() or not occurs.any():
                continue
            for contains in (False, True):
                mask = occurs == contains
                test = PathTest(pattern, contains, occurs_in, mask)
                test_of_mask.setdefault(mask.tobytes(), test)
        return list(test_of_mask.values())

    @cached_property
    def end_tests(self) -> list[PathTest]:
        """The tests on how a path starts or ends, which is all that the steps beside it can see."""
        return [
            test
            for test in self.tests
            if test.pattern.startswith("^") or test.pattern.endswith(("$", ANY_STEP))
        ]

    def separating_tests(self, wanted: Array, within: Array) -> list[PathTest] | None:
        """A few tests that, of the paths `within`, just those `wanted` pass; or None.

        This is a greedy set cover. The two masks may stop short of the largest paths.
        """
        unwanted = np.flatnonzero(within & ~wanted)
        if not len(unwanted):
            return []
        masks = self._test_masks[:, : len(wanted)]
        usable = np.flatnonzero(masks[:, wanted].all(axis=1))
        if not len(usable):
            return None
        chosen: list[PathTest] = []
        while len(unwanted):
            passing_counts = masks[usable][:, unwanted].sum(axis=1)
            if passing_counts.min() == len(unwanted):
                return None
            strictest = self.tests[usable[passing_counts.argmin()]]
            chosen.append(strictest)
            unwanted = unwanted[strictest.mask[unwanted]]
        return chosen

    @cached_property
    def return_cuts(self) -> list[Cut]:
        """The cut at the first return to the axis, and that at the last.

        Whether a cut covers some set of paths just once is for its user to test.
        """
        primes = self._prime_left_sides()
        first_return = [(*prime, None) for prime in primes]
        if self.lattice.end != 0:
            # The path may leave the axis for good.
            first_return += [(name, None) for name, rise in self.rises.items() if rise]
        last_return = [(None, *prime) for prime in primes]
        empty: _Symbols = ()
        return [
            [self._fillings(symbols) for symbols in [empty, *left_sides]]
            for left_sides in (first_return, last_return)
        ]

    @cached_property
    def atoms(self) -> list[str]:
        """The shortest paths whose runs a rule may cut off: level steps, and then hills."""
        rises = self.rises
        level_steps = [name for name in rises if rises[name] == 0]
        hills = [
            up + down for up, down in product(rises, repeat=2) if rises[up] == -rises[down] > 0
        ]
        return level_steps + hills

    def run_cuts(self, atom: str) -> list[Cut]:
        """The cuts of a path into the run of an atom at its start, or its end, and the rest."""
        is_run = np.array([path == atom * path.count(atom) for path in self.paths])
        starts_with_atom = np.array([path.startswith(atom) for path in self.paths])
        ends_with_atom = np.array([path.endswith(atom) for path in self.paths])
        first, second = self._all_halves.variable_paths
        run_at_start = self._all_halves.where(is_run[first] & ~starts_with_atom[second])
        run_at_end = self._all_halves.where(~ends_with_atom[first] & is_run[second])
        return [[run_at_start], [run_at_end]]

    @cached_property
    def _all_halves(self) -> Fillings:
        """The fillings of `a b`."""
        return self._fillings((None, None))

    @cached_property
    def _test_masks(self) -> Array:
        """A row for each of the `tests`."""
        return np.array([test.mask for test in self.tests], bool).reshape(-1, len(self.paths))

    @cached_property
    def _extreme_heights(self) -> Array:
        """Three rows: the lowest, the highest and the last height of each path."""
        all_heights = map(self.heights, self.paths)
        return np.array([(min(heights), max(heights), heights[-1]) for heights in all_heights]).T

    def _prime_left_sides(self) -> list[_Symbols]:
        """Left sides for a path that meets the axis only at its ends, such as `F` and `U a D`."""
        primes: list[_Symbols] = [(name,) for name, rise in self.rises.items() if rise == 0]
        for (step, rise), (unit, unit_rise) in product(self.rises.items(), repeat=2):
            is_opposite_unit = abs(unit_rise) == 1 and rise * unit_rise < 0
            if is_opposite_unit and abs(rise) <= self.largest_size:
                # The unit steps that undo the step come after it, or before it.
                primes.append((step, *(None, unit) * abs(rise)))
                primes.append((*(unit, None) * abs(rise), step))
        return list(dict.fromkeys(primes))

    def _fillings(self, symbols: _Symbols) -> Fillings:
        """All the ways to fill a left side that make a small path, in the order of those paths."""
        sizes = self.sizes.tolist()
        spare_size = self.largest_size - self.lattice.size("".join(filter(None, symbols)))
        # Each beginning of a path, with the size that is left and the paths of its variables.
        prefixes: list[tuple[str, int, tuple[int, ...]]] = []
        if spare_size >= 0:
            prefixes.append(("", spare_size, ()))
        for symbol in left_side([symbol or "" for symbol in symbols], self.lattice):
            if not isinstance(symbol, Variable):
                prefixes = [(text + symbol, spare, used) for text, spare, used in prefixes]
                continue
            fits = self.paths_fitting(symbol)
            fitting_up_to = [
                np.flatnonzero(fits[: self.count_up_to(n)]).tolist() for n in range(spare_size + 1)
            ]
            prefixes = [
                (text + self.paths[i], spare - sizes[i], (*used, i))
                for text, spare, used in prefixes
                for i in fitting_up_to[spare]
            ]
        rows = sorted(
            (self.place_of[text], *used) for text, _, used in prefixes if text in self.place_of
        )
        columns = np.array(rows, np.intp).reshape(len(rows), symbols.count(None) + 1).T
        return Fillings(symbols, whole_paths=columns[0], variable_paths=columns[1:])

    def _tested_patterns(self) -> Iterator[_TestedPattern]:
        """The patterns that a test may speak of, the simplest first."""
        yield ANY_STEP, bool
        if self.lattice.floor != 0:
            yield ".@(<0)", lambda path: min(self.heights(path)) < 0
            yield ".@(>0)", lambda path: max(self.heights(path)) > 0
        if self.lattice.end != 0:
            yield ".@(!=0)$", lambda path: self.heights(path)[-1] != 0
        for word in self.short_words(_MOST_TESTED_WORDS, _LONGEST_TESTED_WORD):
            yield from _placements_of(word)
            if word in self.place_of:
                yield f"^{word}$", partial(str.__eq__, word)


def _placements_of(word: str) -> Iterator[_TestedPattern]:
    """The word at the start of a path, at its end, and anywhere."""
    yield f"^{word}", lambda path: path.startswith(word)
    yield f"{word}$", lambda path: path.endswith(word)
    yield word, lambda path: word in path


@lru_cache(maxsize=8)
def small_paths_of(family: Family, lattice: Paths) -> SmallPaths:
    """The small paths of a family. Two sides on one family get the very same object."""
    return SmallPaths(family, lattice)
