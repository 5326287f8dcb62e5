"""Running tasks here, in other processes or on Dask. Results always come in the tasks' order."""

from __future__ import annotations

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from types import ModuleType
from typing import Any, Protocol, TypeVar

from patlang.methods.enumeration.options import Options
from patlang.support.errors import ON_COMMAND_LINE, PatlangError

Result = TypeVar("Result")


# So many tasks wait for each process, so that none is idle.
_TASKS_PER_JOB = 4
# More processes than so many for each processor are of no use, and Windows allows only so many.
_JOBS_PER_PROCESSOR = 4
_MOST_JOBS_ON_WINDOWS = 61


class _Pool(Protocol):
    """Workers that run pickled tasks. At most `ahead` are sent before their results are taken."""

    ahead: int

    def submit(self, payload: bytes) -> Any:
        """Send a task. It returns a future, for `result`."""

    def result(self, future: Any) -> Any:
        """Wait for what a task returns."""

    def close(self) -> None:
        """End the workers, or the connection to them."""

    def failure(self, error: BaseException) -> PatlangError | None:
        """The error to report if the pool itself has failed; None if only a worker has."""


class Workers(ExitStack):
    """The options of a search, with the processes or the cluster that run its tasks.

    The workers start when they are first needed, and none outlives the `with` block.
    """

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self._pool: _Pool | None = None

    def results(
        self, tasks: Iterable[Callable[[], Result]], ahead: int | None = None
    ) -> Generator[Result, None, None]:
        """The result of each task, in order.

        Only a few tasks are taken ahead of the results, so the caller can stop early. One that
        wants all results can allow more with `ahead`, so that a slow task leaves no worker idle.
        """
        if self.options.jobs == 1 and not self.options.scheduler:
            yield from (task() for task in tasks)
            return
        import cloudpickle

        pool = self._started_pool()
        running: deque[Any] = deque()
        # What is left over is not cancelled: Python 3.11 prints a traceback if it is, and the
        # workers are then killed. Dask drops a task when its future is forgotten.
        for task in tasks:
            try:
                payload = cloudpickle.dumps(task)
            except Exception as error:
                cause = f"a Python function cannot be sent to the workers: {error}"
                raise PatlangError(cause, "run without --jobs and --scheduler") from error
            running.append(_call_pool(pool, pool.submit, payload))
            if len(running) > (ahead or pool.ahead):
                yield _call_pool(pool, pool.result, running.popleft())
        while running:
            yield _call_pool(pool, pool.result, running.popleft())

    def _started_pool(self) -> _Pool:
        if self._pool is None:
            from patlang.methods.enumeration.cluster import Cluster

            address = self.options.scheduler
            pool = Cluster(address) if address else _Processes(self.options.jobs)
            self._pool = self.enter_context(closing(pool))
        return self._pool


def _call_pool(pool: _Pool, action: Callable[[Any], Any], argument: object) -> Any:
    """Call a method of the pool, and turn any failure into an error that says what to do."""
    from asyncio import CancelledError

    try:
        return action(argument)
    except PatlangError:
        raise
    except (Exception, CancelledError) as error:
        cause = f"a worker failed: {type(error).__name__}: {error}"
        fix = "check that it was not killed, as for lack of memory"
        raise pool.failure(error) or PatlangError(cause, fix) from error


class _Processes:
    """A pool of processes on this machine."""

    def __init__(self, jobs: int) -> None:
        from concurrent.futures import ProcessPoolExecutor

        jobs = min(jobs, _JOBS_PER_PROCESSOR * (os.cpu_count() or 1))
        if os.name == "nt":
            jobs = min(jobs, _MOST_JOBS_ON_WINDOWS)
        self.ahead = _TASKS_PER_JOB * jobs
        self._executor = ProcessPoolExecutor(
            jobs,
            initializer=_start_worker,
            initargs=(ON_COMMAND_LINE.get(), sys.get_int_max_str_digits()),
        )
        self._started = False

    def submit(self, payload: bytes) -> Any:
        if not self._started:
            # An empty task tells a worker that cannot start from one that dies at its work.
            self._submit(int).result()
            self._started = True
        return self._submit(_run_pickled, payload)

    def _submit(self, *call: Any) -> Any:
        # The pool starts its processes as tasks come.
        with _main_script_hidden():
            return self._executor.submit(*call)

    def result(self, future: Any) -> Any:
        return future.result()

    def failure(self, error: BaseException) -> PatlangError | None:
        if self._started:
            return None
        return PatlangError(f"the workers could not start: {error}", "run without --jobs")

    def close(self) -> None:
        # Before Python 3.14 a pool has no public way to end its own workers at once.
        executor: Any = self._executor
        for process in list(executor._processes.values()):
            process.kill()
        # The pool would wait for ever for the rest of a result that was half sent.
        executor._result_queue._writer.close()
        executor.shutdown()


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """Within this block, a new process does not see the user's script.

    A process that is not forked begins by running the main script again, if it sees one.

    A worker has no use for the script, whose functions cloudpickle sends whole. So it is shown a
    module with the same names but no file, and the script needs no guard.
    """
    script = sys.modules["__main__"]
    stand_in = ModuleType("__main__")
    vars(stand_in).update(vars(script), __file__=None, __spec__=None)
    sys.modules["__main__"] = stand_in
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _start_worker(on_command_line: bool, most_digits: int) -> None:
    """Prepare a new process. The arguments are settings that only a forked one inherits."""
    import multiprocessing
    import threading

    def end_with_parent(parent: Any, parent_id: int) -> None:
        # Another child of the parent may hold open the pipe that `is_alive` listens to.
        while parent.is_alive() and os.getppid() == parent_id:
            parent.join(0.5)
        os._exit(1)

    ON_COMMAND_LINE.set(on_command_line)
    sys.set_int_max_str_digits(most_digits)
    # Ctrl-C is for the parent to handle: it ends the workers itself. If it is killed, it cannot.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    watched = (multiprocessing.parent_process(), os.getppid())
    threading.Thread(target=end_with_parent, args=watched, daemon=True).start()


def _run_pickled(payload: bytes) -> Any:
    import cloudpickle

    return cloudpickle.loads(payload)()
