"""The built-in map `identity`, which leaves each object of any family as it is."""

from __future__ import annotations

from dataclasses import dataclass

from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map, RewritingSystem
from patlang.objects.maps.replace_map import ReplaceMap, Replacement
from patlang.objects.reading.spellings import Object
from patlang.support.errors import NotApplicableError

NAME = "identity"


@dataclass(frozen=True, eq=False)
class IdentityMap(Map):
    """The identity on a family on which rules cannot work."""

    def image(self, argument: Object, k: int | None) -> Object:
        return argument

    def preimage(self, image: Object, k: int | None) -> tuple[Object, int | None]:
        return image, k

    def rewriting_system(self) -> RewritingSystem:
        raise NotApplicableError(f"rules cannot work on {self.source}")


def identity_map(family: Family) -> Map:
    """The identity on a family. On lattice paths it replaces each step by itself."""
    if lattice := family.base.lattice:
        same_steps = tuple(Replacement(step.name, step.name) for step in lattice.steps)
        return ReplaceMap(NAME, family, family, same_steps)
    return IdentityMap(NAME, family, family)
