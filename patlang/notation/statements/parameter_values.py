"""The values that the range of a claim allows its parameters."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import floor, prod
from typing import NamedTuple

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.evaluate import evaluate
from patlang.methods.series.scaling import written_degree
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits

# Of endless values, so many are tried.
_VALUES_TRIED = 6
# They are looked for up to so far from where each parameter starts.
_SEARCH_WIDTH = 24
# One choice of values is a claim of its own, and counts as so many units of the limit `repetition`.
_UNITS_PER_VALUE = 20


class ParameterValues(NamedTuple):
    """Choices of values, in order. They are all there are, unless some parameters are `endless`."""

    choices: list[dict[str, int]]
    endless: tuple[str, ...]


class _Inequality(NamedTuple):
    """The statement that `constant` plus the sum of each slope times its parameter is >= 0."""

    constant: Fraction
    slopes: dict[str, Fraction]


def parameter_values(
    names: Sequence[str], bounds: Sequence[formulas.Bracket], limits: Limits
) -> ParameterValues:
    """The values that meet the bounds, which speak of these parameters alone.

    The linear bounds confine each parameter to an interval, and the values in it are tested against
    all the bounds. So none is missed, unless an interval is endless.
    """
    least, greatest = _intervals(
        names, [row for bound in bounds for row in _inequalities(bound, names, limits)]
    )
    for name in names:
        if name not in least and name not in greatest:
            fix = f"add a bound such as {name} >= 1, or {name} = 2"
            raise PatlangError(f"the parameter {name} has no least or greatest value", fix)
    endless = tuple(name for name in names if name not in least or name not in greatest)
    axes = []
    for name in names:
        if name not in greatest:
            axes.append(range(least[name], least[name] + _SEARCH_WIDTH))
        elif name not in least:
            axes.append(range(greatest[name], greatest[name] - _SEARCH_WIDTH, -1))
        else:
            axes.append(range(least[name], greatest[name] + 1))
    cause = "the parameters have too many values"
    box_size = prod(max(0, (axis.stop - axis.start) * axis.step) for axis in axes)
    limits.require("algebra", box_size, cause)
    points = (dict(zip(names, point, strict=True)) for point in product(*axes)) if box_size else ()
    choices = [point for point in points if all(evaluate(bound, point, limits) for bound in bounds)]
    if not choices:
        verb = "was found" if endless else "is"
        raise PatlangError(f"no value of {', '.join(names)} {verb} in the range", "widen it")
    if endless:
        starts = {name: axis.start for name, axis in zip(names, axes, strict=True)}
        choices.sort(key=lambda point: sum(abs(point[name] - starts[name]) for name in names))
        del choices[_VALUES_TRIED:]
    limits.require("repetition", _UNITS_PER_VALUE * len(choices), cause)
    return ParameterValues(choices, endless)


def _inequalities(
    bound: formulas.Bracket, names: Sequence[str], limits: Limits
) -> list[_Inequality]:
    """Linear inequalities that follow from a bound. One that is not linear gives none."""
    gap = formulas.minus(bound.left, bound.right)
    if written_degree(gap, names) > 1:
        return []
    origin = dict.fromkeys(names, 0)
    constant = evaluate(gap, origin, limits)
    slopes = {name: evaluate(gap, origin | {name: 1}, limits) - constant for name in names}
    is_integral = all(number.denominator == 1 for number in (constant, *slopes.values()))
    margin = 1 if bound.relation in ("<", ">") and is_integral else 0
    signs = {">": [1], ">=": [1], "<": [-1], "<=": [-1], "=": [1, -1], "!=": []}[bound.relation]
    return [
        _Inequality(
            sign * constant - margin,
            {name: sign * slope for name, slope in slopes.items() if slope},
        )
        for sign in signs
    ]


def _intervals(
    names: Sequence[str], inequalities: Sequence[_Inequality]
) -> tuple[dict[str, int], dict[str, int]]:
    """Lower and upper bounds on the parameters, where they follow from the inequalities.

    Each round bounds a parameter by what is known of the others, as i <= j <= 4 gives i <= 4.
    """
    least: dict[str, int] = {}
    greatest: dict[str, int] = {}
    for _, (constant, slopes) in product(names, inequalities):
        for name, slope in slopes.items():
            others = [
                (weight, (greatest if weight > 0 else least).get(other))
                for other, weight in slopes.items()
                if other != name
            ]
            if any(extreme is None for _, extreme in others):
                continue
            room = constant + sum(weight * (extreme or 0) for weight, extreme in others)
            reach = floor(room / abs(slope))
            if slope > 0:
                least[name] = max(-reach, least.get(name, -reach))
            else:
                greatest[name] = min(reach, greatest.get(name, reach))
    return least, greatest
