"""The sequence of a measure with a proved recurrence: in n alone, at one k, or on k = n."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import NamedTuple

from patlang.algebra.equations.elimination import solve
from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.system import Coefficients, System
from patlang.algebra.sequences.diagonal import diagonal
from patlang.algebra.sequences.operators import earliest, lowered
from patlang.algebra.sequences.recurrence import Recurrence, recurrence
from patlang.methods.claim import Measure
from patlang.methods.series.translation import system
from patlang.objects.families.kind import Condition
from patlang.objects.statistics.statistic import ONE, K
from patlang.support.errors import LimitError, NotApplicableError

# For each n up to the argument, the counts by the value of the statistic. A number stands at 0.
Terms = Callable[[int], list[dict[int, int]]]


class Recurrent(NamedTuple):
    recurrence: Recurrence
    terms: Terms


@lru_cache(maxsize=16)
def recurrent(measure: Measure, k: int | str | None = None) -> Recurrent:
    """`k` is a number, or "n"; there, as in a table, k is 1 at n = 0."""
    limits = measure.family.limits
    if k == "n":
        return _on_diagonal(measure)
    equations = system_at(measure, k)
    rule = recurrence(solve(equations, limits), limits)
    return Recurrent(rule, partial(rule.extend, partial(expand, equations, limits=limits)))


def system_at(measure: Measure, k: int | str | None) -> System:
    """With a number `k`, the system of the objects of that k alone, which has no y."""
    family = measure.family
    if k is None:
        return system(measure)
    if not family.has_k:
        return system(measure.on(family.at(int(k))))
    fixed = family.restricted(Condition(((1, K), (-int(k), ONE)), "="))
    return system(measure.on(fixed)).at_one("y")


def _on_diagonal(measure: Measure) -> Recurrent:
    if not measure.family.has_k:
        raise NotApplicableError("the conditions on the paths change with n")
    equations, limits = system(measure), measure.family.limits
    whole = diagonal(solve(equations, limits), limits)
    empty = {
        sum(key[2:]): c for key, c in expand(equations, 2, limits).items() if key[:2] == (0, 1)
    }

    @cache
    def series(order: int) -> Coefficients:
        known = expand(equations, 2 * order - 1, limits)
        return {(n, *rest): c for (n, k, *rest), c in known.items() if k == n}

    def terms(up_to: int) -> list[dict[int, int]]:
        return [empty, *whole.extend(series, up_to)[1:]]

    def numbers(count: int) -> list[int]:
        return [row.get(0, 0) for row in terms(count - 1)]

    # The term of n = 0 is not on the diagonal.
    start = max(whole.start, whole.order + 1)
    rule = Recurrence(whole.coefficients, start, start)
    if "t" not in equations.variables:
        rule = earliest(rule, numbers(start))
        with suppress(LimitError):
            rule = lowered(rule, numbers, limits)
    return Recurrent(rule, terms)
