"""No output destroys a file, and no result is lost to a file or a stream that fails."""

import errno
import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import patlang
from patlang.cli import main
from patlang.cli import patlang as group
from patlang.support.saving import PICTURE, OutputFile

# Each command with the flag that writes, a name for its file, and a part of its result.
WRITERS = {
    "check": (["check", "UU = DD on dyck", "--certificate"], "out.json", "proved"),
    "verify": (["verify", "mine.pat", "--certificate"], "out.json", "proved"),
    "table": (["table", "--on", "dyck", "--up-to", "5", "--plot"], "out.svg", "42"),
    "draw": (["draw", "UUDD", "--format", "text", "-o"], "out.txt", "UUDD"),
}
writers = pytest.mark.parametrize(("command", "name", "result"), WRITERS.values(), ids=WRITERS)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.pat").write_text("UU = DD on dyck\n")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def shell(line):
    """Runs a line in which `patlang` is the command, in a process of its own."""
    script = f'patlang() {{ "$0" -m patlang "$@"; }}; {line}'
    environment = os.environ | {"PYTHONPATH": str(Path(patlang.__file__).parent.parent)}
    arguments = ["sh", "-c", script, sys.executable]
    return subprocess.run(arguments, capture_output=True, text=True, env=environment)


def test_a_forgotten_name_does_not_cost_the_file_of_claims(cli):
    before = contents()
    run = cli("verify", "--certificate", "mine.pat")
    assert run.status == 2 and "is not a certificate" in run.err
    assert contents() == before


@writers
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_no_input_is_replaced_under_another_name(cli, command, name, result, link):
    # It is empty, so its content does not save it.
    Path("names").touch()
    link("names", name)
    run = cli(*command, name, "--with", "names")
    assert run.status == 2 and "it is the input names" in run.err


def test_inputs_from_python_are_known_even_if_they_come_one_by_one():
    Path("names").touch()
    with pytest.raises(patlang.PatlangError, match="it is an input"):
        patlang.check("U = D on dyck", certificate="names", definitions=iter([Path("names")]))
    Path("more").write_text("import patlang\n@patlang.statistic\ndef one(path): return 1")
    with pytest.raises(patlang.PatlangError, match="it is an input"):
        patlang.verify("mine.pat", certificate="more", definitions=patlang.load_plugin("more"))


@writers
@pytest.mark.parametrize(
    "content",
    [
        '{"version": 1, "name": "mine"}',
        "%PDF-1.5\n/Creator (TeX)",
        "\\documentclass{article}\n\\begin{tikzpicture}\\end{tikzpicture}\n",
        "UUDD\nUDUD\n",
        "1 2 3\n3 2 1\n",
        "####\n# Notes\nto do\n",
    ],
)
def test_no_file_of_another_kind_is_replaced(cli, command, name, result, content):
    name = name.replace(".svg", ".pdf")
    Path(name).write_text(content)
    run = cli(*command, name)
    assert (run.status, run.out) == (2, "") and "it exists, and is not a" in run.err
    assert Path(name).read_text() == content


@writers
def test_its_own_kind_is_replaced_through_a_link_and_keeps_its_mode(cli, command, name, result):
    os.symlink("real", name)
    assert cli(*command, name).status == 0
    before = contents()
    with open("real", "r+b") as stream:
        stream.write(before["real"] + (b"" if name == "out.txt" else b"\n"))
    os.chmod("real", 0o640)
    assert cli(*command, name).status == 0
    assert contents() == before and os.path.islink(name)
    assert stat.S_IMODE(os.stat("real").st_mode) == 0o640
    os.chmod("real", 0o444)
    assert "read-only" in cli(*command, name).err


@pytest.mark.parametrize("name", ["a.png", "a.pdf", "a.svg"])
def test_a_plot_replaces_a_plot(cli, name):
    assert [cli(*WRITERS["table"][0], name).status for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    "picture",
    [
        lambda: patlang.draw(""),
        lambda: patlang.draw("3153", map="f", k=5),
        lambda: patlang.draw("UUUD_3", on="air_pockets", mark=["U"]),
        lambda: patlang.draw("0120", on="catalan_words", mark=["12"]),
        lambda: patlang.draw("FF"),
        lambda: patlang.draw("DDUU", mark=["U", "DU"]),
        lambda: patlang.draw("3153", mark=["21"]),
        lambda: patlang.draw("3153", mark=["21", "UU"], map="f", k=5),
        lambda: patlang.draw("UD" * 30, mark=["UDU"], map="deutsch"),
    ],
)
def test_every_picture_is_known_as_one(picture):
    drawn = picture()
    for text in (str(drawn), drawn.to_tikz(), drawn.to_svg(), str(drawn)):
        OutputFile("picture", PICTURE).save(text)
        assert Path("picture").read_text("utf-8").rstrip("\n") == text.rstrip("\n")


@writers
@pytest.mark.parametrize("place", ["nowhere/{}", "mine.pat/{}", "{}/", "nowhere/../{}", ".", ""])
def test_the_target_is_tested_before_the_work(cli, monkeypatch, command, name, result, place):
    for work in ("api.checking.judge", "table", "draw"):
        monkeypatch.setattr(f"patlang.{work}", None)
    run = cli(*command, place.format(name))
    assert run.status == 2 and run.err.startswith("error: cannot write")
    assert os.listdir() == ["mine.pat"]


def test_the_format_of_a_plot_is_tested_before_the_work(cli, monkeypatch):
    monkeypatch.setattr("patlang.table", None)
    assert "use png, svg or pdf" in cli(*WRITERS["table"][0], "a.gif").err


@writers
def test_a_full_disk_costs_no_result_and_no_old_file(cli, monkeypatch, command, name, result):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    cli(*command, name)
    before = contents()
    monkeypatch.setattr(os, "fsync", full)
    run = cli(*command, name)
    assert run.status == 2 and "No space left" in run.err
    assert result in run.out and "has 1 proof" not in run.out
    assert contents() == before


def test_a_file_that_appears_during_the_work_is_kept_and_so_is_the_verdict():
    def progress(*_):
        Path("out.json").write_text("notes")

    with pytest.raises(patlang.PatlangError, match="not a certificate") as caught:
        patlang.verify("mine.pat", certificate="out.json", exhaustive=True, progress=progress)
    assert caught.value.result.holds and Path("out.json").read_text() == "notes"


@on_linux
def test_a_named_pipe_is_written_to(cli):
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert cli(*WRITERS["check"][0], "pipe").status == 0
    with open(reader) as stream:
        assert json.load(stream)["proofs"] and Path("pipe").is_fifo()


@on_linux
def test_standard_output_as_a_target():
    draw = "patlang draw UD --format text -o"
    assert shell(f"{draw} /dev/stdout").stdout == "/\\\nUD\n"
    assert shell(f"echo old >log; {draw} /dev/stdout >>log; cat log").stdout == "old\n/\\\nUD\n"
    assert "standard output goes there too" in shell(f"{draw} both >both").stderr


COMMANDS = [
    ["--help"],
    ["--version"],
    *([name, "--help"] for name in group.commands),
    ["count", "UD", "UUDD"],
    ["count", "UD", "UUDD", "--json"],
    ["count", "UD", "UUDD", "--show"],
    ["explain", "UD", "--dot"],
    ["map", "deutsch", "UUDD"],
    ["check", "UU = DU on dyck"],
    ["verify", "mine.pat"],
    ["table", "--on", "dyck", "-n", "3"],
    ["gf", "--on", "dyck"],
    ["discover", "UU", "--on", "dyck", "--using", "DD"],
    ["relations", "--on", "dyck", "--length", "1"],
    ["draw", "UD", "--format", "svg"],
    ["sample", "--on", "dyck", "-n", "3"],
]


@on_linux
@pytest.mark.parametrize("arguments", COMMANDS, ids=" ".join)
@pytest.mark.parametrize("cause", ["No space left on device", "standard output is closed"])
def test_an_output_that_fails_gives_one_line(arguments, cause, capsys, monkeypatch):
    digits = sys.get_int_max_str_digits()
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None if "closed" in cause else full)
        status = main(arguments)
        sys.stdout.close()
    sys.set_int_max_str_digits(digits)
    assert (status, capsys.readouterr().err) == (2, f"error: cannot write the result: {cause}\n")


@on_linux
@pytest.mark.parametrize(
    ("line", "status", "out", "lines"),
    [
        ("count UD UUDD >/dev/full", 2, "", 1),
        ("count UD UUDD >&-", 2, "", 1),
        ("count UD <&-", 2, "", 1),
        ("count UD UUDD <&- 2>&-", 0, "1\n", 0),
        ("count UD --on 2>/dev/full", 2, "", 0),
        ("map f UDF --inverse >/dev/null 2>/dev/full", 0, "", 0),
    ],
)
def test_streams_as_a_shell_leaves_them(line, status, out, lines):
    done = shell(f"patlang {line}")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, out, lines)


@on_linux
def test_the_checker_has_help_and_reports_a_failed_write():
    kept = Path(__file__).parent.parent / "recheck" / "version_1.json"
    checker = '"$0" -m patlang.recheck'
    assert shell(f"{checker} --help && {checker} -h").stdout.count("Exit status") == 2
    for redirection in (">/dev/full", ">&-"):
        done = shell(f"{checker} '{kept}' {redirection}")
        assert done.returncode == 2 and done.stderr.startswith("cannot write the result")


@pytest.mark.parametrize(
    "content",
    [
        b"my notes\n",
        b"3 lemmas are left to prove\n",
        b"2024-01-05,17\n",
        b"1 2 5 14 42\n",
        b"#\n# Notes\n",
        b" \nNotes\n",
        b'<svg xmlns="http://www.w3.org/2000/svg"><circle r="1"/></svg>\n',
        b"\x89PNG\r\n\x1a\n a photograph",
        b"\\begin{tikzpicture}\n\\draw (0,0) -- (1,1);\n\\end{tikzpicture}\n",
    ],
)
def test_a_file_is_known_by_its_content_and_not_by_its_name(cli, content):
    plot, draw = WRITERS["table"][0], ["draw", "3153", "-o"]
    for command, name in [(plot, "a.svg"), (plot, "a.png"), (draw, "b.svg"), (draw, "b.txt")]:
        Path(name).write_bytes(content)
        assert cli(*command, name).status == 2
        assert Path(name).read_bytes() == content


def test_the_picture_of_a_bare_word_can_be_drawn_again(cli):
    assert [cli("draw", "3153", "-o", "a.txt").status for _ in range(2)] == [0, 0]
