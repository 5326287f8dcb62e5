"""The certificate's counters, and the lemmas that let them stand for the checker's own."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from ..file_format import CounterTable
from ..meaning.sums import Sum
from ..rejection import RejectedError, require, spend
from ..syntax.patterns import RELATIONS, HeightTest
from .counter import Counter, State, letter_of, letters
from .occurrences import OccurrenceCounter, OccurrenceState

Vertex = TypeVar("Vertex", bound=Hashable)


class TableCounter:
    """The counter that a table describes. Nothing is known yet of what it counts."""

    def __init__(self, table: CounterTable, steps: str, tests: list[HeightTest]) -> None:
        self.steps = steps
        self.tests = tests
        self.start = 0
        self.table = table
        heights = letters(steps, tests)
        # For each letter, a step and a height that are seen as that letter.
        self.inputs = [(letter.step, height) for letter, height in heights.items()]
        self._columns = {letter: column for column, letter in enumerate(heights)}
        if not self._is_complete():
            raise RejectedError("a counter does not have one move for each state and letter")
        reached = _reachable(0, lambda state: (move.target for move in table.moves[state]))
        require(len(reached) == len(table.moves), "a counter has a state that is never reached")

    def _is_complete(self) -> bool:
        moves, finals = self.table
        states = range(len(finals))
        return (
            len(moves) == len(finals) > 0
            and all(len(row) == len(self._columns) for row in moves)
            and all(move.target in states for row in moves for move in row)
        )

    def move(self, state: int, step: str, height: int) -> tuple[int, int]:
        return self.table.moves[state][self._columns[letter_of(step, height, self.tests)]]

    def final(self, state: int) -> int:
        return self.table.finals[state]


def confirm_counter(table: CounterTable, counter: Counter[State]) -> TableCounter:
    """The table as a counter, once it is shown to have the value of `counter` on every word."""
    stated = TableCounter(table, counter.steps, counter.tests)
    _require_same_values(stated, counter)
    return stated


def _require_same_values(stated: TableCounter, counter: Counter[State]) -> None:
    """Lemma 6. Two counters agree if they do on the empty word, and each letter changes both alike.

    They are run side by side, through every pair of states that a word leads them to.
    """
    require(stated.final(0) == counter.final(counter.start), "a counter starts with a wrong value")

    def next_pairs(pair: tuple[int, State]) -> Iterable[tuple[int, State]]:
        row, state = pair
        for step, height in stated.inputs:
            next_row, stated_weight = stated.move(row, step, height)
            next_state, weight = counter.move(state, step, height)
            stated_change = stated_weight + stated.final(next_row) - stated.final(row)
            change = weight + counter.final(next_state) - counter.final(state)
            require(stated_change == change, "a counter counts something else")
            yield next_row, next_state

    _reachable((0, counter.start), next_pairs)


class GuardState(NamedTuple):
    row: int
    # The sum of the weights so far.
    total: int


class Guard:
    """Lemma 7. A finite automaton that tells whether a counter's value has a `relation` to 0.

    The counter's weights must all have one sign. Once their total is large enough the value has
    that sign for good, and the guard stays in the state `settled`.
    """

    def __init__(self, counter: TableCounter, relation: str) -> None:
        self.counter = counter
        self.start = GuardState(0, 0)
        self._relation = RELATIONS[relation]
        weights = [move.weight for row in counter.table.moves for move in row]
        can_rise, can_fall = max(weights) > 0, min(weights) < 0
        require(not (can_rise and can_fall), "the count in a condition can both rise and fall")
        self._sign = -1 if can_fall else 1
        self._enough = 1 - min(self._sign * final for final in counter.table.finals)
        self._settled = GuardState(0, self._sign * self._enough)

    def move(self, state: GuardState, step: str, height: int) -> GuardState:
        row, weight = self.counter.move(state.row, step, height)
        total = state.total + weight
        return self._settled if self._sign * total >= self._enough else GuardState(row, total)

    def holds(self, state: GuardState) -> bool:
        """Whether the condition holds of a path that ends in this state."""
        return self._relation(state.total + self.counter.final(state.row), 0)

    def fails_for_good(self, state: GuardState) -> bool:
        """Whether the condition fails however the path goes on."""
        return self._sign * state.total >= self._enough and not self._relation(self._sign, 0)


def confirm_guard(table: CounterTable, difference: Sum, relation: str, steps: str) -> Guard:
    """The table's guard, once it is shown to hold just if `difference` has the relation to 0."""
    coefficients = difference.coefficients.values()
    if min(coefficients, default=0) < 0 < max(coefficients, default=0):
        return Guard(confirm_counter(table, OccurrenceCounter(difference, steps)), relation)
    cap = abs(difference.constant) + 1
    counter = OccurrenceCounter(difference, steps, cap)
    guard = Guard(TableCounter(table, steps, counter.tests), relation)
    _require_same_answers(guard, counter, cap, relation)
    return guard


def _require_same_answers(
    guard: Guard, counter: OccurrenceCounter, cap: int, relation: str
) -> None:
    """Lemma 8. If no term of a sum cancels another, weights beyond `cap` cannot change its sign.

    So capped weights test the condition, even of a pattern that has no finite counter. The guard is
    run beside them, and must give the same answer wherever a word leads the two.
    """
    Triple = tuple[GuardState, OccurrenceState, int]

    def next_triples(triple: Triple) -> Iterable[Triple]:
        guard_state, state, total = triple
        holds = RELATIONS[relation](total + counter.final(state), 0)
        require(guard.holds(guard_state) == holds, "a counter tests another condition")
        for step, height in guard.counter.inputs:
            next_state, weight = counter.move(state, step, height)
            next_total = max(-cap, min(cap, total + weight))
            yield guard.move(guard_state, step, height), next_state, next_total

    _reachable((guard.start, counter.start, 0), next_triples)


def _reachable(start: Vertex, successors: Callable[[Vertex], Iterable[Vertex]]) -> set[Vertex]:
    """All that can be reached from `start`. It calls `successors` on each of them."""
    reached = {start}
    queue = [start]
    for vertex in queue:
        for successor in successors(vertex):
            spend(5)
            if successor not in reached:
                reached.add(successor)
                queue.append(successor)
    return reached
