"""Paths and words as they are returned: a string or a tuple that can also draw itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from patlang.objects.families.family import Family
from patlang.objects.families.paths import FREE_PATHS
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.unit_steps import WHOLE_STEP_REGEX, spell_long_steps, whole_steps
from patlang.objects.reading.spellings import Object, spell
from patlang.objects.statistics.term import Term
from patlang.output.pictures.picture import (
    LARGEST_PANEL,
    Mark,
    PathPanel,
    Picture,
    Stroke,
    WordPanel,
)

# A notebook draws a path only if it is shorter than this.
_LONGEST_IN_A_NOTEBOOK = LARGEST_PANEL // 10


class Path(str):
    """A string of steps. A notebook shows it as a picture."""

    steps: tuple[Step, ...] = FREE_PATHS.steps
    # The path as the library holds it, with each long step written out in unit steps.
    _units: str = ""

    def picture(self) -> Picture:
        units = self._units if self._units else self
        return Picture((_path_panel(units, self.steps),))

    def to_latex(self) -> str:
        """A TikZ picture."""
        return self.picture().to_tikz()

    def _repr_svg_(self) -> str | None:
        return self.picture().to_svg() if len(self) < _LONGEST_IN_A_NOTEBOOK else None


class Word(tuple[int, ...]):
    """A tuple of letters. `k` is the size of its alphabet, if its family has one."""

    k: int | None = None

    def __str__(self) -> str:
        return spell(tuple(self))

    def to_latex(self) -> str:
        return str(self) if self else r"\varepsilon"


def as_path_or_word(member: Object, family: Family, k: int | None = None) -> Path | Word:
    """A member of a family, as the `Path` or `Word` that a user is given."""
    if isinstance(member, str):
        path = Path(spell_long_steps(member))
        path.steps = _steps_of(family)
        path._units = member
        return path
    word = Word(member)
    word.k = k if family.has_k else None
    return word


def object_to_json(member: Object | None) -> Any:
    """A path as a plain string, and a word as a list."""
    if member is None:
        return None
    return str(member) if isinstance(member, str) else list(member)


def panel_of(member: Object, family: Family, terms: Iterable[Term] = ()) -> PathPanel | WordPanel:
    """The panel of an object, with the occurrences of those terms that are patterns."""
    marks: tuple[Mark, ...] = ()
    if len(member) <= LARGEST_PANEL:
        # One mark more than can be drawn is enough for the picture to refuse.
        marks = tuple(islice(_marks(member, family, terms), LARGEST_PANEL + 1))
    if isinstance(member, str):
        return _path_panel(member, _steps_of(family), marks)
    return WordPanel(tuple(member), marks, family.base.is_drawn_as_columns)


def _steps_of(family: Family) -> tuple[Step, ...]:
    return family.steps if family.steps else FREE_PATHS.steps


def _marks(member: Object, family: Family, terms: Iterable[Term]) -> Iterator[Mark]:
    """A mark for each occurrence of each pattern in the terms."""
    for term in dict.fromkeys(_without_products(terms)):
        for pattern in term.patterns():
            label = str(term)
            # A plain count needs no value: the legend counts its marks.
            term_value = None if pattern == term else term.value(member, 0, None, family.setting)
            for positions in pattern.occurrence_positions(member, family.setting):
                yield Mark(label, positions, term_value)


def _without_products(terms: Iterable[Term]) -> Iterator[Term]:
    """The terms, with each product replaced by the terms of its factors."""
    for term in terms:
        if term.factors:
            yield from _without_products(inner for factor in term.factors for _, inner in factor)
        else:
            yield term


def _path_panel(path: str, steps: Sequence[Step], marks: tuple[Mark, ...] = ()) -> PathPanel:
    """The panel of a path. A step that is neither in `steps` nor a usual one is drawn flat."""
    known = {name: Step(name, 0) for name in set(path)}
    known |= {step.name: step for step in (*FREE_PATHS.steps, *steps)}
    whole = whole_steps(path, tuple(known.values()))
    strokes = tuple(Stroke(step.name, step.rise, step.width) for step in whole)
    if len(strokes) < len(path):
        marks = _marks_on_long_steps(path, marks)
    return PathPanel(strokes, marks)


def _marks_on_long_steps(path: str, marks: Iterable[Mark]) -> tuple[Mark, ...]:
    """Marks on the unit steps in which long ones are written out, moved to the long steps."""
    step_of_unit = [i for i, units in enumerate(WHOLE_STEP_REGEX.findall(path)) for _ in units]
    moved = []
    for mark in marks:
        first = step_of_unit[mark.positions[0]]
        last = step_of_unit[mark.positions[-1]]
        moved.append(replace(mark, positions=range(first, last + 1)))
    return tuple(moved)
