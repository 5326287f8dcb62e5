"""Maps between families, and claims that they are injections or bijections."""

from collections import defaultdict
from functools import partial

import naive
import naive_maps
import pytest
import second_opinion
from hypothesis import given
from hypothesis import strategies as st

import patlang


def rules(*lines, families="dyck -> dyck"):
    return patlang.define(f"map m: {families}\n" + "".join(f"    {line}\n" for line in lines))


def test_the_built_in_maps():
    for path in naive.paths("dyck", 5):
        assert patlang.apply_map("deutsch", path) == naive.deutsch(path)
        assert patlang.apply_map("reverse(deutsch)", path) == naive.reverse(naive.deutsch(path))
    for family in ["dispersed", "motzkin", "schroeder", "grand_dyck"]:
        for path in naive.paths(family, 4):
            assert patlang.apply_map("reverse", path, on=family) == naive.reverse(path)
    for path in naive.paths("dispersed", 6):
        assert patlang.apply_map("to_ballot", path) == path.replace("F", "U")
        assert patlang.apply_map("to_ballot", path.replace("F", "U"), inverse=True) == path


def hold_a_correspondence_to_enumeration(data, family):
    kinds = [partial(naive_maps.maps, lossy=False), *[naive_maps.reassemblies] * 2]
    kind = data.draw(st.sampled_from(kinds))
    maps = {name: data.draw(kind(name, family, ["p", "q"])) for name in "pq"}
    text = patlang.define("".join(map_.text for map_ in maps.values()))
    reach = naive_maps.named(family).reach
    images = [
        [naive_maps.apply(maps, "p", x) for x in naive.paths(family, n)] for n in range(reach)
    ]
    path, image = data.draw(
        st.sampled_from([*zip(naive.paths(family, reach - 1), images[-1], strict=True)])
    )
    assert patlang.apply_map("p", path, definitions=text) == image

    claim = data.draw(
        st.sampled_from(["bijection p from {0} onto {0}", "injection p from {0} into {0}"])
    )
    verdict = second_opinion.check(claim.format(family), up_to=reach - 1, definitions=text)
    collisions = [n for n, of_size in enumerate(images) if len(set(of_size)) < len(of_size)]
    assert verdict.holds == (not collisions)
    if collision := verdict.counterexample:
        assert collision.n == collisions[0]
        assert {naive_maps.apply(maps, "p", x) for x in (collision.object, collision.other)} == {
            collision.image
        }
    return verdict.verdict


def test_random_maps_and_whether_they_are_bijections():
    families = defaultdict(set)

    @given(st.data(), st.sampled_from(list(naive_maps.CUTS)))
    def run(data, family):
        families[hold_a_correspondence_to_enumeration(data, family)].add(family)

    run()
    assert len(families["proved"]) >= 3 and families["refuted"]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["U a D b -> U a D b"], "no rule of m covers ε"),
        (["empty -> empty", "U D a -> U D m(a)"], "no rule of m covers UUDD"),
        (["empty -> empty", "U a D b -> U a D b", "U U a D D b -> b"], "two rules of m cover UUDD"),
        (["empty -> empty", "a U b D c -> a U b D c"], "matches UDUD in two ways"),
        (["empty -> empty", "U a D b -> m(U b D a)"], "does not terminate on UD"),
        (["a -> m(a)"], "does not terminate on ε"),
        (["empty -> empty", "U a D b -> D m(a) U m(b)"], "sends UD to DU, which is not in dyck"),
        (["empty -> empty", "U a D b -> U m(a) m(b)"], "sends UD to U, which is not in dyck"),
        (["empty -> empty", "U a D b -> U c D"], "c is neither a variable"),
        (["empty -> empty", "U a D a -> a"], "stands twice"),
        (["empty -> empty", "U a D b -> F a b"], "dyck has no step F"),
    ],
)
def test_rules_that_define_no_map_are_refused(lines, message):
    with pytest.raises(patlang.PatlangError, match=message):
        patlang.check("m(U) = U", definitions=rules(*lines))


def test_a_fault_is_found_however_large_its_object():
    with pytest.raises(patlang.PatlangError, match="U" * 15 + "D" * 15):
        text = rules("a -> a", families="dyck -> dyck avoiding U^15")
        patlang.check("m(U) = U", definitions=text)


@pytest.mark.parametrize(
    ("lines", "claim", "reason"),
    [
        (["empty -> empty", "U a D b -> U a D b b"], "m(@0U) = m(D@0)", "twice"),
        (["empty -> empty", "U a D b -> U m(m(a)) D b"], "m(U) = U", "image of another"),
    ],
)
def test_rules_that_are_no_grammar_give_checked(lines, claim, reason):
    verdict = patlang.check(claim, up_to=5, definitions=rules(*lines))
    assert verdict.verdict == "checked"
    assert reason in verdict.reason


def test_a_map_between_families_with_nested_rules():
    text = rules(
        "empty -> empty",
        "U D a -> F m(a)",
        "U U a D b D c -> U m(a) F m(b) D m(c)",
        families="dyck -> motzkin",
    )
    assert patlang.apply_map("m", "UDUUDD", definitions=text) == "FUFD"
    assert patlang.check("m(U) = U + F", definitions=text).verdict == "proved"
    assert patlang.check("m(U) = F", definitions=text).counterexample.object == "UUDD"


@pytest.mark.parametrize(
    "claim",
    [
        "bijection deutsch from dyck onto dyck",
        "bijection reverse(deutsch) from dyck onto dyck",
        "bijection to_ballot from dispersed onto ballot",
        "injection reverse from motzkin avoiding UD into motzkin",
        "equal dyck avoiding UU and dyck avoiding DD",
        "equinumerous dispersed and ballot",
    ],
)
def test_correspondences_that_are_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "description"),
    [
        ("bijection m from dyck onto dyck", "UUDD and UDUD have the same image, UDUD"),
        (
            "bijection deutsch from dyck avoiding UUU onto dyck",
            "UDUDUD is in dyck, but is the image of no",
        ),
        ("bijection deutsch from dyck onto dyck avoiding UUU", "UUUDDD of UDUDUD is not in"),
        ("equal dyck avoiding UUU and dyck avoiding DDD", "at n = 4"),
        ("equal dyck and dyck avoiding U^30", "at n = 30"),
        ("equinumerous dyck and motzkin", "at n = 3, dyck has 5 objects, and motzkin has 4"),
    ],
)
def test_false_correspondences_are_refuted(claim, description):
    flatten = rules("empty -> empty", "U a D b -> U D m(a) m(b)")
    assert description in patlang.check(claim, definitions=flatten).counterexample.description


@pytest.mark.parametrize("dropped", ["FF", "DDD", "UUU", "DDF", "FUU", "DDUU"])
def test_theorem_3_2_needs_each_of_its_patterns(dropped):
    kept = ", ".join({"FF", "DDD", "UUU", "DDF", "FUU", "DDUU"} - {dropped})
    target = f"dispersed where UD = k - 1 avoiding {kept} size n + 2(k - 1)"
    verdict = patlang.check(f"bijection f from faro_words where injective onto {target}")
    assert verdict.counterexample.object is None
    assert dropped in verdict.counterexample.image


def test_ones_own_map_hides_the_built_in_one_on_smaller_families_too():
    text = patlang.define("map reverse: motzkin -> motzkin\n    a -> a")
    assert patlang.check("reverse(FU) = FU on dispersed", definitions=text).verdict == "proved"
    text = patlang.define("map reverse: dyck avoiding UUU -> dyck\n    a -> a")
    with pytest.warns(patlang.PatlangWarning, match="built-in reverse"):
        patlang.check("reverse(UUD) = UDD on dyck", definitions=text)


def test_a_nested_call_is_on_the_inner_maps_target():
    text = patlang.define("""
map shrink: dyck -> motzkin
    empty -> empty
    U a D b -> F shrink(a) shrink(b)
map both: dyck -> motzkin
    a -> reverse(shrink(a))
""")
    assert patlang.check("both(U) = F", definitions=text).verdict == "proved"


def test_maps_that_only_call_each_other_prove_nothing():
    header = "dyck where n >= 15 -> dyck where n >= 15"
    text = patlang.define(f"map p: {header}\n    a -> q(a)\nmap q: {header}\n    a -> p(a)")
    assert patlang.check("p(U) = U", definitions=text).verdict == "undecided"
