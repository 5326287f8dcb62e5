"""The verdict on a chain of formulas, from the verdicts on its links."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.compare import RadicalFormula
from patlang.algebra.formulas.cones import Cone
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.obstacles import blame_obstacle
from patlang.algebra.formulas.zero_proofs import nonzero_points
from patlang.methods.claim import Chain, Claim, Equality
from patlang.methods.user_names import in_names_of
from patlang.methods.verdicts.outcomes import checked, proved, refuted
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import (
    CHECKED,
    PROVED,
    REFUTED,
    UNDECIDED,
    Counterexample,
    Verdict,
)
from patlang.support.errors import GiveUpError, NotApplicableError, shorten

_WEAKEST_FIRST = (REFUTED, UNDECIDED, CHECKED, PROVED)
# Two formulas in n are compared up to this n, before a proof is tried.
_LAST_N_TESTED = 30


def judge_chain(claim: Claim, body: Chain, judge_link: Callable[[Claim], Verdict]) -> Verdict:
    """The weakest of the verdicts on the equalities and on the links."""
    verdicts = []
    for equality in body.equalities:
        verdicts.append(_judge_equality(claim, equality))
        if verdicts[-1].verdict == REFUTED:
            return verdicts[-1]
    for number, link in enumerate(body.links, 1):
        place = f"for formula {number} of the chain, " if len(body.links) > 1 else ""
        verdicts.append(_with_place(judge_link(link), place, link))
    weakest = min(verdicts, key=lambda one: (_WEAKEST_FIRST.index(one.verdict), one.up_to or 0))
    if weakest.verdict == REFUTED:
        return replace(weakest, holds_from=_common_start(claim, verdicts))
    # A link may have added a condition such as p >= 0 to the text.
    return replace(weakest, claim=max((verdict.claim for verdict in verdicts), key=len))


def _with_place(verdict: Verdict, place: str, link: Claim) -> Verdict:
    """The verdict on a link, whose counterexample or reason begins with `place`."""
    if failure := verdict.counterexample:
        failure = replace(failure, description=place + failure.description)
        return replace(verdict, counterexample=failure)
    if verdict.reason:
        return replace(verdict, reason=place + in_names_of(link.body, verdict.reason))
    return verdict


def _common_start(claim: Claim, verdicts: list[Verdict]) -> int | None:
    """An n from which on every part is proved, if each is known to have one."""
    # A part that was proved says nothing of later sizes that the range leaves out.
    is_open_ended = all(
        bound.left == f.Variable("n") and bound.relation in (">", ">=")
        for bound in claim.range.bounds
        if f.variables(bound) == {"n"}
    ) and not any("n" in f.variables(bound.right) for bound in claim.range.bounds)
    for verdict in verdicts:
        is_proved = verdict.verdict == PROVED and verdict.claim == claim.text
        if verdict.holds_from is None and not (is_proved and is_open_ended):
            return None
    return max(verdict.holds_from or 0 for verdict in verdicts)


def _judge_equality(claim: Claim, equality: Equality) -> Verdict:
    """The verdict on what a definition after `where` says of its name."""
    if not equality.variables:
        from patlang.methods.numbers.asymptotic_claims import judge_equal_constants

        return judge_equal_constants(claim, equality)
    if "x" in equality.variables:
        gap = RadicalFormula(equality.variables, equality.gap, claim.range.limits)
        difference = gap.first_term()
        if difference is None:
            return proved(claim)
        has_k = "y" in equality.variables
        place = f"degree {difference.order} in x and y" if has_k else f"x^{difference.order}"
        text = f"the sides of {shorten(equality.text)} first differ at {place}"
        n = None if has_k else difference.order
        return refuted(claim, Counterexample(text, n=n, _place=f"at {place}"))
    return _judge_equality_in_n(claim, equality)


def _judge_equality_in_n(claim: Claim, equality: Equality) -> Verdict:
    """The verdict on an equality of two formulas in n: tested for small n, and then proved."""
    limits = claim.range.limits
    bounds = [bound for bound in claim.range.bounds if f.variables(bound) == {"n"}]
    gap = equality.gap if equality.is_everywhere else f.times(*bounds, equality.gap)

    def failure_at(n: int) -> Counterexample | None:
        if not evaluate(gap, {"n": n}, limits):
            return None
        return Counterexample(f"the sides of {shorten(equality.text)} differ at {n}", n=n)

    for n in range(_LAST_N_TESTED + 1):
        if failure := failure_at(n):
            return refuted(claim, failure)
    try:
        with blame_obstacle(gap):
            for point in nonzero_points(gap, [Cone.of(n=(0, 1))], limits):
                if failure := failure_at(point["n"]):
                    return refuted(claim, failure)
                raise NotApplicableError("its sides could not be shown to be equal")
    except GiveUpError as error:
        reason = f"in {shorten(equality.text)}, {error.cause}"
        return checked(claim, [Size(_LAST_N_TESTED)], None, reason)
    return proved(claim)
