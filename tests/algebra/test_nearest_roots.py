"""The nearest roots of long polynomials, against FLINT's isolation of them all."""

import pytest
from flint import arb, ctx, fmpz_poly

from patlang.algebra.sequences import nearest_roots
from patlang.support.limits import Limits
from patlang.support.meter import Meter

X = fmpz_poly([0, 1])


@pytest.mark.parametrize(
    ("polynomial", "count"),
    [
        (1 - X - X**7, 1),
        (1 + 3 * X + X**5, 1),
        (1 - X**3 - X**15, 3),
        (1 + 3 * X**2 + X**10, 2),
        ((1 - 1000 * X) * (1 - 1001 * X) + X**5, 1),
        (1 + X + 3 * X**2 + X**7, 7),
    ],
)
def test_the_roots_that_are_left_out_lie_beyond_the_fence(polynomial, count, monkeypatch):
    monkeypatch.setattr(nearest_roots, "_SMALL_DEGREE", 1)
    with ctx.workprec(128):
        least = nearest_roots.nearest_roots(polynomial, Meter(Limits(), "algebra", "too large"))
        every = [root for root, _ in polynomial.complex_roots()]
        rest = [root for root in every if not any(root.overlaps(ball) for ball in least.roots)]
        assert len(least.roots) == count == len(every) - len(rest)
        assert all(abs(root) > least.fence for root in rest)
        assert all(ball.rad() < arb(2) ** -100 for ball in least.roots)
