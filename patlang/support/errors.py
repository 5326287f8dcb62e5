"""What can go wrong, and where in the user's text."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from contextvars import ContextVar
from typing import NamedTuple

# The most characters of a line that a message quotes.
_EXCERPT_WIDTH = 100

# Advice is written with the command's flags. In Python they are rewritten as arguments.
ON_COMMAND_LINE = ContextVar("on the command line", default=False)
_FLAGS_AS_ARGUMENTS = (
    (r"--limit (\w+=\d+)", r"limits=patlang.Limits(\1)"),
    (r"--with or --plugin|--with|--plugin", "definitions="),
    (r"--(?:format )?(csv|dot|latex|json)", r"to_\1()"),
    (r"`patlang map`", "apply_map"),
    (r"--on (\w+)", r'on="\1"'),
    (r"--up-to", "--up_to"),
    (r"(?:--([a-z_]+)|(?<=[a-z,] )-([nk]))(?: (\d+|[NK]\b|'[^']*'))?", r"\1\2=\3"),
)


class Span(NamedTuple):
    """A stretch of the user's text. `file` is None for text given directly."""

    text: str
    start: int
    end: int
    file: str | None = None
    first_line: int = 1

    @property
    def line(self) -> int:
        """The number of the line on which the span starts."""
        return self.first_line + self.text.count("\n", 0, self.start)

    @property
    def place(self) -> str:
        """The file and line as the start of a message, or nothing if there is no file."""
        return f"{self.file}, line {self.line}: " if self.file else ""

    def to(self, other: Span) -> Span:
        """The span from the start of this one to the end of `other`."""
        return self._replace(end=other.end)

    def excerpt(self) -> str:
        """The line of the span, cut to fit, above a row of carets."""
        line_start = self.text.rfind("\n", 0, self.start) + 1
        line_end = self.text.find("\n", self.start)
        if line_end < 0:
            line_end = len(self.text)
        left = line_start
        if line_end - line_start > _EXCERPT_WIDTH:
            left = max(line_start, self.start - _EXCERPT_WIDTH // 2)
        right = min(line_end, left + _EXCERPT_WIDTH)

        dots_before = "..." if left > line_start else ""
        dots_after = "..." if right < line_end else ""
        quoted = "".join(char if char.isprintable() else " " for char in self.text[left:right])
        indent = " " * (len(dots_before) + self.start - left)
        carets = "^" * max(1, min(self.end, right) - self.start)
        return f"    {dots_before}{quoted}{dots_after}\n    {indent}{carets}"


class PatlangError(Exception):
    """Bad input, or a limit. The message gives the place, the cause and a fix."""

    def __init__(self, cause: str, fix: str | None = None, span: Span | None = None) -> None:
        super().__init__(cause, fix, span)
        self.cause = cause
        self.fix = advice_for_caller(fix) if fix else fix
        self.span = span

    def at(self, span: Span | None) -> PatlangError:
        """This error, placed at `span` unless it has a place already."""
        return self if self.span else type(self)(self.cause, self.fix, span)

    def __str__(self) -> str:
        lines = [self.span.place + self.cause, self.span.excerpt()] if self.span else [self.cause]
        if self.fix:
            lines.append(f"fix: {self.fix}")
        return "\n".join(lines)


class GiveUpError(PatlangError):
    """A method gives up: it does not apply, or it would pass a limit. The cause says which.

    This is the one type that a caller catches to try the next method. The method that answers in
    the end quotes the cause. The type is internal, and only its two subclasses are raised.
    """


class NotApplicableError(GiveUpError):
    """A method does not apply to this question, whatever the limits.

    Users never see this type: where no method is left, they get a plain `PatlangError`.
    """


class LimitError(GiveUpError):
    """The work would pass one of the `Limits`."""


class PatlangWarning(UserWarning):
    """Input that was read one way and may have been meant another."""

    # The cause, the fix and the place, apart, for an editor to underline.
    _details: PatlangError | None = None


def advice_for_caller(advice: str) -> str:
    """The advice in the caller's terms: from Python, `--on dyck` becomes `on="dyck"`."""
    may_name_a_flag = "-" in advice or "`" in advice
    if may_name_a_flag and not ON_COMMAND_LINE.get():
        for flag, argument in _FLAGS_AS_ARGUMENTS:
            advice = re.sub(rf"(?<![\w-])(?:{flag})(?![\w-])", argument, advice)
    return advice


def warn(message: str, span: Span | None = None) -> None:
    """Issue a `PatlangWarning`, with the file and line of `span` in front."""
    _issue_warning((span.place if span else "") + message, PatlangError(message, None, span))


def warn_of(error: PatlangError) -> None:
    """Issue a `PatlangWarning` with the whole message of an error that does not stop the work."""
    _issue_warning(str(error), error)


def _issue_warning(message: str, details: PatlangError) -> None:
    warning = PatlangWarning(message)
    warning._details = details
    warnings.warn(warning, stacklevel=3)


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A fix that names the entry of `known` closest to a misspelt `name`."""
    import difflib

    by_lower_case = {candidate.lower(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.lower()[:100], by_lower_case, n=1)
    return f"did you mean {by_lower_case[matches[0]]}?" if matches else None


def shorten(text: str, width: int = 60) -> str:
    """`text`, cut in the middle so that a message about a huge input stays readable."""
    return text if len(text) <= width else f"{text[: width // 2]}...{text[-(width // 4) :]}"
