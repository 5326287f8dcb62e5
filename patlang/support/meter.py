"""The meter of work: it counts against a limit, keeps any deadline, and reports progress.

A routine that may take long does one of these in its loop.

- It charges a `Meter`, if a limit bounds its work.
- It advances a `Stage`, if it knows how much there is to do.
- It calls `tick`, if it has nothing to count.

Each of them lets the `deadline` be kept and the watcher be told (see `reporting_progress`). Both
belong to the whole request, so neither is passed from routine to routine. A refusal depends on
counts alone: the meter's clock serves only a deadline that the user has set, and the estimate of
the time left.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from math import inf, log
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar

from patlang.support.errors import PatlangError, Span

if TYPE_CHECKING:
    from patlang.support.limits import Limits

Item = TypeVar("Item")

# Called with what is being done, the amount done, and the total or None. A function that has a
# parameter named `seconds_left` is also given that estimate, or None.
Progress = Callable[..., object]

# Work that has told the watcher nothing is reported after so many seconds, and then so often.
_FIRST_SILENCE = 1.0
_SILENCE = 0.2
# No time left is estimated from fewer seconds of work than this.
_LEAST_SECONDS_FOR_ESTIMATE = 0.1
# The time of a growing stage is taken to rise at most like this power of the amount done.
_STEEPEST_POWER = 6.0

# What the watcher is told of the work under each limit.
_ACTIVITIES = {
    "states": "building an automaton",
    "proof": "working on a grammar",
    "objects": "searching",
    "cells": "computing",
    "algebra": "doing algebra",
}


class TimeIsUpError(Exception):
    """The deadline has passed.

    It is no `PatlangError`, so that nothing takes it for an answer and remembers it.
    """


class _Reading(NamedTuple):
    """How far a piece of work has come. None stands for what is not known."""

    what: str
    done: int
    total: int | None
    seconds_left: float | None


class _Milestone(NamedTuple):
    """The amount of a stage that was done after so many seconds."""

    done: int
    seconds: float


class Meter:
    """Counts the steps of one piece of work, and refuses it when they pass the limit `name`.

    `what` says what is then too large. Steps differ in cost from routine to routine, so each says
    how many of its steps one unit of the limit buys: `per_unit`, which may be a fraction.
    """

    def __init__(
        self, limits: Limits, name: str, what: str, per_unit: float = 1, span: Span | None = None
    ) -> None:
        self.limits = limits
        self._name = name
        self._what = what
        self._span = span
        numerator, denominator = (
            per_unit.as_integer_ratio() if isinstance(per_unit, float) else (per_unit, 1)
        )
        # The limit times `per_unit`, rounded in integers, as a limit may be too large for a float.
        limit = getattr(limits, name)
        self.allowed: int = (2 * limit * numerator + denominator) // (2 * denominator)
        self.restart()

    def restart(self) -> None:
        """Forget what was spent, for a machine that is kept from one use to the next."""
        self.spent = 0
        self._began = monotonic()

    @property
    def left(self) -> int:
        """The number of steps that can still be paid for."""
        return self.allowed - self.spent

    def spend(self, steps: int = 1) -> None:
        """Charge for steps, best before they are taken."""
        self.spent += steps
        if self.spent > self.allowed:
            self.require(False)
        if request := _REQUEST.get():
            request.tick(self)

    def reach(self, steps: int) -> None:
        """Charge up to `steps` in all, for work that is measured by the size of what it builds."""
        self.spend(max(0, steps - self.spent))

    def refund(self, steps: int) -> None:
        """Give back a charge for steps that turned out not to be needed."""
        self.spent -= steps

    def expect(self, steps: int) -> None:
        """Refuse at once work that will be charged bit by bit, if it cannot all be paid for."""
        self.require(steps <= self.left)

    def require(self, affordable: bool) -> None:
        """Refuse in the name of the limit, on a test that the caller has made."""
        if not affordable:
            raise self.limits.exceeded(self._name, self._what, self._span)

    def _reading(self, now: float) -> _Reading:
        """The progress so far. The time left is that until the limit, so the most it may be."""
        seconds_left = _time_left(now - self._began, self.spent, self.allowed)
        activity = _ACTIVITIES.get(self._name, "working")
        return _Reading(activity, self.spent, self.allowed, seconds_left)


class Stage:
    """A `with` block of work whose progress is told to the watcher. `total` is None if unknown.

    In a `growing` stage each part costs more than the one before, as the sizes of a table do.
    """

    def __init__(self, what: str, total: int | None, growing: bool = False) -> None:
        self.what = what
        self.total = total
        self.done = 0
        self._growing = growing
        self._request = _REQUEST.get()
        self._began = monotonic()
        # The amount done and the seconds taken, each time that the amount has doubled.
        self._doublings: list[_Milestone] = []

    def __enter__(self) -> Self:
        if self._request:
            self._request.stages.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        if self._request:
            self._request.stages.remove(self)

    def reach(self, done: int, what: str | None = None) -> None:
        """Record that so much is now done in all, and tell the watcher at once."""
        self.done = done
        if what:
            self.what = what
        if self._request:
            now = monotonic()
            next_doubling = 2 * self._doublings[-1].done if self._doublings else 1
            if self._growing and done >= next_doubling:
                self._doublings.append(_Milestone(done, now - self._began))
            self._request.keep_deadline(now)
            self._request.tell(self, now)

    def advance(self, amount: int = 1) -> None:
        """Record that so much more is done. This is cheap: the watcher is seldom told."""
        self.done += amount
        if self._request:
            self._request.tick(None)

    def _reading(self, now: float) -> _Reading:
        """The progress so far, with an estimate of the time left."""
        seconds = now - self._began
        power = 1.0
        if len(self._doublings) > 1 and self._doublings[-2].seconds > 0:
            # The power of the amount by which the time has grown of late.
            earlier = self._doublings[-2]
            power = log(seconds / earlier.seconds) / log(self.done / earlier.done)
            power = min(max(power, 1.0), _STEEPEST_POWER)
        seconds_left = _time_left(seconds, self.done, self.total, power)
        return _Reading(self.what, self.done, self.total, seconds_left)


def iterate_as_stage(what: str, items: Iterable[Item], total: int | None = None) -> Iterator[Item]:
    """The items, as a stage in which each counts as done when the next is asked for."""
    with Stage(what, len(items) if isinstance(items, Sized) else total) as stage:
        for item in items:
            yield item
            stage.advance()


def tick() -> None:
    """Keep the deadline and the watcher informed, in a loop that has nothing to count."""
    if request := _REQUEST.get():
        request.tick(None)


@contextmanager
def reporting_progress(progress: Progress | None) -> Iterator[None]:
    """The work of the block is reported to `progress`. With None, any watcher stays as it is."""
    if not progress:
        yield
        return
    if not callable(progress):
        raise PatlangError("progress must be a function", "give progress(what, done, total)")
    outer = _REQUEST.get()
    with _current_request(_Request(_Watcher(progress), outer.deadline if outer else inf)):
        yield


@contextmanager
def deadline(seconds: float, what: str = "working") -> Iterator[None]:
    """Leaves the block at the first count or tick after the time is up."""
    outer = _REQUEST.get() or _Request(watcher=None, deadline=inf)
    end = monotonic() + seconds
    if outer.deadline <= end:
        yield
        return
    with _current_request(_Request(outer.watcher, end, what)), suppress(TimeIsUpError):
        yield


@contextmanager
def collecting_tallies() -> Iterator[Counter[str]]:
    """How much of each kind of work is reported to `tally` in the block, however deep within."""
    counts = Counter[str]()
    token = _TALLY.set(counts)
    try:
        yield counts
    finally:
        _TALLY.reset(token)


def tally(kind: str, amount: int = 1) -> None:
    """Add to the count of this kind of work, if an enclosing block collects such counts."""
    counts = _TALLY.get()
    if counts is not None:
        counts[kind] += amount


class _Watcher:
    """The user's function, and when it is next due to be told something."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._takes_time_left = _has_parameter(progress, "seconds_left")
        self._process = os.getpid()
        self.due = monotonic() + _FIRST_SILENCE

    def tell(self, what: str, done: int, total: int | None, seconds_left: float | None) -> None:
        """Call the user's function, and put off the next report."""
        # A forked worker has a copy of the function, which is not for it to call.
        if os.getpid() == self._process:
            keywords = {"seconds_left": seconds_left} if self._takes_time_left else {}
            with _current_request(None):  # The function may use patlang itself.
                self._progress(what, done, total, **keywords)
        self.due = monotonic() + _SILENCE


class _Request:
    """The watcher, the deadline and the open stages of the request that is being answered."""

    def __init__(self, watcher: _Watcher | None, deadline: float, what: str = "working") -> None:
        self.watcher = watcher
        self.deadline = deadline
        self._what = what
        self.stages: list[Stage] = []

    def keep_deadline(self, now: float) -> None:
        """Raise `TimeIsUpError` if the deadline has passed."""
        if now > self.deadline:
            raise TimeIsUpError

    def tick(self, meter: Meter | None) -> None:
        """Keep the deadline, and report progress if a report is due."""
        now = monotonic()
        self.keep_deadline(now)
        if self.watcher and now >= self.watcher.due:
            # A stage that is under way says more than a meter, which knows only its limit.
            if stage := self._slowest_stage(now):
                self.tell(stage, now)
            elif meter and self.deadline == inf:
                self.tell(meter, now)
            else:
                self.tell(Stage(self._what, None), now)

    def _slowest_stage(self, now: float) -> Stage | None:
        """Of the stages under way, the one that will end last; or else the innermost."""
        under_way = [stage for stage in self.stages if stage.done not in (0, stage.total)]
        return max(
            reversed(under_way),
            key=lambda stage: stage._reading(now).seconds_left or 0,
            default=None,
        )

    def tell(self, work: Meter | Stage, now: float) -> None:
        """Report on `work` to the watcher, with the time left for the whole request."""
        if not self.watcher:
            return
        reading = work._reading(now)
        seconds_left = reading.seconds_left
        if self.deadline < inf:
            seconds_left = self.deadline - now
        elif slowest := self._slowest_stage(now):
            slowest_seconds = slowest._reading(now).seconds_left
            if slowest_seconds:
                seconds_left = max(seconds_left or 0, slowest_seconds)
        self.watcher.tell(reading.what, reading.done, reading.total, seconds_left)


_REQUEST: ContextVar[_Request | None] = ContextVar("request", default=None)
_TALLY: ContextVar[Counter[str] | None] = ContextVar("tally", default=None)


@contextmanager
def _current_request(request: _Request | None) -> Iterator[None]:
    """Make `request` the one that meters and stages report to, within the block."""
    token = _REQUEST.set(request)
    try:
        yield
    finally:
        _REQUEST.reset(token)


def _time_left(taken: float, done: int, total: int | None, power: float = 1.0) -> float | None:
    """The seconds left, if the time taken grows like this power of the amount done."""
    if total is None or done <= 0 or taken < _LEAST_SECONDS_FOR_ESTIMATE:
        return None
    try:
        return taken * max(0.0, float((total / done) ** power) - 1)
    except OverflowError:
        return None


def _has_parameter(function: Progress, name: str) -> bool:
    from inspect import signature

    try:
        return name in signature(function).parameters
    except (TypeError, ValueError):  # A function that is not written in Python.
        return False
