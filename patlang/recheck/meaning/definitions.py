"""The names of one proof."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..rejection import RejectedError, require, spend
from ..syntax.families import Clause, FamilyExpression, KDyckCall, PathsCall
from ..syntax.patterns import Step
from ..syntax.statements import (
    Definition,
    FamilyDefinition,
    LetDefinition,
    MapDefinition,
    RuleLine,
    RuleVariable,
)
from ..syntax.statistics import ZERO, Comparison, Statistic
from . import catalan, faro
from .families import Family, k_dyck_paths, lattice_paths
from .maps import Map, Rule, Side, Variable


class Definitions:
    """Looks up names, and remembers which definitions were used and what was taken on trust."""

    def __init__(self, definitions: Sequence[Definition]) -> None:
        self.unused = set(definitions)
        self.assumptions: set[str] = set()
        self._lets: dict[str, LetDefinition] = {}
        self._families: dict[str, FamilyDefinition] = {}
        # One name may have a map on each of several families.
        self._map_definitions: dict[str, list[MapDefinition]] = {}
        self._maps: dict[MapDefinition, Map] = {}
        for definition in definitions:
            if isinstance(definition, LetDefinition):
                self._lets[definition.name] = definition
            elif isinstance(definition, FamilyDefinition):
                self._families[definition.name] = definition
            else:
                self._map_definitions.setdefault(definition.name, []).append(definition)
        maps = sum(map(len, self._map_definitions.values()))
        distinct = len(self._lets) + len(self._families) + maps
        require(distinct == len(definitions), "a name is defined twice")

    def statistic(self, name: str) -> Statistic | None:
        """The body of the `let` of this name, if there is one."""
        if name not in self._lets:
            return None
        self.unused.discard(self._lets[name])
        return self._lets[name].body

    def family(self, expression: FamilyExpression) -> Family:
        spend(10)
        family = self._base(expression.base)
        for clause in expression.clauses:
            family = family.where(*_conditions(clause))
        return replace(family, name=str(expression))

    def _base(self, base: str | PathsCall | KDyckCall) -> Family:
        if isinstance(base, PathsCall):
            return lattice_paths(base)
        if isinstance(base, KDyckCall):
            return k_dyck_paths(base)
        if base in self._families:
            self.unused.discard(self._families[base])
            return self.family(self._families[base].body)
        if base == catalan.NAME:
            self.assumptions.add(catalan.ASSUMPTION)
            return catalan.catalan_family()
        for code, source in faro.SOURCES.items():
            if base == source:
                return self.faro_family(code)
        raise RejectedError(f"the family {base} is not defined")

    def faro_family(self, code: str) -> Family:
        self.assumptions.add(faro.bijection_assumption(code))
        return faro.faro_family(code)

    def defines_map(self, name: str) -> bool:
        return name in self._map_definitions

    def map(self, name: str, given: Family | None) -> Map:
        """The map of this name. If there are several, the one for the steps that it is `given`."""
        spend(100)
        candidates = self._map_definitions.get(name, [])
        if len(candidates) > 1 and given is not None:
            candidates = [
                definition
                for definition in candidates
                if self.family(definition.source).rises == given.rises
            ]
        if len(candidates) != 1:
            raise RejectedError(f"{name} needs one definition by rules")
        return self._maps.get(candidates[0]) or self._new_map(candidates[0])

    def _new_map(self, definition: MapDefinition) -> Map:
        self.unused.discard(definition)
        map_ = Map(definition.name, self.family(definition.source), self.family(definition.target))
        is_on_paths = not map_.source.code and not map_.target.code
        require(is_on_paths, f"{map_.name} has rules, which work only on paths")
        # It is known before its rules are read, since they may call it.
        self._maps[definition] = map_
        match definition.rules:
            case [RuleLine([RuleVariable(whole, ())], [RuleVariable(argument, maps)], ())] if (
                argument == whole and len(maps) > 1
            ):
                map_.composes = maps
            case lines:
                map_.rules = [self._rule(line, map_) for line in lines]
        return map_

    def _rule(self, line: RuleLine, caller: Map) -> Rule:
        on_left = [symbol for symbol in line.left if isinstance(symbol, RuleVariable)]
        on_right = [symbol for symbol in line.right if isinstance(symbol, RuleVariable)]
        is_nested = any(len(symbol.maps) > 1 for symbol in on_right)
        calls_on_left = any(symbol.maps for symbol in on_left)
        require(not is_nested and not calls_on_left, f"a call is out of place in {line}")
        letters = {symbol.letter for symbol in on_left}
        require(set(line.nonempty) <= letters, f"a guard speaks of no variable of {line}")

        def variable(symbol: RuleVariable) -> Variable:
            return Variable(symbol.letter, nonempty=symbol.letter in line.nonempty)

        def side(symbols: Sequence[Step | RuleVariable]) -> Side:
            return tuple(
                symbol.name if isinstance(symbol, Step) else variable(symbol) for symbol in symbols
            )

        calls = {}
        for symbol in on_right:
            for name in symbol.maps:
                callee = caller if name == caller.name else self.map(name, caller.source)
                calls[variable(symbol)] = callee
        return Rule(side(line.left), side(line.right), calls)


def _conditions(clause: Clause) -> Iterator[Comparison]:
    """`avoiding s` says that s = 0, and `where s` that s != 0."""
    for restriction in clause.restrictions:
        if isinstance(restriction, Comparison):
            yield restriction
        else:
            yield Comparison(restriction, "=" if clause.keyword == "avoiding" else "!=", ZERO)
