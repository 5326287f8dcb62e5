"""Testing identities on random objects far past the sizes that were searched."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random
from time import process_time

from patlang.methods.claim import Identity, Range
from patlang.methods.enumeration.counterexamples import Searched, occurs, search_more
from patlang.methods.enumeration.sample import draws, draws_directly
from patlang.methods.enumeration.witnesses import (
    alphabet_needed,
    first_sizes,
    is_long,
    patterns_in,
    some_objects,
    unrestricted,
    witnesses,
)
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import batches, candidates
from patlang.objects.maps.rulemap import RuleMap
from patlang.objects.maps.running import BY_RULES
from patlang.objects.patterns.pattern import Steps, concatenate
from patlang.objects.plugins import USER_CALLS
from patlang.objects.statistics.batch import Batch, batched
from patlang.objects.statistics.occurrences import Factors
from patlang.objects.statistics.term import Term
from patlang.support.errors import PatlangError
from patlang.support.meter import Stage, tallied

# So many candidates are drawn at each size.
_DRAWS = 24
# Where objects are taken one at a time, sizes grow by one part in so many; elsewhere they double.
_CAUTIOUS = 8
# Drawing may take one part in so many of the limit `cells`, since the trial was not asked for.
_SHARE = 8
# A size is the last if maps by rules spend so many times the limit `cells` on it: about 2 seconds.
_LABORIOUS = 4
# A user's function may take exponential time, and its work cannot be counted. So a size that calls
# one and takes so many seconds is the last too. Nothing else in a verdict depends on a clock.
_SLOW = 1.0
# So is one with an image so many times its size: rules that copy a part grow exponentially.
_SWOLLEN = 40
# A pattern that occurs at all in the sizes searched is taken to do so in the last so many.
_LAST_SIZES = 2
# Objects are made for a long pattern until it has been seen at so many sizes.
_SHOWN = 3


def try_beyond(identity: Identity, range_: Range, bound: Size) -> tuple[Searched, int | None]:
    """The outcome on objects past `bound`, and the largest n among them.

    They are always the same objects, up to four times as large and twice as long as any pattern.
    """
    found, random, up_to = Searched(), Random(0), None
    if not all(family.base.has_test for family in identity.families):
        return found, None  # To tell its objects, such a family lists their whole size.
    costly = _may_be_costly(identity)
    # A size that is out of the reach of a limit, or of a function, ends the trial.
    with suppress(PatlangError), Stage("trying random objects", None) as trial:
        for size, family, stage in _plan(identity, range_, bound, _CAUTIOUS if costly else 1):
            began, before = process_time(), found.objects
            with tallied() as work:
                drawn = draws(family, size, _DRAWS, random)
                more = _pulled_back(identity, stage, size, drawn) if stage else drawn
                found = search_more(identity, size, more, found)
            trial.advance(found.objects - before)
            up_to = size.n if found.objects > before else up_to
            swollen = identity.maps and found.longest > _SWOLLEN * size.n
            laborious = work[BY_RULES] > _LABORIOUS * identity.family.limits.cells
            slow = costly and work[USER_CALLS] and process_time() - began > _SLOW
            if found.counterexample or swollen or laborious or slow:
                break
    return found, up_to


def try_long_patterns(
    identity: Identity, range_: Range, bound: Size
) -> tuple[Searched, list[Term]]:
    """The outcome on objects that are made to have each pattern that is long beside `bound`.

    Also the patterns for which there is no sign that any test could have met them.
    """
    found, unseen = Searched(), []
    for stage, family, term in [*identity.terms, *_guarding(identity)]:
        for pattern in patterns_in([term]):
            fits = not alphabet_needed(pattern) or first_sizes(pattern, identity.family, range_)
            if fits and not is_long(pattern, family, bound):
                continue
            # The pattern alone may not show the term, if that is a product.
            shown = 0
            with suppress(PatlangError):
                for size, made in _made_to_have(identity, stage, pattern, range_, bound):
                    found = search_more(identity, size, iter(made), found)
                    if found.counterexample:
                        return found, []
                    shown += occurs(identity, stage, term, iter(made))
                    if shown == _SHOWN:
                        break
            if not (shown or _was_within_reach(identity, stage, pattern, range_, bound)):
                unseen.append(pattern)
    # A range that ends may leave a pattern out on purpose.
    return found, unseen if range_.admits(Size(10**6, bound.k)) else []


def _guarding(identity: Identity) -> Iterator[tuple[int, Family, Term]]:
    """The patterns in the guards of the maps, each after its stage and its family.

    A guard reads a part of the path, so each is given a step before it.
    """
    for stage, map_ in enumerate(identity.maps):
        rules = map_.rules if isinstance(map_, RuleMap) else ()
        guards = (guard for rule in rules for guard in rule.guards)
        conditions = (condition for guard in guards for condition in guard.family.conditions)
        for term in patterns_in(term for own in conditions for _, term in own.terms):
            if isinstance(term, Factors):
                inside = Factors(concatenate(Steps("", negated=True), term.pattern))
                yield stage, identity.families[stage], inside


def _made_to_have(
    identity: Identity, stage: int, pattern: Term, range_: Range, bound: Size
) -> Iterator[tuple[Size, list[Batch]]]:
    """Objects that may have the pattern after `stage` maps: first the least, then larger ones."""
    source, family = identity.family, identity.families[stage]
    if not all(own.base.has_test for own in identity.families):
        return
    for size in first_sizes(pattern, family, range_) if source.has_k == family.has_k else []:
        made = witnesses(family, pattern, size)
        yield size, list(_pulled_back(identity, stage, size, made) if stage else made)
    # A map may also make the pattern out of objects that are not like it.
    for n in (bound.n, 2 * bound.n, 4 * bound.n) if stage else ():
        for size in range_.sizes(n, bound.k and max(bound.k, alphabet_needed(pattern)))[-1:]:
            yield size, list(some_objects(source, size, Random(0)))


def _was_within_reach(
    identity: Identity, stage: int, pattern: Term, range_: Range, bound: Size
) -> bool:
    """Whether the sizes searched have room for the pattern, but for the claim's restrictions."""
    family = unrestricted(identity.families[stage])
    with suppress(PatlangError):
        for size in range_.sizes(bound.n, bound.k)[::-1][:_LAST_SIZES]:
            drawable = family.base.has_test and family.has_k == identity.family.has_k
            if drawable and any(map(len, witnesses(family, pattern, size))):
                return True
            if occurs(identity, stage, pattern, batches(identity.family, size)):
                return True
    return False


def _plan(
    identity: Identity, range_: Range, bound: Size, pace: int
) -> Iterator[tuple[Size, Family, int]]:
    """Sizes that grow by a `pace`th each time, each with what to draw from, and its stage."""
    limits = identity.family.limits
    terms = [(stage, own, p) for stage, own, term in identity.terms for p in _with_probes(term)]
    least = {p: p.shortest(own.setting) for _, own, p in terms}
    family = replace(identity.family, limits=replace(limits, cells=limits.cells // _SHARE + 1))
    n, last = bound.n, max(4 * bound.n, 32, 2 * max(least.values(), default=0) + bound.n)
    # A long pattern may be too rare to be met by chance, so objects that have it are drawn too.
    alike = _is_exact(family) and all(own.steps == family.steps for own in identity.families)
    places = [(p, family, 0) for p in least if alike]
    places += [
        (p, replace(own, limits=family.limits), stage)
        for stage, own, p in terms
        if stage and not family.has_k
    ]
    rare = [place for place in dict.fromkeys(places) if 2 * least[place[0]] > n]
    while n < last:
        before, n = n, min(last, n + 1 + n // pace)
        k = bound.k and max(bound.k + 1, n // 3)
        sizes = [size for size in range_.sizes(n, k)[::-1] if before < size.n <= n]
        # A family of paths need not have objects of every size.
        filled = (size for size in sizes if not family.steps or candidates(family, size) != 0)
        for size in islice(filled, 1):
            yield size, family, 0
            for term, own, stage in [place for place in rare if least[place[0]] <= n][:8]:
                occurs = (Condition(((1, pattern),), "!=") for pattern in term.patterns())
                if _is_exact(having := own.restricted(*occurs)):
                    yield size, having, stage


def _with_probes(term: Term) -> list[Term]:
    return [term, *(probe for pattern in term.patterns() for probe in pattern.probes())]


def _pulled_back(
    identity: Identity, stage: int, size: Size, drawn: Iterator[Batch]
) -> Iterator[Batch]:
    """Objects of the size that may have the drawn ones as their images after `stage` maps."""
    family, found = identity.family, []
    k = family.alphabet(*size)
    for item in (item for batch in drawn for item in batch.objects()):
        with suppress(PatlangError):
            for map_ in reversed(identity.maps[:stage]):
                try:
                    item = map_.invert(item, k)[0]
                except PatlangError:
                    # With no inverse, the guess is that the map is an involution.
                    if not map_.target.restricts(map_.source):
                        raise
                    item = map_.apply(item, k)
            if not family.defect(item, k) and family.size(item) == size.n:
                found.append(item)
    return (batch for _, batch in batched(found, family.steps, size.n, k))


def _is_exact(family: Family) -> bool:
    """Whether it is drawn through its paths, and no candidate is thrown away."""
    return not family.base.usual and draws_directly(family)


def lengths(identity: Identity) -> dict[Term, int]:
    """For each term, a length below which it is 0."""
    return {term: term.shortest(family.setting) for _, family, term in identity.terms}


def _may_be_costly(identity: Identity) -> bool:
    """Whether some map or Python function works on one object at a time."""
    conditions = (own for family in identity.families for own in family.conditions)
    terms = [term for *_, term in identity.terms] + [x for own in conditions for _, x in own.terms]
    return any(term.is_costly for term in terms) or not all(own.on_arrays for own in identity.maps)
