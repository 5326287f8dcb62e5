"""The unambiguous grammar of lattice paths, for any steps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from patlang.methods.grammars.grammar import Grammar, ProductionDraft, build_grammar
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import Step
from patlang.support.limits import Limits


class PathShape(NamedTuple):
    """The paths from height `start` to `end` (None for any) that keep to one `side` of height 0.

    Side 1 is on or above it, side -1 on or below, and side 0 anywhere.
    """

    side: int
    start: int
    end: int | None


_EXCURSION = PathShape(1, 0, 0)


def path_grammar(paths: Paths, limits: Limits, stacked: bool = False) -> Grammar:
    """The grammar with one derivation for each of the paths. Its nonterminals are shapes.

    If it is to be read with a stack, each arch is derived whole, where that can be done.
    """
    floor = paths.floor or 0
    side = 0 if paths.floor is None else 1
    whole = PathShape(side, -floor, _shift(paths.end, -floor))
    keeps_arches = stacked and all(abs(step.rise) <= 1 for step in paths.steps)
    decompose = _decompositions_keeping_arches if keeps_arches else decompositions
    return build_grammar(whole, lambda shape: decompose(shape, paths.steps), limits)


def decompositions(
    shape: PathShape, steps: tuple[Step, ...]
) -> Iterator[ProductionDraft[PathShape]]:
    """The productions of a shape. Each of its paths is cut in exactly one of these ways."""
    side, start, end = shape
    if not side:
        yield from _cuts_at_first_crossing(shape, steps)
    elif start * side < 0 or (end is not None and end * side < 0):
        return
    elif start:
        yield from _cuts_at_first_return(shape, steps)
    else:
        yield from _cuts_after_first_step(shape, steps)


def _cuts_at_first_crossing(
    shape: PathShape, steps: tuple[Step, ...]
) -> Iterator[ProductionDraft[PathShape]]:
    """A free path stays in its zone, or is cut at the step that first leaves it.

    Heights from 0 up are one zone, and those from -1 down the other.
    """
    _, start, end = shape
    zone, edge = (1, 0) if start >= 0 else (-1, -1)
    yield ProductionDraft((0,), (PathShape(zone, start - edge, _shift(end, -edge)),))
    for step in steps:
        for height_before in range(0, -step.rise, zone):
            within_zone = PathShape(zone, start - edge, height_before)
            rest = PathShape(0, edge + height_before + step.rise, end)
            yield ProductionDraft((0, step.name, 1), (within_zone, rest))


def _cuts_at_first_return(
    shape: PathShape, steps: tuple[Step, ...]
) -> Iterator[ProductionDraft[PathShape]]:
    """A path that starts off height 0 never comes to it, or is cut at the step that first does."""
    side, start, end = shape
    yield ProductionDraft((0,), (PathShape(side, start - side, _shift(end, -side)),))
    for step in steps:
        if step.rise * side < 0:
            away = PathShape(side, start - side, -step.rise - side)
            yield ProductionDraft((0, step.name, 1), (away, PathShape(side, 0, end)))


def _cuts_after_first_step(
    shape: PathShape, steps: tuple[Step, ...]
) -> Iterator[ProductionDraft[PathShape]]:
    """A path that starts at height 0 is empty, or begins with a step that keeps to its side."""
    if shape.end in (None, 0):
        yield ProductionDraft(())
    for step in steps:
        if step.rise * shape.side >= 0:
            yield ProductionDraft((step.name, 0), (PathShape(shape.side, step.rise, shape.end),))


def _decompositions_keeping_arches(
    shape: PathShape, steps: tuple[Step, ...]
) -> Iterator[ProductionDraft[PathShape]]:
    """The productions of a shape, for unit steps, that cut no arch.

    A free path is cut where it first falls below its start, or last rises to its end.
    """
    if shape.side:
        yield from decompositions(shape, steps)
        return
    end = shape.end
    ups = [step.name for step in steps if step.rise == 1]
    downs = [step.name for step in steps if step.rise == -1]
    if end in (None, 0):
        yield ProductionDraft((0,), (PathShape(1, 0, end),))
    if end is None or end < 0:
        for down in downs:
            yield ProductionDraft((0, down, 1), (_EXCURSION, PathShape(0, 0, _shift(end, 1))))
    elif end > 0:
        for up in ups:
            yield ProductionDraft((0, up, 1), (PathShape(0, 0, end - 1), _EXCURSION))
    else:
        for down in downs:
            for up in ups:
                yield ProductionDraft((0, down, 1, up, 2), (_EXCURSION, shape, _EXCURSION))


def _shift(height: int | None, by: int) -> int | None:
    return None if height is None else height + by
