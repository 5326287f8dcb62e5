"""Workers on a Dask cluster, which may be empty, out of date, or lost on the way."""

from __future__ import annotations

import inspect
import time
import warnings
from contextlib import suppress
from functools import partial
from typing import Any

from patlang.methods.enumeration import edition
from patlang.support.errors import PatlangError, warn

# After so many seconds without a worker the user is told, and then the wait is given up.
_SECONDS_BEFORE_WARNING = 2
_SECONDS_BEFORE_GIVING_UP = 20


class Cluster:
    """A pool of workers behind a Dask scheduler. Each must have our Python and our patlang."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
            from distributed.versions import VersionMismatchWarning
        except ImportError:
            fix = 'in a clone of patlang, run: pip install ".[cluster]"'
            raise PatlangError("a cluster needs Dask, which is not installed", fix) from None
        try:
            with warnings.catch_warnings():
                # The versions that matter are compared here, with a shorter message.
                warnings.simplefilter("ignore", VersionMismatchWarning)
                self._client = Client(address, timeout=5, set_as_default=False)
        except (OSError, TypeError, ValueError) as error:
            cause = f"no Dask scheduler answers at {address}: {error}"
            fix = "start one with `dask scheduler`, and give its address"
            raise PatlangError(cause, fix) from None
        self._address = address
        self._edition = edition.edition()
        self._source = inspect.getsource(edition)
        try:
            self._require_same_python()
        except BaseException:
            self.close()
            raise
        # Four tasks wait for each thread, so that none is idle.
        self.ahead = 4 * max(sum(self._client.nthreads().values()), 2)

    def submit(self, payload: bytes) -> Any:
        """Send a pickled task. The edition is tested where it runs, as workers may join later."""
        # `eval` is pickled by its name, so no bytecode is loaded before the test. It runs only our
        # own file: the user's text is in the payload.
        names = {"source": self._source, "wanted": self._edition, "payload": payload}
        task = partial(eval, "exec(source) or run_if_same(wanted, payload)", names)
        return self._client.submit(task, pure=False)

    def result(self, future: Any) -> Any:
        """What a task returns. It is an error if its worker has another edition than ours."""
        self._wait_for(future)
        worker_edition, outcome = future.result()
        for remote, local in zip(worker_edition, self._edition, strict=True):
            if remote != local:
                raise _mismatch_error("a worker", remote, local)
        return outcome

    def _wait_for(self, future: Any) -> None:
        """Wait until a task is done, but not for ever if the cluster has no workers."""
        last_staffed = time.monotonic()
        has_warned = False
        no_workers = f"the cluster at {self._address} has no workers"
        while not future.done():
            with suppress(TimeoutError):
                future.result(timeout=1)
            if future.done() or self._client.nthreads():
                last_staffed = time.monotonic()
                continue
            waited = time.monotonic() - last_staffed
            if waited > _SECONDS_BEFORE_GIVING_UP:
                raise PatlangError(no_workers, f"start some, as with `dask worker {self._address}`")
            if waited > _SECONDS_BEFORE_WARNING and not has_warned:
                warn(f"{no_workers}; waiting up to {_SECONDS_BEFORE_GIVING_UP} s")
                has_warned = True

    def failure(self, error: BaseException) -> PatlangError | None:
        """The error to report if the scheduler is lost. None if it still answers."""
        with suppress(Exception):
            if self._client.status == "running" and self._client.nthreads() is not None:
                return None
        fix = "start the scheduler again, or check the network"
        return PatlangError(f"the connection to the scheduler at {self._address} was lost", fix)

    def close(self) -> None:
        self._client.close()

    def _require_same_python(self) -> None:
        """Refuse a cluster that has another Python anywhere, since Dask itself needs just one."""
        versions = self._client.get_versions()
        members = [("the scheduler", versions["scheduler"])]
        members += [("a worker", worker) for worker in versions["workers"].values()]
        local = _python_version(versions["client"])
        for member, report in members:
            # A worker that has just been lost reports nothing.
            if "host" in report and _python_version(report) != local:
                raise _mismatch_error(member, _python_version(report), local)


def _python_version(versions: dict[str, Any]) -> str:
    """The version of Python in what Dask reports of a process, in words."""
    major, minor, *_ = versions["host"]["python"].split(".")
    return f"Python {major}.{minor}"


def _mismatch_error(member: str, remote: str, local: str) -> PatlangError:
    fix = "install the same Python and the same patlang on the whole cluster, and restart it"
    return PatlangError(f"{member} has {remote}, and this is {local}", fix)
