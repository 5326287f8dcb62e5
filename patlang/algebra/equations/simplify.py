"""Smaller systems for the same generating function, found without any algebra."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from operator import add

from patlang.algebra.equations.system import System, Term, collect
from patlang.support.graphs import coarsest_partition, components, explore
from patlang.support.meter import tick

Rows = Sequence[tuple[Term, ...]]
# A chain of monomials needs a round for each link. What so many rounds leave stays as it is.
_ROUNDS = 20
# So many terms are compared in one round, which takes about a second.
_RENAMED = 200_000


@lru_cache(maxsize=16)
def simplify(system: System) -> System:
    """Drop the unknowns that are zero, unused, equal to another or a mere monomial in others."""
    rows = _trimmed(system.equations)
    for _ in range(_ROUNDS):
        before, rows = rows, _trimmed(_inlined(_merged(rows)))
        if len(rows) == len(before):
            break
    return System(system.variables, tuple(rows))


def minimized(system: System) -> System:
    """With unknowns dropped or merged, and every term that is left as it was."""
    return System(system.variables, tuple(_merged(_trimmed(system.equations))))


def dependencies(rows: Rows) -> list[list[int]]:
    """For each unknown, those that its equation mentions."""
    return [sorted({unknown for term in row for unknown in term.unknowns}) for row in rows]


def is_linear(system: System) -> bool:
    """Whether no term multiplies two unknowns of its own component. Then the series is rational."""
    rows = system.equations
    return all(
        sum(unknown in group for unknown in term.unknowns) < 2
        for group in map(set, components(dependencies(rows)))
        for head in group
        for term in rows[head]
    )


def _renamed(row: Iterable[Term], name: Sequence[int] | dict[int, int]) -> tuple[Term, ...]:
    tick()
    return collect(Term(c, power, tuple(name[u] for u in unknowns)) for c, power, unknowns in row)


def _trimmed(rows: Rows) -> Rows:
    """Only the unknowns that iteration can make nonzero and that unknown 0 needs."""
    users: list[list[tuple[int, Term]]] = [[] for _ in rows]
    for unknown, row in enumerate(rows):
        tick()
        for term in row:
            for other in term.unknowns:
                users[other].append((unknown, term))
    queue = [unknown for unknown, row in enumerate(rows) if any(not t.unknowns for t in row)]
    alive = set(queue)
    for other in queue:
        tick()
        for unknown, term in users[other]:
            if unknown not in alive and alive.issuperset(term.unknowns):
                alive.add(unknown)
                queue.append(unknown)
    rows = [tuple(term for term in row if alive.issuperset(term.unknowns)) for row in rows]
    reached = explore(0, dependencies(rows).__getitem__)
    number = {unknown: index for index, (unknown, _) in enumerate(reached)}
    return [_renamed(rows[unknown], number) for unknown in number]


def _merged(rows: Rows) -> Rows:
    """One unknown for each block of a partition that every round of iteration keeps."""
    left = _RENAMED

    def signature(unknown: int, own: list[int]) -> Hashable:
        nonlocal left
        left -= len(rows[unknown])
        # To tell unknowns apart is always safe.
        return _renamed(rows[unknown], own) if left > 0 else unknown

    blocks = coarsest_partition([0] * len(rows), dependencies(rows), signature)
    return [_renamed(row, blocks) for row in dict(zip(blocks, rows, strict=True)).values()]


def _inlined(rows: Rows) -> Rows:
    """With each unknown that is a multiple of another, or a monomial, replaced by its value."""
    short = {
        unknown: row[0]
        for unknown, row in enumerate(rows)
        if len(row) == 1 and len(row[0].unknowns) <= 1
    }

    def replaced(term: Term) -> Term:
        tick()
        coefficient, exponents, unknowns = term
        kept = []
        for unknown in unknowns:
            value = short.get(unknown)
            if value is None:
                kept.append(unknown)
            else:
                coefficient *= value.coefficient
                exponents = tuple(map(add, exponents, value.exponents))
                kept.extend(value.unknowns)
        return Term(coefficient, exponents, tuple(kept))

    return [collect(map(replaced, row)) for row in rows]
