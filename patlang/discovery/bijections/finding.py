"""From a claim of equidistribution to a file with a bijection, which the prover has confirmed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice

from patlang.discovery.bijections.matching import MOST_MAPS
from patlang.discovery.bijections.parts import DEPTH, Kinds, Side
from patlang.discovery.bijections.routes import Routes
from patlang.discovery.bijections.writing import spell_maps
from patlang.methods.claim import Claim, Equidistribution, Sized
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.verdicts.bijections import scale_of
from patlang.methods.verdicts.dispatch import exact_verdict
from patlang.methods.verdicts.judge import judge
from patlang.methods.verdicts.outcomes import undecided
from patlang.notation.document import read_document
from patlang.notation.scope import KINDS, Scope
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.patterns.pattern import Steps
from patlang.objects.statistics.occurrences import Factors
from patlang.objects.statistics.statistic import ONE, Linear, N, collected
from patlang.output.results.findings import Finding, Findings
from patlang.output.results.verdict import PROVED, REFUTED, Verdict
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.meter import deadline

# The share of the time that is kept for starting and for stopping.
_RESERVE = 0.2
# The share that the search has even if the reading was slow, as it is the first time.
_LEAST = 0.5
# A range must start before this n.
_LATEST = 20
_SUMMARY = "Found, and proved for every size."


def find_bijection(claim: Claim, scope: Scope, seconds: float, gone: float) -> Findings:
    """Within `seconds`, of which so many have `gone` on reading the request."""
    body = claim.body
    assert isinstance(body, Equidistribution)
    premise = undecided(claim, PatlangError("the time was up"))
    routes, tried = None, []
    left = max(seconds * (1 - _RESERVE) - gone, seconds * _LEAST)
    with deadline(left, "seeking a bijection"):
        (premise,) = judge([claim], Options())
        if premise.verdict == REFUTED:
            return _nothing(premise, 0, "so there is no such bijection.")
        try:
            routes = _routes(claim, body, scope)
        except GiveUpError as error:
            return _nothing(premise, 0, f"but no bijection was sought: {error.cause}.")
        for maps in (maps for maps in routes.candidates() if maps not in tried):
            tried.append(maps)
            names = list(islice(_names(scope), len(maps)))
            text = spell_maps(maps, names)
            claims = _claims(claim, body, routes.source.family, names[0])
            if found := _confirmed(text, claims, scope):
                return Findings(found, len(tried), False, _SUMMARY, text, premise)
    return _nothing(premise, len(tried), f"but no bijection was found. {_extent(routes)}")


def _nothing(premise: Verdict, tried: int, why: str) -> Findings:
    summary = f"{premise.claim} is {premise.verdict} ({premise.detail}), {why}"
    return Findings([], tried, premise.verdict == REFUTED, summary, "", premise)


def _extent(routes: Routes | None) -> str:
    if routes is None or not routes.effort:
        return "The time was up before any rules were tried; give it more seconds."
    others = len(routes.between)
    return (
        f"Searched: exchanges of two short words, and up to {MOST_MAPS} maps by rules, among "
        f"{routes.effort:,} cases on each side"
        + f"; also by way of {others} other pattern{'s' * (others > 1)}" * bool(others)
        + ("." if routes.exhausted else ". Give it more seconds to look further.")
    )


def _routes(claim: Claim, body: Equidistribution, scope: Scope) -> Routes:
    kinds, first = Kinds(), _first_size(claim)
    scales = [scale_of(sized) for _, sized in body.sides]
    sides = []
    for (statistics, sized), (a, b, d), other in zip(body.sides, scales, scales[::-1], strict=True):
        scale, least = d * other.a, -(-(a * first + b) // d)
        own = Side(sized.family, statistics, scale, kinds)
        if own.whole.mask[: own.stock.up_to(least - 1)].any():
            family = own.family.restricted(Condition(((1, N), (-least, ONE)), ">="))
            family = replace(family, name=f"{family} where n >= {least}")
            own = Side(family, statistics, scale, kinds)
        if not own.whole.mask.any() or own.whole.depth < DEPTH:
            raise NotApplicableError(f"too few sizes of {own.family} can be listed")
        sides.append(own)
    return Routes(sides[0], sides[1], scope)


def _first_size(claim: Claim) -> int:
    """The n from which on the claim is made."""
    if (caps := claim.range.caps) is not None and caps[0] < _LATEST:
        admitted = [n for n in range(caps[0] + 1) if claim.range.admits(Size(n))]
        if admitted and len(admitted) == caps[0] + 1 - admitted[0]:
            return admitted[0]
    raise NotApplicableError("the range does more than leave out the first few sizes")


def _names(scope: Scope) -> Iterator[str]:
    names = (f"phi{i if i > 1 else ''}" for i in count(1))
    return (name for name in names if not any(scope.find(kind, name) for kind in KINDS))


def _claims(claim: Claim, body: Equidistribution, family: Family, name: str) -> list[str]:
    """That the map is a bijection from `family`, and carries each statistic to its like."""
    (lefts, source), (rights, target) = body.sides
    range_ = f" for {claim.range}" * bool(claim.range.bounds)
    texts = [f"bijection {name} from {replace(source, family=family)} onto {target}{range_}"]
    for left, right in zip(lefts, rights, strict=True):
        if (source.size or target.size) and any(basic == N for _, basic in right.flat):
            right = _without_n(right, target)
        texts.append(f"{name}({left}) = {right} on {family}")
    return texts


def _without_n(statistic: Linear, sized: Sized) -> Linear:
    """In an identity n is the size of the source, so that of the image is counted in steps."""
    paths = sized.family.base.lattice
    assert paths
    size = [
        (n, Factors(Steps(step.name))) for n, step in zip(paths.shares, paths.steps, strict=True)
    ]
    terms = (
        (c * n, own)
        for c, basic in statistic.flat
        for n, own in (size if basic == N else [(1, basic)])
    )
    return Linear(collected(terms))


def _confirmed(maps: str, texts: list[str], scope: Scope) -> list[Finding] | None:
    """The verdicts on the file, if each is proved. The identities are quicker, so they go first."""
    found = []
    with suppress(PatlangError), Workers(Options(up_to=0)) as workers:
        document = read_document([("\n".join([maps, *texts]), None)], (), scope).certified()
        for claim in reversed(document.claims()):
            verdict = exact_verdict(claim, workers)
            if not isinstance(verdict, Verdict) or verdict.verdict != PROVED:
                return None
            found.append(Finding(**vars(verdict)))
        return found[::-1]
    return None
