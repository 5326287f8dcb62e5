"""Refines a grammar by a reader, so that each derivation carries what the reader adds up on it.

A *case* is a part, with the reader's states before and after it. The certificate lists the cases,
and they are the parts of the refined grammar.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, NamedTuple, Protocol

from ..automata.counter import State
from ..file_format import LayerTable
from ..rejection import require, spend
from .grammar import Cut, Grammar


class Reader(Protocol[State]):
    """An automaton with weights that reads one side of a derivation.

    It may have infinitely many states. So on entering a part it sets aside what that part cannot
    need, and takes it back on leaving. If the part does need it, the proof is rejected. `margin`
    says how much is kept, and a wrong margin can only make the proof fail.
    """

    start: State

    def step(self, state: State, step: str) -> list[tuple[State, int]]:
        """Each state to which the step can lead, with its weight. None, if the path is dropped."""

    def finish(self, state: State) -> list[int]:
        """Each weight with which the path can end here."""

    def enter(self, state: State, margin: int) -> State:
        """The state in which a part is read."""

    def close(self, state: State, margin: int) -> State:
        """The state that is recorded at the end of a part."""

    def leave(self, outer: State, entered: State, closed: State) -> State:
        """The state after a part, from those before it, on entering it and at its end."""

    def state_from_json(self, value: object) -> State:
        """The state that a certificate means by this value."""


class _Reading(NamedTuple, Generic[State]):
    """One way to read a cut, or the start of one."""

    state: State | None
    weight: int
    # For the index of each part that has been read, the number of its case.
    cases: dict[int, int]


# For a part and a state before it: each state after it, with the number of that case.
# Both states are None if the part is not read, because a rule leaves it out of the image.
_Exits = Callable[[int, State | None], Mapping[State | None, int]]


def refine(grammar: Grammar, side: int, reader: Reader[State], layer: LayerTable) -> Grammar:
    """Lemma 12. Each derivation, with each run of the reader on it, is one of the refined grammar.

    That derivation has the same sides, and one weight more, which is that of the run.

    The cases are checked to be closed: each way to read each cut through listed cases comes out as
    a listed case. So by induction on its depth, every derivation does.
    """
    require(layer.margin >= 0, "a margin is negative")
    cases = _number_cases(layer, reader)
    # Each part, with each state in which it is entered. The list grows as it is gone through.
    entries: list[tuple[int, State | None]] = [(0, reader.start)]
    entered = set(entries)

    def exits(part: int, before: State | None) -> Mapping[State | None, int]:
        if (part, before) not in entered:
            entered.add((part, before))
            entries.append((part, before))
        return cases.get((part, before), {})

    refined: Grammar = [[] for _ in range(1 + len(layer.cases))]
    for part, before in entries:
        for cut in grammar[part]:
            spend(3)
            for reading in _readings(cut, side, before, reader, layer.margin, exits):
                if part == 0:
                    assert reading.state is not None
                    last_weights = reader.finish(reading.state)
                    refined[0] += [_refined_cut(cut, reading, last) for last in last_weights]
                    continue
                listed = exits(part, before)
                require(reading.state in listed, f"a case of part {part} is missing")
                if reading.state in listed:
                    refined[listed[reading.state]].append(_refined_cut(cut, reading, 0))
    require(all(refined[1:]), "a case that is listed never arises")
    return refined


def _number_cases(
    layer: LayerTable, reader: Reader[State]
) -> dict[tuple[int, State | None], dict[State | None, int]]:
    """The listed cases, numbered from 1. Of two that are the same, the first will never arise."""
    cases: dict[tuple[int, State | None], dict[State | None, int]] = {}
    for number, case in enumerate(layer.cases, 1):
        if case.before is None and case.after is None:
            cases[case.part, None] = {None: number}
        else:
            before = reader.state_from_json(case.before)
            after = reader.state_from_json(case.after)
            cases.setdefault((case.part, before), {})[after] = number
    return cases


def _readings(
    cut: Cut,
    side: int,
    start: State | None,
    reader: Reader[State],
    margin: int,
    exits: _Exits[State],
) -> list[_Reading[State]]:
    """Each way to read one side of a cut, from the state `start`, through listed cases."""

    def read(reading: _Reading[State], symbol: str | int) -> Iterator[_Reading[State]]:
        state, weight, cases = reading
        assert state is not None
        if isinstance(symbol, str):
            for next_state, gain in reader.step(state, symbol):
                yield _Reading(next_state, weight + gain, cases)
            return
        entered = reader.enter(state, margin)
        for closed, case in exits(cut.parts[symbol], entered).items():
            spend(3)
            assert closed is not None
            yield _Reading(reader.leave(state, entered, closed), weight, cases | {symbol: case})

    def skip(reading: _Reading[State], index: int) -> Iterator[_Reading[State]]:
        for case in exits(cut.parts[index], None).values():
            yield reading._replace(cases=reading.cases | {index: case})

    spelling = () if start is None else cut.sides[side]
    readings = [_Reading(start, 0, {})]
    for symbol in spelling:
        readings = [longer for reading in readings for longer in read(reading, symbol)]
    for index in range(len(cut.parts)):
        if index not in spelling:
            readings = [longer for reading in readings for longer in skip(reading, index)]
    return [
        _Reading(None if state is None else reader.close(state, margin), weight, cases)
        for state, weight, cases in readings
    ]


def _refined_cut(cut: Cut, reading: _Reading[State], last_weight: int) -> Cut:
    parts = tuple(reading.cases[index] for index in range(len(cut.parts)))
    return Cut(cut.sides, parts, (*cut.weights, reading.weight + last_weight))
