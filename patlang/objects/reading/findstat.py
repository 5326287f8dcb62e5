"""FindStat's lists of values, such as `[1,0] => 1`, as they are downloaded or copied from a page.

Only the objects are wanted. Lines are blanked and never removed, so each keeps its number.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

# It stands between an object and its value.
ARROW = "=>"

# A download names FindStat or an identifier within so many characters, outside any comment.
_HEAD = 5_000
_IDENTIFIED = re.compile(r"(?mi)^[^#=\n]*(findstat|\bst\d{6}|\bmp\d{5}|\bvalues\b)")
_VALUES = re.compile(r"(?i)[\s\"]*((statistic|map)\s+)?(values|images)\s*(:|$|(?=[\[\d]))")
# The rule that closes a section, or the heading of another.
_OTHER_SECTION = re.compile(
    r"(?i)[\s\"]*([-*=_]{3,}[\s\",;]*$|description|references|(sage )?code|created|(last )?updated"
    r"|generating function|click to|search for|(statistic |map )?identifier|collection|properties)"
)
_FIRST_PAIR = re.compile(r"[\s\"]*(\[[][\d,\s]*\]|\d+)\s*(=>|$)")
# An arrow at the end of a line, and its value at the start of the next.
_VALUE_BELOW = re.compile(r"(=>[ \t]*\n)[ \t]*-?\d+(?=[ \t,;]*[\n\[])")
# That takes fewer characters than this, so no more are held back at the end of a piece.
_PAIR = 100
_NOT_LAST = re.compile(r"=>[^\n]*?(=>|\[)")


def values_only(chunks: Iterator[str]) -> Iterator[str]:
    """The text of a file, without what a download has around its pairs. Other text is unchanged."""
    first = next(chunks, "")
    chunks = chain([first], chunks)
    if ARROW in first and _IDENTIFIED.search(first, 0, _HEAD):
        chunks = _sections_of_values(chunks, any(map(_VALUES.match, first.split("\n"))))
    held = ""
    for chunk in chunks:
        text = held + chunk
        cut = text.rfind("=", max(0, len(text) - _PAIR))
        text, held = (text, "") if cut < 0 else (text[:cut], text[cut:])
        yield _VALUE_BELOW.sub(r"\1", text) if "=" in text else text
    if held:
        yield _VALUE_BELOW.sub(r"\1", held + "\n")


def _sections_of_values(chunks: Iterator[str], headed: bool) -> Iterator[str]:
    """The values follow their heading. If they are not `headed`, they start at the first pair."""
    inside, unfinished = False, ""
    for chunk in chain(chunks, ["\n"]):
        *lines, unfinished = (unfinished + chunk).split("\n")
        kept = []
        for line in lines:
            if heading := _VALUES.match(line):
                inside, line = True, line[heading.end() :].lstrip('"')
            elif _OTHER_SECTION.match(line):
                inside = False
            elif not headed and _FIRST_PAIR.match(line):
                inside = True
            kept.append(line if inside else "")
        yield "".join(f"{line}\n" for line in kept)


def may_have_several_pairs(text: str) -> bool:
    """Whether an object may follow a value on one of its lines."""
    return "=" in text and bool(_NOT_LAST.search(text))


def objects_of(line: str) -> list[str]:
    """The objects on one line, without their values. There is none in `=> 1`."""
    if ARROW not in line:
        return [line]
    first, *between, last = re.split(r"(?<!=)=+>", line)
    found = [first, *map(_after_value, between)]
    # A list that is wrapped may leave the last object's arrow to the next line.
    if (wrapped := _after_value(last)).startswith("["):
        found.append(wrapped)
    return [text.strip() for text in found if text.strip(' \t,;"')]


def _after_value(text: str) -> str:
    """What follows the value that the text begins with: a number, or the image under a map."""
    text, depth = text.strip(), 0
    bracketed = text.startswith(("[", "{", "("))
    for at, character in enumerate(text):
        if depth == 0 and at and (bracketed or character.isspace() or character in ",;["):
            return text[at:].lstrip(",; \t\xa0")
        depth += (character in "[{(") - (character in "]})")
    return ""
