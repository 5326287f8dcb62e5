"""The minimal automaton of the marked paths u<v>w in which v is an occurrence of a pattern."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.long import in_units
from patlang.objects.patterns.pattern import Height, Pattern
from patlang.objects.patterns.threads import ALWAYS, NEVER, Matcher, Point
from patlang.support.graphs import ancestors, coarsest_partition, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

_BEFORE, _INSIDE, _AFTER = range(3)
_State = tuple[int, Point | None, int]
_DEAD: _State = (_AFTER, None, NEVER)
_SURE: _State = (_AFTER, None, ALWAYS)

# How many markings of the path so far lead to each state.
Markings = dict[int, int]


@dataclass(frozen=True, eq=False)
class Marked:
    """`moves[state]` has a target for each letter and, last, for a mark; None if hopeless.

    The start is state 0. The automaton is deterministic, so a factor is counted at most once.
    """

    alphabet: Alphabet
    moves: tuple[tuple[int | None, ...], ...]
    phases: tuple[int, ...]
    accepting: frozenset[int]

    @cached_property
    def sure(self) -> int | None:
        """The state of the markings that can no longer fail."""
        return next((q for q in self.accepting if set(self.moves[q][:-1]) == {q}), None)

    @cached_property
    def flow(self) -> tuple[tuple[tuple[int, ...], ...], ...]:
        """`flow[letter][state]`: where a marking goes, with or without < before and > after."""

        def targets(state: int, letter: int) -> Iterator[int]:
            for source in self._with_mark(state, _BEFORE):
                if (target := self.moves[source][letter]) is not None:
                    yield from self._with_mark(target, _INSIDE)

        return tuple(
            tuple(tuple(targets(state, letter)) for state in range(len(self.moves)))
            for letter in range(len(self.alphabet.letters))
        )

    def read(self, markings: Markings, letters: Sequence[int]) -> Markings:
        for letter in letters:
            flow = self.flow[letter]
            after: Markings = {}
            for state, number in markings.items():
                for target in flow[state]:
                    after[target] = after.get(target, 0) + number
            markings = after
        return markings

    def accepted(self, markings: Markings) -> int:
        return sum(number for state, number in markings.items() if state in self.accepting)

    def count(self, path: str) -> int:
        return self.accepted(self.read({0: 1}, self.alphabet.spell(path)))

    def occurrences(self, path: str) -> list[tuple[int, int]]:
        """Each occurrence as (start, end), in order."""
        live: dict[int, list[tuple[int, int]]] = {0: [(0, 0)]}
        for at, letter in enumerate(self.alphabet.spell(path)):
            after: dict[int, list[tuple[int, int]]] = {}
            for state, marks in live.items():
                for target in self.flow[letter][state]:
                    after.setdefault(target, []).extend(
                        marks
                        if self.phases[state] == _AFTER
                        else [
                            (at if self.phases[state] == _BEFORE else s, at + 1) for s, _ in marks
                        ]
                    )
            live = after
        return sorted(mark for state in self.accepting for mark in live.get(state, ()))

    def can_occur(self) -> bool:
        """False if no word of steps has an occurrence, whatever its folded heights stand for."""
        return self.shortest is not None

    @cached_property
    def shortest(self) -> int | None:
        """No path with fewer steps has an occurrence. None if no path has one at all."""
        window = self.alphabet.window
        margin = max(abs(step.rise) for step in self.alphabet.steps)

        def successors(node: tuple[int, int]) -> Iterator[tuple[int, int]]:
            state, folded = node
            if (marked := self.moves[state][-1]) is not None:
                yield marked, folded
            # A folded height stands for all those further out.
            outward = window.modulus * ((folded > window.high) - (folded < window.low))
            for far in range(margin + 1 if outward and self.alphabet.tests else 1):
                for index, step in enumerate(self.alphabet.steps):
                    height = folded + far * outward + step.rise
                    target = self.moves[state][self.alphabet.letter(index, height)]
                    if target is not None:
                        yield target, window.fold(height) if self.alphabet.tests else 0

        lengths = {0: -2}  # The two marks are no steps.
        for seen, ((state, _), row) in enumerate(explore((0, 0), successors)):
            if state in self.accepting or seen > 100_000:
                return lengths[seen]
            lengths |= {node: lengths[seen] + 1 for node in row if node not in lengths}
        return None

    def _with_mark(self, state: int, phase: int) -> tuple[int, ...]:
        marked = self.moves[state][-1]
        return (state, marked) if self.phases[state] == phase and marked is not None else (state,)


@lru_cache(maxsize=4096)
def mark(pattern: Pattern, steps: tuple[Step, ...], limits: Limits) -> Marked:
    tests = tuple(node.test for node in pattern.walk() if isinstance(node, Height))
    alphabet = Alphabet.joint(steps, [Alphabet(steps, tests)], limits)
    units = in_units(pattern, steps) if any(step.tail for step in steps) else pattern
    matcher = Matcher(units, alphabet, limits)

    def state(phase: int, point: Point, threads: int) -> _State:
        return (_DEAD, _SURE)[threads] if threads in (NEVER, ALWAYS) else (phase, point, threads)

    def successors(node: _State) -> Iterator[_State]:
        phase, point, threads = node
        if point is None:
            yield from [node] * len(alphabet.letters) + [_DEAD]
            return
        for letter, (step, _) in enumerate(alphabet.letters):
            after = matcher.move(point, letter)
            if phase == _BEFORE:
                yield phase, after, NEVER
            else:
                yield state(phase, after, matcher.advance(threads, step, after))
        if phase == _AFTER:
            yield _DEAD
        else:
            marked = matcher.begin(point) if phase == _BEFORE else matcher.end(threads)
            yield state(phase + 1, point, marked)

    labels = []
    rows = []
    start: _State = (_BEFORE, matcher.origin, NEVER)
    meter = Meter(limits, "states", "the pattern's automaton is too large")
    for (phase, _, threads), row in explore(start, successors):
        meter.reach(max(row))
        labels.append((phase, phase == _AFTER and matcher.succeeds(threads)))
        rows.append(row)
    return _minimal(alphabet, labels, rows)


def _minimal(alphabet: Alphabet, labels: list[tuple[int, bool]], rows: list[list[int]]) -> Marked:
    live = ancestors(rows, (state for state, (_, accepts) in enumerate(labels) if accepts))
    blocks = coarsest_partition(
        [label if q in live else None for q, label in enumerate(labels)], rows
    )
    kept = list({blocks[state]: state for state in [0, *sorted(live)]}.values())
    number = {blocks[state]: index for index, state in enumerate(kept) if state in live}
    return Marked(
        alphabet,
        tuple(tuple(number.get(blocks[target]) for target in rows[state]) for state in kept),
        tuple(labels[state][0] for state in kept),
        frozenset(index for index, state in enumerate(kept) if labels[state][1]),
    )
