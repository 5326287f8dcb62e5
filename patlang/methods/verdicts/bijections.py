"""Proofs that maps are an injection or a bijection, and the flaws that these proofs find."""

from __future__ import annotations

from functools import reduce

from patlang.methods.claim import Claim, Correspondence, Equidistribution, Sized
from patlang.methods.enumeration.flaws import Flaw, find_flaw, misfit
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.methods.proofs.bijection import collision, misplaced, read_backwards
from patlang.methods.proofs.chains import links
from patlang.methods.proofs.prover import FAILED_RECOUNT
from patlang.methods.series.scaling import Scale
from patlang.methods.verdicts.correspondences import by_inclusion, refuted_by, searched
from patlang.methods.verdicts.outcomes import proved_on
from patlang.objects.families.kind import Condition, Size
from patlang.objects.statistics.statistic import N
from patlang.output.results.verdict import Verdict
from patlang.support.errors import NotApplicableError, PatlangError


def by_rules(claim: Claim, body: Correspondence, workers: Workers) -> Verdict | None:
    return proved_on(claim, body.source.family) if body.maps and read_backwards(body) else None


def by_counting(claim: Claim, body: Correspondence, workers: Workers) -> Verdict | None:
    """An injection between families that are equinumerous is a bijection."""
    if not body.maps:
        return None
    found: Verdict | PatlangError
    if flaw := _exact_flaw(claim, body):
        found = refuted_by(claim, body, flaw)
    elif body.onto and body.source != body.target:
        from patlang.methods.numbers import distributions

        counts = Equidistribution((((), body.source), ((), body.target)))
        found = first_answer(distributions.EXACT_METHODS, (claim, counts), workers)
    else:
        found = proved_on(claim, body.source.family)
    if isinstance(found, PatlangError):
        cause = f"it is injective, but the families are not proved equinumerous: {found.cause}"
        raise NotApplicableError(cause)
    if found.counterexample:
        # A search gives a smallest flaw of any kind, and names an object that is missed.
        last = found.counterexample.n or 0
        sizes = [size for size in searched(claim, body, workers) if size.n <= last]
        if flaw := find_flaw(body, sizes, workers)[1]:
            return refuted_by(claim, body, flaw)
    return found


def scale_of(sized: Sized) -> Scale:
    return Scale.of(sized.size, sized.family.limits) if sized.size else Scale(1, 0, 1)


def _exact_flaw(claim: Claim, body: Correspondence) -> Flaw | None:
    """None if, at every size in the range, the maps are injective and their images in place."""
    for map_ in body.maps:
        map_.scheme()
    source, scale = body.source.family, scale_of(body.source)
    bounds = [Condition(((1, N),), ">="), *(claim.range.conditions() or ())]
    # A collision is least by the size in the first map's target, which need not be the claim's.
    (first, _), *later = links(body.maps)
    in_order = not later and first.target.base == body.target.family.base
    # The range is left aside unless it is needed, as it makes the grammars larger.
    for domain in (source, source.restricted(*map(scale.on_objects, bounds))):
        stray = misplaced(body, domain, scale, scale_of(body.target))
        if not (paths := collision(body.maps, domain) if stray is None else [stray]):
            return None
        n, rest = divmod(scale.d * source.size(paths[0]) - scale.b, scale.a)
        if stray is None and in_order and claim.range.excludes_from(max(n, 0)):
            return None  # No collision is smaller.
        if n >= 0 and not rest and claim.range.admits(size := Size(n)):
            # A flaw is believed only when it has been found without any grammar.
            images = [reduce(lambda x, own: str(own.apply(x, None)), body.maps, x) for x in paths]
            if defect := misfit(body.target.family, images[0], body.target.at(size), None):
                return Flaw(size, paths[0], images[0], defect=defect)
            if len(set(paths)) == 2 and images[0] == images[1]:
                return Flaw(size, paths[1], images[0], paths[0])
            raise NotApplicableError(FAILED_RECOUNT)
    raise NotApplicableError("it fails at a size that the claim leaves out")


EXACT_METHODS = (by_rules, by_counting, by_inclusion)
