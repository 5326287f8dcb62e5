"""The counter of the ways in which the rules of a map match a path."""

from typing import NamedTuple

from ..meaning.maps import Map, Slot, Variable, slots
from ..rejection import spend
from ..syntax.patterns import HeightTest, LevelTest


class _Edge(NamedTuple):
    """Reading a step leads from one place in a left side to another, or to the same."""

    source: int
    target: int
    # The step that stands there, or the slot of the variable that takes any step on its side.
    label: str | Slot

    def takes(self, step: str, height: int) -> bool:
        if isinstance(self.label, str):
            return step == self.label
        return (height - self.label.level) * self.label.side >= 0


# For each place in the left sides, the ways in which the path leads there: 0, 1, or 2 for more.
Ways = tuple[int, ...]


class RuleMatchCounter:
    """Lemma 5. Its value on a path is 0 just if exactly one rule matches, in exactly one way.

    The value is the number of ways less 1, where more than two ways of one rule count as two.
    """

    def __init__(self, map_: Map) -> None:
        self.steps = map_.source.steps
        self.tests: list[HeightTest] = []
        self._edges: list[_Edge] = []
        # The places inside variables, from left to right. Each may be left for the next place.
        self._variables: list[tuple[int, Slot]] = []
        self._last_places: list[int] = []
        first_places = []
        place = 0
        for rule in map_.rules:
            first_places.append(place)
            rule_slots = slots(rule.left, map_.source)
            for symbol in rule.left:
                if isinstance(symbol, Variable):
                    place = self._add_variable(place, rule_slots[symbol], symbol.nonempty)
                else:
                    self._edges.append(_Edge(place, place + 1, symbol))
                place += 1
            self._last_places.append(place)
            place += 1
        self.start = self._leave_variables([int(i in first_places) for i in range(place)], 0)

    def _add_variable(self, place: int, slot: Slot, nonempty: bool) -> int:
        """Adds the edges of a variable that starts here, and returns the place inside it."""
        if nonempty:
            self._edges.append(_Edge(place, place + 1, slot))
            place += 1
        self._edges.append(_Edge(place, place, slot))
        self._variables.append((place, slot))
        self.tests += [LevelTest("<", slot.level), LevelTest(">", slot.level)]
        return place

    def move(self, state: Ways, step: str, height: int) -> tuple[Ways, int]:
        spend(len(state))
        ways = [0] * len(state)
        for edge in self._edges:
            if edge.takes(step, height):
                ways[edge.target] += state[edge.source]
        return self._leave_variables(ways, height), 0

    def _leave_variables(self, ways: list[int], height: int) -> Ways:
        """Adds the ways in which a variable ends at this point."""
        for place, slot in self._variables:
            if slot.is_open or height == slot.level:
                ways[place + 1] += ways[place]
        return tuple(min(number, 2) for number in ways)

    def final(self, state: Ways) -> int:
        return sum(state[place] for place in self._last_places) - 1
