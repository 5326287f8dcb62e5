"""Finding the cases of a layer, and the values that end a lemma."""

from __future__ import annotations

import heapq
from collections import defaultdict
from contextlib import suppress
from typing import Any, NamedTuple

from patlang.methods.certificates.cuts import Cut, Grammar
from patlang.methods.certificates.readers import GrammarReader, MarginError, PathReader
from patlang.methods.certificates.work import spend


class _Case(NamedTuple):
    """The number of an entry, which is a part with a state before it; and a state after it."""

    entry: int
    after: Any


class _Run(NamedTuple):
    """A way to read one side of a cut, or its start."""

    state: Any
    weight: int
    # The case of each part that has been read, by its index in the cut.
    cases: dict[int, _Case]


class Layer:
    """The least set of cases that is closed under the cuts, found by chaotic iteration.

    An *entry* is a part with a state before it, which is None if the part is not on this side. An
    entry is read again whenever one that it used has gained a state after it.
    """

    def __init__(self, grammar: Grammar, side: int, reader: Any, margin: int) -> None:
        self._side = side
        self._reader = reader
        self._margin = margin
        self._entries: list[tuple[int, Any]] = []
        self._entry_numbers: dict[tuple[int, Any], int] = {}
        # For each entry: its states after, in the order of finding; and the entries that use it.
        self._exits: defaultdict[int, dict[Any, None]] = defaultdict(dict)
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        self._runs: dict[int, list[tuple[Cut, _Run]]] = {}
        # The latest entries come first, since the earlier ones wait for them.
        self._agenda: list[int] = []
        self._waiting: set[int] = set()
        self._entry(0, reader.start)
        while self._agenda:
            entry = -heapq.heappop(self._agenda)
            self._waiting.remove(entry)
            self._read_entry(entry, grammar)
        self._cases = [
            _Case(entry, after)
            for entry in range(1, len(self._entries))
            for after in self._exits[entry]
        ]

    def _entry(self, part: int, before: Any) -> int:
        if (part, before) not in self._entry_numbers:
            self._entry_numbers[part, before] = len(self._entries)
            self._wake(len(self._entries))
            self._entries.append((part, before))
        return self._entry_numbers[part, before]

    def _wake(self, entry: int) -> None:
        if entry not in self._waiting:
            self._waiting.add(entry)
            heapq.heappush(self._agenda, -entry)

    def _read_entry(self, entry: int, grammar: Grammar) -> None:
        part, _ = self._entries[entry]
        self._runs[entry] = [(cut, run) for cut in grammar[part] for run in self._read(cut, entry)]
        known = len(self._exits[entry])
        self._exits[entry] |= {run.state: None for _, run in self._runs[entry]}
        if len(self._exits[entry]) > known:
            for user in self._users[entry]:
                self._wake(user)

    def _read(self, cut: Cut, entry: int) -> list[_Run]:
        """The runs over a cut, through the cases that are known so far."""
        _, before = self._entries[entry]
        spelling = () if before is None else cut.sides[self._side]
        left_out = [index for index in range(len(cut.parts)) if index not in spelling]
        runs = [_Run(before, 0, {})]
        for symbol in (*spelling, *left_out):
            earlier, runs = runs, []
            for state, weight, cases in earlier:
                if isinstance(symbol, str):
                    moves = self._reader.step(state, symbol)
                    runs += [_Run(after, weight + gain, cases) for after, gain in moves]
                    continue
                entered = None if symbol in left_out else self._reader.enter(state, self._margin)
                inner = self._entry(cut.parts[symbol], entered)
                self._users[inner].add(entry)
                spend(1 + 3 * len(self._exits[inner]))
                for closed in self._exits[inner]:
                    after = state if entered is None else self._reader.leave(state, entered, closed)
                    runs.append(_Run(after, weight, cases | {symbol: _Case(inner, closed)}))
        if before is None:
            return runs
        return [run._replace(state=self._reader.close(run.state, self._margin)) for run in runs]

    def refined_grammar(self) -> Grammar:
        """The grammar whose parts are the cases, with the reader's weight added to each cut."""
        numbers = {case: number for number, case in enumerate(self._cases, 1)}
        grammar: Grammar = [[] for _ in range(1 + len(numbers))]
        for entry, runs in self._runs.items():
            for cut, (state, weight, cases) in runs:
                parts = tuple(numbers[cases[index]] for index in range(len(cut.parts)))
                head = numbers[_Case(entry, state)] if entry else 0
                for last in [0] if entry else self._reader.finish(state):
                    grammar[head].append(Cut(cut.sides, parts, (*cut.weights, weight + last)))
        return grammar

    def to_json(self) -> dict[str, Any]:
        cases = []
        for entry, after in self._cases:
            part, before = self._entries[entry]
            states = [None, None] if before is None else map(self._reader.to_json, (before, after))
            cases.append([part, *states])
        return {"margin": self._margin, "cases": cases}


def find_layer(grammar: Grammar, side: int, reader: PathReader | GrammarReader) -> Layer:
    """The layer with the first margin at which no part needs what was set aside on entering it."""
    longest_rise = max(1, *map(abs, reader.rises.values()))
    for margin in (longest_rise - 1, 2 * longest_rise):
        with suppress(MarginError):
            return Layer(grammar, side, reader, margin)
    return Layer(grammar, side, reader, 6 * longest_rise)


def find_values(grammar: Grammar) -> list[int | None]:
    """What all the derivations of each part weigh, or None if they differ. Part 0 may have none."""
    users = defaultdict(list)
    for case, cuts in enumerate(grammar):
        for cut in cuts:
            for part in cut.parts:
                users[part].append((case, cut))
    values: dict[int, int | None] = {}
    agenda = [(case, cut) for case, cuts in enumerate(grammar) for cut in cuts if not cut.parts]
    for case, cut in agenda:
        if all(part in values for part in cut.parts):
            known = [weight for weight in map(values.get, cut.parts) if weight is not None]
            total = sum(cut.weights) + sum(known) if len(known) == len(cut.parts) else None
            if case not in values or values[case] not in (total, None):
                values[case] = None if case in values else total
                agenda += users[case]
    return [values.get(case, 0) for case in range(len(grammar))]
