"""Digits in a statistic: a constant, or an order pattern such as 132 or 3-2-1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from patlang.notation.parsing import expression as e
from patlang.objects.patterns.order_pattern import OrderPattern, is_pattern
from patlang.objects.statistics.statistic import Linear
from patlang.support.errors import PatlangError, warn


def order_pattern(node: e.Expression, on_words: bool = False) -> OrderPattern | None:
    """The pattern that a number spells, or numbers joined by dashes without spaces.

    Only `on_words` can it start at 0: elsewhere 10 is surely a number.
    """
    run = [node] if isinstance(node, e.Number) else []
    if isinstance(node, e.Sum) and node.terms[0][0] > 0:
        run = next(_dashed_runs(node), [])
        run = run if len(run) == len(node.terms) else []
    return _pattern(run) or (_pattern(run, 0) if on_words else None)


def spell_compared(value: Linear, node: e.Expression) -> str:
    """The right side of a comparison. A pattern that was marked as one is printed so."""
    text = str(value)
    marked = value.on_words and len(text) > 1 and text.isdigit() and not isinstance(node, e.Number)
    return f"({text})" if marked else text


def require_no_dashed_pattern(node: e.Sum) -> None:
    for run in _dashed_runs(node):
        if len(run) > 1 and (pattern := _pattern(run) or _pattern(run, 0)):
            spaced = " - ".join(number.digits for number in run)
            fix = f"write ({pattern}) for the pattern, or {spaced} for a difference"
            span = run[0].span.to(run[-1].span)
            if pattern.least or any(len(number.digits) > 1 for number in run):
                raise PatlangError(f"inside a sum, {pattern} can be read in two ways", fix, span)
            warn(f"inside a sum, {pattern} is read as a difference: {fix}", span)
        if len(run) == len(node.terms) > 1:
            cause = "this is no pattern, whose letters go up from 0 or 1 with none left out"
            raise PatlangError(cause, "renumber it, or put spaces in a difference", node.span)


def note_spaced_pattern(node: e.Sum) -> None:
    """A statistic that is just 3 - 2 - 1 is more likely meant as a pattern."""
    numbers = [term for _, term in node.terms if isinstance(term, e.Number)]
    signs = [sign for sign, _ in node.terms]
    digits = all(len(number.digits) == 1 for number in numbers)
    if digits and signs == [1] + [-1] * (len(numbers) - 1) and (pattern := _pattern(numbers)):
        spaced = " - ".join(number.digits for number in numbers)
        warn(f"{spaced} is read as a difference; write {pattern} for the pattern", node.span)


def _pattern(numbers: Sequence[e.Number], least: int = 1) -> OrderPattern | None:
    if is_pattern("".join(number.digits for number in numbers), least):
        blocks = (tuple(int(x) + 1 - least for x in number.digits) for number in numbers)
        return OrderPattern(tuple(blocks), least)
    return None


def _dashed_runs(node: e.Sum) -> Iterator[list[e.Number]]:
    run: list[e.Number] = []
    for (_, before), (sign, term) in pairwise([(1, node), *node.terms]):
        between = term.span.text[before.span.end : term.span.start]
        if run and not (isinstance(term, e.Number) and sign < 0 and between.split() == [between]):
            yield run
            run = []
        if isinstance(term, e.Number):
            run.append(term)
    if run:
        yield run
