"""Applying rules to a path, without recursion."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from patlang.objects.maps.factors import Guards
from patlang.objects.maps.map import Map, Scheme
from patlang.objects.maps.rules import Factors, Indexed, Right, Rule, Variable
from patlang.objects.maps.shortcut import Shortcut
from patlang.objects.reading.typed import spell
from patlang.support.errors import LimitError, NotApplicableError, PatlangError
from patlang.support.meter import Meter, tally

# In cells, of which to put out a step is one: to pass a step to a call, and to apply a rule.
# For each step of the path so many are free, so that linear work is never refused.
_PASSED, _REWRITING, _FREE_PER_STEP = 10, 30, 200
# The tally of the work of all runs. It stands for time, so a rule counts for so many cells more.
BY_RULES, _REWRITING_TIME = "cells of maps by rules", 300
# The images of factors up to this length are remembered, and at most so many of them.
_REMEMBERED, _MOST = 32, 300_000
# A map, its argument, and whether that is known to be in the map's source.
_Key = tuple[Map, str, bool]


class _Apply(NamedTuple):
    map: Map
    text: Indexed
    start: int
    end: int
    depth: int
    caller: Rule


class _Call(NamedTuple):
    """The output from `mark` on is an argument of `map`."""

    map: Map
    mark: list[int]
    depth: int
    caller: Rule


class _Landing(NamedTuple):
    """The output from `mark` on is what `rule` makes of `path`, and must be in the map's target."""

    map: Map
    rule: Rule
    path: str
    mark: int


class _Remember(NamedTuple):
    """The output from `mark` on is an image."""

    key: _Key
    mark: int


@lru_cache(maxsize=4)
def runner(top: Map) -> Runner:
    """One that remembers what it has mapped, which makes all the paths of a size quick."""
    return Runner(top)


class Runner:
    """With `audit`, the argument of every call is tested, and not only one that was built.

    So is the image of every short one, which finds the innermost rule that leaves its target.
    """

    def __init__(self, top: Map, audit: bool = False) -> None:
        self.top, self.audit, self.work = top, audit, 0
        self.shortcut = _shortcut(top)
        self.memo: dict[_Key, str] = {}
        self.schemes = lru_cache(maxsize=None)(_recursive)

    def image(self, path: str) -> str:
        if len(self.memo) > _MOST:
            self.memo = {}
        if (found := self.shortcut.image(path)) is None:
            found = self.rule_by_rule(path)
        return found

    def rule_by_rule(self, path: str) -> str:
        """The image, found without the shortcut, which cannot say at which rule a fault is."""
        run = _Run(self, path)
        found = run.result()
        self.work += run.meter.spent
        tally(BY_RULES, run.meter.spent + _REWRITING_TIME * run.rewritings)
        return found


_shortcut = lru_cache(maxsize=4)(Shortcut)


def _recursive(map_: Map) -> Scheme | None:
    try:
        return None if map_.scheme().transducer else map_.scheme()
    except NotApplicableError:
        return None


class _Run:
    """One application. Tasks are text to put out, calls, and marks in the output."""

    def __init__(self, runner: Runner, path: str) -> None:
        self.top, self.audit, self.path = runner.top, runner.audit, path
        self.memo, self.schemes = runner.memo, runner.schemes
        self.output: list[str] = []
        self.tasks: list[str | list[int] | _Apply | _Call | _Remember | _Landing] = []
        self.meter = Meter(self.top.source.limits, "cells", "the map needs too long")
        self.meter.allowed += _FREE_PER_STEP * len(path)
        self.guards = Guards(self.meter)
        self.rewritings = 0
        self.deepest = 200 + 20 * len(self.path)
        # The rule in progress at half that depth. If the run gets too deep, it is in the loop.
        self.halfway: tuple[Map, Rule] | None = None

    def result(self) -> str:
        try:
            return self._result()
        except LimitError:
            if self.meter.left >= 0:
                raise
            what = f"{self.top.name} does not end on {spell(self.path, True)}, or needs too long"
            raise self.meter.limits.exceeded("cells", what) from None

    def _result(self) -> str:
        tasks, output, spend = self.tasks, self.output, self.meter.spend
        self._start(self.top, self.path, 0)
        while tasks:
            task = tasks.pop()
            if isinstance(task, str):
                output.append(task)
                spend(len(task))
            elif isinstance(task, _Remember):
                self.memo[task.key] = "".join(output[task.mark :])
            elif isinstance(task, _Apply):
                self._apply(*task)
            elif isinstance(task, _Call):
                self._call(*task)
            elif isinstance(task, _Landing):
                self._land(*task)
            else:
                task.append(len(output))
        return "".join(output)

    def _call(self, map_: Map, mark: list[int], depth: int, caller: Rule) -> None:
        text = "".join(self.output[mark[0] :])
        del self.output[mark[0] :]
        self.meter.spend(_PASSED * len(text))
        if (known := self.memo.get((map_, text, True))) is not None:
            self.tasks.append(known)
        else:
            self._require_inside(map_, text, caller)
            self._start(map_, text, depth)

    def _land(self, map_: Map, rule: Rule, path: str, mark: int) -> None:
        image = "".join(self.output[mark:])
        self.meter.spend(len(image))
        if defect := map_.target.defect(image, None):
            raise map_.stray(path, image, defect, rule)

    def _start(self, map_: Map, path: str, depth: int) -> None:
        """On a path of the map's source."""
        if len(path) <= _REMEMBERED:
            self.tasks.append(_Remember((map_, path, True), len(self.output)))
        if scheme := self.schemes(map_):
            self._rewrite(map_, Indexed(path, scheme.paths), 0, len(path), depth)
        else:
            self.tasks.append(str(map_.apply(path, None)))

    def _apply(
        self, map_: Map, text: Indexed, start: int, end: int, depth: int, caller: Rule
    ) -> None:
        if self.audit:
            self._require_inside(map_, text.path[start:end], caller)
        if end - start <= _REMEMBERED:
            self.tasks.append(_Remember((map_, text.path[start:end], False), len(self.output)))
        self._rewrite(map_, text, start, end, depth)

    def _rewrite(self, map_: Map, text: Indexed, start: int, end: int, depth: int) -> None:
        self.meter.spend(_REWRITING)
        self.rewritings += 1
        if depth > self.deepest:
            raise self._endless()
        scheme, found = self.schemes(map_), []
        assert scheme
        for rule in scheme.rules:
            for factors in text.matches(rule.left, start, end):
                if not rule.guards or self._passes(rule, text, factors):
                    found.append((rule, factors))
                    if len(found) > 1:
                        raise _overlap(map_, text.path[start:end], found[0][0], rule)
        if not found:
            raise _gap(map_, text.path[start:end], scheme)
        ((rule, factors),) = found
        if depth == self.deepest // 2:
            self.halfway = map_, rule
        if self.audit and end - start <= _REMEMBERED:
            self.tasks.append(_Landing(map_, rule, text.path[start:end], len(self.output)))
        self._push(rule, rule.right, text, factors, depth + 1)

    def _endless(self) -> PatlangError:
        assert self.halfway
        map_, rule = self.halfway
        cause = f"{self.top.name} does not terminate on {spell(self.path, True)}"
        if map_ is not self.top:
            cause += f": it never returns from {map_.name}"
        return PatlangError(cause, "make every recursive call on a smaller path", rule.span)

    def _passes(self, rule: Rule, text: Indexed, factors: Factors) -> bool:
        return all(self.guards.passes(own, text, *factors[own.variable]) for own in rule.guards)

    def _push(self, rule: Rule, right: Right, text: Indexed, factors: Factors, depth: int) -> None:
        """`right` is the right side of `rule`, or an argument in it."""
        tasks = self.tasks
        for item in reversed(right):
            if isinstance(item, str):
                tasks.append(item)
            elif isinstance(item, Variable):
                tasks.append(text.path[slice(*factors[item])])
            elif (
                len(item.argument) == 1
                and isinstance(only := item.argument[0], Variable)
                and (scheme := self.schemes(item.map))
                and scheme.paths.steps == text.paths.steps
            ):
                # A long factor is not copied, so a deep path takes linear time.
                start, end = factors[only]
                short = end - start <= _REMEMBERED
                known = self.memo.get((item.map, text.path[start:end], False)) if short else None
                if known is None:
                    tasks.append(_Apply(item.map, text, start, end, depth, rule))
                else:
                    tasks.append(known)
            else:
                mark: list[int] = []
                tasks.append(_Call(item.map, mark, depth, rule))
                self._push(rule, item.argument, text, factors, depth)
                tasks.append(mark)

    def _require_inside(self, map_: Map, argument: str, caller: Rule) -> None:
        if defect := map_.source.defect(argument, None):
            raise PatlangError(
                f"on {spell(self.path, True)}, {self.top.name} calls {map_.name} on "
                f"{spell(argument, True)}, which is not in {map_.source}: {defect}",
                "call a map that is defined there",
                caller.span,
            )


def _gap(map_: Map, path: str, scheme: Scheme) -> PatlangError:
    paths = scheme.paths
    stays = "does not go below it" if paths.floor == 0 else "off the axis keeps to the far side"
    fix = (
        "add a rule for it. A variable stands for a factor, perhaps empty, that ends at the height "
        f"where it starts and {stays}{'; one at the very end may end anywhere' * (paths.end != 0)}"
    )
    if any(own.name == "replace" for rule in scheme.rules for own in rule.variables):
        fix = "replace is read as a variable here; to replace words, write steps alone: UUD -> U"
    return PatlangError(f"no rule of {map_.name} covers {spell(path, True)}", fix, map_.span)


def _overlap(map_: Map, path: str, first: Rule, second: Rule) -> PatlangError:
    shown = spell(path, True)
    if first is second:
        cause = f"this rule of {map_.name} matches {shown} in two ways"
        return PatlangError(cause, "cut at a first or last return, as in U a D b", first.span)
    other = first.span.text[first.span.start : first.span.end]
    cause = f"two rules of {map_.name} cover {shown}: this one, and {other}"
    fix = "make their left sides exclude each other, or add a guard such as: if a != empty"
    return PatlangError(cause, fix, second.span)
