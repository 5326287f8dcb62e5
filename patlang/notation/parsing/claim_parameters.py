"""Which letters are the parameters of a claim, and how a claim that has some is printed."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.phrase import Phrase, Piece
from patlang.notation.parsing import trees
from patlang.notation.parsing.expression import Group, WordNode
from patlang.notation.parsing.parameters import Parameters
from patlang.notation.parsing.parse_formulas import Meanings
from patlang.support.errors import PatlangError, shorten
from patlang.support.spelling import LABEL, Spelling


def parameters_of_claim(
    node: trees.Assertion, meanings: Meanings, seen: Parameters
) -> tuple[str, ...]:
    """The small letters in the range of a claim that have no other meaning, in their order there.

    A letter that ties powers has a meaning. In a range it has two readings, and is refused.
    Whether k has one depends on the families, and so is left to the reader of the claim.
    """
    taken = _letters_with_meaning(node.body) | reserved_letters(node.span.text)
    letters = []
    for bound in node.bounds:
        for name in sorted(formulas.variables(bound.left)) + sorted(
            formulas.variables(bound.right)
        ):
            if re.fullmatch("[a-z]", name) and name not in taken and not meanings(name):
                letters.append(name)
    if "k" in seen.tied:
        letters = [letter for letter in letters if letter != "k"]
    for letter in letters:
        if span := seen.tied.get(letter):
            pattern = shorten(span.text[span.start : span.end])
            fixed = re.sub(rf"\^(?:{letter}|\{{{letter}\}})", f"^({letter})", pattern)
            fixed = fixed.replace(f"{{{letter}}}", f"{{{letter},{letter}}}")
            fix = f"write {fixed} for the parameter, or give the tied powers another letter"
            raise PatlangError(f"the {letter} in {pattern} can be read in two ways", fix, span)
    return tuple(dict.fromkeys(letters))


def reserved_letters(statement: str) -> set[str]:
    """The letters that cannot be parameters in this text: n, and k if it is the k of D_k."""
    return {"n", "k"} if re.search(r"[A-Z]_[({]?\s*k|ₖ", statement) else {"n"}


def _letters_with_meaning(body: trees.BodyNode) -> set[str]:
    """The letters that a claim of this kind has as variables."""
    letters = set()
    match body:
        case trees.SequenceClaimNode(measure, (_,)):
            compared = (condition.compared_with for condition in measure.conditions)
            letters |= {word.text for word in compared if isinstance(word, WordNode)}
        case trees.EquationClaimNode(_, False):
            letters.add(formulas.TERM)
        case trees.SeriesClaimNode(measure) | trees.EquationClaimNode(measure):
            marks = len(measure.statistic.items) if isinstance(measure.statistic, Group) else 1
            letters |= {"x", "y", "z", *"tuvw"[:marks]}
    return letters


def spell_as_typed(node: trees.Assertion, spelt: Spelling) -> Phrase:
    """The claim without its label: its formulas as trees, and the rest in the plain spelling."""
    label = re.match(LABEL, spelt.text)
    position = label.end() if label else 0
    pieces: list[Piece] = []
    for formula, span in sorted(_placed_formulas(node), key=lambda placed: placed.span.start):
        start, end = (bisect_left(spelt.origins, place) for place in (span.start, span.end))
        if start >= position and not isinstance(formula, formulas.Integer):
            pieces += [re.sub(r"\s+", " ", spelt.text[position:start]), formula]
            position = end
    pieces.append(re.sub(r"\s+", " ", spelt.text[position:].rstrip()))
    return Phrase(str(pieces[0]).lstrip(), *pieces[1:])


def _placed_formulas(node: object) -> Iterator[trees.PlacedFormula]:
    if isinstance(node, trees.PlacedFormula):
        yield node
    elif isinstance(node, tuple):
        for child in node:
            yield from _placed_formulas(child)
