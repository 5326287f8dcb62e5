"""Uniform random objects of a size."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import filterfalse
from random import Random
from typing import NamedTuple

from patlang.methods.enumeration.path_formulas import PathsByFormula, paths_by_formula
from patlang.methods.enumeration.sweep import require_searchable
from patlang.methods.grammars.grammar import Grammar
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.random_derivations import derivation_sampler
from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.lattice import cached_lattice
from patlang.objects.families.listing import (
    count_candidates,
    filtered_listing,
    list_batches,
    with_k_fixed,
)
from patlang.objects.families.sum_grammar import SumCode
from patlang.objects.reading.long_word import best_method
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.batch import Batch, batches_by_length
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.term import Term
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.meter import Meter, Stage, iterate_as_stage

# If no more than one candidate in so many is in the family, the family is listed instead.
# Large candidates are given up sooner, but never before the least number.
_MOST_MISSES = 2_000
_LEAST_MISSES = 12
# A path by formula takes about as long as so many nodes of a lattice, for each of its steps.
_NODES_PER_STEP = 20
# The cells of such paths that one of the limit buys. Work that is sure to give a sample may go on
# for longer than work that may end in a refusal.
_SURE_WORK = 5
_UNSURE_WORK = 0.25
# So many words are tested one by one, and then at most so many at once.
_TESTED_SINGLY = 4
_LARGEST_GROUP = 512
# An object taken by its rank costs about as much as so many that are listed.
_LISTED_PER_RANK = 100
# In cells: to hold an object of a sample, apart from its size; and to draw one step of a candidate.
_CELLS_PER_OBJECT = 10
_CELLS_PER_STEP = 30
# A candidate that is tested alone takes so many times the cells that its terms state.
_COST_OF_TESTING_SINGLY = 2
# A listed object takes so many cells; a long one, the square of its length over so much.
_CELLS_PER_LISTED = 5
_SQUARE_PER_CELL = 50
# Ranks in a batch are machine integers, so they must stay below this.
_RANK_BOUND = 2**62
# Among longer permutations, those of a class with a code are far too rare to be found by chance.
_LONGEST_SIFTED = 18

# A function that draws a uniform candidate.
_Source = Callable[[Random], Object]
# Candidates without end, each with whether it is in the family.
_TestedCandidates = Generator[tuple[Object, bool], None, None]


class _Ranking(NamedTuple):
    """The number of candidate paths, and the function from a rank to its path."""

    total: int
    unrank: Callable[[int], str]


def sample(family: Family, size: Size, count: int, random: Random) -> list[Object]:
    """`count` independent uniform objects of a size. The list is empty if the size has no object.

    This is rejection sampling: candidates are drawn uniformly from a larger family, and kept if
    they are in this one. If too few are, the family is listed instead.
    """
    family.limits.require("cells", count * (size.n + _CELLS_PER_OBJECT), "the sample is too large")
    if (without_code := _sample_without_code(family, size, count, random)) is not None:
        return without_code
    if (sifted := _sample_by_sifting_first(family, size, count, random)) is not None:
        return sifted
    kept: list[Object] = []
    misses = 0
    source = _candidate_source(family, size, count) if count else None
    if source and can_draw_directly(_family_to_draw(family, size)):
        kept = [source(random) for _ in iterate_as_stage("drawing", range(count))]
    elif source:
        kept, misses = _sift(family, size, count, source, random)
    if len(kept) == count:
        return kept
    on_alphabet = family.with_alphabet(size.k)
    if on_alphabet != family and (size.k or 0) ** size.n > family.limits.objects:
        # There are too many words to go through, but those of one alphabet have a code.
        return sample(on_alphabet, size, count, random)
    try:
        return sample_from_listing(family, size, count, random)
    except LimitError as error:
        cause = error.cause
        if misses:
            tried = len(kept) + misses
            cause = f"{len(kept)} of {tried:,} random objects met the restriction, and {cause}"
        raise LimitError(cause, error.fix) from None


def _sample_without_code(
    family: Family, size: Size, count: int, random: Random
) -> list[Object] | None:
    """A sample of short words that owe their code to their restrictions; None for any others.

    They are sifted from all the words of their kind, so that a seed gives the same ones whether or
    not a code is known. It is None too if they are rare there, and too many to list.
    """
    draw = family.base.draw
    if draw is None or size.n > _LONGEST_SIFTED:
        return None
    unrestricted = replace(family, conditions=())
    if _has_code(unrestricted) or not _has_code(family):
        return None
    kept, _ = _sift(family, size, count, partial(draw, *size), random)
    if len(kept) == count:
        return kept
    if (count_candidates(unrestricted, size) or 0) > family.limits.objects:
        return None
    return sample_from_listing(family, size, count, random)


def _sample_by_sifting_first(
    family: Family, size: Size, count: int, random: Random
) -> list[Object] | None:
    """A sample whose candidates need not meet the conditions that the code says are sifted.

    It is None if there are none such; or if the objects are rare, and too many to list.
    """
    if not count or not family.conditions or not _has_code(family):
        return None
    view = coded_family(_family_to_draw(family, size))
    if not any(map(view.code.is_sifted, family.conditions)):
        return None
    others = filterfalse(view.code.is_sifted, view.family.conditions)
    source = _source_through_code(view.with_conditions(others), size, count)
    if source is None:
        return []
    kept, _ = _sift(family, size, count, source, random)
    if len(kept) == count:
        return kept
    try:
        return sample_from_listing(family, size, count, random)
    except LimitError:
        return None


def _has_code(family: Family) -> bool:
    try:
        coded_family(family)
    except NotApplicableError:
        return False
    return True


def _sift(
    family: Family, size: Size, count: int, source: _Source, random: Random
) -> tuple[list[Object], int]:
    """`count` candidates that are in the family, or fewer if they are rare; and the misses."""
    kept: list[Object] = []
    misses = 0
    allowed_misses = _misses_per_object(family, size)
    candidates = _tested_candidates(family, size, source, random)
    with Stage("drawing", count) as stage, closing(candidates):
        while len(kept) < count and misses < allowed_misses * (len(kept) + 1):
            candidate, is_member = next(candidates)
            if is_member:
                kept.append(candidate)
            else:
                misses += 1
            stage.advance(int(is_member))
    return kept, misses


def _tested_candidates(
    family: Family, size: Size, source: _Source, random: Random
) -> _TestedCandidates:
    """Candidates without end, each with whether it is in the family."""
    terms = _terms_of_conditions(family)
    work = sum(term.work(size.n) for term in terms)
    largest_group = min(_LARGEST_GROUP, family.limits.cells // (1 + work))
    can_test_in_groups = (
        family.of_words
        and type(random) is Random  # A subclass may be unable to go back to an earlier state.
        and not any(term.is_costly for term in terms)
        and family.base.draw is not None
        and largest_group > 1
    )
    tested = 0
    while tested < _TESTED_SINGLY or not can_test_in_groups:
        candidate = source(random)
        tested += 1
        yield candidate, not family.why_not_member(candidate, size.k)
    yield from _tested_in_groups(family, size, source, random, largest_group)


def _tested_in_groups(
    family: Family, size: Size, source: _Source, random: Random, largest_group: int
) -> _TestedCandidates:
    """Words that are drawn ahead, in groups of growing size, to be tested with arrays.

    On closing, the generator of random numbers is put back to where it would be had only those
    been drawn that were taken. So the groups do not show in a seed's later draws.
    """
    group_size = _TESTED_SINGLY
    while True:
        state_before_group = random.getstate()
        group_size = min(2 * group_size, largest_group)
        words = [source(random) for _ in range(group_size)]
        is_member: dict[int, bool] = {}
        for places, batch in batches_by_length(words, None, size.n, family.alphabet(*size)):
            passes = family.meets(family.conditions, batch)
            is_member.update(zip(places.tolist(), passes.tolist(), strict=True))
        for place, word in enumerate(words):
            try:
                yield word, is_member[place]
            except GeneratorExit:
                random.setstate(state_before_group)
                for _ in range(place + 1):
                    source(random)
                raise


def _terms_of_conditions(family: Family) -> list[Term]:
    return [term for condition in family.conditions for _, term in condition.terms]


def _misses_per_object(family: Family, size: Size) -> int:
    """How many candidates may be thrown away for each that is kept.

    A seed's objects depend on it, since it decides when the family is listed instead.
    """
    terms = _terms_of_conditions(family)
    cells = family.limits.cells
    n = size.n
    testing = _COST_OF_TESTING_SINGLY * sum(term.work(n) for term in terms)
    misses = min(_MOST_MISSES, max(_LEAST_MISSES, cells // (_CELLS_PER_STEP * (n + 1) + testing)))
    for term in terms:
        if isinstance(term, OrderPatternCount) and term.work(n) > cells:
            method = best_method(term.pattern, n, min(n, size.k or n))
            misses = min(misses, max(1, cells // (_COST_OF_TESTING_SINGLY * method.cells + 1)))
    return misses


def draw_batches(family: Family, size: Size, count: int, random: Random) -> Iterator[Batch]:
    """The objects among `count` uniform candidates. Nothing is listed, so they may be none."""
    k = family.alphabet(*size)
    family = family.at_k(size.k)
    kind_listing = None if family.base.draw else family.base.listing(size)
    drawn: list[Batch] = []
    if kind_listing and kind_listing.is_ranked:
        total = kind_listing.count or 0
        if 0 < total < _RANK_BOUND:
            for _ in range(count):
                rank = random.randrange(total)
                drawn += kind_listing.batches(range(rank, rank + 1))
    elif source := _candidate_source(family, size, count):
        candidates = [source(random) for _ in range(count)]
        drawn = [batch for _, batch in batches_by_length(candidates, family.steps, size.n, k)]
    return filter(len, (batch.select(family.meets(family.conditions, batch)) for batch in drawn))


def sample_from_listing(family: Family, size: Size, count: int, random: Random) -> list[Object]:
    """A sample that is chosen from the listing of a size: by rank, or else from the whole list."""
    require_searchable(family, [size])
    unfiltered, filters = filtered_listing(family, size)
    total = unfiltered.count or 0
    if unfiltered.is_ranked and not filters and count * _LISTED_PER_RANK < total:
        ranks = [random.randrange(total) for _ in range(count)]
        return [next(unfiltered.batches(range(rank, rank + 1))).object(0) for rank in ranks]
    members = []
    for batch in list_batches(family, size):
        members += batch.objects()
        cells = len(members) * max(_CELLS_PER_LISTED, len(batch.data) ** 2 // _SQUARE_PER_CELL)
        family.limits.require("cells", cells, f"{family} is too large to list at {size}")
    return [random.choice(members) for _ in range(count)] if members else []


def can_draw_directly(family: Family) -> bool:
    """Whether no candidate is thrown away, so that large objects can be had."""
    if family.base.draw and not family.conditions:
        return True
    try:
        view = coded_family(family)
        return not view.partial_guard.unmet or _grammar_of_members(view) is not None
    except NotApplicableError:
        return False


def _family_to_draw(family: Family, size: Size) -> Family:
    """The family, with k as one more condition if it has one and is drawn through its code."""
    if not family.has_k or (family.base.draw and not family.conditions):
        return family
    return with_k_fixed(family, size.k)


def _candidate_source(family: Family, size: Size, count: int) -> _Source | None:
    """The quickest way to `count` candidates. None if there is no candidate, or no way to one."""
    draw = family.base.draw
    unrestricted: _Source | None = partial(draw, *size) if draw else None
    if unrestricted and not family.conditions:
        return unrestricted
    try:
        view = coded_family(_family_to_draw(family, size))
    except NotApplicableError:
        return unrestricted
    return _source_through_code(view, size, count)


def _source_through_code(view: CodedFamily, size: Size, count: int) -> _Source | None:
    """A function that draws a uniform candidate by its path. None if there is no candidate."""
    draw_path = _path_source(view, size, count)
    if draw_path is None:
        return None

    def draw_candidate(random: Random) -> Object:
        candidate, _ = view.code.decode(draw_path(random))
        return candidate

    return draw_candidate


def _path_source(view: CodedFamily, size: Size, count: int) -> Callable[[Random], str] | None:
    """A function that draws the path of a uniform candidate. None if there is no candidate."""
    if grammar := _grammar_of_candidates(view):
        of_size = derivation_sampler(grammar, size.n, view.family.limits)
        return of_size.path if of_size.count else None
    total, unrank = _rank_lattice_paths(view, view.code.size(*size), count)
    if total == 0:
        return None
    return lambda random: unrank(random.randrange(total))


def _rank_lattice_paths(view: CodedFamily, size: int, count: int) -> _Ranking:
    """The ranking of the candidate paths that is quicker for `count` draws.

    A formula and a lattice give a path the same rank, so the choice does not show in a sample.
    """
    guard, unmet = view.partial_guard
    limits = view.family.limits
    accepts_all = not any(guard.finals)
    formula = paths_by_formula(view.paths, size) if accepts_all else None
    cause = f"the paths of size {size:,} are too many to rank"
    meter = Meter(limits, "cells", cause, _UNSURE_WORK if unmet else _SURE_WORK)
    if formula is not None and not unmet:
        # A lattice serves every draw. Its nodes are about a quarter of the square of the length.
        is_quicker = formula.length >= 4 * _NODES_PER_STEP * count
        if is_quicker and count * formula.cells <= meter.left:
            return _rank_by_formula(formula, count, meter)
    try:
        routes = cached_lattice(view.paths, guard, size, limits)
    except LimitError:
        if formula is None:
            raise
    else:
        return _Ranking(routes.count, routes.path)
    return _rank_by_formula(formula, count, meter)


def _rank_by_formula(formula: PathsByFormula, count: int, meter: Meter) -> _Ranking:
    """A ranking that charges each path to the meter. It refuses now if `count` are too many."""
    meter.expect(count * formula.cells)

    def unrank(rank: int) -> str:
        meter.spend(formula.cells)
        return formula.path(rank)

    return _Ranking(formula.count, unrank)


@lru_cache(maxsize=16)
def _grammar_of_candidates(view: CodedFamily) -> Grammar | None:
    """The grammar to draw candidates from, or None if they are drawn from a lattice."""
    if view.code.grammar or (isinstance(view.code, SumCode) and view.partial_guard.unmet):
        # The conditions that have no automaton are tested on each candidate.
        left_out = [unmet.condition for unmet in view.conditions_without_automaton]
        kept = tuple(condition for condition in view.family.conditions if condition not in left_out)
        return family_grammar(view.with_conditions(kept), [])
    return _grammar_of_members(view) if view.partial_guard.unmet else None


@lru_cache(maxsize=16)
def _grammar_of_members(view: CodedFamily) -> Grammar | None:
    """The grammar of the family, if it has one. Unlike a lattice, it can keep a stack."""
    if view.family.has_k:
        return None
    with suppress(GiveUpError):
        return family_grammar(view, [])
    return None
