"""A generating function, proved by cutting each path into parts and reading that as equations.

The weight of a path is that of its parts, times a monomial that depends on how they begin and end.
So an unknown counts the paths of one shape that begin and end in some way. For the peaks of Dyck
paths, U a D b has those of a and b, and one more if a is empty: G = 1 + x (G - 1 + t) G.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

import sympy

from patlang.methods.certificates.cuts import Shape
from patlang.methods.certificates.cuts import forms as one_sided_forms
from patlang.methods.certificates.statement import Family, Sum
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.linear_fit import (
    FitAxis,
    ProductSum,
    collect_terms,
    fit_products,
)
from patlang.methods.written_proofs.quantities import IS_EMPTY, PathQuantity, minimal_counter
from patlang.methods.written_proofs.splitting import (
    PathForm,
    expand_in_parts,
    parts_of,
    spanning_paths,
)

# The variable that marks the avoided patterns. It is 0, and 0^0 is 1.
AVOIDED = "0"
# Not D, F, H, L or U, which are steps, nor G.
_NAMES_OF_UNKNOWNS = "ABCEJKMNPQRSTVWXYZ"
_MOST_UNKNOWNS = 14
# Before those that are 0 or not needed are dropped.
_MOST_UNKNOWNS_EXPLORED = 3 * _MOST_UNKNOWNS
_MOST_CONDITIONS_ON_AN_UNKNOWN = 3

# A sum of counts: each with its coefficient.
_Exponent = tuple[tuple[PathQuantity, int], ...]
# The value on one path of each of some conditions.
_Answers = dict[PathQuantity, int]


class UnknownSeries(NamedTuple):
    """The series of the paths of a shape that meet some conditions."""

    shape: Shape
    # For each variable, its exponent in the weight of a path.
    exponents: tuple[_Exponent, ...]
    conditions: tuple[PathQuantity, ...] = ()

    @property
    def quantities(self) -> list[PathQuantity]:
        counts = [count for exponent in self.exponents for count, _ in exponent]
        return [*counts, *self.conditions]


class Decomposition:
    """A system of equations for the series `name`, in which each of `marks` has its exponent.

    Making one derives the system, and gives up if it is not small. `symbols` has the SymPy symbol
    of each unknown. `equations` has each symbol's right side, as a summand for each form.
    """

    def __init__(self, family: Family, marks: dict[str, Sum], name: str = "G") -> None:
        self.rises = family.rises
        self.marks = list(marks)
        self._variables = [
            sympy.Integer(0) if mark == AVOIDED else sympy.Symbol(mark) for mark in marks
        ]
        # What the constant terms of the exponents give to the weight of every path.
        self._constant_factor = self._monomial([counts.get("1", 0) for counts in marks.values()])
        # For a shape and one of its forms, each quantity in the quantities of the parts.
        self.expansions: dict[tuple[Shape, tuple[Any, ...]], dict[PathQuantity, ProductSum]] = {}
        self.symbols: dict[UnknownSeries, Any] = {}
        self.equations: dict[Any, list[Any]] = {}
        self._queue: list[UnknownSeries] = []
        self._series(UnknownSeries(_shape_of(family), tuple(map(_exponent, marks.values()))))
        # The queue grows as the summands need more unknowns.
        for unknown in self._queue:
            summands = [self._summand(unknown, form) for form in self.forms(unknown.shape)]
            self.equations[self.symbols[unknown]] = summands
        self._drop_empty_series()
        self._name_unknowns(self._needed_symbols(), name)

    def forms(self, shape: Shape) -> Iterator[PathForm]:
        """The ways to cut a path of the shape. Each such path is in exactly one of them."""
        side, _, end = shape
        if side:
            yield from one_sided_forms(shape, self.rises)
            return
        if max(map(abs, self.rises.values())) > 1:
            raise no_short_proof("its paths can jump across the axis")
        if not end:
            yield []
        for step, rise in self.rises.items():
            if rise == 0:
                yield [step, shape]
                continue
            # A path that leaves the axis comes back to it, or never does.
            for step_back, rise_back in self.rises.items():
                if rise_back == -rise:
                    yield [step, (rise, 0, 0), step_back, shape]
            if end is None:
                yield [step, (rise, 0, None)]
            elif end * rise > 0:
                yield [step, (rise, 0, end - rise)]

    def _summand(self, unknown: UnknownSeries, form: PathForm) -> Any:
        """The series of the unknown's paths that have this form, in the unknowns of the parts."""
        expansions = self.expansions.setdefault((unknown.shape, tuple(form)), {})
        for quantity in unknown.quantities:
            if not expansions.get(quantity):
                expansions[quantity] = expand_in_parts(quantity, form, self.rises)
        exponents = [_expand_exponent(exponent, expansions) for exponent in unknown.exponents]
        conditions = [expansions[condition] for condition in unknown.conditions]
        parts = parts_of(form)
        part_exponents = []
        for place in range(len(parts)):
            marked = zip(exponents, self.marks, strict=True)
            part_exponents.append(tuple(_take_counts(sum_, place, mark) for sum_, mark in marked))

        # What is left of the exponents depends only on which conditions the parts meet.
        def weight(answers: Sequence[_Answers]) -> dict[tuple[Any, ...], int]:
            monomial = self._monomial([_evaluate(exponent, answers) for exponent in exponents])
            return {(monomial,): prod(_evaluate(condition, answers) for condition in conditions)}

        axes = [
            self._axis(shape, _factors_at(place, exponents + conditions))
            for place, shape in enumerate(parts)
        ]
        terms = []
        for (*part_conditions, monomial), coefficient in fit_products(axes, weight).items():
            if monomial:
                unknowns = map(UnknownSeries, parts, part_exponents, part_conditions)
                terms.append(coefficient * monomial * prod(map(self._series, unknowns)))
        return sympy.Add(*terms)

    def _axis(self, shape: Shape, conditions: list[PathQuantity]) -> FitAxis:
        """The answers that paths give, and the sets of conditions that could tell them apart."""
        counters = {
            condition: minimal_counter(condition.as_counts, "".join(self.rises))
            for condition in [IS_EMPTY, *conditions]
        }
        distinct: dict[tuple[int, ...], _Answers] = {}
        for path in spanning_paths(shape, list(counters.values()), self.rises, every_matrix=True):
            answers = {
                asked: counter.value(path, self.rises) for asked, counter in counters.items()
            }
            distinct[tuple(answers.values())] = answers
        points = list(distinct.values())
        # A condition that only one path meets needs no unknown, so those are preferred.
        preferred = sorted(counters, key=lambda asked: (not _is_one_path(asked), asked != IS_EMPTY))
        columns = {}
        for size in range(_MOST_CONDITIONS_ON_AN_UNKNOWN + 1):
            for subset in combinations(preferred, size):
                columns[subset] = [prod(answers[asked] for asked in subset) for answers in points]
        return FitAxis(points, columns)

    def _monomial(self, exponents: Sequence[Any]) -> Any:
        if AVOIDED in self.marks and exponents[self.marks.index(AVOIDED)] < 0:
            raise no_short_proof("whether a part avoids the patterns depends on what is around it")
        pairs = zip(self._variables, exponents, strict=True)
        powers = (variable ** int(exponent) for variable, exponent in pairs)
        return prod(powers, start=sympy.Integer(1))

    def _series(self, unknown: UnknownSeries) -> Any:
        """The unknown's symbol, which is queued if it is new; or the weight of its only path."""
        if len(unknown.conditions) == 1 and _is_one_path(unknown.conditions[0]):
            return self._weight(unknown.conditions[0].pattern, unknown.exponents)
        if unknown not in self.symbols:
            self.symbols[unknown] = sympy.Dummy()
            self._queue.append(unknown)
            if len(self._queue) > _MOST_UNKNOWNS_EXPLORED:
                raise no_short_proof()
        return self.symbols[unknown]

    def _weight(self, path: str, exponents: Sequence[_Exponent]) -> Any:
        powers = []
        for exponent in exponents:
            counts = {count.pattern: coefficient for count, coefficient in exponent}
            powers.append(minimal_counter(counts, "".join(self.rises)).value(path, self.rises))
        return self._monomial(powers)

    def _drop_empty_series(self) -> None:
        """Puts 0 for the unknowns that count nothing: the most that can all be 0 together."""
        zeros = dict.fromkeys(self.equations, 0)
        while True:
            nonzero = [
                symbol
                for symbol in zeros
                if sympy.Add(*self.equations[symbol]).xreplace(zeros) != 0
            ]
            if not nonzero:
                break
            for symbol in nonzero:
                del zeros[symbol]
        for symbol, summands in self.equations.items():
            # Adding 0 makes a SymPy number of a plain one.
            self.equations[symbol] = [term.xreplace(zeros) + sympy.Integer(0) for term in summands]

    def _needed_symbols(self) -> list[Any]:
        """The first unknown's symbol, and all those on which it depends."""
        needed = [next(iter(self.equations))]
        for user in needed:
            for symbol in self.equations:
                if symbol not in needed and any(term.has(symbol) for term in self.equations[user]):
                    needed.append(symbol)
        if len(needed) > _MOST_UNKNOWNS:
            raise no_short_proof()
        return needed

    def _name_unknowns(self, needed: list[Any], name: str) -> None:
        """Keeps only the needed unknowns, and gives each a letter."""
        letters = [letter for letter in _NAMES_OF_UNKNOWNS if letter not in self.rises]
        if self._constant_factor == 1:
            letters.insert(0, name)
        if len(letters) < len(needed):
            raise no_short_proof()
        names = dict(zip(needed, map(sympy.Symbol, letters), strict=False))
        self.symbols = {
            unknown: names[symbol] for unknown, symbol in self.symbols.items() if symbol in names
        }
        equations = {}
        if self._constant_factor != 1:
            equations[sympy.Symbol(name)] = [self._constant_factor * names[needed[0]]]
        for symbol in needed:
            equations[names[symbol]] = [term.xreplace(names) for term in self.equations[symbol]]
        self.equations = equations


def _shape_of(family: Family) -> Shape:
    """The shape of the family's paths, with heights measured from its floor."""
    floor = family.floor or 0
    end = None if family.end is None else family.end - floor
    return int(family.floor is not None), -floor, end


def _exponent(counts: Sum) -> _Exponent:
    """A sum of counts without its constant, in a fixed order."""
    terms = [
        (PathQuantity("count", pattern), coefficient)
        for pattern, coefficient in counts.items()
        if pattern != "1" and coefficient
    ]
    return tuple(sorted(terms))


def _expand_exponent(exponent: _Exponent, expansions: dict[PathQuantity, ProductSum]) -> ProductSum:
    return collect_terms(
        (factors, coefficient * multiplier)
        for count, coefficient in exponent
        for factors, multiplier in expansions[count].items()
    )


def _take_counts(exponent: ProductSum, place: int, mark: str) -> _Exponent:
    """Takes out of an exponent the counts on one part, which that part's unknown will weigh."""
    counts = []
    for factors in list(exponent):
        quantity = factors[place]
        if quantity is None or quantity.kind != "count":
            continue
        coefficient = exponent.pop(factors)
        stands_alone = factors.count(None) == len(factors) - 1
        if not stands_alone or coefficient.denominator > 1 or (mark == AVOIDED and coefficient < 0):
            raise no_short_proof("what one part adds to the statistic depends on another")
        counts.append((quantity, 1 if mark == AVOIDED else int(coefficient)))
    return tuple(sorted(counts))


def _factors_at(place: int, polynomials: list[ProductSum]) -> list[PathQuantity]:
    """The quantities of one part that the polynomials use."""
    return sorted({factors[place] for terms in polynomials for factors in terms} - {None})


def _evaluate(polynomial: ProductSum, answers: Sequence[_Answers]) -> Any:
    """The value of a polynomial in conditions, given the answers of each part."""
    total: Any = 0
    for factors, coefficient in polynomial.items():
        pairs = zip(factors, answers, strict=True)
        total += coefficient * prod(of_part.get(factor, 1) for factor, of_part in pairs)
    return total


def _is_one_path(condition: PathQuantity) -> bool:
    """Whether the condition says that the path is a certain word."""
    return condition == IS_EMPTY or (condition.kind == "is" and condition.pattern.isalpha())
