"""Warnings about text that has one meaning here and is often typed for another.

The meaning stays. Each warning gives a spelling for either reading, and neither of those warns.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from patlang.notation.parsing import expression as expr
from patlang.notation.scope import STATISTIC, Let, Scope
from patlang.notation.terms.read_numbers import order_pattern
from patlang.notation.terms.summands import summands
from patlang.objects.families.family import Family
from patlang.objects.patterns.order_pattern import spells_order_pattern
from patlang.objects.patterns.pattern import Pattern
from patlang.support.errors import shorten, warn


def note_statistic(node: expr.Expression, family: Family, scope: Scope) -> None:
    """Warn of doubtful text in a whole statistic on paths: `110` is no path, `U-D-U` no pattern."""
    node = expr.strip_parentheses(node)
    if family.of_words:
        return
    terms = summands(node, scope)
    only_digits = all(term.is_digits for term in terms)
    for number, _ in terms:
        # `note_number` has spoken of those that start with 0.
        if not isinstance(number, expr.Number) or number.digits.startswith("0"):
            continue
        # Beside a pattern, 10 is likelier a number than a path.
        if only_digits or (len(number.digits) > 2 and _spells_binary_path(number.digits)):
            _note_digits(number, family)
    if isinstance(node, expr.SignedSum) and len(node.terms) > 2:
        _note_dashes(node)


def note_number(node: expr.Expression, family: Family) -> None:
    """Warn of a term on paths that looks like a pattern on words.

    No number is written as `021` is, and no difference as `0-2-1`.
    """
    if isinstance(node, expr.Number) and node.digits.startswith("0"):
        _note_digits(node, family)
    elif isinstance(node, expr.SignedSum) and (pattern := order_pattern(node, on_words=True)):
        spaced = str(pattern).replace("-", " - ")
        why = f"{family} has paths; write {spaced} to say so"
        warn(f"{pattern} is read as a difference and not a pattern, as {why}", node.span)


def _spells_binary_path(digits: str) -> bool:
    """Whether the digits may be a path with 1 for a rise and 0 for a fall."""
    return len(digits) > 1 and not digits.strip("01") and bool(digits.strip("1"))


def _note_digits(node: expr.Number, family: Family) -> None:
    """Warn of digits with a 0 that spell a path, or a pattern on words."""
    digits = shorten(node.digits)
    number = shorten(node.digits.lstrip("0") or "0")
    if _spells_binary_path(node.digits):
        path = shorten(node.digits.translate(str.maketrans("10", _rise_and_fall(family))))
        spellings = f"write {path} for the pattern, or {number}*1 for the number"
        warn(f"{digits} is read as a number: {spellings}", node.span)
    elif spells_order_pattern(node.digits, least=0):
        why = f"{family} has paths; write {number}*1 to say so"
        warn(f"{digits} is read as a number and not a pattern, as {why}", node.span)


def note_avoided(node: expr.Expression, family: Family, scope: Scope) -> None:
    """Warn of doubtful text after `avoiding`, where papers write lists and classical patterns."""
    if family.of_words:
        _note_consecutive(node, scope)
    elif isinstance(node, expr.SignedSum) and len(node.terms) == 2:
        _note_dashes(node)
    elif isinstance(node, expr.Juxtaposition):
        _note_missing_commas(node, scope)


def _note_missing_commas(node: expr.Juxtaposition, scope: Scope) -> None:
    """Warn of `UUU DDD`, which is one pattern although each part could stand alone."""
    parts = expr.text_of_span(node.span).split()
    if len(parts) < 2 or not all(_looks_like_whole_pattern(part, scope) for part in parts):
        return
    as_list = shorten(", ".join(parts))
    joined = "".join(f"({part})" if scope.find(STATISTIC, part) else part for part in parts)
    spellings = f"write {as_list} to avoid each, or {shorten(joined)} for the one"
    warn(f"{shorten(' '.join(parts))} is read as one pattern: {spellings}", node.span)


def _looks_like_whole_pattern(text: str, scope: Scope) -> bool:
    if re.search("[A-Z]{2}", text) and text.count("(") == text.count(")"):
        return True
    return bool(scope.find(STATISTIC, text))


class _Factor(NamedTuple):
    """A part of a pattern, seen as a factor of a product of statistics."""

    text: str
    exponent: int
    # Whether a * follows it.
    is_starred: bool
    is_named: bool
    # Whether it is a built-in name without parentheses. The user's own names do not count:
    # they are often parts of patterns, and are joined on purpose.
    is_built_in: bool


def note_product(node: expr.Expression, pattern: Pattern, scope: Scope) -> None:
    """Warn of `peaks*valleys` and `peaks^2`, which are patterns and not products.

    `pattern` is what `node` was read as.
    """
    factors = []
    for part in node.items if isinstance(node, expr.Juxtaposition) else (node,):
        factor = _as_factor(part, scope)
        if factor is None:
            return
        factors.append(factor)
    texts = [factor.text for factor in factors for _ in range(factor.exponent)]
    if len(texts) < 2 or factors[-1].is_starred:
        return
    has_stars = all(factor.is_starred for factor in factors[:-1])
    has_name = any(factor.is_named for factor in factors)
    if (has_stars and has_name) or all(factor.is_built_in for factor in factors):
        product = texts[-1]
        for text in reversed(texts[:-1]):
            product = f"product({text}, {product})"
        spellings = f"write {shorten(product)} for the product, or {shorten(str(pattern))} for that"
        warn(
            f"{shorten(expr.text_of_span(node.span))} is read as a pattern: {spellings}", node.span
        )


def _as_factor(part: expr.Expression, scope: Scope) -> _Factor | None:
    """The part as a factor, or None if it is repeated in a way that no factor could be."""
    body = part.body if isinstance(part, expr.Repeated) else part
    operators = part.operators if isinstance(part, expr.Repeated) else ()
    is_starred = bool(operators) and operators[-1].symbol == "*"
    powers = operators[:-1] if is_starred else operators
    if len(powers) > 1 or any(power.maximal or power.low != power.high for power in powers):
        return None
    body = expr.strip_parentheses(body)
    definition = scope.find(STATISTIC, body.text) if isinstance(body, expr.WordNode) else None
    in_prelude = isinstance(definition, Let) and definition.expression.span.file == "prelude.pat"
    return _Factor(
        text=expr.text_of_span(body.span),
        exponent=powers[0].low if powers else 1,
        is_starred=is_starred,
        is_named=bool(definition),
        is_built_in=in_prelude and isinstance(part, expr.WordNode | expr.Repeated),
    )


def _note_dashes(node: expr.Expression) -> None:
    """Warn of `U-D-U`, which is a difference and not steps at any distance."""
    text = expr.text_of_span(node.span)
    if isinstance(node, expr.SignedSum) and re.fullmatch(r"[A-Za-z]+([-–−][A-Za-z]+)+", text):
        parts = [expr.text_of_span(term.span) for _, term in node.terms]
        if all(part.isupper() or not part.strip("udflh") for part in parts):
            spaced = shorten(" - ".join(parts).upper())
            apart = shorten(".*?".join(parts).upper())
            spellings = f"write {apart} for these steps at any distance, or {spaced} for that"
            warn(f"{shorten(text)} is read as a difference: {spellings}", node.span)


def _note_consecutive(node: expr.Expression, scope: Scope) -> None:
    """Warn of `avoiding 321`, which is consecutive here and classical in most papers."""
    pattern = order_pattern(node, on_words=True) if isinstance(node, expr.Number) else None
    if pattern and len(pattern.letters) > 2 and not scope.writes_dashes:
        digits = expr.text_of_span(node.span)
        spellings = f"write {'-'.join(digits)} for the classical one, or ({digits}) for this"
        warn(f"{digits} is read as a consecutive pattern: {spellings}", node.span)


def _rise_and_fall(family: Family) -> str:
    """The names of two steps: U and D if the family has them, else its highest and its lowest."""
    steps = sorted(family.steps or (), key=lambda step: -step.rise)
    if {"U", "D"} <= {step.name for step in steps}:
        return "UD"
    return steps[0].name + steps[-1].name
