"""Digits in a statistic: a constant, or an order pattern such as 132 or 3-2-1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from patlang.notation.parsing import expression as expr
from patlang.objects.patterns.order_pattern import OrderPattern, spells_order_pattern
from patlang.objects.patterns.word_pattern import WordPattern, literal_factor
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.support.errors import PatlangError, warn


def order_pattern(node: expr.Expression, on_words: bool = False) -> OrderPattern | None:
    """The pattern that a number spells, or numbers joined by dashes without spaces; or None.

    Only `on_words` can it start at 0: elsewhere 10 is surely a number.
    """
    numbers = [node] if isinstance(node, expr.Number) else []
    if isinstance(node, expr.SignedSum) and node.terms[0].sign > 0:
        first_run = next(_dashed_runs(node), [])
        if len(first_run) == len(node.terms):
            numbers = first_run
    return _pattern_from_0_or_1(numbers) if on_words else _pattern_of_digits(numbers)


def literal_digits(node: expr.Expression, pattern: OrderPattern) -> WordPattern | None:
    """The factor that an order pattern of 0s and 1s means on binary words; else None.

    With dashes it is no factor. If it has both digits, it means the same in either reading.
    """
    text = str(pattern)
    if not set(text) <= set("01-"):
        return None
    if len(pattern.blocks) == 1:
        return WordPattern(literal_factor(list(map(int, text))), text)
    if len(set(pattern.letters)) == 1:
        blocks = (".".join(f"@{digit}" for digit in block) for block in text.split("-"))
        fix = f"write {'.+?'.join(blocks)} for these very letters, or name words(2) for equal ones"
        raise PatlangError(f"on binary words, {text} can be read in two ways", fix, node.span)
    return None


def refuse_lone_binary_digit(node: expr.Expression) -> None:
    """Refuse a statistic on binary words that is just 0 or 1: that may be a number or a letter."""
    # The value of a parameter is a number too, but is not written as one.
    if isinstance(node, expr.Number) and expr.text_of_span(node.span) in ("0", "1"):
        digit = node.digits
        fix = f"write @{digit} to count the letters {digit}, or {digit}*1 for the number"
        raise PatlangError(f"on binary words, {digit} can be read in two ways", fix, node.span)


def spell_compared(statistic: LinearStatistic, node: expr.Expression) -> str:
    """The text of the right side of a comparison.

    A pattern that the user marked as one, as in `(12)`, keeps its parentheses.
    """
    text = str(statistic)
    is_marked = (
        statistic.on_words
        and len(text) > 1
        and text.isdigit()
        and not isinstance(node, expr.Number)
    )
    return f"({text})" if is_marked else text


def require_no_dashed_pattern(node: expr.SignedSum) -> None:
    """Refuse, or warn of, numbers joined by dashes in a sum on words, as in `n + 2-1`."""
    for run in _dashed_runs(node):
        if len(run) > 1 and (pattern := _pattern_from_0_or_1(run)):
            spaced = " - ".join(number.digits for number in run)
            fix = f"write ({pattern}) for the pattern, or {spaced} for a difference"
            span = run[0].span.to(run[-1].span)
            if pattern.least or any(len(number.digits) > 1 for number in run):
                raise PatlangError(f"inside a sum, {pattern} can be read in two ways", fix, span)
            warn(f"inside a sum, {pattern} is read as a difference: {fix}", span)
        if len(run) == len(node.terms) > 1:
            cause = "this is no pattern, whose letters go up from 0 or 1 with none left out"
            raise PatlangError(cause, "renumber it, or put spaces in a difference", node.span)


def note_spaced_pattern(node: expr.SignedSum) -> None:
    """Warn of a statistic that is just 3 - 2 - 1, which is more likely meant as a pattern."""
    numbers = [term.node for term in node.terms if isinstance(term.node, expr.Number)]
    if any(len(number.digits) > 1 for number in numbers):
        return
    if [term.sign for term in node.terms] != [1] + [-1] * (len(numbers) - 1):
        return
    if pattern := _pattern_of_digits(numbers):
        spaced = " - ".join(number.digits for number in numbers)
        warn(f"{spaced} is read as a difference; write {pattern} for the pattern", node.span)


def _pattern_from_0_or_1(numbers: Sequence[expr.Number]) -> OrderPattern | None:
    pattern = _pattern_of_digits(numbers)
    return pattern if pattern else _pattern_of_digits(numbers, least=0)


def _pattern_of_digits(numbers: Sequence[expr.Number], least: int = 1) -> OrderPattern | None:
    """The pattern with these blocks, if their digits go up from `least` with none left out."""
    if spells_order_pattern("".join(number.digits for number in numbers), least):
        blocks = (tuple(int(digit) + 1 - least for digit in number.digits) for number in numbers)
        return OrderPattern(tuple(blocks), least)
    return None


def _dashed_runs(node: expr.SignedSum) -> Iterator[list[expr.Number]]:
    """The longest runs of numbers in a sum that are joined by dashes without spaces."""
    run: list[expr.Number] = []
    for sign, term in node.terms:
        if run:
            between = term.span.text[run[-1].span.end : term.span.start]
            has_no_spaces = between.split() == [between]
            if not (isinstance(term, expr.Number) and sign < 0 and has_no_spaces):
                yield run
                run = []
        if isinstance(term, expr.Number):
            run.append(term)
    if run:
        yield run
