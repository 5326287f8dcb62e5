"""Counting, by every route that a count can take, against the naive matcher."""

import random
import re
from itertools import accumulate, product

import naive
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import patlang
from patlang.objects.reading import evaluator
from patlang.objects.statistics import evaluation
from patlang.support import textfiles

VALUES = [
    ("F(UD)+F", "FUDUDFFUDF", 2),
    ("F(UD)*F", "FUDUDFFUDF", 3),
    ("FF", "FFUDFUUDUUUDDDD", 1),
    ("DDD", "FFUDFUUDUUUDDDD", 2),
    ("UD", "FFUDFUUDUUUDDDD", 3),
    ("UUUU", "FFUDFUUDUUUDDDD", 0),
    ("DD(UD)*UU", "UUDDUDUDUUDDUUDD", 2),
    ("DD(UD)*D", "UUUUDDDUDD", 2),
    ("(UD)+", "UDUDFUD", 2),
    ("(UD)*F", "UDUDFF", 2),
    ("((UD)+)?F", "UDUDFF", 3),
    ("D(UD)*F", "UUDDUDFUDF", 1),
    ("U(DU)*D", "UDUDUD", 1),
    ("U+", "UUUDUDDD", 2),
    ("U*", "UUUDUDDD", 2),
    ("U+?", "UUUDUDDD", 7),
    ("U^2", "UUUDUUDDDD", 3),
    ("U{2}", "UUUDUUDDDD", 1),
    ("U{2,}", "UUUDUUDDDD", 2),
    ("U{1,2}", "UUUDUUDDDDUD", 2),
    ("(?<!UU)(UU)+?(?!UU)", "UUUUUDDDDD", 2),
    ("(?<!U)(UU)+(?!U)", "UUUDUUDDDD", 1),
    ("U^+D^+", "UUUDDUDD", 2),
    ("UF*D", "UDUFFDUUFDD", 3),
    ("UD|U.", "UUDD", 2),
    ("[UF]D", "UFDUD", 2),
    ("[^U][^U]", "UFDUD", 1),
    ("UF?D", "UFDUDUFFD", 2),
    ("^UD", "UDUD", 1),
    ("UD$", "UDUDF", 0),
    ("@0UD", "UDUUDDUD", 2),
    ("D@0", "UDUUDDUD", 3),
    ("U@(even)D", "UDUUDUDD", 2),
    ("U@(1 mod 3)D", "UDUUUUDDDD", 2),
    ("@(>=1)F", "FUFFDF", 2),
    ("@(<0).", "DDUUUD", 3),
    ("^U+?", "UUUDUDDD", 3),
    ("D+?$", "UUUDUDDD", 3),
    ("U.*?D", "UUDUDD", 8),
    ("UD", "", 0),
]
SHORT = ["".join(steps) for length in range(5) for steps in product("UDF", repeat=length)]
paths = st.text("UDF", max_size=14)


def compile_or_reject(pattern):
    try:
        return patlang.compile(naive.text(pattern))
    except patlang.PatlangError as error:
        assert "cannot occur" in error.cause
        assert not any(naive.count(pattern, path) for path in SHORT)
        assume(False)


@pytest.mark.parametrize(("pattern", "path", "count"), VALUES)
def test_worked_values(pattern, path, count):
    assert patlang.compile(pattern)(path) == count


@given(naive.patterns(size=6), st.lists(paths, min_size=6, max_size=6))
def test_a_pattern_and_its_canonical_spelling(pattern, examples):
    statistic = compile_or_reject(pattern)
    again = patlang.compile(str(statistic))
    assert str(again) == str(statistic)
    for path in examples + SHORT[:40]:
        assert statistic(path) == again(path) == naive.count(pattern, path)


@given(st.lists(st.tuples(st.integers(-9, 9), naive.patterns()), min_size=2, max_size=4), paths)
def test_a_sum(terms, path):
    text = "".join(
        f" {'-' if multiple < 0 else '+'} {abs(multiple)} ({compile_or_reject(pattern)})"
        for multiple, pattern in terms
    )
    expected = (
        len(path) - 3 + sum(multiple * naive.count(pattern, path) for multiple, pattern in terms)
    )
    assert patlang.compile(f"length - 3 {text}")(path) == expected


@given(naive.patterns(), st.integers(0, 99), st.sampled_from([40, 100, 10_000]))
def test_arrays_and_pieces(tmp_path_factory, pattern, seed, chunk):
    """With the thresholds lowered, short input takes the routes that are meant for long."""
    statistic = compile_or_reject(pattern)
    draw = random.Random(seed)
    lengths = [5] * 30 + [draw.randrange(1, 9) for _ in range(10)] + [47]
    examples = ["".join(draw.choices("UDF", k=length)) for length in lengths]
    draw.shuffle(examples)
    expected = [naive.count(pattern, path) for path in examples]
    file = tmp_path_factory.mktemp("paths") / "paths.txt"
    file.write_text("\n".join(examples))
    with pytest.MonkeyPatch.context() as patch:
        for module, name, value in [
            (evaluation, "LONG_PATH_STEPS", 4),
            (evaluator, "LONG_PATH_STEPS", 4),
            (evaluator, "READ_CHUNK_BYTES", chunk // 2),
            (textfiles, "READ_CHUNK_BYTES", chunk // 2),
        ]:
            patch.setattr(module, name, value)
        assert list(statistic.on_file(file)) == expected
        assert list(map(statistic, examples)) == expected


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [
        ("DD(UD)*UU", lambda path: len(re.findall("(?=DD(UD)*UU)", path))),
        ("U+", lambda path: len(re.findall("U+", path))),
        ("^(..)+?$", lambda path: 1 - len(path) % 2),
        ("^.*?U", lambda path: path.count("U")),
        (f"{10**30}*U - D", lambda path: 10**30 * path.count("U") - path.count("D")),
        ("@0.", lambda path: [0, *accumulate(map(naive.RISES.get, path[:-1]))].count(0)),
    ],
)
def test_a_long_path(statistic, expected):
    path = "".join(random.Random(1).choices("UDF", k=300_007))
    assert patlang.compile(statistic)(path) == expected(path)


@pytest.mark.parametrize("weight", [2**8, 2**10, 2**11, 2**12, 2**13, 2**15, 2**30])
def test_a_batch_does_not_overflow(weight):
    claim = f"{weight}*U = {weight}*n on dyck"
    assert patlang.check(claim, exhaustive=True, up_to=9).verdict == "checked"


def test_counts_do_not_overflow():
    assert patlang.compile("U+?")("U" * 200_000) == 200_000 * 200_001 // 2
    assert patlang.distribution(f"{2**62}*UD", "dyck where U.*?D > 0", 3) == {
        2**62 * peaks: paths for peaks, paths in [(1, 1), (2, 3), (3, 1)]
    }


@given(
    st.sampled_from(["12", "11", "121", "2143", "3-2-1", "2-13", "1-1", "21-2", "1-32-4"]),
    st.lists(st.integers(1, 5), max_size=9),
)
def test_order_patterns(pattern, word):
    assert patlang.compile(pattern)(word) == naive.order_count(pattern, word)


@pytest.mark.parametrize(
    ("typed", "canonical"),
    [
        ("udu", "UDU"),
        ("U H D", "UFD"),
        ("U^{3}", "U^3"),
        ("U^+ D^*", "U^+D*"),
        (r"\m{DD(UD)^*UU}", "DD(UD)*UU"),
        (r"$\mathbf{FU} + 2~\m{DU}$", "FU + 2 DU"),
        (r"\mc n - \mc 1", "n - 1"),
        ("n − 2·DU", "n - 2 DU"),
        ("D(UD)∗F\u00a0+\u00a0U⁺ + D²", "D(UD)*F + U+ + D^2"),
        ("2*(UU + DD)", "2 UU + 2 DD"),
        ("n - 1 - 11 - 21", "n - 1 - 11 - 21"),
        ("12*21 + (3-2-1)", "12*21 + (3-2-1)"),
    ],
)
def test_spellings(typed, canonical):
    assert str(patlang.compile(typed)) == canonical


@pytest.mark.parametrize(
    ("typed", "warning"),
    [
        ("FU+DU", r"FU \+ DU.*FU\^\+DU"),
        ("(UD)+(DU)", "for a sum"),
        ("3 - 2 - 1", "3-2-1 for the pattern"),
    ],
)
def test_a_doubtful_spelling_is_read_with_a_warning(typed, warning):
    with pytest.warns(patlang.PatlangWarning, match=warning):
        patlang.compile(typed)


@pytest.mark.parametrize(
    ("typed", "on", "said"),
    [
        ("UU+", None, ["cannot occur", "U{2,}", "UU + ..."]),
        ("(U?)*D", None, ["can be empty"]),
        ("@0U@0", "dyck", ["cannot occur"]),
        ("U(D", None, ["never closed", "U(D\n     ^"]),
        ("UU + ", None, ["ends too early"]),
        ("U{3,2}", None, ["wrong way round"]),
        ("U@x", None, ["@(even)"]),
        ("peeks", "dyck", ["did you mean peaks?"]),
        ("UD", "dick", ["did you mean dyck?"]),
        ("UF", "dyck", ["dyck has no step F"]),
        ("132", "dyck", ["pattern on words"]),
        ("UL", "faro_words", ["L"]),
        ("n - 3-2-1", "words", ["two ways"]),
        ("h(UD)", "motzkin", ["no map named h"]),
        ("21", "faro_words where n = 12", ["12*1"]),
        ("13", "words", ["13*1"]),
    ],
)
def test_a_bad_pattern_is_explained(typed, on, said):
    with pytest.raises(patlang.PatlangError) as caught:
        patlang.compile(typed, on)
    assert [part for part in said if part not in str(caught.value)] == []
    assert caught.value.fix


def test_an_explanation_has_words_an_example_and_the_automaton():
    text = patlang.compile("DD(UD)*UU").explain()
    assert "DD, then a maximal run of 0 or more UD, then UU" in text
    assert "In UUDDUUDD it occurs 1 time" in text
    assert "automaton has 4 states" in text
