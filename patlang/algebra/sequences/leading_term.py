"""The leading term of a sequence's asymptotics, as a value, and the sentence that states it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from patlang.algebra.display import falling_terms, signed_sum
from patlang.algebra.equations.system import Coefficients
from patlang.algebra.formulas import formula as f

_N = f.Variable("n")
_ONE = f.Integer(1)
# The most characters in the polynomial of a rounded constant, if it is to be shown.
_MAX_POLYNOMIAL = 120


@dataclass(frozen=True)
class Real:
    """A real number. `formula` is exact unless it `is_rounded`, and then it is a decimal.

    If `minimal` is known, the number is `factor` times a root of that polynomial, whose
    coefficients are given from z^0 up; or, if it `is_modulus`, the modulus of a root.
    """

    formula: f.Formula
    is_rounded: bool
    minimal: tuple[int, ...] | None = None
    factor: f.Formula = _ONE
    is_modulus: bool = False

    @property
    def polynomial(self) -> f.Formula | None:
        """`minimal` in z, with a positive leading coefficient."""
        if self.minimal is None:
            return None
        terms: Coefficients = {(i,): number for i, number in enumerate(self.minimal) if number}
        return signed_sum(falling_terms("z", terms, 1 if self.minimal[-1] > 0 else -1))

    def to_json(self) -> dict[str, Any]:
        polynomial = self.polynomial
        return {
            "value": f.spell(self.formula, style=f.SYMPY),
            "rounded": self.is_rounded,
            "polynomial": None if polynomial is None else f.spell(polynomial, style=f.SYMPY),
            "factor": f.spell(self.factor, style=f.SYMPY),
            "modulus": self.is_modulus,
        }

    def rounding(self, longest: int | None = None) -> str:
        """A note that the number is rounded, and from what if that has at most `longest`
        characters.
        """
        note = f"{f.spell(self.formula)} is rounded"
        polynomial = self.polynomial
        if polynomial is None:
            return note
        if longest is not None and len(f.spell(polynomial)) > longest:
            return note
        root = "the modulus of a root" if self.is_modulus else "a root"
        if self.factor != _ONE:
            root = f"{f.spell(self.factor, f.AS_TERM)} times {root}"
        return f"{note} from {root} of {f.spell(polynomial)}"


@dataclass(frozen=True)
class Asymptotics:
    """The leading term of a sequence.

    a(n) ~ `constants[n % period]` * `growth`^n * n^`exponent`.

    A residue at which the leading terms cancel has no constant, and nothing is said of it.
    """

    growth: Real
    exponent: Fraction
    period: int
    constants: Mapping[int, Real]

    def formula(self, residue: int) -> f.Product:
        """The leading term at those n that are congruent to `residue`."""
        factors: list[f.Formula] = []
        if self.growth.formula != _ONE:
            factors.append(f.Power(self.growth.formula, _N))
        if self.exponent:
            factors.append(_N if self.exponent == 1 else f.Power(_N, f.rational(self.exponent)))
        constant = self.constants[residue].formula
        return f.times(*factors) if factors and constant == _ONE else f.times(constant, *factors)

    @property
    def is_exact(self) -> bool:
        """Whether no number in it is rounded."""
        return not any(number.is_rounded for number in (self.growth, *self.constants.values()))

    @property
    def whole_formula(self) -> f.Formula:
        """One formula for all n. It is 0 at a residue that has no constant."""
        if self.period == 1:
            return self.formula(0)
        cases = [
            f.times(self._indicator(residue), self.formula(residue)) for residue in self.constants
        ]
        return cases[0] if len(cases) == 1 else f.plus(*cases)

    def _indicator(self, residue: int) -> f.Formula:
        """A formula that is 1 if n is congruent to `residue`, and otherwise 0."""
        if self.period == 2:
            sign = f.Power(f.negated(_ONE), _N)
            return f.over(f.minus(_ONE, sign) if residue else f.plus(_ONE, sign), f.Integer(2))

        def periods_in(shift: int) -> f.Formula:
            shifted = f.minus(_N, f.Integer(shift)) if shift else _N
            return f.Call("floor", (f.over(shifted, f.Integer(self.period)),))

        return f.minus(periods_in(residue), periods_in(residue + 1))

    def to_json(self) -> dict[str, Any]:
        """The parts. `constants` has an entry for each residue, which is None if it has none."""
        constants = [self.constants.get(residue) for residue in range(self.period)]
        return {
            "growth": self.growth.to_json(),
            "exponent": str(self.exponent),
            "period": self.period,
            "constants": [None if each is None else each.to_json() for each in constants],
        }

    def __str__(self) -> str:
        cases = [
            f.spell_spaced(self.formula(residue)) + self._describe_residue(residue)
            for residue in self.constants
        ]
        notes = [self.growth.rounding()] if self.growth.is_rounded else []
        notes += [
            constant.rounding(_MAX_POLYNOMIAL)
            for constant in self.constants.values()
            if constant.is_rounded
        ]
        where = f", where {'; '.join(dict.fromkeys(notes))}" if notes else ""
        return f"a(n) ~ {', '.join(cases)}{where}"

    def _describe_residue(self, residue: int) -> str:
        """The words for the sizes at which one constant holds, such as " for odd n"."""
        if self.period == 1:
            return ""
        if self.period == 2:
            return " for odd n" if residue else " for even n"
        return f" for n = {residue} mod {self.period}"
