"""Breaking claims and formulas into lines, at the places where a reader expects it."""

from __future__ import annotations

import re
from itertools import accumulate

# The places before which a line may end, the best first.
_BREAKS = tuple(
    map(
        re.compile,
        (
            r"(?<= )(?=(?:on|for|from|onto|into|and|size|~) )|(?<=[;:] )",
            r"(?<= )(?=(?:avoiding|where|[-+]) )|(?<=, )",
            r"(?<= )(?== )",
            r"(?<=[^-+<>=] )(?![<>!]?=? )|(?<=\)[*/])",
            r"(?<=[*/|,)])(?=[\w(])|(?<= )",
        ),
    )
)
# What a pair of open parentheses, and a line left wholly empty, cost beside a worse kind of place.
_NESTED, _RAGGED = 4, 16


def wrapped(text: str, width: int | None, lead: str = "", hang: str | None = None) -> str:
    """`text` after `lead`, and going on after `hang`. A word is cut only if no line can hold it."""
    hang = " " * len(lead) if hang is None else hang
    lines, start, depth = [], 0, 0
    while width and len(text) - start > (room := max(width - len(lead), 10)):
        # A little more than fits, for the patterns to look ahead into.
        window = text[start : start + room + 12]
        depths = list(accumulate(((c in "([") - (c in ")]") for c in window), initial=depth))
        costs = [
            (rank + _NESTED * depths[at] + _RAGGED * (1 - at / room) ** 2, at)
            for rank, places in enumerate(_BREAKS)
            for at in (found.start() for found in places.finditer(window))
            if 0 < len(window[:at].rstrip()) <= room and not _splits_word(text, start + at, room)
        ]
        at = min(costs)[1] if costs else room
        lines.append(lead + window[:at].rstrip())
        start, depth, lead = start + at, depths[at], hang
    return "\n".join([*lines, lead + text[start:]])


def prose(text: str, width: int | None) -> str:
    """`text` with its sentences wrapped. Columns, pictures and underlined lines are left alone."""
    lines, found = text.split("\n"), []
    for line, below in zip(lines, [*lines[1:], ""], strict=True):
        words = line.lstrip(" ")
        if "  " in words or " " not in words or set(below.strip()) == {"^"}:
            found.append(line)
        else:
            indent = line.removesuffix(words)
            found.append(wrapped(words, width, indent, f"{indent}  "))
    return "\n".join(found)


def _splits_word(text: str, at: int, room: int) -> bool:
    """Whether `at` is inside a stretch without spaces that a line of this `room` could hold."""
    before = text[max(0, at - room - 1) : at].rpartition(" ")[2]
    after = text[at : at + room + 1].partition(" ")[0]
    return bool(before and after) and len(before) + len(after) <= room
