"""Certificates for claims that may be false, with the best tables that can be found."""

import json

import patlang
from patlang.methods.certificates.claims import ClaimTables
from patlang.methods.certificates.search import entry_of
from patlang.methods.certificates.statement import Definitions
from patlang.methods.certificates.tables import TableFinder
from patlang.methods.certificates.work import metered

FAMILIES = [
    "family dyck = paths(U=1, D=-1, size=U)",
    "family grand_dyck = paths(U=1, D=-1, floor=none, size=U)",
    "family motzkin = paths(U=1, D=-1, F=0)",
    "family dispersed = paths(U=1, D=-1, F=0) avoiding @(>=1)F",
]


class Forger(TableFinder):
    """Goes on where the finder would give up."""

    def expect(self, condition, otherwise):
        pass


def forge(claim, *definitions, using=(), forger=Forger):
    """A proof as JSON, which the checker has not seen."""
    limits = patlang.Limits(proof=20_000)
    finder = forger(Definitions([*definitions, *FAMILIES]), limits)
    with metered(limits):
        ClaimTables(claim, using, finder).find()
    return json.loads(json.dumps(entry_of(claim, using, finder)))


def altered(proof, old, new):
    """The proof with one text in place of another, wherever it stands."""
    text = json.dumps(proof)
    assert old in text
    return json.loads(text.replace(old, new))
