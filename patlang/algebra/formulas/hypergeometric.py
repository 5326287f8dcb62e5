"""A formula on a cone, rewritten as a sum of hypergeometric terms in the cone's parameters.

Invariant: whatever `Rewriter.read` returns has a value at every point of the cone, and there it is
the value that `evaluate` gives. Where that would depend on the point, the cone is cut. So a formula
that is rewritten to the empty sum is 0 on the whole cone.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from operator import mul

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.cones import RING, Cone, offset, slopes
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.sequences.recurrence import Recurrence
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# A function's name, and the slopes and the offset of its argument.
_Symbol = tuple[str, tuple[int, ...], int]
# c^i d^j, given by c and d unless both are 1, times powers of symbols.
_Monomial = tuple[tuple[Fraction, ...], frozenset[tuple[_Symbol, int]]]
# The rational function that multiplies each monomial. No denominator has a zero in the cone,
# and each has a positive leading coefficient.
Terms = dict[_Monomial, tuple[Polynomial, Polynomial]]

_ONE = RING.constant(1)
_PLAIN: _Monomial = ((), frozenset())
# The coefficients of u(m), u(m - 1), ... in a sum that is 0, each by rising powers of m.
_RECURRENCES: dict[str, Sequence[Sequence[int]]] = {
    "factorial": ((-1,), (0, 1)),
    "fibonacci": ((-1,), (1,), (1,)),
    "motzkin": ((-2, -1), (1, 2), (-3, 3)),
}
# Two arguments of one function are related only if they are at most so far apart.
_APART = 400
# What Python spends on one term, in the steps of an `AlgebraMeter`.
_TERM = 2_500


def _term(top: Polynomial | Fraction | int, monomial: _Monomial = _PLAIN) -> Terms:
    if isinstance(top, Polynomial):
        return {monomial: (top, _ONE)} if top else {}
    return {monomial: (_ONE * top.numerator, _ONE * top.denominator)} if top else {}


def _symbol(name: str, line: Polynomial) -> Terms:
    return _term(1, (_PLAIN[0], frozenset({((name, slopes(line), offset(line)), 1)})))


def _ratios(ratios: Iterable[Fraction]) -> tuple[Fraction, ...]:
    own = tuple(ratios)
    return () if set(own) == {1} else own


class _NoRuleError(Exception):
    pass


def _require(condition: bool) -> None:
    if not condition:
        raise _NoRuleError


def _kind(formula: f.Formula) -> str:
    match formula:
        case f.Sum():
            return "a sum over an index"
        case f.Product():
            return "a divisor that is not known never to vanish"
        case f.Call(function):
            return f"{function}(...) of what may be negative, a fraction or shifted too far"
        case f.Bracket():
            return "a bracket that is not linear"
    return "a power that is not hypergeometric"


class Rewriter:
    """`rule` is the recurrence of a(m), if the formula has that function."""

    def __init__(
        self, cone: Cone, meter: AlgebraMeter, limits: Limits, rule: Recurrence | None
    ) -> None:
        self._cone, self._meter, self._limits, self._rule = cone, meter, limits, rule
        # For each function and slopes, the values that are known so far, by their offsets.
        self._known: dict[tuple[str, tuple[int, ...]], dict[int, Terms]] = {}

    def read(self, formula: f.Formula) -> Terms:
        try:
            if (plain := self._polynomial(formula)) is not None:
                return {_PLAIN: (plain[0], plain[1] * _ONE)} if plain[0] else {}
            return self._read(formula)
        except _NoRuleError:
            raise NotApplicableError(f"the formula has {_kind(formula)}") from None

    def _polynomial(self, formula: f.Formula) -> tuple[Polynomial, int] | None:
        """A polynomial over a positive integer, if it plainly is one. Most parts are."""
        match formula:
            case f.Integer(number):
                return number * _ONE, 1
            case f.Variable(name):
                return self._cone.forms[name], 1
            case f.Bracket(left, relation, right):
                gap, _ = self._line(f.minus(left, right))
                below = not self._cone.is_natural(gap)
                if relation in ("<", ">="):
                    return _ONE * (below == (relation == "<")), 1
                outcome = "<" if below else ">" if self._cone.is_natural(gap - 1) else "="
                return _ONE * (outcome != "=" if relation == "!=" else outcome in relation), 1
            case f.Call("floor" | "ceil" as function, (argument,)):
                top, bottom = self._line(argument)
                self._cone.require_multiples(top, bottom)
                rest = offset(top) % bottom
                return (top - rest) / bottom + int(function == "ceil" and rest > 0), 1
            case f.Power(f.Variable(name), f.Integer(exponent)) if 0 <= exponent <= _APART:
                return self._cone.forms[name] ** exponent, 1
            case f.Product(((1, above), (-1, f.Integer(below)))) if below > 0:
                own = self._polynomial(above)
                return own and (own[0], own[1] * below)
            case f.Addition(terms):
                top, bottom = 0 * _ONE, 1
                for sign, term in terms:
                    if (own := self._polynomial(term)) is None:
                        return None
                    top, bottom = top * own[1] + own[0] * (sign * bottom), bottom * own[1]
                return top, bottom
            case f.Product(((1, f.Integer(number)), (1, other))):
                own = self._polynomial(other)
                return own and (own[0] * number, own[1])
        return None

    def _read(self, formula: f.Formula) -> Terms:
        match formula:
            case f.Addition(terms):
                parts = ((sign, self.read(own).items()) for sign, own in terms)
                return self._add({m: (sign * p, q)} for sign, own in parts for m, (p, q) in own)
            case f.Product(factors):
                if not all(map(self.read, formula.switches)):
                    return {}
                rest = [(s, own) for s, own in factors if s < 0 or not isinstance(own, f.Bracket)]
                return self._times(*(self._power(self.read(own), sign) for sign, own in rest))
            case f.Power(base, exponent):
                return self._exponential(self.read(base), *self._line(exponent))
            case f.Call("sqrt", (argument,)):
                return self._exponential(self.read(argument), _ONE, 2)
            case f.Call(function, arguments):
                lines = list(map(self._integer, arguments))
                made = f.written_out(formula)
                return self.read(made) if made else self._call(function, *lines)
        raise _NoRuleError

    def _line(self, formula: f.Formula) -> tuple[Polynomial, int]:
        """A linear form over a positive integer."""
        self._meter.spend(_TERM // 4)
        if (own := self._polynomial(formula)) is None:
            value = self.read(formula)
            top, bottom = value.get(_PLAIN, (0 * _ONE, _ONE))
            _require(set(value) <= {_PLAIN} and bottom.is_constant())
            own = top, offset(bottom)
        _require(own[0].total_degree() <= 1)
        return own

    def _integer(self, formula: f.Formula) -> Polynomial:
        top, bottom = self._line(formula)
        self._cone.require_multiples(top, bottom)
        _require(offset(top) % bottom == 0)
        return top / bottom

    def _number(self, formula: f.Formula) -> Fraction:
        return evaluate(formula, {}, self._limits)

    def _call(self, function: str, a: Polynomial, b: Polynomial = _ONE) -> Terms:
        natural = self._cone.is_natural
        if function == "binomial":
            if not natural(b):
                return {}
            if not natural(a):
                sign = self._exponential(_term(-1), b, 1)
                return self._times(sign, self._call(function, b - a - 1, b))
            return self._quotient(a, b, a - b) if natural(a - b) else {}
        if function == f.TERM and (rule := self._rule):
            _require(natural(a - rule.start + rule.order))
            return self._stepped(function, a, [sum(own, ()) for own in rule.coefficients])
        _require(function == "fibonacci" or natural(a))
        if function == "catalan":
            return self._quotient(2 * a, a, a + 1)
        if a.is_constant():
            return _term(self._number(f.Call(function, (f.Integer(offset(a)),))))
        return self._stepped(function, a, _RECURRENCES[function])

    def _quotient(self, top: Polynomial, *bottom: Polynomial) -> Terms:
        below = (self._power(self._call("factorial", own), -1) for own in bottom)
        return self._times(self._call("factorial", top), *below)

    def _stepped(self, function: str, a: Polynomial, rule: Sequence[Sequence[int]]) -> Terms:
        """The first values that are met become symbols, and the `rule` gives all the others."""
        if not (order := len(rule) - 1):
            return {}
        known, start = self._known.setdefault((function, slopes(a)), {}), offset(a)
        if not known:
            known |= {start + i: _symbol(function, a + i) for i in range(order)}
        _require(min(known) - _APART <= start <= max(known) + _APART)
        while start not in known:
            # The value sought is the first or the last in the rule at m = `last`.
            sought = 0 if start > max(known) else order
            last = min(known) + order - 1 if sought else max(known) + 1
            m = a - start + last
            weights = [reduce(lambda total, c: total * m + c, own[::-1], 0 * m) for own in rule]
            divisor = self._power(_term(-weights.pop(sought)), -1)
            others = (known[last - i] for i in range(order + 1) if i != sought)
            total = self._add(map(self._times, map(_term, weights), others))
            known[last - sought] = self._times(total, divisor)
        return known[start]

    def _exponential(self, base: Terms, top: Polynomial, bottom: int) -> Terms:
        """`base` to the power `top` / `bottom`."""
        if top.is_constant() and offset(top) % bottom == 0:
            return self._power(base, offset(top) // bottom)
        if not base:
            _require(bottom == 1 and self._cone.is_natural(top))
            return _term(int(not self._cone.is_natural(top - 1)))
        above, below = base.get(_PLAIN, (RING.gen(0), _ONE))
        _require(len(base) == 1 and above.is_constant() and below.is_constant())
        self._cone.require_multiples(top, bottom)

        def raised(power: int) -> Fraction:
            own = f.over(f.Integer(offset(above)), f.Integer(offset(below)))
            return self._number(f.Power(own, f.over(f.Integer(power), f.Integer(bottom))))

        return _term(raised(offset(top)), (_ratios(map(raised, slopes(top))), frozenset()))

    def _power(self, value: Terms, exponent: int) -> Terms:
        if exponent < 0:
            # Only a single term is known not to vanish, and only if its symbols are factorials.
            _require(len(value) == 1)
            (((ratios, symbols), (top, bottom)),) = value.items()
            _require(all(symbol[0] == "factorial" for symbol, _ in symbols))
            self._require_nonzero(top)
            inverse = tuple(1 / own for own in ratios), frozenset((s, -e) for s, e in symbols)
            value = {inverse: (bottom, top) if top.leading_coefficient() > 0 else (-bottom, -top)}
        _require(abs(exponent) <= _APART)
        return self._times(*[value] * abs(exponent))

    def _require_nonzero(self, polynomial: Polynomial) -> None:
        def has_one_sign(own: Polynomial) -> bool:
            return all(c * offset(own) > 0 for c in own.coeffs())

        for factor in [] if has_one_sign(polynomial) else self._meter.factors(polynomial):
            if factor.total_degree() == 1:
                _require(self._cone.is_natural(factor - 1) or not self._cone.is_natural(factor))
            else:
                # An irreducible polynomial in one variable has no rational root.
                _require(min(factor.degrees()) == 0 or has_one_sign(factor))

    def _times(self, *values: Terms) -> Terms:
        def pair(left: Terms, right: Terms) -> Iterable[Terms]:
            for (c, these), (p, q) in left.items():
                for (d, those), (r, s) in right.items():
                    symbols = these or those
                    if these and those:
                        powers = dict(these)
                        powers |= {name: powers.get(name, 0) + e for name, e in those}
                        symbols = frozenset((name, e) for name, e in powers.items() if e)
                    ratios = _ratios(map(mul, c, d)) if c and d else c or d
                    yield {(ratios, symbols): (self._product(p, r), self._product(q, s))}

        return reduce(lambda a, b: self._add(pair(a, b)), values) if values else _term(1)

    def _product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return a * b if len(a) * len(b) < 400 else self._meter.times(a, b)

    def _add(self, values: Iterable[Terms]) -> Terms:
        total: Terms = {}
        for value in values:
            for monomial, (top, bottom) in value.items():
                self._meter.spend(_TERM + top.leading_coefficient().bit_length())
                if monomial in total:
                    (r, s), times = total.pop(monomial), self._product
                    top, bottom = times(top, s) + times(r, bottom), times(bottom, s)
                if top and not bottom.is_one():
                    common = self._meter.gcd(top, bottom)
                    top, bottom = top / common, bottom / common
                if top:
                    total[monomial] = top, bottom
        return total
