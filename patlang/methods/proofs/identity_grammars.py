"""An identity as a grammar: one derivation for each object, read on it and on its images.

The terms of an identity are sorted into stages. Those of stage 0 are read on the object, and those
of stage i on its image under the first i maps.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from math import prod
from typing import NamedTuple

from patlang.methods.grammars.counter_reader import CounterReader
from patlang.methods.grammars.grammar import SOURCE, Grammar
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.multilinear import MonomialFactor, StatisticMonomial
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.of_maps import map_grammar
from patlang.methods.grammars.of_paths import path_grammar
from patlang.methods.grammars.of_sums import add_to_value, intersect_blocks, with_paths_as_images
from patlang.methods.proofs.chains import (
    ChainLink,
    silent_link,
    trusted_maps,
    trusted_maps_with_terms,
    value_machine,
    weigh_along_chain,
)
from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.sum_grammar import SumCode
from patlang.objects.maps.map import Map
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.product import WeightedAutomaton
from patlang.objects.statistics.block_automata import BlockAutomaton, BlockCounter, Occurrences
from patlang.objects.statistics.capabilities import occurrence_automaton
from patlang.objects.statistics.evaluation import finite_counter
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.statistic import ONE, K, N, Terms, collect_like_terms
from patlang.objects.statistics.term import Term
from patlang.support.errors import GiveUpError, NotApplicableError

# These terms are those of the first object, at whatever stage they are written.
_SIZE_TERMS = (ONE, N, K)


class _StageReading(NamedTuple):
    """A factor of a product: the total weight of a machine's runs on a stage, or their number."""

    stage: int
    # On a class that is built by sums, the permutation itself is read by one of the last two.
    machine: WeightedAutomaton | Counter | BlockAutomaton
    sums_weights: bool


class _ProductOfReadings(NamedTuple):
    """A term of an identity that multiplies several readings, with its coefficient."""

    coefficient: int
    readings: list[_StageReading]


def identity_grammar(view: CodedFamily, maps: Sequence[Map], stages: Sequence[Terms]) -> Grammar:
    """One derivation for each object, whose value is the sum of the terms of all the stages."""
    size_terms = [term for terms in stages for term in _size_terms(terms)]
    on_object, *on_images = map(_without_size_terms, stages)
    counters = [view.counter(collect_like_terms([*on_object, *size_terms]))]
    require_encoding_first(view, maps)
    if _starts_with_encoding(view, maps):
        # The words are kept as their images, so these terms are read on the same path.
        encoding = maps[0]
        counters.append(coded_family(maps[0].target).counter(on_images[0]))
        maps = maps[1:]
        on_images = on_images[1:]
    counter = view.add_counters(counters)
    chain = [
        ChainLink(map_, value_machine(coded_family(map_.target).counter(terms), view.family.limits))
        for map_, terms in trusted_maps_with_terms(maps, on_images)
    ]
    if not chain:
        return family_grammar(view, [counter])
    if isinstance(view.code, SumCode):
        # Its grammar cannot be that of the next map, so the code is a link of the chain.
        paths = with_paths_as_images(family_grammar(view, [counter]))
        return weigh_along_chain(paths, [silent_link(encoding), *chain])
    return weigh_along_chain(family_grammar(view, [counter], map_grammar(chain[0].map)), chain)


def grammar_and_monomials(
    view: CodedFamily, maps: Sequence[Map], stages: Sequence[Terms]
) -> tuple[Grammar, list[StatisticMonomial]]:
    """The grammar weighted by the terms that have finite counters, and the others as monomials."""
    views = [view, *(coded_family(map_.target) for map_ in maps)]
    finite_stages: list[Terms] = []
    products: list[_ProductOfReadings] = []
    for stage, terms in enumerate(stages):
        finite, infinite = _partition_by_counter(terms, views[stage])
        finite_stages.append(finite)
        products += _multiply_out(infinite, stage, views)

    machines = (reading.machine for _, readings in products for reading in readings)
    if isinstance(view.code, SumCode):
        if len(maps) > 1:
            raise NotApplicableError(f"not every term has a counter that {maps[1].name} can follow")
        grammar = identity_grammar(view, maps, finite_stages)
    elif not maps and any(
        isinstance(machine, WeightedAutomaton) and machine.has_stack for machine in machines
    ):
        paths = path_grammar(view.paths, view.family.limits, stacked=True)
        grammar = family_grammar(view, [view.counter(finite_stages[0])], paths)
    else:
        grammar = identity_grammar(view, maps, finite_stages)

    def as_factor(reading: _StageReading) -> MonomialFactor:
        limits = view.family.limits
        if isinstance(reading.machine, Counter):
            read = partial(add_to_value, reading.machine, limits)
        elif isinstance(reading.machine, BlockAutomaton):
            read = partial(intersect_blocks, reading.machine, (0, 0, 1), limits)
        else:
            read = partial(_intersect_on_image, view, maps[: reading.stage], reading.machine)
        return MonomialFactor(read, reading.sums_weights)

    return grammar, [
        StatisticMonomial(coefficient, list(map(as_factor, readings)))
        for coefficient, readings in products
    ]


def _size_terms(terms: Terms) -> Terms:
    return tuple((coefficient, term) for coefficient, term in terms if term in _SIZE_TERMS)


def _without_size_terms(terms: Terms) -> Terms:
    return tuple((coefficient, term) for coefficient, term in terms if term not in _SIZE_TERMS)


def _partition_by_counter(terms: Terms, view: CodedFamily) -> tuple[Terms, Terms]:
    """The terms that have a finite counter, and those that have none."""
    finite = []
    infinite = []
    for coefficient, term in terms:
        if term in _SIZE_TERMS or finite_counter(term, view.setting) or _is_on_blocks(term, view):
            finite.append((coefficient, term))
        else:
            infinite.append((coefficient, term))
    return tuple(finite), tuple(infinite)


def _is_on_blocks(term: Term, view: CodedFamily) -> bool:
    """Whether a term has a counter on the blocks of a permutation, which has no stack."""
    if not isinstance(view.code, SumCode):
        return False
    try:
        return isinstance(term.counter(view.setting), BlockCounter)
    except GiveUpError:
        return False


def _multiply_out(
    terms: Terms, stage: int, views: list[CodedFamily]
) -> Iterator[_ProductOfReadings]:
    """The terms of a stage as a sum of products, each factor of which one machine reads."""
    finite, infinite = _partition_by_counter(terms, views[stage])
    for read_at, summands in ((0, _size_terms(finite)), (stage, _without_size_terms(finite))):
        if summands:
            view = views[read_at]
            counter = view.counter(summands)
            is_sum_class = isinstance(view.code, SumCode)
            machine = counter if is_sum_class else value_machine(counter, view.family.limits)
            yield _ProductOfReadings(1, [_StageReading(read_at, machine, sums_weights=True)])
    for coefficient, term in infinite:
        if isinstance(term, OrderPatternCount) and isinstance(views[stage].code, SumCode):
            reading = _StageReading(stage, Occurrences(term.pattern), sums_weights=False)
            yield _ProductOfReadings(coefficient, [reading])
            continue
        if not term.factors:
            automaton = occurrence_automaton(term, views[stage].setting)
            reading = _StageReading(stage, automaton, automaton.gauge.is_measuring)
            yield _ProductOfReadings(coefficient, [reading])
            continue
        sums = [list(_multiply_out(factor, stage, views)) for factor in term.factors]
        limits = views[0].family.limits
        limits.require("repetition", prod(map(len, sums)), "the product is too long")
        for choice in product(*sums):
            yield _ProductOfReadings(
                coefficient * prod(summand.coefficient for summand in choice),
                [reading for summand in choice for reading in summand.readings],
            )


def _intersect_on_image(
    view: CodedFamily, maps: Sequence[Map], machine: WeightedAutomaton, grammar: Grammar
) -> Grammar:
    """The intersection of the grammar with a machine that reads the image under `maps`."""
    if _starts_with_encoding(view, maps):
        maps = maps[1:]
    if not maps:
        return intersect(grammar, SOURCE, CounterReader(machine), view.family.limits)
    *earlier, last = trusted_maps(maps)
    return weigh_along_chain(grammar, [*map(silent_link, earlier), ChainLink(last, machine)])


def require_encoding_first(view: CodedFamily, maps: Sequence[Map]) -> None:
    """Give up on a map of words, unless it is the one by which they are seen as paths."""
    if maps and view.family.of_words and not _starts_with_encoding(view, maps):
        raise NotApplicableError(f"{maps[0].name} is not the map that has a grammar on these words")


def _starts_with_encoding(view: CodedFamily, maps: Sequence[Map]) -> bool:
    """Whether the first map is the bijection by which the family is seen as paths."""
    return bool(maps) and maps[0].encodes(view)
