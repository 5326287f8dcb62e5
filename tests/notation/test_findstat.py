"""FindStat's lists of values in each form that a download or a copy gives, and words in braces."""

import pytest

import patlang
from patlang.objects.reading.findstat import without_findstat_headings

RULE = "-" * 77
PATHS = ["[1,0]", "[1,0,1,0]", "[1,1,0,0]", "[1,0,1,0,1,0]"]
WORDS = ["[1]", "[2,1,3]", "[1,2]", "[3,2,1]"]
LAYOUTS = [
    "{} => 1\n",
    "{}             => -12\r\n",
    "{}\n=> 1\n",
    "{} =>\n1\n",
    "{}\n=>\n1\n",
    "{} => 1 ",
    "{}=>10",
    "{} => 1, ",
    "{} => 1;",
    "{}\n=> 1 ",
    "{} => [1,0]\n",
    "{} => [[1,2],[3]] ",
    "{} => [1,0] => ? = 1\n",
]
DOWNLOAD = f"""{"*" * 77}
*       www.FindStat.org       *
{"*" * 77}

{RULE}
Statistic identifier: St000000

{RULE}
Collection: Some objects

{RULE}
Description: A statistic, with the example
[9,9] => 1

{RULE}
Code:
def statistic(x):  # counts
    return 1

{RULE}
Statistic values:

{{}}

{RULE}
Created: Jan 01, 2020
"""
FRAMES = [
    "{}",
    DOWNLOAD,
    "Identifier\nSt000000: Some objects\nValues\n{}\nDescription\nThe number of 12.\n[1] A book",
    "St000000: A statistic\n{}",
    "Values: {}",
]


@pytest.mark.parametrize("frame", FRAMES, ids=range(len(FRAMES)))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_object_is_counted_once(layout, frame, tmp_path):
    file = tmp_path / "values.txt"
    for objects, pattern, on, counts in [
        (PATHS, "UD", "dyck", [1, 2, 1, 3]),
        (WORDS, "21", "permutations", [0, 1, 0, 2]),
    ]:
        file.write_bytes(frame.format("".join(map(layout.format, objects))).encode())
        assert list(patlang.compile(pattern, on).on_file(file)) == counts


@pytest.mark.parametrize("layout", ["{} => 1\n", "{}\n=> 1\n", "{} =>\n1\n", "{} => 1 "])
@pytest.mark.parametrize(
    ("objects", "pattern", "on", "counts"),
    [(PATHS, "UD", "dyck", "1\n2\n1\n3\n"), (WORDS, "21", "permutations", "0\n1\n0\n2\n")],
)
def test_a_long_download(layout, objects, pattern, on, counts, cli):
    text = DOWNLOAD.format("".join(map(layout.format, objects)) * 400)
    assert cli("count", pattern, "--on", on, stdin=text.encode()) == (0, counts * 400, "")


def test_a_piece_may_end_anywhere():
    text = "[1,0] =>\n1\n[1,1,0,0] =>\n12\n"
    for at in range(len(text)):
        kept = "".join(without_findstat_headings(iter([text[:at], text[at:]])))
        assert kept.split() == ["[1,0]", "=>", "[1,1,0,0]", "=>"]


def test_binary_words_and_the_empty_object(cli):
    run = cli("count", "UD", "--on", "grand_dyck", stdin=b"[] => 0 10 => 1 0101 => 1 1010 => 2")
    assert run == (0, "0\n1\n1\n2\n", "")


def test_a_download_is_drawn(cli):
    text = DOWNLOAD.format("[1,0] => 1 [1,1,0,0]\n=> 1").encode()
    assert cli("count", "UD", "--on", "dyck", "--show", stdin=text).out.count("UD (1)") == 2


def test_a_bad_line_of_a_download_is_named(cli):
    text = DOWNLOAD.format("[1,0] => 1\noops\n[1,0] => 1")
    run = cli("count", "UD", "--on", "dyck", stdin=text.encode())
    assert run.status == 2 and f"line {text.splitlines().index('oops') + 1}" in run.err


@pytest.mark.parametrize("text", ["=> 1", "[1,0] => 1 [1,1,0,0] => 1"])
def test_an_argument_is_one_object(text):
    with pytest.raises(patlang.PatlangError, match="one is needed"):
        patlang.compile("UD", "dyck")(text)


@pytest.mark.parametrize("word", ["{3,1,2,4}", "{3, 1, 2, 4}", "{3 1 2 4}", r"$\{3,1,2,4\}$"])
@pytest.mark.parametrize("on", [[], ["--on", "permutations"]])
def test_a_word_in_braces(word, on, cli):
    assert cli("count", "12", word, *on) == cli("count", "ascents", word, *on) == (0, "2\n", "")


def test_other_things_in_braces(cli):
    lines = b"{3,1,2,4}\n{}\n{1}\n" * 500
    assert cli("count", "12", "--on", "permutations", stdin=lines).out == "2\n0\n0\n" * 500
    assert cli("count", "UD", "{1,0,1,0}", "--on", "dyck").out == "2\n"
    assert "two ways" in cli("count", "12", "{3124}").err
    assert cli("count", "12", "{{1,2},{3}}").status == 2
