"""The number of ways in which a map's rules match a path, as a counter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import RewritingSystem, Transducer
from patlang.objects.maps.rules import Rule, Variable
from patlang.objects.patterns.alphabet import Alphabet, HeightTest
from patlang.objects.patterns.counter import Counter, build_counter
from patlang.support.limits import Limits

# Ways to match are counted up to this many, which keeps the automaton finite.
_MOST_WAYS = 2


class _PartialMatch(NamedTuple):
    """A place in the left side of a rule, and the state of the guard of the variable there."""

    rule: int
    place: int
    guard_state: int = 0


# Each partial match, with the number of ways in which it is reached.
_PartialMatches = frozenset[tuple[_PartialMatch, int]]
# The class of heights that the path is at, as the alphabet numbers them, and the partial matches.
_MatchState = tuple[int, _PartialMatches]


def extra_match_counter(scheme: RewritingSystem, limits: Limits) -> Counter:
    """A counter of the ways in which the rules match a path, less 1.

    So it is -1 where no rule matches, 0 where all is well, and 1 where there are two ways or more.
    """
    if scheme.transducer:
        return _transducer_counter(scheme.transducer, Alphabet(scheme.paths.steps), limits)
    matcher = _RuleMatcher(scheme.rules, scheme.paths, limits)
    return build_counter(matcher.alphabet, matcher.start(), matcher.move, matcher.final, limits)


def _transducer_counter(transducer: Transducer, alphabet: Alphabet, limits: Limits) -> Counter:
    """A counter that is -1 where the transducer gets stuck, and 0 elsewhere.

    Its state is the steps that are held back, or None once the transducer is stuck.
    """

    def move(held: str | None, letter: int) -> tuple[str | None, int]:
        transition = None if held is None else transducer(held, alphabet.steps[letter].name)
        return (transition.held if transition else None), 0

    def final(held: str | None) -> int:
        is_stuck = held is None or transducer(held, None) is None
        return -1 if is_stuck else 0

    start: str | None = ""
    return build_counter(alphabet, start, move, final, limits)


class _RuleMatcher:
    """The subset construction, with multiplicities, on the left sides of all the rules.

    A left side is a nondeterministic automaton: each variable starts at a known height, so tests
    of the height tell where it may go on and where it may end.
    """

    def __init__(self, rules: Sequence[Rule], paths: Paths, limits: Limits) -> None:
        self._steps = paths.steps
        self._left_sides = [rule.left for rule in rules]
        self._guards = [{guard.variable: guard.acceptor for guard in rule.guards} for rule in rules]
        tests = Alphabet(paths.steps, tuple(self._height_tests(rules)))
        self.alphabet = Alphabet.joint(paths.steps, [tests], limits)
        self._possible_moves = _possible_moves(self.alphabet)

    def start(self) -> _MatchState:
        beginnings = ((_PartialMatch(rule, 0), 1) for rule in range(len(self._left_sides)))
        return self.alphabet.letter(0, 0), self._end_variables(beginnings, 0)

    def move(self, state: _MatchState, letter: int) -> tuple[_MatchState, int]:
        """The state after a letter, with each partial match advanced. A step adds no weight."""
        level, matches = state
        step, height = self.alphabet.letters[letter]
        advanced = []
        if (level, letter) in self._possible_moves:
            for match, ways in matches:
                if next_match := self._advance(match, step, height):
                    advanced.append((next_match, ways))
        next_matches = self._end_variables(advanced, height)
        next_level = letter % self.alphabet.level_count if next_matches else 0
        return (next_level, next_matches), 0

    def final(self, state: _MatchState) -> int:
        _, matches = state
        complete = sum(
            ways for match, ways in matches if match.place == len(self._left_sides[match.rule])
        )
        return min(_MOST_WAYS, complete) - 1

    def _height_tests(self, rules: Sequence[Rule]) -> set[HeightTest]:
        """The tests that the variables and their guards need."""
        of_variables = set()
        for rule in rules:
            for variable in rule.variables:
                of_variables.add(HeightTest("<", variable.level))
                of_variables.add(HeightTest(">", variable.level))
        of_guards: set[HeightTest] = set()
        for guards in self._guards:
            for variable, guard in guards.items():
                # A guard measures heights from where its variable starts.
                of_guards.update(_shift_test(test, variable.level) for test in guard.alphabet.tests)
        of_variables |= of_guards
        return of_variables

    def _advance(self, match: _PartialMatch, step: int, height: int) -> _PartialMatch | None:
        """The partial match after a step that ends at this height, or None if it fails there."""
        rule, place, guard_state = match
        left = self._left_sides[rule]
        if place == len(left):
            return None
        symbol = left[place]
        if isinstance(symbol, str):
            return _PartialMatch(rule, place + 1) if symbol == self._steps[step].name else None
        if (height - symbol.level) * symbol.side < 0:
            return None
        if guard := self._guards[rule].get(symbol):
            letter = guard.alphabet.letter(step, height - symbol.level)
            guard_state = guard.targets[guard_state][letter]
            if guard_state == guard.dead_state:
                return None
        return _PartialMatch(rule, place, guard_state)

    def _end_variables(
        self, matches: Iterable[tuple[_PartialMatch, int]], height: int
    ) -> _PartialMatches:
        """The partial matches, and those that they lead to by ending variables at this height."""
        ways_to: dict[_PartialMatch, int] = {}
        for match, ways in matches:
            while True:
                ways_to[match] = min(_MOST_WAYS, ways_to.get(match, 0) + ways)
                if not self._can_end_variable(match, height):
                    break
                match = _PartialMatch(match.rule, match.place + 1)
        return frozenset(ways_to.items())

    def _can_end_variable(self, match: _PartialMatch, height: int) -> bool:
        """Whether the match is in a variable that may end at this height, and passes its guard."""
        left = self._left_sides[match.rule]
        if match.place == len(left):
            return False
        symbol = left[match.place]
        if not isinstance(symbol, Variable) or not (symbol.ends_anywhere or symbol.level == height):
            return False
        guard = self._guards[match.rule].get(symbol)
        # A guard's final value is 0 where it accepts.
        return guard is None or not guard.finals[match.guard_state]


def _possible_moves(alphabet: Alphabet) -> set[tuple[int, int]]:
    """Each level with the letters that can follow it. To leave out the others saves many states."""
    heights = alphabet.window.heights
    return {
        (alphabet.letter(0, before), alphabet.letter(i, before + step.rise))
        for i, step in enumerate(alphabet.steps)
        for before in range(heights.start - abs(step.rise), heights.stop + abs(step.rise))
    }


def _shift_test(test: HeightTest, level: int) -> HeightTest:
    """The test on heights above the axis that is `test` on heights above `level`."""
    value = test.value + level
    return test._replace(value=value % test.modulus if test.relation == "mod" else value)
