"""Claims that are judged ahead on other cores come out as they would have in order."""

import contextvars
import os
import subprocess
import sys
import time
import warnings

import pytest

from patlang.methods.verdicts import parallel_claims

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there does verify fork")


def test_what_is_slow_warns_or_fails_is_left_out(monkeypatch):
    monkeypatch.setattr(parallel_claims, "_SECONDS_PER_TASK", 1)
    monkeypatch.setattr(parallel_claims.threading, "active_count", lambda: 1)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})

    def task(i):
        if i == 5:
            warnings.warn("doubtful", stacklevel=1)
        if i == 7:
            time.sleep(60)
        return 60 // (i - 3)

    assert parallel_claims.run_quick_tasks(task, 20) == {}
    context = contextvars.copy_context()
    context.run(parallel_claims.MAY_FORK.set, True)
    answers = context.run(parallel_claims.run_quick_tasks, task, 20)
    assert answers == {i: 60 // (i - 3) for i in range(20) if i not in (3, 5, 7)}


def test_the_output_is_that_of_one_core(tmp_path):
    claims = [f"U^{i} = D^{i} on dyck\nrefute f(21) = UU + {i}" for i in range(1, 9)]
    claims += ["2-1 = 21 on faro_permutations", "UU ~ U on motzkin"]
    (tmp_path / "many.pat").write_text("\n".join(claims))
    command = [sys.executable, "-m", "patlang", "verify", tmp_path / "many.pat"]
    shared, alone = (
        subprocess.run(command + flags, capture_output=True) for flags in ([], ["--jobs=1"])
    )
    assert (shared.returncode, shared.stdout, shared.stderr) == (1, alone.stdout, b"")
