"""Tables and samples against enumeration, and against the OEIS (oeis.org, CC BY-SA 4.0)."""

import json
from collections import Counter
from fractions import Fraction
from math import comb

import naive
import naive_maps
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import patlang
from patlang.methods.series import tabulate


@given(st.data(), naive_maps.families(), st.booleans())
def test_every_kind_of_table(data, family, exhaustive):
    a, b = (data.draw(naive_maps.statistics(family.rises)) for _ in "ab")
    try:
        first, second = (
            str(patlang.compile(naive.text(pattern), family.text)) for pattern in (a, b)
        )
    except patlang.PatlangError:
        assume(False)
    n = data.draw(st.integers(0, family.reach))
    pairs = [
        tuple(naive.count(pattern, x, family.rises) for pattern in (a, b))
        for x in family.objects(n)
    ]
    mixed = [x - 2 * y + n for x, y in pairs]

    def row(statistic, kind="distribution"):
        return patlang.table(statistic, family.text, n=n, kind=kind, exhaustive=exhaustive).rows[0]

    assert row(None).value == len(pairs)
    assert row(f"({first}, {second})").counts == Counter(pairs)
    assert row(first, "avoidance").value == sum(x == 0 for x, _ in pairs)
    mixture = f"({first}) - 2 ({second}) + n"
    assert row(mixture).counts == Counter(mixed)
    assert row(mixture, "popularity").value == sum(mixed)
    assert row(mixture, "avoidance").value == mixed.count(0)


@pytest.mark.parametrize("pattern", ["11", "12", "121", "123", "213", "2121", "1-2"])
def test_faro_words_and_permutations(pattern):
    for k, family in [(None, "faro_permutations"), (1, "faro_words"), (4, "faro_words")]:
        for row in patlang.table(pattern, family, up_to=6, k=k).rows:
            words = naive.faro_words(row.n, k) if k else naive.faro_permutations(row.n)
            assert row.counts == Counter(naive.order_count(pattern, word) for word in words)


@pytest.mark.parametrize(
    ("statistic", "family", "kind"),
    [
        ("UUDU", "dyck", "distribution"),
        ("UD - 2 DD", "dyck", "distribution"),
        ("humps", "motzkin", "popularity"),
        ("UFU", "motzkin", "avoidance"),
        ("UU", "dyck avoiding UUU", "avoidance"),
        ("123", "faro_permutations", "popularity"),
    ],
)
def test_large_tables_by_recurrence_and_by_transfer(statistic, family, kind, monkeypatch):
    by_recurrence = patlang.table(statistic, family, up_to=70, kind=kind)
    monkeypatch.setattr(tabulate, "_RECURRENCE_FROM", 1_000)
    assert by_recurrence == patlang.table(statistic, family, up_to=70, kind=kind)


def test_the_narayana_numbers_far_out():
    expected = {peaks: comb(300, peaks) * comb(300, peaks - 1) // 300 for peaks in range(1, 301)}
    assert patlang.distribution("UD", "dyck", 300) == expected


@pytest.mark.parametrize(
    ("a_number", "statistic", "family", "n", "row"),
    [
        ("A091869", "U@(even)D", "dyck", 4, [4, 6, 3, 1]),
        ("A166285", "U(UD){2,}D", "dyck avoiding UUU, DDD", 4, [5, 3]),
        ("A097229", "UF*D", "motzkin", 4, [1, 7, 1]),
        ("A191390", "F+", "dispersed", 4, [2, 3, 1]),
        ("A191795", "DUU", "ballot", 5, [7, 3]),
        ("A118963", "UU", "grand_dyck", 4, [5, 30, 30, 5]),
        ("A110189", "@(<=1)F", "schroeder", 3, [6, 9, 6, 1]),
        ("A128728", "UDL", "skew_dyck", 4, [20, 16]),
        ("A108767", "UD", "kdyck(2)", 4, [1, 12, 28, 14]),
        ("A162975", "321", "permutations", 4, [17, 6, 1]),
    ],
)
def test_published_rows(a_number, statistic, family, n, row):
    assert list(patlang.distribution(statistic, family, n).values()) == row


def test_mean_and_variance():
    (row,) = patlang.table("UD", "dyck", n=9).rows
    assert (row.mean, row.variance) == (5, Fraction(9**2 - 1, 4 * (2 * 9 - 1)))


def test_the_formats(cli):
    def printed(*options):
        return cli("table", "UD", "--on", "dyck", *options).out

    popularity = ("--up-to", 3, "--popularity")
    assert printed(*popularity, "--format", "oeis") == "0,1,3,10\n"
    assert printed(*popularity, "--format", "bfile").endswith("0 0\n1 1\n2 3\n3 10\n")
    assert printed(*popularity, "--format", "csv").splitlines()[-1] == "3,10"
    assert "$3$ & $10$" in printed(*popularity, "--format", "latex")
    assert json.loads(printed("-n", 3, "--json"))["rows"][0]["counts"] == {"1": 1, "2": 3, "3": 1}


@pytest.mark.parametrize(
    ("family", "n", "k", "objects"),
    [
        ("motzkin avoiding UD", 6, None, [x for x in naive.paths("motzkin", 6) if "UD" not in x]),
        ("schroeder", 3, None, naive.paths("schroeder", 3)),
        ("faro_words", 3, 3, naive.faro_words(3, 3)),
        ("faro_permutations", 6, None, naive.faro_permutations(6)),
        ("permutations where derangement", 3, None, [(2, 3, 1), (3, 1, 2)]),
    ],
)
def test_a_sample_is_uniform(family, n, k, objects):
    drawn = Counter(patlang.sample(family, n, k, count=200 * len(objects), seed=1))
    assert sorted(drawn) == sorted(objects)
    # Four standard deviations.
    assert all(abs(times - 200) < 57 for times in drawn.values())


def test_a_seed_fixes_the_sample():
    first, again, reseeded = (patlang.sample("dyck", 200, seed=seed) for seed in (1, 1, 2))
    assert first == again != reseeded
    with pytest.raises(patlang.PatlangError, match="no object"):
        patlang.sample("dyck avoiding UD", 3)


@pytest.mark.parametrize(
    ("statistic", "family", "n", "cells"),
    [
        (None, "dyck", 60, 4_000),
        ("(UD, UUU, DDU, UDU, @0U)", "dyck", 24, 40_000),
        ("A......B", "paths(A=0, B=0)", 60, 26_000),
    ],
)
def test_the_forecast_refuses_no_table_within_the_limit(statistic, family, n, cells):
    assert patlang.table(statistic, family, n=n, limits=patlang.Limits(cells=cells)).rows
    with pytest.raises(patlang.LimitError, match="too large to compute"):
        patlang.table(statistic, family, n=n, limits=patlang.Limits(cells=cells // 3))


def test_a_recurrence_gets_the_whole_budget_once_the_transfer_is_refused():
    request = {"statistic": "UUDU", "on": "paths(U=2, D=-1)", "n": 66}
    assert patlang.table(**request, limits=patlang.Limits(cells=1_000)) == patlang.table(**request)
