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
from patlang.methods.grammars.counter_reader import CounterReader
from patlang.methods.grammars.grammar import SOURCE, VALUE, Grammar
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.of_families import family_grammar
from patlang.objects.families.coding import coded_family
from patlang.objects.patterns.marked_automaton import MarkedAutomaton
from patlang.objects.patterns.product import Weight, WeightedAutomaton
from patlang.objects.statistics.capabilities import counted_markings
from patlang.objects.statistics.evaluation import finite_counter
from patlang.objects.statistics.tracker import BEFORE, INSIDE
from patlang.support.errors import NotApplicableError
from patlang.support.graphs import explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# Each guess is paired with many markings, so it counts as so many states.
_STATES_PER_GUESS = 100
# For each state of the marked automaton past the first mark, the ways to succeed on what is left.
_Future = tuple[int, ...]


def bimachine_grammar(measure: Measure) -> Grammar | None:
    """A grammar with one derivation for each object, weighted by the statistics.

    It is None if some term has neither a finite counter nor a marked automaton.
    """
    view = coded_family(measure.family)
    limits = measure.family.limits
    counters = []
    bimachines = []
    for place, statistic in enumerate(measure.statistics, VALUE):
        finite_terms = tuple(
            (coefficient, term)
            for coefficient, term in statistic.flat
            if finite_counter(term, view.setting)
        )
        counters.append(view.counter(finite_terms))
        for coefficient, term in statistic.flat:
            if (coefficient, term) in finite_terms:
                continue
            markings = counted_markings(term, view.setting)
            if markings is None:
                return None
            marked, by_length = markings
            unit = [0] * (VALUE + len(measure.statistics))
            unit[place] = coefficient
            bimachines.append(_Bimachine(marked, by_length, tuple(unit), limits))
    grammar = family_grammar(view, counters)
    for bimachine in bimachines:
        grammar = intersect(grammar, SOURCE, CounterReader(bimachine), limits)
    return grammar


class _Bimachine(WeightedAutomaton):
    """A machine that counts occurrences where they start, by guessing how the path goes on.

    A step weighs `unit` for each occurrence that starts with it; or, `by_length`, that has it.
    A state is the markings that could count at the next step, and the guess, which is None at
    first. Markings are pairs of a state of the marked automaton and the number of runs in it.
    """

    def __init__(
        self, marked: MarkedAutomaton, by_length: bool, unit: Weight, limits: Limits
    ) -> None:
        first_markings = ((0, 1),)
        super().__init__((first_markings, None), marked.alphabet, False)
        self.initial = (0,) * len(unit)
        self._unit = unit
        self._marked = marked
        self._counted_phases = (BEFORE, INSIDE) if by_length else (BEFORE,)
        self._last_future = tuple(
            int(state in marked.accepting) for state in range(len(marked.moves))
        )
        # The guesses that can follow a guess and a letter.
        self._next_guesses: defaultdict[tuple[_Future | None, int], list[_Future]]
        self._next_guesses = defaultdict(list)
        meter = Meter(limits, "states", "the counting automaton is too large")
        for guesses_met, _ in enumerate(explore(self._last_future, self._extend_backwards)):
            meter.reach(guesses_met * _STATES_PER_GUESS)

    def moves(self, state: int, step: int, height: int) -> list[tuple[int, Weight]]:
        markings, future = self.states[state]
        letter = self.alphabet.letter(step, height)
        runs_by_state = self._marked.read(dict(markings), [letter])
        self._require_bounded(runs_by_state.values())
        next_markings = tuple(
            (marked_state, runs)
            for marked_state, runs in sorted(runs_by_state.items())
            if self._marked.phases[marked_state] in self._counted_phases
        )
        moves = []
        for guess in self._next_guesses[future, letter]:
            occurrences = sum(runs * guess[reached] for reached, runs in runs_by_state.items())
            weight = tuple(occurrences * component for component in self._unit)
            moves.append((self.number((next_markings, guess)), weight))
        return moves

    def final(self, state: int) -> Weight | None:
        _, future = self.states[state]
        return self.initial if future in (None, self._last_future) else None

    def _extend_backwards(self, future: _Future) -> list[_Future]:
        """The future one step earlier, for each letter. It records that `future` follows each."""
        self._require_bounded(future)
        earlier_futures = []
        for letter, targets_by_state in enumerate(self._marked.flow):
            earlier = tuple(
                0 if phase == BEFORE else sum(future[target] for target in targets)
                for targets, phase in zip(targets_by_state, self._marked.phases, strict=True)
            )
            earlier_futures.append(earlier)
            self._next_guesses[earlier, letter].append(future)
            self._next_guesses[None, letter].append(future)
        return earlier_futures

    def _require_bounded(self, run_counts: Iterable[int]) -> None:
        """Give up once there are more runs than states, which is taken to mean no bound."""
        if max(run_counts, default=0) > len(self._marked.moves):
            raise NotApplicableError("any number of occurrences can share a step")
