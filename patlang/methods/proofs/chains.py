"""Grammars for several maps that are applied in turn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from patlang.methods.grammars.counter_reader import CounterReader
from patlang.methods.grammars.grammar import IMAGE, Grammar
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.of_maps import map_grammar
from patlang.methods.grammars.pushdown import PushdownReader
from patlang.methods.proofs.well_defined import why_ill_defined
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.patterns.counter import Counter, step_weight_counter
from patlang.objects.patterns.product import CounterProduct, WeightedAutomaton
from patlang.objects.statistics.statistic import Terms
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


class ChainLink(NamedTuple):
    """One map of a chain, and the machine that reads its images."""

    map: Map
    machine: WeightedAutomaton


def trusted_maps_with_terms(
    maps: Sequence[Map], stages: Sequence[Terms] = (), enclosing: tuple[Map, ...] = ()
) -> list[tuple[Map, Terms]]:
    """Each map with the terms that are read on its images. A mere composition is taken apart.

    `stages` has the terms for each map, if there are any. `enclosing` has the compositions that
    are being taken apart, which may call themselves.

    Raises `NotApplicableError` unless the grammar of each map can be trusted.
    """
    if not stages:
        stages = [()] * len(maps)
    chain: list[tuple[Map, Terms]] = []
    for map_, terms in zip(maps, stages, strict=True):
        parts = [] if map_ in enclosing else map_.parts
        if parts:
            terms_on_last_part = [()] * (len(parts) - 1) + [terms]
            chain += trusted_maps_with_terms(parts, terms_on_last_part, (*enclosing, map_))
        elif doubt := why_ill_defined(map_):
            raise NotApplicableError(doubt)
        else:
            chain.append((map_, terms))
    return chain


def trusted_maps(maps: Sequence[Map]) -> list[Map]:
    """The maps, with compositions taken apart.

    Raises `NotApplicableError` unless the grammar of each can be trusted.
    """
    return [map_ for map_, _ in trusted_maps_with_terms(maps)]


def image_grammar(map_: Map, family: Family) -> Grammar:
    """A derivation for each path of `family`, with its image, its size and the value 0."""
    view = coded_family(family)
    return family_grammar(view, [view.counter(())], map_grammar(map_))


def value_machine(counter: Counter, limits: Limits) -> WeightedAutomaton:
    """A machine that adds what the counter counts to the value, and nothing to n or k."""
    steps = counter.alphabet.steps
    zero = step_weight_counter(steps, [0] * len(steps))
    return CounterProduct([zero, zero, counter], None, limits)


def silent_link(map_: Map) -> ChainLink:
    """A link of a chain on whose images nothing is counted."""
    return ChainLink(map_, value_machine(coded_family(map_.target).counter(()), map_.target.limits))


def weigh_along_chain(grammar: Grammar, chain: Sequence[ChainLink]) -> Grammar:
    """The grammar, with what each link's machine reads on that link's image added to the value.

    The images of `grammar` must be those under the first map of the chain.
    """
    first, *later = chain
    middle = first.map.target
    grammar = intersect(grammar, IMAGE, CounterReader(first.machine), middle.limits)
    if not later:
        return grammar
    later_values = weigh_along_chain(_without_weights(image_grammar(later[0].map, middle)), later)
    return _add_values_of_images(grammar, middle, later_values)


def weigh_last_images(
    family: Family, maps: Sequence[Map], weigh: Callable[[Grammar], Grammar]
) -> Grammar:
    """The paths of `family`, with the values that `weigh` gives to the grammar of their images.

    The images are those under all the maps in turn. With no map, each path is its own image.
    """
    if not maps:
        view = coded_family(family)
        return weigh(_without_weights(family_grammar(view, [view.counter(())])))
    first, *later = maps
    grammar = _without_weights(image_grammar(first, family))
    if not later:
        return weigh(grammar)
    later_values = weigh_last_images(first.target, later, weigh)
    return _add_values_of_images(grammar, first.target, later_values)


def _without_weights(grammar: Grammar) -> Grammar:
    return grammar.with_weights(lambda production: (0, 0, 0))


def _add_values_of_images(grammar: Grammar, middle: Family, valuation: Grammar) -> Grammar:
    """The grammar, with the value that `valuation` gives to each image, a path of `middle`."""
    reader = PushdownReader(valuation, coded_family(middle).paths.steps, middle.limits)
    return intersect(grammar, IMAGE, reader, middle.limits)
