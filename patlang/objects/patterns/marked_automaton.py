"""The minimal automaton of the marked paths u<v>w in which v is an occurrence of a pattern.

A marking of a path is a choice of places for the two marks. The automaton is deterministic, so the
number of markings that it accepts is the number of occurrences.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.matcher import ALWAYS, NEVER, Context, Matcher
from patlang.objects.patterns.pattern import Height, Pattern
from patlang.objects.patterns.unit_steps import to_unit_steps
from patlang.support.graphs import ancestors, coarsest_partition, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The phases of a marked path u<v>w: in u, in v, and in w.
_BEFORE, _INSIDE, _AFTER = range(3)
# The place, in a row of transitions, of the one that reads a mark.
MARK = -1
# After so many nodes, the search for a shortest occurrence settles for a lower bound.
_MOST_SEARCHED = 100_000

# A phase, the matcher's context, and its set of threads. Once all is decided there is no context.
_State = tuple[int, Context | None, int]
_DEAD: _State = (_AFTER, None, NEVER)
_SURE: _State = (_AFTER, None, ALWAYS)

# How many markings of the path so far lead to each state.
Markings = dict[int, int]


@dataclass(frozen=True, eq=False)
class MarkedAutomaton:
    """The automaton that accepts a path with one occurrence of a pattern marked.

    For the pattern UD it accepts U<UD>D, but not <UU>DD. It starts in the state 0.
    """

    alphabet: Alphabet
    # For each state, a target for each letter and, last, for a mark. None if it is hopeless.
    moves: tuple[tuple[int | None, ...], ...]
    # For each state, how many marks have been read.
    phases: tuple[int, ...]
    accepting: frozenset[int]

    @cached_property
    def sure_state(self) -> int | None:
        """The state of the markings that can no longer fail, if there is one."""
        for state in self.accepting:
            if set(self.moves[state][:MARK]) == {state}:
                return state
        return None

    @cached_property
    def flow(self) -> tuple[tuple[tuple[int, ...], ...], ...]:
        """For each letter and each state, all the states to which that letter takes a marking.

        The marking may open just before the letter, and it may close just after it.
        """

        def targets(state: int, letter: int) -> Iterator[int]:
            for source in self._with_or_without_mark(state, _BEFORE):
                target = self.moves[source][letter]
                if target is not None:
                    yield from self._with_or_without_mark(target, _INSIDE)

        return tuple(
            tuple(tuple(targets(state, letter)) for state in range(len(self.moves)))
            for letter in range(len(self.alphabet.letters))
        )

    def read(self, markings: Markings, letters: Sequence[int]) -> Markings:
        """The markings after some more letters, with marks put in every possible way."""
        for letter in letters:
            flow = self.flow[letter]
            after: Markings = {}
            for state, count in markings.items():
                for target in flow[state]:
                    after[target] = after.get(target, 0) + count
            markings = after
        return markings

    def count_accepted(self, markings: Markings) -> int:
        """How many of the markings are occurrences, if the path ends here."""
        return sum(count for state, count in markings.items() if state in self.accepting)

    def count(self, path: str) -> int:
        """The number of occurrences in a path."""
        return self.count_accepted(self.read({0: 1}, self.alphabet.letters_of_path(path)))

    def occurrences(self, path: str) -> list[tuple[int, int]]:
        """The start and the end of each occurrence in a path, in order."""
        return self.spans(self.alphabet.letters_of_path(path))

    def spans(self, letters: Sequence[int]) -> list[tuple[int, int]]:
        """The start and the end of each occurrence in these letters, in order."""
        spans_by_state: dict[int, list[tuple[int, int]]] = {0: [(0, 0)]}
        for position, letter in enumerate(letters):
            after: dict[int, list[tuple[int, int]]] = {}
            for state, spans in spans_by_state.items():
                phase = self.phases[state]
                if phase == _BEFORE:
                    spans = [(position, position + 1)] * len(spans)
                elif phase == _INSIDE:
                    spans = [(start, position + 1) for start, _ in spans]
                for target in self.flow[letter][state]:
                    after.setdefault(target, []).extend(spans)
            spans_by_state = after
        return sorted(span for state in self.accepting for span in spans_by_state.get(state, ()))

    def can_occur(self) -> bool:
        """False if no word of steps has an occurrence, whatever its folded heights stand for."""
        return self.least_length is not None

    @cached_property
    def least_length(self) -> int | None:
        """A lower bound on the number of steps of a path with an occurrence; None if none has one.

        It is found by a breadth-first search through the pairs of a state and a folded height.
        """
        lengths = {0: -2}  # The two marks are no steps.
        for node, ((state, _), successors) in enumerate(explore((0, 0), self._search_successors)):
            if state in self.accepting or node > _MOST_SEARCHED:
                return lengths[node]
            for successor in successors:
                lengths.setdefault(successor, lengths[node] + 1)
        return None

    def _search_successors(self, node: tuple[int, int]) -> Iterator[tuple[int, int]]:
        """The pairs of a state and a folded height that a mark or a step can lead to."""
        state, folded = node
        after_mark = self.moves[state][MARK]
        if after_mark is not None:
            yield after_mark, folded
        alphabet = self.alphabet
        for start in self._unfold(folded):
            for index, step in enumerate(alphabet.steps):
                height = start + step.rise
                target = self.moves[state][alphabet.letter(index, height)]
                if target is not None:
                    yield target, alphabet.window.fold(height) if alphabet.tests else 0

    def _unfold(self, folded: int) -> list[int]:
        """The heights that a folded height stands for, as far out as one step can tell."""
        window = self.alphabet.window
        if window.low <= folded <= window.high:
            return [folded]
        outward = window.modulus if folded > window.high else -window.modulus
        steepest = max(abs(step.rise) for step in self.alphabet.steps)
        return [folded + periods * outward for periods in range(steepest + 1)]

    def _with_or_without_mark(self, state: int, phase: int) -> tuple[int, ...]:
        """The state itself; and the state after a mark, if one can end this phase there."""
        after_mark = self.moves[state][MARK]
        if self.phases[state] == phase and after_mark is not None:
            return state, after_mark
        return (state,)


def alphabet_of(pattern: Pattern, steps: tuple[Step, ...], limits: Limits) -> Alphabet:
    """The alphabet whose letters tell all that the pattern tests of the height."""
    tests = tuple(node.test for node in pattern.walk() if isinstance(node, Height))
    return Alphabet.joint(steps, [Alphabet(steps, tests)], limits)


class _Label(NamedTuple):
    """What two states must share if they are to be merged."""

    phase: int
    accepts: bool


@lru_cache(maxsize=4096)
def build_marked_automaton(
    pattern: Pattern, steps: tuple[Step, ...], limits: Limits
) -> MarkedAutomaton:
    """The minimal marked automaton of a regular pattern, by the subset construction."""
    alphabet = alphabet_of(pattern, steps, limits)
    if any(step.tail for step in steps):
        pattern = to_unit_steps(pattern, steps)
    matcher = Matcher(pattern, alphabet, limits)

    labels = []
    rows = []
    start: _State = (_BEFORE, matcher.origin, NEVER)
    meter = Meter(limits, "states", "the pattern's automaton is too large")
    for (phase, _, threads), row in explore(start, lambda state: _successors(matcher, state)):
        meter.reach(max(row))
        labels.append(_Label(phase, accepts=phase == _AFTER and matcher.succeeds(threads)))
        rows.append(row)
    return _minimise(alphabet, labels, rows)


def _successors(matcher: Matcher, state: _State) -> Iterator[_State]:
    """The state after each letter and, last, the state after a mark."""
    phase, context, threads = state
    letters = matcher.alphabet.letters
    if context is None:
        yield from [state] * len(letters)
        yield _DEAD
        return

    for letter, (step, _) in enumerate(letters):
        after = matcher.context_after(context, letter)
        if phase == _BEFORE:
            yield _BEFORE, after, NEVER
        else:
            yield _state(phase, after, matcher.advance(threads, step, after))

    if phase == _BEFORE:
        yield _state(_INSIDE, context, matcher.begin(context))
    elif phase == _INSIDE:
        yield _state(_AFTER, context, matcher.end(threads))
    else:
        yield _DEAD


def _state(phase: int, context: Context, threads: int) -> _State:
    """A state past the first mark. All those whose outcome is decided are one of two."""
    if threads == NEVER:
        return _DEAD
    if threads == ALWAYS:
        return _SURE
    return phase, context, threads


def _minimise(alphabet: Alphabet, labels: list[_Label], rows: list[list[int]]) -> MarkedAutomaton:
    """The automaton without its hopeless states, and with equivalent states merged."""
    live = ancestors(rows, (state for state, label in enumerate(labels) if label.accepts))
    live_labels = [label if state in live else None for state, label in enumerate(labels)]
    blocks = coarsest_partition(live_labels, rows)
    # The start is kept even if it is hopeless, but then nothing leads to it.
    kept = list({blocks[state]: state for state in [0, *sorted(live)]}.values())
    new_state = {blocks[state]: index for index, state in enumerate(kept) if state in live}
    return MarkedAutomaton(
        alphabet,
        moves=tuple(
            tuple(new_state.get(blocks[target]) for target in rows[state]) for state in kept
        ),
        phases=tuple(labels[state].phase for state in kept),
        accepting=frozenset(index for index, state in enumerate(kept) if labels[state].accepts),
    )
