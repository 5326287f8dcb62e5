"""What a transfer keeps for a set of paths: their number, a total, or a distribution."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Protocol

from flint import fmpz, fmpz_mpoly_ctx, fmpz_poly

from patlang.methods.enumeration.tally import Row
from patlang.objects.patterns.counter import Candidate, Counter
from patlang.objects.patterns.product import Weight

# An exponent cannot be negative, so that of a statistic with no known bound starts this high.
_UNBOUNDED_OFFSET = 1 << 40
# That of a finite counter starts high enough to fall by its worst weight at so many steps.
_MOST_STEPS = 1 << 32


class Ring(Protocol):
    """A way to sum up a set of paths as one element, so that the elements of two sets can be added.

    `one` is the element of the empty path.
    """

    one: Any

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        """What a step does to an element, if it adds `weight` to the statistics."""

    def terms(self, element: Any) -> int:
        """How many terms an element has, if their number is what makes it costly. Otherwise 0."""

    def row(self, element: Any) -> Row:
        """An element as a row of a table."""


class CountRing:
    """The number of paths."""

    one = 1

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        return lambda element: element

    def terms(self, element: Any) -> int:
        return 0

    def row(self, element: Any) -> Row:
        return {(): element}


class TotalRing:
    """The number of paths, plus e times the total of a statistic on them, where e^2 = 0."""

    one = fmpz_poly([1])

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        return lambda element: element.mul_low(fmpz_poly([1, *weight]), 2)

    def terms(self, element: Any) -> int:
        return 0

    def row(self, element: Any) -> Row:
        return {(): int(element[1])}


class PolynomialRing:
    """Polynomials with a variable for each statistic. Exponents start high enough to fall."""

    def __init__(self, counters: Sequence[Counter]) -> None:
        self._ring = fmpz_mpoly_ctx.get(("t", len(counters)), "lex")
        # 1 for a maximum, -1 for a minimum, and 0 for a sum.
        self._extremes = [counter.extreme_sign for counter in counters]
        self._offsets = [_first_exponent(counter) for counter in counters]
        self.one = self._ring.term(1, self._offsets)
        self._multiplier = cache(self._build_multiplier)

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        return self._multiplier(weight)

    def _build_multiplier(self, weight: tuple[Any, ...]) -> Callable[[Any], Any]:
        """The function that multiplies an element by the monomial of a weight."""
        if not any(weight):
            return lambda element: element
        for i, component in enumerate(weight):
            if isinstance(component, Candidate):
                return self._offering(weight, i)
        gain = self._ring.term(1, [max(component, 0) for component in weight])
        if min(weight) >= 0:
            return gain.__mul__
        loss = self._ring.term(1, [max(-component, 0) for component in weight])
        return lambda element: element * gain / loss

    def _offering(self, weight: tuple[Any, ...], i: int) -> Callable[[Any], Any]:
        """What a step does if its weight offers a candidate to the maximum in place `i`."""
        # The exponent of a maximum stays 0 until the path has had a candidate.
        exponent = _UNBOUNDED_OFFSET + weight[i].number
        power = self._ring.gen(i) ** exponent
        apply_rest = self.times((*weight[:i], 0, *weight[i + 1 :]))
        return lambda element: apply_rest(_raise_low_powers(element, i, exponent, power))

    def terms(self, element: Any) -> int:
        return len(element)

    def row(self, element: Any) -> Row:
        """The number of paths with each tuple of values, read off the terms of a polynomial."""
        row: defaultdict[tuple[int, ...], int] = defaultdict(int)
        for exponents, count in element.terms():
            statistics = []
            for exponent, offset, sign in zip(
                map(int, exponents), self._offsets, self._extremes, strict=True
            ):
                if not sign:
                    statistics.append(exponent - offset)
                elif exponent == 0:
                    statistics.append(0)  # The maximum or minimum of no candidates.
                else:
                    statistics.append(sign * (exponent - _UNBOUNDED_OFFSET))
            row[tuple(statistics)] += int(count)
        return dict(row)


def _first_exponent(counter: Counter) -> int:
    """The exponent at which the variable of a counter starts."""
    if counter.is_lazy:
        return 0 if counter.extreme_sign else _UNBOUNDED_OFFSET
    worst_fall = -min(counter.initial, *counter.finals, *map(min, counter.weights), 0)
    return worst_fall * _MOST_STEPS


def _raise_low_powers(polynomial: Any, variable: int, exponent: int, power: Any) -> Any:
    """The polynomial with each lower power of a variable raised to `power`, of this `exponent`."""
    # The terms fall by the first variable, so the last one shows if any is lower.
    if variable == 0 and polynomial.monomial(len(polynomial) - 1)[0] >= exponent:
        return polynomial
    high, low = divmod(polynomial, power)
    return (high + low.subs({variable: 1})) * power


class _PackedPolynomial:
    """A polynomial in t, as its value at t = 2^bits: `digits`, shifted left by `shift` bits."""

    __slots__ = ("digits", "shift")

    def __init__(self, digits: fmpz, shift: int) -> None:
        self.digits = digits
        self.shift = shift

    def __add__(self, addend: _PackedPolynomial) -> _PackedPolynomial:
        lower, higher = (self, addend) if self.shift <= addend.shift else (addend, self)
        digits = lower.digits + (higher.digits << (higher.shift - lower.shift))
        return _PackedPolynomial(digits, lower.shift)


class PackedRing:
    """Polynomials in one variable with few gaps, each as one long integer (Kronecker's method).

    That is the value at a power of 2 above `largest_count`, which must bound the counts of the
    rows. The arithmetic is exact, so it does no harm if a count on the way is greater. One power in
    `gap` is expected to occur.
    """

    one = _PackedPolynomial(fmpz(1), 0)

    def __init__(self, largest_count: int, gap: int) -> None:
        self._bytes_per_count = largest_count.bit_length() // 8 + 1
        self._bits_per_count = 8 * self._bytes_per_count
        self._gap = gap

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        shift = weight[0] * self._bits_per_count
        return lambda element: _PackedPolynomial(element.digits, element.shift + shift)

    def terms(self, element: Any) -> int:
        return int(element.digits.bit_length() // (self._bits_per_count * self._gap))

    def row(self, element: Any) -> Row:
        number = int(element.digits)
        packed = number.to_bytes(number.bit_length() // 8 + 1, "little")
        width = self._bytes_per_count
        counts = (
            int.from_bytes(packed[i : i + width], "little") for i in range(0, len(packed), width)
        )
        lowest_exponent = element.shift // self._bits_per_count
        return {(power,): count for power, count in enumerate(counts, lowest_exponent) if count}
