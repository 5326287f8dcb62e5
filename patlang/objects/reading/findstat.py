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
_HEAD_LENGTH = 5_000
_SIGN_OF_DOWNLOAD = re.compile(r"(?mi)^[^#=\n]*(findstat|\bst\d{6}|\bmp\d{5}|\bvalues\b)")
_VALUES_HEADING = re.compile(r"(?i)[\s\"]*((statistic|map)\s+)?(values|images)\s*(:|$|(?=[\[\d]))")
# The rule that closes a section, or the heading of another.
_OTHER_SECTION = re.compile(
    r"(?i)[\s\"]*([-*=_]{3,}[\s\",;]*$|description|references|(sage )?code|created|(last )?updated"
    r"|generating function|click to|search for|(statistic |map )?identifier|collection|properties)"
)
_FIRST_PAIR = re.compile(r"[\s\"]*(\[[][\d,\s]*\]|\d+)\s*(=>|$)")
# An arrow at the end of a line, and its value at the start of the next.
_VALUE_BELOW = re.compile(r"(=>[ \t]*\n)[ \t]*-?\d+(?=[ \t,;]*[\n\[])")
# That takes fewer characters than this, so no more are held back at the end of a chunk.
_MOST_HELD_BACK = 100
_OBJECT_AFTER_VALUE = re.compile(r"=>[^\n]*?(=>|\[)")


def without_findstat_headings(chunks: Iterator[str]) -> Iterator[str]:
    """The text of a file, without what a download has around its pairs. Other text is unchanged."""
    first = next(chunks, "")
    chunks = chain([first], chunks)
    if ARROW in first and _SIGN_OF_DOWNLOAD.search(first, 0, _HEAD_LENGTH):
        has_heading = any(map(_VALUES_HEADING.match, first.split("\n")))
        chunks = _blank_other_sections(chunks, has_heading)
    held_back = ""
    for chunk in chunks:
        text = held_back + chunk
        held_back = ""
        last_arrow = text.rfind("=", max(0, len(text) - _MOST_HELD_BACK))
        if last_arrow >= 0:
            held_back = text[last_arrow:]
            text = text[:last_arrow]
        yield _VALUE_BELOW.sub(r"\1", text) if "=" in text else text
    if held_back:
        yield _VALUE_BELOW.sub(r"\1", held_back + "\n")


def _blank_other_sections(chunks: Iterator[str], has_heading: bool) -> Iterator[str]:
    """The text with only its values. They follow their heading, or else start at the first pair."""
    in_values = False
    unfinished_line = ""
    for chunk in chain(chunks, ["\n"]):
        *lines, unfinished_line = (unfinished_line + chunk).split("\n")
        kept = []
        for line in lines:
            if heading := _VALUES_HEADING.match(line):
                in_values = True
                line = line[heading.end() :].lstrip('"')
            elif _OTHER_SECTION.match(line):
                in_values = False
            elif not has_heading and _FIRST_PAIR.match(line):
                in_values = True
            kept.append(line if in_values else "")
        yield "".join(f"{line}\n" for line in kept)


def may_have_several_pairs(text: str) -> bool:
    """Whether an object may follow a value on one of its lines."""
    return "=" in text and bool(_OBJECT_AFTER_VALUE.search(text))


def objects_of(line: str) -> list[str]:
    """The objects on one line, without their values. There is none in `=> 1`."""
    if ARROW not in line:
        return [line]
    first, *between, last = re.split(r"(?<!=)=+>", line)
    objects = [first, *map(_text_after_value, between)]
    # A list that is wrapped may leave the last object's arrow to the next line.
    after_last_value = _text_after_value(last)
    if after_last_value.startswith("["):
        objects.append(after_last_value)
    return [text.strip() for text in objects if text.strip(' \t,;"')]


def _text_after_value(text: str) -> str:
    """What follows the value that the text begins with: a number, or the image under a map."""
    text = text.strip()
    is_bracketed = text.startswith(("[", "{", "("))
    depth = 0
    for place, character in enumerate(text):
        if depth == 0 and place > 0 and (is_bracketed or character.isspace() or character in ",;["):
            return text[place:].lstrip(",; \t\xa0")
        if character in "[{(":
            depth += 1
        elif character in "]})":
            depth -= 1
    return ""
