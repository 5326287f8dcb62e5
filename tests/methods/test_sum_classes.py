"""Classes of permutations that are built by sums, against a listing that knows no code."""

import re
from collections import Counter
from functools import cache
from itertools import accumulate, combinations, pairwise, permutations
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang
from patlang.algebra.equations.expansion import expand
from patlang.api.context import family_named, scope_of
from patlang.methods.claim import Measure
from patlang.methods.series.systems import measure_system
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.terms.read_statistics import StatisticReader

# Consecutive patterns are avoided on purpose here.
pytestmark = pytest.mark.filterwarnings("ignore:(?s).*is read as a consecutive pattern")

LARGEST = 6
CLASSES = ["1-3-2", "2-3-1", "3-1-2", "2-1-3", "2-4-1-3, 3-1-4-2"]


@cache
def occurrences(pattern, word):
    """The occurrences of a pattern such as 2-31, by trying all places."""
    blocks = pattern.split("-")
    digits = "".join(blocks)
    gaps = set(accumulate(map(len, blocks)))
    order = sorted(range(len(digits)), key=digits.__getitem__)
    return sum(
        all(word[places[i]] < word[places[j]] for i, j in pairwise(order))
        and all(i in gaps or places[i] == places[i - 1] + 1 for i in range(1, len(digits)))
        for places in combinations(range(len(word)), len(digits))
    )


def differences(word):
    return [after - before for before, after in pairwise(word)]


def in_signature(expression):
    return lambda word: len(
        re.findall(expression, "".join("U" if step > 0 else "D" for step in differences(word)))
    )


def records(word):
    return len(set(accumulate(word, max)))


def negated(word):
    return [-letter for letter in word]


NAMED = {
    "U": in_signature("U"),
    "DDU": in_signature("(?=DDU)"),
    "U^+": in_signature("U+"),
    "UD^+U": in_signature("(?=UD+U)"),
    "^D": in_signature("^D"),
    "UU$": in_signature("UU$"),
    "D_(>=2)": lambda word: sum(step <= -2 for step in differences(word)),
    "D_(>=3)": lambda word: sum(step <= -3 for step in differences(word)),
    "U_1": lambda word: differences(word).count(1),
    "U_(0 mod 2)": lambda word: sum(step > 0 and step % 2 == 0 for step in differences(word)),
    "U_1D_2": lambda word: list(pairwise(differences(word))).count((1, -2)),
    "@(odd)D": lambda word: sum(a % 2 == 1 and a > b for a, b in pairwise(word)),
    "factor(21)": lambda word: list(pairwise(word)).count((2, 1)),
    "left_to_right_maxima": records,
    "right_to_left_maxima": lambda word: records(word[::-1]),
    "left_to_right_minima": lambda word: records(negated(word)),
    "right_to_left_minima": lambda word: records(negated(word)[::-1]),
    "first_letter": lambda word: word[0] if word else 0,
    "last_letter": lambda word: word[-1] if word else 0,
}


def value(statistic, word):
    return NAMED[statistic](word) if statistic in NAMED else occurrences(statistic, word)


@cache
def members(basis, n):
    words = permutations(range(1, n + 1))
    patterns = basis.split(", ")
    return [word for word in words if not any(occurrences(pattern, word) for pattern in patterns)]


def order_patterns(shortest, longest, joints):
    def spell(letters):
        chosen = st.lists(st.sampled_from(joints), min_size=len(letters), max_size=len(letters))
        return chosen.map(lambda dashes: "".join(map(str.__add__, dashes, letters)).lstrip("-"))

    lengths = st.integers(shortest, longest)
    return lengths.flatmap(lambda m: st.permutations("123456"[:m])).flatmap(spell)


@st.composite
def bases(draw):
    further = draw(st.lists(order_patterns(3, 5, ["-", "-", "-", ""]), max_size=2))
    patterns = [*draw(st.sampled_from(CLASSES)).split(", "), *further]
    return ", ".join(draw(st.permutations(patterns)))


statistics = order_patterns(2, 4, [""]) | st.sampled_from(sorted(NAMED))


def verdict(claim):
    return patlang.check(claim).verdict


@pytest.fixture
def no_listing(monkeypatch):
    """Make it an error to tabulate by listing."""

    def fail(*arguments):
        raise AssertionError("the table was made by listing")

    monkeypatch.setattr("patlang.methods.series.tabulate.by_listing", fail)


def row(statistic, family, n):
    return patlang.distribution(statistic, family, n)


@pytest.mark.usefixtures("no_listing")
class TestTables:
    @settings(max_examples=15)
    @given(bases(), statistics)
    def test_distributions(self, basis, statistic):
        for n in (0, 1, LARGEST):
            expected = Counter(value(statistic, word) for word in members(basis, n))
            assert row(statistic, f"permutations avoiding {basis}", n) == expected

    @pytest.mark.parametrize("statistic", sorted(NAMED))
    def test_each_named_statistic(self, statistic):
        expected = Counter(value(statistic, word) for word in members("2-3-1", LARGEST))
        assert row(statistic, "permutations avoiding 2-3-1", LARGEST) == expected

    @settings(max_examples=12)
    @given(bases(), order_patterns(2, 4, ["-", "-", ""]))
    def test_popularities(self, basis, pattern):
        total = sum(occurrences(pattern, word) for word in members(basis, LARGEST))
        family = f"permutations avoiding {basis}"
        table = patlang.table(f"popularity({pattern})", family, up_to=LARGEST)
        assert table.rows[-1].value == total

    @settings(max_examples=12)
    @given(
        st.sampled_from(CLASSES),
        statistics | order_patterns(2, 3, ["-"]),
        st.sampled_from(["=", "!=", "<", ">="]),
        st.integers(0, 2),
    )
    def test_restrictions(self, basis, statistic, relation, bound):
        holds = {"=": int.__eq__, "!=": int.__ne__, "<": int.__lt__, ">=": int.__ge__}[relation]
        family = f"permutations where ({statistic}) {relation} {bound} avoiding {basis}"
        kept = [word for word in members(basis, LARGEST) if holds(value(statistic, word), bound)]
        assert row("21", family, LARGEST) == Counter(value("21", word) for word in kept)

    def test_far_beyond_listing(self):
        narayana = {p: comb(40, p) * comb(40, p + 1) // 40 for p in range(40)}
        assert row("21", "permutations avoiding 2-1-3", 40) == narayana

    @pytest.mark.parametrize(
        "family",
        [
            "permutations avoiding 1-2",
            "permutations avoiding 21",
            "permutations avoiding 13-2",
            "permutations avoiding 2-31",
            "permutations where 1-3-2 = 0",
            "permutations where 1-3-2 < 1",
            "permutations where 0 = (1-3-2) + 123",
        ],
    )
    def test_restrictions_that_imply_a_class(self, family):
        listed = patlang.distribution("21", family, 5)
        words = [word for word in permutations(range(1, 6)) if is_member(word, family)]
        assert listed == Counter(value("21", word) for word in words)


def is_member(word, family):
    patterns = re.findall(r"\d[-\d]+", family)
    return not any(occurrences(pattern, word) for pattern in patterns)


@pytest.mark.parametrize(
    "restriction",
    [
        "avoiding 132",
        "avoiding 1-32",
        "avoiding 2-4-1-3",
        "avoiding 1-3-2-4",
        "avoiding 1-2-1",
        "where 1-3-2",
        "where 1-3-2 <= 1",
        "where 1-3-2 != 1",
        "where 1-3-2 != 2",
        "where 1-3-2 >= 0",
        "where (1-3-2) = (2-3-1)",
    ],
)
def test_restrictions_that_imply_no_class(restriction):
    with pytest.raises(patlang.PatlangError, match="no code"):
        patlang.check(f"code(21) = UD on permutations {restriction}")


@settings(max_examples=15)
@given(bases(), statistics, statistics | order_patterns(2, 3, ["-"]))
def test_verdicts_on_identities(basis, left, right):
    failing_sizes = [
        n
        for n in range(LARGEST + 1)
        if any(value(left, word) != value(right, word) for word in members(basis, n))
    ]
    result = patlang.check(f"({left}) = ({right}) on permutations avoiding {basis}")
    assert result.verdict != "checked"
    if failing_sizes:
        assert result.verdict == "refuted"
        assert f"(n = {failing_sizes[0]})" in str(result)


@pytest.mark.parametrize("basis", CLASSES)
def test_the_code_is_a_bijection(basis):
    family = f"permutations avoiding {basis}"
    for word in [*members(basis, 0), *members(basis, 1), *members(basis, 5)]:
        path = patlang.apply_map("code", word, on=family)
        assert path.count("U") + path.count("F") == len(word)
        assert patlang.apply_map("code", path, on=family, inverse=True) == word


def test_the_code_is_krattenthalers():
    """Before each letter's D, the path rises to one more than the later letters that are larger."""
    for word in members("1-3-2", 5):
        path, height = "", 0
        for place, letter in enumerate(word):
            larger = sum(later > letter for later in word[place:])
            path += "U" * (larger + 1 - height) + "D"
            height = larger
        assert patlang.apply_map("code", word, on="permutations avoiding 1-3-2") == path


@pytest.mark.parametrize("basis", ["3-1-2, 4-3-2-1", "2-4-1-3, 3-1-4-2, 1-2-3-4, 321"])
def test_samples_reach_every_permutation_and_no_other(basis, monkeypatch):
    # Words as short as these would otherwise be drawn without the code.
    monkeypatch.setattr("patlang.methods.enumeration.sample._LONGEST_SIFTED", 0)
    words = patlang.sample(f"permutations avoiding {basis}", 4, count=250, seed=1)
    assert set(words) == set(members(basis, 4))


def test_a_large_sample():
    family = "permutations avoiding 2-3-1, 4-3-2-1 where 21 = 5"
    (word,) = patlang.sample(family, 20, count=1, seed=1)
    assert sorted(word) == list(range(1, 21))
    assert [value(pattern, word) for pattern in ("2-3-1", "4-3-2-1", "21")] == [0, 0, 5]


AV_132 = "permutations avoiding 1-3-2"
SEPARABLE = "permutations avoiding 2-4-1-3, 3-1-4-2"


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        (f"code(21) = DU on {AV_132}", "proved"),
        (f"code(21) = UD on {AV_132}", "refuted"),
        (f"code(right_to_left_maxima) = returns on {AV_132}", "proved"),
        (f"code(1-2) = sum(height after D) on {AV_132}", "proved"),
        (f"code(2-1) = sum(height after D) on {AV_132}", "refuted"),
        (f"deutsch(code(21)) = UU on {AV_132}", "proved"),
        (f"deutsch(code(21)) = DU on {AV_132}", "refuted"),
        ("code(21) = UU on permutations avoiding 2-3-1", "proved"),
        (f"code(n) = U + F on {SEPARABLE}", "proved"),
        (f"2*(1-2) + 2*(2-1) = product(n, n - 1) on {SEPARABLE}", "proved"),
        (f"product(21, 12) = product(21, n - 1 - 21) on {AV_132}", "proved"),
        (f"k = n on {AV_132}", "refuted"),
        # These fail only at a size that no search reaches.
        (f"(1-2-3-4-5-6-7-8-9) = 0 on {AV_132}", "refuted"),
        (f"21 = 0 on {AV_132} where n >= 30*1, 21 <= 1", "refuted"),
        (f"equal {AV_132} and permutations avoiding 13-2", "proved"),
        (f"equal {AV_132}, 1-2-3-4 and {AV_132}, 1-2-3-4-5", "refuted"),
        # The two have the same paths, under different codes.
        (f"equal {AV_132} and permutations avoiding 2-3-1", "refuted"),
        (f"equal {AV_132} and {SEPARABLE}", "refuted"),
        (f"12 ~ 21 on {SEPARABLE}", "proved"),
        (f"123 ~ 213 on {AV_132}", "refuted"),
    ],
)
def test_verdicts(claim, status):
    assert verdict(claim) == status


@pytest.mark.parametrize("basis", ["2-3-1, 4-3-2-1", "2-4-1-3, 3-1-4-2"])
@pytest.mark.parametrize("statistic", ["123", "2143", "DDU", "132 + 231"])
def test_clusters_count_sets_of_occurrences(basis, statistic):
    scope = scope_of((), None)
    family = family_named(f"permutations avoiding {basis}", scope)
    read = StatisticReader(scope, family).read_standalone(parse_statistic(statistic, scope.limits))
    clusters = measure_system(Measure("distribution", (read,), family)).clusters()
    expected = Counter()
    for n in range(LARGEST + 1):
        for word in members(basis, n):
            count = sum(value(term, word) for term in statistic.split(" + "))
            expected.update({(n, marks): comb(count, marks) for marks in range(count + 1)})
    assert expand(clusters, LARGEST + 1) == expected


def test_an_equation_that_only_clusters_give():
    equation = "(xt - t - 1)G^3 + (x^2 - 2xt - 3x + 3t + 5)G^2 + (xt + 3x - 3t - 7)G + t + 3 = 0"
    assert verdict(f"gf(123) satisfies {equation} on {SEPARABLE}") == "proved"


@pytest.mark.parametrize(
    ("family", "path"), [(SEPARABLE, "UDUD"), (SEPARABLE, "F"), (f"{AV_132}, 2-1", "UDUD")]
)
def test_a_path_that_stands_for_no_member(family, path):
    with pytest.raises(patlang.PatlangError, match="is not the path of a word"):
        patlang.apply_map("code", path, on=family, inverse=True)


@pytest.mark.parametrize(
    ("definitions", "claim"),
    [
        ("let code = UD", "code(UD|DU) = UDUD + UDDU on dyck"),
        ("map code: dyck -> dyck\n    a -> a", "code(UD) = UD"),
        ("", "code(11) = UDU on catalan_words"),
        ("", "code(21) = U - UD on faro_words"),
    ],
)
def test_other_meanings_of_code(definitions, claim, tmp_path):
    file = tmp_path / "claims.pat"
    file.write_text(f"{definitions}\n{claim}\n")
    assert [result.verdict for result in patlang.verify(file)] == ["proved"]


def test_a_class_without_a_code_says_so():
    result = patlang.check("12 ~ 21 on permutations avoiding 1-2-3-4, 4-3-2-1", up_to=5)
    assert result.verdict == "checked"
    assert "no code" in str(result)


@pytest.mark.parametrize(
    ("claim", "n", "witness"),
    [
        (f"popularity(2-1-3) = popularity(3-2-1) on {AV_132}", 4, "popularity(3-2-1)"),
        (
            "count(D_(>=3) = p) = 2^(n - 2p - 1) binomial(n - 1, 2p) catalan(p) "
            "on permutations avoiding 2-3-1 for n >= 1",
            3,
            "D_(>=3)",
        ),
        ("count = catalan(n) on permutations avoiding 2-3-1, 5-4-3-2-1", 5, "41"),
        ("count = 2^(n - 1) on permutations avoiding 1-2-3, 1-3-2, 2-1-3 for n >= 1", 3, "321"),
        (f"equinumerous {AV_132}, 1-2-3-4 and dyck where height <= 4", 4, "13"),
        ("valleys on permutations avoiding 2-3-1 ~ DDU on dyck", 3, "valleys"),
        (f"equinumerous {SEPARABLE} and schroeder", 1, "schroeder"),
    ],
)
def test_near_misses_of_published_results(claim, n, witness):
    result = patlang.check(claim)
    assert result.verdict == "refuted"
    assert result.counterexample.n == n
    assert witness in str(result).partition("refuted")[2]
