"""From a claim to the lemmas that it needs. Each says that all derivations of a grammar weigh 0."""

import re
from collections.abc import Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from patlang.methods.certificates.budget import WORK, budget, require, spend
from patlang.methods.certificates.declarations import Definitions, Family, Map, Sum, parse, split
from patlang.methods.certificates.induction import (
    Grammar,
    GrammarReader,
    Guard,
    PathReader,
    grammar,
    refined,
)
from patlang.methods.certificates.machines import matches, statistic, tabulated, variables


class Proof:
    """The claim needs only the conditions that it is `using`. The `tables` are taken in order."""

    def __init__(self, claim: str, definitions: Any, using: Any, tables: Any) -> None:
        budget.left = WORK
        self.claim, self.using, self.tables = claim, using, iter(tables)
        self.names, self.defined = Definitions(definitions), set[Map]()

    def table(self, kind: str, *about: Any) -> Any:
        own: Any = next(self.tables, {})
        require(kind in own, f"a table of {kind} is missing")
        return own

    def confirm(self) -> None:
        """Returns only if the claim holds at every size."""
        body, *rest = split(self.claim, " for ")
        require(len(rest) <= 2, "a claim has one range")
        bounds = split(rest[1], ", ")[::2] if rest else []
        between = body.startswith(("bijection ", "injection ", "equal "))
        (self._correspondence if between else self._identity)(body, bounds)
        require(next(self.tables, self) is self, "a table is left over")

    def needed(self, given: Sequence[str]) -> tuple[str, ...]:
        """Each condition in use is given, or is a lesser bound below on n. Others are not read."""
        words = re.sub(" mod | at |balanced", "", ";".join(given))
        require(not re.search(r"[a-z]\w [\w(]", words), "one of its conditions is no comparison")
        bounds = [own for text in given if (own := re.fullmatch(r"n (>?=|>) (\d+)", text))]
        least = max((int(own[2]) + (own[1] == ">") for own in bounds), default=0)
        for own in set(self.using) - set(given):
            require(int(parse(r"n >= (\d)", own, "a range")[0]) <= least, f"{own} is not given")
        rest = "".join(f", if {own}" for own in self.using if own not in given)
        self.spare = [f"even without {own}{rest}" for own in given if own not in self.using]
        return tuple(self.using)

    def _identity(self, body: str, bounds: list[str]) -> None:
        equation, *on = split(body, " on ")
        sides = [self.names.terms(side) for side in split(equation, " = ")[::2]]
        chain = max((maps for side in sides for _, maps, _ in side), key=len, default=())
        require(len(sides) > 1 and len(on) <= 2 and (on or chain), "it is no identity on a family")
        if not on and ("map", chain[-1]) not in self.names.entries:
            on = ["on", {"f": "faro_words", "g": "faro_permutations"}[chain[-1]]]
        family = self.names.family(on[1]) if on else self.names.map(chain[-1], None).source
        family = replace(family, conditions=self.needed([*family.conditions, *bounds]))
        # The object and each image, with the number of maps by rules that lead to it.
        stages, maps = [(family, 0)], list[Map]()
        for name in reversed(chain):
            if (given := stages[-1][0]).code:
                require(name == given.code and not self.names.find("map", name), f"what is {name}?")
                stages.append((given.paths(), 0))
            else:
                maps += self._applied([name], given)
                stages.append((self.names.map(name, given).target, len(maps)))
        for other in sides[1:]:
            sums: list[Sum] = [{} for _ in range(len(maps) + 1)]
            for c, around, atom in sides[0] + [(-c, around, atom) for c, around, atom in other]:
                require(around == chain[: len(around)], "its terms go through different maps")
                # Across a map, n and k remain those of the first object.
                own, at = stages[0 if atom in ("n", "k") else -1 - len(around)]
                self.names.add(sums[at], c, atom, own)
            self.zero(self.claim, self.weighed(family, maps, sums))

    def _correspondence(self, body: str, bounds: list[str]) -> None:
        form = r"(?:(bijection|injection) ([\w()]+) from|equal) (.+?) (onto|into|and) (.+)"
        kind, names, source, link, target = parse(form, body, "a claim")
        require(f"{kind} {link}" in ("bijection onto", "injection into", " and"), "it is no claim")
        sized = r"(.+?)(?: size (?:([1-9]\d*)\*)?n( [-+] \d+)?)?"
        (one, a, b), (other, c, d) = (parse(sized, text, "a size") for text in (source, target))
        first, last = self.names.family(one), self.names.family(other)
        require(first.code == last.code and not (kind and first.code), "the objects are words")
        maps = self._applied(names.rstrip(")").split("(") if kind else [], first)
        # A path of size an + b has an image of size cn + d. Those with n < 0 are not spoken of.
        sums: list[Sum] = [{} for _ in range(len(maps) + 1)]
        self.names.add(sums[0], -int(c or 1), f"-n{b}", first)
        self.names.add(sums[-1], int(a or 1), f"-n{d}", last)
        self.zero(self.claim, self.weighed(first, maps, sums))
        used = self.needed([] if a + b + c + d else bounds)
        first = first.where(*used, *[f"n >= 0{b}"] * bool(b))
        last = last.where(*used, *[f"n >= 0{d}"] * bool(d))
        # Each map takes one of these families into the next, and its inverse takes it back.
        families = [first, *(map_.target for map_ in maps[:-1]), last]
        for i, map_ in enumerate(maps or [None]):
            back = map_ and self._inverse(map_, onto=link != "into")
            self._inside(families[i], families[i + 1], map_)
            if link != "into":
                self._inside(families[i + 1], map_.target if map_ else last)
                self._inside(families[i + 1], families[i], back)

    def _applied(self, names: Sequence[str], given: Family) -> list[Map]:
        """The maps by rules that take the `given` paths in turn. `names` has the last one first."""
        maps = []
        for name in reversed(names):
            map_ = self.names.map(name, given)
            self._inside(given, map_.source)
            maps += self._applied(map_.composes, map_.source) or [self._defined(map_)]
            self._inside(maps[-1].target, given := map_.target)
        return maps

    def _defined(self, map_: Map) -> Map:
        """Shows that the rules of a map, and of all that it calls, give each path one image."""
        stepless = TopologicalSorter[Map]()
        for own in _reached(map_):
            # A rule with a step on its left calls maps on shorter paths. The others must not loop.
            for left, _, calls in own.rules:
                stepless.add(own, *(() if any(map(str.isupper, left)) else calls.values()))
            if own not in self.defined:
                self.defined.add(own)
                paths = self._read(grammar(own.source, None, {}), 0, own.source, matches(own))
                self.zero(f"the rules of {own.name} match each path in one way", paths)
                for left, right, calls in own.rules:
                    used = [x for x in right if x.islower()]
                    require(len(set(used) & set(left)) == len(used), "a variable is used twice")
                    for x, callee in calls.items():
                        self._part(own, left, x, {}, callee.source)
                self._inside(own.source, own.target, own)
        try:
            stepless.prepare()
        except CycleError:
            require(False, f"the rules of {map_.name} without steps call each other in a loop")
        return map_

    def _inverse(self, map_: Map, onto: bool) -> Map:
        """The rules read backwards. By induction they undo a map if they too define one, and if
        each part of an image has the shape of the variable that then stands for it."""
        back = {x: Map(f"{x.name} backwards", x.target, x.source, []) for x in _reached(map_)}
        for own in back:
            for left, right, calls in own.rules:
                back[own].rules.append((right, left, {x: back[m] for x, m in calls.items()}))
        self._defined(back[map_])
        for one, other in [*back.items(), *((b, a) for a, b in back.items() if onto)]:
            for left, right, calls in one.rules:
                for x, (_, side, is_open) in variables(right, other.source).items():
                    ends = 0 if side > 0 else None, None if is_open else 0
                    fixed = (".@(>0) = 0",) * (side < 0) + ("length > 0",) * ("+" in x)
                    shape = Family("its shape", other.source.rises, *ends, fixed=fixed)
                    self._part(one, left, x, calls, shape)
        return back[map_]

    def _part(self, map_: Map, left: list[str], x: str, calls: dict[str, Map], to: Family) -> None:
        name = f"{'the image of ' * (x in calls)}{x} in {' '.join(left)}"
        self._inside(map_.source, to, Map(name, map_.source, to, [(left, [x], calls)]))

    def _inside(self, family: Family, other: Family, map_: Map | None = None) -> None:
        """Each path of `family`, or its image, is in `other`."""
        alike = replace(family, conditions=other.conditions) == other
        if map_ or not (alike and set(other.conditions) <= set(family.conditions)):
            require(map_ or family.rises == other.rises, f"{other.name} has other steps")
            paths = self._read(grammar(family, map_, {}), 0, family, {})
            rise = {} if other.end is None else other.rises | {"1": -other.end}
            lemma = f"{map_.name if map_ else 'each path'}, on {family.name}, is in {other.name}"
            self.zero(lemma, self._read(paths, 1, other, rise, must=True))

    def weighed(self, family: Family, maps: list[Map], sums: list[Sum]) -> Grammar:
        """A path weighs the first sum on itself, plus the next on its first image, and so on."""
        paths = self._read(grammar(family, maps[0] if maps else None, {}), 0, family, sums[0])
        if not maps:
            return paths
        rises = maps[0].target.rises
        if len(maps) == 1:
            return self._read(paths, 1, Family("", rises), sums[1])
        reader = GrammarReader(rises, self.weighed(maps[0].target, maps[1:], sums[1:]))
        return refined(paths, 1, reader, self.table("cases", paths, 1, reader))

    def _read(self, old: Grammar, side: int, of: Family, what: Any, must: bool = False) -> Grammar:
        """Adds a sum or a machine on one side, which is kept to a family, or `must` be in it."""
        floor = [f".@(<{of.floor}) = 0"] * (of.floor is not None and (must or of.floor < 0))
        guards = [self.guard(own, of.paths()) for own in (*floor, *of.fixed)]
        guards += [self.guard(own, of) for own in of.conditions]
        machine = statistic(what, "".join(of.rises)) if isinstance(what, dict) else what
        counter = tabulated(machine, self.table("moves", machine))
        reader = PathReader(of.rises, counter, guards, must)
        return refined(old, side, reader, self.table("cases", old, side, reader))

    def guard(self, condition: str, family: Family) -> Guard:
        left, relation, right = split(condition, " [<>!]?= | [<>] ")
        total = self.names.add(self.names.add({}, 1, left, family), -1, right, family)
        machine = statistic(total, "".join(family.rises), compared=True)
        table = self.table("moves", machine, condition)
        signs = {1 if weight > 0 else -1 for row in table["moves"] for _, weight in row if weight}
        require(len(signs) < 2, f"the count in {condition} can both rise and fall")
        sign = min(signs, default=1)
        return tabulated(machine, table), sign, 1 - min(sign * x for x in table["finals"]), relation

    def zero(self, lemma: str, paths: Grammar) -> None:
        """By induction each case weighs its value, unless that is None. So all paths weigh 0."""
        table = self.table("values", lemma, paths)
        require(table["shows"] == lemma, f"what follows is no proof of: {lemma}")
        values = [0, *table["values"]]
        for case, (value, cuts) in enumerate(zip(values, paths, strict=True)):
            for cut in cuts if value is not None else ():
                parts = [values[part] for part in cut.parts]
                total = None if None in parts else cut.weight + sum(parts)
                require(total == value, f"case {case} has a weight other than {value}")


def _reached(map_: Map) -> list[Map]:
    """The map, and all that it calls."""
    maps = [map_]
    for own in maps:
        spend(len(maps))
        require(not own.composes, f"a rule calls {own.name}, which is a composition")
        maps += {m: None for _, _, calls in own.rules for m in calls.values() if m not in maps}
    return maps
