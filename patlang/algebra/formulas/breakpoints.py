"""Where a formula may change its form: the places at which it is most worth testing."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from math import floor

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits

# At points so far apart, a floor of a half, a third or a quarter is linear too.
_STRIDE = 12
# A function that is not linear is searched for a change of sign between these points.
_SEARCH_POINTS = (0, *(4**i for i in range(1, 8)))
# The sizes at which a bracket is tried: far past any small case.
_LARGE_SIZES = {"n": 1200, "k": 1200}


def find_breakpoints(
    formula: f.Formula, name: str, at: Mapping[str, int], limits: Limits
) -> set[int]:
    """The values of the variable `name` near which `formula` may change its form.

    There a bracket turns, a floor leaves 0, a sum starts, or an argument or a divisor is zero. For
    [n >= 5] they are 4, 5 and 6. The other variables are as in `at`. This is exact where the parts
    that decide are linear or monotone.
    """

    def evaluate_at(part: f.Formula, number: int) -> Fraction:
        return evaluate(part, {**at, name: number}, limits)

    breakpoints: set[int] = set()
    for part in _deciding_parts(formula):
        used = f.variables(part)
        # A sum has too many terms to be evaluated far out, where zeros are sought.
        if name in used and used <= {name, *at} and not f.depth_of_sums(part):
            with suppress(PatlangError):
                for root in _approximate_zeros(partial(evaluate_at, part)):
                    breakpoints |= {root - 1, root, root + 1}
    return breakpoints


def _approximate_zeros(function: Callable[[int], Fraction]) -> Iterator[int]:
    """Integers next to zeros of `function`: by a formula if it is linear, and else by bisection."""
    first, second, third = map(function, (0, _STRIDE, 2 * _STRIDE))
    if third - second == second - first:
        if first != second:
            yield floor(_STRIDE * first / (first - second))
        return
    for low, high in pairwise(_SEARCH_POINTS):
        starts_negative = function(low) < 0
        if starts_negative != (function(high) < 0):
            yield bisect_left(
                range(high), True, low, key=lambda n: (function(n) < 0) != starts_negative
            )


def speaks_of_negatives(
    formula: f.Formula, domain: Sequence[f.Bracket], name: str, limits: Limits
) -> bool:
    """Whether a claim of `formula` in `domain` speaks of negative values of `name`.

    A domain that says where the values start or end, as p <= 0 does, is taken as it is written.
    """
    if any(bound.relation != "!=" and name in f.variables(bound) for bound in domain):
        return True
    return _singles_out_negatives(f.times(*domain, formula), name, limits)


def _singles_out_negatives(formula: f.Formula, name: str, limits: Limits) -> bool:
    """Whether a bracket speaks of negative values of `name`.

    It does if it holds for them alone, as [p < 0] and [p = -n] do; or from one of them on, as
    [p >= -3] does. The brackets of one product are also taken together, as in [p <= 0][p != 0].
    """
    at = dict.fromkeys(f.variables(formula), 0) | _LARGE_SIZES
    for part in f.walk(formula):
        if not isinstance(part, f.Bracket | f.Product):
            continue
        factors = [part] if isinstance(part, f.Bracket) else f.parts(part)
        brackets = (factor for factor in factors if isinstance(factor, f.Bracket))
        test = f.times(*(bracket for bracket in brackets if name in f.variables(bracket)))
        if any(isinstance(inner, f.Call) for inner in f.walk(test)):
            continue  # A test of parity holds at some negative values, and speaks of none.
        with suppress(PatlangError):
            tried = sorted({0, *find_breakpoints(test, name, at, limits)})
            holds_at = [number for number in tried if evaluate(test, at | {name: number}, limits)]
            if not holds_at:
                continue
            starts_below_zero = isinstance(part, f.Bracket) and tried[0] < holds_at[0] < 0
            if starts_below_zero or holds_at[-1] < 0:
                return True
    return False


def _deciding_parts(formula: f.Formula) -> Iterator[f.Formula]:
    """The expressions whose signs decide which form the formula takes."""
    for part in f.walk(formula):
        match part:
            case f.Bracket(a, _, b):
                yield f.minus(a, b)
            case f.Call("binomial", (a, b)):
                yield from (a, b, f.minus(a, b))
            case f.Product(factors):
                yield from (divisor for sign, divisor in factors if sign < 0)
            case f.Call("floor" | "ceil", (a,)):
                yield from (f.plus(a, f.Integer(by)) for by in (-1, 0, 1))
            case f.IndexedSum():
                yield from _deciding_parts_of_sum(part)
            case f.Call(_, arguments):
                yield from arguments


def _deciding_parts_of_sum(total: f.IndexedSum) -> Iterator[f.Formula]:
    """The distances between the bounds of a sum and the places where its terms change form."""
    places = [total.low, total.high]
    if not f.depth_of_sums(total.body):
        for edge in _deciding_parts(total.body):
            if total.index in f.variables(edge):
                # This is the zero of the edge if that is linear in the index.
                at_zero, at_one = (f.substitute(edge, {total.index: f.Integer(j)}) for j in (0, 1))
                places.append(f.over(at_zero, f.minus(at_zero, at_one)))
    for first, second in combinations(dict.fromkeys(places), 2):
        yield f.minus(second, first)
