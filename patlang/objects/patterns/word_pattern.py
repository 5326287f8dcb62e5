"""Patterns of U, D and F on words, and the automata that count them.

A word is read as one move for each letter. The first move is the entry, which comes from nowhere.
Each later one has a difference: its letter less the letter before. The moves are the steps of a
path whose heights are the letters, so the matcher of paths serves for words too.
See docs/internals/word-patterns.md.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Alphabet, HeightTest, HeightWindow, Step
from patlang.objects.patterns.counter import Counter, pattern_counter
from patlang.objects.patterns.marked_automaton import MarkedAutomaton, build_marked_automaton
from patlang.support.errors import LimitError, NotApplicableError
from patlang.support.limits import Limits

# An ascent, a descent and a level, as the user names them.
DIRECTIONS = (Step("U", 1), Step("D", -1), Step("F", 0))
# The index of the entry among the steps of a pattern's automata.
ENTRY = 0
# The steps of those automata are named by the characters from this one on.
_FIRST_NAME = ord("A")
_ANY_MOVE_OR_ENTRY = p.ANY_STEP
# An example is looked for among so many letters, if the automaton has at most so many states.
_MOST_LETTERS_SEARCHED = 24
_MOST_STATES_SEARCHED = 100


def literal_factor(letters: Sequence[int]) -> p.Pattern:
    """The pattern of these very letters side by side: `@1.@3` for 1 and 3."""
    parts: list[p.Pattern] = []
    for letter in letters:
        parts += [p.ANY_STEP, p.Height(HeightTest("=", letter))]
    return p.concatenate(*parts[1:])


def has_moves(pattern: p.Pattern) -> bool:
    """Whether the pattern has a step outside its lookarounds."""
    if isinstance(pattern, p.Steps | p.LongStep):
        return True
    return not isinstance(pattern, p.Lookaround) and any(map(has_moves, pattern.parts))


@dataclass(frozen=True)
class WordPattern:
    """A regular pattern on words, such as `DF*U`, `@0U_1` or `factor(13)`.

    An occurrence has at least one move, unless the pattern has only tests: `@0` counts letters.
    """

    pattern: p.Pattern
    # How it was written, if that was as relations or as a literal factor.
    spelling: str = field(default="", compare=False)

    def __str__(self) -> str:
        return self.spelling or str(self.pattern)

    # What it needs to know of a word

    @cached_property
    def letter_tests(self) -> tuple[HeightTest, ...]:
        """All that it asks of a letter."""
        return tuple(
            sorted({node.test for node in self.pattern.walk() if isinstance(node, p.Height)})
        )

    @cached_property
    def difference_window(self) -> HeightWindow:
        """The differences that it tells apart: `fold` gives one that does for any other."""
        sizes = HeightWindow.of(move.test for move in self._moves if isinstance(move, p.SizedMove))
        return HeightWindow(-sizes.high, sizes.high, sizes.modulus)

    @cached_property
    def needs_sizes(self) -> bool:
        """Whether it asks more of a difference than its sign."""
        return any(isinstance(move, p.SizedMove) for move in self._moves)

    @property
    def needs_only_signature(self) -> bool:
        """Whether the sequence of ascents, descents and levels decides its occurrences."""
        return not self.needs_sizes and not self.letter_tests

    # A word as a path

    @cached_property
    def step_table(self) -> tuple[int, ...]:
        """For each of `difference_window.heights`, the index of the step that stands for it.

        Differences that the same moves of the pattern match share a step.
        """
        step_of_outcomes: dict[tuple[bool, ...], int] = {}
        table = []
        for difference in self.difference_window.heights:
            outcomes = tuple(_matches(move, difference) for move in self._moves)
            table.append(step_of_outcomes.setdefault(outcomes, len(step_of_outcomes) + 1))
        return tuple(table)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The steps that its automata read, with the entry first. Their rises mean nothing."""
        return tuple(Step(chr(_FIRST_NAME + i), 0) for i in range(max(self.step_table) + 1))

    def step_of(self, difference: int | None) -> int:
        """The index of the step of a move with this difference. The entry has None."""
        if difference is None:
            return ENTRY
        window = self.difference_window
        return self.step_table[window.fold(difference) - window.heights.start]

    def symbols(self, alphabet: Alphabet, word: Sequence[int]) -> list[int]:
        """What one of its automata reads for each letter of a word."""
        differences = [None, *(after - before for before, after in pairwise(word))]
        return [
            alphabet.letter(self.step_of(difference), letter)
            for difference, letter in zip(differences, word, strict=False)
        ]

    # Its automata

    def marked_automaton(self, limits: Limits) -> MarkedAutomaton:
        """The automaton of the words with the letters of one occurrence marked."""
        return build_marked_automaton(self._on_steps, self.steps, limits)

    def move_counter(self, limits: Limits, cap: int | None = None) -> MoveCounter:
        """The counter of its occurrences, or with a `cap` of the lesser of their number and that.

        The second always exists. If the first does not, this raises a `GiveUpError`.
        """
        try:
            return MoveCounter(self, pattern_counter(self._on_steps, self.steps, limits, cap))
        except LimitError:
            raise
        except NotApplicableError:
            raise NotApplicableError(f"{self} has no finite counting automaton") from None

    # Where it first occurs

    def least_length(self, limits: Limits) -> int:
        """A length below which no word has an occurrence."""
        automaton = self.marked_automaton(limits)
        reached = {0}
        for length in range(len(automaton.moves)):
            if reached & automaton.accepting:
                return length
            reached = {to for flow in automaton.flow for state in reached for to in flow[state]}
        return 0

    @cached_property
    def small_example(self) -> tuple[int, ...] | None:
        """A word with an occurrence, over as few of the letters 1, 2, ... as will do.

        It is None if a search of the small alphabets finds no such word.
        """
        with suppress(LimitError):
            automaton = self.marked_automaton(Limits())
            if len(automaton.moves) <= _MOST_STATES_SEARCHED:
                for k in range(1, _MOST_LETTERS_SEARCHED + 1):
                    if word := self._shortest_word(automaton, k):
                        return word
        return None

    def _shortest_word(self, automaton: MarkedAutomaton, k: int) -> tuple[int, ...] | None:
        """A shortest word over 1..k with an occurrence, by breadth-first search; or None."""
        queue: list[tuple[int, tuple[int, ...]]] = [(0, ())]
        seen = set()
        for state, word in queue:
            if state in automaton.accepting:
                return word
            for letter in range(1, k + 1):
                step = self.step_of(letter - word[-1] if word else None)
                for target in automaton.flow[automaton.alphabet.letter(step, letter)][state]:
                    if (target, letter) not in seen:
                        seen.add((target, letter))
                        queue.append((target, (*word, letter)))
        return None

    @cached_property
    def _moves(self) -> tuple[p.Steps | p.SizedMove, ...]:
        nodes = self.pattern.walk()
        return tuple(dict.fromkeys(n for n in nodes if isinstance(n, p.Steps | p.SizedMove)))

    @cached_property
    def _on_steps(self) -> p.Pattern:
        """The pattern on `steps` whose occurrences are the moves to the letters of its own."""
        options = self.pattern.items if isinstance(self.pattern, p.Either) else (self.pattern,)
        occurrences = [nonempty(option) if has_moves(option) else option for option in options]
        return p.concatenate(_ANY_MOVE_OR_ENTRY, self._translate(p.Either(tuple(occurrences))))

    def _translate(self, pattern: p.Pattern) -> p.Pattern:
        """A part of the pattern, with `steps` for its moves. No part matches the entry."""
        entry = self.steps[ENTRY].name
        match pattern:
            case p.Steps() | p.SizedMove():
                differences = self.difference_window.heights
                indices = {self.step_of(d) for d in differences if _matches(pattern, d)}
                return p.Steps("".join(self.steps[i].name for i in sorted(indices)))
            case p.Anchor(at_end):
                return p.Lookaround(p.Steps(entry, negated=True), behind=not at_end, negated=True)
        return pattern.map_parts(self._translate)


@dataclass(frozen=True)
class MoveCounter:
    """A finite automaton that counts a pattern on a word, as it is given the word's moves.

    Its value is `initial`, plus the weights of `move`, plus `final` of the last state.
    """

    pattern: WordPattern
    counter: Counter
    start = 0

    def __str__(self) -> str:
        return str(self.pattern)

    @property
    def initial(self) -> int:
        """The value before any letter."""
        return self.counter.initial

    def move(self, state: int, difference: int | None, letter: int = 0) -> tuple[int, int]:
        """The state after a letter, and the weight. The first letter has the difference None.

        Unless the pattern `needs_sizes`, the sign will do for the difference. Unless it has
        `letter_tests`, the letter may be left out.
        """
        symbol = self.counter.alphabet.letter(self.pattern.step_of(difference), letter)
        return self.counter.move(state, symbol)

    def final(self, state: int) -> int:
        """The weight that is added if the word ends in this state."""
        return self.counter.final(state)


def _matches(move: p.Steps | p.SizedMove, difference: int) -> bool:
    """Whether a move of a pattern matches two neighbours with this difference."""
    up, down, level = DIRECTIONS
    direction = level if difference == 0 else up if difference > 0 else down
    if isinstance(move, p.SizedMove):
        return direction.name == move.name and move.test.holds(abs(difference))
    return move.takes(direction)


def nonempty(pattern: p.Pattern) -> p.Pattern:
    """The pattern of those matches of a regular pattern that have at least one move."""
    if not p.may_be_empty(pattern):
        return pattern
    match pattern:
        case p.Either():
            return pattern.map_parts(nonempty)
        case p.Concatenation(items):
            # The first move is in one of the items, and those before it are empty.
            return p.Either(
                tuple(
                    p.concatenate(*map(_empty, items[:i]), nonempty(item), *items[i + 1 :])
                    for i, item in enumerate(items)
                    if has_moves(item)
                )
            )
        case p.Repeat(body, _, high, maximal) if high != 0:
            # Only `X?` can have a body that may be empty.
            return p.Repeat(nonempty(body), 1, high, maximal)
    return p.Either(())


def _empty(pattern: p.Pattern) -> p.Pattern:
    """The pattern of the matches that have no move."""
    if not p.may_be_empty(pattern):
        return p.Either(())
    match pattern:
        case p.Either() | p.Concatenation():
            return pattern.map_parts(_empty)
        case p.Repeat(body, _, _, maximal):
            return p.Repeat(body, 0, 0, maximal)
    return pattern
