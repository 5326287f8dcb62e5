"""Maps given by recursive rules."""

from __future__ import annotations

from dataclasses import dataclass, field

from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map, Scheme
from patlang.objects.maps.rules import Call, Rule, Variable, left_side
from patlang.objects.maps.running import Runner, runner
from patlang.objects.reading.typed import Object
from patlang.support.errors import PatlangError


@dataclass(frozen=True, eq=False)
class RuleMap(Map):
    """`rules` is filled in once the map exists, since they may call it."""

    rules: list[Rule] = field(default_factory=list, repr=False)

    @property
    def paths(self) -> Paths:
        assert self.source.base.lattice
        return self.source.base.lattice

    def scheme(self) -> Scheme:
        return Scheme(self.paths, self.rules)

    @property
    def parts(self) -> list[Map]:
        """The maps that a sole rule `a -> m2(m1(a))` applies in turn, if their families fit."""
        if len(self.rules) != 1 or len(self.rules[0].left) != 1 or len(self.rules[0].right) != 1:
            return []
        if self.rules[0].guards or isinstance(self.rules[0].left[0], str):
            return []
        try:
            core, outermost_first = _peeled(self.rules[0].right[0])
        except PatlangError:
            return []
        maps = outermost_first[::-1]
        given = [self.source, *(map_.target for map_ in maps)]
        wanted = [*(map_.source for map_ in maps), self.target]
        fits = all(a.restricts(b) for a, b in zip(given, wanted, strict=True))
        return maps if fits and isinstance(core, Variable) and self not in maps else []

    def image(self, item: Object, k: int | None) -> Object:
        return self._images([item], k)[0]

    def audit(self, path: str) -> int:
        """The argument of every call is tested too."""
        image = (own := Runner(self, audit=True)).image(path)
        if defect := self.target.defect(image, None):
            own.rule_by_rule(path)  # This raises the error at its rule, unless the path is long.
            raise self.stray(path, image, defect)
        return own.work

    def inverse(self, made: dict[Map, Map]) -> Map:
        if self not in made:
            inverse = made[self] = RuleMap(f"the inverse of {self.name}", self.target, self.source)
            for rule in self.rules:
                peeled = [_peeled(item) for item in rule.right]
                names = [core if isinstance(core, str) else core.name for core, _ in peeled]
                cores = [core for core, _ in peeled if isinstance(core, Variable)]
                if sorted(cores) != sorted(rule.variables):
                    raise PatlangError("a rule drops or repeats a variable")
                if rule.guards:
                    raise PatlangError("a rule has a guard")
                left = left_side(names, inverse.paths)
                back: dict[str | Variable, str | Variable | Call] = {}
                for (core, maps), new in zip(peeled, left, strict=True):
                    back[core] = new
                    for outer in maps:
                        back[core] = Call(outer.inverse(made), (back[core],))
                inverse.rules.append(
                    Rule(left, tuple(back.get(x, x) for x in rule.left), rule.span)
                )
        return made[self]

    def _images(self, objects: list[Object], k: int | None) -> list[Object]:
        images = list(map(runner(self).image, map(str, objects)))
        names = "".join(step.name for step in self.target.steps or ())
        for path, image in zip(objects, images, strict=True):
            if foreign := image.strip(names):
                raise self.stray(path, image, f"it has the step {foreign[0]}")
        return list(images)


def _peeled(item: str | Variable | Call) -> tuple[str | Variable, list[Map]]:
    """What stands inside nested calls, and their maps from the outside in."""
    maps = []
    while isinstance(item, Call):
        argument = item.argument
        if len(argument) != 1 or isinstance(argument[0], str):
            raise PatlangError(f"{item.map.name} is called on more than a variable")
        maps.append(item.map)
        item = argument[0]
    return item, maps
