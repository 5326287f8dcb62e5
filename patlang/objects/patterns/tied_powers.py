"""`balanced` and tied powers, rewritten into what the matcher knows: arches and nests.

A tied power is a repetition whose number of copies is a letter, as in `U^m D^m`. A pattern with
neither tied powers nor `balanced` is called regular.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from math import inf
from typing import NamedTuple

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.unit_steps import to_unit_steps
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The powers 1, ..., m are charged m^2, but written out they have about half as many states.
_STEPS_PER_STATE = 2
# The directions in which a pattern can be read.
_FORWARDS, _BACKWARDS = 1, -1


class _Profile(NamedTuple):
    """What all the matches of a pattern have in common, with heights measured from their start."""

    rise: int
    # No step of a match ends lower. It is infinite if a match has no step.
    lowest: float


def exponent_letters(*patterns: p.Pattern) -> list[str]:
    """The letter of each tied power in the patterns, in order and with repetitions."""
    return [power.letter for pattern in patterns for power in _tied_powers(pattern)]


def _tied_powers(pattern: p.Pattern) -> list[p.TiedPower]:
    return [node for node in pattern.walk() if isinstance(node, p.TiedPower)]


def is_regular(pattern: p.Pattern) -> bool:
    """Whether the pattern has no tied power and no `balanced`."""
    return not any(isinstance(node, p.TiedPower | p.Balanced) for node in pattern.walk())


def map_tied_powers(pattern: p.Pattern, change: Callable[[p.TiedPower], p.Pattern]) -> p.Pattern:
    """The pattern with `change` applied to each tied power, the inner ones first."""
    changed = pattern.map_parts(lambda part: map_tied_powers(part, change))
    return change(changed) if isinstance(changed, p.TiedPower) else changed


def regular_superset(pattern: p.Pattern) -> p.Pattern:
    """A regular pattern that matches all that this one does, and perhaps more."""
    if is_regular(pattern):
        return pattern
    match pattern:
        case p.Balanced():
            return p.Repeat(p.ANY_STEP, 0, None, maximal=False)
        case p.Lookaround(negated=True):
            return p.Concatenation(())
        case p.TiedPower(body, _, maximal):
            return p.Repeat(regular_superset(body), 1, None, maximal and is_regular(body))
        case p.Repeat(body):
            return replace(pattern, body=regular_superset(body), maximal=False)
    return pattern.map_parts(regular_superset)


def least_case(pattern: p.Pattern) -> p.Pattern:
    """The regular pattern in which each letter is 1, and each balanced factor is empty."""
    pattern = pattern.map_parts(least_case)
    match pattern:
        case p.TiedPower(body, _, maximal):
            return p.Repeat(body, 1, 1, maximal)
        case p.Balanced():
            return p.Concatenation(())
    return pattern


def exponent_bound(pattern: p.Pattern, path: str, steps: tuple[Step, ...]) -> int:
    """A value of the letters from which on no tied power has a match in the path.

    It is one more than the longest run of steps that the body of one power can use.
    """
    longest = 0
    for power in _tied_powers(pattern):
        body = to_unit_steps(power.body, steps)
        names = "".join(step.name for step in steps if _can_use(body, step))
        # The space keeps the class of characters from being empty.
        runs = re.findall(f"[{names} ]+", path)
        longest = max([longest, *map(len, runs)])
    return longest + 1


def _can_use(pattern: p.Pattern, step: Step) -> bool:
    """Whether some part of the pattern matches the step."""
    return any(
        isinstance(node, p.Balanced) or (isinstance(node, p.Steps) and node.takes(step))
        for node in pattern.walk()
    )


class TiedPowerRewriter:
    """A function that rewrites a pattern without tied powers and without `balanced`.

    Each letter is bound as far inside as it can be. "There is an m" passes into the options of a
    choice, and into the only part that has m. It also passes into a negative lookaround that has
    every m: that is what such a pattern means. Two powers that then stand side by side make a
    nest, as in `U^m F D^m`. Other letters are written out, for each value up to `most`; without a
    `most` they raise `NotApplicableError`.
    """

    def __init__(self, steps: tuple[Step, ...], most: int | None, limits: Limits) -> None:
        self._steps = steps
        self._most = most
        self._limits = limits
        self._meter = Meter(
            limits, "states", "the tied powers have too many values", _STEPS_PER_STATE
        )

    def __call__(self, pattern: p.Pattern) -> p.Pattern:
        match pattern:
            case p.Balanced():
                return self._balanced_factor()
            case p.TiedPower(body, _, maximal) if not exponent_letters(body):
                return p.Repeat(self(body), 1, None, maximal)
            case p.Concatenation(parts):
                with_nest = self._nest_one_pair(parts)
                if with_nest is not None:
                    return self(with_nest)
        shared = _shared_letters(pattern)
        if shared:
            return self._write_out(pattern, shared[0])
        return pattern.map_parts(self)

    def _write_out(self, pattern: p.Pattern, letter: str) -> p.Pattern:
        """A choice with one option for each value of the letter."""
        exponents = range(1, self._greatest_exponent(letter) + 1)
        self._meter.spend(len(exponents) ** 2)
        return p.Either(tuple(self(_substitute(pattern, letter, m)) for m in exponents))

    def _balanced_factor(self) -> p.Pattern:
        """Any number of arches and level steps. No arch starts or ends within a long step."""
        level_steps = "".join(step.name for step in self._steps if not step.rise)
        tails = "".join(step.name for step in self._steps if step.is_tail)
        between_steps = [p.Lookaround(p.Steps(tails), behind=False, negated=True)] if tails else []
        options = [p.concatenate(p.Arch(), *between_steps)]
        if level_steps:
            options.append(p.Steps(level_steps))
        any_number = p.Repeat(p.Either(tuple(options)), 0, None, maximal=False)
        return p.concatenate(*between_steps, any_number)

    def _greatest_exponent(self, letter: str) -> int:
        """The last value for which a letter is written out. Gives up if there is no bound."""
        if self._most is None:
            cause = f"{letter} does not tie just one pair of powers that match like brackets"
            raise NotApplicableError(cause)
        self._limits.require("repetition", self._most, "a run is too long for a tied power")
        return self._most

    def _nest_one_pair(self, parts: tuple[p.Pattern, ...]) -> p.Pattern | None:
        """The concatenation with one pair A^m X B^m made a nest; None if no pair can be.

        Nothing else may have the letter m, and X may share no letter with what is outside.
        """
        powers = [(i, part) for i, part in enumerate(parts) if isinstance(part, p.TiedPower)]
        for (i, opening), (j, closing) in combinations(powers, 2):
            letter = opening.letter
            if exponent_letters(opening, closing) != [letter, letter]:
                continue
            before = parts[:i]
            between = parts[i + 1 : j]
            after = parts[j + 1 :]
            inside = set(exponent_letters(*between))
            outside = set(exponent_letters(*before, *after))
            if letter not in inside | outside and inside.isdisjoint(outside):
                nest = self._nest(opening, p.Concatenation(between), closing)
                return p.concatenate(*before, nest, *after)
        return None

    def _nest(self, opening: p.TiedPower, between: p.Pattern, closing: p.TiedPower) -> p.Pattern:
        """The nest A^m X B^m. Lookarounds keep the run of A, or of B, maximal if it must be."""
        left = self(opening.body)
        right = self(closing.body)
        middle = self(between)
        if opening.maximal:
            middle = p.concatenate(p.Lookaround(left, behind=False, negated=True), middle)
        if closing.maximal:
            middle = p.concatenate(middle, p.Lookaround(right, behind=True, negated=True))
        middle = p.concatenate(middle)

        nest = self._unbounded_nest(left, middle, right)
        if nest is None:
            nest = p.Nest((left, middle, right), self._greatest_exponent(opening.letter))
        if opening.maximal:
            nest = p.concatenate(p.Lookaround(left, behind=True, negated=True), nest)
        if closing.maximal:
            nest = p.concatenate(nest, p.Lookaround(right, behind=False, negated=True))
        return nest

    def _unbounded_nest(
        self, left: p.Pattern, middle: p.Pattern, right: p.Pattern
    ) -> p.Pattern | None:
        """The pattern left^m middle right^m for all m, if the two sides match like brackets.

        They do if `left` rises as far as `right` falls, both keep above their lower ends, and the
        middle ends at the height where it starts. Otherwise this is None.
        """
        ascent = self._profile(left, _FORWARDS)
        plateau = self._profile(middle, _FORWARDS)
        descent = self._profile(right, _BACKWARDS)
        if ascent is None or plateau is None or descent is None:
            return None
        if ascent.rise != descent.rise or plateau.rise or min(ascent.lowest, descent.lowest) <= 0:
            return None
        # If the middle dips, the first few values of m give no arch, and are written out.
        too_shallow = int(max(0, -plateau.lowest)) // ascent.rise
        self._limits.require("nesting", too_shallow, "the pattern dips too far between tied powers")
        options = []
        for _ in range(too_shallow):
            middle = p.concatenate(left, middle, right)
            options.append(middle)
        return p.Either((*options, p.Nest((left, middle, right), None)))

    def _profile(self, pattern: p.Pattern, direction: int) -> _Profile | None:
        """The profile of a pattern read in this direction; None if its rise may vary."""
        profiles = [self._profile(part, direction) for part in pattern.parts[::direction]]
        known = [profile for profile in profiles if profile is not None]
        match pattern:
            case p.Lookaround() | p.Anchor() | p.Height() | p.Repeat(high=0):
                return _Profile(0, inf)
            case p.Arch() | p.Nest(most=None):
                return _Profile(0, 0)
            case p.Steps():
                rises = {direction * step.rise for step in self._steps if pattern.takes(step)}
                if len(rises) == 1:
                    rise = rises.pop()
                    return _Profile(rise, rise)
            case p.Concatenation() if known == profiles:
                return _concatenated_profile(known)
            case p.Repeat(_, fewest, most) if known:
                [body] = known
                if fewest == most or body.rise == 0:
                    lowest = body.lowest + min(0, (fewest - 1) * body.rise)
                    return _Profile(fewest * body.rise, lowest)
            case p.Either() if known == profiles:
                if len({option.rise for option in known}) == 1:
                    return min(known)
        return None


def _concatenated_profile(profiles: list[_Profile]) -> _Profile:
    """The profile of patterns that follow one another."""
    height = 0
    lowest = inf
    for profile in profiles:
        lowest = min(lowest, height + profile.lowest)
        height += profile.rise
    return _Profile(height, lowest)


def _shared_letters(pattern: p.Pattern) -> list[str]:
    """The letters that must have one value in several parts, or in several copies of one."""
    match pattern:
        case p.Concatenation(parts):
            once_a_part = [
                letter for part in parts for letter in dict.fromkeys(exponent_letters(part))
            ]
            return [letter for letter in once_a_part if once_a_part.count(letter) > 1]
        case p.Repeat(high=1) if not pattern.maximal:
            return []
        case p.Repeat() | p.TiedPower():
            return exponent_letters(pattern)
    return []


def _substitute(pattern: p.Pattern, letter: str, exponent: int) -> p.Pattern:
    """The pattern in which the letter has this value."""

    def fix(power: p.TiedPower) -> p.Pattern:
        if power.letter != letter:
            return power
        return p.Repeat(power.body, exponent, exponent, power.maximal)

    return map_tied_powers(pattern, fix)
