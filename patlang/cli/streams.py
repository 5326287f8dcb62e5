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

from patlang.support.meter import Progress

# Work that ends within this many seconds shows no progress bar.
_PATIENCE = 0.7
# The least time between two drawings of it; and the largest total that is shown as a number.
_REDRAWN, _COUNTED = 0.1, 100_000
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


def complain(text: str) -> None:
    """A message on standard error. On a terminal its sentences are broken between words."""
    import shutil

    from patlang.output.wrap import prose

    columns = shutil.get_terminal_size().columns if sys.stderr.isatty() else None
    print(prose(text, columns), file=sys.stderr)


def fitted(text: object) -> str:
    """Sentences for standard output. On a terminal they are broken between words."""
    from patlang.output.wrap import prose

    return prose(str(text), width())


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
    """A function to give as `progress`, which draws a bar with the time left on a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    due = time.monotonic() + _PATIENCE
    shown: list[Any] = []
    with ExitStack() as stack:
        _bars.append(stack)
        stack.callback(_bars.clear)

        def report(
            what: str, done: int, total: int | None, seconds_left: float | None = None
        ) -> None:
            nonlocal due
            if not _bars or time.monotonic() < due:
                return
            if not shown:
                bar = stack.enter_context(_bar())
                shown.extend([bar, bar.add_task(what, amount="", left="", visible=False)])
            bar, task = shown
            # Rich would take a total of None for one that has not changed.
            bar.tasks[0].total = total and 1
            bar.update(
                task,
                description=what,
                completed=min(done, total) / total if total else 0,
                amount=_amount(done, total),
                left=_time_left(seconds_left),
                visible=True,
                refresh=True,
            )
            due = time.monotonic() + _REDRAWN

        yield report


def _bar() -> Any:
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[amount]}"),
        progress.TextColumn("{task.fields[left]}"),
        console=Console(stderr=True),
        transient=True,
        # A thread to redraw it would keep `verify` from forking.
        auto_refresh=False,
        # Left to itself, Rich would send standard output to the bar's stream.
        redirect_stdout=False,
    )


def _amount(done: int, total: int | None) -> str:
    if not total:
        return f"{done:,}" if done else ""
    return f"{done:,}/{total:,}" if total <= _COUNTED else f"{100 * done // total}%"


def _time_left(seconds: float | None) -> str:
    if seconds is None:
        return ""
    for unit, length in (("days", 86_400), ("hours", 3_600), ("min", 60)):
        if seconds >= 2 * length:
            return f"about {seconds / length:,.0f} {unit} left"
    return f"about {max(1.0, seconds):.0f} s left"
