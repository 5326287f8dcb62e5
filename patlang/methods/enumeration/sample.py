"""Uniform random objects of a size."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import repeat
from random import Random

from patlang.methods.enumeration.sweep import require_searchable
from patlang.methods.enumeration.walks import walks
from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.derivations import derivations
from patlang.methods.grammars.grammar import Grammar
from patlang.objects.families.coding import Coded, coded
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.lattice import lattice
from patlang.objects.families.listing import batches, listing, with_k_fixed
from patlang.objects.reading.longword import best_method
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.batch import Batch, batched
from patlang.objects.statistics.occurrences import Subwords
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.meter import Meter, Stage

# If no more than one candidate in so many is in the family, the family is listed instead.
# Large candidates are given up sooner.
_PATIENCE, _LEAST = 2_000, 12
# A path by formula takes about as long as so many nodes of a lattice, for each of its steps.
_NODES_A_STEP = 20
# The cells of such paths that one of the limit buys. Work that is sure to give a sample may go on
# for longer than work that may end in a refusal.
_SURE_WORK, _UNSURE_WORK = 5, 0.25
# So many words are tested one by one, and then at most so many at once.
_ALONE, _AHEAD = 4, 512
# An object taken by its rank costs about as much as so many that are listed.
_LISTED_A_RANK = 100
# In cells: to hold an object of a sample, apart from its size; and to draw one step of a candidate.
_CELLS_AN_OBJECT, _CELLS_A_STEP = 10, 30
# A candidate that is tested alone takes so many times the cells that its terms state.
_TESTED_ALONE = 2
# A listed object takes so many cells; a long one, the square of its length over so much.
_CELLS_LISTED, _SQUARE_A_CELL = 5, 50

# What gives a uniform candidate.
_Source = Callable[[Random], Object]


def sample(family: Family, size: Size, count: int, random: Random) -> list[Object]:
    """Candidates are drawn uniformly from a larger family, and kept if they are in this one.

    The list is empty if the size has no object.
    """
    family.limits.require("cells", count * (size.n + _CELLS_AN_OBJECT), "the sample is too large")
    found: list[Object] = []
    misses, patience = 0, _patience(family, size)
    source = _source(family, size, count) if count else None
    if source:
        tested = _tested(family, size, source, random)
        with Stage("drawing", count) as stage, closing(tested):
            while len(found) < count and misses < patience * (len(found) + 1):
                item, is_member = next(tested)
                if is_member:
                    found.append(item)
                else:
                    misses += 1
                stage.advance(int(is_member))
    try:
        return found if len(found) == count else sample_of_list(family, size, count, random)
    except LimitError as error:
        rare = f"{len(found)} of {len(found) + misses:,} random objects met the restriction, and "
        raise LimitError(rare * bool(misses) + error.cause, error.fix) from None


def _tested(
    family: Family, size: Size, source: _Source, random: Random
) -> Generator[tuple[Object, bool], None, None]:
    """Candidates without end, each with whether it is in the family.

    Words are drawn ahead, to be tested with arrays. On closing, the generator of random numbers is
    put back to where it would be had only those been drawn that were taken.
    """
    if draws_directly(_with_k(family, size)):
        while True:
            yield source(random), True
    terms = [term for condition in family.conditions for _, term in condition.terms]
    most = min(_AHEAD, family.limits.cells // (1 + sum(term.work(size.n) for term in terms)))
    is_ahead = family.of_words and type(random) is Random and not any(x.is_costly for x in terms)
    for _ in range(_ALONE) if is_ahead and family.base.draw and most > 1 else repeat(None):
        item = source(random)
        yield item, not family.defect(item, size.k)
    ahead = _ALONE
    while True:
        state, ahead = random.getstate(), min(2 * ahead, most)
        items = [source(random) for _ in range(ahead)]
        verdicts: dict[int, bool] = {}
        for places, batch in batched(items, None, size.n, family.alphabet(*size)):
            met = family.meets(family.conditions, batch)
            verdicts.update(zip(places.tolist(), met.tolist(), strict=True))
        for place, item in enumerate(items):
            try:
                yield item, verdicts[place]
            except GeneratorExit:
                random.setstate(state)
                for _ in range(place + 1):
                    source(random)
                raise


def _patience(family: Family, size: Size) -> int:
    """How many candidates may be thrown away for each that is kept.

    A seed's objects depend on it, since it decides when the family is listed instead.
    """
    terms = [term for condition in family.conditions for _, term in condition.terms]
    cells, n = family.limits.cells, size.n
    work = _CELLS_A_STEP * (n + 1) + _TESTED_ALONE * sum(term.work(n) for term in terms)
    patience = min(_PATIENCE, max(_LEAST, cells // work))
    for term in terms:
        if isinstance(term, Subwords) and term.work(n) > cells:
            method = best_method(term.pattern, n, min(n, size.k or n))
            patience = min(patience, max(1, cells // (_TESTED_ALONE * method.cells + 1)))
    return patience


def draws(family: Family, size: Size, count: int, random: Random) -> Iterator[Batch]:
    """The objects among `count` uniform candidates. Nothing is listed, so they may be none."""
    family, k = family.at(size.k), family.alphabet(*size)
    if not family.base.draw and (own := family.base.listing(size)) and own.ranked:
        total = own.count or 0
        ranks = [random.randrange(total) for _ in range(count if 0 < total < 2**62 else 0)]
        found = [batch for rank in ranks for batch in own.batches(range(rank, rank + 1))]
    else:
        source = _source(family, size, count)
        items = [source(random) for _ in range(count)] if source else []
        found = [batch for _, batch in batched(items, family.steps, size.n, k)]
    return filter(len, (batch.select(family.meets(family.conditions, batch)) for batch in found))


def sample_of_list(family: Family, size: Size, count: int, random: Random) -> list[Object]:
    require_searchable(family, [size])
    own, filters = listing(family, size)
    if own.ranked and own.count and not filters and count * _LISTED_A_RANK < own.count:
        ranks = [random.randrange(own.count) for _ in range(count)]
        return [next(own.batches(range(rank, rank + 1))).object(0) for rank in ranks]
    listed = []
    for batch in batches(family, size):
        listed += batch.objects()
        cells = len(listed) * max(_CELLS_LISTED, len(batch.data) ** 2 // _SQUARE_A_CELL)
        family.limits.require("cells", cells, f"{family} is too large to list at {size}")
    return [random.choice(listed) for _ in range(count)] if listed else []


def draws_directly(family: Family) -> bool:
    """Whether no candidate is thrown away, so that large objects can be had."""
    if family.base.draw and not family.conditions:
        return True
    try:
        return not coded(family).partial_guard[1] or _grammar(coded(family)) is not None
    except NotApplicableError:
        return False


def _with_k(family: Family, size: Size) -> Family:
    """The family with k as one more condition, if it is to be drawn through its paths."""
    if not family.has_k or (family.base.draw and not family.conditions):
        return family
    return with_k_fixed(family, size.k)


def _source(family: Family, size: Size, count: int) -> _Source | None:
    """What is quickest for `count` candidates. None if there is no candidate, or no way to one."""
    draw = family.base.draw
    unrestricted: _Source | None = partial(draw, *size) if draw else None
    if unrestricted and not family.conditions:
        return unrestricted
    try:
        view = coded(_with_k(family, size))
    except NotApplicableError:
        return unrestricted
    decode = view.code.decode
    if grammar := _grammar_of_candidates(view):
        sized = derivations(grammar, size.n, family.limits)
        return (lambda random: decode(sized.path(random))[0]) if sized.count else None
    total, unrank = _ranking(view, view.code.size(*size), count)
    return (lambda random: decode(unrank(random.randrange(total)))[0]) if total else None


def _ranking(view: Coded, size: int, count: int) -> tuple[int, Callable[[int], str]]:
    """The number of candidate paths, and the function from a rank to its path.

    A formula and a lattice give a path the same rank, so the choice does not show in a sample.
    """
    (guard, unmet), limits = view.partial_guard, view.family.limits
    by_formula = None if any(guard.finals) else walks(view.paths, size)
    what = f"the paths of size {size:,} are too many to rank"
    meter = Meter(limits, "cells", what, _UNSURE_WORK if unmet else _SURE_WORK)
    # A lattice serves every draw. Its nodes are about a quarter of the square of the length.
    is_better = (
        by_formula is not None
        and not unmet
        and by_formula.length >= 4 * _NODES_A_STEP * count
        and count * by_formula.cells <= meter.left
    )
    if not is_better:
        try:
            routes = lattice(view.paths, guard, size, limits)
            return routes.count, routes.path
        except LimitError:
            if by_formula is None:
                raise
    assert by_formula
    meter.expect(count * by_formula.cells)

    def unrank(rank: int) -> str:
        meter.spend(by_formula.cells)
        return by_formula.path(rank)

    return by_formula.count, unrank


@lru_cache(maxsize=16)
def _grammar_of_candidates(view: Coded) -> Grammar | None:
    """The grammar to draw candidates from, or None if they are drawn from a lattice."""
    if view.code.grammar:
        # The conditions that have no automaton are tested on each candidate.
        untested = [condition for condition, _ in view.unguarded]
        tested = tuple(c for c in view.family.conditions if c not in untested)
        return family_grammar(coded(replace(view.family, conditions=tested)), [])
    _, unmet = view.partial_guard
    return _grammar(view) if unmet else None


@lru_cache(maxsize=16)
def _grammar(view: Coded) -> Grammar | None:
    """For conditions that need a stack, which a lattice cannot keep."""
    with suppress(GiveUpError):
        return None if view.family.has_k else family_grammar(view, [])
    return None
