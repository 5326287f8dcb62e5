"""Algebraic numbers, as balls that can find their minimal polynomials.

Two numbers whose balls are disjoint differ, and that settles most comparisons. Only if the balls
overlap are the minimal polynomials found, by resultants. All of this must run inside
`working_precision`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, cast

from flint import acb, arb, ctx, fmpq, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from patlang.algebra.sequences.asymptotics import PRECISION_LOCK
from patlang.algebra.sequences.branch import ImpreciseError, ball
from patlang.support.errors import NotApplicableError
from patlang.support.meter import tick

_BITS = 1024
# A polynomial is factored only up to this degree, and with coefficients of so many bits.
_HIGHEST_DEGREE = 216
_MOST_COEFFICIENT_BITS = 100_000
_TOO_LARGE = "the constants are algebraic numbers of too high a degree to compare exactly"

_RING = fmpz_mpoly_ctx.get(("x", "y"), "lex")
_X, _Y = _RING.gens()


@contextmanager
def working_precision() -> Iterator[None]:
    """A block in which balls have the precision that these numbers need."""
    with PRECISION_LOCK, ctx.workprec(_BITS):
        yield


class _IsolatedRoot(NamedTuple):
    """An irreducible polynomial, as FLINT normalises it, and a ball with just one of its roots."""

    minimal: fmpz_poly
    ball: acb


class Algebraic:
    """A complex number in `ball`, which is a root of the polynomial that `annihilator` returns.

    That function raises `NotApplicableError` if no polynomial is known, as for a decimal.
    """

    def __init__(self, ball: acb, annihilator: Callable[[], fmpz_poly]) -> None:
        if not ball.is_finite():
            raise ImpreciseError
        self.ball = ball
        self._annihilator = annihilator

    @staticmethod
    def rational(number: Fraction | int) -> Algebraic:
        """A rational number, which is known exactly."""
        polynomial = fmpz_poly([-number.numerator, number.denominator])
        return Algebraic(acb(ball(Fraction(number))), lambda: polynomial)

    @staticmethod
    def inexact(ball: acb | arb, reason: str) -> Algebraic:
        """A number of which only a ball is known. `reason` says why it has no exact comparison."""

        def give_up() -> fmpz_poly:
            raise NotApplicableError(reason)

        return Algebraic(acb(ball), give_up)

    @cached_property
    def _root(self) -> _IsolatedRoot:
        """The minimal polynomial: the one factor of the annihilator with a root in the ball."""
        tick()
        annihilator = self._annihilator()
        if annihilator.height_bits() > _MOST_COEFFICIENT_BITS:
            raise NotApplicableError(_TOO_LARGE)
        _require_low_degree(annihilator.degree())
        _, factors = annihilator.factor()
        roots = [
            _IsolatedRoot(factor, root)
            for factor, _ in factors
            for root in isolated_roots(factor)
            if root.overlaps(self.ball)
        ]
        if len(roots) != 1:
            raise ImpreciseError
        return roots[0]

    def require_exact(self) -> None:
        """Gives up unless the minimal polynomial can be found."""
        _ = self._root

    def equals(self, other: Algebraic) -> bool:
        """Whether the two are the same number. It gives up unless that is certain either way."""
        if self is other:
            return True
        if not self.ball.overlaps(other.ball):
            return False
        if self._root.minimal != other._root.minimal:
            return False
        # The balls of one polynomial's roots are disjoint, and are computed alike each time.
        return bool(self._root.ball.overlaps(other._root.ball))

    @property
    def is_zero(self) -> bool:
        return self.equals(Algebraic.rational(0))

    def sign(self) -> int:
        """The sign of a real number: 1, 0 or -1."""
        if self.ball.real > 0:
            return 1
        if self.ball.real < 0:
            return -1
        if self.is_zero:
            return 0
        raise ImpreciseError

    def __neg__(self) -> Algebraic:
        return Algebraic(-self.ball, lambda: self._root.minimal(fmpz_poly([0, -1])))

    def __add__(self, other: Algebraic) -> Algebraic:
        def annihilator() -> fmpz_poly:
            # If y is a root of ours and x - y a root of theirs, then x is a sum of two roots.
            terms = enumerate(other._root.minimal.coeffs())
            return self._eliminate(other, sum(c * (_X - _Y) ** i for i, c in terms))

        return Algebraic(self.ball + other.ball, annihilator)

    def __mul__(self, other: Algebraic) -> Algebraic:
        def annihilator() -> fmpz_poly:
            if self.is_zero or other.is_zero:
                return fmpz_poly([0, 1])
            # If y is a root of ours and x / y a root of theirs, then x is a product of two roots.
            other_minimal = other._root.minimal
            terms = enumerate(other_minimal.coeffs())
            return self._eliminate(
                other, sum(c * _X**i * _Y ** (other_minimal.degree() - i) for i, c in terms)
            )

        return Algebraic(self.ball * other.ball, annihilator)

    def reciprocal(self) -> Algebraic:
        return Algebraic(1 / self.ball, lambda: fmpz_poly(self._root.minimal.coeffs()[::-1]))

    def power(self, exponent: Fraction) -> Algebraic:
        """A power. Unless the exponent is an integer, the number must be positive."""
        if exponent < 0:
            return self.reciprocal().power(-exponent)
        if exponent == 1:
            return self
        if exponent == 0:
            return Algebraic.rational(1)
        if exponent.denominator == 1:
            return self._integer_power(exponent.numerator)
        return self._integer_power(exponent.numerator)._positive_root(exponent.denominator)

    def _integer_power(self, exponent: int) -> Algebraic:
        def annihilator() -> fmpz_poly:
            minimal = self._root.minimal
            if exponent * minimal.height_bits() > _MOST_COEFFICIENT_BITS:
                raise NotApplicableError(_TOO_LARGE)
            return _resultant(minimal, _X - _Y**exponent)

        return self if exponent == 1 else Algebraic(self.ball**exponent, annihilator)

    def _positive_root(self, index: int) -> Algebraic:
        """The positive root of a positive number: the square root, if `index` is 2."""

        def annihilator() -> fmpz_poly:
            _require_low_degree(self._root.minimal.degree() * index)
            return self._root.minimal.inflate(index)

        if not self.ball.real > 0:
            raise ImpreciseError
        return Algebraic(acb(self.ball.real ** arb(fmpq(1, index))), annihilator)

    def _eliminate(self, other: Algebraic, relation: fmpz_mpoly | int) -> fmpz_poly:
        """The polynomial in x that is left when our roots are put for y in a relation."""
        _require_low_degree(self._root.minimal.degree() * other._root.minimal.degree())
        return _resultant(self._root.minimal, relation)


def isolated_roots(polynomial: fmpz_poly) -> list[acb]:
    """Disjoint balls, each with one root of the polynomial. A real root has a real ball."""
    # FLINT gives each root with its multiplicity, which its type stubs leave out.
    pairs = cast("list[tuple[acb, int]]", polynomial.complex_roots())
    return [root for root, _ in pairs]


def _resultant(in_y: fmpz_poly, relation: fmpz_mpoly | int) -> fmpz_poly:
    """The resultant in y of a polynomial in y and one in x and y."""
    first = _RING.from_dict({(0, i): number for i, number in enumerate(in_y.coeffs())})
    resultant = first.resultant(relation + _RING.constant(0), "y")
    coefficients = {i: number for (i, _), number in resultant.terms()}
    return fmpz_poly([coefficients.get(i, 0) for i in range(resultant.degrees()[0] + 1)])


def _require_low_degree(degree: int) -> None:
    if degree > _HIGHEST_DEGREE:
        raise NotApplicableError(_TOO_LARGE)
