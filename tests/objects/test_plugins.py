"""Statistics, families and maps given as Python functions."""

from itertools import accumulate, product
from math import comb

import pytest

import patlang
from patlang import PatlangError


@patlang.statistic
def height(path):
    return max(accumulate((1 if step == "U" else -1 for step in path), initial=0))


@patlang.statistic(on="words")
def unused(word, k):
    return k - len(set(word))


@patlang.family(steps={"U": 1, "D": -1})
def coin_tosses(n):
    return map("".join, product("UD", repeat=n))


@patlang.family(size=sum, up_to=6)
def compositions(n):
    if n == 0:
        yield ()
    for first in range(1, n + 1):
        yield from ((first, *rest) for rest in compositions(n - first))


@patlang.mapping("coin_tosses", inverse=lambda path: path[::-1])
def backwards(path):
    return path[::-1]


@patlang.mapping("dyck", "dyck")
def flatten(path):
    return "UD" * (len(path) // 2)


PLUGINS = [height, unused, coin_tosses, compositions, backwards, flatten]


def check(claim, *more, **options):
    return patlang.check(claim, definitions=[*PLUGINS, *more], **{"up_to": 6} | options)


def test_a_decorated_function_can_still_be_called():
    assert height("UUDUDD") == 2


def test_a_statistic_stands_beside_the_built_in_ones():
    assert patlang.compile("2 height + UD", definitions=height)("UUDUDD") == 6
    assert patlang.distribution("height", "dyck", 4, definitions=PLUGINS) == {
        1: 1,
        2: 7,
        3: 5,
        4: 1,
    }


def test_a_true_claim_on_python_is_only_checked():
    verdict = check("reverse(height) = height on dyck")
    assert (verdict.verdict, verdict.objects) == ("checked", 1 + 1 + 2 + 5 + 14 + 42 + 132)
    assert "height is a Python function" in verdict.reason


def test_a_false_claim_has_a_smallest_counterexample():
    counterexample = check("height = ^U+? on dyck").counterexample
    assert (counterexample.object, counterexample.values) == ("UDUUDD", (2, 1))


def test_a_statistic_is_given_k_if_it_asks():
    assert patlang.compile("unused", definitions=unused)("1131", k=5) == 3
    assert check("equal faro_words where unused = 0 and faro_words where surjective").holds


def test_a_family_of_paths_takes_patterns_restrictions_and_maps():
    assert patlang.distribution("U", "coin_tosses", 5, definitions=PLUGINS) == {
        i: comb(5, i) for i in range(6)
    }
    assert check("count = fibonacci(n + 2) on coin_tosses avoiding UU").verdict == "checked"
    assert check("backwards(UUD) = DUU").verdict == "checked"
    assert check("backwards(UUD) = UUD").counterexample.n == 3
    assert patlang.apply_map("backwards", "UDD", inverse=True, definitions=PLUGINS) == "DDU"


def test_a_family_of_words_has_the_size_that_lists_it():
    assert check("count = 2^(n - 1) on compositions for n >= 1").verdict == "checked"
    assert check("12 ~ 21 on compositions").verdict == "checked"
    assert check("12 ~ 11 on compositions").counterexample.n == 2


def test_a_python_map_that_is_not_injective_is_refuted():
    counterexample = check("bijection flatten from dyck onto dyck").counterexample
    assert ({counterexample.object, counterexample.other}, counterexample.image) == (
        {"UDUD", "UUDD"},
        "UDUD",
    )


def test_nothing_is_registered():
    assert check("count = 2^n on coin_tosses").holds
    with pytest.raises(PatlangError, match="no family named coin_tosses"):
        patlang.check("count = 2^n on coin_tosses")


def test_a_function_hides_a_built_in_name_and_changes_nothing_else():
    peaks = patlang.statistic(name="peaks")(lambda path: 7)
    assert patlang.compile("peaks", definitions=peaks)("UD") == 7
    assert patlang.compile("peaks")("UD") == 1


def test_a_map_named_f_gets_no_proof_from_the_real_one():
    f = patlang.mapping("faro_words", "dispersed", name="f")(lambda word: "F" * len(word))
    assert check("f(21) = UU", f).verdict == "refuted"


def broken(path_or_word):
    """The identity, except that it fails at length 4."""
    if len(path_or_word) == 4:
        raise ZeroDivisionError("division by zero")
    return path_or_word


@pytest.mark.parametrize(
    ("definition", "claim", "culprit"),
    [
        (patlang.statistic(name="bad")(lambda p: len(broken(p))), "bad = length on dyck", "UUDD"),
        (patlang.mapping("dyck", name="bad")(broken), "bad(UD) = UD", "UUDD"),
        (patlang.family(name="bad")(lambda n: [broken((1,) * n)]), "12 = 0 on bad", "n = 4"),
    ],
)
def test_an_exception_is_reported_with_its_object(definition, claim, culprit):
    with pytest.raises(PatlangError, match=f"bad failed on {culprit}: ZeroDivisionError") as caught:
        check(claim, definition)
    assert "test_plugins.py, line" in caught.value.fix


@pytest.mark.parametrize(
    ("definition", "claim", "message"),
    [
        (patlang.statistic(name="bad")(lambda path: 0.5), "bad = 0 on dyck", "gave 0.5 on ε"),
        (patlang.mapping("dyck", name="bad")(lambda path: None), "bad(UD) = UD", "gave None"),
        (patlang.mapping("dyck", name="bad")(lambda p: p[::-1]), "bad(U) = U", "sends UD to DU"),
        (patlang.mapping("dick", name="bad")(lambda p: p), "UD = UD", "did you mean dyck"),
        (patlang.family(name="bad")(lambda n: ["UD"]), "12 = 0 on bad", "a tuple of integers"),
        (patlang.family(name="bad")(lambda n: [(1, 2)]), "12 = 1 on bad", "whose size is 2"),
        (unused, "unused = 0 on dyck", "statistic on words"),
    ],
)
def test_a_function_that_breaks_its_promise_is_refused(definition, claim, message):
    with pytest.raises(PatlangError, match=message):
        check(claim, definition)


def test_a_plugin_is_run_only_when_asked(cli, tmp_path):
    trace = tmp_path / "ran"
    plugin = tmp_path / "mine.py"
    plugin.write_text(
        f"import patlang\nopen({str(trace)!r}, 'w').close()\n"
        "@patlang.statistic\ndef twice(path):\n    return 2 * len(path)\n"
    )
    for arguments in (["count", "twice", "UD", "--with", plugin], ["verify", plugin]):
        status, _, err = cli(*arguments)
        assert (status, "--plugin" in err, trace.exists()) == (2, True, False)
    assert cli("count", "twice", "UD", "--plugin", plugin) == (0, "4\n", "")
    assert trace.exists()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ndef (:\n", "line 2: SyntaxError"),
        ("x = 1\nimport no_such_module\n", "line 2: ModuleNotFoundError"),
        ("raise SystemExit(0)\n", "line 1: SystemExit"),
        ("import patlang\n@patlang.mapping\ndef m(p): ...\n", "line 2: a map needs its families"),
        ("def area(path): ...\n", "defines nothing"),
    ],
)
def test_a_faulty_plugin_is_reported(cli, tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    status, out, err = cli("count", "UD", "UD", "--plugin", tmp_path / "mine.py")
    assert (status, out) == (2, "")
    assert message in err and "Traceback" not in err


def test_a_plugin_can_define_a_dataclass(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from __future__ import annotations\nimport dataclasses, patlang\n"
        "@dataclasses.dataclass\nclass Box:\n    size: int\n"
        "@patlang.statistic\ndef boxed(path):\n    return Box(len(path)).size\n"
    )
    plugin = patlang.load_plugin(tmp_path / "mine.py")
    assert patlang.compile("boxed", definitions=plugin)("UD") == 2
