"""Matched steps, sums, maxima and products, on single objects."""

from random import Random

import naive
import naive_statistics
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patlang

STEPS = [{"U": 1, "D": -1}, {"U": 1, "D": -1, "F": 0}, {"U": 2, "D": -1, "L": -2}]


def compile_or_reject(text, rises):
    steps = ", ".join(f"{step}={rise}" for step, rise in rises.items())
    try:
        return patlang.compile(text, f"paths({steps}, floor=none, end=any)")
    except patlang.PatlangError as error:
        assert "cannot occur" in error.cause or "can be empty" in error.cause
        assume(False)


def some_paths(rises):
    runs = st.tuples(st.sampled_from(list(rises)), st.sampled_from([1, 1, 2, 3]))
    paths = st.lists(runs, max_size=7).map(lambda drawn: "".join(step * m for step, m in drawn))
    return st.lists(paths, min_size=4, max_size=4)


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), st.sampled_from(STEPS))
def test_values_are_those_of_the_definition(data, rises):
    text, value = data.draw(naive_statistics.statistics(rises))
    statistic = compile_or_reject(text, rises)
    assert str(compile_or_reject(str(statistic), rises)) == str(statistic)
    for path in ["UUUDDDUUDUDD", *data.draw(some_paths(rises))]:
        assert statistic(path) == value(path), (text, path)


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), st.sampled_from(STEPS))
def test_the_places_in_a_picture(data, rises):
    pattern = data.draw(naive.bracketed("".join(rises)))
    statistic = compile_or_reject(naive.text(pattern), rises)
    for path in data.draw(some_paths(rises)):
        marks = statistic.draw(path).panels[0].marks
        spans = [(mark.positions[0], mark.positions[-1] + 1) for mark in marks]
        assert spans == naive.occurrences(pattern, path, rises)


@pytest.mark.parametrize(
    ("text", "path", "value"),
    [
        ("area", "UUDD", 4),
        ("area", "UU", 3),
        ("height", "UU", 2),
        ("height", "DDU", 0),
        ("major_index", "UDUUDDUD", 8),
        ("U^m D^m", "UUUDDUDDUD", 4),
        ("U^{k} D^{k}", "UUUDDUDDUD", 4),
        ("U{m}D{m}", "UUUDDUDDUD", 1),
        ("D{m}U{m}", "U" * 300 + "D" * 300 + "U" * 300, 1),
        ("U(?!U^mD^m)", "UUDUD", 2),
        ("balanced(D|F)", "UDF", 3),
        ("sum(height at U|D)", "UUDD", 4),
        ("@0^u", "UD", 1),
        ("2 ^u", "UD", 2),
        ("sum(position at 21) + 21", "31524", 4),
        ("max(position after 1-2)", "3412", 4),
        ("product(21, n)", "321", 6),
        ("area", "3153", 12),
        ("height", "3153", 5),
        ("major_index", "31524", 4),
    ],
)
def test_examples(text, path, value):
    assert patlang.compile(text)(path) == value


def test_a_named_pattern_has_its_own_letters():
    definitions = patlang.define("let pyramid = U^m D^m")
    statistic = patlang.compile("pyramid pyramid", definitions=definitions)
    assert (str(statistic), statistic("UUDDUD")) == ("U^mD^mU^jD^j", 1)


@pytest.mark.parametrize(
    "text",
    ["area", "height", "min(position after D@0)", "sum(length at U+)", "UU balanced D", "D{m}U{m}"],
)
def test_a_long_path_in_pieces_and_a_file_of_paths(text, tmp_path):
    """Both go other ways than one short path does. Beside a function, nothing streams."""
    nothing = patlang.statistic(name="nothing")(lambda path: 0)
    statistic = patlang.compile(text, definitions=nothing)
    whole = patlang.compile(f"{text} + nothing", definitions=nothing)
    random = Random(0)
    path = "".join(random.choices("UD", k=30_000))
    lines = [path[i : i + 30] for i in range(0, len(path), 30)]
    (tmp_path / "paths").write_text("\n".join(lines))
    assert statistic(path) == whole(path)
    assert list(statistic.on_file(tmp_path / "paths")) == list(map(statistic, lines))


def test_long_paths_do_not_overflow():
    m = 700_000
    path = "U" * m + "D" * m
    assert patlang.compile("product(area, area, area) + height", "dyck")(path) == m**6 + m
    assert patlang.compile("sum(length at U^m D^m)", "dyck")(path[m - 12_000 : m + 12_000]) == (
        12_000 * 12_001
    )


@pytest.mark.parametrize("name", ["sum", "max", "product", "balanced", "height", "area", "at"])
def test_a_new_word_takes_no_name_away(name):
    definitions = patlang.define(f"let {name} = UU")
    assert patlang.compile(f"{name}(D|F) + {name}", definitions=definitions)("UUD") == 2
    rules = f"map {name}: dyck -> dyck\n empty -> empty\n U a D b -> U a D {name}(b)\n"
    assert patlang.check(f"{rules}{name}(UD) = UD").verdict == "proved"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("U^m", "only once"),
        ("U^m D{j}", "only once"),
        ("sum(UD)", "occurrences of a pattern"),
        ("sum(height at n)", "not a pattern"),
        ("sum(height at UU + DD)", "not a pattern"),
        ("max(height at area)", "not a pattern"),
        ("sum(heigth at U)", "did you mean height"),
        ("sum(length at 1-2) + min(height after 21)", "no height|on words"),
        ("product(UD)", "two statistics"),
        ("balanced+", "can be empty"),
        ("UU{m}D{m}", "cannot occur"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(patlang.PatlangError, match=message):
        patlang.compile(text)
