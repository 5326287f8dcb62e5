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
_SHORT = 40
# After so many squarings, roots whose moduli differ by one part in a billion stand clear.
_SQUARINGS = 36
# One unit of the limit `algebra` buys isolating roots for this much of degree^2 times digits.
_ISOLATION_PER_UNIT = 100


class Roots(NamedTuple):
    """Some roots of a polynomial. Any others have a modulus greater than the `fence`."""

    polynomial: fmpz_poly
    roots: list[acb]
    fence: arb | None = None


def all_roots(polynomial: fmpz_poly, meter: Meter) -> Roots:
    if (degree := polynomial.degree()) > _SHORT:
        meter.spend(degree**2 * min(degree, polynomial.height_bits()) // _ISOLATION_PER_UNIT)
    # The stubs of python-flint leave out the multiplicity that comes with each root.
    isolated: list[Any] = polynomial.complex_roots()
    return Roots(polynomial, [root for root, _ in isolated])


def nearest_roots(polynomial: fmpz_poly, meter: Meter) -> Roots:
    """Those of least modulus, if one power of them is one real number; otherwise all the roots.

    The polynomial is irreducible, and not zero at 0.
    """
    deflated, period = polynomial.deflation()
    if polynomial.degree() > _SHORT and deflated.degree() > 1:
        # So many bits are lost to cancellation, where the roots are close together.
        with ctx.workprec(ctx.prec + 8 * (polynomial.height_bits() + polynomial.degree())):
            if (radii := _ring(deflated)) and (root := _real_root(deflated, *radii)) is not None:
                modulus, half_turns = abs(root).root(period), int(root < 0)
                turns = (fmpq(2 * k + half_turns, period) for k in range(period))
                roots = [modulus * acb(arb.cos_pi_fmpq(t), arb.sin_pi_fmpq(t)) for t in turns]
                return Roots(polynomial, roots, radii[1].root(period).lower())
    return all_roots(polynomial, meter)


def _ring(polynomial: fmpz_poly) -> tuple[arb, arb] | None:
    """A guess at the least modulus; and a greater radius, within which there is just one root."""
    parts = [arb(c) for c in polynomial.coeffs()]
    for squarings in range(_SQUARINGS):
        if not parts[1].contains(0):
            least = abs(parts[0] / parts[1]).mid()
            # On this circle the linear term outweighs all the others.
            radius, others = 64 * least, arb_poly([abs(parts[0]), 0, *map(abs, parts[2:])])
            if others(radius) < abs(parts[1]) * radius:
                return least.root(2**squarings).mid(), radius.root(2**squarings).lower()
        even, odd = arb_poly(parts[::2]), arb_poly(parts[1::2])
        parts = (even * even - (odd * odd).left_shift(1)).coeffs()
    return None


def _real_root(polynomial: fmpz_poly, guess: arb, radius: arb) -> arb | None:
    """A root near `guess` or its negative, within the `radius`. A change of sign proves it."""
    value, slope = arb_poly(polynomial), arb_poly(polynomial.derivative())
    # Half of the bits that were added are left for the cancellation.
    error = guess * arb(2) ** (4 * (polynomial.height_bits() + polynomial.degree()) - ctx.prec)
    for x in (guess, -guess):
        for _ in range(ctx.prec.bit_length() + 4):
            x = (x - value(x) / slope(x)).mid()
        low, high = (x - error).mid(), (x + error).mid()
        if value(low) * value(high) < 0 and abs(root := low.union(high)) < radius:
            return root
    return None
