"""Applying rules to a path of any length, with a stack of tasks in place of recursion."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from patlang.objects.maps.guard_tests import GuardChecker
from patlang.objects.maps.map import Map, RewritingSystem
from patlang.objects.maps.regex_rules import RegexRules
from patlang.objects.maps.rules import Bindings, IndexedPath, Rule, RuleRightSide, Variable
from patlang.objects.reading.spellings import spell
from patlang.support.errors import LimitError, NotApplicableError, PatlangError
from patlang.support.meter import Meter, tally

# Work is counted in cells, of which to put out a step is one.
_CELLS_PER_STEP_PASSED = 10
_CELLS_PER_RULE = 30
# For each step of the path so many cells are free, so that linear work is never refused.
_FREE_CELLS_PER_STEP = 200
# The tally of the work of all runs. It stands for time, so a rule counts for some cells more.
RULE_WORK_TALLY = "cells of maps by rules"
_TALLIED_CELLS_PER_RULE = 300
# The images of factors up to this length are remembered, and at most so many of them.
_LONGEST_REMEMBERED = 32
_MOST_REMEMBERED = 300_000
# Calls that nest deeper than so many, and so many more for each step, are taken never to end.
_BASE_DEPTH = 200
_DEPTH_PER_STEP = 20

# A map, its argument, and whether that is known to be in the map's source.
_MemoKey = tuple[Map, str, bool]
# A task that notes in itself how long the output is when its turn comes.
_OutputMark = list[int]


class _ApplyToFactor(NamedTuple):
    """The task to put out the image of a factor of a path, which is not copied."""

    map: Map
    indexed: IndexedPath
    start: int
    end: int
    depth: int
    caller: Rule


class _ApplyToOutput(NamedTuple):
    """The task to replace the output from `mark` on by its image."""

    map: Map
    mark: _OutputMark
    depth: int
    caller: Rule


class _CheckImage(NamedTuple):
    """The task to test the output from `mark` on, which `rule` made of `path`."""

    map: Map
    rule: Rule
    path: str
    mark: int


class _RememberImage(NamedTuple):
    """The task to remember the output from `mark` on as an image."""

    key: _MemoKey
    mark: int


# A string is the task to put it out.
_Task = str | _OutputMark | _ApplyToFactor | _ApplyToOutput | _CheckImage | _RememberImage


@lru_cache(maxsize=4)
def shared_interpreter(map_: Map) -> RuleInterpreter:
    """An interpreter that is kept between calls. Its memory makes all the paths of a size quick."""
    return RuleInterpreter(map_)


class RuleInterpreter:
    """Applies one map by rules to paths, and remembers the images of short factors.

    With `audit`, the argument of every call is tested, and not only one that was built. So is the
    image of every short one, which finds the innermost rule that leaves its target.
    """

    def __init__(self, map_: Map, audit: bool = False) -> None:
        self.map = map_
        self.audit = audit
        # The cells spent so far.
        self.work = 0
        self.memo: dict[_MemoKey, str] = {}
        self.rule_scheme = lru_cache(maxsize=None)(_rule_scheme)
        self._regex_rules = _shared_regex_rules(map_)

    def image(self, path: str) -> str:
        """The image of a path: by regular expressions if they can, else rule by rule."""
        if len(self.memo) > _MOST_REMEMBERED:
            self.memo = {}
        image = self._regex_rules.image(path)
        return self.image_rule_by_rule(path) if image is None else image

    def image_rule_by_rule(self, path: str) -> str:
        """The image without regular expressions, which cannot say at which rule a fault is."""
        application = _Application(self, path)
        image = application.run()
        cells = application.meter.spent
        self.work += cells
        tally(RULE_WORK_TALLY, cells + _TALLIED_CELLS_PER_RULE * application.rules_applied)
        return image


_shared_regex_rules = lru_cache(maxsize=4)(RegexRules)


def _rule_scheme(map_: Map) -> RewritingSystem | None:
    """The map's rewriting system if it is given by rules, and otherwise None."""
    try:
        scheme = map_.rewriting_system()
    except NotApplicableError:
        return None
    return None if scheme.transducer else scheme


class _Application:
    """One application of a map to a path.

    Invariant: the image is the output so far, as the tasks leave it when done from the top down.
    """

    def __init__(self, interpreter: RuleInterpreter, path: str) -> None:
        self.meter = Meter(interpreter.map.source.limits, "cells", "the map needs too long")
        self.meter.allowed += _FREE_CELLS_PER_STEP * len(path)
        self.rules_applied = 0
        self._map = interpreter.map
        self._path = path
        self._audit = interpreter.audit
        self._memo = interpreter.memo
        self._rule_scheme = interpreter.rule_scheme
        self._output: list[str] = []
        self._tasks: list[_Task] = []
        self._guards = GuardChecker(self.meter)
        self._greatest_depth = _BASE_DEPTH + _DEPTH_PER_STEP * len(path)
        # The rule in progress at half that depth. If the calls get too deep, it is in the loop.
        self._halfway: tuple[Map, Rule] | None = None

    def run(self) -> str:
        """The image. Raises `PatlangError` at the first fault of the rules that it meets."""
        try:
            return self._do_tasks()
        except LimitError:
            if self.meter.left >= 0:
                raise
            what = f"{self._map.name} does not end on {spell(self._path, True)}, or needs too long"
            raise self.meter.limits.exceeded("cells", what) from None

    def _do_tasks(self) -> str:
        """The image of the path. A stack of tasks takes the place of recursion."""
        tasks = self._tasks
        output = self._output
        spend = self.meter.spend
        self._apply_to_path(self._map, self._path, 0)
        while tasks:
            task = tasks.pop()
            if isinstance(task, str):
                output.append(task)
                spend(len(task))
            elif isinstance(task, _RememberImage):
                self._memo[task.key] = "".join(output[task.mark :])
            elif isinstance(task, _ApplyToFactor):
                self._apply_to_factor(*task)
            elif isinstance(task, _ApplyToOutput):
                self._apply_to_output(*task)
            elif isinstance(task, _CheckImage):
                self._check_image(*task)
            else:
                task.append(len(output))
        return "".join(output)

    def _apply_to_path(self, map_: Map, path: str, depth: int) -> None:
        """Schedule the image of a path that is known to be in the map's source."""
        if len(path) <= _LONGEST_REMEMBERED:
            self._tasks.append(_RememberImage((map_, path, True), len(self._output)))
        if scheme := self._rule_scheme(map_):
            self._rewrite(map_, IndexedPath(path, scheme.paths), 0, len(path), depth)
        else:
            self._tasks.append(str(map_.apply(path, None)))

    def _apply_to_factor(
        self, map_: Map, indexed: IndexedPath, start: int, end: int, depth: int, caller: Rule
    ) -> None:
        if self._audit:
            self._require_in_source(map_, indexed.path[start:end], caller)
        if end - start <= _LONGEST_REMEMBERED:
            key = (map_, indexed.path[start:end], False)
            self._tasks.append(_RememberImage(key, len(self._output)))
        self._rewrite(map_, indexed, start, end, depth)

    def _apply_to_output(self, map_: Map, mark: _OutputMark, depth: int, caller: Rule) -> None:
        """Replace the output since `mark` by its image, as the outer map of a nested call does."""
        (start,) = mark
        argument = "".join(self._output[start:])
        del self._output[start:]
        self.meter.spend(_CELLS_PER_STEP_PASSED * len(argument))
        remembered = self._memo.get((map_, argument, True))
        if remembered is not None:
            self._tasks.append(remembered)
        else:
            self._require_in_source(map_, argument, caller)
            self._apply_to_path(map_, argument, depth)

    def _check_image(self, map_: Map, rule: Rule, path: str, mark: int) -> None:
        image = "".join(self._output[mark:])
        self.meter.spend(len(image))
        if defect := map_.target.why_not_member(image, None):
            raise map_.outside_target_error(path, image, defect, rule)

    def _rewrite(self, map_: Map, indexed: IndexedPath, start: int, end: int, depth: int) -> None:
        """Find the one rule that matches the factor, and schedule its right side."""
        self.meter.spend(_CELLS_PER_RULE)
        self.rules_applied += 1
        if depth > self._greatest_depth:
            raise self._endless_error()
        scheme = self._rule_scheme(map_)
        assert scheme
        matching_rule = None
        for rule in scheme.rules:
            for bindings in indexed.matches(rule.left, start, end):
                if rule.guards and not self._passes_guards(rule, indexed, bindings):
                    continue
                if matching_rule is not None:
                    raise _overlap_error(map_, indexed.path[start:end], matching_rule, rule)
                matching_rule = rule
                match = bindings
        if matching_rule is None:
            raise _no_rule_error(map_, indexed.path[start:end], scheme)
        if depth == self._greatest_depth // 2:
            self._halfway = (map_, matching_rule)
        if self._audit and end - start <= _LONGEST_REMEMBERED:
            factor = indexed.path[start:end]
            self._tasks.append(_CheckImage(map_, matching_rule, factor, len(self._output)))
        self._schedule(matching_rule, matching_rule.right, indexed, match, depth + 1)

    def _passes_guards(self, rule: Rule, indexed: IndexedPath, bindings: Bindings) -> bool:
        return all(
            self._guards.passes(guard, indexed, *bindings[guard.variable]) for guard in rule.guards
        )

    def _schedule(
        self, rule: Rule, right: RuleRightSide, indexed: IndexedPath, bindings: Bindings, depth: int
    ) -> None:
        """Add the tasks that put out `right`: the right side of `rule`, or an argument in it."""
        tasks = self._tasks
        for part in reversed(right):
            if isinstance(part, str):
                tasks.append(part)
                continue
            if isinstance(part, Variable):
                start, end = bindings[part]
                tasks.append(indexed.path[start:end])
                continue
            variable = part.argument[0] if len(part.argument) == 1 else None
            if isinstance(variable, Variable):
                scheme = self._rule_scheme(part.map)
                if scheme and scheme.paths.steps == indexed.paths.steps:
                    # A long factor is not copied, so a deep path takes linear time.
                    start, end = bindings[variable]
                    remembered = None
                    if end - start <= _LONGEST_REMEMBERED:
                        remembered = self._memo.get((part.map, indexed.path[start:end], False))
                    if remembered is None:
                        tasks.append(_ApplyToFactor(part.map, indexed, start, end, depth, rule))
                    else:
                        tasks.append(remembered)
                    continue
            # Any other argument is put out first, and then replaced by its image.
            mark: _OutputMark = []
            tasks.append(_ApplyToOutput(part.map, mark, depth, rule))
            self._schedule(rule, part.argument, indexed, bindings, depth)
            tasks.append(mark)

    def _require_in_source(self, map_: Map, argument: str, caller: Rule) -> None:
        if defect := map_.source.why_not_member(argument, None):
            raise PatlangError(
                f"on {spell(self._path, True)}, {self._map.name} calls {map_.name} on "
                f"{spell(argument, True)}, which is not in {map_.source}: {defect}",
                "call a map that is defined there",
                caller.span,
            )

    def _endless_error(self) -> PatlangError:
        assert self._halfway
        looping_map, rule = self._halfway
        cause = f"{self._map.name} does not terminate on {spell(self._path, True)}"
        if looping_map is not self._map:
            cause += f": it never returns from {looping_map.name}"
        return PatlangError(cause, "make every recursive call on a smaller path", rule.span)


def _no_rule_error(map_: Map, path: str, scheme: RewritingSystem) -> PatlangError:
    """The error for a path that no rule matches."""
    paths = scheme.paths
    stays = "does not go below it" if paths.floor == 0 else "off the axis keeps to the far side"
    fix = (
        "add a rule for it. A variable stands for a factor, perhaps empty, that ends at the height "
        f"where it starts and {stays}"
    )
    if paths.end != 0:
        fix += "; one at the very end may end anywhere"
    if any(variable.name == "replace" for rule in scheme.rules for variable in rule.variables):
        fix = "replace is read as a variable here; to replace words, write steps alone: UUD -> U"
    return PatlangError(f"no rule of {map_.name} covers {spell(path, True)}", fix, map_.span)


def _overlap_error(map_: Map, path: str, first: Rule, second: Rule) -> PatlangError:
    """The error for a path that two rules match, or one rule in two ways."""
    shown = spell(path, True)
    if first is second:
        cause = f"this rule of {map_.name} matches {shown} in two ways"
        return PatlangError(cause, "cut at a first or last return, as in U a D b", first.span)
    first_text = first.span.text[first.span.start : first.span.end]
    cause = f"two rules of {map_.name} cover {shown}: this one, and {first_text}"
    fix = "make their left sides exclude each other, or add a guard such as: if a != empty"
    return PatlangError(cause, fix, second.span)
