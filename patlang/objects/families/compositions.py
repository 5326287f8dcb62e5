"""The kind of family whose objects are the compositions: words of positive letters, by their sum.

The code of a composition has a step for each unit. A part p is spelt as p - 1 steps B and then A,
except that the last is spelt as p steps C. So 3 1 2 is BBA A CC. See docs/internals/alphabets.md.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from patlang.objects.families.growing_words import letter_at_fault
from patlang.objects.families.kind import Code, Condition, Growth, Kind, Size
from patlang.objects.families.paths import Paths
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Alphabet, HeightWindow, Step
from patlang.objects.patterns.counter import (
    Counter,
    build_counter,
    step_weight_counter,
    why_memory_is_unbounded,
)
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.scan import Array
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.reading.spellings import Object, Word, read_word
from patlang.objects.statistics import letter_machines as machines
from patlang.objects.statistics.aggregates import LetterAggregate
from patlang.objects.statistics.batch import Batch
from patlang.objects.statistics.letter_machines import LetterMachine
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import LENGTH, N
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import EndLetter, Records
from patlang.support.errors import NotApplicableError, PatlangError, Span
from patlang.support.limits import Limits

_STEPS = (Step("A", 0), Step("B", 0), Step("C", 0))
# The index of the step that ends a part.
_ENDS_PART = 0
# No longer path is spelt out, as a few digits could ask for any length.
_LONGEST_PATH = 10**8
_ALL_PARTS_ALIKE = HeightWindow(0, 0, 1)


@dataclass(frozen=True)
class Compositions(Kind):
    """The words of positive letters, which are called parts. The size of one is their sum."""

    steps: None = None

    @property
    def code(self) -> Code:
        return _CODE

    @property
    def growth(self) -> Growth:
        return Growth(1, _rest_of_sum, is_sized_by_sum=True)

    @property
    def is_drawn_as_columns(self) -> bool:
        return True

    def read(self, raw_object: object, k: int | None, limits: Limits, place: Span | None) -> Object:
        return read_word(raw_object, k, place, least=None)

    def size(self, member: Object) -> int:
        assert not isinstance(member, str)
        return sum(member)

    def members(self, batch: Batch) -> Array:
        return np.asarray((batch.data >= 1).all(axis=0))

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        assert not isinstance(candidate, str)
        for place, part in enumerate(candidate):
            if part < 1:
                return letter_at_fault(candidate, place, "must be positive")
        return None


def _rest_of_sum(prefixes: Array, size: Size) -> Array:
    return np.asarray(size.n - prefixes.sum(axis=0))


def _encode(word: Word) -> str:
    if sum(word) > _LONGEST_PATH:
        cause = f"the path of this composition would have more than {_LONGEST_PATH:,} steps"
        raise PatlangError(cause, "give one with a smaller sum")
    if not word:
        return ""
    return "".join("B" * (part - 1) + "A" for part in word[:-1]) + "C" * word[-1]


def _decode(path: str) -> tuple[Word, None]:
    if not path:
        return (), None
    *earlier, last = path.split("A")
    return (*(len(units) + 1 for units in earlier), len(last)), None


def _decode_batch(paths: Batch) -> Iterator[Batch]:
    """The compositions of some paths of one length, as a batch for each number of parts."""
    ends_part = paths.data.T == _ENDS_PART
    ends_part[:, -1:] = True
    lengths = ends_part.sum(axis=1)
    for length in np.unique(lengths).tolist():
        rows = ends_part[lengths == length]
        _, end_columns = np.nonzero(rows)
        ends = end_columns.reshape(len(rows), length)
        parts = np.diff(ends, axis=1, prepend=-1)
        yield Batch(None, np.ascontiguousarray(parts.T), paths.n, paths.k)


def _counter(statistic: object, limits: Limits) -> Counter:
    """The counter of a statistic of the compositions, if it tests only the parts themselves."""
    if statistic in (N, LetterAggregate("sum")):
        return step_weight_counter(_STEPS, [1, 1, 1])
    if statistic == LENGTH:
        return _counter_of_parts(machines.letter_sum(lambda part: 1), _ALL_PARTS_ALIKE, limits)
    match statistic:
        case EndLetter(is_last=True):
            return step_weight_counter(_STEPS, [0, 0, 1])
        case EndLetter():
            return build_counter(Alphabet(_STEPS), True, _read_first_part, lambda _: 0, limits)
        case MoveCounter() if not machines.compares_neighbours(statistic):
            window = statistic.counter.alphabet.window
            return _counter_of_parts(machines.move_machine(statistic), window, limits)
        case MoveCounter() | OrderPattern() | Records():
            raise NotApplicableError(f"{statistic} compares parts, which may be of any size")
        case LetterAggregate():
            raise NotApplicableError(why_memory_is_unbounded(statistic, "parts of any size"))
    raise NotApplicableError(f"{statistic} cannot be read off a path")


def _read_first_part(is_in_first_part: bool, step: int) -> tuple[bool, int]:
    return is_in_first_part and step != _ENDS_PART, int(is_in_first_part)


class _StateWithinPart(NamedTuple):
    """The state of a machine after the whole parts, and the units since, folded into a window."""

    state: Hashable
    # None just after a part has ended, and at the start.
    units: int | None


def _counter_of_parts(machine: LetterMachine, window: HeightWindow, limits: Limits) -> Counter:
    """The counter of a machine that cannot tell a part from its fold into the window."""

    def move(reading: _StateWithinPart, step: int) -> tuple[_StateWithinPart, int]:
        units = window.fold((reading.units or 0) + 1)
        if step != _ENDS_PART:
            return _StateWithinPart(reading.state, units), 0
        state, weight = machine.move(reading.state, units)
        return _StateWithinPart(state, None), weight

    def final(reading: _StateWithinPart) -> int:
        if reading.units is None:
            return machine.final(reading.state)
        state, weight = machine.move(reading.state, reading.units)
        return weight + machine.final(state)

    return build_counter(
        Alphabet(_STEPS), _StateWithinPart(machine.start, None), move, final, limits
    )


class _PartReader:
    """What the code of compositions knows of a term, beside its counter."""

    def capped_counter(self, term: Term, cap: int, limits: Limits) -> Counter | None:
        """The counter of the lesser of `cap` and the greatest or the least part; else None."""
        if not isinstance(term, LetterAggregate) or term.operation == "sum":
            return None
        machine = machines.chosen_letter(max if term.operation == "max" else min, cap)
        return _counter_of_parts(machine, HeightWindow(0, cap, 1), limits)

    def occurrence_automaton(self, term: Term) -> None:
        """None: no term is read by its runs."""


def _avoiding(*parts: p.Pattern) -> Condition:
    return Condition(((1, FactorCount(p.concatenate(*parts))),), "=", "it spells no composition")


_CODE = Code(
    Paths(_STEPS, (1, 1, 1)),
    (
        _avoiding(p.Steps("B"), p.Steps("C")),
        _avoiding(p.Steps("C"), p.Steps("AB")),
        _avoiding(p.Steps("AB"), p.Anchor(at_end=True)),
    ),
    _counter,
    _decode,
    _encode,
    decode_batch=_decode_batch,
    letter_reader=_PartReader(),
)
