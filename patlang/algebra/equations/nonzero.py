"""Certificates that a polynomial does not vanish at the solution of a system.

Sending x and y to multiples of a prime p, and the other variables to units, is a ring homomorphism
from power series to the integers modulo a power of p. A polynomial whose image is not zero is not
zero. An image of zero proves nothing, and is never taken to.
"""

from __future__ import annotations

from functools import cache
from math import prod
from random import Random

from patlang.algebra.equations.polynomials import CALL, AlgebraMeter, Polynomial
from patlang.algebra.equations.simplify import dependencies
from patlang.algebra.equations.system import GRADED, System
from patlang.support.graphs import components
from patlang.support.meter import tick

# To put the series into a polynomial takes about so many calls from Python, however short it is.
_CALLS = 20
# A small prime keeps the numbers short. An unlucky one costs precision, and never soundness.
_PRIME = 11


def name_of(unknown: int) -> str:
    """The name of the generator that stands for an unknown."""
    return f"G{unknown}"


class Witness:
    """The image of the solution. It sees the terms of order less than `precision`."""

    def __init__(self, system: System, precision: int, meter: AlgebraMeter) -> None:
        self.precision = precision
        self._modulus = modulus = _PRIME**precision
        self._words = 1 + modulus.bit_length() // 64
        random = Random(precision)
        units = [
            _PRIME * random.getrandbits(16) + random.randrange(2, 10) for _ in system.variables
        ]
        point = [
            unit * (_PRIME if name in GRADED else 1)
            for name, unit in zip(system.variables, units, strict=True)
        ]

        @cache
        def monomial(powers: tuple[int, ...]) -> int:
            return prod(pow(a, b, modulus) for a, b in zip(point, powers, strict=True))

        rows = []
        for row in system.equations:
            tick()
            rows.append([(c * monomial(powers), unknowns) for c, powers, unknowns in row])
        values = [0] * len(rows)
        for group in components(dependencies(system.equations)):
            steps = sum(1 + len(rows[unknown]) for unknown in group) * (CALL + self._words**2)
            changed = True
            while changed:
                meter.spend(steps)
                changed = False
                for unknown in reversed(group):
                    terms = (c * prod(map(values.__getitem__, rest)) for c, rest in rows[unknown])
                    value = sum(terms) % modulus
                    changed |= value != values[unknown]
                    values[unknown] = value
        self._values = dict(zip(system.variables, point, strict=True))
        self._values.update((name_of(unknown), value) for unknown, value in enumerate(values))

    def define(self, name: str, polynomial: Polynomial) -> None:
        """Let the generator `name` stand for `polynomial`, which does not have it."""
        self._values[name] = self._image(polynomial)

    def is_nonzero(self, polynomial: Polynomial, meter: AlgebraMeter) -> bool:
        """True only if `polynomial` is certainly not zero at the solution."""
        degree = int(polynomial.total_degree())
        meter.spend(CALL * _CALLS + len(polynomial) * self._words * degree)
        return bool(self._image(polynomial))

    def _image(self, polynomial: Polynomial) -> int:
        used = zip(polynomial.context().names(), polynomial.degrees(), strict=True)
        point = (self._values[name] if degree > 0 else 0 for name, degree in used)
        return int(polynomial(*point) % self._modulus)
