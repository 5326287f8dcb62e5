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


class _Pool(Protocol):
    """It is given pickled tasks, at most `ahead` before their results are taken."""

    ahead: int

    def submit(self, payload: bytes) -> Any: ...
    def result(self, future: Any) -> Any: ...
    def close(self) -> None: ...
    def failure(self, error: BaseException) -> PatlangError | None:
        """What went wrong, if it was not a worker."""


class Workers(ExitStack):
    """They start when they are first needed, and none outlives the `with` block."""

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self._pool: _Pool | None = None

    def results(self, tasks: Iterable[Callable[[], Result]]) -> Generator[Result, None, None]:
        """Only a few tasks are taken ahead of the results, so the caller can stop early."""
        if self.options.jobs == 1 and not self.options.scheduler:
            yield from (task() for task in tasks)
            return
        import cloudpickle

        if self._pool is None:
            from patlang.methods.enumeration.cluster import Cluster

            address = self.options.scheduler
            started = Cluster(address) if address else _Processes(self.options.jobs)
            self._pool = self.enter_context(closing(started))
        pool = self._pool
        running: deque[Any] = deque()
        # What is left over is not cancelled: Python 3.11 prints a traceback if it is, and the
        # workers are then killed. Dask drops a task when its future is forgotten.
        for task in tasks:
            try:
                payload = cloudpickle.dumps(task)
            except Exception as error:
                cause = f"a Python function cannot be sent to the workers: {error}"
                raise PatlangError(cause, "run without --jobs and --scheduler") from error
            running.append(_reported(pool, pool.submit, payload))
            if len(running) > pool.ahead:
                yield _reported(pool, pool.result, running.popleft())
        while running:
            yield _reported(pool, pool.result, running.popleft())


def _reported(pool: _Pool, action: Callable[[Any], Any], argument: object) -> Any:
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
    def __init__(self, jobs: int) -> None:
        from concurrent.futures import ProcessPoolExecutor

        jobs = min(jobs, 4 * (os.cpu_count() or 1), 61 if os.name == "nt" else jobs)
        self.ahead = 4 * jobs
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
        return self._submit(_run, payload)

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
    """A process that is not forked begins by running the main script again, if it sees one.

    A worker has no use for the script, whose functions cloudpickle sends whole. So it is shown
    a module with the same names but no file, and the script needs no guard.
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
    """The arguments are the parent's settings, which only a forked process inherits."""
    import multiprocessing
    import threading

    def end_with_parent(parent: Any, first: int) -> None:
        # Another child of the parent may hold open the pipe that `is_alive` listens to.
        while parent.is_alive() and os.getppid() == first:
            parent.join(0.5)
        os._exit(1)

    ON_COMMAND_LINE.set(on_command_line)
    sys.set_int_max_str_digits(most_digits)
    # Ctrl-C is for the parent to handle: it ends the workers itself. If it is killed, it cannot.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    watched = (multiprocessing.parent_process(), os.getppid())
    threading.Thread(target=end_with_parent, args=watched, daemon=True).start()


def _run(payload: bytes) -> Any:
    import cloudpickle

    return cloudpickle.loads(payload)()
