"""The value of a LaTeX formula as a mathematician reads it. It imports nothing of patlang.

What two readers could take differently, such as a/b c or 2 3, is an error here.
"""

import re
from fractions import Fraction
from math import ceil, factorial, floor, isqrt, prod
from operator import eq, ge, gt, le, lt, ne

RELATIONS = {"=": eq, r"\ne": ne, "<": lt, r"\le": le, ">": gt, r"\ge": ge}
CLOSERS = {"(": ")", "[": "]", "{": "}", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
ENDS = {*CLOSERS.values(), *RELATIONS, "+", "-", ",", r"\choose", None}
NO_MEANING = re.compile(r"\\(?:left|right|displaystyle)(?![a-z])|\\allowbreak ?|\\,")


def binomial(top, bottom):
    return prod((top - i) / Fraction(i + 1) for i in range(whole(bottom))) if bottom >= 0 else 0


def whole(number):
    """The number as an int. It must be one."""
    assert number == int(number)
    return int(number)


def power(base, exponent):
    """An exact power, so a root must be that of a square."""
    if Fraction(exponent).denominator == 2:
        base = Fraction(base)
        root = Fraction(isqrt(base.numerator), isqrt(base.denominator))
        assert root**2 == base
        return root ** whole(2 * exponent)
    return Fraction(base) ** whole(exponent)


def value(latex, names, power=power):
    """The value of a formula, from its `names`. Give another `power` for inexact roots."""
    tokens = re.findall(r"\\mathrm\{[^{}]*\}|\\[a-z]+|\d+|\S", NO_MEANING.sub("", latex))
    reader = Reader(tokens, power)
    formula = reader.addition()
    assert reader.next is None, latex
    return formula(names)


class Reader:
    """Each method reads one construct, and returns it as a function of the names."""

    def __init__(self, tokens, power):
        self.tokens = tokens[::-1]
        self.power = power

    @property
    def next(self):
        return self.tokens[-1] if self.tokens else None

    def takes(self, token):
        """Whether this token comes next. If so, it is consumed."""
        if self.next != token:
            return False
        self.tokens.pop()
        return True

    def expect(self, *tokens):
        for token in tokens:
            assert self.takes(token), f"{token} is expected, not {self.next}"

    def until(self, closer):
        inner = self.addition()
        self.expect(closer)
        return inner

    def group(self):
        self.expect("{")
        return self.until("}")

    def addition(self):
        terms = [(-1 if self.takes("-") else 1, self.product())]
        while self.next in ("+", "-"):
            terms.append((-1 if self.tokens.pop() == "-" else 1, self.product()))
        return lambda names: sum(sign * term(names) for sign, term in terms)

    def product(self):
        factors = [self.factor()]
        while self.next not in ENDS:
            if self.takes("/"):
                below = self.factor()
                assert self.next in ENDS, "a/b c has two readings"
                factors.append(lambda names, below=below: 1 / Fraction(below(names)))
            else:
                assert self.takes(r"\cdot") or not (self.next.isdigit() or self.next == r"\frac")
                factors.append(self.factor())
        return lambda names: prod(factor(names) for factor in factors)

    def factor(self):
        is_fraction = self.next == r"\frac"
        base = self.atom()
        assert not (is_fraction and self.next in ("!", "^")), "of the fraction, or of its top?"
        if self.takes("!"):
            return lambda names: factorial(whole(base(names)))
        if self.takes("^"):
            exponent = self.group()
            return lambda names: self.power(base(names), exponent(names))
        return base

    def atom(self):
        token = self.tokens.pop()
        if token.isdigit():
            return lambda names: Fraction(token)
        if token in CLOSERS:
            return self.enclosed(token)
        if token == r"\frac":
            top, bottom = self.group(), self.group()
            return lambda names: top(names) / Fraction(bottom(names))
        if token == r"\sqrt":
            radicand = self.group()
            return lambda names: self.power(radicand(names), Fraction(1, 2))
        if token == r"\sum":
            return self.big_sum()
        name = token.removeprefix(r"\mathrm{").removesuffix("}")
        assert name.isalpha(), token
        if (len(name) > 1 or name.isupper()) and self.takes("("):
            arguments = [self.addition()]
            while self.takes(","):
                arguments.append(self.addition())
            self.expect(")")
            return lambda names: names[name](*(argument(names) for argument in arguments))
        return lambda names: names[name]

    def enclosed(self, opener):
        first = self.addition()
        if opener == "[":
            relation = RELATIONS[self.tokens.pop()]
            second = self.until("]")
            return lambda names: int(relation(first(names), second(names)))
        if opener == "{":
            self.expect(r"\choose")
            second = self.until("}")
            return lambda names: binomial(first(names), second(names))
        self.expect(CLOSERS[opener])
        rounded = {r"\lfloor": floor, r"\lceil": ceil}.get(opener, Fraction)
        return lambda names: rounded(first(names))

    def big_sum(self):
        """A sum over an index. It extends over the whole product that follows."""
        self.expect("_", "{")
        index = self.tokens.pop()
        self.expect("=")
        low = self.until("}")
        self.expect("^")
        high = self.group()
        body = self.product()

        def total(names):
            indices = range(ceil(low(names)), floor(high(names)) + 1)
            return sum(body({**names, index: i}) for i in indices)

        return total
