"""What `certificate=` and `proof=` add to the verdicts and generating functions."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar

from patlang.algebra.formulas import formula as f
from patlang.algebra.short_system import short_system
from patlang.algebra.symbolic import formula_from_sympy
from patlang.api.certificate_entries import certificate_entry, statement_of
from patlang.methods.claim import (
    Claim,
    Correspondence,
    Equidistribution,
    Identity,
    Measure,
    SeriesClaim,
    families_of_claim,
)
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.generating import generating_function
from patlang.methods.written_proofs import writeup
from patlang.methods.written_proofs.giving_up import as_short_text
from patlang.methods.written_proofs.mirror_text import mirror_paragraphs
from patlang.methods.written_proofs.notation_text import family_paragraphs, notation_paragraphs
from patlang.notation.checker_spelling import family_text, spell_definitions, statistic_text
from patlang.notation.scope import MAP, Lazy, Scope
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.maps.rule_map import RuleMap
from patlang.output.prose import Paragraph, as_latex, formula, paragraph
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.verdict import PROVED, Report, Verdict
from patlang.output.results.written import WrittenProof
from patlang.recheck import VERSION
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.graphs import explore
from patlang.support.saving import OutputFile, UnsavedError

_AnyVerdict = TypeVar("_AnyVerdict", bound=Verdict)
_CERTIFICATE_ADVICE = " The proof is its certificate, which a program checks: ask for that."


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
                proofs.append(_entry_json(certificate_entry(claim, scope)))
                verdicts[i] = replace(verdicts[i], certified=True)
            except GiveUpError as error:
                omissions.append(json.dumps({"claim": statement_of(claim), "reason": error.cause}))
                verdicts[i] = replace(verdicts[i], certified=False)
    if proof:
        verdicts = with_written_proofs(verdicts, claims)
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


def with_written_proofs(
    verdicts: Sequence[_AnyVerdict], claims: Sequence[tuple[Claim, Scope]]
) -> list[_AnyVerdict]:
    """The verdicts, each proved one with its proof in words or with why there is none."""
    proofs: dict[int, WrittenProof] = {}
    bodies: dict[int, list[Paragraph]] = {}
    for i, (claim, scope) in enumerate(claims):
        if verdicts[i].verdict != PROVED:
            continue
        try:
            body = _claim_paragraphs(claim, scope)
            body = family_paragraphs(_families_in(claim), claim.text, body) + body
            proofs[i] = _whole_proof(body)
            bodies[i] = body
        except GiveUpError as error:
            advice = _CERTIFICATE_ADVICE if _has_certificate(claim, scope) else ""
            proofs[i] = _missing_proof(error.cause, advice)
    # A preamble that is too long to print is left with each proof.
    with suppress(NotApplicableError):
        shared = _shared_background(bodies.values())
        preamble = notation_paragraphs(chain.from_iterable(bodies.values())) + shared
        if len(bodies) > 1 and preamble:
            printed = _print_proof(preamble)
            for i, body in bodies.items():
                rest = _print_proof(
                    [part for part in _without_repetition(body) if part not in shared]
                )
                proofs[i] = replace(proofs[i], _preamble=printed, _after_preamble=rest)
    return [
        replace(verdict, proof=proofs[i]) if i in proofs else verdict
        for i, verdict in enumerate(verdicts)
    ]


def _shared_background(bodies: Iterable[Sequence[Paragraph]]) -> list[Paragraph]:
    """The paragraphs of definitions that stand in several of the proofs."""
    uses = Counter(part for body in bodies for part in dict.fromkeys(body) if part.is_background)
    return [part for part, count in uses.items() if count > 1]


def _whole_proof(body: Sequence[Paragraph]) -> WrittenProof:
    """A proof that stands alone: its notation, and then its paragraphs."""
    return _print_proof(notation_paragraphs(body) + _without_repetition(body))


def _without_repetition(body: Sequence[Paragraph]) -> list[Paragraph]:
    """The paragraphs, with each definition given only the first time."""
    return [part for i, part in enumerate(body) if not (part.is_background and part in body[:i])]


def _families_in(claim: Claim) -> list[Family]:
    """The families that the proof of a claim may name. That of a bijection defines its own sets."""
    body = claim.body
    if isinstance(body, Correspondence):
        return []
    families = families_of_claim(body)
    if isinstance(body, Identity):
        for map_ in body.maps:
            families += [callee.source for callee, _ in explore(map_, _called_maps)]
    return families


def _called_maps(map_: Map) -> list[Map]:
    rules = map_.rules if isinstance(map_, RuleMap) else []
    return [call.map for rule in rules for call in rule.calls()]


def series_proof(measure: Measure, function: GeneratingFunction) -> WrittenProof:
    """The derivation in words of a generating function, or why there is none."""
    try:
        system = _system_paragraphs(measure)
        return _whole_proof(system + writeup.solution_paragraphs(measure, function))
    except GiveUpError as error:
        return _missing_proof(error.cause)


def _has_certificate(claim: Claim, scope: Scope) -> bool:
    try:
        certificate_entry(claim, scope)
    except NotApplicableError:
        return False
    return True


def _claim_paragraphs(claim: Claim, scope: Scope) -> list[Paragraph]:
    """An induction for an identity or a bijection, and equations for a claim about series."""
    body = claim.body
    if isinstance(body, Correspondence):
        return writeup.correspondence_paragraphs(body, claim.range)
    if isinstance(body, Equidistribution) and (by_mirror := _mirror_paragraphs(body, scope)):
        return by_mirror
    if isinstance(body, Identity):
        lines = spell_definitions(claim, scope)
        return writeup.identity_paragraphs(statement_of(claim), lines, scope.limits)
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


def _mirror_paragraphs(body: Equidistribution, scope: Scope) -> list[Paragraph] | None:
    """The proof by the mirror image, if one of the maps called `reverse` gives one."""
    _, first_side = body.sides[0]
    for definition in scope.all_definitions(MAP, "reverse"):
        if isinstance(definition, Lazy) and definition.get().source.base == first_side.family.base:
            with suppress(GiveUpError):
                if paragraphs := mirror_paragraphs(body, definition.get()):
                    return paragraphs
    return None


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
    return WrittenProof(as_short_text(paragraphs), as_latex(paragraphs))


def _missing_proof(reason: str, advice: str = "") -> WrittenProof:
    """What stands in place of a proof in words."""
    apology = [paragraph(f"There is no short proof in words: {reason}.{advice}")]
    return WrittenProof(as_short_text(apology), "{" + as_latex(apology) + r"\par}", reason)
