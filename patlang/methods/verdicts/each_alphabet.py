"""Claims about `words` whose range bounds k, decided for one k after another.

The words of all k together have no code, but those of one k do. See docs/internals/alphabets.md.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from patlang.algebra.formulas import formula as f
from patlang.methods.claim import (
    Agreement,
    AsymptoticClaim,
    Claim,
    ClaimBody,
    Correspondence,
    Equidistribution,
    FormulaClaim,
    Identity,
    Measure,
    RecurrenceClaim,
    RelationSide,
    SequenceRelation,
    SeriesClaim,
    SizedFamily,
    SizeRange,
    TermsClaim,
    families_of_claim,
)
from patlang.objects.families.alphabets import FixedAlphabet
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import PROVED, REFUTED, Verdict
from patlang.support.errors import GiveUpError, NotApplicableError

_K = f.Variable("k")


def alphabet_sizes(claim: Claim) -> list[int]:
    """The values of k in the claim's range, if it is about `words` and they are few; else none."""
    if not any(family.base.with_alphabet(1) for family in families_of_claim(claim.body)):
        return []
    limits = claim.range.limits
    range_of_k = SizeRange(tuple(filter(_is_on_k_alone, claim.range.bounds)), limits)
    thresholds = range_of_k.thresholds
    if thresholds is None or thresholds.k > limits.repetition:
        return []
    if range_of_k.admits(Size(0, max(1, thresholds.k))):
        return []
    return [k for k in range(1, thresholds.k) if range_of_k.admits(Size(0, k))]


def for_each_alphabet(
    claim: Claim, ks: list[int], decide: Callable[[Claim], Verdict | GiveUpError]
) -> Verdict | GiveUpError:
    """The verdict on a claim, from those that `decide` gives on it at each of its values of k.

    It is proved if it is at every k, and refuted if it is at some k.
    """
    if isinstance(claim.body, SeriesClaim) and len(ks) > 1:
        return NotApplicableError("a series on words is proved for one k at a time, as for k = 3")
    try:
        outcomes = [_decide_at(claim, k, decide) for k in ks]
    except GiveUpError as error:
        return error
    verdicts = [outcome for outcome in outcomes if isinstance(outcome, Verdict)]
    if refutations := [verdict for verdict in verdicts if verdict.verdict == REFUTED]:
        smallest = min(refutations, key=_size_of_counterexample)
        # From where it holds at one k says nothing of the others.
        return smallest if len(ks) == 1 else replace(smallest, holds_from=None)
    for k, outcome in zip(ks, outcomes, strict=True):
        if isinstance(outcome, GiveUpError):
            return outcome
        if outcome.verdict != PROVED:
            return NotApplicableError(f"at k = {k}, {outcome.reason}")
    # A method may add a bound to the text of the claim, and then proves no more than that text.
    if any(verdict != verdicts[0] for verdict in verdicts):
        return NotApplicableError("the values of the statistic that are meant differ with k")
    return verdicts[0]


def _size_of_counterexample(verdict: Verdict) -> float:
    counterexample = verdict.counterexample
    if counterexample is None or counterexample.n is None:
        return float("inf")
    return counterexample.n


def _is_on_k_alone(bound: f.Bracket) -> bool:
    return f.variables(bound) == {"k"}


def _decide_at(
    claim: Claim, k: int, decide: Callable[[Claim], Verdict | GiveUpError]
) -> Verdict | GiveUpError:
    """The outcome for the part of a claim that is about one k."""
    bounds = tuple(
        f.Bracket(_at_k(bound.left, k), bound.relation, _at_k(bound.right, k))
        for bound in claim.range.bounds
        if not _is_on_k_alone(bound)
    )
    body = claim.body
    if isinstance(body, Equidistribution) and not all(
        sized.family.has_k for _, sized in body.sides
    ):
        # Series are compared only in the same variables, so here k is put in as a number.
        sides = tuple((statistics, _without_k(sized, k)) for statistics, sized in body.sides)
        range_ = replace(claim.range, bounds=bounds)
        outcome = decide(replace(claim, body=Equidistribution(sides), range=range_))
        if isinstance(outcome, Verdict) and outcome.counterexample:
            description = f"with k = {k}: {outcome.counterexample.description}"
            counterexample = replace(outcome.counterexample, description=description, k=k)
            return replace(outcome, counterexample=counterexample)
        return outcome
    range_ = replace(claim.range, bounds=(*bounds, f.Bracket(_K, "=", f.Integer(k))))
    return decide(replace(claim, body=_on_alphabet(body, k), range=range_))


def _at_k(formula: f.Formula, k: int) -> f.Formula:
    return f.substitute(formula, {"k": f.Integer(k)})


def _on_alphabet(body: ClaimBody, k: int) -> ClaimBody:
    """The body with the words of this k in place of `words`. They keep k as a size."""

    def narrowed(sized: SizedFamily) -> SizedFamily:
        return replace(sized, family=sized.family.with_alphabet(k))

    def narrowed_measure(measure: Measure) -> Measure:
        return measure.on(measure.family.with_alphabet(k))

    def narrowed_side(side: RelationSide) -> RelationSide:
        sequences = tuple(
            term._replace(measure=narrowed_measure(term.measure)) for term in side.sequences
        )
        return side._replace(sequences=sequences, sized=narrowed(side.sized))

    match body:
        case Identity() | Agreement():
            return replace(body, family=body.family.with_alphabet(k))
        case Equidistribution(sides):
            return Equidistribution(
                tuple((statistics, narrowed(sized)) for statistics, sized in sides)
            )
        case Correspondence():
            return replace(body, source=narrowed(body.source), target=narrowed(body.target))
        case SequenceRelation(sides):
            return SequenceRelation(tuple(map(narrowed_side, sides)))
        case AsymptoticClaim() | FormulaClaim() | RecurrenceClaim() | SeriesClaim() | TermsClaim():
            return replace(body, measure=narrowed_measure(body.measure))
    return body


def _without_k(sized: SizedFamily, k: int) -> SizedFamily:
    """A side with a number in place of k. If it is `words`, then k is no longer a size."""
    family = sized.family.at_k(k)
    if family.base.with_alphabet(k):
        family = replace(family, base=FixedAlphabet(range(1, k + 1)))
    elif family.has_k:
        raise NotApplicableError("only some of the sides have a k")
    return SizedFamily(family, None if sized.size is None else _at_k(sized.size, k))
