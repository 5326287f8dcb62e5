"""Results to standard output, and progress to standard error."""

from __future__ import annotations

import codecs
import io
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from patlang.methods.enumeration.options import Progress

# Work that ends within this many seconds shows no progress bar.
_PATIENCE = 0.7
_bars: list[ExitStack] = []

# For a stream that lacks a character, as a pipe on Windows may.
RESPELL = "patlang-respell"
_ASCII = {"ε": "empty", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "→": "->", "⟨": "<", "⟩": ">"}


def _respelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_ASCII.get(c) or ascii(c)[1:-1] for c in lacking), error.end


codecs.register_error(RESPELL, _respelt)


class _Messages(io.FileIO):
    """Standard error, where a message that cannot be written is dropped: it costs no result."""

    def write(self, data: Any) -> int:
        with suppress(OSError):
            return super().write(data)
        return len(data)


def prepare() -> None:
    """Make the standard streams safe to use, though they be missing, full or short of characters.

    A missing input or output is opened the wrong way round, so that using it is an `OSError`.
    They are opened in order, so each takes its own descriptor, which no other file can then get.
    """
    if sys.stdin is None:
        sys.stdin = os.fdopen(os.open(os.devnull, os.O_WRONLY), "r")
    if sys.stdout is None:
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    elif (given := sys.__stderr__) is not None and given is sys.stderr and not given.isatty():
        messages = io.BufferedWriter(_Messages(given.fileno(), "w", closefd=False))
        sys.stderr = io.TextIOWrapper(messages, given.encoding, line_buffering=True)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors=RESPELL)


def drop_unwritable_output() -> None:
    """After a failed write. Python would try it again at exit, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())


def say_in_utf8(text: str) -> None:
    """SVG and DOT are read as UTF-8, whatever the system's encoding."""
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(encoding="utf-8", errors=RESPELL)
    say(text)


def say(text: object, end: str = "\n") -> None:
    """A result on the terminal ends the progress bar, which would be drawn over it."""
    if _bars and sys.stdout.isatty():
        _bars.pop().close()
    sys.stdout.write(str(text).removesuffix("\n") + end)


def say_json(value: object) -> None:
    import json

    say(json.dumps(value))


def width() -> int | None:
    """That of the terminal. In a pipe nothing is wrapped."""
    import shutil

    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def colourful() -> bool:
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.getenv("TERM") != "dumb"


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    shown: list[Any] = []
    with ExitStack() as stack:
        _bars.append(stack)
        stack.callback(_bars.clear)

        def report(what: str, done: int, total: int | None) -> None:
            if _bars and not shown and time.monotonic() - started > _PATIENCE:
                from rich import progress
                from rich.console import Console

                columns = progress.TextColumn("{task.description}", markup=False)
                rest = (
                    progress.BarColumn(),
                    progress.MofNCompleteColumn(),
                    progress.TimeElapsedColumn(),
                )
                # Left to itself, Rich would send standard output to the bar's stream.
                bar = progress.Progress(
                    columns,
                    *rest,
                    console=Console(stderr=True),
                    transient=True,
                    redirect_stdout=False,
                )
                shown.extend([stack.enter_context(bar), bar.add_task(what)])
            if shown:
                shown[0].update(shown[1], description=what, completed=done, total=total)

        yield report
