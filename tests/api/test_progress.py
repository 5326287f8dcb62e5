"""Every long request reports to one function, and a search keeps its deadline."""

from itertools import count

import pytest

import patlang
from patlang.methods.verdicts import random_trial
from patlang.support import meter

REQUESTS = {
    "check": lambda **options: patlang.check("UUDUU = DDUDD on motzkin avoiding UFFD", **options),
    "verify": lambda **options: patlang.verify(
        patlang.define("U = D on dyck\nUU = DD on dyck"), **options
    ),
    "table": lambda **options: patlang.table("UUD", "motzkin", n=9, **options),
    "gf": lambda **options: patlang.generating_function("UFUD", "motzkin avoiding FFF", **options),
    "sample": lambda **options: patlang.sample("motzkin avoiding UFFFD", 31, count=5, **options),
    "discover": lambda **options: patlang.discover("UU", "dyck", using="UD, n", **options),
    "relations": lambda **options: patlang.relations("dyck", 2, **options),
}


@pytest.fixture
def clock(monkeypatch):
    """It moves on by a second each time that it is read, so time is the number of ticks."""
    seconds = count()
    monkeypatch.setattr(meter, "monotonic", lambda: next(seconds))


@pytest.mark.parametrize("request_", REQUESTS)
def test_a_slow_request_reports_the_time_left(clock, request_):
    estimates = []
    REQUESTS[request_](progress=lambda *_, seconds_left: estimates.append(seconds_left))
    known = [seconds for seconds in estimates if seconds is not None]
    assert known
    assert min(known) >= 0


def test_the_host_can_stop_a_request_and_ask_again(clock):
    def stop(*_):
        raise KeyboardInterrupt

    claim = "UUDDU = DUUDD on motzkin avoiding UFFFFD"
    with pytest.raises(KeyboardInterrupt):
        patlang.check(claim, progress=stop)
    assert patlang.check(claim).verdict == "refuted"


@pytest.mark.parametrize("seconds", [1_000, 5_000, 20_000])
def test_a_deadline_is_kept_while_the_claim_is_judged(clock, seconds):
    claim = "UU ~ DD on paths(U=1,A=2,B=3,C=4,D=-1,E=-2,G=-3,J=-4,F=0)"
    assert "the time was up" in str(patlang.discover(claim, seconds=seconds))
    assert meter.monotonic() <= seconds


RULES = patlang.define("""
map m: dyck -> dyck
    empty -> empty
    U a D b -> U m(b) D m(a)
""")
CLAIM = "m(m(height)) = height on dyck"


def test_the_random_trial_of_rules_counts_work_and_ignores_the_clock(monkeypatch):
    usual = patlang.check(CLAIM, up_to=5, definitions=RULES)
    assert (usual.verdict, usual.random_up_to) == ("checked", 32)
    monkeypatch.setattr(random_trial, "_MOST_SECONDS", -1)
    assert patlang.check(CLAIM, up_to=5, definitions=RULES) == usual
    monkeypatch.setattr(random_trial, "_MOST_RULE_WORK", 0)
    assert patlang.check(CLAIM, up_to=5, definitions=RULES).random_up_to < 32


def test_a_slow_function_of_the_users_ends_the_random_trial(monkeypatch):
    @patlang.statistic
    def ups(path):
        return path.count("U")

    assert patlang.check("ups = n on dyck", up_to=5, definitions=ups).random_up_to == 32
    monkeypatch.setattr(random_trial, "_MOST_SECONDS", -1)
    assert patlang.check("ups = n on dyck", up_to=5, definitions=ups).random_up_to == 6
