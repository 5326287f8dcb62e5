"""Listing families, and exhaustive search in shards."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from itertools import permutations, product

import naive
import naive_maps
import pytest
from hypothesis import given

import patlang
from patlang.api.context import family_named, scope_of
from patlang.methods.enumeration import cluster, sweep
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import list_batches


def listed(family, n, k=None):
    parsed = family_named(family, scope_of((), None))
    return sorted(
        member for batch in list_batches(parsed, Size(n, k)) for member in batch.objects()
    )


@given(naive_maps.families())
def test_the_paths_of_a_family(family):
    for n in range(family.reach + 1):
        assert listed(family.text, n) == sorted(family.objects(n))


@pytest.mark.parametrize("n", range(7))
def test_the_families_of_words(n):
    assert listed("permutations", n) == sorted(permutations(range(1, n + 1)))
    assert listed("faro_permutations", n) == naive.faro_permutations(n)
    for k in range(1, 5):
        assert listed("words", n, k) == sorted(product(range(1, k + 1), repeat=n))
        assert listed("faro_words", n, k) == naive.faro_words(n, k)
    two_peaks = [path for path in naive.paths("dispersed", n) if path.count("UD") == 2]
    assert listed("dispersed where UD = 2", n) == sorted(two_peaks)


CLAIMS = patlang.define("""
f(21) = UU + F^6
f(132) = F(UD)+UU + U(UD)+UU + DD(UD)*UU
DUUUDDUUD = 0 on dyck
UDU ~ UUU on dyck
bijection deutsch from dyck onto dyck avoiding U^7
""")


def verdicts(**options):
    return patlang.verify(CLAIMS, exhaustive=True, up_to=8, k=4, **options).to_json()


@pytest.fixture
def small_shards(monkeypatch):
    expected = verdicts()
    assert [claim["holds"] for claim in expected["claims"]] == [False, True, False, False, False]
    monkeypatch.setattr(sweep, "_SHARD_SIZE", 100)
    return expected


@pytest.mark.parametrize("jobs", [1, 2, 3])
def test_the_verdicts_depend_on_neither_shards_nor_workers(small_shards, jobs):
    assert verdicts(jobs=jobs) == small_shards


def local_cluster(workers, **options):
    from distributed import LocalCluster

    options |= {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    return LocalCluster(n_workers=workers, threads_per_worker=1, **options)


def test_a_cluster_that_loses_a_worker_and_then_has_another_version(small_shards):
    with local_cluster(2) as dask, dask.get_client() as client:
        doomed = [min(client.run(os.getpid).values())]

        def progress(what, done, total):
            if doomed and ", n = " in what and done > total / 3:
                os.kill(doomed.pop(), signal.SIGKILL)

        assert verdicts(scheduler=dask.scheduler_address, progress=progress) == small_shards
        assert not doomed
        client.wait_for_workers(2)
        client.run(lambda: setattr(__import__("patlang"), "__version__", "0.0.1"))
        with pytest.raises(patlang.PatlangError, match=r"a worker has patlang 0\.0\.1"):
            patlang.table("UD", "dyck", n=3, exhaustive=True, scheduler=dask.scheduler_address)


def test_a_cluster_without_workers(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_BEFORE_WARNING", 0)
    monkeypatch.setattr(cluster, "_SECONDS_BEFORE_GIVING_UP", 1.9)
    with (
        local_cluster(0, protocol="tcp", processes=False) as dask,
        pytest.warns(patlang.PatlangWarning, match="no workers; waiting"),
        pytest.raises(patlang.PatlangError, match="has no workers"),
    ):
        patlang.table("UD", "dyck", n=3, exhaustive=True, scheduler=dask.scheduler_address)


def test_a_lost_scheduler_is_named():
    with (
        local_cluster(1, protocol="tcp", processes=False) as dask,
        pytest.raises(patlang.PatlangError, match=r"the scheduler at .* was lost"),
    ):
        options = {"scheduler": dask.scheduler_address, "progress": lambda *_: dask.close()}
        patlang.table("UD", "dyck", up_to=11, exhaustive=True, **options)


def test_the_callers_own_processes_are_left_alone():
    bystander = multiprocessing.Process(target=time.sleep, args=(60,))

    def progress(*_):
        if bystander.pid is None:
            bystander.start()

    patlang.table("UD", "dyck", up_to=3, exhaustive=True, jobs=2, progress=progress)
    assert bystander.is_alive()
    bystander.kill()


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_script_needs_no_main_guard(tmp_path, method):
    (tmp_path / "script.py").write_text(f"""
import multiprocessing, patlang
multiprocessing.set_start_method("{method}")
print("once", flush=True)
PEAK = "UD"

@patlang.statistic
def mine(path):
    return path.count(PEAK)

print(patlang.check("mine = UD on dyck", up_to=4, jobs=2, definitions=mine).verdict)
""")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    arguments = [sys.executable, tmp_path / "script.py"]
    done = subprocess.run(arguments, capture_output=True, text=True, env=environment)
    assert (done.stdout, done.stderr) == ("once\nchecked\n", "")


def test_nothing_is_unpickled_by_another_python(monkeypatch):
    with local_cluster(1, protocol="tcp", processes=False) as dask:
        with closing(cluster.Cluster(dask.scheduler_address)) as pool:
            # As if the worker had joined after the first comparison.
            pool._edition = ("Python 2.7", pool._edition[1])
            with pytest.raises(patlang.PatlangError, match=r"has Python 3.*this is Python 2\.7"):
                pool.result(pool.submit(b"not a pickle"))
        old, new = {"host": {"python": "3.9.1.final.0"}}, {"host": {"python": "3.15.0.final.0"}}
        versions = {"client": new, "scheduler": old, "workers": {}}
        monkeypatch.setattr("distributed.Client.get_versions", lambda client: versions)
        with pytest.raises(patlang.PatlangError, match=r"the scheduler has Python 3\.9, "):
            cluster.Cluster(dask.scheduler_address)


def test_progress_is_reported_up_to_the_total():
    reports = []
    patlang.check(
        "UU = DD on dyck", exhaustive=True, up_to=4, progress=lambda *r: reports.append(r)
    )
    searching = [report[1:] for report in reports if report[0].startswith("dyck")]
    assert list(dict.fromkeys(report for report in searching if report[0])) == [
        (done, 23) for done in (1, 2, 4, 9, 23)
    ]


STALLING = """
import os, time, patlang

@patlang.statistic
def stalling(path):
    if len(path) == 10:
        time.sleep(1)
        os.write(1, b"stalled\\n")
        time.sleep(600)
    return 0
"""


def stalled(jobs, tmp_path):
    (tmp_path / "stalling.py").write_text(STALLING)
    arguments = ["check", "stalling = 0 on dyck", "--plugin", tmp_path / "stalling.py"]
    process = subprocess.Popen(
        [sys.executable, "-m", "patlang", *arguments, "--jobs", jobs],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job starts with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    assert process.stdout.readline() == "stalled\n"
    return process


def test_no_worker_outlives_a_command_that_is_killed(tmp_path):
    process = stalled("2", tmp_path)
    process.terminate()
    # The pipes close only when the workers too have gone.
    out, err = process.communicate(timeout=60)
    # Where workers are not forked, Python itself warns of the semaphores that it clears up.
    assert out == "" and (err == "" or "resource_tracker" in err) and "Traceback" not in err


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_says_how_far_the_claim_held_and_leaves_no_worker(jobs, tmp_path):
    process = stalled(jobs, tmp_path)
    os.killpg(process.pid, signal.SIGINT)
    _, said = process.communicate(timeout=60)
    assert process.returncode == 130
    assert said.strip() == "interrupted: the claim held on every object of dyck with n <= 4"
