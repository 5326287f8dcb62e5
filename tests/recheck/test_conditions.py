"""For each condition in the checker's source, a certificate that only that condition rejects.

A condition that is written with `require` is then switched off, and the certificate must pass.
"""

import ast
import importlib
import json
import sys
import traceback
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import pytest
from forgery import Forger, altered, forge
from series_forgery import SERIES_CERTIFICATES

from patlang import recheck
from patlang.methods.certificates import readers
from patlang.methods.certificates.counters import sum_table
from patlang.recheck.__main__ import read_certificate
from patlang.recheck.rejection import require

FOLDER = Path(recheck.__file__).parent


class Condition(NamedTuple):
    file: Path
    lines: range
    message: str
    can_be_switched_off: bool


def conditions():
    for file in sorted(FOLDER.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            name = getattr(node.func, "id", None) if isinstance(node, ast.Call) else None
            if name in ("require", "RejectedError"):
                message = ast.unparse(node.args[-1])
                if message != "otherwise":
                    lines = range(node.lineno, node.end_lineno + 1)
                    yield Condition(file, lines, message, name == "require")


SAME = "map m: dyck -> dyck; empty -> empty; U a D b -> U m(a) D m(b)"
# The inside of each arch is lifted by 3 and turned upside down, so it comes back towards the axis.
DIVING = (
    "map m: dyck -> grand_dyck; empty -> empty; U a D b -> U U U flip(a) D D D m(b)",
    "map flip: dyck -> grand_dyck; empty -> empty; U a D b -> D flip(a) U flip(b)",
)
COPY = "map q: grand_dyck -> grand_dyck; a -> a"


def plain():
    return forge("UU = DD on dyck")


def with_claim(claim):
    return altered(plain(), "UU = DD on dyck", claim)


def with_rule(rule):
    return altered(forge("m(U) = U", SAME), "U a D b -> U m(a) D m(b)", rule)


def guarded():
    return forge("DD = 0 on dyck avoiding UU", using=["UU = 0"])


def whole_file(**fields):
    return json.dumps({"version": 1, "proofs": [plain()], "without": []} | fields)


def edited(proof, table, key, change):
    proof["tables"][table][key] = change(proof["tables"][table][key])
    return proof


def one_more(proof, key, item):
    return proof | {key: [*proof[key], item]}


def with_spare_state():
    proof = edited(plain(), 0, "moves", lambda rows: [*rows, rows[0]])
    return edited(proof, 0, "finals", lambda finals: [*finals, 0])


def with_spare_case():
    proof = edited(plain(), 1, "cases", lambda cases: [*cases, [99, *cases[0][1:]]])
    return edited(proof, 2, "values", lambda values: [*values, None])


def without_cases():
    proof = edited(forge("UU = 0 on dyck"), 1, "cases", lambda cases: [])
    return edited(proof, 2, "values", lambda values: [])


def with_all_values(value):
    return edited(forge("UU = 0 on dyck"), 2, "values", lambda values: [value] * len(values))


class GuardsThatFall(Forger):
    def guard(self, condition, family):
        return readers.Guard(sum_table({"DU": 1, "UD": -1}, "DU", self.limits), "=")


def with_guessed_heights():
    """The reader goes on with a height that only stands for the true one."""
    step = readers.PathReader._step

    def careless_step(self, state, name):
        moves = step(self, state._replace(far=False), name)
        return [(after._replace(far=state.far), weight) for after, weight in moves]

    with patch.object(readers.PathReader, "_step", careless_step):
        return forge("m(0) = @0U - @0U", *DIVING)


def with_lost_parses():
    """The reader drops a path as soon as it needs the part of the stack that was set aside."""

    def careless_unfold(self, stack):
        ways = [(stack, 0)]
        for old, weight in ways:
            if old and isinstance(old[0], tuple):
                ways += [(new + old[1:], weight + gain) for new, gain in self._expanded(*old[0])]
        return ways

    with patch.object(readers.GrammarReader, "_unfold", careless_unfold):
        return forge("q(m(0)) = 0", COPY, *DIVING)


def with_unknown_goal():
    proof = forge("m(m(U)) = U", SAME)
    return edited(proof, -2, "cases", lambda cases: [[1, [[999]], []], *cases])


# By a piece of the condition's message: what makes a proof, or the text of a whole file.
CERTIFICATES = {
    **SERIES_CERTIFICATES,
    # The file.
    "larger than": lambda: whole_file() + " " * 30_000_000,
    "is not version": lambda: whole_file(version=99),
    "it has no proof": lambda: whole_file(proofs=[]),
    "a key twice": lambda: whole_file().replace('"claim"', '"claim": "U = 0 on dyck", "claim"'),
    "is no integer": lambda: whole_file(without=[0.5]),
    "lacks a list": lambda: whole_file(without=None),
    "an object with": lambda: plain() | {"note": "and so U = 0"},
    "damaged: {expected}": lambda: plain() | {"using": "all"},
    "a text was expected": lambda: plain() | {"claim": 7},
    "an integer was expected": lambda: edited(plain(), 1, "margin", lambda margin: False),
    "is no proof of": lambda: plain() | {"claim": "UU = DD on dyck for n >= 1"},
    "a table is left over": lambda: one_more(plain(), "tables", {}),
    "a table of": lambda: plain() | {"tables": []},
    "more work": lambda: with_claim("@99999999999U = 0 on dyck"),
    # The syntax.
    "a character": lambda: with_claim("U² = DD on dyck"),
    "was expected, at": lambda: with_claim("UU ="),
    "only this much": lambda: plain() | {"claim": "UU = DD on dyck OR n = 0"},
    "stands inside a pattern": lambda: forge(
        "AB + AB+ = A + A[B]+ on paths(A=0, B=0)", "let AB = A"
    ),
    "is no remainder": lambda: with_claim("UU = DD on dyck avoiding @(5 mod 3)U"),
    "no number is from": lambda: with_claim("UU = DD on dyck avoiding U{3,2}"),
    "cannot be repeated": lambda: forge("@0^2U = @0U on dyck"),
    "needs parentheses": lambda: forge("2 U|D = 4 U on dyck"),
    "is no function": lambda: with_claim("UU = DD on dyck for prime(n) = 1"),
    "has a meaning already": lambda: forge("n = gf on dyck", "let gf = U"),
    "is no variable, which": lambda: forge("m(U) = U", "map m: dyck -> dyck; replace -> replace"),
    # What the names and the numbers mean.
    "cause": lambda: one_more(with_claim("s = DD on dyck"), "definitions", "let s = s"),
    "definition is left over": lambda: one_more(plain(), "definitions", "let peaks = UU"),
    "defined twice": lambda: one_more(plain(), "definitions", plain()["definitions"][0]),
    "is not defined": lambda: plain() | {"definitions": []},
    "needs one definition": lambda: with_claim("m(UU) = DD on dyck"),
    "work only on paths": lambda: forge("m(0) = 0", "map m: dyck -> faro_words; a -> a"),
    "call is out of place": lambda: with_rule("U a D b -> U m(m(a)) D m(b)"),
    "a guard speaks": lambda: with_rule("U a D b -> U m(a) D m(b) if z != empty"),
    "which is no step": lambda: with_rule("U a F b -> U m(a) D m(b)"),
    "which is a composition": lambda: one_more(
        with_rule("U a D b -> U c(a) D m(b)"), "definitions", "map c: dyck -> dyck; a -> m(m(a))"
    ),
    "something twice": lambda: forge("U = D on paths(U=2, D=-1, U=1)"),
    "lacks the rise": lambda: forge("U = D on paths(U=1, D=-1, width(F)=2)"),
    "below their floor": lambda: forge("U = 0 on paths(U=1, D=-1, floor=1)"),
    "half the width": lambda: forge("n = U on paths(U=1, D=-1, F=0, size=semilength)"),
    "a number or a pattern": lambda: forge(
        "21 = 0 on faro_permutations where n <= 11", using=["n <= 11"]
    ),
    "only before a *": lambda: altered(forge("11*n = 11*length on faro_words"), "11*n", "11 n"),
    "is a pattern of steps": lambda: altered(
        forge("21 - 21 = 0 on faro_words"), "21 - 21", "U - U"
    ),
    "cannot be read off": lambda: with_claim("area = DD on dyck"),
    "a map cannot stand": lambda: altered(guarded(), "UU", "m(UU)"),
    "applies a map": lambda: forge("s = U on dyck", "let s = m(U)", SAME),
    # The conditions of a claim.
    "no bound on the sizes": lambda: with_claim("UU = DD on dyck for peaks >= 1"),
    "means nothing": lambda: with_claim("UU = DD on dyck avoiding [F]"),
    "does not follow": lambda: forge("UD = DU + 1 on dyck", using=["n >= 1"]),
    "not one of the claim": lambda: forge("DD = 0 on dyck", using=["UU = 0"]),
    "multiples of n, k": lambda: (
        with_claim("UU = DD on dyck for n^2 >= 1") | {"using": ["n^2 >= 1"]}
    ),
    # The counters.
    "not an ordinary pattern": lambda: with_claim("U balanced D = U on dyck"),
    "not among the steps": lambda: altered(forge("U - U = 0 on dyck"), "U - U", "F"),
    "one move for each": lambda: edited(plain(), 0, "moves", lambda rows: rows[:-1]),
    "never reached": with_spare_state,
    "starts with a wrong value": lambda: with_claim("UU = DD + 1 on dyck"),
    "counts something else": lambda: with_claim("UU = DU on dyck"),
    "tests another condition": lambda: altered(guarded(), "UU", "UUU"),
    "both rise and fall": lambda: forge(
        "U = 0 on dyck where DU = UD", using=["DU = UD"], forger=GuardsThatFall
    ),
    # The induction.
    "another rise": lambda: forge(
        "m(U) = U",
        "map m: dyck -> dyck; empty -> empty; U a D b -> U w(a) D b",
        "map w: paths(U=2, D=-2) -> paths(U=2, D=-2); a -> a",
    ),
    "margin is negative": lambda: edited(plain(), 1, "margin", lambda margin: -1),
    "never arises": with_spare_case,
    "a case of part": without_cases,
    "a state that does not exist": lambda: edited(
        plain(), 1, "cases", lambda cases: [[1, [0, 0, 0, -1], [0, 0, 0, 0]], *cases]
    ),
    "a goal that does not exist": with_unknown_goal,
    "height that is not known": with_guessed_heights,
    "do not fit together": with_lost_parses,
    "not one of the family": lambda: with_rule("U a D b -> U m(a) D m(b) F"),
    "not in the family": lambda: forge("equal dyck and dyck avoiding UU"),
    "one value for each": lambda: edited(plain(), 2, "values", lambda values: values[1:]),
    "has no value": lambda: with_all_values(None),
    "a weight other than": lambda: with_all_values(0),
    # The lemmas.
    "has other steps": lambda: forge("equal paths(U=1, D=-1) and paths(U=2, D=-2)"),
    "in a loop": lambda: forge("m(U) = 7", "map m: dyck -> dyck; a -> m(a)"),
    "stands twice": lambda: forge(
        "m(0) = 0", "map m: dyck -> dyck; empty -> empty; U a D b -> U a a D b"
    ),
    "not on its left": lambda: with_rule("U a D b -> U m(a) D m(b) c"),
    "different maps": lambda: forge("m(U) = w(U)", SAME, "map w: dyck -> dyck; a -> U a D"),
    "names no family": lambda: with_claim("UU = DD"),
    "the only map": lambda: forge("f(21) = U on faro_permutations"),
    "words on one side": lambda: forge("equal faro_permutations and dispersed"),
    "n plus a number": lambda: with_claim("equal dyck and dyck size n + 1 + n"),
    "positive multiple": lambda: with_claim("equal dyck and dyck size 0*n"),
}


def switch_off(condition, monkeypatch):
    def require_all_else(fact, otherwise):
        if sys._getframe(1).f_lineno not in condition.lines:
            require(fact, otherwise)

    parts = condition.file.relative_to(FOLDER).with_suffix("").parts
    module = importlib.import_module(".".join([recheck.__name__, *parts]))
    monkeypatch.setattr(module, "require", require_all_else)


@pytest.mark.parametrize(
    "condition", list(conditions()), ids=lambda c: c.message.strip("f'\"")[:45]
)
def test_only_this_condition_rejects_its_certificate(condition, tmp_path, monkeypatch):
    makers = [make for piece, make in CERTIFICATES.items() if piece in condition.message]
    assert len(makers) == 1, "each condition needs one certificate"
    content = makers[0]()
    file = tmp_path / "certificate.json"
    file.write_text(content if isinstance(content, str) else whole_file(proofs=[content]))

    def check():
        return [recheck.confirm(proof) for proof in read_certificate(file).proofs]

    with pytest.raises(recheck.RejectedError) as rejection:
        check()
    if "was expected, at" in condition.message:
        # This one is made in one place, and raised wherever the parser stops.
        assert "was expected, at" in str(rejection.value)
    else:
        frames = traceback.extract_tb(rejection.tb)
        assert any(
            Path(frame.filename) == condition.file and frame.lineno in condition.lines
            for frame in frames
        ), rejection.value
    if condition.can_be_switched_off:
        switch_off(condition, monkeypatch)
        assert all(lines[0].startswith("confirmed: ") for lines in check())
