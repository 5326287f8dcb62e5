"""Errors and warnings as data, with the stretch of text to underline."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple, TypedDict

from patlang.support.errors import PatlangError, PatlangWarning

Severity = Literal["error", "warning"]

# Advice on an argument of the Python functions, which the page has no way to give.
_RAISE_A_LIMIT = re.compile(r"limits=patlang\.Limits\((\w+=\d+)\)")
_LOAD_DEFINITIONS = ", or load its definition with definitions="


class Problem(TypedDict):
    """An error or a warning."""

    severity: Severity
    cause: str
    fix: str | None


class PlacedProblem(Problem):
    """A problem in a text. Its place is counted in UTF-16 units, as an editor counts."""

    start: int
    end: int


class Fault(NamedTuple):
    """An error or a warning as it was raised, before it is given a place on the page."""

    severity: Severity
    error: PatlangError


@contextmanager
def collecting_faults() -> Iterator[list[Fault]]:
    """A list that has the warnings of the block once it is over, and the error that ended it."""
    faults: list[Fault] = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            yield faults
        except PatlangError as error:
            faults.append(Fault("error", error))
    # A text may be read several times, with the same warning each time.
    distinct_warnings = {str(record.message): record.message for record in caught or ()}
    for message, warning in distinct_warnings.items():
        if isinstance(warning, PatlangWarning):
            faults.append(Fault("warning", warning._details or PatlangError(message)))


def has_error(faults: list[Fault]) -> bool:
    return any(fault.severity == "error" for fault in faults)


def problem_of(error: PatlangError, severity: Severity = "error") -> Problem:
    fix = error.fix
    if fix:
        fix = _RAISE_A_LIMIT.sub(r"install patlang, and give it --limit \1", fix)
        fix = fix.replace(_LOAD_DEFINITIONS, " in the file of claims")
    return Problem(severity=severity, cause=error.cause, fix=fix)


def place_in(text: str, fault: Fault, offset: int = 0) -> PlacedProblem:
    """The fault of a text that starts at `offset`. If it lies elsewhere, the whole is blamed."""
    span = fault.error.span
    start, end = (span.start, span.end) if span and span.text == text else (0, len(text))
    return PlacedProblem(
        **problem_of(fault.error, fault.severity),
        start=offset + utf16_length(text[:start]),
        end=offset + utf16_length(text[:end]),
    )


def utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
