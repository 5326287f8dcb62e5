"""How a family of permutations gets its code from its restrictions."""

from __future__ import annotations

from collections.abc import Callable

from patlang.objects.builtin.avoidance import Basis, basis_of
from patlang.objects.builtin.holes import hole_code
from patlang.objects.builtin.sum_classes import sum_class_code
from patlang.objects.families.kind import Code, Condition
from patlang.support.errors import NotApplicableError

# Each gives the code of a class that holds all the permutations that avoid a basis, or None. For
# one class it always gives the same code. The first that is given is taken.
CODE_FINDERS: tuple[Callable[[Basis], Code | None], ...] = (sum_class_code, hole_code)


def permutation_code(conditions: tuple[Condition, ...]) -> Code:
    """The code of a class of permutations in which all lie that meet the conditions."""
    basis = basis_of(conditions)
    for find_code in CODE_FINDERS:
        if code := find_code(basis):
            return code
    raise NotApplicableError(
        "these permutations have no code as paths: a class has one if it avoids a classical "
        "pattern of length 3, or both 2-4-1-3 and 3-1-4-2"
    )
