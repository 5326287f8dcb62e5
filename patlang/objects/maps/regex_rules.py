"""Applying rules to short paths of unit steps, by regular expressions: the quick way of a search.

It only ever gives the right image or gives up. Every fault is for `objects/maps/interpreter.py` to
report.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter

from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.maps.rules import (
    AFTER,
    BEFORE,
    Call,
    Rule,
    RuleLeftSide,
    RuleRightSide,
    Variable,
    is_fenced,
)
from patlang.support.errors import NotApplicableError, PatlangError

_LONGEST_PATH = 48
_LONGEST_IMAGE = 4 * _LONGEST_PATH
# The most rules that are applied to find one image.
_MOST_RULES = 200
_MOST_REMEMBERED = 300_000
# The floors and ends of the families of paths that one variable can stand for.
_VARIABLE_SHAPES = ((0, 0), (0, None), (None, 0))
_MATCHES_NOTHING = "(?!)"

_PathFunction = Callable[[str], str]
# A right side, as a function of the factors that the variables stand for.
_RightSideFunction = Callable[[tuple[str, ...]], str]


class _NoQuickImageError(Exception):
    """The image is left to the interpreter of rules."""


class RegexRules:
    """A map and those that it calls, compiled to functions that match by regular expressions.

    The argument of every call is tested against its map's source.
    """

    def __init__(self, map_: Map) -> None:
        self._functions: dict[Map, _PathFunction] = {}
        self._rules_left = 0
        self._function: _PathFunction | None = None
        with suppress(RecursionError):
            self._function = self._compile_map(map_)

    def image(self, path: str) -> str | None:
        """The image of a path, or None if it cannot be had in this way."""
        self._rules_left = _MOST_RULES
        try:
            return self._function(path) if self._function else None
        except (_NoQuickImageError, PatlangError, RecursionError):
            return None

    def _compile_map(self, map_: Map) -> _PathFunction:
        """A map as a function on short paths, which raises `_NoQuickImageError` when in doubt."""
        if map_ in self._functions:
            return self._functions[map_]
        compiled: list[tuple[re.Pattern[str], Rule, _RightSideFunction]] = []

        def compute(path: str) -> str:
            self._rules_left -= 1
            if self._rules_left < 0 or len(path) > _LONGEST_PATH:
                raise _NoQuickImageError
            if not compiled or not is_in_source(path):
                raise _NoQuickImageError
            write_image = None
            for expression, rule, right_side in compiled:
                match = expression.fullmatch(path)
                if match and (not rule.guards or _passes_guards(rule, match.groups())):
                    if write_image:
                        raise _NoQuickImageError
                    write_image = right_side
                    factors = match.groups()
            if not write_image:
                raise _NoQuickImageError
            image = write_image(factors)
            if len(image) > _LONGEST_IMAGE:
                raise _NoQuickImageError
            return image

        # The function is known before its rules are compiled, since they may call it.
        function = self._functions[map_] = lru_cache(_MOST_REMEMBERED)(compute)
        paths = map_.source.base.lattice
        rules = _rules_if_suitable(map_, paths) if paths else ()
        if paths and rules:
            is_in_source = _membership_test(map_.source, paths)
            for rule in rules:
                expression = _left_side_expression(rule.left, paths)
                compiled.append((expression, rule, self._compile_right_side(rule.right, rule)))
        return function

    def _compile_right_side(self, right: RuleRightSide, rule: Rule) -> _RightSideFunction:
        """The function that writes `right`: the right side of `rule`, or an argument in it."""
        parts = [self._compile_part(part, rule) for part in right if not isinstance(part, str)]
        template = "".join(part if isinstance(part, str) else "%s" for part in right)
        if template == "%s":
            return parts[0]
        if len(parts) == 2:  # as most rules have, and it saves a loop
            first, second = parts
            return lambda factors: template % (first(factors), second(factors))
        return lambda factors: template % tuple([part(factors) for part in parts])

    def _compile_part(self, part: Variable | Call, rule: Rule) -> _RightSideFunction:
        if isinstance(part, Variable):
            return itemgetter(rule.variables.index(part))
        function = self._compile_map(part.map)
        argument = self._compile_right_side(part.argument, rule)
        return lambda factors: function(argument(factors))


def _membership_test(family: Family, paths: Paths) -> Callable[[str], object]:
    """A function that is true on the short paths of the family: an expression, if one will do."""
    if family.conditions or (paths.floor, paths.end) not in _VARIABLE_SHAPES:
        return lambda path: not family.why_not_member(path, None)
    side = 1 if paths.floor == 0 else 0
    whole_path = Variable("", 0, side, paths.end is None)
    return _left_side_expression((whole_path,), paths).fullmatch


def _rules_if_suitable(map_: Map, paths: Paths) -> Sequence[Rule]:
    """The map's rules, if the steps are units and no left side can match in two ways; else none."""
    rises = {step.name: step.rise for step in paths.steps}
    try:
        rules = map_.rewriting_system().rules
    except NotApplicableError:
        return ()
    if any(abs(rise) > 1 for rise in rises.values()):
        return ()
    for rule in rules:
        if len(rule.left) > _LONGEST_PATH or not _matches_in_one_way(rule.left, rises):
            return ()
    return rules


def _matches_in_one_way(left: RuleLeftSide, rises: dict[str, int]) -> bool:
    """Whether fences fix every cut: for all the variables but one, from the left or the right.

    Those before that one must each end at a fence, and those after it must each start at one.
    """
    places = [i for i, symbol in enumerate(left) if isinstance(symbol, Variable)]
    unfenced = [i for i in places[:-1] if not is_fenced(left[i], left[i + 1], AFTER, rises)]
    if not unfenced:
        return True
    return all(is_fenced(left[i], left[i - 1], BEFORE, rises) for i in places if i > unfenced[0])


def _passes_guards(rule: Rule, factors: tuple[str, ...]) -> bool:
    factor_of = dict(zip(rule.variables, factors, strict=True))
    return not any(
        guard.family.why_not_member(factor_of[guard.variable], None) for guard in rule.guards
    )


@lru_cache(maxsize=256)
def _left_side_expression(left: RuleLeftSide, paths: Paths) -> re.Pattern[str]:
    """An expression with a group for each variable, which is exact on short enough paths."""
    pieces = [
        symbol if isinstance(symbol, str) else f"({_factor_expression(symbol, paths)})"
        for symbol in left
    ]
    return re.compile("".join(pieces))


def _factor_expression(variable: Variable, paths: Paths) -> str:
    """An expression for the factors that a variable stands for."""
    level = _step_expression(0, paths)
    if not variable.side:
        if variable.ends_anywhere:
            return ".*"
        return f"(?:{level}|{_arch_expression(1, paths)}|{_arch_expression(-1, paths)})*"
    closed = f"(?:{level}|{_arch_expression(variable.side, paths)})*"
    if variable.ends_anywhere:
        return f"{closed}+(?:{_step_expression(variable.side, paths)}{closed}+)*"
    return closed


def _arch_expression(side: int, paths: Paths) -> str:
    """An expression for an arch on this side of its level, nested as deep as short paths go."""
    level = _step_expression(0, paths)
    away = _step_expression(side, paths)
    back = _step_expression(-side, paths)
    arch = f"{away}(?:{level})*+{back}"
    for _ in range(_LONGEST_PATH // 2 - 1):
        arch = f"{away}(?:{level}|{arch})*+{back}"
    return arch


def _step_expression(rise: int, paths: Paths) -> str:
    names = "".join(step.name for step in paths.steps if step.rise == rise)
    return f"[{names}]" if names else _MATCHES_NOTHING
