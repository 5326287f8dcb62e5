"""The meter of work, on a clock that the tests move."""

from types import SimpleNamespace

import pytest

from patlang import LimitError, Limits
from patlang.support import meter
from patlang.support.meter import Meter, Stage, deadline, iterate_as_stage, reporting_progress, tick


@pytest.fixture
def clock(monkeypatch):
    fake_clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(meter, "monotonic", lambda: fake_clock.now)
    return fake_clock


@pytest.fixture
def told(clock):
    reports = []

    def progress(what, done, total, seconds_left):
        reports.append((what, done, total, seconds_left))

    with reporting_progress(progress):
        yield reports


@pytest.mark.parametrize(("per_unit", "allowed"), [(1, 30), (20, 600), (1 / 10, 3), (1 / 3, 10)])
def test_a_meter_allows_exactly_its_limit(per_unit, allowed):
    work = Meter(Limits(proof=30), "proof", "too large", per_unit)
    work.expect(allowed)
    work.spend(allowed - 1)
    work.reach(allowed)
    with pytest.raises(LimitError):
        work.expect(1)
    with pytest.raises(LimitError, match=r"too large \(the limit 'proof' is 30\)"):
        work.spend()


def test_a_limit_may_be_too_large_for_a_float(clock, told):
    work = Meter(Limits(cells=10**400), "cells", "", 1 / 4)
    clock.now = 2
    work.spend()
    assert told == [("computing", 1, 10**400 // 4, None)]


def test_quick_work_is_not_reported_and_slow_work_is(clock, told):
    work = Meter(Limits(algebra=100), "algebra", "")
    work.spend(10)
    assert not told
    clock.now = 2
    work.spend(10)
    work.spend(10)
    assert told == [("doing algebra", 20, 100, 8)]


def test_a_stage_under_way_is_reported_before_the_meter_inside_it(clock, told):
    for _ in iterate_as_stage("claims", range(3)):
        clock.now += 2
        Meter(Limits(proof=2), "proof", "").spend()
    assert told == [("working on a grammar", 1, 2, None), ("claims", 1, 3, 8), ("claims", 2, 3, 3)]


def test_a_short_stage_does_not_hide_the_time_left_of_the_one_around_it(clock, told):
    with Stage("paths", 100) as paths:
        paths.advance()
        clock.now = 4
        with Stage("steps", 10) as steps:
            clock.now = 5
            steps.advance(5)
            steps.reach(6)
    assert told == [("paths", 1, 100, 495), ("steps", 6, 10, 495)]


def test_the_time_left_follows_a_growing_cost(clock, told):
    with Stage("sizes", 100, growing=True) as stage:
        for size in range(1, 21):
            clock.now = size**3
            stage.reach(size)
    assert told[-1][3] == pytest.approx(100**3 - 20**3)


@pytest.mark.parametrize(
    "count", [tick, lambda: Meter(Limits(), "cells", "").spend(), lambda: Stage("", 9).reach(1)]
)
def test_the_earlier_of_two_deadlines_ends_both_blocks(clock, count):
    with deadline(3):
        with deadline(50):
            for _ in range(100):
                clock.now += 1
                count()
        clock.now = 1000
    assert clock.now == 4
    count()


def test_the_time_left_under_a_deadline_is_the_time_to_it(clock, told):
    with deadline(10, "seeking"):
        clock.now = 4
        tick()
    assert told == [("seeking", 0, None, 6)]


def test_a_watcher_with_three_parameters_is_given_three_and_may_do_work_itself(clock):
    reports = []

    def progress(*report):
        Stage("inner work", 1).reach(1)
        reports.append(report)

    with reporting_progress(progress):
        Stage("sizes", 5).reach(2)
    assert reports == [("sizes", 2, 5)]
