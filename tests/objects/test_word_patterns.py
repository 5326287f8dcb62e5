"""Patterns of moves, end letters, records and differences, against their plain definitions."""

import operator
import pickle
from collections import Counter
from itertools import accumulate, pairwise, permutations, product

import naive
import naive_long
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patlang
from patlang import PatlangError

pytestmark = pytest.mark.filterwarnings("ignore:.*is read as (a run of|any):patlang.PatlangWarning")

MOVES = {
    "U": lambda d: d > 0,
    "D": lambda d: d < 0,
    "F": lambda d: d == 0,
    ".": lambda d: True,
    "[UF]": lambda d: d >= 0,
    "[^U]": lambda d: d <= 0,
    "(!=)": lambda d: d != 0,
    "(U_1)": lambda d: d == 1,
    "(D_1)": lambda d: d == -1,
    "(D_2)": lambda d: d == -2,
    "(D_(>=2))": lambda d: d <= -2,
    "(U_(1 mod 2))": lambda d: d > 0 and d % 2 == 1,
    "(D_(0 mod 3))": lambda d: d < 0 and d % 3 == 0,
    "[^D_1]": lambda d: d != -1,
}
RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# For each family, its words of the size n. The alphabet of a faro word is that of `K`.
K = 3
WORDS = {
    "catalan_words": naive_long.catalan_words,
    "bargraphs": naive_long.bargraphs,
    "heights of D in dyck": lambda n: [
        naive_long.heights_of("D", path, naive.RISES) for path in naive.paths("dyck", n)
    ],
    "faro_words": lambda n: naive.faro_words(n, K),
    "faro_permutations": naive.faro_permutations,
    "words": lambda n: product(range(1, K + 1), repeat=n),
}
_solid = naive.patterns_of(st.sampled_from([*"UDF", *MOVES]), 3)
PATTERNS = _solid | st.tuples(st.just("repeat"), st.sampled_from(["*", "?", "*?"]), _solid)


def occurrences(pattern, word):
    """The places of the first and the last letter of each occurrence."""
    moves = tuple(b - a for a, b in pairwise(word))
    rises = {move: move for move in moves}
    first = word[0] if word else 0
    return naive.occurrences(pattern, moves, rises, lambda name, d: MOVES[name](d), first)


def readable(text, on):
    """The text of a statistic, if it is not refused as one that cannot occur."""
    try:
        patlang.compile(text, on)
    except PatlangError as error:
        assert "cannot occur" in error.cause
        assume(False)
    return text


def distributions(statistic, family, restriction="", up_to=6):
    k = K if family in ("words", "faro_words") else None
    table = patlang.table(statistic, f"({family}) {restriction}", up_to=up_to, k=k)
    return {row.n: row.counts for row in table.rows if row.k == k}


def differences_hold(spans, measures, place, relation, bound):
    points = sorted(start if place == "at" else end for start, end in spans)
    return all(RELATIONS[relation](measures[j] - measures[i], bound) for i, j in pairwise(points))


@settings(max_examples=settings().max_examples // 3)
@given(PATTERNS, st.lists(st.lists(st.integers(1, 7), max_size=9), min_size=1, max_size=4))
def test_values_on_words_and_files(tmp_path_factory, pattern, words):
    statistic = patlang.compile(readable(naive.text(pattern), "words"), "words")
    expected = [len(occurrences(pattern, word)) for word in words]
    assert [statistic(word, k=7) for word in words] == expected
    file = tmp_path_factory.mktemp("words") / "words.txt"
    file.write_text("".join(f"{word}\n" for word in words) * 20)
    assert list(statistic.on_file(file, k=7)) == expected * 20


@settings(max_examples=settings().max_examples // 3)
@given(PATTERNS, st.sampled_from(list(WORDS)), st.booleans())
def test_tables(pattern, family, is_avoided):
    text = readable(naive.text(pattern), family)
    restriction = f"avoiding {text}" if is_avoided else ""
    for n, counts in distributions("D" if is_avoided else text, family, restriction).items():
        counted = naive.word("D") if is_avoided else pattern
        words = [w for w in WORDS[family](n) if not (is_avoided and occurrences(pattern, w))]
        assert counts == Counter(len(occurrences(counted, word)) for word in words)


@settings(max_examples=settings().max_examples // 3)
@given(PATTERNS, PATTERNS, st.sampled_from(["catalan_words", "bargraphs", "faro_permutations"]))
def test_verdicts(left, right, family):
    sides = [readable(naive.text(side), family) for side in (left, right)]
    verdict = patlang.check(f"({sides[0]}) = ({sides[1]}) on {family}", up_to=6)
    words = [word for n in range(7) for word in WORDS[family](n)]
    wrong = [w for w in words if len(occurrences(left, w)) != len(occurrences(right, w))]
    if wrong:
        assert verdict.verdict == "refuted"


COMPARISONS = st.tuples(
    st.sampled_from(["at", "after"]), st.sampled_from(list(RELATIONS)), st.integers(-2, 2)
)
COMMON = st.sampled_from(["D", "DU", "UD", "DDU", "DUU", "F"]).map(naive.word)


@settings(max_examples=settings().max_examples // 5)
@given(COMMON | _solid, st.sampled_from(["catalan_words", "bargraphs", "words"]), COMPARISONS)
def test_differences_on_words(pattern, family, comparison):
    place, relation, bound = comparison
    text = readable(naive.text(pattern), family)
    restriction = f"where differences(letter {place} {text}) {relation} {bound}"
    rows = distributions("n", family, restriction, up_to=7 if family != "words" else 5)
    counts = [
        sum(differences_hold(occurrences(pattern, w), w, *comparison) for w in WORDS[family](n))
        for n in rows
    ]
    assert [sum(row.values()) for row in rows.values()] == counts


@settings(max_examples=settings().max_examples // 5)
@given(COMMON | naive.patterns(size=3), st.sampled_from(["dyck", "motzkin"]), COMPARISONS)
def test_differences_on_paths(pattern, family, comparison):
    place, relation, bound = comparison
    assume(family != "dyck" or "F" not in naive.text(pattern))
    text = readable(naive.text(pattern), family)
    restriction = f"where differences(height {place} {text}) {relation} {bound}"

    def holds(path):
        heights = list(accumulate((naive.RISES[step] for step in path), initial=0))
        return differences_hold(naive.occurrences(pattern, path), heights, *comparison)

    counts = [sum(map(holds, naive.paths(family, n))) for n in range(7)]
    assert [sum(row.values()) for row in distributions("n", family, restriction).values()] == counts


@pytest.mark.parametrize("comparison", [("at", "!=", 1), ("after", ">=", -1), ("at", "<", 2)])
def test_a_stack_recalls_a_valley_from_far_above(comparison):
    """The paths U^a D^b U^c D^d U^e D^f go far beyond the heights that are kept exactly."""
    place, relation, bound = comparison
    family = f"dyck where UD = 3, differences(height {place} DU) {relation} {bound}"
    n = 24
    expected = sum(
        RELATIONS[relation](c - d, bound)
        for a, b, c in product(range(1, n), repeat=3)
        if b <= a and a + c < n
        for d in range(1, a - b + c + 1)
    )
    [row] = patlang.table("n", family, n=n).rows
    assert row.counts == {n: expected}


def records(letters):
    return sum(all(x > y for y in letters[:i]) for i, x in enumerate(letters))


NAMED = {
    "first_letter": lambda w: w[0] if w else 0,
    "last_letter": lambda w: w[-1] if w else 0,
    "left_to_right_maxima": records,
    "left_to_right_minima": lambda w: records([-x for x in w]),
    "right_to_left_maxima": lambda w: records(w[::-1]),
    "right_to_left_minima": lambda w: records([-x for x in w[::-1]]),
    "@2": lambda w: w.count(2),
    "factor(2)|factor(12)": lambda w: w.count(2) + list(pairwise(w)).count((1, 2)),
    "(>=, <)": lambda w: sum(a >= b < c for a, b, c in zip(w, w[1:], w[2:], strict=False)),
    "sum(letter after D)": lambda w: sum(b for a, b in pairwise(w) if a > b),
}


@pytest.mark.parametrize("name", NAMED)
def test_named_statistics(name):
    for family, words in WORDS.items():
        for n, counts in distributions(name, family, up_to=5).items():
            assert counts == Counter(NAMED[name](tuple(word)) for word in words(n))
    statistic = patlang.compile(name)
    assert all(statistic(word) == NAMED[name](word) for word in permutations([1, 2, 2, 4]))


def test_large_letters():
    assert patlang.compile("U_1 + factor(10, 2) + D_(1 mod 2)")([10, 2, 2**70, 2**70 + 1, 2]) == 3


@pytest.mark.parametrize(
    "claim",
    [
        "UD = peaks on faro_words",
        "F = 11 on faro_words",
        "U = U_1 on catalan_words",
        "first_letter = 0 on catalan_words",
        "first_letter on bargraphs ~ last_letter on bargraphs",
        "D_(>=2) on bargraphs ~ U_(>=2) on bargraphs",
        "right_to_left_minima = last_letter + left_to_right_minima on catalan_words",
        "@0 on catalan_words ~ returns on dyck",
        "equinumerous dyck where differences(height at DU) >= 0 and nondecreasing_dyck",
    ],
)
def test_proved(claim):
    assert patlang.check(claim).verdict == "proved"


@pytest.mark.parametrize(
    "claim",
    [
        # A faro word's path tells neither sizes nor letters.
        "U_1 = U on faro_words",
        "@1 = 0 on faro_permutations",
        # A fall is remembered far enough, and so is its residue.
        "D_7 = 0 on catalan_words",
        "D_(1 mod 2) = D_1 + D_3 on catalan_words",
        # Without an end on the axis, the first letter is not the rise before it.
        "first_letter + ^@0 = 1 on heights of F in paths(U=1, F=0, end=1) for n >= 1",
        # Minima follow from the last letter only if the word climbs by 1 at a time.
        "right_to_left_minima = last_letter on bargraphs",
        "left_to_right_minima = 1 on heights of D in dyck for n >= 1",
        # The last falls tell the last letter only if each is by 1, and the path ends on the axis.
        "last_letter = 0 on heights of U in kdyck(2) where last_letter <= 1",
        "last_letter = first_letter on heights of F in paths(U=1, F=0, end=1)",
        # Two occurrences at one point differ by 0.
        "equinumerous dyck where differences(height at DU+?) >= 1 "
        "and dyck where differences(height at DU) >= 1",
        "equinumerous catalan_words where differences(letter at DU?) != 0 "
        "and catalan_words where differences(letter at D) != 0",
    ],
)
def test_false_claims(claim):
    assert patlang.check(claim).verdict == "refuted"


def test_a_stack_cannot_follow_peaks():
    verdict = patlang.check(
        "equinumerous dyck where differences(height at UD) >= 0 "
        "and dyck where differences(height at UD) <= 0",
        up_to=7,
    )
    assert verdict.verdict == "checked"
    assert "fall far and rise again" in str(verdict)


def test_steps_after_heights_of_restrict_the_paths():
    def counts(family):
        return [sum(row.counts.values()) for row in patlang.table("n", family, up_to=3).rows]

    assert counts("heights of U in dyck avoiding UU") == [1, 1, 1, 1]
    assert counts("(heights of U in dyck) avoiding UU") == [1, 1, 2, 4]
    assert counts("heights of U in dyck avoiding (<, <)") == [1, 1, 2, 4]


def test_without_a_family_the_object_decides():
    peaks = patlang.compile("UD")
    for statistic in (peaks, pickle.loads(pickle.dumps(peaks))):
        assert (statistic("UDUD"), statistic("1324")) == (2, 1)
    assert patlang.compile("D_2")("Perm((2,0,1))") == 1
    assert patlang.compile("21")("Permutation([3,2,1])") == 2
    with pytest.raises(PatlangError, match="no long step"):
        patlang.compile("D_2")("UUDD")


def test_a_definition_hides_a_new_word():
    names = patlang.define("let last_letter = 12\nlet factor = UD\nlet differences = DU")
    assert patlang.compile("last_letter", definitions=names)("1239") == 3
    assert patlang.compile("factor(U) + differences(D)", "words", definitions=names)("13243") == 2


@pytest.mark.parametrize(
    ("family", "advice"),
    [
        ("permutations avoiding [1,2,3]", "dashes: 1-2-3"),
        ("permutations avoiding Permutation([1,3,2])", "dashes: 1-3-2"),
        ("permutations avoiding Perm((0,2,1)), Perm((1,0))", "dashes: 1-3-2, 2-1"),
        ("permutations avoiding (1,3,2)", "dashes: 1-3-2"),
        ("Av(132, 4321)", "permutations avoiding 1-3-2, 4-3-2-1"),
        ("words avoiding factor(12)U", "@1.@3U"),
        ("words avoiding factor(U)", "factor(10, 2)"),
        ("words avoiding F_2", "F^2"),
        ("words avoiding U^m D^m", "each case"),
        ("dyck avoiding (<, <)", "family of words"),
        ("dyck avoiding factor(10)", "family of words"),
        ("dyck where last_letter = 1", "family of words"),
        ("dyck where differences(letter at DU) >= 0", "differences(height at DU)"),
        ("dyck where differences(height at DU) >= n", ">= 1"),
        ("dyck avoiding differences(height at DU)", "compare it with a number"),
    ],
)
def test_advice(family, advice):
    with pytest.raises(PatlangError) as caught:
        patlang.table("n", family, up_to=2)
    assert advice in caught.value.fix


def test_a_triple_of_relations_is_doubtful():
    with pytest.warns(patlang.PatlangWarning, match="four letters side by side"):
        assert str(patlang.compile("(>=, >=, >)")) == "[DF][DF]D"
