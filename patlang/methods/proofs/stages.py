"""An identity as a grammar: one derivation for each object, read on it and on its images."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from math import prod

from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.finite import FiniteReader
from patlang.methods.grammars.grammar import SOURCE, Grammar
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.multilinear import Factor, Monomial
from patlang.methods.grammars.shapes import path_grammar
from patlang.methods.grammars.synchronous import map_grammar
from patlang.methods.proofs.chains import idle, links, through, valuing
from patlang.objects.families.coding import Coded, coded
from patlang.objects.maps.map import Map
from patlang.objects.patterns.product import Machine
from patlang.objects.statistics.capabilities import occurrence_automaton
from patlang.objects.statistics.counting import finite_counter
from patlang.objects.statistics.statistic import ONE, K, N, Terms, collected
from patlang.support.errors import NotApplicableError

# n and k are the first object's at every stage.
_SHARED = (ONE, N, K)
# A machine and the stage that it reads. Its weights count; or else, its runs.
_Reading = tuple[int, Machine, bool]


def weighted(view: Coded, maps: Sequence[Map], stages: Sequence[Terms]) -> Grammar:
    """One derivation for each object, whose value is the sum of the terms of all the stages."""
    shared = [term for stage in stages for term in stage if term[1] in _SHARED]
    first, *later = (tuple(t for t in stage if t[1] not in _SHARED) for stage in stages)
    counters = [view.counter(collected([*first, *shared]))]
    if _encodes(view, maps):
        # The words are kept as their images, so these terms are read on the same path.
        counters.append(coded(maps[0].target).counter(later[0]))
        maps, later = maps[1:], later[1:]
    elif maps and view.family.of_words:
        raise NotApplicableError(f"{maps[0].name} is not the map that has a grammar on these words")
    counter = view.sum(counters)
    chain = [
        (map_, valuing(coded(map_.target).counter(terms), view.family.limits))
        for map_, terms in links(maps, later)
    ]
    if not chain:
        return family_grammar(view, [counter])
    return through(family_grammar(view, [counter], map_grammar(chain[0][0])), chain)


def split(
    view: Coded, maps: Sequence[Map], stages: Sequence[Terms]
) -> tuple[Grammar, list[Monomial]]:
    """The grammar weighted by the terms that have finite counters, and the others as monomials."""
    views = [view, *(coded(map_.target) for map_ in maps)]
    finite: list[Terms] = []
    found: list[tuple[int, list[_Reading]]] = []
    for stage, terms in enumerate(stages):
        counted, others = _parted(terms, views[stage])
        finite.append(counted)
        found += _monomials(others, stage, views)
    if not maps and any(machine.stacked for _, own in found for _, machine, _ in own):
        paths = path_grammar(view.paths, view.family.limits, stacked=True)
        grammar = family_grammar(view, [view.counter(finite[0])], paths)
    else:
        grammar = weighted(view, maps, finite)
    return grammar, [
        (
            c,
            [
                Factor(partial(_read, view, maps[:at], machine), weighs)
                for at, machine, weighs in own
            ],
        )
        for c, own in found
    ]


def _parted(terms: Terms, view: Coded) -> tuple[Terms, Terms]:
    """Those that have a finite counter, and the others."""
    finite = tuple(
        own for own in terms if own[1] in _SHARED or finite_counter(own[1], view.setting)
    )
    return finite, tuple(own for own in terms if own not in finite)


def _monomials(
    terms: Terms, stage: int, views: list[Coded]
) -> Iterator[tuple[int, list[_Reading]]]:
    """The statistic, with its products multiplied out."""
    finite, others = _parted(terms, views[stage])
    shared = tuple(own for own in finite if own[1] in _SHARED)
    for at, some in ((0, shared), (stage, tuple(own for own in finite if own not in shared))):
        if some:
            yield 1, [(at, valuing(views[at].counter(some), views[at].family.limits), True)]
    for coefficient, term in others:
        if not term.factors:
            guesser = occurrence_automaton(term, views[stage].setting)
            yield coefficient, [(stage, guesser, guesser.gauge.measures)]
            continue
        sums = [list(_monomials(own, stage, views)) for own in term.factors]
        views[0].family.limits.require(
            "repetition", prod(map(len, sums)), "the product is too long"
        )
        for choice in product(*sums):
            yield coefficient * prod(c for c, _ in choice), [x for _, own in choice for x in own]


def _read(view: Coded, maps: Sequence[Map], machine: Machine, grammar: Grammar) -> Grammar:
    """The intersection with a machine that reads the image under `maps`."""
    maps = maps[_encodes(view, maps) :]
    if not maps:
        return intersect(grammar, SOURCE, FiniteReader(machine), view.family.limits)
    *earlier, last = (map_ for map_, _ in links(maps))
    return through(grammar, [*map(idle, earlier), (last, machine)])


def _encodes(view: Coded, maps: Sequence[Map]) -> bool:
    return bool(maps) and maps[0].encodes(view)
