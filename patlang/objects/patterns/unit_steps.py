"""Steps of any length, written out in unit steps so that every automaton can read them.

Inside patlang `D_3` is "Ddd": a head, then tails. A reset from height 3 is "C~~". See
docs/internals/long-steps.md.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import RESET, HeightTest, Step

# The unit steps of one of the user's steps: a head with all its tails.
WHOLE_STEP_REGEX = re.compile(f".[a-z{RESET}]*")


def spell_long_steps(path: str) -> str:
    """A path in unit steps, spelt as its user writes it: "UUUDdd" is "UUUD_3"."""
    if path.isupper() and RESET not in path:
        return path
    return WHOLE_STEP_REGEX.sub(_spell_step, path)


def _spell_step(match: re.Match[str]) -> str:
    units = match.group()
    return p.spell_with_length(units[0], len(units.rstrip(RESET)))


def whole_steps(path: str, steps: tuple[Step, ...]) -> Iterator[Step]:
    """The steps of a path as its user sees them, each with its name, rise and width."""
    step_named = {step.name: step for step in steps}
    if not any(step.tail for step in steps):
        yield from map(step_named.__getitem__, path)
        return
    for units in WHOLE_STEP_REGEX.findall(path):
        head = step_named[units[0]]
        tail = step_named[units[-1]]
        tails = len(units) - 1
        yield Step(
            spell_long_steps(units), head.rise + tails * tail.rise, head.width + tails * tail.width
        )


def add_reset_tails(path: str, steps: tuple[Step, ...]) -> str:
    """The path with as many tails after each reset as take it to the axis."""
    step_named = {step.name: step for step in steps}
    height = 0
    pieces = []
    for name in path:
        step = step_named[name]
        height += step.rise
        pieces.append(name)
        if step.tail == RESET and height > 0:
            pieces.append(RESET * height)
            height = 0
    return "".join(pieces)


def to_unit_steps(pattern: p.Pattern, steps: tuple[Step, ...]) -> p.Pattern:
    """The pattern whose occurrences among the unit steps are those of `pattern`.

    A step becomes its head and all its tails. So each part of an occurrence starts and ends
    between two of the user's steps, and only there is anything tested.
    """
    heads = [step for step in steps if not step.is_tail]
    match pattern:
        case p.UnitSteps():
            return pattern
        case p.LongStep(name, length_test):
            head = next(step for step in heads if step.name == name)
            return _whole_step(head, length_test)
        case p.Steps():
            return p.Either(tuple(_choices(pattern, heads)))
    return pattern.map_parts(lambda part: to_unit_steps(part, steps))


def _choices(choice: p.Steps, heads: list[Step]) -> Iterator[p.Pattern]:
    """A pattern in unit steps for each step that the choice allows.

    The bare name of a long step means its length 1. So `[^D]` allows `D_2`.
    """
    for head in heads:
        if head.name not in choice.names:
            if choice.negated:
                yield _whole_step(head, None)
        elif not choice.negated:
            yield _whole_step(head, HeightTest("=", 1))
        elif head.is_long:
            yield _whole_step(head, HeightTest("!=", 1))


def _whole_step(head: Step, length_test: HeightTest | None) -> p.Pattern:
    """The pattern of a head with all its tails. The length of a long step must pass the test."""
    if not head.tail:
        return p.UnitSteps(head.name)
    tail = p.UnitSteps(head.tail)
    if length_test is None or not head.is_long:
        runs: list[p.Pattern] = [p.Repeat(tail, 0, None, maximal=False)]
    else:
        runs = _runs_of_tails(tail, length_test)
    no_more_tails = p.Lookaround(tail, behind=False, negated=True)
    return p.concatenate(p.UnitSteps(head.name), p.Either(tuple(runs)), no_more_tails)


def _runs_of_tails(tail: p.Pattern, length_test: HeightTest) -> list[p.Pattern]:
    """Patterns for the runs of tails that, with their head, have a length that passes the test."""

    def tails(fewest: int, most: int | None) -> p.Pattern:
        return p.Repeat(tail, fewest, most, maximal=False)

    if length_test.relation == "mod":
        modulus = length_test.modulus
        fewest = (length_test.value - 1) % modulus
        periods = p.Repeat(tails(modulus, modulus), 0, None, maximal=False)
        return [p.concatenate(tails(fewest, fewest), periods)]

    # The lengths below the bound, at it, and above it each pass or fail together.
    bound = length_test.value
    runs = []
    for shortest, longest in ((1, bound - 1), (max(bound, 1), bound)):
        if shortest <= longest and length_test.holds(shortest):
            runs.append(tails(shortest - 1, longest - 1))
    above = max(bound + 1, 1)
    if length_test.holds(above):
        runs.append(tails(above - 1, None))
    return runs


def single_step_patterns(steps: tuple[Step, ...]) -> list[p.Pattern]:
    """The patterns of one step, of which short patterns are made.

    A long step gives three: its length 1, its length 2, and any length.
    """
    patterns: list[p.Pattern] = []
    for step in steps:
        if not step.is_tail:
            patterns.append(p.Steps(step.name))
        if step.is_long:
            patterns.append(p.LongStep(step.name, HeightTest("=", 2)))
            patterns.append(p.LongStep(step.name, p.ANY_LENGTH))
    return patterns
