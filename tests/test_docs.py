"""The examples in the README and in docs/ are run, in order, in a folder that has examples/.

- ```console: each `$ patlang ...` or `$ python ...` must print the lines below it, warnings first.
  After `> FILE`, its output is saved instead.
- ```pycon: a doctest. The blocks of a page share their variables.
- ```pat NAME, ```python NAME, ```text NAME: the block is saved as that file.
- ```pat without a name: its definitions must load, and its claims must hold.

In expected output, `...` stands for anything.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import patlang

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def page_name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_examples(page, tmp_path, monkeypatch, cli):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    variables = {"patlang": patlang}
    for kind, name, body in re.findall(
        r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```$", page.read_text("utf-8")
    ):
        if name:
            Path(name).write_text(body, "utf-8")
        elif kind == "console":
            _run_session(body, cli)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, variables, page.name, str(page), 0)
            report = []
            doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False)
            assert not report, "".join(report)
            variables = test.globs
        elif kind == "pat":
            report = patlang.verify(patlang.define(f"{body}\nn = n"))
            assert report.holds, report


def _run_session(body, cli):
    for command, expected in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", body):
        program, *arguments = shlex.split(command, comments=True)
        if program == "patlang" and arguments[-2:-1] == [">"]:
            status, saved, err = cli(*arguments[:-2])
            assert status == 0, command
            Path(arguments[-1]).write_text(saved, "utf-8")
            out = ""
        elif program == "patlang":
            _, out, err = cli(*arguments)
        else:
            assert program == "python"
            done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
            out, err = done.stdout, done.stderr
        # Doctest would take a first line of dots for a prompt, so both texts get a lead.
        same = doctest.OutputChecker().check_output(f"$\n{expected}", f"$\n{err}{out}", FLAGS)
        assert same, f"$ {command}\n{err}{out}"


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
