"""Whatever can stand in the gf(...) of a claim can be given to `table` and `gf`."""

import pytest

import patlang


@pytest.mark.parametrize(
    "statistic",
    [
        "count",
        "count(UD = 2)",
        "count(UD = 2, UU = 1)",
        "UD, returns",
        "(UD, UU)",
        "avoidance(UUU)",
    ],
)
def test_the_function_is_that_of_the_claim(statistic):
    function = patlang.generating_function(statistic, "dyck")
    assert patlang.check(f"gf({statistic}) = {function.closed_form} on dyck").verdict == "proved"


@pytest.mark.parametrize(
    ("statistic", "options", "value"),
    [
        (" count ", {}, 14),
        ("count(UD = 2)", {}, 6),
        ("count(UD = n - 1, returns = 3)", {}, 3),
        ("popularity(UD)", {"kind": "popularity"}, 35),
    ],
)
def test_a_table_of_it(statistic, options, value):
    assert patlang.table(statistic, "dyck", n=4, **options).rows[0].value == value


@pytest.mark.parametrize(
    ("statistic", "kind", "cause"),
    [
        ("popularity(UD)", "avoidance", "do not go together"),
        ("count", "popularity", "one statistic"),
        ("count(UD = p)", "distribution", "one number for each size"),
    ],
)
def test_what_has_no_meaning_is_refused(statistic, kind, cause):
    with pytest.raises(patlang.PatlangError, match=cause):
        patlang.table(statistic, "dyck", n=4, kind=kind)
