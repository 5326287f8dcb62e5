"""Smaller systems for the same generating function, by inspection of their terms alone."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from operator import add

from patlang.algebra.equations.system import System, SystemTerm, collect_terms
from patlang.support.graphs import coarsest_partition, explore, strongly_connected_components
from patlang.support.meter import tick

# The right side of the equation of each unknown.
Rows = Sequence[tuple[SystemTerm, ...]]
# A chain of monomials needs a round for each link. What so many rounds leave stays as it is.
_MAX_ROUNDS = 20
# So many terms are compared in one round, which takes about a second.
_MAX_TERMS_COMPARED = 200_000


@lru_cache(maxsize=16)
def simplify(system: System) -> System:
    """Drop the unknowns that are zero, unused, equal to another or a mere monomial in others."""
    rows = _drop_useless(system.equations)
    for _ in range(_MAX_ROUNDS):
        count_before = len(rows)
        rows = _drop_useless(_inline_monomials(_merge_equal(rows)))
        if len(rows) == count_before:
            break
    return System(system.variables, tuple(rows))


def minimize_system(system: System) -> System:
    """The system with useless unknowns dropped and equal ones merged, but none inlined."""
    return System(system.variables, tuple(_merge_equal(_drop_useless(system.equations))))


def dependencies(rows: Rows) -> list[list[int]]:
    """For each unknown, those that its equation mentions."""
    return [sorted({unknown for term in row for unknown in term.unknowns}) for row in rows]


def is_linear(system: System) -> bool:
    """Whether no term multiplies two unknowns of its own component. Then the series is rational."""
    rows = system.equations
    for component in map(set, strongly_connected_components(dependencies(rows))):
        terms = (term for head in component for term in rows[head])
        if any(sum(unknown in component for unknown in term.unknowns) > 1 for term in terms):
            return False
    return True


def _renumber(
    row: Iterable[SystemTerm], number: Sequence[int] | dict[int, int]
) -> tuple[SystemTerm, ...]:
    """The sum `row` with each unknown replaced by its new `number`."""
    tick()
    return collect_terms(
        SystemTerm(coefficient, exponents, tuple(number[unknown] for unknown in unknowns))
        for coefficient, exponents, unknowns in row
    )


def _drop_useless(rows: Rows) -> Rows:
    """The equations of the unknowns that can be nonzero and that unknown 0 needs."""
    productive = _productive_unknowns(rows)
    rows = [tuple(term for term in row if productive.issuperset(term.unknowns)) for row in rows]
    reached = explore(0, dependencies(rows).__getitem__)
    number = {unknown: index for index, (unknown, _) in enumerate(reached)}
    return [_renumber(rows[unknown], number) for unknown in number]


def _productive_unknowns(rows: Rows) -> set[int]:
    """The unknowns that iteration from zero can make nonzero."""
    uses: list[list[tuple[int, SystemTerm]]] = [[] for _ in rows]
    for head, row in enumerate(rows):
        tick()
        for term in row:
            for unknown in term.unknowns:
                uses[unknown].append((head, term))
    queue = [head for head, row in enumerate(rows) if any(not term.unknowns for term in row)]
    productive = set(queue)
    for unknown in queue:
        tick()
        for head, term in uses[unknown]:
            if head not in productive and productive.issuperset(term.unknowns):
                productive.add(head)
                queue.append(head)
    return productive


def _merge_equal(rows: Rows) -> Rows:
    """The equations with one unknown for each block that every round of iteration keeps equal."""
    terms_left = _MAX_TERMS_COMPARED

    def signature(unknown: int, block_of: list[int]) -> Hashable:
        nonlocal terms_left
        terms_left -= len(rows[unknown])
        # To tell unknowns apart is always safe.
        return _renumber(rows[unknown], block_of) if terms_left > 0 else unknown

    blocks = coarsest_partition([0] * len(rows), dependencies(rows), signature)
    row_of_block = dict(zip(blocks, rows, strict=True))
    return [_renumber(row, blocks) for row in row_of_block.values()]


def _inline_monomials(rows: Rows) -> Rows:
    """The equations with each unknown that is a monomial, or a multiple of another, replaced."""
    definitions = {
        unknown: row[0]
        for unknown, row in enumerate(rows)
        if len(row) == 1 and len(row[0].unknowns) <= 1
    }

    def inline_in(term: SystemTerm) -> SystemTerm:
        tick()
        coefficient, exponents, unknowns = term
        kept = []
        for unknown in unknowns:
            definition = definitions.get(unknown)
            if definition is None:
                kept.append(unknown)
            else:
                coefficient *= definition.coefficient
                exponents = tuple(map(add, exponents, definition.exponents))
                kept.extend(definition.unknowns)
        return SystemTerm(coefficient, exponents, tuple(kept))

    return [collect_terms(map(inline_in, row)) for row in rows]
