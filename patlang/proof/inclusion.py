"""Whether one restriction of a family lies within another."""

from __future__ import annotations

from patlang.errors import OutsideMethodError
from patlang.grammar.build import family_grammar
from patlang.model.claim import Range
from patlang.model.coding import coded
from patlang.model.family import Family
from patlang.model.generate import Size
from patlang.model.objects import Object
from patlang.proof.prover import FAILED_RECOUNT, smallest_failure
from patlang.proof.weights import vanishes


def least_outsider(family: Family, other: Family, range_: Range) -> tuple[Size, Object] | None:
    """A smallest object of `family` that is not in `other`, which must have the same base."""
    view = coded(family)
    # The value of a guard is 1 on the paths that it rejects.
    grammar = family_grammar(view, [coded(other).guard])
    found = None if vanishes(grammar) else smallest_failure(grammar, view, range_)
    if found and (family.defect(found[1], found[0].k) or not other.defect(found[1], found[0].k)):
        raise OutsideMethodError(FAILED_RECOUNT)
    return found
