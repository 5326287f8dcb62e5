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
_COST_OF_NESTING = 4
_COST_OF_EMPTY_LINE = 16
# However long its lead is, a line has room for this many characters.
_LEAST_ROOM = 10
# The patterns of the places look this far beyond the end of a line.
_LOOKAHEAD = 12


def wrap_claim(text: str, width: int | None, lead: str = "", hang: str | None = None) -> str:
    """`text` in lines of this width. The first starts with `lead`, and the others with `hang`.

    Each line in turn ends at the cheapest place that fits. A word is cut only if no line can hold
    it. Without a `width`, there is one line.
    """
    if not width:
        return lead + text
    if hang is None:
        hang = " " * len(lead)
    lines: list[str] = []
    start = 0
    # The number of parentheses and brackets that are open at `start`.
    depth = 0
    while True:
        room = max(width - len(lead), _LEAST_ROOM)
        if len(text) - start <= room:
            return "\n".join([*lines, lead + text[start:]])
        window = text[start : start + room + _LOOKAHEAD]
        depths = list(accumulate(map(_depth_change, window), initial=depth))
        choices = []
        for rank, places in enumerate(_BREAKS):
            for place in places.finditer(window):
                at = place.start()
                fits = 0 < len(window[:at].rstrip()) <= room
                if fits and not _splits_word(text, start + at, room):
                    raggedness = _COST_OF_EMPTY_LINE * (1 - at / room) ** 2
                    choices.append((rank + _COST_OF_NESTING * depths[at] + raggedness, at))
        _, length = min(choices, default=(0, room))
        lines.append(lead + window[:length].rstrip())
        start += length
        depth = depths[length]
        lead = hang


def _depth_change(char: str) -> int:
    if char in "([":
        return 1
    return -1 if char in ")]" else 0


def wrap_sentences(text: str, width: int | None) -> str:
    """`text` with its sentences wrapped. Columns, pictures and underlined lines are left alone."""
    lines = text.split("\n")
    new_lines = []
    for line, below in zip(lines, [*lines[1:], ""], strict=True):
        words = line.lstrip(" ")
        is_sentence = " " in words and "  " not in words
        is_underlined = set(below.strip()) == {"^"}
        if is_sentence and not is_underlined:
            indent = line.removesuffix(words)
            new_lines.append(wrap_claim(words, width, indent, f"{indent}  "))
        else:
            new_lines.append(line)
    return "\n".join(new_lines)


def _splits_word(text: str, at: int, room: int) -> bool:
    """Whether `at` is inside a stretch without spaces that a line of this `room` could hold."""
    _, _, before = text[max(0, at - room - 1) : at].rpartition(" ")
    after, _, _ = text[at : at + room + 1].partition(" ")
    return bool(before and after) and len(before) + len(after) <= room
