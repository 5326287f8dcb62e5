"""What `certificate=` and `proof=` add to the verdicts and generating functions."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from patlang.methods.certificates.search import Search
from patlang.methods.claim import Claim, Equidistribution, Identity, Measure, SeriesClaim
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.generating import generating_function
from patlang.methods.written_proofs import writeup
from patlang.methods.written_proofs.prose import as_latex, as_text, formula
from patlang.notation.scope import Scope
from patlang.notation.spelled_out import definitions, family_text, statistic_text
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.verdict import PROVED, Report
from patlang.output.results.written import WrittenProof
from patlang.recheck import VERSION, RejectedError
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.saving import Target, UnsavedError


def handed_over(
    report: Report, claims: Sequence[tuple[Claim, Scope]], file: Target | None, proof: bool
) -> Report:
    """The report, once the certificate is in `file`, and with each proof in words if asked for."""
    verdicts, proofs, without = list(report), [], []
    for i, (claim, scope) in enumerate(claims):
        if verdicts[i].verdict != PROVED:
            continue
        if file is not None:
            try:
                proofs.append(_laid_out(_entry(claim, scope)))
                verdicts[i] = replace(verdicts[i], certified=True)
            except GiveUpError as error:
                without.append(json.dumps({"claim": _statement(claim), "reason": error.cause}))
                verdicts[i] = replace(verdicts[i], certified=False)
        if proof:
            verdicts[i] = replace(verdicts[i], proof=_claim_proof(claim, scope))
    if file is not None:
        lists = (",".join(f"\n{line}" for line in own) for own in (proofs, without))
        try:
            file.save('{{"version": {}, "proofs": [{}],\n"without": [{}]}}'.format(VERSION, *lists))
        except PatlangError as error:
            unsaved = UnsavedError(error.cause, error.fix)
            unsaved.result = Report([replace(verdict, certified=None) for verdict in verdicts])
            raise unsaved from None
    return Report(verdicts)


def _laid_out(entry: dict[str, Any]) -> str:
    """JSON, with a line for each table."""
    head = json.dumps({key: value for key, value in entry.items() if key != "tables"})
    tables = (json.dumps(table, separators=(",", ":")) for table in entry["tables"])
    return head[:-1] + ', "tables": [\n  ' + ",\n  ".join(tables) + "]}"


def _statement(claim: Claim) -> str:
    return claim.text.removeprefix("refute " * claim.refute)


def _entry(claim: Claim, scope: Scope) -> dict[str, Any]:
    try:
        return Search(_statement(claim), definitions(claim, scope), scope.limits).entry
    except (RejectedError, RecursionError) as error:
        raise NotApplicableError(f"no proof was found that the checker accepts: {error}") from None


def _claim_proof(claim: Claim, scope: Scope) -> WrittenProof:
    def paragraphs() -> list[str]:
        body, text = claim.body, _statement(claim)
        if isinstance(body, Identity):
            return writeup.identity_proof(text, definitions(claim, scope), scope.limits)
        if not isinstance(body, SeriesClaim | Equidistribution):
            raise NotApplicableError("none is written for this kind of claim")
        sides = body.measures if isinstance(body, Equidistribution) else body.sides
        if claim.range.bounds or any(sized.size for _, sized in sides):
            raise NotApplicableError("it has a range or a formula for its size")
        found = []
        for number, (measure, sized) in enumerate(sides, 1):
            side = f"Side {number} is {formula(f'{measure} on {sized}')}."
            found += [side] * (len(sides) > 1) + _system(measure)
        with Workers(Options()) as workers:
            function = generating_function(sides[0][0], "", workers)
        found += writeup.solution(sides[0][0], function, several=len(sides) > 1)
        if isinstance(body, Equidistribution):
            return [*found, "So the sides have the same series."]
        if body.implicit:
            return [*found, "The claim's polynomial is a multiple of the one above."]
        return [*found, "This is the series of the claim."]

    def advice() -> str:
        try:
            _entry(claim, scope)
        except NotApplicableError:
            return ""
        return " A program can check it all the same: ask for a certificate."

    return _written(paragraphs, advice)


def series_proof(measure: Measure, function: GeneratingFunction) -> WrittenProof:
    return _written(lambda: _system(measure) + writeup.solution(measure, function), str)


def _system(measure: Measure) -> list[str]:
    texts = [statistic_text(own.flat, own.on_words) for own in measure.statistics]
    return writeup.system(measure, family_text(measure.family), texts)


def _written(paragraphs: Callable[[], list[str]], advice: Callable[[], str]) -> WrittenProof:
    try:
        found = paragraphs()
        return WrittenProof(as_text(found), as_latex(found))
    except GiveUpError as error:
        excuse = [f"There is no short proof in words: {error.cause}.{advice()}"]
        return WrittenProof(as_text(excuse), "{" + as_latex(excuse) + r"\par}", error.cause)
