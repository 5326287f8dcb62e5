"""Writing guards and replacements: what is read, what is refused, and the names that stay free."""

import contextlib

import naive
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patlang

TURN = "empty -> empty | U D b -> U D m(b) | U a D b -> U m(b) D a"


def defined(rules, families="dyck -> dyck"):
    return patlang.define(f"map m: {families}\n    " + rules.replace(" | ", "\n    "))


def image(rules, path, families="dyck -> dyck", **options):
    return patlang.apply_map("m", path, definitions=defined(rules, families), **options)


@pytest.mark.parametrize(
    "guard", ["a != empty", "a contains U", "a != ε", "a contains ^U and b avoids @(<0)."]
)
def test_a_guard_in_several_spellings(guard):
    assert image(f"{TURN} if {guard}", "UUDDUDUD") == "UUDUDDUD"


def test_a_guard_reads_its_factor_as_a_path_of_its_own():
    rules = "empty -> empty | U a D b -> a if a avoids @0UD, ^UUU"
    rules += " | U a D b -> b if a contains @0UD|^UUU"
    assert [image(rules, path) for path in ("UUDDUD", "UUUDDDUD", "UUUUDDDD")] == ["UD", "UUDD", ""]


@pytest.mark.parametrize(
    "rules",
    [
        "replace UUD -> U, UD -> F, D -> D",
        "replace U^2 D -> U, | U D -> F, | D -> D",
        "replace UUD -> U | replace UD -> H | replace D -> D",
        "replace UUD → U | UD → F | D → D",
    ],
)
def test_replacements_in_several_spellings(rules):
    assert image(rules, "UUDUDDUD", "dyck avoiding UUU -> motzkin") == "UFDF"


def test_the_first_replacement_that_fits_is_taken():
    assert image("replace UDU -> U, UD -> F, U -> U, D -> D", "UDUDUD", "dyck -> motzkin") == "UDF"
    with pytest.warns(patlang.PatlangWarning, match="UD is never replaced"):
        assert image("replace U -> U, UD -> F, D -> D", "UD", "dyck -> motzkin") == "UD"


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (f"{TURN} if a contains UU", "no rule of m covers UUDD"),
        (f"{TURN} if a != empty, a avoids U^15", "no rule of m covers " + "U" * 16),
        (f"{TURN} if a != empty | U a D b -> a if a contains @9U", "two rules of m cover UUUUUU"),
        ("a -> a if a avoids D@(odd)$ | a -> a if a contains U^15", "two rules of m cover"),
        ("a -> a if a avoids U^15 | a -> a D if a contains U^15", "which is not in dyck"),
        ("a -> reverse(deutsch(a)) if a != empty", "no rule of m covers ε"),
        (f"{TURN} if c != empty", "c is no variable of this rule"),
        (f"{TURN} if a != UD", "compared with empty alone"),
        (f"{TURN} if a avoids F", "no step F"),
        (f"{TURN} if a avoids 3", "constant"),
        ("replace UD -> UD, UUD -> UUD, D -> D", "covers UUUDDD: none fits at step 1"),
        ("replace UU -> UU, UD -> UD, DU -> DU, DDD -> DDD, DDU -> DDU", "covers UUDD"),
        ("replace U^15 -> U^14, U -> U, D -> D", "which is not in dyck"),
        ("replace UD -> DU, U -> U, D -> D", "sends UD to DU"),
        ("replace empty -> UD, U -> U, D -> D", "at least one on its left"),
        ("replace U a D -> a, U -> U", "steps alone"),
        ("replace U a D -> U D", "replace is read as a variable"),
        (f"{TURN} if a is not empty", "write a guard as"),
        ("UD -> UD, U -> U", "a comma stands"),
    ],
)
def test_faults_are_refused(rules, message):
    with pytest.raises(patlang.PatlangError, match=message):
        image(rules, "")


def test_the_message_on_a_gap_says_what_a_variable_stands_for():
    with pytest.raises(patlang.PatlangError, match="A variable stands for a factor"):
        image("empty -> empty | U a -> U m(a) | D a -> D m(a)", "")


@pytest.mark.parametrize("name", ["if", "replace", "avoids", "contains", "involution"])
def test_the_new_words_are_still_names(name):
    assert image(f"{name} U b D -> U b D {name} | empty -> empty", "UDUUDD") == "UUDDUD"
    assert image(f"U b D {name} -> {name} U b D | empty -> empty", "UDUUDD") == "UUDDUD"
    assert image(f"{name} -> {name}", "UD") == "UD"
    text = f"let {name} = UD\nfamily {name} = dyck\n{name} U = UDU on {name}\n{name} ~ UD on {name}"
    assert patlang.verify(patlang.define(text))
    text = f"map {name}: dyck -> dyck\n a -> a\n{name}(UD) = UD\ninvolution {name} on dyck"
    assert patlang.verify(patlang.define(text))


def test_released_claims_that_look_like_those_on_maps():
    assert patlang.check("involution = 1 on permutations").counterexample.n == 3
    assert patlang.check("involution on permutations ~ involution on permutations", up_to=4)
    assert patlang.check("f = f on motzkin").claim == "F = F on motzkin"


@pytest.mark.parametrize(
    ("rules", "families"),
    [
        (
            "empty -> empty | U a D b -> F m(b) if a = empty"
            " | U a D b -> U m(a) D m(b) if a != empty",
            "dyck -> schroeder",
        ),
        ("replace UUD -> U, UD -> F, D -> D", "dyck avoiding UUU -> motzkin"),
        ("replace U -> U, D -> DD", "dyck -> paths(U=2, D=-1)"),
        ("a -> reverse(deutsch(a))", "dyck -> dyck"),
    ],
)
def test_the_inverse(rules, families):
    for path in [path for path in naive.paths("dyck", 4) if "UUU" not in path][::3]:
        assert image(rules, image(rules, path, families), families, inverse=True) == path


def test_an_image_of_no_path_or_of_two_has_no_inverse():
    rules = "empty -> empty | U a D b -> U D m(a) m(b)"
    with pytest.raises(patlang.PatlangError, match="UUDD is the image of no path"):
        image(rules, "UUDD", inverse=True)
    with pytest.raises(patlang.PatlangError, match=r"is the image of \w+ and of"):
        image(rules, "UDUD", inverse=True)


def test_a_guard_on_being_empty_leaves_deep_paths_linear():
    rules = "empty -> empty | U D b -> U D m(b) | U a D b -> U m(a) D b if a != empty"
    path = "U" * 20_000 + "D" * 20_000
    assert image(rules, path) == path


WORDS = "U D F UD a b c empty replace if avoids contains and , -> -> | = != ( ) m reverse ^ $ @0 ^2"


@given(
    st.lists(st.sampled_from(WORDS.split()), max_size=9),
    st.sampled_from(
        [
            "{}",
            "replace U -> U, {}",
            f"{TURN} if {{}}",
            f"{TURN} if a avoids {{}}",
            "a -> a\ninvolution {}",
            "a -> a\nm = {}",
        ]
    ),
)
@pytest.mark.filterwarnings("ignore")
def test_nothing_else_escapes(words, frame):
    with contextlib.suppress(patlang.PatlangError):
        patlang.check("m(U) = U", definitions=defined(frame.format(" ".join(words))), up_to=3)
