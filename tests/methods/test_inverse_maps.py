"""`phi^-1` and `identity`, against maps that are applied naively."""

from functools import cache

import pytest

import patlang

MAPS = patlang.define("""
family even = motzkin avoiding @(odd)F
family ufless = motzkin avoiding UF

# Its rules do not read backwards, since psi2 is not onto motzkin.
map psi: ufless -> even
    empty -> empty
    F a -> F psi(a)
    U a D b -> U psi2(a) D psi(b)
map psi2: ufless avoiding ^F -> motzkin
    empty -> empty
    U a D b -> U psi(b) D psi2(a)

# It has guards, and drops a variable.
map mark: dyck -> schroeder avoiding UD
    empty -> empty
    U a D b -> F mark(b)  if a = empty
    U a D b -> U mark(a) D mark(b)  if a != empty

map callan: dyck avoiding UUU -> motzkin
    replace UUD -> U, UD -> F, D -> D
map grow: motzkin -> dyck avoiding UDU where n >= 1
    empty -> U D
    F a -> U grow(a) D
    U a D b -> U grow(a) D grow(b)
map double: dyck -> paths(U=1, D=-1)
    replace U -> U, D -> D
map both: dyck -> dyck
    a -> reverse(deutsch(a))
map back: even -> ufless
    a -> psi^-1(a)

# None of these is a bijection between the families of its heading.
map flatten: dyck -> dyck
    empty -> empty
    U a D b -> U D flatten(a) flatten(b)
map misses_late: dyck avoiding U^9 -> dyck
    replace U -> U, D -> D
map misses_empty: motzkin -> dyck avoiding UDU
    a -> grow(a)
map misses_odd: dyck -> motzkin where F <= 1
    replace U -> U, D -> D
map misses_odd_late: dyck -> motzkin avoiding (?<!^U^9D^9)F, F.
    replace U -> U, D -> D
map merges_late: motzkin -> motzkin
    replace F^8 -> UF^6D, U -> U, D -> D, F -> F
""")
TARGETS = {
    "psi": ("ufless", "even", 0),
    "mark": ("dyck", "schroeder avoiding UD", 0),
    "callan": ("dyck avoiding UUU", "motzkin", 0),
    "grow": ("motzkin", "dyck avoiding UDU where n >= 1", 1),
    "both": ("dyck", "dyck", 0),
}


@cache
def scope():
    from patlang.api.context import scope_of

    return scope_of(MAPS, None)


def check(claim, **options):
    return patlang.check(claim, definitions=scope(), **options)


@pytest.mark.parametrize("name", [*TARGETS, "double", "back"])
def test_the_inverse_undoes_the_map(name):
    assert check(f"{name}^-1({name}) = identity").verdict == "proved"
    assert check(f"{name}({name}^-1) = identity").verdict == "proved"


@pytest.mark.parametrize("name", TARGETS)
def test_a_refutation_has_the_true_preimage(name):
    source, _, shift = TARGETS[name]
    example = check(f"{name}^-1(UDU) = UDU + 0*UUD").counterexample
    preimages = {
        patlang.apply_map(name, path, definitions=scope()): path
        for path, _ in patlang.list_objects(source, example.n - shift, definitions=scope())
    }
    assert preimages[example.object] == example.image


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("mark^-1(F) = UD", "proved"),
        ("mark^{-1}(F) = UD + U^15", "refuted"),
        ("psi⁻¹(U) = U", "proved"),
        ("back(F) = F", "proved"),
        ("back(F) = F + F^9", "refuted"),
        ("bijection back from even onto ufless", "proved"),
        ("bijection callan^-1 from motzkin onto dyck avoiding UUU", "proved"),
        ("deutsch^-1 = deutsch", "proved"),
        ("both^-1 = deutsch(reverse)", "proved"),
        ("both^-1 = both", "refuted"),
        ("reverse = identity on dyck", "refuted"),
        ("identity(UU) = DD on dyck", "proved"),
        ("g^-1(U) = 21", "checked"),
        ("identity = identity on permutations", "checked"),
    ],
)
def test_claims(claim, verdict):
    assert check(claim, up_to=4).verdict == verdict


@pytest.mark.parametrize(
    "name",
    ["flatten", "misses_late", "misses_empty", "misses_odd", "misses_odd_late", "merges_late"],
)
def test_nothing_is_proved_through_the_inverse_of_what_is_no_bijection(name):
    try:
        verdict = check(f"{name}^-1(U) = {name}^-1(D)", up_to=4).verdict
    except patlang.PatlangError as error:
        assert "bijection" in f"{error.cause} {error.fix}"
    else:
        assert name == "misses_odd_late" and verdict == "checked"


def test_the_new_spellings_take_no_name():
    names = patlang.define("let identity = UU")
    assert patlang.check("identity(D) = UUD on dyck", definitions=names).verdict == "proved"
    with pytest.raises(patlang.PatlangError, match="inverse"):
        patlang.check("peaks^-1 = 0 on dyck")
    with pytest.raises(patlang.PatlangError, match="inverse"):
        patlang.check("U = D on dyck", definitions=patlang.define("let a^-1 = U"))


def test_a_bijection_that_has_rules_one_way_is_found_either_way():
    findings = patlang.discover("equinumerous even and ufless", seconds=120, definitions=MAPS)
    assert findings[0].claim == "bijection phi from even onto ufless"
    assert patlang.verify(patlang.define(str(findings)), definitions=scope()).holds


@pytest.mark.parametrize(
    "family", ["permutations avoiding 1-3-2", "faro_permutations", "words(2)", "compositions"]
)
def test_the_inverse_of_code_where_k_is_no_size(family):
    assert patlang.check(f"code^-1(code) = identity on {family}", up_to=4).holds
    assert not patlang.check(f"code^-1(code(21)) = 12 on {family}", up_to=4).holds
