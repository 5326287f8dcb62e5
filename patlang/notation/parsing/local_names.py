"""The names that a claim defines after `where`, seen before it is parsed.

The parser must know them in advance, since C(x) is a call or a product according to what C is.
"""

from __future__ import annotations

import re
from typing import NamedTuple

# The variables of G(x, t), in their parentheses. None stands twice, and z stands for x.
_TWICE = r"[^)]*?(?:[xz][^)]*[xz]|(?P<twice>[t-y])[^)]*(?P=twice))"
SERIES_VARIABLES = re.compile(
    rf"\s*\((?=[t-z,\s]{{1,99}}\))(?=[^)]*[xz]|\s*t\s*\))(?!{_TWICE})\s*[t-z](?:\s*,\s*[t-z])*\s*\)"
)
_SIGNPOST = re.compile(r"[][(){}]|,\s*where\b|,\s*and\b|,|(?<![^\W\d])(?:where|and|on|for)\b")
_HEAD = re.compile(r"\s*([^\W\d]\w*)")


class LocalName(NamedTuple):
    """How a name after `where` is used.

    A series such as c(x) that is never taken at another argument is no function: it has its
    `variables`, which may be written or left out.
    """

    is_function: bool
    variables: str | None = None


def local_names(text: str) -> dict[str, LocalName]:
    """The names that a claim about numbers defines. A `where` of its family defines none."""
    names: dict[str, LocalName] = {}
    depth = 0
    clause = "formula"
    for signpost in _SIGNPOST.finditer(text):
        word = signpost[0]
        if word in "([{":
            depth += 1
        elif word in ")]}":
            depth -= 1
        elif depth > 0:
            continue
        elif word in ("on", "for"):
            clause = word
        elif clause == "where" or (word.endswith("where") and (clause != "on" or "," in word)):
            clause = "where"
            if head := _HEAD.match(text, signpost.end()):
                names[head[1]] = _use_of(head[1], text, head.end())
    return names


def variables_at(text: str, position: int) -> str | None:
    """The variables of a series that stand at this place, as "x,t". None if none do."""
    match = SERIES_VARIABLES.match(text, position)
    return re.sub(r"[\s()]", "", match[0]) if match else None


def _use_of(name: str, text: str, after_name: int) -> LocalName:
    """How a name is used whose definition goes on at `after_name`."""
    if repeated := re.compile(rf"\s*=\s*{name}\b").match(text, after_name):
        # As in: where g = g(z) = ...
        return LocalName(False, variables_at(text, repeated.end()))
    if not text[after_name:].lstrip().startswith("("):
        return LocalName(False)
    variables = variables_at(text, after_name)
    calls = re.finditer(rf"{name}(?=\s*[(\[])", text)
    # A longer name stays a function, so that it may follow a factor, as in xfib(x).
    if (
        variables
        and len(name) == 1
        and all(variables_at(text, call.end()) == variables for call in calls)
    ):
        return LocalName(False, variables)
    return LocalName(True)
