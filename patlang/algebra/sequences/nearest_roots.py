"""The roots of a polynomial that are nearest to 0, in balls, without finding all the others.

To isolate all the roots of a long polynomial takes minutes if they lie close together, as those of
the denominator for paths of bounded height do. Graeffe's method squares the roots until the least
stands clear of the rest, which Rouché's theorem then proves (Pellet's test).
"""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import acb, arb, arb_poly, ctx, fmpq, fmpz_poly

from patlang.support.meter import Meter

# Up to this degree, all the roots are found as quickly as one.
_SMALL_DEGREE = 40
# After so many squarings, roots whose moduli differ by one part in a billion stand clear.
_MAX_SQUARINGS = 36
# One unit of the limit `algebra` buys isolating roots for this much of degree^2 times digits.
_ISOLATION_PER_UNIT = 100
# After the squarings, Pellet's test is made at so many times the least modulus.
_FENCE_RATIO = 64


class Roots(NamedTuple):
    """Some roots of a polynomial. Any others have a modulus greater than the `fence`."""

    polynomial: fmpz_poly
    roots: list[acb]
    fence: arb | None = None


def all_roots(polynomial: fmpz_poly, meter: Meter) -> Roots:
    """All the roots of a polynomial, each in a ball of its own."""
    degree = polynomial.degree()
    if degree > _SMALL_DEGREE:
        meter.spend(degree**2 * min(degree, polynomial.height_bits()) // _ISOLATION_PER_UNIT)
    # The stubs of python-flint leave out the multiplicity that comes with each root.
    isolated: list[Any] = polynomial.complex_roots()
    return Roots(polynomial, [root for root, _ in isolated])


def nearest_roots(polynomial: fmpz_poly, meter: Meter) -> Roots:
    """The roots of least modulus, if one power of them is one real number; otherwise all.

    The polynomial is irreducible, and not zero at 0.
    """
    deflated, period = polynomial.deflation()
    if polynomial.degree() > _SMALL_DEGREE and deflated.degree() > 1:
        # So many bits are lost to cancellation, where the roots are close together.
        with ctx.workprec(ctx.prec + 8 * (polynomial.height_bits() + polynomial.degree())):
            radii = _isolating_radii(deflated)
            if radii is not None:
                least_modulus, fence = radii
                root = _real_root(deflated, least_modulus, fence)
                if root is not None:
                    return Roots(
                        polynomial, _complex_roots(root, period), fence.root(period).lower()
                    )
    return all_roots(polynomial, meter)


def _complex_roots(number: arb, n: int) -> list[acb]:
    """All the n-th roots of a real number."""
    modulus = abs(number).root(n)
    half_turns = 1 if number < 0 else 0
    angles = (fmpq(2 * k + half_turns, n) for k in range(n))
    return [modulus * acb(arb.cos_pi_fmpq(angle), arb.sin_pi_fmpq(angle)) for angle in angles]


def _isolating_radii(polynomial: fmpz_poly) -> tuple[arb, arb] | None:
    """A guess at the least modulus; and a greater radius, within which there is just one root."""
    parts = [arb(number) for number in polynomial.coeffs()]
    for squarings in range(_MAX_SQUARINGS):
        if not parts[1].contains(0):
            least = abs(parts[0] / parts[1]).mid()
            # On this circle the linear term outweighs all the others.
            radius = _FENCE_RATIO * least
            other_terms = arb_poly([abs(parts[0]), 0, *map(abs, parts[2:])])
            if other_terms(radius) < abs(parts[1]) * radius:
                return least.root(2**squarings).mid(), radius.root(2**squarings).lower()
        even, odd = arb_poly(parts[::2]), arb_poly(parts[1::2])
        parts = (even * even - (odd * odd).left_shift(1)).coeffs()
    return None


def _real_root(polynomial: fmpz_poly, guess: arb, radius: arb) -> arb | None:
    """A root near `guess` or its negative, within the `radius`. A change of sign proves it."""
    function = arb_poly(polynomial)
    slope = arb_poly(polynomial.derivative())
    # Half of the bits that were added are left for the cancellation.
    error = guess * arb(2) ** (4 * (polynomial.height_bits() + polynomial.degree()) - ctx.prec)
    for x in (guess, -guess):
        for _ in range(ctx.prec.bit_length() + 4):
            x = (x - function(x) / slope(x)).mid()
        low, high = (x - error).mid(), (x + error).mid()
        root = low.union(high)
        if function(low) * function(high) < 0 and abs(root) < radius:
            return root
    return None
