"""The reader that follows the height of a path, and runs a counter and some guards along it."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ..automata.counter import window
from ..automata.tables import Guard, GuardState, TableCounter
from ..file_format import as_integers
from ..rejection import RejectedError, require
from ..syntax.patterns import LevelTest


class PathState(NamedTuple):
    # If no level is tested, it is kept only modulo the period.
    height: int
    # Whether the true height may be further from the window, by a multiple of the period.
    far: bool
    # Whether that multiple may have changed since the part was entered.
    lost: bool
    # The state of the counter.
    row: int
    guards: tuple[GuardState, ...]


class PathReader:
    """Lemma 13. It has one run on a path that passes the guards, weighing the counter's value.

    It has none on another path; or if it is `strict`, such a path makes it reject the proof.

    Invariant: a state's height is the true one; or else it is `far`, both are beyond the same end
    of the window, and the true one is further out by a multiple of the period. No test can tell.
    """

    def __init__(
        self, rises: Mapping[str, int], counter: TableCounter, guards: Sequence[Guard], strict: bool
    ) -> None:
        self._rises = rises
        self._counter = counter
        self._guards = guards
        self._strict = strict
        tests = [*counter.tests, *(test for guard in guards for test in guard.counter.tests)]
        self._window = window(tests)
        self._tests_a_level = any(isinstance(test, LevelTest) for test in tests)
        self._cached_step = cache(self._step)
        self.start = PathState(0, False, False, 0, tuple(guard.start for guard in guards))

    def step(self, state: PathState, step: str) -> list[tuple[PathState, int]]:
        return self._cached_step(state, step)

    def _step(self, state: PathState, step: str) -> list[tuple[PathState, int]]:
        if step not in self._rises:
            raise RejectedError(f"the step {step} is not one of the family's")
        height = self._height_after(state, step)
        row, weight = self._counter.move(state.row, step, height)
        guard_states = []
        for guard, guard_state in zip(self._guards, state.guards, strict=True):
            guard_states.append(guard.move(guard_state, step, height))
            if guard.fails_for_good(guard_states[-1]):
                self._drop_path()
                return []
        return [(PathState(height, state.far, state.lost, row, tuple(guard_states)), weight)]

    def _height_after(self, state: PathState, step: str) -> int:
        low, high, period = self._window
        height = state.height + self._rises[step]
        if not self._tests_a_level:
            return height % period
        stays_outside = min(state.height, height) > high or max(state.height, height) < low
        require(stays_outside or not state.far, "a height that is not known is tested")
        return height

    def finish(self, state: PathState) -> list[int]:
        if all(map(Guard.holds, self._guards, state.guards)):
            return [self._counter.final(state.row)]
        self._drop_path()
        return []

    def _drop_path(self) -> None:
        require(not self._strict, "a path is not in the family")

    def enter(self, state: PathState, margin: int) -> PathState:
        height = self._nearer(state.height, margin)
        far = state.far or height != state.height
        return PathState(height, far, False, state.row, state.guards)

    def close(self, state: PathState, margin: int) -> PathState:
        # A part may end further out than it starts, and keep its true rise.
        height = self._nearer(state.height, 2 * margin + 1)
        if height == state.height:
            return state
        return PathState(height, True, True, state.row, state.guards)

    def leave(self, outer: PathState, entered: PathState, closed: PathState) -> PathState:
        return PathState(
            height=outer.height + closed.height - entered.height,
            far=outer.far or closed.lost,
            lost=outer.lost or closed.lost,
            row=closed.row,
            guards=closed.guards,
        )

    def _nearer(self, height: int, margin: int) -> int:
        """The nearest height, by whole periods, that is still more than `margin` outside."""
        low, high, period = self._window
        above, below = high + margin + 1, low - margin - 1
        if height > above:
            return above + (height - above) % period
        if height < below:
            return below - (below - height) % period
        return height

    def state_from_json(self, value: object) -> PathState:
        """The list has the height, far, lost and the row, and then each guard's row and total."""
        height, far, lost, row, *rest = as_integers(value, 4 + 2 * len(self._guards))
        guard_states = tuple(GuardState(*rest[i : i + 2]) for i in range(0, len(rest), 2))
        rows = [row, *(guard_state.row for guard_state in guard_states)]
        counters = [self._counter, *(guard.counter for guard in self._guards)]
        rows_exist = all(
            0 <= row < len(counter.table.moves) for row, counter in zip(rows, counters, strict=True)
        )
        if not rows_exist or not {far, lost} <= {0, 1}:
            raise RejectedError("a case has a state that does not exist")
        return PathState(height, bool(far), bool(lost), row, guard_states)
