"""The sums and powers that a proof displays, and how they and formulas become prose."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.output.prose import (
    InlineFormula,
    MathSpace,
    Prose,
    formula,
    prose,
    sign,
)
from patlang.output.typeset import typeset

# The characters of a fraction or a root that fit a line.
_ROOM = 60
# As on paper, factors stand side by side.
_STYLE = f.Style(times=" ")


class Multiple(NamedTuple):
    """A number times a factor. The empty factor is 1."""

    coefficient: Fraction | int
    factor: Prose

    def unsigned(self) -> Prose:
        """The multiple without its sign, and without a coefficient 1 before a factor."""
        size = abs(Fraction(self.coefficient))
        if self.factor and size == 1:
            return self.factor
        number = f.rational(size)
        if not self.factor:
            return formula(f.spell(number), typeset(number))
        coefficient = formula(f.spell(number), typeset(number) + r"\,")
        return prose(coefficient, MathSpace.UNBREAKABLE, self.factor)


@dataclass(frozen=True)
class SumOfMultiples:
    """A sum such as UU(w) - 2 [w is empty] + 1, with its terms in the order of printing."""

    terms: tuple[Multiple, ...]

    @classmethod
    def positive_first(cls, terms: Iterable[Multiple]) -> SumOfMultiples:
        """The sum of the terms, with those that are subtracted moved to its end."""
        return cls(tuple(sorted(terms, key=lambda term: term.coefficient < 0)))

    def to_prose(self) -> Prose:
        """The sum, without the terms that are 0. A line may break after each sign."""
        parts: list[Prose] = []
        for term in self.terms:
            if term.coefficient == 0:
                continue
            if parts:
                parts.append(sign("-" if term.coefficient < 0 else "+"))
            elif term.coefficient < 0:
                parts.append(formula("-"))
            parts.append(term.unsigned())
        return prose(*parts) if parts else formula("0")


@dataclass(frozen=True)
class PowerOfVariable:
    """A variable raised to a sum of counts, such as t^(UU(w) + 1)."""

    variable: str
    # Its factors are formulas alone, without words.
    exponent: SumOfMultiples

    def to_prose(self) -> Prose:
        exponent = self.exponent.to_prose()
        text = exponent.plain_text()
        if " " in text:
            text = f"({text})"
        formulas = [piece for piece in exponent.pieces if isinstance(piece, InlineFormula)]
        latex = "".join(piece.latex for piece in formulas)
        patterns = tuple(pattern for piece in formulas for pattern in piece.patterns)
        counted = tuple(pattern for piece in formulas for pattern in piece.counted)
        power = f"{self.variable}^{text}", f"{self.variable}^{{{latex}}}"
        return prose(InlineFormula(*power, patterns, counted))


def formula_prose(tree: f.Formula) -> Prose:
    """A formula, in pieces that a line can hold: one for each term, if it is a sum."""
    if isinstance(tree, f.Addition):
        terms = (Multiple(term_sign, _summand(term, term_sign)) for term_sign, term in tree.terms)
        return SumOfMultiples(tuple(terms)).to_prose()
    latex = typeset(tree, _ROOM)
    if r"\frac" in latex:
        latex = r"\displaystyle " + latex
    return formula(f.spell(tree, style=_STYLE), latex)


def _summand(term: f.Formula, term_sign: int) -> Prose:
    """A term of a sum. An inner sum is in parentheses if it is subtracted or starts with -."""
    if isinstance(term, f.Addition):
        first_sign, _ = term.terms[0]
        if term_sign < 0 or first_sign < 0:
            return prose(formula("("), formula_prose(term), formula(")"))
    return formula_prose(term)
