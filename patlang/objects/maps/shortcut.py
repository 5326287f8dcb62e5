"""Applying rules to short paths of unit steps, by regular expressions: the quick way of a search.

It only ever gives the right image or gives up. Every fault is for `running` to report.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter

from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.maps.rules import Call, Left, Right, Rule, Variable, is_fenced
from patlang.support.errors import NotApplicableError, PatlangError

# The longest path, the most rules applied to one, and the most images remembered.
_LONGEST, _STEPS, _MOST = 48, 200, 300_000
_Function = Callable[[str], str]
# A right side, as a function of the factors that the variables stand for.
_Builder = Callable[[tuple[str, ...]], str]


class _GiveUpError(Exception):
    pass


class Shortcut:
    """The argument of every call is tested against its map's source."""

    def __init__(self, top: Map) -> None:
        self._functions: dict[Map, _Function] = {}
        self._left = 0
        self._top: _Function | None = None
        with suppress(RecursionError):
            self._top = self._function(top)

    def image(self, path: str) -> str | None:
        self._left = _STEPS
        try:
            return self._top(path) if self._top else None
        except (_GiveUpError, PatlangError, RecursionError):
            return None

    def _function(self, map_: Map) -> _Function:
        if map_ in self._functions:
            return self._functions[map_]
        rules: list[tuple[re.Pattern[str], Rule, _Builder]] = []
        source = map_.source

        def compute(path: str) -> str:
            self._left -= 1
            if self._left < 0 or len(path) > _LONGEST or not rules or not is_inside(path):
                raise _GiveUpError
            chosen = None
            for left, rule, build in rules:
                if (found := left.fullmatch(path)) and (
                    not rule.guards or _passes(rule, found.groups())
                ):
                    if chosen:
                        raise _GiveUpError
                    chosen, factors = build, found.groups()
            if not chosen or len(image := chosen(factors)) > 4 * _LONGEST:
                raise _GiveUpError
            return image

        function = self._functions[map_] = lru_cache(_MOST)(compute)
        paths = source.base.lattice
        is_inside: Callable[[str], object] = lambda path: not source.defect(path, None)  # noqa: E731
        if paths and (own := _quick_rules(map_, paths)):
            if not source.conditions and (paths.floor, paths.end) in ((0, 0), (0, None), (None, 0)):
                whole = Variable("", 0, int(paths.floor == 0), paths.end is None)
                is_inside = _expression((whole,), paths).fullmatch
            for rule in own:
                rules.append((_expression(rule.left, paths), rule, self._builder(rule.right, rule)))
        return function

    def _builder(self, right: Right, rule: Rule) -> _Builder:
        def one(item: Variable | Call) -> _Builder:
            if isinstance(item, Variable):
                return itemgetter(rule.variables.index(item))
            function, argument = self._function(item.map), self._builder(item.argument, rule)
            return lambda factors: function(argument(factors))

        parts = [one(item) for item in right if not isinstance(item, str)]
        form = "".join(item if isinstance(item, str) else "%s" for item in right)
        if form == "%s":
            return parts[0]
        if len(parts) == 2:  # as most rules have, and it saves a loop
            first, second = parts
            return lambda factors: form % (first(factors), second(factors))
        return lambda factors: form % tuple([part(factors) for part in parts])


def _quick_rules(map_: Map, paths: Paths) -> Sequence[Rule]:
    """Its rules, if the steps are units and no left side can match in two ways."""
    rises = {step.name: step.rise for step in paths.steps}

    def is_unique(left: Left) -> bool:
        """All the variables but one end at a fence before it, or start at a fence after it."""
        places = [i for i, item in enumerate(left) if isinstance(item, Variable)]
        loose = [i for i in places[:-1] if not is_fenced(left[i], left[i + 1], 1, rises)]
        return all(
            is_fenced(left[i], left[i - 1], -1, rises) for i in places if loose and i > loose[0]
        )

    with suppress(NotApplicableError):
        rules = map_.scheme().rules
        short = all(len(rule.left) <= _LONGEST and is_unique(rule.left) for rule in rules)
        return rules if short and max(map(abs, rises.values())) <= 1 else ()
    return ()


def _passes(rule: Rule, factors: tuple[str, ...]) -> bool:
    given = dict(zip(rule.variables, factors, strict=True))
    return not any(guard.family.defect(given[guard.variable], None) for guard in rule.guards)


@lru_cache(maxsize=256)
def _expression(left: Left, paths: Paths) -> re.Pattern[str]:
    """It has a group for each variable, and is exact on paths that are short enough."""
    level, *ways = (
        f"[{names}]"
        if (names := "".join(s.name for s in paths.steps if s.rise == rise))
        else "(?!)"
        for rise in (0, 1, -1)
    )

    def prime(side: int) -> str:
        away, back = ways[::side]
        text = level
        for _ in range(_LONGEST // 2):
            text = f"{level}|{away}(?:{text})*+{back}"
        return text

    def factor(variable: Variable) -> str:
        if not variable.side:
            return (
                ".*" if variable.open else f"(?:{prime(1)}|{prime(-1).removeprefix(level + '|')})*"
            )
        closed = f"(?:{prime(variable.side)})*"
        return f"{closed}+(?:{ways[variable.side < 0]}{closed}+)*" if variable.open else closed

    return re.compile("".join(x if isinstance(x, str) else f"({factor(x)})" for x in left))
