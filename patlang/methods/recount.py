"""An identity on one object, counted directly: no grammar, no batch and no product automaton.

A counterexample that an engine finds is believed only when it has been counted again here.
"""

from __future__ import annotations

from patlang.methods.claim import Identity
from patlang.objects.families.kind import Size
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.statistic import LinearStatistic


def objects_by_stage(identity: Identity, source: Object, size: Size) -> list[Object]:
    """The object, its image, the image of that, and so on."""
    objects = [source]
    for map_ in identity.maps:
        objects.append(map_.apply(objects[-1], identity.family.alphabet(*size)))
    return objects


def statistic_value(
    identity: Identity, statistic: LinearStatistic, objects: list[Object], size: Size
) -> int:
    """The value of a side of the identity, or of a part of one, on the `objects_by_stage`."""
    k = identity.family.alphabet(*size)
    stages = zip(identity.families, objects, identity.terms_by_stage(statistic), strict=True)
    total = 0
    for family, object_, terms in stages:
        for coefficient, term in terms:
            total += coefficient * family.plan(((1, term),)).value_on(object_, size.n, k)
    return total


def sides_differ(identity: Identity, source: Object, size: Size) -> bool:
    """Whether the object is a counterexample to the identity."""
    objects = objects_by_stage(identity, source, size)
    return len({statistic_value(identity, side, objects, size) for side in identity.sides}) > 1
