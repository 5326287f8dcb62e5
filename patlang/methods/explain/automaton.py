"""The counting automaton of a statistic, as a table and for Graphviz."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from patlang.methods.claim import Measure
from patlang.methods.proofs.identity_grammars import grammar_and_monomials
from patlang.methods.user_names import in_names_of
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.paths import FREE_PATHS, Paths
from patlang.objects.patterns.alphabet import Alphabet
from patlang.objects.patterns.counter import Counter
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.output.grid import Cell, Grid
from patlang.output.pictures.dot import automaton_dot
from patlang.support.digits import integer_text
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError, advice_for_caller

# An automaton with more states is left to Graphviz.
_MOST_STATES_LISTED = 30


def draw_automaton(statistic: LinearStatistic, family: Family) -> str:
    """The counting automaton of the statistic, in Graphviz's DOT language."""
    try:
        counter = coded_family(without_unused_left_step(statistic, family)).rising_counter(
            statistic.flat
        )
        edges = list(_edges(counter))
    except NotApplicableError as error:
        fix = "draw the terms that have one, on a family of paths or of faro words"
        cause = in_names_of(Measure("distribution", (statistic,), family), error.cause)
        raise PatlangError(f"there is no automaton to draw: {cause}", fix) from None
    return automaton_dot(str(statistic), counter.initial, counter.finals, edges)


def describe_automaton(statistic: LinearStatistic, family: Family) -> str:
    """A paragraph on the counting automaton, with its table if it is small; or why it has none."""
    try:
        view = coded_family(without_unused_left_step(statistic, family))
        counter = view.rising_counter(statistic.flat)
        state_count = len(counter.targets)
    except GiveUpError as error:
        return _describe_lack_of_automaton(statistic, family, error.cause)
    if any(step.tail for step in family.steps or ()):
        reads = ", which reads a step a unit of height at a time,"
    elif family.of_words:
        reads = ", which reads the word's path,"
    else:
        reads = ""
    noun = "states" if state_count > 1 else "state"
    heading = f"Its minimal counting automaton{reads} has {state_count} {noun}"
    # The paths behind a word of heights are not what its user has in mind.
    if state_count > _MOST_STATES_LISTED or view.code.letter_step:
        return f"{heading}; " + advice_for_caller("--dot draws it.")
    table = _transition_table(counter).to_text()
    start = f"It starts in state 0 with the count {integer_text(counter.initial)}"
    return f"{heading}.\n{start}; each entry is the next state, and what is added.\n\n{table}"


def without_unused_left_step(statistic: LinearStatistic, family: Family) -> Family:
    """The family to explain the statistic on: free paths lose the step L, unless it mentions L.

    Among all words of steps, L is rare. It would crowd every table and example.
    """
    if family.base != FREE_PATHS:
        return family
    if any(term.on == "paths" and "L" in str(term) for _, term in statistic.flat):
        return family
    return replace(family, base=Paths(FREE_PATHS.steps[:3], FREE_PATHS.shares[:3], None, None))


def _describe_lack_of_automaton(statistic: LinearStatistic, family: Family, cause: str) -> str:
    with suppress(GiveUpError):
        # This succeeds if the prover can take the statistic in parts.
        grammar_and_monomials(coded_family(family), (), [statistic.flat])
        return f"Identities on it can be proved, although\n{cause}."
    return f"No automaton: {cause}.\nIt can be counted, but claims on it are not proved."


def _transition_table(counter: Counter) -> Grid:
    """A row for each state and a column for each letter, then the final weights if any is not 0."""
    has_final_weights = any(counter.finals)
    header = ["state", *_letter_names(counter.alphabet)]
    if has_final_weights:
        header.append("at the end")
    rows = []
    for state, targets in enumerate(counter.targets):
        row: list[Cell] = [state, *map(_spell_move, targets, counter.weights[state])]
        if has_final_weights:
            row.append(counter.finals[state])
        rows.append(tuple(row))
    return Grid(tuple(header), tuple(rows))


def _spell_move(target: int, weight: int) -> str:
    """The next state, and what is added on the way, as in `2 (+1)`."""
    if weight == 0:
        return str(target)
    sign = "+" if weight > 0 else ""
    return f"{target} ({sign}{integer_text(weight)})"


def _letter_names(alphabet: Alphabet) -> list[str]:
    """For each letter, its step with the tests that the height after it passes."""
    tail_names = {step.tail: f"{step.name} goes on" for step in reversed(alphabet.steps)}
    step_names = [tail_names.get(step.name, step.name) for step in alphabet.steps]
    return [
        step_names[step] + "".join(str(test) for test in alphabet.tests if test.holds(height))
        for step, height in alphabet.letters
    ]


def _edges(counter: Counter) -> Iterator[tuple[int, str, int, int]]:
    """Each transition, as its source, its letter, its weight and its target."""
    letters = _letter_names(counter.alphabet)
    for state, (weights, targets) in enumerate(zip(counter.weights, counter.targets, strict=True)):
        for letter, weight, target in zip(letters, weights, targets, strict=True):
            yield state, letter, weight, target
