"""The sequence of a measure with a proved recurrence: in n alone, at one k, or on k = n."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import NamedTuple

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.system import Coefficients, System
from patlang.algebra.sequences.diagonal import diagonal_recurrence
from patlang.algebra.sequences.operators import lower_order, with_earliest_start
from patlang.algebra.sequences.recurrence import Recurrence, derive_recurrence
from patlang.methods.claim import Measure
from patlang.methods.series.systems import measure_system
from patlang.objects.families.listing import with_k_fixed
from patlang.support.errors import LimitError, NotApplicableError

# For each n up to the argument, the counts by the value of the statistic. A number stands at 0.
RowsUpTo = Callable[[int], list[dict[int, int]]]


class RecurrentSequence(NamedTuple):
    """A sequence with a proved recurrence, and the function that gives its first terms."""

    recurrence: Recurrence
    terms: RowsUpTo


@lru_cache(maxsize=16)
def recurrent_sequence(measure: Measure, k: int | str | None = None) -> RecurrentSequence:
    """The recurrence of a measure, and its terms.

    With a number `k`, only the objects of that k count. With "n", those with k = n do; there, as in
    a table, k is 1 at n = 0.
    """
    limits = measure.family.limits
    if k == "n":
        return _on_diagonal(measure)
    equations = system_at(measure, k)
    rule = derive_recurrence(solve(equations, limits), limits)
    return RecurrentSequence(rule, partial(rule.extend, partial(expand, equations, limits=limits)))


def system_at(measure: Measure, k: int | str | None) -> System:
    """The system of equations of a measure. With a number `k`, it is that of the objects of that k
    alone, and has no y.
    """
    family = measure.family
    if k is None:
        return measure_system(measure)
    if not family.has_k:
        return measure_system(measure.on(family.at_k(int(k))))
    at_one_k = with_k_fixed(family.with_alphabet(int(k)), int(k))
    return measure_system(measure.on(at_one_k)).at_one("y")


def _on_diagonal(measure: Measure) -> RecurrentSequence:
    """The sequence at k = n: the diagonal of the algebraic series in x and y."""
    if not measure.family.has_k:
        raise NotApplicableError("the conditions on the paths change with n")
    limits = measure.family.limits
    equations = measure_system(measure)
    diagonal_rule = diagonal_recurrence(solve(equations, limits), limits)
    first_row = {
        sum(exponent_of_t): count
        for (n, k, *exponent_of_t), count in expand(equations, 2, limits).items()
        if (n, k) == (0, 1)
    }

    @cache
    def series(order: int) -> Coefficients:
        expansion = expand(equations, 2 * order - 1, limits)
        return {(n, *rest): count for (n, k, *rest), count in expansion.items() if k == n}

    def terms(up_to: int) -> list[dict[int, int]]:
        return [first_row, *diagonal_rule.extend(series, up_to)[1:]]

    def numbers(count: int) -> list[int]:
        return [row.get(0, 0) for row in terms(count - 1)]

    # The term of n = 0 is not on the diagonal.
    start = max(diagonal_rule.start, diagonal_rule.order + 1)
    rule = Recurrence(diagonal_rule.coefficients, start, start)
    if "t" not in equations.variables:
        rule = with_earliest_start(rule, numbers(start))
        with suppress(LimitError):
            rule = lower_order(rule, numbers, limits)
    return RecurrentSequence(rule, terms)
