"""Timing one side of a comparison, in a process of its own."""

import hashlib
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import NamedTuple

# A side is run again until it has had this many seconds, or this many runs.
ENOUGH_SECONDS = 3
MOST_RUNS = 20
# A process that takes longer than this has failed.
_TIMEOUT = 45


class Measurement(NamedTuple):
    """The best time of a side, its peak memory, and its answer."""

    seconds: float
    megabytes: float
    answer: object


def measure(side, folder, root, cpu):
    """The `Measurement` of a side, taken in a new process. The best run counts.

    `side(folder)` prepares the input and returns the function to time. It works in `folder`, and
    has the patlang in `root`. With `cpu`, the processor's time is taken instead of the clock's.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, side, folder, str(root), cpu).result()


def _processor_time():
    """The seconds of processor time that this process and its children have used."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def _peak_megabytes():
    """The peak memory of the child processes if there were any, or else of this one."""
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    if not peak:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return peak / per_megabyte


def _measure(side, folder, root, cpu):
    """The part of `measure` that runs in the new process."""
    assert "patlang" not in sys.modules, "import it inside the side, which may be another commit's"
    os.chdir(folder)
    sys.path.insert(0, root)
    os.environ["PYTHONPATH"] = root
    run = side(folder)
    clock = _processor_time if cpu else time.perf_counter
    times = []
    while sum(times) < ENOUGH_SECONDS and len(times) < MOST_RUNS:
        start = clock()
        answer = run()
        times.append(clock() - start)
    megabytes = _peak_megabytes()
    # A side returns a function if working out its answer is not to be timed.
    return Measurement(min(times), megabytes, answer() if callable(answer) else answer)


def python_process(*arguments, statuses=(0,), says=b""):
    """A function that runs Python with these arguments.

    The process must end with one of the `statuses`, and have `says` in its output. Its answer is a
    digest of that output, taken after the timing.
    """

    def run():
        output = tempfile.TemporaryFile()  # noqa: SIM115 (it outlives this call)
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            stdout=output,
            stderr=subprocess.PIPE,
            timeout=_TIMEOUT,
        )
        assert done.returncode in statuses and b"Traceback" not in done.stderr, done.stderr[-300:]

        def answer():
            output.seek(0)
            assert says in output.read(10**6), f"the output lacks {says}"
            output.seek(0)
            return hashlib.file_digest(output, "sha256").hexdigest()

        return answer

    return run


def with_cold_caches(function):
    """The function, but with patlang's caches emptied before each call."""

    @cache
    def caches(module_count):
        """The cached functions. They are sought again only when more modules have been loaded."""
        # The parsers and the prelude are start-up, like the peers' imports.
        modules = {
            name: module
            for name, module in list(sys.modules.items())
            if name.startswith("patlang")
            and not name.endswith(("parser", "parse_tables", "prelude"))
        }
        return [
            attribute
            for name, module in modules.items()
            for attribute in vars(module).values()
            if getattr(attribute, "__module__", None) == name and hasattr(attribute, "cache_clear")
        ]

    def run():
        for cached_function in caches(len(sys.modules)):
            cached_function.cache_clear()
        return function()

    return run
