"""The tables of an identity, or of a bijection, an injection or an equality of families."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from patlang.methods.certificates.faro_readings import CODES
from patlang.methods.certificates.statement import Family, Map, Sum, combine, faro_family, split
from patlang.methods.certificates.tables import TableFinder

_CORRESPONDENCE = re.compile(
    r"(?:(?:bijection|injection) (?P<maps>\S+) from|equal) (?P<source>.+?)"
    r" (?P<link>onto|into|and) (?P<target>.+)"
)
_SIZED = re.compile(r"(?P<family>.+?)(?: size (?:(?P<slope>\d+)\*)?n(?P<shift> [-+] \d+)?)?")


class ProofGoal(NamedTuple):
    """Sums of counts, on a path of the family and on its images, that are to add up to 0."""

    family: Family
    maps: list[Map]
    sums: list[Sum]


class _SizedFamily(NamedTuple):
    """A family of size `slope*n + shift`. The shift is a text such as " - 1", or empty."""

    family: Family
    slope: int
    shift: str

    def restricted(self, conditions: Sequence[str]) -> Family:
        """Its objects that meet the conditions, and whose size is that of some n from 0 on."""
        family = self.family.where(*conditions)
        return family.where(f"n >= 0{self.shift}") if self.shift else family


class ClaimTables:
    """One attempt at the tables of a claim, with just the conditions that it is `using`."""

    def __init__(self, claim: str, using: Sequence[str], finder: TableFinder) -> None:
        self._claim = claim
        self._using = using
        self._finder = finder
        self._names = finder.names
        self._body, *ranges = split(claim, " for ")
        self._bounds = split(ranges[0], ", ") if ranges else []
        # The conditions that could be used, each with its spelling as a restriction.
        self.offered: dict[str, str] = {}
        self.goals: list[ProofGoal] = []

    def find(self) -> None:
        """Has the finder find them all."""
        if correspondence := _CORRESPONDENCE.fullmatch(self._body):
            self._find_for_correspondence(correspondence)
        else:
            self._find_for_identity()

    def _hypotheses(self, restrictions: Sequence[str], bounds: Sequence[str]) -> list[str]:
        self.offered = {restriction: restriction for restriction in restrictions}
        self.offered |= {bound: _with_plain_numbers(bound) for bound in bounds}
        return [self.offered.get(text, text) for text in self._using]

    def _reach(self, goal: ProofGoal) -> None:
        self.goals.append(goal)
        self._finder.weight_zero(self._claim, self._finder.weighted_grammar(*goal))

    def _find_for_identity(self) -> None:
        equation, *on = split(self._body, " on ")
        first, *others = (self._names.terms(side) for side in split(equation, " = "))
        chain = max((term.maps for side in (first, *others) for term in side), key=len)
        family = self._names.family(on[0]) if on else self._source(chain[-1])
        family = family.unrestricted().where(*self._hypotheses(family.conditions, self._bounds))

        # The object and each image, with the number of maps by rules that lead to its path.
        stages = [(family, 0)]
        maps: list[Map] = []
        for name in reversed(chain):
            given, _ = stages[-1]
            if given.code:
                stages.append((given.coding_paths(), 0))
            else:
                maps += self._finder.applicable([name], given)
                stages.append((self._names.map(name, given).target, len(maps)))

        for other in others:
            sums: list[Sum] = [{} for _ in range(1 + len(maps))]
            for sign, side in ((1, first), (-1, other)):
                for coefficient, around, atom in side:
                    # Across a map, n and k remain those of the first object.
                    stage, path = stages[0] if atom in ("n", "k") else stages[-1 - len(around)]
                    counts = self._names.atom_counts(atom, stage)
                    sums[path] = combine((1, sums[path]), (sign * coefficient, counts))
            self._reach(ProofGoal(family, maps, sums))

    def _source(self, map_name: str) -> Family:
        for family_name, code in CODES.items():
            if map_name == code and not self._names.lines("map", code):
                return faro_family(family_name)
        return self._names.map(map_name, None).source

    def _find_for_correspondence(self, claim: re.Match[str]) -> None:
        finder = self._finder
        source, target = self._sized(claim["source"]), self._sized(claim["target"])
        maps = finder.applicable(re.findall(r"\w+", claim["maps"] or ""), source.family)

        # A path of size an + b has an image of size cn + d.
        sums: list[Sum] = [{} for _ in range(1 + len(maps))]
        for path, sized, times in ((0, source, -target.slope), (-1, target, source.slope)):
            shift_less_size = self._names.counts(f"-n{sized.shift}", sized.family)
            sums[path] = combine((1, sums[path]), (times, shift_less_size))
        self._reach(ProofGoal(source.family, maps, sums))

        has_sizes = any(sized.slope != 1 or sized.shift for sized in (source, target))
        conditions = self._hypotheses([], [] if has_sizes else self._bounds)
        first, last = source.restricted(conditions), target.restricted(conditions)
        if not maps:
            finder.contained(first, last)
            finder.contained(last, first)
        onto = claim["link"] != "into"
        families = [first, *(map_.target for map_ in maps[:-1]), last]
        for map_, before, after in zip(maps, families, families[1:], strict=False):
            inverse = finder.inverse(map_, onto)
            finder.images_in(before, map_, after)
            if onto:
                finder.contained(after, map_.target)
                finder.images_in(after, inverse, before)

    def _sized(self, text: str) -> _SizedFamily:
        match = _SIZED.fullmatch(text)
        assert match
        self._finder.expect(" size " not in match["family"], f"the size of {text} is not an + b")
        shift = _with_plain_numbers(match["shift"] or "")
        return _SizedFamily(self._names.family(match["family"]), int(match["slope"] or 1), shift)


def _with_plain_numbers(formula: str) -> str:
    """A formula as a statistic, in which 11 could be a pattern but 11*1 is a number."""
    return re.sub(r"\b\d\d+\b(?!\*)", r"\g<0>*1", formula)
