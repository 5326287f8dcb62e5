"""A generating function, proved by cutting each path into parts and reading that as equations.

The weight of a path is that of its parts, times a monomial that depends on how they begin and end.
So an unknown counts the paths of one shape that begin and end in some way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

import sympy

from patlang.methods.written_proofs.prose import (
    too_long,
)
from patlang.methods.written_proofs.quantities import EMPTY, Quantity, table
from patlang.methods.written_proofs.splitting import (
    Form,
    Polynomial,
    added,
    expansion,
    fitted,
    parts_of,
    spanning,
)
from patlang.recheck.declarations import Family, Sum
from patlang.recheck.induction import Shape
from patlang.recheck.induction import forms as one_sided

# The variable that marks the avoided patterns. It is 0, and 0^0 is 1.
AVOIDED = "0"
# Not D, F, H, L or U, which are steps, nor G.
_NAMES = "ABCEJKMNPQRSTVWXYZ"
_MOST_UNKNOWNS = 14
_Exponent = tuple[tuple[Quantity, int], ...]


class Unknown(NamedTuple):
    """The paths of a shape that meet some conditions, with a sum of counts for each variable."""

    shape: Shape
    exponents: tuple[_Exponent, ...]
    conditions: tuple[Quantity, ...] = ()

    @property
    def quantities(self) -> list[Quantity]:
        return [*(x for exponent in self.exponents for x, _ in exponent), *self.conditions]


class Decomposition:
    """`marks` has the exponent of each variable. `equations` has a summand for each form."""

    def __init__(self, family: Family, marks: dict[str, Sum], name: str = "G") -> None:
        self.rises, self.marks = family.rises, list(marks)
        self.variables = [sympy.Symbol(x) if x != AVOIDED else sympy.Integer(0) for x in marks]
        floor = family.floor or 0
        end = None if family.end is None else family.end - floor
        shape = int(family.floor is not None), -floor, end
        exponents = tuple(
            tuple(sorted((Quantity("count", x), c) for x, c in own.items() if x != "1" and c))
            for own in marks.values()
        )
        self.factor = self._monomial([own.get("1", 0) for own in marks.values()])
        self.expansions: dict[tuple[Shape, tuple[Any, ...]], dict[Quantity, Polynomial]] = {}
        self.symbols: dict[Unknown, Any] = {}
        self.queue: list[Unknown] = []
        self._symbol(Unknown(shape, exponents))
        self.equations = {
            self.symbols[own]: [self._summand(own, form) for form in self.forms(own.shape)]
            for own in self.queue
        }
        self._simplify(name)

    def forms(self, shape: Shape) -> Iterator[Form]:
        """Each path of the shape is in exactly one of them."""
        if shape[0]:
            yield from one_sided(*shape, self.rises)
            return
        if max(map(abs, self.rises.values())) > 1:
            raise too_long("its paths can jump across the axis")
        # A path that leaves the axis comes back to it, or never does.
        yield from [[]] * (not shape[2])
        for step, rise in self.rises.items():
            if not rise:
                yield [step, shape]
            for back in (x for x, own in self.rises.items() if rise and own == -rise):
                yield [step, (rise, 0, 0), back, shape]
            if rise and (shape[2] is None or shape[2] * rise > 0):
                yield [step, (rise, 0, shape[2] and shape[2] - rise)]

    def _summand(self, unknown: Unknown, form: Form) -> Any:
        known = self.expansions.setdefault((unknown.shape, tuple(form)), {})
        for own in unknown.quantities:
            known[own] = known.get(own) or expansion(own, form, self.rises)
        sums = [
            added((k, c * d) for x, c in own for k, d in known[x].items())
            for own in unknown.exponents
        ]
        parts = parts_of(form)
        inner = [
            [self._counts(total, i, x) for total, x in zip(sums, self.marks, strict=True)]
            for i in range(len(parts))
        ]
        tests = sums + [known[own] for own in unknown.conditions]
        asked = [
            sorted({key[i] for own in tests for key in own} - {None}) for i in range(len(parts))
        ]

        def weight(answers: Sequence[dict[Quantity, int]]) -> dict[tuple[Any, ...], int]:
            values: list[Any] = [
                sum(
                    c * prod(own.get(x, 1) for x, own in zip(key, answers, strict=True))
                    for key, c in test.items()
                )
                for test in tests
            ]
            return {(self._monomial(values[: len(sums)]),): prod(values[len(sums) :])}

        terms = fitted([self._axis(*pair) for pair in zip(parts, asked, strict=True)], weight)
        return sympy.Add(
            *(
                c
                * monomial
                * prod(
                    self._symbol(Unknown(*x))
                    for x in zip(parts, map(tuple, inner), key, strict=True)
                )
                for (*key, monomial), c in terms.items()
                if monomial
            )
        )

    def _counts(self, total: Polynomial, i: int, mark: str) -> _Exponent:
        """Takes out of an exponent the counts on one part, which that part's unknown will weigh."""
        keys = [key for key in total if key[i] and key[i].kind == "count"]
        found = {key[i]: total.pop(key) for key in keys}
        mixed = any(len(key) - key.count(None) > 1 for key in keys)
        if mixed or any(c.denominator > 1 or (mark == AVOIDED and c < 0) for c in found.values()):
            raise too_long("what one part adds to the statistic depends on another")
        return tuple(sorted((x, 1 if mark == AVOIDED else int(c)) for x, c in found.items()))

    def _axis(self, shape: Shape, asked: list[Quantity]) -> tuple[list[Any], dict[Any, list[int]]]:
        """The answers that paths give, and the sets of conditions that could tell them apart."""
        tables = {x: table(x.sum, "".join(self.rises)) for x in [EMPTY, *asked]}
        words = spanning(shape, [*tables.values()], self.rises, alike=True)
        answers = [{x: own.value(word, self.rises) for x, own in tables.items()} for word in words]
        answers = [*{tuple(own.values()): own for own in answers}.values()]
        order = sorted(tables, key=lambda x: (not _word(x), x != EMPTY))
        sets = [own for size in range(4) for own in combinations(order, size)]
        return answers, {own: [prod(map(x.__getitem__, own)) for x in answers] for own in sets}

    def _monomial(self, exponents: Sequence[Any]) -> Any:
        if AVOIDED in self.marks and exponents[self.marks.index(AVOIDED)] < 0:
            raise too_long("whether a part avoids the patterns depends on what is around it")
        return prod(
            (x ** int(e) for x, e in zip(self.variables, exponents, strict=True)),
            start=sympy.Integer(1),
        )

    def _symbol(self, unknown: Unknown) -> Any:
        """An unknown that counts one path is its weight."""
        if len(unknown.conditions) == 1 and _word(only := unknown.conditions[0]):
            counted = (
                table({x.pattern: c for x, c in own}, "".join(self.rises))
                for own in unknown.exponents
            )
            return self._monomial([own.value(only.pattern, self.rises) for own in counted])
        if unknown not in self.symbols:
            self.symbols[unknown] = sympy.Dummy()
            self.queue.append(unknown)
            if len(self.queue) > 3 * _MOST_UNKNOWNS:
                raise too_long()
        return self.symbols[unknown]

    def _simplify(self, name: str) -> None:
        """Drops the unknowns that count nothing or that nothing needs, and names the others."""
        dead = dict.fromkeys(self.equations, 0)
        while live := [x for x in dead if sympy.Add(*self.equations[x]).xreplace(dead) != 0]:
            dead = {x: 0 for x in dead if x not in live}
        rows = {
            x: [own.xreplace(dead) + sympy.Integer(0) for own in row]
            for x, row in self.equations.items()
        }
        needed = [next(iter(rows))]
        for x in needed:
            needed += [y for y in rows if y not in needed and any(own.has(y) for own in rows[x])]
        if len(needed) > _MOST_UNKNOWNS:
            raise too_long()
        letters = [name] * (self.factor == 1) + [x for x in _NAMES if x not in self.rises]
        if len(letters) < len(needed):
            raise too_long()
        names = dict(zip(needed, map(sympy.Symbol, letters), strict=False))
        self.symbols = {own: names[x] for own, x in self.symbols.items() if x in names}
        self.equations = {names[x]: [own.xreplace(names) for own in rows[x]] for x in needed}
        if self.factor != 1:
            self.equations = {sympy.Symbol(name): [self.factor * names[needed[0]]]} | self.equations


def _word(quantity: Quantity) -> bool:
    return quantity == EMPTY or (quantity.kind == "is" and quantity.pattern.isalpha())
