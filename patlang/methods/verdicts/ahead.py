"""Judging the quick claims of a long file on all the cores, before the rest are judged in order.

This only saves time. A claim that is slow, warns or fails is left out here, so its progress, its
warning or its error comes just as it would have.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from patlang.support.meter import Stage

Result = TypeVar("Result")

# Only the command sets this: a library must not fork its caller unasked.
MAY_FORK = ContextVar("may fork", default=False)
# The tasks that are worth a process; the most processes; the seconds after which one gives up.
_FEW, _MOST, _SLOW = 8, 6, 3


def done_ahead(task: Callable[[int], Result], count: int) -> dict[int, Result]:
    """The results of some of the tasks 0, ..., count - 1."""
    if not (MAY_FORK.get() and sys.platform == "linux" and threading.active_count() == 1):
        return {}
    if (cores := min(len(os.sched_getaffinity(0)), count // _FEW, _MOST)) < 2:
        return {}
    from multiprocessing import connection, get_context

    # Neighbours often share their work, so they are taken in short runs. The queue is a pipe.
    run = 1 + count // (20 * cores)
    queue, filler = os.pipe()
    os.write(filler, b"".join(start.to_bytes(4) for start in range(0, count, run)))
    os.close(filler)

    def work(out: Any) -> None:
        warnings.simplefilter("error")
        for number in (signal.SIGINT, signal.SIGALRM, signal.SIGPIPE):
            signal.signal(number, signal.SIG_DFL)
        for reader in readers:
            reader.close()
        while start := os.read(queue, 4):
            for i in range(count)[int.from_bytes(start) :][:run]:
                signal.alarm(_SLOW)
                with suppress(Exception):
                    out.send((i, task(i)))

    found: dict[int, Result] = {}
    readers: list[Any] = []
    processes, stage = [], Stage("claims", count)
    try:
        with suppress(OSError):
            for _ in range(cores):
                reader, writer = connection.Pipe(duplex=False)
                readers.append(reader)
                with writer:
                    process = get_context("fork").Process(target=work, args=(writer,))
                    process.start()
                processes.append(process)
        while readers:
            ready: Any
            for ready in connection.wait(readers):
                try:
                    found.update([ready.recv()])
                except (EOFError, OSError):
                    readers.remove(ready)
            stage.reach(len(found))
    finally:
        os.close(queue)
        for process in processes:
            process.kill()
            process.join()
    return found
