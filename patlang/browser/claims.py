"""The answers for the view of a .pat file.

The page asks for an `outline` after each edit, and then for one verdict at a time.
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypedDict

import patlang
from patlang.browser.files import (
    Statement,
    definitions_in,
    read_definitions,
    scope_of_file,
    statements_of,
)
from patlang.browser.pictures import Figure, PictureFiles, figures_of, files_of
from patlang.browser.problems import Fault, PlacedProblem, collecting_faults, place_in
from patlang.notation.scope import KINDS, ON_WORDS, STATISTIC, Scope
from patlang.output.typeset_claims import latex_claim
from patlang.support.errors import PatlangError, Span

if TYPE_CHECKING:
    from patlang.browser.mathematics import Proof, TableData
    from patlang.methods.claim import Claim
    from patlang.output.results.verdict import Counterexample

# A browser does the work of a second in about so many, so a search is given that much longer.
_SECONDS_TO_DISCOVER = 40


class Question(TypedDict):
    """What `discover` can be asked about a statement."""

    statistic: str
    family: str


class OutlineEntry(TypedDict):
    """A statement, with its place in the file. `latex` is None unless it is a claim to judge."""

    text: str
    start: int
    end: int
    is_definition: bool
    label: str | None
    latex: str | None
    question: Question | None


class Name(TypedDict):
    """A name that is defined, and the kind of thing that it stands for."""

    name: str
    kind: str


class Outline(TypedDict):
    """A file's statements and problems. A verdict depends on its claim and `definitions` alone."""

    definitions: str
    statements: list[OutlineEntry]
    problems: list[PlacedProblem]
    names: list[Name]


class CounterexampleData(TypedDict):
    """Its picture, which has an object and its images; or else lines of text, if it has any."""

    figures: list[Figure]
    arrow: str
    files: PictureFiles | None
    text: str
    terms: TableData | None


class VerdictData(TypedDict):
    """A verdict as the page shows it."""

    verdict: str
    outcome: str
    holds: bool
    detail: str
    latex: str
    counterexample: CounterexampleData | None


class Certificate(TypedDict):
    """The text of a certificate, and the numbers of proved claims with and without a proof."""

    json: str
    proofs: int
    omissions: int


class Discovery(TypedDict):
    """What was found, as lines of a .pat file; or, if nothing was, a comment that says so."""

    is_found: bool
    text: str


class _ReadClaim(NamedTuple):
    """The claim of one statement, if it could be read, and the faults that reading it met."""

    claim: Claim | None
    faults: list[Fault]


def outline(file: str) -> Outline:
    """Read a file without judging it. While a definition has an error, no claim is read."""
    from patlang.notation.document import DASHED_PATTERN

    statements = statements_of(file)
    definitions = definitions_in(file)
    scope, definition_faults = read_definitions(definitions)
    definition_at = {each.text: each for each in statements if each.is_definition}
    problems = []
    for fault in definition_faults:
        first_definition = next(iter(definition_at.values()))
        problems.append(_place(fault, definition_at, first_definition))
    writes_dashes = len(statements) > 1 and DASHED_PATTERN.search(file) is not None
    entries = []
    for statement in statements:
        claim = None
        if scope and not statement.is_definition:
            claim, faults = _read_claim(statement.text, scope, writes_dashes)
            for fault in faults:
                # An error stays with the claim that it stops, though its cause is in a definition.
                elsewhere = definition_at if fault.severity == "warning" else {}
                problem = _place(fault, elsewhere, statement)
                if problem not in problems:
                    problems.append(problem)
        entries.append(_outline_entry(statement, claim))
    return Outline(
        definitions=definitions, statements=entries, problems=problems, names=names(file)
    )


def names(file: str) -> list[Name]:
    """Every name in force, for completion."""
    from patlang.algebra.formulas.formula import FUNCTIONS

    scope = read_definitions(definitions_in(file)).scope or scope_of_file("")
    kinds = {(name, kind) for kind in KINDS for name in scope.names(kind)}
    kinds |= {(name, STATISTIC) for name in scope.names(ON_WORDS)}
    kinds |= {(name, "function") for name in FUNCTIONS}
    return [Name(name=name, kind=kind) for name, kind in sorted(kinds)]


def judge(definitions: str, claim: str) -> VerdictData:
    """The verdict on one claim, under the definitions of a file."""
    verdict = patlang.check(claim, definitions=scope_of_file(definitions))
    counterexample = verdict.counterexample
    return VerdictData(
        verdict=verdict.verdict,
        outcome=verdict.outcome,
        holds=verdict.holds,
        detail=verdict.detail,
        latex=verdict.to_latex(),
        counterexample=_counterexample_data(counterexample) if counterexample else None,
    )


def prove(definitions: str, claim: str) -> Proof:
    """The proof in words of a claim that is proved."""
    from patlang.browser.mathematics import proof_data

    verdict = patlang.check(claim, proof=True, definitions=scope_of_file(definitions))
    if verdict.proof is None:
        raise PatlangError("this claim is not proved")
    return proof_data(verdict.proof)


def certify(file: str) -> Certificate:
    """The certificate for the claims of a file."""
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        verdicts = patlang.verify(patlang.define(file), certificate=path)
        return Certificate(
            json=path.read_text("utf-8"),
            proofs=sum(verdict.certified is True for verdict in verdicts),
            omissions=sum(verdict.certified is False for verdict in verdicts),
        )


def report(file: str) -> str:
    """The verdicts on the claims of a file, as a table in LaTeX."""
    return patlang.verify(patlang.define(file)).to_latex()


def discover(file: str, statistic: str, family: str) -> Discovery:
    findings = patlang.discover(
        statistic,
        family if family.strip() else None,
        seconds=_SECONDS_TO_DISCOVER,
        definitions=scope_of_file(file),
    )
    return Discovery(is_found=bool(findings), text=findings.to_text())


@lru_cache(maxsize=2_000)
def _read_claim(text: str, scope: Scope, writes_dashes: bool) -> _ReadClaim:
    """Read a text that must be just one claim. Its faults are returned, and not raised."""
    from patlang.notation.document import read_document

    claim = None
    with collecting_faults() as faults:
        document = read_document([(text, None)], (), scope)
        document.scope.writes_dashes = writes_dashes
        claims = document.claims()
        if len(claims) != 1:
            raise PatlangError("this is not one claim", "put each statement on a line of its own")
        (claim,) = claims
    return _ReadClaim(claim, faults)


def _place(fault: Fault, by_text: dict[str, Statement], default: Statement) -> PlacedProblem:
    """The fault in the statement that has its text, or else in the default one."""
    span = fault.error.span
    blamed = by_text.get(span.text, default) if span else default
    return place_in(blamed.text, fault, blamed.start)


def _outline_entry(statement: Statement, claim: Claim | None) -> OutlineEntry:
    """A statement's entry in the outline of its file. A definition has no `claim`."""
    return OutlineEntry(
        text=statement.text,
        start=statement.start,
        end=statement.end,
        is_definition=statement.is_definition,
        label=claim.label if claim else None,
        latex=latex_claim(claim.text) if claim else None,
        question=_question(statement, claim),
    )


def _question(statement: Statement, claim: Claim | None) -> Question | None:
    """An equidistribution itself, the left side of an identity, or the name that a let defines."""
    from patlang.methods.claim import Equidistribution, Identity
    from patlang.notation.parsing.parse_statements import name_defined_by

    if claim is None:
        defined = name_defined_by(Span(statement.text, 0, len(statement.text)))
        if defined and statement.text.split()[0] == "let":
            return Question(statistic=defined.name, family="")
        return None
    text = str(claim.text).removeprefix("refute ")
    if isinstance(claim.body, Equidistribution):
        return Question(statistic=text, family="")
    if isinstance(claim.body, Identity):
        left_side, _, _ = text.partition(" = ")
        return Question(statistic=left_side, family=str(claim.body.family))
    return None


def _counterexample_data(counterexample: Counterexample) -> CounterexampleData:
    """A counterexample as the page shows it: as a picture if it can be drawn, or else as text."""
    from patlang.browser.mathematics import table_data

    terms = table_data(counterexample._grid()) if counterexample.terms else None
    if picture := counterexample.picture:
        # A picture that is too large to draw gives way to the spelling of its objects.
        with suppress(PatlangError):
            return CounterexampleData(
                figures=figures_of(picture),
                arrow=picture.arrow,
                files=files_of(picture),
                text="",
                terms=terms,
            )
    text = "\n".join(counterexample._drawing())
    return CounterexampleData(figures=[], arrow="", files=None, text=text, terms=terms)
