"""Writing results to standard output, and messages and progress to standard error."""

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
_SECONDS_BEFORE_BAR = 0.7
_SECONDS_BETWEEN_DRAWINGS = 0.1
# The bar shows a larger total as a percentage.
_LARGEST_TOTAL_SHOWN = 100_000
_SECONDS_PER_UNIT = {"days": 86_400, "hours": 3_600, "min": 60}

# While a progress bar may be drawn, this holds the one stack that closes it.
_open_bars: list[ExitStack] = []

# The name of an error handler for a stream that lacks a character, as a pipe on Windows may.
_RESPELL = "patlang-respell"
_ASCII = {"ε": "empty", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "→": "->", "⟨": "<", "⟩": ">"}


def _respell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    """What to write for characters that cannot be encoded, and the place to go on from."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    # A character without a spelling of its own gets Python's escape, less the quotes.
    spellings = (_ASCII.get(character, ascii(character)[1:-1]) for character in lacking)
    return "".join(spellings), error.end


codecs.register_error(_RESPELL, _respell_in_ascii)


class _LossyStandardError(io.FileIO):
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
    # A program that calls `main` may have put a stream of its own in place of this one.
    original = sys.__stderr__
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    elif original is not None and original is sys.stderr and not original.isatty():
        lossy_file = _LossyStandardError(original.fileno(), "w", closefd=False)
        buffer = io.BufferedWriter(lossy_file)
        sys.stderr = io.TextIOWrapper(buffer, original.encoding, line_buffering=True)
    for stream in (sys.stdout, sys.stderr):
        _reconfigure(stream, errors=_RESPELL)


def _reconfigure(stream: object, **settings: str) -> None:
    """Change the settings of a text stream, if it is of a kind that allows that."""
    reconfigure = getattr(stream, "reconfigure", None)
    if reconfigure is not None:
        reconfigure(**settings)


def drop_unwritable_output() -> None:
    """Discard what a failed write left over. Python would try it again at exit, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())


def say_in_utf8(text: str) -> None:
    """Print SVG or DOT, which are read as UTF-8 whatever the system's encoding."""
    _reconfigure(sys.stdout, encoding="utf-8", errors=_RESPELL)
    say(text)


def say(text: object, end: str = "\n") -> None:
    """Print a result. On a terminal this ends the progress bar, which would be drawn over it."""
    if _open_bars and sys.stdout.isatty():
        _open_bars.pop().close()
    sys.stdout.write(str(text).removesuffix("\n") + end)


def complain(text: str) -> None:
    """Print a message on standard error. On a terminal its lines are broken between words."""
    import shutil

    from patlang.output.wrap import wrap_sentences

    columns = shutil.get_terminal_size().columns if sys.stderr.isatty() else None
    print(wrap_sentences(text, columns), file=sys.stderr)


def wrap_to_terminal(text: object) -> str:
    """The text, with its lines broken between words if standard output is a terminal."""
    from patlang.output.wrap import wrap_sentences

    return wrap_sentences(str(text), terminal_width())


def say_latex(latex: str, as_document: bool) -> None:
    """Print LaTeX for a paper, or a whole document that has it."""
    from patlang.output.document import latex_document

    say(latex_document(latex) if as_document else latex)


def say_json(content: object) -> None:
    """Print a result as one line of JSON."""
    import json

    say(json.dumps(content))


def terminal_width() -> int | None:
    """The number of columns of standard output. A pipe has None, and nothing is wrapped."""
    import shutil

    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def wants_colour() -> bool:
    """Whether standard output is a terminal that can show colours, and the user allows them."""
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.getenv("TERM") != "dumb"


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A function to give as `progress`, which draws a bar. It is None without a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    with ExitStack() as stack:
        _open_bars.append(stack)
        stack.callback(_open_bars.clear)
        yield _ProgressBar(stack).report


class _ProgressBar:
    """A bar with the time left, which appears once the work is slow. `stack` closes it."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._next_drawing = time.monotonic() + _SECONDS_BEFORE_BAR
        # Rich's display, which has one task. Rich is not imported until it is first drawn.
        self._display: Any = None

    def report(
        self, what: str, done: int, total: int | None, seconds_left: float | None = None
    ) -> None:
        """Draw the bar, if it is still open and a drawing is due."""
        if not _open_bars or time.monotonic() < self._next_drawing:
            return
        if self._display is None:
            self._display = self._stack.enter_context(_rich_display())
            self._display.add_task(what, amount="", left="", visible=False)
        (task,) = self._display.tasks
        # The bar runs from 0 to 1. `update` would take a total of None for one that is unchanged.
        task.total = 1 if total else total
        self._display.update(
            task.id,
            description=what,
            completed=min(done, total) / total if total else 0,
            amount=_amount_text(done, total),
            left=_time_left_text(seconds_left),
            visible=True,
            refresh=True,
        )
        self._next_drawing = time.monotonic() + _SECONDS_BETWEEN_DRAWINGS


def _rich_display() -> Any:
    """An empty display of Rich's on standard error, which vanishes when it is closed."""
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


def _amount_text(done: int, total: int | None) -> str:
    """How much is done, as "1,200", "1,200/5,000" or "24%"."""
    if not total:
        return f"{done:,}" if done else ""
    if total <= _LARGEST_TOTAL_SHOWN:
        return f"{done:,}/{total:,}"
    return f"{100 * done // total}%"


def _time_left_text(seconds: float | None) -> str:
    """The time left, in the largest unit of which there are at least two."""
    if seconds is None:
        return ""
    for unit, seconds_per_unit in _SECONDS_PER_UNIT.items():
        if seconds >= 2 * seconds_per_unit:
            return f"about {seconds / seconds_per_unit:,.0f} {unit} left"
    return f"about {max(1.0, seconds):.0f} s left"
