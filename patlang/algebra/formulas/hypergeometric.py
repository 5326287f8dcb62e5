"""A formula on a cone, rewritten as a sum of hypergeometric terms in the cone's parameters.

Invariant: whatever the rewriter's `read` returns has a value at every point of the cone, and there
it is the value that `evaluate` gives. Where that would depend on the point, the cone is cut. So a
formula that is rewritten to the empty sum is 0 on the whole cone. The same holds on a strip, where
the terms of a sum over an index are read, with the third parameter m.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import NamedTuple

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.cones import PARAMETER_RING, Cone, offset, slopes
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.recurrent_functions import RECURRENT_FUNCTIONS
from patlang.algebra.formulas.strips import Strip
from patlang.algebra.sequences.recurrence import Recurrence
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


class Symbol(NamedTuple):
    """A function at a linear form in i and j, such as factorial(2i + 1)."""

    function: str
    slopes: tuple[int, ...]
    offset: int


# c^i d^j z^m, given by its bases unless all are 1, times powers of symbols.
Monomial = tuple[tuple[Fraction, ...], frozenset[tuple[Symbol, int]]]
# The rational function that multiplies each monomial. No denominator has a zero in the cone,
# and each has a positive leading coefficient.
HypergeometricSum = dict[Monomial, tuple[Polynomial, Polynomial]]

_ZERO = PARAMETER_RING.constant(0)
_ONE = PARAMETER_RING.constant(1)
PLAIN: Monomial = ((), frozenset())
# The coefficients of u(m), u(m - 1), ... in a sum that is 0, each by rising powers of m.
_RECURRENCES: dict[str, Sequence[Sequence[int]]] = {
    "factorial": ((-1,), (0, 1)),
    "fibonacci": ((-1,), (1,), (1,)),
    **{name: function.rule for name, function in RECURRENT_FUNCTIONS.items()},
}
# Two arguments of one function are related only if they are at most so far apart.
_MAX_DISTANCE = 400
# What Python spends on one term, in the steps of an `AlgebraMeter`.
_STEPS_PER_TERM = 2_500
# A product of fewer steps than this is paid for by the charge for its term.
_SMALL_PRODUCT = 400


def single_term(top: Polynomial | Fraction | int, monomial: Monomial = PLAIN) -> HypergeometricSum:
    """The sum with the one term `top` times `monomial`, or with none if `top` is 0."""
    if isinstance(top, Polynomial):
        return {monomial: (top, _ONE)} if top else {}
    return {monomial: (_ONE * top.numerator, _ONE * top.denominator)} if top else {}


def _symbol(name: str, line: Polynomial) -> HypergeometricSum:
    """The function `name` at the argument `line`, as a symbol of which nothing is known."""
    symbol = Symbol(name, slopes(line), offset(line))
    return single_term(1, ((), frozenset({(symbol, 1)})))


def _normal_ratios(ratios: Iterable[Fraction]) -> tuple[Fraction, ...]:
    """The bases of c^i d^j z^m, which are left out if all are 1."""
    bases = tuple(ratios)
    return () if set(bases) == {1} else bases


def exponential_monomial(ratios: Iterable[Fraction]) -> Monomial:
    """The monomial c^i d^j z^m, from its bases."""
    return _normal_ratios(ratios), frozenset()


def _evaluate_at(coefficients: Sequence[int], m: Polynomial) -> Polynomial:
    """The polynomial with these coefficients, from the constant up, at m."""
    total = _ZERO
    for coefficient in reversed(coefficients):
        total = total * m + coefficient
    return total


def _multiply_monomials(left: Monomial, right: Monomial) -> Monomial:
    """The product: the bases of the exponentials multiply, and the powers of a symbol add."""
    ratios, symbols = left
    right_ratios, right_symbols = right
    if ratios and right_ratios:
        ratios = _normal_ratios(map(mul, ratios, right_ratios))
    elif right_ratios:
        ratios = right_ratios
    if symbols and right_symbols:
        powers = dict(symbols)
        for symbol, power in right_symbols:
            powers[symbol] = powers.get(symbol, 0) + power
        symbols = frozenset((symbol, power) for symbol, power in powers.items() if power)
    elif right_symbols:
        symbols = right_symbols
    return ratios, symbols


class NoRuleError(Exception):
    """No rule of rewriting applies to the part at hand."""


def _require_rule(condition: bool) -> None:
    """Raise `NoRuleError` unless the condition of a rule of rewriting holds."""
    if not condition:
        raise NoRuleError


def _describe_obstacle(formula: f.Formula) -> str:
    """What is wrong with a part to which no rule applies, for a message."""
    match formula:
        case f.IndexedSum():
            return "a sum whose bounds are not linear"
        case f.Product():
            return "a divisor that is not known never to vanish"
        case f.Call(function):
            return f"{function}(...) of what may be negative, a fraction or shifted too far"
        case f.Bracket():
            return "a bracket that is not linear"
    return "a power that is not hypergeometric"


class HypergeometricRewriter:
    """Rewrites formulas on one cone, with the same symbols in all of them.

    On the cone n = i, factorial(n) becomes a symbol s, and factorial(n + 1) then becomes (i + 1) s.
    So factorial(n + 1) - (n + 1) factorial(n) becomes the empty sum. `rules` has the
    recurrence of a(m), if the formula has that function; or those of a(m, 1), a(m, 2), and so on.
    """

    def __init__(
        self, cone: Cone, meter: AlgebraMeter, limits: Limits, rules: Sequence[Recurrence] = ()
    ) -> None:
        self._region: Cone | Strip = cone
        self._forms = cone.forms
        self._meter = meter
        self._limits = limits
        self._rules = rules
        # The recurrence of each function that has a symbol.
        self._recurrence_of: dict[str, Sequence[Sequence[int]]] = {}
        # For each function and slopes, the values that are known so far, by their offsets.
        self._values_by_offset: dict[tuple[str, tuple[int, ...]], dict[int, HypergeometricSum]] = {}

    def read(self, formula: f.Formula) -> HypergeometricSum:
        """The formula as a sum of hypergeometric terms. The cone is cut if no one sum will do."""
        try:
            polynomial = self._as_polynomial(formula)
            if polynomial is None:
                return self._rewrite(formula)
        except NoRuleError:
            raise NotApplicableError(f"the formula has {_describe_obstacle(formula)}") from None
        top, bottom = polynomial
        return {PLAIN: (top, bottom * _ONE)} if top else {}

    def _as_polynomial(self, formula: f.Formula) -> tuple[Polynomial, int] | None:
        """The formula as a polynomial over a positive integer, if it plainly is one. Most are."""
        match formula:
            case f.Integer(number):
                return number * _ONE, 1
            case f.Variable(name):
                return self._forms[name], 1
            case f.Bracket():
                return (_ONE if self._holds(formula) else _ZERO), 1
            case f.Call("floor" | "ceil" as function, (argument,)):
                top, bottom = self._linear_form(argument)
                self._region.require_multiples(top, bottom)
                remainder = offset(top) % bottom
                rounded = (top - remainder) / bottom
                if function == "ceil" and remainder > 0:
                    rounded += 1
                return rounded, 1
            case f.Power(f.Variable(name), f.Integer(exponent)) if 0 <= exponent <= _MAX_DISTANCE:
                return self._forms[name] ** exponent, 1
            case f.Product(((1, dividend), (-1, f.Integer(divisor)))) if divisor > 0:
                polynomial = self._as_polynomial(dividend)
                if polynomial is not None:
                    top, bottom = polynomial
                    return top, bottom * divisor
            case f.Addition(terms):
                top, bottom = _ZERO, 1
                for sign, term in terms:
                    polynomial = self._as_polynomial(term)
                    if polynomial is None:
                        return None
                    term_top, term_bottom = polynomial
                    top = top * term_bottom + term_top * (sign * bottom)
                    bottom *= term_bottom
                return top, bottom
            case f.Product(((1, f.Integer(number)), (1, factor))):
                polynomial = self._as_polynomial(factor)
                if polynomial is not None:
                    top, bottom = polynomial
                    return top * number, bottom
        return None

    def _holds(self, bracket: f.Bracket) -> bool:
        """Whether a bracket is true on the whole cone, which is cut if that varies."""
        gap, _ = self._linear_form(f.minus(bracket.left, bracket.right))
        if not self._region.is_natural(gap):
            return bracket.relation in ("<", "<=", "!=")
        # These two do not tell a gap of 0 from a greater one, so they need no further cut.
        if bracket.relation in ("<", ">="):
            return bracket.relation == ">="
        if self._region.is_natural(gap - 1):
            return bracket.relation in (">", "!=")
        return bracket.relation in ("=", "<=")

    def _rewrite(self, formula: f.Formula) -> HypergeometricSum:
        """The sum for a formula that is not plainly a polynomial."""
        match formula:
            case f.Addition(terms):
                return self._add(self._signed_terms(terms))
            case f.Product(factors):
                if not all(map(self.read, formula.switches)):
                    return {}
                # The brackets among the factors are switches, so they are 1 here.
                powers = [
                    self._power(self.read(factor), sign)
                    for sign, factor in factors
                    if sign < 0 or not isinstance(factor, f.Bracket)
                ]
                return self._times(*powers)
            case f.Power(base, exponent):
                return self._exponential(self.read(base), *self._linear_form(exponent))
            case f.Call("sqrt", (argument,)):
                return self._exponential(self.read(argument), _ONE, 2)
            case f.Call(function, arguments):
                lines = list(map(self._integer_form, arguments))
                definition = f.expand_definition(formula)
                return self.read(definition) if definition else self._call(function, *lines)
        raise NoRuleError

    def _signed_terms(self, terms: Iterable[tuple[int, f.Formula]]) -> Iterable[HypergeometricSum]:
        """Each hypergeometric term of each of the `terms`, times its sign."""
        for sign, term in terms:
            for monomial, (top, bottom) in self.read(term).items():
                yield {monomial: (sign * top, bottom)}

    def _linear_form(self, formula: f.Formula) -> tuple[Polynomial, int]:
        """The formula as a linear form over a positive integer, which it must be."""
        self._meter.spend(_STEPS_PER_TERM // 4)
        polynomial = self._as_polynomial(formula)
        if polynomial is None:
            terms = self.read(formula)
            top, bottom = terms.get(PLAIN, (_ZERO, _ONE))
            _require_rule(set(terms) <= {PLAIN} and bottom.is_constant())
            denominator = offset(bottom)
        else:
            top, denominator = polynomial
        _require_rule(top.total_degree() <= 1)
        return top, denominator

    def _integer_form(self, formula: f.Formula) -> Polynomial:
        """The formula as a linear form with integer coefficients, which it must be."""
        top, bottom = self._linear_form(formula)
        self._region.require_multiples(top, bottom)
        _require_rule(offset(top) % bottom == 0)
        return top / bottom

    def _number(self, formula: f.Formula) -> Fraction:
        """The value of a formula without variables."""
        return evaluate(formula, {}, self._limits)

    def _call(self, function: str, a: Polynomial, b: Polynomial = _ONE) -> HypergeometricSum:
        """The sum for a function at the linear form `a`, or for binomial(`a`, `b`)."""
        is_natural = self._region.is_natural
        if function == "binomial":
            if not is_natural(b):
                return {}
            if not is_natural(a):
                sign = self._exponential(single_term(-1), b, 1)
                return self._times(sign, self._call(function, b - a - 1, b))
            return self._factorial_quotient(a, b, a - b) if is_natural(a - b) else {}
        if function == f.TERM and self._rules:
            number = offset(b)
            rule = self._rules[number - 1]
            _require_rule(is_natural(a - rule.start + rule.order))
            coefficients = [sum(grid, ()) for grid in rule.coefficients]
            return self._by_recurrence(f"{function}{number}", a, coefficients)
        _require_rule(function == "fibonacci" or is_natural(a))
        if function == "catalan":
            return self._factorial_quotient(2 * a, a, a + 1)
        if a.is_constant():
            return single_term(self._number(f.Call(function, (f.Integer(offset(a)),))))
        return self._by_recurrence(function, a, _RECURRENCES[function])

    def _factorial_quotient(self, top: Polynomial, *bottom: Polynomial) -> HypergeometricSum:
        """The factorial of `top` over the factorials of `bottom`."""
        below = (self._power(self._call("factorial", line), -1) for line in bottom)
        return self._times(self._call("factorial", top), *below)

    def _by_recurrence(
        self, function: str, argument: Polynomial, rule: Sequence[Sequence[int]]
    ) -> HypergeometricSum:
        """The sum for a function that obeys the recurrence `rule`.

        The first values that are met become symbols, and the rule gives all the others from them.
        """
        order = len(rule) - 1
        if order == 0:
            return {}
        self._recurrence_of[function] = rule
        known = self._values_by_offset.setdefault((function, slopes(argument)), {})
        wanted = offset(argument)
        if not known:
            known |= {wanted + i: _symbol(function, argument + i) for i in range(order)}
        _require_rule(min(known) - _MAX_DISTANCE <= wanted <= max(known) + _MAX_DISTANCE)
        while wanted not in known:
            # Apply the rule at the offset `last`, and solve it for the term `sought` steps back.
            if wanted > max(known):
                sought = 0
                last = max(known) + 1
            else:
                sought = order
                last = min(known) + order - 1
            m = argument - wanted + last
            weights = [_evaluate_at(coefficients, m) for coefficients in rule]
            divisor = self._power(single_term(-weights.pop(sought)), -1)
            neighbours = (known[last - i] for i in range(order + 1) if i != sought)
            total = self._add(map(self._times, map(single_term, weights), neighbours))
            known[last - sought] = self._times(total, divisor)
        return known[wanted]

    def _exponential(
        self, base: HypergeometricSum, top: Polynomial, bottom: int
    ) -> HypergeometricSum:
        """`base` to the power `top` / `bottom`."""
        if top.is_constant() and offset(top) % bottom == 0:
            return self._power(base, offset(top) // bottom)
        if not base:
            _require_rule(bottom == 1 and self._region.is_natural(top))
            # A power of 0 is 0, except that 0^0 is 1.
            return {} if self._region.is_natural(top - 1) else single_term(1)
        _require_rule(set(base) == {PLAIN})
        above, below = base[PLAIN]
        _require_rule(above.is_constant() and below.is_constant())
        self._region.require_multiples(top, bottom)

        def base_to(power: int) -> Fraction:
            number = f.over(f.Integer(offset(above)), f.Integer(offset(below)))
            return self._number(f.Power(number, f.over(f.Integer(power), f.Integer(bottom))))

        return single_term(base_to(offset(top)), exponential_monomial(map(base_to, slopes(top))))

    def _power(self, base: HypergeometricSum, exponent: int) -> HypergeometricSum:
        if exponent < 0:
            base = self._inverse(base)
        _require_rule(abs(exponent) <= _MAX_DISTANCE)
        return self._times(*[base] * abs(exponent))

    def _inverse(self, terms: HypergeometricSum) -> HypergeometricSum:
        """1 over `terms`, which must be known to have no zero in the cone.

        That is known only of a single term, and only if its symbols are factorials.
        """
        _require_rule(len(terms) == 1)
        [((ratios, symbols), (top, bottom))] = terms.items()
        _require_rule(all(symbol.function == "factorial" for symbol, _ in symbols))
        self._require_nonzero(top)
        inverse_ratios = tuple(1 / ratio for ratio in ratios)
        inverse_symbols = frozenset((symbol, -power) for symbol, power in symbols)
        if top.leading_coefficient() < 0:
            top, bottom = -top, -bottom
        return {(inverse_ratios, inverse_symbols): (bottom, top)}

    def _require_nonzero(self, polynomial: Polynomial) -> None:
        """Make sure that a polynomial has no zero in the cone."""

        def has_one_sign(factor: Polynomial) -> bool:
            return all(coefficient * offset(factor) > 0 for coefficient in factor.coeffs())

        if has_one_sign(polynomial):
            return
        for factor in self._meter.factors(polynomial):
            if factor.total_degree() == 1:
                _require_rule(
                    self._region.is_natural(factor - 1) or not self._region.is_natural(factor)
                )
            else:
                # An irreducible polynomial in one variable has no rational root.
                variables = sum(degree > 0 for degree in factor.degrees())
                _require_rule(variables == 1 or has_one_sign(factor))

    def _times(self, *factors: HypergeometricSum) -> HypergeometricSum:
        """The product of sums, multiplied out."""

        def term_products(
            left: HypergeometricSum, right: HypergeometricSum
        ) -> Iterable[HypergeometricSum]:
            for left_monomial, (left_top, left_bottom) in left.items():
                for right_monomial, (right_top, right_bottom) in right.items():
                    top = self._product(left_top, right_top)
                    bottom = self._product(left_bottom, right_bottom)
                    yield {_multiply_monomials(left_monomial, right_monomial): (top, bottom)}

        if not factors:
            return single_term(1)
        return reduce(lambda left, right: self._add(term_products(left, right)), factors)

    def _product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return a * b if len(a) * len(b) < _SMALL_PRODUCT else self._meter.times(a, b)

    def _add(self, summands: Iterable[HypergeometricSum]) -> HypergeometricSum:
        """The total of sums, with like terms collected in lowest terms and zeros dropped."""
        total: HypergeometricSum = {}
        for summand in summands:
            for monomial, (top, bottom) in summand.items():
                self._meter.spend(_STEPS_PER_TERM + top.leading_coefficient().bit_length())
                if monomial in total:
                    old_top, old_bottom = total.pop(monomial)
                    top = self._product(top, old_bottom) + self._product(old_top, bottom)
                    bottom = self._product(bottom, old_bottom)
                if top and not bottom.is_one():
                    common = self._meter.gcd(top, bottom)
                    top, bottom = top / common, bottom / common
                if top:
                    total[monomial] = top, bottom
        return total
