"""Proofs that a polynomial does not vanish at the solution of a system.

Sending x and y to multiples of a prime p, and the other variables to units, is a ring homomorphism
from power series to the integers modulo a power of p. A polynomial whose image is not zero is not
zero. An image of zero proves nothing, and is never taken to.
"""

from __future__ import annotations

from functools import cache
from math import prod
from random import Random

from patlang.algebra.equations.polynomials import STEPS_PER_CALL, AlgebraMeter, Polynomial
from patlang.algebra.equations.simplify import dependencies
from patlang.algebra.equations.system import SIZE_VARIABLES, System
from patlang.support.graphs import strongly_connected_components
from patlang.support.meter import tick

# To put the series into a polynomial takes about so many calls from Python, however short it is.
_CALLS_PER_TEST = 20
# A small prime keeps the numbers short. An unlucky one costs precision, and never soundness.
_PRIME = 11


def unknown_name(unknown: int) -> str:
    """The name of the generator that stands for an unknown."""
    return f"G{unknown}"


def _random_point(variables: tuple[str, ...], random: Random) -> list[int]:
    """The images of the variables: p times a unit for a size, and a unit for a statistic."""
    point = []
    for name in variables:
        unit = _PRIME * random.getrandbits(16) + random.randrange(2, _PRIME - 1)
        point.append(unit * _PRIME if name in SIZE_VARIABLES else unit)
    return point


class PadicImage:
    """The image of a system's solution in the integers modulo p^`precision`.

    It depends only on the terms of order less than `precision`.
    """

    def __init__(self, system: System, precision: int, meter: AlgebraMeter) -> None:
        self.precision = precision
        self._modulus = _PRIME**precision
        self._words = 1 + self._modulus.bit_length() // 64
        point = _random_point(system.variables, Random(precision))
        # The image of each variable and each unknown, by its name.
        self._images = dict(zip(system.variables, point, strict=True))
        for unknown, image in enumerate(self._solve_at(point, system, meter)):
            self._images[unknown_name(unknown)] = image

    def _solve_at(self, point: list[int], system: System, meter: AlgebraMeter) -> list[int]:
        """The image of each unknown, by iterating each component until it no longer changes."""
        modulus = self._modulus

        @cache
        def monomial(powers: tuple[int, ...]) -> int:
            return prod(
                pow(base, power, modulus) for base, power in zip(point, powers, strict=True)
            )

        rows = []
        for row in system.equations:
            tick()
            rows.append([(factor * monomial(powers), unknowns) for factor, powers, unknowns in row])
        images = [0] * len(rows)
        for component in strongly_connected_components(dependencies(system.equations)):
            steps = sum(1 + len(rows[unknown]) for unknown in component) * (
                STEPS_PER_CALL + self._words**2
            )
            changed = True
            while changed:
                meter.spend(steps)
                changed = False
                for unknown in reversed(component):
                    terms = (
                        weight * prod(map(images.__getitem__, factors))
                        for weight, factors in rows[unknown]
                    )
                    image = sum(terms) % modulus
                    changed |= image != images[unknown]
                    images[unknown] = image
        return images

    def define(self, name: str, polynomial: Polynomial) -> None:
        """Let the generator `name` stand for `polynomial`, which does not have it."""
        self._images[name] = self._image(polynomial)

    def is_nonzero(self, polynomial: Polynomial, meter: AlgebraMeter) -> bool:
        """True only if `polynomial` is certainly not zero at the solution."""
        degree = int(polynomial.total_degree())
        meter.spend(STEPS_PER_CALL * _CALLS_PER_TEST + len(polynomial) * self._words * degree)
        return bool(self._image(polynomial))

    def _image(self, polynomial: Polynomial) -> int:
        used = zip(polynomial.context().names(), polynomial.degrees(), strict=True)
        point = (self._images[name] if degree > 0 else 0 for name, degree in used)
        return int(polynomial(*point) % self._modulus)
