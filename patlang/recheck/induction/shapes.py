"""The ways to cut a path into steps and parts, according to where it meets the axis."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..rejection import spend


class Shape(NamedTuple):
    """The words of steps that lead from height `start` to `end`, and keep to one side of the axis.

    `side` is 1 if no height is below 0, -1 if none is above, and 0 if they are free. An `end` of
    None allows any. The heights are the shape's own: a part may be lifted when it is put in place.
    """

    side: int
    start: int
    end: int | None


# Steps, and the shapes of the parts between them.
Form = tuple[str | Shape, ...]


def unique_forms(shape: Shape, rises: Mapping[str, int]) -> Iterator[Form]:
    """Lemma 9. Each path of the shape has exactly one of these forms, in exactly one way.

    Conversely, each word that has one of the forms is a path of the shape.
    """
    side, start, end = shape
    if side == 0:
        yield from _forms_by_first_crossing(-1 if start < 0 else 1, shape, rises)
    elif start * side < 0 or (end is not None and end * side < 0):
        # No path starts or ends on the wrong side.
        return
    elif start == 0:
        yield from _forms_by_first_step(shape, rises)
    else:
        yield from _forms_by_first_return(shape, rises)


def _forms_by_first_crossing(side: int, shape: Shape, rises: Mapping[str, int]) -> Iterator[Form]:
    """A free path that starts on this side keeps to it, or has a first step to the other side."""
    yield (Shape(side, shape.start, shape.end),)
    for step, rise in rises.items():
        # The heights on this side, the axis included, from which the step goes past the axis.
        for height in range(0, -rise, side):
            spend(1)
            yield Shape(side, shape.start, height), step, Shape(0, height + rise, shape.end)


def _forms_by_first_step(shape: Shape, rises: Mapping[str, int]) -> Iterator[Form]:
    """A path from the axis is empty, or has a first step, which stays on the axis or leaves it."""
    if shape.end in (0, None):
        yield ()
    for step, rise in rises.items():
        if rise == 0:
            yield step, shape
        elif rise * shape.side > 0:
            for rest in _forms_by_first_return(shape._replace(start=rise), rises):
                yield step, *rest


def _forms_by_first_return(shape: Shape, rises: Mapping[str, int]) -> Iterator[Form]:
    """A path from off the axis never comes to it, or has a first step that does.

    Until then it keeps to its side of the next level out, which is the axis of that part.
    """
    side, start, end = shape
    if end != 0:
        yield (Shape(side, start - side, None if end is None else end - side),)
    for step, rise in rises.items():
        if rise * side < 0:
            yield Shape(side, start - side, -rise - side), step, Shape(side, 0, end)


def covering_forms(shape: Shape, rises: Mapping[str, int]) -> Iterator[Form]:
    """The unique forms, and maybe more. Format 1 cuts a free path from both sides of the axis."""
    if shape.side == 0:
        yield from _forms_by_first_crossing(1, shape, rises)
        yield from _forms_by_first_crossing(-1, shape, rises)
    else:
        yield from unique_forms(shape, rises)
