"""Distributions of statistics that have no finite counter, but would have one if it saw ahead.

`D+?$` has none because its occurrences all end together. They start one at a time, though, and
whether one starts at a step depends on a finite fact about the rest of the path: the number of ways
to succeed from each state of the marked automaton. That fact is determined from right to left. So
a machine that guesses it, and checks each guess against the next, has exactly one run on each path
(a bimachine), and leaves the grammar unambiguous.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from patlang.methods.claim import Measure
from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.finite import FiniteReader
from patlang.methods.grammars.grammar import SOURCE, VALUE, Grammar
from patlang.methods.grammars.intersect import intersect
from patlang.objects.families.coding import coded
from patlang.objects.patterns.marked import Marked
from patlang.objects.patterns.product import Machine, Weight
from patlang.objects.statistics.capabilities import counted_markings
from patlang.objects.statistics.counting import finite_counter
from patlang.objects.statistics.tracker import BEFORE, INSIDE
from patlang.support.errors import NotApplicableError
from patlang.support.graphs import explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# Each guess is paired with many markings, so it counts as so many states.
_STATES_PER_GUESS = 100
# For each state of the marked automaton past the first mark, the ways to succeed on what is left.
_Future = tuple[int, ...]


def foreseen(measure: Measure) -> Grammar | None:
    """One derivation for each object, weighted by the statistics. None for other kinds."""
    view, limits = coded(measure.family), measure.family.limits
    counters, machines = [], []
    for place, statistic in enumerate(measure.statistics, VALUE):
        finite = tuple(own for own in statistic.flat if finite_counter(own[1], view.setting))
        counters.append(view.counter(finite))
        for c, term in (own for own in statistic.flat if own not in finite):
            if (found := counted_markings(term, view.setting)) is None:
                return None
            unit = tuple(c * (i == place) for i in range(VALUE + len(measure.statistics)))
            machines.append(_Foreseer(*found, unit, limits))
    grammar = family_grammar(view, counters)
    for machine in machines:
        grammar = intersect(grammar, SOURCE, FiniteReader(machine), limits)
    return grammar


class _Foreseer(Machine):
    """A step weighs `unit` for each occurrence that starts with it; or, `by_length`, that has it.

    A state is the markings that could count at the next step, and the guess; at first None.
    """

    def __init__(self, marked: Marked, by_length: bool, unit: Weight, limits: Limits) -> None:
        super().__init__((((0, 1),), None), marked.alphabet, False)
        self.initial, self._unit = (0,) * len(unit), unit
        self._marked, self._phases = marked, (BEFORE, INSIDE)[: 1 + by_length]
        self._last = tuple(int(state in marked.accepting) for state in range(len(marked.moves)))
        # The guesses that can follow a guess and a letter.
        self._after: defaultdict[tuple[_Future | None, int], list[_Future]] = defaultdict(list)
        meter = Meter(limits, "states", "the counting automaton is too large")
        for count, _ in enumerate(explore(self._last, self._before)):
            meter.reach(count * _STATES_PER_GUESS)

    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        (markings, future), marked = self.states[state], self._marked
        letter = self.alphabet.letter(step, height)
        read = marked.read(dict(markings), [letter])
        kept = tuple(sorted(own for own in read.items() if marked.phases[own[0]] in self._phases))
        self._require_finite(read.values())
        counts = (
            (guess, sum(number * guess[state] for state, number in read.items()))
            for guess in self._after[future, letter]
        )
        return [
            (self.number((kept, guess)), tuple(count * entry for entry in self._unit))
            for guess, count in counts
        ]

    def final(self, state: int) -> Weight | None:
        return self.initial if self.states[state][1] in (None, self._last) else None

    def _before(self, future: _Future) -> list[_Future]:
        """The fact one step earlier, for each letter."""
        self._require_finite(future)
        found, phases = [], self._marked.phases
        for letter, flow in enumerate(self._marked.flow):
            ways = (sum(future[target] for target in targets) for targets in flow)
            found.append(tuple(n * (at != BEFORE) for n, at in zip(ways, phases, strict=True)))
            self._after[found[-1], letter].append(future)
            self._after[None, letter].append(future)
        return found

    def _require_finite(self, numbers: Iterable[int]) -> None:
        if max(numbers, default=0) > len(self._marked.moves):
            raise NotApplicableError("any number of occurrences can share a step")
