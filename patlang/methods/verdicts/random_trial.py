"""Trying an unproved identity on objects far past the sizes that were searched.

There are two trials: on random objects of growing sizes, and on objects that are made to contain
the identity's long patterns. Both are seeded. They can refute an identity, but never prove one.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random
from time import process_time
from typing import NamedTuple

from patlang.methods.claim import Identity, SizeRange, StagedTerm
from patlang.methods.enumeration.counterexamples import (
    SearchProgress,
    continue_search,
    occurs_among,
)
from patlang.methods.enumeration.sample import can_draw_directly, draw_batches
from patlang.methods.enumeration.witnesses import (
    alphabet_needed,
    few_random_objects,
    first_sizes,
    may_not_fit,
    objects_containing,
    patterns_in,
    without_conditions,
)
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.maps.interpreter import RULE_WORK_TALLY
from patlang.objects.maps.rule_map import RuleMap
from patlang.objects.patterns.pattern import Steps, concatenate
from patlang.objects.plugins import USER_CALLS
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.batch import Batch, batches_by_length
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.term import Term
from patlang.support.errors import PatlangError
from patlang.support.meter import Stage, collecting_tallies

# So many candidates are drawn at each size.
_DRAWS = 24
# The trial goes at least to this n, however small the bound of the search was.
_LEAST_LAST_N = 32
# Where objects are taken one at a time, sizes grow by one part in so many; elsewhere they double.
_CAUTIOUS_GROWTH = 8
# Drawing may take one part in so many of the limit `cells`, since the trial was not asked for.
_SHARE_OF_CELLS = 8
# A size is the last if maps by rules spend so many times the limit `cells` on it: about 2 seconds.
_MOST_RULE_WORK = 4
# So is one with an image so many times its size: rules that copy a part grow exponentially.
_MOST_IMAGE_GROWTH = 40
# A user's function may take exponential time, and its work cannot be counted. So a size that calls
# one and takes so many seconds is the last too. Nothing else in a verdict depends on a clock.
_MOST_SECONDS = 1.0
# At one size, objects are drawn for at most so many rare patterns.
_MOST_RARE_PATTERNS = 8
# A pattern that occurs at all in the sizes searched is taken to do so in the last so many.
_LAST_SIZES = 2
# Objects are made for a long pattern until it has been seen at so many sizes.
_ENOUGH_SIGHTINGS = 3
# A range that admits this n is taken to be endless.
_HUGE_N = 10**6


class RandomTrial(NamedTuple):
    """The outcome on random objects, and the largest n among them if there were any."""

    searched: SearchProgress
    largest_n: int | None


class LongPatternTrial(NamedTuple):
    """The outcome on objects with long patterns, and the patterns that no test seems to meet."""

    searched: SearchProgress
    unseen: list[Term]


class _PlannedDraw(NamedTuple):
    """Objects to draw from `family`. They stand for images after `stage` maps."""

    size: Size
    family: Family
    stage: int


def try_random_objects(identity: Identity, range_: SizeRange, bound: Size) -> RandomTrial:
    """Tests the identity on random objects past `bound`.

    They are always the same objects, up to four times as large and twice as long as any pattern.
    """
    searched = SearchProgress()
    largest_n = None
    if not _has_membership_tests(identity):
        return RandomTrial(searched, largest_n)
    random = Random(0)
    is_costly = _may_be_costly(identity)
    growth = _CAUTIOUS_GROWTH if is_costly else 1
    # A size that is out of the reach of a limit, or of a function, ends the trial.
    with suppress(PatlangError), Stage("trying random objects", None) as progress:
        for size, family, stage in _plan_draws(identity, range_, bound, growth):
            started = process_time()
            objects_before = searched.objects
            with collecting_tallies() as work:
                drawn = draw_batches(family, size, _DRAWS, random)
                sources = _preimages(identity, stage, size, drawn)
                searched = continue_search(identity, size, sources, searched)
            progress.advance(searched.objects - objects_before)
            if searched.objects > objects_before:
                largest_n = size.n
            is_swollen = identity.maps and searched.longest > _MOST_IMAGE_GROWTH * size.n
            is_laborious = work[RULE_WORK_TALLY] > _MOST_RULE_WORK * identity.family.limits.cells
            is_slow = is_costly and work[USER_CALLS] and process_time() - started > _MOST_SECONDS
            if searched.counterexample or is_swollen or is_laborious or is_slow:
                break
    return RandomTrial(searched, largest_n)


def _plan_draws(
    identity: Identity, range_: SizeRange, bound: Size, growth: int
) -> Iterator[_PlannedDraw]:
    """What to draw past `bound`, at sizes that grow by one part in `growth` each time."""
    limits = identity.family.limits
    reduced_limits = replace(limits, cells=limits.cells // _SHARE_OF_CELLS + 1)
    source = replace(identity.family, limits=reduced_limits)
    terms = [
        StagedTerm(stage, family, probe)
        for stage, family, term in identity.terms
        for probe in _with_probes(term)
    ]
    least_length = {term: term.least_length(family.setting) for _, family, term in terms}
    last_n = max(4 * bound.n, _LEAST_LAST_N, 2 * max(least_length.values(), default=0) + bound.n)
    # A long pattern may be too rare to be met by chance, so objects that have it are drawn too.
    rare_terms = [
        staged
        for staged in _places_to_plant(identity, source, terms)
        if 2 * least_length[staged.term] > bound.n
    ]
    n = bound.n
    while n < last_n:
        previous_n = n
        n = min(last_n, n + 1 + n // growth)
        k = max(bound.k + 1, n // 3) if bound.k else bound.k
        size = _largest_inhabited_size(source, range_.sizes(n, k), previous_n, n)
        if size is None:
            continue
        yield _PlannedDraw(size, source, 0)
        fitting = [staged for staged in rare_terms if least_length[staged.term] <= n]
        for stage, family, term in fitting[:_MOST_RARE_PATTERNS]:
            conditions = (Condition(((1, pattern),), "!=") for pattern in term.patterns())
            containing = family.restricted(*conditions)
            if _is_drawn_without_rejection(containing):
                yield _PlannedDraw(size, containing, stage)


def _with_probes(term: Term) -> list[Term]:
    """The term, and the probes of each of its patterns."""
    return [term, *(probe for pattern in term.patterns() for probe in pattern.probes())]


def _places_to_plant(
    identity: Identity, source: Family, terms: list[StagedTerm]
) -> list[StagedTerm]:
    """Each term with the stages and families at which objects that have it can be drawn."""
    places = []
    if _is_drawn_without_rejection(source) and all(
        family.steps == source.steps for family in identity.families
    ):
        places += [StagedTerm(0, source, staged.term) for staged in terms]
    if not source.has_k:
        places += [
            StagedTerm(stage, replace(family, limits=source.limits), term)
            for stage, family, term in terms
            if stage > 0
        ]
    return list(dict.fromkeys(places))


def _largest_inhabited_size(
    family: Family, sizes: list[Size], above: int, up_to: int
) -> Size | None:
    """The last of the sizes with `above` < n <= `up_to` at which the family may have objects."""
    for size in reversed(sizes):
        # A family of paths need not have objects of every size.
        if above < size.n <= up_to and (not family.steps or count_candidates(family, size) != 0):
            return size
    return None


def try_long_patterns(identity: Identity, range_: SizeRange, bound: Size) -> LongPatternTrial:
    """Tests the identity on objects made to have each pattern that is long beside `bound`."""
    searched = SearchProgress()
    unseen: list[Term] = []
    for stage, family, term in [*identity.terms, *_patterns_of_guards(identity)]:
        for pattern in patterns_in([term]):
            fits = not alphabet_needed(pattern) or first_sizes(pattern, identity.family, range_)
            if fits and not may_not_fit(pattern, family, bound):
                continue
            sightings = 0
            with suppress(PatlangError):
                for size, sources in _objects_made_to_have(identity, stage, pattern, range_, bound):
                    searched = continue_search(identity, size, iter(sources), searched)
                    if searched.counterexample:
                        return LongPatternTrial(searched, unseen=[])
                    # The pattern alone may not show the term, if that is a product.
                    if occurs_among(identity, stage, term, iter(sources)):
                        sightings += 1
                    if sightings == _ENOUGH_SIGHTINGS:
                        break
            if not sightings and not _was_within_reach(identity, stage, pattern, range_, bound):
                unseen.append(pattern)
    if not range_.admits(Size(_HUGE_N, bound.k)):
        # A range that ends may leave a pattern out on purpose.
        unseen = []
    return LongPatternTrial(searched, unseen)


def _patterns_of_guards(identity: Identity) -> Iterator[StagedTerm]:
    """The patterns in the guards of the maps' rules.

    A guard reads a part of the path, so each pattern is given a step before it.
    """
    for stage, map_ in enumerate(identity.maps):
        if not isinstance(map_, RuleMap):
            continue
        guards = (guard for rule in map_.rules for guard in rule.guards)
        terms = (term for guard in guards for term in _terms_of_conditions(guard.family))
        for pattern in patterns_in(terms):
            if isinstance(pattern, FactorCount):
                after_a_step = FactorCount(concatenate(Steps("", negated=True), pattern.pattern))
                yield StagedTerm(stage, identity.families[stage], after_a_step)


def _objects_made_to_have(
    identity: Identity, stage: int, pattern: Term, range_: SizeRange, bound: Size
) -> Iterator[tuple[Size, list[Batch]]]:
    """Objects that may have the pattern after `stage` maps: first the least, then larger ones."""
    if not _has_membership_tests(identity):
        return
    source = identity.family
    family = identity.families[stage]
    if source.has_k == family.has_k:
        for size in first_sizes(pattern, family, range_):
            yield (
                size,
                list(_preimages(identity, stage, size, objects_containing(family, pattern, size))),
            )
    if stage == 0:
        return
    # A map may also make the pattern out of objects that are not like it.
    k = max(bound.k, alphabet_needed(pattern)) if bound.k else bound.k
    for n in (bound.n, 2 * bound.n, 4 * bound.n):
        if sizes := range_.sizes(n, k):
            yield sizes[-1], list(few_random_objects(source, sizes[-1], Random(0)))


def _was_within_reach(
    identity: Identity, stage: int, pattern: Term, range_: SizeRange, bound: Size
) -> bool:
    """Whether the sizes searched have room for the pattern, but for the claim's restrictions."""
    family = without_conditions(identity.families[stage])
    with suppress(PatlangError):
        for size in reversed(range_.sizes(bound.n, bound.k)[-_LAST_SIZES:]):
            is_drawable = family.base.has_membership_test and family.has_k == identity.family.has_k
            if is_drawable and any(map(len, objects_containing(family, pattern, size))):
                return True
            if occurs_among(identity, stage, pattern, list_batches(identity.family, size)):
                return True
    return False


def _preimages(
    identity: Identity, stage: int, size: Size, images: Iterator[Batch]
) -> Iterator[Batch]:
    """Objects of the size that may have the `images` as their images after `stage` maps."""
    if stage == 0:
        return images
    family = identity.family
    k = family.alphabet(*size)
    sources = []
    for batch in images:
        for image in batch.objects():
            with suppress(PatlangError):
                source = _guess_preimage(identity, stage, image, k)
                if not family.why_not_member(source, k) and family.size(source) == size.n:
                    sources.append(source)
    return (batch for _, batch in batches_by_length(sources, family.steps, size.n, k))


def _guess_preimage(identity: Identity, stage: int, image: Object, k: int | None) -> Object:
    """Undoes the first `stage` maps. One with no inverse is guessed to be an involution."""
    for map_ in reversed(identity.maps[:stage]):
        try:
            image = map_.invert(image, k)[0]
        except PatlangError:
            if not map_.target.is_restriction_of(map_.source):
                raise
            image = map_.apply(image, k)
    return image


def _has_membership_tests(identity: Identity) -> bool:
    """Whether each family can tell its objects without listing their whole size."""
    return all(family.base.has_membership_test for family in identity.families)


def _is_drawn_without_rejection(family: Family) -> bool:
    """Whether the family is drawn through its paths, and no candidate is thrown away."""
    return not family.base.usual_size and can_draw_directly(family)


def _terms_of_conditions(family: Family) -> list[Term]:
    return [term for condition in family.conditions for _, term in condition.terms]


def _may_be_costly(identity: Identity) -> bool:
    """Whether some map or Python function works on one object at a time."""
    terms = [staged.term for staged in identity.terms]
    for family in identity.families:
        terms += _terms_of_conditions(family)
    if any(term.is_costly for term in terms):
        return True
    return not all(map_.works_on_arrays for map_ in identity.maps)
