"""Warnings for dots that are written for "and so on". Each dot is read as any one step."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from patlang.notation.parsing import expression as expr
from patlang.notation.parsing.expression import text_of_span
from patlang.support.errors import shorten, warn

_NUMBER_WORDS = {2: "two", 3: "three", 4: "four"}
# A longer list is not written out in a warning.
_LONGEST_LIST = 12


class _TextAroundRun(NamedTuple):
    """The text of a pattern with one run of a fixed length, such as `DU{3}D`, cut at the run."""

    before: str
    step: str
    length: int
    after: str

    def __str__(self) -> str:
        return f"{self.before}{self.step}{{{self.length}}}{self.after}"


def note_dots_among(members: Sequence[expr.Expression], separator: str) -> None:
    """Warn of dots that end a list, a sum or the like, as in `U{1}, U{3}, ...`."""
    # In a list such as `U.., .D., ...` the dots are steps, as they are in the other members.
    if any(_has_steps_as_dots(member) for member in members[:-1]):
        return
    is_list = separator == ", "
    fewest_dots = 2 if is_list else 3
    for i, member in enumerate(members[1:], 1):
        dots = _final_dots(member)
        if _is_only_dots(member) and len(dots) >= fewest_dots:
            meant = _spell_progression(members[:i], members[i + 1 : i + 2], separator)
        elif is_list and i == len(members) - 1 and len(dots) >= 3:
            if _looks_like_ellipsis(dots):
                continue  # `note_dots_within` has warned of these.
            meant = _spell_progression(members, (), separator)
        else:
            continue
        if not meant:
            meant = "each item or one pattern such as U{odd}"
        _warn_of_dots(dots, meant, "to go on with the list")


def note_dots_within(parts: Sequence[expr.Expression]) -> None:
    """Warn of an ellipsis inside one pattern. `U...D` is plain, but `U ... D` and `U…D` are not."""
    if all(map(_is_dot, parts)):
        return
    for are_dots, group in groupby(parts, _is_dot):
        dots = list(group)
        if are_dots and _looks_like_ellipsis(dots):
            meant = ".*? for any number of steps, or one pattern such as U{odd}"
            _warn_of_dots(dots, meant, "for a list")


def _warn_of_dots(dots: Sequence[expr.Expression], meant: str, purpose: str) -> None:
    """Say how the dots are read, and that `meant` is what to write for the `purpose`."""
    count = len(dots)
    cause = f"{shorten('.' * count)} is read as any {_NUMBER_WORDS.get(count, count)} steps"
    warn(f"{cause}: write {meant} {purpose}, or .^{count} for that", dots[0].span.to(dots[-1].span))


def _is_dot(node: expr.Expression) -> bool:
    return isinstance(node, expr.StepSet) and not node.letters


def _is_only_dots(node: expr.Expression) -> bool:
    return isinstance(node, expr.Juxtaposition) and all(map(_is_dot, node.items))


def _has_steps_as_dots(node: expr.Expression) -> bool:
    """Whether the pattern mixes dots with other steps, as `U..` does."""
    return (
        isinstance(node, expr.Juxtaposition)
        and not _is_only_dots(node)
        and any(map(_is_dot, node.items))
    )


def _final_dots(node: expr.Expression) -> list[expr.Expression]:
    """The dots at the end of a pattern."""
    parts = list(node.items) if isinstance(node, expr.Juxtaposition) else []
    start = len(parts)
    while start and _is_dot(parts[start - 1]):
        start -= 1
    return parts[start:]


def _looks_like_ellipsis(dots: Sequence[expr.Expression]) -> bool:
    """Whether they were typed as … or \\dots, or as three together and apart from the steps."""
    span = dots[0].span.to(dots[-1].span)
    if any(text_of_span(dot.span) != "." for dot in dots):
        return True
    beside = span.text[max(0, span.start - 1) : span.start] + span.text[span.end : span.end + 1]
    attached = re.search(r"[^\s,]", beside)
    return len(dots) >= 3 and text_of_span(span) == "." * len(dots) and not attached


def _spell_progression(
    earlier: Sequence[expr.Expression], later: Sequence[expr.Expression], separator: str
) -> str | None:
    """What to write for a list of runs whose lengths go up by equal steps; None for another list.

    `earlier` stands before the dots and `later` after them. For `U{1}, U{3}, ...` this is
    `U{odd}`, and `U{1}, U{3}, ..., U{7}` is written out in full.
    """
    if len(earlier) < 2 or separator not in (", ", " + ", "|"):
        return None
    first = _as_run(earlier[-2])
    last = _as_run(earlier[-1])
    if not (first and last and first._replace(length=last.length) == last):
        return None
    period = last.length - first.length
    if period < 1 or first.length < 1:
        return None
    for member in reversed(earlier[:-2]):
        shorter = first._replace(length=first.length - period)
        if first.length <= period or _as_run(member) != shorter:
            break
        first = shorter
    end = _as_run(later[0]) if later else None
    if end and end._replace(length=first.length) == first:
        lengths = range(first.length, end.length + 1, period)
        if end.length not in lengths or len(lengths) > _LONGEST_LIST:
            return None
        return separator.join(str(first._replace(length=length)) for length in lengths)
    return f"{first.before}{_spell_runs_from(first.step, first.length, period)}{first.after}"


def _spell_runs_from(step: str, least: int, period: int) -> str:
    """The spelling of the maximal runs whose lengths are `least`, `least + period`, and so on."""
    if period == 1:
        return f"{step}{{{least},}}"
    residue = f"{least % period} mod {period}"
    if period == 2:
        residue = "odd" if least % 2 else "even"
    long_enough = f"(?={step}^{least})" if least > period else ""
    return f"{long_enough}{step}{{{residue}}}"


def _as_run(node: expr.Expression) -> _TextAroundRun | None:
    """The pattern cut at its run of a fixed length, or None unless it has exactly one."""
    text = text_of_span(node.span).rstrip(".")
    match = re.fullmatch(r"([^{]*?)([A-Za-z]|\([A-Za-z]+\))\{([0-9]{1,6})\}([^{?]*)", text)
    if not match:
        return None
    before, step, length, after = match.groups()
    return _TextAroundRun(before, step, int(length), after)
