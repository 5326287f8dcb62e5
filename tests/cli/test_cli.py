"""The command line's promises: JSON, exit status, streams and habits."""

import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

import patlang
from patlang.cli import patlang as group

COMMAND = [sys.executable, "-m", "patlang"]


def test_version(cli):
    assert cli("--version") == (0, f"patlang {patlang.__version__}\n", "")


@pytest.mark.parametrize("name", group.commands)
def test_every_command_has_help_with_an_example_and_the_common_options(cli, name):
    status, out, _ = cli(name, "--help")
    assert status == 0
    assert all(text in out for text in (f"  patlang {name} ", "--json", "--with", "--plugin"))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["count", "UD", "UDUD", "FF"], {"counts": [2, 0]}),
        (["map", "deutsch", "UDUD"], {"image": "UUDD"}),
        (["map", "f", "UDF", "--inverse"], {"image": [2], "k": 2}),
        (["sample", "--on", "dyck", "-n", "1"], {"objects": ["UD"]}),
        (["draw", "UD"], {"format": "text", "picture": "/\\\nUD"}),
        (["explain", "udu"], {"statistic": "UDU"}),
        (["gf", "--on", "dyck"], {"equation": "x*G**2 - G + 1", "status": "proved"}),
    ],
)
def test_json(cli, arguments, expected):
    status, out, err = cli(*arguments, "--json")
    assert (status, err) == (0, "")
    assert expected.items() <= json.loads(out).items()


def test_the_json_of_a_refutation(cli):
    status, out, _ = cli("check", '"mine": f(21) = U', "--json")
    (claim,) = json.loads(out)["claims"]
    head = {"label": "mine", "claim": "f(21) = U", "verdict": "refuted", "holds": False}
    counterexample = {"object": [], "image": "UD", "k": 2, "values": [0, 1]}
    assert status == 1
    assert head.items() <= claim.items()
    assert counterexample.items() <= claim["counterexample"].items()


@pytest.mark.parametrize(
    ("claim", "status", "verdict"),
    [
        ("UU = DD", 0, "proved"),
        ("f(2121) = f(2121)", 0, "proved"),
        ("3-2-1 = 0 on faro_words", 0, "checked"),
        ("UU = D", 1, "refuted"),
        ("refute UU = D", 0, "refuted"),
        ("refute UU = DD", 1, "proved"),
        ("refute 3-2-1 = 0 on faro_words", 1, "checked"),
        ("UU = D on dyck for n < 0", 1, "undecided"),
        ("refute UU = D on dyck for n < 0", 1, "undecided"),
    ],
)
def test_exit_status(cli, claim, status, verdict):
    run = cli("check", claim, "--json")
    (judged,) = json.loads(run.out)["claims"]
    assert (run.status, judged["verdict"], judged["holds"]) == (status, verdict, status == 0)


def test_a_claim_without_a_family_is_said_to_be_about_dispersed(cli):
    assert cli("check", "UU = DD").out.startswith("UU = DD on dispersed\n")


@pytest.mark.parametrize(
    "arguments",
    [
        ["count"],
        ["cuont", "UD"],
        ["count", "UD", "UD", "--limit", "state=3"],
        ["count", "UD", "UD", "--limit", "states=0"],
        ["count", "UD", "--file", "no-such-file"],
        ["verify", "no-such-file.pat"],
        ["verify", "UU = DD"],
        ["verify", "--only", "9.9"],
        ["check", "UU = DD", "--up-to", "-1"],
        ["check", "UU = DD", "--json", "--latex"],
        ["check", "UU = DD on dyck", "--on", "motzkin"],
        ["check", "UU = DD\nU = D"],
        ["map", "nothing", "UD"],
        ["draw", "UD", "-o", "picture.bmp"],
        ["draw", "UD", "-o", "no-such-folder/picture.svg"],
    ],
)
def test_bad_input_goes_to_standard_error_with_status_2(cli, arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli(*arguments)
    assert (status, out, os.listdir()) == (2, "", [])
    assert "rror: " in err


def test_a_failing_claim_in_a_file_is_shown_in_full(cli, tmp_path):
    (tmp_path / "mine.pat").write_text('"good": UU = DD\n"bad": deutsch(UU) = UU\n')
    status, out, _ = cli("verify", tmp_path / "mine.pat")
    assert status == 1
    assert all(part in out for part in ("REFUTED", "--deutsch-->", "1 does not hold"))


def test_a_picture_replaces_its_file_whole(cli, tmp_path):
    target = tmp_path / "path.svg"
    old = patlang.draw("UUDD").to_svg()
    target.write_text(old)
    assert cli("draw", "UX", "-o", target).status == 2
    assert target.read_text() == old
    assert cli("draw", "UD", "-o", target) == (0, "", "")
    assert target.read_text() == patlang.draw("UD").to_svg() + "\n"
    assert os.listdir(tmp_path) == ["path.svg"]


def test_a_pipe_gets_no_colour_and_whole_lines():
    done = subprocess.run(
        [*COMMAND, "verify", "--only", "2.12 (123)"],
        capture_output=True,
        text=True,
        env=os.environ | {"COLUMNS": "30"},
    )
    assert "\x1b" not in done.stdout + done.stderr
    assert "DD(UD)*F(UD)*UU + DD(UD)*F(UD)+F + F(UD)+F(UD)*UU + F(UD)+F(UD)+F\n" in done.stdout


@pytest.mark.parametrize(("no_colour", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_no_color_is_set(cli, monkeypatch, no_colour, coloured):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_colour)
    assert ("\x1b[" in cli("check", "UU = DD").out) == coloured


@pytest.mark.parametrize("arguments", [["count", "UD", "UD"], ["--help"]])
def test_a_closed_pipe_is_met_in_silence(arguments):
    read, write = os.pipe()
    os.close(read)
    done = subprocess.run([*COMMAND, *arguments], stdout=write, stderr=subprocess.PIPE)
    os.close(write)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_terminal_without_unicode_gets_no_traceback():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "check", "1 = 0"], capture_output=True, env=environment)
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_small_count_loads_no_heavy_library():
    script = "import sys, patlang.cli; patlang.cli.main(['count', 'UD', 'UD']); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.startswith("1\n")
    assert not {"numpy", "flint", "sympy", "rich"} & set(done.stdout.split())
    assert not any(name in done.stdout for name in (".algebra", ".output", ".tracked", ".prelude"))


def on_a_terminal(arguments, stream, columns=80):
    """What the terminal on one stream shows, and what the other stream is sent."""
    import pty

    screen, terminal = pty.openpty()
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: terminal}
    environment = os.environ | {"COLUMNS": str(columns), "NO_COLOR": "1", "TERM": "xterm"}
    with subprocess.Popen(arguments, env=environment, **streams) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while data := os.read(screen, 4096):
                shown += data
        os.close(screen)
        return shown.decode(), (process.stdout or process.stderr).read().decode()


def test_a_progress_bar_leaves_standard_output_alone():
    script = """
from patlang.cli import streams
streams._SECONDS_BEFORE_BAR = -1
with streams.progress_bar() as progress:
    progress("working", 1, 2)
    streams.say("the result")
"""
    shown, piped = on_a_terminal([sys.executable, "-c", script], "stderr")
    assert "working" in shown
    assert piped == "the result\n"


def test_a_pipe_without_epsilon_gets_a_spelling_that_can_be_read_back():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    arguments = [*COMMAND, "map", "deutsch", "empty"]
    assert subprocess.check_output(arguments, env=environment).split() == [b"empty"]
    arguments = [*COMMAND, "check", "f(21) = UU", "--proof"]
    assert b"\\u" not in subprocess.check_output(arguments, env=environment)
    arguments = [*COMMAND, "draw", "empty", "--format", "svg"]
    assert "ε" in subprocess.check_output(arguments, env=environment).decode("utf-8")


@pytest.mark.parametrize("columns", [50, 80])
def test_a_narrow_terminal_gets_whole_words_by_section(columns):
    only = ["--only", "2.12", "--only", "3.1", "--only", "1.3"]
    shown, _ = on_a_terminal([*COMMAND, "verify", *only], "stdout", columns)
    lines = shown.splitlines()
    assert max(map(len, lines)) <= columns
    assert [line for line in lines if line.startswith("Theorem")] == ["Theorem 2.12", "Theorem 3.1"]
    assert "(123): f(123) = DD(UD)*F(UD)*UU + DD(UD)*F(UD)+F + F(UD)+F(UD)*UU + F" in " ".join(
        shown.split()
    )
