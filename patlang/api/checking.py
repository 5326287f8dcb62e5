"""`check` and `verify`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import replace

from patlang.api.context import (
    Definitions,
    Text,
    files_among,
    listed,
    public,
    require_text,
    scope_of,
    text_of,
    texts,
)
from patlang.methods.claim import Claim, families
from patlang.methods.enumeration.options import Options
from patlang.methods.verdicts.judge import judge
from patlang.notation.document import Document, read_document
from patlang.notation.parsing import trees as s
from patlang.notation.parsing.parse_statements import parse_family
from patlang.notation.prelude import library_text, prelude
from patlang.notation.unused import note_faulty_lets
from patlang.output.results.verdict import Report, Verdict
from patlang.support.errors import PatlangError, nearest, shorten
from patlang.support.limits import Limits
from patlang.support.meter import Progress
from patlang.support.saving import CERTIFICATE, Target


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
    """The verdict on one claim, such as "f(21) = UU". `on` is its family, if it names none."""
    options = Options(up_to, k, exhaustive, jobs, scheduler)
    definitions = listed(definitions)
    target = _certificate_target(certificate, definitions)
    scope = scope_of(definitions, limits)
    document = read_document([(require_text(claim, "a claim"), None)], (), scope).certified()
    if len(document.assertions) != 1:
        fix = "write one, as in 'UU = DD on dyck'; verify takes a file of several"
        raise PatlangError(f"there are {len(document.assertions)} claims here, not one", fix)
    family = None if on is None else parse_family(require_text(on, "a family"), scope.limits)
    return _judged([document], family, options, target, proof)[0]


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
    """The verdicts on the claims of .pat files; with none, on the paper. `only` picks by label."""
    options = Options(up_to, k, exhaustive, jobs, scheduler)
    definitions = listed(definitions)
    target = _certificate_target(certificate, [*files, *definitions])
    scope = scope_of(definitions, limits)
    documents = [read_document([text_of(file)], (), scope).certified() for file in files]
    documents = documents or [read_document([library_text("paper.pat")], (), prelude(scope.limits))]
    if not any(document.assertions for document in documents):
        fix = "add one, such as UU = DD on dyck; to use its definitions, give the file with --with"
        raise PatlangError("there is no claim to verify", fix)
    if wanted := texts(only, "a label"):
        documents = _picked(documents, wanted)
    return _judged(documents, None, options, target, proof)


def _certificate_target(file: object, inputs: Definitions) -> Target | None:
    if file is None:
        return None
    if not isinstance(file, str | os.PathLike):
        raise PatlangError("a certificate needs the name of a file", 'give one, as "proofs.json"')
    return Target(os.fsdecode(file), CERTIFICATE, files_among(inputs))


def _judged(
    documents: list[Document],
    on: s.Family | None,
    options: Options,
    file: Target | None,
    proof: bool,
) -> Report:
    claims = [(claim, own.scope) for own in documents for claim in _claims(own, on)]
    report = judge([claim for claim, _ in claims], options)
    if file is None and not proof:
        return report
    from patlang.api.handing_over import handed_over

    return handed_over(report, claims, file, proof)


def _claims(document: Document, on: s.Family | None) -> list[Claim]:
    claims = document.claims(on)
    note_faulty_lets(document.scope, [own for claim in claims for own in families(claim.body)])
    return claims


def _picked(documents: list[Document], wanted: list[str]) -> list[Document]:
    labels = {own.label or "" for document in documents for own in document.assertions}
    kept: set[str] = set()
    for part in wanted:
        # 2.1 is not to pick 2.12, but 2 picks all of Section 2.
        whole = re.compile(rf"(?<![\w.]){re.escape(part.strip())}(?!\w)", re.IGNORECASE)
        if not (found := set(filter(whole.search, labels))):
            fix = nearest(part, labels) or "run without --only to see the labels"
            raise PatlangError(f"no label has {shorten(part)!r} in it", fix)
        kept |= found
    return [
        replace(own, assertions=tuple(a for a in own.assertions if (a.label or "") in kept))
        for own in documents
    ]
