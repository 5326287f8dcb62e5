"""`gf` claims: a generating function is a given formula, or satisfies a given equation."""

from collections.abc import Mapping, Sequence

from ..lemmas.paths import Proof
from ..meaning.hypotheses import as_comparison
from ..rejection import RejectedError, require
from ..syntax.formulas import (
    Addition,
    Bound,
    Call,
    Factor,
    Formula,
    Multiplication,
    Number,
    Parenthesised,
    Power,
    Variable,
)
from ..syntax.series import SeriesEquation
from .algebraic import Root, Series
from .measures import measure_series, variables_of
from .polynomials import term
from .tables import take_root, take_series
from .values import Point, require_bounds_on


def confirm_series_equation(
    proof: Proof, claim: SeriesEquation, bounds: Sequence[Bound]
) -> list[str]:
    """Lemma 34. The generating function of the objects in the range satisfies the claim.

    It returns a note on what the variables mark.
    """
    family = proof.names.family(claim.family)
    variables = variables_of(claim.measure, family)
    require_bounds_on(["n", "k"] if "y" in variables else ["n"], bounds)
    root = take_root(proof.tables)
    square_roots = take_series(proof.tables, "square roots", root)
    in_range = family.where(*map(as_comparison, bounds))
    series = measure_series(proof, root, claim.measure, in_range)

    values = {name: Series(root, term(1, **{name: 1})) for name in variables}
    if claim.left is None:
        left = series
    else:
        values["G"] = series
        left = _Reader(root, values, square_roots).series(claim.left)
    right = _Reader(root, values, square_roots).series(claim.right)
    require((left - right).is_zero(), "the generating function does not satisfy the claim")

    marked = ["n", *(["k"] if "y" in variables else []), *claim.measure.statistics]
    marks = (f"{name} marks {what}" for name, what in zip(variables, marked, strict=False))
    return ["where " + ", ".join(marks)]


class _Reader:
    """Gives a formula its value, as a rational function of R."""

    def __init__(
        self, root: Root, values: Mapping[str, Series], square_roots: Sequence[Series]
    ) -> None:
        self._root = root
        self._values = values
        self._square_roots = square_roots

    def _number(self, number: int) -> Series:
        return Series(self._root, term(number))

    def series(self, formula: Formula) -> Series:
        match formula:
            case Number(number):
                return self._number(number)
            case Variable(name) if name in self._values:
                return self._values[name]
            case Parenthesised(body):
                return self.series(body)
            case Addition(summands):
                total = self._number(0)
                for summand in summands:
                    value = self.series(summand.formula)
                    total += -value if summand.negative else value
                return total
            case Multiplication(factors):
                return self._product(factors)
            case Call("sqrt"):
                return self._product([Factor(formula)])
            case Power(base, exponent):
                power = Point({}).value(exponent)
                if power.denominator == 1:
                    return self.series(base) ** power.numerator
                if power.denominator == 2:
                    return self.series(Call("sqrt", (base,))) ** power.numerator
        raise RejectedError(f"the checker cannot read {formula} in a generating function")

    def _product(self, factors: Sequence[Factor]) -> Series:
        """The square roots are taken together, since sqrt(2) alone is no rational function."""
        total = radicand = self._number(1)
        has_root = False
        for factor in factors:
            match factor.formula:
                case Call("sqrt", [argument]):
                    value = self.series(argument)
                    require(value.sign() > 0, f"{argument}, under a square root, is negative")
                    radicand = radicand / value if factor.divides else radicand * value
                    has_root = True
                case other:
                    value = self.series(other)
                    total = total / value if factor.divides else total * value
        return total * self._square_root(radicand) if has_root else total

    def _square_root(self, radicand: Series) -> Series:
        """Lemma 33. The square root whose lowest term is positive. It is among those listed."""
        for candidate in self._square_roots:
            if (candidate * candidate - radicand).is_zero():
                return candidate if candidate.sign() > 0 else -candidate
        raise RejectedError("a square root of the formula is not given as a function of R")
