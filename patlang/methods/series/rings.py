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


class Ring(Protocol):
    """Its values can be added. `one` is that of the empty path."""

    one: Any

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        """What a step does to a value, if it adds `weight` to the statistics."""

    def terms(self, value: Any) -> int:
        """How many terms it has, where their number is what makes it costly. Otherwise 0."""

    def row(self, value: Any) -> Row: ...


class Counts:
    """The number of paths."""

    one = 1

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        return lambda value: value

    def terms(self, value: Any) -> int:
        return 0

    def row(self, value: Any) -> Row:
        return {(): value}


class Totals:
    """The number of paths, plus e times the total of a statistic on them, where e^2 = 0."""

    one = fmpz_poly([1])

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        return lambda value: value.mul_low(fmpz_poly([1, *weight]), 2)

    def terms(self, value: Any) -> int:
        return 0

    def row(self, value: Any) -> Row:
        return {(): int(value[1])}


class Marks:
    """Polynomials with a variable for each statistic. Exponents start high enough to fall."""

    def __init__(self, counters: Sequence[Counter]) -> None:
        self._ring = fmpz_mpoly_ctx.get(("t", len(counters)), "lex")
        self._extremes = [counter.extreme for counter in counters]
        self._offsets = [_offset(counter) for counter in counters]
        self.one = self._ring.term(1, self._offsets)
        self._cached = cache(self._times)

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        return self._cached(weight)

    def _times(self, weight: tuple[Any, ...]) -> Callable[[Any], Any]:
        if not any(weight):
            return lambda value: value
        for i in (i for i, part in enumerate(weight) if isinstance(part, Candidate)):
            # The exponent of a maximum stays 0 until the path has had a candidate.
            exponent = _UNBOUNDED_OFFSET + weight[i].number
            power = self._ring.gen(i) ** exponent
            rest = self.times((*weight[:i], 0, *weight[i + 1 :]))
            return lambda value: rest(_at_least(value, i, exponent, power))
        up, down = (self._ring.term(1, [max(s * w, 0) for w in weight]) for s in (1, -1))
        return up.__mul__ if min(weight) >= 0 else lambda value: value * up / down

    def terms(self, value: Any) -> int:
        return len(value)

    def row(self, value: Any) -> Row:
        row: defaultdict[tuple[int, ...], int] = defaultdict(int)
        for powers, count in value.terms():
            parts = zip(map(int, powers), self._offsets, self._extremes, strict=True)
            values = (
                e and sign * (e - _UNBOUNDED_OFFSET) if sign else e - at for e, at, sign in parts
            )
            row[tuple(values)] += int(count)
        return dict(row)


def _offset(counter: Counter) -> int:
    if counter.lazy:
        return 0 if counter.extreme else _UNBOUNDED_OFFSET
    return -min(counter.initial, *counter.finals, *map(min, counter.weights), 0) << 32


def _at_least(value: Any, variable: int, exponent: int, power: Any) -> Any:
    """With each lower power of the variable raised to `power`, which has this `exponent`."""
    # The terms fall by the first variable, so the last one shows if any is lower.
    if variable == 0 and value.monomial(len(value) - 1)[0] >= exponent:
        return value
    high, low = divmod(value, power)
    return (high + low.subs({variable: 1})) * power


class _Shifted:
    """A polynomial in t as its `digits` in the base t, times the power of t of `low` bits."""

    __slots__ = ("digits", "low")

    def __init__(self, digits: fmpz, low: int) -> None:
        self.digits, self.low = digits, low

    def __add__(self, other: _Shifted) -> _Shifted:
        lower, higher = (self, other) if self.low <= other.low else (other, self)
        return _Shifted(lower.digits + (higher.digits << (higher.low - lower.low)), lower.low)


class Packed:
    """Polynomials in one variable with few gaps, each as one long integer (Kronecker's method).

    That is the value at a power of 2 above `most`, which must bound the counts of the rows. The
    arithmetic is exact, so it does no harm if a count on the way is greater. One power in `gap` is
    expected to occur.
    """

    one = _Shifted(fmpz(1), 0)

    def __init__(self, most: int, gap: int) -> None:
        self._bytes, self._gap = most.bit_length() // 8 + 1, gap
        self._bits = 8 * self._bytes

    def times(self, weight: Weight) -> Callable[[Any], Any]:
        shift = weight[0] * self._bits
        return lambda value: _Shifted(value.digits, value.low + shift)

    def terms(self, value: Any) -> int:
        return int(value.digits.bit_length() // (self._bits * self._gap))

    def row(self, value: Any) -> Row:
        number, width, low = int(value.digits), self._bytes, value.low // self._bits
        data = number.to_bytes(number.bit_length() // 8 + 1, "little")
        counts = (int.from_bytes(data[i : i + width], "little") for i in range(0, len(data), width))
        return {(power,): count for power, count in enumerate(counts, low) if count}
