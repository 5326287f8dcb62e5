"""Maps with guards and `replace` maps in every proof, held to a listing of the small paths."""

import warnings
from collections import Counter

import naive
import naive_maps
import naive_rewriting
import pytest
import second_opinion
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang

FAMILIES = ["dyck", "dyck", "motzkin", "grand_dyck", "ballot"]
MAPS = patlang.define("""
family motzkin2 = paths(U=1, D=-1, A=0, B=0)
family sunken = paths(U=1, D=-1, floor=-1, size=U)
family high = dyck where ^U^14
map callan: dyck avoiding UUU -> motzkin
    replace UUD -> U, UD -> F, D -> D
map double: motzkin2 -> sunken
    replace U -> UU, D -> DD, A -> UD, B -> DU
map halve: sunken -> motzkin2
    replace UU -> U, DD -> D, UD -> A, DU -> B
map lift: sunken -> dyck
    a -> U a D
map both: dyck -> dyck
    a -> reverse(deutsch(a))
map same: dyck -> dyck
    a -> a
map last: dyck -> dyck
    empty -> empty
    a U b D -> U last(b) D last(a)
map hills: dyck -> schroeder
    empty -> empty
    U a D b -> F hills(b) if a = empty
    U a D b -> U hills(a) D hills(b) if a != empty
map inside: dyck avoiding UUUU -> motzkin
    empty -> empty
    U a D b -> U callan(a) D inside(b) if a avoids UUU
    U a D b -> F inside(b) if a contains UUU
map flatten: dyck -> dyck
    empty -> empty
    U a D b -> U D flatten(a) flatten(b)
map late: dyck -> dyck
    U^13 D^13 -> U^12 D U D^12
    a -> a if a avoids ^U^13D^13$
map drop: dyck -> dyck
    empty -> empty
    U a D b -> U^3 D^3 b if a contains ^.^4$
    U a D b -> U a D b if a avoids ^.^4$
map spell: dyck -> paths(A=0, B=0)
    replace U -> A, D -> B
map exchange: schroeder -> schroeder
    replace UD -> F, F -> UD, U -> U, D -> D
map nest: dyck -> dyck
    empty -> empty
    U a D b -> U nest(nest(a)) D b
""")


@pytest.fixture(scope="module")
def judged():
    """All the claims of a list at once, since the maps take a while to read."""
    claims = [*PROVED, *REFUTED, *CHECKED]
    report = patlang.verify(patlang.define("\n".join(claims)), up_to=5, definitions=MAPS)
    return dict(zip(claims, report, strict=True))


PROVED = [
    "bijection callan from dyck avoiding UUU onto motzkin",
    "bijection double from motzkin2 onto sunken",
    "bijection halve from sunken onto motzkin2",
    "bijection lift from sunken onto dyck size n + 1",
    "bijection lift(double) from motzkin2 onto dyck size n + 1",
    "bijection reverse from dyck avoiding UUU onto dyck avoiding DDD",
    "bijection deutsch from dyck where UU = 2 onto dyck where DU = 2",
    "bijection reverse from dyck avoiding UUU onto dyck avoiding UUU for n <= 3",
    "bijection both from dyck onto dyck",
    "bijection hills from dyck onto schroeder avoiding UD, @(odd)UD where F = 0 for n = 0",
    "injection hills from dyck into schroeder avoiding UD",
    "injection spell from dyck into paths(A=0, B=0) size 2n",
    "injection same from dyck into motzkin size 2n",
    "injection flatten from dyck avoiding UU into dyck",
    "bijection late from dyck onto dyck for n <= 12",
    "callan(UU) = U",
    "reverse(callan(UU)) = D",
    "halve(U) = n",
    "hills(UD) = F",
    "inside(@0U) = @0U + @0F",
    "involution deutsch on dyck",
    "involution reverse on grand_dyck",
    "involution exchange on schroeder",
    "involution reverse on dyck avoiding UUU for n <= 3",
    "last = reverse on dyck",
    "deutsch(deutsch) = same = reverse(last) on dyck",
    "lift(double(halve)) = lift on sunken",
    "late = same for n <= 12",
]
REFUTED = {
    "bijection late from dyck onto dyck": (13, "have the same image"),
    "injection same(late) from dyck into dyck": (13, "have the same image"),
    "bijection flatten from dyck onto dyck": (2, "have the same image"),
    "injection same from high into dyck avoiding ^U^14D^14$": (14, "it contains"),
    "injection same from high into dyck size n + 1": (14, "its size is 14"),
    "injection same from high into paths(U=1, D=-1, end=1, size=U)": (14, "ends at height 0"),
    "injection same from high into paths(U=1, F=-1, size=U)": (14, "it has the step D"),
    "injection same from high into paths(U=-1, D=1, size=U)": (14, "below the axis"),
    "bijection reverse from dyck avoiding U^9 onto dyck avoiding D^10": (9, "objects"),
    "bijection reverse from dyck avoiding U^3 onto dyck avoiding D^4": (3, "image of no object"),
    "bijection lift from sunken onto dyck size n + 2": (0, "its size is 1"),
    "bijection hills from dyck onto schroeder": (1, "image of no object"),
    "bijection reverse from dyck avoiding UUU onto dyck avoiding UUU for n >= 9": (9, "contains"),
    "equal dyck size n + 1 and dyck": (0, "its size is 1"),
    "bijection drop from dyck onto dyck": (3, "have the same image"),
    "bijection late from dyck onto dyck for n <= 13": (13, "have the same image"),
    "late = same for n = 13": (13, "late gives"),
    "callan(UU) = F": (1, "left side"),
    "involution both on dyck": (3, "both(both) gives"),
    "involution reverse on dyck avoiding UUU": (4, "not in dyck avoiding UUU"),
    "involution to_ballot": (1, "not in dispersed"),
    "involution foata": (4, "foata(foata) gives 3241"),
    "involution late": (13, "late(late) gives"),
    "deutsch = reverse on dyck": (2, "deutsch gives UUDD and reverse gives UDUD"),
    "late = same": (13, "late gives"),
    "g(foata) = to_motzkin on permutations where involution": (3, "not in faro_permutations"),
}
CHECKED = {
    "involution reverse_complement on words": "Python function",
    "nest = same": "image of another",
    "bijection nest from dyck onto dyck": "image of another",
    "injection late(same) from dyck into dyck for n <= 5": "late is not injective",
    "bijection deutsch from dyck size n^2 onto dyck size n^2 for n <= 2": "size",
}


@pytest.mark.parametrize("claim", PROVED)
def test_proved(judged, claim):
    assert judged[claim].verdict == "proved", judged[claim].detail


@pytest.mark.parametrize("claim", REFUTED)
def test_refuted_at_the_first_size(judged, claim):
    counterexample = judged[claim].counterexample
    n, text = REFUTED[claim]
    assert counterexample.n == n
    assert text in counterexample.description


@pytest.mark.parametrize("claim", CHECKED)
def test_checked_with_the_reason(judged, claim):
    assert judged[claim].verdict == "checked"
    assert CHECKED[claim] in judged[claim].reason


def test_what_is_printed_is_read_back_alike(judged):
    printed = [v for v in judged.values() if "bijection" not in v.claim and "late" not in v.claim]
    text = patlang.define("\n".join(verdict.claim for verdict in printed))
    again = patlang.verify(text, up_to=5, definitions=MAPS)
    assert [(v.claim, v.verdict) for v in again] == [(v.claim, v.verdict) for v in printed]


UNCOVERED = second_opinion.EXCUSES + second_opinion.TOO_MANY
UNCOVERED += "|a guard says|recursive rules|does not know"


def hold_to_listing(data, name, naive_map, tally):
    """`naive_map` is a map p that is defined on all of the family, and keeps it."""
    family = naive_maps.named(name)
    sizes = range(family.reach)
    other = data.draw(st.sampled_from(["UD", "U", "UU", "DU", "DD"]))
    mirrored = name != "ballot"
    images = [[naive_map.apply(path) for path in family.objects(n)] for n in sizes]
    kept = all({*row} <= {*family.objects(n)} for n, row in zip(sizes, images, strict=True))

    def count(path):
        return naive.count(naive.word(other), path)

    failures = {
        f"p({other}) = {other}": lambda path: count(path) != count(naive_map.apply(path)),
        "involution p": lambda path: naive_map.apply(naive_map.apply(path)) != path,
    }
    if mirrored and data.draw(st.booleans()):
        del failures["involution p"]
        failures["reverse(p) = p(reverse)"] = lambda path: (
            naive.reverse(naive_map.apply(path)) != naive_map.apply(naive.reverse(path))
        )
    firsts = {
        f"{claim} on {name}": next((n for n in sizes if any(map(fails, family.objects(n)))), None)
        for claim, fails in failures.items()
    }
    if kept:
        collisions = (n for n, row in enumerate(images) if len({*row}) < len(row))
        firsts[f"bijection p from {name} onto {name}"] = next(collisions, None)
    # One claim of each map is enough, as the kinds take turns.
    firsts = dict([[*firsts.items()][tally.total() % len(firsts)]])
    limits = patlang.Limits(proof=6_000)
    text = patlang.define(naive_map.text)
    for claim, first in firsts.items():
        verdict = second_opinion.check(
            claim, UNCOVERED, up_to=sizes[-1], definitions=text, limits=limits
        )
        n = verdict.counterexample and verdict.counterexample.n
        assert n == first or (first is None and n > sizes[-1]), (naive_map.text, claim)
        tally[claim.split()[0].partition("(")[0], verdict.verdict] += 1
    path = data.draw(st.sampled_from(family.objects(sizes[-1])))
    assert patlang.apply_map(
        "p", path, definitions=patlang.define(naive_map.text), limits=limits
    ) == naive_map.apply(path)


def require_both_verdicts(tally, *more):
    for kinds in (["p"], ["bijection"], *more):
        for verdict in ("proved", "refuted"):
            assert any(tally[kind, verdict] for kind in kinds), tally


def test_random_maps_with_guards():
    tally = Counter()

    @settings(max_examples=settings().max_examples // 2)
    @given(st.data(), st.sampled_from(FAMILIES))
    def run(data, name):
        with warnings.catch_warnings(action="ignore"):
            hold_to_listing(data, name, data.draw(naive_rewriting.guarded("p", name)), tally)

    run()
    require_both_verdicts(tally, ["involution", "reverse"])


def test_random_replacements():
    tally = Counter()

    @given(st.data(), st.sampled_from([*FAMILIES, "motzkin"]))
    def run(data, name):
        naive_map = data.draw(naive_rewriting.replacing("p", name))
        family = naive_maps.named(name)
        rises, _, floor, end, _ = naive.FAMILIES[name]

        def is_faulty(path):
            if (image := naive_map.apply(path)) is None:
                return True
            heights = [sum(map(rises.get, image[:i])) for i in range(len(image) + 1)]
            return (floor == 0 and min(heights) < 0) or end not in (None, heights[-1])

        with warnings.catch_warnings(action="ignore"):
            if any(is_faulty(path) for n in range(family.reach) for path in family.objects(n)):
                with pytest.raises(patlang.PatlangError, match=r"covers|which is not in"):
                    patlang.check("p(U) = U", definitions=patlang.define(naive_map.text))
                tally["refused"] += 1
            else:
                hold_to_listing(data, name, naive_map, tally)

    run()
    require_both_verdicts(tally)
    assert tally["refused"]


def test_maps_that_swell_paths_lower_the_default_bound():
    twice = patlang.define("map m: dyck -> dyck\n    a -> a a")
    verdict = patlang.check("m(" * 8 + "256 U" + ")" * 8 + " = U", definitions=twice)
    assert (verdict.verdict, verdict.up_to) == ("checked", 5)


def test_maps_that_are_only_checked_are_also_tried_on_large_paths():
    rules = "a -> same(same(a)) if a avoids U^4\n    a -> last(a) if a contains U^4"
    definitions = [MAPS, patlang.define(f"map m: dyck -> dyck\n    {rules}")]
    counterexample = patlang.check("m = same", up_to=4, definitions=definitions).counterexample
    assert counterexample.n > 4 and "not be the smallest" in counterexample.description
