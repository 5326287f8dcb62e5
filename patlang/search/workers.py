"""Running tasks here, in other processes or on Dask. Results always come in the tasks' order."""

from __future__ import annotations

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from patlang.errors import PatlangError
from patlang.search.options import Options

Result = TypeVar("Result")
# Takes a pickled task and returns a future.
_Submit = Callable[[bytes], Any]


class Workers(ExitStack):
    """They start when they are first needed, and none outlives the `with` block."""

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self._pool: tuple[_Submit, int] | None = None

    def results(self, tasks: Iterable[Callable[[], Result]]) -> Generator[Result, None, None]:
        """Only a few tasks are taken ahead of the results, so the caller can stop early."""
        if self.options.jobs == 1 and not self.options.scheduler:
            yield from (task() for task in tasks)
            return
        import cloudpickle

        if self._pool is None:
            address = self.options.scheduler
            self._pool = self.enter_context(
                _dask(address) if address else _local(self.options.jobs)
            )
        submit, ahead = self._pool
        running: deque[Any] = deque()
        # What is left over is not cancelled: Python 3.11 prints a traceback if it is, and the
        # workers are then killed. Dask drops a task when its future is forgotten.
        for task in tasks:
            try:
                payload = cloudpickle.dumps(task)
            except Exception as error:
                cause = f"a Python function cannot be sent to the workers: {error}"
                raise PatlangError(cause, "run without --jobs and --scheduler") from error
            with _failures_reported():
                running.append(submit(payload))
            if len(running) > ahead:
                yield _result(running.popleft())
        while running:
            yield _result(running.popleft())


def _run(payload: bytes) -> Any:
    import cloudpickle

    return cloudpickle.loads(payload)()


def _result(future: Any) -> Any:
    with _failures_reported():
        return future.result()


@contextmanager
def _failures_reported() -> Iterator[None]:
    try:
        yield
    except PatlangError:
        raise
    except Exception as error:
        cause = f"a worker failed: {type(error).__name__}: {error}"
        raise PatlangError(cause, "check the workers' memory and version of patlang") from error


@contextmanager
def _local(jobs: int) -> Iterator[tuple[_Submit, int]]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    jobs = min(jobs, 4 * (os.cpu_count() or 1))
    others = set(multiprocessing.active_children())
    # Ctrl-C is for this process to handle: it ends the workers itself.
    ignore = (signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(jobs, initializer=signal.signal, initargs=ignore)
    try:
        yield lambda payload: pool.submit(_run, payload), 4 * jobs
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        # The pool would wait for ever for the rest of a result that was half sent.
        pool._result_queue._writer.close()  # type: ignore[attr-defined]
        pool.shutdown()


@contextmanager
def _dask(address: str) -> Iterator[tuple[_Submit, int]]:
    try:
        from distributed import Client
    except ImportError:
        fix = 'in a clone of patlang, run: pip install ".[cluster]"'
        raise PatlangError("--scheduler needs Dask, which is not installed", fix) from None
    try:
        client = Client(address, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = f"no Dask scheduler answers at {address}: {error}"
        raise PatlangError(cause, "start one with `dask scheduler`, and give its address") from None
    with client:
        threads = sum(client.nthreads().values())
        yield lambda payload: client.submit(_run, payload, pure=False), 4 * max(threads, 2)
