"""`check` and `verify`: verdicts on one claim, and on files of claims."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import replace

from patlang.api.context import (
    Definitions,
    Text,
    as_list,
    files_among,
    public,
    read_source,
    require_text,
    require_texts,
    scope_of,
)
from patlang.methods.claim import Claim, families_of_claim
from patlang.methods.enumeration.options import Options
from patlang.methods.verdicts.judge import judge
from patlang.notation.document import Document, read_document
from patlang.notation.parsing import trees
from patlang.notation.parsing.parse_statements import parse_family
from patlang.notation.prelude import library_text, prelude
from patlang.notation.scope import Scope
from patlang.notation.unused_lets import note_faulty_lets
from patlang.output.results.verdict import Report, Verdict
from patlang.support.errors import PatlangError, did_you_mean, shorten
from patlang.support.limits import Limits
from patlang.support.meter import Progress
from patlang.support.saving import CERTIFICATE, OutputFile


@public
def check(
    claim: str,
    on: str | None = None,
    *,
    up_to: int | None = None,
    k: int | None = None,
    exhaustive: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    certificate: str | os.PathLike[str] | None = None,
    proof: bool = False,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Verdict:
    """Judge one claim, and return the `Verdict`, which is true if the claim holds.

    The claim is "proved" for all sizes, "checked" up to some size, "refuted" or "undecided".

    Args:
        claim: The claim, such as "f(21) = UU" or "DU ~ UU on dyck".
        on: The family, if the claim names none.
        up_to: The largest n to check, if the claim is not proved.
        k: The largest size of alphabet to check, if the claim is not proved.
        exhaustive: Whether to list the objects, even if there is a better way.
        jobs: The number of cores to list them on.
        scheduler: The address of a Dask cluster to list them on.
        certificate: The name of a file to write the proof to, for the independent checker.
        proof: Whether to add a proof in words, as the verdict's `proof`.
        progress, definitions, limits: See `help(patlang)`.

    >>> patlang.check("UU = DD on dyck").verdict
    'proved'
    >>> patlang.check("UU = UD", on="dyck").counterexample.object
    'UD'
    """
    options = Options(up_to, k, exhaustive, jobs, scheduler)
    definitions = as_list(definitions)
    target = _certificate_target(certificate, definitions)
    scope = scope_of(definitions, limits)
    document = read_document(
        [(require_text(claim, "a claim"), None)], (), scope
    ).require_well_defined()
    if len(document.assertions) != 1:
        fix = "write one, as in 'UU = DD on dyck'; verify takes a file of several"
        raise PatlangError(f"there are {len(document.assertions)} claims here, not one", fix)
    family = None if on is None else parse_family(require_text(on, "a family"), scope.limits)
    (verdict,) = _judge_documents([document], family, options, target, proof)
    return verdict


@public
def verify(
    *files: str | os.PathLike[str] | Text,
    only: str | Iterable[str] = (),
    up_to: int | None = None,
    k: int | None = None,
    exhaustive: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    certificate: str | os.PathLike[str] | None = None,
    proof: bool = False,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Report:
    """Judge every claim of some .pat files, and return a `Report`: a tuple of verdicts.

    Args:
        files: Names of .pat files, or texts from `define`. With none, the claims are those of the
            paper on faro words.
        only: Judge just the claims that have this in their label, or one of these.
        up_to, k, exhaustive, jobs, scheduler, certificate, proof: As for `check`.
        progress, definitions, limits: See `help(patlang)`.

    >>> claims = patlang.define('''
    ... "rises": UU = DD on dyck
    ... "peaks": UD = DU on dyck
    ... ''')
    >>> [verdict.verdict for verdict in patlang.verify(claims)]
    ['proved', 'refuted']
    >>> patlang.verify(claims, only="rises").holds
    True
    """
    options = Options(up_to, k, exhaustive, jobs, scheduler)
    definitions = as_list(definitions)
    target = _certificate_target(certificate, [*files, *definitions])
    scope = scope_of(definitions, limits)
    if files:
        documents = [
            read_document([read_source(file)], (), scope).require_well_defined() for file in files
        ]
    else:
        documents = [read_document([library_text("paper.pat")], (), prelude(scope.limits))]
    if not any(document.assertions for document in documents):
        fix = "add one, such as UU = DD on dyck; to use its definitions, give the file with --with"
        raise PatlangError("there is no claim to verify", fix)
    label_parts = require_texts(only, "a label")
    if label_parts:
        documents = _select_by_label(documents, label_parts)
    return _judge_documents(documents, None, options, target, proof)


def _certificate_target(file: object, inputs: Definitions) -> OutputFile | None:
    """Where the certificate goes, if one is asked for. A bad place is refused before the work."""
    if file is None:
        return None
    if not isinstance(file, str | os.PathLike):
        raise PatlangError("a certificate needs the name of a file", 'give one, as "proofs.json"')
    return OutputFile(os.fsdecode(file), CERTIFICATE, files_among(inputs))


def _judge_documents(
    documents: list[Document],
    default_family: trees.FamilyNode | None,
    options: Options,
    certificate: OutputFile | None,
    proof: bool,
) -> Report:
    """The verdicts on all their claims, with a certificate and proofs in words if asked for."""
    scoped_claims: list[tuple[Claim, Scope]] = []
    for document in documents:
        scoped_claims += [
            (claim, document.scope) for claim in _read_claims(document, default_family)
        ]
    report = judge([claim for claim, _ in scoped_claims], options)
    if certificate is None and not proof:
        return report

    from patlang.api.proofs_and_certificates import attach_proofs

    return attach_proofs(report, scoped_claims, certificate, proof)


def _read_claims(document: Document, default_family: trees.FamilyNode | None) -> list[Claim]:
    """The claims of a document. It warns of each `let` that is faulty though no claim uses it."""
    claims = document.claims(default_family)
    used_families = [family for claim in claims for family in families_of_claim(claim.body)]
    note_faulty_lets(document.scope, used_families)
    return claims


def _select_by_label(documents: list[Document], label_parts: list[str]) -> list[Document]:
    """The documents with just those claims whose label has one of the parts in it."""
    labels = {assertion.label or "" for document in documents for assertion in document.assertions}
    selected_labels: set[str] = set()
    for part in label_parts:
        selected_labels |= _labels_with(part, labels)

    def select(document: Document) -> Document:
        assertions = tuple(
            assertion
            for assertion in document.assertions
            if (assertion.label or "") in selected_labels
        )
        return replace(document, assertions=assertions)

    return [select(document) for document in documents]


def _labels_with(part: str, labels: set[str]) -> set[str]:
    """The labels that have `part` as whole words. There must be some.

    So 2.1 does not pick 2.12, but 2 picks all of Section 2.
    """
    as_whole_words = re.compile(rf"(?<![\w.]){re.escape(part.strip())}(?!\w)", re.IGNORECASE)
    matching_labels = set(filter(as_whole_words.search, labels))
    if not matching_labels:
        fix = did_you_mean(part, labels) or "run without --only to see the labels"
        raise PatlangError(f"no label has {shorten(part)!r} in it", fix)
    return matching_labels
