"""The parsers' tables on disk are used only when they are whole, current and the user's own."""

import os

import lark
import pytest

from patlang.notation.parsing import parse_tables


@pytest.fixture
def parse(tmp_path, monkeypatch):
    """Parses with a small grammar, and says whether the tables had to be built."""
    (tmp_path / "mine.lark").write_text('start: "a"+ [B]\nB: "b"')
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))

    def run(text="aab"):
        parser = parse_tables.cached_parser(tmp_path / "mine.lark", ["start"])
        assert parser.parse(text) == lark.Lark.open(str(tmp_path / "mine.lark")).parse(text)
        return parser.source_path != "<deserialized>"

    return run


def test_tables_are_built_once_and_again_for_a_changed_grammar(parse, tmp_path):
    assert [parse(), parse(), parse("a")] == [True, False, False]
    (tmp_path / "mine.lark").write_text('start: "c"')
    assert [parse("c"), parse("c")] == [True, False]


@pytest.mark.parametrize("damage", [lambda x: x[:-9], lambda x: b"", lambda x: x[:-9] + x[-8:]])
def test_damaged_tables_are_replaced(parse, tmp_path, damage):
    parse()
    (file,) = (tmp_path / "patlang").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [parse(), parse()] == [True, False]
    assert os.listdir(tmp_path / "patlang") == [file.name]


def test_tables_that_others_can_write_are_not_used(parse, tmp_path):
    parse()
    (file,) = (tmp_path / "patlang").iterdir()
    file.chmod(0o666)
    assert [parse(), parse()] == [True, False]
    (tmp_path / "patlang").chmod(0o777)
    assert [parse(), parse()] == [True, True]


@pytest.mark.parametrize("cache", ["mine.lark/cannot be made", "relative"])
def test_no_tables_are_kept_outside_the_users_cache(parse, tmp_path, monkeypatch, cache):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", cache if cache == "relative" else str(tmp_path / cache))
    assert [parse(), parse()] == [True, True]
    assert os.listdir() == ["mine.lark"]


def test_a_lark_whose_internals_differ_still_parses(parse, monkeypatch):
    monkeypatch.setattr(lark.Lark, "memo_serialize", None)
    assert [parse(), parse()] == [True, True]
