"""Choosing the methods for a claim by its kind.

Each kind of claim has a module with a list `EXACT_METHODS`, which prove or refute, and a fallback
that only tests. A module is imported when a claim first needs it, so that a command loads only
what it uses.
"""

from __future__ import annotations

from typing import assert_never

from patlang.methods.claim import (
    Agreement,
    AsymptoticClaim,
    Chain,
    Claim,
    Correspondence,
    Equidistribution,
    ForEachValue,
    FormulaClaim,
    Identity,
    RecurrenceClaim,
    SequenceRelation,
    SeriesClaim,
    TermsClaim,
)
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.methods.verdicts.each_alphabet import alphabet_sizes, for_each_alphabet
from patlang.methods.verdicts.outcomes import UnprovedIdentity
from patlang.output.results.verdict import Verdict
from patlang.support.errors import GiveUpError


def exact_verdict(claim: Claim, workers: Workers) -> Verdict | GiveUpError:
    """The verdict of the first exact method that has one, or else why none has."""
    if not isinstance(claim.body, Chain) and (ks := alphabet_sizes(claim)):
        return for_each_alphabet(claim, ks, lambda at_one_k: _by_kind_of_claim(at_one_k, workers))
    return _by_kind_of_claim(claim, workers)


def _by_kind_of_claim(claim: Claim, workers: Workers) -> Verdict | GiveUpError:
    """The answer of the `EXACT_METHODS` for this kind of claim."""
    body = claim.body
    match body:
        case ForEachValue() | Chain():
            return _verdict_on_parts(claim, body, workers)
        case Identity():
            from patlang.methods.verdicts import identities

            return first_answer(identities.EXACT_METHODS, (claim, body), workers)
        case Correspondence():
            from patlang.methods.verdicts import bijections

            return first_answer(bijections.EXACT_METHODS, (claim, body), workers)
        case Agreement():
            from patlang.methods.verdicts import agreements

            return first_answer(agreements.EXACT_METHODS, (claim, body), workers)
        case Equidistribution():
            from patlang.methods.numbers import equidistribution

            return first_answer(equidistribution.EXACT_METHODS, (claim, body), workers)
        case FormulaClaim():
            from patlang.methods.numbers import formula_claims

            return first_answer(formula_claims.EXACT_METHODS, (claim, body), workers)
        case RecurrenceClaim():
            from patlang.methods.numbers import recurrence_claims

            return first_answer(recurrence_claims.EXACT_METHODS, (claim, body), workers)
        case SequenceRelation():
            from patlang.methods.numbers import relation_claims

            return first_answer(relation_claims.EXACT_METHODS, (claim, body), workers)
        case SeriesClaim():
            from patlang.methods.numbers import series_claims

            return first_answer(series_claims.EXACT_METHODS, (claim, body), workers)
        case AsymptoticClaim():
            from patlang.methods.numbers import asymptotic_claims

            return first_answer(asymptotic_claims.EXACT_METHODS, (claim, body), workers)
        case TermsClaim():
            from patlang.methods.numbers import term_lists

            return first_answer(term_lists.EXACT_METHODS, (claim, body), workers)
    assert_never(body)


def _verdict_on_parts(claim: Claim, body: ForEachValue | Chain, workers: Workers) -> Verdict:
    """The verdict on a claim with parameters or on a chain. Each part goes to its own methods."""

    def judge_part(part: Claim) -> Verdict:
        outcome = exact_verdict(part, workers)
        if isinstance(outcome, Verdict):
            return outcome
        return tested_verdict(part, workers, outcome)

    if isinstance(body, Chain):
        from patlang.methods.numbers.chain_claims import judge_chain

        return judge_chain(claim, body, judge_part)
    from patlang.methods.verdicts.each_value import judge_each_value

    return judge_each_value(claim, body, judge_part)


def tested_verdict(claim: Claim, workers: Workers, why: GiveUpError) -> Verdict:
    """The verdict from testing the claim up to a bound. `why` says why no exact method answered."""
    body = claim.body
    match body:
        case ForEachValue() | Chain():
            return _verdict_on_parts(claim, body, workers)
        case Identity():
            from patlang.methods.verdicts import identities

            (verdict,) = identities.search_together(
                [UnprovedIdentity(claim, body, why.cause)], workers
            )
            return verdict
        case Correspondence():
            from patlang.methods.verdicts import correspondences

            return correspondences.by_search(claim, body, workers, why)
        case Agreement():
            from patlang.methods.verdicts import agreements

            return agreements.by_search(claim, body, workers, why)
        case Equidistribution():
            from patlang.methods.numbers import equidistribution

            return equidistribution.by_table(claim, body, workers, why)
        case FormulaClaim():
            from patlang.methods.numbers import formula_claims

            return formula_claims.by_table(claim, body, workers, why)
        case RecurrenceClaim():
            from patlang.methods.numbers import recurrence_claims

            return recurrence_claims.by_table(claim, body, workers, why)
        case SequenceRelation():
            from patlang.methods.numbers import relation_claims

            return relation_claims.by_table(claim, body, workers, why)
        case SeriesClaim():
            from patlang.methods.numbers import series_claims

            return series_claims.by_table(claim, body, workers, why)
        case AsymptoticClaim():
            from patlang.methods.numbers import asymptotic_claims

            return asymptotic_claims.by_table(claim, body, workers, why)
        case TermsClaim():
            from patlang.methods.numbers import term_lists

            return term_lists.by_table(claim, body, workers, why)
    assert_never(body)
