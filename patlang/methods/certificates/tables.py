"""The tables of each lemma, in the order that docs/internals/certificates.md gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from patlang.methods.certificates.counters import (
    CounterTable,
    condition_table,
    rule_match_table,
    sum_table,
)
from patlang.methods.certificates.cuts import IMAGE, PATH, Grammar, PathGrammar, slots
from patlang.methods.certificates.layers import find_layer, find_values
from patlang.methods.certificates.readers import GrammarReader, Guard, PathReader
from patlang.methods.certificates.statement import (
    RELATION,
    Definitions,
    Family,
    Map,
    Rule,
    Sum,
    combine,
    split_keeping,
)
from patlang.support.errors import GiveUpError, NotApplicableError
from patlang.support.graphs import explore
from patlang.support.limits import Limits


class TableFinder:
    """Appends to `tables` those of each lemma that it is asked for. Use it inside `metered`."""

    def __init__(self, names: Definitions, limits: Limits) -> None:
        self.names = names
        self.limits = limits
        self.tables: list[dict[str, Any]] = []
        # The conditions for which no guard was found.
        self.untestable: set[str] = set()
        self._defined: set[Map] = set()

    def expect(self, condition: bool, otherwise: str) -> None:
        """Gives up as soon as it is plain that the checker would reject the proof."""
        if not condition:
            raise NotApplicableError(otherwise)

    def guard(self, condition: str, family: Family) -> Guard:
        """The guard of a comparison on the family's objects."""
        (_, left), (relation, right) = split_keeping(condition, RELATION)
        try:
            sides = self.names.counts(left, family), self.names.counts(right, family)
            difference = combine((1, sides[0]), (-1, sides[1]))
            return Guard(condition_table(difference, family.steps, self.limits), relation)
        except GiveUpError:
            self.untestable.add(condition)
            raise

    def _read(self, grammar: Grammar, side: int, family: Family, counter: CounterTable) -> Grammar:
        """A layer for a counter. Paths outside the family are dropped, and no image may be."""
        on_paths = list(family.path_conditions)
        if family.floor is not None and (side == IMAGE or family.floor != 0):
            on_paths.insert(0, f".@(<{family.floor}) = 0")
        guards = [self.guard(condition, family.coding_paths()) for condition in on_paths]
        guards += [self.guard(condition, family) for condition in family.conditions]
        self.tables += [*(guard.table.to_json() for guard in guards), counter.to_json()]
        reader = PathReader(family.rises, counter, guards)
        refined = self._refine(grammar, side, reader)
        self.expect(side == PATH or not reader.has_dropped, "a path is not in the family")
        return refined

    def _read_sum(self, grammar: Grammar, side: int, family: Family, counts: Sum) -> Grammar:
        return self._read(grammar, side, family, sum_table(counts, family.steps, self.limits))

    def _refine(self, grammar: Grammar, side: int, reader: PathReader | GrammarReader) -> Grammar:
        layer = find_layer(grammar, side, reader)
        self.tables.append(layer.to_json())
        return layer.refined_grammar()

    def weight_zero(self, lemma: str, grammar: Grammar) -> None:
        """The values which show that every derivation weighs 0."""
        whole, *values = find_values(grammar)
        self.expect(whole == 0, f"some weight is not 0 in the proof of: {lemma}")
        self.tables.append({"shows": lemma, "values": values})

    def weighted_grammar(self, family: Family, maps: Sequence[Map], sums: Sequence[Sum]) -> Grammar:
        """A path weighs the first sum on itself, plus the next on its first image, and so on."""
        cuts = PathGrammar(family, maps[0] if maps else None).cuts
        grammar = self._read_sum(cuts, PATH, family, sums[0])
        if not maps:
            return grammar
        target = maps[0].target
        if len(maps) == 1:
            return self._read_sum(grammar, IMAGE, Family(target.name, target.rises), sums[1])
        further = self.weighted_grammar(target, maps[1:], sums[1:])
        return self._refine(grammar, IMAGE, GrammarReader(target.rises, further))

    def counting_grammar(self, family: Family, sums: Sequence[Sum]) -> Grammar:
        """A grammar with one derivation for each path, which has a weight for each of the sums."""
        grammar = self._read_sum(PathGrammar(family, each_once=True).cuts, PATH, family, sums[0])
        for counts in sums[1:]:
            grammar = self._read_sum(grammar, PATH, Family(family.name, family.rises), counts)
        return grammar

    def contained(self, family: Family, other: Family) -> None:
        """That each path of `family` is in `other`."""
        is_restriction = set(other.conditions) <= set(family.conditions)
        if not (is_restriction and family.unrestricted() == other.unrestricted()):
            self.expect(family.rises == other.rises, f"{other.name} has other steps")
            self.images_in(family, None, other)

    def images_in(self, family: Family, map_: Map | None, other: Family) -> None:
        """That the image of each path of `family`, or the path itself, is in `other`."""
        grammar = self._read_sum(PathGrammar(family, map_).cuts, PATH, family, {})
        height_above_end = {} if other.end is None else other.rises | {"1": -other.end}
        grammar = self._read_sum(grammar, IMAGE, other, height_above_end)
        subject = map_.name if map_ else "each path"
        self.weight_zero(f"{subject}, on {family.name}, is in {other.name}", grammar)

    def applicable(self, names: Sequence[str], given: Family) -> list[Map]:
        """That the maps, named from the outside in, apply in turn. It returns those by rules."""
        maps: list[Map] = []
        for name in reversed(names):
            map_ = self.names.map(name, given)
            self.contained(given, map_.source)
            if map_.composes:
                maps += self.applicable(map_.composes, map_.source)
                self.contained(maps[-1].target, map_.target)
            else:
                self._well_defined(map_)
                maps.append(map_)
            given = map_.target
        return maps

    def _well_defined(self, map_: Map) -> None:
        for caller in self._reachable(map_):
            if caller in self._defined:
                continue
            self._defined.add(caller)
            source = caller.source
            matches = rule_match_table(caller, self.limits)
            grammar = self._read(PathGrammar(source).cuts, PATH, source, matches)
            self.weight_zero(f"the rules of {caller.name} match each path in one way", grammar)
            for rule in caller.rules:
                used = [symbol for symbol in rule.right if symbol.islower()]
                self.expect(len(set(used)) == len(used), "a variable is used twice")
                for variable, callee in rule.calls.items():
                    self._variable_in(caller, rule._replace(calls={}), variable, callee.source)
            self.images_in(source, caller, caller.target)

    def _reachable(self, map_: Map) -> list[Map]:
        def callees(caller: Map) -> list[Map]:
            self.expect(not caller.composes, f"a rule calls {caller.name}, which is a composition")
            return [callee for rule in caller.rules for callee in rule.calls.values()]

        return [reached for reached, _ in explore(map_, callees)]

    def _variable_in(self, map_: Map, rule: Rule, variable: str, family: Family) -> None:
        name = f"{variable} in {' '.join(rule.left)}"
        if variable in rule.calls:
            name = f"the image of {name}"
        projection = Map(name, map_.source, family, [rule._replace(right=[variable])])
        self.images_in(map_.source, projection, family)

    def inverse(self, map_: Map, on_both_sides: bool) -> Map:
        """That the rules read backwards undo the map. It returns the backward map."""
        backwards = {
            forward: Map(f"{forward.name} backwards", forward.target, forward.source)
            for forward in self._reachable(map_)
        }
        for forward, backward in backwards.items():
            for left, right, calls in forward.rules:
                inverses = {variable: backwards[callee] for variable, callee in calls.items()}
                backward.rules.append(Rule(right, left, inverses))
        try:
            self._well_defined(backwards[map_])
            for direction in [*backwards, *backwards.values()] if on_both_sides else backwards:
                self._images_match_right_sides(direction)
        except NotApplicableError:
            cause = f"the rules of {map_.name} were not shown to read backwards"
            raise NotApplicableError(f"{cause}, as a map from all of {map_.target.name}") from None
        return backwards[map_]

    def _images_match_right_sides(self, map_: Map) -> None:
        for rule in map_.rules:
            for variable, slot in slots(rule.right, map_.target).items():
                conditions = [".@(>0) = 0"] if slot.side < 0 else []
                if variable.endswith("+"):
                    conditions.append("length > 0")
                shape = Family(
                    "its shape",
                    map_.target.rises,
                    floor=0 if slot.side > 0 else None,
                    end=None if slot.is_open else 0,
                    path_conditions=tuple(conditions),
                )
                self._variable_in(map_, rule, variable, shape)
