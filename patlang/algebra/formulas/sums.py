"""Formulas with sums over an index, rewritten on a cone by creative telescoping.

The range of each sum is cut into strips, on which its terms are products of factorials of natural
numbers. The sums over strips that differ only by shifts are then all expressed in a few common
ones, and in boundary terms. The invariant of `hypergeometric.py` holds throughout: each step is an
equality at every point of the cone. See docs/internals/sums.md.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from fractions import Fraction
from typing import NamedTuple

from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    by_power,
    irreducible_factors,
)
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.cones import PARAMETER_RING, Cone, offset, slopes
from patlang.algebra.formulas.hypergeometric import (
    PLAIN,
    HypergeometricRewriter,
    HypergeometricSum,
    Monomial,
    NoRuleError,
    Symbol,
    exponential_monomial,
    single_term,
)
from patlang.algebra.formulas.strips import AT_M, M, Strip, StripSplit, at_m
from patlang.algebra.formulas.telescoping import LinearFactors, LinearForm, Telescoper, expand
from patlang.algebra.sequences.recurrence import Recurrence
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# The names of two kinds of symbol: a `_StripSum` by its number; and the sum of a power of m times
# the term of a `_CommonSum`, by the number of that and the power.
_STRIP_SUM = "strip sum"
_MOMENT = "moment"
_ONE = PARAMETER_RING.constant(1)
# What Python spends on reading one term or one strip, in the steps of an `AlgebraMeter`.
_STEPS_PER_READING = 10_000


class _StripSum(NamedTuple):
    """The sum for m = 0, ..., `last` of `top` z^m times powers of factorials, over `divisors`.

    For these m, each argument of a factorial is natural, and no divisor is 0.
    """

    top: Polynomial
    divisors: Counter[LinearForm]
    z: Fraction
    factorials: tuple[tuple[LinearForm, int], ...]
    last: Polynomial

    @property
    def shape(self) -> object:
        """What is left without the offsets. Terms of one shape have a rational quotient."""
        factorials = tuple((line.slopes, power) for line, power in self.factorials)
        return self.z, factorials, slopes(self.last)


class _CommonSum(NamedTuple):
    """A term H of which the terms of some strip sums are multiples, for m = 0, ..., `base.last`.

    H is the term of `base`. `multipliers` has the polynomial for each of those sums, by its number,
    as a numerator and an integer denominator. `number` is that of the first of them.
    """

    number: int
    base: _StripSum
    telescoper: Telescoper
    multipliers: dict[int, tuple[Polynomial, Polynomial]]


class SumRewriter(HypergeometricRewriter):
    """Rewrites formulas that may have sums over an index.

    `read` makes a symbol of each sum over a strip. `read_together` also relates these to each
    other: if S(n) is the sum of binomial(n, j) over all j, then S(n + 1) - 2 S(n) becomes 0.
    """

    def __init__(
        self, cone: Cone, meter: AlgebraMeter, limits: Limits, rules: Sequence[Recurrence] = ()
    ) -> None:
        super().__init__(cone, meter, limits, rules)
        self._strip_sums: list[_StripSum] = []

    def read_together(self, formulas: Iterable[f.Formula]) -> list[HypergeometricSum]:
        """The formulas in the same symbols, in which every part of a sum that telescopes is gone.

        The symbols for sums mean nothing outside this one list.
        """
        self._strip_sums = []
        readings = list(map(self.read, formulas))
        numbers_by_shape: defaultdict[object, list[int]] = defaultdict(list)
        for number, strip_sum in enumerate(self._strip_sums):
            numbers_by_shape[strip_sum.shape].append(number)
        # Most cuts happen here, so this comes before the costly reductions.
        common_sums = list(map(self._common_sum, numbers_by_shape.values()))
        try:
            for common in common_sums:
                readings = [self._replace_strip_sums(reading, common) for reading in readings]
        except NoRuleError:
            cause = "a sum has a boundary term that is not known to have a value everywhere"
            raise NotApplicableError(cause) from None
        return readings

    # From a sum over an index to sums over strips.

    def _rewrite(self, formula: f.Formula) -> HypergeometricSum:
        if not isinstance(formula, f.IndexedSum):
            return super()._rewrite(formula)
        low = self._integer_form(f.Call("ceil", (formula.low,)))
        last = self._integer_form(f.Call("floor", (formula.high,))) - low
        if last.is_constant():
            return self._write_out(formula, low, 1, offset(last))
        if not isinstance(self._region, Cone):
            raise NotApplicableError("the formula has a sum inside a sum")
        parts: list[HypergeometricSum] = []
        pending = [Strip(self._region, low + M, last)]
        while pending:
            try:
                parts.append(self._sum_over(pending.pop(), formula))
            except StripSplit as cut:
                pending += cut.parts
        return self._add(parts)

    def _write_out(
        self, formula: f.IndexedSum, first: Polynomial, step: int, last: int
    ) -> HypergeometricSum:
        """The total of the terms at which the index is `first` + `step` m, for m up to `last`."""
        self._meter.spend(_STEPS_PER_READING * max(0, last + 1))
        return self._add(
            self._with_index(formula.index, first + step * m).read(formula.body)
            for m in range(last + 1)
        )

    def _with_index(self, name: str, form: Polynomial) -> SumRewriter:
        """A rewriter with the same symbols, and one more variable."""
        rewriter = copy(self)
        rewriter._forms = {**self._forms, name: form}
        return rewriter

    def _sum_over(self, strip: Strip, formula: f.IndexedSum) -> HypergeometricSum:
        """The part of a sum that lies in the strip."""
        if strip.last.is_constant():
            step = slopes(strip.index)[AT_M]
            return self._write_out(formula, at_m(strip.index, 0), step, offset(strip.last))
        if not strip.cone.is_natural(strip.last):
            return {}
        self._meter.spend(_STEPS_PER_READING)
        on_strip = self._with_index(formula.index, strip.index)
        on_strip._region = strip
        # What is known of a function on one strip need not hold on another.
        on_strip._values_by_offset = {}
        return self._add(
            self._name_strip_sum(monomial, top, bottom, strip.last)
            for monomial, (top, bottom) in on_strip.read(formula.body).items()
        )

    def _name_strip_sum(
        self, monomial: Monomial, top: Polynomial, bottom: Polynomial, last: Polynomial
    ) -> HypergeometricSum:
        """The sum of one hypergeometric term, as a new symbol times the factors without m."""
        ratios, symbols = monomial
        *outer_ratios, z = ratios if ratios else (Fraction(1),) * 3
        outer_factors = [single_term(1, exponential_monomial([*outer_ratios, Fraction(1)]))]
        factorials = []
        for symbol, power in sorted(symbols):
            line = LinearForm(symbol.slopes, symbol.offset)
            if not line.rate:
                # The strip had symbols of its own, so this one is put in terms of the cone's.
                rule = self._recurrence_of[symbol.function]
                on_cone = self._by_recurrence(symbol.function, line.polynomial, rule)
                outer_factors.append(self._power(on_cone, power))
            elif symbol.function == "factorial":
                factorials.append((line, power))
            else:
                raise NotApplicableError("the formula has a sum whose terms are not hypergeometric")
        divisors: Counter[LinearForm] = Counter()
        for factor, power in irreducible_factors(bottom):
            if not factor.degrees()[AT_M]:
                continue
            if factor.total_degree() > 1:
                raise NotApplicableError("the terms of a sum have a divisor that is not linear")
            rising = factor if slopes(factor)[AT_M] > 0 else -factor
            divisors[LinearForm.of(rising)] += power
            bottom /= rising**power
        outer_factors.append(self._inverse(single_term(bottom)))
        name = Symbol(_STRIP_SUM, (), len(self._strip_sums))
        self._strip_sums.append(_StripSum(top, divisors, z, tuple(factorials), last))
        return self._times(single_term(1, _monomial_of(name)), *outer_factors)

    # From sums over strips to a few common sums, and boundary terms.

    def _common_sum(self, numbers: Sequence[int]) -> _CommonSum:
        """The common term of the strip sums with these numbers, which have one shape."""
        strip_sums = [self._strip_sums[number] for number in numbers]
        shortest = min(strip_sums, key=lambda strip_sum: offset(strip_sum.last))
        quotients = [_quotient_of_terms(strip_sum, shortest) for strip_sum in strip_sums]
        divisors: Counter[LinearForm] = Counter()
        for quotient in quotients:
            divisors |= -quotient.powers
        telescoper = Telescoper(shortest.z, shortest.factorials, divisors, self._meter)
        base = shortest._replace(top=_ONE, divisors=telescoper.divisors)
        self._require_no_pole(base)
        multipliers = {}
        for number, strip_sum, quotient in zip(numbers, strip_sums, quotients, strict=True):
            factors = expand(quotient.powers + base.divisors, self._meter)
            top = self._meter.times(strip_sum.top * quotient.number.numerator, factors)
            multipliers[number] = top, _ONE * quotient.number.denominator
        return _CommonSum(numbers[0], base, telescoper, multipliers)

    def _require_no_pole(self, base: _StripSum) -> None:
        """Make sure that no divisor is 0 in the range. A certificate has no other poles in m."""
        for divisor in base.divisors:
            ends = [at_m(divisor.polynomial, m) for m in (0, base.last)]
            if not any(
                all(self._region.is_natural(sign * end - 1) for end in ends) for sign in (1, -1)
            ):
                raise NotApplicableError("the certificate of a sum has a pole in its range")

    def _replace_strip_sums(
        self, terms: HypergeometricSum, common: _CommonSum
    ) -> HypergeometricSum:
        """`terms` without the symbols of the strip sums that belong to `common`.

        Each round takes one such factor out of every monomial, so a product of sums takes several.
        """
        while True:
            finished: HypergeometricSum = {}
            # For each cofactor, the rational weight of each strip sum that it multiplies.
            weights: defaultdict[Monomial, dict[int, HypergeometricSum]] = defaultdict(dict)
            for monomial, coefficient in terms.items():
                _, symbols = monomial
                numbers = [symbol.offset for symbol, _ in symbols if symbol.function == _STRIP_SUM]
                number = min(common.multipliers.keys() & numbers, default=None)
                if number is None:
                    finished[monomial] = coefficient
                else:
                    cofactor = _without_one(Symbol(_STRIP_SUM, (), number), monomial)
                    weights[cofactor][number] = {PLAIN: coefficient}
            if not weights:
                return terms
            replaced = (
                self._times(single_term(1, cofactor), self._add(self._telescope(of_sums, common)))
                for cofactor, of_sums in weights.items()
            )
            terms = self._add([finished, *replaced])

    def _telescope(
        self, weights: dict[int, HypergeometricSum], common: _CommonSum
    ) -> Iterator[HypergeometricSum]:
        """Parts that add up to the strip sums with these weights.

        The terms for 0 <= m < last are summed together, so that the certificate is needed only for
        0 <= m <= last, where H has a value. The few later terms of each sum are written out.
        """
        last = common.base.last
        for number, weight in weights.items():
            strip_sum = self._strip_sums[number]
            later = range(offset(strip_sum.last - last) + 1)
            yield self._times(weight, self._add(self._term_at(strip_sum, last + m) for m in later))

        top, bottom = self._weighted_multiplier(weights, common)
        scale, certificate, remainder = common.telescoper.reduce(top)
        antidifference = common.base._replace(
            top=self._meter.times(certificate, common.telescoper.previous_b)
        )
        parts = [
            self._term_at(antidifference, last),
            self._times(single_term(-1), self._term_at(antidifference, last * 0)),
        ]
        for power, coefficient in enumerate(by_power(remainder, AT_M)):
            moment = Symbol(_MOMENT, (common.number,), power)
            parts.append(single_term(coefficient, _monomial_of(moment)))
        # To divide by the scale cuts off its zeros, which are the certificate's poles in i and j.
        divisor = self._times(self._inverse(single_term(scale)), {PLAIN: (_ONE, bottom)})
        yield self._times(self._add(parts), divisor)

    def _weighted_multiplier(
        self, weights: dict[int, HypergeometricSum], common: _CommonSum
    ) -> tuple[Polynomial, Polynomial]:
        """The weighted total of the terms over H, as a numerator and a denominator without m."""
        times = self._meter.times
        total, denominator = _ONE * 0, _ONE
        for number, weight in weights.items():
            weight_top, weight_bottom = weight[PLAIN]
            top, bottom = common.multipliers[number]
            bottom = bottom * weight_bottom
            shared = self._meter.gcd(bottom, denominator)
            total = times(total, bottom / shared) + times(
                top, times(weight_top, denominator / shared)
            )
            denominator = times(denominator, bottom / shared)
        return total, denominator

    def _term_at(self, strip_sum: _StripSum, m: Polynomial) -> HypergeometricSum:
        """The term of a sum at m, which is a linear form in the sum's range."""
        self._meter.spend(_STEPS_PER_READING)
        z = single_term(strip_sum.z)
        factors = [self._exponential(z, m, 1)]
        for line, power in strip_sum.factorials:
            factors.append(self._power(self._call("factorial", at_m(line.polynomial, m)), power))
        for line, power in strip_sum.divisors.items():
            factors.append(self._power(single_term(at_m(line.polynomial, m)), -power))
        return self._times(*factors, single_term(at_m(strip_sum.top, m)))


def _quotient_of_terms(strip_sum: _StripSum, other: _StripSum) -> LinearFactors:
    """The term of a sum without its `top`, over the factorials of another of the same shape."""
    quotient = LinearFactors()
    for (line, power), (other_line, _) in zip(strip_sum.factorials, other.factorials, strict=True):
        quotient.multiply_by_factorials(other_line, line.offset - other_line.offset, power)
    for line, power in strip_sum.divisors.items():
        quotient.multiply(line, -power)
    return quotient


def _monomial_of(symbol: Symbol) -> Monomial:
    return (), frozenset({(symbol, 1)})


def _without_one(symbol: Symbol, monomial: Monomial) -> Monomial:
    """The monomial over one of its symbols."""
    ratios, symbols = monomial
    powers = Counter(dict(symbols))
    powers[symbol] -= 1
    return ratios, frozenset((other, power) for other, power in powers.items() if power)
