"""From a claim of equidistribution to a file with a bijection, which the prover has confirmed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice

from patlang.discovery.bijections.map_text import MapText, write_named_maps
from patlang.discovery.bijections.matching import MOST_MAPS
from patlang.discovery.bijections.parts import LEAST_DEPTH, DistributionClasses, WeightedFamily
from patlang.discovery.bijections.routes import BijectionSearch
from patlang.methods.claim import Claim, Equidistribution, SizedFamily
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.verdicts.bijections import scale_of
from patlang.methods.verdicts.dispatch import exact_verdict
from patlang.methods.verdicts.judge import judge
from patlang.methods.verdicts.outcomes import undecided
from patlang.notation.document import read_document
from patlang.notation.scope import KINDS, MAP, Scope
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.patterns.pattern import Steps
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import ONE, LinearStatistic, N, collect_like_terms
from patlang.objects.statistics.term import Term
from patlang.output.results.findings import Finding, Findings
from patlang.output.results.verdict import PROVED, REFUTED, Verdict
from patlang.output.typeset_maps import maps_latex
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.meter import deadline

# The share of the time that is kept for starting and for stopping.
_RESERVED_SHARE = 0.2
# The share that the search has even if the reading was slow, as it is the first time.
_LEAST_SEARCH_SHARE = 0.5
# A range must start before this n.
_RANGE_START_BOUND = 20


def find_bijection(claim: Claim, scope: Scope, seconds: float, seconds_gone: float) -> Findings:
    """A proved bijection that explains an equidistribution, or empty findings that say why not.

    It ends within `seconds`, of which some have gone on reading the request.
    """
    body = claim.body
    assert isinstance(body, Equidistribution)
    # The deadline ends the block at any point, so all that is used after it is set before it.
    premise = undecided(claim, PatlangError("the time was up"))
    search = None
    tried: list[list[MapText]] = []
    search_time = max(seconds * (1 - _RESERVED_SHARE) - seconds_gone, seconds * _LEAST_SEARCH_SHARE)
    with deadline(search_time, "seeking a bijection"):
        (premise,) = judge([claim], Options())
        if premise.verdict == REFUTED:
            return no_bijection(premise, 0, "so there is no such bijection.")
        try:
            search = _prepare_search(claim, body, scope)
        except GiveUpError as error:
            return no_bijection(premise, 0, f"but no bijection was sought: {error.cause}.")
        for maps in search.proposals():
            if maps in tried:
                continue
            tried.append(maps)
            names = list(islice(_unused_map_names(scope), len(maps)))
            definitions = write_named_maps(maps, names)
            claim_texts = _claims_about_map(names[0], search.source.family, claim, body)
            findings = prove_all(definitions, claim_texts, scope)
            if findings:
                summary = "Found, and proved for every size."
                bijection = Findings(findings, len(tried), False, summary, definitions, premise)
                bijection._maps_latex = _typeset_map(names[0], definitions, scope)
                return bijection
    extent = _describe_extent(search)
    return no_bijection(premise, len(tried), f"but no bijection was found. {extent}")


def _typeset_map(name: str, definitions: str, scope: Scope) -> str:
    """The LaTeX that defines one of the maps that were found."""
    document = read_document([(definitions, None)], (), scope)
    return maps_latex(document.scope.find(MAP, name).get())


def no_bijection(premise: Verdict, tried_count: int, conclusion: str) -> Findings:
    """Empty findings. They are certain just if the claim that was given is false."""
    summary = f"{premise.claim} is {premise.verdict} ({premise.detail}), {conclusion}"
    return Findings([], tried_count, premise.verdict == REFUTED, summary, "", premise)


def _describe_extent(search: BijectionSearch | None) -> str:
    """Some sentences on how far a search went, for a user who might give it more time."""
    if search is None or not search.effort_spent:
        return "The time was up before any rules were tried; give it more seconds."
    text = (
        f"Searched: exchanges of two short words, and up to {MOST_MAPS} maps by rules, among "
        f"{search.effort_spent:,} cases on each side"
    )
    if search.waypoints:
        noun = "pattern" if len(search.waypoints) == 1 else "patterns"
        text += f"; also by way of {len(search.waypoints)} other {noun}"
    if search.is_exhausted:
        return f"{text}."
    return f"{text}. Give it more seconds to look further."


def _prepare_search(claim: Claim, body: Equidistribution, scope: Scope) -> BijectionSearch:
    """The search between the two sides of a claim. It gives up if rules cannot work on them."""
    classes = DistributionClasses()
    first_n = _first_n_of_range(claim)
    size_formulas = [scale_of(sized) for _, sized in body.sides]
    sides = []
    for (statistics, sized), size_formula, opposite_formula in zip(
        body.sides, size_formulas, reversed(size_formulas), strict=True
    ):
        # This side has the size (a n + b) / d. With this scale, one more n weighs alike on both.
        a, b, d = size_formula
        scale = d * opposite_formula.a
        least_size = -(-(a * first_n + b) // d)  # rounded up
        sides.append(_side_from_size(least_size, sized.family, statistics, scale, classes))
    source, target = sides
    return BijectionSearch(source, target, scope)


def _side_from_size(
    least_size: int,
    family: Family,
    statistics: Sequence[LinearStatistic],
    scale: int,
    classes: DistributionClasses,
) -> WeightedFamily:
    """One side of the search, without the paths below `least_size` if the family has any."""
    side = WeightedFamily(family, statistics, scale, classes)
    if side.whole.mask[: side.small_paths.count_up_to(least_size - 1)].any():
        family = family.restricted(Condition(((1, N), (-least_size, ONE)), ">="))
        family = replace(family, name=f"{family} where n >= {least_size}")
        side = WeightedFamily(family, statistics, scale, classes)
    if not side.whole.mask.any() or side.whole.depth < LEAST_DEPTH:
        raise NotApplicableError(f"too few sizes of {family} can be listed")
    return side


def _first_n_of_range(claim: Claim) -> int:
    """The n from which on the claim is made. It gives up on a range of any other form."""
    caps = claim.range.thresholds
    if caps is not None:
        # From its cap on, the range treats all n alike.
        n_cap = caps[0]
        if n_cap < _RANGE_START_BOUND:
            admitted = [n for n in range(n_cap + 1) if claim.range.admits(Size(n))]
            if admitted and admitted == list(range(admitted[0], n_cap + 1)):
                return admitted[0]
    raise NotApplicableError("the range does more than leave out the first few sizes")


def _unused_map_names(scope: Scope) -> Iterator[str]:
    """phi, phi2, phi3 and so on, but for those that mean something already."""
    for number in count(1):
        name = "phi" if number == 1 else f"phi{number}"
        if not any(scope.find(kind, name) for kind in KINDS):
            yield name


def _claims_about_map(name: str, family: Family, claim: Claim, body: Equidistribution) -> list[str]:
    """The claims that a map is a bijection from `family`, and carries each statistic over."""
    (source_statistics, source), (target_statistics, target) = body.sides
    is_bijection = f"bijection {name} from {replace(source, family=family)} onto {target}"
    if claim.range.bounds:
        is_bijection += f" for {claim.range}"
    claim_texts = [is_bijection]
    for left, right in zip(source_statistics, target_statistics, strict=True):
        if (source.size or target.size) and any(term == N for _, term in right.flat):
            right = _with_n_counted_in_steps(right, target)
        claim_texts.append(f"{name}({left}) = {right} on {family}")
    return claim_texts


def _with_n_counted_in_steps(statistic: LinearStatistic, target: SizedFamily) -> LinearStatistic:
    """A statistic of the image with its n written as a sum of steps, such as U on Dyck paths.

    That is needed because in an identity n is the size of the source.
    """
    lattice = target.family.base.lattice
    assert lattice
    terms: list[tuple[int, Term]] = []
    for coefficient, term in statistic.flat:
        if term == N:
            for share, step in zip(lattice.shares, lattice.steps, strict=True):
                terms.append((coefficient * share, FactorCount(Steps(step.name))))
        else:
            terms.append((coefficient, term))
    return LinearStatistic(collect_like_terms(terms))


def prove_all(definitions: str, claim_texts: list[str], scope: Scope) -> list[Finding] | None:
    """The verdicts on the claims about some maps, or None unless each one is proved."""
    text = "\n".join([definitions, *claim_texts])
    findings: list[Finding] = []
    with suppress(PatlangError), Workers(Options(up_to=0)) as workers:
        document = read_document([(text, None)], (), scope).require_well_defined()
        # The identities are last in the file, and quicker to judge, so they go first.
        for claim in reversed(document.claims()):
            verdict = exact_verdict(claim, workers)
            if not isinstance(verdict, Verdict) or verdict.verdict != PROVED:
                return None
            findings.insert(0, Finding(**vars(verdict)))
        return findings
    return None
