"""Warnings for dots that are written for "and so on". Each dot is read as any one step."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from patlang.notation.parsing import expression as e
from patlang.support.errors import Span, shorten, warn

_NUMBERS = {2: "two", 3: "three", 4: "four"}
# A longer list is not written out in a warning.
_LONGEST = 12


class _Run(NamedTuple):
    """The text of a pattern with one run of a fixed length, such as `DU{3}D`, cut at the run."""

    before: str
    step: str
    length: int
    after: str

    def __str__(self) -> str:
        return f"{self.before}{self.step}{{{self.length}}}{self.after}"


def note_dots_among(items: Sequence[e.Expression], link: str) -> None:
    """For the items of a list, the terms of a sum or the like, which `link` joins."""
    # In a list such as `U.., .D., ...` the dots are steps, as they are in the other items.
    if any(_has_steps_as_dots(item) for item in items[:-1]):
        return
    for at, item in enumerate(items[1:], 1):
        dots = _final_dots(item)
        if _is_dots(item) and len(dots) >= (2 if link == ", " else 3):
            meant = _continued(items[:at], items[at + 1 : at + 2], link)
        elif link == ", " and at == len(items) - 1 and len(dots) >= 3:
            if _looks_like_ellipsis(dots):
                continue  # `note_dots_within` has warned of these.
            meant = _continued(items, (), link)
        else:
            continue
        _warn(dots, meant or "each item or one pattern such as U{odd}", "to go on with the list")


def note_dots_within(items: Sequence[e.Expression]) -> None:
    """For the parts of one pattern. `U...D` is plain, but `U ... D` and `U…D` are not."""
    if all(map(_is_dot, items)):
        return
    for is_dot, group in groupby(items, _is_dot):
        if is_dot and _looks_like_ellipsis(dots := list(group)):
            _warn(dots, ".*? for any number of steps, or one pattern such as U{odd}", "for a list")


def _warn(dots: Sequence[e.Expression], meant: str, purpose: str) -> None:
    count = len(dots)
    cause = f"{shorten('.' * count)} is read as any {_NUMBERS.get(count, count)} steps"
    warn(f"{cause}: write {meant} {purpose}, or .^{count} for that", dots[0].span.to(dots[-1].span))


def _is_dot(node: e.Expression) -> bool:
    return isinstance(node, e.StepSet) and not node.letters


def _is_dots(node: e.Expression) -> bool:
    return isinstance(node, e.Chain) and all(map(_is_dot, node.items))


def _has_steps_as_dots(node: e.Expression) -> bool:
    return isinstance(node, e.Chain) and not _is_dots(node) and any(map(_is_dot, node.items))


def _final_dots(node: e.Expression) -> list[e.Expression]:
    items = list(node.items) if isinstance(node, e.Chain) else []
    start = len(items)
    while start and _is_dot(items[start - 1]):
        start -= 1
    return items[start:]


def _looks_like_ellipsis(dots: Sequence[e.Expression]) -> bool:
    """Whether they were typed as … or \\dots, or as three together and apart from the steps."""
    span = dots[0].span.to(dots[-1].span)
    if any(_written(dot.span) != "." for dot in dots):
        return True
    beside = span.text[max(0, span.start - 1) : span.start] + span.text[span.end : span.end + 1]
    attached = re.search(r"[^\s,]", beside)
    return len(dots) >= 3 and _written(span) == "." * len(dots) and not attached


def _continued(
    earlier: Sequence[e.Expression], later: Sequence[e.Expression], link: str
) -> str | None:
    """What a list of runs stands for, if their lengths go up by equal steps."""
    if len(earlier) < 2 or link not in (", ", " + ", "|"):
        return None
    first, last = _run(earlier[-2]), _run(earlier[-1])
    if not (first and last and first._replace(length=last.length) == last):
        return None
    if (period := last.length - first.length) < 1 or first.length < 1:
        return None
    for item in reversed(earlier[:-2]):
        if first.length <= period or _run(item) != first._replace(length=first.length - period):
            break
        first = first._replace(length=first.length - period)
    end = _run(later[0]) if later else None
    if end and end._replace(length=first.length) == first:
        lengths = range(first.length, end.length + 1, period)
        if end.length not in lengths or len(lengths) > _LONGEST:
            return None
        return link.join(str(first._replace(length=length)) for length in lengths)
    return f"{first.before}{_runs_from(first.step, first.length, period)}{first.after}"


def _runs_from(step: str, least: int, period: int) -> str:
    """The spelling of the maximal runs whose lengths are `least`, `least + period`, and so on."""
    if period == 1:
        return f"{step}{{{least},}}"
    residue = ("even", "odd")[least % 2] if period == 2 else f"{least % period} mod {period}"
    return f"(?={step}^{least})" * (least > period) + f"{step}{{{residue}}}"


def _run(node: e.Expression) -> _Run | None:
    text = _written(node.span).rstrip(".")
    found = re.fullmatch(r"([^{]*?)([A-Za-z]|\([A-Za-z]+\))\{([0-9]{1,6})\}([^{?]*)", text)
    return _Run(found[1], found[2], int(found[3]), found[4]) if found else None


def _written(span: Span) -> str:
    return span.text[span.start : span.end]
