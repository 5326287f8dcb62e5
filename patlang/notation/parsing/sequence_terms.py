"""Sequences inside formulas, as in `2 popularity(UD) = (n + 1) count`.

Each side of such a relation is parsed as a formula in which the sequences are leaves, and is then
split into its terms.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from patlang.algebra.formulas import formula as formulas
from patlang.notation.parsing import trees
from patlang.support.errors import PatlangError, Span

SEQUENCE_WORDS = ("count", "popularity", "avoidance", "classes", "mean", "variance")
# These are no reserved words, and so name a sequence only before a parenthesis.
_MENTION = re.compile(
    r"\b[0-9]*+(?P<word>(?:count|popularity|avoidance)\b|(?:classes|mean|variance)(?=\s*\())"
)
_ONE = formulas.Integer(1)


@dataclass(frozen=True)
class SequenceLeaf(formulas.Variable):
    """A sequence that stands in a formula, in the place of a variable."""

    measure: trees.MeasureNode
    span: Span


def relates_sequences(body: str, is_taken: Callable[[str], bool]) -> bool:
    """Whether the body of a claim is a relation between sequences, seen without parsing it.

    It is if it names a sequence, unless it is one of the claims that begin with their only
    sequence, such as `count = ...`. A word that `is_taken` by the user names no sequence.
    """
    if "~" in body or re.match(r"(gf|let|family|formula|map)\b", body):
        return False
    mentions = [match for match in _MENTION.finditer(body) if not is_taken(match["word"])]
    if not mentions or "=" not in body or re.search(r"\bsatisfies\b", body):
        return False
    first = mentions[0]
    if len(mentions) > 1 or first.start("word") > 0 or first["word"] in ("mean", "variance"):
        return True
    return bool(re.match(r"[-+*/^]|on\b", _after_parentheses(body[first.end() :])))


def _after_parentheses(text: str) -> str:
    """The text without the spaces and the group in parentheses with which it may start."""
    depth = 0
    for position, character in enumerate(text):
        if character == "(":
            depth += 1
        elif depth == 0 and not character.isspace():
            return text[position:]
        elif character == ")":
            depth -= 1
    return ""


def linear_terms(formula: formulas.Formula) -> list[trees.SequenceTermNode]:
    """The formula as a sum of sequences, each with a coefficient, and of formulas without any."""
    leaves = _leaves(formula)
    match formula:
        case SequenceLeaf(_, measure):
            return [trees.SequenceTermNode(1, _ONE, measure)]
        case formulas.Addition(operands):
            return [
                term._replace(sign=sign * term.sign)
                for sign, operand in operands
                for term in linear_terms(operand)
            ]
        case _ if not leaves:
            return [trees.SequenceTermNode(1, formula, None)]
        case formulas.Product(factors):
            places = [i for i, (_, factor) in enumerate(factors) if _leaves(factor)]
            exponent, factor = factors[places[0]]
            if len(places) == 1 and exponent == 1:
                return [
                    term._replace(coefficient=_with_factor(formula, places[0], term.coefficient))
                    for term in linear_terms(factor)
                ]
    fix = "multiply a sequence only by a formula in n; for popularity(s)/count, write mean(s)"
    span = max(leaves, key=lambda leaf: leaf.span.start).span
    raise PatlangError("a relation must be linear in its sequences", fix, span)


def _leaves(formula: formulas.Formula) -> list[SequenceLeaf]:
    return [part for part in formulas.walk(formula) if isinstance(part, SequenceLeaf)]


def _with_factor(
    product: formulas.Product, place: int, factor: formulas.Formula
) -> formulas.Formula:
    """The product with another factor at this place, and without a 1 that is not needed."""
    factors = list(product.factors)
    factors[place] = (1, factor)
    exponents = [exponent for exponent, _ in factors]
    is_numerator = place == 0 and len(factors) > 1 and exponents[1] < 0
    if factor == _ONE and not is_numerator:
        del factors[place]
    if len(factors) > 1:
        return formulas.Product(tuple(factors))
    if not factors:
        return _ONE
    ((_, only_factor),) = factors
    return only_factor
