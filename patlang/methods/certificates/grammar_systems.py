"""The system of equations of a counting grammar, made small, and its solution."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from contextlib import suppress
from operator import add, sub
from typing import NamedTuple

from patlang.algebra.equations.nonzero import PadicImage, unknown_name
from patlang.algebra.equations.polynomials import AlgebraMeter
from patlang.algebra.equations.simplify import dependencies
from patlang.algebra.equations.system import System, SystemTerm, collect_terms, order_of
from patlang.algebra.equations.tower import Tower
from patlang.algebra.equations.triangular import PIVOT_STRATEGIES, UndecidedError
from patlang.methods.certificates.cuts import Grammar
from patlang.methods.certificates.work import spend
from patlang.support.errors import LimitError
from patlang.support.graphs import coarsest_partition, explore, strongly_connected_components
from patlang.support.limits import Limits

TOO_LARGE = "the series of the grammar's parts are too large to write out"
# The orders that the p-adic image sees, in the tries of one strategy.
_PRECISIONS = (48, 144)
# Each strategy has one part in so many of the limit `algebra`.
_SHARES = (40, 4)

_Exponents = tuple[int, ...]
_Rows = list[list[SystemTerm]]


class PartValue(NamedTuple):
    """A monomial times an unknown of the system."""

    exponents: _Exponents
    unknown: int


class GrammarSystem(NamedTuple):
    """A system, and what it gives for each table: the series of each part that the whole needs."""

    system: System
    tables: dict[str, list[PartValue]]


def grammar_system(
    grammar: Grammar, variables: tuple[str, ...], stretch: int, with_totals: bool
) -> GrammarSystem:
    """The first weights of a cut are exponents. `with_totals`, its last weight is added up."""
    rows = _count_rows(grammar, len(variables), stretch)
    count = len(rows)
    scales = _scales(rows, variables)
    if with_totals:
        # The totals follow the counts, and have the same scales.
        rows += _total_rows(rows, grammar)
        scales *= 2
    scaled = [[_scaled(term, scales, head) for term in row] for head, row in enumerate(rows)]
    blocks, equations = _merge_equal(scaled)
    values = list(map(PartValue, scales, blocks))
    tables = {"counts": values[1:count]}
    if with_totals:
        tables["totals"] = values[count + 1 :]
    return GrammarSystem(System(variables, equations), tables)


def _needed_parts(grammar: Grammar) -> list[int]:
    reached = explore(0, lambda part: [inner for cut in grammar[part] for inner in cut.parts])
    return sorted(part for part, _ in reached)


def _count_rows(grammar: Grammar, variable_count: int, stretch: int) -> _Rows:
    """A term for each cut of each needed part. Those parts are numbered anew, in the same order."""
    numbers = {part: number for number, part in enumerate(_needed_parts(grammar))}
    rows: _Rows = []
    for part in numbers:
        rows.append([])
        for cut in grammar[part]:
            exponents = (stretch * cut.weights[0], *cut.weights[1:variable_count])
            rows[-1].append(SystemTerm(1, exponents, tuple(numbers[inner] for inner in cut.parts)))
    return rows


def _total_rows(count_rows: _Rows, grammar: Grammar) -> _Rows:
    """The equations of the totals, by the product rule."""
    rows: _Rows = []
    for part, count_row in zip(_needed_parts(grammar), count_rows, strict=True):
        rows.append([])
        for cut, (_, exponents, unknowns) in zip(grammar[part], count_row, strict=True):
            rows[-1].append(SystemTerm(cut.weights[-1], exponents, unknowns))
            for place, unknown in enumerate(unknowns):
                factors = (*unknowns[:place], len(count_rows) + unknown, *unknowns[place + 1 :])
                rows[-1].append(SystemTerm(1, exponents, factors))
    return rows


def _scales(rows: _Rows, variables: tuple[str, ...]) -> list[_Exponents]:
    """A monomial for each part: its least powers of x and y, and the marks of a least derivation.

    Divided by these, no equation has a negative power of a size, and many parts become equal.
    """
    sizes = 2 if "y" in variables else 1
    least_sizes = [
        _least_weights([[(term.exponents[index],) for term in row] for row in rows], rows)
        for index in range(sizes)
    ]
    by_order = [
        [(order_of(variables, term.exponents), *term.exponents) for term in row] for row in rows
    ]
    least = _least_weights(by_order, rows)
    return [
        (*(weights[part][0] for weights in least_sizes), *least[part][1 + sizes :])
        if part in least
        else (0,) * len(variables)
        for part in range(len(rows))
    ]


def _least_weights(weights: list[list[_Exponents]], rows: _Rows) -> dict[int, _Exponents]:
    """The least weight of a derivation of each part, by the method of Bellman and Ford."""
    least: dict[int, _Exponents] = {}
    has_changed = True
    while has_changed:
        has_changed = False
        for head in reversed(range(len(rows))):
            spend(len(rows[head]))
            for weight, term in zip(weights[head], rows[head], strict=True):
                if all(unknown in least for unknown in term.unknowns):
                    total = _sum([weight, *(least[unknown] for unknown in term.unknowns)])
                    if head not in least or total < least[head]:
                        least[head] = total
                        has_changed = True
    return least


def _sum(vectors: Sequence[_Exponents]) -> _Exponents:
    return tuple(map(sum, zip(*vectors, strict=True)))


def _scaled(term: SystemTerm, scales: Sequence[_Exponents], head: int) -> SystemTerm:
    """A term of the equation of `head`, once each unknown is divided by its scale."""
    exponents = tuple(map(sub, term.exponents, scales[head]))
    for unknown in term.unknowns:
        exponents = tuple(map(add, exponents, scales[unknown]))
    return term._replace(exponents=exponents)


def _merge_equal(rows: _Rows) -> tuple[list[int], tuple[tuple[SystemTerm, ...], ...]]:
    """The block of each unknown, once those with like equations are merged; and their rows."""

    def renumbered(unknown: int, blocks: list[int]) -> tuple[SystemTerm, ...]:
        spend(len(rows[unknown]))
        return collect_terms(
            term._replace(unknowns=tuple(blocks[inner] for inner in term.unknowns))
            for term in rows[unknown]
        )

    labels: list[Hashable] = [0] * len(rows)
    blocks = coarsest_partition(labels, dependencies([tuple(row) for row in rows]), renumbered)
    members = {block: unknown for unknown, block in enumerate(blocks)}
    return blocks, tuple(renumbered(members[block], blocks) for block in range(len(members)))


def solve_all(system: System, limits: Limits) -> Tower:
    """A tower of roots in which every unknown has a value."""
    groups = strongly_connected_components(dependencies(system.equations))
    for share in _SHARES:
        for strategy in PIVOT_STRATEGIES:
            meter = AlgebraMeter(limits, TOO_LARGE, share)
            with suppress(LimitError):
                for precision in _PRECISIONS:
                    image = PadicImage(system, precision, meter.with_full_allowance())
                    tower = Tower(system, image, strategy, meter)
                    with suppress(UndecidedError):
                        for group in groups:
                            tower.solve_component(group, set(map(unknown_name, group)))
                        return tower
    raise limits.exceeded("algebra", TOO_LARGE)
