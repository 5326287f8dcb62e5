"""The generating function of a claim, in which x marks the claim's n and not the object's size."""

from __future__ import annotations

from typing import NamedTuple

from patlang.algebra.equations.system import Coefficients, System, order_of
from patlang.algebra.formulas.formula import Formula, spell, variables
from patlang.methods.claim import Measure, SizeRange
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.scaling import SizeScale
from patlang.methods.series.systems import measure_system
from patlang.methods.series.tabulate import series_coefficients, usual_order
from patlang.objects.families.kind import Condition
from patlang.objects.statistics.statistic import N
from patlang.support.errors import NotApplicableError


class ResizedSeries(NamedTuple):
    """The series whose coefficient of x^n counts the objects of `measure` that `scale` gives to n.

    The family of `measure` has no object that belongs to an n below 0, or outside the range.
    """

    measure: Measure
    scale: SizeScale

    @classmethod
    def of(cls, measure: Measure, size: Formula | None, range_: SizeRange) -> ResizedSeries:
        """The series of a measure within a range. `size` is that of the objects, if it is not n."""
        conditions = range_.conditions()
        if conditions is None:
            cause = "the range does more than compare n and k with numbers"
            raise NotApplicableError(cause, "write it as in: for 2 <= n <= 9")
        if size is None:
            return cls(measure.on(measure.family.restricted(*conditions)), SizeScale(1, 0, 1))
        if "k" in variables(size):
            raise NotApplicableError(f"the size {spell(size)} depends on k")
        scale = SizeScale.of(size, range_.limits)
        if scale.b > 0:
            conditions += (Condition(((1, N),), ">="),)
        range_.limits.require("repetition", max(map(abs, scale)), "the size has too large a number")
        family = measure.family.restricted(*map(scale.on_objects, conditions))
        return cls(measure.on(family), scale)

    @property
    def shift(self) -> int:
        """The power of x by which the solution of `shifted_system` exceeds the series."""
        return max(0, -(-self.scale.b // self.scale.a))

    def shifted_system(self) -> System:
        """The system of the series times x^`shift`."""
        limits = self.measure.family.limits
        return self.scale.multisection(measure_system(self.measure), self.shift, limits)

    def usual_order(self, workers: Workers) -> int:
        """To what order the coefficients are computed when nothing better than they is known."""
        order = usual_order(self.measure, workers)
        if workers.options.up_to is not None:
            return order
        a, b, d = self.scale
        return max(1, min(order, ((order - 1) * d - b) // a + 1))

    def coefficients(self, order: int, workers: Workers) -> Coefficients:
        """The terms whose degree in x and y is less than `order`."""
        a, b, d = self.scale
        greatest_slope = max(a, d) if self.measure.family.has_k else a
        order_of_objects = max(1, (greatest_slope * (order - 1) + b) // d + 1)
        terms: Coefficients = {}
        of_objects = series_coefficients(self.measure, workers, order_of_objects)
        for (object_n, *other_exponents), count in of_objects.items():
            n, remainder = divmod(d * object_n - b, a)
            exponents = (n, *other_exponents)
            if not remainder and order_of(self.measure.variables, exponents) < order:
                terms[exponents] = count
        return terms
