"""Paths, words and numbers as people type them, and files of them."""

import tracemalloc

import numpy
import pytest
import sympy
from saved_text import SAVED

import patlang


@pytest.mark.parametrize("copies", [1, 10_000])
@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_file_of_paths_however_it_was_saved(save, copies, cli):
    run = cli("count", "UD", "--on", "dyck", stdin=save("UUDD\nUDUD\nUDUDUD\n" * copies))
    assert run == (0, "1\n2\n3\n" * copies, "")


@pytest.mark.parametrize(
    "path",
    [
        "uudd",
        "U U D D",
        "U,U,D,D",
        "(())",
        "U^2D^2",
        "//\\\\",
        "1100",
        "NNEE",
        "[1, 1, 0, 0]",
        "[1,1,0,0],",
    ],
)
def test_the_spellings_of_a_path(path, cli):
    assert patlang.apply_map("deutsch", path) == "UDUD"
    run = cli("count", "^UUDD$", "--on", "dyck", stdin=f"{path}\n".encode() * 5_000)
    assert run == (0, "1\n" * 5_000, "")


def test_the_integers_of_other_libraries():
    limits = patlang.Limits(states=numpy.int64(99))
    assert patlang.distribution("UD", "dyck", sympy.Integer(2), limits=limits) == {1: 1, 2: 1}


def test_an_inverse_holds_to_the_k_given():
    with pytest.raises(patlang.PatlangError, match="k = 2, not 7"):
        patlang.apply_map("f", "UDF", 7, inverse=True)


def test_other_objects():
    assert patlang.apply_map("reverse", "/\\_") == "FUD"
    assert patlang.apply_map("deutsch", "ε") == ""
    assert patlang.apply_map("deutsch", [1, 1, 0, 0]) == "UDUD"
    descents = patlang.compile("21")
    assert list(map(descents, ["3153", "3 1 5 3", "[10, 2, 11]", "ε"])) == [2, 2, 1, 0]


@pytest.mark.parametrize("before", [1, 50_000])
@pytest.mark.parametrize(
    ("line", "on", "cause"),
    [
        ("UDDU", "dyck", "step 3 goes below the axis"),
        ("UFFD", "dyck", "'F' is not a step"),
        ("UFFD", "dispersed", "not in dispersed"),
        ("UUDD,UDUD", "dyck", "several paths"),
        ("[1, -1]", "dyck", "1s and 0s"),
        ("1100", "motzkin", "only where there are two steps"),
        pytest.param("U" * 300_000, "dyck", "ends at height 300000", id="long"),
    ],
)
def test_a_bad_line_is_named(line, on, cause, before, cli):
    text = "UUDD\n" * before + f"{line}\nUD\n"
    run = cli("count", "UD", "--on", on, "--json", stdin=text.encode())
    assert (run.status, run.out) == (2, "")
    assert f"line {before + 1}:" in run.err and cause in run.err


def test_a_bad_line_is_named_among_pictures(cli):
    assert "line 3:" in cli("count", "UD", "--show", stdin=b"UD\n\nUXD\n").err


@pytest.mark.parametrize("end", ["\n", ""], ids=["many lines", "one line"])
def test_memory_does_not_grow_with_the_file(end, tmp_path):
    def peak(copies):
        (tmp_path / "paths.txt").write_text(("UUDUDDUD" * 5 + end) * copies)
        tracemalloc.start()
        assert sum(patlang.compile("UD", "dyck").on_file(tmp_path / "paths.txt")) == 15 * copies
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(20_000) * 1.5 > peak(200_000)
