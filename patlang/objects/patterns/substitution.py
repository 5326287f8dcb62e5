"""A counter of some paths, as a counter of other paths whose steps stand for pieces of those."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import accumulate, product

from patlang.objects.patterns.alphabet import Alphabet, HeightTest, Step
from patlang.objects.patterns.counter import Counter, FiniteCounter, build_counter
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


def substituted(
    counter: Counter, pieces: Mapping[Step, str], limits: Limits, floor: int | None = None
) -> Counter:
    """The counter that reads each step as its piece, in the steps of a finite `counter`.

    A piece must rise as its step does, unless it is empty. With a `floor`, the counter is right
    only on the paths that keep to it, and may be smaller for that.
    """
    targets = counter.targets
    weights = counter.weights
    finals = counter.finals
    inner = counter.alphabet
    numbers = {step.name: number for number, step in enumerate(inner.steps)}
    # For each step: the steps of its piece, each with how far it ends above the end of the piece.
    readings: list[list[tuple[int, int]]] = []
    for step, piece in pieces.items():
        heights = list(accumulate(inner.steps[numbers[name]].rise for name in piece))
        if piece and heights[-1] != step.rise:
            raise NotApplicableError(f"the step {step.name} rises differently in the two families")
        readings.append(
            [
                (numbers[name], height - step.rise)
                for name, height in zip(piece, heights, strict=True)
            ]
        )
    offsets = {offset for reading in readings for _, offset in reading}
    tests = {_lowered(test, offset) for test, offset in product(inner.tests, offsets)}
    alphabet = Alphabet(tuple(pieces), tuple(sorted(tests)))

    def move(state: int, letter: int) -> tuple[int, int]:
        step, height = alphabet.letters[letter]
        if floor is not None:
            height = max(height, floor)
        total = 0
        for inner_step, offset in readings[step]:
            inner_letter = inner.letter(inner_step, height + offset)
            total += weights[state][inner_letter]
            state = targets[state][inner_letter]
        return state, total

    def final(state: int) -> int:
        return counter.initial + finals[state]

    return without_idle_tests(build_counter(alphabet, 0, move, final, limits))


def without_idle_tests(counter: Counter) -> Counter:
    """The same finite counter, with only those tests of the height that its transitions need."""
    for test in counter.alphabet.tests:
        counter = _without_test(counter, test) or counter
    return counter


def _without_test(counter: Counter, idle: HeightTest) -> Counter | None:
    """The counter on an alphabet that lacks one test, or None if a transition depends on that."""
    alphabet = counter.alphabet
    coarser = Alphabet(alphabet.steps, tuple(test for test in alphabet.tests if test != idle))
    kept = [alphabet.letter(step, height) for step, height in coarser.letters]
    stand_ins = [kept[coarser.letter(step, height)] for step, height in alphabet.letters]
    for row in (*counter.targets, *counter.weights):
        if any(entry != row[stand_in] for entry, stand_in in zip(row, stand_ins, strict=True)):
            return None
    targets = tuple(tuple(row[letter] for letter in kept) for row in counter.targets)
    weights = tuple(tuple(row[letter] for letter in kept) for row in counter.weights)
    return FiniteCounter(coarser, targets, weights, counter.finals, counter.initial)


def _lowered(test: HeightTest, offset: int) -> HeightTest:
    """The test that a height passes just if the height `offset` above it passes `test`."""
    value = test.value - offset
    return test._replace(value=value % test.modulus if test.relation == "mod" else value)
