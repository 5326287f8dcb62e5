"""Cutting a .pat file into statements."""

from __future__ import annotations

import re
from collections.abc import Iterator

from patlang.support.errors import Span
from patlang.support.spelling import LABEL, plain_spelling

_LINKING_WORDS = r"on|for|avoiding|where|and|from|onto|into|size"
_OPENS_STATEMENT = re.compile(rf"{LABEL}|\s*(let|family|formula|map|refute)\b")
_CONTINUES_STATEMENT = re.compile(rf"\s*([&=+~|,)]|({_LINKING_WORDS})\b)")
_UNFINISHED = re.compile(rf"(\s[+*]|[-=~|,:(/<>]|\b({_LINKING_WORDS}|refute))\s*$")


# A line of this length is respelt only once it is known to be within the limits.
_HUGE_LINE = 100_000
# So many characters at the end of a statement show whether it is unfinished.
_ENDING_LENGTH = 200


def split_statements(text: str, file: str | None) -> Iterator[Span]:
    """The place of each statement of a file.

    A statement goes on over indented lines, or as LaTeX aligns it.
    """
    lines = text.split("\n")
    # The numbers of the first and the last line of the statement being read; -1 before any.
    first = last = -1
    so_far = ""
    for number, line in enumerate(lines):
        content = _content(line)
        if not content.strip():
            continue
        if first < 0 or _begins_statement(line, content, lines[first], so_far):
            if first >= 0:
                yield _span_of_lines(lines, first, last, file)
            first = number
            so_far = ""
        last = number
        so_far += " " + content
    if first >= 0:
        yield _span_of_lines(lines, first, last, file)


def _content(line: str) -> str:
    """The line in plain spelling, without its comment."""
    if len(line) >= _HUGE_LINE:
        return line.partition("#")[0]
    return plain_spelling(Span(line, 0, 0)).text


def _begins_statement(line: str, content: str, first_line: str, so_far: str) -> bool:
    """Whether `line` begins a new statement, after the one that began with `first_line`.

    `content` is the line in plain spelling, and `so_far` is the earlier statement in the same.
    """
    if _CONTINUES_STATEMENT.match(line):
        return False
    if _indent(line) <= _indent(first_line) and not re.match(r"\s*map\b", so_far):
        return True
    if _UNFINISHED.search(so_far[-_ENDING_LENGTH:]):
        return False
    if _OPENS_STATEMENT.match(line):
        return True
    if re.match(r"\s*map\b", so_far):
        return "->" not in content and _indent(line) <= _indent(first_line)
    # Two claims must not run together just because the second is indented: DD U would be DDU.
    return not content.lstrip().startswith("-") and all(
        re.search("(?<![?<>!])[=~]", text) for text in (so_far, content)
    )


def _indent(line: str) -> int:
    line = line.expandtabs(4)
    return len(line) - len(line.lstrip())


def _span_of_lines(lines: list[str], first: int, last: int, file: str | None) -> Span:
    text = "\n".join(lines[first : last + 1])
    return Span(text, 0, len(text), file, first + 1)
