"""Grammars for several maps that are applied in turn."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.finite import FiniteReader
from patlang.methods.grammars.grammar import IMAGE, Grammar
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.pushdown import PushdownReader
from patlang.methods.grammars.synchronous import map_grammar
from patlang.methods.proofs.well_defined import certify
from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.patterns.counter import Counter, per_step
from patlang.objects.patterns.product import Machine, Product
from patlang.objects.statistics.statistic import Terms
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


def links(
    maps: Sequence[Map], stages: Sequence[Terms] = (), outer: tuple[Map, ...] = ()
) -> list[tuple[Map, Terms]]:
    """Each map with the terms read on its images. A mere composition is taken apart.

    Raises `NotApplicableError` unless the grammar of each can be trusted.
    """
    found: list[tuple[Map, Terms]] = []
    for map_, terms in zip(maps, stages or [()] * len(maps), strict=True):
        if map_ not in outer and (parts := map_.parts):
            found += links(parts, [()] * (len(parts) - 1) + [terms], (*outer, map_))
        elif doubt := certify(map_):
            raise NotApplicableError(doubt)
        else:
            found.append((map_, terms))
    return found


def pairs(map_: Map, family: Family) -> Grammar:
    """A derivation for each path of `family`, with its image, its size and the value 0."""
    view = coded(family)
    return family_grammar(view, [view.counter(())], map_grammar(map_))


def valuing(counter: Counter, limits: Limits) -> Machine:
    """A machine that adds to the value, and not to n or k."""
    steps = counter.alphabet.steps
    zero = per_step(steps, [0] * len(steps))
    return Product([zero, zero, counter], None, limits)


def idle(map_: Map) -> tuple[Map, Machine]:
    """A link of a chain on whose images nothing is read."""
    return map_, valuing(coded(map_.target).counter(()), map_.target.limits)


def through(grammar: Grammar, chain: Sequence[tuple[Map, Machine]]) -> Grammar:
    """A grammar whose images are the first map's, with the values on all the images added."""
    (map_, machine), *later = chain
    grammar = intersect(grammar, IMAGE, FiniteReader(machine), map_.target.limits)
    if not later:
        return grammar
    return _followed(
        grammar, map_.target, through(_sizeless(pairs(later[0][0], map_.target)), later)
    )


def weighed_at_the_end(
    family: Family, maps: Sequence[Map], weigh: Callable[[Grammar], Grammar]
) -> Grammar:
    """The paths of `family`, with the values that `weigh` gives to the grammar of their images."""
    view = coded(family)
    first = _sizeless(pairs(maps[0], family) if maps else family_grammar(view, [view.counter(())]))
    if len(maps) < 2:
        return weigh(first)
    return _followed(first, maps[0].target, weighed_at_the_end(maps[0].target, maps[1:], weigh))


def _sizeless(grammar: Grammar) -> Grammar:
    return grammar.reweighted(lambda rule: (0, 0, 0))


def _followed(grammar: Grammar, middle: Family, inner: Grammar) -> Grammar:
    """With the value that `inner` gives to each image, which is a path of `middle`."""
    reader = PushdownReader(inner, coded(middle).paths.steps, middle.limits)
    return intersect(grammar, IMAGE, reader, middle.limits)
