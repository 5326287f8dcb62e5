"""Verdicts on identities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from patlang.methods import recount
from patlang.methods.claim import Claim, Identity, Range
from patlang.methods.enumeration.counterexamples import Searched, search
from patlang.methods.enumeration.sweep import through_maps, usual_sizes
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import is_whole_range
from patlang.methods.proofs.prover import Proved, decide
from patlang.methods.verdicts.beyond import lengths, try_beyond, try_long_patterns
from patlang.methods.verdicts.outcomes import checked, proved_on, refuted, undecided, wider_bounds
from patlang.objects.families.kind import Size
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.statistic import Linear
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import panel, returned
from patlang.output.results.verdict import Counterexample, TermValue, Verdict
from patlang.support.digits import abbreviated
from patlang.support.errors import PatlangError, shorten


def by_counters(claim: Claim, identity: Identity, workers: Workers) -> Verdict:
    result = decide(identity, claim.range)
    if isinstance(result, Proved):
        return proved_on(claim, identity.family)
    return refuted(claim, counterexample(identity, result.item, result.size), result.holds_from)


def search_together(
    claims: Sequence[tuple[Claim, Identity, str]], workers: Workers
) -> list[Verdict]:
    """Identities with one family and one chain of maps, each with why it is not proved."""
    family = claims[0][1].family
    options = through_maps(workers.options, family, claims[0][1].maps)
    work = [
        (identity, usual_sizes([identity.family], claim.range, options))
        for claim, identity, _ in claims
    ]
    bound = usual_sizes([family], Range((), family.limits), options)[-1]
    return [
        _searched(*own, sizes, found, max([bound, *sizes[-1:]], key=lambda size: size.n))
        for own, (_, sizes), found in zip(claims, work, search(work, workers), strict=True)
    ]


def _searched(
    claim: Claim, identity: Identity, reason: str, sizes: list[Size], found: Searched, bound: Size
) -> Verdict:
    if found.counterexample:
        return refuted(claim, counterexample(identity, *found.counterexample))
    is_partial = found.objects and not is_whole_range(claim.range, sizes)
    made, unseen = try_long_patterns(identity, claim.range, bound) if is_partial else (found, [])
    far, up_to = (made, None) if made.counterexample else try_beyond(identity, claim.range, bound)
    if far.counterexample:
        shown = counterexample(identity, *far.counterexample)
        text = f"{shown.description}; it was found at random, and may not be the smallest"
        return refuted(claim, replace(shown, description=text))
    longest = max(found.longest, made.longest, far.longest)
    too_long = [term for term, length in lengths(identity).items() if length > longest]
    if is_partial and (too_long or unseen):
        name = shorten(str((too_long or unseen)[0]))
        gap = f"is long enough to hold {name}" if too_long else f"contains {name}"
        cause = f"no object tested {gap}, and {reason}"
        return undecided(claim, PatlangError(cause, wider_bounds(claim)))
    verdict = checked(claim, sizes, found.objects, reason)
    return replace(verdict, random_objects=far.objects, random_up_to=up_to) if up_to else verdict


def counterexample(identity: Identity, item: Object, size: Size) -> Counterexample:
    """The left side and the first that differs from it, term by term."""
    objects, families = recount.images(identity, item, size), identity.families

    def value(statistic: Linear) -> int:
        return recount.value(identity, statistic, objects, size)

    left = identity.sides[0]
    right = next(side for side in identity.sides if value(side) != value(left))
    terms = tuple(
        TermValue(index, coefficient, str(atom), value(Linear(((1, atom),))))
        for index, side in enumerate((left, right))
        for coefficient, atom in side.terms
    )
    stages = zip(objects, families, identity.stages(left), identity.stages(right), strict=True)
    panels = tuple(
        panel(own, family, [basic for _, basic in (*first, *second)])
        for own, family, first, second in stages
    )
    image = returned(objects[-1], families[-1], size.k) if identity.maps else None
    description = f"on {identity.family.base.spell(item, True)} ({size})"
    if identity.maps:
        description += f", with image {families[-1].base.spell(objects[-1], True)},"
    values = value(left), value(right)
    description += " the left side is {} and the right {}".format(*map(abbreviated, values))
    return Counterexample(
        description,
        returned(item, identity.family, size.k),
        image,
        size.n,
        size.k,
        values,
        terms,
        picture=Picture(panels, ", ".join(dict.fromkeys(map_.name for map_ in identity.maps))),
    )


EXACT_METHODS = (by_counters,)
