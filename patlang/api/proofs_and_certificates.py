"""What `certificate=` and `proof=` add to the verdicts and generating functions."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from patlang.algebra.formulas import formula as f
from patlang.algebra.short_system import short_system
from patlang.algebra.symbolic import formula_from_sympy
from patlang.methods.certificates.search import find_proof
from patlang.methods.claim import Claim, Equidistribution, Identity, Measure, SeriesClaim
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.generating import generating_function
from patlang.methods.written_proofs import writeup
from patlang.methods.written_proofs.prose import Paragraph, as_latex, as_text, formula, paragraph
from patlang.notation.checker_spelling import family_text, spell_definitions, statistic_text
from patlang.notation.scope import Scope
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.verdict import PROVED, Report
from patlang.output.results.written import WrittenProof
from patlang.recheck import VERSION
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.saving import OutputFile, UnsavedError


def attach_proofs(
    report: Report, claims: Sequence[tuple[Claim, Scope]], file: OutputFile | None, proof: bool
) -> Report:
    """The report, once the certificate is in `file`, and with each proof in words if asked for."""
    verdicts = list(report)
    # The certificate's entries, as JSON: the proofs, and the claims for which none was found.
    proofs = []
    omissions = []
    for i, (claim, scope) in enumerate(claims):
        if verdicts[i].verdict != PROVED:
            continue
        if file is not None:
            try:
                proofs.append(_entry_json(_certificate_entry(claim, scope)))
                verdicts[i] = replace(verdicts[i], certified=True)
            except GiveUpError as error:
                omissions.append(json.dumps({"claim": _statement(claim), "reason": error.cause}))
                verdicts[i] = replace(verdicts[i], certified=False)
        if proof:
            verdicts[i] = replace(verdicts[i], proof=_claim_proof(claim, scope))
    if file is not None:
        try:
            file.save(_certificate_json(proofs, omissions))
        except PatlangError as error:
            unsaved = UnsavedError(error.cause, error.fix)
            unsaved.result = Report([replace(verdict, certified=None) for verdict in verdicts])
            raise unsaved from None
    return Report(verdicts)


def _certificate_json(proofs: Sequence[str], omissions: Sequence[str]) -> str:
    """The text of a certificate, with each entry starting a line."""

    def array(entries: Sequence[str]) -> str:
        return "[" + ",".join(f"\n{entry}" for entry in entries) + "]"

    return f'{{"version": {VERSION}, "proofs": {array(proofs)},\n"without": {array(omissions)}}}'


def _entry_json(entry: dict[str, Any]) -> str:
    """The proof of one claim as JSON, with a line for each table."""
    fields = [f'"{key}": {json.dumps(entry[key])}' for key in entry if key != "tables"]
    tables = (json.dumps(table, separators=(",", ":")) for table in entry["tables"])
    fields.append('"tables": [\n  ' + ",\n  ".join(tables) + "]")
    return "{" + ", ".join(fields) + "}"


def _statement(claim: Claim) -> str:
    """The claim's text, without the word `refute`."""
    return claim.text.removeprefix("refute ") if claim.refute else claim.text


def _certificate_entry(claim: Claim, scope: Scope) -> dict[str, Any]:
    """A proof of the claim that the checker has confirmed. It gives up if it finds none."""
    definitions = spell_definitions(claim, scope)
    try:
        return find_proof(_statement(claim), definitions, scope.limits).entry
    except GiveUpError as error:
        cause = error.cause
    except RecursionError:
        cause = "it is nested too deeply"
    raise NotApplicableError(f"no proof was found that the checker accepts: {cause}")


def _claim_proof(claim: Claim, scope: Scope) -> WrittenProof:
    """The proof in words of a proved claim, or why there is none."""
    try:
        return _print_proof(_claim_paragraphs(claim, scope))
    except GiveUpError as error:
        advice = ""
        if _has_certificate(claim, scope):
            advice = " A program can check it all the same: ask for a certificate."
        return _missing_proof(error.cause, advice)


def series_proof(measure: Measure, function: GeneratingFunction) -> WrittenProof:
    """The derivation in words of a generating function, or why there is none."""
    try:
        system = _system_paragraphs(measure)
        return _print_proof(system + writeup.solution_paragraphs(measure, function))
    except GiveUpError as error:
        return _missing_proof(error.cause)


def _has_certificate(claim: Claim, scope: Scope) -> bool:
    try:
        _certificate_entry(claim, scope)
    except NotApplicableError:
        return False
    return True


def _claim_paragraphs(claim: Claim, scope: Scope) -> list[Paragraph]:
    """An induction for an identity, and a system of equations for a claim about series."""
    body = claim.body
    if isinstance(body, Identity):
        lines = spell_definitions(claim, scope)
        return writeup.identity_paragraphs(_statement(claim), lines, scope.limits)
    if not isinstance(body, SeriesClaim | Equidistribution):
        raise NotApplicableError("none is written for this kind of claim")
    sides = body.measures if isinstance(body, Equidistribution) else body.sides
    if claim.range.bounds or any(sized.size for _, sized in sides):
        raise NotApplicableError("it has a range or a formula for its size")
    paragraphs = []
    for number, (measure, sized) in enumerate(sides, 1):
        if len(sides) > 1:
            paragraphs.append(
                paragraph(f"Side {number} is ", formula(f"{measure} on {sized}"), ".")
            )
        paragraphs += _system_paragraphs(measure)
    first_measure, _ = sides[0]
    with Workers(Options()) as workers:
        function = generating_function(first_measure, "", workers)
    paragraphs += writeup.solution_paragraphs(first_measure, function, several=len(sides) > 1)
    if isinstance(body, Equidistribution):
        conclusion = "So the sides have the same series."
    elif body.implicit:
        conclusion = "The claim's polynomial is a multiple of the one above."
    else:
        conclusion = "This is the series of the claim."
    return [*paragraphs, paragraph(conclusion)]


def _system_paragraphs(measure: Measure) -> list[Paragraph]:
    return writeup.system_paragraphs(measure, family_text(measure.family), _statistics(measure))


def _statistics(measure: Measure) -> list[str]:
    """The statistics of a measure, spelt without names."""
    return [statistic_text(statistic.flat, statistic.on_words) for statistic in measure.statistics]


def printed_system(measure: Measure) -> tuple[f.Bracket, ...]:
    """The system that a proof in words derives for a distribution or for avoiders, made short.

    It has no equations if there is no such proof.
    """
    try:
        system = writeup.decompose(measure, family_text(measure.family), _statistics(measure))
    except GiveUpError:
        return ()
    right_sides = {
        symbol.name: f.plus(*map(formula_from_sympy, summands))
        for symbol, summands in system.equations.items()
    }
    return short_system(right_sides, measure.variables)


def _print_proof(paragraphs: Sequence[Paragraph]) -> WrittenProof:
    return WrittenProof(as_text(paragraphs), as_latex(paragraphs))


def _missing_proof(reason: str, advice: str = "") -> WrittenProof:
    """What stands in place of a proof in words."""
    apology = [paragraph(f"There is no short proof in words: {reason}.{advice}")]
    return WrittenProof(as_text(apology), "{" + as_latex(apology) + r"\par}", reason)
