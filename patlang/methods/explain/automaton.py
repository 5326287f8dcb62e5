"""The counting automaton of a statistic, as a table and for Graphviz."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from patlang.methods.claim import Measure
from patlang.methods.naming import in_names_of
from patlang.methods.proofs.stages import split
from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.families.paths import FREE, Paths
from patlang.objects.patterns.alphabet import Alphabet
from patlang.objects.patterns.counter import Counter
from patlang.objects.statistics.statistic import Linear
from patlang.output.grid import Cell, Grid
from patlang.output.pictures.dot import automaton_dot
from patlang.support.digits import decimal
from patlang.support.errors import (
    GiveUpError,
    NotApplicableError,
    PatlangError,
    for_caller,
)

# A larger automaton is left to Graphviz.
_LISTED = 30


def dot(statistic: Linear, family: Family) -> str:
    try:
        counter = coded(narrowed(statistic, family)).rising(statistic.flat)
        edges = list(_edges(counter))
    except NotApplicableError as error:
        fix = "draw the terms that have one, on a family of paths or of faro words"
        cause = in_names_of(Measure("distribution", (statistic,), family), error.cause)
        raise PatlangError(f"there is no automaton to draw: {cause}", fix) from None
    return automaton_dot(str(statistic), counter.initial, counter.finals, edges)


def description(statistic: Linear, family: Family) -> str:
    try:
        view = coded(narrowed(statistic, family))
        counter = view.rising(statistic.flat)
        states = len(counter.targets)
    except GiveUpError as error:
        with suppress(GiveUpError):
            split(coded(family), (), [statistic.flat])
            return f"Identities on it can be proved, although\n{error.cause}."
        return f"No automaton: {error.cause}.\nIt can be counted, but claims on it are not proved."
    reads = ", which reads the word's path," if family.of_words else ""
    if any(step.tail for step in family.steps or ()):
        reads = ", which reads a step a unit of height at a time,"
    head = f"Its minimal counting automaton{reads} has {states} state{'s' * (states > 1)}"
    # The paths behind a word of heights are not what its user has in mind.
    if states > _LISTED or (family.of_words and not view.code.encode):
        return f"{head}; " + for_caller("--dot draws it.")
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (state, *map(_move, counter.targets[state], counter.weights[state]), counter.finals[state])
        for state in range(states)
    )
    shown = None if any(counter.finals) else -1
    header = ("state", *_letters(counter.alphabet), "at the end")[:shown]
    table = Grid(header, tuple(row[:shown] for row in rows)).to_text()
    start = f"It starts in state 0 with the count {decimal(counter.initial)}"
    return f"{head}.\n{start}; each entry is the next state, and what is added.\n\n{table}"


def narrowed(statistic: Linear, family: Family) -> Family:
    """Among all words of steps, L is rare. It would crowd every table and example."""
    if family.base != FREE or any(x.on == "paths" and "L" in str(x) for _, x in statistic.flat):
        return family
    return replace(family, base=Paths(FREE.steps[:3], FREE.shares[:3], None, None))


def _move(target: int, weight: int) -> str:
    return f"{target} ({'+' * (weight > 0)}{decimal(weight)})" if weight else str(target)


def _letters(alphabet: Alphabet) -> list[str]:
    """Each step, with the tests that the height after it passes."""
    longer = {step.tail: f"{step.name} goes on" for step in alphabet.steps[::-1]}
    names = [longer.get(step.name, step.name) for step in alphabet.steps]
    return [
        names[step] + "".join(str(t) for t in alphabet.tests if t.holds(height))
        for step, height in alphabet.letters
    ]


def _edges(counter: Counter) -> Iterator[tuple[int, str, int, int]]:
    letters = _letters(counter.alphabet)
    for state, rows in enumerate(zip(counter.weights, counter.targets, strict=True)):
        yield from ((state, *edge) for edge in zip(letters, *rows, strict=True))
