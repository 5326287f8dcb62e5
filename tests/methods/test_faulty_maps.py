"""Each condition on rules and on bijections, with a case that would be proved without it.

Small paths are also simply tried, so most faults here are put where only the exact test sees them.
"""

import re

import pytest

import patlang

FAMILIES = """
family high = dyck where ^U^40
family grand_high = grand_dyck where ^U^40
family low = dyck avoiding ^U^12
family long = paths(U=1, D=-1)
family sunk = paths(U=1, D=-1, floor=-1, size=U)
family grand = paths(U=1, D=-1, floor=none)
family flipped = paths(U=-1, D=1, floor=none)
family steep = paths(U=2, D=-2)
# F a L b or D a U b, where a and b are any paths of grand.
family marked = paths(U=1, D=-1, F=0, L=0, floor=none)
    avoiding ^U, ^L, .F, @(!=0)L, ^F[UD]*?$, L[UD]*?L, ^[UD]+?L
family letters = paths(A=0, B=0, C=0, E=0)
family narrow = paths(F=0, L=0, G=0)
family wide = paths(F=0, L=0, G=0, width(F)=9)
"""
MERGING = "replace A -> F, B -> F, CC -> LL, EE -> LL, C -> L, E -> G"
ARCH = "empty -> empty | U a D b ->"
NO_MAP = "no rule of|two rules of|in two ways|which is not in|does not terminate"


@patlang.mapping("dyck", "dyck")
def zigzag(path):
    return "UD" * path.count("U")


def outcome(text):
    """The verdict, or why the rules are no map. Maps end in `;`, and their rules begin with `|`."""
    *maps, claim = text.split("; ")
    written = FAMILIES + "".join(
        f"map {definition}\n".replace(" | ", "\n    ") for definition in maps
    )
    try:
        return patlang.check(claim, up_to=3, definitions=[zigzag, patlang.define(written)]).verdict
    except patlang.PatlangError as error:
        assert re.search(NO_MAP, error.cause)
        return error.cause


@pytest.mark.parametrize(
    ("maps", "message"),
    [
        # Each path is covered once.
        ("m: high -> dyck | U D a -> U D a", "no rule of m covers"),
        ("m: high -> dyck | U a D -> U a D", "no rule of m covers"),
        ("m: ballot where ^U^40 -> ballot | a U -> a U", "no rule of m covers"),
        ("m: grand_high -> grand_dyck | U a D -> U a D", "no rule of m covers"),
        ("m: ballot where ^U^40 -> ballot | U a D b -> U a D b", "no rule of m covers"),
        ("m: dyck -> dyck | a -> a | U^12 D^12 -> U D", "two rules of m cover"),
        ("m: high -> dyck | a b -> b a", "in two ways"),
        ("m: high -> dyck | a U b D c -> a U b D c", "in two ways"),
        # The images are in the target.
        ("m: motzkin where ^U^40 -> dyck | a -> a", "it has the step F"),
        ("m: high -> dyck | U a D b -> D a U b", "goes below the axis"),
        ("m: high -> sunk | U a D b -> D D a U U b", "below height -1"),
        ("m: high -> grand_dyck | U a D b -> U a b", "ends at height 1"),
        ("m: high -> grand_dyck | U a D b -> D a b", "ends at height -1"),
        ("m: high -> paths(U=1, D=-1, end=1) | a -> a", "ends at height 0"),
        ("m: high -> paths(U=2, D=-1) | a -> a", "ends at height 40"),
        ("m: dyck -> low | a -> a", "not in low"),
        ("m: grand_dyck avoiding @(<=-31). -> paths(U=1, D=-1, floor=-29) | a -> a", "below"),
        # The calls are defined.
        ("m: grand_dyck -> grand_dyck | a -> deutsch(a)", "calls deutsch on DU"),
        ("m: grand_high -> grand_dyck | a -> deutsch(a)", "calls deutsch on"),
        ("p: low -> dyck | a -> a; m: dyck -> dyck | a -> p(a)", "calls p on"),
        (f"m: low -> dyck | {ARCH} U a D m(b)", "calls m on"),
        # Rules that the exact tests cannot settle are tried on the smallest paths.
        (f"m: dyck -> dyck avoiding UUUU | {ARCH} U m(m(a)) D b", "which is not in"),
    ],
)
def test_rules_that_define_no_map_are_refused_wherever_the_fault_is(maps, message):
    assert message in outcome(f"{maps}; m(DU) = UU")


@pytest.mark.parametrize(
    "text",
    [
        # They do not terminate.
        "m: high -> dyck | a -> m(a); m(U) = U",
        "m: high -> dyck | U a -> m(U a); m(U) = U",
        "p: high -> dyck | a -> m(a); m: high -> dyck | a -> p(a); m(U) = U",
        "m: dyck -> dyck | a -> a; p: high -> high | a -> p(a); m(p(U)) = U",
        "m: paths(F=0) where F^40 -> paths(F=0) | F a -> m(F a); m(F) = F",
        # The families of a composition do not fit.
        "m: grand_high -> dyck | a -> deutsch(deutsch(a)); m(U) = U",
        "m: high -> low | a -> reverse(reverse(a)); m(U) = U",
        "p: low -> dyck | a -> a; m: high -> dyck | a -> p(reverse(a)); m(U) = U",
        # It is more than a composition.
        "m: dyck -> dyck | a -> reverse(a) U D; m(U) = U",
        "m: high -> dyck | U a D b -> reverse(a); m(U) = U",
        "m: high -> dyck | a -> reverse(a a); m(U) = U",
        "m: high -> dyck | a -> reverse(a) | U a D -> a; m(U) = U",
        "m: high -> dyck | a -> reverse(reverse(a)) | U a D -> a; m(U) = U",
        # No grammar has these images.
        "m: high -> dyck | a -> a reverse(a); m(U) + m(U) = U",
        "m: high -> dyck | a -> reverse(a) reverse(a); m(UUD) + m(UUD) = UDD + 1",
        "m: high -> dyck | a -> a deutsch(a); m(DU) + m(DU) + 1 = UU",
        "m: high -> dyck | U a D b -> U reverse(a U D) D b; m(U) = U",
        "m: high -> dyck | U a D b -> U reverse(deutsch(a)) D b; m(UD) = UD",
        "m: high -> dyck | U a D b -> U zigzag(a) D b; m(UD) = UD",
        "m: high -> dyck | a -> zigzag(a); m(UD) = UD",
        "zigzag(UD) = UD",
        "m: sunk where ^U^40 -> grand_dyck | a -> a; m(0) = @(<0).",
        "m: sunk -> grand_dyck | a -> a; m(0) = @(-1)U",
        "m: ballot -> ballot | a -> a U; m(1) = .@1$",
        "m: ballot -> ballot | a -> a U; m(0) = U@9$",
        # The paths that a rule hands on are not cut as the other map cuts them.
        f"p: flipped -> flipped | {ARCH} U D p(b) | D a U b -> D a U p(b)"
        "; m: grand where ^U^40 -> flipped | a -> p(a) U D; m(UU) = 0",
        f"p: dyck -> dyck | {ARCH} U D p(b); m: grand_high -> grand_dyck | U a D b -> a p(b) b"
        "; m(U) = U",
    ],
)
def test_nothing_false_is_proved_through_doubtful_rules(text):
    assert outcome(text) != "proved"


@pytest.mark.parametrize(
    "text",
    [
        # The sizes.
        "bijection deutsch from dyck onto dyck size n + 1",
        "bijection deutsch from dyck size n + 1 onto dyck",
        "injection deutsch from dyck into dyck size 2n",
        "m: dyck -> long | a -> a; bijection m from dyck onto long",
        "m: dyck -> long | a -> a; bijection m(reverse) from dyck onto long",
        # The families.
        "bijection deutsch from low onto dyck",
        "bijection deutsch from dyck onto low",
        "injection deutsch from dyck into low",
        "bijection reverse from dyck onto grand_dyck",
        "m: low -> low | a -> a; bijection reverse(m) from low onto dyck",
        # It is not onto.
        "m: low -> dyck | a -> a; bijection m from low onto dyck",
        "m: dyck -> grand_dyck | a -> a; bijection m from dyck onto grand_dyck",
        # It is not injective.
        "bijection zigzag from dyck onto dyck",
        "m: high -> high | a -> m(a); bijection m from high onto high",
        f"m: dyck -> dyck | {ARCH} U D m(a) m(b); injection m from dyck into dyck",
        f"m: dyck -> dyck | {ARCH} U D m(a) m(b); bijection reverse(m) from dyck onto dyck",
        f"m: dyck -> dyck | {ARCH} U D m(a) m(b); bijection m(reverse) from dyck onto dyck",
        f"p: dyck -> dyck | {ARCH} U D p(a) p(b); m: dyck -> dyck | {ARCH} U p(a) D b"
        "; bijection m from dyck onto dyck",
        f"m: dyck -> dyck | {ARCH} U a D; bijection m from dyck onto dyck",
        # Read backwards the rules define a map, but one that cuts an image elsewhere.
        f"m: grand -> grand | {ARCH} U m(b) D m(a) | D a U b -> D m(a) U m(b)"
        "; bijection m from grand onto grand",
        f"m: grand -> grand | {ARCH} D a U b | D a U b -> U a D b"
        "; bijection m from grand onto grand",
        f"p: grand -> grand | {ARCH} D a U b | D a U b -> U a D b; m: grand -> grand | a -> p(a)"
        "; bijection m from grand onto grand",
        f"m: grand -> flipped | {ARCH} D a U b | D a U b -> U a D b"
        "; bijection m from grand onto flipped",
        f"m: ballot -> ballot | {ARCH} U b D a | U a -> U a; bijection m from ballot onto ballot",
        f"m: ballot -> ballot | {ARCH} U m(b) D m(a) | U a -> U m(a)"
        "; bijection m from ballot onto ballot",
        f"m: grand -> marked | {ARCH} F a L b | D a U b -> D a U b"
        "; bijection m from grand onto marked",
        "m: marked -> grand | empty -> empty | F a L b -> U a D b | D a U b -> D a U b"
        "; injection m from marked into grand",
    ],
)
def test_a_false_bijection_is_not_proved(text):
    assert outcome(text) != "proved"


@pytest.mark.parametrize(
    "text",
    [
        f"m: letters -> wide | {MERGING}; injection m from letters into narrow for n <= 1",
        f"p: letters -> wide | {MERGING}; m: wide -> wide | replace F -> G, G -> G, L -> L"
        "; injection m(p) from letters into wide for n <= 1",
    ],
)
def test_a_collision_in_the_range_is_not_hidden_by_one_with_a_smaller_image(text):
    assert outcome(text) == "refuted"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("injection reverse from dyck into paths(U=1, D=-1, C=reset) size 2n", "proved"),
        ("injection reverse from dyck into paths(U=1, D_k=-k) size n + 1", "refuted"),
        ("bijection reverse from dyck onto paths(U=1, D_k=-k, size=U)", "refuted"),
        ("bijection reverse from dyck onto paths(U=1, D_k=-k, size=U) avoiding D_(>=2)", "proved"),
    ],
)
def test_images_may_be_claimed_to_lie_among_long_steps(claim, verdict):
    assert outcome(claim) == verdict


@pytest.mark.parametrize(
    "text",
    [
        "m: high -> dyck | U a D b -> U b D a; m(U) = U",
        "m: dyck -> dyck | a -> reverse(deutsch(a)); m(DU) = DD",
        "m: dyck -> motzkin | a -> reverse(a); m(UUD) = UDD",
        "m: dyck -> dyck | a -> U reverse(a) D; m(U) + 1 = U",
        f"m: dyck -> sunk | {ARCH} D a U b; m(U) = U",
        "m: dyck -> paths(U=1, D=-1, end=1) | a -> a U; m(U) = U - 1",
        "m: paths(U=1, D=-1, end=1) -> dyck | a U b -> a U b D; m(U) = U",
        "m: motzkin avoiding F -> dyck | a -> a; m(UD) = UD",
        f"m: grand -> grand | {ARCH} U a D m(b) | D a U b -> D a U m(b)"
        "; bijection m from grand onto grand",
        f"m: ballot -> ballot | {ARCH} U a D m(b) | U a -> U m(a)"
        "; bijection m from ballot onto ballot",
        f"m: long -> steep | {ARCH} U m(a) D m(b); bijection m from long onto steep",
    ],
)
def test_their_sound_neighbours_are_proved(text):
    assert outcome(text) == "proved"


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ("a -> r(a) if a contains U^15; a -> a if a avoids U^15", "does not terminate"),
        (
            "empty -> empty; U a D b -> U a D b if a avoids U^20 balanced D^20",
            "no rule of r covers",
        ),
    ],
)
def test_a_long_pattern_in_a_guard_is_tried(rules, fault):
    text = "\n  ".join(["map r: dyck -> dyck", *rules.split("; ")])
    with pytest.raises(patlang.PatlangError, match=fault):
        patlang.check("r(U) = U", definitions=patlang.define(text))
