"""Timing one side of a comparison, in a process of its own."""

import hashlib
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

# A side is run again until it has had this many seconds, or this many runs.
PATIENCE, RUNS = 6, 12


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    answer: object


def measure(side, folder):
    """`side(folder)` prepares the input and returns the function to time. The best run counts."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, side, folder).result()


def _measure(side, folder):
    run = side(folder)
    times = []
    while sum(times) < PATIENCE and len(times) < RUNS:
        start = time.perf_counter()
        answer = run()
        times.append(time.perf_counter() - start)
    own, children = (resource.getrusage(who).ru_maxrss for who in _WHO)
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return Measured(
        min(times), (children or own) / per_megabyte, answer() if callable(answer) else answer
    )


_WHO = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN


def process(*arguments):
    """A whole Python process. Its answer is a digest of its output, taken after the timing."""

    def run():
        output = tempfile.TemporaryFile()  # noqa: SIM115 (it outlives this call)
        subprocess.run([sys.executable, *map(str, arguments)], stdout=output, check=True)
        output.seek(0)
        return lambda: hashlib.file_digest(output, "sha256").hexdigest()

    return run


def cold(function):
    """For work that patlang would remember: every cache is emptied before each run."""

    def run():
        for name, module in list(sys.modules.items()):
            # The parsers and the prelude are start-up, like the peers' imports.
            if name.startswith("patlang") and not name.endswith(("parser", "prelude")):
                for value in list(vars(module).values()):
                    if getattr(value, "__module__", None) == name and hasattr(value, "cache_clear"):
                        value.cache_clear()
        return function()

    return run
