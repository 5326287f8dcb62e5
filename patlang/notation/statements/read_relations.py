"""From the tree of a relation between sequences to its value, and its canonical spelling."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.phrase import Phrase, Piece, join_phrases
from patlang.methods import claim as claims
from patlang.notation.parsing import trees
from patlang.notation.scope import Scope
from patlang.notation.statements.read_counts import size_variables
from patlang.notation.statements.read_formulas import read_formula
from patlang.notation.statements.read_measures import note_n_of_object, read_measure
from patlang.support.errors import PatlangError


def families_of_sides(
    node: trees.RelationNode, default: trees.FamilyNode | None
) -> list[trees.FamilyNode | None]:
    """The family of each side. One that names none has that of the next side that does.

    A side without sequences needs no family, and at the end it has that of the side before it.
    """
    families: list[trees.FamilyNode | None] = []
    for i, side in enumerate(node.sides):
        family = next((later.family for later in node.sides[i:] if later.family), None)
        if family is None and families and families[-1] is not default:
            if any(term.measure for term in side.terms):
                fix = "name the family of the last side too, or name one family at the end"
                raise PatlangError("this side has no family", fix, side.span)
            family = families[-1]
        families.append(family or default)
    return families


def read_relation(
    node: trees.RelationNode, families: Sequence[claims.SizedFamily], scope: Scope
) -> tuple[claims.SequenceRelation, Phrase]:
    """The body of a relation whose sides are on these families, and its spelling."""
    variables = size_variables(any(sized.family.has_k for sized in families))
    sides = [
        _read_side(side, sized, variables, scope)
        for side, sized in zip(node.sides, families, strict=True)
    ]
    counted_on = [side.sized for side in sides if side.sequences]
    if len(set(counted_on)) == 1:
        chain = join_phrases(" = ", (side.text for side in sides))
        text = Phrase(chain, " on ", counted_on[0].phrase)
    else:
        text = join_phrases(" = ", map(_spell_with_family, sides))
    return claims.SequenceRelation(tuple(sides)), text


def _read_side(
    node: trees.RelationSideNode,
    sized: claims.SizedFamily,
    variables: Sequence[str],
    scope: Scope,
) -> claims.RelationSide:
    """One side of a relation: its sequences with their coefficients, and its other terms."""
    sequences = []
    free_terms = []
    pieces: list[Piece] = []
    for sign, written, measure_node in node.terms:
        coefficient = read_formula(written, node.span, scope, variables)
        if pieces:
            pieces.append(" + " if sign > 0 else " - ")
        elif sign < 0:
            pieces.append("-")
        if measure_node is None:
            free_terms.append((sign, coefficient))
            pieces.append(written)
            continue
        measure, _, title = read_measure(measure_node, sized, scope, ())
        note_n_of_object(measure.statistics, sized)
        signed = coefficient if sign > 0 else formulas.negated(coefficient)
        sequences.append(claims.SequenceTerm(signed, measure))
        if isinstance(written, formulas.Addition):
            # The star is a piece of its own, or it would be typeset as that of a run.
            pieces += ["(", written, ")", "*"]
        elif written != formulas.Integer(1):
            pieces += [written, "*"]
        pieces.append(title)
    free_part = formulas.Addition(tuple(free_terms))
    return claims.RelationSide(tuple(sequences), free_part, sized, Phrase(*pieces))


def _spell_with_family(side: claims.RelationSide) -> Phrase:
    """A side with its `on`. A property at the end of a family would be compared with what follows,
    so a family with `where` gets parentheses.
    """
    if not side.sequences:
        return side.text
    name = side.sized.family.name
    if " where " in name and not side.sized.size:
        return Phrase(side.text, f" on ({name})")
    return Phrase(side.text, " on ", side.sized.phrase)
