"""Verdicts on bijections, injections and equal families."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from patlang.methods.claim import Claim, Correspondence, Measure, Sides
from patlang.methods.enumeration.flaws import Flaw, find_flaw
from patlang.methods.enumeration.sweep import through_maps
from patlang.methods.enumeration.witnesses import first_sizes, patterns_in, unrestricted, witnesses
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_numbers
from patlang.methods.proofs.prover import least_outsider
from patlang.methods.verdicts.bounds import searched_sizes
from patlang.methods.verdicts.outcomes import proved_on, refuted
from patlang.objects.families.kind import Size
from patlang.objects.reading.typed import spell
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import panel, returned
from patlang.output.results.verdict import UNDECIDED, Counterexample, Verdict
from patlang.support.errors import LimitError, NotApplicableError, PatlangError


def by_inclusion(claim: Claim, body: Correspondence, workers: Workers) -> Verdict | None:
    if body.maps:
        return None
    if flaw := _decide_equality(claim, body):
        return refuted_by(claim, body, flaw)
    return proved_on(claim, body.source.family)


def by_search(claim: Claim, body: Correspondence, workers: Workers, why: PatlangError) -> Verdict:
    sizes = searched(claim, body, workers)
    objects, flaw = find_flaw(body, sizes, workers)
    if flaw:
        return refuted_by(claim, body, flaw)

    def retest(further: Sequence[Size]) -> Counterexample | None:
        flaw = find_flaw(body, further, workers)[1]
        return refuted_by(claim, body, flaw).counterexample if flaw else None

    sides = _restricted_sides(body)
    verdict = checked_numbers(claim, sides, sizes, objects, why.cause, workers, retest=retest)
    if verdict.verdict == UNDECIDED and sizes and (flaw := _flaw_in_witnesses(claim, body)):
        return refuted_by(claim, body, flaw)
    return verdict


def _restricted_sides(body: Correspondence) -> Sides:
    """The families in which every restriction must play a role, for the check to be a pass."""
    # What is injective on more objects is so on fewer, so there the source's need play none.
    source = body.source
    if not body.onto:
        source = replace(source, family=unrestricted(source.family))
    # A target whose k follows from the source's n has no sizes of its own to go through.
    needs_k = body.target.family.has_k or body.target.family.speaks_of_k
    targets = [body.target] if source.family.has_k or not needs_k else []
    return [(Measure("distribution", (), own.family), own) for own in (source, *targets)]


def _flaw_in_witnesses(claim: Claim, body: Correspondence) -> Flaw | None:
    """Of two parts of one family: an object with one of their patterns that is in just one."""
    source, target = body.source.family, body.target.family
    if body.maps or body.source.size or body.target.size or source.base != target.base:
        return None
    terms = (term for own in (*source.conditions, *target.conditions) for _, term in own.terms)
    with suppress(LimitError):
        for pattern in patterns_in(terms):
            for size in first_sizes(pattern, source, claim.range):
                batches = witnesses(unrestricted(source), pattern, size)
                for item in (item for batch in batches for item in batch.objects()):
                    outside, defect = source.defect(item, size.k), target.defect(item, size.k)
                    if defect and not outside:
                        return Flaw(size, item, item, defect=defect)
                    if outside and not defect and body.onto:
                        return Flaw(size, None, item)
    return None


def searched(claim: Claim, body: Correspondence, workers: Workers) -> list[Size]:
    sizes = searched_sizes([body.source], claim.range, workers.options)
    if (most := through_maps(workers.options, body.source.family, body.maps)) != workers.options:
        sizes = [own for own in sizes if (body.source.at(own) or own).n <= (most.up_to or 0)]
    if workers.options.up_to is None and body.target.family.of_words:
        # A target of words is listed or filtered too, so its own bound applies as well.
        fitting = searched_sizes([body.target], claim.range, workers.options)
        sizes = [size for size in sizes if fitting and size.n <= fitting[-1].n]
    return sizes


def _decide_equality(claim: Claim, body: Correspondence) -> Flaw | None:
    source, target = body.source.family, body.target.family
    if body.source.size or body.target.size or source.base != target.base:
        raise NotApplicableError("the families are not two parts of one family")
    flaws = []
    if found := least_outsider(source, target, claim.range):
        size, item = found
        flaws.append(Flaw(size, item, item, defect=target.defect(item, size.k)))
    if found := least_outsider(target, source, claim.range):
        flaws.append(Flaw(found[0], None, found[1]))
    return min(flaws, key=lambda flaw: (flaw.size.n, flaw.size.k or 0), default=None)


def refuted_by(claim: Claim, body: Correspondence, flaw: Flaw) -> Verdict:
    source, target, size = body.source, body.target, flaw.size
    image = spell(flaw.image, True)
    shown = [(own, source.family) for own in (flaw.item,) if own is not None and body.maps]
    if flaw.item is None:
        missed = "is the image of no object" if body.maps else f"is not in {source}"
        text = f"{image} is in {target}, but {missed}"
    elif flaw.other is not None:
        text = (
            f"{spell(flaw.other, True)} and {spell(flaw.item, True)} have the same image, {image}"
        )
    else:
        whose = f"the image {image} of {spell(flaw.item, True)}" if body.maps else image
        text = f"{whose} is not in {target}: {flaw.defect}"
    arriving = target.family if flaw.item is None or not body.maps else body.maps[-1].target
    panels = tuple(panel(*pair) for pair in (*shown, (flaw.image, arriving)))
    item, other = (
        None if own is None else returned(own, source.family, size.k)
        for own in (flaw.item, flaw.other)
    )
    found = Counterexample(
        f"at {size}, {text}",
        item,
        returned(flaw.image, arriving, size.k),
        size.n,
        size.k,
        other=other,
        picture=Picture(panels, ", ".join(map_.name for map_ in body.maps)),
    )
    return refuted(claim, found)
