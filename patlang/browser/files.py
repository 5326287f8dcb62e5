"""A .pat file as its definitions and its claims, which are read apart and remembered.

So an edit to one claim costs the reading of that claim, and an error in it spoils no other.
"""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from patlang.api.context import define, scope_of
from patlang.browser.problems import Fault, collecting_faults, utf16_length
from patlang.notation.parsing.layout import split_statements
from patlang.notation.scope import Scope
from patlang.support.errors import PatlangError, Span
from patlang.support.spelling import plain_spelling

_DEFINITION = re.compile(r"\s*(let|family|formula|map)\b")


class Statement(NamedTuple):
    """A definition or a claim. `start` and `end` are its place in the file, in UTF-16 units."""

    text: str
    start: int
    end: int
    is_definition: bool


class ReadDefinitions(NamedTuple):
    """The names that a file defines, or None if it has an error; and what is wrong with it."""

    scope: Scope | None
    faults: list[Fault]


@lru_cache(maxsize=2)
def statements_of(file: str) -> tuple[Statement, ...]:
    line_starts = [0, *accumulate(utf16_length(line) + 1 for line in file.split("\n"))]
    statements = []
    for span in split_statements(file, None):
        start = line_starts[span.first_line - 1]
        end = start + utf16_length(span.text)
        statements.append(Statement(span.text, start, end, _is_definition(span)))
    return tuple(statements)


def definitions_in(file: str) -> str:
    """The file without its claims."""
    return "\n".join(statement.text for statement in statements_of(file) if statement.is_definition)


@lru_cache(maxsize=4)
def read_definitions(definitions: str) -> ReadDefinitions:
    scope = None
    with collecting_faults() as faults:
        scope = scope_of([define(definitions)] if definitions else [], None)
    return ReadDefinitions(scope, faults)


def scope_of_file(file: str) -> Scope:
    """The names that a file defines, and the built-in ones.

    If a definition has an error, nothing is read in the scope of the rest: the faulty one may be
    meant to hide a built-in name, and the answer would then be to another question.
    """
    scope, faults = read_definitions(definitions_in(file))
    if scope is None:
        cause = f"a definition has an error: {faults[0].error.cause}"
        raise PatlangError(cause, "correct it in the file of claims")
    return scope


def _is_definition(statement: Span) -> bool:
    return _DEFINITION.match(plain_spelling(statement).text) is not None
