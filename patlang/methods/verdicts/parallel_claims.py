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
from collections.abc import Callable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar, cast

from patlang.support.meter import Stage

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

TaskResult = TypeVar("TaskResult")

# Only the command sets this: a library must not fork its caller unasked.
MAY_FORK = ContextVar("may fork", default=False)
# It takes so many tasks to be worth a process.
_TASKS_PER_PROCESS = 8
_MOST_PROCESSES = 6
# A process ends when one task has taken this long.
_SECONDS_PER_TASK = 3
# Neighbouring tasks often share their work, so they are handed out in runs: about so many each.
_RUNS_PER_PROCESS = 20
# The queue of runs is a pipe, which holds the first task of each in so many bytes.
_INDEX_BYTES = 4


def run_quick_tasks(task: Callable[[int], TaskResult | None], count: int) -> dict[int, TaskResult]:
    """The results of some of the tasks 0, ..., count - 1, computed in forked processes.

    A task is left out if it is slow, warns, raises or returns None.
    """
    process_count = _processes_worth_forking(count)
    if process_count < 2:
        return {}
    from multiprocessing import connection, get_context

    run_length = 1 + count // (_RUNS_PER_PROCESS * process_count)
    queue = _queue_of(range(0, count, run_length))
    readers: list[Connection] = []

    def work(writer: Connection) -> None:
        _prepare_child(readers)
        for start in _take_from(queue):
            for i in range(start, min(start + run_length, count)):
                signal.alarm(_SECONDS_PER_TASK)
                with suppress(Exception):
                    answer = task(i)
                    if answer is not None:
                        writer.send((i, answer))

    answers: dict[int, TaskResult] = {}
    processes = []
    progress = Stage("claims", count)
    try:
        with suppress(OSError):
            for _ in range(process_count):
                reader, writer = connection.Pipe(duplex=False)
                readers.append(reader)
                with writer:
                    process = get_context("fork").Process(target=work, args=(writer,))
                    process.start()
                processes.append(process)
        while readers:
            for reader in cast("list[Connection]", connection.wait(readers)):
                try:
                    i, answer = reader.recv()
                    answers[i] = answer
                except (EOFError, OSError):
                    readers.remove(reader)
            progress.reach(len(answers))
    finally:
        os.close(queue)
        for process in processes:
            process.kill()
            process.join()
    return answers


def _processes_worth_forking(task_count: int) -> int:
    """How many processes the tasks are worth. It is 0 where forking is not allowed or not safe."""
    if MAY_FORK.get() and sys.platform == "linux" and threading.active_count() == 1:
        cores = len(os.sched_getaffinity(0))
        return min(cores, task_count // _TASKS_PER_PROCESS, _MOST_PROCESSES)
    return 0


def _queue_of(indices: range) -> int:
    """The reading end of a pipe that holds the indices. Each goes to just one of its readers."""
    reading_end, writing_end = os.pipe()
    os.write(writing_end, b"".join(index.to_bytes(_INDEX_BYTES) for index in indices))
    os.close(writing_end)
    return reading_end


def _take_from(queue: int) -> Iterator[int]:
    while encoded := os.read(queue, _INDEX_BYTES):
        yield int.from_bytes(encoded)


def _prepare_child(parent_readers: list[Connection]) -> None:
    """Makes a warning fail its task, and lets an alarm, Ctrl-C or a dead parent end the process."""
    warnings.simplefilter("error")
    for number in (signal.SIGINT, signal.SIGALRM, signal.SIGPIPE):
        signal.signal(number, signal.SIG_DFL)
    for reader in parent_readers:
        reader.close()
