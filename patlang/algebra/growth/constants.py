"""Real constants: sums of algebraic multiples of rational powers of pi."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from flint import acb, arb

from patlang.algebra.growth.algebraic import Algebraic
from patlang.algebra.sequences.branch import ImpreciseError, ball

_NOT_POLYNOMIAL_IN_PI = "a sum with pi in it stands under a root or in a divisor"


@dataclass(frozen=True, eq=False)
class RealConstant:
    """The sum of `by_power[e]` times pi^e.

    Pi is transcendental, so two such sums are equal just if they agree at each power.
    """

    by_power: Mapping[Fraction, Algebraic]

    @staticmethod
    def of(number: Algebraic | Fraction | int, power_of_pi: Fraction = Fraction(0)) -> RealConstant:
        """The constant `number` times pi^`power_of_pi`."""
        if not isinstance(number, Algebraic):
            number = Algebraic.rational(number)
        return RealConstant({power_of_pi: number})

    @staticmethod
    def gamma(argument: Fraction) -> RealConstant:
        """The Gamma function at a positive number. It is exact at the multiples of 1/2."""
        if argument.denominator > 2:
            reason = f"the constant has Gamma({argument}) in it"
            return RealConstant.of(Algebraic.inexact(ball(argument).gamma(), reason))
        # Gamma(z + 1) = z Gamma(z), from Gamma(1) = 1 or Gamma(1/2) = sqrt(pi).
        start = Fraction(1, argument.denominator)
        factor = prod((start + i for i in range(int(argument - start))), start=Fraction(1))
        return RealConstant.of(factor, 1 - start)

    @property
    def ball(self) -> arb:
        """A ball that holds the constant."""
        terms = (
            number.ball.real * arb.pi() ** ball(power) for power, number in self.by_power.items()
        )
        return sum(terms, arb(0))

    def as_algebraic(self) -> Algebraic:
        """The constant as one number, which is inexact if it has pi in it."""
        if list(self.by_power) == [0]:
            return self.by_power[Fraction(0)]
        return Algebraic.inexact(acb(self.ball), "pi is raised to a power that grows with n")

    def equals(self, other: RealConstant) -> bool:
        """Whether the two are the same number. It gives up unless that is certain either way."""
        if not self.ball.overlaps(other.ball):
            return False
        zero = Algebraic.rational(0)
        pairs = [
            (self.by_power.get(power, zero), other.by_power.get(power, zero))
            for power in {*self.by_power, *other.by_power}
        ]
        if len(pairs) > 1:
            # One power tells the sums apart only if all their numbers are known to be algebraic.
            for left, right in pairs:
                left.require_exact()
                right.require_exact()
        return all(left.equals(right) for left, right in pairs)

    @property
    def is_zero(self) -> bool:
        return self.equals(RealConstant({}))

    def sign(self) -> int:
        """The sign of the constant: 1, 0 or -1."""
        if self.ball > 0:
            return 1
        if self.ball < 0:
            return -1
        if self.is_zero:
            return 0
        raise ImpreciseError

    def __neg__(self) -> RealConstant:
        return RealConstant({power: -number for power, number in self.by_power.items()})

    def __add__(self, other: RealConstant) -> RealConstant:
        total = dict(self.by_power)
        for power, number in other.by_power.items():
            total[power] = total[power] + number if power in total else number
        return RealConstant(total)

    def __mul__(self, other: RealConstant) -> RealConstant:
        total = RealConstant({})
        for power, number in self.by_power.items():
            for other_power, other_number in other.by_power.items():
                total += RealConstant.of(number * other_number, power + other_power)
        return total

    def power(self, exponent: Fraction) -> RealConstant:
        """A power of a constant that is not 0; of a positive one, if the exponent is a fraction."""
        if len(self.by_power) == 1:
            ((power, number),) = self.by_power.items()
            return RealConstant.of(number.power(exponent), power * exponent)
        number = Algebraic.inexact(self.ball, _NOT_POLYNOMIAL_IN_PI)
        return RealConstant.of(number.power(exponent))
