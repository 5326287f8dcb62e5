"""Proofs that maps are an injection or a bijection, and the flaws that these proofs find.

The arguments are in docs/internals/maps.md.
"""

from __future__ import annotations

from patlang.methods.claim import Claim, Correspondence, Equidistribution, SizedFamily
from patlang.methods.enumeration.flaws import Flaw, why_image_strays
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.methods.proofs.bijection import (
    colliding_paths,
    follows_from_reversed_rules,
    path_with_misplaced_image,
)
from patlang.methods.proofs.chains import trusted_maps_with_terms
from patlang.methods.proofs.prover import FAILED_RECOUNT
from patlang.methods.series.scaling import SizeScale
from patlang.methods.verdicts.correspondences import (
    by_inclusion,
    least_flaw_up_to,
    refuted_by_flaw,
    refuted_by_least_flaw,
)
from patlang.methods.verdicts.encodings import by_encoding
from patlang.methods.verdicts.outcomes import proved_unless_vacuous
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import N
from patlang.output.results.verdict import Verdict
from patlang.support.errors import GiveUpError, NotApplicableError


def by_rules(claim: Claim, body: Correspondence, workers: Workers) -> Verdict | None:
    """Proves the claim if the rules of the maps, read backwards, define the inverse."""
    if body.maps and follows_from_reversed_rules(body):
        return proved_unless_vacuous(claim, body.source.family)
    return None


def by_counting(claim: Claim, body: Correspondence, workers: Workers) -> Verdict | None:
    """Decides injectivity on grammars. An injection between equinumerous families is onto."""
    if not body.maps:
        return None
    if flaw := _find_flaw_on_grammars(claim, body):
        return refuted_by_least_flaw(claim, body, flaw, workers)
    if not body.onto or body.source == body.target:
        return proved_unless_vacuous(claim, body.source.family)
    verdict = _verdict_on_equal_counts(claim, body, workers)
    if verdict.counterexample:
        # A search names an object that is missed.
        flaw = least_flaw_up_to(verdict.counterexample.n or 0, claim, body, workers)
        if flaw:
            return refuted_by_flaw(claim, body, flaw)
    return verdict


EXACT_METHODS = (by_rules, by_counting, by_encoding, by_inclusion)


def scale_of(sized: SizedFamily) -> SizeScale:
    """The size of the family's objects, as a linear function of the claim's n."""
    return SizeScale.of(sized.size, sized.family.limits) if sized.size else SizeScale(1, 0, 1)


def _verdict_on_equal_counts(claim: Claim, body: Correspondence, workers: Workers) -> Verdict:
    """The exact verdict on whether source and target are equinumerous. Without one, it gives up."""
    from patlang.methods.numbers import equidistribution

    equal_counts = Equidistribution((((), body.source), ((), body.target)))
    outcome = first_answer(equidistribution.EXACT_METHODS, (claim, equal_counts), workers)
    if isinstance(outcome, GiveUpError):
        cause = f"it is injective, but the families are not proved equinumerous: {outcome.cause}"
        raise NotApplicableError(cause)
    return outcome


def _find_flaw_on_grammars(claim: Claim, body: Correspondence) -> Flaw | None:
    """Two paths with one image, or a path whose image is outside the target or of a wrong size.

    None means that there is no such flaw at any size in the range.
    """
    for map_ in body.maps:
        map_.require_grammar()
    source = body.source.family
    scale = scale_of(body.source)
    bounds = [Condition(((1, N),), ">="), *(claim.range.conditions() or ())]
    # A collision is least by the size in the first map's target, which need not be the claim's.
    (first_map, _), *later_links = trusted_maps_with_terms(body.maps)
    collision_is_least = not later_links and first_map.target.base == body.target.family.base
    # The range is left aside unless it is needed, as it makes the grammars larger.
    for domain in (source, source.restricted(*map(scale.on_objects, bounds))):
        stray = path_with_misplaced_image(body, domain, scale, scale_of(body.target))
        paths = colliding_paths(body.maps, domain) if stray is None else [stray]
        if not paths:
            return None
        n, remainder = divmod(scale.d * source.size(paths[0]) - scale.b, scale.a)
        if stray is None and collision_is_least and claim.range.excludes_from(max(n, 0)):
            return None  # No collision is smaller.
        if n >= 0 and remainder == 0 and claim.range.admits(Size(n)):
            return _confirm_flaw(body, list(paths), Size(n))
    raise NotApplicableError("it fails at a size that the claim leaves out")


def _confirm_flaw(body: Correspondence, paths: list[str], size: Size) -> Flaw:
    """The flaw that the paths show. It is believed only when found again without any grammar."""
    images = paths
    for map_ in body.maps:
        images = [str(map_.apply(path, None)) for path in images]
    if defect := why_image_strays(
        body.target.family, images[0], body.target.object_size(size), None
    ):
        return Flaw(size, paths[0], images[0], stray_reason=defect)
    if len(set(paths)) == 2 and images[0] == images[1]:
        return Flaw(size, paths[1], images[0], paths[0])
    raise NotApplicableError(FAILED_RECOUNT)
