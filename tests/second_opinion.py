"""`patlang.check`, with each verdict held to the checker's."""

import json
import re
import tempfile
from pathlib import Path

import pytest

import patlang
from patlang.api.context import scope_of
from patlang.methods.certificates.search import find_proof
from patlang.notation.checker_spelling import spell_definitions
from patlang.notation.document import read_document
from patlang.recheck import confirm

# What the checker may say of a true claim of the kinds that it covers.
EXCUSES = "no finite|step by step|height that is not known|do not fit together"
# Through two maps the cases may also be too many.
TOO_MANY = "|more work|too large"


def check(claim, excuses=EXCUSES, **options):
    with tempfile.TemporaryDirectory() as folder:
        verdict = patlang.check(claim, certificate=(file := Path(folder, "c.json")), **options)
        written = json.loads(file.read_text())
    if verdict.certified:
        assert confirm(written["proofs"][0])[0] == f"confirmed: {verdict.claim}"
    elif verdict.verdict == "proved":
        if "q(p(" in claim:
            excuses += TOO_MANY
        assert re.search(excuses, written["without"][0]["reason"]), written["without"]
    elif verdict.verdict == "refuted" and not re.search(r"\b[pq]\b", claim):
        # The search tries to make a certificate for the false claim. Random maps take too long.
        scope = scope_of(options.get("definitions", ()), options.get("limits"))
        document = read_document([(claim, None)], (), scope)
        with pytest.raises(patlang.PatlangError):
            texts = spell_definitions(document.claims()[0], document.scope)
            find_proof(verdict.claim, texts, patlang.Limits(proof=6_000))
    return verdict
