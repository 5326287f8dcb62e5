"""The induction itself."""

from collections.abc import Sequence

from ..rejection import RejectedError, require
from .grammar import Grammar


def require_weight_zero(grammar: Grammar, stated: Sequence[int | None]) -> None:
    """Lemma 15. Every derivation of a whole path weighs 0, over all the layers together.

    `stated` has a value for each part from 1 on, or None where nothing is said. If each cut of a
    part adds up to the part's value, then by induction on depth so does each derivation of it.
    """
    values = [0, *stated]
    if len(values) != len(grammar):
        raise RejectedError("there is not one value for each case")
    for case, (value, cuts) in enumerate(zip(values, grammar, strict=True)):
        if value is None:
            continue
        for cut in cuts:
            part_values = [values[part] for part in cut.parts]
            require(None not in part_values, f"case {case} has a part that has no value")
            total = sum(cut.weights) + sum(part_value or 0 for part_value in part_values)
            require(total == value, f"case {case} has a weight other than {value}")
