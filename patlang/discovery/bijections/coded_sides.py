"""A bijection where a side is a family of words: it is sought between the paths of their codes.

The statistics and the restrictions of the words are first written as counts on those paths, by the
search for identities. What is printed is a chain of proved claims, through `code`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.discovery.bijections.finding import find_bijection, no_bijection, prove_all
from patlang.discovery.confirming import IdentityTester
from patlang.discovery.data import draw_fitting_data
from patlang.discovery.fitting import LEAST_FITTED_N, find_right_sides
from patlang.discovery.templates import usual_template_length
from patlang.methods.claim import Claim, Equidistribution, Identity, SizedFamily
from patlang.methods.enumeration.options import Options
from patlang.methods.verdicts.bijections import scale_of
from patlang.methods.verdicts.judge import judge
from patlang.methods.verdicts.outcomes import undecided
from patlang.notation.document import read_document
from patlang.notation.scope import FAMILY, Scope
from patlang.notation.statements.family_names import unrestricted_name
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.maps.code_map import NAME as CODE
from patlang.objects.maps.code_map import code_map
from patlang.objects.statistics.statistic import ONE, LinearStatistic, MappedStatistic, N
from patlang.output.results.findings import Finding, Findings
from patlang.output.results.verdict import PROVED, REFUTED, Verdict
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.meter import deadline

# The share of the time that may go on judging the claim and on taking it to paths.
_TRANSLATION_SHARE = 0.7
# Patterns of so many steps are tried first, as most statistics need no more.
_SHORT_LENGTH = 3
_ALTERNATIVES = 3
# A first fit needs few objects, since the prover adds any that refutes it.
_FITTED_OBJECTS = 200


class _PathSide(NamedTuple):
    """One side of a claim as it reads on paths, with the proved claims that take it there."""

    statistics: list[str]
    # The family, with any `size`.
    family: str
    links: list[Finding]


def find_bijection_through_codes(
    claim: Claim, scope: Scope, seconds: float, seconds_gone: float
) -> Findings:
    """What `find_bijection` returns, for a claim of which one side or both are on words."""
    body = claim.body
    assert isinstance(body, Equidistribution)
    start_time = monotonic() - seconds_gone
    premise = undecided(claim, PatlangError("the time was up"))
    sides: list[_PathSide] = []
    with deadline(seconds * _TRANSLATION_SHARE, "taking words to paths"):
        (premise,) = judge([claim], Options())
        if premise.verdict == REFUTED:
            return no_bijection(premise, 0, "so there is no such bijection.")
        try:
            sides = [_on_paths(statistics, sized, claim, scope) for statistics, sized in body.sides]
        except GiveUpError as error:
            return no_bijection(premise, 0, f"but no bijection was sought: {error.cause}.")
    if not sides:
        why = "The time was up before the words were taken to paths; give it more seconds."
        return no_bijection(premise, 0, f"but no bijection was found. {why}")
    (on_paths,) = read_document([(_claim_text(sides, claim), None)], (), scope).claims()
    findings = find_bijection(on_paths, scope, seconds, monotonic() - start_time)
    return _with_links(findings, sides, premise)


def _with_links(findings: Findings, sides: Sequence[_PathSide], premise: Verdict) -> Findings:
    """The findings on paths, with the claims that lead to them from the words and back."""
    source, target = sides
    if not findings:
        summary = f"{premise.claim} is {premise.verdict} ({premise.detail}). "
        summary += f"Through {CODE} it is a claim on paths: {findings.summary}"
        return Findings([], findings.candidates, False, summary, "", premise)
    _, name, *_ = findings[0].claim.split()
    steps = [CODE] if source.links else []
    steps.append(name)
    if target.links:
        steps.append(f"the inverse of {CODE}")
    summary = f"{findings.summary} The bijection applies {', then '.join(steps)}."
    chain = {finding.claim: finding for finding in (*source.links, *findings, *target.links)}
    linked = findings._with_findings(chain.values(), summary)
    linked.premise = premise
    return linked


def _claim_text(sides: Sequence[_PathSide], claim: Claim) -> str:
    source, target = sides
    if source.statistics:
        text = " ~ ".join(f"({', '.join(side.statistics)}) on {side.family}" for side in sides)
    else:
        text = f"equinumerous {source.family} and {target.family}"
    return text + _range_clause(claim)


def _range_clause(claim: Claim) -> str:
    return f" for {claim.range}" if claim.range.bounds else ""


def _on_paths(
    statistics: Sequence[LinearStatistic], sized: SizedFamily, claim: Claim, scope: Scope
) -> _PathSide:
    """The side on the paths of its code. It gives up unless all that this takes is proved."""
    words = sized.family
    if not words.of_words:
        return _PathSide(list(map(str, statistics)), str(sized), [])
    if words.has_k:
        raise NotApplicableError(f"{words} has a second size, k")
    code = coded_family(words).code
    # The code is made for some of the restrictions, and the others restrict its paths.
    coded = replace(words, conditions=tuple(filter(code.implies, words.conditions)))
    paths = _name_of_paths(code_map(coded).target, scope)
    for condition in words.conditions:
        if condition not in coded.conditions:
            paths += _restriction_on_paths(condition, coded)
    paths += _size_clause(sized)
    counts = [_read_off_paths(statistic, words) for statistic in statistics]
    claim_texts = [f"bijection {CODE} from {sized} onto {paths}{_range_clause(claim)}"]
    for statistic, count in zip(statistics, counts, strict=True):
        claim_texts.append(f"{CODE}({statistic}) = {count} on {words}")
    links = prove_all("", claim_texts, scope)
    if links is None:
        raise NotApplicableError(f"{CODE} is not proved to take {words} to {paths}")
    return _PathSide(counts, paths, links)


def _name_of_paths(paths: Family, scope: Scope) -> str:
    """What to write for the paths of a code: a name, if they have one."""
    if paths.base.lattice is None:
        raise NotApplicableError(f"rules cannot work on {paths}")
    for name in scope.names(FAMILY):
        named = scope.find(FAMILY, name).get()
        if named.is_restriction_of(paths) and paths.is_restriction_of(named):
            return name
    clauses = [
        _clause(str(LinearStatistic(condition.terms)), condition.relation)
        for condition in paths.conditions
    ]
    return unrestricted_name(paths, scope) + "".join(clauses)


def _clause(statistic: str, relation: str, bound: int = 0) -> str:
    """The restriction that a statistic compares so with a bound, as it follows a family."""
    terms = statistic.split(" + ")
    are_patterns = all(re.fullmatch(r"[^\d -][^ ]*", term) and term != str(N) for term in terms)
    if are_patterns and (relation, bound) == ("=", 0):
        return f" avoiding {', '.join(terms)}"
    return f" where {statistic} {relation} {bound}"


def _restriction_on_paths(condition: Condition, words: Family) -> str:
    """The clause that says of paths what the condition says of their words."""
    varying = tuple((coefficient, term) for coefficient, term in condition.terms if term != ONE)
    bound = -sum(coefficient for coefficient, term in condition.terms if term == ONE)
    count = _read_off_paths(LinearStatistic(varying, on_words=True), words)
    # A statistic that is 0 on all the words leaves nothing to avoid.
    if (count, condition.relation, bound) == ("0", "=", 0):
        return ""
    return _clause(count, condition.relation, bound)


def _size_clause(sized: SizedFamily) -> str:
    """The `size` of the paths that stand for the words of one side, if that is not n."""
    size_of_path = coded_family(sized.family).code.size
    slope = size_of_path(2, None) - size_of_path(1, None)
    shift = size_of_path(1, None) - slope
    if (slope, shift) == (1, 0):
        return str(sized).removeprefix(sized.family.name)
    a, b, d = scale_of(sized)
    if d != 1:
        raise NotApplicableError(f"the size of {sized.family} is a fraction")
    size = f.plus(f.times(f.Integer(slope * a), f.Variable("n")), f.Integer(slope * b + shift))
    return f" size {f.spell(size)}"


def _read_off_paths(statistic: LinearStatistic, words: Family) -> str:
    """A sum of counts on the path of each word that is proved to be the word's statistic.

    One without a minus sign is preferred, as only such a sum can be avoided.
    """
    encoding = code_map(words)
    data = draw_fitting_data(Identity(words, (encoding,), ()), LEAST_FITTED_N, _FITTED_OBJECTS)
    tester = IdentityTester(data, "", Options())
    target = LinearStatistic(((1, MappedStatistic(CODE, statistic)),))
    usual_length = usual_template_length(encoding.target.steps)
    sums = []
    for length, answers in ((_SHORT_LENGTH, 1), (usual_length, _ALTERNATIVES)):
        for finding in find_right_sides(target, [], length, answers, tester):
            assert isinstance(finding, Finding)
            holds_for_all_sizes = finding.verdict == PROVED and " for " not in finding.claim
            # In the identity n is the size of the word, and in a claim on paths that of the path.
            has_n = any(term == str(N) for _, term in finding.terms)
            if holds_for_all_sizes and not (has_n and _size_clause(SizedFamily(words))):
                sums.append(finding.claim.removeprefix(f"{target} = "))
        for right_side in sums:
            if "-" not in right_side:
                return right_side
    if not sums:
        raise NotApplicableError(f"no sum of patterns was found that reads {statistic} off a path")
    return sums[0]
