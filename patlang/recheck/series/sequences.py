"""Relations between sequences, recurrences, and formulas in n.

Each says that some formulas are equal at each n of the range. For large n that follows from one
identity between series. The small n are worked out one by one.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..lemmas.paths import Proof
from ..rejection import RejectedError, require, spend
from ..syntax.families import SizedFamily
from ..syntax.formulas import Bound, Formula, Measure
from ..syntax.series import Recurrence, Relation, families_of
from ..syntax.tokens import walk
from .algebraic import Derivation, Root, Series
from .large_sizes import (
    Counted,
    Fibonacci,
    Form,
    Kernel,
    Linear,
    NormalForms,
    add_forms,
    negated,
    rising,
    shifted,
)
from .measures import common_period, has_k, sized_series
from .polynomials import Polynomial, X, monomial, product, term
from .tables import take_root, take_series
from .values import Point, fibonacci, require_bounds_on


class _Source(NamedTuple):
    """A measure, on the family of one side."""

    side: int
    measure: Measure


def confirm_relation(proof: Proof, claim: Relation, bounds: Sequence[Bound]) -> list[str]:
    """The sides are equal at each size of the range."""
    formulas = [side.subject for side in claim.sides]
    sources = dict.fromkeys(
        _Source(number, node)
        for number, formula in enumerate(formulas)
        for node in walk(formula)
        if isinstance(node, Measure)
    )
    last = max((source.side for source in sources), default=0)
    # The sides that count nothing and follow the last family need none.
    named = [number for number, side in enumerate(claim.sides) if side.family]
    families = families_of(claim.sides[: max([last, *named]) + 1])
    sequences = _Sequences(proof, list(sources), families)
    _confirm_equal(formulas, bounds, sequences, recurrent=None)
    return []


def confirm_recurrence(proof: Proof, claim: Recurrence, bounds: Sequence[Bound]) -> list[str]:
    """The recurrence holds at each size of the range. It returns a note on what a(n) is."""
    sequences = _Sequences(proof, [_Source(0, claim.measure)], [claim.family])
    _confirm_equal([claim.left, claim.right], bounds, sequences, claim.measure)
    return [f"where a(n) is {claim.measure} at n, and is 0 for n < 0"]


class _Sequences:
    """The series of the sequences of one claim. Each has its term for n at x^(period * n)."""

    def __init__(
        self, proof: Proof, sources: Sequence[_Source], families: Sequence[SizedFamily]
    ) -> None:
        for sized in families:
            has_one_size = not has_k(proof.names.family(sized.family))
            require(has_one_size, f"the numbers of {sized.family} depend on k as well as on n")
        self.root: Root = take_root(proof.tables)
        derivatives = take_series(proof.tables, "derivative", self.root)
        if len(derivatives) != 1:
            raise RejectedError("R needs one derivative")
        self._derivation = Derivation(derivatives[0])
        self.period = common_period(families)
        self.series = {
            source: sized_series(
                proof, self.root, source.measure, families[source.side], self.period
            )
            for source in sources
        }

    def advanced(self, series: Series, shift: int) -> Series:
        """The series of s(n + shift), from that of s(n)."""
        return series * term(1, x=-self.period * shift)

    def multiplied(self, series: Series, polynomial: Polynomial) -> Series:
        """The series of p(n) s(n), from that of s(n). It is Horner's rule in x d/dx."""
        degree = polynomial.degree(X)
        total = series * polynomial.coefficient(X, degree)
        for power in range(degree - 1, -1, -1):
            total = self._derivation(total)
            if self.period > 1:
                total /= term(self.period)
            total += series * polynomial.coefficient(X, power)
        return total

    def of_kernel(self, kernel: Kernel) -> Series:
        """Lemma 38. The series of a kernel that has no factorials."""
        step = term(1, x=self.period)
        match kernel.sequence:
            case Counted(side, measure, shift):
                return self.advanced(self.series[_Source(side, measure)], shift)
            case Fibonacci(Linear(slope, shift)):
                lucas = fibonacci(slope - 1) + fibonacci(slope + 1)
                first, second = fibonacci(shift), fibonacci(slope + shift)
                top = term(first) + term(second - lucas * first) * step
                bottom = term(1) - term(lucas) * step + term(-1 if slope % 2 else 1) * step * step
                return Series(self.root, top) / bottom
        return Series(self.root, term(1)) / (term(1) - term(kernel.base) * step)


def _confirm_equal(
    formulas: Sequence[Formula],
    bounds: Sequence[Bound],
    sequences: _Sequences,
    recurrent: Measure | None,
) -> None:
    """Lemma 40. The formulas are equal at each n of the range."""
    require_bounds_on(["n"], bounds)
    forms = NormalForms(recurrent)
    first, *others = (forms.read(formula, side) for side, formula in enumerate(formulas))
    for other in others:
        _show_zero_persists(add_forms(first, negated(other)), forms, sequences)

    terms = _FirstTerms(sequences, recurrent)
    # The last size comes first, since it needs the most terms.
    for n in range(forms.start, -1, -1):
        # The induction starts at `start`, even if the range does not have that size.
        if n == forms.start or Point({"n": n}).admits(bounds):
            values = {_Size(n, side, terms).value(formula) for side, formula in enumerate(formulas)}
            require(len(values) == 1, f"the sides differ at n = {n}")


def _show_zero_persists(gap: Form, forms: NormalForms, sequences: _Sequences) -> None:
    """Lemma 39. If the gap is 0 at an n from `forms.start` on, it is 0 at n + 1. It raises `start`.

    Without its denominators the gap is u(n) + r(n) h(n), where u has a known series and h is the
    one kernel with factorials. Then u must satisfy the recurrence of r(n) h(n); or be 0, if no h.
    """
    bottoms = {ratio.bottom for ratio in gap.values()}
    cleared = {kernel: top * product(bottoms - {bottom}) for kernel, (top, bottom) in gap.items()}
    with_factorials = [kernel for kernel in cleared if kernel.factorials]
    require(len(with_factorials) <= 1, "it has two hypergeometric terms that are not alike")

    series = Series(sequences.root, Polynomial())
    for kernel, coefficient in cleared.items():
        if not kernel.factorials:
            series += sequences.multiplied(sequences.of_kernel(kernel), coefficient)
    if with_factorials:
        kernel = with_factorials[0]
        above, below = _ratio_of_terms(kernel, cleared[kernel])
        forms.eventual_sign(below)
        following = sequences.multiplied(sequences.advanced(series, 1), below)
        series = following - sequences.multiplied(series, above)

    remainder = series.as_polynomial()
    if remainder is None:
        raise RejectedError("the series of the sides differ by more than a polynomial")
    forms.start = max(forms.start, remainder.degree(X) // sequences.period + 1)


def _ratio_of_terms(kernel: Kernel, coefficient: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Polynomials p and q with q(n) s(n + 1) = p(n) s(n), where s is coefficient times kernel."""
    above = shifted(coefficient, 1) * term(kernel.base.numerator)
    below = coefficient * term(kernel.base.denominator)
    for slope, exponent in kernel.factorials:
        spend(abs(exponent))
        growth = product([rising(Linear(slope, 0), slope)] * abs(exponent))
        if exponent > 0:
            above *= growth
        else:
            below *= growth
    return above, below


class _FirstTerms:
    """The terms of the sequences, which are read off their series as they are needed."""

    def __init__(self, sequences: _Sequences, recurrent: Measure | None) -> None:
        self.recurrent = recurrent
        self._period = sequences.period
        self._series: Mapping[_Source, Series] = sequences.series
        self._terms: dict[_Source, list[Fraction]] = {source: [] for source in self._series}

    def term(self, source: _Source, n: int) -> Fraction:
        if n >= len(self._terms[source]):
            spend(n)
            known = self._series[source].first_terms(self._period * n + 1).terms
            powers = (monomial(x=self._period * index) for index in range(n + 1))
            self._terms[source] = [Fraction(known.get(power, 0)) for power in powers]
        return self._terms[source][n]


class _Size(Point):
    """One n, on one side of the claim."""

    def __init__(self, n: int, side: int, terms: _FirstTerms) -> None:
        super().__init__({"n": n})
        self._side = side
        self._terms = terms

    def measure(self, measure: Measure) -> Fraction:
        return self._terms.term(_Source(self._side, measure), self.variables["n"])

    def term(self, index: int) -> Fraction:
        # Anywhere else, a(n) has been rejected for having no normal form.
        assert self._terms.recurrent is not None
        if index < 0:
            return Fraction(0)
        return self._terms.term(_Source(0, self._terms.recurrent), index)
