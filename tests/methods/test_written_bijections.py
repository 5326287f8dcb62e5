"""Proofs in words of bijections. What they print is read back, and held to plain enumeration."""

import re
from itertools import accumulate, product

import naive
import pytest

import patlang
from patlang.api.context import family_named, scope_of
from patlang.methods.written_proofs.path_sets import Form, forms_make_up
from patlang.methods.written_proofs.writeup import correspondence_paragraphs
from patlang.notation.document import read_document
from patlang.support.errors import NotApplicableError

DEFINITIONS = """
family even = motzkin avoiding @(odd)F
family ufless = motzkin avoiding UF
map phi: ufless -> even
    empty -> empty
    F a -> F phi(a)
    U a D b -> U inner(a) D phi(b)
map inner: ufless avoiding ^F -> motzkin
    empty -> empty
    U a D b -> U phi(b) D inner(a)
map lower: dyck avoiding UDU where n >= 1 -> motzkin
    U D -> empty
    U a D -> F lower(a)  if a != empty
    U a D b -> U lower(a) D lower(b)  if b != empty
map swap: motzkin -> motzkin
    replace UDF -> UFD, UFD -> UDF, U -> U, D -> D, F -> F
map overlapping: motzkin -> motzkin
    replace FFF -> FUD, FUD -> FFF, U -> U, D -> D, F -> F
map double: motzkin -> dyck
    replace U -> UU, D -> DD, F -> UD
map forget: dyck -> dyck
    empty -> empty
    U a D b -> U D forget(a) forget(b)
"""
LENGTH = 8
PATHS = [path for n in range(LENGTH + 1) for path in naive.paths("motzkin", n)]


def proof_of(claim):
    return patlang.check(claim, definitions=patlang.define(DEFINITIONS), proof=True).proof


def flat(proof):
    return " ".join(str(proof).split())


def meets(path, clause):
    """Whether a path is as a clause of a printed definition says."""
    heights = [0, *accumulate({"U": 1, "D": -1, "F": 0}[step] for step in path)]
    words = re.findall(r"\b[UDF]+\b", clause)
    if parity := re.fullmatch("have no F at an (odd|even) height", clause):
        places = zip(path, heights, strict=False)
        return all(step != "F" or height % 2 != (parity[1] == "odd") for step, height in places)
    if clause in ("are not empty", "have size at least 1"):
        return bool(path)
    if clause.startswith("avoid"):
        return not any(word in path for word in words)
    test = {"begin": path.startswith, "end": path.endswith}[clause.split()[-3]]
    return test(words[0]) != clause.startswith("do not")


def printed_sets(text):
    sets = {}
    definitions = re.search(r"Let (.*?)\. The size", text)[1]
    for definition in re.split(r", (?=\w be the set)", definitions):
        name, kind, clauses = re.fullmatch(
            r"(\w) be the set of (\w+) paths(?: that (.*))?", definition
        ).groups()
        clauses = re.split(r"(?:,| and) (?=[a-z])", clauses) if clauses else []
        paths = [path for path in PATHS if kind == "Motzkin" or "F" not in path]
        sets[name] = [path for path in paths if all(meets(path, clause) for clause in clauses)]
    return sets


def spelt_by(rules, sets):
    """Each short path that the left sides spell, with its parts and the right side of its rule."""
    for left, right, ranges in rules:
        ranges = dict(re.findall(r"(\w) in (\w)", ranges))
        for values in product(
            *([p for p in sets[name] if len(p) < LENGTH] for name in ranges.values())
        ):
            if sum(map(len, values)) <= LENGTH:
                parts = dict(zip(ranges, values, strict=True))
                path = "".join(parts.get(x, x) for x in left.replace("empty", "").split())
                if len(path) <= LENGTH:
                    yield path, (parts, right)


@pytest.mark.parametrize(
    "claim",
    [
        "bijection phi from ufless onto even",
        "bijection lower from dyck avoiding UDU where n >= 1 size n + 1 onto motzkin",
        "bijection deutsch from dyck avoiding UU onto dyck avoiding DU",
        "bijection deutsch from dyck onto dyck for n >= 1",
    ],
)
def test_each_list_of_rules_spells_its_set_once_and_the_two_undo_each_other(claim):
    text = flat(proof_of(claim))
    sets = printed_sets(text)
    lists = re.findall(r"on (\w), the rules of \w+ are (.*?)\. Read .*? on (\w): (.*?)\.", text)
    assert lists
    for source, forwards, target, backwards in lists:
        tables = []
        for name, rules in ((source, forwards), (target, backwards)):
            rules = re.findall(r"\w+\(([\w ]+)\) = ([^;,]*)([^;]*)", rules)
            spelt = list(spelt_by(rules, sets))
            assert sorted(path for path, _ in spelt) == sorted(sets[name])
            tables.append(rules)
        for (_, right, _), (inverse_left, _, _) in zip(*tables, strict=True):
            assert re.sub(r"\w+\((\w)\)", r"\1", right) == inverse_left


def test_a_helper_map_is_onto_only_a_part_of_its_declared_target():
    text = flat(proof_of("bijection phi^-1 from even onto ufless"))
    assert "E be the set of Motzkin paths that have no F at an even height" in text
    assert "(2) inner is a bijection from C onto E that keeps the size" in text
    assert "psi2(U b D a) = U psi2(a) D psi1(b), for b in A and a in E" in text
    assert "phi^-1 is the inverse of phi" in text


@pytest.mark.parametrize(
    ("claim", "sentence"),
    [
        ("bijection swap from motzkin onto motzkin", "no two occurrences of UDF or UFD overlap"),
        ("bijection reverse(deutsch) from dyck onto dyck", "applies deutsch as in (1), then rev"),
        ("bijection reverse(phi) from ufless onto even", "to its mirror image"),
        ("injection inner from ufless avoiding ^F into motzkin", "Each path of C is in B"),
        ("bijection g from faro_permutations onto dispersed", "There is no short proof"),
    ],
)
def test_each_kind_of_map_has_its_argument_or_says_that_it_has_none(claim, sentence):
    assert sentence in flat(proof_of(claim))


@pytest.mark.parametrize(
    "claim",
    [
        "bijection phi from ufless onto motzkin",
        "bijection phi from ufless onto even avoiding F^12",
        "bijection phi from ufless avoiding F^12 onto even",
        "bijection phi from ufless onto even size n + 1",
        "bijection lower from dyck avoiding UDU where n >= 1 onto motzkin",
        "bijection forget from dyck onto dyck avoiding UU",
        "bijection reverse from dyck avoiding U^9 onto dyck",
        "bijection swap from motzkin avoiding F^10 onto motzkin",
        "bijection double from motzkin onto dyck",
        "bijection overlapping from motzkin onto motzkin",
        "injection deutsch from dyck into dyck avoiding U^10",
    ],
)
def test_no_proof_is_written_for_a_false_claim(claim):
    scope = scope_of(patlang.define(DEFINITIONS), None)
    (claim,) = read_document([(claim, None)], (), scope).claims()
    with pytest.raises(NotApplicableError):
        correspondence_paragraphs(claim.body, claim.range)


@pytest.mark.parametrize(
    ("family", "forms", "holds"),
    [
        ("dyck", ["", "UaDb"], True),
        ("dyck", ["UaDb"], False),
        ("dyck", ["", "UaDb", "UDa"], False),
        ("dyck", ["", "aUbDc"], False),
        ("dyck", ["", "UaDb", "DaU"], False),
        ("dyck", ["", "UaDb", "Fa"], False),
        ("dyck avoiding U^9", ["", "UaDb"], False),
        ("ballot", ["", "UaDb", "Ua"], False),
    ],
)
def test_forms_must_spell_each_path_once_and_nothing_else(family, forms, holds):
    family = family_named(family, scope_of((), None))
    forms = [Form(tuple(form), {x: family for x in form if x.islower()}) for form in forms]
    assert forms_make_up(family, forms) == holds
