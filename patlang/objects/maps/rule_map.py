"""Maps given by recursive rules."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from patlang.objects.families.paths import Paths
from patlang.objects.maps.interpreter import RuleInterpreter, shared_interpreter
from patlang.objects.maps.map import Map, RewritingSystem
from patlang.objects.maps.rules import Call, Rule, Variable, left_side
from patlang.objects.reading.spellings import Object
from patlang.support.errors import PatlangError


@dataclass(frozen=True, eq=False)
class RuleMap(Map):
    """A map that rewrites a path by the one rule that matches it."""

    # They are filled in once the map exists, since they may call it.
    rules: list[Rule] = field(default_factory=list, repr=False)

    @property
    def paths(self) -> Paths:
        """The lattice paths of which its source is a part."""
        assert self.source.base.lattice
        return self.source.base.lattice

    def rewriting_system(self) -> RewritingSystem:
        return RewritingSystem(self.paths, self.rules)

    @property
    def parts(self) -> list[Map]:
        """The maps that a sole rule `a -> m2(m1(a))` applies in turn, if their families fit."""
        if len(self.rules) != 1:
            return []
        (rule,) = self.rules
        if len(rule.left) != 1 or len(rule.right) != 1:
            return []
        if rule.guards or isinstance(rule.left[0], str):
            return []
        try:
            nest = _unnest(rule.right[0])
        except PatlangError:
            return []
        maps = nest.maps[::-1]
        supplied = [self.source, *(map_.target for map_ in maps)]
        accepted = [*(map_.source for map_ in maps), self.target]
        families_fit = all(
            part.is_restriction_of(whole) for part, whole in zip(supplied, accepted, strict=True)
        )
        if families_fit and isinstance(nest.core, Variable) and self not in maps:
            return maps
        return []

    def image(self, argument: Object, k: int | None) -> Object:
        return self._images_of([argument], k)[0]

    def audit(self, path: str) -> int:
        """Apply the map, and test its image and the argument of every call. Returns the work."""
        interpreter = RuleInterpreter(self, audit=True)
        image = interpreter.image(path)
        if defect := self.target.why_not_member(image, None):
            # This raises the error at its rule, unless the path is long.
            interpreter.image_rule_by_rule(path)
            raise self.outside_target_error(path, image, defect)
        return interpreter.work

    def inverse(self, inverses: dict[Map, Map]) -> Map:
        if self not in inverses:
            inverse = RuleMap(f"the inverse of {self.name}", self.target, self.source)
            inverses[self] = inverse
            for rule in self.rules:
                inverse.rules.append(_reverse_rule(rule, inverse, inverses))
        return inverses[self]

    def _images_of(self, arguments: list[Object], k: int | None) -> list[Object]:
        images = list(map(shared_interpreter(self).image, map(str, arguments)))
        step_names = "".join(step.name for step in self.target.steps or ())
        for path, image in zip(arguments, images, strict=True):
            if foreign := image.strip(step_names):
                raise self.outside_target_error(path, image, f"it has the step {foreign[0]}")
        return list(images)


class _NestedCalls(NamedTuple):
    """A part of a right side such as `g(f(a))`: what is inside, and the maps from outside in."""

    core: str | Variable
    maps: list[Map]


def _unnest(part: str | Variable | Call) -> _NestedCalls:
    """Take nested calls apart. Raises `PatlangError` if one has steps or several arguments."""
    maps = []
    while isinstance(part, Call):
        argument = part.argument
        if len(argument) != 1 or isinstance(argument[0], str):
            raise PatlangError(f"{part.map.name} is called on more than a variable")
        maps.append(part.map)
        part = argument[0]
    return _NestedCalls(part, maps)


def _reverse_rule(rule: Rule, inverse: RuleMap, inverses: dict[Map, Map]) -> Rule:
    """The rule read from right to left, as a rule of `inverse`.

    For example `U a D b -> U f(b) D a` becomes `U b D a -> U a D f'(b)`, where f' is the inverse
    of f. Raises `PatlangError` if the rule cannot be read so.
    """
    nests = [_unnest(part) for part in rule.right]
    variables = [nest.core for nest in nests if isinstance(nest.core, Variable)]
    if sorted(variables) != sorted(rule.variables):
        raise PatlangError("a rule drops or repeats a variable")
    if rule.guards:
        raise PatlangError("a rule has a guard")
    names = [nest.core if isinstance(nest.core, str) else nest.core.name for nest in nests]
    left = left_side(names, inverse.paths)
    # How to get each old variable back from the new one that stands for its image.
    recoveries: dict[str | Variable, str | Variable | Call] = {}
    for nest, symbol in zip(nests, left, strict=True):
        recovery: str | Variable | Call = symbol
        for map_ in nest.maps:
            recovery = Call(map_.inverse(inverses), (recovery,))
        recoveries[nest.core] = recovery
    right = tuple(recoveries.get(symbol, symbol) for symbol in rule.left)
    return Rule(left, right, rule.span)
