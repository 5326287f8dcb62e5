"""Verdicts on equal families, and the search for a flaw in an injection or a bijection."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from patlang.methods.claim import (
    Claim,
    Correspondence,
    Measure,
    MeasuredSide,
    Sides,
    SizedFamily,
    SizeRange,
)
from patlang.methods.enumeration.flaws import Flaw, find_flaw
from patlang.methods.enumeration.sweep import bound_for_maps
from patlang.methods.enumeration.witnesses import (
    first_sizes,
    objects_containing,
    patterns_in,
    without_conditions,
)
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_if_covered
from patlang.methods.proofs.prover import least_outsider
from patlang.methods.verdicts.outcomes import proved_unless_vacuous, refuted
from patlang.methods.verdicts.search_bounds import sizes_to_list
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.reading.spellings import Object, spell
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import as_path_or_word, panel_of
from patlang.output.results.verdict import UNDECIDED, Counterexample, Verdict
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError


def by_inclusion(claim: Claim, body: Correspondence, workers: Workers) -> Verdict | None:
    """Decides whether two restrictions of one family are equal: each must include the other."""
    if body.maps:
        return None
    if flaw := _least_object_in_just_one(claim, body):
        return refuted_by_flaw(claim, body, flaw)
    return proved_unless_vacuous(claim, body.source.family)


def by_search(claim: Claim, body: Correspondence, workers: Workers, why: GiveUpError) -> Verdict:
    """Tests the claim on every object up to a bound. `why` says why it was not proved."""
    sizes = sizes_to_search(claim, body, workers)
    objects, flaw = find_flaw(body, sizes, workers)
    if flaw:
        return refuted_by_flaw(claim, body, flaw)

    def retest(further: Sequence[Size]) -> Counterexample | None:
        _, later_flaw = find_flaw(body, further, workers)
        return _describe_flaw(body, later_flaw) if later_flaw else None

    sides = _sides_to_cover(body)
    verdict = checked_if_covered(claim, sides, sizes, objects, why.cause, workers, retest=retest)
    if verdict.verdict == UNDECIDED and sizes:
        flaw = _find_flaw_among_witnesses(claim, body)
        if flaw:
            return refuted_by_flaw(claim, body, flaw)
    return verdict


def sizes_to_search(claim: Claim, body: Correspondence, workers: Workers) -> list[Size]:
    """The sizes of the claim at which the source, the maps and the target are all affordable."""
    options = workers.options
    sizes = sizes_to_list([body.source], claim.range, options)
    options_for_maps = bound_for_maps(options, body.source.family, body.maps)
    if options_for_maps != options:
        last_n = options_for_maps.up_to or 0
        sizes = [size for size in sizes if (body.source.object_size(size) or size).n <= last_n]
    if options.up_to is None and body.target.family.of_words:
        # A target of words is listed or filtered too, so its own bound applies as well.
        target_sizes = sizes_to_list([body.target], claim.range, options)
        sizes = [size for size in sizes if target_sizes and size.n <= target_sizes[-1].n]
    return sizes


def _sides_to_cover(body: Correspondence) -> Sides:
    """The families in which every restriction must play a role, for the check to be a pass."""
    source = body.source
    if not body.onto:
        # What is injective on more objects is so on fewer, so these restrictions need play none.
        source = replace(source, family=without_conditions(source.family))
    families = [source]
    # A target whose k follows from the source's n has no sizes of its own to go through.
    target_needs_k = body.target.family.has_k or body.target.family.speaks_of_k
    if source.family.has_k or not target_needs_k:
        families.append(body.target)
    return [MeasuredSide(Measure("distribution", (), sized.family), sized) for sized in families]


def _are_parts_of_one_family(body: Correspondence) -> bool:
    """Whether source and target are restrictions of the same family, both taken at size n."""
    if body.source.size or body.target.size:
        return False
    return body.source.family.base == body.target.family.base


def _least_object_in_just_one(claim: Claim, body: Correspondence) -> Flaw | None:
    """A least object that is in only one of the two families. None proves that they are equal."""
    if body.source.family.base != body.target.family.base:
        body = replace(body, source=_restated(body.source), target=_restated(body.target))
    if not _are_parts_of_one_family(body):
        raise NotApplicableError("the families are not two parts of one family")
    source = body.source.family
    target = body.target.family
    flaws = []
    if only_in_source := least_outsider(source, target, claim.range):
        size, outsider = only_in_source
        flaws.append(
            Flaw(size, outsider, outsider, stray_reason=target.why_not_member(outsider, size.k))
        )
    if only_in_target := least_outsider(target, source, claim.range):
        size, outsider = only_in_target
        flaws.append(Flaw(size, None, outsider))
    return min(flaws, key=lambda flaw: (flaw.size.n, flaw.size.k or 0), default=None)


def _restated(sized: SizedFamily) -> SizedFamily:
    return replace(sized, family=sized.family.restated or sized.family)


def _find_flaw_among_witnesses(claim: Claim, body: Correspondence) -> Flaw | None:
    """An object that is in only one of two parts of a family, among those with their patterns."""
    if body.maps or not _are_parts_of_one_family(body):
        return None
    source = body.source.family
    target = body.target.family
    with suppress(LimitError):
        for size, witness in _witnesses_of_restrictions(source, target, claim.range):
            why_not_in_source = source.why_not_member(witness, size.k)
            why_not_in_target = target.why_not_member(witness, size.k)
            if why_not_in_target and not why_not_in_source:
                return Flaw(size, witness, witness, stray_reason=why_not_in_target)
            if why_not_in_source and not why_not_in_target and body.onto:
                return Flaw(size, None, witness)
    return None


def _witnesses_of_restrictions(
    source: Family, target: Family, range_: SizeRange
) -> Iterator[tuple[Size, Object]]:
    """Small objects that contain a pattern of either family's conditions, each with its size."""
    conditions = (*source.conditions, *target.conditions)
    for pattern in patterns_in(term for condition in conditions for _, term in condition.terms):
        for size in first_sizes(pattern, source, range_):
            for batch in objects_containing(without_conditions(source), pattern, size):
                for witness in batch.objects():
                    yield size, witness


def refuted_by_flaw(claim: Claim, body: Correspondence, flaw: Flaw) -> Verdict:
    """The verdict on a correspondence that has this flaw."""
    return refuted(claim, _describe_flaw(body, flaw))


def refuted_by_least_flaw(
    claim: Claim, body: Correspondence, flaw: Flaw, workers: Workers
) -> Verdict:
    """The verdict on a correspondence with this flaw, or with the smallest that a search finds."""
    return refuted_by_flaw(claim, body, least_flaw_up_to(flaw.size.n, claim, body, workers) or flaw)


def least_flaw_up_to(
    last_n: int, claim: Claim, body: Correspondence, workers: Workers
) -> Flaw | None:
    """A smallest flaw of any kind, among the sizes up to `last_n` that a search can afford."""
    sizes = [size for size in sizes_to_search(claim, body, workers) if size.n <= last_n]
    _, flaw = find_flaw(body, sizes, workers)
    return flaw


def _describe_flaw(body: Correspondence, flaw: Flaw) -> Counterexample:
    """The counterexample to show for a flaw, with a picture of the object and its image."""
    source = body.source.family
    size = flaw.size
    text = _flaw_in_words(body, flaw)
    panels = []
    family_of_image = body.target.family
    if flaw.preimage is not None and body.maps:
        panels.append(panel_of(flaw.preimage, source))
        family_of_image = body.maps[-1].target
    panels.append(panel_of(flaw.image, family_of_image))
    return Counterexample(
        f"at {size}, {text}",
        None if flaw.preimage is None else as_path_or_word(flaw.preimage, source, size.k),
        as_path_or_word(flaw.image, family_of_image, size.k),
        size.n,
        size.k,
        other=None
        if flaw.earlier_preimage is None
        else as_path_or_word(flaw.earlier_preimage, source, size.k),
        picture=Picture(tuple(panels), ", ".join(map_.name for map_ in body.maps)),
    )


def _flaw_in_words(body: Correspondence, flaw: Flaw) -> str:
    """A sentence on the flaw: an object that is missed, hit twice, or outside the target."""
    image = spell(flaw.image, True)
    if flaw.preimage is None:
        missed = "is the image of no object" if body.maps else f"is not in {body.source}"
        return f"{image} is in {body.target}, but {missed}"
    source = spell(flaw.preimage, True)
    if flaw.earlier_preimage is not None:
        return f"{spell(flaw.earlier_preimage, True)} and {source} have the same image, {image}"
    subject = f"the image {image} of {source}" if body.maps else image
    return f"{subject} is not in {body.target}: {flaw.stray_reason}"
