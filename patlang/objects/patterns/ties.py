"""`balanced` and tied powers, rewritten into what the matcher knows: arches and nests."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from math import inf

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.long import in_units
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The powers 1, ..., m are charged m^2, but written out they have about half as many states.
_STEPS_PER_STATE = 2
# How far every match rises, and the least height after its start. None if the rise varies.
_Shape = tuple[int, float] | None


def letters(*patterns: p.Pattern) -> list[str]:
    """The letter of each tied power."""
    return [node.letter for own in patterns for node in own.walk() if isinstance(node, p.Tied)]


def is_regular(pattern: p.Pattern) -> bool:
    return not any(isinstance(node, p.Tied | p.Balanced) for node in pattern.walk())


def with_powers(pattern: p.Pattern, change: Callable[[p.Tied], p.Pattern]) -> p.Pattern:
    rebuilt = pattern.rebuilt(lambda part: with_powers(part, change))
    return change(rebuilt) if isinstance(rebuilt, p.Tied) else rebuilt


def loosened(pattern: p.Pattern) -> p.Pattern:
    """A regular pattern that matches all that this one does, and perhaps more."""
    if is_regular(pattern):
        return pattern
    match pattern:
        case p.Balanced():
            return p.Repeat(p.Steps("", True), 0, None, False)
        case p.Look(negated=True):
            return p.Concatenation(())
        case p.Tied(body, _, maximal):
            return p.Repeat(loosened(body), 1, None, maximal and is_regular(body))
        case p.Repeat(body):
            return replace(pattern, body=loosened(body), maximal=False)
    return pattern.rebuilt(loosened)


def least_case(pattern: p.Pattern) -> p.Pattern:
    """The regular pattern in which each letter is 1, and each balanced factor empty."""
    match rebuilt := pattern.rebuilt(least_case):
        case p.Tied(body, _, maximal):
            return p.Repeat(body, 1, 1, maximal)
        case p.Balanced():
            return p.Concatenation(())
    return rebuilt


def greatest_power(pattern: p.Pattern, path: str, steps: tuple[Step, ...]) -> int:
    """A value of the letters from which on no tied power has a match in the path."""
    longest = 0
    for tied in (node for node in pattern.walk() if isinstance(node, p.Tied)):
        nodes = list(in_units(tied.body, steps).walk())
        names = "".join(
            step.name
            for step in steps
            for node in nodes
            if isinstance(node, p.Balanced) or (isinstance(node, p.Steps) and node.takes(step))
        )
        longest = max([longest, *map(len, re.findall(f"[{names} ]+", path))])
    return longest + 1


class Untying:
    """Each letter is bound as far inside as it can be.

    "There is an m" passes into the options of a choice, and into the only part that has m. It also
    passes into a negative lookaround that has every m: that is what such a pattern means. Two
    powers that then stand side by side make a nest. Other letters are written out, for each value
    up to `most`; without a `most` they raise `NotApplicableError`.
    """

    def __init__(self, steps: tuple[Step, ...], most: int | None, limits: Limits) -> None:
        self._steps, self._most, self._limits = steps, most, limits
        self._meter = Meter(
            limits, "states", "the tied powers have too many values", _STEPS_PER_STATE
        )

    def __call__(self, pattern: p.Pattern) -> p.Pattern:
        match pattern:
            case p.Balanced():
                return self._balanced()
            case p.Tied(body, _, maximal) if not letters(body):
                return p.Repeat(self(body), 1, None, maximal)
            case p.Concatenation(items) if (nested := self._nested(items)) is not None:
                return self(nested)
        if not (shared := _shared(pattern)):
            return pattern.rebuilt(self)
        values = range(1, self._bound(shared[0]) + 1)
        self._meter.spend(len(values) ** 2)
        return p.Either(tuple(self(_at(pattern, shared[0], value)) for value in values))

    def _balanced(self) -> p.Pattern:
        """Arches and level steps. No arch starts or ends in the middle of a long step."""
        level = "".join(step.name for step in self._steps if not step.rise)
        tails = "".join(step.name for step in self._steps if step.is_tail)
        between = [p.Look(p.Steps(tails), False, True)] * bool(tails)
        options = (p.concatenate(p.Arch(), *between), p.Steps(level))[: 1 + bool(level)]
        return p.concatenate(*between, p.Repeat(p.Either(options), 0, None, False))

    def _bound(self, letter: str) -> int:
        if self._most is None:
            cause = f"{letter} does not tie just one pair of powers that match like brackets"
            raise NotApplicableError(cause)
        self._limits.require("repetition", self._most, "a run is too long for a tied power")
        return self._most

    def _nested(self, items: tuple[p.Pattern, ...]) -> p.Pattern | None:
        """With one pair A^m X B^m made a nest, if there is a pair that shares no letter."""
        places = [(i, item) for i, item in enumerate(items) if isinstance(item, p.Tied)]
        for i, first in places:
            for j, second in places:
                inside, outside = items[i + 1 : j], (*items[:i], *items[j + 1 :])
                alone = letters(first, second) == [first.letter] * 2 and i < j
                within, without = set(letters(*inside)), set(letters(*outside))
                if alone and first.letter not in within | without and not within & without:
                    nest = self._nest(first, p.Concatenation(inside), second)
                    return p.concatenate(*items[:i], nest, *items[j + 1 :])
        return None

    def _nest(self, first: p.Tied, between: p.Pattern, second: p.Tied) -> p.Pattern:
        a, b = self(first.body), self(second.body)
        before, after = ([p.Look(a, side, True)] * first.maximal for side in (True, False))
        until, beyond = ([p.Look(b, side, True)] * second.maximal for side in (True, False))
        middle = p.concatenate(*after, self(between), *until)
        up, level, down = self._shape(a, 1), self._shape(middle, 1), self._shape(b, -1)
        if up and level and down and up[0] == down[0] and not level[0] and min(up[1], down[1]) > 0:
            # If the middle dips, the first few values of m give no arch, and are written out.
            options, few = [], int(max(0, -level[1])) // up[0]
            self._limits.require("nesting", few, "the pattern dips too far between tied powers")
            for _ in range(few):
                options.append(middle := p.concatenate(a, middle, b))
            nest: p.Pattern = p.Either((*options, p.Nest((a, middle, b), None)))
        else:
            nest = p.Nest((a, middle, b), self._bound(first.letter))
        return p.concatenate(*before, nest, *beyond)

    def _shape(self, pattern: p.Pattern, direction: int) -> _Shape:
        """In the direction -1 the pattern is read from its end."""
        shapes = [self._shape(part, direction) for part in pattern.parts[::direction]]
        known = [shape for shape in shapes if shape]
        match pattern:
            case p.Look() | p.Anchor() | p.Height() | p.Repeat(high=0):
                return 0, inf
            case p.Arch() | p.Nest(most=None):
                return 0, 0
            case p.Steps():
                rises = {direction * step.rise for step in self._steps if pattern.takes(step)}
                return (min(rises), min(rises)) if len(rises) == 1 else None
            case p.Concatenation() if known == shapes:
                rise, low = 0, inf
                for own, least in known:
                    rise, low = rise + own, min(low, rise + least)
                return rise, low
            case p.Repeat(_, copies, most) if known and (copies == most or not known[0][0]):
                rise, low = known[0]
                return copies * rise, low + min(0, (copies - 1) * rise)
            case p.Either() if known == shapes and len({rise for rise, _ in known}) == 1:
                return min(known)
        return None


def _shared(pattern: p.Pattern) -> list[str]:
    """The letters that must have one value in several parts, or in several copies of one."""
    if isinstance(pattern, p.Concatenation):
        found = [letter for part in pattern.items for letter in dict.fromkeys(letters(part))]
        return [letter for letter in found if found.count(letter) > 1]
    once = isinstance(pattern, p.Repeat) and pattern.high == 1 and not pattern.maximal
    return letters(pattern) if isinstance(pattern, p.Repeat | p.Tied) and not once else []


def _at(pattern: p.Pattern, letter: str, value: int) -> p.Pattern:
    def power(tied: p.Tied) -> p.Pattern:
        return p.Repeat(tied.body, value, value, tied.maximal) if tied.letter == letter else tied

    return with_powers(pattern, power)
