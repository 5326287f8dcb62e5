"""The sets of paths in the proof of a bijection: guessed from small paths, and compared exactly.

A *mask* is an integer with one bit for each path of a `PathSample`. Whatever comes from masks is
a guess. The functions at the end decide what a proof says of the sets, for every size.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.proofs.vanishing import vanishes
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import RewritingSystem
from patlang.objects.maps.match_counter import extra_match_counter
from patlang.objects.maps.rules import Guard, Rule, Variable, left_side
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import LENGTH, ONE
from patlang.output.condition_words import (
    ENDS_OFF_AXIS,
    GOES_ABOVE_AXIS,
    GOES_BELOW_AXIS,
)
from patlang.support.errors import Span
from patlang.support.meter import tick

_MOST_PATHS = 2_100
_MOST_SIZES = 16
# A description may speak of words of so many steps, and has at most so many conditions.
_LONGEST_WORD = 4
_MOST_CONDITIONS = 5
_HEIGHT_TESTS = (
    HeightTest("=", 0),
    HeightTest(">=", 1),
    HeightTest("mod", 1, 2),
    HeightTest("mod", 0, 2),
    HeightTest("=", 1),
    HeightTest(">=", 2),
)
_START = p.Anchor(at_end=False)
_END = p.Anchor(at_end=True)
_NOWHERE = Span("", 0, 0)


class SampledCondition(NamedTuple):
    """A condition, with the mask of the small paths that meet it."""

    condition: Condition
    mask: int


class _PlacedWord(NamedTuple):
    """A word of steps, with what must hold at the point before it and at the point after it."""

    before: p.Pattern | None
    word: str
    after: p.Pattern | None = None

    @property
    def pattern(self) -> p.Pattern:
        parts = [self.before, *map(p.Steps, self.word), self.after]
        return p.concatenate(*(part for part in parts if part is not None))


class PathSample:
    """The smallest paths of a family without conditions, in order of size."""

    def __init__(self, whole: Family, lattice: Paths) -> None:
        self.whole = whole
        self.lattice = lattice
        self.paths: list[str] = []
        for size in map(Size, range(_MOST_SIZES)):
            if len(self.paths) + (count_candidates(whole, size) or 0) > _MOST_PATHS:
                break
            for batch in list_batches(whole, size):
                self.paths += map(str, batch.objects())
        self.everything = (1 << len(self.paths)) - 1
        self._masks: dict[Condition, int] = {}

    def mask_where(self, test: Callable[[str], bool]) -> int:
        return sum(1 << place for place, path in enumerate(self.paths) if test(path))

    def mask_of(self, conditions: Iterable[Condition]) -> int:
        """The mask of the paths that meet all the conditions."""
        mask = self.everything
        for condition in conditions:
            if condition not in self._masks:
                self._masks[condition] = self.mask_where(
                    membership_test(self.whole.restricted(condition))
                )
            mask &= self._masks[condition]
        return mask

    def members(self, mask: int) -> list[str]:
        return [path for place, path in enumerate(self.paths) if mask >> place & 1]

    def describe(self, wanted: int, within: int, hints: Sequence[Condition]) -> Family:
        """A family that has, of the paths `within`, just those `wanted`. It gives up without one.

        The `hints` are tried first, with how a path begins and ends; and then its factors too.
        """
        candidates = [SampledCondition(hint, self.mask_of([hint])) for hint in hints]
        candidates += self._conditions_on_ends
        conditions = _cover(wanted, within, candidates)
        if conditions is None:
            conditions = _cover(wanted, within, candidates + self._conditions_on_factors)
        if conditions is None:
            raise no_short_proof("its parts range over sets that have no short description")
        return self.whole.restricted(*conditions)

    @cached_property
    def _conditions_on_ends(self) -> list[SampledCondition]:
        def words_at_ends(path: str) -> Iterator[_PlacedWord]:
            for length in range(1, min(len(path), _LONGEST_WORD) + 1):
                yield _PlacedWord(_START, path[:length])
                yield _PlacedWord(None, path[-length:], _END)
            if 0 < len(path) <= _LONGEST_WORD:
                yield _PlacedWord(_START, path, _END)

        is_not_empty = Condition(((1, LENGTH), (-1, ONE)), ">=")
        return [
            SampledCondition(is_not_empty, self.mask_where(bool)),
            *self._conditions_on(words_at_ends),
        ]

    @cached_property
    def _conditions_on_factors(self) -> list[SampledCondition]:
        @lru_cache
        def places_at(height: int) -> list[p.Pattern | None]:
            return [None, *(p.Height(test) for test in _HEIGHT_TESTS if test.holds(height))]

        def factors(path: str) -> Iterator[_PlacedWord]:
            heights = self.lattice.heights(path)
            for start in range(len(path)):
                for end in range(start + 1, min(start + _LONGEST_WORD, len(path)) + 1):
                    for place in places_at(heights[start]):
                        yield _PlacedWord(place, path[start:end])

        return self._conditions_on(factors)

    def _conditions_on(
        self, words_in: Callable[[str], Iterator[_PlacedWord]]
    ) -> list[SampledCondition]:
        """For each word that some path has, the conditions to avoid it and to contain it."""
        masks: defaultdict[_PlacedWord, int] = defaultdict(int)
        for place, path in enumerate(self.paths):
            tick()
            for word in dict.fromkeys(words_in(path)):
                masks[word] |= 1 << place
        conditions = []
        for word in sorted(masks, key=lambda word: (len(word.word), word.before is not None)):
            avoids = avoiding(word.pattern)
            conditions.append(SampledCondition(avoids, self.everything & ~masks[word]))
            conditions.append(SampledCondition(replace(avoids, relation="!="), masks[word]))
        return conditions


def _cover(
    wanted: int, within: int, candidates: Sequence[SampledCondition]
) -> list[Condition] | None:
    """A few conditions that, of the paths `within`, just those `wanted` meet; or None.

    This is a greedy set cover, from which whatever has become needless is then dropped.
    """
    true_of_wanted = [candidate for candidate in candidates if not wanted & ~candidate.mask]
    if not true_of_wanted:
        return None if within & ~wanted else []

    def intruders(conditions: Iterable[SampledCondition]) -> int:
        mask = within & ~wanted
        for condition in conditions:
            mask &= condition.mask
        return mask

    if intruders(true_of_wanted):
        return None
    chosen: list[SampledCondition] = []
    while remaining := intruders(chosen):
        chosen.append(min(true_of_wanted, key=lambda test: (remaining & test.mask).bit_count()))
    for condition in list(chosen):
        if not intruders(other for other in chosen if other is not condition):
            chosen.remove(condition)
    return [condition for condition, _ in chosen] if len(chosen) <= _MOST_CONDITIONS else None


def sample_of(family: Family) -> PathSample:
    """The sample of the paths of which a family is a part. It gives up on other families."""
    return _sample(Family("paths", family.base, (), family.limits))


@lru_cache(maxsize=8)
def _sample(whole: Family) -> PathSample:
    lattice = whole.base.lattice
    # With another floor or end, a part of a path would not be a path of the same kind.
    if lattice is None or lattice.floor not in (0, None) or lattice.end not in (0, None):
        raise no_short_proof("none is written for a bijection on this kind of family")
    return PathSample(whole, lattice)


def avoiding(pattern: p.Pattern) -> Condition:
    return Condition(((1, FactorCount(pattern)),), "=")


def shape_conditions(variable: Variable, lattice: Paths) -> list[Condition]:
    """What a path of the lattice must meet to stand for the variable."""
    patterns = []
    if variable.side > 0 and lattice.floor != 0:
        patterns.append(GOES_BELOW_AXIS)
    if variable.side < 0:
        patterns.append(GOES_ABOVE_AXIS)
    if not variable.ends_anywhere and lattice.end != 0:
        patterns.append(ENDS_OFF_AXIS)
    return list(map(avoiding, patterns))


def membership_test(family: Family) -> Callable[[str], bool]:
    """A quick test of whether a word of steps is a path of the family."""
    guard = coded_family(family).guard
    return lambda path: not family.base.why_not_member(path, None) and guard(path) == 0


# What is decided for every size


def all_meet(family: Family, conditions: Iterable[Condition]) -> bool:
    """Whether each path of the family meets the conditions."""
    others = tuple(condition for condition in conditions if condition not in family.conditions)
    if not others:
        return True
    guard = coded_family(replace(family, conditions=others)).guard
    return vanishes(family_grammar(coded_family(family), [guard]))


def is_subset(part: Family, whole: Family) -> bool:
    """Whether one family is known to lie within the other."""
    return part.base == whole.base and all_meet(part, whole.conditions)


class Form(NamedTuple):
    """Steps and variables, such as U a D b, with the set over which each variable ranges."""

    symbols: tuple[str, ...]
    sets: dict[str, Family]


def forms_make_up(family: Family, forms: Sequence[Form]) -> bool:
    """Whether the forms spell each path of the family in just one way, and no other word.

    Once the sets fit the places of their variables, an automaton counts the ways in which the
    forms spell a path. On all paths of the lattice, that must be 1 in the family and 0 outside.
    """
    sample = sample_of(family)
    lattice = sample.lattice
    rules = []
    for symbols, sets in forms:
        # Variables that fit their places end where they start, or may end anywhere. So the form
        # spells only paths of the lattice if its steps alone are one.
        if lattice.why_not_member("".join(name for name in symbols if name not in sets), None):
            return False
        left = left_side(list(symbols), lattice)
        guards = []
        for variable in left:
            if isinstance(variable, Variable):
                values = sets[variable.name]
                place = sample.whole.restricted(*shape_conditions(variable, lattice))
                if not is_subset(values, place):
                    return False
                guards.append(Guard(variable, values))
        rules.append(Rule(left, (), _NOWHERE, tuple(guards)))
    whole = coded_family(sample.whole)
    ways_less_one = extra_match_counter(RewritingSystem(lattice, rules), family.limits)
    is_outside = coded_family(family).guard
    return vanishes(family_grammar(whole, [whole.add_counters([ways_less_one, is_outside])]))
