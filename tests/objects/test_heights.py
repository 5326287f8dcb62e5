"""Words that are the heights of a step, against the words themselves."""

from collections import Counter
from itertools import product

import naive
import naive_long
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patlang
from patlang import PatlangError

WORDS = {"catalan_words": naive_long.catalan_words, "bargraphs": naive_long.bargraphs}
SIZES = range(8)
THREE = [
    "".join(digits)
    for size in (2, 3)
    for digits in product("012", repeat=size)
    if set(digits) == set("012"[: len(set(digits))])
]


@st.composite
def patterns(draw, longest=4):
    letters = draw(st.lists(st.integers(0, 3), min_size=2, max_size=longest))
    return "".join(str(sorted(set(letters)).index(x)) for x in letters)


@pytest.mark.parametrize("family", WORDS)
@given(pattern=patterns(5), avoided=st.sampled_from([None, "001", "10", "0-2-1", "101"]))
def test_tables(family, pattern, avoided):
    on = f"{family} avoiding ({avoided})" if avoided else family
    for row in patlang.table(f"({pattern}, length)", on, up_to=SIZES[-1]).rows:
        words = [w for w in WORDS[family](row.n) if not (avoided and naive.order_count(avoided, w))]
        assert row.counts == Counter((naive.order_count(pattern, w), len(w)) for w in words)


@given(
    family=st.sampled_from(["dyck", "motzkin", "ballot", "grand_dyck", "kdyck(2)", "skew_dyck"]),
    avoided=st.lists(st.text("UDF", min_size=1, max_size=3), max_size=3),
    step=st.sampled_from("UUDF"),
    left=patterns(3),
    right=patterns(3),
)
def test_random_families(family, avoided, step, left, right):
    rises = naive.FAMILIES[family][0]
    step = step if step in rises else "U"
    avoided = [x for x in avoided if set(x) <= set(rises)]
    on = f"heights of {step} in {family}"
    if avoided:
        on += " avoiding " + ", ".join(avoided)
    listed = [
        [
            naive_long.heights_of(step, path, rises)
            for path in naive.paths(family, n)
            if not any(x in path for x in avoided)
        ]
        for n in range(5)
    ]
    words = [word for of_size in listed for word in of_size]
    try:
        table = patlang.table(left, on, up_to=4)
    except PatlangError as error:
        assert "both give" in error.cause or "could not be shown" in error.cause
        return
    assert len(set(words)) == len(words)
    for row, of_size in zip(table.rows, listed, strict=True):
        assert row.counts == Counter(naive.order_count(left, word) for word in of_size)
        assert all(patlang.compile("n", on)(word) == row.n for word in of_size[:3])
    counterexample = patlang.check(f"{left} = {right} on {on}", up_to=4).counterexample
    wrong = [w for w in words if naive.order_count(left, w) != naive.order_count(right, w)]
    assert counterexample.object in wrong if wrong else not counterexample or counterexample.n > 4


@pytest.mark.parametrize("pattern", [*THREE, "0120", "2101", "30412", "0123456"])
def test_every_consecutive_pattern_is_read_on_catalan_words(pattern):
    assert patlang.check(f"{pattern} ~ {pattern} on catalan_words").verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ("00 + 01 + 10 = n - 1 on catalan_words for n >= 1", "proved"),
        ("descents + ascents + 11 = length - 1 on bargraphs", "proved"),
        ("021 = 0 on catalan_words", "proved"),
        ("peaks = 010 + 120 on catalan_words", "proved"),
        ("valleys = 101 + 102 + 201 on permutations", "checked"),
        ("121 = 121 + 0 on bargraphs", "proved"),
        ("peaks ~ 010 + 021 + 120 on bargraphs", "checked"),
        ("equal catalan_words and heights of U in dyck", "proved"),
        ("equal catalan_words avoiding 10 and heights of U in dyck avoiding DDU", "checked"),
        ("count = 1, 1, 1, 1, 1 on catalan_words where injective", "checked"),
        ("count = 0, 0, 1, 2, 5, 13, 35, 97 on bargraphs", "checked"),
    ],
)
def test_claims(claim, outcome):
    assert patlang.check(claim, up_to=7).verdict == outcome


@pytest.mark.parametrize(
    ("claim", "witness"),
    [
        ("10 = 0 on catalan_words", "010"),
        ("10 = 110 + 010 + 120 on catalan_words", "01210"),
        ("12 = 21 on bargraphs", "12"),
        ("0-2-1 = 0 on catalan_words", "0121"),
    ],
)
def test_counterexamples_are_words(claim, witness):
    counterexample = patlang.check(claim).counterexample
    assert str(counterexample.object) == witness or (
        claim.startswith("12") and counterexample.object == (2, 1)
    )


@pytest.mark.parametrize("family", WORDS)
def test_membership_and_samples(family):
    size = patlang.compile("n", family)
    assert set(patlang.sample(family, 4, count=300, seed=1)) == set(WORDS[family](4))
    for word in product(range(-1, 3), repeat=3):
        sizes = [n for n in range(8) if word in WORDS[family](n)]
        if sizes:
            assert [size(word)] == sizes
        else:
            with pytest.raises(PatlangError, match="cannot stand at place"):
                size(word)


@pytest.mark.parametrize(
    ("family", "message"),
    [
        ("heights of U in motzkin", "the paths ε and F both give the word ε"),
        ("heights of U in ballot", "both give the word 0"),
        ("heights of U in skew_dyck", "both give"),
        ("heights of U in paths(U=1, D=-1, E=-40, size=U)", "could not be shown"),
        ("heights of U in paths(U=1, D=-1, E=2, size=U+E) avoiding @(<45)E", "both give|not be"),
        ("heights of F in dyck", "dyck has no step F"),
        ("heights of U in words", "has words"),
        ("heights of U in dyck where UU = DU", "automaton"),
    ],
)
def test_refused(family, message):
    with pytest.raises(PatlangError, match=message):
        patlang.table(None, family, n=2)


def test_patterns_from_zero_leave_numbers_on_paths_alone():
    ten = patlang.compile("10")
    assert (ten("UD"), ten("3153"), ten((2, 1))) == (10, 2, 1)
    assert (patlang.compile("peaks")("UDUD"), patlang.compile("peaks")("132")) == (2, 1)
    assert str(patlang.compile("0-2-1", "permutations")) == "0-2-1"
    with pytest.raises(PatlangError, match=r"10\*1"):
        patlang.table(None, "permutations where inversions = 10", n=5)


def test_heights_is_still_a_name():
    names = patlang.define("family heights = dyck\nlet of = UD\nlet descents = UU")
    assert patlang.check("of + descents = n on heights", definitions=names).verdict == "proved"


def test_a_bargraph_is_drawn_as_columns():
    assert str(patlang.draw("132", on="bargraphs")) == "  #\n  # #\n# # #\n1 3 2"
