"""Warnings about text that has one meaning here and is often typed for another.

The meaning stays. Each warning gives a spelling for either reading, and neither of those warns.
"""

from __future__ import annotations

import re

from patlang.notation.parsing import expression as e
from patlang.notation.scope import STATISTIC, Let, Scope
from patlang.notation.terms.read_numbers import order_pattern
from patlang.notation.terms.summands import summands
from patlang.objects.families.family import Family
from patlang.objects.patterns.order_pattern import is_pattern
from patlang.objects.patterns.pattern import Pattern
from patlang.support.errors import Span, shorten, warn


def note_statistic(node: e.Expression, family: Family, scope: Scope) -> None:
    """For a statistic that is asked about. `110` is no path, and `U-D-U` no pattern."""
    node = e.ungrouped(node)
    if family.of_words:
        return
    terms = summands(node, scope)
    alone = all(term.is_digits for term in terms)
    for number, _ in terms:
        # `note_number` has spoken of those that start with 0.
        if not isinstance(number, e.Number) or number.digits.startswith("0"):
            continue
        # Beside a pattern, 10 is likelier a number than a path.
        if alone or (len(number.digits) > 2 and _is_binary(number.digits)):
            _note_digits(number, family)
    if isinstance(node, e.Sum) and len(node.terms) > 2:
        _note_dashes(node)


def note_number(node: e.Expression, family: Family) -> None:
    """For any term on paths. No number is written as `021` is, and no difference as `0-2-1`."""
    if isinstance(node, e.Number) and node.digits.startswith("0"):
        _note_digits(node, family)
    elif isinstance(node, e.Sum) and (pattern := order_pattern(node, on_words=True)):
        spaced = str(pattern).replace("-", " - ")
        why = f"{family} has paths; write {spaced} to say so"
        warn(f"{pattern} is read as a difference and not a pattern, as {why}", node.span)


def _is_binary(digits: str) -> bool:
    return len(digits) > 1 and not digits.strip("01") and bool(digits.strip("1"))


def _note_digits(node: e.Number, family: Family) -> None:
    """For digits with a 0 that spell a path, or a pattern on words."""
    digits, number = shorten(node.digits), shorten(node.digits.lstrip("0") or "0")
    if _is_binary(node.digits):
        path = shorten(node.digits.translate(str.maketrans("10", _rise_and_fall(family))))
        spellings = f"write {path} for the pattern, or {number}*1 for the number"
        warn(f"{digits} is read as a number: {spellings}", node.span)
    elif is_pattern(node.digits, least=0):
        why = f"{family} has paths; write {number}*1 to say so"
        warn(f"{digits} is read as a number and not a pattern, as {why}", node.span)


def note_avoided(node: e.Expression, family: Family, scope: Scope) -> None:
    """For what follows `avoiding`, where papers write lists and classical patterns."""
    if family.of_words:
        _note_consecutive(node, scope)
    elif isinstance(node, e.Sum) and len(node.terms) == 2:
        _note_dashes(node)
    elif isinstance(node, e.Chain):
        parts = _written(node.span).split()
        whole = all(
            (re.search("[A-Z]{2}", part) and part.count("(") == part.count(")"))
            or scope.find(STATISTIC, part)
            for part in parts
        )
        if len(parts) > 1 and whole:
            several = shorten(", ".join(parts))
            one = shorten("".join(f"({p})" if scope.find(STATISTIC, p) else p for p in parts))
            spellings = f"write {several} to avoid each, or {one} for the one"
            warn(f"{shorten(' '.join(parts))} is read as one pattern: {spellings}", node.span)


def note_product(node: e.Expression, pattern: Pattern, scope: Scope) -> None:
    """`peaks*valleys` and `peaks^2` are patterns. `pattern` is what `node` was read as."""
    items = node.items if isinstance(node, e.Chain) else (node,)
    factors, names, starred = [], [], []
    for item in items:
        body, operators = (
            (item.body, item.operators) if isinstance(item, e.Repeated) else (item, ())
        )
        starred.append(bool(operators) and operators[-1].symbol == "*")
        powers = operators[: len(operators) - starred[-1]]
        if len(powers) > 1 or any(own.maximal or own.low != own.high for own in powers):
            return
        bare = e.ungrouped(body)
        names.append(scope.find(STATISTIC, bare.text) if isinstance(bare, e.Word) else None)
        factors += [_written(bare.span)] * (powers[0].low if powers else 1)
    times = all(starred[:-1]) and any(names)
    # The user's own names are often parts of patterns, and are joined on purpose.
    beside = all(
        isinstance(own, Let)
        and own.value.span.file == "prelude.pat"
        and isinstance(item, e.Word | e.Repeated)
        for own, item in zip(names, items, strict=True)
    )
    if len(factors) > 1 and not starred[-1] and (times or beside):
        product = factors[-1]
        for factor in reversed(factors[:-1]):
            product = f"product({factor}, {product})"
        spellings = f"write {shorten(product)} for the product, or {shorten(str(pattern))} for that"
        warn(f"{shorten(_written(node.span))} is read as a pattern: {spellings}", node.span)


def _note_dashes(node: e.Expression) -> None:
    text = _written(node.span)
    if isinstance(node, e.Sum) and re.fullmatch(r"[A-Za-z]+([-–−][A-Za-z]+)+", text):
        parts = [_written(term.span) for _, term in node.terms]
        if all(part.isupper() or not part.strip("udflh") for part in parts):
            spaced, apart = (shorten(link.join(parts).upper()) for link in (" - ", ".*?"))
            spellings = f"write {apart} for these steps at any distance, or {spaced} for that"
            warn(f"{shorten(text)} is read as a difference: {spellings}", node.span)


def _note_consecutive(node: e.Expression, scope: Scope) -> None:
    pattern = order_pattern(node, True) if isinstance(node, e.Number) else None
    if pattern and len(pattern.letters) > 2 and not scope.writes_dashes:
        digits = _written(node.span)
        spellings = f"write {'-'.join(digits)} for the classical one, or ({digits}) for this"
        warn(f"{digits} is read as a consecutive pattern: {spellings}", node.span)


def _rise_and_fall(family: Family) -> str:
    steps = sorted(family.steps or (), key=lambda step: -step.rise)
    return "UD" if {"U", "D"} <= {s.name for s in steps} else steps[0].name + steps[-1].name


def _written(span: Span) -> str:
    return span.text[span.start : span.end]
