"""Whatever the checker confirms, patlang reads as the same claim, and brute force agrees."""

import random
import re
import warnings
from contextlib import suppress

import pytest
from forgery import altered, forge

import patlang
from patlang import recheck

DEUTSCH = "map m: dyck -> dyck; empty -> empty; U a D b -> U m(b) D m(a)"
# A true claim, the conditions that it needs, and its definitions.
SEEDS = [
    ("peaks = DU + 1 on dyck for n >= 1", ["n >= 1"], ["let peaks = UD"]),
    ("U{odd} + U{even} = D+ on dyck avoiding @0UD", [], []),
    ("2 U + F = n on paths(U=1, D=-1, F=0, floor=-1)", [], []),
    ("(?<=U)D = UD on motzkin where UD <= 2 for n < 3", [], []),
    ("UU = 0 on dyck where UD = U", ["UD = U"], []),
    ("21 = 0 on faro_permutations for n <= 1", ["n <= 1"], []),
    ("21 = 0 on faro_words avoiding 21 for k >= 2", ["21 = 0"], []),
    ("g(12) = n - 1 - U for n >= 1", ["n >= 1"], []),
    ("m(DU) = UU", [], [DEUTSCH]),
    ("equal dyck avoiding UU and dyck avoiding DD for n >= 2", [], []),
    (
        "bijection m from dyck onto dyck where @0U = 1 size n + 1",
        [],
        ["map m: dyck -> dyck where @0U = 1; a -> U a D"],
    ),
]
PIECES = [
    *"UDFnk()^$.?*+|0123",
    *("11", "12", "21", "10", "11*1", "UU", "UD", "length", "peaks", "m", "a", "b", "f", "g"),
    *(" + 1", " - U", "2 ", "12 ", "-", " ", "@0", "@(odd)", "{odd}", "{2}", "^2", "+?", "[UD]"),
    *("=", "!=", "<", "<=", ">", ">=", "dyck", "motzkin", "grand_dyck", "faro_words", "empty"),
    *(", OR n = 0", ", n >= 11", " for n = 0", " size 2*n", " avoiding UU", " where U", "replace"),
    *("onto", "any", "none", " if a != empty"),
]
# patlang may refuse a claim that is true, but says nothing, or has a name that is not defined.
REFUSALS = (
    "cannot occur|never occur|is a constant|restricts nothing|not defined|unknown|no such"
    "|infinitely many|compares two numbers|can be empty"
)


def mutated(text, rng):
    tokens = re.findall(r"[a-z_]+|\d+|[<>!]=|.", text)
    place = rng.randrange(len(tokens) + 1)
    tokens[place : place + rng.randrange(2)] = [rng.choice(PIECES)] if rng.random() < 0.9 else []
    return "".join(tokens)


def forgeries(claim, using, definitions, rng, tries):
    """Proofs of altered texts: with the tables as they were, and with the best that there are."""
    honest = forge(claim, *definitions, using=using)
    for _ in range(tries):
        old = rng.choice([claim, claim, *definitions])
        new = mutated(old, rng)
        proof = altered(honest, old, new)
        # The conditions in use follow the claim, as a forger would have them do.
        bounds = proof["claim"].partition(" for ")[2]
        if using and using[0] in claim.partition(" for ")[2]:
            proof["using"] = bounds.split(", ")[:1]
        yield proof
        lines = [new if line == old else line for line in definitions]
        # The finder expects patlang's own spelling, and may fail in any way on another.
        with suppress(Exception):
            yield forge(proof["claim"], *lines, using=proof["using"])


def require_true_as_printed(lines):
    claim = lines[0].removeprefix("confirmed: ")
    definitions = [
        line.removeprefix("    where ") for line in lines if line.startswith("    where")
    ]
    text = "\n".join([*sorted(definitions), claim])
    with warnings.catch_warnings(action="ignore"):
        try:
            verdict = patlang.check(text, exhaustive=True, up_to=4)
        except patlang.PatlangError as error:
            assert re.search(REFUSALS, error.cause) or "whatever is meant" in str(lines), text
            return
    assert verdict.verdict != "refuted", text
    assert plainly(verdict.claim) == plainly(claim)


def plainly(claim):
    """A claim without the marks that patlang adds or drops when it spells one."""
    return re.sub(r"\*1\b|[ ()\[\]*^]", "", claim)


def confirmed_forgeries(seed, rng, tries):
    confirmed = {}
    for proof in forgeries(*seed, rng, tries):
        with suppress(recheck.RejectedError):
            lines = recheck.confirm(proof)
            assert lines[0] == f"confirmed: {proof['claim']}"
            confirmed[tuple(lines)] = None
    return list(confirmed)


@pytest.mark.parametrize("seed", SEEDS, ids=lambda seed: seed[0])
def test_what_is_confirmed_is_true_as_printed(seed):
    claim, using, definitions = seed
    require_true_as_printed(recheck.confirm(forge(claim, *definitions, using=using)))
    for lines in confirmed_forgeries(seed, random.Random(claim), tries=25):
        require_true_as_printed(lines)


@pytest.mark.parametrize(
    ("claim", "using", "old", "new"),
    [
        ("21 = 0 on faro_permutations for n <= 0", ["n <= 0"], "n <= 0", "n <= 11"),
        ("UD = DU + 1 on dyck for n >= 1", ["n >= 1"], "for n >= 1", "for n >= 1, OR n = 0"),
        (
            "equal dyck size n + 1 and dyck size n + 1",
            [],
            "and dyck size n + 1",
            "and dyck size n + 1 for ever",
        ),
        ("UU = 0 on dyck where UD = U", ["UD = U"], "where", "for"),
    ],
)
def test_forgeries_that_misread_the_text(claim, using, old, new):
    proof = forge(claim, using=using)
    assert recheck.confirm(proof)
    with pytest.raises(recheck.RejectedError):
        recheck.confirm(altered(proof, old, new))
