"""The proof of a claim about numbers: every series that it needs, as a function of one series R."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from operator import sub
from typing import Any, NamedTuple

from patlang.algebra.equations.expansion import expand
from patlang.algebra.equations.nonzero import unknown_name
from patlang.algebra.equations.polynomials import (
    AlgebraMeter,
    Polynomial,
    coefficients,
    irreducible_factors,
)
from patlang.algebra.equations.system import System, SystemTerm, order_of
from patlang.algebra.equations.tower import Tower
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.methods.certificates.function_field import Element, FunctionField, Z
from patlang.methods.certificates.grammar_systems import (
    TOO_LARGE,
    GrammarSystem,
    grammar_system,
    solve_all,
)
from patlang.methods.certificates.number_claims import Counted, NumberGoal
from patlang.methods.certificates.search import confirmed, entry_of
from patlang.methods.certificates.statement import Definitions
from patlang.methods.certificates.tables import TableFinder
from patlang.methods.certificates.work import metered
from patlang.methods.claim import STATISTIC_VARIABLES
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

# The variables whose exponents follow the coefficient, in a term of a certificate.
_COLUMNS = ("R", "x", "y", *STATISTIC_VARIABLES)
# The orders to which R is expanded, until the checker has enough of it.
_PRECISIONS = (6, 10, 16, 28, 50, 100, 200)
_NEEDS_MORE_TERMS = "too few first terms"

_Table = dict[str, Any]


def find_series_proof(goal: NumberGoal, definitions: Sequence[str], limits: Limits) -> _Table:
    """A proof that the checker has confirmed. It gives up if it finds none."""
    with metered(limits):
        tables = SeriesTables(goal, TableFinder(Definitions(definitions), limits))
    for precision in _PRECISIONS:
        try:
            return confirmed(tables.entry(precision))
        except NotApplicableError as error:
            if not error.cause.startswith(_NEEDS_MORE_TERMS):
                raise
    raise NotApplicableError("the checker would need too many first terms")


class _SolvedMeasure(NamedTuple):
    # The tables of its counting grammar.
    grammar_tables: list[_Table]
    equations: GrammarSystem
    tower: Tower


class SeriesTables:
    """Finds the tables of a goal, whether or not its claim is true. Use it inside `metered`."""

    def __init__(self, goal: NumberGoal, finder: TableFinder) -> None:
        self._goal = goal
        self._finder = finder
        measures = [self._solve(counted) for counted in goal.counted]
        variables = {measure.equations.system.variables for measure in measures}
        if len(variables) > 1:
            raise NotApplicableError("one side has the second size k, and another has not")
        self._field = FunctionField(variables.pop(), AlgebraMeter(finder.limits, TOO_LARGE))

        roots = [self._roots_of(measure.tower) for measure in measures]
        while None in roots:
            roots = [self._roots_of(measure.tower) for measure in measures]
        self._tables = self._claim_tables()
        for measure, values in zip(measures, roots, strict=True):
            self._tables += [*measure.grammar_tables, *self._part_tables(measure, values or {})]

    def entry(self, precision: int) -> _Table:
        """The entry of the certificate, with the terms of R below this order."""
        field = self._field
        start = field.expansion(precision)
        terms = _laurent_terms(start.top, start.bottom)
        first_terms = [term for term in terms if order_of(_COLUMNS, term[1:]) < precision]
        root = {
            "equation": _json(_laurent_terms(field.equation)),
            "start": _json(first_terms),
            "precision": precision,
        }
        return entry_of(self._goal.text, [], self._finder) | {"tables": [root, *self._tables]}

    def _solve(self, counted: Counted) -> _SolvedMeasure:
        finder = self._finder
        family = finder.names.family(counted.family).where(*self._goal.conditions)
        has_k = family.code == "f"
        has_one_size = not (has_k and self._goal.needs_derivative)
        finder.expect(has_one_size, f"the numbers of {family.name} depend on k as well as on n")
        statistics = ["n", "k"] if has_k else ["n"]
        variables: tuple[str, ...] = ("x", "y") if has_k else ("x",)
        if counted.kind == "avoidance":
            family = family.where(f"{counted.statistics[0]} = 0")
        else:
            statistics += counted.statistics
        if counted.kind == "distribution":
            if len(counted.statistics) > len(STATISTIC_VARIABLES):
                raise NotApplicableError("the checker marks at most four statistics")
            variables += tuple(STATISTIC_VARIABLES[: len(counted.statistics)])

        finder.tables = []
        sums = [finder.names.counts(statistic, family) for statistic in statistics]
        grammar = finder.counting_grammar(family, sums)
        equations = grammar_system(
            grammar, variables, counted.stretch, counted.kind == "popularity"
        )
        return _SolvedMeasure(finder.tables, equations, solve_all(equations.system, finder.limits))

    def _roots_of(self, tower: Tower) -> dict[str, Element] | None:
        """Each root of a tower, as an element of the field. None if the field had to grow."""
        field = self._field
        unknowns = {unknown_name(number): number for number in range(len(tower.system.equations))}
        values: dict[str, Element] = {}
        for name, polynomial in tower.roots.items():
            equation = field.evaluate(polynomial, values | {name: field.generator("Z")})
            expansion = cache(partial(self._expansion, tower.system, unknowns[name]))
            root = field.root_with(equation.top, expansion)
            if root is None:
                return None
            values[name] = root
        return values

    def _expansion(self, system: System, unknown: int, order: int) -> Element:
        goal = SystemTerm(1, (0,) * len(system.variables), (unknown,))
        return self._field.laurent(expand(system.with_goal([goal]), order, self._finder.limits))

    def _part_tables(self, measure: _SolvedMeasure, roots: dict[str, Element]) -> Iterator[_Table]:
        field = self._field

        @cache
        def value(unknown: int) -> Element:
            top, bottom = measure.tower.values[unknown_name(unknown)]
            return field.evaluate(top, roots) / field.evaluate(bottom, roots)

        for key, parts in measure.equations.tables.items():
            series = (value(unknown) * field.laurent({powers: 1}) for powers, unknown in parts)
            yield {key: list(map(_series_json, series))}

    def _claim_tables(self) -> list[_Table]:
        """What the checker needs for the claim itself, beside the series of its measures."""
        if self._goal.needs_derivative:
            return [{"derivative": [_series_json(self._field.derivative_of_root())]}]
        if self._goal.series_formula is None:
            return []
        finder = _SquareRoots(self._field, self._finder.limits)
        finder.search(self._goal.series_formula)
        return [{"square roots": list(map(_series_json, finder.roots))}]


class _SquareRoots:
    """Finds the square roots in a formula. The checker picks their signs itself."""

    def __init__(self, field: FunctionField, limits: Limits) -> None:
        self._field = field
        self._limits = limits
        self.roots: list[Element] = []

    def search(self, formula: f.Formula) -> None:
        """Finds the roots in each part of the formula that has one."""
        for part in f.walk(formula):
            match part:
                case f.Product(factors):
                    radicands = [(sign, _radicand(factor)) for sign, factor in factors]
                    inside = [(sign, radicand) for sign, radicand in radicands if radicand]
                    if inside:
                        self._root(f.Product(tuple(inside)))
                case f.Addition() | f.Power() | f.Call():
                    for inner in filter(None, map(_radicand, f.parts(part))):
                        self._root(inner)
            if isinstance(part, f.Power) and self._exponent(part).denominator == 2:
                self._root(part.base)
        if radicand := _radicand(formula):
            self._root(radicand)

    def _exponent(self, power: f.Power) -> Fraction:
        return evaluate(power.exponent, {}, self._limits)

    def _root(self, radicand: f.Formula) -> None:
        """Lists a root of the radicand. The roots inside it may have either sign."""
        if not self._values(f.Call("sqrt", (radicand,))):
            cause = "a square root of the formula is no rational function of the family's series"
            raise NotApplicableError(cause)

    def _roots_of(self, square: Element) -> list[Element]:
        """Both square roots, if the field has them."""
        known = [root for root in self.roots if not root * root - square]
        if square and not known:
            equation = square.bottom * self._field.ring.gen(Z) ** 2 - square.top
            known = self._field.roots(equation)[:1]
            self.roots += known
        return [signed for root in known for signed in (root, -root)]

    def _values(self, formula: f.Formula) -> list[Element]:
        """The values of a formula, for each choice of the signs of its square roots."""
        field = self._field
        match formula:
            case f.Integer(number):
                return [field.number(number)]
            case f.Variable(name) if name in field.variables:
                return [field.generator(name)]
            case f.Addition(terms):
                totals = [field.number(0)]
                for sign, term in terms:
                    values = self._values(term)
                    totals = [a + b if sign > 0 else a - b for a in totals for b in values]
                return totals
            case f.Product(factors):
                totals = [field.number(1)]
                for sign, factor in factors:
                    values = self._values(factor)
                    totals = [a * b**sign for a in totals for b in values if b or sign > 0]
                return totals
            case f.Power(base) if self._exponent(formula).denominator <= 2:
                exponent = self._exponent(formula)
                inner = base if exponent.denominator == 1 else f.Call("sqrt", (base,))
                return [value**exponent.numerator for value in self._values(inner)]
            case f.Call("sqrt", (radicand,)):
                return [root for value in self._values(radicand) for root in self._roots_of(value)]
        raise NotApplicableError(
            f"the checker does not read {f.spell(formula)} under a square root"
        )


def _radicand(formula: f.Formula) -> f.Formula | None:
    is_root = isinstance(formula, f.Call) and formula.function == "sqrt"
    return f.parts(formula)[0] if is_root else None


def _laurent_terms(top: Polynomial, monomial: Polynomial | None = None) -> list[list[int]]:
    """The terms of a polynomial over a monomial, whose coefficient is 1 or -1."""
    names = top.context().names()
    lowered, sign = (0,) * len(names), 1
    if monomial is not None:
        ((lowered, sign),) = coefficients(monomial).items()
    terms = []
    for exponents, number in coefficients(top).items():
        powers = dict(zip(names, map(sub, exponents, lowered), strict=True))
        terms.append([sign * number, *(powers.get(name, 0) for name in _COLUMNS)])
    return terms


def _json(terms: list[list[int]]) -> list[list[int]]:
    """The terms without their last zeros."""
    return [term[: 1 + max(i for i, number in enumerate(term) if number)] for term in terms]


def _series_json(series: Element) -> list[Any]:
    """The numerator, and the factors of the denominator. Its monomial goes into the numerator."""
    monomial = series.bottom.context().constant(1)
    factors: list[Polynomial] = []
    rest = series.bottom
    for factor, power in irreducible_factors(series.bottom):
        rest /= factor**power
        if len(factor) == 1:
            monomial *= factor**power
        else:
            factors += [factor] * power
    top = series.top
    if rest.leading_coefficient() < 0:
        top, rest = -top, -rest
    if not rest.is_one():
        factors.append(rest)
    return [_json(_laurent_terms(top, monomial)), [_json(_laurent_terms(p)) for p in factors]]
