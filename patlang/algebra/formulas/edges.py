"""Where a formula may change its form: the places at which it is most worth testing."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import floor

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits


def edges(formula: f.Formula, name: str, at: Mapping[str, int], limits: Limits) -> set[int]:
    """The values of `name` at which a bracket turns, a floor leaves 0 or a sum starts, and those
    next to a zero of an argument or a divisor.

    The other variables are as in `at`. This is exact where those are linear or monotone.
    """

    def value(line: f.Formula, own: int) -> Fraction:
        return evaluate(line, {**at, name: own}, limits)

    found: set[int] = set()
    for line in _lines(formula):
        if name in f.variables(line) <= {name, *at}:
            with suppress(PatlangError):
                for root in _zeros(partial(value, line)):
                    found |= {root - 1, root, root + 1}
    return found


def _zeros(line: Callable[[int], Fraction]) -> Iterator[int]:
    # Twelve steps apart, a floor of a half, a third or a quarter is linear too.
    first, second, third = map(line, (0, 12, 24))
    if third - second == second - first:
        yield from [floor(12 * first / (first - second))] if first != second else []
        return
    for low, high in pairwise([0, *(4**i for i in range(1, 8))]):
        if (below := line(low) < 0) != (line(high) < 0):
            yield bisect_left(range(high), True, low, key=lambda own: (line(own) < 0) != below)


def means_negatives(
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
    at = dict.fromkeys(f.variables(formula), 0) | {"n": 1200, "k": 1200}
    for part in f.walk(formula):
        if not isinstance(part, f.Bracket | f.Product):
            continue
        given = [part] if isinstance(part, f.Bracket) else f.parts(part)
        brackets = (own for own in given if isinstance(own, f.Bracket))
        test = f.times(*(own for own in brackets if name in f.variables(own)))
        if any(isinstance(own, f.Call) for own in f.walk(test)):
            continue  # A test of parity holds at some negative values, and speaks of none.
        with suppress(PatlangError):
            tried = sorted({0, *edges(test, name, at, limits)})
            true = [value for value in tried if evaluate(test, at | {name: value}, limits)]
            starts_low = isinstance(part, f.Bracket) and true and tried[0] < true[0] < 0
            if starts_low or (true and true[-1] < 0):
                return True
    return False


def _lines(formula: f.Formula) -> Iterator[f.Formula]:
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
            case f.Sum(_, low, high):
                yield f.minus(high, low)
            case f.Call(_, arguments):
                yield from arguments
